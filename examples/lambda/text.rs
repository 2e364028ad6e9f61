//! Printing with a limit. Pairs can share their halves, so a few steps can build a value whose
//! text would fill any memory.

use crate::common::error::Error;
use std::fmt::{self, Display, Write};

const MAX_OUTPUT_BYTES: usize = 16 << 20;
const MAX_QUOTED_BYTES: usize = 60;

/// All of the text, for output.
pub fn whole(item: &impl Display) -> Result<String, Error> {
    let too_long = |_| Error::new(format!("the result takes over {} MiB to print", MAX_OUTPUT_BYTES >> 20));
    limited(item, MAX_OUTPUT_BYTES).map_err(too_long)
}

/// The start of the text, for a message.
pub fn abridged(item: &impl Display) -> String {
    limited(item, MAX_QUOTED_BYTES).unwrap_or_else(|start| start + "…")
}

/// The text, or the pieces of it that fit.
fn limited(item: &impl Display, limit: usize) -> Result<String, String> {
    let mut page = Page { text: String::new(), limit };
    match write!(page, "{item}") {
        Ok(()) => Ok(page.text),
        Err(fmt::Error) => Err(page.text),
    }
}

struct Page {
    text: String,
    limit: usize,
}

impl Write for Page {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if self.text.len() + piece.len() > self.limit {
            return Err(fmt::Error);
        }
        self.text.write_str(piece)
    }
}
