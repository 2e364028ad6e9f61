//! The tester's own parts: a fault in them could hide a fault in the macro.

use staged_tester::ast::{Edition, Expr, Kind, Program, Stage};
use staged_tester::batch::{self, Module};
use staged_tester::mode::Mode;
use staged_tester::{generate, judge, print, reference, shrink};

use crate::toolchain;

fn programs(mode: Mode, count: u64) -> Vec<Program> {
    (0..count).map(|seed| generate::program(mode, seed, &[])).collect()
}

fn is_split(node: &Expr) -> bool {
    node.nodes().iter().any(|node| matches!(node.kind, Kind::Marker(..)))
}

#[test]
fn a_seed_always_gives_the_same_program() {
    for mode in Mode::ALL {
        assert_eq!(programs(mode, 5), programs(mode, 5));
    }
}

#[test]
fn every_control_construct_is_generated_around_markers_at_both_stages() {
    let programs = programs(Mode::Mixed, 150);
    let functions = programs.iter().flat_map(|program| &program.functions);
    let nodes: Vec<(&Expr, Stage)> =
        functions.flat_map(|function| function.body.nodes_with_stages(Stage::One)).collect();
    let constructs =
        ["If", "Match", "For(", "While(", "Loop(", "Block(Some", "And", "Or", "Return(", "Closure", "Fold"];
    for stage in [Stage::One, Stage::Two] {
        for construct in constructs {
            let mut split = nodes.iter().filter(|(node, its_stage)| *its_stage == stage && is_split(node));
            assert!(
                split.any(|(node, _)| format!("{:?}", node.kind).starts_with(construct)),
                "no {construct} at {stage:?}"
            );
        }
    }
}

#[test]
fn mixed_data_closures_and_every_option_are_generated() {
    let sources = |mode: Mode| programs(mode, 200).iter().map(print::marked).collect::<String>();
    let mixed =
        ["Vec<Next<", "Option<Next<", "Chain::Link(", "match &", ".collect()", "impl Fn(", "impl FnMut(", "&dyn Fn("];
    let options = ["(tail", "(memo)", "generalize", "(unsplit"];
    for (sources, wanted) in [(sources(Mode::Mixed), &mixed[..]), (sources(Mode::Recursion), &options[..])] {
        for text in wanted {
            assert!(sources.contains(text), "no `{text}`");
        }
    }
}

#[test]
fn the_reference_agrees_with_rustc_and_only_about_the_right_program() {
    let programs = programs(Mode::Mixed, 40);
    let module = |program: &Program| Module { edition: program.edition, source: print::plain(program) };
    let outcomes = batch::run(&toolchain(), &programs.iter().map(module).collect::<Vec<_>>()).unwrap();
    for (program, outcome) in programs.iter().zip(&outcomes) {
        judge::check_plain(program, outcome).unwrap();
    }
    for (program, other) in programs.iter().zip(&outcomes[1..]) {
        assert!(judge::check_plain(program, other).is_err());
    }
}

#[test]
fn errors_warnings_and_crashes_are_pinned_on_their_own_programs() {
    let bodies = [
        "support::record(\"fine\", &early);",
        "let _: bool = early;",
        "let idle = early;",
        "if early < 9 { std::process::exit(3) }",
        "missing!(early);",
        "assert!(early != 1, \"refused\");",
    ];
    let module =
        |body: &str| Module { edition: Edition::E2021, source: format!("pub fn run(early: usize) {{ {body} }}") };
    let outcomes = batch::run(&toolchain(), &bodies.map(module)).unwrap();
    let summaries = outcomes.iter().map(|outcome| {
        let labels: Vec<&str> = outcome.records.iter().map(|record| record.label.as_str()).collect();
        format!("{} {} {}", outcome.errors.len(), outcome.warnings.len(), labels.join(","))
    });
    assert_eq!(summaries.collect::<Vec<_>>(), ["0 0 fine,fine,fine", "1 0 ", "0 1 ", "0 0 crash", "1 0 ", "0 0 panic"]);
}

#[test]
fn shrinking_leaves_little_but_the_fault() {
    // The stand-in for a fault is a stage-1 `for` around stage-2 work.
    let fails = |program: &Program| {
        let mut nodes = program.functions.iter().flat_map(|function| function.body.nodes_with_stages(Stage::One));
        nodes.any(|(node, stage)| matches!(node.kind, Kind::For(..)) && stage == Stage::One && is_split(node))
    };
    let large = programs(Mode::Core, 60).into_iter().find(|program| fails(program) && program.nodes().len() > 100);
    let small =
        shrink::shrink_by(Mode::Core, large.unwrap(), |candidates| Ok(candidates.iter().position(fails))).unwrap();
    assert!(fails(&small) && reference::split(&small).is_ok());
    assert!(small.nodes().len() < 25, "{}", print::marked(&small));
}
