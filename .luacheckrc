std = "lua54"

-- The cases do odd things on purpose, and the generator holds a fragment of a program.
exclude_files = { "target", "tests/cases", "tests/lua_hosts/snapshots", "tests/src/generator" }

-- Benchmarks also run on LuaJIT, and some use globals because real scripts do.
files["samples/bench"] = { read_globals = { "unpack" }, allow_defined_top = true }
files["samples/bench/markdown_library.lua"] = { globals = { "setfenv", "unpack" }, read_globals = { "markdown" } }
files["tests/libraries/markdown_page.lua"] = { globals = { "setfenv", "unpack" }, read_globals = { "markdown" } }

-- The files of a dialect's library share their globals, and the linker reports one that is missing.
local library = { allow_defined_top = true, ignore = { "113", "131" } }
files["compiler/link/library"] = library
files["dialects/*/library"] = library
files["compiler/emit-lua/support"] = { std = "max", allow_defined_top = true, ignore = { "113", "131" } }
files["samples/hosts"] = { read_globals = { "ARGV", "KEYS", "ngx", "redis", "vim" } }
