//! Emitted Lua in real hosts, as a guest in a sandbox, and beyond the limits of a naive translation.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use koinec_tests::lua_host::LuaHost;
use koinec_tests::process::{self, Outcome};
use koinec_tests::{paths, tools};

const LIMIT: Duration = Duration::from_secs(120);

fn run(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(process::run(command, LIMIT)?.successful()?.stdout)?)
}

/// Emits the script, by its bare name, as `STEM.lua` in the folder.
fn emit(script: &Path, host: LuaHost, externs: &[&str], folder: &Path) -> Result<PathBuf> {
    let output = folder.join(paths::stem(script) + ".lua");
    let mut koinec = tools::koinec()?;
    koinec.args(host.emit_arguments()).args(script.file_name()).arg("-o").arg(&output);
    koinec.args(externs.iter().flat_map(|name| ["--extern", name]));
    run(koinec.current_dir(script.with_file_name("")))?;
    Ok(output)
}

fn sample(path: &str) -> PathBuf {
    paths::in_repository("samples/hosts").join(path)
}

/// A file of the packages that `scripts/unpack-servers` unpacks.
fn unpacked(path: &str) -> Result<PathBuf> {
    let file = paths::in_repository("target/hosts/usr").join(path);
    ensure!(file.exists(), "{} is missing: run scripts/unpack-servers", file.display());
    Ok(file)
}

/// A process that listens on a Unix socket, and is stopped when the test ends.
struct Server(Child);

impl Server {
    fn start(command: &mut Command, socket: &Path) -> Result<Server> {
        let mut server = Server(command.stdout(Stdio::null()).spawn()?);
        let start = Instant::now();
        while std::os::unix::net::UnixStream::connect(socket).is_err() {
            ensure!(
                server.0.try_wait()?.is_none() && start.elapsed() < LIMIT,
                "the server did not start"
            );
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn redis_evaluates_scripts_that_read_and_write_keys() -> Result<()> {
    // The path of a socket must be short, so this is not under `target`.
    let folder = tempfile::tempdir()?;
    let (folder, socket) = (folder.path(), folder.path().join("socket"));
    let mut redis = tools::command(unpacked("bin/redis-server")?);
    redis.args(["--port", "0", "--save", "", "--unixsocket"]).arg(&socket).current_dir(folder);
    let _server = Server::start(&mut redis, &socket)?;
    let ask = |words: &str| {
        run(tools::command("redis-cli")
            .arg("-s")
            .arg(&socket)
            .args(words.split(' '))
            .current_dir(folder))
    };

    emit(&sample("redis/rate_limit.rhai"), LuaHost::LUA51, &["redis", "KEYS", "ARGV"], folder)?;
    let request = || ask("--eval rate_limit.lua visits , 3 60");
    assert_eq!([request()?, ask("GET visits:percent")?], ["2\n", "33\n"]);
    assert_eq!([request()?, request()?], ["1\n", "0\n"]);
    let refusal = request()?;
    assert!(refusal.contains("rate_limit.rhai:9:") && refusal.contains("limit of 3"), "{refusal}");

    emit(&sample("redis/transfer.lua"), LuaHost::LUA51, &[], folder)?;
    ask("SET ann 1000")?;
    assert_eq!(ask("--eval transfer.lua ann bob , 675")?, "325\n662\n");
    let refusal = ask("--eval transfer.lua ann bob , 675")?;
    assert!(refusal.contains("transfer.lua:7: not enough in ann"), "{refusal}");
    Ok(())
}

#[test]
fn neovim_requires_plugin_modules() -> Result<()> {
    let folder = paths::scratch_folder()?;
    let modules = folder.path().join("lua");
    fs::create_dir(&modules)?;
    emit(&sample("neovim/numbering.rhai"), LuaHost::JIT, &["vim"], &modules)?;
    emit(&sample("neovim/width.lua"), LuaHost::JIT, &[], &modules)?;
    let session = r#"lua vim.api.nvim_buf_set_lines(0, 0, -1, true, { "ééé", "four", "x" })
        io.write(table.concat({ require("width").widest(0) }, " "), "\n")
        local counts = require("numbering").number_lines(0)
        io.write(counts.lines, " ", counts.half, " ", vim.fn.getline(2), "\n")"#;
    let mut nvim = tools::command("nvim");
    nvim.args(["--headless", "--clean", "-n", "--cmd", "set runtimepath+=."]);
    nvim.args(["-c", &session.replace('\n', " "), "-c", "quitall!"]).current_dir(folder.path());
    for variable in ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        nvim.env(variable, folder.path());
    }
    process::run(&mut nvim, LIMIT)?.check(0, b"2 4\n3 1 2. four\n")
}

#[test]
fn nginx_answers_requests() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (folder, socket) = (folder.path(), folder.path().join("socket"));
    emit(&sample("nginx/split.rhai"), LuaHost::JIT, &["ngx"], folder)?;
    emit(&sample("nginx/flags.lua"), LuaHost::JIT, &[], folder)?;
    let (usr, socket_name) = (unpacked("")?, socket.display());
    let usr = usr.display();
    let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|name| format!("{name}_temp_path .;"));
    let temporary = temporary.join(" ");
    let configuration = format!(
        "load_module {usr}/lib/nginx/modules/ndk_http_module.so;
        load_module {usr}/lib/nginx/modules/ngx_http_lua_module.so;
        daemon off; master_process off; pid pid; events {{}}
        http {{
            access_log off; {temporary}
            lua_package_path '{usr}/share/lua/5.1/?.lua';
            server {{
                listen unix:{socket_name};
                location /split {{ content_by_lua_file split.lua; }}
                location /flags {{ content_by_lua_file flags.lua; }}
            }}
        }}"
    );
    fs::write(folder.join("nginx.conf"), configuration)?;
    let mut nginx = tools::command(unpacked("sbin/nginx")?);
    nginx.args(["-e", "log", "-c", "nginx.conf", "-p"]).arg(folder);
    nginx.env("LD_LIBRARY_PATH", unpacked(&format!("lib/{}-linux-gnu", std::env::consts::ARCH))?);
    let _server = Server::start(&mut nginx, &socket)?;
    let get = |path: &str| -> Result<String> {
        let mut stream = std::os::unix::net::UnixStream::connect(&socket)?;
        stream.set_read_timeout(Some(LIMIT))?;
        std::io::Write::write_all(&mut stream, format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes())?;
        Ok(std::io::read_to_string(stream)?)
    };
    let log = || fs::read_to_string(folder.join("log")).unwrap_or_default();

