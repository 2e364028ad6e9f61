//! The stage-2 rule for each term: the user's stage-2 code, following what stage 1 did.
//!
//! The rules are the same for every back end. Where one needs to know what stage 1 did, it asks a [`Backend`].

mod backend;
mod entry;
mod leaves;
mod records;
mod tail_loop;
mod walk;

pub use backend::{Backend, HeldValue, Invocation, Iterations, LateCall, Switch};

use super::both_stages::{self, Emitter};
use super::fragment::{lines_to_rust, statement, Fragment, Line, ValueKind};
use super::labels::{Label, Labels};
use super::parameters;
use super::tuples::{regroup, Regroup};
use crate::check::term::{
    Access, Arm, Branch, Call, Callee, ClosureTerm, Flow, Form, Hold, JumpTerm, Loop, LoopHead, Outcome, Role, Rust,
    Site, Term,
};
use crate::items::ty::{Class, Ty};
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Decision, RecordId, Untagged};
use crate::plan::tail::TailCall;
use crate::syntax::template::as_operand;
use crate::syntax::tree::{Jump, Stage, TargetId};
use crate::util::names;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

pub struct Stage2<'a, B> {
    pub program: &'a Program<'a>,
    pub unit: &'a Unit<'a>,
    pub labels: Labels,
    pub backend: B,
    /// The function and the closures around the current point, with their results.
    frames: Vec<(TargetId, Ty)>,
}

impl<B: Backend> Emitter for Stage2<'_, B> {
    fn stage(&self) -> Stage {
        Stage::Two
    }

    fn unit(&self) -> &Unit<'_> {
        self.unit
    }

    fn labels(&mut self) -> &mut Labels {
        &mut self.labels
    }

    fn term(&mut self, term: &Term) -> Fragment {
        B::term(self, term)
    }
}

impl<'a, B: Backend> Stage2<'a, B> {
    pub fn new(program: &'a Program<'a>, unit: &'a Unit<'a>, backend: B) -> Self {
        Stage2 { program, unit, labels: Labels::new(unit.namer.clone()), backend, frames: Vec::new() }
    }

    pub fn function_body(&mut self) -> Fragment {
        let unit = self.unit;
        self.frame(&unit.body.term, TargetId::FUNCTION, unit.shape.root, &unit.function.signature.output.value)
    }

    pub fn closure_body(&mut self, closure: &ClosureTerm) -> Fragment {
        self.frame(&closure.body, closure.target, self.unit.shape.closures[&closure.index], &closure.output.value)
    }

    fn frame(&mut self, body: &Term, target: TargetId, record: RecordId, result: &Ty) -> Fragment {
        self.frames.push((target, result.clone()));
        let fragment = B::record(self, record, &mut |rules| rules.term(body).keeping_value_if(result.is_mixed()));
        self.frames.pop();
        regroup(fragment, result, Stage::Two, Regroup::Divide)
    }

    pub fn arm(&mut self, branch: &Branch, arm: &Arm) -> Fragment {
        self.term(&arm.body).keeping_value_if(branch.yields.late)
    }

    /// The block for one iteration.
    pub fn iteration(&mut self, iterations: &Iterations) -> TokenStream {
        let entries = iterations.entries;
        B::record(self, entries.record, &mut |rules| rules.term(&entries.source.body).without_value()).into_block()
    }

    pub fn apply_rule(&mut self, term: &Term) -> Fragment {
        match &term.form {
            Form::Ground(_, Flow::Continues) => Fragment::default(),
            Form::Ground(_, Flow::Diverges) => self.unreachable(),
            Form::Diverge(inside) => Fragment::lines(self.term(inside).into_effects()).ending_with(self.unreachable()),
            Form::Rust(rust) => self.rust(rust),
            Form::Statement(attrs, inside) => both_stages::effects(self, attrs, inside),
            Form::Item(_, item, stages) => both_stages::item(self, item, stages),
            Form::Hold(hold) => self.hold(hold),
            Form::Held(site, span) => match B::held(self, *site, *span) {
                Some(held) => Fragment::value(held.place(names::at(*span)), ValueKind::Inert),
                None => Fragment::value(self.unstored_place(*site), ValueKind::Generated),
            },
            Form::Block(block) => both_stages::block(self, block, Vec::new()),
            Form::Branch(branch) => self.branch(branch, term),
            Form::Loop(repeated) => self.repetition(repeated, term),
            Form::Jump(jump) => self.jump(jump),
            Form::Call(call) => self.call(call),
            Form::Closure(closure) => self.closure(closure),
        }
    }

