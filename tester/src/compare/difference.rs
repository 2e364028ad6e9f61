//! Finds the first promise that a program's two outcomes break.

use super::Observed;
use crate::batch::Outcome;
use crate::transcript::Record;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    Compiles,
    /// The generic parameters of each boundary type.
    Parameters,
    Traits,
    /// What was stored there loads here, and stage 2 does the same with it.
    Loading,
    /// The results of both stages, and the events of stage 2.
    Behaviour,
    /// A boundary is stored as the same text, but for its fingerprint: that the old one loads is enough.
    Writing,
}

impl Promise {
    /// The gravest first, since it usually explains the others.
    const OF_RECORDS: [Promise; 5] =
        [Promise::Parameters, Promise::Traits, Promise::Loading, Promise::Behaviour, Promise::Writing];

    /// The promise that covers a record, and the part of the record that it covers.
    fn covering(record: &Record) -> Option<(Promise, Record)> {
        let promise = match record.label.as_str() {
            // Neither the order in which a boundary drops nor the text of residual source is promised.
            "boundary" | "source" => return None,
            // Nor is the order of events at stage 1, under `memo`.
            "stage1" | "failure" => {
                return Some((Promise::Behaviour, Record { events: Vec::new(), ..record.clone() }));
            }
            "type" => Promise::Parameters,
            "traits" => Promise::Traits,
            "loaded" | "unloaded" => Promise::Loading,
            "stored" => return Some((Promise::Writing, without_fingerprint(record))),
            _ => Promise::Behaviour,
        };
        Some((promise, record.clone()))
    }

    fn select(self, records: &[Record]) -> Vec<Record> {
        let covered = records.iter().filter_map(Promise::covering);
        covered.filter(|(promise, _)| *promise == self).map(|(_, record)| record).collect()
    }
}

/// The fingerprint follows the number of the input set, and the format's version, the name and the function's version.
fn without_fingerprint(record: &Record) -> Record {
    let items = record.result.split(',').enumerate().map(|(position, item)| if position == 4 { "_" } else { item });
    Record { result: items.collect::<Vec<_>>().join(","), ..record.clone() }
}

#[derive(Clone, Debug)]
pub struct Difference {
    pub broken: Promise,
    pub detail: String,
}

impl Difference {
    pub fn between(there: &Observed, here: &Outcome) -> Option<Difference> {
        if let Some(error) = here.errors.first() {
            return Some(Difference { broken: Promise::Compiles, detail: error.rendered.clone() });
        }
        Promise::OF_RECORDS.into_iter().find_map(|promise| {
            let (old, new) = (promise.select(&there.records), promise.select(&here.records));
            let index = (0..old.len().max(new.len())).find(|&index| old.get(index) != new.get(index))?;
            let [old, new] = [old, new].map(|records| records.get(index).map_or("nothing".into(), Record::to_string));
            Some(Difference { broken: promise, detail: format!("there {old}\n here {new}") })
        })
    }
}
