//! Runs a child process with a time limit and keeps what it prints.

use std::io::Read;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;
use std::{fmt, thread};

use anyhow::{Context, Result, bail, ensure};
use similar::TextDiff;
use wait_timeout::ChildExt;

/// A runaway program loses its pipe here, before it fills the memory.
const OUTPUT_LIMIT: u64 = 64 << 20;
const LINES_SHOWN: usize = 40;

/// How a process ended and what it printed.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// Fails unless the process exited with `code` after printing exactly `stdout`.
    pub fn check(&self, code: i32, stdout: &[u8]) -> Result<()> {
        if self.stdout != stdout {
            let (expected, actual) =
                (String::from_utf8_lossy(stdout), String::from_utf8_lossy(&self.stdout));
            let diff = TextDiff::configure()
                .timeout(Duration::from_secs(1))
                .diff_lines(&expected, &actual)
                .unified_diff()
                .context_radius(2)
                .header("expected", "actual")
                .to_string();
            bail!("the output differs\n{}\n{self}", first_lines(&diff));
        }
        ensure!(self.status.code() == Some(code), "expected exit status {code}, got {self}");
        Ok(())
    }

    /// Fails unless the process exited with 0.
    pub fn successful(self) -> Result<Self> {
        ensure!(self.status.success(), "{self}");
        Ok(self)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\n{}", self.status, first_lines(&self.stderr))
    }
}

fn first_lines(text: &str) -> String {
    text.lines().take(LINES_SHOWN).collect::<Vec<_>>().join("\n")
}

/// Runs `command` to its end. `limit` only keeps a hang from blocking the suite.
pub fn run(command: &mut Command, limit: Duration) -> Result<Outcome> {
    let program = command.get_program().to_string_lossy().into_owned();
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {program}"))?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let (stdout, stderr) = (thread::spawn(|| drain(stdout)), thread::spawn(|| drain(stderr)));
    let Some(status) = child.wait_timeout(limit)? else {
        child.kill()?;
        child.wait()?;
        bail!("{program} was still running after {limit:?}");
    };
    let (Ok(stdout), Ok(stderr)) = (stdout.join(), stderr.join()) else {
        bail!("cannot read the output of {program}");
    };
    Ok(Outcome { status, stdout: stdout?, stderr: String::from_utf8_lossy(&stderr?).into_owned() })
}

fn drain(pipe: Option<impl Read>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    pipe.context("the pipe is missing")?.take(OUTPUT_LIMIT).read_to_end(&mut bytes)?;
    Ok(bytes)
}
