//! `late` and `owned`: a boundary's lifetimes follow from the signature, and what is held is fitted to them.

use super::field_types;
use super::generics::BoundaryGenerics;
use super::lifetimes::{add_bound, held_from, propagate_bounds};
use super::program::{Program, Unit};
use super::recursion::{seen, Group};
use crate::check::term::{Call, HeldLifetime};
use crate::items::ty::Ty;
use crate::items::{Param, BOUNDARY_LIFETIME};
use crate::syntax::tree::Stage;
use crate::util::error::Errors;
use crate::util::names::{self, Namer};
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::Lifetime;

pub(super) fn solve(program: &mut Program, group: &Group) {
    let members = program.members(group);
    let declared = members.iter().flat_map(|member| member.function.signature.lifetimes());
    let early = Namer::avoiding(quote!(#(#declared)*)).label("early");
    let is_owned = members.iter().any(|member| member.function.options.owned.is_some());
    let mut held_by_group: Vec<Lifetime> = Vec::new();
    for &member in &group.members {
        field_types::assign(program, member);
        let unit = &program[member];
        let mut generics = unit.fixed_generics(&early, is_owned);
        let words = tokens::words(unit.field_types.parameters.iter().cloned().collect());
        let is_held = |lifetime: &Lifetime| words.contains(&lifetime.to_string());
        held_by_group.extend(generics.lifetimes.iter().filter(|own| is_held(own)).cloned());
        for (own, stand_in) in generics.merged.iter().filter(|(own, to)| is_held(own) && to.ident != "static") {
            held_by_group.push(stand_in.clone());
            let is_shared = *own == BoundaryGenerics::held_lifetime();
            for source in if is_shared { held_from(program, unit) } else { vec![own.clone()] } {
                add_bound(&mut generics.outlives, &source, stand_in);
            }
        }
        if let Some(returned) = unit.returned_lifetime().filter(|own| generics.promised.iter().any(|(it, _)| it == own))
        {
            add_bound(&mut generics.outlives, &returned, &early);
            // `&self` says that the owner's lifetimes outlive it, and stage 2 has no `self` to say so.
            let owners =
                generics.lifetimes.iter().filter(|own| unit.is_of_owner(own) && unit.function.signature.has_receiver());
            generics.stage_two_outlives = owners.map(|own| (own.clone(), early.clone())).collect();
        }
        program.units[member.0].generics = generics;
        field_types::assign(program, member);
    }
    // The members share their nodes, so each needs the lifetimes of what the others hold.
    for member in &group.members {
        let own = &mut program.units[member.0].generics.lifetimes;
        for lifetime in &held_by_group {
            if !own.contains(lifetime) {
                own.push(lifetime.clone());
            }
        }
    }
    while propagate_bounds(program, group) {}
    for member in &group.members {
        let BoundaryGenerics { promised, outlives, .. } = &mut program.units[member.0].generics;
        promised.retain(|bound| !outlives.contains(bound));
    }
}

impl Unit<'_> {
    pub(super) fn has_fixed_lifetimes(&self) -> bool {
        self.is_late() || self.is_owned()
    }

    fn is_owned(&self) -> bool {
        self.group.members.iter().any(|member| self.source.functions[member.0].options.owned.is_some())
    }

    fn is_of_owner(&self, lifetime: &Lifetime) -> bool {
        self.function.owner.iter().flat_map(|owner| owner.generics.lifetimes()).any(|own| own.lifetime == *lifetime)
    }

    /// The lifetimes in the stage-1 part of `param`, with those of `Self` and of the bounds of an `impl Trait`.
    pub(super) fn early_lifetimes(&self, param: &Param) -> Vec<Lifetime> {
        let mut rust = self.printer().divided(&param.ty, Stage::One).unwrap_or_default();
        let words = tokens::words(rust.clone());
        for own in self.function.written.generics.type_params() {
            if self.function.elisions.impl_parameters.contains(&own.ident) && words.contains(&own.ident.to_string()) {
                own.to_tokens(&mut rust);
            }
        }
        self.function.signature.lifetimes_in(rust)
    }

    /// The lifetimes of all the stage-1 parameters, in the order of their declaration.
    fn stage_one_lifetimes(&self) -> Vec<Lifetime> {
        let signature = &self.function.signature;
        let all = signature.params.iter().flat_map(|param| self.early_lifetimes(param));
        signature.lifetimes_in(quote!(#(#all)*))
    }

    /// The lifetime of stage 1 that stage 2's result has.
    fn returned_lifetime(&self) -> Option<Lifetime> {
        let (signature, elided) = (&self.function.signature, self.elided_in_result());
        let result = signature.output.value.with_elided(&elided.unwrap_or_else(|| names::lifetime("static")));
        let words = tokens::words(self.printer().at_stage(&result, Stage::Two));
        self.stage_one_lifetimes().into_iter().find(|own| words.contains(&own.to_string()))
    }

    /// The lifetime of `&self` in `stage2`, if the result borrows from it. Under `owned` that is where a copy is.
    pub fn borrow_of_boundary(&self) -> Option<Lifetime> {
        if self.function.signature.declares(BOUNDARY_LIFETIME) {
            return Some(names::lifetime(&BOUNDARY_LIFETIME[1..]));
        }
        self.is_owned().then(|| self.returned_lifetime()).flatten()
    }

    /// A lifetime that nothing can stand in for is merged with `'static`, and [`check`] reports its use.
    fn fixed_generics(&self, early: &Lifetime, is_owned: bool) -> BoundaryGenerics {
        let (function, signature) = (self.function, &self.function.signature);
        let (elided, mut lifetimes): (Vec<Lifetime>, Vec<Lifetime>) = self
            .stage_one_lifetimes()
            .into_iter()
            .filter(|_| !is_owned)
            .partition(|own| signature.elided.contains(own));
        let has_early = !elided.is_empty() && (function.elisions.has_early_lifetime || function.options.late.is_none());
        lifetimes.extend(has_early.then(|| early.clone()));
        let rest = if has_early { early.clone() } else { names::lifetime("static") };
        // What may borrow from several parameters must last as long as the result does.
        let shared = self.returned_lifetime().filter(|own| lifetimes.contains(own)).or(lifetimes.last().cloned());
        let others = signature.lifetimes().filter(|own| !lifetimes.contains(own));
        let mut merged: Vec<_> = others.map(|own| (own.clone(), rest.clone())).collect();
        merged.push((BoundaryGenerics::held_lifetime(), shared.unwrap_or(rest)));
        let promised = elided.into_iter().filter(|_| has_early).map(|own| (own, early.clone())).collect();
        BoundaryGenerics { promised, ..BoundaryGenerics::new(function, lifetimes, merged) }
    }
}

impl Program<'_> {
    /// If `call` is of a `late` function, what each lifetime of its boundary borrows from in the caller.
    pub(super) fn fixed_arguments(&self, caller: &Unit, call: &Call) -> Option<Vec<HeldLifetime>> {
        let callee = seen(call).map(|id| &self[id]).filter(|callee| callee.is_late())?;
        let argument = |lifetime: &Lifetime| {
            if caller.is_of_owner(lifetime) && callee.is_of_owner(lifetime) {
                return HeldLifetime(vec![lifetime.clone()]);
            }
            let reaches = |own: &Lifetime| callee.generics.outlived_by(own).contains(&lifetime);
            let pairs = call.args.iter().zip(&callee.function.signature.params);
            let lending = pairs.filter(|(_, param)| callee.early_lifetimes(param).iter().any(reaches));
            let sources = lending.flat_map(|(argument, _)| &argument.borrows.0);
            HeldLifetime(caller.function.signature.lifetimes_in(quote!(#(#sources)*)))
        };
        Some(callee.generics.lifetimes.iter().map(argument).collect())
    }
}

/// Reports what is held with a lifetime that the boundary cannot have.
pub fn check(program: &Program, errors: &mut Errors) {
    for unit in program.units.iter().filter(|unit| unit.has_fixed_lifetimes()) {
        let borrows = |ty: TokenStream| {
            let mut words = tokens::word_list(ty).into_iter();
            words.any(|word| unit.generics.stand_in(&word).is_some_and(|stand_in| stand_in.ident == "static"))
        };
        let mut holds: Vec<_> = unit.holds.values().collect();
        holds.sort_by_key(|hold| hold.site.0);
        for hold in holds {
            let (problem, help) = match borrows(unit.printer().ground(&hold.ty)) {
                true if unit.is_owned() => (
                    "`owned` cannot copy this value into the boundary, and it borrows from an argument",
                    "hold the parts that stage 2 needs as values that own their data, or remove `owned`",
                ),
                true => (
                    "stage 2 needs this value, but it has a lifetime that no stage-1 parameter shows",
                    "write the lifetime in the parameter's type, as in `Name<'_>`",
                ),
                false if is_shortened_invariantly(unit, &hold.ty) => (
                    "stage 2 needs this value, but its type fixes a lifetime that the signature leaves out",
                    "name that lifetime, as in `fn f<'a>(cell: &Cell<&'a str>)`",
                ),
                false => continue,
            };
            errors.push(syn::Error::new(hold.span, format!("{problem}\nhelp: {help}")));
        }
        for call in unit.calls.iter().filter(|call| unit.group.callee(call).is_none()) {
            if borrows(program.callee_boundary(unit, call)) {
                let name = &call.name;
                let problem =
                    format!("the boundary of `{name}` borrows from an argument, and this one has no lifetime for that");
                errors.report(name, problem, format!("add `owned` to `{name}`"));
            }
        }
    }
}

/// Whether `ty` has a lifetime that the boundary shortens, in a place where Rust does not allow that.
fn is_shortened_invariantly(unit: &Unit, ty: &Ty) -> bool {
    let is_shortened = |name: &str| unit.generics.stand_in(name).is_some();
    // The lifetimes of a held type are a guess, so a parameter must bear it out.
    let is_fixed = |ty: &Ty| unit.source.resolver(unit.function).is_invariant(ty, &is_shortened);
    is_fixed(ty) && unit.function.signature.params.iter().any(|param| !param.ty.is_mixed() && is_fixed(&param.ty))
}
