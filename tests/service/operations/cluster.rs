//! The private cluster, in whatever directory and for whichever user.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, User, geteuid};

use super::site::points;
use crate::harness::{App, eventually, output, program, scratch};

/// A service that is started as a user would, with no admin token and no database.
struct Service {
    process: Child,
    url: String,
}

impl Service {
    fn start(mut program: Command, directory: &Path) -> Self {
        program.args(["serve", "--listen", "127.0.0.1:0", "--log", "warn", "--data-dir"]).arg(directory);
        let mut process = program.stdout(Stdio::piped()).spawn().unwrap();
        let mut ready_line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut ready_line).unwrap();
        Self { process, url: ready_line.split_whitespace().last().expect("it must start").into() }
    }

    fn curl(&self, path: &str, arguments: &[&str]) -> String {
        output(
            Command::new("curl")
                .args(["-fsS", "--noproxy", "*", &format!("{}{path}", self.url)])
                .args(arguments),
        )
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        if self.process.try_wait().is_ok_and(|status| status.is_none()) {
            _ = kill(Pid::from_raw(self.process.id().cast_signed()), Signal::SIGTERM);
            _ = self.process.wait();
        }
    }
}

fn postmaster(directory: &Path) -> Option<Pid> {
    let lock = std::fs::read(directory.join("postgres/postmaster.pid")).ok()?;
    Some(Pid::from_raw(String::from_utf8_lossy(&lock).lines().next()?.parse().ok()?))
}

/// Uploads, kills the service and then PostgreSQL too, and finds the upload after each.
fn live_through_crashes(program: impl Fn() -> Command, directory: &Path) {
    let mut service = Service::start(program(), directory);
    let token_file = directory.join("admin-token");
    assert_eq!(token_file.metadata().unwrap().mode() & 0o777, 0o600);
    let admin = format!("Authorization: Bearer {}", std::fs::read_to_string(token_file).unwrap().trim());
    service.curl("/projects/p?visibility=private", &["-XPUT", "-H", &admin, "--data-binary", &points(3, 1)]);
    let token =
        |arguments: &[&str]| output(program().arg("token").args(arguments).arg("--data-dir").arg(directory));
    token(&["create", "north"]);
    let second =
        program().args(["serve", "--listen", "127.0.0.1:0", "--data-dir"]).arg(directory).output().unwrap();
    assert!(String::from_utf8_lossy(&second.stderr).contains("another geo3dml is using"));
    for with_postgres in [false, true] {
        let old = postmaster(directory).unwrap();
        service.process.kill().unwrap();
        service.process.wait().unwrap();
        if with_postgres {
            kill(old, Signal::SIGKILL).unwrap();
        }
        service = Service::start(program(), directory);
        assert_eq!(service.curl("/projects/p/source", &["-H", &admin]), points(3, 1));
        assert_ne!(postmaster(directory), Some(old));
    }
    drop(service);
    assert_eq!(postmaster(directory), None);
    assert!(token(&["list"]).contains("north"));
    assert_eq!(postmaster(directory), None);
}

#[test]
fn a_cluster_in_a_long_and_odd_directory_is_taken_over_after_kill_9() {
    let parent = scratch();
    let directory = parent.path().join("地质 'data', \"$HOME\" `x` 100%").join("long".repeat(30));
    let strict_umask = || {
        let mut shell = Command::new("sh");
        shell.args(["-c", "umask 077; exec \"$@\"", "sh"]).arg(program().get_program());
        for (name, _) in program().get_envs() {
            shell.env_remove(name);
        }
        shell
    };
    live_through_crashes(strict_umask, &directory);
}

#[test]
fn an_ordinary_user_has_a_cluster_too() {
    let home = scratch();
    let user = if geteuid().is_root() { User::from_name("nobody").unwrap() } else { None };
    let copy = home.path().join("geo3dml");
    // Another process copies it: a file that this one has had open for writing may still be so
    // in a forked child.
    output(Command::new("cp").arg(program().get_program()).arg(&copy));
    std::fs::set_permissions(&copy, PermissionsExt::from_mode(0o755)).unwrap();
    std::os::unix::fs::chown(home.path(), user.as_ref().map(|user| user.uid.as_raw()), None).unwrap();
    let as_user = || {
        let mut command = Command::new(&copy);
        for (name, _) in program().get_envs() {
            command.env_remove(name);
        }
        if let Some(user) = &user {
            command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
        }
        command
    };
    // GBK, which is not UTF-8.
    let name: &[u8] = if cfg!(target_os = "linux") { b"\xb5\xd8\xd6\xca" } else { b"data" };
    live_through_crashes(as_user, &home.path().join(OsStr::from_bytes(name)));
}

#[test]
fn a_start_that_cannot_work_says_why() {
    let directory = scratch();
    let startup_error = |command: &mut Command| {
        let output = command.args(["serve", "--listen", "127.0.0.1:0"]).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        String::from_utf8(output.stderr).unwrap()
    };
    let within = |name: &str| {
        let mut command = program();
        command.env("GEO3DML_DATA_DIR", directory.path().join(name));
        command
    };
    assert!(
        startup_error(within("a").env("GEO3DML_POSTGRES_BIN", directory.path()))
            .contains("apt-get install postgresql")
    );
    assert!(startup_error(&mut within("a\nb")).contains("line break"));
    let message = startup_error(within("a").env("DATABASE_URL", "mysql://me:hunter2@localhost/x"));
    assert!(message.contains("postgres://") && !message.contains("hunter2"), "{message}");
    if geteuid().is_root() {
        std::fs::set_permissions(directory.path(), PermissionsExt::from_mode(0o700)).unwrap();
        assert!(startup_error(&mut within("a")).contains("cannot reach"));
    }
}

#[test]
fn sigterm_ends_a_service_that_still_waits_for_its_database() {
    let app = App::start();
    let _lock = super::stage::Lock::take(&app.database_url(), "LOCK _sqlx_migrations");
    let mut command = program();
    command.args(["serve", "--listen", "127.0.0.1:0", "--database-url", &app.database_url(), "--data-dir"]);
    let mut waiting = command.arg(app.directory.path()).stderr(Stdio::null()).spawn().unwrap();
    app.wait_for_blocked(1);
    kill(Pid::from_raw(waiting.id().cast_signed()), Signal::SIGTERM).unwrap();
    assert!(eventually("it ended", || waiting.try_wait().unwrap()).success());
}
