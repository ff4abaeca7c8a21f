//! Constants as text that every version of Lua reads alike.

use crate::Version;
use koinec_ir::Constant;
use std::fmt::Write;

/// A negative number starts with a minus sign, and NaN is in parentheses.
pub fn constant(constant: &Constant, version: Version) -> String {
    match *constant {
        Constant::Nil => "nil".into(),
        Constant::Bool(truth) => truth.to_string(),
        // Its decimal digits would make a float.
        Constant::Int(i64::MIN) if version.has_integers() => "0x8000000000000000".into(),
        Constant::Int(int) => int.to_string(),
        Constant::Float(float) if float.is_nan() => "(0 / 0)".into(),
        Constant::Float(float) if float.is_infinite() => {
            if float < 0.0 { "-1e999" } else { "1e999" }.into()
        }
        Constant::Float(float)
            if !version.has_integers() && float.abs() < 1e15 && float.fract() == 0.0 =>
        {
            float.to_string()
        }
        Constant::Float(float) => format!("{float:?}"),
        Constant::String(ref text) => string(text),
    }
}

pub fn string(text: &[u8]) -> String {
    let quote = if text.contains(&b'"') && !text.contains(&b'\'') { '\'' } else { '"' };
    let mut quoted = String::from(quote);
    let escape = |quoted: &mut String, bytes: &[u8]| {
        bytes.iter().for_each(|byte| _ = write!(quoted, "\\{byte:03}"))
    };
    for chunk in text.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\n' => quoted.push_str("\\n"),
                '\r' => quoted.push_str("\\r"),
                '\t' => quoted.push_str("\\t"),
                _ if letter == quote || letter == '\\' => quoted.extend(['\\', letter]),
                _ if is_hidden(letter) => {
                    escape(&mut quoted, letter.encode_utf8(&mut [0; 4]).as_bytes())
                }
                _ => quoted.push(letter),
            }
        }
        escape(&mut quoted, chunk.invalid());
    }
    quoted.push(quote);
    quoted
}

/// Whether it would not show in an editor, or would change how the text around it shows.
fn is_hidden(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}
