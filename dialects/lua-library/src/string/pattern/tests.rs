//! Patterns against the results of Lua 5.4, and against themselves without their shortcuts.

use super::compile::compile;
use super::*;

/// What `string.find` gives, joined with commas, or its error.
fn describe(pattern: &Pattern, subject: &str) -> String {
    let mut matcher = Matcher::new(pattern, subject.as_bytes());
    let described = matcher.find(0, None).and_then(|found| {
        let Some(found) = found else { return Ok("nil".into()) };
        let bounds = format!("{},{}", found.start + 1, found.end);
        (0..pattern.capture_count()).try_fold(bounds, |text, index| {
            Ok(match matcher.capture(index)? {
                Capture::Text(bytes) => format!("{text},{}", bytes.escape_ascii()),
                Capture::Position(position) => format!("{text},{position}"),
            })
        })
    });
    described.unwrap_or_else(|fault| fault.to_string())
}

#[test]
fn patterns_match_as_in_lua() {
    let cases = [
        ("key = value", "(%w+)%s*=%s*(%w+)", "1,11,key,value"),
        ("  trim me  ", "^%s*(.-)%s*$", "1,11,trim me"),
        ("a/b/c.txt", "(.*)/(.*)%.", "1,6,a/b,c"),
        ("f(a(b))c)", "%b()", "2,7"),
        ("THE (quick) fox", "%f[%l]%a+%f[%A]", "6,10"),
        ("abab", "()(ab)%2()", "1,4,1,ab,5"),
        ("a]-^", "[]%^-]+", "2,4"),
        ("xyz", "[^x-y]$", "3,3"),
        ("a$b", "a$b?", "1,3"),
        ("aab", "a?a?ab", "1,3"),
        ("", "a*", "1,0"),
        ("b", "a[", "nil"),
        ("a", "a[", "malformed pattern (missing ']')"),
        ("a", "%", "malformed pattern (ends with '%')"),
        ("a", "(a", "unfinished capture"),
        ("a", ".)", "invalid pattern capture"),
        ("a", "(%1)", "invalid capture index %1"),
        ("a", "%f", "missing '[' after '%f' in pattern"),
    ];
    for (subject, source, expected) in cases {
        assert_eq!(describe(&compile(source.as_bytes()), subject), expected, "{source}");
    }
}

#[test]
fn limits_are_those_of_lua() {
    let repeated =
        |step: &str, count| describe(&compile(step.repeat(count).as_bytes()), &"a".repeat(300));
    assert_eq!(repeated(".?", 199), "1,199");
    assert_eq!(repeated(".?", 200), "pattern too complex");
    assert_eq!(repeated("(a)", 33), "too many captures");
}

fn without_shortcuts(mut pattern: Pattern) -> Pattern {
    pattern.start = Scanner::Set(ByteSet::ALL);
    for step in &mut pattern.steps {
        match step {
            Step::Longest { retry_at, .. } => *retry_at = ByteSet::ALL,
            Step::Shortest { skip, .. } => *skip = Scanner::Set(ByteSet::ALL),
            _ => {}
        }
    }
    pattern
}

#[test]
fn shortcuts_never_change_a_result() {
    let pieces: Vec<_> =
        "a b . * + - ? ( ) () [ ] ^ $ % %a %A %1 %bab %f[a] [^a]".split(' ').collect();
    let mut seed = 1u64;
    let mut text = |pieces: &[&str]| -> String {
        let mut random = |limit: usize| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as usize % limit
        };
        (0..random(8)).map(|_| pieces[random(pieces.len())]).collect()
    };
    for _ in 0..20_000 {
        let (source, subject) = (text(&pieces), text(&["a", "a", "b", "-", "\0"]));
        let (quick, plain) = (compile(source.as_bytes()), compile(source.as_bytes()));
        let expected = describe(&without_shortcuts(plain), &subject);
        assert_eq!(describe(&quick, &subject), expected, "{source} on {subject:?}");
    }
}
