//! The type that each position expects.

use super::methods::MethodCall;
use super::Typer;
use crate::items::ty::{Class, Ty};
use crate::items::PathFit;
use crate::stdlib::methods::{Column, StdMethod};
use crate::syntax::tree::{self, Header, Kind, Macro, Node, Stage};

/// The expected type where any would do, so that Rust's defaults for literals apply.
pub const UNCONSTRAINED: Ty = Ty::Never;

/// Who asks. The answers differ in a few places, and what `infer` holds depends on each of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To type a `hold!`, or to find where the stage-2 parts of a value go.
    Holds,
    /// To tell what can be held.
    Inference,
}

impl Typer<'_> {
    /// In stage-2 code, the type that part `index` probably has, given the parts before it.
    pub fn expected_part(&mut self, expr: &Node, index: usize, whole: &Ty) -> Ty {
        let is_last = index + 1 == expr.parts.len();
        let first = if index > 0 { self.of(expr.head()) } else { Ty::Unknown };
        let primitive = |ty: &Ty| if ty.is_primitive() { ty.clone() } else { Ty::Unknown };
        match &expr.kind {
            Kind::Block(_) | Kind::Arm(..) if is_last => whole.clone(),
            Kind::If if expr.is_if_arm(index) => whole.clone(),
            Kind::Match if index > 0 => whole.clone(),
            Kind::Paren => whole.clone(),
            Kind::If | Kind::Arm(..) => Ty::primitive("bool"),
            Kind::Loop(_, Header::While) | Kind::Macro(Macro::Assert(1)) if index == 0 => Ty::primitive("bool"),
            Kind::Let(pattern, _) if index == 0 => {
                let annotation =
                    pattern.annotation.as_ref().map_or(Ty::Unknown, |written| self.names.scope().read_quietly(written));
                if annotation.is_mixed() {
                    Ty::Unknown
                } else {
                    annotation.merged(&self.learned_type(pattern, &pattern.syntax))
                }
            }
            Kind::Closure(closure) => {
                closure.output.as_ref().map_or(Ty::Unknown, |written| self.read(written, Stage::Two))
            }
            Kind::Assign if index == 1 => first,
            Kind::Binary(op) if tree::is_lazy(op) => Ty::primitive("bool"),
            Kind::Binary(op) if tree::is_shift(op) && index == 1 && expr.right().is_marker() => UNCONSTRAINED,
            Kind::Binary(op) if tree::is_shift(op) && index == 1 => Ty::Unknown,
            Kind::Binary(op)
                if index == 1
                    && first.referent().is_primitive()
                    && (!tree::is_comparison(op) || first.is_primitive()) =>
            {
                let operand = first.referent().clone();
                if tree::is_comparison(op) {
                    operand
                } else {
                    operand.merged(&primitive(whole))
                }
            }
            Kind::Binary(op) if tree::is_comparison(op) || tree::is_compound_assignment(op) => Ty::Unknown,
            Kind::Binary(_) | Kind::Unary(syn::UnOp::Neg(_) | syn::UnOp::Not(_)) => primitive(whole),
            Kind::Range(_) if index == 1 => primitive(&first).merged(&primitive(&whole.argument(0))),
            Kind::Range(_) => primitive(&whole.argument(0)),
            Kind::Index
                if index == 1
                    && (first.element().is_some()
                        || first.is_vague()
                        || matches!(first.referent().class(), Class::Str | Class::String)) =>
            {
                let position = Ty::primitive("usize");
                if matches!(expr.index().kind, Kind::Range(_)) {
                    Ty::std("Range", [position])
                } else {
                    position
                }
            }
            Kind::Borrow(_) => match whole {
                Ty::Ref(_, _, to) if to.is_primitive() => (**to).clone(),
                _ => Ty::Unknown,
            },
            // Nothing here constrains an unsuffixed literal.
            Kind::Cast(_) | Kind::Macro(Macro::Format | Macro::Print | Macro::Write)
                if expr.parts[index].is_marker() =>
            {
                UNCONSTRAINED
            }
            Kind::Macro(Macro::Assert(2)) if index == 1 => primitive(&first),
            Kind::Macro(Macro::VecRepeat) if index == 1 => Ty::primitive("usize"),
            _ => self.expected_argument(expr, index, whole, Purpose::Holds).unwrap_or(Ty::Unknown),
        }
    }

    /// The type that part `index` of a call or constructor should have, when the whole has type `whole`.
    pub fn expected_argument(&self, expr: &Node, index: usize, whole: &Ty, purpose: Purpose) -> Option<Ty> {
        let (is_for_holds, size) = (purpose == Purpose::Holds, || Ty::primitive("usize"));
        let instance = if is_for_holds { whole } else { &Ty::Unknown };
        let field = |path: &syn::Path, member: &syn::Member| {
            let (data, variant) = self.names.constructor(path)?;
            self.names.definitions.field_in(data, variant, member, instance)
        };
        match &expr.kind {
            Kind::Tuple => {
                return whole.children().get(index).filter(|_| matches!(whole, Ty::Tuple(_))).map(|&ty| ty.clone())
            }
            Kind::Macro(Macro::VecRepeat) if index == 1 => return Some(size()),
            Kind::Array | Kind::Repeat(_) | Kind::Macro(Macro::Vec | Macro::VecRepeat) => return whole.element(),
            Kind::Struct(path, members) => {
                let base =
                    || self.names.constructed(expr).filter(|_| is_for_holds).map(|(data, _)| self.data_type(data, &[]));
                return members.get(index).map_or_else(base, |member| field(path, member));
            }
            Kind::Call if index > 0 => {}
            Kind::Method(..) => {}
            _ => return None,
        }
        let receiver = if expr.method_name().is_some() { self.of(expr.receiver()) } else { Ty::Unknown };
        let receiver = if is_for_holds { receiver } else { receiver.closed() };
        let fit = if is_for_holds { PathFit::Whole } else { PathFit::LastTwo };
        if let Some(function) = self.names.plain_function(expr, &receiver, fit) {
            let position = index - usize::from(matches!(expr.kind, Kind::Call));
            let syn::FnArg::Typed(param) = function.signature.inputs.iter().nth(position)? else { return None };
            return Some(self.names.type_in(function, &param.ty));
        }
        let position = index.checked_sub(1)?;
        if let Some(method) = expr.method_name().map(StdMethod::named) {
            if !is_for_holds && method.columns().iter().any(|column| matches!(column, Column::TakesText)) {
                return Some(Ty::shared(Ty::primitive("str")));
            }
            return MethodCall { expected: whole.clone(), ..MethodCall::new(method, &receiver) }
                .expected_argument(position);
        }
        let path = expr.callee().as_path()?;
        if self.names.constructor(path).is_some() {
            return field(path, &position.into());
        }
        match (whole.class(), expr.head_name()?.to_string().as_str()) {
            (Class::Option, "Some") | (Class::Result, "Ok") => Some(whole.argument(0)),
            (Class::Pointer, "new") if is_for_holds => Some(whole.argument(0)),
            (Class::Result, "Err") => Some(whole.argument(1)),
            (_, "with_capacity") => Some(size()),
            _ => None,
        }
    }
}
