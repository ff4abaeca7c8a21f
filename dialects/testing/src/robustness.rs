//! No source makes a front end panic, overflow its stack or give malformed IR.

use crate::FrontEnd;
use fastrand::Rng;
use koinec_ir::Request;

const LONG: usize = 5_000;
const ALLOWED_DEPTH: usize = 90;
const EXCESSIVE_DEPTH: usize = 20_000;

/// For a front end that needs more than a test's thread has. The driver gives more still.
pub fn on_large_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(16 << 20).spawn(test);
    thread.expect("a thread starts").join().expect("the test passes");
}

impl FrontEnd {
    /// Each source is a start, a link that is repeated, and an end.
    pub fn assert_takes_long(&self, sources: &[[&str; 3]]) {
        for [start, link, end] in sources {
            self.lower(&format!("{start}{}{end}", link.repeat(LONG)));
        }
    }

    /// Each source is a start, what opens a level, the innermost part, what closes a level, and an
    /// end.
    pub fn assert_refuses_deep(&self, sources: &[[&str; 5]]) {
        for [start, open, middle, close, end] in sources {
            let nest = |depth| {
                format!("{start}{}{middle}{}{end}", open.repeat(depth), close.repeat(depth))
            };
            self.lower(&nest(ALLOWED_DEPTH));
            let errors = self.errors(&nest(EXCESSIVE_DEPTH));
            assert!(errors[0].message.contains("nested too deeply"), "{open}");
        }
    }

    /// Damages the paragraphs of these files, in a fixed series of ways.
    pub fn assert_survives_mutants(&self, files: &[&str], count: usize) {
        let paragraphs = files.iter().flat_map(|file| file.split("\n\n"));
        let examples: Vec<_> = paragraphs.map(fragments).filter(|it| !it.is_empty()).collect();
        let (parameters, externs) = (vec!["given".into()], vec!["vim".into()]);
        let of_host = Request { parameters, externs, ..Request::default() };
        let (mut random, mut compiled) = (Rng::with_seed(1), 0);
        for _ in 0..count {
            let text = mutant(&examples, &mut random);
            match if random.bool() { self.try_lower(&text) } else { self.lower_as(&text, &of_host) }
            {
                Ok(_) => compiled += 1,
                Err(errors) => assert!(errors.iter().all(|error| error.span.line > 0), "{text}"),
            }
        }
        assert!((count / 10..count * 9 / 10).contains(&compiled), "{compiled} mutants compiled");
    }
}

/// Words, and each other character by itself.
fn fragments(text: &str) -> Vec<&str> {
    let runs = text.split_inclusive(|next: char| !next.is_alphanumeric());
    let pairs = runs.map(|run| run.split_at(run.floor_char_boundary(run.len() - 1)));
    pairs.flat_map(<[&str; 2]>::from).filter(|fragment| !fragment.is_empty()).collect()
}

fn mutant(examples: &[Vec<&str>], random: &mut Rng) -> String {
    const ODD: [&str; 8] = ["中", "”", "（", "\u{a0}", "\"", "\\", "\r", "}"];
    let [host, donor] = [(); 2].map(|()| &examples[random.usize(..examples.len())]);
    let (at, from) = (random.usize(..host.len()), random.usize(..donor.len()));
    let mut mutant = host.clone();
    match random.u8(..7) {
        0 => mutant.truncate(at),
        1 => _ = mutant.drain(..at),
        2 => _ = mutant.remove(at),
        3 => mutant[at] = host[random.usize(..host.len())],
        4 => mutant.insert(at, ODD[random.usize(..ODD.len())]),
        5 => _ = mutant.splice(at..at, donor[from..].iter().copied().take(random.usize(1..6))),
        _ => _ = mutant.splice(at..at, [&["\n"], &donor[..], &["\n"]].concat()),
    }
    mutant.concat()
}
