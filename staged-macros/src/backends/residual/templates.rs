//! The stage-2 half of each term, with a marker wherever `stage2` would read the boundary. The runtime's
//! `residual/template.rs` reads the markers, and says what their arguments mean.

use super::dead_code::{Around, DeadCode, Need, Within};
use super::flow::{Flow, Slot};
use super::portable::SEALED;
use super::Block;
use crate::check::term::{
    self, Access, Branch, Call, Callee, ClosureTerm, Form, Hold, JumpTerm, Loop, LoopHead, Outcome, Role, Site, Term,
};
use crate::emit::half::{lines_to_rust, statement, Half, ValueKind};
use crate::emit::halves::{self, convert, Direction, Emitter, Labels, EXIT, ITERATION};
use crate::items::ty::{Class, Ty};
use crate::plan::program::Unit;
use crate::plan::recursion::{seen, Recursion};
use crate::plan::shape::{Content, Decision, Untagged};
use crate::syntax::template::as_operand;
use crate::syntax::tree::{self, Kind, Stage, TargetId};
use crate::util::{names, tokens};
use proc_macro2::{Literal, TokenStream};
use quote::{quote, ToTokens};

pub struct Templates<'a> {
    block: &'a Block<'a>,
    unit: &'a Unit<'a>,
    flow: &'a Flow<'a>,
    dead_code: DeadCode<'a>,
    labels: Labels,
    /// The function and the closures around the current point, with their results.
    frames: Vec<(TargetId, Ty)>,
    within: Within,
    around: Option<Around>,
    /// The statements after which the rest of their block can go, if it turns out to be unreachable.
    cuts: Vec<*const Term>,
    /// Whether the function's node can be on a cycle. Elsewhere no tail call needs a test to become a jump.
    may_cycle: bool,
}

