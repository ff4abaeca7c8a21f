//! Reads source files and decodes them. Bytes are left as they are unless a mark or the user names
//! an encoding other than UTF-8.

use encoding_rs::{DecoderResult, Encoding, UTF_8};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MAX_SOURCE_MIB: usize = 64;

/// Text that could not be decoded to its end.
#[derive(Debug, PartialEq)]
pub struct Undecodable {
    /// The text before the fault.
    pub decoded: Vec<u8>,
    pub message: String,
}

pub fn file(path: &Path) -> io::Result<Vec<u8>> {
    to_end(File::open(path)?)
}

pub fn to_end(reader: impl Read) -> io::Result<Vec<u8>> {
    let limit = MAX_SOURCE_MIB << 20;
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        return Err(io::Error::other(format!("a source may hold {MAX_SOURCE_MIB} MiB at most")));
    }
    Ok(bytes)
}

pub fn decode(bytes: &[u8], named: Option<&'static Encoding>) -> Result<Vec<u8>, Undecodable> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((named.unwrap_or(UTF_8), 0));
    let bytes = &bytes[mark..];
    if encoding == UTF_8 {
        return match unmarked_utf16(bytes) {
            Some(name) => Err(Undecodable {
                decoded: Vec::new(),
                message: format!("the file looks like UTF-16: try --encoding {name}"),
            }),
            None => Ok(bytes.to_vec()),
        };
    }

    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text.into()),
        DecoderResult::Malformed(..) | DecoderResult::OutputFull => Err(Undecodable {
            decoded: text.into(),
            message: format!("the text is not valid {} (see --encoding)", encoding.name()),
        }),
    }
}

/// Scripts start in ASCII, of which every other byte is zero in UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some("utf-16le"),
        [0, 1..=127, 0, 1..=127, ..] => Some("utf-16be"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::GBK;

    #[test]
    fn bytes_are_kept_and_the_mark_is_dropped() {
        assert_eq!(decode(b"\xef\xbb\xbfx='\xff'", None).unwrap(), b"x='\xff'");
    }

    #[test]
    fn a_mark_wins_over_the_named_encoding() {
        assert_eq!(decode(b"\xff\xfex\0\xe9\0", Some(GBK)).unwrap(), "xé".as_bytes());
        assert_eq!(decode(b"\xfe\xff\0x\0\xe9", None).unwrap(), "xé".as_bytes());
    }

    #[test]
    fn a_named_encoding_is_converted_up_to_the_first_fault() {
        assert_eq!(decode(b"\xd6\xd0", Some(GBK)).unwrap(), "中".as_bytes());
        assert_eq!(decode(b"a\n\xd6 b", Some(GBK)).unwrap_err().decoded, b"a\n");
    }

    #[test]
    fn unmarked_utf16_is_recognised() {
        assert!(decode(b"x\0=\0", None).unwrap_err().message.ends_with("--encoding utf-16le"));
    }
}
