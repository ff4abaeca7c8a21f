//! How functions nest, and which locals are ever reassigned.

use koinec_ir::{Function, FunctionId, LocalId, Op, Program, StmtKind, walk};

/// A function, with where its closures are made.
pub struct Nested {
    pub function: FunctionId,
    /// A chunk has none.
    pub parent: Option<FunctionId>,
    /// Each captured local of the parent, with the function's own local for it.
    pub captures: Vec<(LocalId, LocalId)>,
}

/// Every function that a chunk reaches, each after its parent.
pub fn outside_in(program: &Program) -> Vec<Nested> {
    let mut chunks: Vec<_> = program.chunks.iter().map(|chunk| chunk.function).collect();
    chunks.sort();
    chunks.dedup();
    let mut order: Vec<_> = chunks
        .into_iter()
        .map(|function| Nested { function, parent: None, captures: Vec::new() })
        .collect();
    let mut next = 0;
    while let Some(parent) = order.get(next).map(|nested| nested.function) {
        walk(&program.function(parent).body, &mut |stmt| {
            if let Some((_, &Op::Closure(function, ref outer))) = stmt.definition() {
                let inner = program.function(function).captures.iter().copied();
                let captures = outer.iter().copied().zip(inner).collect();
                order.push(Nested { function, parent: Some(parent), captures });
            }
        });
        next += 1;
    }
    order
}

/// For each local, whether the function itself assigns to it.
pub fn reassigned(function: &Function) -> Vec<bool> {
    let mut reassigned = vec![false; function.locals.len()];
    walk(&function.body, &mut |stmt| {
        if let StmtKind::Assign(local, _) = stmt.kind {
            reassigned[local.index()] = true;
        }
    });
    reassigned
}

/// Something for each local of each function.
pub struct PerLocal<T>(Vec<Vec<T>>);

impl<T: Clone> PerLocal<T> {
    pub fn new(program: &Program, initial: T) -> Self {
        PerLocal(
            program
                .functions
                .iter()
                .map(|function| vec![initial.clone(); function.locals.len()])
                .collect(),
        )
    }

    pub fn of(&mut self, function: FunctionId) -> &mut [T] {
        &mut self.0[function.index()]
    }

    /// Gives a function's captures what the parent has for them.
    pub fn inherit(&mut self, nested: &Nested) {
        let Some(parent) = nested.parent else { return };
        for &(outer, inner) in &nested.captures {
            self[(nested.function, inner)] = self[(parent, outer)].clone();
        }
    }
}

impl<T> std::ops::Index<(FunctionId, LocalId)> for PerLocal<T> {
    type Output = T;

    fn index(&self, (function, local): (FunctionId, LocalId)) -> &T {
        &self.0[function.index()][local.index()]
    }
}

impl<T> std::ops::IndexMut<(FunctionId, LocalId)> for PerLocal<T> {
    fn index_mut(&mut self, (function, local): (FunctionId, LocalId)) -> &mut T {
        &mut self.0[function.index()][local.index()]
    }
}

/// For each local, the one that first declared it: itself, unless it is a capture.
pub fn origins(program: &Program, order: &[Nested]) -> PerLocal<(FunctionId, LocalId)> {
    let own = |id| {
        (0..program.function(id).locals.len() as u32).map(|local| (id, LocalId(local))).collect()
    };
    let mut origins = PerLocal(program.function_ids().map(own).collect());
    order.iter().for_each(|nested| origins.inherit(nested));
    origins
}
