//! Builds the index: finds the items of a file without parsing them, and follows each `mod` as rustc does.

use super::file::{SourceFile, DEEPEST_NESTING};
use super::index::{stamp, CrateIndex, Entry, EntryKind, Namespace, NamespaceId, GLOB, INVOCATION};
use super::lexer::Lexical;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// What surrounds a list of items.
#[derive(Clone, Copy)]
struct Setting<'a> {
    file: &'a Arc<SourceFile>,
    namespace: NamespaceId,
    container: Option<usize>,
    /// Where the file of a `mod` is.
    module_folder: &'a Path,
    /// What a `#[path]` is relative to.
    path_folder: &'a Path,
    depth: usize,
}

#[derive(Default)]
struct Skimmer {
    index: CrateIndex,
    /// The files that are being read, so that a module cannot contain itself.
    open_files: Vec<PathBuf>,
}

pub fn skim(root: &Path) -> CrateIndex {
    let mut skimmer = Skimmer::default();
    skimmer.index.is_whole = true;
    skimmer.file(root, root.parent().unwrap_or(root), (None, "crate"), 0);
    skimmer.finish()
}

/// The index of one item, which opens no file.
pub fn skim_alone(item: SourceFile) -> CrateIndex {
    let (mut skimmer, file, nowhere) = (Skimmer::default(), &Arc::new(item), Path::new(""));
    let namespace = skimmer.namespace(None, Some(""));
    let setting = Setting { file, namespace, container: None, module_folder: nowhere, path_folder: nowhere, depth: 0 };
    skimmer.items(file.all(), setting);
    skimmer.finish()
}

impl Skimmer {
    fn finish(mut self) -> CrateIndex {
        self.index.add_made_names();
        self.index.settle_globs();
        self.index
    }

    fn namespace(&mut self, parent: Option<NamespaceId>, name: Option<&str>) -> NamespaceId {
        self.index.namespaces.push(Namespace { parent, name: name.map(str::to_owned), globs: Vec::new() });
        NamespaceId(self.index.namespaces.len() - 1)
    }

    fn file(
        &mut self,
        path: &Path,
        module_folder: &Path,
        (parent, name): (Option<NamespaceId>, &str),
        depth: usize,
    ) -> Option<NamespaceId> {
        self.index.stamps.push((path.to_owned(), stamp(path)));
        let identity = path.canonicalize().ok().filter(|identity| !self.open_files.contains(identity))?;
        let (file, path_folder) = (&Arc::new(SourceFile::read(path)?), path.parent()?);
        let namespace = self.namespace(parent, Some(name));
        self.index.may_lack_std |= parent.is_none() && file.find(0..file.after_attributes(0), "no_std").is_some();
        self.open_files.push(identity);
        self.items(file.all(), Setting { file, namespace, container: None, module_folder, path_folder, depth });
        self.open_files.pop();
        Some(namespace)
    }

    /// Passes over whatever is not an item, so it also serves for statements and expressions.
    fn items(&mut self, range: Range<usize>, setting: Setting) {
        let (file, setting) = (setting.file, Setting { depth: setting.depth + 1, ..setting });
        let mut at = range.start;
        while at < range.end && setting.depth < DEEPEST_NESTING {
            let start = file.after_attributes(at);
            at = self.item(at..start, range.end, setting).unwrap_or_else(|| {
                self.block(start, setting);
                file.after(start)
            });
        }
    }

    fn block(&mut self, open: usize, setting: Setting) {
        if setting.file.has_items(open) {
            let namespace = self.namespace(Some(setting.namespace), None);
            self.items(setting.file.inside(open), Setting { namespace, container: None, ..setting });
        }
    }

