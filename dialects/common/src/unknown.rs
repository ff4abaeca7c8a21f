//! Warns of misspelt names, in dialects where a name that nothing defines still compiles.

use crate::suggestion;
use koinec_ir::{Diagnostic, Span};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Each is compared with every word of the source.
const MAX_SUSPECTS: usize = 20;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| !next.is_alphanumeric() && next != '_')
}

/// The uses of names that a front end found no definition for.
#[derive(Default)]
pub struct UnknownNames(BTreeMap<String, BTreeMap<u32, Span>>);

impl UnknownNames {
    pub fn note(&mut self, name: &str, span: Span) {
        self.0.entry(name.into()).or_default().insert(span.start, span);
    }

    /// Warns of each name that is close to another. One that `text` spells anywhere else, even in a
    /// string, may be defined in a way that cannot be seen, and is let be.
    pub fn warnings<'n>(
        &self,
        text: &'n str,
        predefined: impl IntoIterator<Item = &'n str>,
    ) -> Vec<Diagnostic> {
        self.warnings_unless(text, predefined, |_| false)
    }

    /// The same for the names of methods, which a library gives as `function Owner.member`.
    pub fn method_warnings(&self, text: &str, library: &[(&str, &str)]) -> Vec<Diagnostic> {
        let lines = library.iter().flat_map(|(_, text)| text.lines());
        let heads =
            lines.filter_map(|line| Some(line.strip_prefix("function ")?.split_once('(')?.0));
        let members = heads.filter_map(|head| Some(head.split_once('.')?.1));
        // A library has other ways to define a member, but each spells its name.
        self.warnings_unless(text, members, |name| {
            library.iter().any(|(_, text)| words(text).any(|word| word == name))
        })
    }

    fn warnings_unless<'n>(
        &self,
        text: &'n str,
        predefined: impl IntoIterator<Item = &'n str>,
        is_excused: impl Fn(&str) -> bool,
    ) -> Vec<Diagnostic> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let mut spellings = HashMap::<_, usize>::new();
        for word in words(text) {
            *spellings.entry(word).or_default() += 1;
        }
        let is_defined = |&(&word, &count): &(&&str, &usize)| {
            self.0.get(word).is_none_or(|uses| count > uses.len())
        };
        let own = spellings.iter().filter(is_defined).map(|(&word, _)| word);
        let known: BTreeSet<_> = own.chain(predefined).collect();

        let suspects = self.0.iter().filter(|(name, _)| !known.contains(name.as_str()));
        let warnings = suspects.take(MAX_SUSPECTS).filter_map(|(name, uses)| {
            let note = suggestion(name, known.iter().copied()).filter(|_| !is_excused(name))?;
            let message = format!("nothing defines '{name}'");
            Some(Diagnostic::warning(*uses.values().next()?, message).with_note(note))
        });
        let mut warnings: Vec<_> = warnings.collect();
        warnings.sort_by_key(|warning| warning.span.start);
        warnings
    }
}
