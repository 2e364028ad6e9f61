//! What `EXPLAIN` shows.

use staged::{staged, Next};

#[test]
fn it_has_the_types_and_both_stages() {
    #[staged(explain)]
    #[inline]
    fn greet(name: &str, out: Next<&mut String>) {
        if !name.is_empty() {
            next!(prev!(out).push_str(&hold!(name.to_uppercase())));
        }
    }
    let mut lines = greet::EXPLAIN.lines();
    for wanted in [
        "// ==== The boundary of `greet` ====",
        "enum GreetBoundaryData {",
        "    /// When !name.is_empty().",
        "        to_uppercase: String,",
        "    /// When name.is_empty().",
        "// ==== Stage 1 of `greet` ====",
        "    fn stage1(name: &str) -> Self {",
        "            let held_to_uppercase: String = name.to_uppercase();",
        "// ==== Stage 2 of `greet` ====",
        "    fn stage2(&self, out: &mut String) {",
        "                out.push_str(&*held_to_uppercase);",
    ] {
        assert!(lines.any(|line| line == wanted), "no {wanted:?} in its place in {}", greet::EXPLAIN);
    }
}

pub struct Row<T>(Vec<T>);

#[staged(explain, memo)]
impl<T: Clone + PartialEq> Row<T> {
    /// These docs stay out of the listing.
    #[allow(clippy::needless_return)]
    fn find(&self, from: usize, label: &str, wanted: Next<&T>) -> Next<Option<String>> {
        let Some(item) = self.0.get(from) else { return next!(None) };
        next!(if hold!(item.clone(): T) == *prev!(wanted) {
            return Some(format!("{} {}", hold!(label), hold!(from)));
        });
        self.find(from + 1, label, wanted)
    }
}

#[test]
fn it_has_no_paths_into_the_runtime_and_no_attributes() {
    for noise in ["__private", "__staged", "::staged", "#[", "These docs", "PhantomData", "T0"] {
        assert!(!RowFindBoundary::<u8>::EXPLAIN.contains(noise), "{noise} in {}", RowFindBoundary::<u8>::EXPLAIN);
    }
}

#[test]
fn records_have_their_real_types_and_say_where_they_come_from() {
    let text = RowFindBoundary::<u8>::EXPLAIN;
    for part in [
        "enum RowFindBoundaryNode<'label, T> {",
        "/// When self.0.get(from) is not Some(item).",
        "/// item.clone()\n        item: T,",
        "label: &'label str,",
        "/// The node of self.find(from + 1, label, wanted) is the next one",
    ] {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

#[test]
fn a_link_names_its_call() {
    #[staged(explain)]
    fn halve(n: u32, x: Next<u32>) -> Next<u32> {
        if n == 0 {
            return x;
        }
        halve(n / 2, next!(prev!(x) + 1))
    }
    assert!(halve::EXPLAIN.contains("/// The link to the node of halve(n / 2, "), "{}", halve::EXPLAIN);
}

#[test]
fn parentheses_that_matter_are_kept() {
    macro_rules! scaled {
        ($factor:expr) => {
            #[staged(explain)]
            fn scaled(a: i32, x: Next<i32>) -> Next<i32> {
                next!((prev!(x) - hold!(a).pow(2)) * $factor)
            }
        };
    }
    scaled!(1 + 2);
    assert!(scaled::EXPLAIN.contains("(x - (*held_a).pow(2)) * (1 + 2)"), "{}", scaled::EXPLAIN);
}

#[test]
fn the_users_own_functions_are_not_taken_for_the_runtimes() {
    fn identity(x: u8) -> u8 {
        x + 1
    }
    #[staged(explain)]
    fn bump(x: Next<u8>) -> Next<u8> {
        next!(identity(prev!(x)))
    }
    assert!(bump::EXPLAIN.contains("identity(x)"), "{}", bump::EXPLAIN);
}

#[test]
fn a_body_that_the_formatter_refuses_is_shown_as_tokens() {
    #[staged(explain)]
    fn odd(x: Next<u8>) -> Next<u8> {
        next!({
            macro_rules! ignore {
                ($($any:tt)*) => {};
            }
            ignore!({
                macro_rules! broken { 1 2 }
            });
            std::assert!({
                #[cfg(any())]
                macro_rules! broken { 1 2 }
                true
            });
            prev!(x)
        })
    }
    assert!(
        odd::EXPLAIN.contains("broken") && odd::EXPLAIN.contains("    fn stage1() -> Self {\n"),
        "{}",
        odd::EXPLAIN
    );
    assert_eq!(odd::stage1().stage2(3), 3);
}

#[staged(explain)]
mod block {
    use staged::Next;

    pub fn first(x: Next<u8>) -> Next<u8> {
        head(&[x, second(x)])
    }

    pub fn second(x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + 1)
    }

    fn head(items: &[Next<u8>]) -> Next<u8> {
        items[0]
    }
}

#[test]
fn it_takes_in_the_callees_that_have_no_listing_of_their_own() {
    assert!(block::first::EXPLAIN.contains("Stage 2 of `head`"));
    assert!(!block::first::EXPLAIN.contains("Stage 2 of `second`"));
}

pub struct Offset(u8);

#[staged(explain)]
impl Offset {
    fn apply(&self, x: Next<u8>) -> Next<u8> {
        next!(prev!(x) + hold!(self.0: u8))
    }
}

#[test]
fn the_boundary_of_another_items_method_has_its_name() {
    #[staged(explain)]
    fn shift(offset: &Offset, x: Next<u8>) -> Next<u8> {
        Offset::apply(offset, x)
    }
    assert!(shift::EXPLAIN.contains("    apply: OffsetApplyBoundary,"), "{}", shift::EXPLAIN);
}
