//! The names that a macro call may declare. They are unknown, and must not be taken for a namesake behind a glob.

use super::file::SourceFile;
use super::index::{CrateIndex, Entry, EntryKind, GLOB, INVOCATION};
use crate::stdlib::paths::prelude_path;
use std::ops::Range;

#[derive(Default)]
struct MadeNames {
    names: Vec<String>,
    /// Whether an item may be named after any word of the call.
    takes_names: bool,
}

impl MadeNames {
    fn note(&mut self, file: &SourceFile, range: Range<usize>) {
        for at in range {
            match file.name(at) {
                Some("use") => self.takes_names = true,
                Some("fn" | "struct" | "enum" | "union" | "trait" | "type" | "mod" | "const" | "static") => {
                    let named = at + 1 + usize::from(matches!(file.text(at + 1), "mut" | "ref"));
                    self.takes_names |= matches!(file.initial(named), b'$' | b'[');
                    self.names.extend(file.name(named).map(str::to_owned));
                }
                _ => {}
            }
        }
    }
}

impl CrateIndex {
    pub fn add_made_names(&mut self) {
        for id in self.named(INVOCATION).to_vec() {
            let (call, mut made) = (self.entries[id].clone(), MadeNames::default());
            let (file, called) = (&call.file, call.file.text(call.keyword));
            let is_statement = self.namespaces[call.namespace.0].name.is_none() && call.container.is_none();
            if called == "include" && !is_statement {
                self.add(Entry { name: GLOB.to_owned(), kind: EntryKind::Import(Vec::new()), ..call.clone() });
            }
            made.note(file, file.inside(call.body));
            for rules in
                self.named(called).iter().map(|id| &self.entries[*id]).filter(|entry| entry.kind == EntryKind::Macro)
            {
                made.note(&rules.file, rules.range());
            }
            if made.takes_names || (made.names.is_empty() && !is_statement) {
                let free = file.inside(call.body).filter(|at| !file.is_separator(at + 1));
                made.names.extend(
                    free.filter_map(|at| file.name(at)).filter(|name| prelude_path(name).is_none()).map(str::to_owned),
                );
            }
            for name in made.names {
                let is_new = self.named(&name).last().is_none_or(|last| {
                    self.entries[*last].kind != EntryKind::Made || !call.contains(&self.entries[*last])
                });
                if is_new {
                    self.add(Entry { name, kind: EntryKind::Made, ..call.clone() });
                }
            }
        }
    }
}
