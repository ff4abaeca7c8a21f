//! Runs every case of `cases/` in every mode, and checks the expected results themselves.

use std::fs;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use koinec_tests::dialect::{DIALECTS, Dialect};
use koinec_tests::lua_host::LuaHost;
use koinec_tests::process::Outcome;
use koinec_tests::script::Script;
use koinec_tests::{paths, trials};
use libtest_mimic::{Arguments, Trial};

/// Cases that hold or make too much to collect at every chance.
const STRESS_INTERVALS: &[(&str, u32)] = &[
    ("lua/coroutines_many.lua", 20_000),
    ("lua/coroutines_sharing_stacks.lua", 500),
    ("lua/cyclic_garbage.lua", 500),
    ("lua/deep_calls.lua", 50_000),
    ("lua/load_large.lua", 5_000),
    ("lua/old_and_young.lua", 10),
    ("lua/stack_overflow.lua", 50_000),
    ("mond/functions_closures.mnd", 500),
];

const EXCEPTIONS: &str = include_str!("../cases/lua-host-exceptions.md");
const HOST_LIMITS: &str = include_str!("../../docs/lua-hosts.md");

fn main() -> Result<ExitCode> {
    let mut all = Vec::new();
    for &dialect in DIALECTS {
        all.extend(trials::in_every_mode(dialect.name, cases(dialect)?, check));
        for host in LuaHost::ALL {
            all.extend(cases(dialect)?.into_iter().map(|case| on_lua_host(dialect, host, case)));
        }
        if dialect.reference.is_some() {
            all.extend(cases(dialect)?.into_iter().map(|case| on_reference(dialect, case)));
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn cases(dialect: Dialect) -> Result<Vec<Script>> {
    let folder = paths::in_repository("tests/cases").join(dialect.name);
    let scripts = paths::files_in(&folder, dialect.extension)?.into_iter();
    let cases = scripts.filter(|path| path.with_extension("out").exists()).map(|path| {
        let listed = STRESS_INTERVALS.iter().find(|(case, _)| path.ends_with(case));
        Script::new(path).with_stress_interval(listed.map_or(1, |&(_, interval)| interval))
    });
    Ok(cases.collect())
}

fn on_reference(dialect: Dialect, case: Script) -> Trial {
    let name = format!("{}::{}::reference", dialect.name, paths::stem(case.path()));
    trials::trial(name, move || check(&case, &case.run_on_reference()?))
}

/// A case that is listed as an exception must fail, so that the list stays true.
fn on_lua_host(dialect: Dialect, host: LuaHost, case: Script) -> Trial {
    let name = format!("{}::{}", dialect.name, paths::stem(case.path()));
    let mut rows = EXCEPTIONS.lines().map(|row| row.split('|').map(str::trim).collect::<Vec<_>>());
    let limit = rows.find_map(|row| match row[..] {
        [_, listed, hosts, limit, _] if listed == name && hosts.contains(host.version) => {
            Some(limit)
        }
        _ => None,
    });
    let trial = trials::trial(format!("{name}::emitted_{}", host.version), move || {
        let checked = check(&case, &case.run_emitted(host)?);
        let Some(limit) = limit else { return checked };
        ensure!(HOST_LIMITS.contains(&format!("| {limit} |")), "`{limit}` is no documented limit");
        let is_erratic = limit == "the host's collector";
        ensure!(checked.is_err() || is_erratic, "the case passes, so it is no exception");
        Ok(())
    });
    let is_endless = matches!(limit, Some("loops that end at the limit" | "depth of recursion"));
    trial.with_ignored_flag(is_endless || (&*name, host.version) == ("lua::order_varargs", "5.2"))
}

fn check(case: &Script, outcome: &Outcome) -> Result<()> {
    let expected = fs::read(case.path().with_extension("out"))?;
    let error_file = case.path().with_extension("err");
    if !error_file.exists() {
        return outcome.check(0, &expected);
    }
    outcome.check(1, &expected)?;
    let file = case.path().file_name().unwrap_or_default().display();
    let position = format!("{file}:{}", fs::read_to_string(error_file)?.trim());
    let mut tails = outcome.stderr.split(&position).skip(1);
    ensure!(
        tails.any(|tail| !tail.starts_with(|next: char| next.is_ascii_digit())),
        "the error is not at {position}: {outcome}"
    );
    Ok(())
}
