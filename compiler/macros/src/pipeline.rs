//! Runs the driver, on a thread that has no tokens of rustc's.

use koinec_driver::{Error, Excerpt, Options, Purpose, STACK_SIZE, Script};
use std::path::{Path, PathBuf};
use std::{env, thread};

pub const EXPECTED_SOURCE: &str = "expected a string, tokens in braces, or `file` and a string";

pub struct Job {
    pub dialect: String,
    pub source: Source,
    pub parameters: Vec<String>,
}

/// Literals are spelled as in Rust, with their quotes.
pub enum Source {
    File(String),
    String {
        literal: String,
        file: String,
        line: usize,
        column: usize,
    },
    /// Laid out as in the Rust file.
    Text {
        text: String,
        file: String,
    },
}

pub struct Compiled {
    pub items: String,
    /// The absolute path of each file that was read.
    pub files: Vec<String>,
}

pub enum Failure {
    Whole(String),
    Script(Vec<Excerpt>),
}

pub fn run(job: &Job) -> Result<Compiled, Failure> {
    let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        let worker = builder.spawn_scoped(scope, || compile(job, &root));
        let worker =
            worker.map_err(|error| Failure::Whole(format!("cannot start koinec: {error}")))?;
        let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        outcome.map_err(|failure| failure.relative_to(&root))
    })
}

fn compile(job: &Job, root: &Path) -> Result<Compiled, Failure> {
    let options = Options {
        dialect: Some(job.dialect.clone()),
        parameters: job.parameters.clone(),
        purpose: Purpose::Embedded,
        ..Options::default()
    };
    let script = match &job.source {
        Source::File(literal) => Script::load_under(root, value_of(literal)?.as_ref(), &options),
        Source::Text { text, file } => Script::from_text(root, file, text, &options),
        Source::String { literal, file, line, column } => {
            let text = value_of(literal)?;
            if text.matches('\n').count() == literal.matches('\n').count() {
                let quote = literal.find('"').unwrap_or(0) + 1;
                let margin = crate::tokens::margin(*line, column + quote);
                Script::from_text(root, file, &(margin + &text), &options)
            } else {
                // With escaped line breaks, its lines are not those of the Rust file.
                let name = format!("<script in {file}, line {line}>");
                Script::from_text(root, &name, &text, &options)
            }
        }
    }?;
    let files = script.files().filter_map(|file| std::path::absolute(file).ok());
    let files = files.filter_map(|file| file.into_os_string().into_string().ok()).collect();
    Ok(Compiled { items: script.into_guest_items()?, files })
}

fn value_of(literal: &str) -> Result<String, Failure> {
    let string = syn::parse_str::<syn::LitStr>(literal);
    string.map(|string| string.value()).map_err(|_| Failure::Whole(EXPECTED_SOURCE.into()))
}

impl Failure {
    /// Shows paths as the user wrote them.
    fn relative_to(mut self, root: &Path) -> Failure {
        let prefix = format!(" {}", root.join("").display());
        let shorten = |text: &mut String| *text = text.replace(&prefix, " ");
        match &mut self {
            Failure::Whole(message) => shorten(message),
            Failure::Script(errors) => errors.iter_mut().for_each(|it| shorten(&mut it.quoted)),
        }
        self
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Script(report) => Failure::Script(report.errors()),
            Error::Usage(message) | Error::Failed(message) => Failure::Whole(message),
        }
    }
}
