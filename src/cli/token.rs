//! `geo3dml token`.

use std::time::Duration;

use sqlx::ConnectOptions;

use super::Failure;
use super::site::Site;
use crate::store::cluster::{self, Cluster};
use crate::store::{Settings, Store};

#[derive(clap::Args)]
pub struct Token {
    #[command(flatten)]
    site: Site,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make a token for an agency, and print it. It cannot be shown again
    Create {
        #[arg(value_parser = agency)]
        agency: String,
    },
    /// List the tokens by number, without their secrets
    List,
    /// Revoke the token with this number, or all tokens of this agency
    Revoke { which: String },
}

fn agency(name: &str) -> Result<String, &'static str> {
    let is_fit = (1..=200).contains(&name.len())
        && name.trim() == name
        && !name.contains(char::is_control)
        && name != "admin"
        && name.parse::<i64>().is_err();
    is_fit
        .then(|| name.into())
        .ok_or("an agency's name has 1 to 200 bytes, and is neither a number nor `admin`")
}

impl Token {
    pub async fn run(self) -> Result<(), Failure> {
        let (mut own_cluster, directory) = (None, self.site.directory());
        let primary = match self.site.database()? {
            Some(database) => database,
            None if let Ok(running) = cluster::options(&directory)
                && running.connect().await.is_ok() =>
            {
                running
            }
            None => {
                match (directory.is_dir(), &self.action, directory.display()) {
                    (true, ..) => {}
                    (false, Action::Create { .. }, path) => {
                        eprintln!(
                            "Making a new data directory, {path}. The token is only for a service that uses it."
                        );
                    }
                    (false, _, path) => {
                        return Err(format!(
                            "there is no data directory {path}; give the service's --data-dir"
                        )
                        .into());
                    }
                }
                own_cluster.insert(Cluster::start(&self.site.create_directory()?).await?).options.clone()
            }
        };
        let outcome = self
            .act(Settings {
                primary,
                replica: None,
                connections: 1,
                query_timeout: Duration::from_secs(60),
                cache_bytes: 1,
            })
            .await;
        if let Some(cluster) = own_cluster {
            cluster.stop().await;
        }
        outcome
    }

    async fn act(&self, settings: Settings) -> Result<(), Failure> {
        let store = Store::open(settings).await?;
        match &self.action {
            Action::Create { agency } => {
                let (number, secret) = store.create_token(agency).await?;
                eprintln!("Token {number}, for {agency}:");
                println!("{secret}");
            }
            Action::List => {
                for token in store.tokens().await? {
                    let state = token
                        .revoked_at
                        .map_or("active".into(), |time| format!("revoked {}", time.date_naive()));
                    println!(
                        "{}\t{}\tcreated {}\t{state}",
                        token.id,
                        token.agency,
                        token.created_at.date_naive()
                    );
                }
            }
            Action::Revoke { which } => match store.revoke_tokens(which).await? {
                0 => return Err(format!("no active token has the number or agency `{which}`").into()),
                count => println!("Revoked {count} token(s)."),
            },
        }
        store.close().await;
        Ok(())
    }
}
