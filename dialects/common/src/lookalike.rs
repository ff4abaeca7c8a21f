//! Names the characters that word processors and input methods put in place of ASCII.

use crate::{is_line_break, leading};

/// How far the full-width forms lie above the ASCII characters that they resemble.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

/// The ASCII character that an input method may have replaced with this one.
pub fn half_width(character: char) -> Option<char> {
    match character {
        '“' | '”' | '「' | '」' | '『' | '』' => Some('"'),
        '‘' | '’' => Some('\''),
        '。' => Some('.'),
        '、' => Some(','),
        '【' => Some('['),
        '】' => Some(']'),
        '《' => Some('<'),
        '》' => Some('>'),
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET),
        _ => None,
    }
}

/// What a character is, and what to do about it, if it passes for punctuation, a blank or nothing.
fn describe(found: char) -> Option<(&'static str, String)> {
    let (what, instead) = match found {
        _ if found.is_ascii() => return None,
        '‘' | '’' | '‚' | '‛' => ("a smart quote", "'"),
        '“' | '”' | '„' | '‟' => ("a smart quote", "\""),
        '‐'..='―' | '−' => ("a typographic dash", "-"),
        '…' => ("an ellipsis", "..."),
        '×' => ("a multiplication sign", "*"),
        '÷' => ("a division sign", "/"),
        '≤' => ("a mathematical sign", "<="),
        '≥' => ("a mathematical sign", ">="),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a non-breaking space", "a plain space"),
        '\u{3000}' => ("a full-width space", "a plain space"),
        _ if found.is_whitespace() => ("a typographic space", "a plain space"),
        '\u{feff}' => return Some(("a byte order mark", "remove it".to_owned())),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' => {
            return Some(("an invisible character", "remove it".to_owned()));
        }
        _ => {
            let ascii = half_width(found)?;
            return Some(("a full-width character", format!("write {ascii} instead")));
        }
    };
    Some((what, format!("write {instead} instead")))
}

pub fn is_lookalike(character: char) -> bool {
    describe(character).is_some()
}

/// A note on a character that starts no token of the named language.
pub fn lookalike_note(found: char, language: &str) -> Option<String> {
    let foreign = || ("not ASCII", format!("{language} allows it only in strings and comments"));
    let (what, advice) = describe(found).or_else(|| (!found.is_ascii()).then(foreign))?;
    Some(format!("U+{:04X} is {what}: {advice}", u32::from(found)))
}

/// For the text from an opening quote on: a note on what its line has in place of the closing one.
pub fn closing_quote_note(text: &str) -> Option<String> {
    let line = leading(text, |next| !is_line_break(next));
    let quote = line.chars().next()?;
    let found = line.chars().rfind(|&found| half_width(found) == Some(quote))?;
    let (what, advice) = describe(found)?;
    Some(format!("{found} is {what}, and ends no string: {advice}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_likeness_of_the_opening_quote_is_blamed() {
        let note = "” is a smart quote, and ends no string: write \" instead";
        assert_eq!(closing_quote_note("\"it’s”);").unwrap(), note);
        assert_eq!(closing_quote_note("\"it’s\n”"), None);
    }
}
