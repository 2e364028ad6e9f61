//! Writes a program as a module, with or without the attribute.

use super::names::{import, respell};
use super::program::{Output, Program, Receiver};
use crate::ast::Stage::{self, One, Two};
use crate::plain::fixtures::words;
use crate::plain::print::indent;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The oracle, which the macro never sees.
    Plain,
    Late,
}

struct Parameter {
    stage: Stage,
    name: &'static str,
    ty: &'static str,
    /// What the driver passes.
    argument: &'static str,
}

const fn parameter(stage: Stage, name: &'static str, ty: &'static str, argument: &'static str) -> Parameter {
    Parameter { stage, name, ty, argument }
}

/// A function has `n`, `x`, and those that its body mentions.
const PARAMETERS: &[Parameter] = &[
    parameter(One, "n", "i64", "early.n"),
    parameter(One, "small", "u8", "early.small"),
    parameter(One, "huge", "i64", "i64::MAX / 2"),
    parameter(One, "start", "usize", "0"),
    parameter(One, "opt", "Option<i64>", "early.opt"),
    parameter(One, "text", "&str", "&early.text"),
    parameter(One, "name", "&str", "&early.name"),
    parameter(One, "list", "&[i64]", "&early.list"),
    parameter(One, "items", "Vec<i64>", "early.list.clone()"),
    parameter(One, "long", "&[i64]", "&early.long"),
    parameter(One, "links", "&[usize]", "&early.links"),
    parameter(One, "code", "&[Op]", "&early.code"),
    parameter(One, "table", "&Table", "&early.table"),
    parameter(One, "rules", "&std::collections::HashMap<String, Rule>", "&early.rules"),
    parameter(Two, "x", "i64", "late.x"),
    parameter(One, "tree", "&Tree", "&early.tree"),
    parameter(One, "config", "&Config", "&early.config"),
    parameter(One, "meter", "&Meter", "&early.meter"),
    parameter(One, "source", "&dyn Source", "&early.meter"),
    parameter(Two, "xs", "&[i64]", "late.xs"),
    parameter(Two, "log", "&mut Vec<i64>", "&mut late.log"),
];

/// The whole module, with the `run` that a batch calls. The macro reads the crate only for an item that occurs once
/// in it, so each function of a batch has its own `number`.
pub fn module(program: &Program, dialect: Dialect, number: usize) -> String {
    let printer = Printer::new(program, dialect, format!("f_{number}"));
    format!("#![allow(warnings)]\n{}", indent(&import(&(printer.item() + &printer.driver()), program.imports)))
}

/// The module without its driver, for a reader.
pub fn items(program: &Program, dialect: Dialect) -> String {
    indent(&import(&Printer::new(program, dialect, "f".to_owned()).item(), program.imports))
}

struct Printer<'a> {
    program: &'a Program,
    dialect: Dialect,
    name: String,
    body: String,
    parameters: Vec<&'static Parameter>,
}

