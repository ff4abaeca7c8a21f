//! A folder to run koinec in, and checks on how a run ended.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub const KOINEC: &str = env!("CARGO_BIN_EXE_koinec");

pub const HELLO: &str = "print('hello')";

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn write_shell_script(&self, name: &str, body: &str) -> PathBuf {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), PermissionsExt::from_mode(0o755)).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// koinec with these arguments, separated by spaces, and the cache that all tests share.
    pub fn command(&self, arguments: &str) -> Command {
        self.complete(Command::new(KOINEC), arguments)
    }

    /// The same, in a shell that has run `setup`.
    pub fn command_after(&self, setup: &str, arguments: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), KOINEC]);
        self.complete(shell, arguments)
    }

    /// Gives a command the arguments, the folder and the cache that koinec would get.
    pub fn complete(&self, mut koinec: Command, arguments: &str) -> Command {
        koinec.args(arguments.split_whitespace()).current_dir(self.0.path());
        koinec.env("KOINEC_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("koinec-cache"));
        koinec.env_remove("LUA_PATH").env_remove("LUA_PATH_5_4").env_remove("KOINEC_RUSTFLAGS");
        koinec
    }

    pub fn koinec(&self, arguments: &str) -> Ended {
        self.command(arguments).finish()
    }

    /// Runs one of the sandbox's files in an empty folder.
    pub fn run_elsewhere(&self, binary: &str) -> Ended {
        let elsewhere = TempDir::new().unwrap();
        Command::new(self.path(binary)).current_dir(&elsewhere).env_clear().finish()
    }
}

pub trait Finish {
    fn finish(&mut self) -> Ended;
}

impl Finish for Command {
    fn finish(&mut self) -> Ended {
        let output = self.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ended { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ended {
    /// It succeeded with exactly this output, and nothing on standard error.
    #[track_caller]
    pub fn prints(&self, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.err), (Some(0), out, ""));
    }

    #[track_caller]
    pub fn is_silent(&self) {
        self.prints("");
    }

    /// It ended with this status, and these words on standard error.
    #[track_caller]
    pub fn says(&self, status: i32, words: &str) -> &Self {
        assert!(self.status == Some(status) && self.err.contains(words), "{self:#?}");
        self
    }
}
