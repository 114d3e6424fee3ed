//! `geo3dml distribute`: shards the database over a Citus cluster.

use super::Failure;
use super::instance::InstanceArgs;

#[derive(clap::Args)]
pub struct DistributeCommand {
    #[command(flatten)]
    instance: InstanceArgs,
}

impl DistributeCommand {
    pub async fn run(self) -> Result<(), Failure> {
        let database =
            self.instance.external_database().await?.ok_or("give the coordinator's --database-url")?;
        let store = database.open_for_command().await?;
        match store.distribute().await? {
            0 => println!("The tables are distributed already."),
            count => println!("Distributed {count} table(s)."),
        }
        store.close().await;
        Ok(())
    }
}
