//! How `dot()` writes held values.

use crate::graph::Graph;
use staged::{staged, Next};
use std::fmt;

#[staged(explain)]
pub fn keep<T: fmt::Debug>(value: T, check: Next<fn(&T) -> bool>) -> Next<bool> {
    next!(prev!(check)(&hold!(value)))
}

/// Its `Debug` escapes nothing.
struct Raw(&'static str);

impl fmt::Debug for Raw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

#[test]
fn markup_and_control_characters_are_escaped() {
    let dot = keep::stage1(Raw("<b>&\"\\N\n\0\u{ffff}é")).dot();
    assert!(dot.contains(r"value = &lt;b&gt;&amp;&quot;\\N\\n\\u{0}\\u{ffff}é>"), "{dot}");
}

#[test]
fn a_type_without_debug_is_shown_by_name() {
    struct Secret(u8);

    #[staged(explain)]
    fn reveal(secret: Secret, name: &str, x: Next<usize>) -> Next<usize> {
        next!(prev!(x) + usize::from(hold!(secret).0) + hold!(name).len())
    }
    let drawn = Graph::read(&reveal::stage1(Secret(1), "key").dot()).boxes.concat();
    assert!(
        drawn.starts_with("reveal | secret = <explain::values::") && drawn.ends_with("| name = \"key\""),
        "{drawn}"
    );
}

#[test]
fn a_type_parameter_is_shown_by_value_only_if_it_is_declared_debug() {
    #[staged(explain)]
    fn equals<T: PartialEq>(value: T, other: Next<T>) -> Next<bool> {
        next!(hold!(value) == prev!(other))
    }
    assert_eq!(Graph::read(&equals::stage1(5_i16).dot()).boxes, ["equals | value = <i16>"]);
    assert_eq!(Graph::read(&keep::stage1(5_i16).dot()).boxes, ["keep | value = 5"]);
}

#[test]
fn a_generic_callee_is_drawn_with_its_borrows() {
    #[staged(explain)]
    fn is_blank<'a>(text: &'a str, _unused: Next<()>) -> Next<bool> {
        keep::<&'a str>(text, next!(|text| text.is_empty()))
    }
    assert_eq!(Graph::read(&is_blank::stage1(&String::from("a\n")).dot()).boxes[1], r#"keep | value = "a\n""#);
}
