//! Types and signatures from the rest of the crate, under `late`, with markers and with `infer`.

use staged::{staged, Next};
use std::cell::Cell;

mod menu {
    extern crate alloc;

    use alloc::{collections::BTreeMap, vec::Vec};
    use std::ops::Deref;

    mod dish {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Dish {
            Fixed(u32),
            Weighed { per_gram: u32 },
        }
    }

    pub use dish::Dish as Course;

    type Name = String;

    struct Secret(u32);

    pub struct Menu(Vec<Course>, BTreeMap<Name, u16>, Secret);

    pub struct Word<'text>(pub &'text str);

    impl Menu {
        pub fn sample() -> Self {
            Menu(vec![Course::Fixed(5), Course::Weighed { per_gram: 2 }], [("tip".into(), 3)].into(), Secret(7))
        }

        pub fn extras(&self) -> &BTreeMap<Name, u16> {
            &self.1
        }

        pub fn courses(&self) -> Vec<Course> {
            self.0.clone()
        }

        pub fn hidden(&self) -> impl Fn() -> u32 + '_ {
            || self.2 .0
        }
    }

    impl Deref for Menu {
        type Target = [Course];

        fn deref(&self) -> &[Course] {
            &self.0
        }
    }

    impl<'text> Word<'text> {
        pub fn stem(&self) -> &'text str {
            self.0.trim_end_matches('s')
        }
    }
}

use menu::{Menu, Word};

/// It has the name of a type in `menu`, and is not taken for it.
#[allow(dead_code)]
struct Course(Cell<u8>);

#[staged(late(grams))]
fn bill(menu: &Menu, grams: u32) -> u32 {
    use menu::Course::*;
    let mut sum = 0;
    for course in menu.iter() {
        sum += match course {
            Fixed(price) => *price,
            Weighed { per_gram } => per_gram * grams,
        };
    }
    sum
}

#[test]
fn a_loop_over_a_type_of_another_module_is_split() {
    let menu = Menu::sample();
    let boundary = bill::stage1(&menu);
    assert_eq!(boundary.stage2(10), bill(&menu, 10));
    assert!(format!("{boundary:?}").contains("entries"), "{boundary:?}");
}

#[staged]
pub fn extra(menu: &Menu, name: Next<&str>) -> Next<usize> {
    next!(usize::from(hold!(menu.extras())[prev!(name)]) + hold!(menu.courses()).len())
}

#[test]
fn a_hold_gets_its_type_from_a_signature_in_another_module() {
    assert_eq!(extra::stage1(&Menu::sample()).stage2("tip"), 5);
}

#[staged(late(x))]
#[allow(deprecated)]
fn with_secret(menu: &Menu, x: u32) -> u32 {
    menu.hidden()().pow(x)
}

#[test]
fn what_cannot_be_named_is_not_held() {
    assert_eq!(with_secret::stage1(&Menu::sample()).stage2(2), 49);
}

#[staged]
fn is_stem(word: Word, text: Next<&str>) -> Next<bool> {
    next!(hold!(word.stem()).eq(prev!(text)))
}

fn is_word(word: &Word, text: &str) -> bool {
    word.0 == text
}

#[staged(infer)]
fn is_whole(word: &Word, text: Next<&str>) -> Next<bool> {
    is_word(word, text)
}

#[test]
fn a_hidden_lifetime_is_seen_where_it_is_held() {
    let text = String::from("figs");
    assert!(is_stem::stage1(Word(&text)).stage2("fig"));
    assert!(is_whole::stage1(&Word(&text)).stage2("figs"));
}

struct Unlisted(u8);

fn unlisted(size: u8) -> Unlisted {
    Unlisted(size)
}

#[staged]
pub fn private_part(size: u8, x: Next<u8>) -> Next<u8> {
    next!(hold!(unlisted(size)).0 + prev!(x))
}

#[test]
fn a_public_function_can_hold_a_private_type() {
    assert_eq!(private_part::stage1(1).stage2(2), 3);
}
