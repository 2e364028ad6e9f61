//! What the generated functions have in common, and `stage1` with its helpers.

use super::halves::{self, Parameter};
use super::stage1::Stage1;
use super::{boundary, editions, memo, nodes, Bodies};
use crate::items::ty::{Class, Output};
use crate::plan::generics::Host;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::Recursion;
use crate::syntax::tree::Stage;
use crate::util::{names, tokens};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned, ToTokens};
use syn::Lifetime;

/// A generated function, and the `impl` block that it goes in.
pub struct Method {
    pub host: Host,
    pub rust: TokenStream,
}

pub struct Functions<'a> {
    pub program: &'a Program<'a>,
    pub unit: &'a Unit<'a>,
    pub bodies: Bodies<'a>,
    pub early: Vec<Parameter>,
    pub late: Vec<Parameter>,
}

/// Whether a function is for users, with its docs, or a private helper.
pub enum Audience {
    Users(String),
    Helper,
}

/// A function's `(parameters) -> result`, and the stage that it belongs to.
pub struct Signature {
    pub stage: Stage,
    pub rust: TokenStream,
    pub more_generics: Vec<syn::GenericParam>,
}

impl Signature {
    pub fn early(rust: TokenStream) -> Self {
        Signature { stage: Stage::One, rust, more_generics: Vec::new() }
    }

    pub fn late(rust: TokenStream) -> Self {
        Signature { stage: Stage::Two, ..Signature::early(rust) }
    }
}

/// Whether a function has the user's patterns, or passes its parameters on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binders {
    Patterns,
    Names,
}

impl<'a> Functions<'a> {
    pub fn new(program: &'a Program<'a>, unit: &'a Unit<'a>, bodies: Bodies<'a>) -> Self {
        let mut namer = unit.namer.clone();
        let [early, late] = [Stage::One, Stage::Two].map(|stage| {
            let mut params = halves::parameters(&unit.body.params, stage, program.printer(unit), &mut namer);
            for param in &mut params {
                // The user's own tokens keep their spans, and so their errors.
                let declared = &unit.function.signature.params[param.index];
                let written = if declared.ty.is_mixed() {
                    crate::items::ty::written_payload(&declared.written)
                } else {
                    Some(&declared.written)
                };
                if let Some(written) = written.filter(|written| {
                    unit.host() == Host::Boundary || !tokens::words(written.to_token_stream()).contains("Self")
                }) {
                    param.ty = Some(written.to_token_stream());
                }
            }
            params
        });
        Functions { program, unit, bodies, early, late }
    }

    pub fn all(&self) -> Vec<Method> {
        let mut methods = self.stage1();
        methods.extend(self.stage2());
        if self.unit.function.signature.has_entry_points() {
            methods.extend(super::specialize::methods(self));
        }
        methods
    }

