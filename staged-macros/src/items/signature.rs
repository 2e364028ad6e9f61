//! A staged function's signature, with every parameter and lifetime assigned to its stage.

use super::definitions::{parameter_name, Definitions};
use crate::items::ty::{written_payload, ClosureBoundary, ClosureTy, Output, Ty, TypeScope};
use crate::syntax::tree::Stage;
use crate::util::error::Errors;
use crate::util::names::{self, Namer};
use crate::util::tokens;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::Ident;
use quote::{quote, ToTokens};
use std::rc::Rc;
use syn::{parse_quote, FnArg, GenericParam, Lifetime, Type, WherePredicate};

pub const BOUNDARY_LIFETIME: &str = "'boundary";

pub struct Signature {
    pub params: Vec<Param>,
    /// Its elided lifetimes are still elided: which one they mean depends on what is held.
    pub output: Output,
    pub written_output: Option<Type>,
    /// The impl's parameters and then the function's, without their bounds and without closure types.
    pub generics: Vec<GenericParam>,
    pub predicates: Vec<WherePredicate>,
    /// Names given to the parameters' elided lifetimes.
    pub elided: Vec<Lifetime>,
    /// A type parameter for the boundary of each closure parameter.
    pub closure_boundaries: Vec<Ident>,
    pub closure_parameters: Vec<(Ident, Ty)>,
}

pub struct Param {
    pub ty: Ty,
    /// With its elided lifetimes named.
    pub written: Type,
    pub attrs: Vec<syn::Attribute>,
    pub receiver: Option<syn::Receiver>,
}

/// Gives a name to each lifetime that `written` elides, leaving those that an `Fn` or `fn` type binds.
pub fn name_elided(written: &mut Type, fresh: &mut dyn FnMut() -> Lifetime) {
    struct Naming<'a>(&'a mut dyn FnMut() -> Lifetime);
    impl VisitMut for Naming<'_> {
        fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
            reference.lifetime.get_or_insert_with(|| names::lifetime("_"));
            visit_mut::visit_type_reference_mut(self, reference);
        }
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident == "_" {
                *lifetime = (self.0)();
            }
        }
        fn visit_type_fn_ptr_mut(&mut self, _: &mut syn::TypeFnPtr) {}
        fn visit_parenthesized_generic_arguments_mut(&mut self, _: &mut syn::ParenthesizedGenericArguments) {}
        fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
    }
    Naming(fresh).visit_type_mut(written);
}

