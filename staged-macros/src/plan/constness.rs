//! Which stages are `const`.
//!
//! A `const fn` may have any code at stage 2, so that stage is `const` only where it is sure to compile as such.

use super::program::{Program, Unit};
use super::recursion::seen;
use crate::check::term::{Access, Form, LoopHead, Role, Rust, Term};
use crate::items::ty::Ty;
use crate::stdlib::constant::{is_const_on_integers, is_const_on_slices};
use crate::stdlib::Class;
use crate::syntax::ancestry::Ancestry;
use crate::syntax::tree::{Header, Kind, Node, Stage};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ConstStages {
    Neither,
    First,
    Both,
}

impl ConstStages {
    pub fn has(self, stage: Stage) -> bool {
        self >= if stage == Stage::One { ConstStages::First } else { ConstStages::Both }
    }

    /// The function's callees must have been decided.
    pub(super) fn of(program: &Program, unit: &Unit) -> Self {
        let is_possible = unit.function.written.constness.is_some()
            && !unit.has_limit
            && !unit.group.is_recursive()
            && !unit.shape.needs_heap()
            && !unit.holds_unknown_type();
        if !is_possible {
            return ConstStages::Neither;
        }
        let callees = unit.calls.iter().map(|call| match seen(call) {
            Some(callee) if callee == unit.id => ConstStages::Both,
            Some(callee) => program[callee].const_stages,
            None => ConstStages::First,
        });
        let own = if LateCode::of(unit).is_const() { ConstStages::Both } else { ConstStages::First };
        callees.fold(own, Ord::min)
    }
}

struct LateCode<'a> {
    unit: &'a Unit<'a>,
    /// The body of the plain function, if there is one. Rustc checks that all of that is `const`.
    checked: Option<Ancestry<'a>>,
}

impl<'a> LateCode<'a> {
    fn of(unit: &'a Unit<'a>) -> Self {
        LateCode { unit, checked: unit.has_plain_function.then(|| Ancestry::of(unit.plain_body)) }
    }

    fn is_const(&self) -> bool {
        let (unit, signature) = (self.unit, &self.unit.function.signature);
        let variables = unit.body.types.variables.values().filter(|it| it.stage == Stage::Two || it.ty.is_mixed());
        let mut types: Vec<&Ty> = variables.map(|variable| &variable.ty).collect();
        types.extend(
            signature.params.iter().map(|param| &param.ty).chain([&signature.output.value]).filter(|ty| ty.is_mixed()),
        );
        // A tail loop and a divided tuple move values in ways that the plain function does not.
        let moves_as_written = self.checked.is_some()
            && unit.tail_calls.loops.is_empty()
            && types.iter().all(|ty| ty.is_late() || !ty.is_mixed());
        let mut is_const = moves_as_written || types.into_iter().all(is_simple);
        unit.body.term.visit(&mut |term| is_const &= self.allows(term));
        is_const
    }

    fn allows(&self, term: &Term) -> bool {
        match &term.form {
            Form::Rust(Rust { late: None, .. } | Rust { role: Role::Declaration, .. }) => true,
            Form::Rust(Rust { role: Role::Written(id), .. }) => {
                self.checked.as_ref().is_some_and(|checked| checked.node(*id).is_some())
                    || self.unit.ancestry.node(*id).is_some_and(|node| self.is_built_in(node))
            }
            Form::Rust(Rust { late: Some(late), .. }) => only_moves_values(late.own_tokens()),
            Form::Hold(hold) => {
                matches!(hold.access, Access::Place | Access::Index) && (self.checked.is_some() || is_simple(&hold.ty))
            }
            Form::Loop(repeated) => !matches!(repeated.header, LoopHead::For { .. }),
            Form::Closure(_) => false,
            Form::Ground(..) | Form::Statement(..) | Form::Item(..) | Form::Held(..) | Form::Block(_) => true,
            Form::Branch(_) | Form::Jump(_) | Form::Diverge(_) | Form::Call(_) => true,
        }
    }

    fn type_of(&self, node: &Node) -> &Ty {
        self.unit.body.types.exprs.get(&node.id).unwrap_or(&Ty::Unknown)
    }

    /// Whether the node calls no trait's method, and no function that is not `const`.
    fn is_built_in(&self, node: &Node) -> bool {
        let is_primitive = |part: &Node| self.type_of(part).is_primitive();
        let is_slice = |part: &Node| matches!(self.type_of(part).referent(), Ty::Slice(_) | Ty::Array(..));
        let is_option = |part: &Node| part.as_path().is_some_and(|path| path.is_ident("Some") || path.is_ident("None"));
        match &node.kind {
            Kind::Variable(_) | Kind::Literal(_) | Kind::Paren | Kind::Tuple | Kind::Array | Kind::Repeat(_) => true,
            Kind::Block(_) | Kind::Let(..) | Kind::Statement(_) | Kind::Item(_) | Kind::Assign | Kind::Borrow(_) => {
                true
            }
            Kind::If | Kind::Test(_) | Kind::Match | Kind::Arm(..) | Kind::Jump(_) => true,
            // Each value has a simple type, so these look into no smart pointer.
            Kind::Field(_) | Kind::Unary(syn::UnOp::Deref(_)) => true,
            Kind::Loop(_, header) => !matches!(header, Header::For(_)),
            Kind::Unary(_) | Kind::Binary(_) | Kind::Cast(_) => node.parts.iter().all(is_primitive),
            Kind::Index => is_slice(node.base()) && is_primitive(node.index()),
            Kind::Path(..) => is_option(node) || is_primitive(node),
            Kind::Call => is_option(node.callee()),
            Kind::Method(name, _) => match self.type_of(node.receiver()).referent().class() {
                Class::Integer => is_const_on_integers(&name.to_string()),
                class => (class == Class::Str || is_slice(node.receiver())) && is_const_on_slices(&name.to_string()),
            },
            _ => false,
        }
    }
}

/// Whether it has no destructor, and nothing that it leads to has a `Deref` of its own.
fn is_simple(ty: &Ty) -> bool {
    !ty.any(&|part| match part {
        Ty::Next(_) | Ty::Ref(..) | Ty::Tuple(_) | Ty::Array(..) | Ty::Slice(_) | Ty::Never => false,
        _ => !part.is_primitive() && !matches!(part.class(), Class::Str | Class::Option),
    })
}

/// Whether the stage-2 part of some stage-1 code only names, borrows, assigns or pairs values.
fn only_moves_values(rust: TokenStream) -> bool {
    let mut follows_name = false;
    rust.into_iter().all(|token| {
        let is_called = std::mem::replace(&mut follows_name, matches!(token, TokenTree::Ident(_)));
        match token {
            TokenTree::Group(group) => {
                !is_called && group.delimiter() == Delimiter::Parenthesis && only_moves_values(group.stream())
            }
            TokenTree::Punct(mark) => matches!(mark.as_char(), ',' | '&' | '*' | '=' | ';'),
            TokenTree::Ident(_) => true,
            TokenTree::Literal(_) => false,
        }
    })
}