    /// Gives the end of the item that follows `attributes`, if one does.
    fn item(&mut self, attributes: Range<usize>, limit: usize, setting: Setting) -> Option<usize> {
        let Setting { file, namespace, container, .. } = setting;
        let keyword = after_qualifiers(file, attributes.end)?;
        let entry = |name: &str, kind: EntryKind, body: usize, end: usize| {
            let (name, file, attributes) = (name.to_owned(), file.clone(), attributes.clone());
            let (inner_namespaces, mentions) = (0..0, OnceLock::new());
            Entry { name, kind, namespace, container, file, attributes, keyword, body, end, inner_namespaces, mentions }
        };
        let word = file.text(keyword);
        if file.initial(keyword + 1) == b'!' && !matches!(word, "if" | "while" | "match" | "return" | "impl") {
            let body = keyword + 2 + usize::from(word == "macro_rules");
            let Lexical::Open { close, .. } = file.kind(body) else { return None };
            match word {
                "macro_rules" => self.index.add(entry(file.name(keyword + 2)?, EntryKind::Macro, body, close + 1)),
                _ => self.index.add(entry(INVOCATION, EntryKind::Invocation, body, close + 1)),
            };
            for at in file.inside(body).filter(|at| word == "thread_local" && file.text(*at) == "static") {
                self.index.add(entry(file.text(at + 1), EntryKind::ThreadLocal, body, close + 1));
            }
            return Some(close + 1);
        }
        let named = keyword + 1 + usize::from(word == "static" && file.text(keyword + 1) == "mut");
        let kind = match word {
            "fn" => EntryKind::Function,
            "struct" | "enum" => EntryKind::Data,
            "union" if matches!(file.initial(named + 1), b'{' | b'<') => EntryKind::Data,
            "trait" => EntryKind::Trait,
            "mod" => EntryKind::Module(None),
            "type" => EntryKind::Alias,
            "const" if file.initial(named + 1) == b':' && file.initial(named + 2) != b':' => EntryKind::Constant,
            "static" => EntryKind::Static,
            "impl" => EntryKind::Impl(None),
            "use" | "crate" if word == "use" || keyword > attributes.end => {
                let end = next_of(file, keyword..limit, b";")?;
                let mut path = match (word, file.text(keyword + 1)) {
                    ("use", _) => Vec::new(),
                    (_, "self") => vec!["crate".to_owned()],
                    _ => vec![String::new()],
                };
                for (name, path) in imports(file, keyword + 1..end, &mut path) {
                    self.index.add(entry(&name, EntryKind::Import(path), end, end + 1));
                }
                return Some(end + 1);
            }
            "extern" => {
                self.items(file.inside(keyword + 1 + usize::from(file.initial(named) == b'"')), setting);
                return Some(file.after(next_of(file, keyword..limit, b"{")?));
            }
            _ => return None,
        };
        let name = if word == "impl" { "" } else { file.name(named)? };
        if matches!(kind, EntryKind::Alias | EntryKind::Constant | EntryKind::Static) {
            let (body, end) = (next_of(file, keyword..limit, b"=;")?, next_of(file, keyword..limit, b";")?);
            self.index.add(entry(name, kind, body, end + 1));
            self.items(body + 1..end, setting);
            return Some(end + 1);
        }
        let body = next_of(file, keyword..limit, b"{;")?;
        let (mut entry, first_namespace) = (entry(name, kind, body, file.after(body)), self.index.namespaces.len());
        match entry.kind {
            EntryKind::Module(_) => entry.kind = EntryKind::Module(self.module(&entry, setting)),
            EntryKind::Impl(_) => {
                let (owner, implemented) = file.last_names(keyword + 1..body);
                let name = |at: Option<usize>| file.name(at?).map(str::to_owned);
                (entry.name, entry.kind) = (name(owner).unwrap_or_default(), EntryKind::Impl(name(implemented)));
            }
            _ => {}
        }
        let id = self.index.add(entry);
        match word {
            "impl" | "trait" => self.items(file.inside(body), Setting { container: Some(id), ..setting }),
            "fn" => self.block(body, setting),
            _ => {}
        }
        self.index.entries[id].inner_namespaces = first_namespace..self.index.namespaces.len();
        Some(file.after(body))
    }