pub fn receiver_type(receiver: &syn::Receiver) -> Type {
    match &receiver.kind {
        syn::ReceiverKind::Reference(and, lifetime, mutability) => {
            parse_quote!(#and #lifetime #mutability Self)
        }
        syn::ReceiverKind::Typed(_, written) => (**written).clone(),
        _ => parse_quote!(Self),
    }
}

impl Signature {
    pub fn read(
        written: &syn::Signature,
        owner: Option<&super::Owner>,
        definitions: &Definitions,
        errors: &mut Errors,
    ) -> Self {
        let mut signature = Signature {
            params: Vec::new(),
            output: Output::of(Ty::UNIT),
            written_output: None,
            generics: Vec::new(),
            predicates: Vec::new(),
            elided: Vec::new(),
            closure_boundaries: Vec::new(),
            closure_parameters: Vec::new(),
        };
        owner
            .iter()
            .map(|owner| &owner.generics)
            .chain([&written.generics])
            .for_each(|generics| signature.add_generics(generics));
        let self_type = owner.map(|owner| &owner.self_type);
        let scope = TypeScope { definitions, self_type, closure_parameters: &[] };
        let closure_parameters = signature.take_closure_parameters(scope, errors);
        let scope = TypeScope { closure_parameters: &closure_parameters, ..scope };
        let declared =
            signature.generics.iter().map(|parameter| names::local(parameter_name(parameter).trim_start_matches('\'')));
        let mut namer = Namer::avoiding(quote!(#(#declared)* boundary held argument));
        for input in &written.inputs {
            signature.add_param(input, scope, &mut namer, errors);
        }
        if let syn::ReturnType::Type(_, output) = &written.output {
            signature.output = Output::of(scope.read(output, Stage::One, errors));
            signature.written_output = Some((**output).clone());
            if signature.output.value.any(&|ty| matches!(ty, Ty::Closure(_))) {
                errors.report(
                    output,
                    "a staged function cannot return a stage-1 closure that has a stage-2 part",
                    "take the closure's parameters as the function's own, or return `Next<impl Fn(…)>`",
                );
                signature.output = Output::of(Ty::Error);
            }
        }
        signature.closure_parameters = closure_parameters;
        signature
    }

    fn add_generics(&mut self, generics: &syn::Generics) {
        for mut parameter in generics.params.iter().cloned() {
            match &mut parameter {
                GenericParam::Lifetime(syn::LifetimeParam { lifetime, bounds, .. }) if !bounds.is_empty() => {
                    let bounds = std::mem::take(bounds);
                    self.predicates.push(parse_quote!(#lifetime: #bounds));
                }
                GenericParam::Type(syn::TypeParam { ident, bounds, .. }) if !bounds.is_empty() => {
                    let bounds = std::mem::take(bounds);
                    self.predicates.push(parse_quote!(#ident: #bounds));
                }
                _ => {}
            }
            self.generics.push(parameter);
        }
        self.predicates.extend(generics.where_clause.iter().flat_map(|clause| clause.predicates.iter().cloned()));
    }

    /// Removes each `F: Fn(Next<T>)`, which becomes a different bound at each stage.
    fn take_closure_parameters(&mut self, scope: TypeScope, errors: &mut Errors) -> Vec<(Ident, Ty)> {
        let mut closures: Vec<(Ident, Ty)> = Vec::new();
        for predicate in &self.predicates {
            let WherePredicate::Type(predicate) = predicate else { continue };
            let name = super::type_name(&predicate.bounded_ty).cloned();
            let boundary = ClosureBoundary::Parameter(names::local("B"));
            let on_same_type = self.predicates.iter().filter_map(|other| match other {
                WherePredicate::Type(other) if super::type_name(&other.bounded_ty) == name.as_ref() => {
                    Some(&other.bounds)
                }
                _ => None,
            });
            let closure = scope
                .definitions
                .mentions_mixed(predicate.to_token_stream())
                .then(|| scope.closure(on_same_type.flatten(), boundary, errors));
            match name.clone().zip(closure.flatten()) {
                Some(closure) => closures.push(closure),
                None if scope.definitions.mentions_mixed(predicate.to_token_stream()) => {
                    errors.report(
                        predicate,
                        "only an `Fn`, `FnMut` or `FnOnce` bound can mention `Next`",
                        "take `Next` out of the bound, and put the bounded type in one, as in `items: Next<I>`",
                    );
                }
                None => {}
            }
        }
        let is_closure = |name: &String| closures.iter().any(|(closure, _)| closure == name);
        self.generics.retain(|parameter| !is_closure(&parameter_name(parameter)));
        self.predicates.retain(|predicate| {
            let rust = predicate.to_token_stream();
            !scope.definitions.mentions_mixed(rust.clone()) && !tokens::word_list(rust).iter().any(is_closure)
        });
        closures
    }

    fn add_param(&mut self, input: &FnArg, scope: TypeScope, namer: &mut Namer, errors: &mut Errors) {
        let (mut written, attrs, receiver, name) = match input {
            FnArg::Typed(typed) => {
                let name =
                    if let syn::Pat::Ident(name) = &*typed.pat { names::plain(&name.ident) } else { "part".to_owned() };
                ((*typed.ty).clone(), typed.attrs.clone(), None, name)
            }
            FnArg::Receiver(receiver) => {
                (receiver_type(receiver), receiver.attrs.clone(), Some(receiver.clone()), "this".to_owned())
            }
        };
        name_elided(&mut written, &mut || {
            self.elided.push(namer.label(&name));
            self.elided[self.elided.len() - 1].clone()
        });
        let ty = scope.read(&written, Stage::One, errors);
        let ty = self.name_closure_boundaries(&ty, &name, namer);
        self.params.push(Param { ty, written, attrs, receiver });
    }

    fn name_closure_boundaries(&mut self, ty: &Ty, param: &str, namer: &mut Namer) -> Ty {
        match ty {
            Ty::Closure(closure) if matches!(closure.boundary, ClosureBoundary::Parameter(_)) => {
                let name = namer.fresh(&format!("{}Part", names::camel_case(param)));
                self.closure_boundaries.push(name.clone());
                Ty::Closure(Rc::new(ClosureTy { boundary: ClosureBoundary::Parameter(name), ..(**closure).clone() }))
            }
            other => other.map_children(&mut |child| self.name_closure_boundaries(child, param, namer)),
        }
    }

    /// Whether plain code can call the function: its signature has only `Next`s, tuples and closure parameters.
    pub fn has_entry_points(&self) -> bool {
        self.params.iter().all(|param| param.ty.can_leave_its_block()) && self.output.value.can_leave_its_block()
    }

    pub fn has_receiver(&self) -> bool {
        self.params.first().is_some_and(|param| param.receiver.is_some())
    }

    /// The `T` of `self: Next<T>`.
    pub fn late_receiver(&self) -> Option<&Type> {
        written_payload(&self.params.first().filter(|param| param.receiver.is_some())?.written)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.generics.iter().any(|parameter| parameter_name(parameter) == name)
    }

    /// The names of the type and const parameters.
    pub fn type_parameters(&self) -> Vec<String> {
        self.generics.iter().map(parameter_name).filter(|name| !name.starts_with('\'')).collect()
    }

    /// The function's own lifetimes that occur in `rust`, each once.
    pub fn lifetimes_in(&self, rust: proc_macro2::TokenStream) -> Vec<Lifetime> {
        let words = tokens::words(rust);
        self.lifetimes().filter(|lifetime| words.contains(&lifetime.to_string())).cloned().collect()
    }

    /// The declared lifetimes, then the elided ones.
    pub fn lifetimes(&self) -> impl Iterator<Item = &Lifetime> {
        let declared = self.generics.iter().filter_map(|parameter| match parameter {
            GenericParam::Lifetime(parameter) => Some(&parameter.lifetime),
            _ => None,
        });
        declared.chain(&self.elided)
    }
}
