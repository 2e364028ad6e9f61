//! What the stage-2 rules ask of a back end: one method for each place where stage 2 depends on what stage 1 did.

use super::Stage2;
use crate::check::term::{Branch, Call, ClosureTerm, Site, Term};
use crate::emit::both_stages::StageArguments;
use crate::emit::fragment::Fragment;
use crate::emit::labels::Labels;
use crate::emit::parameters::Parameter;
use crate::items::ty::Class;
use crate::plan::shape::{Entries, FieldId, RecordId, RegionId};
use crate::syntax::tree::TargetId;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

/// Each method gets the rules, for the code inside its construct, and finds its own state in their `backend`.
pub trait Backend: Sized {
    /// Every term comes through here, so a back end can replace its rule, or wrap it.
    fn term(rules: &mut Stage2<Self>, term: &Term) -> Fragment {
        rules.apply_rule(term)
    }

    /// The `code` of a function, a closure or an iteration, with its record in reach.
    fn record(rules: &mut Stage2<Self>, _record: RecordId, code: Code<Self>) -> Fragment {
        code(rules)
    }

    /// What is held at `site`. Nothing, if stage 1 jumps before it gets there.
    fn held(rules: &mut Stage2<Self>, site: Site, span: Span) -> Option<HeldValue>;

    /// Runs the arm that stage 1 took.
    fn switch(rules: &mut Stage2<Self>, switch: Switch) -> Fragment;

    /// Runs the iterations that stage 1 recorded.
    fn repeat(rules: &mut Stage2<Self>, iterations: &Iterations) -> Fragment;

    /// A `continue` of such a loop.
    fn next_iteration(labels: &mut Labels, target: TargetId, span: Span) -> TokenStream;

    /// A whole call, for a back end that must do something with the arguments first.
    fn call(rules: &mut Stage2<Self>, call: LateCall) -> Fragment {
        rules.result_of(&call)
    }

    /// Runs the callee's stage 2.
    fn invoke(rules: &mut Stage2<Self>, call: &LateCall) -> Invocation;

    /// For a call whose failure is caught: `result` as a success of this `class`, or else the block `failed`.
    fn catch(
        rules: &mut Stage2<Self>,
        call: &Call,
        class: Class,
        result: TokenStream,
        failed: TokenStream,
    ) -> TokenStream;

    /// The parameter by which a closure is told which of its calls this is, and its body.
    fn closure(rules: &mut Stage2<Self>, closure: &ClosureTerm, params: &[Parameter]) -> (TokenStream, TokenStream);

    /// Whether a tail call can become a jump, and so must know if a destructor is pending.
    fn tests_tail_calls(&self) -> bool;
}

pub type Code<'c, B> = &'c mut dyn FnMut(&mut Stage2<B>) -> Fragment;

pub enum HeldValue {
    Reference(TokenStream),
    #[cfg_attr(not(feature = "residual"), allow(dead_code))]
    Place(TokenStream),
}

/// A stage-1 branch that makes a difference to stage 2.
pub struct Switch<'t> {
    #[cfg_attr(not(feature = "residual"), allow(dead_code))]
    pub whole: &'t Term,
    pub branch: &'t Branch,
    /// Stage 2's part of what was matched.
    pub head: Fragment,
    /// The region that it ends. There is none if stage 1 can finish only one arm, which binds mixed data.
    pub region: Option<RegionId>,
    /// The number and the region of each arm that stage 1 can finish.
    pub arms: Vec<(usize, Option<RegionId>)>,
}

/// A stage-1 loop with stage-2 work.
pub struct Iterations<'t> {
    #[cfg_attr(not(feature = "residual"), allow(dead_code))]
    pub whole: &'t Term,
    pub field: FieldId,
    pub entries: &'t Entries<'t>,
    /// In a loop over mixed data, stage 2's pattern and its part of that data.
    pub items: Option<(&'t TokenStream, TokenStream)>,
}

pub struct LateCall<'t> {
    pub term: &'t Call,
    /// The callee, if it is a closure.
    pub closure: Option<TokenStream>,
    pub arguments: StageArguments,
}

pub enum Invocation {
    Returns(TokenStream),
    /// A tail call that may go on in a loop.
    Jumps(TokenStream),
    /// Stage 1 jumps before it gets to the call.
    Unstored,
}

impl HeldValue {
    pub(super) fn reference(&self) -> TokenStream {
        match self {
            HeldValue::Reference(reference) => reference.clone(),
            HeldValue::Place(place) => quote!(&#place),
        }
    }

    pub(super) fn place(&self, span: Span) -> TokenStream {
        match self {
            HeldValue::Reference(reference) => quote_spanned!(span=> *#reference),
            HeldValue::Place(place) => place.clone(),
        }
    }
}

impl LateCall<'_> {
    pub fn values(&self) -> Vec<TokenStream> {
        self.arguments.iter().map(|(_, value)| value.clone()).collect()
    }
}
