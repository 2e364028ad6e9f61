//! What the text of one item mentions: other items, methods by their name, and whatever is impure in itself.
//!
//! It works on lexemes, so it also sees into the arguments and the rules of macros. It may list too much.

use super::file::SourceFile;
use super::index::{CrateIndex, EntryKind, NamespaceId};
use super::lexer::Lexical;
use super::lookup::{PathMeaning, Space, Trust};
use crate::stdlib::impurity::{is_passive_trait, Impurity};
use crate::stdlib::macros::macro_row;
use crate::stdlib::methods::{Column, StdMethod};
use crate::stdlib::types::Quality;
use crate::syntax::tree::Macro;
use std::collections::HashSet;
use std::ops::Range;

/// Stands among the names of methods for the call of a value: `(self.hook)(x)`, `hook(x)` or `items.map(hook)`.
pub const INDIRECT_CALL: &str = "()";
/// Stands among them for the body of any function.
pub const ANY_BODY: &str = "{}";

#[derive(Clone, PartialEq)]
pub enum Mentioned {
    Item(usize),
    Method(String),
    Hazard(ImpureName),
    Unresolved,
}

#[derive(Clone, PartialEq)]
pub struct ImpureName {
    pub impurity: Impurity,
    /// As it is written.
    pub name: String,
    /// Unless there are none, it is harmless until one of these is called.
    pub methods: Vec<String>,
}

struct Scanner<'i> {
    index: &'i CrateIndex,
    /// The item whose scope the text is in.
    id: usize,
    parameters: Vec<String>,
    /// The macros that have been scanned, and the imports that may rename one.
    expanded: Vec<usize>,
    /// Whether one of those macros calls a method that its caller names, as in `$value.$method()`.
    is_given_methods: bool,
    found: Vec<Mentioned>,
}

impl CrateIndex {
    pub fn mentions(&self, id: usize) -> &[Mentioned] {
        self.entries[id].mentions.get_or_init(|| {
            let mut scanner = Scanner::at(self, id);
            scanner.entry();
            scanner.found
        })
    }

    /// What `rust` would mention if it stood in the item `id`.
    pub fn mentions_in(&self, id: usize, rust: String) -> Vec<Mentioned> {
        let (mut scanner, Some(file)) = (Scanner::at(self, id), SourceFile::of(rust)) else {
            return vec![Mentioned::Unresolved];
        };
        scanner.scan(&file, file.all());
        scanner.found
    }
}

impl<'i> Scanner<'i> {
    fn at(index: &'i CrateIndex, id: usize) -> Self {
        Scanner {
            index,
            id,
            parameters: index.parameters_in_scope(id),
            expanded: Vec::new(),
            is_given_methods: false,
            found: Vec::new(),
        }
    }

    fn note(&mut self, mention: Mentioned) {
        if !self.found.contains(&mention) {
            self.found.push(mention);
        }
    }

    fn method(&mut self, name: &str) {
        self.note(Mentioned::Method(name.to_owned()));
    }

    fn hazard(&mut self, impurity: Impurity, name: &str, methods: &[&str]) {
        let methods = methods.iter().map(|method| (*method).to_owned()).collect();
        self.note(Mentioned::Hazard(ImpureName { impurity, name: name.to_owned(), methods }));
    }

