//! A [`Host`] as the table of functions that a story expects.

use super::{Action, Host, Span, Story, Text};
use crate::convert::Peer;
use crate::loan::{Loans, Slot};
use crate::program::Argument;
use crate::{Function, Result, Table};
use koinec_runtime::Value;
use std::rc::Rc;
use std::time::Duration;

pub struct LentHost<'a>(&'a mut dyn Host);

pub trait LendHost<'a> {
    fn script_argument(self) -> LentHost<'a>;
}

impl<'a, H: Host> LendHost<'a> for &'a mut H {
    fn script_argument(self) -> LentHost<'a> {
        LentHost(self)
    }
}

impl<'a> LendHost<'a> for &'a mut (dyn Host + '_) {
    fn script_argument(self) -> LentHost<'a> {
        LentHost(self)
    }
}

impl Argument for LentHost<'_> {
    fn give(&mut self, peer: Peer, loans: &mut Loans) -> Result<Value> {
        peer.write(&functions(&Slot::of_host(self.0, loans))?)
    }
}

pub fn functions(slot: &Rc<Slot<dyn Host>>) -> Result<Table> {
    let table = Table::new();
    macro_rules! define {
        ($($name:literal => |$host:ident, $story:pat_param $(, $parameter:ident: $ty:ty)*| $body:expr,)*) => {$(
            let own = slot.clone();
            let function = Function::new(move |$($parameter: $ty,)* controls: Table| {
                let $story = &Story { controls, slot: own.clone() };
                own.with(|$host| $body)
            });
            table.set($name, function)?;
        )*};
    }
    define! {
        "say" => |host, story, speaker: Option<String>, spans: Vec<Table>| {
            host.say(speaker.as_deref(), &text(spans)?, story)
        },
        "choose" => |host, story, options: Vec<Vec<Table>>| {
            host.choose(&options.into_iter().map(text).collect::<Result<Vec<_>>>()?, story)
        },
        "scene" => |host, story, name: String, modifiers: Table| host.scene(&name, &modifiers, story),
        "stage" => |host, story, verb: String, actor: String, source: Option<String>, modifiers: Table| {
            host.stage(&Action { verb, actor, source, modifiers }, story)
        },
        "log" => |host, _, level: String, line: String| {
            host.log(&level, &line);
            Ok(())
        },
        "now" => |host, _| Ok(host.now()),
        "random" => |host, _| Ok(host.random()),
        "sleep" => |host, story, milliseconds: f64| host.sleep(duration(milliseconds), story),
    }
    Ok(table)
}

fn text(spans: Vec<Table>) -> Result<Text> {
    let span = |span: Table| {
        Ok(match span.get::<Option<Table>>("pause")? {
            Some(pause) => Span::Pause(pause.get::<Option<f64>>("duration")?.map(duration)),
            None => Span::Characters {
                text: span.get("text")?,
                style: span.get::<Option<Table>>("style")?.unwrap_or_default(),
            },
        })
    };
    spans.into_iter().map(span).collect::<Result<_>>().map(Text)
}

fn duration(milliseconds: f64) -> Duration {
    Duration::try_from_secs_f64(milliseconds.max(0.0) / 1000.0).unwrap_or(Duration::MAX)
}
