//! The tokens around a syntax error, and how their brackets pair up. It goes by spelling alone, so
//! it serves every dialect with braces, and only ever shapes messages.

use crate::SourceText;
use std::iter;
use std::ops::Range;

/// How many unclosed brackets a closing one may pass over on the way to its own.
const MAX_ABANDONED: usize = 8;

pub struct Outline<'o> {
    pub source: &'o SourceText<'o>,
    /// None is empty.
    pub tokens: &'o [Range<u32>],
}

/// Its places are indexes of tokens.
pub struct Bracket {
    pub open: usize,
    /// The token that closes it or a bracket around it.
    pub end: usize,
    pub is_closed: bool,
    pub closer: &'static str,
    /// It holds statements, as far as one can tell.
    pub is_block: bool,
    parent: Option<usize>,
}

/// In the order in which they open.
pub struct Brackets(Vec<Bracket>);

impl<'o> Outline<'o> {
    /// The first token that ends after this offset.
    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.end as usize <= offset)
    }

    pub fn range(&self, token: usize) -> Option<Range<usize>> {
        self.tokens.get(token).map(|range| range.start as usize..range.end as usize)
    }

    pub fn spelling(&self, token: usize) -> &'o str {
        self.range(token).map_or("", |range| &self.source.text[range])
    }

    pub fn spelling_before(&self, token: usize) -> &'o str {
        token.checked_sub(1).map_or("", |previous| self.spelling(previous))
    }

    /// The line on which a token starts.
    pub fn line(&self, token: usize) -> u32 {
        self.source.line(self.range(token).map_or(self.source.text.len(), |range| range.start))
    }

    pub fn starts_line(&self, token: usize) -> bool {
        token == 0 || self.line(token - 1) < self.line(token)
    }

    pub fn starts_statement(&self, token: usize) -> bool {
        self.starts_line(token) || matches!(self.spelling_before(token), ";" | "{" | "}")
    }

    /// The width of the blanks that start the token's line.
    pub fn indent(&self, token: usize) -> usize {
        let start = self.source.line_start(self.range(token).unwrap_or_default().start);
        crate::leading(&self.source.text[start..], |next| next == ' ' || next == '\t').len()
    }

    pub fn brackets(&self) -> Brackets {
        let (mut all, mut open) = (Vec::<Bracket>::new(), Vec::<usize>::new());
        for token in 0..self.tokens.len() {
            let (spelling, parent) = (self.spelling(token), open.last().copied());
            if let Some(closer) = closer_of(spelling) {
                let is_block = match self.spelling_before(token) {
                    _ if spelling != "{" => false,
                    "=" | "(" | "[" | "," | "return" => false,
                    ":" => parent.is_none_or(|parent| all[parent].is_block),
                    _ => true,
                };
                open.push(all.len());
                let (end, is_closed) = (usize::MAX, false);
                all.push(Bracket { open: token, end, is_closed, closer, is_block, parent });
                continue;
            }
            let mut nearest = open.iter().rev().take(MAX_ABANDONED);
            if let Some(abandoned) = nearest.position(|&index| all[index].closer == spelling) {
                let depth = open.len() - 1 - abandoned;
                all[open[depth]].is_closed = true;
                open.drain(depth..).for_each(|index| all[index].end = token);
            }
        }
        Brackets(all)
    }
}

fn closer_of(spelling: &str) -> Option<&'static str> {
    match spelling {
        "(" => Some(")"),
        "[" | "?[" => Some("]"),
        "{" | "#{" => Some("}"),
        _ => None,
    }
}

impl Brackets {
    /// Those that are open when the token comes, from the innermost.
    pub fn around(&self, token: usize) -> impl Iterator<Item = &Bracket> {
        let latest = self.0.partition_point(|bracket| bracket.open < token).checked_sub(1);
        let outwards = iter::successors(latest, |&index| self.0[index].parent);
        outwards.map(|index| &self.0[index]).filter(move |bracket| bracket.end >= token)
    }

    /// Those that open after this one.
    pub fn after(&self, earlier: &Bracket) -> &[Bracket] {
        &self.0[self.0.partition_point(|bracket| bracket.open <= earlier.open)..]
    }
}
