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
    program: Program,
    mut first_failing: impl FnMut(&[Program]) -> io::Result<Option<usize>>,
) -> io::Result<Program> {
    let with_body = |body: &Node| Program { body: body.clone(), ..program };
    let body =
        shrink_body(program.body.clone(), |bodies| first_failing(&bodies.iter().map(with_body).collect::<Vec<_>>()))?;
    Ok(with_body(&body))
}

/// The same for a body alone, whatever its kinds are.
pub fn shrink_body<K: Clone>(
    mut body: Node<K>,
    mut first_failing: impl FnMut(&[Node<K>]) -> io::Result<Option<usize>>,
) -> io::Result<Node<K>> {
    let size = |body: &Node<K>| body.to_string().len();
    let mut refuted: HashSet<Edit> = HashSet::new();
    loop {
        let mut edits = edits(&body);
        edits.retain(|(edit, candidate)| !refuted.contains(edit) && size(candidate) < size(&body));
        edits.sort_by_cached_key(|(_, candidate)| size(candidate));
        let (tried, mut candidates): (Vec<Edit>, Vec<Node<K>>) = edits.into_iter().take(BATCH).unzip();
        if candidates.is_empty() {
            return Ok(body);
        }
        let failing = first_failing(&candidates)?;
        refuted.extend(tried.into_iter().take(failing.unwrap_or(BATCH)));
        if let Some(index) = failing {
            body = candidates.swap_remove(index);
        }
    }
}

/// Every body in which one node gives way to the simplest of its sort, or to one of its sort below it.
fn edits<K: Clone>(body: &Node<K>) -> Vec<(Edit, Node<K>)> {
    let mut edits = Vec::new();
    for node in body.nodes().into_iter().skip(1) {
        let simplest = simplest(node);
        let below = node.nodes().into_iter().skip(1).filter(|below| below.sort == node.sort);
        for replacement in below.chain([&simplest]) {
            let mut candidate = body.clone();
            candidate.replace(node.id, replacement);
            edits.push(((node.id, replacement.id), candidate));
        }
    }
    edits
}

fn simplest<K>(node: &Node<K>) -> Node<K> {
    let text = match node.sort {
        Sort::Int | Sort::Early | Sort::Effect => "n",
        Sort::Test => "x > 0",
        Sort::Statement => "",
        Sort::Ending => "#state",
    };
    Node { id: node.id, sort: node.sort, kind: None, pieces: vec![Piece::Text(text.to_owned())] }
}
