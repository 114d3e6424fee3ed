//! The commands.

mod report;
mod sample;
mod serve;
mod site;
mod token;
mod upload;
mod validate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Why a command could not do its job at all. It ends the program with status 2.
type Failure = Box<dyn std::error::Error + Send + Sync>;

#[derive(Parser)]
#[command(name = "geo3dml", version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Migrate the database, and serve
    Serve(Box<serve::Serve>),
    /// Check a file, a folder or an archive, with no server. Exits with 0 if it is valid, 1 if not, 2 on misuse
    Validate(validate::Validate),
    /// Send a file, a folder or an archive to a server. Exits with 0 if it is stored, 1 if refused, 2 on misuse
    Upload(upload::Upload),
    /// Manage agencies' tokens
    Token(token::Token),
}

/// Runs the `geo3dml` program on this process's arguments.
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Serve(command) => block_on(command.run()),
        Command::Validate(command) => command.run(),
        Command::Upload(command) => command.run(),
        Command::Token(command) => block_on(command.run()),
    };
    outcome.unwrap_or_else(|failure| {
        eprintln!("geo3dml: {failure}");
        ExitCode::from(2)
    })
}

fn block_on(command: impl Future<Output = Result<(), Failure>>) -> Result<ExitCode, Failure> {
    // Stored markup and filters are walked by recursion, within limits that this leaves room for.
    let runtime =
        tokio::runtime::Builder::new_multi_thread().enable_all().thread_stack_size(16 << 20).build()?;
    let outcome = runtime.block_on(command);
    runtime.shutdown_background();
    outcome.map(|()| ExitCode::SUCCESS)
}
