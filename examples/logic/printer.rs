//! Functions as text that the parser reads back.

use super::parser::{in_operator, Precedence};
use super::syntax::{spelling, Arm, Binding, Constructor, Expr, Head, Name, Program, Var};

/// The definitions of `names`. Those that stand for something built in have none.
pub fn definitions(program: &Program, names: &[Name]) -> String {
    let mut stem = "x".to_owned();
    let clashes = |stem: &str, name: &str| name.strip_prefix(stem).is_some_and(|n| n.parse::<u32>().is_ok());
    while program.functions.keys().any(|name| clashes(&stem, name)) {
        stem.push('x');
    }
    let printer = Printer { program, stem };
    let mut text = String::new();
    for name in names.iter().filter(|name| !program.is_primitive(spelling(name))) {
        let function = &program.functions[name];
        let parameters: Vec<Expr> = (0..function.arity).map(Var).map(Expr::Var).collect();
        let (left, _) = printer.prefix(name, &parameters, 0);
        text += &format!("{left} = {}\n", printer.loose(&function.body, 1));
    }
    text
}

struct Printer<'a> {
    program: &'a Program,
    /// What variables' names start with.
    stem: String,
}

/// Text, and how tightly it binds: `None` for a form that takes in all that follows it.
type Printed = (String, Option<Precedence>);

impl Printer<'_> {
    fn variable(&self, variable: Var) -> String {
        format!("{}{}", self.stem, variable.0)
    }

    fn loose(&self, expr: &Expr, depth: usize) -> String {
        self.expr(expr, depth).0
    }

    fn tight(&self, expr: &Expr, floor: Precedence, depth: usize) -> String {
        match self.expr(expr, depth) {
            (text, binds) if binds >= Some(floor) => text,
            (text, _) => format!("({text})"),
        }
    }

    fn expr(&self, expr: &Expr, depth: usize) -> Printed {
        match expr {
            Expr::Var(variable) => (self.variable(*variable), Some(Precedence::Atom)),
            Expr::Node(head, arguments) => self.node(head, arguments, depth),
            Expr::Let(bindings, body) => {
                let bindings = self.bindings(bindings, depth);
                (format!("let {bindings} in {}", self.loose(body, depth)), None)
            }
            Expr::Case(scrutinee, arms) => {
                let scrutinee = self.loose(scrutinee, depth + 1);
                (format!("case {scrutinee} of {{{} }}", self.arms(arms, depth)), None)
            }
        }
    }

    fn bindings(&self, bindings: &[Binding], depth: usize) -> String {
        let binding =
            |(variable, bound): &Binding| format!("{} = {}", self.variable(*variable), self.loose(bound, depth + 1));
        match bindings {
            [(variable, Expr::Node(Head::Free, _))] => format!("{} free", self.variable(*variable)),
            [only] => binding(only),
            _ => format!("{{ {} }}", bindings.iter().map(binding).collect::<Vec<_>>().join("; ")),
        }
    }

    fn arms(&self, arms: &[Arm], depth: usize) -> String {
        let indent = "  ".repeat(depth);
        let arm = |arm: &Arm| {
            let pattern = self.loose(&arm.pattern(), depth);
            format!("\n{indent}{pattern} -> {}", self.loose(&arm.body, depth + 1))
        };
        arms.iter().map(arm).collect::<Vec<String>>().join(";")
    }

    fn node(&self, head: &Head, arguments: &[Expr], depth: usize) -> Printed {
        let name = match head {
            Head::Constructor(Constructor::Int(number)) => {
                return (number.to_string(), (*number >= 0).then_some(Precedence::Atom));
            }
            Head::Apply(_) => {
                let function = self.tight(&arguments[0], Precedence::Application, depth);
                let argument = self.tight(&arguments[1], Precedence::Atom, depth);
                return (format!("{function} {argument}"), Some(Precedence::Application));
            }
            Head::Constructor(constructor) => &self.program.spell(*constructor),
            Head::Call(name) | Head::Partial(name, _) => spelling(name),
            Head::Operation(operation) => operation.operator.name(),
            Head::Choice => "?",
            Head::Free => "_",
            Head::Failed => "failed",
            Head::Peval => "PEVAL",
        };
        match arguments {
            [left, right] if name.starts_with(in_operator) => {
                let precedence = Precedence::of(name);
                let floors = precedence.operands();
                let left = self.tight(left, floors.0, depth);
                let right = self.tight(right, floors.1, depth);
                (format!("{left} {name} {right}"), Some(precedence))
            }
            _ => self.prefix(name, arguments, depth),
        }
    }

    fn prefix(&self, name: &str, arguments: &[Expr], depth: usize) -> Printed {
        let mut text = if name.starts_with(in_operator) { format!("({name})") } else { name.to_owned() };
        let mut binds = Precedence::Atom;
        for argument in arguments {
            text += &format!(" {}", self.tight(argument, Precedence::Atom, depth));
            binds = Precedence::Application;
        }
        (text, Some(binds))
    }
}
