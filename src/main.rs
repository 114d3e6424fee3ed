//! The `geo3dml` program.

fn main() -> std::process::ExitCode {
    geo3dml::run()
}
