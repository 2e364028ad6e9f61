//! A few hundred generated programs, from fixed seeds.

use staged_tester::campaign::Report;
use staged_tester::judge::Tally;
use staged_tester::mode::Mode;

use crate::toolchain;

fn passing(mode: Mode, count: u64) -> Report {
    let report = Report::gather(&toolchain(), mode, 0..count, &[], |_| {}).unwrap();
    let findings: Vec<String> = report.findings.iter().map(ToString::to_string).collect();
    assert!(findings.is_empty(), "{report}\n\n{}", findings.join("\n"));
    report
}

#[test]
fn control_flow_and_calls_split_as_the_reference_says() {
    passing(Mode::Core, 150);
}

#[test]
fn mixed_data_and_closures_split_as_the_reference_says() {
    passing(Mode::Mixed, 100);
}

#[test]
fn tail_calls_and_memo_keep_results_and_order() {
    passing(Mode::Recursion, 60);
}

#[test]
fn a_misplaced_marker_gives_an_error_or_the_right_answer() {
    let report = passing(Mode::Mutation, 100);
    assert!((1..report.programs).contains(&report.tally.refused), "{report}");
}

#[test]
fn inference_gives_the_plain_results_and_keeps_most_early_work_early() {
    let report = passing(Mode::Infer, 100);
    let Tally { refused, early_sites, kept_early } = report.tally;
    assert!(refused <= report.programs / 10, "{report}");
    assert!(early_sites > 50 && kept_early * 100 >= early_sites * 55, "{report}");
}

#[test]
fn residual_source_does_what_stage_2_does() {
    passing(Mode::Residual, 50);
}
