//! `geo3dml token`: creates, lists and revokes agencies' tokens.

use std::time::Duration;

use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;

use super::Failure;
use super::instance::InstanceArgs;
use crate::memory::Budget;
use crate::store::cluster::{self, Cluster};
use crate::store::{Settings, Store};

const MAX_AGENCY_BYTES: usize = 200;
const QUERY_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct TokenCommand {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(subcommand)]
    action: TokenAction,
}

#[derive(clap::Subcommand)]
enum TokenAction {
    /// Make a token for an agency, and print it. It cannot be shown again
    Create {
        #[arg(value_parser = parse_agency)]
        agency: String,
    },
    /// List the tokens by number, without their secrets
    List,
    /// Revoke the token with this number, or all tokens of this agency
    Revoke { which: String },
}

/// `revoke` would take a number for a token's, and the history of a project calls the admin `admin`.
fn parse_agency(name: &str) -> Result<String, &'static str> {
    let is_valid = (1..=MAX_AGENCY_BYTES).contains(&name.len())
        && name.trim() == name
        && !name.contains(char::is_control)
        && name != "admin"
        && name.parse::<i64>().is_err();
    if !is_valid {
        return Err("an agency's name has 1 to 200 bytes, and is neither a number nor `admin`");
    }
    Ok(name.into())
}

impl TokenCommand {
    pub async fn run(self) -> Result<(), Failure> {
        if let Some(database) = self.instance.external_database()? {
            return self.run_on(database).await;
        }
        // A service that is running has started the private cluster already.
        if let Ok(database) = cluster::connect_options(&self.instance.data_directory())
            && database.connect().await.is_ok()
        {
            return self.run_on(database).await;
        }
        let cluster = self.start_cluster().await?;
        let result = self.run_on(cluster.options.clone()).await;
        cluster.stop().await;
        result
    }

    /// Only `create` may make a new data directory.
    async fn start_cluster(&self) -> Result<Cluster, Failure> {
        let directory = self.instance.data_directory();
        if !directory.is_dir() {
            let path = directory.display();
            if !matches!(self.action, TokenAction::Create { .. }) {
                return Err(
                    format!("there is no data directory {path}; give the service's --data-dir").into()
                );
            }
            eprintln!("Making a new data directory, {path}. The token is only for a service that uses it.");
        }
        let directory = self.instance.create_data_directory()?;
        Ok(Cluster::start(&directory).await?)
    }

    async fn run_on(&self, primary: PgConnectOptions) -> Result<(), Failure> {
        let settings = Settings {
            primary,
            replica: None,
            connections: 1,
            query_timeout: QUERY_TIMEOUT,
            cache_bytes: 1,
            memory: Budget::new(0, Duration::ZERO),
        };
        let store = Store::open(settings).await?;
        match &self.action {
            TokenAction::Create { agency } => create(&store, agency).await?,
            TokenAction::List => list(&store).await?,
            TokenAction::Revoke { which } => revoke(&store, which).await?,
        }
        store.close().await;
        Ok(())
    }
}

/// Only the secret goes to standard output, so that a script can capture it.
async fn create(store: &Store, agency: &str) -> Result<(), Failure> {
    let token = store.issue_token(agency).await?;
    eprintln!("Token {}, for {agency}:", token.id);
    println!("{}", token.secret);
    Ok(())
}

async fn list(store: &Store) -> Result<(), Failure> {
    for token in store.tokens().await? {
        let created = token.created_at.date_naive();
        let state = match token.revoked_at {
            Some(time) => format!("revoked {}", time.date_naive()),
            None => "active".into(),
        };
        println!("{}\t{}\tcreated {created}\t{state}", token.id, token.agency);
    }
    Ok(())
}

async fn revoke(store: &Store, which: &str) -> Result<(), Failure> {
    let count = store.revoke_tokens(which).await?;
    if count == 0 {
        return Err(format!("no active token has the number or agency `{which}`").into());
    }
    println!("Revoked {count} token(s).");
    Ok(())
}
