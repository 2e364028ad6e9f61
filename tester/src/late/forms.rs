//! The grammar of function bodies. A form is Rust with holes:
//!
//! | Hole | Is filled with |
//! |---|---|
//! | `#int`, `#early`, `#test` | a form of that sort |
//! | `#inner` | an `#int` in a closure that binds `v` |
//! | `#block` | statements |
//! | `#loop`, `#rounds` | statements in a loop that binds an early `i`, or in one that does not |
//! | `#leaf`, `#fixed` | a variable or a literal: any, or an early one |
//! | `#late` | a test on late data |
//! | `#risky` | an operation on early data that fails for some inputs |
//! | `#guard`, `#unguard`, `#guarded` | an early test, its negation, and a call that panics unless it holds |
//! | `#jump` | `break` or `continue`. The form is used only in a loop |
//! | `#ok`, `#fail`, `#error` | what wraps a result, a result that is a failure, and an error |
//! | `#check`, `#try` | a function of a `bool` or of an `i64`, whose result suits `?` |
//! | `#state` | by the printer: the result, from the variables |
//! | `a = b; c = d` in backticks | by the printer: a recursive call's value, with these arguments changed |
//!
//! A guard and its call are text of one form, so shrinking cannot part them. A loop advances before its statements,
//! so `continue` cannot make it endless. Other names are parameters, or items of the library.

use super::program::Kind::{self, *};
use crate::plain::program::Sort::{self, *};

/// The forms of one sort that a kind adds, or that all programs share.
pub struct Family {
    pub kind: Option<Kind>,
    pub sort: Sort,
    pub forms: &'static [&'static str],
}

const fn shared(sort: Sort, forms: &'static [&'static str]) -> Family {
    Family { kind: None, sort, forms }
}

const fn of(kind: Kind, sort: Sort, forms: &'static [&'static str]) -> Family {
    Family { kind: Some(kind), sort, forms }
}

pub const LATE_TESTS: &[&str] =
    &["x > 0", "x > 2", "x == 1", "x != 2", "x % 2 == 0", "x < 0", "x > n", "xs.len() > 1", "xs.contains(&n)"];

pub const RISKS: &[&str] = &[
    "list[0]",
    "list[2]",
    "list[n as usize]",
    "list[list.len() - 1]",
    "weigh(list[1])",
    "(list[1..].len() as i64)",
    "(*list.first().unwrap())",
    "(*list.iter().max().expect(\"some\"))",
    "items[1]",
    "(text[1..].len() as i64)",
    "text.parse::<i64>().unwrap()",
    "(12 / n)",
    "(7 % config.scale)",
    "weigh(12 / n)",
    "opt.unwrap()",
    "config.limit.expect(\"a limit\")",
    "config.steps[1]",
    "table[name]",
    "(*table.get(name).unwrap())",
    "(1i64 << n)",
    "(64i64 >> config.width)",
    "i64::from(small + 100)",
    "i64::from(small - 4)",
    "((small * 2) as i64)",
    "(huge * n % 9)",
    "i64::from(u8::try_from(n).unwrap())",
    "(12 / a)",
];

/// A test, its negation, and a call that panics unless it holds.
pub const GUARDS: &[[&str; 3]] = &[
    ["!list.is_empty()", "list.is_empty()", "head(list)"],
    ["items.len() > 0", "items.len() == 0", "head(&items)"],
    ["n != 0", "n == 0", "share(n)"],
    ["n > 0", "!(n > 0)", "share(n)"],
    ["opt.is_some()", "opt.is_none()", "forced(opt)"],
    ["table.contains_key(name)", "!table.contains_key(name)", "entry(table, name)"],
    ["small < 100", "small >= 100", "raised(small)"],
    ["text.len() > 2", "text.len() <= 2", "third(text)"],
    ["config.scale != 0", "config.scale == 0", "config.ratio()"],
];

