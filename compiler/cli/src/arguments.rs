//! The grammar of the command line. The comments here are the text of `--help`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum, ValueHint};
use clap_complete::Shell;
use koinec_driver::{LuaVersion, Options, dialect_names};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Parser)]
#[command(name = "koinec", version, about, long_about = None)]
pub enum Command {
    /// Build a script (cached), then run it
    Run(Run),
    /// Build a stand-alone native binary
    Build(Build),
    /// Write a script out as a Cargo project, as Lua or as IR
    Emit(Emit),
    /// Report errors and warnings without building
    Check(Check),
    /// Empty the build cache
    Clean,
    /// Print a completion script for a shell
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Run {
    /// Start at once in an interpreter, without rustc
    #[arg(long)]
    pub interpret: bool,
    #[command(flatten)]
    pub common: Common,
    /// The script, or - for standard input. All that follows it goes to the script
    #[arg(
        required = true,
        num_args = 1..,
        trailing_var_arg = true,
        value_names = ["FILE", "ARGS"],
        value_hint = ValueHint::FilePath
    )]
    pub command_line: Vec<OsString>,
}

#[derive(Args)]
pub struct Build {
    /// The script, or - for standard input
    pub file: PathBuf,
    /// Where to write the binary [default: the script's name without its extension]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Build for this Rust target instead of this machine
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Show where the busiest code stays dynamic, and why
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Emit {
    /// The script, or - for standard input
    pub file: PathBuf,
    /// What to write
    #[arg(long, value_name = "FORM")]
    pub to: Form,
    /// Where to write it [default: NAME-rust for rust, else standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The version of Lua that the host has [default: 5.4]
    #[arg(long, value_name = "VERSION", value_parser = lua_versions())]
    pub lua_version: Option<LuaVersion>,
    #[command(flatten)]
    pub library: Library,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Library {
    /// With --to rust: write a library crate, whose function `run` evaluates the script
    #[arg(long)]
    pub lib: bool,
    /// A variable of the script that `run` takes as an argument
    #[arg(long = "parameter", value_name = "NAME", requires = "lib")]
    pub parameters: Vec<String>,
}

fn lua_versions() -> impl TypedValueParser<Value = LuaVersion> {
    PossibleValuesParser::new(LuaVersion::ALL.map(LuaVersion::name))
        .map(|name| LuaVersion::named(&name).unwrap_or_default())
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Form {
    /// A Cargo project that builds by itself
    Rust,
    /// One file for a program that embeds Lua
    Lua,
    /// The optimised intermediate representation
    Ir,
}

#[derive(Args)]
pub struct Check {
    /// The scripts, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to print diagnostics
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MessageFormat {
    /// With the source quoted, on standard error
    Human,
    /// One object to a line, on standard output
    Json,
}

#[derive(Args)]
pub struct Common {
    /// The script's language [default: by its extension]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(dialect_names()))]
    dialect: Option<String>,
    /// Look for modules here, after the script's folder
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    module_folders: Vec<PathBuf>,
    /// Compile in a module, or a folder of them, whose name is computed at run time
    #[arg(long = "include", value_name = "PATH")]
    includes: Vec<PathBuf>,
    /// Convert sources from this encoding, such as gbk, to UTF-8
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Let the script use this global of a Lua host, such as vim or redis
    #[arg(long = "extern", value_name = "NAME")]
    externs: Vec<String>,
}

impl From<Common> for Options {
    fn from(Common { dialect, module_folders, includes, encoding, externs }: Common) -> Self {
        Options { dialect, module_folders, includes, encoding, externs, ..Options::default() }
    }
}
