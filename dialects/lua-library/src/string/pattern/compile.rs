//! From the text of a pattern to its steps.

use super::set::{ByteSet, Scanner};
use super::{CaptureKind, Fault, MAX_CAPTURES, Pattern, Step};

pub fn compile(source: &[u8]) -> Pattern {
    let body = source.strip_prefix(b"^");
    let mut parser = Parser { rest: body.unwrap_or(source), captures: Vec::new() };
    let mut steps = Vec::with_capacity(source.len());
    while !parser.rest.is_empty() {
        steps.push(parser.step().unwrap_or_else(|fault| {
            parser.rest = &[];
            Step::Fail(fault)
        }));
    }
    let start = Scanner::stopping_at(steps.iter_mut().rfold(ByteSet::ALL, look_ahead));
    Pattern { steps, captures: parser.captures, is_anchored: body.is_some(), start }
}

/// Tells a step at which bytes the steps after it could match, and gives the same for itself.
fn look_ahead(follow: ByteSet, step: &mut Step) -> ByteSet {
    match step {
        Step::One(set) => *set,
        Step::Optional(set) => *set | follow,
        Step::Longest { min, retry_at, .. } => {
            let set = std::mem::replace(retry_at, *retry_at & follow);
            if *min == 0 { set | follow } else { set }
        }
        Step::Shortest { set, skip } => {
            *skip = Scanner::stopping_at(follow | !*set);
            *set | follow
        }
        Step::Open(_) | Step::Close(_) => follow,
        Step::Balanced(opener, _) => ByteSet::of(*opener),
        Step::Frontier(set) => *set & follow,
        Step::End => ByteSet::EMPTY,
        Step::SameAs(_) | Step::Fail(_) => ByteSet::ALL,
    }
}

struct Parser<'a> {
    rest: &'a [u8],
    captures: Vec<CaptureKind>,
}

impl Parser<'_> {
    fn step(&mut self) -> Result<Step, Fault> {
        let (step, len) = match *self.rest {
            [b'(', b')', ..] => (self.open(CaptureKind::Position)?, 2),
            [b'(', ..] => (self.open(CaptureKind::Unfinished)?, 1),
            [b')', ..] => (self.close()?, 1),
            [b'$'] => (Step::End, 1),
            [b'%', b'b', opener, closer, ..] => (Step::Balanced(opener, closer), 4),
            [b'%', b'b', ..] => return Err(Fault::MissingBalance),
            [b'%', b'f', b'[', ..] => {
                let (set, len) = class(&self.rest[2..])?;
                (Step::Frontier(set), len + 2)
            }
            [b'%', b'f', ..] => return Err(Fault::MissingFrontier),
            [b'%', digit @ b'0'..=b'9', ..] => (self.back_reference(digit - b'0')?, 2),
            _ => repetition(self.rest)?,
        };
        self.rest = &self.rest[len..];
        Ok(step)
    }

    fn open(&mut self, kind: CaptureKind) -> Result<Step, Fault> {
        let index = self.captures.len();
        if index == MAX_CAPTURES {
            return Err(Fault::TooManyCaptures);
        }
        self.captures.push(kind);
        Ok(Step::Open(index as u8))
    }

    fn close(&mut self) -> Result<Step, Fault> {
        let index = self.captures.iter().rposition(|&kind| kind == CaptureKind::Unfinished);
        let index = index.ok_or(Fault::UnopenedCapture)?;
        self.captures[index] = CaptureKind::Text;
        Ok(Step::Close(index as u8))
    }

    fn back_reference(&self, number: u8) -> Result<Step, Fault> {
        match self.captures.get(usize::from(number).wrapping_sub(1)) {
            Some(CaptureKind::Text) => Ok(Step::SameAs(number - 1)),
            Some(CaptureKind::Position) => Ok(Step::One(ByteSet::EMPTY)),
            _ => Err(Fault::CaptureIndex(number)),
        }
    }
}

/// A class with its suffix, and the length of both. Until [`look_ahead`], anything may follow it.
fn repetition(text: &[u8]) -> Result<(Step, usize), Fault> {
    let (set, len) = class(text)?;
    let longest = |min| Step::Longest { run: Scanner::stopping_at(!set), min, retry_at: set };
    let step = match text.get(len) {
        Some(b'?') => Step::Optional(set),
        Some(b'*') => longest(0),
        Some(b'+') => longest(1),
        Some(b'-') => Step::Shortest { set, skip: Scanner::Set(ByteSet::ALL) },
        _ => return Ok((Step::One(set), len)),
    };
    Ok((step, len + 1))
}

/// The class that the text starts with, and its length.
fn class(text: &[u8]) -> Result<(ByteSet, usize), Fault> {
    match *text {
        [b'.', ..] => Ok((ByteSet::ALL, 1)),
        [b'%', letter, ..] => Ok((ByteSet::escaped(letter), 2)),
        [b'%'] | [] => Err(Fault::TrailingEscape),
        [b'[', b'^', ..] => bracketed(&text[2..]).map(|(set, len)| (!set, len + 2)),
        [b'[', ..] => bracketed(&text[1..]).map(|(set, len)| (set, len + 1)),
        [byte, ..] => Ok((ByteSet::of(byte), 1)),
    }
}

/// The members up to the closing bracket, which cannot come first, and the length with it.
fn bracketed(text: &[u8]) -> Result<(ByteSet, usize), Fault> {
    let mut end = 0;
    loop {
        match text.get(end).ok_or(Fault::UnclosedSet)? {
            b']' if end > 0 => break,
            b'%' => end += 2,
            _ => end += 1,
        }
    }
    let (mut set, mut members) = (ByteSet::EMPTY, &text[..=end]);
    loop {
        (set, members) = match *members {
            [b'%', letter, ref rest @ ..] => (set | ByteSet::escaped(letter), rest),
            [low, b'-', high, _, ..] => ((low..=high).fold(set, ByteSet::with), &members[3..]),
            [byte, _, ..] => (set.with(byte), &members[1..]),
            _ => return Ok((set, end + 1)),
        };
    }
}
