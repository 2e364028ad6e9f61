//! Everyday functions, written with no thought of staging and with no annotation added.

use staged::{staged, Next};
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

#[staged(infer, unsplit)]
fn kmp(pattern: &str, text: Next<&str>) -> Next<Vec<usize>> {
    let p = pattern.as_bytes();
    let mut fail = vec![0; p.len()];
    let mut k = 0;
    for i in 1..p.len() {
        while k > 0 && p[i] != p[k] {
            k = fail[k - 1];
        }
        if p[i] == p[k] {
            k += 1;
        }
        fail[i] = k;
    }
    let mut found = Vec::new();
    let mut q = 0;
    for (i, c) in text.bytes().enumerate() {
        while q > 0 && p[q] != c {
            q = fail[q - 1];
        }
        if p[q] == c {
            q += 1;
        }
        if q == p.len() {
            found.push(i + 1 - q);
            q = fail[q - 1];
        }
    }
    found
}

#[staged(infer, unsplit)]
fn edit_distance(a: &str, b: Next<&str>) -> Next<usize> {
    let b: Vec<char> = b.chars().collect();
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, ca) in a.chars().enumerate() {
        let mut diagonal = row[0];
        row[0] = i + 1;
        for (j, &cb) in b.iter().enumerate() {
            let cost = if ca == cb { 0 } else { 1 };
            let best = (diagonal + cost).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

#[staged(infer, unsplit)]
fn caesar(key: &str, text: Next<&str>) -> Next<String> {
    let shifts: Vec<u8> = key.bytes().map(|b| b - b'a').collect();
    text.bytes().zip(shifts.iter().cycle()).map(|(b, s)| ((b - b'a' + s) % 26 + b'a') as char).collect()
}

#[staged(infer, unsplit)]
fn word_counts(stop: &str, text: Next<&str>) -> Next<BTreeMap<String, usize>> {
    let stop: HashSet<&str> = stop.split(',').map(|word| word.trim()).collect();
    let mut counts = BTreeMap::new();
    for word in text.split_whitespace().filter(|word| !stop.contains(word)) {
        *counts.entry(word.to_string()).or_insert(0) += 1;
    }
    counts
}

#[test]
fn functions_on_text() {
    assert_agrees!(kmp, [("aba"), ("x")], [("ababa"), ("")]);
    assert_agrees!(edit_distance, [("kitten"), ("")], [("sitting"), ("")]);
    assert_agrees!(caesar, [("key")], [("hello")]);
    assert_agrees!(word_counts, [("a, the")], [("the cat a cat")]);
}

#[staged(infer, unsplit)]
fn crc(polynomial: u32, data: Next<&[u8]>) -> Next<u32> {
    let mut table = [0u32; 256];
    for (i, entry) in table.iter_mut().enumerate() {
        let mut c = i as u32;
        for _ in 0..8 {
            c = if c & 1 == 1 { polynomial ^ (c >> 1) } else { c >> 1 };
        }
        *entry = c;
    }
    !data.iter().fold(!0, |c: u32, &byte| table[((c ^ byte as u32) & 0xff) as usize] ^ (c >> 8))
}

#[staged(infer, unsplit)]
fn mod_pow(mut exp: u64, modulus: u64, mut base: Next<u64>) -> Next<u64> {
    let mut result = 1;
    base %= modulus;
    while exp > 0 {
        if exp & 1 == 1 {
            result = result * base % modulus;
        }
        base = base * base % modulus;
        exp >>= 1;
    }
    result
}

#[staged(infer, unsplit)]
fn gcd(mut a: u32, mut b: Next<u32>) -> Next<u32> {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[staged(infer, unsplit)]
fn mat_vec(matrix: &[Vec<f64>], v: Next<&[f64]>) -> Next<Vec<f64>> {
    let mut out = vec![0.0; matrix.len()];
    for (i, row) in matrix.iter().enumerate() {
        out[i] = row.iter().zip(v).map(|(a, b)| a * b).sum();
    }
    out
}

#[staged(infer, unsplit)]
fn z_score(data: &[f64], x: Next<f64>) -> Next<f64> {
    let n = data.len() as f64;
    let mean = data.iter().sum::<f64>() / n;
    let variance = data.iter().map(|v| (v - mean).powi(2)).sum::<f64>() / n;
    (x - mean) / variance.sqrt()
}

#[test]
fn functions_on_numbers() {
    assert_agrees!(crc, [(0xedb8_8320)], [(b"123456789"), (b"")]);
    assert_agrees!(mod_pow, [(0, 7), (117, 1009)], [(2), (5000)]);
    assert_agrees!(gcd, [(12)], [(0), (18), (7)]);
    assert_agrees!(mat_vec, [(&[vec![1.0, 2.0], vec![0.0, 3.0]])], [(&[1.0, -1.0])]);
    assert_agrees!(z_score, [(&[1.0, 2.0, 6.0])], [(4.0)]);
}

#[staged(infer, unsplit)]
fn distance(edges: &[(u32, u32)], from: Next<u32>, to: Next<u32>) -> Next<Option<usize>> {
    let mut neighbours: HashMap<u32, Vec<u32>> = HashMap::new();
    for &(a, b) in edges {
        neighbours.entry(a).or_default().push(b);
    }
    let mut queue = VecDeque::from([(from, 0)]);
    let mut seen = HashSet::new();
    while let Some((node, steps)) = queue.pop_front() {
        if node == to {
            return Some(steps);
        }
        if seen.insert(node) {
            queue.extend(neighbours.get(&node).into_iter().flatten().map(|&next| (next, steps + 1)));
        }
    }
    None
}

#[staged(infer, unsplit)]
fn rpn(program: &str, x: Next<i64>) -> Next<Option<i64>> {
    let mut stack = Vec::new();
    for word in program.split_whitespace() {
        match word {
            "x" => stack.push(x),
            "+" | "*" => {
                let (b, a) = (stack.pop()?, stack.pop()?);
                stack.push(if word == "+" { a + b } else { a * b });
            }
            number => stack.push(number.parse().ok()?),
        }
    }
    stack.pop()
}

enum Rule {
    Prefix(String),
    Between { low: usize, high: usize },
    Not(Box<Rule>),
    All(Vec<Rule>),
}

#[staged(infer, unsplit)]
fn accepts(rule: &Rule, text: Next<&str>) -> Next<bool> {
    match rule {
        Rule::Prefix(prefix) => text.starts_with(prefix.as_str()),
        Rule::Between { low, high } => (*low..=*high).contains(&text.len()),
        Rule::Not(inside) => !accepts(inside, text),
        Rule::All(rules) => rules.iter().all(|rule| accepts(rule, text)),
    }
}

#[test]
fn functions_on_graphs_and_programs() {
    assert_agrees!(distance, [(&[(0, 1), (1, 2), (2, 0)])], [(0, 2), (0, 5)]);
    assert_agrees!(rpn, [("x 3 * 1 +"), ("x +"), ("y")], [(4)]);
    let rule = Rule::All(vec![Rule::Not(Box::new(Rule::Prefix("x".to_owned()))), Rule::Between { low: 1, high: 3 }]);
    assert_agrees!(accepts, [(&rule)], [("ab"), ("xb"), ("long")]);
}
