//! Prints `run`, which calls a program's first function and records what happens.

use super::expr::braces;
use super::Printer;
use crate::ast::{Constant, Entry, Generics, Layout, Setting, Stage, Ty};
use crate::reference::ARGUMENT_SITES;

pub const OPENING: &str = "#[allow(warnings)]\npub fn run(early: usize)";

pub fn run(statements: &[String]) -> String {
    let body = braces(&format!("use support::*;\n{}", statements.join("\n")));
    format!("{OPENING} {body}")
}

pub fn for_each_late(label: &str, call: &str) -> String {
    format!("for late in 0..LATE_INPUTS {{ record(\"{label}\", &{call}); }}")
}

/// The argument for a parameter, or only its part for one stage.
fn argument(ty: &Ty, written: Stage, wanted: Option<Stage>, position: usize) -> Option<String> {
    let set = if written == Stage::One { "early" } else { "late" };
    match ty {
        Ty::Next(inner) => argument(inner, Stage::Two, wanted, position),
        Ty::Tuple(parts) => {
            let parts = parts.iter().filter_map(|part| argument(part, written, wanted, position));
            match parts.collect::<Vec<_>>().as_slice() {
                [] => None,
                [only] => Some(only.clone()),
                several => Some(format!("({})", several.join(", "))),
            }
        }
        _ if wanted.is_some_and(|wanted| wanted != written) => None,
        Ty::Bool => Some(format!("flag({set}, {position})")),
        Ty::List => Some(format!("list({set}, {position})")),
        Ty::Option(_) => Some(format!("positive(int({set}, {position}))")),
        Ty::Guard => Some(format!("Guard::new({})", ARGUMENT_SITES as usize + position)),
        _ => Some(format!("int({set}, {position})")),
    }
}

impl Printer<'_> {
    pub fn plain_driver(&self) -> String {
        run(&[for_each_late("plain", &self.entry_call(None))])
    }

    pub fn split_driver(&self) -> String {
        run(&self.split_statements())
    }

    pub fn split_statements(&self) -> Vec<String> {
        let late = self.entry_arguments(Some(Stage::Two));
        let (first, second) = match self.program.entry {
            Entry::Stages => ("stage1", format!("boundary.stage2({late})")),
            Entry::ClonedBoundary => ("stage1", format!("::core::clone::Clone::clone(&boundary).stage2({late})")),
            Entry::Specialize => ("specialize", format!("boundary({late})")),
        };
        let mut split = vec![self.stage1(first), for_each_late("stage2", &second)];
        if self.program.has(Setting::Residual) {
            let source = format!("{}::residual(&boundary, \"specialized\")", self.entry_path());
            split.push(format!("record(\"source\", &(early, {source}.into_bytes()));"));
        }
        split.push("drop(boundary);\nrecord(\"boundary\", &());".to_owned());
        let mut statements = vec![format!("'split: {}", braces(&split.join("\n")))];
        if self.program.has(Setting::Unsplit) {
            statements.push(for_each_late("plain", &self.entry_call(None)));
        }
        statements
    }

    /// Binds `boundary` to what the entry `point` makes, or leaves the block `'split` if that fails.
    pub fn stage1(&self, point: &str) -> String {
        let result = &self.program.functions[0].result;
        let mut built = self.entry_call(Some(point));
        if let Some((success, _)) = result.success() {
            let failure = "failure => { record(\"failure\", &failure.map(drop)); break 'split; }";
            built = format!("match {built} {{ {success:?}(built) => built, {failure} }}");
        }
        let has_early_part = match result.payload() {
            Ty::Tuple(parts) => parts.iter().any(Ty::is_ground),
            payload => payload.is_ground(),
        };
        let (pattern, shown) = if has_early_part { ("(first, boundary)", "first") } else { ("boundary", "()") };
        format!("let {pattern} = {built};\nrecord(\"stage1\", &{shown});")
    }

    pub fn residual_driver(&self, sets: &[usize]) -> String {
        let late = self.entry_arguments(Some(Stage::Two));
        let runs = sets.iter().map(|set| {
            let runs = for_each_late("stage2", &format!("early{set}::specialized({late})"));
            format!("if early == {set} {{ {runs} }}")
        });
        run(&runs.collect::<Vec<_>>())
    }

    pub fn entry_arguments(&self, stage: Option<Stage>) -> String {
        let parameters = self.program.functions[0].parameters.iter().enumerate();
        let arguments =
            parameters.filter_map(|(position, parameter)| argument(&parameter.ty, Stage::One, stage, position));
        arguments.collect::<Vec<_>>().join(", ")
    }

    fn entry_path(&self) -> &'static str {
        match self.program.layout {
            Layout::Module => "block::f0",
            Layout::Impl => "MachineF0Boundary",
            Layout::Functions | Layout::MacroRules => "f0",
        }
    }

    /// A call of one of the entry points for stage 1, or else of the whole function.
    fn entry_call(&self, point: Option<&str>) -> String {
        let generics = match self.program.generics {
            Generics::None => String::new(),
            _ => format!("::<i64, {}>", Constant::Parameter.value()),
        };
        let arguments = self.entry_arguments(point.map(|_| Stage::One));
        let after = |separator: &str| point.map(|point| format!("{separator}{point}")).unwrap_or_default();
        if self.program.layout == Layout::Impl {
            let receiver = format!("(&Machine {{ gain: {} }})", Constant::Receiver.value());
            return format!("{receiver}.f0{}{generics}({arguments})", after("_"));
        }
        format!("{}{generics}{}({arguments})", self.entry_path(), after("::"))
    }
}
