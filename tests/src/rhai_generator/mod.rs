//! Generates valid, terminating Rhai programs from a grammar.
//!
//! A rule is a paragraph: its name, then one alternative on each line, in which `$name` stands for
//! another rule. The alternatives above a line of `---` are those that end the recursion.
//!
//! Every section declares the same variables, and each of them keeps its type. Errors are welcome:
//! a statement that may fail is caught, and its message is printed.

use std::collections::HashMap;

use fastrand::Rng;

const PRELUDE: &str = include_str!("prelude.rhai");
const GRAMMAR: [&str; 2] = [include_str!("statements.txt"), include_str!("expressions.txt")];
const SECTIONS: usize = 4;
const STATEMENTS_PER_SECTION: usize = 16;
/// How deep rules nest before they must end.
const DEPTH: usize = 4;

const OPENING: &str =
    "    let i = $small; let j = $int_literal; let x = $float_literal; let y = 0.5;
    let s = $string_literal; let t = \"abc\"; let c = $char_literal; let v = $literal;
    let a = [3, $small, 1, $small]; let b = [$small, 7]; let grid = [[1, 2], a, [$small]];
    let m = #{ count: $small, list: [1, 2, 3], inner: #{ name: \"n\", list: b } }; let n = m;
    let bytes = blob(5, $small); let d = parse_decimal($decimal_text);
";
const CLOSING: &str = "    print([i, j, x, y, s, t, c, v, a, b, grid, m, n, bytes, d]);\n";

#[derive(Default)]
struct Rule {
    alternatives: Vec<&'static str>,
    /// How many of them, from the first, end the recursion.
    endings: usize,
}

struct Expander {
    rules: HashMap<&'static str, Rule>,
    random: Rng,
    output: String,
}

/// The program that belongs to `seed`.
pub fn program(seed: u64) -> String {
    let output = format!("// Generated from seed {seed}.\n{PRELUDE}");
    let mut expander = Expander { rules: rules(), random: Rng::with_seed(seed), output };
    for section in 0..SECTIONS {
        // Variables of a function and of the top level are compiled differently.
        let in_function = section % 2 == 0;
        let head = if in_function { format!("fn section{section}() ") } else { String::new() };
        expander.output += &format!("\n{head}{{\n");
        expander.expand(OPENING, DEPTH);
        for _ in 0..STATEMENTS_PER_SECTION {
            expander.expand("    try { $statement } catch (error) { report(error); }\n", DEPTH);
            if expander.random.u8(..4) == 0 {
                expander.output += CLOSING;
            }
        }
        expander.output += &format!("{CLOSING}}}\n");
        if in_function {
            expander.output += &format!("section{section}();\n");
        }
    }
    expander.output
}

fn rules() -> HashMap<&'static str, Rule> {
    let paragraphs = GRAMMAR.iter().flat_map(|file| file.split("\n\n"));
    let named = paragraphs.filter_map(|paragraph| {
        let mut lines = paragraph.lines().filter(|line| !line.starts_with("//"));
        let name = lines.next()?;
        let mut alternatives: Vec<_> = lines.map(str::trim).collect();
        let endings = alternatives.iter().position(|&line| line == "---");
        alternatives.retain(|&line| line != "---");
        Some((name, Rule { endings: endings.unwrap_or(alternatives.len()), alternatives }))
    });
    named.collect()
}

impl Expander {
    fn expand(&mut self, template: &'static str, depth: usize) {
        let mut pieces = template.split('$');
        self.output += pieces.next().unwrap_or_default();
        for piece in pieces {
            let end = piece.find(|c: char| !c.is_ascii_lowercase() && c != '_');
            let (name, rest) = piece.split_at(end.unwrap_or(piece.len()));
            if name.is_empty() {
                self.output.push('$');
            } else {
                let alternative = self.choose(name, depth);
                self.expand(alternative, depth.saturating_sub(1));
            }
            self.output += rest;
        }
    }

    fn choose(&mut self, name: &str, depth: usize) -> &'static str {
        let rule = self.rules.get(name).unwrap_or_else(|| panic!("there is no rule `{name}`"));
        let must_end = depth == 0 || self.random.usize(..=depth) == 0;
        let choices = if must_end { rule.endings } else { rule.alternatives.len() };
        rule.alternatives[self.random.usize(..choices)]
    }
}
