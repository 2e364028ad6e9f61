//! What the generated functions have in common.

use super::parameters::{self, Parameter};
use super::{boundary, editions, receiver, Bodies};
use crate::items::ty::{Class, Output};
use crate::plan::generics::Host;
use crate::plan::program::{Program, Unit};
use crate::syntax::tree::Stage;
use crate::util::{names, tokens};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned, ToTokens};

/// A generated function, and the `impl` block that it goes in.
pub struct Method {
    pub host: Host,
    pub rust: TokenStream,
    is_helper: bool,
}

impl Method {
    pub fn helper(host: Host, rust: TokenStream) -> Self {
        Method { host, rust, is_helper: true }
    }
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
pub struct Prototype {
    pub stage: Stage,
    pub rust: TokenStream,
    pub more_generics: Vec<syn::GenericParam>,
}

impl Prototype {
    pub fn early(rust: TokenStream) -> Self {
        Prototype { stage: Stage::One, rust, more_generics: Vec::new() }
    }

    pub(super) fn late(rust: TokenStream) -> Self {
        Prototype { stage: Stage::Two, ..Prototype::early(rust) }
    }
}

/// Whether a function has the user's patterns, or passes its parameters on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binders {
    Patterns,
    Names,
}

impl<'a> Functions<'a> {
    pub fn new(program: &'a Program<'a>, unit: &'a Unit<'a>, bodies: Bodies<'a>) -> Self {
        let mut namer = unit.namer.clone();
        let [early, late] = [Stage::One, Stage::Two].map(|stage| {
            let mut params = parameters::at_stage(&unit.body.params, stage, unit.printer(), &mut namer);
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

    pub(super) fn all(&self) -> Vec<Method> {
        let mut methods = self.stage1();
        methods.extend(self.stage2());
        methods.extend(super::specialize::methods(self));
        methods.retain(|method| !method.is_helper || !matches!(self.bodies, Bodies::Outline));
        methods
    }

    pub(super) fn parameters(&self, stage: Stage, binders: Binders) -> Vec<TokenStream> {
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
        let declared = self.at(stage).iter().map(declare);
        declared
            .map(|rust| if stage == Stage::Two { receiver::rename(rust, &self.program.names.this) } else { rust })
            .collect()
    }

    pub(super) fn arguments(&self, stage: Stage) -> Vec<TokenStream> {
        let names = self.at(stage).iter().map(|param| param.name.to_token_stream());
        names
            .map(|name| if stage == Stage::Two { receiver::rename(name, &self.program.names.this) } else { name })
            .collect()
    }

    fn at(&self, stage: Stage) -> &[Parameter] {
        match stage {
            Stage::One => &self.early,
            Stage::Two => &self.late,
        }
    }

    /// The result, with its elided lifetimes named for `stage`.
    pub fn output(&self, stage: Stage) -> Output {
        self.unit.output(stage, self.at(stage).iter().filter_map(|param| param.ty.clone()).collect())
    }

    pub(super) fn early_result(&self, boundary: &TokenStream) -> TokenStream {
        self.unit.printer().early_result(&self.output(Stage::One), boundary)
    }

    /// `-> T`, or nothing for `()`.
    pub(super) fn late_result(&self) -> Option<TokenStream> {
        let result = self.output(Stage::Two).value;
        let rust = self.unit.printer().divided(&result, Stage::Two).filter(|_| !result.at_stage_two().is_unit())?;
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
        let rust = editions::opaque_result(self.unit, &result, rust, &quote!(#(#parameters)*));
        Some(quote!(-> #rust))
    }

    /// The boundary's type as `host` writes it.
    pub(super) fn boundary_in(&self, host: Host) -> TokenStream {
        if host == Host::Boundary {
            quote!(Self)
        } else {
            self.unit.boundary_type()
        }
    }

    /// For a call of `stage1` from beside it.
    pub(super) fn entry_turbofish(&self) -> Option<TokenStream> {
        (self.unit.host() == Host::Owner).then(|| self.unit.generics.method_turbofish(self.unit.function))
    }

    pub fn function(
        &self,
        host: Host,
        audience: Audience,
        name: &Ident,
        signature: Prototype,
        body: &TokenStream,
    ) -> Method {
        let (unit, function) = (self.unit, self.unit.function);
        let Prototype { stage, rust: signature, more_generics } = signature;
        let is_helper = matches!(audience, Audience::Helper);
        let promised = unit.generics.promised.iter().filter(|_| stage == Stage::One && !is_helper);
        let bounds = unit.generics.needed_at(stage).iter().chain(promised);
        let bounds = bounds.map(|(longer, shorter)| quote!(#longer: #shorter)).collect();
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
        let is_closure = *name == unit.entry_name("specialize") || name == super::specialize::INTO_CLOSURE;
        let is_stage = !is_closure && *name != unit.entry_name("try_stage1");
        let constness = (is_stage && unit.const_stages.has(stage)).then(|| quote!(const));
        let stub = self.bodies.stub(unit, &signature).filter(|_| !is_closure || matches!(self.bodies, Bodies::Outline));
        let (allow, body) = (stub.as_ref().map(|_| quote!(#[allow(warnings)])), stub.as_ref().unwrap_or(body));
        let braces = function.body.brace_token.span.join();
        let body = editions::adopt(quote_spanned!(braces=> { #body }), braces);
        let signature = self.bodies.without_gaps(signature);
        Method {
            host,
            is_helper,
            rust: quote!(#allow #attrs #front #constness fn #name #generics #signature #clause #body),
        }
    }

    /// Applies `change` to the boundary in what stage 1 returns.
    pub(super) fn map_boundary(&self, result: &TokenStream, change: &dyn Fn(&Ident) -> TokenStream) -> TokenStream {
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
}
