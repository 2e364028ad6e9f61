//! Takes the type that each position expects back to the expression and the variable that stand there.

use super::{Purpose, TypedVariable, Typer};
use crate::items::ty::{Class, Ty};
use crate::items::{PathFit, PlainFunction};
use crate::syntax::tree::{self, Expr, ExprId, Header, Jump, Kind, Macro, Mutability, Node, Stage, TargetId, VarId};
use crate::util::ids::{IdMap, IdSet};

/// The types in a body without its markers.
pub struct PlainTypes<'a> {
    typer: Typer<'a>,
    /// Operands of arithmetic whose type is guessed from the other operand's. They may be references to that.
    guessed_operands: IdSet<ExprId>,
    /// Values of unknown type that are passed as a `&str` or a slice, which they may be coerced to.
    coerced: IdSet<ExprId>,
    /// Where something other than `()` is expected.
    valued: IdSet<ExprId>,
}

impl<'a> PlainTypes<'a> {
    /// Adds what each position expects to what `typer` has found in `body`, which gives `result`.
    pub(super) fn with_uses(mut typer: Typer<'a>, body: &Node, result: &Ty) -> Self {
        typer.types.variables.values_mut().for_each(|variable| variable.ty = variable.ty.closed());
        let types = PlainTypes { typer, guessed_operands: IdSet::new(), coerced: IdSet::new(), valued: IdSet::new() };
        let mut targets = IdMap::new();
        targets.insert(TargetId::FUNCTION, result.clone());
        let mut expecter = Expecter { types, targets, made: IdSet::new() };
        // A use can tell the type of a variable, and the second walk takes that back to its other uses.
        (0..2).for_each(|_| expecter.expect(body, result));
        expecter.types
    }

    fn set(&mut self, expr: &Node, ty: &Ty) {
        self.typer.record(expr, ty);
    }

    fn set_variable(&mut self, id: VarId, ty: Ty) {
        self.typer.types.variables.insert(id, TypedVariable { stage: Stage::One, ty, is_declared: false });
    }

    /// The function of the block that `call` calls.
    pub fn callee(&self, call: &Node) -> Option<&'a PlainFunction> {
        self.typer.names.plain_function(call, &self.get(call.receiver()), PathFit::LastTwo)
    }

    pub fn get(&self, expr: &Expr) -> Ty {
        self.typer.types.exprs.get(&expr.id).map_or(Ty::Unknown, Ty::closed)
    }

    pub fn variable(&self, id: VarId) -> Ty {
        self.typer.types.variables.get(&id).map_or(Ty::Unknown, |variable| variable.ty.clone())
    }

    pub fn diverges(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Jump(_) | Kind::Fail)
            || matches!(self.typer.types.exprs.get(&expr.id), Some(Ty::Never))
    }

    pub fn is_guessed_operand(&self, expr: &Expr) -> bool {
        self.guessed_operands.contains(&expr.id)
    }

    pub fn is_coerced(&self, expr: &Expr) -> bool {
        self.coerced.contains(&expr.id)
    }

    pub fn expects_value(&self, expr: &Expr) -> bool {
        self.valued.contains(&expr.id)
    }
}

/// The other operand, or the other end of a range. A range with one end gives that one.
fn opposite(expr: &Node, index: usize) -> &Node {
    if index == 0 {
        expr.parts.last().unwrap_or(expr)
    } else {
        expr.left()
    }
}

fn is_made_by_a_type(expr: &Node) -> bool {
    expr.owner_name().is_some_and(|owner| crate::util::names::is_capitalized(owner) && owner != "Self")
}

struct Expecter<'a> {
    types: PlainTypes<'a>,
    targets: IdMap<TargetId, Ty>,
    /// The variables that `Type::function(…)` gives, which are unlikely to be numbers.
    made: IdSet<VarId>,
}

