//! The stage-1 half of each term: the user's stage-1 code, recording as it goes.

use super::half::{lines_to_rust, statement, Half, Line, ValueKind};
use super::halves::{self, convert, Direction, Emitter, Labels, EXIT, ITERATION};
use super::record::Recorder;
use super::{memo, nodes};
use crate::check::term::{
    Access, Branch, Call, Callee, Certainty, ClosureTerm, Form, Hold, JumpTerm, Loop, LoopHead, Outcome, Receiver,
    Site, Style, Term,
};
use crate::items::ty::{Class, ClosureBoundary, Output, Ty};
use crate::plan::program::{FieldType, Program, Unit};
use crate::plan::recursion::Recursion;
use crate::plan::shape::{Build, Content, Decision, Entries, RecordId, RegionId, Target};
use crate::syntax::template::Filler;
use crate::syntax::tree::{self, Stage, TargetId};
use crate::util::names::{self, local};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};

pub struct Stage1<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit<'a>,
    recorder: Recorder<'a>,
    labels: Labels,
    /// The loops around the current point.
    loops: Vec<&'a Entries<'a>>,
}

impl Emitter for Stage1<'_> {
    const STAGE: Stage = Stage::One;

    fn runtime(&self) -> &TokenStream {
        &self.unit.runtime
    }

    fn labels(&mut self) -> &mut Labels {
        &mut self.labels
    }

    fn term(&mut self, term: &Term) -> Half {
        match &term.form {
            Form::Ground(node, _) => Half::value(node.to_token_stream(), ValueKind::Written),
            Form::Rust(rust) => self.rust(rust),
            Form::Statement(attrs, inside) => self.statement(attrs, inside),
            Form::Item(item, stages) => self.item(item, stages),
            Form::Hold(hold) => self.hold(hold),
            Form::Held(..) => Half::default(),
            Form::Block(block) => {
                let first = self
                    .unit
                    .shape
                    .begins_at
                    .get(&block.site)
                    .map(|record| self.enter(self.unit.shape[*record].region));
                let half = self.block(block, first.unwrap_or_default());
                self.resume(block.site, half)
            }
            Form::Branch(branch) => {
                let half = self.branch(branch);
                self.resume(branch.site, half)
            }
            Form::Loop(repeated) => {
                let half = self.repetition(repeated);
                self.resume(repeated.site, half)
            }
            Form::Jump(jump) => self.jump(jump),
            Form::Diverge(inside) => {
                let (runtime, code, never) = (&self.unit.runtime, self.term(inside).into_expr(), local("never"));
                Half::line(quote!({ let #never: #runtime::NextValue = #code; match #never {} }))
            }
            Form::Call(call) => self.call(call),
            Form::Closure(closure) => self.closure(closure),
        }
    }
}

impl<'a> Stage1<'a> {
    pub fn new(program: &'a Program<'a>, unit: &'a Unit<'a>) -> Self {
        Stage1 {
            program,
            unit,
            recorder: Recorder { program, unit },
            labels: Labels::new(unit.namer.clone()),
            loops: Vec::new(),
        }
    }

    /// The statements of the function's stage 1, ending in its result. `store` makes the boundary from the root record.
    pub fn function(&mut self, store: &dyn Fn(TokenStream) -> TokenStream) -> TokenStream {
        let output = &self.unit.function.signature.output;
        self.frame(&self.unit.body.term, TargetId::FUNCTION, self.unit.shape.root, output, store)
    }

    /// The same, giving only the root record.
    pub fn node(&mut self) -> TokenStream {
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
        let label = self.labels.declaration(target, EXIT);
        let code =
            match (yields, label) {
                (false, None) => lines_to_rust(code.into_effects()),
                (false, Some(label)) => [label, code.into_block()].into_iter().collect(),
                (true, label) => {
                    let (code, ty) =
                        (code.into_block(), self.program.printer(self.unit).half(&output.value, Stage::One));
                    let ty = crate::util::tokens::elide_lifetimes(
                        if crate::util::tokens::words(ty.clone()).contains("impl") { quote!(_) } else { ty },
                    );
                    let allow = (!output.has_early_value()).then(|| quote!(#[allow(unused_variables)]));
                    quote!(#allow let #value: #ty = #label #code;)
                }
            };
        let local = &record.local;
        let (declarations, mut result) = match record.build {
            Build::Direct => (quote!(let #local;), store(quote!(#local))),
            Build::Deferred => (self.recorder.declare_deferred(id), store(self.recorder.assemble(id))),
        };
        if output.has_early_value() {
            let value = convert(
                Half::value(quote!(#value), ValueKind::Generated),
                &output.value,
                Stage::One,
                Direction::Divide,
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

    fn region(&mut self, region: RegionId, body: &Term, yields: bool) -> Half {
        let half = self.term(body).keeping_value_if(yields).after(self.enter(region));
        self.recorder.close(region, half, ends_in_ground(body))
    }

    /// Notes that stage 1 got past the construct at `site`, which might have jumped.
    fn resume(&self, site: Site, mut half: Half) -> Half {
        let Some(record) = self.unit.shape.resumes_after.get(&site) else { return half };
        let (runtime, lines) = (&self.unit.runtime, self.enter(self.unit.shape[*record].region));
        if half.value.is_none() {
            half.lines.extend(lines);
            return half;
        }
        let lines = lines_to_rust(lines);
        half.map(|value| quote!(#runtime::before(#value, { #lines })))
    }

    fn hold(&mut self, hold: &Hold) -> Half {
        let value = self.term(&hold.value).into_expr();
        let Some(&field) = self.unit.shape.field_at.get(&hold.site) else {
            return if matches!(hold.access, Access::Place | Access::Clone) {
                Half::line(quote!(let _ = #value;))
            } else {
                Half::value(quote!(unreachable!()), ValueKind::Generated)
            };
        };
        let (runtime, span, name) = (&self.unit.runtime, names::at(hold.span), &self.program.names.value);
        let (FieldType::Plain(ty) | FieldType::Parameter(ty)) =
            self.program.field_type(self.unit, &self.unit.shape[field])
        else {
            return Half::default();
        };
        let written = |value: TokenStream| lines_to_rust(vec![self.recorder.write(field, value)]);
        let value = match (hold.access, &hold.certainty) {
            (Access::Index, _) => {
                let write = written(quote!(#name));
                return Half::value(quote!({ let #name: usize = #value; #write #name }), ValueKind::Generated);
            }
            (Access::Found, _) => {
                let write = written(quote!(#name.0));
                return Half::value(quote!(match #value { #name => { #write #name.1 } }), ValueKind::Generated);
            }
            (_, Certainty::Guessed) if !self.program.is_const(self.unit) => {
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
        Half::lines(vec![self.recorder.write(field, value)])
    }

    /// The paper's rule for `if`: stage 1 decides, and each arm leaves its own variant of a sum.
    fn branch(&mut self, branch: &Branch) -> Half {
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
        let mut arms: Vec<Half> = arms.collect();
        let last = arms.len();
        let rust = branch.template.fill(&mut |hole| {
            let Some(index) = hole.checked_sub(1) else { return head.take().unwrap_or_default().into_filler() };
            let (arm, is_implicit) =
                (std::mem::take(&mut arms[index]), branch.style == Style::ImplicitElse && hole == last);
            let arm = Half { scope: arm.scope.or(branch.arms[index].end), ..arm };
            let keyword = is_implicit.then(|| quote!(else));
            Filler::Verbatim(if is_implicit && arm.is_empty() {
                TokenStream::new()
            } else {
                keyword.into_iter().chain([arm.into_block()]).collect()
            })
        });
        match branch.style {
            Style::LetElse => Half::lines(vec![Line::Declaration(rust)]).ending_with(arms.pop().unwrap_or_default()),
            Style::Expression | Style::ImplicitElse => Half::control(rust, branch.yields.early),
        }
    }

    fn repetition(&mut self, repeated: &Loop) -> Half {
        let shape = &self.unit.shape;
        let header = match &repeated.header {
            LoopHead::Forever => quote_spanned!(repeated.span=> loop),
            LoopHead::While(condition) => quote_spanned!(repeated.span=> while #condition),
            LoopHead::For { pattern, iterator, .. } => {
                let items = self.term(iterator).into_filler().into_operand();
                quote_spanned!(repeated.span=> for #pattern in #items)
            }
        };
        let entries = shape.field_at.get(&repeated.site).and_then(|field| {
            if let Content::Loop(entries) = &shape[*field].content {
                Some(entries)
            } else {
                None
            }
        });
        let (body, after) = match entries {
            Some(entries) => {
                self.loops.push(entries);
                let body = self.region(shape[entries.record].region, &repeated.body, false);
                self.loops.pop();
                (body, (shape[entries.record].build == Build::Deferred).then(|| self.recorder.assemble(entries.record)))
            }
            None => (self.term(&repeated.body).without_value(), None),
        };
        if repeated.may_hide_jumps {
            self.labels.get(repeated.target, ITERATION);
        }
        let (exit, iteration, body) = (
            self.labels.declaration(repeated.target, EXIT),
            self.labels.declaration(repeated.target, ITERATION),
            body.into_block(),
        );
        let body = if iteration.is_none() && after.is_none() { body } else { quote!({ #iteration #body #after }) };
        // A loop has its label's edition, which would forbid a `let` chain.
        let is_chain = matches!(&repeated.header, LoopHead::While(condition) if matches!(condition.kind, tree::Kind::Binary(syn::BinOp::And(_))));
        let rust =
            if is_chain && exit.is_some() { quote!(#exit { #header #body }) } else { quote!(#exit #header #body) };
        Half::control(rust, repeated.yields.early)
    }

    fn jump(&mut self, jump: &JumpTerm) -> Half {
        let value = jump.value.as_ref().map(|value| self.term(value)).unwrap_or_default();
        if jump.stage == Stage::Two {
            return Half::lines(value.into_effects());
        }
        let label = match jump.jump {
            tree::Jump::Break(target) => self.labels.get(target, EXIT),
            tree::Jump::Continue(target) => self.labels.get(target, ITERATION),
        };
        let (lines, value) =
            if jump.yields.early { (Vec::new(), Some(value.into_expr())) } else { (value.into_effects(), None) };
        Half::line(statement(quote_spanned!(names::at(jump.span)=> break #label #value))).after(lines)
    }

    fn call(&mut self, call: &Call) -> Half {
        let (runtime, names) = (&self.unit.runtime, &self.program.names);
        let closure = if let Callee::Closure { value, .. } = &call.callee {
            Some(crate::syntax::template::as_operand(self.term(value).into_expr()))
        } else {
            None
        };
        let (front, arguments) = self.arguments(&call.args);
        let Some(&field) = self.unit.shape.field_at.get(&call.site) else {
            let unused = arguments.into_iter().map(|(_, value)| Line::Rust(quote!(let _ = #value;)));
            let value =
                call.output.has_early_value().then(|| Half::value(quote!(unreachable!()), ValueKind::Generated));
            return value.unwrap_or_default().after(front.into_iter().chain(unused).collect());
        };
        if let (Recursion::Graph { .. }, Some(callee)) = (&self.unit.group.recursion, self.unit.group.callee(call)) {
            let target = self.unit.shape.target_of(call).unwrap_or(Target::Node(callee));
            let link = memo::link(self.program, &self.program[callee], call, target, arguments);
            return Half::lines(vec![self.recorder.write(field, link)]).after(front);
        }
        let values: Vec<TokenStream> = arguments.into_iter().map(|(_, value)| value).collect();
        let mut result = match closure {
            Some(closure) => quote_spanned!(names::at(call.name.span())=> #closure(#(#values),*)),
            None => self.invoke(call, values),
        };
        if let Some(handling) = &call.handling {
            result = handling.fill(&mut |_| Filler::Verbatim(result.clone()));
        }
        let (value, boundary) = (&names.value, &names.boundary);
        let whole =
            convert(Half::value(quote!(#value), ValueKind::Generated), &call.output.value, Stage::One, Direction::Join)
                .into_expr();
        let (packed, whole) = match (call.output.has_early_value(), call.output.value.tuple_forms(Stage::One)) {
            (true, _) => (quote!((#value, #boundary)), Some(whole)),
            (false, forms) => (quote!(#boundary), forms.map(|(whole, _)| whole)),
        };
        let write = |value: TokenStream| lines_to_rust(vec![self.recorder.write(field, value)]);
        let half = match (call.outcome, whole) {
            (Outcome::Caught(class), whole) => {
                let (success, failure) = if class == Class::Option {
                    (quote!(#runtime::Some), quote!(#runtime::None))
                } else {
                    (quote!(#runtime::Ok), quote!(#runtime::Err(#value)))
                };
                let (succeeded, failed, whole) = (
                    write(quote!(#runtime::Some(#boundary))),
                    write(quote!(#runtime::None)),
                    whole.unwrap_or_else(|| quote!(())),
                );
                Half::value(
                    quote!(match #result { #success(#packed) => { #succeeded #success(#whole) } #failure => { #failed #failure } }),
                    ValueKind::Generated,
                )
            }
            (_, Some(whole)) => {
                let write = write(quote!(#boundary));
                Half::value(quote!(match #result { #packed => { #write #whole } }), ValueKind::Generated)
            }
            (_, None) => Half::lines(vec![self.recorder.write(field, result)]),
        };
        half.after(front)
    }

    /// The call of a function's stage 1.
    fn invoke(&self, call: &Call, mut values: Vec<TokenStream>) -> TokenStream {
        let (names, span) = (&self.program.names, names::at(call.name.span()));
        let boundary = self.unit.generics.rename(self.program.callee_boundary(self.unit, call));
        let (callee, receiver) = match &call.callee {
            Callee::Seen { id, receiver, .. } => (&self.program[*id], *receiver),
            Callee::UnseenMethod { owner, .. } => {
                let name = quote::format_ident!("{}_stage1", call.name, span = call.name.span());
                return quote_spanned!(span=> #owner::#name(#(#values),*));
            }
            _ => return quote_spanned!(span=> <#boundary>::stage1(#(#values),*)),
        };
        let is_recursive = self.unit.group.callee(call).is_some();
        let (name, extra) =
            match (is_recursive, self.unit.function.options.memo.is_some() && callee.function.options.memo.is_some()) {
                (true, _) => (callee.helper_name(nodes::BUILD), Some(&names.nodes)),
                (false, true) => (callee.helper_name(nodes::BUILD), Some(&names.overflow)),
                (false, false) => (callee.entry_name("stage1"), None),
            };
        values.extend(extra.map(ToTokens::to_token_stream));
        match (receiver, callee.function.owner_name()) {
            (Receiver::Dotted, _) => {
                let (receiver, turbofish) = (
                    crate::syntax::template::as_operand(values.remove(0)),
                    is_recursive.then(|| callee.generics.method_turbofish(callee.function)),
                );
                quote_spanned!(span=> #receiver.#name #turbofish(#(#values),*))
            }
            _ if is_recursive => {
                let path = callee.helper_path(nodes::BUILD);
                quote_spanned!(span=> #path(#(#values),*))
            }
            (_, Some(owner)) => quote_spanned!(span=> #owner::#name(#(#values),*)),
            (_, None) => quote_spanned!(span=> <#boundary>::#name(#(#values),*)),
        }
    }

    fn closure(&mut self, closure: &ClosureTerm) -> Half {
        let (printer, record) = (self.program.printer(self.unit), self.unit.shape.closures[&closure.index]);
        let params = halves::parameters(&closure.params, Stage::One, printer, &mut self.labels.namer);
        let (program, unit) = (self.program, self.unit);
        let store = |record: TokenStream| match closure.boundary {
            ClosureBoundary::Dynamic => nodes::add_closure(program, unit, closure, &record),
            _ => record,
        };
        let body = self.frame(&closure.body, closure.target, record, &closure.output, &store);
        let output = crate::util::tokens::elide_lifetimes(
            printer.early_result(&closure.output, &self.program.closure_boundary(self.unit, &closure.boundary)),
        );
        let (capture, prologues) = (closure.capture, params.iter().map(|param| &param.prologue));
        Half::value(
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
