//! Calls of staged functions: the callee's signature and its boundary's generic arguments, in the caller's terms.

use super::{Checked, Checker, Want};
use crate::check::term::{Callee, Generics, Receiver, Role, Term};
use crate::items::ty::{Arg, Class, ClosureBoundary, Output, Ty};
use crate::items::{parameter_name, Function, FunctionId, RECEIVER_HELPER};
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Kind, Mutability, Node};
use crate::util::names;
use proc_macro2::Ident;
use quote::{quote, quote_spanned, ToTokens};
use std::collections::HashMap;

impl Checker<'_> {
    pub(super) fn seen_call(&mut self, expr: &Node, id: FunctionId, receiver: Option<Checked>) -> Checked {
        let function = &self.typer.names.staged[id.0];
        let signature = &function.signature;
        let nodes = expr.inputs();
        if nodes.len() != signature.params.len() {
            return self.wrong_arity(expr, signature.params.len());
        }
        let spelled = self.typer.spelled_arguments(expr);
        let mut bound = self.spelled_generics(function, expr, &spelled);
        let dotted = if receiver.as_ref().is_some_and(|receiver| !receiver.ty.is_mixed()) {
            Receiver::Dotted
        } else {
            Receiver::None
        };
        let (mut receiver, mut args, mut closures) = (receiver, Vec::new(), Vec::new());
        for (node, param) in nodes.iter().zip(&signature.params) {
            let declared = instantiate(&param.ty, function, &bound);
            let receiver_type = receiver.as_ref().map(|receiver| receiver.ty.clone());
            let checked = match receiver.take() {
                Some(receiver) if param.ty.is_late() => self.late_receiver(node, function, receiver, &declared),
                Some(receiver) => self.adjust_receiver(expr, receiver, &param.ty),
                None => self.early(node, &Want::declared(declared.clone())),
            };
            let is_generic = |name: &str| {
                signature.declares(name) || signature.elided.iter().any(|lifetime| lifetime.to_string() == name)
            };
            let payloads = (param.ty.at_stage_two(), receiver_type.as_ref().map_or(Ty::Unknown, Ty::at_stage_two));
            let (formal, actual) = match &receiver_type {
                Some(_) if param.ty.is_late() => (payloads.0.referent(), payloads.1.referent()),
                Some(actual) => (param.ty.referent(), actual.referent()),
                None => (&param.ty, &checked.ty),
            };
            formal.match_against(actual, &mut |name, argument| {
                if is_generic(&name) && !matches!(&argument, Arg::Type(ty) if !ty.is_nameable()) {
                    bound.entry(name).or_insert(argument);
                }
            });
            if function.options.memo.is_some() && std::ptr::eq(function, self.function) && !param.ty.is_mixed() {
                self.refuse_borrowed_key(node);
            }
            collect_closures(&param.ty, &checked.ty, &mut closures);
            args.push(self.argument(node, checked, Some(&declared)));
        }
        let name =
            if let Kind::Method(name, _) = &expr.kind { name } else { expr.head_name().unwrap_or(function.name()) };
        let mut types = Vec::new();
        for parameter in signature.type_parameters() {
            let shared = self.function.signature.declares(&parameter).then(|| {
                Arg::Type(
                    self.typer.names.scope().read_path(Ident::new(&parameter, proc_macro2::Span::call_site()).into()),
                )
            });
            let Some(argument) = bound.get(&parameter).cloned().or(shared) else {
                let help =
                    format!("spell the generic arguments: `{name}::<{}>(…)`", signature.type_parameters().join(", "));
                return self.error(
                    name,
                    format!(
                        "the caller's boundary must name this call's `{parameter}`, and nothing here tells what it is"
                    ),
                    help,
                );
            };
            bound.insert(parameter, argument.clone());
            types.push(argument);
        }
        let generics = self.call_generics(nodes, &spelled, types, closures);
        let value = instantiate(&signature.output.value, function, &bound);
        let output = Output { value, failure: signature.output.failure.clone() };
        self.staged(expr, name, Callee::Seen { id, generics, receiver: dotted }, args, output)
    }

    fn refuse_borrowed_key(&mut self, argument: &Node) {
        let (Kind::Borrow(_), Some(place)) = (&argument.kind, argument.parts.first()) else { return };
        let owner = if matches!(place.kind, Kind::Index) { place.base() } else { place };
        if owner.as_variable().is_some()
            && matches!(self.typer.of(owner).class(), Class::Vec | Class::String | Class::Set | Class::Map)
        {
            let problem = "`memo` keeps this argument after its caller has returned, so it cannot borrow from a local";
            self.error(argument, problem, "take the parameter by value, such as `Vec<T>` for `&[T]`");
        }
    }

    /// Stage 2 passes a late receiver as an argument, so a method of the owner borrows or dereferences it first.
    fn late_receiver(&mut self, expr: &Node, callee: &Function, receiver: Checked, declared: &Ty) -> Checked {
        let is_ready = match (receiver.ty.at_stage_two(), declared.at_stage_two()) {
            (Ty::Ref(_, _, given), Ty::Ref(_, _, wanted)) => {
                matches!((*given, *wanted), (Ty::Named(given), Ty::Named(wanted)) if given.name == wanted.name)
            }
            _ => false,
        };
        if is_ready || !receiver.ty.is_late() {
            return self.conform(expr, receiver, &Want::declared(declared.clone()));
        }
        let (value, helper) = (hole(0), callee.method_helper(RECEIVER_HELPER));
        let late = Template::new(quote_spanned!(names::at(expr.span)=> #value.#helper()));
        Checked::new(Term::rust(None, Some(late), vec![receiver.term], Role::Expression), declared.clone())
    }

    /// Stage 2 calls a mixed receiver's method as a function, so Rust's borrowing of receivers is spelled out.
    fn adjust_receiver(&mut self, call: &Node, receiver: Checked, declared: &Ty) -> Checked {
        if !receiver.ty.is_mixed() {
            return receiver;
        }
        let (mut rust, mut ty) = (hole(0).into_token_stream(), &receiver.ty);
        while ty.class() != Class::Mixed && (declared.class() != Class::Pointer || ty.class() != Class::Pointer) {
            let Some(inside) = ty.children().first().copied() else { break };
            (rust, ty) = (quote!(*#rust), inside);
        }
        if let Ty::Ref(_, mutability, _) = declared {
            rust = if *mutability == Mutability::Shared { quote!(&#rust) } else { quote!(&mut #rust) };
            if *mutability == Mutability::Mutable {
                self.shapes.reshape(&mut self.typer, call.receiver(), call);
            }
        }
        let template = Template::new(rust);
        Checked::new(
            Term::rust(Some(template.clone()), Some(template), vec![receiver.term], Role::Inert),
            declared.clone(),
        )
    }

    fn spelled_generics(&self, function: &Function, call: &Node, spelled: &[Arg]) -> HashMap<String, Arg> {
        let owner = call
            .callee()
            .as_path()
            .filter(|_| matches!(call.kind, Kind::Call))
            .and_then(|path| path.segments.iter().rev().nth(1));
        let mut bound = HashMap::new();
        if let (Some(self_type), Some(owner)) = (function.self_type(), owner) {
            let actual = self.typer.names.scope().read_path(owner.clone().into());
            function
                .type_scope(self.typer.names.definitions)
                .read_quietly(self_type)
                .match_against(&actual, &mut |name, argument| drop(bound.insert(name, argument)));
            bound.retain(|name, _| function.signature.declares(name));
        }
        let own = function.written.generics.params.iter().map(parameter_name).filter(|name| !name.starts_with('\''));
        let given = own.zip(spelled.iter().filter(|argument| !matches!(argument, Arg::Lifetime(_))).cloned());
        bound.extend(given.filter(|(_, argument)| !matches!(argument, Arg::Type(ty) if !ty.is_nameable())));
        bound
    }

    fn call_generics(
        &mut self,
        arguments: &[Node],
        spelled: &[Arg],
        types: Vec<Arg>,
        closures: Vec<ClosureBoundary>,
    ) -> Generics {
        let default_lifetime = self.borrows.lifetime_of(&self.typer, arguments);
        let default = default_lifetime.name();
        let name = |lifetime: &syn::Lifetime| if lifetime.ident == "_" { default.clone() } else { lifetime.clone() };
        let lifetimes = spelled
            .iter()
            .filter_map(|argument| if let Arg::Lifetime(lifetime) = argument { Some(name(lifetime)) } else { None })
            .collect();
        let types = types
            .into_iter()
            .map(|argument| if let Arg::Type(ty) = argument { Arg::Type(ty.with_elided(&default)) } else { argument })
            .collect();
        Generics { lifetimes, default_lifetime, types, closures }
    }

    /// A staged function of another item. Its signature is taken from how it is called.
    pub(super) fn unseen_call(&mut self, expr: &Node, arguments: Vec<Checked>, result: &Ty) -> Checked {
        let Some(mut path) = expr.callee().as_path().cloned() else { return Checked::error() };
        let (spelled, mut args, mut closures) = (self.typer.spelled_arguments(expr), Vec::new(), Vec::new());
        let Some(last) = path.segments.pop() else { return Checked::error() };
        let name = last.ident;
        for (node, checked) in expr.arguments().iter().zip(arguments) {
            if !checked.ty.can_leave_its_block() {
                let help = format!("move `{name}` into the same `#[staged] mod`, with `Next` in its parameter's type; or keep the whole value in a `Next`");
                return self.error(
                    node,
                    format!("mixed data is private to its block, and `{name}` is outside it"),
                    help,
                );
            }
            collect_closures(&checked.ty, &checked.ty, &mut closures);
            args.push(self.argument(node, checked, None));
        }
        let types: Vec<Arg> =
            spelled.iter().filter(|argument| !matches!(argument, Arg::Lifetime(_))).cloned().collect();
        let types: Vec<Arg> = types
            .into_iter()
            .filter(|argument| closures.is_empty() || !matches!(argument, Arg::Type(Ty::Open)))
            .collect();
        if types.iter().any(|argument| matches!(argument, Arg::Type(ty) if !ty.is_nameable())) {
            return self.error(
                expr.callee(),
                "the caller's boundary must name this call's generic arguments",
                "spell each one, without `_`",
            );
        }
        let generics = self.call_generics(expr.arguments(), &spelled, types, closures);
        let value = match result {
            _ if result.is_mixed() => result.closed(),
            _ if result.is_vague() || result.is_unit() => Ty::next(Ty::Unknown),
            plain => plain.clone(),
        };
        let output = match self.walk.chains.tried.contains_key(&expr.id) {
            true => Output { failure: Output::of(self.failure_around(Ty::next(Ty::Unknown))).failure, value },
            false => Output::of(value),
        };
        if !output.value.can_leave_its_block() {
            let help = format!("move `{name}` into the same `#[staged] mod`");
            return self.error(
                expr.callee(),
                format!("mixed data is expected here, but it is private to its block, and `{name}` is outside it"),
                help,
            );
        }
        let callee = match path.segments.last() {
            Some(owner) if names::is_capitalized(&owner.ident) => {
                path.segments.pop_punct();
                Callee::UnseenMethod { owner: path, generics }
            }
            _ => {
                path.segments.push(name.clone().into());
                Callee::Unseen { path, generics }
            }
        };
        self.staged(expr, &name, callee, args, output)
    }

    /// What an unseen call under `?` returns: the same kind of thing as this function does.
    pub(super) fn failure_around(&self, success: Ty) -> Ty {
        match self.function.signature.output.whole().class() {
            Class::Option => Ty::option(success),
            _ => Ty::std("Result", [success, Ty::Unknown]),
        }
    }
}

/// A callee's type in the caller's terms.
fn instantiate(ty: &Ty, function: &Function, bound: &HashMap<String, Arg>) -> Ty {
    let signature = &function.signature;
    ty.substitute(&|name| match bound.get(name) {
        Some(argument) => Some(argument.clone()),
        None if name.starts_with('\'') && name != "'static" => Some(Arg::Lifetime(names::lifetime("_"))),
        None => signature.declares(name).then_some(Arg::Type(Ty::Unknown)),
    })
}

/// The boundaries that the closures in `actual` give to the closure parameters in `declared`.
fn collect_closures(declared: &Ty, actual: &Ty, found: &mut Vec<ClosureBoundary>) {
    match (declared.as_closure(), actual.as_closure()) {
        (Some(formal), Some(given))
            if formal.boundary != ClosureBoundary::Dynamic || std::ptr::eq(declared, actual) =>
        {
            found.push(given.boundary.clone())
        }
        (Some(formal), None) if formal.boundary != ClosureBoundary::Dynamic => found.push(ClosureBoundary::Dynamic),
        (Some(_), _) => {}
        (None, _) => declared
            .children()
            .iter()
            .zip(actual.children())
            .for_each(|(declared, actual)| collect_closures(declared, actual, found)),
    }
}
