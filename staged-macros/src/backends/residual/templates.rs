//! The back end that leaves a marker wherever `stage2` would read the boundary. The runtime's `residual/template.rs`
//! reads the markers, and says what their arguments mean.

use super::dead_code::{Around, DeadCode, Need, Stretch, Within};
use super::portable::SEALED;
use super::slots::ClosureSlots;
use super::Library;
use crate::check::term::{BlockTerm, Call, ClosureTerm, Form, Site, Term};
use crate::emit::fragment::{Fragment, Line};
use crate::emit::labels::{Label, Labels};
use crate::emit::parameters::Parameter;
use crate::emit::stage2::{Backend, HeldValue, Invocation, Iterations, LateCall, Stage2, Switch};
use crate::items::ty::{Class, Ty};
use crate::plan::generics::BoundaryGenerics;
use crate::plan::program::Unit;
use crate::plan::recursion::{seen, Recursion};
use crate::plan::shape::Content;
use crate::syntax::template::as_operand;
use crate::syntax::tree::{Kind, Mutability, Node, Stage, TargetId};
use crate::util::token_key::{same_tokens, TokenKey};
use crate::util::{names, tokens};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, ToTokens};
use std::collections::HashSet;

pub struct Templates<'a> {
    library: &'a Library<'a>,
    slots: &'a ClosureSlots<'a>,
    dead_code: &'a DeadCode<'a>,
    within: Within,
    around: Option<Around>,
    /// The statements after which the rest of their block can go, if it turns out to be unreachable.
    cuts: HashSet<*const Term>,
    /// Whether the function's node can be on a cycle. Elsewhere no tail call needs a test to become a jump.
    may_cycle: bool,
}

