//! What is moved, cloned and borrowed on the way to stage 2.

use crate::{counted, work};
use staged::{staged, Next};
use std::collections::HashMap;

fn total(list: Vec<i32>) -> i32 {
    list.into_iter().sum()
}

#[staged(infer, unsplit)]
fn moved_in_two_arms(list: Vec<i32>, x: Next<i32>) -> Next<i32> {
    if x == 0 {
        return total(list);
    }
    if x > 0 {
        x + total(list)
    } else {
        x * list.into_iter().max().unwrap_or(0)
    }
}

#[test]
fn speculated_arms_each_get_the_value_that_they_move() {
    assert_agrees!(moved_in_two_arms, [(vec![1, 2, 3])], [(0), (1), (-2)]);
}

#[staged(infer, unsplit)]
fn consumed(prefix: String, mut list: Vec<String>, x: Next<&str>) -> Next<(String, Vec<String>)> {
    list.push(x.to_owned());
    let shout = prefix.to_uppercase();
    (if x.is_empty() { prefix } else { shout + x }, list)
}

#[test]
fn every_run_gets_its_own_copy_of_what_it_consumes() {
    assert_agrees!(consumed, [("p".to_owned(), vec!["a".to_owned()])], [(""), ("x"), ("x")]);
}

#[staged(infer, unsplit)]
fn borrowed_from_locals(text: &str, x: Next<&str>) -> Next<usize> {
    let lower = text.to_lowercase();
    let words: Vec<&str> = lower.split(' ').collect();
    let mut index: HashMap<String, usize> = HashMap::new();
    for word in &words {
        index.insert(word.to_string(), word.len());
    }
    let first = words[0];
    let mut score = index.get(x).copied().unwrap_or(0);
    for word in &words {
        if x.starts_with(word) || first == x {
            score += 10;
        }
    }
    score + words.iter().filter(|word| word.contains(x)).count()
}

#[test]
fn the_boundary_owns_what_was_borrowed_from_stage_one_variables() {
    assert_agrees!(borrowed_from_locals, [("The cat THE end")], [("the"), ("cat"), ("e"), ("cats")]);
}

#[derive(Debug)]
struct Table(Vec<u32>);

impl Clone for Table {
    fn clone(&self) -> Self {
        work(Table(self.0.clone()))
    }
}

impl Table {
    fn at(&self, i: usize) -> u32 {
        self.0[i % self.0.len()]
    }
}

#[staged(infer, unsplit)]
fn read_often(table: Table, rounds: usize, x: Next<usize>) -> Next<u32> {
    let mut sum = table.at(x);
    for round in 0..rounds {
        sum += table.at(x + round);
    }
    sum
}

#[test]
fn a_value_that_stage_two_reads_often_is_held_once_and_never_cloned() {
    assert_agrees!(read_often, [(Table(vec![1, 2, 3]), 5)], [(0), (2)]);
    assert_eq!(counted(|| read_often::stage1(Table(vec![1, 2, 3]), 5).stage2(1)).1, 0);
}

struct Unique(Vec<u32>);

impl Unique {
    fn new(n: u32) -> Self {
        Unique((0..n).collect())
    }

    fn size(&self) -> u32 {
        self.0.len() as u32
    }

    fn has(&self, x: u32) -> bool {
        self.0.contains(&x)
    }
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Found(u32),
    Missing { size: u32 },
}

#[staged(infer, unsplit)]
fn without_clone(n: u32, x: Next<u32>) -> Next<Verdict> {
    let set: Unique = Unique::new(n);
    if set.has(x) {
        Verdict::Found(n)
    } else {
        Verdict::Missing { size: set.size() }
    }
}

#[test]
fn types_without_clone_need_none() {
    assert_agrees!(without_clone, [(3)], [(1), (5)]);
}

#[staged(infer, unsplit)]
fn pick<'a>(names: &'a [String], i: Next<usize>) -> Next<Option<&'a str>> {
    let longest = names.iter().map(String::len).max().unwrap_or(0);
    names.get(i).map(String::as_str).filter(|name| name.len() < longest)
}

#[test]
fn a_result_may_borrow_from_an_early_parameter() {
    let names = ["a".to_owned(), "bb".to_owned()];
    assert_agrees!(pick, [(&names)], [(0), (1), (2)]);
}

#[staged(infer)]
fn adder(k: i32, x: Next<i32>) -> Next<impl Fn(i32) -> i32> {
    let square = k * k;
    move |y| square + x + y
}

#[test]
fn a_returned_closure_outlives_the_boundary() {
    let add = adder::stage1(3).stage2(10);
    assert_eq!(add(100), 119);
}
