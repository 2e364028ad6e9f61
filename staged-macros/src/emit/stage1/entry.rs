//! `stage1` and `try_stage1`, and the helpers that hold their body.

use super::{worklist, Stage1};
use crate::emit::functions::{Audience, Binders, Functions, Method, Prototype};
use crate::emit::{boundary, nodes};
use crate::items::ty::Class;
use crate::items::RECEIVER_HELPER;
use crate::plan::generics::Host;
use crate::plan::recursion::Recursion;
use crate::syntax::tree::Stage;
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::quote;

impl Functions<'_> {
    pub fn stage1(&self) -> Vec<Method> {
        let (program, unit, names) = (self.program, self.unit, &self.program.names);
        let (host, runtime) = (unit.host(), &unit.runtime);
        let (nodes, overflow) = (&names.nodes, &names.overflow);
        let result = self.early_result(&self.boundary_in(host));
        let (patterns, plain, arguments) = (
            self.parameters(Stage::One, Binders::Patterns),
            self.parameters(Stage::One, Binders::Names),
            self.arguments(Stage::One),
        );
        let prologues: TokenStream = self.early.iter().filter_map(|param| param.prologue.clone()).collect();
        let (build, build_path) = (unit.helper_name(nodes::STAGE_1_HELPER), unit.helper_path(nodes::STAGE_1_HELPER));
        let limit = unit.has_limit.then(|| quote!(#overflow: &#runtime::Overflow));
        let passed = unit.has_limit.then_some(overflow);
        let mut methods: Vec<Method> = self.receiver_helper().into_iter().collect();
        let (mut params, mut call) = match &unit.group.recursion {
            Recursion::None => {
                let body = Stage1::new(program, unit).function(&|record| boundary::construct(unit, &record, None));
                (&patterns, quote!(#prologues #body))
            }
            Recursion::Tree => {
                let body = Stage1::new(program, unit).function(&|record| nodes::add(program, unit, &record));
                let (more, passed) = (limit.iter(), passed.iter());
                let (table, linked) = (
                    nodes::table_type(program, unit.group, &|node| quote!(#runtime::Nodes<#node>)),
                    self.early_result(&quote!(u32)),
                );
                methods.push(self.function(
                    host,
                    Audience::Helper,
                    &build,
                    Prototype::early(quote!((#(#patterns,)* #nodes: &#table #(, #more)*) -> #linked)),
                    &quote!(#prologues #body),
                ));
                let empty = nodes::table(program, unit.group, &|_| quote!(#runtime::Nodes::new()));
                let finished = nodes::table(program, unit.group, &|list| {
                    nodes::list(unit.group, &quote!(#nodes), list).into_iter().chain(quote!(.finish())).collect()
                });
                let finish = self.map_boundary(&quote!(#build_path(#(#arguments,)* &#nodes #(, #passed)*)), &|root| {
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
                (&plain, quote!(#worklist #finish))
            }
        };
        if unit.has_inner_entry() {
            let job = nodes::inner_entry(unit);
            let signature = Prototype::early(quote!((#(#params,)* #limit) -> #result));
            methods.push(self.function(host, Audience::Helper, &unit.helper_name(job), signature, &call));
            let (path, passed) = (unit.helper_path(job), passed.iter());
            (params, call) = (&plain, quote!(#path(#(#arguments,)* #(&#passed)*)));
        }
        methods.extend(self.entry_points(params, &call));
        methods
    }

    /// `stage1` and `try_stage1`. `work` is the code of stage 1, which may report to an `Overflow`.
    fn entry_points(&self, params: &[TokenStream], work: &TokenStream) -> Vec<Method> {
        let (unit, names) = (self.unit, &self.program.names);
        let (host, runtime, name) = (unit.host(), &unit.runtime, unit.function.display_name());
        let (result, value, overflow) = (self.early_result(&self.boundary_in(host)), &names.value, &names.overflow);
        let (stage1, when) =
            (unit.entry_name("stage1"), "If the boundary would have more nodes than the `memo` limit.");
        let mut docs = format!(
            "Stage 1 of `{name}`: does all the work that needs only the early arguments, and returns the boundary."
        );
        let (body, tried) = if unit.has_limit {
            docs.push_str(&format!("\n\n# Panics\n\n{when}"));
            let attempt = quote!(let #overflow = #runtime::Overflow::new(); let #value = #work;);
            (quote!(#attempt #overflow.expect_none(#value)), quote!(#attempt #overflow.check(#value)))
        } else {
            let (turbofish, arguments) = (self.entry_turbofish(), self.arguments(Stage::One));
            (work.clone(), quote!(#runtime::Ok(Self::#stage1 #turbofish(#(#arguments),*))))
        };
        let mut methods = Vec::new();
        if unit.has_try_stage1() {
            let plain = self.parameters(Stage::One, Binders::Names);
            methods.push(self.function(
                host,
                Audience::Users(format!("Stage 1 of `{name}`, without the panic.\n\n# Errors\n\n{when}")),
                &unit.entry_name("try_stage1"),
                Prototype::early(quote!((#(#plain),*) -> #runtime::Result<#result, #runtime::LimitExceeded>)),
                &tried,
            ));
        }
        let signature = Prototype::early(quote!((#(#params),*) -> #result));
        methods.push(self.function(host, Audience::Users(docs), &stage1, signature, &body));
        methods
    }

    fn receiver_helper(&self) -> Option<Method> {
        let (function, is_graph) = (self.unit.function, matches!(self.unit.group.recursion, Recursion::Graph { .. }));
        let (receiver, late) = (function.written.receiver()?, function.signature.late_receiver());
        let (name, this) = (self.unit.helper_name(RECEIVER_HELPER), receiver.self_token);
        let rust = match (late.map(|ty| tokens::elide_lifetimes(quote!(#ty))), &receiver.kind) {
            (Some(ty), _) => quote!(#[inline(always)] fn #name(#this: #ty) -> #ty { #this }),
            _ if !is_graph => return None,
            (_, syn::ReceiverKind::Reference(..)) => quote!(fn #name(&#this) -> &Self { #this }),
            (_, syn::ReceiverKind::Typed(_, ty)) => quote!(fn #name(#this: #ty) -> #ty { #this }),
            _ => quote!(fn #name(#this) -> Self { #this }),
        };
        Some(Method::helper(Host::Owner, rust))
    }
}
