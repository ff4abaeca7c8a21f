//! Turns templates into Lua. A template is Lua with these holes, where `int` stands for any kind:
//!
//! | hole | becomes |
//! | --- | --- |
//! | `` `a?b?c` `` | one of the alternatives |
//! | `$int` | an expression |
//! | `@int`, `!int` | a variable in scope: one to read, or one to change (for an action: to call) |
//! | `$var_int`, `$val_int` | a new variable that other code may assign, or may only read |
//! | `$id` | a new name that no other code uses |
//! | `$all` | every variable in scope |
//! | `$block`, alone on its line | a few statements |
//!
//! A hole that gives a name gives the same one throughout its template; `@int2` is another hole.

use std::collections::HashMap;

use fastrand::Rng;

use super::kind::Kind;
use super::scope::{Scope, Variable};
use super::{expressions, templates};

const STATEMENTS: &str = include_str!("templates/statements.txt");
/// Every section has a variable of each kind, so every scenario finds what it asks for.
const OPENING: &str = "local $var_int, $var_float, $var_num, $var_str = $int, $float, $num, $str
local $var_any, $var_list, $var_record = $any, $list, $record";
const CLOSING: &str = "note($all)
note(@record.weight, @record.count, @record.a, @record.b, table.unpack(@list))";

/// These two limits bound the running time: loops and calls multiply it.
const MAX_NESTING: usize = 2;
const MAX_FUNCTIONS: usize = 3;
const EXPRESSION_DEPTH: usize = 2;
const INDENT: usize = 2;

/// The names that the holes of one template have been given.
type Names = HashMap<String, String>;

pub struct Expander {
    random: Rng,
    statements: Vec<&'static str>,
    scope: Scope,
    names_made: usize,
    output: String,
}

/// Where a piece of a template stands.
#[derive(Clone, Copy)]
struct Place {
    /// The indentation at which variables declared here live, unless they name a function.
    variable_indent: usize,
    line_indent: usize,
    /// How many more levels of compound expressions may follow.
    depth: usize,
}

impl Expander {
    pub fn new(random: Rng) -> Self {
        let statements = templates(STATEMENTS);
        Self { random, statements, scope: Scope::default(), names_made: 0, output: String::new() }
    }

    /// The body of a function that plays `scenario` and prints its variables.
    pub fn section(&mut self, scenario: &str) -> String {
        self.scope = Scope::default();
        for template in [OPENING, scenario, CLOSING] {
            self.write_lines(template, INDENT, 0);
        }
        std::mem::take(&mut self.output)
    }

    fn write_lines(&mut self, template: &str, base_indent: usize, nesting: usize) {
        let mut names = Names::new();
        for line in template.lines().filter(|line| !line.starts_with("--")) {
            let code = line.trim_start();
            let indent = base_indent + line.len() - code.len();
            self.scope.start_line(indent);
            if code == "$block" {
                // A block that a scenario has put in a loop or function has used up one level.
                self.write_block(indent, nesting.max(usize::from(indent > INDENT)));
                continue;
            }
            let declares_locals = code.starts_with("local ") && !code.contains("function");
            let variable_indent = if declares_locals { indent } else { indent + INDENT };
            let place = Place { variable_indent, line_indent: indent, depth: EXPRESSION_DEPTH };
            let code = self.fill(code, place, &mut names);
            self.output += &format!("{:indent$}{code}\n", "");
        }
    }

    fn write_block(&mut self, indent: usize, nesting: usize) {
        for _ in 0..self.random.usize(1..=4 - nesting) {
            self.scope.start_line(indent);
            let may_define = self.scope.function_count() < MAX_FUNCTIONS;
            let allowed = |template: &&str| {
                let defines = template.contains("_formula") || template.contains("_action");
                (nesting < MAX_NESTING || !template.contains("$block")) && (may_define || !defines)
            };
            let statements: Vec<_> = self.statements.iter().copied().filter(allowed).collect();
            let statement = self.choose(&statements);
            self.write_lines(statement, indent, nesting + 1);
        }
    }

