//! Finds the definitions in a library's files, without parsing them.

use std::collections::HashMap;

pub type File = (&'static str, &'static str);

/// What every dialect's library has.
const SHARED: &[File] = &[
    ("calendar.lua", include_str!("../library/calendar.lua")),
    ("code_points.lua", include_str!("../library/code_points.lua")),
    ("digits.lua", include_str!("../library/digits.lua")),
    ("foreign.lua", include_str!("../library/foreign.lua")),
    ("launch.lua", include_str!("../library/launch.lua")),
    ("sort.lua", include_str!("../library/sort.lua")),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Function,
    Value,
    /// `function Owner.member`
    Member,
}

pub struct Entry {
    /// For a member, with its owner.
    pub name: &'static str,
    pub form: Form,
    pub is_inline: bool,
    pub file: &'static str,
    /// How many lines of the file come before it.
    pub lines_before: usize,
    pub text: &'static str,
}

pub struct Index {
    pub entries: Vec<Entry>,
    by_name: HashMap<&'static str, usize>,
}

impl Index {
    pub fn new(files: &[File]) -> Result<Index, String> {
        let entries: Vec<_> = SHARED.iter().chain(files).flat_map(split).collect();
        let mut by_name = HashMap::new();
        for (number, entry) in entries.iter().enumerate() {
            if let Some(earlier) = by_name.insert(entry.name, number) {
                let (name, one, other) = (entry.name, entries[earlier].file, entry.file);
                return Err(format!("'{name}' is defined in {one} and again in {other}"));
            }
        }
        Ok(Index { entries, by_name })
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The value without which a definition is left out: the `Kind` of `Kind_name`, or the owner of
    /// a member.
    pub fn prerequisite(&self, entry: &Entry) -> Option<usize> {
        let separator = if entry.form == Form::Member { '.' } else { '_' };
        let (prefix, _) = entry.name.split_once(separator)?;
        let is_kind = prefix.starts_with(|first: char| first.is_ascii_uppercase())
            && prefix.contains(|other: char| other.is_ascii_lowercase());
        let value = self.find(prefix).filter(|&found| self.entries[found].form == Form::Value);
        value.filter(|_| is_kind || entry.form == Form::Member)
    }
}

fn split(&(file, text): &File) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let (mut offset, mut is_inline) = (0, false);
    for (lines_before, line) in text.split_inclusive('\n').enumerate() {
        is_inline |= line.starts_with("---@inline");
        if let Some((name, form)) = heading(line) {
            let rest = &text[offset..];
            if let Some(last) = entries.last_mut() {
                last.text = &last.text[..last.text.len() - rest.len()];
            }
            let is_inline = std::mem::take(&mut is_inline);
            entries.push(Entry { name, form, is_inline, file, lines_before, text: rest });
        }
        offset += line.len();
    }
    entries
}

fn heading(line: &str) -> Option<(&str, Form)> {
    if let Some(rest) = line.strip_prefix("function ") {
        let (name, _) = rest.split_once('(')?;
        return Some((name, if name.contains('.') { Form::Member } else { Form::Function }));
    }
    let (name, _) = line.split_once(" =")?;
    let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    (is_name && !name.is_empty()).then_some((name, Form::Value))
}
