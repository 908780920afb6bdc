//! As much of a second chain as Penumbra can observe: a Merkle store, and one validator that signs its roots.

use std::path::PathBuf;

use anyhow::Result;
use cnidarium::{Snapshot, StateDelta, Storage};
use ed25519_consensus::SigningKey;
use ibc_types::{
    core::{
        channel::{ChannelId, PortId},
        client::Height,
        commitment::{MerkleProof, MerkleRoot},
    },
    lightclients::tendermint::{header::Header, ConsensusState},
};
use penumbra_sdk_ibc::{component::ChannelStateWriteExt, MerklePrefixExt, IBC_COMMITMENT_PREFIX, IBC_SUBSTORE_PREFIX};
use tendermint::{
    block::{self, signed_header::SignedHeader, Commit, CommitSig},
    validator, vote, Hash, PublicKey, Signature, Time, Vote,
};

pub const CHAIN_ID: &str = "otherchain-1";

/// The number that ends the chain id.
pub const REVISION: u64 = 1;

/// The other end of one of Penumbra's channels. The numbers differ, so that a test notices when they are confused.
pub fn far_end(channel: u64) -> ChannelId {
    ChannelId::new(100 + channel)
}

pub struct OtherChain {
    storage: Storage,
    key: SigningKey,
    validator: validator::Info,
    pub height: Height,
}

impl OtherChain {
    pub async fn create(path: PathBuf) -> Result<Self> {
        // Public, and the same on every run: this chain guards nothing.
        let key = SigningKey::from([1; 32]);
        let validator = validator::Info::new(PublicKey::from(key.verification_key()), 1u32.into());
        let storage = Storage::load(path, vec![IBC_SUBSTORE_PREFIX.to_string()]).await?;
        let mut state = StateDelta::new(storage.latest_snapshot());
        state.put_send_sequence(&far_end(0), &PortId::transfer(), 1);
        storage.commit(state).await?;
        Ok(Self { storage, key, validator, height: Height::new(REVISION, 1)? })
    }

    pub fn state(&self) -> StateDelta<Snapshot> {
        StateDelta::new(self.storage.latest_snapshot())
    }

    fn validators(&self) -> validator::Set {
        validator::Set::new(vec![self.validator.clone()], Some(self.validator.clone()))
    }

    /// What a new client trusts.
    pub async fn consensus_state(&self, time: Time) -> Result<ConsensusState> {
        let root = self.storage.latest_snapshot().root_hash().await?;
        Ok(ConsensusState::new(MerkleRoot { hash: root.0.to_vec() }, time, self.validators().hash()))
    }

    /// Proves what the latest block holds at an IBC path, or that it holds nothing there.
    pub async fn prove(&self, path: impl ToString) -> Result<MerkleProof> {
        let key = IBC_COMMITMENT_PREFIX.apply_string(path.to_string());
        Ok(self.storage.latest_snapshot().get_with_proof(key.into_bytes()).await?.1)
    }

    /// Commits `state` as the block at `height`. Returns its signed header, for a client that is at `trusted_height`.
    pub async fn make_block(
        &mut self,
        state: StateDelta<Snapshot>,
        height: Height,
        time: Time,
        trusted_height: Height,
    ) -> Result<Header> {
        let block_height = height.revision_height.try_into()?;
        let root = self.storage.commit(state).await?;
        self.height = height;
        let header = block::Header {
            version: block::header::Version { block: 11, app: 0 },
            chain_id: CHAIN_ID.parse()?,
            height: block_height,
            time,
            last_block_id: None,
            last_commit_hash: None,
            data_hash: None,
            validators_hash: self.validators().hash(),
            next_validators_hash: self.validators().hash(),
            consensus_hash: Hash::None,
            app_hash: root.0.to_vec().try_into()?,
            last_results_hash: None,
            evidence_hash: None,
            proposer_address: self.validator.address,
        };
        let commit = self.sign(&header)?;
        Ok(Header {
            signed_header: SignedHeader::new(header, commit)?,
            validator_set: self.validators(),
            trusted_height,
            trusted_validator_set: self.validators(),
        })
    }

    fn sign(&self, header: &block::Header) -> Result<Commit> {
        let block_id = block::Id { hash: header.hash(), part_set_header: block::parts::Header::new(1, header.hash())? };
        let vote = Vote {
            vote_type: vote::Type::Precommit,
            height: header.height,
            round: Default::default(),
            block_id: Some(block_id),
            timestamp: Some(header.time),
            validator_address: self.validator.address,
            validator_index: 0u32.try_into()?,
            signature: None,
            extension: vec![],
            extension_signature: None,
        };
        let signature = self.key.sign(&vote.into_signable_vec(header.chain_id.clone()));
        Ok(Commit {
            height: header.height,
            round: Default::default(),
            block_id,
            signatures: vec![CommitSig::BlockIdFlagCommit {
                validator_address: self.validator.address,
                timestamp: header.time,
                signature: Signature::new(signature.to_bytes())?,
            }],
        })
    }
}