/// The template of a function's body.
pub fn body(library: &Library, unit: &Unit, slots: &ClosureSlots, dead_code: &DeadCode) -> TokenStream {
    let has_self_link = unit.calls.iter().any(|call| library.program.graph.is_self_link(unit.id, call));
    let may_cycle = has_self_link || matches!(unit.group.recursion, Recursion::Graph { .. });
    let (within, cuts) = (Within::Function, HashSet::new());
    let templates = Templates { library, slots, dead_code, within, around: None, cuts, may_cycle };
    let mut rules = Stage2::new(library.program, unit, templates);
    let (probes, body) = (rules.probe_flag(), rules.function_body().into_inside());
    quote!(#probes #body)
}

impl Backend for Templates<'_> {
    fn term(rules: &mut Stage2<Self>, term: &Term) -> Fragment {
        let outside = rules.backend.within;
        match &term.form {
            Form::Item(item, _, stages) if !stages.contains(&Stage::Two) || rules.is_idle_import(item) => {
                return Fragment::default()
            }
            Form::Item(_, item, _) => {
                let (sealed, text) = (names::local(SEALED), item.to_string());
                return Fragment::lines(vec![Line::Declaration(quote!(#sealed #text))]);
            }
            Form::Block(block) => rules.backend.note_cuts(block),
            Form::Closure(_) => rules.backend.within = Within::Closure,
            Form::Rust(rust) => {
                let kind = rules.backend.dead_code.written(rust.role).map(|node| &node.kind);
                if let Some(Kind::Closure(_) | Kind::Deferred(_)) = kind {
                    rules.backend.within = Within::Closure;
                }
            }
            _ => {}
        }
        let fragment = rules.apply_rule(term);
        rules.backend.within = outside;
        if rules.backend.cuts.contains(&std::ptr::from_ref(term)) {
            return Fragment::lines(fragment.into_effects()).ending_with(cut());
        }
        fragment
    }

    fn held(rules: &mut Stage2<Self>, site: Site, _: Span) -> Option<HeldValue> {
        let (unit, shape, runtime) = (rules.unit, &rules.unit.shape, &rules.unit.runtime);
        let Some(Content::Held(hold)) = shape.field_at.get(&site).map(|field| &shape[*field].content) else {
            return Some(HeldValue::Place(rules.unstored_place(site)));
        };
        let held = BoundaryGenerics::held_lifetime();
        let is_free =
            |name: &str| unit.function.signature.lifetimes().chain([&held]).any(|own| own.to_string() == name);
        let ty = unit.body.items.qualify(unit.printer().ground(&hold.ty));
        let (site, ty) =
            (number(site.0), tokens::replace_lifetimes(ty, &|name| is_free(name).then(|| "'static".to_owned())));
        Some(HeldValue::Place(quote!(__staged_hold(#site { #ty } { (*#runtime::stand_in::<#ty>()) }))))
    }

    fn switch(rules: &mut Stage2<Self>, Switch { whole, branch, head, region, arms }: Switch) -> Fragment {
        let (runtime, dead_code, yields) = (&rules.unit.runtime, rules.backend.dead_code, branch.yields.late);
        let arms: Vec<_> = arms.into_iter().map(|(index, _)| (index, &branch.arms[index])).collect();
        let mut bodies: Vec<Fragment> = arms.iter().map(|(_, arm)| rules.arm(branch, arm)).collect();
        if let (None, [(_, only)]) = (region, arms.as_slice()) {
            let (data, pattern, body) =
                (as_operand(head.into_expr()), &only.late_pattern, bodies.remove(0).into_expr());
            return Fragment::control(quote!(match #data { #pattern => #body, _ => #runtime::unreachable() }), yields);
        }
        let whole = dead_code.stretch(whole);
        let mut needs: Vec<(Need, usize)> = arms
            .iter()
            .map(|(index, arm)| (rules.backend.need(&dead_code.stretch(&arm.body), &whole), *index))
            .collect();
        needs.sort_unstable();
        let is_typed = !yields || dead_code.is_expected(branch.site);
        let with_value = bodies.iter().filter(|body| body.value.is_some()).count();
        let mut cases = TokenStream::new();
        for (&(index, arm), body) in arms.iter().zip(bodies) {
            let gives_the_only_value = with_value == 1 && body.value.is_some();
            let needs_others = match needs.iter().rfind(|(_, other)| *other != index) {
                Some((need, _)) if is_typed || gives_the_only_value || dead_code.has_own_type(&arm.body) => *need,
                _ => Need::Always,
            };
            let (index, pattern, body) =
                (number(index), arm.late_pattern.clone().unwrap_or_else(|| quote!(_)), body.into_arm());
            cases.extend(quote!(#index #needs_others { #pattern } { #body }));
        }
        let (data, effects) = match arms.iter().any(|(_, arm)| arm.late_pattern.is_some()) {
            true => (as_operand(head.into_expr()), Vec::new()),
            false => (TokenStream::new(), head.into_effects()),
        };
        let site = number(branch.site.0);
        Fragment::control(quote!(__staged_choice(#site { #data } #cases)), yields).after(effects)
    }

    /// The iterations follow one another in a block that `break` leaves, each in a block that `continue` leaves.
    fn repeat(rules: &mut Stage2<Self>, iterations: &Iterations) -> Fragment {
        let (runtime, dead_code) = (&rules.unit.runtime, rules.backend.dead_code);
        let (entries, repeated) = (iterations.entries, iterations.entries.source);
        let code = dead_code.stretch(iterations.whole);
        let (site, needs_body) =
            (number(repeated.site.0), rules.backend.need(&dead_code.stretch(&repeated.body), &code));
        let outside = rules.backend.around.replace(Around { target: repeated.target, code });
        let body = rules.iteration(iterations);
        rules.backend.around = outside;
        let [exit, next] =
            [Label::Exit, Label::Iteration].map(|label| rules.labels.declaration(repeated.target, label));
        if let Some((pattern, source)) = &iterations.items {
            let items = rules.labels.namer.fresh("remaining");
            let iteration =
                quote!(if let #runtime::Some(#pattern) = #runtime::Iterator::next(&mut #items) { #next #body });
            let all = quote!(#exit { __staged_repeat(#site #needs_body { #iteration }) });
            return Fragment::line(quote!(match #runtime::IntoIterator::into_iter(#source) { mut #items => #all };));
        }
        let end = entries.ends_itself.then(|| cut().ending_with(rules.unreachable()).into_inside());
        let all = quote!(#exit { __staged_repeat(#site #needs_body { #next #body; }) #end });
        Fragment::control(all, entries.ends_itself && repeated.yields.late)
    }

    fn next_iteration(labels: &mut Labels, target: TargetId, _: Span) -> TokenStream {
        let label = labels.get(target, Label::Iteration);
        quote!(break #label)
    }

    fn invoke(rules: &mut Stage2<Self>, call: &LateCall) -> Invocation {
        let (LateCall { term, closure, arguments }, values) = (call, call.values());
        let Templates { library, slots, .. } = rules.backend;
        let given =
            arguments.iter().map(|(index, _)| optional(slots.argument(term, *index).and_then(|it| slots.slot(it))));
        let Some(callee) = seen(term) else {
            let (site, callee) = (number(term.site.0), optional(slots.callee(term)));
            return Invocation::Returns(quote!(#closure __staged_apply(#site #callee [#(#given)*] { #(#values),* })));
        };
        let site = optional((!rules.program.graph.is_self_link(rules.unit.id, term)).then_some(term.site.0));
        let (function, (position, test)) = (number(library.number(callee)), rules.position(term));
        let is_passed_on = |at: &usize| rules.passes_on(term, &rules.program[callee], arguments[*at].0, &values[*at]);
        let (passed_on, all) = ((0..arguments.len()).filter(is_passed_on).map(number), values.iter().chain(&test));
        Invocation::Returns(
            quote!(__staged_call(#site #function #position [#(#passed_on)*] [#(#given)*] { #(#all),* })),
        )
    }

    fn catch(
        rules: &mut Stage2<Self>,
        call: &Call,
        class: Class,
        result: TokenStream,
        failed: TokenStream,
    ) -> TokenStream {
        let (runtime, site) = (&rules.unit.runtime, number(call.site.0));
        // The other arm may be left out, and with it the error's type.
        let success = if class == Class::Option { quote!(Some) } else { quote!(Result::<_, ()>::Ok) };
        quote!(__staged_choice(#site {} 0 never {} { #runtime::#success(#result) } 1 always {} { #failed }))
    }

    fn closure(rules: &mut Stage2<Self>, closure: &ClosureTerm, params: &[Parameter]) -> (TokenStream, TokenStream) {
        let (body, case) = (rules.closure_body(closure).into_inside(), rules.labels.namer.fresh("case"));
        let slots =
            params.iter().map(|param| optional(rules.backend.slots.closure_parameter(closure.target, param.index)));
        let (index, slot) = (number(closure.index), number(ClosureSlots::literal(closure.target)));
        (quote!(#case: &u32), quote!(__staged_cases(#index #slot [#(#slots)*] { #case } { #body })))
    }

    fn tests_tail_calls(&self) -> bool {
        self.may_cycle
    }
}

fn cut() -> Fragment {
    Fragment::line(quote!(let () = ();))
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn optional(value: Option<usize>) -> TokenStream {
    value.map_or_else(|| quote!(_), |value| number(value).into_token_stream())
}

impl Templates<'_> {
    fn need(&self, dead: &Stretch, whole: &Stretch) -> Need {
        self.dead_code.need(dead, whole, self.within, self.around.as_ref())
    }

    fn note_cuts(&mut self, block: &BlockTerm) {
        let Some(first) = block.statements.iter().position(|statement| !statement.exits.is_empty()) else { return };
        if block.yields.late && !self.dead_code.is_expected(block.site) {
            return;
        }
        let mut rest = block.tail.as_ref().map(|tail| self.dead_code.stretch(tail)).unwrap_or_default();
        for statement in block.statements[first..].iter().rev() {
            if !statement.exits.is_empty() && self.need(&rest, &rest) == Need::Never {
                self.cuts.insert(statement);
            }
            self.dead_code.extend(&mut rest, statement);
        }
    }
}

impl Stage2<'_, Templates<'_>> {
    /// Whether `item` imports only variants that stage 2 does not use, of an enum that may be out of its reach.
    fn is_idle_import(&self, item: &Node) -> bool {
        let Kind::Item(item) = &item.kind else { return false };
        let syn::Item::Use(import) = &**item else { return false };
        let mut tree = &import.tree;
        while let syn::UseTree::Path(path) = tree {
            if names::is_capitalized(&path.ident) {
                let is_mixed = self.unit.source.definitions.is_mixed_name(&path.ident);
                return is_mixed || !self.backend.dead_code.may_name_a_variant();
            }
            tree = &path.tree;
        }
        false
    }

    /// Where the call stands, and the test that a guarded one needs.
    fn position(&self, call: &Call) -> (TokenStream, Option<TokenStream>) {
        let tail_call =
            self.unit.tail_calls.loops.get(&call.origin).filter(|_| self.backend.within == Within::Function);
        match tail_call.map(|tail_call| self.destructor_test(tail_call)) {
            None => (quote!(inner), None),
            Some(None) if self.unit.function.options.tail.is_some() => (quote!(forced), None),
            Some(None) => (quote!(jump), None),
            Some(test) if self.backend.may_cycle => (quote!(guarded), test),
            Some(_) => (quote!(tail), None),
        }
    }

    /// Whether the callee can use the caller's own parameter in place of its parameter `index`.
    fn passes_on(&self, call: &Call, callee: &Unit, index: usize, value: &TokenStream) -> bool {
        let declared = |unit: &Unit, index: usize| {
            let variable = unit.tree.symbols.variable(unit.tree.params[index].as_variable()?);
            let ty = unit.function.signature.params[index].ty.at_stage_two().without_lifetimes();
            let is_tail = self.unit.tail_calls.loops.contains_key(&call.origin);
            let is_light =
                ty.is_primitive() || matches!(ty, Ty::Ref(_, kind, _) if kind == Mutability::Shared || is_tail);
            let ty = TokenKey::of(&unit.printer().ground(&ty));
            (is_light && !variable.mutable).then(|| (variable.name.clone(), ty))
        };
        let variable = self.backend.slots.argument(call, index).and_then(|argument| argument.as_variable());
        let own = self.unit.tree.params.iter().position(|param| variable.is_some() && param.as_variable() == variable);
        let own = own.and_then(|own| declared(self.unit, own)).filter(|(name, _)| same_tokens(name, value));
        own.is_some() && own == declared(callee, index)
    }
}
