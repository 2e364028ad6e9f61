//! With `memo`, a naive matcher splits into an automaton that never backs up in the text.

mod naive;

use naive::contains;

fn main() {
    let automaton = contains::stage1(b"abac", 0);
    println!("\"abac\" leaves this boundary: {automaton:?}");
    for text in ["ababac", "abacus", "ababab"] {
        println!("{text} {}", automaton.stage2(text.as_bytes()));
    }

    // The unsplit function compares 64 bytes at each place in this text.
    let pattern = [[b'a'; 63].as_slice(), b"b"].concat();
    let mut text = vec![b'a'; 10_000_000];
    text.push(b'b');
    let automaton = contains::stage1(&pattern, 0);
    let start = std::time::Instant::now();
    let found = automaton.stage2(&text);
    println!("10 MB of worst-case text: {found}, in {:.1?}", start.elapsed());
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every string of `a` and `b` up to this length.
    fn strings(max_len: usize) -> impl Iterator<Item = String> {
        let spell = |len, bits: u32| (0..len).map(move |i| ['a', 'b'][(bits >> i & 1) as usize]);
        (0..=max_len).flat_map(move |len| (0..1 << len).map(move |bits| spell(len, bits).collect()))
    }

    #[test]
    fn split_and_unsplit_agree_with_std_on_all_short_strings() {
        for pattern in strings(5) {
            let automaton = contains::stage1(pattern.as_bytes(), 0);
            for text in strings(8) {
                let expected = text.contains(&pattern);
                assert_eq!(automaton.stage2(text.as_bytes()), expected, "{pattern} in {text}");
                assert_eq!(contains(pattern.as_bytes(), 0, text.as_bytes()), expected);
            }
        }
    }

    #[test]
    fn a_long_text_needs_no_stack() {
        assert!(!contains::stage1(b"aab", 0).stage2(&vec![b'a'; 1_000_000]));
    }
}
