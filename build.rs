//! Builds the web page into `OUT_DIR/page`, where `api::ui` embeds it from. The source tree is only read.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// All that the bundle is made from. Naming `web` itself would have cargo scan `node_modules`.
const SOURCES: [&str; 6] =
    ["package.json", "package-lock.json", "index.html", "tsconfig.json", "vite.config.ts", "src"];

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let (work, page) = (out.join("web"), out.join("page"));
    for name in SOURCES {
        println!("cargo::rerun-if-changed=web/{name}");
    }
    // `sqlx::migrate!` does not notice a new file by itself.
    println!("cargo::rerun-if-changed=migrations");
    println!("cargo::rerun-if-env-changed=GEO3DML_REQUIRE_PAGE");
    remove(&page)?;
    if let Err(cause) = bundle(&work, &page) {
        if env::var_os("GEO3DML_REQUIRE_PAGE").is_some() {
            return Err(cause);
        }
        println!("cargo::warning=building without the web page: {cause}");
        println!("cargo::warning=to try again, build with GEO3DML_REQUIRE_PAGE=1");
        remove(&page)?;
        fs::create_dir_all(&page)?;
    }
    Ok(())
}

fn bundle(work: &Path, page: &Path) -> io::Result<()> {
    remove(&work.join("src"))?;
    fs::create_dir_all(work)?;
    for name in SOURCES {
        copy(&Path::new("web").join(name), &work.join(name))?;
    }
    // `npm ci` empties the folder, so the copy is there only after an install that finished.
    let (lock, installed) = (fs::read(work.join("package-lock.json"))?, work.join("node_modules/.installed"));
    if fs::read(&installed).ok().as_ref() != Some(&lock) {
        run(npm(work).args([
            "ci",
            "--omit=dev",
            "--ignore-scripts",
            "--no-audit",
            "--no-fund",
            "--prefer-offline",
        ]))?;
        fs::write(installed, lock)?;
    }
    run(npm(work).args(["run", "build", "--", "--outDir"]).arg(page))
}

fn npm(folder: &Path) -> Command {
    let mut command = Command::new("npm");
    command.current_dir(folder);
    command
}

fn run(command: &mut Command) -> io::Result<()> {
    let output = command.output().map_err(|cause| io::Error::other(format!("npm cannot be run: {cause}")))?;
    if output.status.success() {
        return Ok(());
    }
    // Cargo shows one line of a warning.
    let complaint = String::from_utf8_lossy(&output.stderr);
    let words: Vec<_> = complaint.split_whitespace().take(80).collect();
    Err(io::Error::other(format!("npm failed (it needs Node.js 20.19 or later): {}", words.join(" "))))
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        // Not `fs::copy`, which would carry over a read-only mode and fail the next time.
        return fs::write(to, fs::read(from)?);
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}

fn remove(folder: &Path) -> io::Result<()> {
    if folder.exists() { fs::remove_dir_all(folder) } else { Ok(()) }
}
