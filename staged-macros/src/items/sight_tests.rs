//! What the typing rules and `purity` make of a crate.

use super::reading::tests::Package;
use super::ty::{Printer, Ty};
use super::{Answer, FunctionId, PlainItem, Purity, Resolver, Sight};
use crate::syntax::tree::Node;
use crate::util::error::Errors;
use quote::quote;

/// Asks about each expression of `cases`, in a function with these parameters that stands at `HERE` in `root`.
fn check(root: &str, parameters: &str, cases: &[(&str, &str)], ask: &dyn Fn(Resolver, &Node, &Ty, &Ty) -> String) {
    let body: String = cases.iter().map(|(expr, _)| format!("{expr};")).collect();
    let item = format!("fn subject{parameters} {{ {body} }}");
    let package = Package::of(&[("lib.rs", &root.replace("HERE", &format!("#[staged] {item}")))]);
    let source = package.source(item.parse().unwrap());
    let mut tree = crate::lower::body(source.resolver(&source.functions[0]), &mut Errors::default());
    let plain = PlainItem::seeing(&source, Sight::Crate);
    let names = plain.resolver(FunctionId(0));
    let types = crate::typing::plain::types_of(names, &source.definitions, &mut tree, &Ty::UNIT);
    assert_eq!(tree.body.parts.len(), cases.len());
    let mut wrong = Vec::new();
    for (statement, (written, wanted)) in tree.body.parts.iter().zip(cases) {
        let expr = statement.operand();
        let receiver = expr.method_name().map_or(Ty::Unknown, |_| types.get(expr.receiver()));
        let found = ask(names, expr, &types.get(expr), &receiver);
        if found.replace(' ', "") != wanted.replace(' ', "") {
            wrong.push(format!("{written}: {found}"));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

fn check_types(root: &str, parameters: &str, cases: &[(&str, &str)]) {
    check(root, parameters, cases, &|names, _, ty, _| {
        Printer { runtime: &quote!(rt), definitions: names.definitions }.ground(ty).to_string()
    });
}

fn check_purity(root: &str, parameters: &str, cases: &[(&str, &str)]) {
    check(root, parameters, cases, &|names, call, _, receiver| match names.purity(call, receiver) {
        Purity::Impure(cause) => cause.split(", which").next().unwrap().to_owned(),
        other => format!("{other:?}"),
    });
}

#[test]
fn a_type_is_spelled_so_that_it_is_valid_beside_the_item() {
    let root = "
        mod shop {
            use std::collections::HashMap as Map;
            mod inner { pub struct Tag(pub u8); pub struct Shelf; pub struct Sealed; pub(super) const N: usize = 2; }
            pub use inner::{Tag, Shelf as Rack};
            pub mod all { pub use super::deep::*; }
            mod deep { pub struct Far; }
            type Id<T = u32> = Option<T>;
            struct Private;
            pub struct Node(pub char);
            pub struct Stock {
                pub tag: Tag, pub rack: inner::Shelf, pub far: deep::Far, pub id: Id, pub node: Node, pub map: Map<u8, Tag>,
                pub sealed: inner::Sealed, pub private: Vec<Private>, pub array: [u8; inner::N], pub sum: Result<u8, ()>,
            }
        }
        use shop::{Stock, Tag};
        type Result<T> = core::result::Result<T, String>;
        struct Node(u64);
        HERE";
    let cases = [
        ("s.tag", "Tag"),
        ("s.rack", "crate::shop::Rack"),
        ("s.far", "crate::shop::all::Far"),
        ("s.id", "Option<u32>"),
        ("s.node", "crate::shop::Node"),
        ("s.node.0", "char"),
        ("Node(1).0", "u64"),
        ("s.map", "::std::collections::HashMap<u8, Tag>"),
        ("s.sealed", "_"),
        ("s.private", "Vec<_>"),
        ("s.array", "_"),
        ("s.sum", "::core::result::Result<u8, ()>"),
        ("r", "core::result::Result<u8, String>"),
    ];
    check_types(root, "(s: &Stock, r: Result<u8>)", &cases);
}

#[test]
fn a_path_into_alloc_starts_with_a_crate_that_the_item_can_use() {
    let module = "mod m { extern crate alloc; pub fn shared() -> alloc::rc::Rc<u8> {} } HERE";
    let roots =
        [("", "::std::rc::Rc<u8>"), ("#![no_std] extern crate alloc;", "::alloc::rc::Rc<u8>"), ("#![no_std]", "_")];
    for (root, wanted) in roots {
        check_types(&format!("{root} {module}"), "()", &[("m::shared()", wanted)]);
    }
}

#[test]
fn names_follow_the_rules_of_globs_and_blocks() {
    let root = "
        mod a { pub fn both() -> u8 {} pub fn hidden() -> u8 {} fn private() -> u8 {} pub mod kinds { pub enum Op { Add(i8) } } }
        mod b { pub use super::*; pub fn private() -> i8 {} pub fn made() -> u8 {} pub fn twin() -> u8 {} }
        use Op::*; use kinds::*; use a::*; use b::*;
        macro_rules! make { ($name:ident) => { fn $name() -> i64 {} } }
        make!(made);
        fn hidden() -> u16 {}
        fn both() -> u16 {}
        #[cfg(unix)] fn twin() -> u32 {}
        #[cfg(unix)] fn only() -> u32 {}
        fn outer() { fn both() -> u64 {} HERE }";
    let cases = [
        ("hidden()", "u16"),
        ("private()", "i8"),
        ("both()", "u64"),
        ("self::both()", "u16"),
        ("crate::a::both()", "u8"),
        ("Add(1)", "Op"),
        ("made()", "_"),
        ("twin()", "_"),
        ("only()", "u32"),
    ];
    check_types(root, "()", &cases);
}

#[test]
fn a_signature_is_filled_in_from_the_call() {
    let root = "
        struct Bag<'b, T> { items: &'b [T] }
        impl<'b, T> Bag<'b, T> {
            const SIZE: usize = 1;
            fn of(items: &'b [T]) -> Self {}
            fn first(&self, key: &str) -> &T {}
            fn all(&self) -> &'b [T] {}
            fn each(&self) -> impl Iterator<Item = &'b T> {}
            fn len(&self) -> u8 {}
        }
        impl Bag<'_, u8> { fn twice(&self) -> u8 {} } impl Bag<'_, i8> { fn twice(&self) -> i8 {} }
        struct Word<'w>(&'w str);
        fn word(text: &str) -> Word {}
        fn pick<'p>(key: &str, from: &'p str) -> &'p str {}
        fn either<'p>(one: &'p str, other: &'p str) -> &'p str {}
        fn make<T: Default>() -> Vec<T> {}
        const NAME: &str = \"\";
        trait Weighed { fn weight(&self) -> u16; fn half(&self) -> u32 {} }
        impl Weighed for Word<'_> { fn weight(&self) -> u16 {} }
        struct List(Vec<char>);
        impl std::ops::Deref for List { type Target = [char]; }
        HERE";
    let cases = [
        ("bag.first(x)", "&'s u8"),
        ("bag.all()", "&'t [u8]"),
        ("bag.each().next()", "rt::Option<&'t u8>"),
        ("bag.len()", "u8"),
        ("bag.twice()", "_"),
        ("Bag::of(bag.items)", "Bag<'_, u8>"),
        ("Bag::<u8>::SIZE", "usize"),
        ("word(x)", "Word<'x>"),
        ("pick(x, y)", "&'y str"),
        ("either(x, y)", "&str"),
        ("make::<bool>()", "Vec<bool>"),
        ("NAME", "&'static str"),
        ("word(x).weight()", "u16"),
        ("word(x).half()", "u32"),
        ("any.weight()", "u16"),
        ("generic.half()", "u32"),
        ("list.first()", "rt::Option<&'s char>"),
    ];
    let parameters = "<'s, 't, 'x, 'y, W: Weighed>(bag: &'s Bag<'t, u8>, x: &'x str, y: &'y str, any: Box<dyn Weighed>, generic: W, list: &'s List)";
    check_types(root, parameters, &cases);
}

#[test]
fn derives_impls_and_cells_are_seen() {
    let root = "
        mod m {
            #[derive(Clone, Copy)] pub struct Small;
            pub struct ByHand; impl Clone for ByHand {}
            #[cfg_attr(test, derive(Clone))] pub struct Unique;
            type Shared = std::sync::Mutex<u8>; struct Inner(Shared); pub struct Outer(Vec<Inner>, Box<Outer>);
            #[derive(Clone)] pub struct Cell(u8); #[derive(Clone)] pub enum Grid { Cell(Cell) }
        }
        HERE";
    let cases = [("a", "copy"), ("b", "clone"), ("c", ""), ("d", "cell"), ("e", "clone")];
    check(root, "(a: m::Small, b: m::ByHand, c: m::Unique, d: m::Outer, e: m::Grid)", &cases, &|names, _, ty, _| {
        let facts =
            [(names.has_cell(ty), "cell"), (names.is_copy(ty), "copy"), (names.is_clone(ty) == Answer::Yes, "clone")];
        facts.into_iter().find(|(holds, _)| *holds).map_or("", |(_, fact)| fact).to_owned()
    });
}

#[test]
fn purity_follows_calls_through_the_crate() {
    let root = r#"
        use std::{env, sync::atomic::AtomicU32, time::Instant};
        static COUNT: AtomicU32 = AtomicU32::new(0);
        static TABLE: [u8; 1] = [0];
        static mut RAW: u8 = 0;
        thread_local! { static DEPTH: u8 = 0; }
        macro_rules! note { ($text:expr) => { eprintln!("{}", $text) } }
        fn even(n: u8) -> bool { n == 0 || odd(n - 1) }
        fn odd(n: u8) -> bool { let env = TABLE; n != 0 && even(n - 1) && regex::Regex::new("").is_ok() && env.len() > 0 }
        fn next_id() -> u32 { COUNT.fetch_add(1, Relaxed) }
        fn deep() { [1].iter().map(|_| stamp()); }
        fn stamp() { Instant::now(); }
        fn logs() { note!("x") }
        fn home() { env::var("HOME"); }
        fn local() { use std::fs::*; read("x"); }
        fn nested() { DEPTH.with(|depth| *depth); }
        use std::println as say;
        fn says() { say!() }
        fn shows() { format!("{COUNT:?}"); }
        fn lost() { nowhere() }
        fn apply(f: impl Fn()) -> std::io::Result<()> { f() }
        HERE"#;
    let cases = [
        ("even(1)", "Pure"),
        ("TABLE", "Pure"),
        ("apply(|| ())", "Pure"),
        ("serde_json::from_str(x)", "Pure"),
        ("Some(1)", "Pure"),
        ("x.parse::<u8>()", "Pure"),
        ("next_id()", "`COUNT` uses `AtomicU32`"),
        ("RAW", "`RAW` is a static that can change"),
        ("deep()", "`stamp` uses `Instant::now`"),
        ("logs()", "`logs` uses `eprintln!`"),
        ("home", "`home` uses `env::var`"),
        ("local()", "`local` uses `read`"),
        ("nested()", "`DEPTH` is a static that can change"),
        ("std::fs::read(x)", "`std::fs::read` does I/O"),
        ("path.exists()", "`std::path::Path` does I/O"),
        ("path.parent()", "Pure"),
        ("hook()", "`hook` can run any code"),
        ("says()", "`says` uses `println!`"),
        ("shows()", "`COUNT` uses `AtomicU32`"),
        ("lost()", "Unresolved"),
        ("nowhere()", "Unresolved"),
    ];
    check_purity(root, "(x: &str, path: &std::path::Path, hook: impl Fn())", &cases);
}

#[test]
fn a_method_counts_only_if_its_type_can_be_reached() {
    let root = r#"
        struct Cache(std::cell::RefCell<u8>); impl Cache { fn get(&self) -> u8 { 0 } }
        struct Loud; impl Loud { fn get(&self) { println!() } fn quiet(&self) {} }
        struct Table(Vec<u8>); impl Table { fn at(&self) { self.0.get(0); } }
        struct Wrapper(Loud); impl Wrapper { fn at(&self) { self.0.get() } }
        struct Shown; impl std::fmt::Display for Shown { fn fmt(&self) { dbg!(1) } }
        trait Op { fn run(&self); }
        impl Op for Table { fn run(&self) { print!("") } }
        struct Plan { op: Box<dyn Op>, hook: fn(), size: u8 }
        impl Plan { fn size(&self) -> u8 { self.size } fn go(&self) { self.op.run() } fn fire(&self) { (self.hook)() } }
        HERE"#;
    let cases = [
        ("table.at()", "Pure"),
        ("loud.quiet()", "Pure"),
        ("plan.size()", "Pure"),
        ("cache.get()", "`Cache` uses `std::cell::RefCell`"),
        ("wrapper.at()", "`Loud::get` uses `println!`"),
        ("shown.to_string()", "`Shown::fmt` uses `dbg!`"),
        ("plan.go()", "`Plan` uses `dyn Op`"),
        ("plan.fire()", "`Plan` uses `fn(…)`"),
        ("plan.op.run()", "`dyn Op` can run any code"),
        ("generic.run()", "`Table::run` uses `print!`"),
        ("dependency::make().get()", "`Loud::get` uses `println!`"),
        ("dependency::make().other()", "Pure"),
    ];
    let parameters =
        "<T: Op>(table: &Table, loud: Loud, plan: &Plan, cache: &Cache, wrapper: Wrapper, shown: Shown, generic: T)";
    check_purity(root, parameters, &cases);
}

#[test]
fn with_no_source_only_std_is_known() {
    let cases = [
        ("helper()", "Unresolved"),
        ("dependency::helper()", "Unresolved"),
        ("own.size()", "Unresolved"),
        ("std::cmp::max(1, 2)", "Pure"),
        ("text.trim()", "Pure"),
    ];
    check_purity("fn helper() {} struct Own;", "(own: Own, text: &str)", &cases);
}

#[test]
fn a_callee_is_known_to_be_the_crates() {
    let root = "
        fn plain() {}
        #[staged(late(x))] fn split(x: u8) {}
        struct Gear; #[staged] impl Gear { fn turn(&self, x: Next<u8>) {} fn size(&self) {} }
        HERE";
    let cases = [
        ("plain()", "plain"),
        ("split(1)", "split"),
        ("gear.turn(1)", "Gear::turn"),
        ("gear.size()", "Gear::size"),
        ("drop(1)", ""),
    ];
    check(root, "(gear: &Gear)", &cases, &|names, call, _, receiver| {
        names.is_crate_function(call, receiver).unwrap_or_default()
    });
}
