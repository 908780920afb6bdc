//! What cnidarium and the `jmt` crate make of a list of writes, for tests of the devnet's Merkle tree.
//! Input and output are JSON, with bytes as arrays of numbers and update proofs in the crate's own serde form.

use std::{io, panic};

use anyhow::{bail, ensure, Result};
use cnidarium::{StateDelta, StateWrite, TempStorage};
use jmt::{
    proof::{SparseMerkleProof, UpdateMerkleProof},
    storage::{LeafNode, Node, NodeBatch, NodeKey, TreeReader},
    JellyfishMerkleTree, KeyHash, OwnedValue, RootHash, SimpleHasher, Version,
};
use prost::Message;
use serde::{Deserialize, Serialize};
use sha2::Sha256;

/// Without a value it is a deletion.
#[derive(Deserialize)]
struct Write {
    key: String,
    value: Option<Vec<u8>>,
}

#[derive(Deserialize)]
struct Batch {
    writes: Vec<Write>,
    /// The keys to prove afterwards.
    probes: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Committed {
    root: RootHash,
    update_proof: UpdateMerkleProof<Hasher>,
    /// An ICS-23 `CommitmentProof` for each probe.
    key_proofs: Vec<Vec<u8>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Claim {
    old_root: RootHash,
    new_root: RootHash,
    writes: Vec<Write>,
    update_proof: Vec<SparseMerkleProof<Sha256>>,
}

/// SHA-256, in a type of our own because the crate serialises a proof only if it could serialise the hasher.
#[derive(Serialize)]
struct Hasher {
    #[serde(skip)]
    sha256: Sha256,
}

impl SimpleHasher for Hasher {
    fn new() -> Self {
        Self { sha256: SimpleHasher::new() }
    }

    fn update(&mut self, data: &[u8]) {
        self.sha256.update(data)
    }

    fn finalize(self) -> [u8; 32] {
        self.sha256.finalize()
    }
}

/// cnidarium never asks the crate for an update proof, so a second tree, in memory, takes the same writes.
#[derive(Default)]
struct Memory(NodeBatch);

impl TreeReader for Memory {
    fn get_node_option(&self, key: &NodeKey) -> Result<Option<Node>> {
        Ok(self.0.get_node(key).cloned())
    }

    fn get_value_option(&self, max_version: Version, key: KeyHash) -> Result<Option<OwnedValue>> {
        Ok((0..=max_version).rev().find_map(|version| self.0.values().get(&(version, key))).cloned().flatten())
    }

    fn get_rightmost_leaf(&self) -> Result<Option<(NodeKey, LeafNode)>> {
        bail!("only restoring a tree needs this")
    }
}

fn hashed(writes: &[Write]) -> Vec<(KeyHash, Option<OwnedValue>)> {
    writes.iter().map(|Write { key, value }| (KeyHash::with::<Sha256>(key), value.clone())).collect()
}

pub async fn commit() -> Result<()> {
    let batches: Vec<Batch> = serde_json::from_reader(io::stdin().lock())?;
    let storage = TempStorage::new().await?;
    let mut memory = Memory::default();
    let mut results = vec![];
    for (version, Batch { writes, probes }) in (0..).zip(batches) {
        let (twin_root, update_proof, update) =
            JellyfishMerkleTree::<_, Hasher>::new(&memory).put_value_set_with_proof(hashed(&writes), version)?;
        memory.0.merge(update.node_batch);

        let mut state = StateDelta::new(storage.latest_snapshot());
        for Write { key, value } in writes {
            match value {
                Some(value) => state.put_raw(key, value),
                None => state.delete(key),
            }
        }
        let root = storage.commit(state).await?;
        ensure!(root == twin_root, "cnidarium and the tree in memory disagree at version {version}");

        let mut key_proofs = vec![];
        for key in probes {
            let (_, proof) = storage.latest_snapshot().get_with_proof(key.into_bytes()).await?;
            key_proofs.extend(proof.proofs.iter().map(Message::encode_to_vec));
        }
        results.push(Committed { root, update_proof, key_proofs });
    }
    Ok(serde_json::to_writer(io::stdout().lock(), &results)?)
}

pub fn verify() -> Result<()> {
    let claims: Vec<Claim> = serde_json::from_reader(io::stdin().lock())?;
    // The crate panics on some malformed proofs, which counts as refusing them.
    let accepts = |Claim { old_root, new_root, writes, update_proof }| {
        panic::catch_unwind(|| UpdateMerkleProof::new(update_proof).verify_update(old_root, new_root, hashed(&writes)))
            .is_ok_and(|verdict| verdict.is_ok())
    };
    Ok(serde_json::to_writer(io::stdout().lock(), &claims.into_iter().map(accepts).collect::<Vec<_>>())?)
}
