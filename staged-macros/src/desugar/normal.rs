//! Rewrites that keep a body's meaning, and leave fewer forms for inference to cover.

use super::results::{successes, Passing};
use crate::items::ty::{Class, Ty};
use crate::items::{erase_types, Answer, Definitions, Function, Resolver, Source};
use crate::syntax::builder::{bottom_up, bottom_up_outside, holes, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::tree::{Closure, ExprId, Jump, Kind, Macro, Mutability, Node, Pattern, TargetId, Tree, VarId};
use crate::util::ids::{IdMap, IdSet};
use crate::util::names;
use quote::{quote_spanned, ToTokens};

/// The conditions of a longer `else if` chain share one stage, so that its length does not become depth.
const LONGEST_NESTED_CHAIN: usize = 24;

pub struct Normalized {
    /// The type that the signature gives each parameter's variable.
    pub parameters: IdMap<VarId, Ty>,
    /// Each `let` of a tuple that has become several, with the values of those.
    pub separated: Vec<(ExprId, Vec<Node>)>,
}

/// The `let`s in `whole` stay one statement.
pub fn normalize(
    source: &Source,
    function: &Function,
    plain: Resolver,
    tree: &mut Tree,
    whole: &IdSet<ExprId>,
) -> Normalized {
    let build = function.builder(&mut tree.symbols);
    let mut normalizer = Normalizer {
        definitions: &source.definitions,
        function,
        plain,
        build,
        declared: IdMap::new(),
        whole,
        separated: Vec::new(),
        body: tree.body.clone(),
    };
    for (pattern, param) in tree.params.iter_mut().zip(&function.signature.params) {
        *pattern = normalizer.parameter(pattern, &param.ty);
    }
    let output = &function.signature.output;
    let hidden = normalizer.build.symbols.hidden.clone();
    let quotes = |expr: &Node| hidden.get(&expr.id).is_some_and(|hidden| hidden.quotes);
    let mut body = bottom_up_outside(&normalizer.body.clone(), &quotes, &mut |expr| normalizer.simplified(expr));
    if let Some(wrapper) = &output.failure {
        let passing = Passing::of(wrapper.class);
        body = successes(&mut normalizer.build, &body, TargetId::FUNCTION, passing);
    }
    tree.body = match &output.value {
        Ty::Tuple(components) if output.value.is_mixed() => normalizer.tuple_result(&body, components),
        _ => body,
    };
    Normalized { parameters: normalizer.declared, separated: normalizer.separated }
}

struct Normalizer<'a> {
    definitions: &'a Definitions,
    function: &'a Function,
    plain: Resolver<'a>,
    build: Builder<'a>,
    declared: IdMap<VarId, Ty>,
    whole: &'a IdSet<ExprId>,
    separated: Vec<(ExprId, Vec<Node>)>,
    body: Node,
}

