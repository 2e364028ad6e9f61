//! Prints expressions, with only the parentheses that Rust needs.

use super::{indent, Form, Printer};
use crate::ast::{
    Constant, Constructor, Delimiter, Expr, Generics, Kind, Label, Layout, Marker, Op, Parameter, Spelling, Ty,
};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binds {
    /// Jumps, assignments, closures, ranges, and whatever ends in a brace.
    Loosely,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Postfix,
}

pub type Printed = (String, Binds);

impl Printer<'_> {
    pub fn expr(&self, expr: &Expr) -> String {
        self.printed(expr).0
    }

    pub fn operand(&self, expr: &Expr, least: Binds) -> String {
        match self.printed(expr) {
            (text, binds) if binds < least => format!("({text})"),
            (text, _) => text,
        }
    }

    /// Where the context gives the type, a literal needs no suffix.
    pub fn typed_by_context(&self, expr: &Expr, least: Binds) -> String {
        match expr.kind {
            Kind::Int(value) => value.to_string(),
            _ => self.operand(expr, least),
        }
    }

    pub fn arguments(&self, arguments: &[Expr]) -> String {
        let each = arguments.iter().map(|argument| self.typed_by_context(argument, Binds::Loosely));
        each.collect::<Vec<_>>().join(", ")
    }

    /// `expr` in braces, unless it has its own.
    pub fn braced(&self, expr: &Expr) -> String {
        braces(&self.contents(expr))
    }

    /// What goes between the braces of `expr` as a block.
    pub fn contents(&self, expr: &Expr) -> String {
        let (Kind::Block(None), [statements @ .., value]) = (&expr.kind, expr.parts.as_slice()) else {
            return if expr.is_unit() { String::new() } else { self.expr(expr) };
        };
        let mut lines: Vec<String> = statements.iter().map(|part| self.statement(part)).collect();
        if !value.is_unit() {
            lines.push(self.expr(value));
        }
        lines.join("\n")
    }

    fn statement(&self, statement: &Expr) -> String {
        match (&statement.kind, statement.parts.as_slice()) {
            (Kind::Let(pattern, ty), [value, otherwise @ ..]) => {
                let annotation = ty.as_ref().map(|ty| format!(": {}", self.body_ty(ty)));
                let value = match (otherwise, ty) {
                    ([otherwise], _) => {
                        let value = self.operand(value, Binds::Comparison);
                        format!("{value} else {}", self.braced(otherwise))
                    }
                    (_, Some(_)) => self.typed_by_context(value, Binds::Loosely),
                    (_, None) => self.expr(value),
                };
                format!("let {}{} = {value};", self.pattern(pattern), annotation.unwrap_or_default())
            }
            (Kind::Cfg(enabled), [value]) => {
                let predicate = if *enabled { "all()" } else { "any()" };
                format!("#[cfg({predicate})]\nlet _ = {};", self.expr(value))
            }
            (Kind::For(..) | Kind::While(_), _) | (Kind::If, [_, _]) => self.expr(statement),
            _ => format!("{};", self.expr(statement)),
        }
    }

    fn printed(&self, expr: &Expr) -> Printed {
        let text = match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Int(value), _) => format!("{value}i64"),
            (Kind::Bool(value), _) => value.to_string(),
            (Kind::Constant(constant), _) => constant_name(*constant).to_owned(),
            (Kind::Variable(variable), _) if variable.borrowed => {
                return (format!("*{}", variable.name), Binds::Prefix)
            }
            (Kind::Variable(variable), _) => variable.name.to_owned(),
            (Kind::Build(Constructor::None), _) if expr.ty.is_scalar() => "None::<i64>".to_owned(),
            (Kind::Build(constructor), fields) => {
                let fields: Vec<String> = fields.iter().map(|field| self.expr(field)).collect();
                let text = built(*constructor, &fields);
                if *constructor == Constructor::Point {
                    return (text, Binds::Loosely);
                }
                text
            }
            (Kind::Op(op), operands) => return self.op(*op, operands),
            (Kind::And, [left, right]) => return self.binary(left, "&&", right, Binds::And),
            (Kind::Or, [left, right]) => return self.binary(left, "||", right, Binds::Or),
            (Kind::Test(pattern), [scrutinee]) => {
                let scrutinee = self.operand(scrutinee, Binds::Comparison);
                format!("let {} = {scrutinee}", self.pattern(pattern))
            }
            (Kind::Try(Some(wrapper)), [operand]) if self.form != Form::Marked => {
                let failure = built(*wrapper, &["None".to_owned()]);
                let arms = format!("Some(found) => found, None => return {failure}");
                return (format!("match {} {{ {arms} }}", self.expr(operand)), Binds::Loosely);
            }
            // With no `hold!` to name the type in, a cast shows it.
            (Kind::Try(_), [operand]) if self.form == Form::Stripped && expr.ty == Ty::Int => {
                return (format!("{}? as i64", self.operand(operand, Binds::Postfix)), Binds::Product);
            }
            (Kind::Try(_), [operand]) => format!("{}?", self.operand(operand, Binds::Postfix)),
            (Kind::ReturnIf, parts) => format!("return_if!({})", self.arguments(parts)),
            (Kind::Call(callee), arguments) => self.call(*callee, arguments),
            (Kind::Apply, [closure, arguments @ ..]) => {
                format!("{}({})", self.operand(closure, Binds::Postfix), self.arguments(arguments))
            }
            (Kind::Fold, [items, first, closure]) => {
                let (items, first) = (self.operand(items, Binds::Postfix), self.expr(first));
                format!("{items}.fold({first}, {})", self.untyped_closure(closure))
            }
            (Kind::ForEach, [items, closure]) => {
                let items = self.operand(items, Binds::Postfix);
                format!("{items}.for_each({})", self.untyped_closure(closure))
            }
            (Kind::MapCollect, [items, closure]) => {
                let items = self.operand(items, Binds::Postfix);
                format!("{items}.map({}).collect()", self.untyped_closure(closure))
            }
            (Kind::Marker(marker, spelling), [operand]) => return self.marker(*marker, *spelling, operand),
            _ => return (self.control(expr), Binds::Loosely),
        };
        (text, Binds::Postfix)
    }

    fn control(&self, expr: &Expr) -> String {
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Block(None), _) => self.braced(expr),
            (Kind::Block(Some(label)), parts) => {
                let unlabelled = Expr::new(&expr.ty, Kind::Block(None), parts.to_vec());
                labelled(*label, &self.braced(&unlabelled))
            }
            (Kind::If, [condition, then, otherwise @ ..]) => {
                let otherwise = match otherwise {
                    [next] if next.kind == Kind::If => format!(" else {}", self.expr(next)),
                    [last] => format!(" else {}", self.braced(last)),
                    _ => String::new(),
                };
                format!("if {} {}{otherwise}", self.expr(condition), self.braced(then))
            }
            (Kind::Match, [scrutinee, arms @ ..]) => {
                let scrutinee = match scrutinee.kind {
                    Kind::Build(Constructor::Point) => self.operand(scrutinee, Binds::Postfix),
                    _ => self.expr(scrutinee),
                };
                let arms: Vec<String> = arms.iter().map(|arm| self.expr(arm)).collect();
                format!("match {scrutinee} {}", braces(&arms.join("\n")))
            }
            (Kind::Arm(pattern), [guard @ .., body]) => {
                let guard = guard.first().map(|guard| format!(" if {}", self.expr(guard)));
                let (pattern, body) = (self.pattern(pattern), self.expr(body));
                format!("{pattern}{} => {body},", guard.unwrap_or_default())
            }
            (Kind::Loop(label), [body]) => labelled(*label, &format!("loop {}", self.braced(body))),
            (Kind::While(label), [condition, body]) => {
                labelled(*label, &format!("while {} {}", self.expr(condition), self.braced(body)))
            }
            (Kind::For(label, pattern), [items, body]) => {
                let items = match (&items.kind, items.parts.as_slice()) {
                    (Kind::Op(Op::IntoIter), [collection]) => self.expr(collection),
                    _ => self.expr(items),
                };
                let (pattern, body) = (self.pattern(pattern), self.braced(body));
                labelled(*label, &format!("for {pattern} in {items} {body}"))
            }
            (Kind::Break(label), [value]) => jump("break", label.name, self.carried(value)),
            (Kind::Continue(label), _) => jump("continue", label.name, None),
            (Kind::Return(Some(wrapper)), [value]) if self.form != Form::Marked => {
                format!("return {}", built(*wrapper, &[self.expr(value)]))
            }
            (Kind::Return(_), [value]) => jump("return", None, self.carried(value)),
            (Kind::Assign(op), [place, value]) => {
                let sign = op.map_or("", super::ops::sign);
                format!("{} {sign}= {}", self.expr(place), self.typed_by_context(value, Binds::Loosely))
            }
            (Kind::Closure(parameters), [body]) => {
                let typed = |parameter: &Parameter| {
                    format!("{}: {}", self.pattern(&parameter.pattern), self.body_ty(&parameter.ty))
                };
                let parameters: Vec<String> = parameters.iter().map(typed).collect();
                let (result, body) = (self.body_ty(&body.ty), self.braced(body));
                format!("|{}| -> {result} {body}", parameters.join(", "))
            }
            (kind, parts) => unreachable!("{kind:?} with {} parts", parts.len()),
        }
    }

    /// The value of a jump, unless it goes without saying.
    fn carried(&self, value: &Expr) -> Option<String> {
        let text = self.expr(value);
        // A label that opens the value would be read as the jump's own.
        (!value.is_unit()).then(|| if text.starts_with('\'') { format!("({text})") } else { text })
    }

    pub fn binary(&self, left: &Expr, sign: &str, right: &Expr, binds: Binds) -> Printed {
        let (left_least, right_least) = match binds {
            Binds::Or => (binds, Binds::And),
            Binds::And => (binds, Binds::Comparison),
            Binds::Comparison => (Binds::Sum, Binds::Sum),
            Binds::Sum => (binds, Binds::Product),
            _ => (binds, Binds::Prefix),
        };
        let left = self.operand(left, left_least);
        // `a as i64 < b` would open a list of type arguments.
        let left = if sign == "<" && left.ends_with("as i64") { format!("({left})") } else { left };
        (format!("{left} {sign} {}", self.typed_by_context(right, right_least)), binds)
    }

    fn untyped_closure(&self, closure: &Expr) -> String {
        let Kind::Closure(parameters) = &closure.kind else {
            return self.expr(closure);
        };
        let patterns: Vec<String> = parameters.iter().map(|parameter| self.pattern(&parameter.pattern)).collect();
        format!("|{}| {}", patterns.join(", "), self.expr(&closure.parts[0]))
    }

    fn call(&self, callee: usize, arguments: &[Expr]) -> String {
        let generics = if self.program.generics == Generics::None { "" } else { "::<T, N>" };
        let (name, arguments) = (format!("f{callee}{generics}"), self.arguments(arguments));
        match self.program.layout {
            Layout::Impl if callee == 1 => format!("Self::{name}(self, {arguments})"),
            Layout::Impl => format!("self.{name}({arguments})"),
            _ => format!("{name}({arguments})"),
        }
    }

    fn marker(&self, marker: Marker, spelling: Spelling, operand: &Expr) -> Printed {
        if self.form != Form::Marked {
            return self.printed(operand);
        }
        let (name, inside) = match (marker, spelling) {
            (Marker::Hold, _) if spelling == Spelling::Typed || !shows_type(operand) => {
                ("hold", format!("{}: {}", self.expr(operand), self.ty(&operand.ty)))
            }
            (Marker::Hold, _) => ("hold", self.expr(operand)),
            (_, spelling) => {
                let is_bare = matches!(spelling, Spelling::Bare(_)) && operand.parts.len() > 1;
                let inside = if is_bare { self.contents(operand) } else { self.expr(operand) };
                (if marker == Marker::Next { "next" } else { "prev" }, inside)
            }
        };
        let text = match spelling {
            Spelling::Bare(Delimiter::Braces) => return (format!("{name}! {}", braces(&inside)), Binds::Loosely),
            Spelling::Bare(Delimiter::Brackets) => format!("{name}![{inside}]"),
            Spelling::Path => format!("staged::{name}!({inside})"),
            _ => format!("{name}!({inside})"),
        };
        (text, Binds::Postfix)
    }
}

