use super::driver::{with_deep_stack, Language};
use super::error::Error;
use super::lex::{self, Input, Parsed, MAX_NESTING};
use super::source::Source;
use winnow::combinator::{alt, delimited, preceded};
use winnow::Parser;

/// Sums of integers, with parentheses.
fn sum(input: &mut Input<'_>) -> Parsed<i64> {
    fn operand(input: &mut Input<'_>) -> Parsed<i64> {
        let inner = lex::require("a sum", lex::nested(sum));
        let group = delimited(lex::symbol("("), inner, lex::expect(")"));
        alt((lex::integer, group)).parse_next(input)
    }
    let more = preceded(lex::symbol("+"), lex::require("an operand", operand));
    lex::chain(operand, more, |a, b| a + b).parse_next(input)
}

fn add_up(bytes: &[u8]) -> Result<i64, String> {
    let source = Source::decode("f", bytes)?;
    with_deep_stack(|| lex::parse(&source.text, "a sum", sum)).map_err(|e| source.report(&e))
}

#[test]
fn marks_line_endings_and_utf16_change_nothing() {
    for text in ["1 + -- é\n(2 + 3)\n", "1 + -- é\n(2 + ?)\n"] {
        let plain = add_up(text.as_bytes());
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        assert_eq!(add_up(windows.as_bytes()), plain);
        assert_eq!(add_up(text.replace('\n', "\r").as_bytes()), plain);
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let wide: Vec<u8> = windows.encode_utf16().flat_map(unit).collect();
            assert_eq!(add_up(&wide), plain);
        }
    }
    assert_eq!(add_up("1 + -- é\n(2 + 3)".as_bytes()), Ok(6));
}

#[test]
fn other_encodings_are_refused_where_they_go_wrong() {
    for (bytes, place) in
        [(&b"1 +\n-- caf\xe9\n2"[..], "f:2:7:"), (b"1\0+\x002\0", "f:1:2:"), (b"\xff\xfe1\0+", "f:1:2:")]
    {
        let report = add_up(bytes).unwrap_err();
        assert!(report.starts_with(place), "{report}");
        assert!(report.contains("save the file as UTF-8"), "{report}");
    }
}

#[test]
fn a_report_shows_the_line_and_points_at_the_column() {
    assert_eq!(
        add_up(b"1 +\n  (2 + oops)").unwrap_err(),
        "f:2:8: error: expected an operand, found `oops`\n    (2 + oops)\n         ^"
    );
}

#[test]
fn malformed_numbers_are_refused() {
    assert!(add_up(b"0x1f").unwrap_err().contains("runs into `x1f`"));
    let huge = add_up(b"9223372036854775808");
    assert!(huge.unwrap_err().contains("64 bits"));
    assert_eq!(lex::parse("2.5e-1", "a number", lex::real), Ok(0.25));
    assert!(lex::parse("1e999", "a number", lex::real).is_err());
}

#[test]
fn depth_is_limited_however_it_comes_about() {
    let brackets = |n: usize| format!("{}1{}", "(".repeat(n), ")".repeat(n));
    let links = |n: usize| "+1".repeat(n);
    assert_eq!(add_up(brackets(MAX_NESTING).as_bytes()), Ok(1));
    let half = links(MAX_NESTING / 2);
    for text in [brackets(100_000), format!("1{}", links(100_000)), format!("((1{half}){half}){half}")] {
        assert!(add_up(text.as_bytes()).unwrap_err().contains("nested"));
    }
}

#[test]
fn the_command_line_chooses_demonstration_help_or_file() {
    let language = Language {
        usage: "usage",
        demonstrate: || Ok("demonstration".to_owned()),
        run: |_, arguments| Err(Error::at(0, arguments.concat())),
    };
    assert_eq!(language.respond(&[]).unwrap(), "demonstration");
    assert_eq!(language.respond(&["--help".into()]).unwrap(), "usage");
    let missing = language.respond(&["no such file".into()]).unwrap_err();
    assert!(missing.starts_with("no such file: error: cannot read"));
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    let report = language.respond(&[manifest.into(), "argument".into()]);
    assert!(report.unwrap_err().contains(".toml:1:1: error: argument"));
}
