//! The command line: parses the arguments, runs the command, and gives the exit status.

mod convert;
mod deliverable;
mod distribute;
mod instance;
mod memory;
mod report;
mod sample;
mod serve;
mod token;
mod upload;
mod validate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Why a command could not do its job at all. It is printed, and the program exits with [`EXIT_MISUSE`].
type Failure = Box<dyn std::error::Error + Send + Sync>;

const EXIT_MISUSE: u8 = 2;
/// Stored markup and filters are walked by recursion, within limits that this leaves room for.
const RUNTIME_STACK_SIZE: usize = 16 << 20;

#[derive(Parser)]
#[command(name = "geo3dml", version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Migrate the database, and serve
    Serve(Box<serve::ServeCommand>),
    /// Check a file, a folder or an archive, with no server. Exits with 0 if it is valid, 1 if not,
    /// 2 on misuse
    Validate(validate::ValidateCommand),
    /// Send a file, a folder or an archive to a server. Exits with 0 if it is stored, 1 if refused,
    /// 2 on misuse
    Upload(upload::UploadCommand),
    /// Write Geo3DML, GOCAD or GRDECL from any input, with no server. Exits with 0 if it is written, 1 if
    /// refused, 2 on misuse
    Convert(convert::ConvertCommand),
    /// Manage agencies' tokens
    Token(token::TokenCommand),
    /// Shard the database, empty or full, over the workers of its Citus cluster
    Distribute(distribute::DistributeCommand),
}

/// Runs the `geo3dml` program on this process's arguments.
pub fn run() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Serve(command) => block_on(command.run()),
        Command::Validate(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Upload(command) => command.run(),
        Command::Distribute(command) => block_on(command.run()),
        Command::Token(command) => block_on(command.run()),
    };
    match result {
        Ok(status) => status,
        Err(failure) => {
            eprintln!("geo3dml: {failure}");
            ExitCode::from(EXIT_MISUSE)
        }
    }
}

fn block_on(command: impl Future<Output = Result<(), Failure>>) -> Result<ExitCode, Failure> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .thread_stack_size(RUNTIME_STACK_SIZE)
        .build()?;
    let result = runtime.block_on(command);
    runtime.shutdown_background();
    result?;
    Ok(ExitCode::SUCCESS)
}
