use crate::common::driver::with_deep_stack;
use crate::common::source::Source;
use crate::{run_file, LOGIC, SHARING};
use std::ffi::OsString;

const SHARING_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/logic/programs/sharing.curry");

fn respond(arguments: &[&str]) -> Result<String, String> {
    let arguments: Vec<OsString> = arguments.iter().map(Into::into).collect();
    with_deep_stack(|| LOGIC.respond(&arguments))
}

#[test]
fn the_demonstration_prints_double_coin_both_ways() {
    let text = respond(&[]).unwrap();
    assert!(text.contains("double coin = {0, 2}\n  specialised: {0, 2}"), "{text}");
    assert!(text.contains("take 2 ones = {[1, 1]}\n  specialised: {[1, 1]}"), "{text}");
}

#[test]
fn a_file_runs_specialised_or_as_written() {
    assert_eq!(respond(&[SHARING_FILE]).unwrap(), "{0, 2}");
    for option in ["--original", "--unsplit"] {
        assert_eq!(respond(&[SHARING_FILE, option]).unwrap(), "{0, 2}");
    }
}

#[test]
fn the_strategy_decides_the_residual_program() {
    let residual = |unfold: &str| respond(&[SHARING_FILE, "--residual", unfold]).unwrap();
    assert!(residual("--unfold=each").contains("doubleCoin = 0 ? 2\n"));
    assert!(residual("--unfold=none").contains("doubleCoin = double coin\n"));
}

#[test]
fn a_search_that_stops_early_says_so() {
    assert_eq!(respond(&[SHARING_FILE, "--values=1"]).unwrap(), "{0, …}");
    assert_eq!(respond(&[SHARING_FILE, "--values=2"]).unwrap(), "{0, 2}");
    let error = run_file("f = f\nmain = 1 ? f", &["--steps=500".to_owned()]).unwrap_err();
    assert!(error.message.ends_with("gives it more\nvalues so far: {1, …}"));
}

#[test]
fn bad_options_are_refused() {
    for (options, expected) in [
        (&["--unfold=two"][..], "write `--unfold=none|one|each|all`"),
        (&["--steps=-1"], "write `--steps=N`"),
        (&["--fast"], "there is no option `--fast`"),
        (&["--original", "--residual"], "give only one of"),
    ] {
        let report = respond(&[&[SHARING_FILE], options].concat()).unwrap_err();
        assert!(report.contains(expected), "{report}");
    }
}

#[test]
fn a_byte_order_mark_and_crlf_change_nothing() {
    let windows = format!("\u{feff}{}", SHARING.replace('\n', "\r\n"));
    let source = Source::decode("f", windows.as_bytes()).unwrap();
    assert_eq!(run_file(&source.text, &[]).unwrap(), "{0, 2}");
}
