//! Random webs of `goto` must take the same path once they are blocks and loops.

use crate::FRONT;
use koinec_ir::{Constant, Label, Op, Operand, Results, Stmt, StmtKind};

/// Jumps are taken only this early in a run, so that every run ends.
const JUMPING_STEPS: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Label(u64),
    Jump(u64),
    Local,
    Visit,
}

fn mix(seed: u64) -> u64 {
    let spread = (seed ^ seed >> 31).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    spread ^ spread >> 29
}

/// The lines that a run has visited.
#[derive(Debug, Default, PartialEq)]
struct Trail(Vec<i64>);

impl Trail {
    /// Tells whether to take the line's jump, if it has one.
    fn visit(&mut self, line: i64) -> bool {
        self.0.push(line);
        self.0.len() < JUMPING_STEPS && mix(self.0.len() as u64 * 64 + line as u64) & 4 == 0
    }
}

fn web(mut seed: u64) -> Vec<Line> {
    let mut below = |bound: u64| {
        seed = mix(seed);
        (seed >> 8) % bound
    };
    let labels = 1 + below(4);
    let mut lines: Vec<_> = (0..labels).map(Line::Label).collect();
    for _ in 0..below(10) {
        let line = match below(6) {
            0 => Line::Local,
            1 => Line::Visit,
            _ => Line::Jump(below(labels)),
        };
        lines.insert(below(lines.len() as u64 + 1) as usize, line);
    }
    lines
}

fn source(lines: &[Line]) -> String {
    let text = |(index, line): (usize, &Line)| match line {
        Line::Label(label) => format!("::l{label}::\n"),
        Line::Jump(label) => format!("if visit({index}) then goto l{label} end\n"),
        Line::Local => format!("local x = visit({index})\n"),
        Line::Visit => format!("visit({index}, x)\n"),
    };
    lines.iter().enumerate().map(text).collect()
}

fn follow(lines: &[Line]) -> Trail {
    let (mut trail, mut index) = (Trail::default(), 0);
    while let Some(&line) = lines.get(index) {
        let jumps = !matches!(line, Line::Label(_)) && trail.visit(index as i64);
        index = match line {
            Line::Jump(label) if jumps => {
                lines.iter().position(|&line| line == Line::Label(label)).expect("it is defined")
            }
            _ => index + 1,
        };
    }
    trail
}

enum Exit {
    Break(Label),
    Continue(Label),
}

/// Runs just the IR that a web lowers to, with booleans as 0 and 1.
struct Machine {
    locals: Vec<i64>,
    trail: Trail,
}

impl Machine {
    fn read(&self, operand: &Operand) -> i64 {
        match operand {
            Operand::Local(local, _) => self.locals[local.index()],
            Operand::Constant(Constant::Int(value)) => *value,
            Operand::Constant(other) => panic!("unexpected {other}"),
        }
    }

    fn run(&mut self, block: &[Stmt]) -> Result<(), Exit> {
        block.iter().try_for_each(|stmt| self.step(stmt))
    }

    fn step(&mut self, stmt: &Stmt) -> Result<(), Exit> {
        match &stmt.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                self.locals[local.index()] = match op {
                    Op::Copy(value) => self.read(value),
                    Op::Compare(_, state, stage, _) => {
                        (self.read(state) <= self.read(stage)).into()
                    }
                    _ => 0,
                };
            }
            StmtKind::Call(call, Results::Bind(results)) => {
                let jumps = self.trail.visit(self.read(&call.args.fixed[0]));
                results.iter().for_each(|result| self.locals[result.index()] = jumps.into());
            }
            StmtKind::If { condition, then, otherwise, .. } => {
                self.run(if self.read(condition) != 0 { then } else { otherwise })?;
            }
            StmtKind::Block(own, body) => match self.run(body) {
                Err(Exit::Break(label)) if Some(label) == *own => {}
                other => other?,
            },
            StmtKind::Loop(own, body) => loop {
                match self.run(body) {
                    Err(Exit::Break(label)) if label == *own => break,
                    Err(Exit::Continue(label)) if label == *own => {}
                    other => other?,
                }
            },
            StmtKind::Break(label) => return Err(Exit::Break(*label)),
            StmtKind::Continue(label) => return Err(Exit::Continue(*label)),
            other => panic!("unexpected {other:?}"),
        }
        Ok(())
    }
}

#[test]
fn structured_code_takes_the_same_path() {
    let mut valid = 0;
    for seed in 0..5000 {
        let lines = web(seed);
        let text = source(&lines);
        let Ok((program, _)) = FRONT.try_lower(&text) else { continue };
        let chunk = &program.functions[0];
        let mut machine = Machine { locals: vec![0; chunk.locals.len()], trail: Trail::default() };
        assert!(machine.run(&chunk.body).is_ok());
        assert_eq!(machine.trail, follow(&lines), "{text}{program}");
        valid += 1;
    }
    assert!(valid > 2500, "only {valid} webs were valid");
}
