//! The result of one call of a function in sight, with its generic parameters and lifetimes filled in.

use super::ty::{Arg, Class, Ty, TypeScope};
use super::{name_elided, parameter_name, PlainFunction, Resolver};
use crate::stdlib::types::Quality;
use crate::syntax::tree::Mutability;
use crate::util::visit_mut::VisitMut;
use crate::util::{names, tokens};
use quote::ToTokens;
use syn::{FnArg, GenericArgument, Lifetime, PathArguments, ReturnType, Type, TypeParamBound};

/// What the arguments show of each generic parameter, once for each place where it occurs.
#[derive(Default)]
struct Substitution {
    parameters: Vec<String>,
    found: Vec<(String, Arg)>,
}

impl Resolver<'_> {
    /// `owner` is the receiver, or the type before `::`. `spelled` is the turbofish, and `inputs` include a receiver.
    pub fn instance(self, function: &PlainFunction, owner: Option<&Ty>, spelled: &[Arg], inputs: &[Ty]) -> Ty {
        let ReturnType::Type(_, output) = &function.signature.output else { return Ty::UNIT };
        let own: Vec<String> = function.signature.generics.params.iter().map(parameter_name).collect();
        let mut bindings =
            Substitution { parameters: [&function.outer_parameters[..], &own].concat(), found: Vec::new() };
        let spelled = spelled.iter().filter(|argument| !matches!(argument, Arg::Lifetime(_))).cloned();
        bindings.found.extend(own.into_iter().filter(|name| !name.starts_with('\'')).zip(spelled));
        let scope = TypeScope { self_type: function.self_type.as_ref(), closure_parameters: &[], ..self.scope() };
        if let Some(owner) = owner {
            let declared = scope.read_path(syn::parse_quote!(Self));
            bindings.note(&declared, if matches!(declared, Ty::Ref(..)) { owner } else { owner.referent() });
        }

        // By the rules of elision, the result borrows from `self`, or else from the only lifetime that there is.
        let (mut lender, mut lifetimes) = (None, Vec::new());
        for (position, input) in function.signature.inputs.iter().enumerate() {
            let mut written = match input {
                FnArg::Typed(param) => (*param.ty).clone(),
                FnArg::Receiver(receiver) => super::signature::receiver_type(receiver),
            };
            self.definitions.reveal_lifetimes().visit_type_mut(&mut written);
            name_elided(&mut written, &mut || {
                let lifetime = names::lifetime(&format!("elided_{}", bindings.parameters.len()));
                bindings.parameters.push(lifetime.to_string());
                lifetime
            });
            lifetimes
                .extend(tokens::word_list(written.to_token_stream()).into_iter().filter(|word| word.starts_with('\'')));
            let (declared, given) = (scope.read_quietly(&written), inputs.get(position).unwrap_or(&Ty::Unknown));
            match (input, &declared) {
                (FnArg::Receiver(_), Ty::Ref(lifetime, _, to)) => {
                    lender.clone_from(lifetime);
                    bindings.note(
                        &declared,
                        &Ty::Ref(shared_lifetime(given), Mutability::Shared, Box::new(given.referent().clone())),
                    );
                    bindings.note(to, given.referent());
                }
                (FnArg::Receiver(_), _) => bindings.note(declared.referent(), given.referent()),
                (FnArg::Typed(_), _) => bindings.note(&declared, given),
            }
        }
        if let (None, [only]) = (&lender, &lifetimes[..]) {
            lender = syn::parse_str(only).ok();
        }
        let result = iterators_seen(scope, &scope.read_quietly(output));
        let result = lender.map_or(result.clone(), |lender| result.with_elided(&lender));
        result.substitute(&|name| bindings.argument(name)).closed()
    }
}

/// How long what `reference` points to lives, if that is known.
fn shared_lifetime(reference: &Ty) -> Option<Lifetime> {
    match reference {
        Ty::Ref(_, Mutability::Shared, to) if matches!(**to, Ty::Ref(..)) => shared_lifetime(to),
        Ty::Ref(lifetime, Mutability::Shared, _) => lifetime.clone(),
        _ => None,
    }
}

