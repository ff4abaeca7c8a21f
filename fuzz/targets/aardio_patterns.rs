//! aardio's patterns must match, or be refused with a message about the pattern.
#![no_main]

use koinec_script::{Function, script};

thread_local! {
    static PROBLEM_WITH: Function = script!(<aardio> r#"
        return function(patternBytes, subjectBytes, replacementBytes) {
            var pattern, subject = string.pack(patternBytes), string.pack(subjectBytes);
            var problem;
            try {
                string.find(subject, pattern);
                string.replace(subject, pattern, string.pack(replacementBytes));
                for found in string.gmatch(subject, pattern) {}
            }
            catch(caught) { problem = caught; }
            return problem;
        }
    "#).unwrap();
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(strings) = koinec_fuzz::pattern_input(input) else { return };
    let [pattern, subject, replacement] = &strings;
    let problem: Option<Vec<u8>> =
        PROBLEM_WITH.with(|run| run.call((pattern, subject, replacement))).unwrap();
    if let Some(problem) = problem {
        let problem = String::from_utf8_lossy(&problem);
        assert!(problem.contains("pattern") || problem.contains("capture"), "{problem}");
    }
});
