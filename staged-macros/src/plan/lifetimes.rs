//! Which lifetimes a boundary has, what must outlive them, and which one a result's elided lifetimes mean.

use super::generics::BoundaryGenerics;
use super::program::{Program, Unit};
use super::recursion::Group;
use super::{field_types, fixed_lifetimes};
use crate::check::term::{Call, Callee, Generics, HeldLifetime};
use crate::items::ty::{Output, Ty};
use crate::syntax::tree::Stage;
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::Lifetime;

/// A boundary's lifetimes are those in the types that it, or any function that shares its nodes, holds.
pub(super) fn solve(program: &mut Program, group: &Group) {
    if program.members(group).iter().any(|member| member.has_fixed_lifetimes()) {
        return fixed_lifetimes::solve(program, group);
    }
    let held = BoundaryGenerics::held_lifetime();
    let (mut lifetimes, mut has_held, mut merged) = (Vec::new(), false, Vec::new());
    for &member in &group.members {
        field_types::assign(program, member);
        let (signature, mut own_merged) = (&program[member].function.signature, Vec::new());
        let types: TokenStream = program[member].field_types.parameters.iter().cloned().collect();
        has_held |= mentions_held(types.clone());
        for lifetime in signature.lifetimes_in(types) {
            if group.members.len() > 1 && signature.elided.contains(&lifetime) {
                own_merged.push((lifetime, held.clone()));
                has_held = true;
            } else if !lifetimes.contains(&lifetime) {
                lifetimes.push(lifetime);
            }
        }
        merged.push(own_merged);
    }
    lifetimes.extend(has_held.then(|| held.clone()));
    for (&member, merged) in group.members.iter().zip(merged) {
        let mut generics = BoundaryGenerics::new(program[member].function, lifetimes.clone(), merged);
        if has_held {
            for source in generics.merged.iter().map(|(own, _)| own).chain(&held_from(program, &program[member])) {
                add_bound(&mut generics.outlives, source, &held);
            }
        }
        let is_renamed = !generics.merged.is_empty();
        program.units[member.0].generics = generics;
        if is_renamed {
            field_types::assign(program, member);
        }
    }
    while propagate_bounds(program, group) {}
}

fn mentions_held(ty: TokenStream) -> bool {
    tokens::words(ty).contains(&BoundaryGenerics::held_lifetime().to_string())
}

/// The parameters' lifetimes that `'held` stands for, in held values and in the boundaries of callees.
pub(super) fn held_from(program: &Program, unit: &Unit) -> Vec<Lifetime> {
    let mut sources = unit.body.held_from.clone();
    for call in unit.calls.iter().filter(|call| unit.group.callee(call).is_none()) {
        match (program.fixed_arguments(unit, call), generics_of(call)) {
            (Some(arguments), _) => sources.extend(arguments.iter().flat_map(HeldLifetime::bounds).cloned()),
            (None, Some(generics)) if mentions_held(program.callee_boundary(unit, call)) => {
                sources.extend_from_slice(generics.default_lifetime.bounds());
            }
            _ => {}
        }
    }
    sources
}

/// What a recursive call passes to a parameter that is held must live as long as the boundary.
pub(super) fn propagate_bounds(program: &mut Program, group: &Group) -> bool {
    let mut grew = false;
    for &member in &group.members {
        let mut outlives = program[member].generics.outlives.clone();
        for call in &program[member].calls {
            let Some(callee) = group.callee(call).map(|callee| &program[callee]) else { continue };
            for (argument, param) in call.args.iter().zip(&callee.function.signature.params) {
                let own = match &param.ty {
                    _ if callee.has_fixed_lifetimes() => callee.early_lifetimes(param),
                    Ty::Ref(Some(own), ..) => vec![own.clone()],
                    _ => continue,
                };
                for needed in own.iter().flat_map(|own| callee.generics.outlived_by(own)) {
                    for source in &argument.borrows.0 {
                        grew |= add_bound(&mut outlives, source, needed);
                    }
                }
            }
        }
        program.units[member.0].generics.outlives = outlives;
    }
    grew
}

fn generics_of(call: &Call) -> Option<&Generics> {
    match &call.callee {
        Callee::Seen { generics, .. } | Callee::Unseen { generics, .. } | Callee::UnseenMethod { generics, .. } => {
            Some(generics)
        }
        Callee::Closure { .. } => None,
    }
}

/// Returns whether the bound is new.
pub(super) fn add_bound(bounds: &mut Vec<(Lifetime, Lifetime)>, longer: &Lifetime, shorter: &Lifetime) -> bool {
    let bound = (longer.clone(), shorter.clone());
    let is_new = longer != shorter && !bounds.contains(&bound);
    bounds.extend(is_new.then_some(bound));
    is_new
}

fn only(lifetimes: &[Lifetime]) -> Option<Lifetime> {
    lifetimes.first().filter(|_| lifetimes.len() == 1).cloned()
}

impl Unit<'_> {
    /// What an elided lifetime in the result means in the plain function.
    pub(super) fn elided_in_result(&self) -> Option<Lifetime> {
        let signature = &self.function.signature;
        let written = signature.params.iter().map(|param| &param.written);
        let receiver = signature.params.first().filter(|param| param.receiver.is_some());
        receiver
            .and_then(|param| only(&signature.lifetimes_in(param.written.to_token_stream())))
            .or_else(|| only(&signature.lifetimes_in(quote!(#(#written)*))))
    }

    /// The result, with its elided lifetimes named for `stage`, whose parameters have `types`: Rust's own choice
    /// where that stage has it, else the stage's only one.
    pub fn output(&self, stage: Stage, types: TokenStream) -> Output {
        let signature = &self.function.signature;
        let own = signature.lifetimes_in(types);
        let in_stage = self.elided_in_result().map(|lifetime| {
            let stand_in =
                self.generics.stand_in(&lifetime.to_string()).filter(|it| self.generics.lifetimes.contains(it));
            stand_in.filter(|_| stage == Stage::Two && !own.contains(&lifetime)).cloned().unwrap_or(lifetime)
        });
        let is_of_boundary = |lifetime: &Lifetime| {
            self.generics.lifetimes.contains(lifetime) || self.borrow_of_boundary().as_ref() == Some(lifetime)
        };
        let lifetime = in_stage
            .filter(|lifetime| own.contains(lifetime) || is_of_boundary(lifetime))
            .or_else(|| only(&own))
            .or_else(|| only(&self.generics.lifetimes))
            .unwrap_or_else(|| names::lifetime("static"));
        let named = signature.output.whole().with_elided(&lifetime);
        if signature.output.failure.is_some() {
            Output::of(named)
        } else {
            Output { failure: None, value: named }
        }
    }
}
