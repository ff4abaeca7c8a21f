//! String constants. Equal ones share one string, so that comparing them stops at their address.

use super::Lifetime;
use koinec_ir::Bytes;
use koinec_runtime::Str;
use std::cell::RefCell;
use std::collections::HashMap;

/// Caches serve immortal keys best. Code that may be freed adds such keys only within these limits.
const MAX_IMMORTAL_KEYS: usize = 2048;
const MAX_IMMORTAL_KEY_LEN: usize = 40;

thread_local! {
    static IMMORTAL_KEYS: RefCell<HashMap<&'static [u8], Str>> = RefCell::default();
}

pub struct Strings {
    lifetime: Lifetime,
    known: HashMap<Bytes, Str>,
}

impl Strings {
    pub fn new(lifetime: Lifetime) -> Strings {
        Strings { lifetime, known: HashMap::new() }
    }

    pub fn constant(&mut self, bytes: &Bytes) -> Str {
        *self.known.entry(bytes.clone()).or_insert_with(|| match self.lifetime {
            Lifetime::Permanent => Str::new(bytes).to_immortal(),
            Lifetime::Collected => Str::new(bytes),
        })
    }

    /// For the name of a member.
    pub fn key(&mut self, bytes: &Bytes) -> Str {
        let may_outlive =
            self.lifetime == Lifetime::Collected && bytes.len() <= MAX_IMMORTAL_KEY_LEN;
        may_outlive.then(|| immortal_key(bytes)).flatten().unwrap_or_else(|| self.constant(bytes))
    }

    /// Those that the code's owner must keep alive.
    pub fn mortal(&self) -> impl Iterator<Item = Str> {
        self.known.values().copied().filter(|string| !string.is_immortal())
    }
}

fn immortal_key(bytes: &[u8]) -> Option<Str> {
    // A host may run scripts while its thread drops its variables.
    let found = IMMORTAL_KEYS.try_with(|keys| {
        let mut keys = keys.borrow_mut();
        if !keys.contains_key(bytes) && keys.len() < MAX_IMMORTAL_KEYS {
            let key = Str::new(bytes).to_immortal();
            keys.insert(key.bytes(), key);
        }
        keys.get(bytes).copied()
    });
    found.ok().flatten()
}
