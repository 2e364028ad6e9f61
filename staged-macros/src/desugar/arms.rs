//! A `match` in which stage 2 has a say, as a series of tests of which stage 1 makes its own.

use super::inline::Inliner;
use crate::syntax::builder::Builder;
use crate::syntax::patterns::names_in;
use crate::syntax::tree::{Kind, Mutability, Node, Pattern, Stage, TargetId, VarId};
use crate::util::names;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::Pat;

/// One alternative of an arm, with a pattern for each component of the scrutinee.
struct Alternative {
    patterns: Vec<Pattern>,
    guard: Option<Node>,
    body: Node,
    diverges: bool,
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
/// which guards stage 1 decides, and `diverges` which arms give no value.
pub fn in_turn(
    build: Builder,
    choice: &Node,
    stages: &[Stage],
    [is_early, diverges]: [&dyn Fn(&Node) -> bool; 2],
) -> Option<Node> {
    let (mut inliner, head, span) = (Inliner::new(build), choice.head(), names::at(choice.span));
    let target = inliner.build.symbols.new_target();
    let components = if stages.len() == 1 { std::slice::from_ref(head) } else { &head.unwrapped().parts };
    let mut alternatives = Vec::new();
    for arm in choice.arms() {
        alternatives.extend(alternatives_of(&mut inliner.build, arm, stages.len(), diverges)?);
    }
    let mut statements: Vec<Node> = Vec::new();
    let mut bind = |build: &mut Builder, value: Node| {
        let (id, span) = (build.fresh("matched", value.span, Mutability::Mutable), value.span);
        statements.push(build.bind(id, value));
        build.variable(id, span)
    };
    // A place that is matched whole is looked at again, since its parts may be bound by reference.
    let is_looked_at = stages.len() == 1 && crate::syntax::form::is_place(head);
    let values: Vec<Node> = components
        .iter()
        .map(|value| if is_looked_at { value.clone() } else { bind(&mut inliner.build, value.clone()) })
        .collect();
    let [early, late] =
        [Stage::One, Stage::Two].map(|stage| (0..stages.len()).filter(|at| stages[*at] == stage).collect::<Vec<_>>());
    let [early_value, late_value] = [&early, &late].map(|positions| {
        let tuple = inliner.build.tuple(positions.iter().map(|at| values[*at].clone()).collect(), span);
        if positions.len() > 1 {
            bind(&mut inliner.build, tuple)
        } else {
            tuple
        }
    });
    let mut rust: TokenStream = quote!();
    let mut arms = TokenStream::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        let tests_late = late.iter().any(|at| !is_wild(&alternative.patterns[*at]));
        let is_decided = !tests_late && alternative.guard.as_ref().is_none_or(is_early);
        let mut code = leave(&mut inliner, target, alternative);
        let mut guard = alternative.guard.as_ref().map(|guard| inliner.part(guard));
        if tests_late {
            let (value, pattern) = projection(&mut inliner, &late_value, &alternative.patterns, &late);
            let guard = guard.take().into_iter();
            code = quote_spanned!(span=> match #value { #pattern #(if #guard)* => #code, _ => {} });
        } else if !is_decided {
            let guard = guard.take();
            code = quote_spanned!(span=> if #guard { #code });
        }
        let (value, pattern) = projection(&mut inliner, &early_value, &alternative.patterns, &early);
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

fn leave(inliner: &mut Inliner, target: TargetId, alternative: &Alternative) -> TokenStream {
    let body = &alternative.body;
    let value = inliner.build.operand(body.clone());
    let jump = if alternative.diverges { value } else { inliner.build.jump(target, Some(value), body.span) };
    let jump = inliner.part(&jump);
    quote!(#jump)
}

fn is_wild(pattern: &Pattern) -> bool {
    matches!(pattern.syntax, Pat::Wild(_))
}

/// A copy of `value`, which has the components at these positions, and their patterns.
fn projection(
    inliner: &mut Inliner,
    value: &Node,
    patterns: &[Pattern],
    positions: &[usize],
) -> (TokenStream, TokenStream) {
    let value = inliner.build.copy(value);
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
fn alternatives_of(
    build: &mut Builder,
    arm: &Node,
    arity: usize,
    diverges: &dyn Fn(&Node) -> bool,
) -> Option<Vec<Alternative>> {
    let diverges = diverges(arm.body());
    let pattern_of = |arm: &Node| match &arm.kind {
        Kind::Arm(pattern, attrs) if attrs.is_empty() => Some(pattern.clone()),
        _ => None,
    };
    let cases: Vec<Pat> = match &pattern_of(arm)?.syntax {
        Pat::Or(cases) => cases.cases.iter().cloned().collect(),
        whole => vec![whole.clone()],
    };
    let alternative = |(index, case): (usize, Pat)| {
        let arm = if index == 0 { arm.clone() } else { build.copy_apart(arm, &mut Default::default()) };
        let (whole, wild): (_, Pat) = (pattern_of(&arm)?, syn::parse_quote!(_));
        // A guard that fails is tried again with the next alternative's bindings.
        let has_choice = case.to_token_stream().to_string().contains('|');
        if has_choice && arm.guard().is_some() && !whole.variables.is_empty() {
            return None;
        }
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
            diverges,
        })
    };
    cases.into_iter().enumerate().map(alternative).collect()
}
