//! Program files: decoding them, and pointing into them.

use super::error::{Error, Offset};
use std::path::Path;

/// How many characters of a line a report shows on each side of the fault.
const CONTEXT: usize = 60;

/// A program's text, with no byte-order mark and with `\n` ending every line.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        Source { name: name.to_owned(), text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }

    /// Reads and decodes a file. The error is ready to print.
    pub fn read(path: &Path) -> Result<Self, String> {
        let name = path.display().to_string();
        match std::fs::read(path) {
            Ok(bytes) => Source::decode(&name, &bytes),
            Err(cause) => Err(format!("{name}: error: cannot read the file: {cause}")),
        }
    }

    /// Decodes UTF-8, or UTF-16 with a byte-order mark. Any other encoding would be a guess.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, String> {
        let decoded = match bytes {
            [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ => utf8(bytes),
        };
        let (Ok(text) | Err(text)) = &decoded;
        let source = Source::new(name, text);
        let fault = if let Some(zero) = source.text.find('\0') {
            Error::at(zero, "a zero byte, as in UTF-32 or unmarked UTF-16; save the file as UTF-8")
        } else if decoded.is_err() {
            Error::at(source.text.len(), "these bytes are not valid Unicode; save the file as UTF-8")
        } else {
            return Ok(source);
        };
        Err(source.report(&fault))
    }

    /// The line and the column of an offset. Both start at 1, and columns count characters.
    pub fn position(&self, offset: Offset) -> (usize, usize) {
        let before = self.text.get(..offset).unwrap_or(&self.text);
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        (before.matches('\n').count() + 1, column + 1)
    }

    /// `name:line:column: error: message`, then the line itself with a caret under the fault.
    pub fn report(&self, error: &Error) -> String {
        let (name, message) = (&self.name, &error.message);
        let Some(offset) = error.at else {
            return format!("{name}: error: {message}");
        };
        let (line, column) = self.position(offset);
        let indent = CONTEXT.min(column - 1);
        let excerpt: String = (self.text.lines().nth(line - 1).unwrap_or("").chars())
            .skip(column - 1 - indent)
            .take(indent + CONTEXT)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let padding = " ".repeat(indent);
        format!("{name}:{line}:{column}: error: {message}\n  {excerpt}\n  {padding}^")
    }
}

/// The text, or as much of it as comes before the first fault.
type Decoded = Result<String, String>;

fn utf8(bytes: &[u8]) -> Decoded {
    match bytes.utf8_chunks().next() {
        None => Ok(String::new()),
        Some(chunk) if chunk.invalid().is_empty() => Ok(chunk.valid().to_owned()),
        Some(chunk) => Err(chunk.valid().to_owned()),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
    if 2 * text.encode_utf16().count() == bytes.len() {
        Ok(text)
    } else {
        Err(text)
    }
}