    pub fn unreachable(&self) -> Fragment {
        let runtime = &self.unit.runtime;
        Fragment::line(quote!(#runtime::unreachable();))
    }

    /// A value of any type, for code after a jump, of which stage 1 recorded nothing.
    fn unstored_value(&self) -> TokenStream {
        let runtime = &self.unit.runtime;
        quote!(#runtime::unreachable())
    }

    /// The same for what is held at `site`, with its type if the macro can name that.
    pub fn unstored_place(&self, site: Site) -> TokenStream {
        let runtime = &self.unit.runtime;
        self.unit.unstored_type(site).map_or_else(|| self.unstored_value(), |ty| quote!((*#runtime::stand_in::<#ty>())))
    }

    fn rust(&mut self, rust: &Rust) -> Fragment {
        let fragment = both_stages::rust(self, rust);
        let (runtime, pending) = (&self.unit.runtime, &self.program.names.pending);
        match rust.role {
            Role::Written(id) if self.backend.tests_tail_calls() && self.unit.tail_calls.probes.contains(&id) => {
                if self.unit.tail_calls.macro_statements.contains(&id) {
                    return self.probe_statement(fragment);
                }
                fragment.map(&|value| quote!(#runtime::probe(#value, &mut #pending)))
            }
            _ => fragment,
        }
    }

    /// Has rustc tell whether a macro leaves a variable alive. Dead code makes a future that pauses after the macro, and
    /// one that pauses after a block around it. The first is then the larger.
    fn probe_statement(&self, call: Fragment) -> Fragment {
        let (runtime, pending) = (&self.unit.runtime, &self.program.names.pending);
        let result = self.unit.printer().divided(&self.unit.function.signature.output.value, Stage::Two);
        let result = parameters::inferred_type(result.or_else(|| Some(quote!(()))));
        let rust = call.value.as_ref().map(|value| &value.rust);
        // The loop is for a `break` or a `continue` in the macro.
        let future = |code: TokenStream| quote!(#runtime::future_of::<#result, _>(async { let _ = loop { #code #runtime::pause().await; #runtime::unreachable() }; #runtime::unreachable() }));
        let (bare, in_block) = (future(quote!(#rust;)), future(quote!({ #rust; })));
        let futures = quote!(if true { (#runtime::PhantomData, #runtime::PhantomData) } else { #runtime::unreachable(); (#bare, #in_block) });
        call.after(vec![Line::Rust(quote!(#pending |= #runtime::leaves_variable(#futures);))])
    }

    /// The variable in which the body notes that a temporary has a destructor, if it does. It goes before the body.
    pub fn probe_flag(&self) -> Option<TokenStream> {
        let is_used = self.backend.tests_tail_calls() && !self.unit.tail_calls.probes.is_empty();
        let pending = &self.program.names.pending;
        is_used.then(|| quote!(let mut #pending = false;))
    }

    /// The test for whether a destructor is pending at `call`, unless surely none is.
    pub fn destructor_test(&self, call: &TailCall) -> Option<TokenStream> {
        let (runtime, pending) = (&self.unit.runtime, &self.program.names.pending);
        let mut tests = Vec::new();
        for local in &call.locals {
            // Only dead code can name a variable that may have been moved from.
            let ty =
                quote!(if true { #runtime::PhantomData } else { #runtime::unreachable(); #runtime::type_of(&#local) });
            tests.push(quote!(#runtime::needs_drop(#ty)));
        }
        tests.extend(call.has_probes.then(|| quote!(#pending)));
        (!tests.is_empty()).then(|| quote!(#(#tests)||*))
    }

    fn hold(&mut self, hold: &Hold) -> Fragment {
        let (runtime, span, value) = (&self.unit.runtime, names::at(hold.brackets), self.term(&hold.value));
        let Some(held) = B::held(self, hold.site, hold.brackets) else {
            let is_value = matches!(hold.access, Access::Place | Access::Clone);
            let place = if is_value { self.unstored_place(hold.site) } else { self.unstored_value() };
            return Fragment::value(place, ValueKind::Generated).after(value.into_effects());
        };
        let reference = held.reference();
        match hold.access {
            Access::Found => value.map(&|items| {
                let (items, position) = (as_operand(items), held.place(Span::call_site()));
                quote!(#items.nth(#position))
            }),
            Access::Clone => {
                Fragment::value(quote_spanned!(span=> #runtime::Clone::clone(#reference)), ValueKind::Generated)
                    .after(value.into_effects())
            }
            Access::Place | Access::Index => {
                let effects = lines_to_rust(value.into_effects());
                let held =
                    if effects.is_empty() { held } else { HeldValue::Reference(quote!({ #effects #reference })) };
                Fragment::value(held.place(span), ValueKind::Generated)
            }
        }
    }

    /// The paper's rule for `if`: stage 2 runs its part of the arm that stage 1 took.
    fn branch(&mut self, branch: &Branch, whole: &Term) -> Fragment {
        let (shape, head) = (&self.unit.shape, self.term(&branch.head));
        let (region, arms) = match shape.decision_at.get(&branch.site) {
            Some(Decision::Untagged(Untagged::Irrelevant)) => return Fragment::lines(head.into_effects()),
            Some(Decision::Untagged(Untagged::Never)) | None => {
                return Fragment::lines(head.into_effects()).ending_with(self.unreachable())
            }
            Some(Decision::Untagged(Untagged::Only(index))) if branch.arms[*index].late_pattern.is_none() => {
                return Fragment::lines(head.into_effects()).ending_with(self.arm(branch, &branch.arms[*index]))
            }
            Some(Decision::Untagged(Untagged::Only(index))) => (None, vec![(*index, None)]),
            Some(Decision::Tagged(region)) => {
                let arms = shape[*region].choice.iter().flat_map(|choice| choice.arms.iter().copied().enumerate());
                (Some(*region), arms.filter(|(_, region)| region.is_some()).collect())
            }
        };
        B::switch(self, Switch { whole, branch, head, region, arms })
    }

    fn repetition(&mut self, repeated: &Loop, whole: &Term) -> Fragment {
        let (head, pattern) = match &repeated.header {
            LoopHead::For { iterator, late_pattern, .. } => (self.term(iterator), late_pattern.as_ref()),
            LoopHead::Forever | LoopHead::While(_) => (Fragment::default(), None),
        };
        let Some((field, entries)) = self.unit.shape.loop_at(repeated.site) else { return self.unreachable() };
        if self.unit.shape[entries.record].stored_count == 0 {
            return Fragment::lines(head.into_effects());
        }
        let (items, effects) = match pattern {
            Some(pattern) => (Some((pattern, head.into_expr())), Vec::new()),
            None => (None, head.into_effects()),
        };
        B::repeat(self, &Iterations { whole, field, entries, items }).after(effects)
    }

    fn jump(&mut self, jump: &JumpTerm) -> Fragment {
        let (target, span) = (jump.jump.target(), names::at(jump.span));
        let mut value = jump.value.as_ref().map(|value| self.term(value)).unwrap_or_default();
        let mut rust = match (self.frames.iter().find(|(frame, _)| *frame == target), jump.jump) {
            (Some((_, result)), _) => {
                value = regroup(value, result, Stage::Two, Regroup::Divide);
                quote_spanned!(span=> return)
            }
            (None, Jump::Break(_)) => {
                let label = self.labels.get(target, Label::Exit);
                quote_spanned!(span=> break #label)
            }
            (None, Jump::Continue(_)) => B::next_iteration(&mut self.labels, target, span),
        };
        let mut lines = Vec::new();
        if jump.yields.late && value.value.is_some() {
            rust.extend(value.into_expr());
        } else {
            lines = value.into_effects();
        }
        match jump.stage {
            Stage::One => Fragment::line(statement(rust)).after(lines),
            Stage::Two => Fragment::value(rust, ValueKind::Generated).after(lines),
        }
    }

    fn call(&mut self, term: &Call) -> Fragment {
        let closure = match &term.callee {
            Callee::Closure { value, .. } => Some(as_operand(self.term(value).into_expr())),
            Callee::Seen { .. } | Callee::Unseen { .. } | Callee::UnseenMethod { .. } => None,
        };
        let (front, arguments) = both_stages::arguments(self, &term.args);
        B::call(self, LateCall { term, closure, arguments }).after(front)
    }

    /// Runs the callee, and gives its result in the form that the caller has it in.
    pub(super) fn result_of(&mut self, call: &LateCall) -> Fragment {
        let (runtime, term) = (&self.unit.runtime, call.term);
        let result = match B::invoke(self, call) {
            Invocation::Returns(rust) => Fragment::value(rust, ValueKind::Moved),
            Invocation::Jumps(rust) => return Fragment::value(rust, ValueKind::Control),
            Invocation::Unstored => return Fragment::value(self.unstored_value(), ValueKind::Generated),
        };
        let result = regroup(result, &term.output.value, Stage::Two, Regroup::Join);
        let Outcome::Caught(class) = term.outcome else {
            return if term.output.value.is_mixed() { result } else { Fragment::line(statement(result.into_expr())) };
        };
        let effects = call.arguments.iter().filter(|(index, _)| !term.args[*index].is_stable).map(|(_, value)| value);
        let failure = if class == Class::Option { quote!(#runtime::None) } else { quote!(#runtime::Err(())) };
        let failed = quote!({ #(let _ = #effects;)* #failure });
        Fragment::value(B::catch(self, term, class, result.into_expr(), failed), ValueKind::Generated)
    }

    fn closure(&mut self, closure: &ClosureTerm) -> Fragment {
        let printer = self.unit.printer();
        let params = parameters::at_stage(&closure.params, Stage::Two, printer, &mut self.labels.namer);
        let (boundary, body) = B::closure(self, closure, &params);
        let output = printer.divided(&closure.output.value, Stage::Two).filter(|_| closure.is_annotated).into_iter();
        let (capture, prologues) = (closure.capture, params.iter().map(|param| &param.prologue));
        let rust = quote_spanned!(names::at(closure.span)=> #capture |#boundary #(, #params)*| #(-> #output)* { #(#prologues)* #body });
        Fragment::value(rust, ValueKind::Generated)
    }
}
