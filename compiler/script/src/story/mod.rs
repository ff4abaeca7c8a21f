//! The host of an NLang story: what shows its lines and asks its questions.
//!
//! A story gets it as the argument `host = &mut player`. Without one it plays in the terminal.

pub(crate) mod lend;

use crate::loan::{Loans, Slot};
use crate::{Function, Result, Table};
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::time::{Duration, UNIX_EPOCH};

/// What a story calls. Every call blocks it, and an `Err` ends it.
pub trait Host {
    /// A line of dialogue, or of narration if it has no speaker.
    fn say(&mut self, speaker: Option<&str>, text: &Text, story: &Story) -> Result<()>;

    /// `Host.choose`. Gives the index of the chosen option, from 0.
    fn choose(&mut self, options: &[Text], story: &Story) -> Result<usize>;

    /// A scene starts. Its modifiers are such as `bg` and `music`.
    fn scene(&mut self, name: &str, modifiers: &Table, story: &Story) -> Result<()> {
        let _ = (name, modifiers, story);
        Ok(())
    }

    /// An `image`, `char`, `show` or `hide` statement.
    fn stage(&mut self, action: &Action, story: &Story) -> Result<()> {
        let _ = (action, story);
        Ok(())
    }

    /// `console`, whose levels are `log`, `info`, `warn` and `error`.
    fn log(&mut self, level: &str, line: &str) {
        if matches!(level, "warn" | "error") { eprintln!("{line}") } else { println!("{line}") }
    }

    /// `Date.now`: milliseconds since 1970.
    fn now(&mut self) -> f64 {
        UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as f64
    }

    /// A number from 0 up to, but not including, 1.
    fn random(&mut self) -> f64 {
        (RandomState::new().hash_one(()) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The time until the story's next timer. By default it passes at once.
    fn sleep(&mut self, time: Duration, story: &Story) -> Result<()> {
        let _ = (time, story);
        Ok(())
    }
}

/// Lends a host while `play` runs, as the table that a story takes for `host`. `script!` needs only
/// `host = &mut player`: this is for a crate from `koinec emit --to rust --lib`.
pub fn lend<R>(host: &mut dyn Host, play: impl FnOnce(&Table) -> Result<R>) -> Result<R> {
    let mut loans = Loans::default();
    play(&lend::functions(&Slot::of_host(host, &mut loans))?)
}

/// Something that happens to an actor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Action {
    /// `image`, `char`, `show` or `hide`.
    pub verb: String,
    /// The actor's name in the script.
    pub actor: String,
    /// The picture, which `show` and `hide` do not have.
    pub source: Option<String>,
    /// Such as `pos`, `scale` and `duration`.
    pub modifiers: Table,
}

/// Styled text. It is displayed as its plain characters.
#[derive(Clone, Debug, Default)]
pub struct Text(pub Vec<Span>);

/// A part of a [`Text`].
#[derive(Clone, Debug)]
pub enum Span {
    /// Characters in one style.
    Characters {
        /// The characters.
        text: String,
        /// It may hold `bold`, `italic`, `color` and any attribute of `<p>`, such as `ruby`.
        style: Table,
    },
    /// A pause of some length, or until the player goes on.
    Pause(Option<Duration>),
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.iter().try_for_each(|span| match span {
            Span::Characters { text, .. } => f.write_str(text),
            Span::Pause(_) => Ok(()),
        })
    }
}

/// What a host may ask of the story that is calling it.
///
/// The story may call the host meanwhile, so each method takes it: `story.undo(self)`.
pub struct Story {
    controls: Table,
    slot: Rc<Slot<dyn Host>>,
}

impl Story {
    /// Runs the `cleanup` blocks of the latest finished macro call that is not yet undone. Tells
    /// whether there was one.
    pub fn undo(&self, host: &mut dyn Host) -> Result<bool> {
        self.ask("undo", host)
    }

    /// Cancels the promise that `await` is waiting for. Tells whether there was one.
    pub fn interrupt(&self, host: &mut dyn Host) -> Result<bool> {
        self.ask("interrupt", host)
    }

    fn ask(&self, name: &str, host: &mut dyn Host) -> Result<bool> {
        self.slot.lend_again(host, || self.controls.get::<Function>(name)?.call(()))
    }
}
