//! Names the characters that word processors and input methods put in place of ASCII.

/// How far the full-width forms lie above the ASCII characters that they resemble.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

/// A note on a character that starts no token of the named language.
pub fn lookalike_note(found: char, language: &str) -> Option<String> {
    let replace = |ascii: char| format!("write {ascii} instead");
    let (what, advice) = match found {
        _ if found.is_ascii() => return None,
        '‘' | '’' | '‚' | '‛' => ("a smart quote", replace('\'')),
        '“' | '”' | '„' | '‟' => ("a smart quote", replace('"')),
        '‐'..='―' | '−' => ("a typographic dash", replace('-')),
        '…' => ("an ellipsis", "write ... instead".to_owned()),
        '。' => ("a full-width full stop", replace('.')),
        '、' => ("a full-width comma", replace(',')),
        '【' => ("a full-width bracket", replace('[')),
        '】' => ("a full-width bracket", replace(']')),
        '！'..='～' => (
            "a full-width character",
            replace(char::from_u32(u32::from(found) - FULL_WIDTH_OFFSET)?),
        ),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a non-breaking space", plain_space()),
        '\u{3000}' => ("a full-width space", plain_space()),
        '\u{feff}' => ("a byte order mark", "remove it".to_owned()),
        '\u{200b}'..='\u{200f}' | '\u{2060}' => ("an invisible character", "remove it".to_owned()),
        _ if found.is_whitespace() => ("a typographic space", plain_space()),
        _ => ("not ASCII", format!("{language} allows it only in strings and comments")),
    };
    Some(format!("U+{:04X} is {what}: {advice}", u32::from(found)))
}

fn plain_space() -> String {
    "write a plain space instead".to_owned()
}