    fn entry(&mut self) {
        let (index, entry) = (self.index, &self.index.entries[self.id]);
        let file = &entry.file;
        match &entry.kind {
            EntryKind::Import(path) => [Space::Types, Space::Values]
                .into_iter()
                .for_each(|space| self.meant(index.meaning_of(self.id, space), path, false)),
            EntryKind::ThreadLocal => self.hazard(Impurity::Static, &entry.name, &[]),
            EntryKind::Static if file.text(entry.keyword + 1) == "mut" => {
                self.hazard(Impurity::Static, &entry.name, &[])
            }
            EntryKind::Function | EntryKind::Static
                if entry.container.is_none() && file.initial(entry.body) == b';' =>
            {
                self.hazard(Impurity::HiddenCode, &entry.name, &[]);
            }
            EntryKind::Trait => self.scan(file, entry.keyword..entry.body),
            EntryKind::Data if file.text(entry.keyword) == "enum" => {
                entry.variants().into_iter().for_each(|name| self.scan(file, file.inside(name + 1)));
            }
            EntryKind::Module(_) | EntryKind::Impl(_) | EntryKind::Macro => {}
            _ => self.scan(file, entry.keyword..entry.end),
        }
        if entry.kind == EntryKind::Function {
            self.method(ANY_BODY);
        }
        if let Some(header) = index.impl_around(self.id).map(|header| &index.entries[header.id]) {
            // To name the trait would bring in all of its other impls.
            let implemented = file.last_names(header.keyword + 1..header.body).1.unwrap_or(header.body);
            let start = implemented.saturating_sub(3 * file.path_ending_at(implemented).len().saturating_sub(1));
            self.scan(file, header.keyword + 1..start);
            self.scan(file, implemented + 1..header.body);
        }
    }

    fn scan(&mut self, file: &SourceFile, range: Range<usize>) {
        let is_bare = |at: &usize| {
            !matches!(file.initial(at + 1), b'(' | b'!')
                && !file.is_separator(at + 1)
                && file.initial(at.wrapping_sub(1)) != b'.'
        };
        let variables: HashSet<&str> = range
            .clone()
            .filter(|at| matches!(file.kind(*at), Lexical::Word) && is_bare(at))
            .map(|at| file.text(at))
            .collect();
        let mut at = range.start;
        while at < range.end {
            let mut next = at + 1;
            match (file.kind(at), file.initial(at)) {
                (Lexical::Word, _) => next = self.word(file, at, &variables),
                (Lexical::Quoted, _) => self.captures(file.text(at)),
                (_, b'#') => next = next.max(file.after_attributes(at)),
                (_, b'?') => self.method("from"),
                (_, b')' | b']') if file.initial(next) == b'(' => self.method(INDIRECT_CALL),
                _ => {}
            }
            at = next;
        }
    }

    /// Gives the end of the path that starts at `at`.
    fn word(&mut self, file: &SourceFile, at: usize, variables: &HashSet<&str>) -> usize {
        let mut end = at + 1;
        while file.is_separator(end) && file.name(end + 2).is_some() {
            end += 3;
        }
        let (back, word) = (|steps: usize| file.initial(at.wrapping_sub(steps)), file.text(at));
        let (before, is_call) = (file.text(at.wrapping_sub(1)), file.initial(end) == b'(' || file.is_separator(end));
        let is_continued = back(1) == b':' && back(2) == b':' && back(3) == b'>' && !matches!(back(4), b'-' | b'=');
        let is_method = back(1) == b'.' && back(2) != b'.';
        self.is_given_methods |= is_call && back(1) == b'$' && matches!(back(2), b'.' | b':');
        if is_method
            || is_continued
            || (back(1) == b'$' && word != "crate")
            || self.parameters.iter().any(|own| own == word)
        {
            if is_call || end > at + 1 || is_continued {
                let name = file.name(end - 1).unwrap_or(word);
                let is_given_function =
                    file.inside(end).all(|at| file.initial(at) != b'|') && !file.inside(end).is_empty();
                if is_given_function
                    && StdMethod::of_name(name).columns().iter().any(|column| matches!(column, Column::Passes(_)))
                {
                    self.method(INDIRECT_CALL);
                }
                self.method(name);
            }
            return end;
        } else if file.initial(end) == b'!' && matches!(file.kind(end + 1), Lexical::Open { .. }) && !is_keyword(word) {
            self.invocation(file.text(end - 1));
            if self.is_given_methods {
                file.words(file.inside(end + 1)).iter().for_each(|word| self.method(word));
            }
            return end;
        } else if end == at + 1 {
            let is_variable =
                matches!(word.as_bytes(), [b'a'..=b'z' | b'_', ..]) && (!is_call || variables.contains(word));
            match word {
                "fn" if is_call => self.hazard(Impurity::HiddenCode, "fn(…)", &[INDIRECT_CALL]),
                _ if is_variable && is_call && !is_keyword(word) => self.method(INDIRECT_CALL),
                _ => {}
            }
            let is_declared =
                matches!(before, "fn" | "struct" | "enum" | "let") || (file.initial(end) == b':' && !is_call);
            if is_declared || (is_variable && self.is_only_local(word, file.initial(end))) || is_keyword(word) {
                return end;
            }
        }
        let (path, mut is_known) = (file.path_ending_at(end - 1), false);
        for meaning in self.meanings(&path) {
            is_known = true;
            match before {
                "dyn" => self.dynamic(&meaning, file.text(end - 1)),
                _ => self.meant(meaning, &path, is_call && !variables.contains(word) || end > at + 1),
            }
        }
        match before {
            _ if is_known => {}
            "dyn" => self.dynamic(&PathMeaning::Unknown, file.text(end - 1)),
            _ if end == at + 1 && word.starts_with(char::is_lowercase) && variables.contains(word) => {}
            _ => self.meant(PathMeaning::Unknown, &path, is_call || end > at + 1),
        }
        end
    }

