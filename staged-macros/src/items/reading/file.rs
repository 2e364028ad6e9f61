//! One source file, and what can be asked of its lexemes. A position is the number of a lexeme.

use super::lexer::{lex, Lexeme, Lexical};
use proc_macro2::TokenStream;
use std::ops::Range;
use std::path::Path;

pub struct SourceFile {
    text: String,
    lexemes: Box<[Lexeme]>,
}

/// What is nested deeper stays unknown, so that no file can exhaust the stack.
pub const DEEPEST_NESTING: usize = 48;

impl SourceFile {
    pub fn read(path: &Path) -> Option<Self> {
        Self::of(path.is_file().then(|| std::fs::read_to_string(path).ok())??)
    }

    pub fn of(text: String) -> Option<Self> {
        Some(SourceFile { lexemes: lex(&text)?.into(), text })
    }

    pub fn all(&self) -> Range<usize> {
        0..self.lexemes.len()
    }

    pub fn kind(&self, at: usize) -> Lexical {
        if at < self.lexemes.len() {
            self.lexemes[at].kind
        } else {
            Lexical::Mark
        }
    }

    /// The first byte of the lexeme, which is all of a mark.
    pub fn initial(&self, at: usize) -> u8 {
        if at < self.lexemes.len() {
            self.text.as_bytes()[self.lexemes[at].start]
        } else {
            0
        }
    }

    pub fn text(&self, at: usize) -> &str {
        self.lexemes.get(at).and_then(|lexeme| self.text.get(lexeme.start..lexeme.end)).unwrap_or("")
    }

    /// The word at this position, without `r#`.
    pub fn name(&self, at: usize) -> Option<&str> {
        let Lexical::Word = self.kind(at) else { return None };
        let word = self.text(at);
        Some(if let [b'r', b'#', ..] = word.as_bytes() { &word[2..] } else { word })
    }

    /// The position after this lexeme, and after all that it opens.
    pub fn after(&self, at: usize) -> usize {
        match self.kind(at) {
            Lexical::Open { close, .. } => close + 1,
            _ => at + 1,
        }
    }

    pub fn inside(&self, open: usize) -> Range<usize> {
        open + 1..self.after(open) - 1
    }

    pub fn has_items(&self, open: usize) -> bool {
        matches!(self.kind(open), Lexical::Open { has_items: true, .. })
    }

    pub fn after_attributes(&self, mut at: usize) -> usize {
        loop {
            at = match (self.initial(at), self.initial(at + 1), self.initial(at + 2)) {
                (b'#', b'[', _) => self.after(at + 1),
                (b'#', b'!', b'[') => self.after(at + 2),
                _ => return at,
            };
        }
    }

    /// Whether `::` starts here.
    pub fn is_separator(&self, at: usize) -> bool {
        self.initial(at) == b':' && self.initial(at + 1) == b':' && self.lexemes[at].end == self.lexemes[at + 1].start
    }

    /// How this lexeme changes the depth of angle brackets.
    pub fn angle(&self, at: usize) -> isize {
        match self.initial(at) {
            b'<' => 1,
            b'>' if self.initial(at.wrapping_sub(1)) != b'-' => -1,
            _ => 0,
        }
    }

    /// Whether a parser can follow the types in `range` without running out of stack.
    pub fn is_shallow(&self, mut range: Range<usize>) -> bool {
        let (mut angles, mut prefixes) = (0, 0);
        range.all(|at| {
            angles = (angles + self.angle(at)).max(0);
            prefixes = match self.initial(at) {
                b',' | b';' => 0,
                mark => prefixes + usize::from(matches!(mark, b'&' | b'*' | b'-' | b'!')),
            };
            angles.unsigned_abs() + prefixes < DEEPEST_NESTING
        })
    }

    /// The names in the path whose last name is at `at`, after an empty one if it starts with `::`.
    pub fn path_ending_at(&self, mut at: usize) -> Vec<String> {
        let mut path: Vec<String> = self.words(at..at + 1);
        while at >= 2 && self.is_separator(at - 2) {
            at = at.wrapping_sub(3);
            // A keyword stands apart from a leading `::`.
            let is_keyword = |name: &&str| {
                matches!(*name, "for" | "impl" | "dyn" | "as" | "mut" | "return" | "in" | "if" | "match" | "use")
            };
            let name = self.name(at).filter(|name| !is_keyword(name));
            path.insert(0, name.unwrap_or("").to_owned());
            if name.is_none() {
                break;
            }
        }
        path
    }

    /// In `Trait for Type` or a type alone, the position of the type's last name, and that of the trait's.
    pub fn last_names(&self, header: Range<usize>) -> (Option<usize>, Option<usize>) {
        let (mut at, mut depth, mut name, mut implemented) = (header.start, 0, None, None);
        while at < header.end {
            depth += self.angle(at);
            match self.name(at).filter(|_| depth == 0) {
                Some("where") => break,
                Some("for") if implemented.is_none() => implemented = name.take(),
                Some(_) => name = Some(at),
                None => {}
            }
            at = self.after(at);
        }
        (name, implemented)
    }

    pub fn words(&self, range: Range<usize>) -> Vec<String> {
        range.filter_map(|at| self.name(at).map(str::to_owned)).collect()
    }

    pub fn find(&self, mut range: Range<usize>, word: &str) -> Option<usize> {
        range.find(|at| self.name(*at) == Some(word))
    }

    /// The lexemes but for attributes, which rustc may have changed before a macro sees them.
    pub fn essence(&self, range: Range<usize>) -> String {
        let (mut at, mut essence) = (self.after_attributes(range.start), String::new());
        while at < range.end {
            essence.push_str(self.text(at));
            at = self.after_attributes(at + 1);
        }
        essence.replace('\r', "")
    }

    /// Tokens that stand at the macro's call site. Nothing reaches rustc's lexer that it would report.
    pub fn tokens(&self, range: Range<usize>) -> Option<TokenStream> {
        let (mut rust, mut depth) = (String::new(), 0_usize);
        for at in range {
            let text = self.text(at);
            let is_joined = match self.kind(at) {
                Lexical::Mark => {
                    text != "#" && self.lexemes.get(at + 1).is_some_and(|next| next.start == self.lexemes[at].end)
                }
                Lexical::Number if !is_well_formed(text) => return None,
                _ => false,
            };
            depth = match self.initial(at) {
                b'(' | b'[' | b'{' if depth == DEEPEST_NESTING => return None,
                b'(' | b'[' | b'{' => depth + 1,
                b')' | b']' | b'}' => depth.checked_sub(1)?,
                _ => depth,
            };
            rust.push_str(if let Lexical::Quoted = self.kind(at) { harmless(text) } else { text });
            rust.push_str(if is_joined { "" } else { " " });
        }
        rust.parse().ok()
    }
}

/// The literal itself, or an empty one if it has anything in it that rustc could object to.
fn harmless(quoted: &str) -> &str {
    let is_plain = quoted.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'\\');
    match quoted.as_bytes() {
        [b'"', ..] | [b'\'', _, b'\''] if is_plain => quoted,
        [.., b'\''] => "' '",
        _ => "\"\"",
    }
}

fn is_well_formed(number: &str) -> bool {
    let digits = number.replace('_', "");
    let digits = digits.split(['i', 'u']).next().unwrap_or("");
    let radix = match digits.get(..2) {
        Some("0x") => 16,
        Some("0o") => 8,
        Some("0b") => 2,
        _ => return digits.split('f').next().is_some_and(|decimal| decimal.parse::<f64>().is_ok()),
    };
    u128::from_str_radix(&digits[2..], radix).is_ok()
}
