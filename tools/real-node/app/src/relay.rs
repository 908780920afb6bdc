//! Makes something happen on the other chain, and returns the two `IbcRelay` actions that tell Penumbra about it: a
//! client update and a proof. The caller puts them in a transaction, which the application checks like any other.

use std::sync::Arc;

use anyhow::{ensure, Result};
use axum::{extract::State, http::StatusCode, routing::post, Json, Router};
use cnidarium::Storage;
use ibc_types::{
    core::{
        channel::{
            msgs::{MsgAcknowledgement, MsgRecvPacket, MsgTimeout},
            ChannelId, Packet, PortId, TimeoutHeight,
        },
        client::{msgs::MsgUpdateClient, ClientId, Height},
    },
    lightclients::tendermint::client_type,
    path::{AckPath, CommitmentPath, ReceiptPath},
    timestamp::Timestamp,
    transfer::acknowledgement::{TokenTransferAcknowledgement, ACK_ERR_STR},
};
use penumbra_sdk_ibc::{
    component::{ChannelStateReadExt, ChannelStateWriteExt, ClientStateReadExt},
    IbcRelay,
};
use penumbra_sdk_proto::{core::component::ibc::v1::FungibleTokenPacketData, DomainType};
use penumbra_sdk_sct::component::clock::EpochRead;
use penumbra_sdk_shielded_pool::Ics20Withdrawal;
use serde::Deserialize;
use tendermint::Time;
use tokio::sync::Mutex;

use crate::other_chain::{far_end, OtherChain, REVISION};

/// The number of the open channel, and of its client.
const OPEN: u64 = 0;
const DEPOSIT_TIMEOUT_NANOS: u64 = 24 * 3600 * 1_000_000_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Event {
    /// The other chain sends tokens.
    Deposit(FungibleTokenPacketData),
    /// It receives a withdrawal, and acknowledges it with an error.
    Error(Sent),
    /// It passes a withdrawal's timeout without receiving it.
    Timeout(Sent),
}

#[derive(Deserialize)]
struct Sent {
    withdrawal: Ics20Withdrawal,
    sequence: u64,
}

struct Chains {
    penumbra: Storage,
    other: Mutex<OtherChain>,
}

pub fn routes(penumbra: Storage, other: OtherChain) -> Router {
    Router::new().route("/other-chain", post(handle)).with_state(Arc::new(Chains { penumbra, other: other.into() }))
}

/// Replies with the bytes of each action.
async fn handle(
    State(chains): State<Arc<Chains>>,
    Json(event): Json<Event>,
) -> Result<Json<[Vec<u8>; 2]>, (StatusCode, String)> {
    match play(&chains, event).await {
        Ok(actions) => Ok(Json(actions.map(|action| action.encode_to_vec()))),
        Err(error) => Err((StatusCode::BAD_REQUEST, format!("{error:#}"))),
    }
}

async fn play(chains: &Chains, event: Event) -> Result<[IbcRelay; 2]> {
    let mut other = chains.other.lock().await;
    let penumbra = chains.penumbra.latest_snapshot();
    let client_id = ClientId::new(client_type(), OPEN)?;
    let trusted = penumbra.get_client_state(&client_id).await?.latest_height();
    // Penumbra cannot use a client whose latest header is ahead of its own clock.
    let time = penumbra.get_current_block_timestamp().await?;
    let (port, channel, signer) = (PortId::transfer(), far_end(OPEN), String::new());
    let mut state = other.state();
    let mut height = other.height.increment();

    let (header, proof) = match event {
        Event::Deposit(data) => {
            let sequence = state.get_send_sequence(&channel, &port).await?;
            let packet = inbound_packet(&data, sequence, time)?;
            state.put_send_sequence(&channel, &port, sequence + 1);
            state.put_packet_commitment(&packet);
            let header = other.make_block(state, height, time, trusted).await?;
            let proof_commitment_on_a = other.prove(CommitmentPath::new(&port, &channel, packet.sequence)).await?;
            let message = MsgRecvPacket { packet, proof_commitment_on_a, proof_height_on_a: height, signer };
            (header, IbcRelay::RecvPacket(message))
        }
        Event::Error(sent) => {
            let packet = outbound_packet(&sent)?;
            let acknowledgement: Vec<u8> = TokenTransferAcknowledgement::Error(ACK_ERR_STR.to_string()).into();
            state.put_packet_receipt(&packet);
            state.put_packet_acknowledgement(&port, &channel, sent.sequence, &acknowledgement);
            let header = other.make_block(state, height, time, trusted).await?;
            let proof_acked_on_b = other.prove(AckPath::new(&port, &channel, packet.sequence)).await?;
            let message =
                MsgAcknowledgement { packet, acknowledgement, proof_acked_on_b, proof_height_on_b: height, signer };
            (header, IbcRelay::Acknowledgement(message))
        }
        Event::Timeout(sent) => {
            let packet = outbound_packet(&sent)?;
            // The clock cannot run ahead, but the height can.
            if !packet.timed_out(&time.into(), height) {
                height = height_beyond(sent.withdrawal.timeout_height)?;
            }
            let header = other.make_block(state, height, time, trusted).await?;
            let proof_unreceived_on_b = other.prove(ReceiptPath::new(&port, &channel, packet.sequence)).await?;
            let next_seq_recv_on_b = packet.sequence;
            let message =
                MsgTimeout { packet, next_seq_recv_on_b, proof_unreceived_on_b, proof_height_on_b: height, signer };
            (header, IbcRelay::Timeout(message))
        }
    };
    let update = MsgUpdateClient { client_id, client_message: header.into(), signer: String::new() };
    Ok([IbcRelay::UpdateClient(update), proof])
}

fn height_beyond(timeout: Height) -> Result<Height> {
    // CometBFT's heights are signed, and later blocks need room too.
    ensure!(
        timeout.revision_number == REVISION && timeout.revision_height < 1 << 62,
        "the other chain can never reach the timeout height {timeout}, and the timeout time has not come"
    );
    Ok(timeout.increment())
}

fn inbound_packet(data: &FungibleTokenPacketData, sequence: u64, time: Time) -> Result<Packet> {
    Ok(Packet {
        sequence: sequence.into(),
        port_on_a: PortId::transfer(),
        chan_on_a: far_end(OPEN),
        port_on_b: PortId::transfer(),
        chan_on_b: ChannelId::new(OPEN),
        data: serde_json::to_vec(data)?,
        timeout_height_on_b: TimeoutHeight::Never,
        timeout_timestamp_on_b: Timestamp::from_nanoseconds(
            Timestamp::from(time).nanoseconds() + DEPOSIT_TIMEOUT_NANOS,
        )?,
    })
}

fn outbound_packet(Sent { withdrawal, sequence }: &Sent) -> Result<Packet> {
    Ok(Packet {
        sequence: (*sequence).into(),
        port_on_a: PortId::transfer(),
        chan_on_a: withdrawal.source_channel.clone(),
        port_on_b: PortId::transfer(),
        chan_on_b: far_end(OPEN),
        data: withdrawal.packet_data(),
        timeout_height_on_b: withdrawal.timeout_height.into(),
        timeout_timestamp_on_b: Timestamp::from_nanoseconds(withdrawal.timeout_time)?,
    })
}
