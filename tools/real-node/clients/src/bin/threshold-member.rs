//! Plays one member of a threshold wallet. Each message is a line, on standard input or output.
//!
//! `dkg T N FILE` makes a key with the others, writes the share as pcli's config has it, and prints the viewing key.
//! `follow FILE` co-signs once. `coordinate FILE` reads an `AuthorizeRequest`, gathers its signatures, and prints the
//! response.

use anyhow::{bail, Context, Result};
use penumbra_sdk_custody::threshold::{self, Config, SigningRequest, Terminal, Threshold};
use penumbra_sdk_proto::custody::v1::{custody_service_server::CustodyService, AuthorizeRequest};
use std::{env, fs, io};

struct Lines;

#[tonic::async_trait]
impl Terminal for Lines {
    async fn confirm_request(&self, _: &SigningRequest) -> Result<bool> {
        Ok(true)
    }

    /// The crate would ask for another message, and a test would wait for ever.
    fn explain(&self, text: &str) -> Result<()> {
        if text.starts_with("Error") {
            bail!("{text}");
        }
        Ok(())
    }

    async fn broadcast(&self, message: &str) -> Result<()> {
        println!("{message}");
        Ok(())
    }

    async fn read_line_raw(&self) -> Result<String> {
        Ok(io::stdin().lines().next().context("the input ended")??)
    }

    async fn get_password(&self) -> Result<String> {
        bail!("no share here is encrypted")
    }
}

fn save(path: &str, share: &Config) -> Result<()> {
    let mut custody = toml::Table::try_from(share)?;
    custody.insert("backend".into(), "Threshold".into());
    let mut config = toml::Table::new();
    config.insert("full_viewing_key".into(), share.fvk().to_string().into());
    config.insert("custody".into(), custody.into());
    Ok(fs::write(path, config.to_string())?)
}

fn load(path: &str) -> Result<Config> {
    let config: toml::Table = fs::read_to_string(path)?.parse()?;
    Ok(config["custody"].clone().try_into()?)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["dkg", t, n, path] => {
            let share = threshold::dkg(t.parse()?, n.parse()?, &Lines).await?;
            save(path, &share)?;
            println!("{}", share.fvk());
            Ok(())
        }
        ["follow", path] => threshold::follow(Some(&load(path)?), None, &Lines).await,
        ["coordinate", path] => {
            let request: AuthorizeRequest = serde_json::from_str(&Lines.read_line_raw().await?)?;
            let custody = Threshold::new(load(path)?, Lines);
            let response = CustodyService::authorize(&custody, tonic::Request::new(request)).await?;
            println!("{}", serde_json::to_string(response.get_ref())?);
            Ok(())
        }
        _ => bail!("expected dkg, follow or coordinate"),
    }
}