    let answer = get("/split?total=7&people=2")?;
    assert!(answer.ends_with("\n3 each, or 3.5 exactly\n"), "{answer}{}", log());
    assert!(answer.contains("X-Left-Over: 1\r\n"), "{answer}");
    assert!(get("/flags?mode=5")?.ends_with("\nexecute read\n"), "{}", log());
    assert!(get("/split?total=7&people=0")?.starts_with("HTTP/1.1 500"));
    assert!(log().contains("split.rhai:7:"), "{}", log());
    Ok(())
}

/// Emits the text as the file `name`, and runs it in `sandbox.lua`.
fn in_sandbox(name: &str, text: &str, host: LuaHost) -> Result<Outcome> {
    let (sources, folder) = (paths::scratch_folder()?, paths::scratch_folder()?);
    fs::write(sources.path().join(name), text)?;
    let emitted = emit(&sources.path().join(name), host, &[], folder.path())?;
    let mut lua = host.command();
    lua.arg(paths::in_repository("tests/lua_hosts/sandbox.lua")).args(emitted.file_name());
    process::run(lua.current_dir(folder.path()), LIMIT)
}

fn gives_everywhere(name: &str, text: &str, expected: &str) -> Result<()> {
    LuaHost::ALL.into_iter().try_for_each(|host| {
        in_sandbox(name, text, host)?
            .check(0, format!("{expected}\n").as_bytes())
            .context(host.program)
    })
}

#[test]
fn rhai_keeps_integers_and_floats_apart() -> Result<()> {
    let text = "let half = 0.5; `${7 / 2} ${7.0 / 2.0} ${half + half} ${-7 % 2} ${type_of(2.0)} ${1 << 50}`";
    gives_everywhere("numbers.rhai", text, "3 3.5 1.0 -1 f64 1125899906842624")
}

#[test]
fn an_integer_that_the_host_lacks_is_an_error() -> Result<()> {
    let text = "let n = 1;\nfor i in 0..35 { n *= 3; }\n`${n}`";
    in_sandbox("large.rhai", text, LuaHost::LUA54)?.check(0, b"50031545098999707\n")?;
    for host in [LuaHost::LUA51, LuaHost::JIT] {
        let error = in_sandbox("large.rhai", text, host)?.stderr;
        assert!(error.contains("large.rhai:2:") && error.contains("2^53"), "{error}");
    }
    Ok(())
}