/// Whether the type of `expr` follows from the source alone, so that `hold!` need not name it.
fn shows_type(expr: &Expr) -> bool {
    match expr.kind {
        Kind::Int(_) | Kind::Bool(_) | Kind::Op(Op::Length | Op::Digits) => true,
        Kind::Variable(variable) => variable.annotated || expr.ty == Ty::List,
        Kind::Op(Op::Add | Op::Subtract | Op::Multiply | Op::Remainder | Op::Negate)
        | Kind::Op(Op::Less | Op::Equal | Op::Not) => expr.parts.iter().all(shows_type),
        _ => false,
    }
}

fn constant_name(constant: Constant) -> &'static str {
    match constant {
        Constant::Fragment => "$e",
        Constant::Parameter => "N",
        Constant::Associated => "Self::BIAS",
        Constant::Receiver => "self.gain",
        Constant::Local => "LOCAL",
    }
}

/// A constructor applied to fields, as an expression or as a pattern.
pub fn built(constructor: Constructor, fields: &[String]) -> String {
    let list = fields.join(", ");
    match constructor {
        Constructor::Tuple => format!("({list})"),
        Constructor::None => "None".to_owned(),
        Constructor::Some | Constructor::Ok | Constructor::Err => {
            format!("{constructor:?}({list})")
        }
        Constructor::Vec => format!("vec![{list}]"),
        Constructor::Array => format!("[{list}]"),
        Constructor::Box => format!("Box::new({list})"),
        Constructor::Known | Constructor::Late => format!("Value::{constructor:?}({list})"),
        Constructor::Point => format!("Point {{ early: {}, late: {} }}", fields[0], fields[1]),
        Constructor::End => "Chain::End".to_owned(),
        Constructor::Link => format!("Chain::Link({list})"),
    }
}

pub fn braces(contents: &str) -> String {
    match contents {
        "" => "{}".to_owned(),
        _ if contents.contains('\n') => format!("{{\n{}\n}}", indent(contents)),
        _ => format!("{{ {contents} }}"),
    }
}

fn labelled(label: Label, text: &str) -> String {
    label.name.map_or_else(|| text.to_owned(), |name| format!("{name}: {text}"))
}

fn jump(keyword: &str, label: Option<&str>, value: Option<String>) -> String {
    let words = [Some(keyword), label, value.as_deref()];
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
