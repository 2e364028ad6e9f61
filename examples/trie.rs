//! A search through a word list splits into a prefix tree.
//!
//! The function narrows the list one letter at a time, and declares no tree. With the list early,
//! every narrowing happens at stage 1, and what is left is a node for each prefix.

use staged::{staged, Next};
use std::collections::BTreeMap;

/// Whether `key` is one of `words`.
#[staged(unsplit)]
fn contains(words: &[&str], key: Next<&str>) -> Next<bool> {
    let mut letters = next!(prev!(key).chars());
    let first = next!(prev!(letters).next());
    for (letter, endings) in endings_by_first_letter(words) {
        next!(if prev!(first) == Some(hold!(letter: char)) {
            return prev!(contains(&endings, next!(prev!(letters).as_str())));
        });
    }
    next!(prev!(first).is_none() && hold!(words.contains(&""): bool))
}

fn endings_by_first_letter<'w>(words: &[&'w str]) -> BTreeMap<char, Vec<&'w str>> {
    let mut endings: BTreeMap<char, Vec<&str>> = BTreeMap::new();
    for word in words {
        let mut letters = word.chars();
        if let Some(first) = letters.next() {
            endings.entry(first).or_default().push(letters.as_str());
        }
    }
    endings
}

fn main() {
    let words = ["tea", "ten", "to", "in", "inn"];
    let trie = contains::stage1(&words);
    println!("{words:?} leaves this boundary: {trie:?}");
    for key in ["ten", "te", "inn", "inner"] {
        println!("{key:<6} {}", trie.stage2(key));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_but_not_their_prefixes_or_extensions() {
        let words = ["tea", "team", "to", "été", "to"];
        let trie = contains::stage1(&words);
        for key in ["", "t", "te", "tea", "team", "teams", "to", "ét", "été", "x"] {
            assert_eq!(trie.stage2(key), words.contains(&key), "{key}");
            assert_eq!(contains(&words, key), words.contains(&key), "{key}");
        }
    }

    #[test]
    fn the_empty_word_differs_from_no_word() {
        assert!(contains::stage1(&[""]).stage2(""));
        assert!(!contains::stage1(&[]).stage2(""));
    }

    #[test]
    fn order_and_repeats_leave_no_trace() {
        assert_eq!(contains::stage1(&["ab", "b", "ab"]), contains::stage1(&["b", "ab"]));
    }
}
