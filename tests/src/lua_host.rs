//! The stand-alone interpreters that run emitted Lua.

use std::process::Command;

use crate::tools;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LuaHost {
    /// As `--lua-version` spells it.
    pub version: &'static str,
    pub program: &'static str,
}

impl LuaHost {
    pub const LUA51: Self = Self { version: "5.1", program: "lua5.1" };
    pub const LUA54: Self = Self { version: "5.4", program: tools::LUA };
    pub const JIT: Self = Self { version: "jit", program: "luajit" };
    pub const ALL: [Self; 5] = [
        Self::LUA51,
        Self { version: "5.2", program: "lua5.2" },
        Self { version: "5.3", program: "lua5.3" },
        Self::LUA54,
        Self::JIT,
    ];

    /// The arguments of koinec that emit for it, but for the script and the output.
    pub fn emit_arguments(self) -> [&'static str; 5] {
        ["emit", "--to", "lua", "--lua-version", self.version]
    }

    pub fn command(self) -> Command {
        tools::command(self.program)
    }
}
