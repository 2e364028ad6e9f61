//! What `--rust` prints is compiled by rustc and run.

use super::{lambda, random, PRIMES, SELF};
use crate::POWER;
use fastrand::Rng;
use std::path::PathBuf;
use std::process::Command;

struct Compiled {
    folder: PathBuf,
}

impl Compiled {
    fn new(name: &str, text: &str, known: &[&str]) -> Compiled {
        let folder = std::env::temp_dir().join(format!("staged-lambda-{}-{name}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        let compiled = Compiled { folder };
        std::fs::write(compiled.folder.join("main.rs"), lambda(text, &[known, &["--rust"]].concat())).unwrap();
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.current_dir(&compiled.folder).args(["main.rs", "--edition=2021", "-Dwarnings"]);
        let output = rustc.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        compiled
    }

    /// In the form of [`lambda`]: the value, or the first line of an error from its line number on.
    fn answer(&self, inputs: &[&str]) -> String {
        let output = Command::new(self.folder.join("main")).args(inputs).output().unwrap();
        let text = String::from_utf8(if output.status.success() { output.stdout } else { output.stderr }).unwrap();
        text.lines().next().unwrap().trim_start_matches("term:").trim_start().to_owned()
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        std::fs::remove_dir_all(&self.folder).ok();
    }
}

#[test]
fn compiled_power_runs_and_reports_errors_as_the_interpreter_does() {
    let power = Compiled::new("power", POWER, &[]);
    assert_eq!(power.answer(&["x=3", "n=5"]), "243");
    assert_eq!(power.answer(&["n=70", "x=2"]), "5:9: error: the result does not fit in 64 bits");
    assert_eq!(power.answer(&["n=-1", "x=1"]), "5:15: error: the recursion is too deep");
    assert_eq!(power.answer(&["n=5"]), "error: `x` has no value; pass x=INTEGER");
    assert!(power.answer(&["n=5", "x=three"]).ends_with("expected a 64-bit integer"));
}

#[test]
fn the_compiled_self_interpreter_runs_a_quoted_program() {
    let quoted = format!("program={}", lambda(PRIMES, &["n=12", "--quote"]));
    assert_eq!(Compiled::new("self", SELF, &[&quoted]).answer(&[]), "(2 3 5 7 11)");
}

#[test]
fn compiled_random_terms_agree_with_the_interpreter() {
    // One program holds them all, since rustc is slow to start.
    let mut rng = Rng::with_seed(7);
    let cases: Vec<String> = (0..12).map(|k| format!("if = k {k} then {} else\n", random::tame(&mut rng, 3))).collect();
    let text = cases.concat() + "let step = λf. λa. if pair? a then f (cdr a) else a in (fix step) '(true (b) . c)";
    let compiled = Compiled::new("random", &text, &[]);
    for k in (0..=cases.len()).cycle().take(50) {
        let inputs = [format!("k={k}"), format!("x={}", rng.i64(-3..4)), format!("y={}", rng.i64(-3..4))];
        let inputs = inputs.each_ref().map(String::as_str);
        assert_eq!(compiled.answer(&inputs), lambda(&text, &inputs), "{inputs:?} in {text}");
    }
}

#[test]
fn a_term_too_large_to_compile_is_refused() {
    let text = (0..14).fold("1".to_owned(), |half, _| format!("(+ {half} {half})"));
    assert!(lambda(&text, &["--rust"]).ends_with("too large to compile"));
}
