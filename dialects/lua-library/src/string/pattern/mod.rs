//! Lua's patterns. Each is compiled once into steps, and kept in a small cache.
//!
//! Every class becomes a set of bytes, and every repetition knows which bytes can follow it, so
//! matching skips most of what it would otherwise have to try.

mod compile;
mod matcher;
mod set;
#[cfg(test)]
mod tests;

pub use matcher::{Capture, Matcher};
pub use set::is_plain;

use koinec_runtime::{Str, Value};
use set::{ByteSet, Scanner};
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

const MAX_CAPTURES: usize = 32;

pub struct Pattern {
    steps: Vec<Step>,
    captures: Vec<CaptureKind>,
    is_anchored: bool,
    /// Finds where a match could start.
    start: Scanner,
}

enum Step {
    One(ByteSet),
    Optional(ByteSet),
    /// Takes all it can, and gives back bytes until the rest matches.
    Longest {
        run: Scanner,
        min: usize,
        retry_at: ByteSet,
    },
    /// Takes bytes of `set` until the rest matches. `skip` passes those at which it cannot.
    Shortest {
        set: ByteSet,
        skip: Scanner,
    },
    /// Starts a capture, or takes a position.
    Open(u8),
    Close(u8),
    SameAs(u8),
    Balanced(u8, u8),
    Frontier(ByteSet),
    End,
    /// Lua reports a fault in a pattern only when matching gets that far.
    Fail(Fault),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CaptureKind {
    Text,
    Position,
    Unfinished,
}

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    TrailingEscape,
    UnclosedSet,
    MissingBalance,
    MissingFrontier,
    UnopenedCapture,
    UnfinishedCapture,
    CaptureIndex(u8),
    TooManyCaptures,
    TooComplex,
    ReplacementEscape,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Fault::TrailingEscape => "malformed pattern (ends with '%')",
            Fault::UnclosedSet => "malformed pattern (missing ']')",
            Fault::MissingBalance => "malformed pattern (missing arguments to '%b')",
            Fault::MissingFrontier => "missing '[' after '%f' in pattern",
            Fault::UnopenedCapture => "invalid pattern capture",
            Fault::UnfinishedCapture => "unfinished capture",
            Fault::CaptureIndex(number) => return write!(f, "invalid capture index %{number}"),
            Fault::TooManyCaptures => "too many captures",
            Fault::TooComplex => "pattern too complex",
            Fault::ReplacementEscape => "invalid use of '%' in replacement string",
        })
    }
}

const CACHE_SETS: usize = 128;
/// Longer patterns would pin too much memory.
const MAX_CACHED_LEN: usize = 512;

struct Entry {
    source: Box<[u8]>,
    /// The source itself if it is never freed, so that its address identifies it. Otherwise nil.
    literal: Value,
    pattern: Rc<Pattern>,
}

/// Two entries for each hash, the newer one first.
type Cache = [[Option<Entry>; 2]; CACHE_SETS];

thread_local!(static CACHE: RefCell<Option<Box<Cache>>> = const { RefCell::new(None) });

impl Pattern {
    pub fn of(source: Str) -> Rc<Pattern> {
        let set = (source.hash() >> 8) as usize % CACHE_SETS;
        let cached = CACHE.with_borrow(|cache| {
            let entry = cache.as_ref()?[set].iter().flatten().find(|entry| {
                entry.literal.is_identical(source.value()) || *entry.source == *source.bytes()
            });
            entry.map(|entry| Rc::clone(&entry.pattern))
        });
        cached.unwrap_or_else(|| Pattern::compile_into_cache(source, set))
    }

    #[cold]
    fn compile_into_cache(source: Str, set: usize) -> Rc<Pattern> {
        let pattern = Rc::new(compile::compile(source.bytes()));
        if source.len() <= MAX_CACHED_LEN {
            let literal = source.is_immortal().then_some(source).into();
            let entry = Entry { source: source.bytes().into(), literal, pattern: pattern.clone() };
            CACHE.with_borrow_mut(|cache| {
                let empty = || Box::new([const { [None, None] }; CACHE_SETS]);
                let [newer, older] = &mut cache.get_or_insert_with(empty)[set];
                *older = newer.replace(entry);
            });
        }
        pattern
    }

    pub fn is_anchored(&self) -> bool {
        self.is_anchored
    }

    pub fn capture_count(&self) -> usize {
        self.captures.len()
    }
}
