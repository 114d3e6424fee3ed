//! `geo3dml token`: creates, lists and revokes agencies' tokens.

use sqlx::ConnectOptions;

use super::Failure;
use super::instance::{Database, InstanceArgs};
use crate::store::Store;
use crate::store::cluster::{self, Cluster};
use crate::store::principal::parse_agency;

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

impl TokenCommand {
    pub async fn run(self) -> Result<(), Failure> {
        if let Some(database) = self.instance.external_database().await? {
            return self.run_on(database).await;
        }
        // A service that is running has started the private cluster already.
        if let Ok(database) = cluster::connect_options(&self.instance.data_directory())
            && database.connect().await.is_ok()
        {
            return self.run_on(database.into()).await;
        }
        let cluster = self.start_cluster().await?;
        let result = self.run_on(cluster.options.clone().into()).await;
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

    async fn run_on(&self, database: Database) -> Result<(), Failure> {
        let store = database.open_for_command().await?;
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
