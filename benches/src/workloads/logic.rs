//! The `logic` example on the programs of Table 1 in "A Partial Evaluator for Curry".

// The command line uses parts of the example that these rows do not.
#[allow(dead_code)]
#[path = "../../../examples/logic"]
mod example {
    pub mod datum;
    pub mod evaluator;
    pub mod fault;
    pub mod heap;
    pub mod machine;
    pub mod operator;
    pub mod parser;
    pub mod resolve;
    pub mod search;
    pub mod specialiser;
    pub mod syntax;
    pub mod table1;
    pub mod twice;
}

use crate::{Row, Table};
use example::datum::Datum;
use example::search::{run, End, Limits, Outcome, Query};
use example::table1::{inputs, program, NAMES, STRATEGY};

const LIMITS: Limits = Limits { steps: u64::MAX, values: usize::MAX };

/// A tenth of the paper's sizes, which would take minutes to measure.
fn size(name: &str) -> usize {
    match name {
        "choose" | "headPerm" => 1000,
        _ => 20_000,
    }
}

fn all_values(outcome: Outcome) -> Vec<Datum> {
    assert!(matches!(outcome.end, End::Exhausted { .. }), "{:?}", outcome.end);
    outcome.values
}

pub fn rows(table: &mut Table) {
    let program = program();
    for name in NAMES {
        let inputs = inputs(&program, name, size(name));
        let original = run::stage1(&program, None, name);
        let specialised = run::stage1(&program, Some(STRATEGY), name);
        let (mut ours, mut theirs) = (Query::new(&inputs), Query::new(&inputs));
        table.time(
            Row::new(format!("{name}, stage 2"), "unsplit"),
            || all_values(ours.stage2(&original, LIMITS)),
            || all_values(theirs.unsplit(&program, name, LIMITS)),
        );
        table.time(
            Row::new(format!("{name}, specialised"), "stage 2 as written"),
            || all_values(ours.stage2(&specialised, LIMITS)),
            || all_values(theirs.stage2(&original, LIMITS)),
        );
    }
}