impl Normalizer<'_> {
    /// A pattern in which each variable is at one stage, and none is inside a `Next`.
    fn parameter(&mut self, pattern: &Pattern, ty: &Ty) -> Pattern {
        let span = self.body.span;
        match (pattern.as_variable(), &pattern.syntax, ty) {
            (Some(id), _, Ty::Tuple(components)) if ty.is_mixed() && components.len() > 1 => {
                self.spread(id, components)
            }
            (Some(id), ..) => {
                self.declared.insert(id, ty.clone());
                pattern.clone()
            }
            (None, syn::Pat::Tuple(tuple), Ty::Tuple(components)) if tuple.elems.len() == components.len() => {
                for (part, ty) in tuple.elems.iter().zip(components) {
                    let words = crate::util::tokens::words(part.to_token_stream());
                    let bound = pattern.variables.iter().filter(|(name, _)| words.contains(&names::plain(name)));
                    self.declared.extend(bound.map(|(_, id)| (*id, ty.clone())));
                }
                pattern.clone()
            }
            _ if ty.is_late() && !pattern.variables.is_empty() => {
                let whole = self.build.fresh("whole", span, Mutability::Mutable);
                let value = self.build.variable(whole, span);
                let declaration = self.build.declare(pattern.clone(), Some(value), &[], names::at(span));
                self.body = self.build.block(vec![declaration, self.body.clone()], span);
                self.declared.insert(whole, ty.clone());
                self.build.pattern(&[whole])
            }
            _ => pattern.clone(),
        }
    }

    /// Gives each component of the tuple `id` a variable of its own.
    fn spread(&mut self, id: VarId, components: &[Ty]) -> Pattern {
        let (name, mutable) = (self.build.symbols.variable(id).name.clone(), self.build.symbols.variable(id).mutable);
        let fresh = |_| self.build.fresh(&name.to_string(), name.span(), Mutability::of(mutable.then_some(())));
        let ids: Vec<VarId> = components.iter().map(fresh).collect();
        self.declared.extend(ids.iter().copied().zip(components.iter().cloned()));
        let mut tuples = IdSet::new();
        self.body = bottom_up(&self.body.clone(), &mut |expr| match &expr.kind {
            Kind::Variable(mentioned) if *mentioned == id => {
                let parts = ids.iter().map(|id| self.build.variable(*id, expr.span)).collect();
                let tuple = self.build.tuple(parts, expr.span);
                tuples.insert(tuple.id);
                tuple
            }
            Kind::Field(syn::Member::Unnamed(field)) if tuples.contains(&expr.base().id) => {
                expr.base().parts.get(field.index as usize).cloned().unwrap_or(expr)
            }
            _ => expr,
        });
        self.build.pattern(&ids)
    }

    fn simplified(&mut self, expr: Node) -> Node {
        match &expr.kind {
            Kind::If if (4..=2 * LONGEST_NESTED_CHAIN).contains(&expr.parts.len()) => {
                let (links, last) = expr.parts.split_at(expr.parts.len() / 2 * 2);
                let nest =
                    |rest, link: &[Node]| Some(self.build.branch(link[0].clone(), link[1].clone(), rest, expr.span));
                links.chunks(2).rev().fold(last.first().cloned(), nest).unwrap_or(expr)
            }
            Kind::Block(_) if expr.parts.iter().any(|part| pairs(part).is_some()) => {
                let parts = expr.parts.iter().flat_map(|part| self.separate_lets(part)).collect();
                self.build.reblock(&expr, parts)
            }
            Kind::Try(TargetId::FUNCTION) => self.question_mark(&expr).unwrap_or(expr),
            Kind::Macro(Macro::Unknown) => super::macros::with_captures(&mut self.build, &expr),
            Kind::Closure(closure) => {
                let (plain, result) =
                    (self.plain_closure(&expr, closure), self.function.signature.output.value.at_stage_two());
                let may_be_returned = closure.capture.is_some() && result.any(&|ty| matches!(ty, Ty::Written(_)));
                if may_be_returned {
                    self.move_closure(plain)
                } else {
                    plain
                }
            }
            Kind::Call if expr.head_name().is_some_and(|name| name == "spawn") => {
                let part = |part: &Node| match &part.kind {
                    Kind::Closure(closure) if closure.capture.is_some() => self.move_closure(part.clone()),
                    _ => part.clone(),
                };
                rebuilt(&expr, expr.parts.iter().map(part).collect())
            }
            _ if form::is_assignment(&expr) && expr.left().as_variable().is_some() => self.assignment(expr),
            _ => expr,
        }
    }

    /// `let (a, b) = (x, y);` is a `let` for each, so that each can have its own stage.
    fn separate_lets(&mut self, statement: &Node) -> Vec<Node> {
        let Some(pairs) = pairs(statement).filter(|_| !self.whole.contains(&statement.id)) else {
            return vec![statement.clone()];
        };
        self.separated.push((statement.id, statement.head().parts.clone()));
        let shadows = pairs.iter().any(|(pattern, _)| self.build.would_capture(pattern, statement.head()));
        let (mut first, mut last) = (Vec::new(), Vec::new());
        for (pattern, mut value) in pairs {
            if shadows {
                let computed = self.build.fresh("part", value.span, Mutability::Shared);
                let span = value.span;
                first.push(self.build.declare(
                    Pattern { annotation: pattern.annotation.clone(), ..self.build.pattern(&[computed]) },
                    Some(value),
                    &[],
                    statement.span,
                ));
                value = self.build.variable(computed, span);
            }
            last.push(self.build.declare(pattern, Some(value), &[], statement.span));
        }
        first.into_iter().chain(last).collect()
    }

    /// Where the result is a `Next`, a `?` that stage 1 may be able to decide is a `match` with a `return`.
    fn question_mark(&mut self, expr: &Node) -> Option<Node> {
        let output = &self.function.signature.output;
        let (result, operand) = (output.value.at_stage_two(), expr.operand());
        let is_late = |id: &VarId| self.declared.get(id).is_some_and(Ty::is_late);
        let always_fails = operand.head_name().is_some_and(|name| name == "Err" || name == "None");
        if output.failure.is_some() || always_fails || operand.variables().iter().any(is_late) {
            return None;
        }
        let ([value], span, runtime) = (holes(), names::at(expr.span), self.build.runtime.clone());
        let (success, error) = (self.build.symbols.fresh("present"), self.build.symbols.fresh("error"));
        let arms = match result.class() {
            Class::Option => {
                quote_spanned!(span=> #runtime::Some(#success) => #success, #runtime::None => return #runtime::None)
            }
            Class::Result
                if self.function.options.late.is_some() || self.plain.is_clone(&result.argument(1)) == Answer::Yes =>
            {
                quote_spanned! {span=>
                    #runtime::Ok(#success) => #success,
                    #runtime::Err(#error) => return #runtime::Err(#runtime::From::from(#error)),
                }
            }
            _ => return None,
        };
        let operand = self.build.operand(operand.clone());
        Some(self.build.splice(quote_spanned!(span=> (match #value { #arms })), &[operand], &[]))
    }

    /// `x = value` is `{ let v = value; x = v }` if `value` may jump, so that the jump is not inside stage-2 code.
    fn assignment(&mut self, expr: Node) -> Node {
        let value = expr.right();
        let branches = matches!(value.unwrapped().kind, Kind::If | Kind::Match);
        if !branches || !value.any(&|part| matches!(part.kind, Kind::Jump(_))) {
            return expr;
        }
        let computed = self.build.fresh("value", value.span, Mutability::Shared);
        let (declaration, value) =
            (self.build.bind(computed, value.clone()), self.build.variable(computed, value.span));
        let assignment = self.build.statement(rebuilt(&expr, vec![expr.left().clone(), value]));
        self.build.block(vec![declaration, assignment], expr.span)
    }

    /// A closure is at one stage whole, so a `Next` in its signature says no more than its calls do.
    fn plain_closure(&mut self, expr: &Node, closure: &Closure) -> Node {
        let (definitions, [body]) = (self.definitions, holes());
        if !definitions.mentions_mixed(expr.template.own_tokens()) {
            return expr.clone();
        }
        let erased = |written: &Option<syn::Type>| written.as_ref().map(|written| definitions.plain_type(written));
        let param = |param: &Pattern| Pattern { annotation: erased(&param.annotation), ..param.clone() };
        let plain =
            Closure { params: closure.params.iter().map(param).collect(), output: erased(&closure.output), ..*closure };
        let rust = erase_types(expr.template.fill_with(&[body.into_token_stream()]), definitions);
        self.build.around(Kind::Closure(plain.into()), rust, expr.body().clone())
    }

    /// A `move` closure that is returned or spawned outlives the boundary, so it must own what it captures:
    /// `{ let k: Next<_> = k; move || … }`.
    fn move_closure(&mut self, closure: Node) -> Node {
        let mut inside = IdSet::new();
        bottom_up(&closure, &mut |part| {
            inside.extend(form::declared(&part));
            part
        });
        let (mut captured, mut parts) = (IdMap::new(), Vec::new());
        for id in closure.variables().into_iter().filter(|id| inside.insert(*id)) {
            let (name, mutable) =
                (self.build.symbols.variable(id).name.clone(), self.build.symbols.variable(id).mutable);
            let own = self.build.fresh(&name.to_string(), name.span(), Mutability::of(mutable.then_some(())));
            let pattern = Pattern { annotation: Some(syn::parse_quote!(Next<_>)), ..self.build.pattern(&[own]) };
            let value = self.build.variable(id, closure.span);
            parts.push(self.build.declare(pattern, Some(value), &[], names::at(closure.span)));
            captured.insert(id, own);
        }
        parts.push(bottom_up(&closure, &mut |part| match part.kind {
            Kind::Variable(id) => captured.get(&id).map_or(part.clone(), |own| self.build.variable(*own, part.span)),
            _ => part,
        }));
        self.build.block(parts, closure.span)
    }

    /// A body whose every result is a tuple expression, so that each component can go to its own stage.
    fn tuple_result(&mut self, body: &Node, components: &[Ty]) -> Node {
        let is_return = |expr: &Node| matches!(expr.kind, Kind::Jump(Jump::Break(TargetId::FUNCTION)));
        if components.iter().all(Ty::is_late) {
            // Stage 2 may choose among the results.
            let target = self.build.symbols.new_target();
            let body = bottom_up(body, &mut |expr| match is_return(&expr) {
                true => self.build.jump(target, expr.parts.first().cloned(), expr.span),
                false => expr,
            });
            let whole = self.build.labelled_block(Some(target), vec![body.clone()], body.span);
            return self.respelled(whole, components.len());
        }
        let body = bottom_up(body, &mut |expr| match is_return(&expr) {
            true => rebuilt(&expr, expr.parts.iter().map(|value| self.as_tuples(value, components.len())).collect()),
            false => expr,
        });
        self.as_tuples(&body, components.len())
    }

    fn as_tuples(&mut self, expr: &Node, arity: usize) -> Node {
        match expr.kind {
            Kind::Tuple | Kind::Jump(_) | Kind::Fail | Kind::Macro(_) => expr.clone(),
            Kind::Block(crate::syntax::tree::Block { target: None, .. })
            | Kind::If
            | Kind::Match
            | Kind::Arm(..)
            | Kind::Paren => {
                let part = |(index, part): (usize, &Node)| match expr.gives_value(index) {
                    true => self.as_tuples(part, arity),
                    false => part.clone(),
                };
                rebuilt(expr, expr.parts.iter().enumerate().map(part).collect())
            }
            _ => self.respelled(expr.clone(), arity),
        }
    }

    /// `{ let (a, b) = value; (a, b) }`
    fn respelled(&mut self, value: Node, arity: usize) -> Node {
        let span = names::at(value.span);
        let ids: Vec<VarId> = (0..arity).map(|_| self.build.fresh("part", span, Mutability::Shared)).collect();
        let declaration = self.build.declare(self.build.pattern(&ids), Some(value), &[], span);
        let parts = ids.iter().map(|id| self.build.variable(*id, span)).collect();
        let tuple = self.build.tuple(parts, span);
        self.build.block(vec![declaration, tuple], span)
    }
}

/// Each variable with its value, if `statement` is `let (a, b, …) = (x, y, …);`.
fn pairs(statement: &Node) -> Option<Vec<(Pattern, Node)>> {
    let (Kind::Let(pattern, attrs), [value]) = (&statement.kind, statement.parts.as_slice()) else { return None };
    let (syn::Pat::Tuple(tuple), Kind::Tuple) = (&pattern.syntax, &value.kind) else { return None };
    let annotations: Vec<Option<syn::Type>> = match &pattern.annotation {
        Some(syn::Type::Tuple(written)) => written.elems.iter().cloned().map(Some).collect(),
        Some(_) => return None,
        None => vec![None; value.parts.len()],
    };
    if !attrs.is_empty() || tuple.elems.len() != value.parts.len() || annotations.len() != value.parts.len() {
        return None;
    }
    let pair = |((syntax, annotation), value): ((&syn::Pat, _), &Node)| {
        let syn::Pat::Ident(name) = syntax else { return None };
        let variables = vec![(name.ident.clone(), pattern.variable(&name.ident)?)];
        let single = Pattern { syntax: syntax.clone(), annotation, variables };
        single.as_variable().map(|_| (single, value.clone()))
    };
    tuple.elems.iter().zip(annotations).zip(&value.parts).map(pair).collect()
}
