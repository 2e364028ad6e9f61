//! The stage-2 half of each term: the user's stage-2 code, following what stage 1 recorded.

mod fields;

use super::half::{statement, Half, Line, ValueKind};
use super::halves::{self, convert, Direction, Emitter, Labels, EXIT, ITERATION};
use super::walk::{self, Move};
use super::{nodes, tail_loop};
use crate::check::term::{
    Access, Arm, Branch, Call, Callee, ClosureTerm, Flow, Form, Hold, JumpTerm, Loop, LoopHead, Outcome, Role, Site,
    Term,
};
use crate::items::ty::{Class, ClosureBoundary, Ty};
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Choice, Container, Content, Decision, FieldId, RecordId, RegionId, Target, Untagged};
use crate::syntax::template::as_operand;
use crate::syntax::tree::{self, Stage, TargetId};
use crate::util::{names, tokens};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

pub struct Stage2<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit<'a>,
    labels: Labels,
    /// The regions whose fields a pattern around the current point can bind, and those that have been used.
    open: Vec<(RegionId, Vec<FieldId>)>,
    /// The function and the closures around the current point, with their results.
    frames: Vec<(TargetId, Ty)>,
    /// The loop that tail calls continue, if the function runs in one.
    tail_loop: Option<&'a tail_loop::TailLoop<'a>>,
}

