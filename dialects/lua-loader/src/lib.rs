//! Compiles Lua text at run time for programs built by koinec.
