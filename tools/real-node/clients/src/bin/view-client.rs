//! Pays through a view server, as `pcli` does through `pclientd`.
//!
//! `view-client URL ADDRESS VALUE` reads a recovery phrase from standard input, and prints one JSON object: the balances
//! that it read, how many notes were witnessed, and the payment's id and block.

use anyhow::{bail, ensure, Context, Result};
use futures::TryStreamExt;
use penumbra_sdk_asset::Value;
use penumbra_sdk_keys::keys::{AddressIndex, Bip44Path, SpendKey};
use penumbra_sdk_proto::view::v1::{broadcast_transaction_response::Status, view_service_client::ViewServiceClient};
use penumbra_sdk_view::{Planner, ViewClient};
use rand_core::OsRng;
use serde_json::json;
use std::{collections::BTreeMap, env, io};

async fn pay(view: &mut impl ViewClient, key: &SpendKey, address: &str, value: Value) -> Result<serde_json::Value> {
    let account = AddressIndex::new(0);
    ensure!(!view.status().await?.catching_up, "the server is still catching up");
    let assets = view.assets().await?;
    let mut balances = BTreeMap::new();
    for (id, amount) in view.balances(account, None).await? {
        let name = assets.get(&id).map_or(id.to_string(), |asset| asset.base_denom().denom);
        balances.insert(name, amount.to_string());
    }

    let plan = Planner::new(OsRng)
        .set_gas_prices(view.gas_prices().await?)
        .output(value, address.parse()?)
        .memo("From the published client".into())
        .plan(view, account)
        .await?;
    let witness = view.witness(&plan).await?;
    for spend in plan.spend_plans() {
        let path = witness.state_commitment_proofs.get(&spend.note.commit());
        path.context("a note has no witness")?.verify(witness.anchor)?;
    }

    let authorization = plan.authorize(OsRng, key)?;
    let transaction = view.witness_and_build(plan, authorization).await?;
    let id = transaction.id();
    let mut steps = view.broadcast_transaction(transaction, true).await?;
    while let Some(step) = steps.try_next().await? {
        if let Some(Status::Confirmed(confirmed)) = step.status {
            return Ok(json!({
                "balances": balances,
                "witnessed": witness.state_commitment_proofs.len(),
                "id": id.to_string(),
                "height": confirmed.detection_height,
                "heightInHistory": view.transaction_info_by_hash(id).await?.height,
            }));
        }
    }
    bail!("the payment was never confirmed")
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [url, address, value] = &arguments[..] else {
        bail!("expected a URL, an address and a value");
    };
    let phrase = io::stdin().lines().next().context("no phrase was given")??;
    let key = SpendKey::from_seed_phrase_bip44(phrase.parse()?, &Bip44Path::new(0));
    let mut view = ViewServiceClient::connect(url.clone()).await?;
    println!("{}", pay(&mut view, &key, address, value.parse()?).await?);
    Ok(())
}