impl Emitter for Stage2<'_> {
    const STAGE: Stage = Stage::Two;

    fn runtime(&self) -> &TokenStream {
        &self.unit.runtime
    }

    fn labels(&mut self) -> &mut Labels {
        &mut self.labels
    }

    fn term(&mut self, term: &Term) -> Half {
        match &term.form {
            Form::Ground(_, Flow::Continues) => Half::default(),
            Form::Ground(_, Flow::Diverges) => self.unreachable(),
            Form::Diverge(inside) => Half::lines(self.term(inside).into_effects()).ending_with(self.unreachable()),
            Form::Rust(rust) => match rust.role {
                Role::Written(id) if self.tail_loop.is_some() && self.unit.tail_calls.probes.contains(&id) => {
                    let (runtime, pending) = (&self.unit.runtime, &self.program.names.pending);
                    self.rust(rust).map(|value| quote!(#runtime::probe(#value, &mut #pending)))
                }
                _ => self.rust(rust),
            },
            Form::Statement(attrs, inside) => self.statement(attrs, inside),
            Form::Item(item, stages) => self.item(item, stages),
            Form::Hold(hold) => self.hold(hold),
            Form::Held(site, span) => self.held(*site, *span),
            Form::Block(block) => self.block(block, Vec::new()),
            Form::Branch(branch) => self.branch(branch),
            Form::Loop(repeated) => self.repetition(repeated),
            Form::Jump(jump) => self.jump(jump),
            Form::Call(call) => self.call(call),
            Form::Closure(closure) => self.closure(closure),
        }
    }
}

impl<'a> Stage2<'a> {
    pub fn new(program: &'a Program<'a>, unit: &'a Unit<'a>, tail_loop: Option<&'a tail_loop::TailLoop<'a>>) -> Self {
        Stage2 {
            program,
            unit,
            labels: Labels::new(unit.namer.clone()),
            open: Vec::new(),
            frames: Vec::new(),
            tail_loop,
        }
    }

    /// The function's stage 2, given an expression for a reference to its root record.
    pub fn function(&mut self, root: &TokenStream) -> Half {
        let unit = self.unit;
        self.frame(&unit.body.term, TargetId::FUNCTION, unit.shape.root, &unit.function.signature.output.value, root)
    }

    fn frame(&mut self, body: &Term, target: TargetId, id: RecordId, result: &Ty, source: &TokenStream) -> Half {
        self.frames.push((target, result.clone()));
        let half = self.record(id, body, result.is_mixed());
        self.frames.pop();
        let record = &self.unit.shape[id];
        let (local, is_read) = (&record.local, record.variants.len() > 1 || !record.variants[0].fields.is_empty());
        let half = convert(half, result, Stage::Two, Direction::Divide);
        if is_read {
            half.after(vec![Line::Rust(quote!(let #local = #source;))])
        } else {
            half
        }
    }

    /// `body`, with the fields of the record's first region bound from the record's variable.
    fn record(&mut self, id: RecordId, body: &Term, yields: bool) -> Half {
        let record = &self.unit.shape[id];
        let (half, used) = self.inside(record.region, |emitter| emitter.term(body).keeping_value_if(yields));
        if used.is_empty() {
            return half;
        }
        let (pattern, local, unreachable) =
            (self.pattern(record.region, &used), &record.local, self.unreachable().into_inside());
        let otherwise = record.has_implied_variant().then(|| quote!(else { #unreachable }));
        let pattern = if self.variants(record.region).count() > 1 { quote!((#pattern)) } else { pattern };
        half.after(vec![Line::Rust(quote!(let #pattern = #local #otherwise;))])
    }

    fn inside(&mut self, region: RegionId, emit: impl FnOnce(&mut Self) -> Half) -> (Half, Vec<FieldId>) {
        self.open.push((region, Vec::new()));
        let half = emit(self);
        (half, self.open.pop().map(|(_, used)| used).unwrap_or_default())
    }

    fn unreachable(&self) -> Half {
        let runtime = &self.unit.runtime;
        Half::line(quote!(#runtime::unreachable();))
    }

    fn held(&mut self, site: Site, span: Span) -> Half {
        match self.field_at(site, span) {
            Some(field) => Half::value(quote_spanned!(names::at(span)=> *#field), ValueKind::Inert),
            None => self.dead_place(site),
        }
    }

    fn dead_place(&self, site: Site) -> Half {
        let place = self.program.dead_place(self.unit, site);
        place.map_or_else(|| self.dead_value(), |place| Half::value(place, ValueKind::Generated))
    }

    /// For code after a jump, which has no fields.
    fn dead_value(&self) -> Half {
        let runtime = &self.unit.runtime;
        Half::value(quote!(#runtime::unreachable()), ValueKind::Generated)
    }

    fn hold(&mut self, hold: &Hold) -> Half {
        let (runtime, span, value) = (&self.unit.runtime, names::at(hold.brackets), self.term(&hold.value));
        let Some(field) = self.field_at(hold.site, hold.brackets) else {
            let is_value = matches!(hold.access, Access::Place | Access::Clone);
            return if is_value { self.dead_place(hold.site) } else { self.dead_value() }.after(value.into_effects());
        };
        match hold.access {
            Access::Found => value.map(|items| {
                let items = as_operand(items);
                quote!(#items.nth(*#field))
            }),
            Access::Clone => Half::value(quote_spanned!(span=> #runtime::Clone::clone(#field)), ValueKind::Generated)
                .after(value.into_effects()),
            Access::Place | Access::Index => {
                let effects = super::half::lines_to_rust(value.into_effects());
                let field = if effects.is_empty() { field } else { quote!({ #effects #field }) };
                Half::value(quote_spanned!(span=> *#field), ValueKind::Generated)
            }
        }
    }

    /// The paper's rule for `if`: stage 2 matches on the tag, and runs its half of the arm that stage 1 took.
    fn branch(&mut self, branch: &Branch) -> Half {
        let shape = &self.unit.shape;
        let head = self.term(&branch.head);
        let (owner, arms): (_, Vec<(&Arm, Option<RegionId>)>) = match shape.decision_at.get(&branch.site) {
            Some(Decision::Untagged(Untagged::Irrelevant)) => return Half::lines(head.into_effects()),
            Some(Decision::Untagged(Untagged::Only(index))) => (None, vec![(&branch.arms[*index], None)]),
            Some(Decision::Tagged(region)) => (Some(*region), self.live_arms(branch, shape[*region].choice.as_ref())),
            Some(Decision::Untagged(Untagged::Never)) | None => (None, Vec::new()),
        };
        let binds = arms.iter().any(|(arm, _)| arm.late_pattern.is_some());
        match (arms.as_slice(), owner) {
            ([], _) => Half::lines(head.into_effects()).ending_with(self.unreachable()),
            _ if binds => self.match_data(branch, head, &arms),
            ([(arm, None)], _) => {
                Half::lines(head.into_effects()).ending_with(self.term(&arm.body).keeping_value_if(branch.yields.late))
            }
            (_, owner) => self.match_tag(branch, owner, &arms).after(head.into_effects()),
        }
    }

    fn live_arms<'b>(&self, branch: &'b Branch, choice: Option<&Choice>) -> Vec<(&'b Arm, Option<RegionId>)> {
        let regions = choice.into_iter().flat_map(|choice| choice.arms.iter().copied());
        branch
            .arms
            .iter()
            .zip(regions)
            .filter(|(_, region)| region.is_some_and(|region| self.variants(region).next().is_some()))
            .collect()
    }

    fn match_tag(&mut self, branch: &Branch, owner: Option<RegionId>, arms: &[(&Arm, Option<RegionId>)]) -> Half {
        let mut cases: Vec<(RegionId, Vec<FieldId>, Half, &Arm)> = Vec::new();
        for (arm, region) in arms.iter().filter_map(|(arm, region)| Some((*arm, (*region)?))) {
            let (body, used) =
                self.inside(region, |emitter| emitter.term(&arm.body).keeping_value_if(branch.yields.late));
            cases.push((region, used, body, arm));
        }
        let Some(owner) = owner else { return Half::default() };
        let record = self.unit.shape[owner].record;
        if let [(_, used, ..)] = cases.as_slice() {
            if used.is_empty() {
                return cases.remove(0).2;
            }
        }
        // The arm with the most variants goes last, as `_`, which keeps a long chain of early exits linear.
        let widest = (0..cases.len())
            .filter(|index| cases[*index].1.is_empty())
            .max_by_key(|index| self.variants(cases[*index].0).count());
        let rest = widest
            .filter(|index| self.variants(cases[*index].0).count() > 1 || cases[*index].2.is_empty())
            .map(|index| cases.remove(index).2.into_block());
        let is_total = self.variants(owner).count() == self.variants(self.unit.shape[record].region).count();
        let rest = rest.or_else(|| (!is_total).then(|| self.unreachable().into_block())).into_iter();
        let cases: Vec<TokenStream> = cases
            .into_iter()
            .map(|(region, used, body, arm)| {
                let (attrs, pattern, body) = (&arm.attrs, self.pattern(region, &used), arm_body(body));
                quote!(#(#attrs)* #pattern => #body,)
            })
            .collect();
        let scrutinee = self.scrutinee(record);
        Half::control(
            quote_spanned!(names::at(branch.span)=> match #scrutinee { #(#cases)* #(_ => #rest)* }),
            branch.yields.late,
        )
    }

    /// On mixed data stage 2 matches its own half too, to bind the leaves. The tag still chooses the arm.
    fn match_data(&mut self, branch: &Branch, head: Half, arms: &[(&Arm, Option<RegionId>)]) -> Half {
        let mut cases = Vec::new();
        for (arm, region) in arms {
            let guard = region.filter(|_| arms.len() > 1).map(|region| {
                let (scrutinee, pattern) = (self.scrutinee(self.unit.shape[region].record), self.pattern(region, &[]));
                quote!(if match #scrutinee { #pattern => true, _ => false })
            });
            let (attrs, pattern) = (&arm.attrs, arm.late_pattern.clone().unwrap_or_else(|| quote!(_)));
            let body = arm_body(self.term(&arm.body).keeping_value_if(branch.yields.late));
            cases.push(quote!(#(#attrs)* #pattern #guard => #body,));
        }
        let (data, unreachable) = (as_operand(head.into_expr()), self.unreachable().into_block());
        Half::control(
            quote_spanned!(names::at(branch.span)=> match #data { #(#cases)* _ => #unreachable }),
            branch.yields.late,
        )
    }

    fn repetition(&mut self, repeated: &Loop) -> Half {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let (head, late_pattern) = match &repeated.header {
            LoopHead::For { iterator, late_pattern, .. } => (self.term(iterator), late_pattern.as_ref()),
            LoopHead::Forever | LoopHead::While(_) => (Half::default(), None),
        };
        let Some((field, Content::Loop(entries))) =
            shape.field_at.get(&repeated.site).map(|field| (*field, &shape[*field].content))
        else {
            return self.unreachable();
        };
        if shape[entries.record].stored().next().is_none() {
            return Half::lines(head.into_effects());
        }
        let (stored, entry) = (self.field(field), &shape[entries.record].local);
        let source = match entries.container {
            Container::List => stored,
            Container::Count => quote!(0..*#stored),
            Container::Last => quote!(#runtime::Option::iter(#stored)),
        };
        let mut body = self.record(entries.record, &repeated.body, false).into_block();
        if repeated.may_hide_jumps {
            let label = self.labels.get(repeated.target, ITERATION);
            body = quote!({ #label: #body });
        }
        let (label, span) = (self.labels.declaration(repeated.target, EXIT), names::at(repeated.span));
        if let Some(pattern) = late_pattern {
            let items = head.into_expr();
            return Half::line(
                quote_spanned!(span=> #label for (#entry, #pattern) in #runtime::recorded(#items, #source) #body),
            );
        }
        let half = match entries.ends_itself {
            true => {
                let rest = self.labels.namer.fresh("remaining");
                let rust = quote_spanned!(span=> { let mut #rest = #runtime::IntoIterator::into_iter(#source); #label loop { let #entry = #runtime::next_entry(&mut #rest); #body } });
                Half::control(rust, repeated.yields.late)
            }
            false => Half::line(quote_spanned!(span=> #label for #entry in #source #body)),
        };
        half.after(head.into_effects())
    }

    fn jump(&mut self, jump: &JumpTerm) -> Half {
        let value = jump.value.as_ref().map(|value| self.term(value)).unwrap_or_default();
        let result =
            self.frames.iter().find(|(target, _)| *target == jump.jump.target()).map(|(_, result)| result.clone());
        let value =
            if let Some(result) = &result { convert(value, result, Stage::Two, Direction::Divide) } else { value };
        let yields = jump.yields.late && value.value.is_some();
        let (lines, value) = if yields { (Vec::new(), Some(value.into_expr())) } else { (value.into_effects(), None) };
        let span = names::at(jump.span);
        let label = result.is_none().then(|| self.labels.get(jump.jump.target(), EXIT));
        let rust = match (jump.jump, label) {
            (tree::Jump::Continue(_), label) => quote_spanned!(span=> continue #label),
            (_, Some(label)) => quote_spanned!(span=> break #label #value),
            (_, None) => quote_spanned!(span=> return #value),
        };
        match jump.stage {
            Stage::One => Half::line(statement(rust)).after(lines),
            Stage::Two => Half::value(rust, ValueKind::Generated).after(lines),
        }
    }

    fn call(&mut self, call: &Call) -> Half {
        let closure = if let Callee::Closure { value, .. } = &call.callee {
            Some(as_operand(self.term(value).into_expr()))
        } else {
            None
        };
        let (front, mut arguments) = self.arguments(&call.args);
        if call.args.iter().all(|argument| argument.term.exits.is_empty()) {
            return self.invoke(call, closure, &arguments).after(front);
        }
        // The callee's boundary is there only if no argument jumps, so they go first.
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for (index, value) in arguments.iter_mut().filter(|(index, _)| !call.args[*index].is_stable) {
            let (name, runtime) = (self.labels.namer.fresh("argument"), &self.unit.runtime);
            let ty =
                self.program.printer(self.unit).divided(&call.args[*index].ty, Stage::Two).map(tokens::elide_lifetimes);
            let ty = ty.filter(|ty| !tokens::words(ty.clone()).contains("impl")).unwrap_or_else(|| quote!(_));
            values.push(quote!(#runtime::identity::<#ty>(#value)));
            *value = quote!(#name);
            names.push(name);
        }
        let rest = self.invoke(call, closure, &arguments).into_block();
        Half::control(quote!(match (#(#values,)*) { (#(#names,)*) => #rest }), call.output.whole().is_mixed())
            .after(front)
    }

    /// The call of a function's or a closure's stage 2.
    fn invoke(&mut self, call: &Call, closure: Option<TokenStream>, arguments: &[(usize, TokenStream)]) -> Half {
        let (runtime, span) = (&self.unit.runtime, names::at(call.name.span()));
        let values: Vec<TokenStream> = arguments.iter().map(|(_, value)| value.clone()).collect();
        let is_self_link = self.program.graph.is_self_link(self.unit.id, call);
        let kind = self.tail_loop.map_or(Move::Jump, |_| walk::move_of(self.unit, call));
        let (stored, target) =
            match self.unit.shape.field_at.get(&call.site).map(|field| &self.unit.shape[*field].content) {
                Some(Content::Call(_, target)) if kind == Move::Stay => (None, *target),
                Some(Content::Call(_, Target::Successor)) => {
                    (Some(nodes::successor(self.program)), Target::Node(self.unit.id))
                }
                Some(Content::Call(_, target)) => (self.field_at(call.site, call.name.span()), *target),
                _ if is_self_link => (None, Target::Node(self.unit.id)),
                _ => return self.dead_value(),
            };
        let is_caught = matches!(call.outcome, Outcome::Caught(_));
        let value = &self.program.names.value;
        let callee = if is_caught { Some(quote!(#value)) } else { stored.clone() };
        let run = |values: &[TokenStream]| match (&closure, target) {
            (Some(closure), _) => quote_spanned!(span=> #closure(#callee #(, #values)*)),
            (None, Target::Node(id)) => nodes::run(self.program, &self.program[id], callee.as_ref(), values, span),
            (None, _) => quote_spanned!(span=> #callee.stage2(#(#values),*)),
        };
        if let Some((tail_loop, tail_call)) = self.tail_loop.zip(self.unit.tail_calls.loops.get(&call.origin)) {
            return Half::value(tail_loop.go_on(tail_call, (callee.as_ref(), kind), &values, &run), ValueKind::Control);
        }
        let result =
            convert(Half::value(run(&values), ValueKind::Moved), &call.output.value, Stage::Two, Direction::Join);
        let Outcome::Caught(class) = call.outcome else {
            return if call.output.value.is_mixed() { result } else { Half::line(statement(result.into_expr())) };
        };
        let effects = arguments.iter().filter(|(index, _)| !call.args[*index].is_stable).map(|(_, value)| value);
        let (success, failure) = if class == Class::Option {
            (quote!(#runtime::Some), quote!(#runtime::None))
        } else {
            (quote!(#runtime::Ok), quote!(#runtime::Err(())))
        };
        let result = result.into_expr();
        let rust = quote!(match #stored { #runtime::Some(#value) => #success(#result), #runtime::None => { #(let _ = #effects;)* #failure } });
        Half::value(rust, ValueKind::Generated)
    }

    fn closure(&mut self, closure: &ClosureTerm) -> Half {
        let (printer, record) = (self.program.printer(self.unit), self.unit.shape.closures[&closure.index]);
        let params = halves::parameters(&closure.params, Stage::Two, printer, &mut self.labels.namer);
        let (stored, boundary) =
            (self.labels.namer.fresh("stored"), self.program.closure_boundary(self.unit, &closure.boundary));
        let source = match closure.boundary {
            ClosureBoundary::Dynamic => nodes::closure_record(self.program, self.unit, closure, &stored),
            _ => quote!(#stored),
        };
        let tail_loop = self.tail_loop.take();
        let body = self.frame(&closure.body, closure.target, record, &closure.output.value, &source).into_inside();
        self.tail_loop = tail_loop;
        let output = printer.divided(&closure.output.value, Stage::Two).filter(|_| closure.is_annotated).into_iter();
        let (capture, prologues) = (closure.capture, params.iter().map(|param| &param.prologue));
        let rust = quote_spanned!(names::at(closure.span)=> #capture |#stored: &#boundary #(, #params)*| #(-> #output)* { #(#prologues)* #body });
        Half::value(rust, ValueKind::Generated)
    }
}

fn arm_body(body: Half) -> TokenStream {
    if body.value.is_some() {
        body.into_expr()
    } else {
        body.into_block()
    }
}
