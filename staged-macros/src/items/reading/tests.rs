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
    pub static HOST: std::cell::Cell<&'static HostProcess> = const { std::cell::Cell::new(&HostProcess::Other) };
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

    fn vantage(&self, item: &TokenStream) -> Option<Vantage> {
        Vantage::of(item, &HostProcess::Compiler { root: self.root.clone() }).filter(|vantage| vantage.index.is_whole)
    }

    fn declares(&self, name: &str) -> bool {
        !skim(&self.root).named(name).is_empty()
    }

    pub fn source(&self, item: TokenStream) -> Source {
        HOST.set(Box::leak(Box::new(HostProcess::Compiler { root: self.root.clone() })));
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
    let is_found = |text: &str| Package::of(&[("lib.rs", text)]).vantage(&item).is_some();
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
    let host = |line: &str| HostProcess::of(&line.split(' ').map(str::to_owned).collect::<Vec<_>>(), "shop");
    assert!(
        matches!(host("rustc --crate-name shop src/lib.rs"), HostProcess::Compiler { root } if root.ends_with("lib.rs"))
    );
    assert!(matches!(host("rustc --crate-type=bin -"), HostProcess::Other));
    assert!(matches!(host("rustc --crate-name rust_out /tmp/doctest_2024.rs"), HostProcess::Other));
    assert!(matches!(host("/libexec/rust-analyzer-proc-macro-srv"), HostProcess::Editor));
}

#[test]
fn an_editor_tries_the_target_of_that_name_first() {
    let manifest = "[[bin]]\npath = 'tools/run.rs'";
    let files = [("src/lib.rs", ""), ("tests/long-run/main.rs", ""), ("tests/other.rs", ""), ("tools/run.rs", "")];
    let package = Package::of(&[&files[..], &[("Cargo.toml", manifest)]].concat());
    let roots = target::roots_of_package(&package.folder, "long_run");
    assert_eq!(roots, ["tests/long-run/main.rs", "src/lib.rs", "tools/run.rs"].map(|root| package.folder.join(root)));
}

#[test]
fn an_editor_sees_a_file_appear_and_change() {
    let package = Package::of(&[("lib.rs", "mod later;")]);
    let declares = |name: &str| !HostProcess::Editor.index(&package.root).named(name).is_empty();
    assert!(!declares("First"));
    package.write("later.rs", b"struct First;");
    assert!(declares("First"));
    assert!(Arc::ptr_eq(&HostProcess::Editor.index(&package.root), &HostProcess::Editor.index(&package.root)));
    package.write("later.rs", b"struct Second;");
    assert_eq!((declares("First"), declares("Second")), (false, true));
}

#[test]
fn no_half_typed_file_makes_a_question_panic() {
    let text = "pub(in a) use a::{b as c, *}; #[path = \"x\"] mod a { enum E<'a, const N: usize> { V(&'a [u8; N]) } } \
                impl<T> ::b::Tr<T> for a::E<'_, 1> where T: Fn() -> u8 { fn m(&self) -> Al<'_> { S.0.1; m!('x', 1e-3) } } \
                type Al<'a> = &'a dyn Tr; static mut S: fn() = || (); extern \"C\" { fn f(); } macro_rules! m { ($a:tt) => {} }";
    let (package, mut asked) = (Package::of(&[("lib.rs", "")]), 0);
    for (at, length) in (0..text.len() - 4).flat_map(|at| [(at, 1), (at, 4)]) {
        package.write("lib.rs", format!("#[staged] fn item() {{}} {}{}", &text[..at], &text[at + length..]).as_bytes());
        let Some(vantage) = package.vantage(&quote!(
            fn item() {}
        )) else {
            continue;
        };
        for id in 0..vantage.index.entries.len() {
            vantage.purity(vec![Mentioned::Item(id)]);
            asked += usize::from(vantage.function(id).is_some() || vantage.data(id).is_some());
        }
    }
    assert!(asked > 1000, "only {asked} declarations were read");
}
