//! Running a compiled pattern over a subject, by backtracking.

use super::set::ByteSet;
use super::{CaptureKind, Fault, MAX_CAPTURES, Pattern, Step};
use std::ops::Range;

/// Lua refuses to keep more captures and repetitions than this open at once.
const MAX_DEPTH: u32 = 200;

pub struct Matcher<'a> {
    pattern: &'a Pattern,
    subject: &'a [u8],
    /// Where the last match starts and ends.
    whole: Range<usize>,
    /// The same for each capture. A string's length fits in 32 bits.
    spans: [[u32; 2]; MAX_CAPTURES],
    fault: Option<Fault>,
}

#[derive(Clone, Copy)]
pub enum Capture<'a> {
    Text(&'a [u8]),
    /// Counts from 1.
    Position(i64),
}

impl<'a> Matcher<'a> {
    #[inline(always)]
    pub fn new(pattern: &'a Pattern, subject: &'a [u8]) -> Matcher<'a> {
        Matcher { pattern, subject, whole: 0..0, spans: [[0; 2]; MAX_CAPTURES], fault: None }
    }

    /// The first match from `start` on, which must not be past the end. A match that ends at
    /// `previous_end` does not count.
    pub fn find(
        &mut self,
        mut start: usize,
        previous_end: Option<usize>,
    ) -> Result<Option<Range<usize>>, Fault> {
        let Pattern { steps, is_anchored, start: scanner, .. } = self.pattern;
        loop {
            if !is_anchored {
                start = scanner.scan(self.subject, start);
            }
            if let Some(end) = self.run(steps, start, 1) {
                if let Some(fault) = self.fault {
                    return Err(fault);
                }
                if Some(end) != previous_end {
                    self.whole = start..end;
                    return Ok(Some(start..end));
                }
            }
            if *is_anchored || start == self.subject.len() {
                return Ok(None);
            }
            start += 1;
        }
    }

    pub fn matched(&self) -> &'a [u8] {
        &self.subject[self.whole.clone()]
    }

    /// A capture of the last match. In a pattern with none, the first is the whole match.
    #[inline]
    pub fn capture(&self, index: usize) -> Result<Capture<'a>, Fault> {
        match self.pattern.captures.get(index) {
            Some(CaptureKind::Text) => Ok(Capture::Text(self.captured(index))),
            Some(CaptureKind::Position) => Ok(Capture::Position(self.spans[index][0] as i64 + 1)),
            Some(CaptureKind::Unfinished) => Err(Fault::UnfinishedCapture),
            None if index == 0 => Ok(Capture::Text(self.matched())),
            None => Err(Fault::CaptureIndex(index as u8 + 1)),
        }
    }

    #[inline]
    fn captured(&self, index: usize) -> &'a [u8] {
        let [start, end] = self.spans[index];
        &self.subject[start as usize..end as usize]
    }

    /// Where `steps` stop matching, if they match at `at`. A fault passes for a match, so that
    /// nothing more is tried.
    fn run(&mut self, mut steps: &[Step], mut at: usize, mut depth: u32) -> Option<usize> {
        let subject = self.subject;
        let is_at = |set: &ByteSet, at| subject.get(at).is_some_and(|&byte| set.contains(byte));
        while depth <= MAX_DEPTH {
            let Some(step) = steps.split_off_first() else { return Some(at) };
            match step {
                Step::One(set) if is_at(set, at) => at += 1,
                Step::One(_) => return None,
                Step::Optional(set) => {
                    if is_at(set, at)
                        && let Some(end) = self.run(steps, at + 1, depth + 1)
                    {
                        return Some(end);
                    }
                }
                Step::Longest { run, min, retry_at } => {
                    let (shortest, longest) = (at + min, run.scan(subject, at));
                    if longest < shortest {
                        return None;
                    }
                    depth += u32::from(longest > at);
                    if longest > shortest && *retry_at != ByteSet::EMPTY && !steps.is_empty() {
                        return self.give_back(steps, shortest..longest, retry_at, depth);
                    }
                    at = longest;
                }
                Step::Shortest { set, skip } => {
                    depth += u32::from(is_at(set, at));
                    at = skip.scan(subject, at);
                    while is_at(set, at) {
                        if let Some(end) = self.run(steps, at, depth) {
                            return Some(end);
                        }
                        at = skip.scan(subject, at + 1);
                    }
                }
                Step::Open(index) => {
                    self.spans[usize::from(*index)][0] = at as u32;
                    depth += 1;
                }
                Step::Close(index) => {
                    self.spans[usize::from(*index)][1] = at as u32;
                    depth += 1;
                }
                Step::SameAs(index) => {
                    let text = self.captured(usize::from(*index));
                    at += subject[at..].starts_with(text).then_some(text.len())?;
                }
                Step::Balanced(opener, closer) => at += balanced(&subject[at..], *opener, *closer)?,
                Step::Frontier(set) => {
                    let is_inside = |at: usize| set.contains(subject.get(at).map_or(0, |&b| b));
                    if is_inside(at.wrapping_sub(1)) || !is_inside(at) {
                        return None;
                    }
                }
                Step::End => return (at == subject.len()).then_some(at),
                Step::Fail(fault) => {
                    self.fault = Some(*fault);
                    return Some(at);
                }
            }
        }
        self.fault = Some(Fault::TooComplex);
        Some(at)
    }

    /// Tries `steps` at the end of `spare`, then at each byte of `retry_at` in it, backwards.
    #[inline]
    fn give_back(
        &mut self,
        steps: &[Step],
        spare: Range<usize>,
        retry_at: &ByteSet,
        depth: u32,
    ) -> Option<usize> {
        let mut at = spare.end;
        loop {
            if let Some(end) = self.run(steps, at, depth) {
                return Some(end);
            }
            let taken = &self.subject[spare.start..at];
            at = spare.start + taken.iter().rposition(|&byte| retry_at.contains(byte))?;
        }
    }
}

/// The length of the balanced text that `text` starts with.
fn balanced(text: &[u8], opener: u8, closer: u8) -> Option<usize> {
    let mut open = 1usize;
    let inside = text.strip_prefix(&[opener])?.iter().position(|&byte| {
        open = if byte == closer { open - 1 } else { open + usize::from(byte == opener) };
        open == 0
    });
    inside.map(|len| len + 2)
}
