use super::skim::skim;
use super::*;
use crate::items::namesakes::{MethodOwner, Namesake, SelfMode};
use crate::items::options::Options;
use crate::items::Source;
use crate::util::error::Errors;
use quote::quote;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

thread_local! {
    /// The host of the test on this thread.
    pub static HOST: std::cell::Cell<&'static Host> = const { std::cell::Cell::new(&Host::Other) };
}

/// A folder of source files, of which the first is the root.
pub struct Package {
    folder: PathBuf,
    root: PathBuf,
}

impl Package {
    pub fn of(files: &[(&str, &str)]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("staged-reading-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let folder = std::env::temp_dir().join(name);
        let package = Package { root: folder.join(files[0].0), folder };
        files.iter().for_each(|(path, text)| package.write(path, text.as_bytes()));
        package
    }

    fn write(&self, path: &str, bytes: &[u8]) {
        let path = self.folder.join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    fn site(&self, item: &TokenStream) -> Option<Site> {
        Site::of(item, &Host::Compiler { root: self.root.clone() }).filter(|site| site.index.is_whole)
    }

    fn declares(&self, name: &str) -> bool {
        !skim(&self.root).named(name).is_empty()
    }

    pub fn source(&self, item: TokenStream) -> Source {
        HOST.set(Box::leak(Box::new(Host::Compiler { root: self.root.clone() })));
        Source::read(Options::default(), item, &mut Errors::default()).unwrap()
    }
}

impl Drop for Package {
    fn drop(&mut self) {
        std::fs::remove_dir_all(&self.folder).unwrap();
    }
}

#[test]
fn modules_are_found_where_rustc_looks() {
    let package = Package::of(&[
        ("lib.rs", r#"mod a; mod b; #[path = "x/y.rs"] mod c; mod d { mod e; #[path = "g.rs"] mod f; }"#),
        ("a.rs", r#"mod inner; #[path = "beside.rs"] mod other;"#),
        ("a/inner.rs", "struct A;"),
        ("beside.rs", "struct Beside;"),
        ("b/mod.rs", "mod r#type;"),
        ("b/type.rs", "struct B;"),
        ("x/y.rs", "mod z;"),
        ("x/z.rs", "struct C;"),
        ("d/e.rs", "struct D;"),
        ("d/g.rs", "struct F;"),
        ("stray.rs", "struct Stray;"),
    ]);
    assert_eq!(["A", "Beside", "B", "C", "D", "F"].map(|name| package.declares(name)), [true; 6]);
    assert!(!package.declares("Stray"));
}

#[test]
fn a_bad_file_hides_only_itself() {
    let package = Package::of(&[("lib.rs", "mod bad; struct Good;")]);
    for bad in [&b"struct Bad; \xff"[..], b"struct Bad; fn f( {", b"struct Bad; \"", b"struct Bad; /* /* */"] {
        package.write("bad.rs", bad);
        assert_eq!((package.declares("Good"), package.declares("Bad")), (true, false));
    }
    package.write("bad.rs", b"#[path = \"bad.rs\"] mod again; struct Bad;");
    assert_eq!(skim(&package.root).named("Bad").len(), 1);
}

#[test]
fn comments_and_literals_declare_nothing() {
    let text = "\u{feff}#!/bin/it's {\r\n/* struct No; /* } */ */ // struct No; {\r\n\
                const A: (&str, char, u8) = (r#\"\" struct No; }\"#, '\"', b'{'); struct Yes<'a>(&'a u8);\r\n";
    let package = Package::of(&[("lib.rs", text)]);
    assert_eq!((package.declares("Yes"), package.declares("No")), (true, false));
}

#[test]
fn a_source_counts_only_if_the_item_is_there_once() {
    let (item, written) = (
        quote!(
            fn f(x: u8) -> f32 {
                1.0e-3
            }
        ),
        "#[staged]\n/// Doc.\npub fn g() {} #[staged] fn f(x:u8)->f32{1.0e-3}",
    );
    let is_found = |text: &str| Package::of(&[("lib.rs", text)]).site(&item).is_some();
    assert!(is_found(written));
    assert!(is_found(&format!("fn outer() {{ let _ = || {{ {written} }}; }}")));
    assert!(!is_found(&format!("{written} mod twin {{ {written} }}")));
    assert!(!is_found(&written.replace("-3", "-4")));
    assert!(!is_found(&format!("macro_rules! make {{ () => {{ {written} }} }}")));
}

#[test]
fn namesakes_come_from_every_file() {
    let package = Package::of(&[
        ("lib.rs", "mod other; #[staged] fn f() {}"),
        (
            "other.rs",
            "macro_rules! it { ($e:expr) => { $e + \"\\q\" } } pub(crate) const fn it() {} use a::{b::Lock as it};
             impl<F: Fn() -> u8> a::Bag<F> where F: Copy { fn it<'a>(&'a mut self) {} }
             trait Shown { fn it(self: &Self); } impl Iterator for it {}",
        ),
    ]);
    let source = package.source(quote!(
        fn f() {}
    ));
    let found = source.resolver(&source.functions[0]).namesakes("it");
    assert!(matches!(&found[..], [
        Namesake::Macro(rules),
        Namesake::Function { module },
        Namesake::Alias(path),
        Namesake::Method { owner: MethodOwner::Type(owner), takes: SelfMode::Mutable },
        Namesake::Method { owner: MethodOwner::Trait, takes: SelfMode::Shared },
        Namesake::Iterable,
    ] if rules.to_string().contains("$ e +") && module == "other" && path[2] == "Lock" && owner == "Bag"));
}

#[test]
fn only_the_compiler_of_the_named_target_has_a_root() {
    let host = |line: &str| Host::of(&line.split(' ').map(str::to_owned).collect::<Vec<_>>(), "shop");
    assert!(matches!(host("rustc --crate-name shop src/lib.rs"), Host::Compiler { root } if root.ends_with("lib.rs")));
    assert!(matches!(host("rustc --crate-type=bin -"), Host::Other));
    assert!(matches!(host("rustc --crate-name rust_out /tmp/doctest_2024.rs"), Host::Other));
    assert!(matches!(host("/libexec/rust-analyzer-proc-macro-srv"), Host::Editor));
}
