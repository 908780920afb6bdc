//! The parts of the real node that need Penumbra's Rust crates. `../src` builds and launches this program.

mod dex_oracle;
mod genesis;
mod jmt_oracle;
mod node;
mod other_chain;
mod relay;

use anyhow::Result;
use clap::Parser;

/// Checkouts share one target directory, where cargo's modification times cannot tell their sources apart.
/// Reading the launcher's digest of the sources makes cargo rebuild whenever they differ.
const SOURCE_DIGEST: &str = match option_env!("GLOAM_SOURCE_DIGEST") {
    Some(digest) => digest,
    None => "unknown",
};

#[derive(Parser)]
#[command(about, version = SOURCE_DIGEST)]
enum Command {
    /// Runs the application and CometBFT until standard input closes.
    Node(node::Options),
    /// Commits the batches of writes on standard input to a new store, and prints each root with its proofs.
    JmtCommit,
    /// Prints whether the `jmt` crate accepts each of the update proofs on standard input.
    JmtVerify,
    /// Prints what the fixed-point, trading and staking functions give for each call on standard input.
    Arithmetic,
    /// Runs the blocks of swaps and positions on standard input through the DEX, and prints each block's outcome.
    DexBlocks,
}

#[tokio::main]
async fn main() -> Result<()> {
    match Command::parse() {
        Command::Node(options) => node::run(options).await,
        Command::JmtCommit => jmt_oracle::commit().await,
        Command::JmtVerify => jmt_oracle::verify(),
        Command::Arithmetic => dex_oracle::arithmetic(),
        Command::DexBlocks => dex_oracle::run_blocks().await,
    }
}
