//! Which operations may give another answer on each run, and so wait for stage 2.

use crate::infer::Analysis;
use crate::items::purity::Purity;
use crate::items::ty::{Class, Ty};
use crate::stdlib::functions;
use crate::syntax::form;
use crate::syntax::tree::{Declared, Kind, Macro, Node};
use crate::util::names;

pub const IMPURE: &str = "{} may have an effect";
pub const UNRESOLVED: &str = "the macro cannot see what {} does";
/// The same, where a type would show it.
pub const UNTYPED_RECEIVER: &str = "the macro cannot tell the type of the receiver in {}";

/// The methods of std's containers that look inside their elements.
const READING_ELEMENTS: &[&str] =
    &["clone", "cloned", "to_owned", "to_vec", "to_string", "eq", "ne", "cmp", "partial_cmp", "contains", "max", "min"];

impl Analysis<'_> {
    /// Why `expr` itself must not run at stage 1, whatever its operands are.
    pub(in crate::infer) fn effect(&self, expr: &Node) -> Option<&'static str> {
        if self.reads_a_cell(expr) {
            return Some("{} may read a cell, a lock or an atomic");
        }
        match self.purity(expr) {
            Purity::Pure => None,
            Purity::Impure(_) => Some(IMPURE),
            Purity::Unresolved
                if expr.method_name().is_some() && self.types.get(expr.receiver()).referent().is_vague() =>
            {
                Some(UNTYPED_RECEIVER)
            }
            Purity::Unresolved => Some(UNRESOLVED),
        }
    }

    pub(in crate::infer) fn purity(&self, expr: &Node) -> Purity {
        let plain = self.subject.plain;
        let types = |parts: &[Node]| parts.iter().map(|part| self.types.get(part)).collect::<Vec<Ty>>();
        let first = || self.types.get(&expr.parts[0]);
        match &expr.kind {
            _ if self.is_generated(expr) => Purity::Pure,
            // A closure in sight is at stage 1 only if all that it does is.
            Kind::Call if self.is_closure(expr.callee()) => Purity::Pure,
            // A value is dropped at the stage that makes it.
            Kind::Call | Kind::Path(..) if is_variant(expr) => plain.impl_purity(&self.types.get(expr), "Drop", "drop"),
            Kind::Struct(..) => plain.impl_purity(&self.types.get(expr), "Drop", "drop"),
            Kind::Path(_, Declared::InBody) => Purity::Unresolved,
            Kind::Path(..) => plain.purity(expr, &Ty::Unknown),
            Kind::Call if functions::is_constructor(expr) => plain.purity(expr, &Ty::Unknown),
            Kind::Call | Kind::Method(..) if expr.arguments().iter().any(|argument| self.is_hidden_code(argument)) => {
                Purity::Unresolved
            }
            Kind::Call => plain.purity_given(expr, &Ty::Unknown, &types(expr.arguments())),
            Kind::Method(..) => plain.purity_given(expr, &first(), &types(expr.arguments())),
            Kind::Unary(syn::UnOp::Deref(_)) => plain.impl_purity(&first(), "Deref", "deref"),
            Kind::Field(syn::Member::Named(field)) => match plain.impl_purity(first().referent(), "Deref", "deref") {
                Purity::Pure => Purity::Pure,
                _ if plain.declares_field(first().referent(), field) => Purity::Pure,
                verdict => verdict,
            },
            Kind::Loop(..) => match plain.impl_purity(first().referent(), "IntoIterator", "into_iter") {
                Purity::Pure => plain.impl_purity(first().referent(), "Iterator", "next"),
                verdict => verdict,
            },
            Kind::Index => plain.impl_purity(first().referent(), "Index", "index"),
            Kind::Unary(_) | Kind::Binary(_) | Kind::Macro(Macro::Format | Macro::Write | Macro::Assert(_)) => {
                plain.implicit_purity(&types(&expr.parts))
            }
            _ => Purity::Pure,
        }
    }

    /// Whether whatever is given `operand` can run code through it that is not in sight.
    fn is_hidden_code(&self, operand: &Node) -> bool {
        let operand = unborrowed(operand);
        let is_stored = form::is_place(operand) && !matches!(operand.kind, Kind::Path(..));
        is_stored && self.subject.plain.is_callable(&self.types.get(operand)) && !self.is_closure(operand)
    }

    /// Whether the source of the crate shows which method `call` calls.
    pub(in crate::infer) fn is_crate_method(&self, call: &Node) -> bool {
        self.subject.plain.is_crate_function(call, &self.types.get(call.receiver())).is_some()
    }

    /// Whether a value of this type has a cell in it, and not only behind a reference.
    pub(in crate::infer) fn owns_a_cell(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Ref(_, mutability, _) if *mutability == crate::syntax::tree::Mutability::Shared => false,
            Ty::Named(named) if named.class == Class::Other => self.subject.plain.has_cell(ty),
            _ => ty.children().into_iter().any(|part| self.owns_a_cell(part)),
        }
    }

    /// Whether `expr` calls or names a part of the runtime.
    pub(super) fn is_generated(&self, expr: &Node) -> bool {
        let path = if let Kind::Call = expr.kind { expr.callee().as_path() } else { expr.as_path() };
        path.is_some_and(|path| path.segments.iter().any(|segment| segment.ident == "__private"))
    }

    fn is_closure(&self, expr: &Node) -> bool {
        let origin = expr.as_variable().and_then(|id| self.survey.locals.get(&id)?.origin.as_ref());
        matches!(origin.unwrap_or(expr).unwrapped().kind, Kind::Closure(_))
    }

    /// A function of the crate shows what it does with a cell. Any other may read it, and so may a copy.
    fn reads_a_cell(&self, expr: &Node) -> bool {
        let plain = self.subject.plain;
        let has_cell = |part: &Node| plain.has_cell(&self.types.get(part));
        match &expr.kind {
            Kind::Binary(_) | Kind::Macro(Macro::Format | Macro::Write | Macro::Assert(_)) => {
                expr.parts.iter().any(has_cell)
            }
            Kind::Call => {
                expr.arguments().iter().any(has_cell)
                    && !functions::is_constructor(expr)
                    && plain.is_crate_function(expr, &Ty::Unknown).is_none()
            }
            Kind::Method(name, _) if expr.parts.iter().any(has_cell) => {
                let receiver = self.types.get(expr.receiver());
                let is_container = !matches!(receiver.referent(), Ty::Named(named) if named.class == Class::Other);
                READING_ELEMENTS.iter().any(|reading| name == reading)
                    || !(is_container || plain.is_crate_function(expr, &receiver).is_some())
            }
            _ => false,
        }
    }
}

fn unborrowed(expr: &Node) -> &Node {
    match expr.kind {
        Kind::Borrow(_) | Kind::Paren => unborrowed(&expr.parts[0]),
        _ => expr,
    }
}

/// Whether `expr` is `Some(…)`, `Shape::Empty` or the like, which needs no source to be seen as pure.
fn is_variant(expr: &Node) -> bool {
    expr.head_name().is_some_and(|name| names::is_capitalized(name) && name.to_string().contains(char::is_lowercase))
}