/// The first statement of a function whose stage 1 can fail.
pub const OPENINGS: &[&str] = &[
    "require(#guard)?;\nacc += #guarded;",
    "if #unguard {\nreturn Err(Fail::Refused);\n}\nacc += #guarded;",
    "acc += checked(n)? * x;",
    "let first = *list.first().ok_or(Fail::Refused)?;\nacc += weigh(first);",
    "for &item in list {\nacc += checked(item)? * x;\n}",
    "let Some(given) = opt else { return Err(Fail::Refused) };\nacc += weigh(given);",
];

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    shared(Early, &[
        "weigh(#early)",
        "weigh(#fixed)",
        "weigh(#fixed)",
        "config.total()",
        "weigh(tree.size())",
        "blend(#early, #fixed)",
        "(if n > 1 { #early } else { #fixed })",
        "opt.unwrap_or(#early)",
        "table.get(name).copied().unwrap_or(#early)",
        "list.iter().map(|&v| weigh(v)).sum::<i64>()",
    ]),
    shared(Int, &[
        "(#int + #int)",
        "(#early * x)",
        "blend(#int, #int)",
        "(if #test { #int } else { #int })",
        "(match opt { Some(given) => weigh(given) + #int, None => #int })",
        "note(log, #leaf)",
        "xs.get(#fixed as usize).copied().unwrap_or(#int)",
        "xs.iter().map(|&v| #inner).sum::<i64>()",
        "list.iter().zip(xs).map(|(&w, &v)| weigh(w) * #inner).sum::<i64>()",
    ]),
    shared(Test, &[
        "#late",
        "#late",
        "#late",
        "n > 1",
        "#int > #leaf",
        "(#early > 2 && #late)",
        "(#late || #early > 3)",
    ]),
    shared(Statement, &[
        "acc += #int;",
        "acc = blend(acc, #int);",
        "a += #early;",
        "let got = #int;\nlog.push(got);",
        "let ready = #early;\nacc += ready * x;",
        "if #test {\n#block}",
        "if #test {\n#block} else {\n#block}",
        "match x {\n0 => {\n#block}\n1 | 2 => acc += #int,\n_ => {}\n}",
        "if let Some(limit) = config.limit {\nacc += weigh(limit);\n#block}",
        "for &i in list {\n#loop}",
        "for i in 0..n.min(3) {\n#loop}",
        "for i in spread(#fixed) {\n#loop}",
        "for letter in text.chars() {\nlet i = letter as i64 % 5;\n#loop}",
        "for &seen in xs {\nacc += seen;\n#rounds}",
        "for _ in 0..x {\n#rounds}",
        "if #test {\n#jump;\n}",
        "if #test {\nreturn #ok(#int);\n}",
    ]),
    shared(Ending, &["#state", "#state", "#ok(acc + #int)", "if #test { #state } else { #ok(#int) }"]),

    of(Speculation, Int, &[
        "(if #late { #risky } else { #int })",
        "(if #late { #int } else { #risky + #risky })",
        "(match x { 1 => #risky, 2 | 3 => #int, _ => 0 })",
        "(match xs.first() { Some(&seen) if seen > 1 => #risky, _ => #int })",
        "i64::from(#late && #risky > 1)",
        "i64::from(#late || #risky > x)",
        "(#late).then(|| #risky).unwrap_or(#int)",
        "xs.first().map_or(#int, |&v| v + #risky)",
        "xs.get(1).copied().unwrap_or_else(|| #risky)",
        "xs.iter().map(|&v| v * #risky).sum::<i64>()",
        "i64::from(xs.iter().any(|&v| v > #risky))",
    ]),
    of(Speculation, Statement, &[
        "if #late {\nlet found = #risky;\nacc += weigh(found);\n#block}",
        "if #late {\nlog.push(1);\na = #risky;\n}",
        "if #late {\nif #risky > 1 {\n#block}\n}",
        "if #late {\nfor &i in &list[1..] {\n#loop}\n}",
        "if #late {\nreturn #ok(#int);\n}\nacc += #risky;",
        "if #late {\n#jump;\n}\nacc += #risky;",
        "acc += #try(x - 1)?;\nacc += #risky;",
        "let Some(&seen) = xs.get(1) else { return #fail };\nacc += seen * #risky;",
        "for &seen in xs {\nacc += seen * #risky;\n#rounds}",
        "let mut left = x;\nwhile left > 1 {\nleft -= 2;\nacc += #risky;\n#rounds}",
        "for at in 0..list.len() {\nif x < list[at] {\nacc += list[at - 1];\nbreak;\n}\n}",
        "for at in 0..4usize {\nif at as i64 >= x {\nbreak;\n}\nlet i = list[at];\n#loop}",
        "let later = |v: i64| v + #risky;\nlet got = if #late { later(x) } else { 0 };\nacc += got;",
        "if #late {\nmatch opt {\nSome(given) => acc += given,\nNone => unreachable!(),\n}\n}",
    ]),

    of(Guards, Int, &[
        "(if #guard { #guarded } else { #int })",
        "(if #guard && #late { #guarded } else { #int })",
        "(if #late && #guard { #guarded } else { #int })",
        "(if #unguard || #late { #int } else { #guarded })",
        "(if !(#late || #unguard) { #guarded } else { #int })",
        "(if #unguard { #int } else if #late { #guarded } else { 1 })",
        "i64::from(#late && #guard && #guarded > x)",
        "i64::from(#unguard || #late || #guarded > 1)",
    ]),
    of(Guards, Statement, &[
        "if #unguard {\nreturn #ok(#int);\n}\nacc += #guarded;",
        "if #late || #unguard {\nreturn #fail;\n}\nacc += #guarded;",
        "if #late {\nif #unguard {\nreturn #fail;\n}\nacc += #guarded;\n}",
        "if #unguard {\n#jump;\n}\nacc += #guarded;",
        "if #unguard {\nif #late {\nreturn #fail;\n}\nreturn #ok(x);\n}\nacc += #guarded;",
        "if #late {\nif #unguard {\npanic!(\"refused\");\n}\nacc += #guarded;\n}",
        "let mut left = x;\nwhile #guard && left > 0 {\nleft -= 2;\nacc += #guarded;\n#rounds}",
        "'tested: {\nif #unguard || #late {\nbreak 'tested;\n}\nacc += #guarded;\n}",
    ]),
    of(GuardVariables, Statement, &[
        "let ok = #guard && #late;\nif ok {\nacc += #guarded;\n#block}",
        "let ok = #late && #guard;\nacc += if ok { #guarded } else { #int };",
        "let bad = #unguard || #late;\nif !bad {\nacc += #guarded;\n}",
        "let bad = #late || #unguard;\nif bad {\nreturn #fail;\n}\nacc += #guarded;",
        "let ok = #guard;\nlet both = ok && #late;\nif both {\nacc += #guarded;\n}",
        "let ok = (#guard) & (#late);\nif ok {\nacc += #guarded;\n}",
        "let ok = if #guard { #late } else { false };\nif ok {\nacc += #guarded;\n}",
        "let mut ok = #late;\nif #unguard {\nok = false;\n}\nif ok {\nacc += #guarded;\n}",
    ]),
    of(GuardMacros, Int, &["when!(#guard, #guarded)", "when!(#guard && #late, #guarded + x)"]),
    of(GuardMacros, Statement, &[
        "assert!(#guard);\nacc += #guarded;",
        "if #late {\nassert!(#guard, \"with {}\", x);\nacc += #guarded;\n}",
        "if #late {\nassert_eq!(#unguard, false);\nacc += #guarded;\n}",
        "assert!(#guard && x != 5);\nacc += #guarded;",
        "ensure!(#guard, #error);\nacc += #guarded;",
        "ensure!(#guard && #late, #error);\nacc += #guarded;",
        "if #unguard {\nbail!(#error);\n}\nacc += #guarded;",
        "if #late {\nensure!(#guard, #error);\nacc += #guarded;\n}",
        "if matches!((#guard, x), (true, 1..)) {\nacc += #guarded;\n}",
    ]),
    of(GuardClosures, Int, &[
        "(#guard).then(|| #guarded + x).unwrap_or(#int)",
        "(#guard && #late).then(|| #guarded).unwrap_or(#int)",
        "opt.map(|v| forced(opt) + #inner).unwrap_or(x)",
        "opt.and_then(|v| natural(x + v + forced(opt))).unwrap_or(#int)",
        "list.first().map_or(#int, |&v| head(list) * x + v)",
        "(#unguard).then_some(x).unwrap_or_else(|| #guarded)",
        "allow(#guard).map_or(x, |()| #guarded * x)",
        "require(#guard).map(|()| #guarded + x).unwrap_or(#int)",
        "opt.filter(|&v| v > x).map_or(0, |_| forced(opt))",
        "i64::from(opt.is_some_and(|v| forced(opt) + v > x))",
        "list.iter().map(|&v| head(list) * x + v).sum::<i64>()",
        "list.iter().filter(|&&v| v != 0).map(|&v| share(v) * x).sum::<i64>()",
        "xs.iter().filter(|_| #guard).map(|&v| v * #guarded).sum::<i64>()",
    ]),
    of(GuardPatterns, Int, &[
        "(match (#guard, #late) { (true, true) => #guarded, _ => #int })",
        "(match (#late, #guard) { (_, false) => #int, (true, _) => #guarded, _ => 1 })",
        "(match (opt, x) { (Some(_), 1..) => forced(opt), (None, 0) => #int, _ => 2 })",
        "(match (n, xs.first()) { (0, _) => #int, (_, Some(&seen)) => share(n) + seen, _ => share(n) })",
        "(match (list, xs) { ([_, ..], [seen, ..]) => head(list) + seen, _ => #int })",
        "(match x { 1.. if #guard => #guarded, _ => #int })",
        "(match x { _ if #unguard => #int, 0 => 1, _ => #guarded })",
        "(match opt { Some(given) if given < x => forced(opt), _ => #int })",
        "(if let (true, Some(&seen)) = (#guard, xs.first()) { #guarded + seen } else { #int })",
    ]),
    of(GuardPatterns, Statement, &[
        "let Some(given) = opt else { return #ok(#int) };\nacc += forced(opt) + given;",
        "let [_, ..] = list else { #jump };\nacc += head(list);",
        "let (true, 1..) = (#guard, x) else { return #fail };\nacc += #guarded;",
        "if #late {\nlet Some(_) = table.get(name) else { return #fail };\nacc += entry(table, name);\n}",
    ]),
    of(Questions, Int, &["#try(#int)?", "(#try(n - 1)? + share(n))"]),
    of(Questions, Statement, &[
        "#check(#guard)?;\nacc += #guarded;",
        "if #late {\n#check(#guard)?;\nacc += #guarded;\n#block}",
        "#check(#late)?;\n#check(#guard)?;\nacc += #guarded;",
        "let verdict = #check(#guard);\nlog.push(x);\nverdict?;\nacc += #guarded;",
        "let first = list.first().ok_or(#error)?;\nacc += head(list) + first;",
        "for &item in list {\nlet i = #try(item - 1)?;\nacc += share(item);\n#loop}",
    ]),

    of(Endless, Statement, &[
        "for i in 0..huge {\nif i >= x {\nbreak;\n}\n#loop}",
        "for i in 0i64.. {\nif i * i > x {\nbreak;\n}\n#loop}",
        "for i in (0..=huge).rev() {\nif huge - i > x {\nbreak;\n}\nacc += weigh(i);\n}",
        "for i in 0..huge {\nif i > x {\nreturn #ok(acc + weigh(i));\n}\n}",
        "let mut i: i64 = 0;\nloop {\ni += 1;\nif i > x {\nbreak;\n}\n#loop}",
        "let mut i: i64 = 1;\nwhile i > 0 {\ni *= 2;\nif i > x {\nbreak;\n}\n#loop}",
        "let mut i: i64 = 0;\nwhile i < x {\ni += 1;\n#loop}",
        "let mut left = x;\nfor &i in list.iter().cycle() {\nleft -= 1;\nif left < 0 {\nbreak;\n}\n#loop}",
        "for (i, &seen) in (0..huge).zip(xs) {\nacc += seen;\n#loop}",
        "for i in (0..huge).take_while(|&v| v < x) {\nacc += i;\n}",
        "acc += (0..huge).find(|&v| weigh(v) + v > x).unwrap_or(0);",
        "let mut i: i64 = 0;\nloop {\n#try(x - i)?;\ni += 1;\nacc += weigh(i);\n}",
    ]),
    of(Cursors, Statement, &[
        "let mut at = 0;\nlet mut left = x;\nwhile let Some(&to) = links.get(at) {\nif left <= 0 {\nbreak;\n}\n\
         left -= 1;\nat = to;\nlet i = to as i64;\n#loop}",
        "let mut at: usize = 0;\nfor &seen in xs {\nat = links[at];\nacc += seen * weigh(at as i64);\n}",
        "let mut at: usize = 0;\nlet mut left = x;\nwhile left > 0 {\nleft -= 1;\nlet i = list[at];\n\
         at = (at + 1) % list.len();\n#loop}",
        "let mut at: usize = 0;\nwhile at < list.len() {\nlet i = list[at];\nat += if x > i { 2 } else { 1 };\n#loop}",
        "let mut pc: usize = 0;\nlet mut fuel = x + 4;\nwhile pc < code.len() && fuel > 0 {\nfuel -= 1;\n\
         match code[pc] {\nOp::Add(by) => acc += weigh(by) - 7,\nOp::Divide(by) => acc += 12 / by,\n\
         Op::JumpIfAbove(bound, to) => {\nif acc > bound {\npc = to;\ncontinue;\n}\n}\nOp::Halt => break,\n}\n\
         pc += 1;\n}",
        "let mut node = tree;\nwhile let Tree::Choose { above, yes, no } = node {\nacc += weigh(*above);\n\
         node = if x > *above { yes } else { no };\n}\nacc += node.size();",
        "let mut key = name;\nfor _ in 0..x {\nmatch &rules[key] {\n\
         Rule::Alias(to) | Rule::Either(to, _) => key = to,\nRule::Value(value) => acc += weigh(*value),\n}\n}",
    ]),

    of(Recursion, Ending, &[
        "#ok(match tree {\nTree::Leaf(value) => weigh(*value) + #int,\nTree::Input(at) => xs[*at],\n\
         Tree::Add(one, other) => `tree = one` + `tree = other`,\n\
         Tree::Choose { above, yes, no } => if x > *above { `tree = yes` } else { `tree = no` },\n\
         Tree::All(parts) => {\nfor part in parts {\nacc += `tree = part`;\n}\nacc\n}\n})",
        "match tree {\nTree::Leaf(value) if #late => #ok(12 / *value),\n\
         Tree::Add(one, other) | Tree::Choose { yes: one, no: other, .. } => {\nlet first = `tree = one`;\n\
         if first > x {\nreturn #ok(first);\n}\n#ok(`tree = other; x = x - 1` + #int)\n}\n\
         Tree::All(parts) => #ok(`tree = &parts[0]`),\n_ => #state,\n}",
        "match list {\n[] => #state,\n[first, rest @ ..] => #ok(weigh(*first) * x + `list = rest` + #int),\n}",
        "if #late || list.is_empty() {\nreturn #state;\n}\n#ok(head(list) + `list = &list[1..]; x = x - 1`)",
        "if x <= 0 {\nreturn #state;\n}\n#ok(list[0] + `list = &list[1..]; x = x - 1`)",
        "if list.len() < 2 {\nreturn #state;\n}\nlet (low, high) = list.split_at(list.len() / 2);\n\
         #ok(if x < high[0] { `list = low` } else { `list = high` + #int })",
        "if n <= 0 {\nreturn #state;\n}\n#ok(blend(`n = n / 2`, #int))",
        "if x <= 0 {\nreturn #state;\n}\n#ok(`small = small - 1; x = x - 1` + weigh(i64::from(small)))",
    ]),
    of(Backtracking, Ending, &[
        "if x <= 0 {\nreturn #state;\n}\nfor at in start..long.len() {\nif long[at] <= x {\n\
         acc += weigh(long[at]) + `start = at + 1; x = x - long[at]`;\n}\n}\n#state",
        "let [first, rest @ ..] = long else { return #state };\nif *first > x {\nreturn #ok(#int);\n}\n\
         #ok(`long = rest; x = x - first` + `long = rest` + weigh(*first))",
        "if n <= 0 || x <= 0 {\nreturn #state;\n}\n#ok(`n = n - 1; x = x - 1` + `n = n - 2; x = x - 2` + #int)",
        "if xs.is_empty() {\nreturn #state;\n}\nfor at in 0..long.len() {\nif long[at] == xs[0] {\n\
         let found = `long = &long[at + 1..]; xs = &xs[1..]`;\nif found > 2 {\nreturn #ok(found);\n}\n}\n}\n#ok(#int)",
    ]),
    of(Cycles, Ending, &[
        "if x <= 0 {\nreturn #state;\n}\nmatch &rules[name] {\nRule::Value(value) => #ok(weigh(*value) + #int),\n\
         Rule::Alias(to) => #ok(`name = to; x = x - 1`),\n\
         Rule::Either(one, other) => #ok(if #late { `name = one; x = x - 1` } else { `name = other; x = x - 2` }),\n}",
        "let Some((seen, rest)) = xs.split_first() else { return #state };\nmatch rules.get(name) {\n\
         Some(Rule::Alias(to)) => #ok(`name = to.as_str(); xs = rest` + seen),\n\
         Some(Rule::Either(one, other)) => #ok(`name = one; xs = rest` + `name = other; xs = rest`),\n\
         _ => #ok(#int),\n}",
        "if x <= 0 {\nreturn #state;\n}\n#ok(weigh(start as i64) + `start = links[start]; x = x - 1`)",
        "if n > x {\nreturn #state;\n}\n#ok(blend(`n = n + 2`, #int))",
        "if x <= 0 {\nreturn #state;\n}\n#ok(`x = x - 2` + #int)",
    ]),

    of(Statics, Int, &["tick(#early)", "peek()", "stamped(#fixed)", "ticks_of(list)", "serial()", "opt.map_or(0, tick)"]),
    of(Statics, Statement, &["tick(#fixed);", "a += serial();", "if peek() % 2 == 0 {\n#block}"]),
    of(Cells, Int, &["meter.bump()", "meter.read()", "reading(meter)"]),
    of(Cells, Statement, &["meter.bump();", "let same = meter;\na += same.bump();", "if meter.read() > 31 {\n#block}"]),
    of(DynCalls, Int, &["source.draw(#early)", "drawn(source)"]),
    of(DynCalls, Statement, &["source.draw(1);", "for i in 0..2 {\na += source.draw(i);\n#loop}"]),
];
