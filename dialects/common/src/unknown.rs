//! Warns of misspelt names, in dialects where a name that nothing defines still compiles.

use crate::suggestion;
use koinec_ir::{Diagnostic, Span};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Each is compared with every word of the source.
const MAX_SUSPECTS: usize = 20;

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
        if self.0.is_empty() {
            return Vec::new();
        }
        let mut spellings = HashMap::<_, usize>::new();
        for word in text.split(|next: char| !next.is_alphanumeric() && next != '_') {
            *spellings.entry(word).or_default() += 1;
        }
        let is_defined = |&(&word, &count): &(&&str, &usize)| {
            self.0.get(word).is_none_or(|uses| count > uses.len())
        };
        let own = spellings.iter().filter(is_defined).map(|(&word, _)| word);
        let known: BTreeSet<_> = own.chain(predefined).collect();

        let suspects = self.0.iter().filter(|(name, _)| !known.contains(name.as_str()));
        let warnings = suspects.take(MAX_SUSPECTS).filter_map(|(name, uses)| {
            let note = suggestion(name, known.iter().copied())?;
            let message = format!("nothing defines '{name}'");
            Some(Diagnostic::warning(*uses.values().next()?, message).with_note(note))
        });
        let mut warnings: Vec<_> = warnings.collect();
        warnings.sort_by_key(|warning| warning.span.start);
        warnings
    }
}