impl Emitter for Templates<'_> {
    const STAGE: Stage = Stage::Two;

    fn runtime(&self) -> &TokenStream {
        &self.unit.runtime
    }

    fn labels(&mut self) -> &mut Labels {
        &mut self.labels
    }

    fn term(&mut self, term: &Term) -> Half {
        let half = match &term.form {
            Form::Ground(_, term::Flow::Continues) => Half::default(),
            Form::Ground(_, term::Flow::Diverges) => unreachable(),
            Form::Diverge(inside) => Half::lines(self.term(inside).into_effects()).ending_with(unreachable()),
            Form::Rust(rust) => self.written(rust),
            Form::Statement(attrs, inside) => self.statement(attrs, inside),
            Form::Item(item, _) if self.is_idle_import(item) => Half::default(),
            Form::Item(item, stages) => {
                let (sealed, text) = (names::local(SEALED), item.to_string());
                self.item(&quote!(#sealed #text), stages)
            }
            Form::Hold(hold) => self.hold(hold),
            Form::Held(site, _) => Half::value(self.place(*site), ValueKind::Inert),
            Form::Block(block) => {
                self.note_cuts(block);
                self.block(block, Vec::new())
            }
            Form::Branch(branch) => self.branch(branch, term),
            Form::Loop(repeated) => self.repetition(repeated, term),
            Form::Jump(jump) => self.jump(jump),
            Form::Call(call) => self.call(call),
            Form::Closure(closure) => self.closure(closure),
        };
        if self.cuts.contains(&std::ptr::from_ref(term)) {
            return Half::lines(half.into_effects()).ending_with(cut());
        }
        half
    }
}

fn unreachable() -> Half {
    Half::line(quote!(::core::unreachable!();))
}

fn cut() -> Half {
    Half::line(quote!(let () = ();))
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn optional(value: Option<usize>) -> TokenStream {
    value.map_or_else(|| quote!(_), |value| number(value).into_token_stream())
}

impl<'a> Templates<'a> {
    pub fn new(block: &'a Block<'a>, unit: &'a Unit<'a>, flow: &'a Flow<'a>) -> Self {
        let has_self_link = unit.body.term.calls().iter().any(|call| block.program.graph.is_self_link(unit.id, call));
        Templates {
            block,
            unit,
            flow,
            dead_code: DeadCode::of(block.program.source, unit, flow),
            labels: Labels::new(unit.namer.clone()),
            frames: Vec::new(),
            within: Within::Function,
            around: None,
            cuts: Vec::new(),
            may_cycle: has_self_link || matches!(unit.group.recursion, Recursion::Graph { .. }),
        }
    }

    pub fn function(mut self) -> TokenStream {
        let (unit, pending) = (self.unit, &self.block.program.names.pending);
        let probes = (self.may_cycle && !unit.tail_calls.probes.is_empty()).then(|| quote!(let mut #pending = false;));
        let body = self.frame(&unit.body.term, TargetId::FUNCTION, &unit.function.signature.output.value);
        quote!(#probes #body)
    }

    fn frame(&mut self, body: &Term, target: TargetId, result: &Ty) -> TokenStream {
        self.frames.push((target, result.clone()));
        let half = self.term(body).keeping_value_if(result.is_mixed());
        self.frames.pop();
        convert(half, result, Stage::Two, Direction::Divide).into_inside()
    }

    fn in_closure<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outside = std::mem::replace(&mut self.within, Within::Closure);
        let emitted = emit(self);
        self.within = outside;
        emitted
    }

    fn written(&mut self, rust: &term::Rust) -> Half {
        let (runtime, pending) = (&self.unit.runtime, &self.block.program.names.pending);
        let half = match self.dead_code.written(rust.role).map(|node| &node.kind) {
            Some(Kind::Closure(_) | Kind::Deferred(_)) => self.in_closure(|emitter| emitter.rust(rust)),
            _ => self.rust(rust),
        };
        match rust.role {
            Role::Written(id) if self.may_cycle && self.unit.tail_calls.probes.contains(&id) => {
                half.map(|value| quote!(#runtime::probe(#value, &mut #pending)))
            }
            _ => half,
        }
    }

    /// Whether `item` imports only variants that stage 2 does not use, of an enum that may be out of its reach.
    fn is_idle_import(&self, item: &TokenStream) -> bool {
        let Ok(syn::ItemUse { tree, .. }) = syn::parse2(item.clone()) else { return false };
        let mut tree = &tree;
        while let syn::UseTree::Path(path) = tree {
            if names::is_capitalized(&path.ident) {
                let is_mixed = self.block.program.source.definitions.is_mixed_name(&path.ident);
                return is_mixed || !self.dead_code.may_name_a_variant();
            }
            tree = &path.tree;
        }
        false
    }

    pub fn is_settled(&self, name: &str) -> bool {
        self.dead_code.is_settled(name)
    }

    fn need(&self, dead: &[&Term], whole: &[&Term]) -> Need {
        self.dead_code.need(dead, whole, self.within, self.around.as_ref())
    }

    fn note_cuts(&mut self, block: &term::BlockTerm) {
        if block.yields.late && !self.dead_code.is_expected(block.site) {
            return;
        }
        let all: Vec<&Term> = block.statements.iter().chain(block.tail.as_deref()).collect();
        for (index, statement) in block.statements.iter().enumerate().filter(|(_, term)| !term.exits.is_empty()) {
            let rest = &all[index + 1..];
            if self.need(rest, rest) == Need::Never {
                self.cuts.push(statement);
            }
        }
    }

    /// The place of what is held at `site`.
    fn place(&self, site: Site) -> TokenStream {
        let (shape, runtime) = (&self.unit.shape, &self.unit.runtime);
        let Some(Content::Held(hold)) = shape.field_at.get(&site).map(|field| &shape[*field].content) else {
            return self.block.program.dead_place(self.unit, site).unwrap_or_else(|| quote!(::core::unreachable!()));
        };
        let ty = self.unit.body.items.qualify(self.block.program.printer(self.unit).ground(&hold.ty));
        let own = |name: &str| self.unit.function.signature.lifetimes().any(|own| own.to_string() == name);
        let is_free =
            |name: &str| own(name) || name == crate::plan::generics::BoundaryGenerics::held_lifetime().to_string();
        let ty = tokens::replace_lifetimes(ty, &|name| is_free(name).then(|| "'static".to_owned()));
        let site = number(site.0);
        quote!(__staged_hold(#site { #ty } { (*#runtime::stand_in::<#ty>()) }))
    }

    fn hold(&mut self, hold: &Hold) -> Half {
        let (runtime, value, place) = (&self.unit.runtime, self.term(&hold.value), self.place(hold.site));
        match hold.access {
            Access::Found => value.map(|items| {
                let items = as_operand(items);
                quote!(#items.nth(#place))
            }),
            Access::Clone => {
                Half::value(quote!(#runtime::Clone::clone(&#place)), ValueKind::Generated).after(value.into_effects())
            }
            Access::Place | Access::Index => {
                let effects = lines_to_rust(value.into_effects());
                Half::value(
                    if effects.is_empty() { place } else { quote!(*{ #effects &#place }) },
                    ValueKind::Generated,
                )
            }
        }
    }

    fn branch(&mut self, branch: &Branch, whole: &Term) -> Half {
        let (shape, head, yields) = (&self.unit.shape, self.term(&branch.head), branch.yields.late);
        let live: Vec<usize> = match shape.decision_at.get(&branch.site) {
            Some(Decision::Untagged(Untagged::Irrelevant)) => return Half::lines(head.into_effects()),
            Some(Decision::Untagged(Untagged::Only(index))) => {
                let arm = &branch.arms[*index];
                let body = self.term(&arm.body).keeping_value_if(yields);
                let Some(pattern) = &arm.late_pattern else {
                    return Half::lines(head.into_effects()).ending_with(body);
                };
                let (data, body) = (as_operand(head.into_expr()), body.into_expr());
                return Half::control(quote!(match #data { #pattern => #body, _ => ::core::unreachable!() }), yields);
            }
            Some(Decision::Tagged(region)) => {
                let arms = shape[*region].choice.iter().flat_map(|choice| choice.arms.iter().enumerate());
                arms.filter_map(|(index, region)| region.map(|_| index)).collect()
            }
            Some(Decision::Untagged(Untagged::Never)) | None => {
                return Half::lines(head.into_effects()).ending_with(unreachable())
            }
        };
        let needs: Vec<Need> = live.iter().map(|index| self.need(&[&branch.arms[*index].body], &[whole])).collect();
        let is_typed = !yields || self.dead_code.is_expected(branch.site);
        let bodies: Vec<Half> =
            live.iter().map(|index| self.term(&branch.arms[*index].body).keeping_value_if(yields)).collect();
        let with_value = bodies.iter().filter(|body| body.value.is_some()).count();
        let mut arms = TokenStream::new();
        for (&index, body) in live.iter().zip(bodies) {
            let (arm, gives_the_only_value) = (&branch.arms[index], with_value == 1 && body.value.is_some());
            let others = live.iter().zip(&needs).filter(|(other, _)| **other != index).map(|(_, need)| *need);
            let needs_others = match others.max() {
                Some(need) if is_typed || gives_the_only_value || self.dead_code.has_own_type(&arm.body) => need,
                _ => Need::Always,
            };
            let (index, pattern) = (number(index), arm.late_pattern.clone().unwrap_or_else(|| quote!(_)));
            let body = if body.value.is_some() { body.into_expr() } else { body.into_block() };
            arms.extend(quote!(#index #needs_others { #pattern } { #body }));
        }
        let (data, effects) = match live.iter().any(|index| branch.arms[*index].late_pattern.is_some()) {
            true => (as_operand(head.into_expr()), Vec::new()),
            false => (TokenStream::new(), head.into_effects()),
        };
        let site = number(branch.site.0);
        Half::control(quote!(__staged_choice(#site { #data } #arms)), yields).after(effects)
    }

    /// The iterations follow one another in a block that `break` leaves, each in a block that `continue` leaves.
    fn repetition(&mut self, repeated: &Loop, whole: &Term) -> Half {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let (head, late_pattern) = match &repeated.header {
            LoopHead::For { iterator, late_pattern, .. } => (self.term(iterator), late_pattern.as_ref()),
            LoopHead::Forever | LoopHead::While(_) => (Half::default(), None),
        };
        let Some(Content::Loop(entries)) = shape.field_at.get(&repeated.site).map(|field| &shape[*field].content)
        else {
            return unreachable();
        };
        if shape[entries.record].stored().next().is_none() {
            return Half::lines(head.into_effects());
        }
        let outside = self.around.replace(Around::new(repeated.target, whole));
        let body = self.term(&repeated.body).without_value().into_block();
        self.around = outside;
        let [exit, next] = [EXIT, ITERATION].map(|purpose| self.labels.declaration(repeated.target, purpose));
        let (site, needs_body) = (number(repeated.site.0), self.need(&[&repeated.body], &[whole]));
        if let Some(pattern) = late_pattern {
            let (items, source) = (self.labels.namer.fresh("remaining"), head.into_expr());
            let iteration =
                quote!(if let #runtime::Some(#pattern) = #runtime::Iterator::next(&mut #items) { #next #body });
            let all = quote!(#exit { __staged_repeat(#site #needs_body { #iteration }) });
            return Half::line(quote!(match #runtime::IntoIterator::into_iter(#source) { mut #items => #all };));
        }
        let end = entries.ends_itself.then(|| cut().ending_with(unreachable()).into_inside());
        let all = quote!(#exit { __staged_repeat(#site #needs_body { #next #body; }) #end });
        Half::control(all, entries.ends_itself && repeated.yields.late).after(head.into_effects())
    }

    fn jump(&mut self, jump: &JumpTerm) -> Half {
        let (mut value, target) =
            (jump.value.as_ref().map(|value| self.term(value)).unwrap_or_default(), jump.jump.target());
        let keyword = match (self.frames.iter().find(|(frame, _)| *frame == target), jump.jump) {
            (Some((_, result)), _) => {
                value = convert(value, result, Stage::Two, Direction::Divide);
                quote!(return)
            }
            (None, kind) => {
                let label =
                    self.labels.get(target, if kind == tree::Jump::Continue(target) { ITERATION } else { EXIT });
                quote!(break #label)
            }
        };
        let (lines, rust) = if jump.yields.late && value.value.is_some() {
            let value = value.into_expr();
            (Vec::new(), quote!(#keyword #value))
        } else {
            (value.into_effects(), keyword)
        };
        if jump.stage == Stage::One { Half::line(statement(rust)) } else { Half::value(rust, ValueKind::Generated) }
            .after(lines)
    }

    fn call(&mut self, call: &Call) -> Half {
        let runtime = &self.unit.runtime;
        let closure = match &call.callee {
            Callee::Closure { value, .. } => Some(as_operand(self.term(value).into_expr())),
            _ => None,
        };
        let (front, arguments) = self.arguments(&call.args);
        let values: Vec<&TokenStream> = arguments.iter().map(|(_, value)| value).collect();
        let slot = |index: usize| -> Option<Slot> { self.flow.slot(self.flow.argument(call, index)?) };
        let (site, slots) = (number(call.site.0), arguments.iter().map(|(index, _)| optional(slot(*index))));
        let rust = match (closure, seen(call)) {
            (None, Some(callee)) => {
                let site =
                    optional((!self.block.program.graph.is_self_link(self.unit.id, call)).then_some(call.site.0));
                let (function, (position, test)) = (number(self.block.number(callee)), self.position(call));
                let is_passed_on =
                    |at: &usize| self.passes_on(call, &self.block.program[callee], arguments[*at].0, values[*at]);
                let all = values.iter().copied().chain(&test);
                let passed_on = (0..arguments.len()).filter(is_passed_on).map(number);
                quote!(__staged_call(#site #function #position [#(#passed_on)*] [#(#slots)*] { #(#all),* }))
            }
            (closure, _) => {
                let callee = optional(self.flow.callee(call));
                quote!(#closure __staged_apply(#site #callee [#(#slots)*] { #(#values),* }))
            }
        };
        let result = convert(Half::value(rust, ValueKind::Moved), &call.output.value, Stage::Two, Direction::Join);
        let Outcome::Caught(class) = call.outcome else {
            return if call.output.value.is_mixed() { result } else { Half::line(statement(result.into_expr())) }
                .after(front);
        };
        let (success, failure) = match class {
            Class::Option => (quote!(#runtime::Some), quote!(#runtime::None)),
            _ => (quote!(#runtime::Result::<_, ()>::Ok), quote!(#runtime::Err(()))),
        };
        let effects = arguments.iter().filter(|(index, _)| !call.args[*index].is_stable).map(|(_, value)| value);
        let result = result.into_expr();
        let arms = quote!(0 never {} { #success(#result) } 1 always {} { { #(let _ = #effects;)* #failure } });
        Half::value(quote!(__staged_choice(#site {} #arms)), ValueKind::Generated).after(front)
    }

    /// Where the call stands, and the test that a guarded one needs.
    fn position(&self, call: &Call) -> (TokenStream, Option<TokenStream>) {
        let Some(tail_call) = self.unit.tail_calls.loops.get(&call.origin).filter(|_| self.within == Within::Function)
        else {
            return (quote!(inner), None);
        };
        let (runtime, pending) = (&self.unit.runtime, &self.block.program.names.pending);
        // Only dead code can name a variable that may have been moved from.
        let type_of = |local| quote!(if true { #runtime::PhantomData } else { #runtime::unreachable(); #runtime::type_of(&#local) });
        let locals = tail_call.locals.iter().map(type_of).map(|ty| quote!(#runtime::needs_drop(#ty)));
        let tests: Vec<TokenStream> = locals.chain(tail_call.has_probes.then(|| quote!(#pending))).collect();
        match tests.as_slice() {
            [] if self.unit.function.options.tail.is_some() => (quote!(forced), None),
            [] => (quote!(jump), None),
            _ if self.may_cycle => (quote!(guarded), Some(quote!(#(#tests)||*))),
            _ => (quote!(tail), None),
        }
    }

    /// Whether the callee can use the caller's own parameter in place of its parameter `index`.
    fn passes_on(&self, call: &Call, callee: &Unit, index: usize, value: &TokenStream) -> bool {
        let declared = |unit: &Unit, index: usize| {
            let variable = unit.tree.symbols.variable(unit.tree.params[index].as_variable()?);
            let ty = unit.function.signature.params[index].ty.at_stage_two().without_lifetimes();
            let is_tail = self.unit.tail_calls.loops.contains_key(&call.origin);
            let is_light =
                ty.is_primitive() || matches!(ty, Ty::Ref(_, kind, _) if kind == tree::Mutability::Shared || is_tail);
            let text = self.block.program.printer(unit).ground(&ty).to_string();
            (is_light && !variable.mutable).then(|| (variable.name.to_string(), text))
        };
        let variable = self.flow.argument(call, index).and_then(|argument| argument.as_variable());
        let own = self.unit.tree.params.iter().position(|param| variable.is_some() && param.as_variable() == variable);
        let own = own.and_then(|own| declared(self.unit, own)).filter(|(name, _)| *name == value.to_string());
        own.is_some() && own == declared(callee, index)
    }

    fn closure(&mut self, closure: &ClosureTerm) -> Half {
        let printer = self.block.program.printer(self.unit);
        let params = halves::parameters(&closure.params, Stage::Two, printer, &mut self.labels.namer);
        let body = self.in_closure(|emitter| emitter.frame(&closure.body, closure.target, &closure.output.value));
        let patterns = self.flow.parameters(closure.target);
        let slots =
            params.iter().map(|param| optional(patterns.get(param.index).and_then(|it| self.flow.parameter(it))));
        let (index, slot, case) =
            (number(closure.index), number(Flow::literal(closure.target)), self.labels.namer.fresh("case"));
        let output = printer.divided(&closure.output.value, Stage::Two).filter(|_| closure.is_annotated).into_iter();
        let (capture, prologues) = (closure.capture, params.iter().map(|param| &param.prologue));
        let cases = quote!(__staged_cases(#index #slot [#(#slots)*] { #case } { #body }));
        Half::value(
            quote!(#capture |#case: &u32 #(, #params)*| #(-> #output)* { #(#prologues)* #cases }),
            ValueKind::Generated,
        )
    }
}