    fn module(&mut self, entry: &Entry, setting: Setting) -> Option<NamespaceId> {
        let (file, depth) = (setting.file, setting.depth);
        let module = (Some(setting.namespace), entry.name.as_str());
        let path = match file.find(entry.attributes.clone(), "path") {
            // It is under a `cfg_attr`.
            Some(at) if file.initial(at - 1) != b'[' => return None,
            Some(at) => Some(setting.path_folder.join(unquoted(file.text(at + 2))?)),
            None => None,
        };
        let folder = setting.module_folder.join(&entry.name);
        if file.initial(entry.body) == b'{' {
            let (namespace, folder) = (self.namespace(module.0, Some(module.1)), &path.unwrap_or(folder));
            let setting = Setting { namespace, module_folder: folder, path_folder: folder, ..setting };
            self.items(file.inside(entry.body), setting);
            return Some(namespace);
        } else if !self.index.is_whole {
            return None;
        } else if let Some(path) = path {
            return self.file(&path, path.parent()?, module, depth);
        }
        let beside = folder.with_extension("rs");
        self.index.stamps.push((beside.clone(), stamp(&beside)));
        self.file(&if beside.exists() { beside } else { folder.join("mod.rs") }, &folder, module, depth)
    }
}

fn unquoted(literal: &str) -> Option<String> {
    let inside = literal.get(literal.find('"')? + 1..literal.rfind('"')?)?;
    Some(if literal.starts_with('r') { inside.to_owned() } else { inside.replace("\\\\", "\\") })
}

/// The position of the word that tells what sort of item starts at `at`.
fn after_qualifiers(file: &SourceFile, mut at: usize) -> Option<usize> {
    loop {
        let Lexical::Word = file.kind(at) else { return None };
        let abi = usize::from(file.initial(at + 1) == b'"');
        at = match file.text(at).as_bytes() {
            b"pub" if file.initial(at + 1) == b'(' => file.after(at + 1),
            b"pub" | b"unsafe" | b"safe" | b"async" | b"default" | b"auto" if file.initial(at + 1) != b'!' => at + 1,
            b"const" if matches!(file.text(at + 1), "fn" | "unsafe" | "async" | "extern") => at + 1,
            b"extern" if file.initial(at + 1 + abi) != b'{' => at + 1 + abi,
            _ => return Some(at),
        };
    }
}

/// The first of `marks` that is in no brackets. The braces of `Array<{ N }>` do not count.
fn next_of(file: &SourceFile, range: Range<usize>, marks: &[u8]) -> Option<usize> {
    let mut at = range.start;
    while at < range.end {
        let (mark, next) = (file.initial(at), file.after(at));
        let is_argument = mark == b'{' && matches!(file.initial(next), b'>' | b',');
        if matches!(mark, b'{' | b';' | b'=' | b',') && marks.contains(&mark) && !is_argument {
            return Some(at);
        }
        at = next;
    }
    None
}

/// Each name that the trees in `range` import, with its whole path.
fn imports(file: &SourceFile, range: Range<usize>, prefix: &mut Vec<String>) -> Vec<(String, Vec<String>)> {
    let (outer, mut at, mut found) = (prefix.len(), range.start, Vec::new());
    while at < range.end && outer < DEEPEST_NESTING {
        match (file.initial(at), file.name(at)) {
            (b',', _) => prefix.truncate(outer),
            (b':', _) if prefix.is_empty() => prefix.push(String::new()),
            (b'*', _) => found.push((GLOB.to_owned(), prefix.clone())),
            (b'{', _) if file.initial(at + 1) != b'{' => found.extend(imports(file, file.inside(at), prefix)),
            (_, Some(word)) => {
                if word != "self" || prefix.is_empty() {
                    prefix.push(word.to_owned());
                }
                if file.text(at + 1) == "as" {
                    at += 2;
                    found.extend(file.name(at).map(|name| (name.to_owned(), prefix.clone())));
                } else if file.initial(at + 1) != b':' {
                    found.extend(prefix.last().map(|name| (name.clone(), prefix.clone())));
                }
            }
            _ => {}
        }
        at = file.after(at);
    }
    prefix.truncate(outer);
    found
}
