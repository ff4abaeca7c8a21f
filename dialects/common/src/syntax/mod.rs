//! The words in which a dialect's syntax errors are put.

mod outline;
mod recovery;

use crate::suggestion;
pub use recovery::Failure;
pub(crate) use recovery::Recovery;

/// A shorter word is too often one letter from a keyword, as `foo` is from `for`.
const SHORTEST_MISSPELT_KEYWORD: usize = 4;

pub struct Syntax {
    pub language: &'static str,
    pub expectations: Expectations,
    /// The keywords that a name may be a slip for, separated by spaces.
    pub keywords: &'static str,
    /// Spellings from other languages, separated by spaces, with what to tell who writes one.
    pub habits: &'static [(&'static str, &'static str)],
}

/// What to ask for when the parser is stuck: the words of the first rule whose terminals would all
/// have done. Terminals are spelled as in the grammar, without the quotes.
///
/// ```
/// const EXPECTATIONS: koinec_common::Expectations =
///     &[(&["while"], "a statement"), (&["number"], "an expression"), (&[",", ")"], "',' or ')'")];
/// ```
pub type Expectations = &'static [(&'static [&'static str], &'static str)];

/// The terminals that a stuck parser could have taken, as LALRPOP lists them.
#[derive(Clone, Copy)]
pub struct Expected<'e>(pub &'e [String]);

impl Expected<'_> {
    pub fn allows(self, terminal: &str) -> bool {
        self.0.iter().any(|quoted| quoted.trim_matches('"') == terminal)
    }

    pub fn in_words(self, expectations: Expectations) -> Option<&'static str> {
        let fits = |terminals: &[&str]| terminals.iter().all(|terminal| self.allows(terminal));
        expectations.iter().find(|(terminals, _)| fits(terminals)).map(|&(_, words)| words)
    }
}

impl Syntax {
    pub fn keywords<'k>(&self) -> impl Iterator<Item = &'k str> + use<'k> {
        self.keywords.split(' ')
    }

    /// A note on a word or symbol, if it is how another language says something.
    pub fn habit(&self, spelling: &str) -> Option<String> {
        let is_listed = |spellings: &str| spellings.split(' ').any(|listed| listed == spelling);
        let (_, advice) = self.habits.iter().find(|(spellings, _)| is_listed(spellings))?;
        Some(format!("in {}, {advice}", self.language))
    }

    /// A note on a word that stands where only a keyword would make sense.
    pub fn meant_keyword(&self, word: &str) -> Option<String> {
        let is_same = |keyword: &str| keyword.eq_ignore_ascii_case(word);
        let may_be_meant =
            |keyword: &&str| word.len() >= SHORTEST_MISSPELT_KEYWORD || is_same(keyword);
        if self.keywords().any(|keyword| keyword == word) {
            return None;
        }
        self.habit(word).or_else(|| suggestion(word, self.keywords().filter(may_be_meant)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_taken_for_a_keyword_only_with_good_cause() {
        let habits = &[("var local", "write 'let'")];
        let syntax = Syntax { language: "Test", expectations: &[], keywords: "for while", habits };
        assert_eq!(syntax.meant_keyword("local").unwrap(), "in Test, write 'let'");
        assert_eq!(syntax.meant_keyword("whlie").unwrap(), "did you mean 'while'?");
        assert_eq!(syntax.meant_keyword("For").unwrap(), "did you mean 'for'?");
        assert_eq!((syntax.meant_keyword("foo"), syntax.meant_keyword("while")), (None, None));
    }
}
