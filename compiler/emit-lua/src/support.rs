//! The support code, which is written in Lua, and the part of it that a program reaches.
//!
//! At its top level a file has only `function name(...)` and `NAME = value`, in the first column,
//! and all files share one namespace. Comments before a definition say when it exists:
//!
//! | comment | meaning |
//! | --- | --- |
//! | `---@hosts 5.1 jit` | only on these versions |
//! | `---@mentions WORD` | only if the program has that string or global |
//! | `---@arguments N` | the host's own function serves calls with fewer arguments |
//!
//! `base_NAME` stands in for a global, `LIBRARY_NAME` for a member of a library, and `exact_...`
//! for either where whole floats are boxed.

use crate::Version;
use crate::survey::Survey;
use koinec_ir::Program;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Copy)]
enum Needed {
    Always,
    /// The script itself uses Lua's library.
    Unsealed,
    Sealed,
    Exact,
}

macro_rules! files {
    ($($name:literal $needed:ident,)*) => {
        [$((include_str!(concat!("../support/", $name, ".lua")), Needed::$needed),)*]
    };
}

const FILES: &[(&str, Needed)] = &files! {
    "host" Always,
    "errors" Always,
    "operators" Always,
    "base" Always,
    "math" Always,
    "string" Always,
    "pack" Always,
    "table" Always,
    "utf8" Always,
    "closing" Unsealed,
    "guest" Unsealed,
    "primitives" Sealed,
    "unicode" Sealed,
    "exact" Exact,
    "exact_library" Exact,
};

/// What the emitter makes for each program, and passes to the support code.
pub const PARAMETERS: [&str; 10] = [
    "LINES",
    "MODULES",
    "TEXTS",
    "UPPER",
    "LOWER",
    "ALPHABETIC",
    "NUMERIC",
    "LOWERCASE",
    "UPPERCASE",
    "WHITESPACE",
];

/// What the support code takes from the host when it starts, as the script may replace them later.
pub fn host_globals() -> impl Iterator<Item = &'static str> {
    "_G coroutine error getmetatable ipairs math next pairs pcall rawequal rawget rawset select \
    setmetatable string table tonumber tostring type xpcall"
        .split_whitespace()
}

pub struct Definition {
    pub name: &'static str,
    pub min_arguments: usize,
    /// Without the comments that are meant for the emitter.
    text: String,
    is_function: bool,
}

pub struct Support {
    definitions: Vec<Definition>,
    by_name: HashMap<&'static str, usize>,
}

impl Support {
    pub fn new(program: &Program, version: Version, survey: &Survey) -> Support {
        let is_needed = |needed| match needed {
            Needed::Always => true,
            Needed::Unsealed => !program.sealed_globals,
            Needed::Sealed => program.sealed_globals,
            Needed::Exact => is_exact(program, version),
        };
        let files = FILES.iter().filter(|(_, needed)| is_needed(*needed));
        let paragraphs = files.flat_map(|(text, _)| text.trim_end().split("\n\n"));
        let definitions: Vec<_> =
            paragraphs.filter_map(|text| parse(text, version, survey)).collect();
        let by_name = definitions.iter().enumerate().map(|(at, found)| (found.name, at)).collect();
        Support { definitions, by_name }
    }

    pub fn find(&self, name: &str) -> Option<&Definition> {
        self.by_name.get(name).map(|&at| &self.definitions[at])
    }

    /// What stands in for a global or a member of one, such as `table.unpack`.
    pub fn stand_in(&self, path: &str) -> Option<&Definition> {
        let name = if path.contains('.') { path.replace('.', "_") } else { format!("base_{path}") };
        self.find(&format!("exact_{name}")).or_else(|| self.find(&name))
    }

    /// The members of the library that something stands in for.
    pub fn members(&self, library: &str) -> BTreeSet<&'static str> {
        let names = self.definitions.iter().map(|found| found.name.trim_start_matches("exact_"));
        names.filter_map(|name| name.strip_prefix(library)?.strip_prefix('_')).collect()
    }

    /// The parameters and the body of a function that returns these definitions.
    pub fn bundle(&self, wanted: &[&'static str]) -> (Vec<&'static str>, String) {
        let (mut reached, mut words) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = wanted.to_vec();
        while let Some(name) = pending.pop() {
            if let Some(&at) = self.by_name.get(name).filter(|&&at| reached.insert(at)) {
                let found =
                    variables(&self.definitions[at].text).filter(|word| words.insert(*word));
                pending.extend(found.filter_map(|word| Some(self.find(word)?.name)));
            }
        }
        let reached: Vec<_> = reached.into_iter().map(|at| &self.definitions[at]).collect();
        let mut text = String::new();
        let globals: Vec<_> = host_globals().filter(|name| words.contains(name)).collect();
        for names in globals.chunks(4).map(|names| names.join(", ")) {
            text += &format!("local {names} = {names}\n");
        }
        // Only what is mentioned before its definition is declared ahead, for LuaJIT treats a
        // variable that is never assigned as a constant.
        let mut mentioned = BTreeSet::new();
        let (mut ahead, mut definitions) = (Vec::new(), String::new());
        for definition in reached {
            let heading =
                if definition.is_function { "function " } else { "" }.to_owned() + definition.name;
            let is_ahead = mentioned.contains(definition.name);
            ahead.extend(is_ahead.then_some(definition.name));
            mentioned.extend(variables(&definition.text));
            definitions.push('\n');
            for line in definition.text.lines() {
                let keyword = if line.starts_with(&heading) && !is_ahead { "local " } else { "" };
                definitions += &format!("{keyword}{line}\n");
            }
        }
        ahead.chunks(5).for_each(|names| text += &format!("local {}\n", names.join(", ")));
        let results: Vec<_> = wanted.chunks(5).map(|names| names.join(", ")).collect();
        text += &format!("{definitions}\nreturn {}", results.join(",\n  "));
        (PARAMETERS.into_iter().filter(|name| words.contains(name)).collect(), text)
    }
}

/// Whether the host has one type of number where the script has two.
pub fn is_exact(program: &Program, version: Version) -> bool {
    program.sealed_globals && program.distinguishes_integers && !version.has_integers()
}

/// Gives nothing for a comment, or for a definition that does not apply.
fn parse(paragraph: &'static str, version: Version, survey: &Survey) -> Option<Definition> {
    let (mut text, mut min_arguments) = (String::new(), 0);
    for line in paragraph.lines() {
        match line.strip_prefix("---@").and_then(|line| line.split_once(' ')) {
            Some(("hosts", names)) => _ = names.split(' ').find(|name| *name == version.name())?,
            Some(("mentions", words)) => _ = words.split(' ').find(|word| survey.mentions(word))?,
            Some(("arguments", count)) => min_arguments = count.parse().ok()?,
            Some(_) => {}
            None => text += &format!("{line}\n"),
        }
    }
    let heading = paragraph.lines().find(|line| !line.starts_with("--"))?;
    let function = heading.strip_prefix("function ");
    let name = function.unwrap_or(heading).split(['(', ' ']).next()?;
    Some(Definition { name, min_arguments, text, is_function: function.is_some() })
}

/// The words of Lua code that may be variables: not in comments or strings, and not members.
fn variables(code: &str) -> impl Iterator<Item = &str> {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("--"));
    lines.flat_map(|line| line.split('"').step_by(2)).flat_map(move |code| {
        let paths = code.split(move |letter| !is_word(letter) && letter != '.' && letter != ':');
        paths.filter_map(|path| path.split(['.', ':']).next())
    })
}
