//! Prints a program with a driver that also probes its boundary types, and stores and loads a boundary.

use super::driver::{for_each_late, run};
use super::expr::braces;
use super::{Form, Printer};
use crate::ast::{Constant, Function, Generics, Layout, Passing, Program, Setting, Stage, Ty};

/// The constants of `probe::Probe`.
const TRAITS: [&str; 7] = ["CLONE", "DEBUG", "PARTIAL_EQ", "SEND", "SYNC", "SERIALIZE", "DESERIALIZE"];

/// The program with the `serde` option. It is complete once [`with_stored`] has added to it.
pub fn probed(program: &Program) -> String {
    let mut program = program.clone();
    program.settings.push(Setting::Serde);
    let form = if program.has(Setting::Infer) { Form::Stripped } else { Form::Marked };
    let printer = Printer { program: &program, form };
    format!("{}\n\n{}\n", printer.items_with(&printer.type_probes()), printer.storing_driver())
}

/// A module that loads `stored`, which has a text for each early input set. Where there is none, it loads its own.
pub fn with_stored(probed: &str, stored: &[Option<String>]) -> String {
    format!("#![allow(warnings)]\n{probed}const STORED: &[Option<&str>] = &{stored:?};\n")
}

impl Printer<'_> {
    fn storing_driver(&self) -> String {
        let late = self.entry_arguments(Some(Stage::Two));
        let storing = [
            self.stage1("stage1"),
            "let probe = ::probe::Probe::of(&boundary);\nlet text = probe.store(&boundary);".to_owned(),
            "record(\"stored\", &::probe::entry(early, text));".to_owned(),
            "match probe.load(::probe::choose(STORED, early, text)) {".to_owned(),
            format!("Ok(loaded) => {}", for_each_late("loaded", &format!("loaded.stage2({late})"))),
            "Err(refusal) => record(\"unloaded\", &refusal),\n}".to_owned(),
        ];
        let block = if self.program.layout == Layout::Module { "block::" } else { "" };
        let mut statements =
            vec!["use ::probe::Lacking as _;".to_owned(), format!("if early == 0 {{ {block}probe_types(); }}")];
        statements.extend(self.split_statements());
        statements.push(format!("'split: {}", braces(&storing.join("\n"))));
        run(&statements)
    }

    fn type_probes(&self) -> String {
        let arguments: &[&str] = match self.program.generics {
            Generics::None => &["i64"],
            Generics::Inline | Generics::Where => &["i64", "::probe::Bare"],
        };
        let mut statements = vec!["use ::probe::Lacking as _;".to_owned()];
        for function in &self.program.functions {
            for argument in arguments {
                let probe = format!("::probe::Probe::<{}>", self.boundary_type(function, argument));
                let traits = TRAITS.map(|name| format!("{probe}::{name}")).join(", ");
                statements.push(format!("record(\"type\", &{probe}::name());"));
                statements.push(format!("record(\"traits\", &({probe}::name(), [{traits}]));"));
            }
        }
        format!("\n\npub fn probe_types() {}", braces(&statements.join("\n")))
    }

    /// The lifetimes are left to rustc, since only the macro knows how many there are.
    fn boundary_type(&self, function: &Function, type_argument: &str) -> String {
        let mut arguments = match self.program.generics {
            Generics::None => Vec::new(),
            Generics::Inline | Generics::Where => {
                vec![type_argument.to_owned(), Constant::Parameter.value().to_string()]
            }
        };
        let closures = function
            .parameters
            .iter()
            .filter(|parameter| matches!(parameter.ty, Ty::Closure(passing, ..) if passing != Passing::Dyn));
        arguments.extend(closures.map(|_| "()".to_owned()));
        let owner = if self.program.layout == Layout::Impl { "Machine" } else { "" };
        format!("{owner}F{}Boundary<{}>", function.id, arguments.join(", "))
    }
}
