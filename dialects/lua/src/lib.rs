//! The Lua 5.4 front end of koinec.
