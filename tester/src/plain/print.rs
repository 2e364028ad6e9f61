//! Writes a program as a module, with or without the attribute.

use super::fixtures::{needed_by, Fixture, Role, BORROWED_NAMES};
use super::program::{Layout, Program, Site};
use crate::ast::Stage;

/// How a program says what is late. Bodies and definitions are the same in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// It does not: this is the oracle.
    Plain,
    Infer,
    Late,
}

impl Dialect {
    fn block_attribute(self) -> &'static str {
        match self {
            Dialect::Plain => "",
            Dialect::Infer => "#[staged::staged(infer)]",
            Dialect::Late => "#[staged]",
        }
    }

    /// What stands on a function whose late parameters are `names`, besides the attribute of its block.
    fn function_attribute(self, names: &str) -> String {
        match self {
            Dialect::Plain | Dialect::Infer => String::new(),
            Dialect::Late => format!("#[staged(late({names}))]\n"),
        }
    }

    fn imports(self) -> &'static str {
        match self {
            Dialect::Plain => "use support::*;",
            Dialect::Infer => "use {staged::Next, support::*};",
            Dialect::Late => "use {staged::staged, support::*};",
        }
    }

    fn ty(self, stage: Stage, ty: &str) -> String {
        match (self, stage) {
            (Dialect::Infer, Stage::Two) => format!("Next<{ty}>"),
            (Dialect::Plain | Dialect::Late, _) | (_, Stage::One) => ty.to_owned(),
        }
    }
}

/// The whole module, with the `run` that a batch calls.
pub fn module(program: &Program, dialect: Dialect) -> String {
    let printer = Printer::new(program, dialect);
    format!("#![allow(warnings)]\n{}{}", printer.items(), indent(&printer.driver()))
}

/// The module without its driver, for a reader.
pub fn items(program: &Program, dialect: Dialect) -> String {
    Printer::new(program, dialect).items()
}

struct Printer<'a> {
    program: &'a Program,
    dialect: Dialect,
    fixtures: Vec<&'static Fixture>,
}

impl Printer<'_> {
    fn new(program: &Program, dialect: Dialect) -> Printer<'_> {
        Printer { program, dialect, fixtures: needed_by(&program.body.to_string()) }
    }

    fn layout(&self) -> Layout {
        if self.definitions(Site::Block).is_empty() {
            self.program.layout
        } else {
            Layout::Module
        }
    }

    fn items(&self) -> String {
        let (attribute, function) = (self.dialect.block_attribute(), self.function());
        let item = match self.layout() {
            Layout::Function if self.dialect == Dialect::Late => function,
            Layout::Function => format!("{attribute}\n{function}"),
            Layout::Impl => format!("pub struct Host(i64);\n{attribute}\nimpl Host {{\n{function}\n}}"),
            Layout::Module => {
                format!("{attribute}\nmod block {{\nuse super::*;\n{}{function}\n}}", self.definitions(Site::Block))
            }
        };
        let name = &BORROWED_NAMES[self.program.borrowed_name];
        let source = format!("{}\n{}{item}", self.dialect.imports(), self.definitions(Site::Outside));
        indent(
            &source.replace("#signature", name.signature).replace("#answer", name.answer).replace("#call", name.call),
        )
    }

    fn definitions(&self, site: Site) -> String {
        let late = self.dialect.ty(Stage::Two, "i64");
        let here = self.fixtures.iter().filter_map(|fixture| match &fixture.role {
            Role::Definition { sites, text } if self.program.site.clamp(*sites.start(), *sites.end()) == site => {
                Some(format!("{text}\n"))
            }
            Role::Callee { body } if site == Site::Block => {
                let attribute = self.dialect.function_attribute("x");
                Some(format!("{attribute}pub fn {}(k: i64, x: {late}) -> {late} {{ {body} }}\n", fixture.word))
            }
            _ => None,
        });
        here.collect()
    }

    fn function(&self) -> String {
        let late = self.dialect.ty(Stage::Two, "i64");
        let (receiver, path, mut variables) = match self.layout() {
            Layout::Impl => ("&self, ", "self.f", "let n: i64 = n + self.0;\n".to_owned()),
            Layout::Function | Layout::Module => ("", "f", String::new()),
        };
        let (mut parameters, mut rest, mut state) = (String::new(), String::new(), "x".to_owned());
        let mut late_names = "x".to_owned();
        for (fixture, weight) in self.fixtures.iter().zip((3..).step_by(2)) {
            match fixture.role {
                Role::Parameter { stage, binding, ty, forwarded, .. } => {
                    parameters += &format!(", {binding}: {}", self.dialect.ty(stage, ty));
                    if stage == Stage::Two {
                        late_names += &format!(", {binding}");
                    }
                    rest += &format!(", {forwarded}");
                }
                Role::Variable { spellings, digest } => {
                    variables += &format!("{}\n", spellings[self.program.spelling % spellings.len()]);
                    state += &format!(" + ({digest}) * {weight}");
                }
                Role::Definition { .. } | Role::Callee { .. } => {}
            }
        }
        let body = self.program.body.to_string().replace("#state", &format!("({state})"));
        let body = body.replace("#f", path).replace("#rest", &rest);
        let definitions = self.definitions(Site::Body);
        let attribute = self.dialect.function_attribute(&late_names);
        let signature = format!("pub fn f({receiver}n: i64, x: {late}{parameters}) -> {late}");
        format!("{attribute}{signature} {{\n{variables}{definitions}{body}\n}}")
    }

    /// The driver's arguments for the parameters of these stages.
    fn arguments(&self, stages: &[Stage]) -> String {
        let further = self.fixtures.iter().filter_map(|fixture| match fixture.role {
            Role::Parameter { stage, argument, .. } => Some((stage, argument)),
            _ => None,
        });
        let all = [(Stage::One, "world.n"), (Stage::Two, "x")].into_iter().chain(further);
        all.filter(|(stage, _)| stages.contains(stage)).map(|(_, argument)| argument).collect::<Vec<_>>().join(", ")
    }

    fn driver(&self) -> String {
        let (whole, stage1) = match self.layout() {
            Layout::Function => ("f", "f::stage1"),
            Layout::Impl => ("Host(0).f", "(&Host(0)).f_stage1"),
            Layout::Module => ("block::f", "block::f::stage1"),
        };
        let (prepare, finish) = match self.dialect {
            Dialect::Plain => (String::new(), format!("{whole}({})", self.arguments(&[Stage::One, Stage::Two]))),
            Dialect::Infer | Dialect::Late => (
                format!("let boundary = {stage1}({});", self.arguments(&[Stage::One])),
                format!("boundary.stage2({})", self.arguments(&[Stage::Two])),
            ),
        };
        let body = format!("let world = World::new(early);\n{prepare}\nworld.record_runs(&|x| {finish});");
        format!("pub fn run(early: usize) {{\n{body}\n}}")
    }
}

/// Drops empty lines, and indents by the braces that end and begin lines.
pub(crate) fn indent(source: &str) -> String {
    let (mut indented, mut depth) = (String::new(), 0usize);
    for line in source.lines().map(str::trim).filter(|line| !line.is_empty()) {
        depth = depth.saturating_sub(usize::from(line.starts_with('}')));
        indented += &format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(line.ends_with('{'));
    }
    indented
}
