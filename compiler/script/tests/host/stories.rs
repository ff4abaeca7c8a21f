//! An NLang story with a host in Rust.

use crate::failure;
use koinec_script::story::{self, Action, Host, Span, Story, Text};
use koinec_script::{Error, Function, Result, Table, script};

#[derive(Default)]
struct Player {
    answer: Option<usize>,
    undoes: bool,
    seen: Vec<String>,
}

impl Host for Player {
    fn say(&mut self, speaker: Option<&str>, text: &Text, _: &Story) -> Result<()> {
        let mut line = speaker.map_or(String::new(), |speaker| format!("{speaker}: "));
        for span in &text.0 {
            line += &match span {
                Span::Characters { text, style }
                    if style.get::<Option<bool>>("bold")?.is_some() =>
                {
                    format!("*{text}*")
                }
                Span::Characters { text, .. } => text.clone(),
                Span::Pause(time) => format!("{time:?}"),
            };
        }
        self.seen.push(line);
        Ok(())
    }

    fn choose(&mut self, options: &[Text], story: &Story) -> Result<usize> {
        self.seen.push(format!("{} or {}?", options[0], options[1]));
        if self.undoes {
            assert_eq!([story.undo(self)?, story.undo(self)?], [true, false]);
        }
        self.answer.ok_or_else(|| Error::new("the player quit"))
    }

    fn scene(&mut self, name: &str, modifiers: &Table, _: &Story) -> Result<()> {
        self.seen.push(format!("{name} on {}", modifiers.get::<String>("bg")?));
        Ok(())
    }

    fn stage(&mut self, action: &Action, _: &Story) -> Result<()> {
        let Action { verb, actor, source, modifiers, .. } = action;
        self.seen.push(format!("{verb} {actor} {source:?} x{}", modifiers.get::<u8>("scale")?));
        Ok(())
    }

    fn log(&mut self, _: &str, line: &str) {
        self.seen.push(line.into());
    }
}

fn play(player: &mut Player) -> Result<()> {
    script!(<nlang> file "tests/host/scripts/gate.nls", host = player, purse = 5)
}

#[test]
fn a_host_that_was_lent_as_a_table_is_out_of_reach_afterwards() {
    let mut player = Player::default();
    let log = |host: &Table| host.get::<Function>("log")?.call::<()>(("log", "hi", Table::new()));
    let kept = story::lend(&mut player, |host| log(host).map(|()| host.clone())).unwrap();
    assert!(failure(log(&kept)).ends_with("is over"));
    assert_eq!(player.seen, ["hi"]);
}

#[test]
fn one_story_is_played_to_each_ending() {
    let opening = [
        "Gate on gate.png",
        "image Guard Some(\"guard.png\") x2",
        "locked",
        "Old Guard: You have *5* coins.Some(500ms)",
        "Pay or Leave?",
    ];
    let mut quitter = Player::default();
    let error = play(&mut quitter).unwrap_err();
    assert_eq!(error.to_string(), "tests/host/scripts/gate.nls:14: the player quit");

    let mut payer = Player { answer: Some(0), ..Player::default() };
    play(&mut payer).unwrap();
    assert_eq!(payer.seen, [&opening[..], &["The gate opens, and you keep 2."]].concat());

    let mut leaver = Player { answer: Some(1), undoes: true, ..Player::default() };
    play(&mut leaver).unwrap();
    assert_eq!(leaver.seen, [&opening[..], &["unlocked", "You walk away."]].concat());

    let mut confused = Player { answer: Some(2), ..Player::default() };
    assert_eq!(failure(play(&mut confused)), "The host chose 2, not an index from 0 to 1");
}