    pub fn parameters(&self, stage: Stage, binders: Binders) -> Vec<TokenStream> {
        let declare = |param: &Parameter| {
            let (declared, name) = (&self.unit.function.signature.params[param.index], &param.name);
            let (attrs, ty) = (&declared.attrs, &param.ty);
            let pattern = if binders == Binders::Patterns { param.pattern.clone() } else { quote!(#name) };
            let both = (declared.ty.is_mixed() && declared.ty.has_early_part())
                .then(|| quote!(#[allow(unused_mut, unused_variables)]));
            match (&declared.receiver, &declared.written, stage) {
                (Some(receiver), syn::Type::Reference(syn::TypeReference { lifetime, mutability, .. }), Stage::One)
                    if matches!(receiver.kind, syn::ReceiverKind::Reference(..)) =>
                {
                    quote!(#(#attrs)* &#lifetime #mutability #name)
                }
                (Some(receiver), _, Stage::One) if matches!(receiver.kind, syn::ReceiverKind::Value) => {
                    quote!(#(#attrs)* #both #pattern)
                }
                _ => quote!(#(#attrs)* #both #pattern: #ty),
            }
        };
        let declared = (if stage == Stage::One { &self.early } else { &self.late }).iter().map(declare);
        declared
            .map(|rust| if stage == Stage::Two { tokens::rename_self(rust, &self.program.names.this) } else { rust })
            .collect()
    }

    pub fn arguments(&self, stage: Stage) -> Vec<TokenStream> {
        let names = (if stage == Stage::One { &self.early } else { &self.late })
            .iter()
            .map(|param| param.name.to_token_stream());
        names
            .map(|name| if stage == Stage::Two { tokens::rename_self(name, &self.program.names.this) } else { name })
            .collect()
    }

    fn lifetimes_at(&self, stage: Stage) -> Vec<Lifetime> {
        let types = (if stage == Stage::One { &self.early } else { &self.late }).iter().map(|param| &param.ty);
        self.unit.function.signature.lifetimes_in(quote!(#(#types)*))
    }

    /// The result, with its elided lifetimes named for `stage`: Rust's own choice where that stage has it,
    /// else the stage's only one.
    pub fn output(&self, stage: Stage) -> Output {
        let signature = &self.unit.function.signature;
        let only = |lifetimes: Vec<Lifetime>| lifetimes.first().filter(|_| lifetimes.len() == 1).cloned();
        let written = signature.params.iter().map(|param| &param.written);
        let receiver = signature
            .params
            .first()
            .filter(|param| param.receiver.is_some())
            .and_then(|param| only(signature.lifetimes_in(param.written.to_token_stream())));
        let by_rust = receiver.or_else(|| only(signature.lifetimes_in(quote!(#(#written)*))));
        let own = self.lifetimes_at(stage);
        let held = by_rust.clone().map(|lifetime| {
            if self.unit.generics.merged.contains(&lifetime) && stage == Stage::Two {
                crate::plan::generics::BoundaryGenerics::held_lifetime()
            } else {
                lifetime
            }
        });
        let available =
            held.filter(|lifetime| own.contains(lifetime) || self.unit.generics.lifetimes.contains(lifetime));
        let lifetime = available
            .or_else(|| only(own))
            .or_else(|| only(self.unit.generics.lifetimes.clone()))
            .unwrap_or_else(|| names::lifetime("static"));
        let named = signature.output.whole().with_elided(&lifetime);
        if signature.output.failure.is_some() {
            Output::of(named)
        } else {
            Output { failure: None, value: named }
        }
    }

    pub fn early_result(&self, boundary: &TokenStream) -> TokenStream {
        self.program.printer(self.unit).early_result(&self.output(Stage::One), boundary)
    }

    /// `-> T`, or nothing for `()`.
    pub fn late_result(&self) -> Option<TokenStream> {
        let result = self.output(Stage::Two).value;
        let rust = self
            .program
            .printer(self.unit)
            .divided(&result, Stage::Two)
            .filter(|_| !result.at_stage_two().is_unit())?;
        let span = names::at(
            self.unit
                .function
                .signature
                .written_output
                .as_ref()
                .map_or_else(Span::call_site, |written| tokens::first_span(&written.to_token_stream())),
        );
        let rust: TokenStream = rust
            .into_iter()
            .map(|mut token| {
                if !matches!(token, proc_macro2::TokenTree::Ident(_)) {
                    token.set_span(span);
                }
                token
            })
            .collect();
        let parameters = self.late.iter().map(|param| &param.ty);
        let rust = editions::opaque_result(self.unit, rust, &quote!(#(#parameters)*));
        Some(quote!(-> #rust))
    }

    /// The boundary's type as `host` writes it.
    pub fn boundary_in(&self, host: Host) -> TokenStream {
        if host == Host::Boundary {
            quote!(Self)
        } else {
            self.unit.boundary_type()
        }
    }

    pub fn function(
        &self,
        host: Host,
        audience: Audience,
        name: &Ident,
        signature: Signature,
        body: &TokenStream,
    ) -> Method {
        let (unit, function) = (self.unit, self.unit.function);
        let Signature { stage, rust: signature, more_generics } = signature;
        let bounds = if stage == Stage::One { unit.generics.stage_one_bounds() } else { Vec::new() };
        let header = unit.generics.header(function, host, signature, (&more_generics, bounds), body);
        let (generics, signature, clause) = (header.generics, header.signature, header.clause);
        let attrs = super::attributes::for_function(function, stage, &audience);
        let front = match audience {
            Audience::Users(docs) => {
                let (vis, lines) = (boundary::visibility(unit), docs.lines().map(|line| format!(" {line}")));
                // A method has no alias to carry its docs.
                let is_method = host == Host::Owner && *name == unit.entry_name("stage1");
                let own = if is_method { super::attributes::docs(function) } else { Vec::new() };
                let separator = (!own.is_empty()).then(|| quote!(#[doc = ""]));
                quote!(#(#own)* #separator #(#[doc = #lines])* #vis)
            }
            Audience::Helper => TokenStream::new(),
        };
        let constness = (*name == unit.entry_name("stage1") && self.program.is_const(unit)).then(|| quote!(const));
        let is_closure = *name == unit.entry_name("specialize") || name == super::specialize::INTO_CLOSURE;
        let stub = self.bodies.stub(unit, &signature).filter(|_| !is_closure);
        let (allow, body) = (stub.as_ref().map(|_| quote!(#[allow(warnings)])), stub.as_ref().unwrap_or(body));
        let braces = function.body.brace_token.span.join();
        let body = editions::adopt(quote_spanned!(braces=> { #body }), braces);
        let signature = self.bodies.without_gaps(signature);
        Method { host, rust: quote!(#allow #attrs #front #constness fn #name #generics #signature #clause #body) }
    }

    /// Applies `change` to the boundary in what stage 1 returns.
    pub fn map_boundary(&self, result: &TokenStream, change: &dyn Fn(&Ident) -> TokenStream) -> TokenStream {
        let (output, names, runtime) = (&self.unit.function.signature.output, &self.program.names, &self.unit.runtime);
        let (value, boundary) = (&names.value, &names.boundary);
        let changed = change(boundary);
        let (pattern, changed) = if output.has_early_value() {
            (quote!((#value, #boundary)), quote!((#value, #changed)))
        } else {
            (quote!(#boundary), changed)
        };
        match output.failure.as_ref().map(|wrapper| wrapper.class) {
            Some(Class::Option) => quote!(let #pattern = #result?; #runtime::Some(#changed)),
            Some(_) => quote!(let #pattern = #result?; #runtime::Ok(#changed)),
            None => quote!(let #pattern = #result; #changed),
        }
    }

    pub fn stage1(&self) -> Vec<Method> {
        let (program, unit, names) = (self.program, self.unit, &self.program.names);
        let (host, runtime, name) = (unit.host(), &unit.runtime, unit.function.display_name());
        let (nodes, overflow) = (&names.nodes, &names.overflow);
        let result = self.early_result(&self.boundary_in(host));
        let (patterns, plain, arguments) = (
            self.parameters(Stage::One, Binders::Patterns),
            self.parameters(Stage::One, Binders::Names),
            self.arguments(Stage::One),
        );
        let prologues: TokenStream = self.early.iter().filter_map(|param| param.prologue.clone()).collect();
        let (build, build_path) = (unit.helper_name(nodes::BUILD), unit.helper_path(nodes::BUILD));
        let mut docs = format!(
            "Stage 1 of `{name}`: does all the work that needs only the early arguments, and returns the boundary."
        );
        let mut methods = Vec::new();
        let (params, body) = match &unit.group.recursion {
            Recursion::None => {
                let body = Stage1::new(program, unit).function(&|record| boundary::construct(unit, &record, None));
                (&patterns, quote!(#prologues #body))
            }
            Recursion::Tree => {
                let body = Stage1::new(program, unit).function(&|record| nodes::add(program, unit, &record));
                let (table, linked) = (
                    nodes::table_type(program, unit.group, &|node| quote!(#runtime::Nodes<#node>)),
                    self.early_result(&quote!(u32)),
                );
                methods.push(self.function(
                    host,
                    Audience::Helper,
                    &build,
                    Signature::early(quote!((#(#patterns,)* #nodes: &#table) -> #linked)),
                    &quote!(#prologues #body),
                ));
                let empty = nodes::table(program, unit.group, &|_| quote!(#runtime::Nodes::new()));
                let finished = nodes::table(program, unit.group, &|list| {
                    nodes::list(unit.group, &quote!(#nodes), list).into_iter().chain(quote!(.finish())).collect()
                });
                let finish = self.map_boundary(&quote!(#build_path(#(#arguments,)* &#nodes)), &|root| {
                    boundary::construct(unit, &finished, Some(&quote!(#root)))
                });
                (&plain, quote!(let #nodes = #empty; #finish))
            }
            Recursion::Graph { .. } => {
                let (worklist, link) = (memo::worklist(program, unit, &self.early), &names.link);
                let finished = nodes::table(program, unit.group, &|list| quote!(#list.into_boxed_slice()));
                let mut finish = boundary::construct(unit, &finished, Some(&quote!(#link)));
                if let Some(wrapper) = &unit.function.signature.output.failure {
                    finish = if wrapper.class == Class::Option {
                        quote!(#runtime::Some(#finish))
                    } else {
                        quote!(#runtime::Ok(#finish))
                    };
                }
                methods.extend(self.receiver_helper());
                (&plain, quote!(#worklist #finish))
            }
        };
        let is_limited = unit.function.options.memo.is_some()
            || matches!(unit.group.recursion, Recursion::Graph { memo: Some(_), .. });
        if !is_limited {
            methods.push(self.function(
                host,
                Audience::Users(docs),
                &unit.entry_name("stage1"),
                Signature::early(quote!((#(#params),*) -> #result)),
                &body,
            ));
            return methods;
        }
        methods.push(self.function(
            host,
            Audience::Helper,
            &build,
            Signature::early(quote!((#(#params,)* #overflow: &#runtime::Overflow) -> #result)),
            &body,
        ));
        let value = &names.value;
        let attempt =
            quote!(let #overflow = #runtime::Overflow::new(); let #value = #build_path(#(#arguments,)* &#overflow););
        let tried = format!("Stage 1 of `{name}`, without the panic.\n\n# Errors\n\nIf the boundary would have more nodes than the `memo` limit.");
        let signature = quote!((#(#plain),*) -> #runtime::Result<#result, #runtime::LimitExceeded>);
        methods.push(self.function(
            host,
            Audience::Users(tried),
            &unit.entry_name("try_stage1"),
            Signature::early(signature),
            &quote!(#attempt #overflow.check(#value)),
        ));
        docs.push_str("\n\n# Panics\n\nIf the boundary would have more nodes than the `memo` limit.");
        methods.push(self.function(
            host,
            Audience::Users(docs),
            &unit.entry_name("stage1"),
            Signature::early(quote!((#(#plain),*) -> #result)),
            &quote!(#attempt #overflow.expect_none(#value)),
        ));
        methods
    }

    fn receiver_helper(&self) -> Option<Method> {
        let receiver = self.unit.function.written.receiver()?;
        let (name, this) = (self.unit.helper_name(memo::RECEIVER), receiver.self_token);
        let rust = match &receiver.kind {
            syn::ReceiverKind::Reference(..) => quote!(fn #name(&#this) -> &Self { #this }),
            syn::ReceiverKind::Typed(_, ty) => quote!(fn #name(#this: #ty) -> #ty { #this }),
            _ => quote!(fn #name(#this) -> Self { #this }),
        };
        Some(Method { host: Host::Owner, rust })
    }
}
