//! The short form of a chunk's name that messages show.

/// No display name has more bytes than this.
const MAX_LENGTH: usize = 59;
const ELLIPSIS: &str = "...";

/// `=name` gives `name`, `@file` gives `file`, and other text gives `[string "text"]`.
/// What is too long is cut as Lua cuts it.
pub fn chunk_display_name(chunkname: &[u8]) -> String {
    let shown = String::from_utf8_lossy;
    match chunkname.split(|&byte| byte == 0).next().unwrap_or_default() {
        [b'@', file @ ..] if file.len() > MAX_LENGTH => {
            format!("{ELLIPSIS}{}", shown(&file[file.len() - (MAX_LENGTH - ELLIPSIS.len())..]))
        }
        [b'=' | b'@', name @ ..] => shown(&name[..name.len().min(MAX_LENGTH)]).into_owned(),
        text => {
            let room = MAX_LENGTH - r#"[string "..."]"#.len();
            let kept = text.iter().take(room).take_while(|&&byte| byte != b'\n').count();
            let cut = if kept == text.len() && kept < room { "" } else { ELLIPSIS };
            format!("[string \"{}{cut}\"]", shown(&text[..kept]))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortens_as_lua_does() {
        let x = |count| "x".repeat(count);
        for (name, shown) in [
            ("=stdin".to_owned(), "stdin".to_owned()),
            (format!("={}", x(60)), x(59)),
            (format!("@{}", x(59)), x(59)),
            (format!("@{}.lua", x(56)), format!("...{}.lua", x(52))),
            (String::new(), r#"[string ""]"#.to_owned()),
            ("a\nb".to_owned(), r#"[string "a..."]"#.to_owned()),
            (x(44), format!(r#"[string "{}"]"#, x(44))),
            (x(45), format!(r#"[string "{}..."]"#, x(45))),
        ] {
            assert_eq!(chunk_display_name(name.as_bytes()), shown);
        }
    }
}
