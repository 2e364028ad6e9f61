//! Which operations may panic on their operands.

use crate::desugar::attempts::Hazard;
use crate::infer::survey::Usage;
use crate::infer::Analysis;
use crate::items::reading::target::checks_overflow;
use crate::items::ty::{Class, Ty};
use crate::syntax::form;
use crate::syntax::tree::{Header, Kind, Mutability, Node, Range};
use quote::ToTokens;
use syn::{BinOp, UnOp};

impl Analysis<'_> {
    pub(in crate::infer) fn hazard(&self, expr: &Node) -> Option<Hazard> {
        let about = self
            .survey
            .find(expr)
            .filter(|about| about.has_variables || expr.any(&|part| matches!(part.kind, Kind::Path(..))))?;
        let test = match &expr.kind {
            Kind::Index if !self.is_in_bounds(expr) => "indexing",
            Kind::Method(name, _) if name == "unwrap" || name == "expect" => {
                let receiver = self.types.get(expr.receiver());
                let may_be_std = receiver.is_vague() && !form::is_place(expr.receiver());
                if !may_be_std && !matches!(receiver.referent().class(), Class::Option | Class::Result) {
                    return None;
                }
                if name == "unwrap" {
                    "unwrapping"
                } else {
                    "expecting"
                }
            }
            Kind::Method(name, _) if name == "split_at" && expr.arguments().len() == 1 => "splitting",
            Kind::Method(name, _) if (name == "remove" || name == "swap_remove") && self.is_vec(expr.receiver()) => {
                "indexing"
            }
            _ => self.arithmetic_test(expr)?,
        };
        Some(Hazard { test, place: Mutability::of((about.usage == Usage::Mutable).then_some(())) })
    }

    /// Whether `expr` is `&temporary[index]`, in which a test would drop the temporary too soon for a `let`.
    pub(in crate::infer) fn borrows_untestable(&self, expr: &Node) -> bool {
        matches!(expr.kind, Kind::Borrow(_))
            && matches!(expr.operand().kind, Kind::Index)
            && self.hazard(expr.operand()).is_some()
            && matches!(expr.operand().base().kind, Kind::Call | Kind::Method(..) | Kind::Macro(_))
            && !matches!(self.types.get(expr.operand().base()), Ty::Ref(..))
    }

    pub(in crate::infer) fn has_hazard(&self, expr: &Node) -> bool {
        super::any_node(expr, &|part| self.hazard(part).is_some())
    }

    /// A `VecDeque` is of the same class, but its `remove` does not panic.
    fn is_vec(&self, expr: &Node) -> bool {
        matches!(self.types.get(expr).referent(), Ty::Named(named) if named.class == Class::Vec && named.name == "Vec")
    }

    fn arithmetic_test(&self, expr: &Node) -> Option<&'static str> {
        let is_constant = |operand: &Node| form::integer(operand).is_some();
        let (test, is_overflow) = match &expr.kind {
            Kind::Binary(op) => match op {
                BinOp::Div(_) | BinOp::DivAssign(_) if !is_constant(expr.right()) => ("dividing", false),
                BinOp::Rem(_) | BinOp::RemAssign(_) if !is_constant(expr.right()) => ("taking_remainder", false),
                BinOp::Add(_) | BinOp::AddAssign(_) => ("adding", true),
                BinOp::Sub(_) | BinOp::SubAssign(_) => ("subtracting", true),
                BinOp::Mul(_) | BinOp::MulAssign(_) => ("multiplying", true),
                BinOp::Shl(_) | BinOp::ShlAssign(_) if !is_constant(expr.right()) => ("shifting_left", true),
                BinOp::Shr(_) | BinOp::ShrAssign(_) if !is_constant(expr.right()) => ("shifting_right", true),
                _ => return None,
            },
            Kind::Unary(UnOp::Neg(_)) => ("negating", true),
            Kind::Method(name, _) if self.types.get(expr.receiver()).referent().class() == Class::Integer => {
                match name.to_string().as_str() {
                    "pow" => ("raising", true),
                    "abs" => ("taking_magnitude", true),
                    "div_euclid" => ("dividing", false),
                    "rem_euclid" => ("taking_remainder", false),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let may_be_integer = |operand: &Node| {
            let ty = self.types.get(operand);
            ty.referent().is_vague() || ty.referent().class() == Class::Integer || matches!(ty.referent(), Ty::Integer)
        };
        (expr.parts.iter().all(may_be_integer) && (!is_overflow || checks_overflow())).then_some(test)
    }

    /// Whether `expr` is `list[..]`, `array[2]`, or `list[i]` in `for i in …..list.len()`.
    fn is_in_bounds(&self, expr: &Node) -> bool {
        let (base, index) = (expr.base(), expr.index());
        let is_unchanged = |id| self.survey.local(id).mentions.iter().all(|mention| !mention.is_change);
        let counted =
            index.as_variable().filter(|id| is_unchanged(*id)).and_then(|id| self.survey.local(id).binder.as_ref());
        match counted.map(|binder| (&binder.kind, binder.head())) {
            Some((Kind::Loop(_, Header::For(_)), source)) if matches!(source.kind, Kind::Range(Range::HalfOpen)) => {
                let (end, text) = (source.right(), |place: &Node| place.to_token_stream().to_string());
                end.is_method("len")
                    && self.types.get(base).element().is_some()
                    && end.receiver().variables() == base.variables()
                    && base.variables().into_iter().all(is_unchanged)
                    && text(end.receiver()) == text(base)
            }
            _ if matches!(index.kind, Kind::Range(_)) => index.parts.is_empty(),
            _ => form::integer(index).is_some() && matches!(self.types.get(base).referent(), Ty::Array(..)),
        }
    }
}