    /// One of the templates for which the scope has the variables.
    fn choose(&mut self, templates: &[&'static str]) -> &'static str {
        let mut shuffled = templates.to_vec();
        self.random.shuffle(&mut shuffled);
        let fits = |template: &&str| {
            let mut holes =
                template.match_indices(['@', '!']).map(|(at, _)| hole_at(&template[at..]));
            holes.all(|hole| !self.variables(hole).is_empty())
        };
        shuffled.into_iter().find(fits).expect("some template of each list needs no variable")
    }

    fn variables(&self, hole: &str) -> Vec<&str> {
        let kind = kind_of(&hole[1..]);
        if hole.starts_with('!') { self.scope.writable(kind) } else { self.scope.readable(kind) }
    }

    fn fill(&mut self, template: &str, place: Place, names: &mut Names) -> String {
        let chosen = self.choose_alternatives(template);
        let (mut code, mut rest) = (String::new(), chosen.as_str());
        while let Some(at) = rest.find(['$', '@', '!']) {
            let hole = hole_at(&rest[at..]);
            code += &rest[..at];
            code += &self.fill_hole(hole, place, names);
            rest = &rest[at + hole.len()..];
        }
        code + rest
    }

    fn choose_alternatives(&mut self, template: &str) -> String {
        let mut chosen = String::new();
        for (index, piece) in template.split('`').enumerate() {
            let alternatives =
                if index % 2 == 1 { piece.split('?').collect() } else { vec![piece] };
            chosen.extend(self.random.choice(alternatives));
        }
        chosen
    }

    fn fill_hole(&mut self, hole: &str, place: Place, names: &mut Names) -> String {
        if hole == "$all" {
            return self.scope.readable(Kind::Any).join(", ");
        }
        if let Some(kind) = hole.strip_prefix('$').and_then(Kind::named) {
            return self.expression(kind, place);
        }
        let name = names.entry(hole.to_owned()).or_insert_with(|| {
            if hole.starts_with('$') {
                self.new_name(hole, place)
            } else {
                self.existing_name(hole)
            }
        });
        name.clone()
    }

    fn expression(&mut self, kind: Kind, place: Place) -> String {
        let compound = place.depth > 0 && self.random.u8(..3) > 0;
        let templates = if compound { expressions::compound } else { expressions::simple };
        let template = self.choose(templates(kind));
        let depth = if compound { place.depth - 1 } else { 0 };
        self.fill(template, Place { depth, ..place }, &mut Names::new())
    }

    fn existing_name(&mut self, hole: &str) -> String {
        let mut random = self.random.fork();
        let name = random.choice(self.variables(hole));
        name.unwrap_or_else(|| panic!("a template uses {hole} where there is none")).to_owned()
    }

    fn new_name(&mut self, hole: &str, place: Place) -> String {
        self.names_made += 1;
        let Some((declaration, kind)) = hole.split_once('_') else {
            assert!(hole.starts_with("$id"), "a template has the unknown hole {hole}");
            return format!("id{}", self.names_made);
        };
        let kind = kind_of(kind);
        let name = format!("{kind:?}{}", self.names_made).to_lowercase();
        let indent = if kind.is_function() { place.line_indent } else { place.variable_indent };
        let writable = declaration == "$var";
        self.scope.declare(Variable { name: name.clone(), kind, writable, indent });
        name
    }
}

/// The hole that `text` starts with, including its sign.
fn hole_at(text: &str) -> &str {
    let name = text[1..].find(|next: char| !next.is_ascii_alphanumeric() && next != '_');
    &text[..name.map_or(text.len(), |length| length + 1)]
}

fn kind_of(name: &str) -> Kind {
    Kind::named(name).unwrap_or_else(|| panic!("a template names the unknown kind {name}"))
}
