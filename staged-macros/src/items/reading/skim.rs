//! Builds the index: finds the items of a file without parsing them, and follows each `mod` as rustc does.

use super::file::{SourceFile, DEEPEST_NESTING};
use super::index::{stamp, CrateIndex, Entry, EntryKind, Namespace, NamespaceId, GLOB, INVOCATION};
use super::lexer::Lexical;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
    skimmer.file(root, root.parent().unwrap_or(root), Namespace { parent: None, name: Some("crate".to_owned()) }, 0);
    skimmer.index
}

impl Skimmer {
    fn namespace(&mut self, namespace: Namespace) -> NamespaceId {
        self.index.namespaces.push(namespace);
        NamespaceId(self.index.namespaces.len() - 1)
    }

    fn file(&mut self, path: &Path, module_folder: &Path, module: Namespace, depth: usize) -> Option<NamespaceId> {
        self.index.stamps.push((path.to_owned(), stamp(path)));
        let identity = path.canonicalize().ok().filter(|identity| !self.open_files.contains(identity))?;
        let (file, path_folder) = (&Arc::new(SourceFile::read(path)?), path.parent()?);
        let namespace = self.namespace(module);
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
            let namespace = self.namespace(Namespace { parent: Some(setting.namespace), name: None });
            self.items(setting.file.inside(open), Setting { namespace, container: None, ..setting });
        }
    }

    fn add(&mut self, entry: Entry) -> usize {
        let id = self.index.entries.len();
        self.index.by_name.entry(entry.name.clone()).or_default().push(id);
        self.index.entries.push(entry);
        id
    }

    /// Gives the end of the item that follows `attributes`, if one does.
    fn item(&mut self, attributes: Range<usize>, limit: usize, setting: Setting) -> Option<usize> {
        let Setting { file, namespace, container, .. } = setting;
        let keyword = after_qualifiers(file, attributes.end)?;
        let entry = |name: &str, kind: EntryKind, body: usize, end: usize| {
            let (name, file, attributes) = (name.to_owned(), file.clone(), attributes.clone());
            Entry { name, kind, namespace, container, file, attributes, keyword, body, end }
        };
        let word = file.text(keyword);
        if file.initial(keyword + 1) == b'!' && !matches!(word, "if" | "while" | "match" | "return" | "impl") {
            let body = keyword + 2 + usize::from(word == "macro_rules");
            let Lexical::Open { close, .. } = file.kind(body) else { return None };
            match word {
                "macro_rules" => self.add(entry(file.name(keyword + 2)?, EntryKind::Macro, body, close + 1)),
                _ => self.add(entry(INVOCATION, EntryKind::Invocation, body, close + 1)),
            };
            for at in file.inside(body).filter(|at| word == "thread_local" && file.text(*at) == "static") {
                self.add(entry(file.text(at + 1), EntryKind::ThreadLocal, body, close + 1));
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
                let mut path = if word == "use" { Vec::new() } else { vec![String::new()] };
                for (name, path) in imports(file, keyword + 1..end, &mut path) {
                    self.add(entry(&name, EntryKind::Import(path), end, end + 1));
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
            self.add(entry(name, kind, body, end + 1));
            self.items(body + 1..end, setting);
            return Some(end + 1);
        }
        let body = next_of(file, keyword..limit, b"{;")?;
        let mut entry = entry(name, kind, body, file.after(body));
        match entry.kind {
            EntryKind::Module(_) => entry.kind = EntryKind::Module(self.module(&entry, setting)),
            EntryKind::Impl(_) => (entry.name, entry.kind) = impl_header(file, keyword + 1..body),
            _ => {}
        }
        let id = self.add(entry);
        match word {
            "impl" | "trait" => self.items(file.inside(body), Setting { container: Some(id), ..setting }),
            "fn" => self.block(body, setting),
            _ => {}
        }
        Some(file.after(body))
    }

    fn module(&mut self, entry: &Entry, setting: Setting) -> Option<NamespaceId> {
        let (file, depth) = (setting.file, setting.depth);
        let module = Namespace { parent: Some(setting.namespace), name: Some(entry.name.clone()) };
        let path = match file.find(entry.attributes.clone(), "path") {
            // It is under a `cfg_attr`.
            Some(at) if file.initial(at - 1) != b'[' => return None,
            Some(at) => Some(setting.path_folder.join(unquoted(file.text(at + 2))?)),
            None => None,
        };
        let folder = setting.module_folder.join(&entry.name);
        if file.initial(entry.body) == b'{' {
            let (namespace, folder) = (self.namespace(module), &path.unwrap_or(folder));
            let setting = Setting { namespace, module_folder: folder, path_folder: folder, ..setting };
            self.items(file.inside(entry.body), setting);
            return Some(namespace);
        }
        if let Some(path) = path {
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

/// The last name of the type, and that of the trait.
fn impl_header(file: &SourceFile, header: Range<usize>) -> (String, EntryKind) {
    let (mut at, mut depth, mut name, mut implemented) = (header.start, 0, "", None);
    while at < header.end {
        match (file.initial(at), file.name(at).filter(|_| depth == 0)) {
            (b'<', _) => depth += 1,
            (b'>', _) if file.initial(at - 1) != b'-' => depth -= 1,
            (_, Some("where")) => break,
            (_, Some("for")) if implemented.is_none() => implemented = Some(std::mem::take(&mut name).to_owned()),
            (_, Some(word)) => name = word,
            _ => {}
        }
        at = file.after(at);
    }
    (name.to_owned(), EntryKind::Impl(implemented))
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
