//! The back end of `stage2` itself, which reads the boundary's records as it runs.

use super::backend::Code;
use super::tail_loop::TailLoop;
use super::{Backend, HeldValue, Invocation, Iterations, LateCall, Stage2, Switch};
use crate::check::term::{Arm, Branch, Call, ClosureTerm, Outcome, Site};
use crate::emit::fragment::{Fragment, Line};
use crate::emit::labels::{Label, Labels};
use crate::emit::parameters::{inferred_type, Parameter};
use crate::emit::{nodes, patterns};
use crate::items::ty::{Class, ClosureBoundary};
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Container, Content, FieldId, RecordId, RegionId, Target};
use crate::plan::walk::Move;
use crate::syntax::template::as_operand;
use crate::syntax::tree::{Stage, TargetId};
use crate::util::names;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

pub struct Records<'a> {
    /// The regions whose fields a pattern around the current point can bind, and those that have been used.
    open: Vec<(RegionId, Vec<FieldId>)>,
    is_bound: Vec<bool>,
    /// The loop that tail calls continue, if the function runs in one.
    tail_loop: Option<&'a TailLoop<'a>>,
}

impl<'a> Stage2<'a, Records<'a>> {
    /// The function's stage 2, given an expression for a reference to its root record.
    pub(super) fn reading(
        program: &'a Program<'a>,
        unit: &'a Unit<'a>,
        tail_loop: Option<&'a TailLoop<'a>>,
        root: &TokenStream,
    ) -> (Option<TokenStream>, Fragment) {
        let records = Records { open: Vec::new(), is_bound: vec![false; unit.shape.fields.len()], tail_loop };
        let mut rules = Stage2::new(program, unit, records);
        let body = rules.function_body();
        (rules.probe_flag(), rules.with_record(unit.shape.root, root, body))
    }
}

