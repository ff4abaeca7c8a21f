//! The languages under test, and the implementation that defines each.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::tools;

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// Also the name of its folders in `tests/cases` and `samples`.
    pub name: &'static str,
    pub extension: &'static str,
    /// Without one, a sample has its output beside it as `NAME.out`, and a benchmark is measured
    /// against the Lua program of the same name, whose output it must print.
    pub reference: Option<Reference>,
}

/// Every suite runs the cases and samples of these.
pub const DIALECTS: &[Dialect] = &[
    // One line for each dialect.
    Dialect { name: "aardio", extension: "aardio", reference: None },
    Dialect { name: "lua", extension: "lua", reference: Some(Reference::Lua) },
    Dialect { name: "mond", extension: "mnd", reference: None },
    Dialect { name: "nlang", extension: "nls", reference: None },
    Dialect { name: "rhai", extension: "rhai", reference: Some(Reference::Rhai) },
];

impl Dialect {
    pub fn named(name: &str) -> Result<Self> {
        let dialect = DIALECTS.iter().find(|dialect| dialect.name == name);
        dialect.copied().with_context(|| format!("there is no dialect `{name}`"))
    }

    pub fn of(script: &Path) -> Result<Self> {
        let extension = script.extension().unwrap_or_default();
        let dialect = DIALECTS.iter().find(|dialect| extension == dialect.extension);
        dialect.copied().with_context(|| format!("{} is in no known dialect", script.display()))
    }
}

/// A language's own implementation.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Reference {
    Lua,
    Rhai,
}

impl Reference {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Lua => "lua",
            Self::Rhai => "rhai",
        }
    }

    /// The command, waiting for the name of a script.
    pub fn command(self) -> Result<Command> {
        match self {
            Self::Lua => Ok(tools::command(tools::LUA)),
            Self::Rhai => tools::rhai(),
        }
    }
}
