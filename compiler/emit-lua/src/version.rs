//! The versions of Lua that hosts have, and how they differ.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    Lua51,
    LuaJit,
    Lua52,
    Lua53,
    #[default]
    Lua54,
}

use Version::*;

impl Version {
    pub const ALL: [Version; 5] = [Lua51, Lua52, Lua53, Lua54, LuaJit];

    /// As `--lua-version` and the support code spell it.
    pub fn name(self) -> &'static str {
        match self {
            Lua51 => "5.1",
            LuaJit => "jit",
            Lua52 => "5.2",
            Lua53 => "5.3",
            Lua54 => "5.4",
        }
    }

    pub fn named(name: &str) -> Option<Version> {
        Self::ALL.into_iter().find(|version| version.name() == name)
    }

    /// With them come `//` and the bit operators.
    pub(crate) fn has_integers(self) -> bool {
        matches!(self, Lua53 | Lua54)
    }

    /// Whether globals are the members of `_ENV`.
    pub(crate) fn has_environments(self) -> bool {
        !matches!(self, Lua51 | LuaJit)
    }

    pub(crate) fn has_goto(self) -> bool {
        self != Lua51
    }

    pub(crate) fn has_closing(self) -> bool {
        self == Lua54
    }

    /// Apart from `_ENV`.
    pub(crate) fn max_upvalues(self) -> usize {
        if self.has_environments() { 254 } else { 60 }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if *self == LuaJit { f.write_str("LuaJIT") } else { write!(f, "Lua {}", self.name()) }
    }
}
