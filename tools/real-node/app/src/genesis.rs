//! A genesis with IBC channels. Genesis content cannot describe any, so the application runs the content here, the
//! channels join what it wrote, and CometBFT starts from the result as it would from an upgrade's checkpoint.

use std::{fs, path::Path, str::FromStr, time::Duration};

use anyhow::{bail, Context, Result};
use async_trait::async_trait;
use cnidarium::{Snapshot, StateDelta, StateRead, StateWrite, Storage};
use ibc_types::{
    core::{
        channel::{self, channel::Order, channel::State, ChannelEnd, ChannelId, PortId},
        client::{ClientId, Height},
        connection::{self, ChainId, ConnectionEnd, ConnectionId},
    },
    lightclients::tendermint::{
        client_state::{AllowUpdate, ClientState},
        client_type, ConsensusState, TrustThreshold,
    },
};
use penumbra_sdk_app::{app::App, genesis::AppState, PenumbraHost, SUBSTORE_PREFIXES};
use penumbra_sdk_ibc::{
    component::{
        state_key::ics20_value_balance, ChannelStateReadExt, ChannelStateWriteExt, ClientStateReadExt,
        ClientStateWriteExt, ConnectionStateWriteExt, ConsensusStateWriteExt, HostInterface,
    },
    IBC_COMMITMENT_PREFIX, IBC_PROOF_SPECS,
};
use penumbra_sdk_num::Amount;
use penumbra_sdk_proto::{StateReadProto, StateWriteProto};
use serde_json::Value;
use tendermint::Time;

use crate::other_chain::{self, far_end, OtherChain};

const MINUTE: Duration = Duration::from_secs(60);
const TRUSTING_PERIOD: Duration = Duration::from_secs(14 * 24 * 3600);

/// A channel that a test names, so that its chain has the channels of another.
#[derive(Clone)]
pub struct OpenChannel {
    number: u64,
    far_end: u64,
    chain_id: String,
}

impl FromStr for OpenChannel {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let [number, far_end, chain_id] = text.splitn(3, ':').collect::<Vec<_>>()[..] else {
            bail!("a channel is NUMBER:FAR_END:CHAIN_ID");
        };
        Ok(Self { number: number.parse()?, far_end: far_end.parse()?, chain_id: chain_id.to_string() })
    }
}

/// Commits the genesis in CometBFT's `home`, with the channels, to the empty `storage`, and points that genesis at it.
/// With none `named`, the channels are one that works, one that is closed and one whose client has expired.
pub async fn checkpoint_with_channels(
    home: &Path,
    storage: &Storage,
    other_chain: &OtherChain,
    named: &[OpenChannel],
) -> Result<()> {
    let file = home.join("config/genesis.json");
    let mut genesis: Value = serde_json::from_slice(&fs::read(&file)?)?;
    let content = serde_json::from_value(genesis["app_state"].take()).context("cannot read the genesis content")?;
    let time: Time = serde_json::from_value(genesis["genesis_time"].clone())?;

    let mut state = StateDelta::new(storage.latest_snapshot());
    run_content(&home.join("plain-genesis"), &content, &mut state).await?;

    let recent = other_chain.consensus_state((time - MINUTE)?).await?;
    if named.is_empty() {
        let stale = other_chain.consensus_state((time - 2 * TRUSTING_PERIOD)?).await?;
        let live = connect(&mut state, other_chain::CHAIN_ID, recent).await?;
        let expired = connect(&mut state, "stalechain-1", stale).await?;
        add_channel(&mut state, 0, far_end(0), &live, State::Open).await?;
        add_channel(&mut state, 1, far_end(1), &live, State::Closed).await?;
        add_channel(&mut state, 2, far_end(2), &expired, State::Open).await?;
    } else {
        // The application fails to list its channels if a number is unused, so closed ones fill the gaps.
        let unused = connect(&mut state, other_chain::CHAIN_ID, recent.clone()).await?;
        for number in 0..named.iter().map(|channel| channel.number).max().unwrap_or(0) {
            add_channel(&mut state, number, far_end(number), &unused, State::Closed).await?;
        }
        for channel in named {
            let connection = connect(&mut state, &channel.chain_id, recent.clone()).await?;
            add_channel(&mut state, channel.number, ChannelId::new(channel.far_end), &connection, State::Open).await?;
            count_as_deposits(&mut state, &content, channel.number).await?;
        }
    }

    let root = storage.commit(state).await?;
    genesis["app_state"] = serde_json::to_value(AppState::Checkpoint(root.0.to_vec()))?;
    Ok(fs::write(file, genesis.to_string())?)
}

