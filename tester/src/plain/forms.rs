//! The grammar of function bodies. A form is Rust with holes:
//!
//! | Hole | Is filled with |
//! |---|---|
//! | `#int`, `#effect`, `#test` | a form of that sort |
//! | `#inner` | an `#int` in a closure that binds `v` |
//! | `#block`, `#loop`, `#closure` | statements: in place, in a loop that binds `i`, in a closure that binds `v` |
//! | `#leaf` | a variable or a literal |
//! | `#early` | one that no statement changes |
//! | `#p`, `#q` | two different mutable variables, the same throughout the form |
//! | `#jump` | `break` or `continue`. The form is used only in a loop |
//! | `#return` | `return`. The form is not used in an `#inner` |
//! | `#site` | a fresh number for the log |
//! | `#call`, `#state` | by the printer: a call of the borrowed name, and a digest of the variables |
//! | `#f`, `#rest` | by the printer: the function's path, and its arguments after `n` and `x` |
//!
//! Whatever can panic must mention `x`, and whatever is logged goes through `log`, since both are late. Other names
//! are [fixtures](super::fixtures).

use super::kind::Kind::{self, *};
use super::program::Sort::{self, *};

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

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    shared(Int, &[
        "((#int * 3 + #int) % 101)",
        "(#int - #int)",
        "(#int ^ x)",
        "(if #test { #int } else { #int })",
        "log.note(#site, #int)",
        "scale(#early, #int)",
        "(#int / (x - 5))",
        "#effect",
    ]),
    shared(Effect, &[
        "stack.pop().unwrap_or(1)",
        "countdown(&mut b).unwrap_or(0)",
        "({ b += 1; b })",
        "std::mem::replace(&mut b, #early)",
        "log.note(#site, #early)",
    ]),
    shared(Test, &[
        "x > 0",
        "x > #early",
        "(x & 1) == 0",
        "n > 1",
        "#int > #leaf",
        "(n > 0 && x != 2)",
        "(x == 0 || #int > 2)",
    ]),
    shared(Statement, &[
        "acc += #int;",
        "let got: i64 = #int;\nacc += got;",
        "#p = #int;",
        "log.note(#site, #int);",
        "let _guard = log.guard(#site);",
        "if #test { #return #int; }",
        "if #test { #jump; }",
        "if x == #early { #jump; }",
        "if x == 5 { panic!(\"at {}\", #early); }",
        "if #test {#block}",
        "if x > 0 {#block}",
        "if x < n {#block}",
        "for i in 0..x.min(3) {#loop}",
        "if #test {#block} else {#block}",
        "match #leaf & 3 {\n0 => {#block}\n1 | 2 if x > 0 => {#block}\n_ => {}\n}",
        "if let Some(&i) = list.first() {\nacc += i;#block}",
        "for i in 0..n {#loop}",
        "for &i in list {#loop}",
        "for i in 0..x & 3 {#loop}",
        "let mut i: i64 = 0;\nwhile i < #early {\ni += 1;#loop}",
        "let mut i: i64 = 0;\nloop {\ni += 1;\nif i > x & 3 { break; }#loop}",
        "let mut step = |v: i64| -> i64 {#closure v\n};\nlet sum: i64 = step(n) + step(x);\nacc += sum;",
        "let sum: i64 = list.iter().fold(0, |sum: i64, &v| {#closure sum + v\n});\nacc += sum;",
    ]),
    shared(Ending, &[
        "#state",
        "#state",
        "#state",
        "(#int + #state)",
        "if n <= 0 { return #state; }\n#f(n - 1, (x + #state) % 7#rest)",
        "if n <= 0 { #state } else { #f(n - 1, x#rest) * 2 + #state }",
        "if x <= 0 { #state } else { #f(n, x - 1#rest) }",
    ]),
    of(Methods, Int, &["(cursor.#call as i64)", "(twin.clone().0 + #leaf)", "shelf.get(1)", "(shelf.eq(&1) as i64)"]),
    of(Methods, Statement, &[
        "let got: i64 = cursor.#call as i64;\nacc += got;",
        "let got = cursor.#call;\n#p += got as i64;",
        "cursor.#call;",
        "for i in shelf.iter() {#loop}",
        "twin.0 += x;",
    ]),
    of(TraitMethods, Int, &["(bits.#call as i64)", "(text.#call as i64)"]),
    of(TraitMethods, Statement, &[
        "acc += bits.#call as i64;",
        "let got: i64 = text.#call as i64;\nacc += got;",
        "bits.#call;",
    ]),
    of(OwnIterators, Int, &[
        "(votes.iter().all(|v| i64::abs(v) + x > #inner) as i64)",
        "(votes.iter().any(|v| i64::abs(v) == x) as i64)",
        "votes.iter().fold(#early, |sum: i64, v: i64| sum * 2 + x + #inner)",
        "votes.iter().map(|v: i64| x + #inner).sum::<i64>()",
    ]),
    of(OwnIterators, Statement, &["votes.iter().for_each(|v: i64| { log.note(#site, v); });"]),
    of(Aliases, Statement, &[
        "{ let slot: Slot = &mut #p; *slot += #early; }",
        "{ let slot: Slot<'_> = &mut #p; *slot = x; }",
        "let whole: Whole = #int;\nacc += whole;",
        "pile.push(#leaf);",
        "acc += pile.pop().unwrap_or(3);",
    ]),
    of(AliasedCells, Int, &["hits.get()", "hits.replace(#early)", "tally.replace(#early)", "tally.take()"]),
    of(AliasedCells, Statement, &["hits.set(hits.get() + #early);", "tally.set(tally.get() + #leaf);"]),
    of(AliasedLocks, Int, &["({ let read: i64 = *gain.lock().unwrap(); read })"]),
    of(AliasedLocks, Statement, &["*gain.lock().unwrap() += #early;", "acc += x * *gain.lock().unwrap();"]),
    of(SkippingMacros, Int, &[
        "or_else!(positive(x), #effect)",
        "or_else!(positive(n), #effect)",
        "former!(#int, #effect)",
    ]),
    of(SkippingMacros, Statement, &[
        "when!(#test, #p += 1);",
        "when!(#test, { stack.pop(); });",
        "when!(#test, #return #leaf);",
        "when!(#test, #jump);",
    ]),
    of(RepeatingMacros, Int, &["doubled!(#effect)", "doubled!(#effect + x)"]),
    of(RepeatingMacros, Statement, &[
        "times!(x & 3, #p += 1);",
        "times!(n, acc += #effect);",
        "times!(2, stack.push(#early));",
    ]),
    of(BindingMacros, Int, &["with!(#p, #int, #p + #leaf)"]),
    of(BindingMacros, Statement, &["halve!(n);\nacc += n;", "halve!(#p);", "bind!(#p, #int);", "bind!(#p, x);"]),
    of(GuardMacros, Statement, &["enter!(log, #site);", "enter!(log, #site);\nlog.note(#site, #leaf);"]),
    of(ChangingMacros, Int, &["advance!(#p)"]),
    of(ChangingMacros, Statement, &[
        "bump!(#p, #leaf);",
        "exchange!(#p, #q);",
        "let got: i64 = advance!(#p);\nacc += got;",
    ]),
    of(CapturingMacros, Int, &["fetch!()", "fetch_from!(list)", "glance!(#early)"]),
    of(CapturingMacros, Statement, &["let got: i64 = fetch_from!(list);\nacc += got;", "absorb!(#early);"]),
    of(JumpingMacros, Int, &["some_or!(positive(#leaf), #early)"]),
    of(JumpingMacros, Statement, &[
        "leave_if!(#test, #leaf);",
        "let got: i64 = some_or!(positive(n), -1);\nacc += got;",
        "for i in 0..n {\nstop_if!(#test);\n#p += 1;#loop}",
        "for &i in list {\nskip_if!(#test);\n#p += i;#loop}",
    ]),
    of(QuotingMacros, Int, &["quoted!(#early + x)", "quoted!(#int)", "named!(#p, x)"]),
    of(Assignments, Statement, &[
        "#p -= #int;",
        "#p ^= #int;",
        "(#p) = #int;",
        "_ = #int;",
        "slots[(#int & 1) as usize] = #int;",
        "slots[2] += #int;",
        "pair.left = #int;",
        "nest.1[(#leaf & 1) as usize].0 |= #int;",
        "*boxed += #int;",
        "*(&mut #p) = #early;",
        "*(if #test { &mut #p } else { &mut #q }) += 1;",
        "{ let (place, _) = (&mut #p, 0); *place += #early; }",
        "{ let ref mut place = #p; *place += x; }",
        "for place in &mut slots { *place += #early; }",
        "std::mem::swap(&mut #p, &mut #q);",
    ]),
    of(Destructuring, Statement, &[
        "(#p, #q) = (#q, #int);",
        "[#p, #q] = [#q, #p];",
        "[#p, #q] = [#q, #early];",
        "[#p, _] = [#int, #early];",
        "[#p, .., #q] = slots;",
        "(.., #p) = (#int, #int, #int);",
        "Pair { left: #p, right: #q } = Pair { left: #q, right: #early };",
        "Pair { right: #p, .. } = Pair { left: #early, right: #int };",
        "Both(#p, #q) = Both(#q + 1, #p);",
        "Both(_, #p) = Both(#early, #int);",
        "(#p, [#q, _]) = (#int, [#p, #int]);",
        "[Both(#p, ..), Both(_, #q)] = [Both(#q, 0), Both(0, #int)];",
        "[slots[0], pair.right] = [pair.right, #int];",
        "(*boxed, slots[(#leaf & 1) as usize]) = (#int, #int);",
    ]),
    of(AssignmentOrder, Statement, &[
        "slots[(#effect & 1) as usize] = #effect;",
        "row[(#effect & 1) as usize] = #effect;",
        "row[(#effect & 1) as usize] = b + stack.len() as i64;",
        "row[(#effect & 1) as usize] -= b + stack.len() as i64;",
        "row[(b as usize ^ stack.len()) & 1] = #effect;",
        "row[({ b += 1; b } & 1) as usize] = b;",
        "row[(#effect & 1) as usize] += #effect;",
        "wrapped[(#effect & 1) as usize] += std::num::Wrapping(#effect);",
        "(row[(#effect & 1) as usize], #p) = (#effect, #effect);",
        "row[(#effect & 1) as usize] = #effect + x;",
        "grid[(#effect & 1) as usize][(#effect & 1) as usize] = #effect;",
        "*row.get_mut((#effect & 1) as usize).unwrap_or(&mut 0) = #effect;",
        "b += #effect + #leaf;",
    ]),
    of(OperandOrder, Int, &[
        "(b + #effect * x - b)",
        "i64::wrapping_sub(#effect + x, #effect)",
        "(#effect + x).wrapping_sub(#effect)",
        "#effect.wrapping_sub(#effect * x)",
        "b.wrapping_sub(#effect * x)",
        "#effect.wrapping_sub(x * b + stack.len() as i64)",
        "scale(b + stack.len() as i64, #effect + x)",
        "scale(#effect, #effect + x)",
        "[#effect, x, #effect][(#effect & 1) as usize * 2]",
        "(Pair { right: #effect + x, left: #effect }).left",
        "((x > 0 && #effect > 1) as i64)",
        "positive(x).unwrap_or(#effect)",
        "positive(x).unwrap_or_else(|| #effect)",
        "(match (#effect, x) { (_, 0) => #effect, (first, _) => first })",
    ]),
    of(IteratorOrder, Int, &[
        "(0..#effect & 3).fold(#effect, |sum: i64, v: i64| sum + v.max(x))",
        "(0..#effect & 3).fold(b + stack.len() as i64, |sum: i64, v: i64| sum + v.max(x))",
        "(0..b & 3).fold(#effect, |sum: i64, v: i64| sum + v * x)",
        "list.iter().skip((#effect & 1) as usize).fold(#effect, |sum, &v| sum + x + #inner)",
        "(#effect & 1..#effect & 3).map(|v: i64| x + #inner).sum::<i64>()",
        "((0..#effect & 3).any(|v: i64| x == #inner) as i64)",
        "(list.iter().all(|&v| #effect + v > x) as i64)",
    ]),
    of(AssertMessages, Statement, &[
        "assert!(x != 5, \"after {}\", #effect);",
        "assert!(n < 9, \"after {}\", #effect);",
        "assert_ne!(x, #effect, \"after {}\", #effect);",
        "debug_assert!(x + #effect != 0, \"off\");",
    ]),
    of(AssertText, Statement, &["assert!(x < #early + 2);", "assert!(x != #p);"]),
    of(Temporaries, Int, &[
        "log.guard(#site).peek()",
        "(log.guard(#site).peek() + #int)",
        "scale(n, log.guard(#site).peek())",
    ]),
    of(Temporaries, Statement, &[
        "let (first, second) = (log.guard(#site).peek() + #early, log.note(#site, #leaf));\nacc += first - second;",
        "let (first, second) = (#early, log.guard(#site).peek());\nacc += first - second;",
        "(#p, #q) = (log.guard(#site).peek(), log.note(#site, #leaf));",
        "match (log.guard(#site).peek(), #early) {\n(_, 0) => {#block}\n_ => { log.note(#site, 0); }\n}",
        "if let 1 | 2 = log.guard(#site).peek() {#block} else { log.note(#site, 0); }",
        "for i in 0..log.guard(#site).peek() {#loop}",
        "let _kept = &log.guard(#site);",
        "let _ = log.guard(#site);",
    ]),
    of(HiddenFunctions, Int, &[
        "({ use self::other::scale; scale(#early, x) })",
        "({ use self::other::*; scale(#early, x) })",
        "({ use self::other::shift as scale; scale(#early, x) })",
        "({ fn scale(k: i64, x: i64) -> i64 { k - x } scale(#early, x) })",
        "({ let scale = |k: i64, x: i64| k - x; scale(#early, x) })",
    ]),
    of(HiddenFunctions, Statement, &["{\nacc += scale(#early, x);\nuse self::other::scale;#block}"]),
    of(NestedItems, Int, &[
        "({ struct Own(i64); impl Own { fn get(&self) -> i64 { self.0 * 2 } } Own(#int).get() })",
        "({ trait Own { fn own(self) -> i64; } impl Own for i64 { fn own(self) -> i64 { self + 1 } } x.own() })",
        "({ fn own(x: i64, n: i64) -> i64 { x * 2 - n } own(#int, #int) })",
    ]),
    of(Shadowing, Int, &[
        "(match #int { #p => #p + #q })",
        "(|#p: i64| #p - #q)(#early + x)",
        "({ let n: i64 = x; n })",
    ]),
    of(Shadowing, Statement, &[
        "let mut #p: i64 = #int;",
        "let (mut #p, mut #q) = (#q, #p + x);",
        "let n: i64 = n / 2;",
        "if let Some(mut #p) = positive(#int) {#block}",
        "let Some(mut #p) = positive(#leaf) else { #return #p };",
    ]),
    of(Addresses, Int, &[
        "(list.iter().any(|v| std::ptr::eq(v, item)) as i64)",
        "({ let (one, two): (&i64, &i64) = (&a, &a); std::ptr::eq(one, if x > 0 { two } else { item }) as i64 })",
    ]),
    of(Addresses, Statement, &[
        "for element in list { if std::ptr::eq(element, item) { acc += 7; } }",
        "if let Some(head) = list.first() { acc += (head as *const i64 == item as *const i64) as i64; }",
    ]),
    of(Uniqueness, Int, &[
        "(Rc::strong_count(&counted) as i64)",
        "(Rc::strong_count(if x > 0 { &counted } else { &counted }) as i64)",
    ]),
    of(Uniqueness, Statement, &[
        "if let Some(only) = Rc::get_mut(&mut counted) { *only += #leaf; }",
        "if let Some(only) = Rc::get_mut(&mut counted) { *only += x; }",
        "let _second: Option<Rc<i64>> = if #test { Some(Rc::clone(&counted)) } else { None };",
        "{ let own: Rc<i64> = Rc::from(n); \
            acc += Rc::try_unwrap(if x > 0 { own } else { Rc::new(x) }).unwrap_or(-9); }",
    ]),
];

/// What makes a form return: the hole, and the macros that hide a `return`.
pub const RETURNS: [&str; 3] = ["#return", "some_or!", "leave_if!"];
