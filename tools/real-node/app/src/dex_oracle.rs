//! What Penumbra's crates compute, for tests of our arithmetic and of the devnet's DEX. Input and output are JSON.

use std::{io, panic, sync::Arc};

use anyhow::{anyhow, bail, Result};
use cnidarium::{StateDelta, TempStorage};
use cnidarium_component::{ActionHandler, Component};
use penumbra_sdk_dex::{
    component::{Dex, PositionRead, StateReadExt, StateWriteExt, SwapDataRead},
    lp::{position::Position, BareTradingFunction, Reserves},
    BatchSwapOutputData, DexParameters, DirectedTradingPair, SwapExecution,
};
use penumbra_sdk_num::{fixpoint::U128x128, Amount};
use penumbra_sdk_sct::{
    component::{clock::EpochManager, source::SourceContext},
    epoch::Epoch,
};
use penumbra_sdk_stake::{rate::RateData, IdentityKey, Penalty};
use penumbra_sdk_transaction::Action;
use serde::{Deserialize, Serialize};
use tendermint::abci::request::EndBlock;

/// Every argument and result is 32 big-endian bytes: a fixed-point number's, or an integer's.
type Word = [u8; 32];

fn amount(word: Word) -> Amount {
    Amount::from_be_bytes(word[16..].try_into().expect("half of a word"))
}

fn word(amount: Amount) -> Word {
    let mut word = [0; 32];
    word[16..].copy_from_slice(&amount.to_be_bytes());
    word
}

fn calculate(name: &str, words: &[Word]) -> Result<Vec<Word>> {
    let fixed = |index: usize| U128x128::from_bytes(words[index]);
    let integer = |index: usize| amount(words[index]);
    let phi = || BareTradingFunction::new(integer(0).value() as u32, integer(1), integer(2));
    let reserves = || Reserves { r1: integer(4), r2: integer(5) };
    let penalty = |index: usize| Penalty::from_bps_squared(integer(index).value() as u64);
    let rate = || RateData {
        identity_key: IdentityKey([0; 32].into()),
        validator_reward_rate: Amount::zero(),
        validator_exchange_rate: integer(0),
    };
    Ok(match name {
        "add" => vec![(fixed(0) + fixed(1))?.to_bytes()],
        "subtract" => vec![(fixed(0) - fixed(1))?.to_bytes()],
        "multiply" => vec![(fixed(0) * fixed(1))?.to_bytes()],
        "divide" => vec![(fixed(0) / fixed(1))?.to_bytes()],
        "roundDown" => vec![word(fixed(0).round_down().try_into()?)],
        "roundUp" => vec![word(fixed(0).round_up()?.try_into()?)],
        "applyToAmount" => vec![word(fixed(0).apply_to_amount(&integer(1))?)],
        "gamma" => vec![phi().gamma().to_bytes()],
        "effectivePrice" => vec![phi().effective_price().to_bytes()],
        "effectivePriceInverse" => vec![phi().effective_price_inv().to_bytes()],
        "flippedPriceKey" => vec![phi().flip().effective_price_key_bytes()],
        "convertToLambda2" => vec![phi().convert_to_lambda_2(fixed(3))?.to_bytes()],
        "convertToDelta1" => vec![phi().convert_to_delta_1(fixed(3))?.to_bytes()],
        "fill" => {
            let (unfilled, Reserves { r1, r2 }, output) = phi().fill(integer(3), &reserves())?;
            [unfilled, r1, r2, output].map(word).to_vec()
        }
        "fillOutput" => match phi().fill_output(&reserves(), integer(3))? {
            Some((Reserves { r1, r2 }, input)) => [r1, r2, input].map(word).to_vec(),
            None => vec![],
        },
        "delegationAmount" => vec![word(rate().delegation_amount(integer(1)))],
        "unbondedAmount" => vec![word(rate().unbonded_amount(integer(1)))],
        "votingPower" => vec![word(rate().voting_power(integer(1)))],
        "penalise" => {
            let both = penalty(0).compound(penalty(1));
            vec![both.into(), word(both.apply_to_amount(integer(2)))]
        }
        _ => bail!("unknown function {name}"),
    })
}

/// Prints the results of each call, or null where the crate fails or panics.
pub fn arithmetic() -> Result<()> {
    let calls: Vec<(String, Vec<Word>)> = serde_json::from_reader(io::stdin().lock())?;
    panic::set_hook(Box::new(|_| ()));
    let results: Vec<_> =
        calls.iter().map(|(name, words)| panic::catch_unwind(|| calculate(name, words).ok()).ok().flatten()).collect();
    Ok(serde_json::to_writer(io::stdout().lock(), &results)?)
}

/// Blocks of DEX actions, whose proofs are not checked, from height 1 on an empty chain.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct History {
    dex_params: DexParameters,
    blocks: Vec<Vec<Action>>,
}

#[derive(Serialize)]
struct Outcome {
    outputs: Vec<BatchSwapOutputData>,
    /// Both directions of each batch, and then the arbitrage.
    executions: Vec<Option<SwapExecution>>,
    /// All so far, in the order in which they were opened.
    positions: Vec<Position>,
}

async fn run_history(History { dex_params, blocks }: History) -> Result<Vec<Outcome>> {
    let storage = TempStorage::new().await?;
    let (mut ids, mut outcomes) = (vec![], vec![]);
    for (height, actions) in (1..).zip(blocks) {
        let mut state = StateDelta::new(storage.latest_snapshot());
        state.put_dex_params(dex_params.clone());
        state.put_block_height(height);
        state.put_epoch_by_height(height, Epoch { index: 0, start_height: 0 });
        state.put_mock_source(0);
        for action in actions {
            match action {
                Action::Swap(swap) => swap.check_and_execute(&mut state).await?,
                Action::PositionClose(close) => close.check_and_execute(&mut state).await?,
                Action::PositionOpen(open) => {
                    ids.push(open.position.id());
                    open.check_and_execute(&mut state).await?
                }
                _ => bail!("only swaps and the opening and closing of positions can be run"),
            }
        }
        let mut state = Arc::new(state);
        Dex::end_block(&mut state, &EndBlock { height: height.try_into()? }).await;

        let outputs: Vec<_> = state.pending_batch_swap_outputs().values().cloned().collect();
        let (mut executions, mut positions) = (vec![], vec![]);
        for BatchSwapOutputData { trading_pair, .. } in &outputs {
            let forwards = DirectedTradingPair::new(trading_pair.asset_1(), trading_pair.asset_2());
            executions.push(state.swap_execution(height, forwards).await?);
            executions.push(state.swap_execution(height, forwards.flip()).await?);
        }
        executions.push(state.arb_execution(height).await?);
        for id in &ids {
            positions.extend(state.position_by_id(id).await?);
        }
        outcomes.push(Outcome { outputs, executions, positions });
        storage.commit(Arc::try_unwrap(state).map_err(|_| anyhow!("the DEX still holds the state"))?).await?;
    }
    Ok(outcomes)
}

/// Prints the outcome of each block of each history.
pub async fn run_blocks() -> Result<()> {
    let histories: Vec<History> = serde_json::from_reader(io::stdin().lock())?;
    let mut results = vec![];
    for history in histories {
        results.push(run_history(history).await?);
    }
    Ok(serde_json::to_writer(io::stdout().lock(), &results)?)
}
