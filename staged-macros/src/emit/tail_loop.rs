//! Tail calls as a loop: the function's stage 2, with that of each function it tail-calls, around one state.

use super::halves::{self, Parameter};
use super::nodes;
use super::stage2::Stage2;
use crate::program::{Program, Unit};
use crate::recursion::reachable;
use crate::source::FunctionId;
use crate::tail::TailCall;
use crate::tree::Stage;
use crate::{names, tokens};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

pub struct TailLoop<'a> {
    program: &'a Program<'a>,
    /// The function that the loop is in comes first.
    members: Vec<&'a Unit<'a>>,
    label: Lifetime,
    /// The enum of states, when there are several functions.
    calls: Ident,
}

impl<'a> TailLoop<'a> {
    pub fn of(program: &'a Program<'a>, unit: &'a Unit<'a>) -> Option<Self> {
        let callees =
            |caller: usize| program.units[caller].tail_calls.loops.values().map(|call| call.callee.0).collect();
        let others = reachable(unit.id.0, &callees)
            .into_iter()
            .filter(|index| *index != unit.id.0)
            .map(|index| &program.units[index]);
        let mut namer = unit.namer.clone();
        let found = TailLoop {
            program,
            members: std::iter::once(unit).chain(others).collect(),
            label: namer.label("tail"),
            calls: namer.fresh("TailCall"),
        };
        (!unit.tail_calls.loops.is_empty()).then_some(found)
    }

    fn variant(&self, function: FunctionId) -> Ident {
        format_ident!("To{}", self.members.iter().position(|member| member.id == function).unwrap_or_default())
    }

    /// The state for a call of `function`, or a pattern for it. Only a recursive function has a link.
    fn state(&self, function: FunctionId, link: TokenStream, values: &[TokenStream]) -> TokenStream {
        let link = self.members[0].group.is_recursive().then_some(link).into_iter();
        let (calls, variant, tuple) = (&self.calls, self.variant(function), quote!((#(#link,)* #(#values,)*)));
        if self.members.len() == 1 {
            tuple
        } else {
            quote!(#calls::#variant(#tuple))
        }
    }

    /// In place of a tail call. `stored` refers to its link, unless it calls its own node.
    pub fn go_on(
        &self,
        call: &TailCall,
        stored: Option<&TokenStream>,
        values: &[TokenStream],
        recurse: &dyn Fn(&[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        let (names, runtime, label) = (&self.program.names, &self.members[0].runtime, &self.label);
        let (state, own) = (&names.state, &names.link);
        let jump = |values: &[TokenStream]| {
            let next = self.state(call.callee, stored.map_or_else(|| quote!(#own), |stored| quote!(*#stored)), values);
            quote!({ #state = #next; continue #label })
        };
        let locals = call.locals.iter().map(|local| quote!(#runtime::needs_drop(if true { #runtime::PhantomData } else { #runtime::unreachable(); #runtime::type_of(&#local) })));
        let pending = &names.pending;
        let tests: Vec<TokenStream> = locals.chain(call.has_probes.then(|| quote!(#pending))).collect();
        if tests.is_empty() {
            return jump(values);
        }
        let evaluated: Vec<TokenStream> = (0..values.len())
            .map(|index| names::local(&format!("argument_{index}")))
            .map(|name| quote!(#name))
            .collect();
        let (types, recurse, jump) = (self.types(&self.program[call.callee]), recurse(&evaluated), jump(&evaluated));
        quote!(match #runtime::identity::<(#(#types,)*)>((#(#values,)*)) { (#(#evaluated,)*) => if #(#tests)||* { #recurse } else #jump })
    }

    fn parameters(&self, member: &Unit) -> Vec<Parameter> {
        halves::parameters(&member.body.params, Stage::Two, self.program.printer(member), &mut member.namer.clone())
    }

    /// With their lifetimes left to inference, so that a later call may pass a shorter one.
    fn types(&self, member: &Unit) -> Vec<TokenStream> {
        let nameable = |ty: TokenStream| {
            if tokens::words(ty.clone()).contains("impl") {
                quote!(_)
            } else {
                tokens::elide_lifetimes(ty)
            }
        };
        self.parameters(member).into_iter().map(|param| param.ty.map_or_else(|| quote!(_), nameable)).collect()
    }

    /// The body of the first member's stage 2, whose parameters are called `arguments`.
    pub fn body(&'a self, arguments: &[TokenStream]) -> TokenStream {
        let (names, label, calls) = (&self.program.names, &self.label, &self.calls);
        let (state, link, pending) = (&names.state, &names.link, &names.pending);
        let (mut types, mut patterns, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        for member in &self.members {
            let params = self.parameters(member);
            let (own_types, link_type) = (self.types(member), member.group.is_recursive().then(|| quote!(u32,)));
            types.push(quote!((#link_type #(#own_types,)*)));
            patterns.push(self.state(
                member.id,
                quote!(#link),
                &params.iter().map(|param| param.pattern.clone()).collect::<Vec<_>>(),
            ));
            let prologues = params.iter().map(|param| &param.prologue);
            let probes = (!member.tail_calls.probes.is_empty()).then(|| quote!(let mut #pending = false;));
            let body = Stage2::new(self.program, member, Some(self))
                .function(&nodes::root_record(self.program, member))
                .into_block();
            bodies.push(quote!({ #(#prologues)* #probes return #body; }));
        }
        let first = self.state(self.members[0].id, quote!(#link), arguments);
        if let ([ty], [pattern], [body]) = (types.as_slice(), patterns.as_slice(), bodies.as_slice()) {
            return quote!(let mut #state: #ty = #first; #label: loop { let #pattern = #state; #body });
        }
        let variants: Vec<Ident> = self.members.iter().map(|member| self.variant(member.id)).collect();
        quote! {
            enum #calls<#(#variants),*> { #(#variants(#variants)),* }
            let mut #state: #calls<#(#types),*> = #first;
            #label: loop { match #state { #(#patterns => #bodies)* } }
        }
    }
}