/// `App` gives up its writes only by committing them, and block 0 must be the store's version 0, so they are copied.
async fn run_content(scratch: &Path, content: &AppState, state: &mut StateDelta<Snapshot>) -> Result<()> {
    let storage = Storage::load(scratch.to_path_buf(), SUBSTORE_PREFIXES.to_vec()).await?;
    let mut commits = storage.subscribe_changes();
    let mut app = App::new(storage.latest_snapshot());
    app.init_chain(content).await;
    app.commit(storage.clone()).await;
    let changes = commits.wait_for(|(version, _)| *version == 0).await?.1.clone();
    for (key, value) in changes.unwritten_changes() {
        if let Some(value) = value {
            state.put_raw(key.clone(), value.clone());
        }
    }
    for (key, value) in changes.nonverifiable_changes() {
        if let Some(value) = value {
            state.nonverifiable_put_raw(key.clone(), value.clone());
        }
    }
    Ok(())
}

/// Storing a consensus state records when that happened. Block 0 has no time, and IBC has no height 0.
struct GenesisHost;

#[async_trait]
impl HostInterface for GenesisHost {
    async fn get_chain_id<S: StateRead>(state: S) -> Result<String> {
        PenumbraHost::get_chain_id(state).await
    }

    async fn get_revision_number<S: StateRead>(state: S) -> Result<u64> {
        PenumbraHost::get_revision_number(state).await
    }

    async fn get_block_height<S: StateRead>(_: S) -> Result<u64> {
        Ok(1)
    }

    async fn get_block_timestamp<S: StateRead>(_: S) -> Result<Time> {
        Ok(Time::now())
    }
}

/// Adds a client that trusts `consensus` as the chain's first block, and an open connection on it.
async fn connect(state: &mut StateDelta<Snapshot>, chain_id: &str, consensus: ConsensusState) -> Result<ConnectionId> {
    let mut counter = state.client_counter().await?;
    let client_id = ClientId::new(client_type(), counter.0)?;
    let connection_id = ConnectionId::new(counter.0);
    counter.0 += 1;
    state.put_client_counter(counter);

    let chain_id = ChainId::from_string(chain_id);
    let height = Height::new(chain_id.version(), 1)?;
    let client = ClientState::new(
        chain_id,
        TrustThreshold::ONE_THIRD,
        TRUSTING_PERIOD,
        TRUSTING_PERIOD * 3 / 2,
        MINUTE,
        height,
        IBC_PROOF_SPECS.clone(),
        vec![],
        AllowUpdate { after_expiry: false, after_misbehaviour: false },
        None,
    )?;
    state.put_client(&client_id, client);
    state.put_verified_consensus_state::<GenesisHost>(height, client_id.clone(), consensus).await?;

    let end = ConnectionEnd {
        state: connection::State::Open,
        client_id,
        counterparty: connection::Counterparty {
            client_id: ClientId::new(client_type(), 0)?,
            connection_id: Some(ConnectionId::new(0)),
            prefix: IBC_COMMITMENT_PREFIX.clone(),
        },
        versions: connection::Version::compatible_versions(),
        delay_period: Duration::ZERO,
    };
    state.put_new_connection(&connection_id, end).await?;
    Ok(connection_id)
}

/// The chain lets no more of an asset leave through a channel than has come in through it.
async fn count_as_deposits(state: &mut StateDelta<Snapshot>, content: &AppState, number: u64) -> Result<()> {
    let channel = ChannelId::new(number);
    let allocations = &content.content().context("the genesis has no content")?.shielded_pool_content.allocations;
    for allocation in allocations.iter().filter(|each| each.raw_denom.starts_with(&format!("transfer/{channel}/"))) {
        let key = ics20_value_balance::by_asset_id(&channel, &allocation.denom().id());
        let before: Amount = state.get(&key).await?.unwrap_or_default();
        state.put(key, before + allocation.amount());
    }
    Ok(())
}

async fn add_channel(
    state: &mut StateDelta<Snapshot>,
    number: u64,
    far_end: ChannelId,
    connection: &ConnectionId,
    status: State,
) -> Result<()> {
    let (port, id) = (PortId::transfer(), ChannelId::new(number));
    let remote = channel::Counterparty::new(port.clone(), Some(far_end));
    state.put_channel_counter(state.get_channel_counter().await?.max(number + 1));
    let end = ChannelEnd {
        state: status,
        ordering: Order::Unordered,
        remote,
        connection_hops: vec![connection.clone()],
        version: channel::Version::new("ics20-1".to_string()),
        upgrade_sequence: 0,
    };
    state.put_channel(&id, &port, end);
    state.put_send_sequence(&id, &port, 1);
    state.put_recv_sequence(&id, &port, 1);
    state.put_ack_sequence(&id, &port, 1);
    Ok(())
}
