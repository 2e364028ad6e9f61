//! The attribute adds no diagnostic, and takes none away.

use crate::compiler::{compile, rustc};

const CARELESS: &str = r#"
#![warn(missing_docs, unused_qualifications, elided_lifetimes_in_paths, clippy::pedantic, clippy::nursery, clippy::unwrap_used)]
#![deny(unused_mut)]
//! A crate with a warning on most lines.

#[deprecated]
fn old(n: u8) -> u8 { n }

pub struct Label<'a>(&'a str);

#[staged::staged(late(x, unused_late))]
pub fn careless(list: &Vec<u8>, label: &Label, unused: u8, x: u8, unused_late: String) -> u8 {
    let (mut early, idle) = (list.len() as u8, 1);
    let mut sum = (x + old(x));
    for i in 0..list.len() { sum = sum + list[i]; }
    if label.0.len() == 0 { return std::cmp::min(sum, 1); }
    let Shouting = Some(sum).unwrap();
    if x == x { return early; }
    return Shouting;
}

#[staged::staged(late(x))]
#[expect(unused_variables)]
fn fulfilled(n: u8, x: u8) -> u8 { x }

#[staged::staged(late(x))]
#[expect(unused_variables)]
#[warn(clippy::arithmetic_side_effects)]
fn unfulfilled(n: u8, x: u8) -> u8 { if n == 0 { x } else { unfulfilled(n - 1, x + 1) } }

#[staged::staged]
impl Label<'_> {
    #[staged(late(self))]
    pub fn len(&self, extra: u32) -> usize { let spare = extra; self.0.len() + 0 }

    #[staged(late(x))]
    #[expect(clippy::unused_self)]
    pub fn into_size(&self, x: &u8) -> Result<u8, ()> { Ok(x.clone()) }
}

fn main() { fulfilled(1, unfulfilled(1, 2)); }
"#;

const MISTYPED: &str = r#"
#[staged::staged(late(x))]
fn mistyped(n: u8, x: u8) -> u8 {
    let wide: u16 = n;
    x
}

fn main() {}
"#;

/// The line, column and text of each diagnostic.
fn diagnostics(compiler: &str, name: &str, source: &str) -> Vec<String> {
    let output = compile(compiler, name, source, &["--emit=metadata", "--error-format=short", "--cap-lints=warn"]);
    let text = String::from_utf8(output.stderr).unwrap();
    // These functions are too small to have early work.
    text.lines()
        .filter(|line| line.starts_with("main.rs:") && !line.contains("idle_stage_1"))
        .map(str::to_owned)
        .collect()
}

fn without_attributes(source: &str) -> String {
    let lines = source.lines().map(|line| if line.contains("#[staged") { "" } else { line });
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn rustc_and_clippy_give_the_same_warnings_with_the_attribute_as_without() {
    let [mut with, mut without] =
        [CARELESS, &without_attributes(CARELESS)].map(|source| diagnostics("clippy-driver", "careless", source));
    with.sort();
    without.sort();
    assert!(without.len() > 20, "{without:#?}");
    let only =
        |own: &[String], other: &[String]| own.iter().filter(|line| !other.contains(line)).cloned().collect::<Vec<_>>();
    assert!(with == without, "added: {:#?}\nlost: {:#?}", only(&with, &without), only(&without, &with));
}

#[test]
fn a_type_error_is_first_reported_as_without_the_attribute() {
    let [with, without] =
        [MISTYPED, &without_attributes(MISTYPED)].map(|source| diagnostics(&rustc(), "mistyped", source));
    assert_eq!(with[0], without[0]);
}

#[test]
fn a_half_typed_body_is_still_checked() {
    let source = MISTYPED.replace("    x\n", "    let half = x.;\n    x\n");
    let [with, without] = [&source, &without_attributes(&source)].map(|text| diagnostics(&rustc(), "half_typed", text));
    assert_eq!(with, without);
    assert!(with.iter().any(|line| line.contains("mismatched types")), "{with:#?}");
}
