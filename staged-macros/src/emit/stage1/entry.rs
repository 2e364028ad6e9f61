//! `stage1` and `try_stage1`, and the helpers that hold their body.

use super::{worklist, Stage1};
use crate::emit::functions::{Audience, Binders, Functions, Method, Prototype};
use crate::emit::{boundary, nodes};
use crate::items::ty::Class;
use crate::plan::generics::Host;
use crate::plan::recursion::Recursion;
use crate::syntax::tree::Stage;
use proc_macro2::TokenStream;
use quote::quote;

impl Functions<'_> {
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
        let (build, build_path) = (unit.helper_name(nodes::STAGE_1_HELPER), unit.helper_path(nodes::STAGE_1_HELPER));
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
                    Prototype::early(quote!((#(#patterns,)* #nodes: &#table) -> #linked)),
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
                let (worklist, link) = (worklist::statements(program, unit, &self.early), &names.link);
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
        if !unit.has_limit() {
            methods.push(self.function(
                host,
                Audience::Users(docs),
                &unit.entry_name("stage1"),
                Prototype::early(quote!((#(#params),*) -> #result)),
                &body,
            ));
            return methods;
        }
        methods.push(self.function(
            host,
            Audience::Helper,
            &build,
            Prototype::early(quote!((#(#params,)* #overflow: &#runtime::Overflow) -> #result)),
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
            Prototype::early(signature),
            &quote!(#attempt #overflow.check(#value)),
        ));
        docs.push_str("\n\n# Panics\n\nIf the boundary would have more nodes than the `memo` limit.");
        methods.push(self.function(
            host,
            Audience::Users(docs),
            &unit.entry_name("stage1"),
            Prototype::early(quote!((#(#plain),*) -> #result)),
            &quote!(#attempt #overflow.expect_none(#value)),
        ));
        methods
    }

    fn receiver_helper(&self) -> Option<Method> {
        let receiver = self.unit.function.written.receiver()?;
        let (name, this) = (self.unit.helper_name(worklist::RECEIVER), receiver.self_token);
        let rust = match &receiver.kind {
            syn::ReceiverKind::Reference(..) => quote!(fn #name(&#this) -> &Self { #this }),
            syn::ReceiverKind::Typed(_, ty) => quote!(fn #name(#this: #ty) -> #ty { #this }),
            _ => quote!(fn #name(#this) -> Self { #this }),
        };
        Some(Method::helper(Host::Owner, rust))
    }
}