#[test]
fn an_error_names_its_line_once_though_the_files_share_a_name() -> Result<()> {
    let text =
        "\n\n\nlocal _, problem = pcall(function() return ({}).a.b end)\n\n\nerror(problem, 0)";
    for host in LuaHost::ALL {
        let error = in_sandbox("same.lua", text, host)?.stderr;
        assert!(error.contains("same.lua:4: attempt to index"), "{}: {error}", host.program);
    }
    Ok(())
}

#[test]
fn newer_syntax_and_functions_are_lowered() -> Result<()> {
    let text = fs::read_to_string(paths::in_repository("tests/lua_hosts/lowered.lua"))?;
    let expected =
        run(LuaHost::LUA54.command().args(["-e", &format!("print((function() {text} end)())")]))?;
    gives_everywhere("lowered.lua", &text, expected.trim_end())
}

#[test]
fn hundreds_of_variables_fit() -> Result<()> {
    let declarations: String = (0..300).map(|n| format!("let v{n} = [{n}];\n")).collect();
    let additions: String = (0..300).map(|n| format!("total += v{n}[0];\n")).collect();
    let text =
        format!("{declarations} let add = || {{ let total = 0; {additions} total }}; add.call()");
    gives_everywhere("many.rhai", &text, "44850")
}

#[test]
fn names_and_strings_stay_text() -> Result<()> {
    let text = r#"let end = "]]\"--\n\\"; let then = #{ "nil": end, "a b": 1 }; let arg = then["nil"]; arg"#;
    gives_everywhere("a ]] \"b.rhai", text, "]]\"--\n\\")
}

/// A snapshot is the part of the output that comes from the script. `UPDATE_SNAPSHOTS=1` rewrites them.
#[test]
fn the_output_reads_like_its_snapshots() -> Result<()> {
    let (snapshots, folder) =
        (paths::in_repository("tests/lua_hosts/snapshots"), paths::scratch_folder()?);
    for (name, host) in [
        ("shapes.lua", LuaHost::LUA54),
        ("shapes.lua", LuaHost::LUA51),
        ("totals.rhai", LuaHost::LUA54),
    ] {
        let emitted = fs::read_to_string(emit(&snapshots.join(name), host, &[], folder.path())?)?;
        let script =
            &emitted[emitted.find("local function main").context("there is no main function")?..];
        let (script, _) =
            script.split_once("\n-- What the script needs").context("there is no support code")?;
        let snapshot = snapshots.join(format!("{name}.{}.txt", host.version));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            fs::write(&snapshot, script)?;
        }
        assert_eq!(script, fs::read_to_string(snapshot)?, "{name} for {}", host.program);
    }
    Ok(())
}

#[test]
fn warnings_mark_what_depends_on_integers() -> Result<()> {
    let folder = paths::scratch_folder()?;
    let text = "local half = 4 / 2\nprint(half)\nprint(4 // 2, 1.5)\nprint(math.type(1))\nreturn 1 << 9007199254740993";
    fs::write(folder.path().join("numbers.lua"), text)?;
    let warned_lines = |host: LuaHost| -> Result<Vec<u32>> {
        let mut koinec = tools::koinec()?;
        koinec.args(host.emit_arguments()).arg("numbers.lua").current_dir(folder.path());
        let warnings = process::run(&mut koinec, LIMIT)?.successful()?.stderr;
        Ok((1..=5).filter(|line| warnings.contains(&format!("numbers.lua:{line}: "))).collect())
    };
    assert_eq!(warned_lines(LuaHost::JIT)?, [2, 4, 5]);
    assert_eq!(warned_lines(LuaHost::LUA54)?, [0; 0]);
    Ok(())
}

#[test]
fn computed_text_is_a_compile_error() -> Result<()> {
    let error = in_sandbox(
        "computed.rhai",
        "let text = \"1\";\nfor i in 0..2 { text += i; }\neval(text)",
        LuaHost::LUA54,
    );
    let error = format!("{:#}", error.err().context("it compiles")?);
    assert!(error.contains("computed.rhai:3: emitted Lua cannot compile text"), "{error}");
    Ok(())
}
