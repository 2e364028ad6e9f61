//! Tail calls as a loop: the function's stage 2, with that of each function it tail-calls, around one state.

use super::leaves::Leaves;
use super::Stage2;
use crate::emit::nodes;
use crate::emit::parameters::{self, Parameter};
use crate::items::FunctionId;
use crate::plan::program::{Program, Unit};
use crate::plan::walk::{Move, Walk};
use crate::syntax::tree::Stage;
use crate::util::{names, tokens};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, ToTokens};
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
        if unit.tail_calls.loops.is_empty() {
            return None;
        }
        let (mut namer, walk) = (unit.namer.clone(), unit.route.walk);
        Some(TailLoop {
            program,
            members: program.tail_loop_members(unit),
            label: namer.label("tail"),
            same_node: namer.label("same_node"),
            walk,
            current: if walk == Walk::Link { program.names.link.clone() } else { namer.fresh("current") },
            calls: namer.fresh("TailCall"),
        })
    }

    /// Whether it runs one function only.
    fn is_single(&self) -> bool {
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
    pub fn jump(
        &self,
        callee: FunctionId,
        stored: Option<&TokenStream>,
        kind: Move,
        values: &[TokenStream],
    ) -> TokenStream {
        let (state, current) = (&self.program.names.state, &self.current);
        let label = if kind == Move::Stay { &self.same_node } else { &self.label };
        let link = stored.map_or_else(|| quote!(#current), |stored| self.follow(&quote!(*#stored), kind));
        let next = self.state(callee, link, values);
        quote!({ #state = #next; continue #label })
    }

    /// Evaluates the `values` for `callee`, and then jumps with them, unless `test` says that it must recurse.
    pub fn unless(
        &self,
        test: &TokenStream,
        callee: FunctionId,
        values: &[TokenStream],
        recurse: &dyn Fn(&[TokenStream]) -> TokenStream,
        jump: &dyn Fn(&[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        let name = |index: usize| names::local(&format!("argument_{index}")).into_token_stream();
        let (runtime, evaluated): (_, Vec<TokenStream>) =
            (&self.members[0].runtime, (0..values.len()).map(name).collect());
        let (types, recurse, jump) = (self.types(&self.program[callee]), recurse(&evaluated), jump(&evaluated));
        quote!(match #runtime::identity::<(#(#types,)*)>((#(#values,)*)) { (#(#evaluated,)*) => if #test { #recurse } else #jump })
    }

    fn follow(&self, link: &TokenStream, kind: Move) -> TokenStream {
        self.walk.follow(self.program, self.members[0], &self.current, link, kind)
    }

    fn parameters(&self, member: &Unit) -> Vec<Parameter> {
        parameters::at_stage(&member.body.params, Stage::Two, member.printer(), &mut member.namer.clone())
    }

    /// With their lifetimes left to inference, so that a later call may pass a shorter one.
    fn types(&self, member: &Unit) -> Vec<TokenStream> {
        self.parameters(member).into_iter().map(|param| parameters::inferred_type(param.ty)).collect()
    }

    fn state_type(&self, member: &Unit) -> TokenStream {
        let (own, link) = (self.types(member), member.group.is_recursive().then(|| self.walk.ty()).into_iter());
        quote!((#(#link,)* #(#own,)*))
    }

    /// The pattern for a state that calls `member`, and the block that runs it on the `record`.
    fn turn(&self, member: &'a Unit<'a>, link: TokenStream, record: &TokenStream) -> (TokenStream, TokenStream) {
        let params = self.parameters(member);
        let patterns: Vec<TokenStream> = params.iter().map(|param| param.pattern.clone()).collect();
        let prologues = params.iter().map(|param| &param.prologue);
        let (probes, body) = Stage2::reading(self.program, member, Some(self), record);
        let body = body.into_block();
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
        if unit.route.has(Move::Stay) {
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