    /// Whether a lower-case `word`, with `next` after it, can be nothing but a variable.
    fn is_only_local(&self, word: &str, next: u8) -> bool {
        let is_static = |id: &usize| matches!(self.index.entries[*id].kind, EntryKind::Static | EntryKind::ThreadLocal);
        let namesakes = self.index.named(word);
        namesakes.is_empty() || (next == b'.' && !namesakes.iter().any(is_static))
    }

    /// The statics that a format string names.
    fn captures(&mut self, literal: &str) {
        for name in literal.split('{').skip(1).filter_map(|rest| rest.split(['}', ':']).next()) {
            for id in self.index.named(name) {
                if let EntryKind::Static = self.index.entries[*id].kind {
                    self.note(Mentioned::Item(*id));
                }
            }
        }
    }

    /// All that `path` could mean in any of the item's blocks.
    fn meanings(&self, path: &[String]) -> Vec<PathMeaning> {
        let (index, entry) = (self.index, &self.index.entries[self.id]);
        if let ("Self", Some(container)) = (path[0].as_str(), entry.container) {
            return match (
                index.impl_around(self.id).map_or(&PathMeaning::Item(container), |header| &header.owner),
                path.get(1),
            ) {
                (PathMeaning::Item(owner), Some(name)) => vec![PathMeaning::Member(*owner, name.clone())],
                _ => vec![PathMeaning::External(path.to_vec())],
            };
        }
        let (namespaces, mut found): (Vec<NamespaceId>, _) =
            (index.blocks_in(self.id).chain([entry.namespace]).collect(), Vec::new());
        for namespace in namespaces {
            found.extend(
                [Space::Values, Space::Types].map(|space| index.resolve(namespace, path, space, Trust::Written)),
            );
        }
        found.retain(|meaning| *meaning != PathMeaning::Absent);
        found
    }

