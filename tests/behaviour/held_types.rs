//! The places from which the type of a held value is known without `hold!(e: T)`.

use staged::{staged, Next};
use std::collections::HashMap;

#[test]
fn from_an_annotated_let_and_its_copies() {
    #[staged]
    fn read(text: &str) -> Next<String> {
        let n: u16 = text.parse().unwrap();
        let copy = n;
        let (a, b): (u8, char) = (1, 'b');
        next!(format!("{} {} {}", hold!(copy), hold!(a), hold!(b)))
    }
    assert_eq!(read::stage1("300").stage2(), "300 1 b");
}

#[test]
fn from_literals_and_casts() {
    #[staged]
    fn show(n: u64) -> Next<String> {
        let small = 7u8;
        let flag = true;
        next!(format!(
            "{} {} {} {} {} {}",
            hold!(small),
            hold!(1.5f32),
            hold!(n as u8),
            hold!(flag),
            hold!('c'),
            hold!("text")
        ))
    }
    assert_eq!(show::stage1(257).stage2(), "7 1.5 1 true c text");
}

#[test]
fn from_operators_on_known_types() {
    #[staged]
    fn show(a: i64, b: &i64, shift: u8) -> Next<String> {
        next!(format!(
            "{} {} {} {} {} {}",
            hold!(2 * a + 1),
            hold!(-a),
            hold!(a < *b && shift > 0),
            hold!(a << shift),
            hold!(b + 1),
            hold!(*b)
        ))
    }
    assert_eq!(show::stage1(3, &4, 1).stage2(), "7 -3 true 6 5 4");
}

#[test]
fn from_the_expected_type() {
    fn opaque() -> u16 {
        9
    }
    #[staged]
    fn result() -> Next<u16> {
        hold!(opaque())
    }
    #[staged]
    fn annotated() -> Next<u16> {
        let a: Next<u16> = hold!(opaque());
        next!({
            let b: u16 = hold!(opaque());
            prev!(a) + b
        })
    }
    #[staged]
    fn inside_next() -> Next<u16> {
        next!(hold!(opaque()))
    }
    assert_eq!(result::stage1().stage2(), 9);
    assert_eq!(annotated::stage1().stage2(), 18);
    assert_eq!(inside_next::stage1().stage2(), 9);
}

#[test]
fn from_well_known_methods() {
    #[staged]
    fn show(text: &str, items: &Vec<u8>, name: String) -> Next<String> {
        next!(format!(
            "{} {} {:?} {} {} {}",
            hold!(text.len()),
            hold!(items.is_empty()),
            hold!(items.clone()),
            hold!(name.clone()),
            hold!(text.to_owned()),
            hold!(name.len().to_string())
        ))
    }
    assert_eq!(show::stage1("ab", &vec![1], "n".into()).stage2(), "2 false [1] n ab 1");
}

#[test]
fn from_indexing_and_fields_of_tuples() {
    #[staged]
    fn show(rows: &[Vec<i8>], array: [char; 2], pair: (u8, bool)) -> Next<String> {
        next!(format!("{} {} {}", hold!(rows[0][1]), hold!(array[1]), hold!(pair.1)))
    }
    assert_eq!(show::stage1(&[vec![1, 2]], ['a', 'b'], (0, true)).stage2(), "2 b true");
}

#[test]
fn from_iterating_known_containers() {
    #[staged]
    fn show(words: Vec<String>, pairs: &[(u8, char)], text: &str, n: u16) -> Next<String> {
        let mut out = next!(String::new());
        for (i, word) in words.into_iter().enumerate() {
            next!(prev!(out) += &format!("{}{} ", hold!(i), hold!(word)));
        }
        for (number, letter) in pairs.iter().rev() {
            next!(prev!(out) += &format!("{}{} ", hold!(*number), hold!(*letter)));
        }
        for (c, i) in text.chars().zip(0..n) {
            next!(prev!(out) += &format!("{}{} ", hold!(c), hold!(i)));
        }
        out
    }
    let boundary = show::stage1(vec!["w".into()], &[(1, 'a'), (2, 'b')], "xy", 1);
    assert_eq!(boundary.stage2(), "0w 2b 1a x0 ");
}

#[test]
fn from_indexing_a_map() {
    #[staged]
    fn show(slots: &HashMap<String, usize>, name: &str) -> Next<String> {
        next!(hold!(slots[name]).to_string())
    }
    let slots = HashMap::from([("a".to_owned(), 3)]);
    assert_eq!(show::stage1(&slots, "a").stage2(), "3");
}

