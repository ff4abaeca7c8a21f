//! Scripts as people save and mistype them, in every dialect.

use crate::dialects::{DIALECTS, Dialect};
use crate::sandbox::{Ended, Finish, Sandbox};

const PRINTED: &str = "中文\n3\n";

fn script(dialect: &Dialect) -> String {
    let comment = format!("{} 中文\n", dialect.comment);
    let lines =
        [dialect.declare("text", "\"中文\""), dialect.print("text"), dialect.print("1 + 2")];
    comment + &lines.concat()
}

fn koinec(command: &str, dialect: &Dialect, contents: impl AsRef<[u8]>) -> Ended {
    let sandbox = Sandbox::with(&[]);
    sandbox.write(&dialect.file(), contents);
    sandbox.koinec(&format!("{command} {}", dialect.file()))
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_form_of_a_file_gives_the_same_result() {
    for dialect in &DIALECTS {
        let plain = script(dialect);
        let headed = format!("#!/usr/bin/env -S koinec run\n{plain}");
        for text in [&plain, &headed] {
            let marked = format!("\u{feff}{text}");
            let forms: [Vec<u8>; 7] = [
                text.as_str().into(),
                text.trim_end().into(),
                text.replace('\n', "\r\n").into(),
                text.replace('\n', "\r").into(),
                marked.as_str().into(),
                utf16(&marked, u16::to_le_bytes),
                utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
            ];
            forms.iter().for_each(|form| koinec("run --interpret", dialect, form).prints(PRINTED));
        }
        koinec("run --interpret", dialect, "").is_silent();
    }
}

#[test]
fn a_path_may_have_spaces_chinese_and_capitals() {
    for dialect in &DIALECTS {
        let path = format!("我的 脚本/第 1 个.{}", dialect.extension.to_uppercase());
        let sandbox = Sandbox::with(&[(&path, &script(dialect))]);
        sandbox.command("run --interpret").arg(&path).finish().prints(PRINTED);
    }
}

#[test]
fn a_legacy_encoding_is_converted_or_the_option_is_named() {
    for dialect in &DIALECTS {
        let text = script(dialect);
        let gbk = text
            .split("中文")
            .map(str::as_bytes)
            .collect::<Vec<_>>()
            .join(&b"\xd6\xd0\xce\xc4"[..]);
        koinec("run --interpret --encoding gbk", dialect, &gbk).prints(PRINTED);
        match dialect.name {
            "lua" => koinec("check", dialect, &gbk).is_silent(),
            _ => _ = koinec("check", dialect, &gbk).says(1, "--encoding"),
        }
        koinec("check", dialect, utf16(&text, u16::to_le_bytes)).says(1, "--encoding utf-16le");
    }
}

#[test]
fn typographic_characters_are_named() {
    for dialect in &DIALECTS {
        let quote = if dialect.name == "nlang" { "full-width" } else { "smart quote" };
        let mistakes = [
            (dialect.print("“a”"), quote),
            (dialect.print("‘a’"), quote),
            (dialect.print("1，2"), "full-width"),
            (dialect.print("1").replace('(', "（"), "full-width"),
            (dialect.print("1").replace(';', "；"), "full-width"),
            (dialect.print("\u{a0}1"), "non-breaking space"),
        ];
        for (line, name) in mistakes {
            let ended = koinec("check", dialect, format!("\n{line}"));
            // Mond takes any of Unicode's spaces.
            if dialect.name == "mond" && line.contains('\u{a0}') {
                ended.is_silent();
            } else {
                ended.says(1, &format!("{}:2:", dialect.file())).says(1, name);
            }
        }
    }
}

#[test]
fn several_syntax_errors_are_reported_in_one_run() {
    for dialect in &DIALECTS {
        let lines = ["1 + * 2", "1", "* 3", "2", "4 +"].map(|value| dialect.print(value));
        let ended = koinec("check", dialect, lines.concat());
        for line in [1, 3, 5] {
            ended.says(1, &format!("error: {}:{line}: ", dialect.file()));
        }
        assert_eq!(ended.err.matches("error: ").count(), 3, "{ended:#?}");
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    for dialect in &DIALECTS {
        // Only Mond refuses a name that is not declared.
        let status = i32::from(dialect.name == "mond");
        let text = dialect.declare("total", "1") + &dialect.print("totla");
        let ended = koinec("check", dialect, text);
        ended.says(status, &format!("{}:2:", dialect.file())).says(status, "did you mean 'total'?");

        let text = dialect.print("1").replace("print", "pirnt").replace("console", "consloe");
        koinec("check", dialect, text).says(status, "did you mean");
    }
}

#[test]
fn a_name_that_is_defined_out_of_sight_gets_no_warning() {
    let script = "var total = 1;\nglobal[\"totals\"] = total;\nprint(totals);";
    Sandbox::with(&[("a.aardio", script)]).koinec("check a.aardio").is_silent();
    let commands = "set pack [], ad 1, remover 2\nadd ad to pack\nremove remover from pack";
    Sandbox::with(&[("a.nls", commands)]).koinec("check a.nls").is_silent();
}
