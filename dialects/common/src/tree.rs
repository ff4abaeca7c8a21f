//! Syntax trees that no source can make overflow the stack.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// How deep a walk may nest. Each statement and expression on the way counts.
pub const MAX_DEPTH: usize = 400;

/// Nodes that refer to each other by [`Id`].
pub struct Arena<T>(Vec<T>);

pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Arena<T> {
    pub fn add(&mut self, node: T) -> Id<T> {
        self.0.push(node);
        Id(self.0.len() as u32 - 1, PhantomData)
    }

    /// In the order in which they were added, which is that of [`Id::index`].
    pub fn nodes(&self) -> &[T] {
        &self.0
    }
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Arena(Vec::new())
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<T> Id<T> {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> std::fmt::Debug for Id<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "#{}", self.0)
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

/// For a grammar's lists.
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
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
