//! The generator of plain Rust, and its judge.

use std::collections::BTreeSet;

use staged_tester::batch::{self, Module};
use staged_tester::judge::FaultKind;
use staged_tester::plain::generate::program;
use staged_tester::plain::judge::{self, Verdict};
use staged_tester::plain::kind::Kind;
use staged_tester::plain::print::{self, Dialect};
use staged_tester::plain::program::{Layout, Node, Piece, Program, Sort};
use staged_tester::plain::report::Report;
use staged_tester::plain::shrink::shrink_by;

use crate::toolchain;

#[test]
fn a_seed_gives_one_program() {
    assert_eq!(program(7, &[]), program(7, &[]));
    assert_ne!(program(7, &[]), program(8, &[]));
}

#[test]
fn every_kind_is_drawn_unless_it_is_left_out() {
    let drawn =
        |excluded: &[Kind]| -> BTreeSet<Kind> { (0..600).flat_map(|seed| program(seed, excluded).kinds()).collect() };
    assert!(drawn(&[]).iter().eq(Kind::ALL));
    assert!(drawn(Kind::OUTSIDE).iter().eq(Kind::ALL.iter().filter(|kind| !Kind::OUTSIDE.contains(kind))));
}

#[test]
fn the_plain_forms_compile_and_run_to_the_end() {
    let programs: Vec<Program> = (0..300).map(|seed| program(seed, &[])).collect();
    for (seed, outcome) in judge::run(&toolchain(), &programs, Dialect::Plain).unwrap().iter().enumerate() {
        let verdict = judge::verdict(outcome, outcome);
        assert!(matches!(verdict, Verdict::Same), "seed {seed}: {verdict:?}");
        assert_eq!(outcome.records.iter().filter(|record| record.label != "panic").count(), 15, "seed {seed}");
    }
}

#[test]
fn programs_that_do_not_mislead_split_to_the_same_results() {
    let report = Report::gather(&toolchain(), Dialect::Infer, 0..30, Kind::ALL, |_| {}).unwrap();
    let findings: Vec<String> = report.findings.iter().map(ToString::to_string).collect();
    assert!(findings.is_empty(), "{}", findings.join("\n"));
    assert_eq!((report.total.programs, report.total.refused), (30, 0));
}

#[test]
fn misleading_programs_give_no_wrong_result() {
    let report = Report::gather(&toolchain(), Dialect::Infer, 0..300, &[], |_| {}).unwrap();
    let findings: Vec<String> = report.findings.iter().map(ToString::to_string).collect();
    assert_eq!(report.total.wrong, 0, "{}", findings.join("\n"));
}

#[test]
fn each_planted_difference_gets_its_verdict() {
    const BODY: &str = "let _one = log.guard(1); let _two = log.guard(2); assert!(x != 5, \"five\"); n + x";
    let plants = [
        ("n + x", "x + n", "Same"),
        ("n + x", "n - x", "WrongResult"),
        ("let _one", "let _", "WrongEvents"),
        ("five", "six", "Crash"),
        ("n + x", "n + missing", "Rejected"),
        ("(infer)", "(infer, misspelt)", "Refused"),
    ];
    let pieces = vec![Piece::Text(BODY.to_owned())];
    let body = Node { id: 0, sort: Sort::Ending, kind: None, pieces };
    let original = Program { body, layout: Layout::Function, ..program(0, &[]) };
    let module = |source: String| Module { edition: original.edition, source };
    let mut modules = vec![module(print::module(&original, Dialect::Plain))];
    modules.extend(plants.map(|(old, new, _)| module(print::module(&original, Dialect::Infer).replace(old, new))));
    let outcomes = batch::run(&toolchain(), &modules).unwrap();
    for ((_, new, expected), planted) in plants.into_iter().zip(&outcomes[1..]) {
        let found = match judge::verdict(&outcomes[0], planted) {
            Verdict::Same => "Same".to_owned(),
            Verdict::Refused(_) => "Refused".to_owned(),
            Verdict::Faulty(fault) => format!("{:?}", fault.kind),
        };
        assert_eq!(found, expected, "with `{new}`: {planted:?}");
    }
    let broken_oracle = judge::verdict(&outcomes[5], &outcomes[1]);
    assert!(matches!(broken_oracle, Verdict::Faulty(fault) if fault.kind == FaultKind::Tester));
}

#[test]
fn shrinking_leaves_only_the_statement_that_fails() {
    let fails = |program: &Program| program.kinds().contains(&Kind::Destructuring);
    let statements = |program: &Program| -> usize {
        let nodes = program.body.nodes();
        nodes.iter().filter(|node| node.sort == Sort::Statement && !node.to_string().is_empty()).count()
    };
    let large = (0..500).map(|seed| program(seed, &[])).filter(fails).max_by_key(statements).unwrap();
    let small = shrink_by(large.clone(), |candidates| Ok(candidates.iter().position(fails))).unwrap();
    assert!(statements(&large) > 2 && fails(&small));
    assert_eq!(statements(&small), 1, "{}", small.body);
}
