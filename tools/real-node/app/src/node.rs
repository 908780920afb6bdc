//! Penumbra's published application, wired to CometBFT and to gRPC-web. No rule of the chain lives here.
//!
//! This process also owns CometBFT and the node's files, and lets go of both when its standard input closes. The
//! kernel closes that pipe however the launcher ends, so even a killed launcher leaves nothing behind.

use std::{
    io::{self, Write},
    net::Ipv4Addr,
    path::PathBuf,
    process::Stdio,
};

use anyhow::{anyhow, bail, Context, Result};
use clap::Args;
use cnidarium::Storage;
use penumbra_sdk_app::{rpc, server, SUBSTORE_PREFIXES};
use penumbra_sdk_tendermint_proxy::TendermintProxy;
use tokio::{net::TcpListener, process::Command, sync::oneshot};
use tower_http::cors::CorsLayer;
use tracing_subscriber::EnvFilter;
use url::Url;

use crate::{genesis, other_chain::OtherChain, relay};

/// Relative to the scratch directory, because a socket's whole path must fit in about 100 bytes.
const ABCI_SOCKET: &str = "abci.sock";

#[derive(Args)]
pub struct Options {
    /// CometBFT's initialised home, which also takes the chain's state. DELETED when standard input closes.
    #[arg(long)]
    scratch_dir: PathBuf,
    /// The CometBFT executable.
    #[arg(long)]
    cometbft: PathBuf,
    /// Where CometBFT is configured to serve its RPC.
    #[arg(long)]
    cometbft_rpc: Url,
    /// The loopback port for gRPC and gRPC-web, or 0 for any. The resulting URL goes to standard output.
    #[arg(long)]
    port: u16,
    /// Adds three IBC channels to the genesis, and plays the chain at the other end of the open one.
    #[arg(long)]
    ibc: bool,
    /// Adds an open channel instead, as NUMBER:FAR_END:CHAIN_ID. Nothing plays the chain at its other end.
    #[arg(long, conflicts_with = "ibc")]
    channel: Vec<genesis::OpenChannel>,
}

pub async fn run(options: Options) -> Result<()> {
    tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::try_from_default_env().unwrap_or_else(|_| "info".into()))
        .with_writer(io::stderr)
        .with_ansi(false)
        .init();

    let scratch_dir = options.scratch_dir.canonicalize().context("cannot find the scratch directory")?;
    std::env::set_current_dir(&scratch_dir)?;

    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port))
        .await
        .with_context(|| format!("cannot listen on port {}", options.port))?;
    // A launcher that is already gone cannot read this, and the closed input below deals with that.
    let _ = writeln!(io::stdout(), "http://{}", listener.local_addr()?);

    let storage = Storage::load(scratch_dir.join("rocksdb"), SUBSTORE_PREFIXES.to_vec()).await?;
    let mut router = rpc::routes(&storage, TendermintProxy::new(options.cometbft_rpc), true)?
        .into_axum_router()
        .layer(CorsLayer::permissive());
    if options.ibc || !options.channel.is_empty() {
        let other_chain = OtherChain::create(scratch_dir.join("other-chain")).await?;
        genesis::checkpoint_with_channels(&scratch_dir, &storage, &other_chain, &options.channel).await?;
        if options.ibc {
            router = router.merge(relay::routes(storage.clone(), other_chain));
        }
    }
    let abci = server::new(storage).listen_unix(ABCI_SOCKET);

    let mut cometbft = Command::new(&options.cometbft)
        .args(["start", "--proxy_app", &format!("unix://{ABCI_SOCKET}")])
        .env("CMTHOME", &scratch_dir)
        .stdin(Stdio::null())
        .stdout(io::stderr())
        .kill_on_drop(true)
        .spawn()
        .context("cannot run CometBFT")?;

    tokio::select! {
        result = abci => result.map_err(|error| anyhow!("the ABCI server failed: {error}"))?,
        result = axum::serve(listener, router).tcp_nodelay(true) => result.context("the gRPC server failed")?,
        status = cometbft.wait() => bail!("CometBFT ended ({})", status?),
        _ = input_closed() => {}
    }

    cometbft.kill().await?;
    std::fs::remove_dir_all(&scratch_dir).context("cannot remove the scratch directory")
}

/// Reads on a thread of its own: the runtime would wait for a pending read of `tokio::io::stdin` before it shut down.
fn input_closed() -> oneshot::Receiver<()> {
    let (closed, receiver) = oneshot::channel();
    std::thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let _ = closed.send(());
    });
    receiver
}