/// With each `impl Iterator<Item = T>` as an iterator of `T`, whose parameters can be replaced.
fn iterators_seen(scope: TypeScope, ty: &Ty) -> Ty {
    let Ty::Written(written) = ty else { return ty.map_children(&mut |child| iterators_seen(scope, child)) };
    let Type::ImplTrait(bounded) = &**written else { return ty.clone() };
    let item = bounded.bounds.iter().find_map(|bound| {
        let TypeParamBound::Trait(bound) = bound else { return None };
        let last = bound.path.segments.last().filter(|last| Quality::Iterating.of(&last.ident))?;
        let PathArguments::AngleBracketed(written) = &last.arguments else { return None };
        let GenericArgument::AssocType(item) = written.args.first()? else { return None };
        Some(Ty::iter(scope.read_quietly(&item.ty)))
    });
    item.unwrap_or_else(|| ty.clone())
}

impl Substitution {
    fn note(&mut self, declared: &Ty, given: &Ty) {
        match (declared, given) {
            (Ty::Named(named), _) if named.class == Class::Other && named.args.is_empty() => {
                let is_parameter = named.path.as_ref().is_some_and(|path| path.segments.len() == 1);
                self.found.extend(is_parameter.then(|| (named.name.to_string(), Arg::Type(given.closed()))));
            }
            (Ty::Ref(own, _, to), Ty::Ref(_, _, target)) => {
                // The argument is dereferenced until it fits.
                let fits = to.same_constructor(target)
                    || (to.class() == Class::Other && to.children().is_empty() && !matches!(**to, Ty::Slice(_)));
                let lifetime = shared_lifetime(given).filter(|_| !matches!(**target, Ty::Ref(..)));
                self.note_lifetime(own.as_ref(), lifetime);
                match (&**to, given.element()) {
                    (Ty::Slice(element), Some(given)) => self.note(element, &given),
                    _ => self.note(to, if fits { target } else { given.referent() }),
                }
            }
            (Ty::Named(own), Ty::Named(named))
                if declared.same_constructor(given) && own.args.len() == named.args.len() =>
            {
                for pair in own.args.iter().zip(&named.args) {
                    match pair {
                        (Arg::Lifetime(own), Arg::Lifetime(given)) => {
                            self.note_lifetime(Some(own), Some(given.clone()))
                        }
                        (Arg::Type(own), Arg::Type(given)) => self.note(own, given),
                        _ => {}
                    }
                }
            }
            _ => {
                if let (Ty::Array(_, own), Ty::Array(_, length)) = (declared, given) {
                    self.found.push((own.to_string(), Arg::Other(length.clone())));
                }
                match declared {
                    Ty::Ref(own, ..) => self.note_lifetime(own.as_ref(), None),
                    Ty::Named(named) => named.args.iter().for_each(|argument| {
                        if let Arg::Lifetime(own) = argument {
                            self.note_lifetime(Some(own), None);
                        }
                    }),
                    _ => {}
                }
                let parts = if declared.same_constructor(given) { given.children() } else { Vec::new() };
                for (at, own) in declared.children().into_iter().enumerate() {
                    self.note(own, parts.get(at).unwrap_or(&&Ty::Unknown));
                }
            }
        }
    }

    fn note_lifetime(&mut self, own: Option<&Lifetime>, given: Option<Lifetime>) {
        let given = Arg::Lifetime(given.unwrap_or_else(|| names::lifetime("_")));
        self.found.extend(own.map(|own| (own.to_string(), given)));
    }

    /// A lifetime is known only if every place agrees on it.
    fn argument(&self, name: &str) -> Option<Arg> {
        self.parameters.iter().find(|own| *own == name)?;
        let mut found = self.found.iter().filter(|(own, _)| own == name).map(|(_, argument)| argument);
        let unknown = if name.starts_with('\'') { Arg::Lifetime(names::lifetime("_")) } else { Arg::Type(Ty::Unknown) };
        let first = found.next().unwrap_or(&unknown).clone();
        Some(found.fold(first, |joined, next| match (joined, next) {
            (Arg::Lifetime(joined), Arg::Lifetime(next)) if joined != *next => unknown.clone(),
            (Arg::Type(joined), Arg::Type(next)) => Arg::Type(joined.merged(next).without_lifetimes()),
            (joined, _) => joined,
        }))
    }
}