impl Backend for Records<'_> {
    /// Binds the fields of the record's first region from the record's variable.
    fn record(rules: &mut Stage2<Self>, id: RecordId, code: Code<Self>) -> Fragment {
        let (unit, record) = (rules.unit, &rules.unit.shape[id]);
        let (fragment, used) = rules.inside(record.region, code);
        if used.is_empty() {
            return fragment;
        }
        let (pattern, local) = (patterns::region(unit, record.region, &used), &record.local);
        let unreachable = rules.unreachable().into_inside();
        let otherwise = record.has_implied_variant.then(|| quote!(else { #unreachable }));
        let pattern = if unit.shape.variants_in(record.region).nth(1).is_some() { quote!((#pattern)) } else { pattern };
        fragment.after(vec![Line::Rust(quote!(let #pattern = #local #otherwise;))])
    }

    fn held(rules: &mut Stage2<Self>, site: Site, span: Span) -> Option<HeldValue> {
        rules.field_at(site, span).map(HeldValue::Reference)
    }

    fn switch(rules: &mut Stage2<Self>, Switch { branch, head, region, arms, .. }: Switch) -> Fragment {
        let shape = &rules.unit.shape;
        let met = arms.into_iter().filter(|(_, region)| region.is_none_or(|region| shape.is_met(region)));
        let arms: Vec<(&Arm, Option<RegionId>)> = met.map(|(index, region)| (&branch.arms[index], region)).collect();
        match region {
            _ if arms.is_empty() => Fragment::lines(head.into_effects()).ending_with(rules.unreachable()),
            Some(region) if arms.iter().all(|(arm, _)| arm.late_pattern.is_none()) => {
                rules.match_tag(branch, region, &arms).after(head.into_effects())
            }
            _ => rules.match_data(branch, head, &arms),
        }
    }

    fn repeat(rules: &mut Stage2<Self>, iterations: &Iterations) -> Fragment {
        let (runtime, entries, repeated) = (&rules.unit.runtime, iterations.entries, iterations.entries.source);
        let (stored, entry) = (rules.field(iterations.field), &rules.unit.shape[entries.record].local);
        let source = match entries.container {
            Container::List => stored.clone(),
            Container::Count => quote!(0..*#stored),
            Container::Last => quote!(#runtime::Option::iter(#stored)),
        };
        let mut body = rules.iteration(iterations);
        if repeated.may_hide_jumps {
            let label = rules.labels.get(repeated.target, Label::Iteration);
            body = quote!({ #label: #body });
        }
        let (label, span) = (rules.labels.declaration(repeated.target, Label::Exit), names::at(repeated.span));
        match &iterations.items {
            Some((pattern, items)) => Fragment::line(
                quote_spanned!(span=> #label for (#entry, #pattern) in #runtime::recorded(#items, #source) #body),
            ),
            // A `const fn` can use no iterator.
            None if rules.unit.const_stages.has(Stage::Two) => {
                let rest = rules.labels.namer.fresh("remaining");
                let (first, next) = match entries.container {
                    Container::Count => (quote!(*#stored), quote!(#runtime::count_down(&mut #rest))),
                    Container::List | Container::Last => (quote!(#stored.as_ref()), quote!(#rest.take())),
                };
                let end = if entries.ends_itself { rules.unreachable().into_inside() } else { quote!(break) };
                let rust = quote_spanned!(span=> { let mut #rest = #first; #label loop { let #runtime::Some(#entry) = #next else { #end }; #body } });
                Fragment::control(rust, entries.ends_itself && repeated.yields.late)
            }
            None if entries.ends_itself => {
                let rest = rules.labels.namer.fresh("remaining");
                let rust = quote_spanned!(span=> { let mut #rest = #runtime::IntoIterator::into_iter(#source); #label loop { let #entry = #runtime::next_entry(&mut #rest); #body } });
                Fragment::control(rust, repeated.yields.late)
            }
            None => Fragment::line(quote_spanned!(span=> #label for #entry in #source #body)),
        }
    }

    fn next_iteration(labels: &mut Labels, target: TargetId, span: Span) -> TokenStream {
        let label = labels.get(target, Label::Exit);
        quote_spanned!(span=> continue #label)
    }

    /// The callee's boundary is there only if no argument jumps, so arguments that may jump go first.
    fn call(rules: &mut Stage2<Self>, mut call: LateCall) -> Fragment {
        let (unit, term) = (rules.unit, call.term);
        if term.args.iter().all(|argument| argument.term.exits.is_empty()) {
            return rules.result_of(&call);
        }
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for (index, value) in call.arguments.iter_mut().filter(|(index, _)| !term.args[*index].is_stable) {
            let (name, runtime) = (rules.labels.namer.fresh("argument"), &unit.runtime);
            let ty = inferred_type(unit.printer().divided(&term.args[*index].ty, Stage::Two));
            values.push(quote!(#runtime::identity::<#ty>(#value)));
            *value = quote!(#name);
            names.push(name);
        }
        let rest = rules.result_of(&call).into_block();
        Fragment::control(quote!(match (#(#values,)*) { (#(#names,)*) => #rest }), term.output.whole().is_mixed())
    }

    fn invoke(rules: &mut Stage2<Self>, call: &LateCall) -> Invocation {
        let (program, unit, term) = (rules.program, rules.unit, call.term);
        let (kind, span, value) = (unit.route.move_of(term), names::at(term.name.span()), &program.names.value);
        let (stored, target) = match unit.shape.target_of(term) {
            Some(target) if kind == Move::Stay => (None, target),
            Some(Target::Successor) => (Some(nodes::successor(program)), Target::Node(unit.id)),
            Some(target) if matches!(term.outcome, Outcome::Caught(_)) => (Some(quote!(#value)), target),
            Some(target) => (rules.field_at(term.site, term.name.span()), target),
            None if program.graph.is_self_link(unit.id, term) => (None, Target::Node(unit.id)),
            None => return Invocation::Unstored,
        };
        let invoke = |values: &[TokenStream]| match (&call.closure, target) {
            (Some(closure), _) => quote_spanned!(span=> #closure(#stored #(, #values)*)),
            (None, Target::Node(id)) => nodes::recursive_call(program, &program[id], stored.as_ref(), values, span),
            (None, _) => quote_spanned!(span=> #stored.stage2(#(#values),*)),
        };
        let Some((tail_loop, tail_call)) = rules.backend.tail_loop.zip(unit.tail_calls.loops.get(&term.origin)) else {
            return Invocation::Returns(invoke(&call.values()));
        };
        let jump = |values: &[TokenStream]| tail_loop.jump(tail_call.callee, stored.as_ref(), kind, values);
        Invocation::Jumps(match rules.destructor_test(tail_call) {
            Some(test) => tail_loop.unless(&test, tail_call.callee, &call.values(), &invoke, &jump),
            None => jump(&call.values()),
        })
    }

    fn catch(
        rules: &mut Stage2<Self>,
        call: &Call,
        class: Class,
        result: TokenStream,
        failed: TokenStream,
    ) -> TokenStream {
        let (runtime, value) = (&rules.unit.runtime, &rules.program.names.value);
        let stored = rules.field_at(call.site, call.name.span());
        let success = if class == Class::Option { quote!(Some) } else { quote!(Ok) };
        quote!(match #stored { #runtime::Some(#value) => #runtime::#success(#result), #runtime::None => #failed })
    }

    fn closure(rules: &mut Stage2<Self>, closure: &ClosureTerm, _: &[Parameter]) -> (TokenStream, TokenStream) {
        let (stored, boundary) = (rules.labels.namer.fresh("stored"), rules.unit.closure_boundary(&closure.boundary));
        let source = match closure.boundary {
            ClosureBoundary::Dynamic => nodes::closure_record(rules.program, rules.unit, closure, &stored),
            ClosureBoundary::Own(_) | ClosureBoundary::Parameter(_) => quote!(#stored),
        };
        let body = rules.closure_body(closure);
        let body = rules.with_record(rules.unit.shape.closures[&closure.index], &source, body);
        (quote_spanned!(names::at(closure.span)=> #stored: &#boundary), body.into_inside())
    }

    fn tests_tail_calls(&self) -> bool {
        self.tail_loop.is_some()
    }
}

impl<'r> Stage2<'_, Records<'r>> {
    /// Gives the record's variable its value, if there is anything to read in it.
    fn with_record(&self, id: RecordId, source: &TokenStream, body: Fragment) -> Fragment {
        let (record, local) = (&self.unit.shape[id], &self.unit.shape[id].local);
        match record.variants.as_slice() {
            [only] if only.fields.is_empty() => body,
            _ => body.after(vec![Line::Rust(quote!(let #local = #source;))]),
        }
    }

    /// The `code` of a region, and the fields that it expects a pattern to bind.
    fn inside(&mut self, region: RegionId, code: Code<Records<'r>>) -> (Fragment, Vec<FieldId>) {
        self.backend.open.push((region, Vec::new()));
        let fragment = code(self);
        (fragment, self.backend.open.pop().map(|(_, used)| used).unwrap_or_default())
    }

    fn match_tag(&mut self, branch: &Branch, owner: RegionId, arms: &[(&Arm, Option<RegionId>)]) -> Fragment {
        let (unit, shape) = (self.unit, &self.unit.shape);
        let mut cases: Vec<(RegionId, Vec<FieldId>, Fragment, &Arm)> = Vec::new();
        for &(arm, region) in arms {
            let Some(region) = region else { continue };
            let (body, used) = self.inside(region, &mut |rules| rules.arm(branch, arm));
            cases.push((region, used, body, arm));
        }
        if matches!(cases.as_slice(), [(_, used, ..)] if used.is_empty()) {
            return cases.remove(0).2;
        }
        // The arm with the most variants goes last, as `_`, which keeps a long chain of early exits linear.
        let width = |index: &usize| shape.variants_in(cases[*index].0).count();
        let widest = (0..cases.len()).filter(|index| cases[*index].1.is_empty()).max_by_key(width);
        let rest = widest.filter(|index| width(index) > 1 || cases[*index].2.is_empty());
        let rest = rest
            .map(|index| cases.remove(index).2)
            .or_else(|| (!shape.is_always_met(owner)).then(|| self.unreachable()));
        let (rest, mut arms) = (rest.map(Fragment::into_block).into_iter(), TokenStream::new());
        for (region, used, body, arm) in cases {
            let (attrs, pattern, body) = (&arm.attrs, patterns::region(unit, region, &used), body.into_arm());
            arms.extend(quote!(#(#attrs)* #pattern => #body,));
        }
        let scrutinee = self.scrutinee(shape[owner].record);
        Fragment::control(
            quote_spanned!(names::at(branch.span)=> match #scrutinee { #arms #(_ => #rest)* }),
            branch.yields.late,
        )
    }

    /// On mixed data stage 2 matches its own part too, to bind the leaves. The tag still chooses the arm.
    fn match_data(&mut self, branch: &Branch, head: Fragment, arms: &[(&Arm, Option<RegionId>)]) -> Fragment {
        let mut cases = Vec::new();
        for (arm, region) in arms {
            let guard = region.filter(|_| arms.len() > 1).map(|region| {
                let scrutinee = self.scrutinee(self.unit.shape[region].record);
                let pattern = patterns::region(self.unit, region, &[]);
                quote!(if match #scrutinee { #pattern => true, _ => false })
            });
            let (attrs, pattern) = (&arm.attrs, arm.late_pattern.clone().unwrap_or_else(|| quote!(_)));
            let body = self.arm(branch, arm).into_arm();
            cases.push(quote!(#(#attrs)* #pattern #guard => #body,));
        }
        let (data, unreachable) = (as_operand(head.into_expr()), self.unreachable().into_block());
        Fragment::control(
            quote_spanned!(names::at(branch.span)=> match #data { #(#cases)* _ => #unreachable }),
            branch.yields.late,
        )
    }

    /// A reference to the record.
    fn scrutinee(&mut self, id: RecordId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        match shape[id].field.map(|field| (field, &shape[field].content)) {
            Some((field, Content::Record(_))) => self.field(field),
            Some((field, Content::Rest(_))) => {
                let optional = self.field(field);
                quote!(#runtime::reached(#optional))
            }
            _ => {
                let local = &shape[id].local;
                quote!(#local)
            }
        }
    }

    /// A reference to the field. Past a jump no pattern is around the code, so the field is looked up where it is used.
    fn field(&mut self, id: FieldId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let (field, record) = (&shape[id], shape[shape[id].region].record);
        let (name, local) = (&field.name, &field.local);
        if let Some((_, used)) = self.backend.open.iter_mut().rfind(|(region, _)| *region == field.region) {
            if !std::mem::replace(&mut self.backend.is_bound[id.0], true) {
                used.push(id);
            }
            return quote!(#local);
        }
        let scrutinee = self.scrutinee(record);
        if shape[record].is_struct() && !shape[record].has_implied_variant {
            return quote!((&#scrutinee.#name));
        }
        let pattern = patterns::alternatives(self.unit, record, &mut shape.holders(id), &[id]);
        quote!((match #scrutinee { #pattern => #local, _ => #runtime::unreachable() }))
    }

    fn field_at(&mut self, site: Site, span: Span) -> Option<TokenStream> {
        let mut reference = Vec::new();
        for mut token in self.field(*self.unit.shape.field_at.get(&site)?) {
            token.set_span(names::at(span));
            reference.push(token);
        }
        Some(reference.into_iter().collect())
    }
}
