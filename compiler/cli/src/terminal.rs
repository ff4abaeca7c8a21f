//! Standard output and standard error.

use codespan_reporting::term::termcolor::{
    Buffer, BufferWriter, Color, ColorChoice, ColorSpec, WriteColor,
};
use koinec_driver::{Error, Report, Result};
use std::io::{self, ErrorKind, IsTerminal, StdoutLock, Write};

/// Writes to standard output. A reader that has had enough is no failure.
pub fn print(write: impl FnOnce(&mut StdoutLock) -> io::Result<()>) -> Result<()> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn show_report(report: &Report) {
    show(|out| report.write_text(out));
}

pub fn show_error(error: &Error) {
    match error {
        Error::Script(report) => show_report(report),
        Error::Usage(message) | Error::Failed(message) => show(|out| {
            out.set_color(ColorSpec::new().set_fg(Some(Color::Red)).set_bold(true))?;
            write!(out, "error")?;
            out.reset()?;
            writeln!(out, ": {message}")
        }),
    }
}

fn show(write: impl FnOnce(&mut Buffer) -> io::Result<()>) {
    // `Auto` heeds NO_COLOR and TERM.
    let colors = if io::stderr().is_terminal() { ColorChoice::Auto } else { ColorChoice::Never };
    let stderr = BufferWriter::stderr(colors);
    let mut text = stderr.buffer();
    // There is nowhere left to report a failure.
    let _ = write(&mut text);
    let _ = stderr.print(&text);
}
