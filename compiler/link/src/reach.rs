//! Lowers the definitions that a program reaches.

use crate::index::{Entry, Form, Index};
use koinec_ir::*;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Globals that the target or the linker supplies.
const SUPPLIED: &str = "MODULES SOURCES assert clone collectgarbage coroutine difference_fits error \
    getmetatable host io ipairs is_boolean is_float is_function is_integer is_marked is_number \
    is_string is_table mark math next os pairs pcall print product_fits rawequal rawget rawlen \
    rawset select setmetatable string sum_fits table tonumber tostring truncated_quotient type \
    utf8 wrap32 xpcall";

pub struct Linked {
    /// The statements that set the definition.
    pub chunk: Function,
    /// The definitions that its chunk mentions, and those that it or its functions do.
    pub needs: Vec<usize>,
    pub mentions: Vec<usize>,
}

pub struct Reach<'a> {
    pub program: &'a mut Program,
    pub index: &'a Index,
    /// By their numbers in the index.
    pub linked: BTreeMap<usize, Linked>,
    /// The supplied globals that are mentioned.
    pub supplied: HashSet<&'static str>,
    is_defined: &'a dyn Fn(&str) -> bool,
    is_mentioned: Vec<bool>,
    /// The names of members that linked code could ask for.
    words: HashSet<Vec<u8>>,
    sources: HashMap<&'static str, SourceId>,
}

impl<'a> Reach<'a> {
    pub fn new(
        program: &'a mut Program,
        index: &'a Index,
        is_defined: &'a dyn Fn(&str) -> bool,
    ) -> Self {
        Reach {
            program,
            index,
            linked: BTreeMap::new(),
            supplied: HashSet::new(),
            is_defined,
            is_mentioned: vec![false; index.entries.len()],
            words: HashSet::new(),
            sources: HashMap::new(),
        }
    }

    /// Links what the program's functions mention, and whatever that leads to.
    pub fn follow(&mut self, roots: &[&str]) -> Result<(), String> {
        let mut mentions = Mentions::default();
        self.program.functions.iter().for_each(|function| mentions.add(function));
        mentions.globals.extend(roots.iter().map(|root| Bytes::from(root.as_bytes())));
        for text in &mentions.strings {
            let words = text.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
            self.words.extend(words.filter(|word| word.len() <= MAX_NAME).map(<[u8]>::to_vec));
        }
        self.mention(&mentions.globals, "the front end")?;
        loop {
            let before = self.linked.len();
            for number in 0..self.index.entries.len() {
                if self.is_due(number) {
                    self.link(number)?;
                }
            }
            if self.linked.len() == before {
                return Ok(());
            }
        }
    }

    fn is_due(&self, number: usize) -> bool {
        let entry = &self.index.entries[number];
        let is_wanted = match entry.name.split_once('.') {
            Some((_, member)) => {
                self.program.shares_globals
                    || member.starts_with('_')
                    || self.words.contains(member.as_bytes())
            }
            None => self.is_mentioned[number] || self.completes_a_late_kind(entry),
        };
        let is_there = |value: usize| {
            self.linked.contains_key(&value)
                || entry.form != Form::Member && (self.is_defined)(self.index.entries[value].name)
        };
        is_wanted
            && !self.linked.contains_key(&number)
            && self.index.prerequisite(entry).is_none_or(is_there)
            && !(self.is_defined)(entry.name)
    }

    /// Code that is running already may mention any definition of a kind that arrives now.
    fn completes_a_late_kind(&self, entry: &Entry) -> bool {
        self.index.prerequisite(entry).is_some_and(|kind| self.linked.contains_key(&kind))
            && (self.is_defined)("start")
    }

    fn mention(&mut self, names: &[Bytes], place: &str) -> Result<Vec<usize>, String> {
        let mut numbers = Vec::new();
        for name in names {
            let name = String::from_utf8_lossy(name);
            if let Some(number) = self.index.find(&name) {
                self.is_mentioned[number] = true;
                numbers.push(number);
            } else if let Some(supplied) = SUPPLIED.split(' ').find(|supplied| *supplied == name) {
                self.supplied.insert(supplied);
            } else {
                return Err(format!("{place} mentions '{name}', but nothing defines it"));
            }
        }
        Ok(numbers)
    }

    fn link(&mut self, number: usize) -> Result<(), String> {
        let entry = &self.index.entries[number];
        let first_function = self.program.functions.len();
        let chunk = self.lower(entry)?;
        let mut mentions = Mentions::default();
        mentions.add(&chunk);
        let needs = self.mention(&mentions.globals, entry.name)?;
        self.program.functions[first_function..].iter().for_each(|inner| mentions.add(inner));
        self.words.extend(mentions.strings.iter().map(|text| text.to_vec()));
        let mentions = self.mention(&mentions.globals, entry.name)?;
        if entry.form == Form::Function {
            self.program.definitions.push(Definition {
                name: entry.name.as_bytes().into(),
                function: FunctionId(self.program.functions.len() as u32 - 1),
                is_inline: entry.is_inline,
            });
        }
        self.linked.insert(number, Linked { chunk, needs, mentions });
        Ok(())
    }

    /// Adds the definition's functions to the program, and gives its chunk.
    fn lower(&mut self, entry: &Entry) -> Result<Function, String> {
        let source = self.source(entry.file);
        let text = "\n".repeat(entry.lines_before) + entry.text;
        self.program.sources[source.0 as usize].text = text.as_bytes().into();
        let request = Request { source, ..Request::default() };
        let lowered = (koinec_lua::DIALECT.lower)(self.program, &request).map_err(|errors| {
            let describe = |error: &Diagnostic| {
                format!("{}:{}: {}", entry.file, error.span.line, error.message)
            };
            errors.iter().map(describe).collect::<Vec<_>>().join("\n")
        })?;
        debug_assert_eq!(lowered.function.index() + 1, self.program.functions.len());
        Ok(self.program.functions.pop().unwrap_or_default())
    }

    pub fn source(&mut self, file: &'static str) -> SourceId {
        *self.sources.entry(file).or_insert_with(|| {
            let origin = Source::LIBRARY.into();
            self.program.sources.push(Source { name: file.into(), origin, text: [].into() });
            SourceId(self.program.sources.len() as u32 - 1)
        })
    }
}

/// No member has a longer name.
const MAX_NAME: usize = 64;

#[derive(Default)]
struct Mentions {
    globals: Vec<Bytes>,
    strings: HashSet<Bytes>,
}

impl Mentions {
    fn add(&mut self, function: &Function) {
        // The `format` of `string.format` names no member of the dialect's.
        let mut lua_libraries = HashSet::new();
        walk(&function.body, &mut |stmt| {
            match stmt.definition() {
                Some((local, Op::Global(name, _))) => {
                    if matches!(&**name, b"string" | b"table" | b"math" | b"utf8" | b"io" | b"os") {
                        lua_libraries.insert(local);
                    }
                    self.globals.push(name.clone());
                }
                Some((_, Op::Get { object: Operand::Local(object, _), .. }))
                    if lua_libraries.contains(object) =>
                {
                    return;
                }
                _ => {}
            }
            stmt.for_each_operand(|operand| self.strings.extend(operand.as_string().cloned()));
        });
    }
}
