//! Prints a program as a Rust module whose `run` drives it.

mod comparison;
mod driver;
mod expr;
mod ops;

use crate::ast::{Constant, Function, Generics, Kind, Layout, Op, Passing, Pattern, Program, Setting, Ty, Variable};
pub use comparison::{probed, with_stored};
use expr::{braces, built};

const IMPORTS: &str = "#[allow(unused_imports)]\nuse support::*;";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Marked,
    /// `Next` in signatures, and no markers.
    Stripped,
    Plain,
}

struct Printer<'p> {
    program: &'p Program,
    form: Form,
}

/// The program under `#[staged]`: with its markers, or without them if it asks for `infer`.
pub fn marked(program: &Program) -> String {
    let form = if program.has(Setting::Infer) { Form::Stripped } else { Form::Marked };
    let printer = Printer { program, form };
    format!("{}\n\n{}\n", printer.items(), printer.split_driver())
}

/// The program with no trace of staging.
pub fn plain(program: &Program) -> String {
    let printer = Printer { program, form: Form::Plain };
    format!("{}\n\n{}\n", printer.items(), printer.plain_driver())
}

/// A module that runs the residual functions that the marked form printed, given with their
/// early input sets.
pub fn residual(program: &Program, sources: &[(usize, String)]) -> String {
    let printer = Printer { program, form: Form::Plain };
    let mut items = vec![IMPORTS.to_owned()];
    for (early, source) in sources {
        let contents = format!("#[allow(unused_imports)]\nuse super::*;\n{source}");
        items.push(format!("mod early{early} {}", braces(&contents)));
    }
    let sets: Vec<usize> = sources.iter().map(|(early, _)| *early).collect();
    items.push(printer.residual_driver(&sets));
    items.join("\n\n")
}

/// The part of a printed form that is worth reading.
pub fn without_driver(source: &str) -> &str {
    let items = source.split(driver::OPENING).next().unwrap_or(source);
    items.trim_start_matches(IMPORTS).trim_start().strip_suffix('\n').unwrap_or(items)
}