#[test]
fn from_the_definitions_in_the_same_block() {
    #[staged]
    mod shapes {
        use staged::Next;

        pub struct Size {
            pub width: u16,
        }

        pub enum Shape {
            Square(Size),
            Circle { radius: f32 },
        }

        const SIDES: u8 = 4;

        fn perimeter(size: &Size) -> u32 {
            u32::from(size.width) * 4
        }

        pub fn describe(shape: &Shape) -> Next<String> {
            match shape {
                Shape::Square(size) => {
                    next!(format!("{} {} {}", hold!(SIDES), hold!(size.width), hold!(perimeter(size))))
                }
                Shape::Circle { radius } => next!(hold!(*radius).to_string()),
            }
        }
    }
    use shapes::{describe, Shape, Size};
    assert_eq!(describe::stage1(&Shape::Square(Size { width: 2 })).stage2(), "4 2 8");
    assert_eq!(describe::stage1(&Shape::Circle { radius: 0.5 }).stage2(), "0.5");
}

#[test]
fn a_written_type_guides_inference() {
    #[staged]
    fn sum(text: &str) -> Next<u64> {
        next!(hold!(text.bytes().map(u64::from).collect(): Vec<u64>).iter().sum::<u64>() + hold!(1 << 40: u64))
    }
    assert_eq!(sum::stage1("\x01\x02").stage2(), (1 << 40) + 3);
}

#[test]
fn a_written_type_may_be_a_trait_object() {
    #[staged]
    fn add(n: i32, x: Next<i32>) -> Next<i32> {
        next!(hold!(Box::new(move |x| x + n): Box<dyn Fn(i32) -> i32>)(prev!(x)))
    }
    assert_eq!(add::stage1(2).stage2(3), 5);
}

#[test]
fn a_written_type_overrides_a_guess() {
    struct Odd;
    impl Odd {
        fn len(&self) -> f32 {
            0.5
        }
    }
    #[staged]
    fn length(odd: &Odd) -> Next<String> {
        next!(hold!(odd.len(): f32).to_string())
    }
    assert_eq!(length::stage1(&Odd).stage2(), "0.5");
}

#[test]
fn colons_inside_the_operand_are_not_a_type() {
    struct Point {
        x: i32,
    }
    #[staged]
    fn first(n: i32) -> Next<i32> {
        next!(hold!(Point { x: n }: Point).x + hold!([n].map(|n: i32| n * i32::from(2u8))[0]: i32))
    }
    assert_eq!(first::stage1(2).stage2(), 6);
}

#[test]
fn from_the_bounds_of_a_parameter() {
    #[staged]
    fn show<T: std::fmt::Debug>(
        items: impl IntoIterator<Item = T>,
        name: impl Into<String>,
        f: impl Fn(u8) -> f64,
    ) -> Next<String> {
        let mut text = next!(format!("{} {}", hold!(name.into()), hold!(f(1))));
        for item in items {
            next!(prev!(text) += &format!(" {:?}", hold!(item)));
        }
        text
    }
    assert_eq!(show::stage1(['a'], "n", |n| f64::from(n) / 2.0).stage2(), "n 0.5 'a'");
}

#[test]
fn from_std_functions_and_constants() {
    #[staged]
    fn show(mut owned: String, list: &str) -> Next<String> {
        let taken = std::mem::take(&mut owned);
        let words = list.split(',').map(str::to_owned).collect::<Vec<_>>();
        let parts: Vec<_> = list.split(',').filter(|part| !part.is_empty()).collect();
        let name = parts[0].strip_prefix(':').unwrap().to_owned();
        next!(format!("{} {:?} {} {:.1}", hold!(taken), hold!(words), hold!(name), hold!(std::f64::consts::PI)))
    }
    assert_eq!(show::stage1("t".into(), ":a,b").stage2(), r#"t [":a", "b"] a 3.1"#);
}

#[test]
fn a_shift_by_bare_literals_needs_no_annotation() {
    #[staged]
    fn scramble(mut x: Next<u64>) -> Next<u64> {
        for shift in [1, 4] {
            next!(prev!(x) ^= prev!(x) << hold!(shift));
        }
        x
    }
    assert_eq!(scramble::stage1().stage2(1), 0b11_0011);
}

#[test]
fn a_method_of_text_shows_the_type_of_a_field_that_is_out_of_sight() {
    struct Route {
        pattern: String,
    }
    #[staged]
    impl Route {
        fn has(&self, part: Next<&str>) -> Next<bool> {
            for segment in self.pattern.split('/') {
                next!(if prev!(part) == hold!(segment.to_owned()) {
                    return true;
                });
            }
            next!(prev!(part) == hold!(self.pattern.trim().to_owned()))
        }
    }
    let route = Route { pattern: "users/all".to_owned() }.has_stage1();
    assert_eq!(["all", "users/all", "none"].map(|part| route.stage2(part)), [true, true, false]);
}
