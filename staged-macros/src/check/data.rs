//! Mixed data. Both stages build and take apart the same shape: stage 1 with the ground leaves, stage 2 with the late ones.

use super::{mismatch, Checked, Checker, Want, Why};
use crate::check::term::{Role, Term};
use crate::items::ty::{Class, Ty};
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Kind, Macro, Mutability, Node, Stage};
use crate::typing::Purpose;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

impl Checker<'_> {
    /// An operand of `index` that stage 1 does not have, and whether stage 2 reads it with `prev!`.
    fn late_operand<'n>(&self, index: &'n Node) -> Option<(&'n Node, bool)> {
        match &index.kind {
            Kind::Prev => Some((index, true)),
            Kind::Variable(id) => {
                let variable = self.typer.types.variables.get(id)?;
                (variable.stage == Stage::Two || variable.ty.is_late()).then_some((index, variable.ty.is_late()))
            }
            Kind::Paren | Kind::Binary(_) | Kind::Cast(_) => {
                index.parts.iter().find_map(|part| self.late_operand(part))
            }
            _ => None,
        }
    }

    /// Checks a value that goes inside mixed data, where a reference to a `Next` needs a stand-in at stage 1.
    pub(super) fn component(&mut self, expr: &Node, want: &Want) -> Checked {
        let mut checked = self.early(expr, want);
        if let (Ty::Ref(_, mutability, _), true) = (&checked.ty, checked.ty.is_late()) {
            let (value, runtime) = (hole(0), self.given.runtime);
            let stand_in = if *mutability == Mutability::Shared { quote!(&()) } else { quote!(#runtime::unit_mut()) };
            let early = Template::new(quote!({ let _ = #value; #stand_in }));
            checked.term = Term::rust(Some(early), Some(Template::identity()), vec![checked.term], Role::Inert);
        }
        checked
    }

    /// Tuples, arrays, `vec!`, struct literals and calls of constructors.
    pub(super) fn construct(&mut self, expr: &Node, want: &Want) -> Checked {
        let mut parts: Vec<Checked> = Vec::new();
        let whole = want.ty.merged(self.typer.learned(expr).unwrap_or(&Ty::Open));

        for (index, part) in expr.parts.iter().enumerate() {
            parts.push(match (&expr.kind, index) {
                (Kind::Call, 0) => Checked::ground(part, Ty::Unknown),
                (Kind::Macro(Macro::VecRepeat), 1) if parts[0].ty.is_mixed() => {
                    Checked::new(self.hold_index(part), Ty::Unknown)
                }
                (Kind::Call, 1) if whole.is_mixed() && expr.head_name().is_some_and(|name| name == "with_capacity") => {
                    Checked::new(self.hold_index(part), Ty::Unknown)
                }
                _ => {
                    let want = match self.typer.expected_argument(expr, index, &whole, Purpose::Holds) {
                        Some(declared) if self.typer.names.constructed(expr).is_some() => Want::declared(declared),
                        expected => want.part(expected),
                    };
                    self.component(part, &want)
                }
            });
        }
        let mut ty = self.typer.result_type(expr, Stage::One);
        if parts.iter().any(|part| matches!(part.ty, Ty::Error)) {
            return Checked::error();
        } else if matches!(expr.kind, Kind::Array | Kind::Macro(Macro::Vec)) && ty.is_mixed() {
            self.typer.learn(expr, &ty.outline());
        }
        if whole.is_mixed() {
            ty = ty.merged(&whole);
        }
        if !ty.is_mixed() {
            let stray = expr.parts.iter().zip(&parts).find(|(_, part)| part.ty.is_mixed());
            if let Some((part, _)) = stray {
                let help = "declare the type in the same `#[staged] mod`, with a `Next` field; or build the whole value inside `next!(…)`";
                return self.error(
                    part,
                    "this has a stage-2 part, but the type that it goes into is not known to have one",
                    help,
                );
            }
            let constructed = self.operation(expr, parts);
            return Checked { ty, ..constructed };
        }
        let late = self.late_constructor(expr, &ty).map_or_else(|| expr.template.clone(), Template::new);
        let mut terms: Vec<Term> = parts.into_iter().map(|part| part.term).collect();
        if let (Kind::Call, Some(callee)) = (&expr.kind, terms.first_mut()) {
            let path = &expr.callee().template;
            *callee = Term::rust(Some(path.clone()), Some(path.clone()), Vec::new(), Role::Inert);
        }
        Checked::new(Term::rust(Some(expr.template.clone()), Some(late), terms, Role::Inert), ty)
    }

    /// Stage 2's half of a constructor, where it is not spelled like stage 1's.
    fn late_constructor(&self, expr: &Node, ty: &Ty) -> Option<TokenStream> {
        let runtime = self.given.runtime;
        let arguments = (1..expr.parts.len()).map(hole);
        let Some((data, variant)) = self.typer.names.constructed(expr) else {
            let name = expr.head_name()?;
            return Some(match (&expr.kind, ty.class()) {
                (Kind::Call, Class::Result) if name == "Ok" || name == "Err" => {
                    quote!(#runtime::Result::<_, ()>::#name(#(#arguments),*))
                }
                (Kind::Call, _) if name == "default" => {
                    let late_type = self.printer().at_stage(&ty.outline(), Stage::Two);
                    quote!(<#late_type as #runtime::Default>::default())
                }
                _ => return None,
            });
        };
        let constructor = data.late_constructor(variant, expr.span);
        Some(match &expr.kind {
            Kind::Struct(_, members) => {
                let fields = members.iter().enumerate().map(|(index, member)| {
                    let value = hole(index);
                    quote!(#member: #value,)
                });
                let base = (expr.parts.len() > members.len()).then(|| hole(members.len())).into_iter();
                quote_spanned!(crate::util::names::at(expr.span)=> #constructor { #(#fields)* #(..#base)* })
            }
            Kind::Call => quote_spanned!(expr.span=> #constructor(#(#arguments),*)),
            _ => constructor,
        })
    }

    /// Stage 2's half of a stage-1 look at mixed `data` in hole 0: whatever was moved into it must still be dropped.
    pub(super) fn drop_of_temporary(&self, data: &Node) -> Option<Template> {
        let is_place =
            matches!(data.unwrapped().kind, Kind::Variable(_) | Kind::Field(_) | Kind::Index | Kind::Unary(_));
        (!is_place).then(|| self.drop_of_part())
    }

    pub(super) fn drop_of_part(&self) -> Template {
        let (runtime, part) = (self.given.runtime, hole(0));
        Template::new(quote!(#runtime::drop(#part)))
    }

    /// `&place`, `*place`, `place.field` and `place[index]`.
    pub(super) fn projection(&mut self, expr: &Node, want: &Want) -> Checked {
        let inner = match (&expr.kind, &want.ty) {
            (Kind::Borrow(_), Ty::Ref(_, _, to)) if to.is_mixed() => match (&**to, &expr.base().unwrapped().kind) {
                (Ty::Slice(element), Kind::Array | Kind::Repeat(_)) => {
                    Want::declared(Ty::Array(element.clone(), TokenStream::new()))
                }
                (Ty::Slice(element), Kind::Macro(_)) => Want::declared(Ty::std("Vec", [(**element).clone()])),
                (_, Kind::Variable(_) | Kind::Field(_) | Kind::Index | Kind::Unary(_)) | (Ty::Slice(_), _) => Want::ANY,
                _ => Want::declared((**to).clone()),
            },
            _ => Want::ANY,
        };
        let base = self.early(expr.base(), &inner);
        let looks_inside = !matches!((&expr.kind, &base.ty), (Kind::Borrow(_), _) | (Kind::Unary(_), Ty::Ref(..)));
        if base.ty.is_late() && looks_inside {
            return self.conform(expr.base(), base, &Want::ground(Why::Operand));
        } else if matches!((&expr.kind, &base.ty), (Kind::Borrow(Mutability::Mutable), Ty::Iter(_)))
            && base.ty.is_mixed()
        {
            return self.error(
                expr,
                "through this `&mut`, an iterator over mixed data could advance at stage 1 only",
                "use `while let Some(item) = iterator.next()`",
            );
        } else if let Some((late, is_next)) = expr.parts.get(1).and_then(|index| self.late_operand(index)) {
            let (problem, help) = mismatch::late_index(expr, &base.ty, late, is_next);
            return self.error(late, problem, help);
        } else if !base.ty.is_mixed() {
            let mut parts = vec![base];
            parts.extend(expr.parts.get(1).map(|index| self.early(index, &Want::ground(Why::Operand))));
            return self.operation(expr, parts);
        }
        let mut is_view = base.is_view;
        let mut parts = vec![base.term];
        if let Some(index) = expr.parts.get(1) {
            let held = self.hold_index(index);
            is_view &= super::methods::is_plain_index(&held);
            parts.push(held);
        }
        let ty = self.typer.result_type(expr, Stage::One);
        let can_panic = matches!(expr.kind, Kind::Index);
        let role = if can_panic || !(is_view || ty.is_mixed()) { Role::Expression } else { Role::Inert };
        let early = (can_panic || !ty.is_late()).then(|| expr.template.clone());
        match (ty.is_mixed(), is_view) {
            (false, true) => Checked::ground(expr, ty),
            (false, false) => Checked::new(
                Term::rust(early, self.drop_of_temporary(expr.base()).filter(|_| !can_panic), parts, role),
                ty,
            ),
            (true, _) => Checked { term: Term::rust(early, Some(expr.template.clone()), parts, role), ty, is_view },
        }
    }
}
