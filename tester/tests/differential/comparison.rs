//! The comparison with another version. The checkout stands for both, so these tests need no history.

use std::fs;
use std::path::{Path, PathBuf};

use staged_tester::compare::{self, Baseline, Case, Comparison, Observed, Promise};
use staged_tester::generate;
use staged_tester::mode::Mode;
use staged_tester::toolchain::Toolchain;

fn store() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("compare")
}

fn baseline() -> Baseline {
    let workspace = Toolchain::own_workspace();
    Baseline::find(workspace.to_str().unwrap(), &workspace, &store()).unwrap()
}

/// One test, since its parts share a cache and a build.
#[test]
fn the_checkout_equals_itself_and_each_planted_change_breaks_its_promise() {
    // It is not there on the first run.
    let _ = fs::remove_dir_all(store().join("outcomes"));
    let toolchain = compare::toolchain(&Toolchain::own_workspace(), &store()).unwrap();
    let mut first = baseline();
    for mode in [Mode::Mixed, Mode::Infer] {
        let comparison = Comparison::gather(&mut first, &toolchain, mode, 0..12, &[], |_| {}).unwrap();
        let findings: String = comparison.findings.iter().map(ToString::to_string).collect();
        assert!(comparison.passed() && comparison.compiled >= 10 && comparison.loaded >= 6, "{comparison}\n{findings}");
    }

    let cases: Vec<Case> = (0..12).map(|seed| Case::new(&generate::program(Mode::Infer, seed, &[]))).collect();
    let mut second = baseline();
    let observed = second.observe(&cases).unwrap();
    assert!(first.was_built() && !second.was_built(), "the second run reads the cache");

    let mut compiled = cases.iter().zip(&observed).filter_map(|(case, there)| Some((case, there.as_ref()?)));
    let (case, there) = compiled.find(|(_, there)| there.has_loaded()).unwrap();
    planted_changes_are_noticed(&toolchain, case, there);
}

/// An edit of the program here stands for a macro that treats it otherwise.
fn planted_changes_are_noticed(toolchain: &Toolchain, case: &Case, there: &Observed) {
    let changes = [
        (Promise::Compiles, ", serde)]", ", serde, unheard_of)]"),
        (Promise::Parameters, "\"type\", &::probe::Probe::<", "\"type\", &::probe::Probe::<&"),
        (Promise::Traits, ", serde)]", ")]"),
        (Promise::Loading, ", serde)]", ", serde(version = 1))]"),
        (Promise::Behaviour, "record(\"stage2\", &", "record(\"stage2\", &\"other\"); (&"),
        (Promise::Writing, "entry(early, text)", "entry(early, Some(\"[]\"))"),
    ];
    let changed = changes.map(|(_, old, new)| Case { edition: case.edition, source: case.source.replace(old, new) });
    let found = compare::differences(toolchain, &changed.each_ref().map(|case| (case, there))).unwrap();
    let broken: Vec<Option<Promise>> = found.iter().map(|difference| Some(difference.as_ref()?.broken)).collect();
    assert_eq!(broken, changes.map(|(promise, ..)| Some(promise)), "{found:#?}");
}

#[test]
fn a_name_that_is_no_directory_and_no_commit_is_refused() {
    let error = Baseline::find("no such version", &Toolchain::own_workspace(), &store()).err().unwrap();
    assert!(error.to_string().starts_with("`no such version` is neither a directory nor a commit"), "{error}");
}