impl Printer<'_> {
    fn new(program: &Program, dialect: Dialect, name: String) -> Printer<'_> {
        let is_receiver = |word: &str| word == "config" && program.receiver == Receiver::Early;
        let body = respell(&program.body.to_string(), |word| is_receiver(word).then(|| "self".to_owned()));
        let is_mentioned = |name: &str| words(&body).chain(["n", "x"]).any(|word| word == name);
        let parameters = PARAMETERS.iter().filter(|parameter| is_mentioned(parameter.name)).collect();
        Printer { program, dialect, name, body, parameters }
    }

    fn item(&self) -> String {
        let (imports, block, attribute) = match self.dialect {
            Dialect::Plain => ("", "", String::new()),
            Dialect::Late => ("use staged::{staged, Next};", "#[staged]", self.attribute()),
        };
        let function = format!("{attribute}\n{} {{\n{}\n}}", self.signature(), self.statements());
        match self.program.receiver {
            Receiver::None => format!("{imports}\n{function}\n"),
            Receiver::Early => format!("{imports}\n{block}\nimpl Config {{\n{function}\n}}\n"),
            Receiver::Late => format!("{imports}\n{block}\nimpl Row {{\n{function}\n}}\n"),
        }
    }

    fn attribute(&self) -> String {
        let receiver = if self.program.receiver == Receiver::Late { "self, " } else { "" };
        let late = self.list(&[Two], |parameter| parameter.name.to_owned());
        format!("#[staged(late({receiver}{late}){})]", if self.program.is_owned { ", owned" } else { "" })
    }

    fn signature(&self) -> String {
        let receiver = if self.program.receiver == Receiver::None { "" } else { "&self, " };
        let parameters = self.list(&[One, Two], |parameter| format!("{}: {}", parameter.name, parameter.ty));
        let output = match (self.program.output, self.dialect) {
            (Output::Int, _) => "i64",
            (Output::Option, _) => "Option<i64>",
            (Output::Result, _) | (Output::Fallible, Dialect::Plain) => "Result<i64, Fail>",
            (Output::UniqueError, _) => "Result<i64, Fatal>",
            (Output::Fallible, Dialect::Late) => "Result<Next<i64>, Fail>",
        };
        format!("pub fn {}({receiver}{parameters}) -> {output}", self.name)
    }

    fn statements(&self) -> String {
        let start = if self.program.receiver == Receiver::Late { "x + self.bias" } else { "x" };
        let has_a = words(&self.body).any(|word| word == "a");
        let (variable, state) = if has_a { ("let mut a = n;", "#ok(acc + a * 3)") } else { ("", "#ok(acc)") };
        let ok = match self.program.output {
            Output::Int => "",
            Output::Option => "Some",
            Output::Result | Output::UniqueError | Output::Fallible => "Ok",
        };
        let body = self.body.replace("#state", state).replace("#ok", ok);
        let parts = body.split('`').zip([false, true].into_iter().cycle());
        let body: String =
            parts.map(|(part, is_call)| if is_call { self.call(part) } else { part.to_owned() }).collect();
        format!("let mut acc: i64 = {start};\n{variable}\n{body}")
    }

    /// The value of a recursive call. `changes` is such as `n = n - 1; x = 0`.
    fn call(&self, changes: &str) -> String {
        let arguments = self.list(&[One, Two], |parameter| {
            let mut changes = changes.split("; ").filter_map(|change| change.split_once(" = "));
            match changes.find(|(name, _)| *name == parameter.name) {
                Some((_, argument)) => argument.to_owned(),
                None if parameter.ty.starts_with("Vec") => format!("{}.clone()", parameter.name),
                None => parameter.name.to_owned(),
            }
        });
        let receiver = if self.program.receiver == Receiver::None { "" } else { "self." };
        format!("{receiver}{}({arguments}){}", self.name, if self.program.output == Output::Int { "" } else { "?" })
    }

    fn list(&self, stages: &[Stage], entry: impl Fn(&Parameter) -> String) -> String {
        let chosen = self.parameters.iter().filter(|parameter| stages.contains(&parameter.stage));
        chosen.map(|parameter| entry(parameter)).collect::<Vec<_>>().join(", ")
    }

    fn driver(&self) -> String {
        let arguments = |stages: &[Stage]| self.list(stages, |parameter| parameter.argument.to_owned());
        let name = &self.name;
        let (whole, stage1, receiver) = match self.program.receiver {
            Receiver::None => (name.clone(), format!("{name}::stage1"), ""),
            Receiver::Early => (format!("early.config.{name}"), format!("early.config.{name}_stage1"), ""),
            Receiver::Late => (format!("late.row.{name}"), format!("Row::{name}_stage1"), "&late.row, "),
        };
        let (stage1, stage2) =
            (format!("{stage1}({})", arguments(&[One])), format!("boundary.stage2({receiver}{})", arguments(&[Two])));
        // An owned boundary must outlive its inputs.
        let inputs = if self.program.is_owned { "let early = Early::new(early.set); " } else { "" };
        let prepare = format!("let boundary = {{ {inputs}let made = {stage1}; made }};");
        let (prepare, finish) = match (self.dialect, self.program.output) {
            (Dialect::Plain, _) => (String::new(), format!("{whole}({})", arguments(&[One, Two]))),
            (Dialect::Late, Output::Fallible) => (prepare, format!("boundary.as_ref().map(|boundary| {stage2})")),
            (Dialect::Late, _) => (prepare, stage2),
        };
        let test = format!("{prepare}\nrecord_runs(early, &|late| format!(\"{{:?}}\", {finish}));");
        format!(
            "pub fn run(set: usize) {{\nuse crate::library::driver::*;\nwith_inputs(set, &|early| {{\n{test}\n}});\n}}"
        )
    }
}
