//! Held values come back exactly.

use crate::batch::Batch;
use crate::world::{Label, Marker, Name, Shape};
use staged::{staged, Lift, Next};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

/// Holds each value, and shows it with `{:?}` after passing it through the function, if there is one.
macro_rules! survive {
    ($batch:ident; $($ty:ty = $value:expr $(=> $show:expr)?;)*) => {$({
        #[staged(residual)]
        fn show(value: $ty) -> Next<String> {
            next!({
                let shown = &hold!(value: $ty);
                $(let show: fn(&$ty) -> _ = $show; let shown = show(shown);)?
                format!("{shown:?}")
            })
        }
        agree!($batch, show::stage1($value), ());
    })*};
}

#[test]
fn held_values_survive_being_written() {
    let mut batch = Batch::default();
    let odd_text = "\"quoted\" \\ \n\r\t\0 {} é\u{301}\u{202e}\u{feff} /* '";
    let tree =
        Shape::Named { r#type: "t".to_owned(), parts: vec![Shape::Empty, Shape::Framed(Box::new(Shape::Dot(-1, 2)))] };
    survive! { batch;
        i8 = i8::MIN => |n| n.wrapping_abs();
        (i128, u128, isize, ()) = (i128::MIN, u128::MAX, -1, ());
        (bool,) = (true,);
        f64 = -0.0;
        f64 = f64::NEG_INFINITY;
        f32 = f32::from_bits(0xffc0_1234) => |n| n.to_bits();
        [f64; 6] = [f64::NAN, f64::INFINITY, 0.1, 5e-324, f64::MAX, 1e21] => |all| all.map(f64::to_bits);
        [char; 4] = ['\'', '\\', '\u{202e}', '\u{10ffff}'];
        &'static str = odd_text;
        String = odd_text.to_owned();
        &'static [u8] = b"bytes";
        &'static [&'static [i32]] = &[&[], &[1], &[2, 3]];
        &'static [String] = vec!["leaked".to_owned()].leak();
        &'static i64 = &-4;
        Vec<Option<&'static [u8]>> = vec![None, Some(b"a"), Some(b"bc")];
        (Vec<u8>, Box<[u8]>, Box<str>, Box<u8>) = (Vec::new(), Box::new([1]), "s".into(), Box::new(2));
        Result<std::ops::Range<i32>, std::cmp::Ordering> = Ok(-3..-1);
        std::ops::RangeInclusive<u8> = { let mut spent = 1..=1; spent.next(); spent };
        std::collections::VecDeque<u8> = VecDeque::from([1, 2]);
        std::collections::BTreeMap<char, std::collections::BTreeSet<u8>> = BTreeMap::from([('a', BTreeSet::from([2, 1]))]);
        std::collections::HashMap<String, u8> = HashMap::from([("k".to_owned(), 7)]);
        std::collections::HashSet<u8> = HashSet::new();
        Shape<i16> = tree;
        Shape<i16> = Shape::Dot(1, 2);
        Label<'static> = Label("l", Marker);
        Vec<Name> = vec![Name("n".into())];
    }
    batch.check("lifting");
}

#[staged(residual)]
fn address(table: Vec<u8>) -> Next<*const u8> {
    next!(hold!(table).as_ptr())
}

#[test]
fn a_held_value_is_built_once() {
    let source = address::stage1(vec![1, 2, 3]).residual("address");
    let twice = "pub fn specialized() -> bool { let (first, _gap) = (address(), vec![0_u8; 3]); first == address() }";
    let mut batch = Batch::default();
    batch.add("address", &format!("{source}{twice}"), &[("", "true after []".to_owned())]);
    batch.check("built_once");
}

#[test]
fn equal_hash_tables_are_written_alike() {
    let (up, down): (HashSet<u32>, HashSet<u32>) = ((0..50).collect(), (0..50).rev().collect());
    assert_eq!(up.lift(), down.lift());
}
