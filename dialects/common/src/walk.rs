//! Walks of a syntax tree that no source can make overflow the stack.

use crate::Errors;
use koinec_ir::{Diagnostic, Span};

/// How deep a walk may nest. Each statement and expression on the way counts.
const MAX_DEPTH: usize = 400;

/// A pass that may find errors gives its [`Errors`], and gets the rest.
pub trait Walk<'s>: Sized {
    fn errors(&mut self) -> &mut Errors<'s>;

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors().push(Diagnostic::error(span, message));
    }

    fn error_with_note(&mut self, span: Span, message: impl Into<String>, note: impl Into<String>) {
        self.errors().push(Diagnostic::error(span, message).with_note(note));
    }

    /// Walks a node that may hold others, unless it lies too deep.
    fn nested<T>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let entered = self.errors().depth.enter();
        entered.map_err(|message| self.error(span, message)).ok()?;
        let result = walk(self);
        self.errors().depth.leave();
        Some(result)
    }
}

/// How deep a walk is.
#[derive(Default)]
pub struct Depth(usize);

impl Depth {
    /// Goes one level down, or gives the message for a node that the walk must pass over.
    pub fn enter(&mut self) -> Result<(), String> {
        if self.0 == MAX_DEPTH {
            return Err(format!("the code is nested too deeply (limit is {MAX_DEPTH} levels)"));
        }
        self.0 += 1;
        Ok(())
    }

    /// Follows each `enter` that succeeded.
    pub fn leave(&mut self) {
        self.0 -= 1;
    }
}

/// Takes apart a chain that leans left. `inner` gives the operand that a link applies to. The
/// result is the operand that starts the chain, then the links in the order in which they apply.
pub fn unchain<N: Copy>(mut node: N, mut inner: impl FnMut(N) -> Option<N>) -> (N, Vec<N>) {
    let mut links = Vec::new();
    while let Some(operand) = inner(node) {
        links.push(node);
        node = operand;
    }
    links.reverse();
    (node, links)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_comes_apart_from_the_inside() {
        assert_eq!(unchain(3u8, |link| link.checked_sub(1)), (0, vec![1, 2, 3]));
    }

    #[test]
    fn a_refused_level_does_not_count() {
        let mut depth = Depth::default();
        assert_eq!((0..1000).filter(|_| depth.enter().is_ok()).count(), MAX_DEPTH);
        depth.leave();
        assert_eq!(depth.enter(), Ok(()));
    }
}
