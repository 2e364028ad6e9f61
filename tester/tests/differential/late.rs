//! Plain Rust under `late`, and the judge of it.

use std::collections::BTreeSet;

use staged_tester::batch::Module;
use staged_tester::late::generate::program;
use staged_tester::late::judge;
use staged_tester::late::print::{self, Dialect};
use staged_tester::late::program::{Imports, Kind, Output, Program, Receiver};
use staged_tester::late::report::Report;
use staged_tester::plain::program::{Node, Piece, Sort};

use crate::toolchain;

/// The least share of early calls that stage 2 must not repeat.
const FLOOR: f64 = 0.8;

#[test]
fn programs_split_to_the_same_results_and_keep_early_work_early() {
    let report = Report::gather(&toolchain(), 0..200, &[], |_| {}).unwrap();
    let findings: Vec<String> = report.findings.iter().map(ToString::to_string).collect();
    assert!(findings.is_empty(), "{}", findings.join("\n"));
    assert!(report.total.work.share() >= FLOOR, "{report}");
}

#[test]
fn every_kind_is_drawn_unless_it_is_left_out() {
    let drawn =
        |excluded: &[Kind]| -> BTreeSet<Kind> { (0..200).flat_map(|seed| program(seed, excluded).kinds()).collect() };
    assert!(drawn(&[]).iter().eq(Kind::ALL));
    assert!(drawn(&Kind::ALL[..4]).iter().eq(&Kind::ALL[4..]));
}

#[test]
fn the_plain_forms_compile_and_mostly_return() {
    let programs: Vec<Program> = (0..200).map(|seed| program(seed, &[])).collect();
    let outcomes = judge::run(&toolchain(), &judge::modules(&programs, Dialect::Plain)).unwrap();
    for (seed, outcome) in outcomes.iter().enumerate() {
        let verdict = judge::verdict(outcome, outcome);
        assert!(verdict.as_ref().is_ok_and(|work| work.kept_early == 0), "seed {seed}: {verdict:?}");
    }
    let count = |label: &str| outcomes.iter().flat_map(|it| &it.records).filter(|it| it.label == label).count();
    assert!(count("unwound") > 0 && count("returned") > 5 * count("unwound"));
}

#[test]
fn each_planted_difference_gets_its_verdict() {
    const BODY: &str = "log.push(x); assert!(x != 5); weigh(n) + x";
    let plants = [
        ("+ x", "+ x", "100% early"),
        ("weigh(n)", "weigh(n + x - x)", "0% early"),
        ("+ x", "- x", "another result or other effects"),
        ("push(x)", "push(n)", "another result or other effects"),
        ("x != 5", "x != 6", "a panic was lost"),
        ("x != 5", "x < 3", "stage 2 panicked"),
        ("let boundary", "assert!(early.n != 0); let boundary", "stage 1 panicked"),
        ("let boundary", "std::process::abort(); let boundary", "ran out of time, memory or stack"),
        ("+ x", "+ missing", "E0425 cannot find value _ in this scope"),
    ];
    let body = Node { id: 0, sort: Sort::Ending, kind: None, pieces: vec![Piece::Text(BODY.to_owned())] };
    let (output, receiver, imports) = (Output::Int, Receiver::None, Imports::Named);
    let original = Program { body, output, receiver, imports, is_owned: false, ..program(0, &[]) };
    let module = |source: String| Module { edition: original.edition, source };
    let mut modules = vec![module(print::module(&original, Dialect::Plain, 0))];
    for (number, (old, new, _)) in plants.into_iter().enumerate() {
        modules.push(module(print::module(&original, Dialect::Late, number + 1).replace(old, new)));
    }
    let outcomes = judge::run(&toolchain(), &modules).unwrap();
    for ((_, new, expected), planted) in plants.into_iter().zip(&outcomes[1..]) {
        let verdict = judge::verdict(&outcomes[0], planted);
        let found = verdict.map_or_else(|fault| fault.summary, |work| format!("{}% early", work.share() * 100.0));
        assert_eq!(found, expected, "with `{new}`: {planted:?}");
    }
}
