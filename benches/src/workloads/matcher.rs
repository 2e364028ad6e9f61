//! The naive matcher under `memo`, against KMP, a DFA and its unsplit self.

use crate::baselines::kmp::Kmp;
use crate::examples::contains::contains;
use crate::{texts, Row, Table};
use regex_automata::dfa::{dense, Automaton};
use regex_automata::Input;
use std::hint::black_box;

const TEXT_LEN: usize = 1 << 18;

pub fn rows(table: &mut Table) {
    let mut rng = fastrand::Rng::with_seed(5);
    let letters = Search::new("partial evaluation", texts::letters(TEXT_LEN, &mut rng));
    let dna = Search::new("GATTACAGATTACCGT", texts::dna(TEXT_LEN, &mut rng));
    let worst = Search::new(&("a".repeat(63) + "b"), vec![b'a'; TEXT_LEN]);

    for (name, search) in [("letters", &letters), ("DNA", &dna), ("worst case", &worst)] {
        let row = |against: &str| Row::new(format!("{name}, a byte"), against).per(TEXT_LEN);
        let kmp = Kmp::new(search.pattern.as_bytes());
        search.race(table, row("KMP").goal(1.0), |text| kmp.is_in(text));
        search.race(table, row("dense DFA").goal(1.5), dfa(&search.pattern, dense::Config::new()));
    }

    // By default the DFA leaves its start state by `memchr`, which on four letters is a loss.
    let table_only = dfa(&dna.pattern, dense::Config::new().accelerate(false));
    let row = Row::new("DNA, a byte", "DFA, no acceleration").per(TEXT_LEN);
    dna.race(table, row.goal(1.5), table_only);

    let pattern = worst.pattern.as_bytes();
    let row = Row::new("worst case, a byte", "unsplit").per(TEXT_LEN);
    worst.race(table, row.goal(0.05), |text| contains(black_box(pattern), 0, text));

    let (build_ours, build_kmp) = (|| contains::stage1(pattern, 0), || Kmp::new(pattern));
    table.bytes(Row::new("bytes, 64-byte pattern", "KMP").goal(1.1), build_ours, build_kmp);
    let (ours, kmp) = (build_ours(), build_kmp());
    let row = Row::new("stage 2 allocations", "KMP").goal(1.0);
    table.allocations(row, || ours.stage2(&worst.text), || kmp.is_in(&worst.text));
}

struct Search {
    pattern: String,
    text: Vec<u8>,
}

impl Search {
    /// The pattern is put at the very end, so that every side reads the whole text and finds it.
    fn new(pattern: &str, mut text: Vec<u8>) -> Self {
        text[TEXT_LEN - pattern.len()..].copy_from_slice(pattern.as_bytes());
        let pattern = pattern.to_owned();
        Self { pattern, text }
    }

    fn race(&self, table: &mut Table, row: Row, theirs: impl Fn(&[u8]) -> bool) {
        let ours = contains::stage1(self.pattern.as_bytes(), 0);
        let all_but_last = &self.text[..TEXT_LEN - 1];
        assert!(!ours.stage2(all_but_last) && !theirs(all_but_last), "an early match");
        table.time(row, || ours.stage2(black_box(&self.text)), || theirs(black_box(&self.text)));
    }
}

fn dfa(pattern: &str, config: dense::Config) -> impl Fn(&[u8]) -> bool {
    let dfa = dense::Builder::new().configure(config).build(pattern).unwrap();
    move |text| dfa.try_search_fwd(&Input::new(text).earliest(true)).unwrap().is_some()
}
