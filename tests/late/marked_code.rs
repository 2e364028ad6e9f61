//! `EXPLAIN` prints a `late` function as marked code, which compiles in its place and gives the same results.

use crate::compiler::{compile, directory, rustc};
use staged::staged;
use std::process::Command;

/// Declares the items here, and keeps their text for the pasted program.
macro_rules! shared {
    ($($item:item)*) => {
        $($item)*
        const SHARED: &str = stringify!($($item)*);
    };
}

shared! {
    enum Rule { Is(String), Longer(usize), Not(Box<Rule>), Any(Vec<Rule>) }
    struct Tree { value: i64, children: Vec<Tree> }

    fn rule() -> Rule {
        Rule::Any(vec![Rule::Is("a".to_owned()), Rule::Not(Box::new(Rule::Longer(0))), Rule::Longer(3)])
    }

    fn results() -> String {
        let tree = Tree { value: 1, children: vec![Tree { value: 2, children: Vec::new() }] };
        let rule = rule();
        let texts = ["", "a", "ab", "abcd"].map(|text| (holds::stage1(&rule).stage2(text), holds(&rule, text)));
        let numbers = (dot::stage1(&[0.0, 3.0]).stage2(&[9.0, 4.0]), parsed::stage1("2,3").unwrap().stage2((1, 1)));
        let others = (greet::stage1("ann").stage2(2), paths::stage1(&[1, 2, 3]).stage2(1), Tree::at_stage1(&[0]).stage2(&tree));
        format!("{texts:?} {numbers:?} {others:?}")
    }
}

#[staged(late(text), explain)]
fn holds(rule: &Rule, text: &str) -> bool {
    match rule {
        Rule::Is(word) => text == word,
        Rule::Longer(than) => text.len() > *than,
        Rule::Not(inner) => !holds(inner, text),
        Rule::Any(rules) => rules.iter().any(|rule| holds(rule, text)),
    }
}

#[staged(late(row), explain, owned)]
fn dot(weights: &[f64], row: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (i, &weight) in weights.iter().enumerate() {
        if weight != 0.0 {
            sum += weight * row[i];
        }
    }
    sum
}

#[staged(late(x, y), explain)]
fn parsed(list: &str, (x, y): (i64, i64)) -> Result<staged::Next<i64>, std::num::ParseIntError> {
    let mut total = y;
    for word in list.split(',') {
        let factor: i64 = word.parse()?;
        total += factor * x;
    }
    Ok(total)
}

#[staged(late(times), explain)]
fn greet(name: &str, times: usize) -> String {
    let loud = name.to_uppercase();
    let mut all = Vec::new();
    for count in 0..times {
        all.push(format!("{count}: {loud}, {}", name.len()));
    }
    all.join(&loud)
}

#[staged(late(x), explain, memo(by_address, generalize))]
fn paths(steps: &[u64], x: u64) -> u64 {
    match steps {
        [] => x,
        [first, rest @ ..] => paths(rest, x + first) + paths(rest, x),
    }
}

#[staged]
impl Tree {
    #[staged(late(self), explain)]
    fn at(&self, path: &[usize]) -> Option<i64> {
        let Some((first, rest)) = path.split_first() else { return Some(self.value) };
        self.children.get(*first)?.at(rest)
    }
}

fn marked(explain: &str) -> &str {
    explain.split_once("// ==== The boundary").unwrap().0
}

#[test]
fn the_marked_code_stands_in_for_the_function() {
    let free = [holds::EXPLAIN, dot::EXPLAIN, parsed::EXPLAIN, greet::EXPLAIN, paths::EXPLAIN].map(marked).concat();
    let code = format!("{free}#[staged]\nimpl Tree {{\n{}}}\n", marked(TreeAtBoundary::EXPLAIN));
    assert!(!code.contains("__private") && !code.contains("late("), "{code}");
    let source = format!("use staged::staged;\n{code}{SHARED}\nfn main() {{ print!(\"{{}}\", results()) }}");
    let built = compile(&rustc(), "marked", &source, &["-Dwarnings"]);
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let printed = Command::new(directory("marked").join("main")).output().unwrap().stdout;
    assert_eq!(String::from_utf8(printed).unwrap(), results());
}

#[test]
fn it_has_the_options_and_the_marked_signature() {
    let head =
        "#[staged(unsplit, memo(by_address, generalize), explain)]\nfn paths(steps: &[u64], x: staged::Next<u64>)";
    assert!(paths::EXPLAIN.contains(head), "{}", paths::EXPLAIN);
}
