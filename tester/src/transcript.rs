//! What a run of a program reports, or should report.

use std::fmt::{self, Display, Formatter};

/// The events and the result of one call, or of dropping a boundary.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub label: String,
    /// `3=7` is the value 7 at site 3; `+3` and `-3` create and drop the guard of site 3.
    pub events: Vec<String>,
    pub result: String,
}

impl Record {
    pub fn new(label: &str, events: Vec<String>, result: &str) -> Record {
        let (label, result) = (label.to_owned(), result.to_owned());
        Record { label, events, result }
    }

    /// Reads a line that `support::record` printed.
    pub fn parse(line: &str) -> Record {
        let mut fields = line.splitn(3, '|');
        let mut field = || fields.next().unwrap_or_default();
        let label = field();
        let events = field().split_whitespace().map(str::to_owned).collect();
        Record::new(label, events, field())
    }
}

impl Display for Record {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: [{}] -> {}", self.label, self.events.join(" "), self.result)
    }
}

/// The site number in an event.
pub fn site(event: &str) -> &str {
    let unsigned = event.trim_start_matches(['+', '-']);
    unsigned.split_once('=').map_or(unsigned, |(site, _)| site)
}

pub fn is_drop(event: &str) -> bool {
    event.starts_with('-')
}
