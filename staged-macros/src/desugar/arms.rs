//! A `match` in which stage 2 has a say, as a series of tests of which stage 1 makes its own.

use super::inline::Inliner;
use crate::syntax::builder::Builder;
use crate::syntax::patterns::names_in;
use crate::syntax::tree::{Kind, Mutability, Node, Pattern, Stage, TargetId, VarId};
use crate::util::names;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Pat;

/// One alternative of an arm, with a pattern for each component of the scrutinee.
struct Alternative {
    patterns: Vec<Pattern>,
    guard: Option<Node>,
    body: Node,
}

/// `if let P = value { a } else { b }` is `match value { P => a, _ => b }`.
pub fn if_let(build: &mut Builder, branch: &Node) -> Option<Node> {
    let Kind::Test(pattern) = &branch.head().kind else { return None };
    let otherwise = branch.otherwise().cloned().unwrap_or_else(|| build.block(Vec::new(), branch.span));
    let [value, then, fallback] = crate::syntax::builder::holes();
    let rust = quote_spanned!(names::at(branch.span)=> match #value { #value => #then, _ => #fallback });
    Some(build.splice(rust, &[branch.head().head().clone(), branch.then().clone(), otherwise], &[(**pattern).clone()]))
}

/// `'arms: { match early { P => match late { Q if guard => break 'arms body, _ => {} }, _ => {} } … }`.
///
/// `stages` has the stage of each component, or of the whole scrutinee if it is not to be taken apart. `is_early` tells
/// which guards stage 1 decides.
pub fn in_turn(build: Builder, choice: &Node, stages: &[Stage], is_early: &dyn Fn(&Node) -> bool) -> Option<Node> {
    let (mut inliner, head, span) = (Inliner::new(build), choice.head(), names::at(choice.span));
    let target = inliner.build.symbols.new_target();
    let components = if stages.len() == 1 { std::slice::from_ref(head) } else { &head.unwrapped().parts };
    let mut alternatives = Vec::new();
    for arm in choice.arms() {
        alternatives.extend(alternatives_of(&mut inliner.build, arm, stages.len())?);
    }
    let mut statements: Vec<Node> = Vec::new();
    let mut values: Vec<Node> = components.to_vec();
    // A place that is matched whole is looked at again, since its parts may be bound by reference.
    for value in values.iter_mut().filter(|value| stages.len() > 1 || !crate::syntax::form::is_place(value)) {
        let id = inliner.build.fresh("matched", value.span, Mutability::Shared);
        statements.push(inliner.build.bind(id, value.clone()));
        *value = inliner.build.variable(id, value.span);
    }
    let mut rust: TokenStream = quote!();
    let mut arms = TokenStream::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        let at = |stage: Stage| (0..stages.len()).filter(move |at| stages[*at] == stage);
        let late: Vec<usize> = at(Stage::Two).filter(|at| !is_wild(&alternative.patterns[*at])).collect();
        let is_decided = late.is_empty() && alternative.guard.as_ref().is_none_or(is_early);
        let mut code = leave(&mut inliner, target, &alternative.body);
        let mut guard = alternative.guard.as_ref().map(|guard| inliner.part(guard));
        if !late.is_empty() {
            let (value, pattern) = projection(&mut inliner, &values, &alternative.patterns, &late);
            let guard = guard.take().into_iter();
            code = quote_spanned!(span=> match #value { #pattern #(if #guard)* => #code, _ => {} });
        } else if !is_decided {
            let guard = guard.take();
            code = quote_spanned!(span=> if #guard { #code });
        }
        let early: Vec<usize> = at(Stage::One).collect();
        let (value, pattern) = projection(&mut inliner, &values, &alternative.patterns, &early);
        let guard = guard.into_iter();
        arms.extend(quote_spanned!(span=> #pattern #(if #guard)* => #code,));
        if !is_decided || index + 1 == alternatives.len() {
            let arms = std::mem::take(&mut arms);
            rust.extend(quote_spanned!(span=> match #value { #arms _ => {} };));
        }
    }
    let tests = inliner.finish(quote_spanned!(span=> { #rust }));
    statements.extend(tests.parts.iter().cloned());
    statements.push(inliner.build.splice(quote_spanned!(span=> ::core::unreachable!()), &[], &[]));
    let block = inliner.build.labelled_block(Some(target), statements, span);
    Some(inliner.build.operand(block))
}

fn leave(inliner: &mut Inliner, target: TargetId, body: &Node) -> TokenStream {
    let value = inliner.build.operand(body.clone());
    let jump = inliner.build.jump(target, Some(value), body.span);
    let jump = inliner.part(&jump);
    quote!(#jump)
}

fn is_wild(pattern: &Pattern) -> bool {
    matches!(pattern.syntax, Pat::Wild(_))
}

/// The components at these positions, and their patterns.
fn projection(
    inliner: &mut Inliner,
    values: &[Node],
    patterns: &[Pattern],
    positions: &[usize],
) -> (TokenStream, TokenStream) {
    let copies = positions.iter().map(|at| inliner.build.copy(&values[*at])).collect();
    let value = inliner.build.tuple(copies, values[0].span);
    let (syntax, variables) = (positions.iter().map(|at| &patterns[*at].syntax), positions.iter());
    let pattern = match positions {
        [only] => patterns[*only].clone(),
        _ => Pattern {
            syntax: syn::parse_quote!((#(#syntax),*)),
            annotation: None,
            variables: variables.flat_map(|at| patterns[*at].variables.clone()).collect(),
        },
    };
    let (value, pattern) = (inliner.part(&value), inliner.pattern(&pattern));
    (quote!(#value), quote!(#pattern))
}

/// `None` if a pattern does not take the tuple apart.
fn alternatives_of(build: &mut Builder, arm: &Node, arity: usize) -> Option<Vec<Alternative>> {
    let pattern_of = |arm: &Node| match &arm.kind {
        Kind::Arm(pattern, attrs) if attrs.is_empty() => Some(pattern.clone()),
        _ => None,
    };
    let cases: Vec<Pat> = match &pattern_of(arm)?.syntax {
        Pat::Or(cases) if arity > 1 => cases.cases.iter().cloned().collect(),
        whole => vec![whole.clone()],
    };
    let alternative = |(index, case): (usize, Pat)| {
        let arm = if index == 0 { arm.clone() } else { build.copy_apart(arm, &mut Default::default()) };
        let (whole, wild): (_, Pat) = (pattern_of(&arm)?, syn::parse_quote!(_));
        let parts = match case {
            case if arity == 1 => vec![case],
            Pat::Wild(_) => vec![wild; arity],
            Pat::Tuple(tuple) => {
                let mut parts: Vec<Pat> = tuple.elems.into_iter().collect();
                if let Some(rest) = parts.iter().position(|part| matches!(part, Pat::Rest(_))) {
                    parts.splice(rest..=rest, vec![wild; (arity + 1).checked_sub(parts.len())?]);
                }
                Some(parts).filter(|parts| parts.len() == arity)?
            }
            _ => return None,
        };
        let component = |syntax: Pat| {
            let names = names_in(&syntax);
            let variables: Vec<(_, VarId)> =
                whole.variables.iter().filter(|(name, _)| names.contains(name)).cloned().collect();
            Pattern { syntax, annotation: None, variables }
        };
        Some(Alternative {
            patterns: parts.into_iter().map(component).collect(),
            guard: arm.guard().cloned(),
            body: arm.body().clone(),
        })
    };
    cases.into_iter().enumerate().map(alternative).collect()
}