fn indent(text: &str) -> String {
    let lines = text.lines().map(|line| format!("    {line}").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n")
}

impl Printer<'_> {
    fn items(&self) -> String {
        self.items_with("")
    }

    /// `neighbour` is an item that goes where it sees the private functions.
    fn items_with(&self, neighbour: &str) -> String {
        let attribute = self.attribute();
        let own_attribute = if self.program.layout.is_block() { "" } else { &attribute };
        let functions = self.program.functions.iter();
        let functions = functions.map(|function| format!("{own_attribute}{}", self.function(function)));
        let functions = functions.collect::<Vec<_>>().join("\n\n");
        let header = self.header();
        match self.program.layout {
            Layout::Functions => format!("{header}\n\n{functions}{neighbour}"),
            Layout::MacroRules => {
                let rule = format!("($e:expr) => {};", braces(&functions));
                format!("{header}\n\nmacro_rules! define {}\ndefine!(1 + 2);{neighbour}", braces(&rule))
            }
            Layout::Module => {
                let contents = format!("{header}\n{}\n{functions}{neighbour}", self.declared_types());
                format!("{attribute}mod block {}", braces(&contents))
            }
            Layout::Impl => format!(
                "{header}\n\n#[allow(dead_code)]\npub struct Machine {{ gain: i64 }}\n\n\
                 {attribute}impl Machine {}{neighbour}",
                braces(&format!(
                    "#[allow(dead_code)]\nconst BIAS: i64 = {};\n\n{functions}",
                    Constant::Associated.value()
                ))
            ),
        }
    }

    fn header(&self) -> String {
        let mut lines = vec![IMPORTS.to_owned()];
        if self.form != Form::Plain {
            lines.push("use staged::Next;".to_owned());
        }
        for decoy in &self.program.decoys {
            let keyword = if decoy.starts_with(char::is_lowercase) { "mod" } else { "struct" };
            lines.push(format!("#[allow(dead_code)]\n{keyword} {decoy} {{}}"));
        }
        lines.join("\n")
    }

    fn attribute(&self) -> String {
        let options = self.program.settings.iter().map(|setting| match setting {
            Setting::Unsplit => "unsplit",
            Setting::Tail => "tail",
            Setting::Memo => "memo",
            Setting::Generalize => "memo(limit = 2, generalize)",
            Setting::Infer => "infer",
            Setting::Residual => "residual",
            Setting::Serde => "serde",
        });
        match options.collect::<Vec<_>>().join(", ").as_str() {
            _ if self.form == Form::Plain => String::new(),
            "" => "#[staged::staged]\n".to_owned(),
            options => format!("#[staged::staged({options})]\n"),
        }
    }

    fn declared_types(&self) -> String {
        let late = self.ty(&Ty::Int.next());
        let copy = "#[derive(Clone, Copy)]\n";
        let definitions = [
            ((|ty| *ty == Ty::Value) as fn(&Ty) -> bool, format!("{copy}enum Value {{ Known(i64), Late({late}) }}")),
            (|ty| *ty == Ty::Point, format!("{copy}struct Point {{ early: i64, late: {late} }}")),
            (|ty| *ty == Ty::Chain, format!("enum Chain {{ End, Link({late}, Box<Chain>) }}")),
        ];
        let nodes = self.program.nodes();
        let used = definitions.iter().filter(|(test, _)| nodes.iter().any(|node| node.ty.mentions(*test)));
        used.map(|(_, definition)| format!("#[allow(dead_code)]\n{definition}\n")).collect()
    }

    fn function(&self, function: &Function) -> String {
        let receiver = (self.program.layout == Layout::Impl).then(|| "&self".to_owned());
        let parameters = function
            .parameters
            .iter()
            .map(|parameter| format!("{}: {}", self.pattern(&parameter.pattern), self.ty(&parameter.ty)));
        let parameters = receiver.into_iter().chain(parameters).collect::<Vec<_>>().join(", ");
        let named_closure = function.parameters.iter().find_map(|parameter| match &parameter.ty {
            Ty::Closure(Passing::Named, parameters, result) => Some(self.bound(parameters, result)),
            _ => None,
        });
        let (generics, clause) = match (self.program.generics, named_closure) {
            (Generics::None, None) => (String::new(), ""),
            (Generics::None, Some(bound)) => (format!("<F: {bound}>"), ""),
            (Generics::Inline, _) => ("<T: Number, const N: i64>".to_owned(), ""),
            (Generics::Where, _) => ("<T, const N: i64>".to_owned(), " where T: Number"),
        };
        let result = match &function.result {
            ty if *ty == Ty::UNIT => String::new(),
            ty => format!(" -> {}", self.ty(ty)),
        };
        let visibility = if function.id == self.program.functions[0].id { "pub " } else { "" };
        let body = braces(&format!("{}{}", local_items(function), self.contents(&function.body)));
        format!("{visibility}fn f{}{generics}({parameters}){result}{clause} {body}", function.id)
    }

    fn bound(&self, parameters: &[Ty], result: &Ty) -> String {
        format!("Fn({}) -> {}", self.types(parameters), self.ty(result))
    }

    fn types(&self, types: &[Ty]) -> String {
        types.iter().map(|ty| self.ty(ty)).collect::<Vec<_>>().join(", ")
    }

    fn ty(&self, ty: &Ty) -> String {
        match ty {
            Ty::Int => "i64".to_owned(),
            Ty::Bool => "bool".to_owned(),
            Ty::List => "&[i64]".to_owned(),
            Ty::Generic => "T".to_owned(),
            Ty::Guard | Ty::Value | Ty::Point | Ty::Chain => format!("{ty:?}"),
            Ty::BoxedChain => "Box<Chain>".to_owned(),
            Ty::Next(inner) if self.form == Form::Plain => self.ty(inner),
            Ty::Next(inner) => format!("Next<{}>", self.ty(inner)),
            Ty::Tuple(parts) => format!("({})", self.types(parts)),
            Ty::Option(inner) => format!("Option<{}>", self.ty(inner)),
            Ty::Result(inner) => format!("Result<{}, i64>", self.ty(inner)),
            Ty::Vec(item) if self.program.decoys.contains(&"Vec") => {
                format!("::std::vec::Vec<{}>", self.ty(item))
            }
            Ty::Vec(item) => format!("Vec<{}>", self.ty(item)),
            Ty::Array(item) => format!("[{}; 2]", self.ty(item)),
            Ty::Closure(Passing::Named, ..) => "F".to_owned(),
            Ty::Closure(Passing::Impl, inputs, output) => {
                format!("impl {}", self.bound(inputs, output))
            }
            Ty::Closure(Passing::Mutable, inputs, output) => {
                format!("impl FnMut({}) -> {}", self.types(inputs), self.ty(output))
            }
            Ty::Closure(Passing::Dyn, inputs, output) => {
                format!("&dyn {}", self.bound(inputs, output))
            }
            Ty::Items(_) => "_".to_owned(),
        }
    }

    /// A type inside a body, where the stripped form has no `Next`.
    fn body_ty(&self, ty: &Ty) -> String {
        let form = if self.form == Form::Marked { Form::Marked } else { Form::Plain };
        Printer { form, ..*self }.ty(ty)
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Wild => "_".to_owned(),
            Pattern::Bind(Variable { name, mutable: true, .. }) => format!("mut {name}"),
            Pattern::Bind(variable) => variable.name.to_owned(),
            Pattern::Int(value) => value.to_string(),
            Pattern::Built(constructor, fields) => {
                let fields: Vec<String> = fields.iter().map(|field| self.pattern(field)).collect();
                built(*constructor, &fields)
            }
            Pattern::Reference(inner) => format!("&{}", self.pattern(inner)),
            Pattern::FirstAndRest(first, rest) => {
                format!("&[{}, ref {} @ ..]", first.name, rest.name)
            }
        }
    }
}

/// The items that a body declares for itself.
fn local_items(function: &Function) -> String {
    let uses = |kind: Kind| function.body.nodes().iter().any(|node| node.kind == kind);
    let mut items = String::new();
    if uses(Kind::Constant(Constant::Local)) {
        items += &format!("const LOCAL: i64 = {};\n", Constant::Local.value());
    }
    if uses(Kind::Op(Op::Twice)) {
        items += "fn twice(x: i64) -> i64 { x * 2 }\n";
    }
    items
}
