//! Walking the tree.

use super::{Block, Expr, ExprKind, Field, Function, Head, Stmt, StmtKind, Variable};

/// Defines the shared and the mutable form of each accessor from one text.
macro_rules! accessors {
    ($operands:ident, $exprs:ident, $blocks:ident, $one:ident $(, $mut:tt)?) => {
        impl Expr {
            /// The expressions directly inside, in the order of evaluation. A function has none.
            pub fn $operands(&$($mut)? self) -> Vec<&$($mut)? Expr> {
                match &$($mut)? self.kind {
                    ExprKind::Index(left, right) | ExprKind::Binary(_, left, right) => {
                        vec![left, right]
                    }
                    ExprKind::Unary(_, operand) => vec![operand],
                    ExprKind::Concat(parts) => parts.into_iter().collect(),
                    ExprKind::Call(call) => {
                        let super::Call { callee, args, .. } = &$($mut)? **call;
                        [callee].into_iter().chain(args).collect()
                    }
                    ExprKind::Table(fields) => {
                        let fields = fields.into_iter();
                        fields.flat_map(|Field { key, value }| key.into_iter().chain([value])).collect()
                    }
                    _ => Vec::new(),
                }
            }
        }

        impl Stmt {
            /// The statement's own expressions from left to right, not those in its blocks.
            pub fn $exprs(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Expr> {
                let lists: [&$($mut)? [Expr]; 2] = match &$($mut)? self.kind {
                    StmtKind::Assign(targets, values) => [targets, values],
                    StmtKind::Local(_, values)
                    | StmtKind::Return(values)
                    | StmtKind::Loop(_, Head::Count(_, values) | Head::Iterate(_, values), _) => {
                        [values, &$($mut)? []]
                    }
                    StmtKind::Closed(_, expr)
                    | StmtKind::Call(expr)
                    | StmtKind::If(expr, ..)
                    | StmtKind::Closing(expr, _)
                    | StmtKind::Loop(_, Head::While(expr) | Head::Until(expr), _) => {
                        [std::slice::$one(expr), &$($mut)? []]
                    }
                    _ => [&$($mut)? [], &$($mut)? []],
                };
                lists.into_iter().flatten()
            }

            pub fn $blocks(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Block> {
                let blocks = match &$($mut)? self.kind {
                    StmtKind::If(_, then, otherwise) => [Some(then), Some(otherwise)],
                    StmtKind::Do(body)
                    | StmtKind::Loop(_, _, body)
                    | StmtKind::Closing(_, body)
                    | StmtKind::Labelled(_, body) => [Some(body), None],
                    _ => [None, None],
                };
                blocks.into_iter().flatten()
            }
        }
    };
}

accessors!(operands, exprs, blocks, from_ref);
accessors!(operands_mut, exprs_mut, blocks_mut, from_mut, mut);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mention {
    Read,
    Write,
}

impl Expr {
    /// Visits it and all that is inside, but not the bodies of functions. Operands come first.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.operands_mut().into_iter().for_each(|operand| operand.walk_mut(visit));
        visit(self);
    }

    /// Visits each variable that it mentions, in its functions too.
    pub fn each_mention(&self, visit: &mut impl FnMut(Variable, Mention)) {
        match &self.kind {
            ExprKind::Variable(variable) => visit(*variable, Mention::Read),
            ExprKind::Function(function) => {
                function.body.iter().for_each(|stmt| stmt.each_mention(visit));
            }
            _ => self.operands().into_iter().for_each(|operand| operand.each_mention(visit)),
        }
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        let mut found = false;
        self.each_mention(&mut |mentioned, _| found |= mentioned == variable);
        found
    }

    /// Whether none of its operations can fail, or have or see an effect.
    pub fn is_all_inert(&self) -> bool {
        self.is_inert && self.operands().into_iter().all(Expr::is_all_inert)
    }
}

impl Stmt {
    /// Visits each variable that it mentions, in its blocks and functions too.
    pub fn each_mention(&self, visit: &mut impl FnMut(Variable, Mention)) {
        let targets = if let StmtKind::Assign(targets, _) = &self.kind { targets.len() } else { 0 };
        for (index, expr) in self.exprs().enumerate() {
            match expr.as_variable() {
                Some(variable) if index < targets => visit(variable, Mention::Write),
                _ => expr.each_mention(visit),
            }
        }
        self.blocks().flatten().for_each(|inner| inner.each_mention(visit));
    }

    /// The variables that it declares for the rest of its block.
    pub fn declared(&self) -> &[Variable] {
        match &self.kind {
            StmtKind::Local(variables, _) => variables,
            StmtKind::Closed(variable, _) => std::slice::from_ref(variable),
            _ => &[],
        }
    }

    pub fn loop_variables(&self) -> &[Variable] {
        match &self.kind {
            StmtKind::Loop(_, Head::Count(variable, _), _) => std::slice::from_ref(variable),
            StmtKind::Loop(_, Head::Iterate(variables, _), _) => variables,
            _ => &[],
        }
    }
}

/// Visits the statements of one function at any depth, each before those inside it.
pub fn walk(block: &mut [Stmt], visit: &mut impl FnMut(&mut Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.blocks_mut().for_each(|inner| walk(inner, visit));
    }
}

/// Visits the blocks of one function, each after those inside it.
pub fn walk_blocks(block: &mut Block, visit: &mut impl FnMut(&mut Block)) {
    for stmt in block.iter_mut() {
        stmt.blocks_mut().for_each(|inner| walk_blocks(inner, visit));
    }
    visit(block);
}

/// Visits the function and all those in it, each after those inside it.
pub fn each_function(function: &mut Function, visit: &mut dyn FnMut(&mut Function)) {
    walk(&mut function.body, &mut |stmt| {
        for expr in stmt.exprs_mut() {
            expr.walk_mut(&mut |expr| {
                if let ExprKind::Function(inner) = &mut expr.kind {
                    each_function(inner, visit);
                }
            });
        }
    });
    visit(function);
}

/// Replaces the mentions of some variables, in functions too. Declarations stay as they are.
pub fn replace_variables(block: &mut [Stmt], replacement: &dyn Fn(Variable) -> Option<Expr>) {
    walk(block, &mut |stmt| {
        for expr in stmt.exprs_mut() {
            expr.walk_mut(&mut |expr| match &mut expr.kind {
                ExprKind::Function(function) => replace_variables(&mut function.body, replacement),
                ExprKind::Variable(variable) => {
                    replacement(*variable).into_iter().for_each(|other| *expr = other);
                }
                _ => {}
            });
        }
    });
}