    fn meant(&mut self, meaning: PathMeaning, path: &[String], is_call: bool) {
        let (index, written) = (self.index, path.join("::"));
        match meaning {
            PathMeaning::Item(id) => self.note(Mentioned::Item(id)),
            PathMeaning::Member(id, name) => {
                self.note(Mentioned::Item(id));
                let owner = index.unaliased(PathMeaning::Item(id));
                let members = index.members(&owner, &name);
                if let PathMeaning::External(outer) = owner {
                    self.meant(PathMeaning::External([outer, vec![name]].concat()), path, is_call);
                } else if members.is_empty() || index.entries[id].kind == EntryKind::Trait {
                    self.method(&name);
                }
                members.into_iter().for_each(|member| self.note(Mentioned::Item(member)));
            }
            PathMeaning::External(whole) => {
                Impurity::of_path(&whole)
                    .into_iter()
                    .for_each(|(impurity, methods)| self.hazard(impurity, &written, methods));
                whole.last().filter(|_| path.len() > 1).into_iter().for_each(|name| self.method(name));
            }
            PathMeaning::Module(_) | PathMeaning::Absent => {}
            PathMeaning::Unknown => {
                // Whichever of its namesakes it is, they are all looked at.
                let Some(key) = path.iter().find(|name| name.starts_with(char::is_uppercase)).or(path.last()) else {
                    return;
                };
                let namesakes = index.named(key).iter().filter(|id| index.entries[**id].container.is_none());
                namesakes.for_each(|id| self.note(Mentioned::Item(*id)));
                self.meant(PathMeaning::External([&[String::new()], path].concat()), path, is_call);
                let is_static = key.len() > 1 && !key.contains(char::is_lowercase);
                let is_std = Quality::Computing.of_name(&path[0]) || Quality::Cell.of_name(key);
                let does_work = is_static
                    || !index.is_whole
                    || (is_call && path.last().is_some_and(|last| last.starts_with(char::is_lowercase)));
                if index.named(key).is_empty() && does_work && !is_std {
                    self.note(Mentioned::Unresolved);
                }
            }
        }
    }

    fn dynamic(&mut self, meaning: &PathMeaning, name: &str) {
        let (index, mut methods) = (self.index, Vec::new());
        match meaning {
            PathMeaning::Item(id) => {
                let mut traits = vec![*id];
                for at in 0.. {
                    let Some(entry) = traits.get(at).map(|id| &index.entries[*id]) else { break };
                    methods.extend(index.members_in(traits[at]).map(|member| index.entries[member].name.as_str()));
                    for word in entry.file.words(entry.keyword..entry.body) {
                        methods.extend(Quality::Callable.of_name(&word).then_some(INDIRECT_CALL));
                        let more = index
                            .named(&word)
                            .iter()
                            .find(|id| index.entries[**id].kind == EntryKind::Trait && !traits.contains(id));
                        traits.extend(more);
                    }
                }
            }
            _ if is_passive_trait(name) => {}
            _ => methods.push(if Quality::Callable.of_name(name) { INDIRECT_CALL } else { ANY_BODY }),
        }
        if !methods.is_empty() {
            self.hazard(Impurity::HiddenCode, &format!("dyn {name}"), &methods);
        }
    }

    fn invocation(&mut self, name: &str) {
        let index = self.index;
        if let Some(impurity) = Impurity::of_macro(name) {
            self.hazard(impurity, &format!("{name}!"), &[]);
        } else if !index.is_whole
            && index.named(name).is_empty()
            && name != "matches"
            && matches!(macro_row(name).0, Macro::Unknown)
        {
            self.note(Mentioned::Unresolved);
        }
        for &id in index.named(name) {
            let entry = &index.entries[id];
            if !matches!(entry.kind, EntryKind::Macro | EntryKind::Import(_)) || self.expanded.contains(&id) {
                continue;
            }
            self.expanded.push(id);
            match &entry.kind {
                EntryKind::Import(path) => path.last().into_iter().for_each(|original| self.invocation(original)),
                _ => self.scan(&entry.file, entry.file.inside(entry.body)),
            }
        }
    }
}

/// Those that can stand before a bracket, or that are not in lower case.
fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "if" | "match"
            | "while"
            | "for"
            | "in"
            | "return"
            | "break"
            | "let"
            | "mut"
            | "as"
            | "fn"
            | "pub"
            | "dyn"
            | "impl"
            | "where"
            | "const"
            | "Self"
    )
}
