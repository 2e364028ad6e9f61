//! The stage-1 rule for each term: the user's stage-1 code, recording as it goes.

mod calls;
mod entry;
mod recorder;
mod worklist;

use super::both_stages::{self, Emitter};
use super::fragment::{lines_to_rust, statement, Fragment, Line, ValueKind};
use super::labels::{Label, Labels};
use super::tuples::{regroup, Regroup};
use super::{nodes, parameters};
use crate::check::term::{
    Access, Branch, Certainty, ClosureTerm, Form, Hold, JumpTerm, Loop, LoopHead, Site, Style, Term,
};
use crate::items::ty::{Class, ClosureBoundary, Output, Ty};
use crate::plan::field_types::FieldType;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::Recursion;
use crate::plan::shape::{Build, Decision, Entries, RecordId, RegionId};
use crate::syntax::template::Filler;
use crate::syntax::tree::{self, Stage, TargetId};
use crate::util::names::{self, local};
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use recorder::Recorder;

struct Stage1<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit<'a>,
    recorder: Recorder<'a>,
    labels: Labels,
    /// The loops around the current point.
    loops: Vec<&'a Entries<'a>>,
}

impl Emitter for Stage1<'_> {
    fn stage(&self) -> Stage {
        Stage::One
    }

    fn unit(&self) -> &Unit<'_> {
        self.unit
    }

    fn labels(&mut self) -> &mut Labels {
        &mut self.labels
    }

    fn term(&mut self, term: &Term) -> Fragment {
        match &term.form {
            Form::Ground(node, _) => Fragment::value(node.to_token_stream(), ValueKind::Written),
            Form::Rust(rust) => both_stages::rust(self, rust),
            Form::Statement(attrs, inside) => both_stages::effects(self, attrs, inside),
            Form::Item(_, item, stages) => both_stages::item(self, item, stages),
            Form::Hold(hold) => self.hold(hold),
            Form::Held(..) => Fragment::default(),
            Form::Block(block) => {
                let first = self
                    .unit
                    .shape
                    .begins_at
                    .get(&block.site)
                    .map(|record| self.enter(self.unit.shape[*record].region));
                let fragment = both_stages::block(self, block, first.unwrap_or_default());
                self.resume(block.site, fragment)
            }
            Form::Branch(branch) => {
                let fragment = self.branch(branch);
                self.resume(branch.site, fragment)
            }
            Form::Loop(repeated) => {
                let fragment = self.repetition(repeated);
                self.resume(repeated.site, fragment)
            }
            Form::Jump(jump) => self.jump(jump),
            Form::Diverge(inside) => {
                let (runtime, code, never) = (&self.unit.runtime, self.term(inside).into_expr(), local("never"));
                Fragment::line(quote!({ let #never: #runtime::NextValue = #code; match #never {} }))
            }
            Form::Call(call) => self.call(call),
            Form::Closure(closure) => self.closure(closure),
        }
    }
}

impl<'a> Stage1<'a> {
    fn new(program: &'a Program<'a>, unit: &'a Unit<'a>) -> Self {
        Stage1 {
            program,
            unit,
            recorder: Recorder { program, unit },
            labels: Labels::new(unit.namer.clone()),
            loops: Vec::new(),
        }
    }

    /// The statements of the function's stage 1, ending in its result. `store` makes the boundary from the root record.
    fn function(&mut self, store: &dyn Fn(TokenStream) -> TokenStream) -> TokenStream {
        let output = &self.unit.function.signature.output;
        self.frame(&self.unit.body.term, TargetId::FUNCTION, self.unit.shape.root, output, store)
    }

    /// The same, giving only the root record.
    fn node(&mut self) -> TokenStream {
        let output = Output { failure: None, value: Ty::UNIT };
        self.frame(&self.unit.body.term, TargetId::FUNCTION, self.unit.shape.root, &output, &|record| record)
    }

    fn frame(
        &mut self,
        body: &Term,
        target: TargetId,
        id: RecordId,
        output: &Output,
        store: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (runtime, record, value) = (&self.unit.runtime, &self.unit.shape[id], &self.program.names.value);
        let yields = !output.value.is_late() && !output.value.is_unit();
        let loops = std::mem::take(&mut self.loops);
        let code = self.region(record.region, body, yields);
        self.loops = loops;
        let label = self.labels.declaration(target, Label::Exit);
        let (local, is_root) = (&record.local, id == self.unit.shape.root);
        let is_in_place = is_root && self.unit.builds_node_in_place;
        let code = match (yields, label) {
            _ if is_in_place => {
                let mut lines = code.into_effects();
                let (node, lines) = (lines_to_rust(lines.pop().into_iter().collect()), lines_to_rust(lines));
                quote!(#lines let #local = #node;)
            }
            (false, None) => lines_to_rust(code.into_effects()),
            (false, Some(label)) => [label, code.into_block()].into_iter().collect(),
            (true, label) => {
                let (code, ty) = (code.into_block(), self.unit.printer().at_stage(&output.value, Stage::One));
                let ty = parameters::inferred_type(Some(ty));
                let allow = (!output.has_early_value()).then(|| quote!(#[allow(unused_variables)]));
                quote!(#allow let #value: #ty = #label #code;)
            }
        };
        let (declarations, mut result) = match record.build {
            Build::Direct if is_in_place => (TokenStream::new(), store(quote!(#local))),
            Build::Direct => (quote!(let #local;), store(quote!(#local))),
            Build::Deferred => {
                let stored = store(self.recorder.assemble(id));
                let recurses = is_root && matches!(self.unit.group.recursion, Recursion::Tree);
                (
                    self.recorder.declare_deferred(id),
                    if recurses { quote!(#runtime::in_own_frame(|| #stored)) } else { stored },
                )
            }
        };
        if output.has_early_value() {
            let value = regroup(
                Fragment::value(quote!(#value), ValueKind::Generated),
                &output.value,
                Stage::One,
                Regroup::Divide,
            )
            .into_expr();
            result = quote!((#value, #result));
        }
        match output.failure.as_ref().map(|wrapper| wrapper.class) {
            Some(Class::Option) => quote!(#declarations #code #runtime::Some(#result)),
            Some(_) => quote!(#declarations #code #runtime::Ok(#result)),
            None => quote!(#declarations #code #result),
        }
    }

    fn enter(&self, region: RegionId) -> Vec<Line> {
        self.recorder.enter(region, &self.loops)
    }

    fn region(&mut self, region: RegionId, body: &Term, yields: bool) -> Fragment {
        let fragment = self.term(body).keeping_value_if(yields).after(self.enter(region));
        self.recorder.close(region, fragment, ends_in_ground(body))
    }

    /// Notes that stage 1 got past the construct at `site`, which might have jumped.
    fn resume(&self, site: Site, mut fragment: Fragment) -> Fragment {
        let Some(record) = self.unit.shape.resumes_after.get(&site) else { return fragment };
        let (runtime, lines) = (&self.unit.runtime, self.enter(self.unit.shape[*record].region));
        if fragment.value.is_none() {
            fragment.lines.extend(lines);
            return fragment;
        }
        let lines = lines_to_rust(lines);
        fragment.map(&|value| quote!(#runtime::before(#value, { #lines })))
    }

    fn hold(&mut self, hold: &Hold) -> Fragment {
        let value = self.term(&hold.value).into_expr();
        let Some(&field) = self.unit.shape.field_at.get(&hold.site) else {
            return if matches!(hold.access, Access::Place | Access::Clone) {
                Fragment::line(quote!(let _ = #value;))
            } else {
                Fragment::value(quote!(unreachable!()), ValueKind::Generated)
            };
        };
        let (runtime, span, name) = (&self.unit.runtime, names::at(hold.span), &self.program.names.value);
        let (FieldType::Plain(ty) | FieldType::Parameter(ty, _)) = &self.unit.field_types[field] else {
            return Fragment::default();
        };
        let written = |value: TokenStream| lines_to_rust(vec![self.recorder.write(field, value)]);
        let value = match (hold.access, &hold.certainty) {
            (Access::Index, _) => {
                let write = written(quote!(#name));
                return Fragment::value(quote!({ let #name: usize = #value; #write #name }), ValueKind::Generated);
            }
            (Access::Found, _) => {
                let write = written(quote!(#name.0));
                return Fragment::value(quote!(match #value { #name => { #write #name.1 } }), ValueKind::Generated);
            }
            (_, Certainty::Guessed) if !self.unit.const_stages.has(Stage::One) => {
                quote_spanned!(span=> #runtime::held::<#ty, _>(#value))
            }
            (_, Certainty::Declared | Certainty::Guessed) => value,
            (_, Certainty::Unknown(advice)) => quote_spanned! {span=> {
                #[diagnostic::on_unimplemented(message = "the macro cannot tell that this held value has type `{Self}`", label = #advice)]
                trait NeedsType {}
                fn held<T: NeedsType>(_: T) {}
                held(#value)
            }},
        };
        Fragment::lines(vec![self.recorder.write(field, value)])
    }

    /// The paper's rule for `if`: stage 1 decides, and each arm leaves its own variant of a sum.
    fn branch(&mut self, branch: &Branch) -> Fragment {
        let shape = &self.unit.shape;
        let choice = match shape.decision_at.get(&branch.site) {
            Some(Decision::Tagged(region)) => shape[*region].choice.as_ref(),
            _ => None,
        };
        let mut head = Some(self.term(&branch.head));
        let arms =
            branch.arms.iter().enumerate().map(|(index, arm)| match choice.and_then(|choice| choice.arms[index]) {
                Some(region) => self.region(region, &arm.body, branch.yields.early),
                None => self.term(&arm.body).keeping_value_if(branch.yields.early),
            });
        let mut arms: Vec<Fragment> = arms.collect();
        let last = arms.len();
        let rust = branch.template.fill(&mut |hole| {
            let Some(index) = hole.checked_sub(1) else { return head.take().unwrap_or_default().into_filler() };
            let (arm, is_implicit) =
                (std::mem::take(&mut arms[index]), branch.style == Style::ImplicitElse && hole == last);
            let arm = Fragment { scope: arm.scope.or(branch.arms[index].end), ..arm };
            let keyword = is_implicit.then(|| quote!(else));
            Filler::Verbatim(if is_implicit && arm.is_empty() {
                TokenStream::new()
            } else {
                keyword.into_iter().chain([arm.into_block()]).collect()
            })
        });
        match branch.style {
            Style::LetElse => {
                Fragment::lines(vec![Line::Declaration(rust)]).ending_with(arms.pop().unwrap_or_default())
            }
            Style::Expression | Style::ImplicitElse => Fragment::control(rust, branch.yields.early),
        }
    }

    fn repetition(&mut self, repeated: &Loop) -> Fragment {
        let shape = &self.unit.shape;
        let header = match &repeated.header {
            LoopHead::Forever => quote_spanned!(repeated.span=> loop),
            LoopHead::While(condition) => quote_spanned!(repeated.span=> while #condition),
            LoopHead::For { pattern, iterator, .. } => {
                let items = self.term(iterator).into_filler().into_operand();
                quote_spanned!(repeated.span=> for #pattern in #items)
            }
        };
        let (body, after) = match shape.loop_at(repeated.site) {
            Some((_, entries)) => {
                self.loops.push(entries);
                let body = self.region(shape[entries.record].region, &repeated.body, false);
                self.loops.pop();
                (body, (shape[entries.record].build == Build::Deferred).then(|| self.recorder.assemble(entries.record)))
            }
            None => (self.term(&repeated.body).without_value(), None),
        };
        if repeated.may_hide_jumps {
            self.labels.get(repeated.target, Label::Iteration);
        }
        let (exit, iteration, body) = (
            self.labels.declaration(repeated.target, Label::Exit),
            self.labels.declaration(repeated.target, Label::Iteration),
            body.into_block(),
        );
        let body = if iteration.is_none() && after.is_none() { body } else { quote!({ #iteration #body #after }) };
        // A loop has its label's edition, which would forbid a `let` chain.
        let is_chain = matches!(&repeated.header, LoopHead::While(condition) if matches!(condition.kind, tree::Kind::Binary(syn::BinOp::And(_))));
        let rust =
            if is_chain && exit.is_some() { quote!(#exit { #header #body }) } else { quote!(#exit #header #body) };
        Fragment::control(rust, repeated.yields.early)
    }

    fn jump(&mut self, jump: &JumpTerm) -> Fragment {
        let value = jump.value.as_ref().map(|value| self.term(value)).unwrap_or_default();
        if jump.stage == Stage::Two {
            return Fragment::lines(value.into_effects());
        }
        let label = match jump.jump {
            tree::Jump::Break(target) => self.labels.get(target, Label::Exit),
            tree::Jump::Continue(target) => self.labels.get(target, Label::Iteration),
        };
        let (lines, value) =
            if jump.yields.early { (Vec::new(), Some(value.into_expr())) } else { (value.into_effects(), None) };
        Fragment::line(statement(quote_spanned!(names::at(jump.span)=> break #label #value))).after(lines)
    }

    fn closure(&mut self, closure: &ClosureTerm) -> Fragment {
        let (printer, record) = (self.unit.printer(), self.unit.shape.closures[&closure.index]);
        let params = parameters::at_stage(&closure.params, Stage::One, printer, &mut self.labels.namer);
        let (program, unit) = (self.program, self.unit);
        let store = |record: TokenStream| match closure.boundary {
            ClosureBoundary::Dynamic => nodes::add_closure(program, unit, closure, &record),
            _ => record,
        };
        let body = self.frame(&closure.body, closure.target, record, &closure.output, &store);
        let output = tokens::elide_lifetimes(
            printer.early_result(&closure.output, &self.unit.closure_boundary(&closure.boundary)),
        );
        let (capture, prologues) = (closure.capture, params.iter().map(|param| &param.prologue));
        Fragment::value(
            quote_spanned!(names::at(closure.span)=> #capture |#(#params),*| -> #output { #(#prologues)* #body }),
            ValueKind::Generated,
        )
    }
}

/// Whether the term's value comes from code that records nothing.
fn ends_in_ground(term: &Term) -> bool {
    match &term.form {
        Form::Block(block) if block.syntax.target.is_none() && block.syntax.unsafety.is_none() => {
            block.tail.as_ref().is_none_or(|tail| tail.is_ground())
        }
        _ => term.is_ground(),
    }
}