impl Expecter<'_> {
    fn expect(&mut self, expr: &Node, expected: &Ty) {
        if !expected.is_vague() && !expected.is_unit() {
            self.types.valued.insert(expr.id);
        }
        let mut own = self.types.get(expr);
        // A reference may have been coerced to the expected one, so that says nothing of what it points to.
        let may_be_coerced = matches!(expected, Ty::Ref(_, _, to) if !to.is_primitive());
        let is_view = matches!(expected, Ty::Ref(_, Mutability::Shared, to) if to.class() == Class::Str || matches!(**to, Ty::Slice(_)));
        let is_opaque = matches!(expr.kind, Kind::Variable(_) | Kind::Call | Kind::Method(..) | Kind::Field(_));
        if is_view && is_opaque && expected.is_nameable() && (own.is_vague() || self.types.is_coerced(expr)) {
            self.types.coerced.insert(expr.id);
            self.types.set(expr, &expected.without_lifetimes());
            return self.expect_parts(expr, &Ty::Unknown);
        }
        let expected = if may_be_coerced { Ty::Unknown } else { expected.without_lifetimes() };
        if let Kind::Variable(id) = expr.kind {
            own = self.types.variable(id).merged(&own);
            if !self.types.is_guessed_operand(expr) {
                self.types.set_variable(id, own.merged(&expected));
            }
        }
        if !matches!(own, Ty::Never) {
            own = own.merged(&expected);
            self.types.set(expr, &own);
        }
        self.expect_parts(expr, &if matches!(own, Ty::Never) { expected } else { own });
    }

    fn expect_parts(&mut self, expr: &Node, whole: &Ty) {
        if let Kind::Loop(target, Header::Forever) | Kind::Block(tree::Block { target: Some(target), .. }) = expr.kind {
            self.targets.insert(target, whole.clone());
        }
        for (index, part) in expr.parts.iter().enumerate() {
            let expected = self.expected_part(expr, index, whole).unwrap_or(Ty::Unknown);
            self.expect(part, &expected);
        }
        if let (Kind::Let(pattern, _), Some(value)) = (&expr.kind, expr.value()) {
            self.made.extend(pattern.as_variable().filter(|_| is_made_by_a_type(value)));
            let found = self.types.get(value);
            if let Some(variable) = pattern.as_variable().and_then(|id| self.types.typer.types.variables.get_mut(&id)) {
                variable.ty = variable.ty.merged(&found);
            }
        }
    }

    fn expected_part(&mut self, expr: &Node, index: usize, whole: &Ty) -> Option<Ty> {
        let first = self.types.get(expr.head());
        match &expr.kind {
            _ if expr.gives_value(index) => Some(whole.clone()),
            Kind::If | Kind::Arm(..) => Some(Ty::primitive("bool")),
            Kind::Loop(_, Header::While) | Kind::Macro(Macro::Assert(1)) if index == 0 => Some(Ty::primitive("bool")),
            Kind::Let(pattern, _) if index == 0 => match &pattern.annotation {
                Some(written) => Some(self.types.typer.names.scope().read_quietly(written)),
                None => pattern.as_variable().map(|id| self.types.variable(id)),
            },
            Kind::Jump(Jump::Break(target)) => self.targets.get(target).cloned(),
            Kind::Closure(closure) => {
                closure.output.as_ref().map(|written| self.types.typer.names.scope().read_quietly(written))
            }
            Kind::Try(_) | Kind::Success if matches!(first.class(), Class::Option | Class::Result) => {
                Some(first.with_first_argument(whole.clone()))
            }
            Kind::Assign => Some(self.types.get(opposite(expr, index))),
            Kind::Binary(op) => self.expected_operand(expr, op, index, whole),
            Kind::Unary(syn::UnOp::Neg(_) | syn::UnOp::Not(_)) => self.guess_operand(expr.operand(), whole),
            Kind::Range(_) => Some(whole.argument(0).merged(&self.types.get(opposite(expr, index)))),
            Kind::Index if index == 1 && first.element().is_some() => match expr.index().kind {
                Kind::Range(_) => Some(Ty::std("Range", [Ty::primitive("usize")])),
                _ => Some(Ty::primitive("usize")),
            },
            _ => self.types.typer.expected_argument(expr, index, whole, Purpose::Inference),
        }
    }

    fn expected_operand(&mut self, expr: &Node, op: &syn::BinOp, index: usize, whole: &Ty) -> Option<Ty> {
        let other = self.types.get(opposite(expr, index));
        if tree::is_lazy(op) {
            Some(Ty::primitive("bool"))
        } else if tree::is_comparison(op) {
            Some(other).filter(Ty::is_primitive)
        } else if tree::is_shift(op) || (index == 0 && tree::is_compound_assignment(op)) {
            None
        } else {
            let other = if other.is_vague() { whole.clone() } else { other.referent().merged(whole) };
            self.guess_operand(&expr.parts[index], &other)
        }
    }

    fn guess_operand(&mut self, operand: &Node, like: &Ty) -> Option<Ty> {
        let operand = operand.unwrapped();
        let is_by_value = matches!(operand.kind, Kind::Unary(_) | Kind::Binary(_));
        if is_made_by_a_type(operand) || operand.as_variable().is_some_and(|id| self.made.contains(&id)) {
            return None;
        } else if like.is_primitive() && !is_by_value && self.types.get(operand).is_vague() {
            self.types.guessed_operands.insert(operand.id);
        }
        like.is_primitive().then(|| like.clone())
    }
}
