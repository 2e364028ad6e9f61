//! Naive substring search, with the pattern early and the text late.

use staged::{staged, Next};

/// Whether `pattern` occurs, given that its first `matched` bytes came just before `text`.
///
/// There is one call for each value of `matched`, and `memo` makes each a node. Those are the
/// states of the Morris-Pratt automaton, and the calls after a mismatch are its failure links.
#[staged(memo, explain, unsplit)]
pub fn contains(pattern: &[u8], matched: usize, text: Next<&[u8]>) -> Next<bool> {
    if matched == pattern.len() {
        return next!(true);
    }
    next!(match prev!(text) {
        [] => false,
        [byte, rest @ ..] if *byte == hold!(pattern[matched]) => {
            prev!(contains(pattern, matched + 1, next!(rest)))
        }
        [_, rest @ ..] => prev!(if matched == 0 {
            contains(pattern, matched, next!(rest))
        } else {
            contains(pattern, slide(pattern, matched), text)
        }),
    })
}

/// Moves the pattern along one place at a time, comparing afresh at each, until it fits the bytes
/// already read. Gives the number of them that it still covers.
fn slide(pattern: &[u8], matched: usize) -> usize {
    let read = &pattern[..matched];
    let fits = |shift: &usize| read[*shift..].iter().zip(pattern).all(|(a, b)| a == b);
    matched - (1..matched).find(fits).unwrap_or(matched)
}
