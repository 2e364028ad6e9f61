//! Reduces a failing program to a small one that fails in the same way.
//!
//! An edit that takes a name or a jump out of its scope spoils the plain form, and so loses the fault.

use std::collections::HashSet;
use std::io;

use super::program::{Node, Piece, Program, Sort};

/// How many candidates are compiled together.
const BATCH: usize = 12;

/// The ids of a node and of its replacement, which are equal if that is the simplest of its sort.
type Edit = (u32, u32);

/// Shrinks for as long as `first_failing` picks one of the candidates that it is shown.
pub fn shrink_by(
    mut program: Program,
    mut first_failing: impl FnMut(&[Program]) -> io::Result<Option<usize>>,
) -> io::Result<Program> {
    let mut refuted: HashSet<Edit> = HashSet::new();
    loop {
        let mut edits = edits(&program);
        edits.retain(|(edit, candidate)| !refuted.contains(edit) && candidate.size() < program.size());
        edits.sort_by_cached_key(|(_, candidate)| candidate.size());
        let (tried, mut candidates): (Vec<Edit>, Vec<Program>) = edits.into_iter().take(BATCH).unzip();
        if candidates.is_empty() {
            return Ok(program);
        }
        let failing = first_failing(&candidates)?;
        refuted.extend(tried.into_iter().take(failing.unwrap_or(BATCH)));
        if let Some(index) = failing {
            program = candidates.swap_remove(index);
        }
    }
}

/// Every program in which one node gives way to the simplest of its sort, or to one of its sort below it.
fn edits(program: &Program) -> Vec<(Edit, Program)> {
    let mut edits = Vec::new();
    for node in program.body.nodes().into_iter().skip(1) {
        let simplest = simplest(node);
        let below = node.nodes().into_iter().skip(1).filter(|below| below.sort == node.sort);
        for replacement in below.chain([&simplest]) {
            let mut candidate = program.clone();
            candidate.body.replace(node.id, replacement);
            edits.push(((node.id, replacement.id), candidate));
        }
    }
    edits
}

fn simplest(node: &Node) -> Node {
    let text = match node.sort {
        Sort::Int | Sort::Effect => "n",
        Sort::Test => "x > 0",
        Sort::Statement => "",
        Sort::Ending => "#state",
    };
    Node { id: node.id, sort: node.sort, kind: None, pieces: vec![Piece::Text(text.to_owned())] }
}
