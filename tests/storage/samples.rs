//! A boundary of each kind, with its type erased so that one test can go through them all.

use crate::functions::*;
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt::Debug;
use stored_library::Line;

/// A boundary in one of the formats under test.
#[derive(Clone, Copy, Debug)]
pub enum Stored<'a> {
    Json(&'a [u8]),
    Value(&'a Value),
    Postcard(&'a [u8]),
}

impl<'a> Stored<'a> {
    pub fn load<B: Deserialize<'a>>(self) -> Result<B, String> {
        match self {
            Stored::Json(text) => serde_json::from_slice(text).map_err(|error| error.to_string()),
            Stored::Value(value) => B::deserialize(value).map_err(|error| error.to_string()),
            Stored::Postcard(bytes) => postcard::from_bytes(bytes).map_err(|error| error.to_string()),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Loaded {
    pub equals_original: bool,
    /// What stage 2 gives.
    pub result: String,
}

type Loader = Box<dyn Fn(Stored) -> Result<Loaded, String>>;

pub struct Sample {
    pub name: &'static str,
    pub json: Vec<u8>,
    pub value: Value,
    pub postcard: Vec<u8>,
    /// What loading must give.
    pub intact: Loaded,
    /// Loads a boundary of the sample's type, and runs it.
    pub load: Loader,
}

fn show(result: impl Debug) -> String {
    format!("{result:?}")
}

/// `name: Type = boundary, (stage-2 arguments) => result;`
macro_rules! samples {
    ($($name:ident: $ty:ty = $boundary:expr, $arguments:tt => $result:expr;)*) => {
        vec![$({
            let original: $ty = $boundary;
            assert_eq!(show(original.stage2 $arguments), show($result), stringify!($name));
            Sample {
                name: stringify!($name),
                json: serde_json::to_vec(&original).unwrap(),
                value: serde_json::to_value(&original).unwrap(),
                postcard: postcard::to_allocvec(&original).unwrap(),
                intact: Loaded { equals_original: true, result: show($result) },
                load: Box::new(move |stored| {
                    let loaded: $ty = stored.load()?;
                    Ok(Loaded { equals_original: loaded == original, result: show(loaded.stage2 $arguments) })
                }),
            }
        }),*]
    };
}

/// It has no serde traits.
#[derive(Debug)]
struct Unstorable;

const BITS: &[bool] = &[true, true, false, true, true, false, true];

pub fn all() -> Vec<Sample> {
    let names = BTreeMap::from([("b".to_owned(), 2), ("a\n".to_owned(), 1)]);
    let unit = Unit::Named { zeta: "µm".to_owned(), alpha: 0.1 };
    let rows: &[&[i64]] = &[&[5, 0, 7], &[0], &[1, -1, 9], &[], &[2, -2, 9], &[3, -3], &[9]];
    let expr = Expr::Sum(vec![Expr::Input, Expr::Sum(vec![Expr::Number(4), Expr::Input]), Expr::Input]);
    samples! {
        nothing: nothing = nothing::stage1(), (7) => 7;
        scale: scale = scale::stage1(-6), (7) => -42;
        values: values = values::stage1(names, unit, Some(('é', ()))), (7)
            => r#"{"a\n": 1, "b": 2} Named { zeta: "µm", alpha: 0.1 } Some(('é', ())) () 7"#;
        branches: branches = branches::stage1(2, Some(-3)), (7) => 5;
        branches_return: branches = branches::stage1(3, None), (7) => -8;
        wide: wide = wide::stage1(6), (7) => 7 ^ (7..=15).fold(18 ^ 30 ^ 42, |all, n| all ^ n);
        wide_return: wide = wide::stage1(15), (7) => (16..=24).fold(7, |all, n| all ^ n);
        count: count = count::stage1(5), (7) => 224;
        loops: loops = loops::stage1(rows), (0) => -2137;
        loops_return: loops = loops::stage1(&[&[5, -4, 6]]), (1) => 6;
        search: search = search::stage1(&[1, 12, 30]), (7) => (11 << 8) + 1;
        search_in_vain: search = search::stage1(&[1]), (7) => (7 << 4) + 1;
        select: select = select::stage1(vec![5, 9, 1, 7, 3, 8]), (4) => Some(8);
        select_empty: select = select::stage1(Vec::new()), (0) => None::<i32>;
        self_link: self_link = self_link::stage1(10), (&[1, 2, 3]) => 16;
        mutual: mutual::odd = mutual::odd::stage1(3), (1) => 80;
        mutual_cycle: mutual::pong = mutual::pong::stage1(9), (&[0, 0, 0]) => 9;
        memo: divides = divides::stage1(5, 0), (BITS) => true;
        memo_mutual: automaton::high = automaton::high::stage1(1), (BITS) => !2_u8;
        machine: machine = machine::stage1(&[Op::Xor(1), Op::Rotate, Op::Repeat(0), Op::Halt], 1), (2, 1) => 14;
        nested_cycle: nested_cycle = nested_cycle::stage1(0), (2) => 16;
        generalize: ones = ones::stage1(0), (BITS) => 5;
        generic: generic<char, Unstorable, 3> = generic::stage1(vec!['a', 'b']), (Unstorable)
            => (['a', 'b'], Unstorable, 3);
        borrowed: borrowed<'_, '_> = borrowed::stage1("<<", ">"), (7) => "<<7>";
        closure_parameter: each<scale> = each::stage1(&[1, 2, 3], scale::stage1), (10, scale::stage2) => 60;
        plain_closure: each<String> = each::stage1(&[1, 20], |item| item.to_string()),
            (10, |text: &String, x| text.len() as i64 + x) => 23;
        local_closure: local_closure = local_closure::stage1(4), (8) => 27 ^ 4;
        nested: nested = nested::stage1(3), (1) => 31;
        continuations: continuations::run = continuations::run::stage1(&[1, 0, 2]), (7) => !((5 << 4) ^ 1);
        other_crate: other_crate = other_crate::stage1(&Line { slope: 2, offset: 1 }, 5), (1) => 243 * 8 * 2;
        caught: caught = caught::stage1(&["1", "one", "2"]), (4) => !5 ^ 2;
        stack: stack = stack::stage1("x 3 over ^ ^ 8 ^").unwrap(), (5) => 11;
        inferred: inferred = inferred::stage1(&[1, 0, 6]), (8) => 15;
        inferred_tree: inferred_tree = inferred_tree::stage1(2), (1) => 13;
        method: ExprEvalBoundary = expr.eval_stage1(), (10) => 34;
    }
}
