//! Tail calls as a loop: the function's stage 2, with that of each function it tail-calls, around one state.

use super::halves::{self, Parameter};
use super::leaves::Leaves;
use super::nodes;
use super::stage2::Stage2;
use super::walk::{self, Move, Walk};
use crate::items::FunctionId;
use crate::plan::program::{Program, Unit};
use crate::plan::tail::TailCall;
use crate::syntax::tree::Stage;
use crate::util::graph::reachable;
use crate::util::{names, tokens};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{Index, Lifetime};

pub struct TailLoop<'a> {
    program: &'a Program<'a>,
    /// The function that the loop is in comes first.
    members: Vec<&'a Unit<'a>>,
    label: Lifetime,
    /// The inner loop, for calls that stay at one node and so find its tag and fields in registers.
    same_node: Lifetime,
    walk: Walk,
    /// The variable for where the walk is.
    current: Ident,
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
        let (mut namer, walk) = (unit.namer.clone(), Walk::of(unit));
        let found = TailLoop {
            program,
            members: std::iter::once(unit).chain(others).collect(),
            label: namer.label("tail"),
            same_node: namer.label("same_node"),
            walk,
            current: if walk == Walk::Link { program.names.link.clone() } else { namer.fresh("current") },
            calls: namer.fresh("TailCall"),
        };
        (!unit.tail_calls.loops.is_empty()).then_some(found)
    }

    /// Whether it runs one function only.
    pub fn is_single(&self) -> bool {
        self.members.len() == 1
    }

    fn variant(&self, function: FunctionId) -> Ident {
        format_ident!("To{}", self.members.iter().position(|member| member.id == function).unwrap_or_default())
    }

    /// The state for a call of `function`, or a pattern for it. Only a recursive function has a link.
    fn state(&self, function: FunctionId, link: TokenStream, values: &[TokenStream]) -> TokenStream {
        let link = self.members[0].group.is_recursive().then_some(link).into_iter();
        let (calls, variant, tuple) = (&self.calls, self.variant(function), quote!((#(#link,)* #(#values,)*)));
        if self.is_single() {
            tuple
        } else {
            quote!(#calls::#variant(#tuple))
        }
    }

    /// In place of a tail call. `stored` refers to its link, unless it calls its own node.
    pub fn go_on(
        &self,
        call: &TailCall,
        (stored, kind): (Option<&TokenStream>, Move),
        values: &[TokenStream],
        recurse: &dyn Fn(&[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        let (names, runtime, current) = (&self.program.names, &self.members[0].runtime, &self.current);
        let (state, label) = (&names.state, if kind == Move::Stay { &self.same_node } else { &self.label });
        let link = stored.map_or_else(|| quote!(#current), |stored| self.follow(&quote!(*#stored), kind));
        let jump = |values: &[TokenStream]| {
            let next = self.state(call.callee, link.clone(), values);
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

    fn follow(&self, link: &TokenStream, kind: Move) -> TokenStream {
        self.walk.follow(self.program, self.members[0], &self.current, link, kind)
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

    fn state_type(&self, member: &Unit) -> TokenStream {
        let (own, link) = (self.types(member), member.group.is_recursive().then(|| self.walk.ty()).into_iter());
        quote!((#(#link,)* #(#own,)*))
    }

    /// The pattern for a state that calls `member`, and the block that runs it on the `record`.
    fn turn(&self, member: &'a Unit<'a>, link: TokenStream, record: &TokenStream) -> (TokenStream, TokenStream) {
        let (params, pending) = (self.parameters(member), &self.program.names.pending);
        let patterns: Vec<TokenStream> = params.iter().map(|param| param.pattern.clone()).collect();
        let prologues = params.iter().map(|param| &param.prologue);
        let probes = (!member.tail_calls.probes.is_empty()).then(|| quote!(let mut #pending = false;));
        let body = Stage2::new(self.program, member, Some(self)).function(record).into_block();
        (self.state(member.id, link, &patterns), quote!({ #(#prologues)* #probes return #body; }))
    }

    /// The body of the first member's stage 2, whose parameters are called `arguments`.
    pub fn body(&self, arguments: &[TokenStream], leaves: Option<&Leaves>) -> TokenStream {
        let (label, calls) = (&self.label, &self.calls);
        let (state, link) = (&self.program.names.state, &self.program.names.link);
        let first = self.state(self.members[0].id, self.follow(&quote!(#link), Move::Jump), arguments);
        if let [only] = self.members.as_slice() {
            let (ty, turn) = (self.state_type(only), self.only_turn(only, arguments.len(), leaves));
            return quote!(let mut #state: #ty = #first; #label: loop { #turn });
        }
        let variants: Vec<Ident> = self.members.iter().map(|member| self.variant(member.id)).collect();
        let types = self.members.iter().map(|member| self.state_type(member));
        let turn = |member: &&'a Unit<'a>| self.turn(member, quote!(#link), &nodes::root_record(self.program, member));
        let (patterns, bodies): (Vec<_>, Vec<_>) = self.members.iter().map(turn).unzip();
        quote! {
            enum #calls<#(#variants),*> { #(#variants(#variants)),* }
            let mut #state: #calls<#(#types),*> = #first;
            #label: loop { match #state { #(#patterns => #bodies)* } }
        }
    }

    /// The inside of the loop of one function, which has `count` stage-2 parameters.
    fn only_turn(&self, unit: &'a Unit<'a>, count: usize, leaves: Option<&Leaves>) -> TokenStream {
        let (state, link, current) = (&self.program.names.state, &self.program.names.link, &self.current);
        let (own_link, record) = match unit.group.is_recursive() {
            true => self.walk.node(self.program, unit, current),
            false => (TokenStream::new(), nodes::root_record(self.program, unit)),
        };
        if self.walk == Walk::Link && leaves.is_none() {
            let (pattern, body) = self.turn(unit, quote!(#link), &record);
            return quote!(let #pattern = #state; #body);
        }
        let (pattern, body) = self.turn(unit, quote!(_), &record);
        let mut turn = quote!(let #pattern = #state; #body);
        if walk::has(unit, Move::Stay) {
            let inner = &self.same_node;
            turn = quote!(#inner: loop { #turn });
        }
        let values: Vec<TokenStream> = (1..=count).map(Index::from).map(|index| quote!(#state.#index)).collect();
        let assumption = leaves.map(|leaves| leaves.assumption_in_loop(&record, &values));
        let needs_link =
            self.walk != Walk::Link && tokens::words(quote!(#assumption #turn)).contains(&link.to_string());
        let own_link = needs_link.then(|| quote!(let #link = #own_link;));
        quote!(let #current = #state.0; #own_link #assumption #turn)
    }
}
