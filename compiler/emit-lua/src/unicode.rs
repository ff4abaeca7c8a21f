//! Unicode's tables, from Rust's own, in the form that `support/unicode.lua` reads.

/// No later character has a case or any of the properties.
const LAST: char = '\u{3ffff}';

/// The table that is the support code's parameter of this name.
pub fn table(name: &str) -> Option<Vec<String>> {
    Some(match name {
        "UPPER" => mapping(|letter| letter.to_uppercase().collect()),
        "LOWER" => mapping(|letter| letter.to_lowercase().collect()),
        "ALPHABETIC" => ranges(char::is_alphabetic),
        "NUMERIC" => ranges(char::is_numeric),
        "LOWERCASE" => ranges(char::is_lowercase),
        "UPPERCASE" => ranges(char::is_uppercase),
        "WHITESPACE" => ranges(char::is_whitespace),
        _ => return None,
    })
}

/// The lengths of the runs of characters, which lack and have the property in turn.
fn ranges(has_property: fn(char) -> bool) -> Vec<String> {
    let (mut lengths, mut start) = (Vec::new(), 0);
    for letter in '\0'..=LAST {
        if has_property(letter) != (lengths.len() % 2 == 1) {
            lengths.push((u32::from(letter) - start).to_string());
            start = letter.into();
        }
    }
    lengths
}

/// Runs of characters that change alike, as `FIRST,COUNT,STEP:` and the codes that `FIRST` becomes.
fn mapping(change: fn(char) -> Vec<char>) -> Vec<String> {
    struct Run {
        first: u32,
        count: u32,
        step: u32,
        becomes: Vec<u32>,
    }
    let mut runs: Vec<Run> = Vec::new();
    let is_cased = |letter: &char| !letter.is_ascii() && letter.is_alphabetic();
    for letter in ('\0'..=LAST).filter(is_cased).filter(|&letter| change(letter) != [letter]) {
        let (code, becomes) =
            (u32::from(letter), change(letter).into_iter().map(u32::from).collect::<Vec<_>>());
        if let Some(run) = runs.last_mut()
            && let distance = code - run.first
            && (run.count == 1 || distance == run.count * run.step)
            && becomes[0] == run.becomes[0] + distance
            && becomes[1..] == run.becomes[1..]
        {
            (run.step, run.count) = (distance / run.count, run.count + 1);
        } else {
            runs.push(Run { first: code, count: 1, step: 1, becomes });
        }
    }
    let show = |Run { first, count, step, becomes }: Run| {
        let becomes: Vec<_> = becomes.iter().map(u32::to_string).collect();
        format!("{first},{count},{step}:{}", becomes.join(","))
    };
    runs.into_iter().map(show).collect()
}
