//! `stage2`, and the helpers that hold its body.

use super::leaves::{Leaves, VISIT};
use super::tail_loop::TailLoop;
use super::Stage2;
use crate::emit::functions::{Audience, Binders, Functions, Method, Prototype};
use crate::emit::{nodes, receiver};
use crate::plan::generics::Host;
use crate::syntax::tree::Stage;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Functions<'_> {
    pub fn stage2(&self) -> Vec<Method> {
        let (program, unit, names) = (self.program, self.unit, &self.program.names);
        let (nodes, link, boundary) = (&names.nodes, &names.link, &names.boundary);
        let lifetime = unit.borrow_of_boundary();
        let (arguments, tail_loop) = (self.arguments(Stage::Two), TailLoop::of(program, unit));
        let leaves = Leaves::of(program, unit);
        let (binders, body) = self.late_body(tail_loop.as_ref(), leaves.as_ref());
        let signature = |first: &TokenStream, binders: Binders| {
            let (params, result) = (self.parameters(Stage::Two, binders), self.late_result());
            Prototype::late(quote!((#first #(, #params)*) #result))
        };
        let entry = |binders: Binders, body: &TokenStream| {
            let (name, shown) = (Ident::new("stage2", unit.function.name().span()), unit.function.display_name());
            let docs = format!("Stage 2 of `{shown}`: finishes with the late arguments, as often as you like.");
            self.function(
                Host::Boundary,
                Audience::Users(docs),
                &name,
                signature(&quote!(&#lifetime self), binders),
                body,
            )
        };
        let helper = |job: &str, signature: Prototype, body: &TokenStream| {
            self.function(unit.host(), Audience::Helper, &unit.helper_name(job), signature, body)
        };
        let (source, given) = match (unit.group.is_recursive(), unit.host()) {
            (false, Host::Boundary) => return vec![entry(binders, &body)],
            (false, Host::Owner) => {
                let ty = unit.boundary_type();
                (quote!(#boundary: &#lifetime #ty), quote!(self))
            }
            (true, _) => {
                let table = nodes::borrowed_table_type(program, unit);
                (quote!(#nodes: &#lifetime #table, #link: u32), quote!(&self.data, self.root))
            }
        };
        let path = unit.helper_path(nodes::STAGE_2_HELPER);
        let entry = entry(Binders::Names, &quote!(#path(#given #(, #arguments)*)));
        let Some(leaves) = leaves else {
            return vec![entry, helper(nodes::STAGE_2_HELPER, signature(&source, binders), &body)];
        };
        let chooser = helper(nodes::STAGE_2_HELPER, signature(&source, Binders::Names), &leaves.choose(&arguments));
        let visit =
            helper(VISIT, Prototype { more_generics: vec![leaves.parameter()], ..signature(&source, binders) }, &body);
        vec![entry, hinted(quote!(inline(always)), chooser), hinted(quote!(inline), visit)]
    }

    fn late_body(&self, tail_loop: Option<&TailLoop>, leaves: Option<&Leaves>) -> (Binders, TokenStream) {
        let (program, unit, arguments) = (self.program, self.unit, self.arguments(Stage::Two));
        let (binders, body) = match tail_loop {
            // Rustc reports such a held value, and stage 2 would only add errors.
            _ if program.members(unit.group).iter().any(|member| member.holds_unknown_type()) => {
                let runtime = &unit.runtime;
                (Binders::Names, quote!(let _ = (#(&#arguments),*); #runtime::unreachable()))
            }
            Some(tail_loop) => (Binders::Names, tail_loop.body(&arguments, leaves)),
            None => {
                let (assumption, prologues) =
                    (leaves.map(Leaves::assumption), self.late.iter().map(|param| &param.prologue));
                let body = Stage2::reading(program, unit, None, &nodes::root_record(program, unit)).1.into_inside();
                (Binders::Patterns, quote!(#assumption #(#prologues)* #body))
            }
        };
        (binders, if unit.host() == Host::Owner { receiver::rename(body, &program.names.this) } else { body })
    }
}

fn hinted(hint: TokenStream, Method { host, rust, .. }: Method) -> Method {
    Method::helper(host, quote!(#[#hint] #rust))
}
