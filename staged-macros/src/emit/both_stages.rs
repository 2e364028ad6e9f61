//! The rules that are the same at both stages: opaque Rust, blocks, statements and argument lists.

use super::fragment::{lines_to_rust, statement, Fragment, Line, Value, ValueKind};
use super::labels::{Label, Labels};
use super::tuples::{regroup, Regroup};
use crate::check::term::{Argument, BlockTerm, Form, Role, Rust, Term};
use crate::plan::program::Unit;
use crate::syntax::template::Filler;
use crate::syntax::tree::{Expr, Kind, Macro, Stage};
use crate::util::{names, tokens};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::Attribute;

pub trait Emitter {
    fn stage(&self) -> Stage;

    fn term(&mut self, term: &Term) -> Fragment;

    fn unit(&self) -> &Unit<'_>;

    fn labels(&mut self) -> &mut Labels;
}

/// Those of one stage, each with its position among all the call's.
pub type StageArguments = Vec<(usize, TokenStream)>;

pub fn rust(emitter: &mut dyn Emitter, rust: &Rust) -> Fragment {
    let mut parts: Vec<Fragment> = rust.parts.iter().map(|part| emitter.term(part)).collect();
    let Some(template) = (if emitter.stage() == Stage::One { &rust.early } else { &rust.late }) else {
        return effects_of(parts, &rust.parts);
    };
    if template.is_identity() && rust.role == Role::Expression && parts.len() == 1 {
        let mut inside = parts.remove(0);
        inside
            .value
            .iter_mut()
            .filter(|value| value.kind == ValueKind::Written)
            .for_each(|value| value.kind = ValueKind::Moved);
        return inside;
    }
    let is_inert = rust.role == Role::Inert && parts.iter().all(Fragment::is_inert);
    let filled = template.fill(&mut |index| match (&rust.parts[index].form, std::mem::take(&mut parts[index])) {
        (Form::Item(..), item) => Filler::Verbatim(item.into_inside()),
        (_, part) => part.into_filler(),
    });
    match rust.role {
        Role::Declaration => Fragment::lines(vec![Line::Declaration(filled)]),
        Role::Written(_) => Fragment::value(filled, ValueKind::Written),
        _ => Fragment::value(filled, if is_inert { ValueKind::Inert } else { ValueKind::Generated }),
    }
}

/// An expression that is there for its effects.
pub fn effects(emitter: &mut dyn Emitter, attrs: &[Attribute], inside: &Term) -> Fragment {
    let mut fragment = emitter.term(inside).keeping_value_if(!is_held(inside));
    if let Some(Value { rust, kind }) = fragment.value.take() {
        if may_declare(emitter.unit(), inside) {
            fragment.lines.push(Line::Declaration(statement(rust)));
        } else if emitter.stage() == Stage::Two || kind != ValueKind::Inert {
            fragment.lines.push(Line::Rust(statement(rust)));
        }
    }
    if attrs.is_empty() || fragment.is_empty() {
        return Fragment::lines(fragment.into_effects());
    }
    let block = fragment.into_block();
    Fragment::line(quote!(#(#attrs)* #block))
}

pub fn item(emitter: &dyn Emitter, item: &TokenStream, stages: &[Stage]) -> Fragment {
    Fragment::lines(stages.contains(&emitter.stage()).then(|| Line::Declaration(item.clone())).into_iter().collect())
}

/// `first` runs as the block starts.
pub fn block(emitter: &mut dyn Emitter, block: &BlockTerm, first: Vec<Line>) -> Fragment {
    let mut fragment = Fragment::lines(first);
    for statement in &block.statements {
        let emitted = emitter.term(statement);
        match (&statement.form, emitted) {
            (Form::Ground(node, _), Fragment { value: Some(value), .. })
                if matches!(node.kind, Kind::Statement(_)) && !node.any(&is_unknown_macro) =>
            {
                fragment.lines.push(Line::Rust(value.rust))
            }
            (Form::Ground(..), Fragment { value: Some(value), .. }) => {
                fragment.lines.push(Line::Declaration(value.rust))
            }
            (_, emitted) if emitted.scope.is_none() && emitted.value.is_none() => fragment.lines.extend(emitted.lines),
            (_, emitted) => fragment.lines.extend(emitted.into_effects()),
        }
    }
    fragment.scope =
        fragment.lines.iter().any(|line| matches!(line, Line::Declaration(_))).then_some(block.syntax.braces);
    let yields = block.yields.at(emitter.stage());
    if let Some(tail) = &block.tail {
        fragment = fragment.ending_with(emitter.term(tail).keeping_value_if(yields));
    }
    // Without its braces, the tail may need parentheses.
    fragment
        .value
        .iter_mut()
        .filter(|value| value.kind == ValueKind::Written)
        .for_each(|value| value.kind = ValueKind::Moved);
    if only_declares_items(&fragment, block) {
        return Fragment::default();
    }
    let label = block.syntax.target.and_then(|target| emitter.labels().declaration(target, Label::Exit));
    let unsafety = block.syntax.unsafety.map(|keyword| syn::Token![unsafe](names::at(keyword.span)));
    if fragment.is_empty() || (label.is_none() && unsafety.is_none()) {
        return fragment;
    }
    let inside = fragment.into_block();
    Fragment::control(quote!(#label #unsafety #inside), yields)
}

/// This stage's arguments. What the other stage's do at this one still happens in order, and before the call;
/// the lines are those that can go in front of it.
pub fn arguments(emitter: &mut dyn Emitter, arguments: &[Argument]) -> (Vec<Line>, StageArguments) {
    let (mut front, mut waiting, mut values): (Vec<Line>, Vec<Line>, StageArguments) = Default::default();
    let mut all_stable = true;
    for (index, argument) in arguments.iter().enumerate() {
        let fragment = emitter.term(&argument.term);
        if argument.ty.exists_at(emitter.stage()) {
            let fragment = regroup(fragment, &argument.ty, emitter.stage(), Regroup::Divide);
            // In a block with the effects, edition 2024 would drop the argument's temporaries too soon.
            let (runtime, value) = (&emitter.unit().runtime, fragment.into_expr());
            let effects = lines_to_rust(std::mem::take(&mut waiting));
            values
                .push((index, if effects.is_empty() { value } else { quote!(#runtime::after({ #effects }, #value)) }));
            all_stable &= argument.is_stable;
        } else if all_stable {
            front.extend(fragment.into_effects());
        } else {
            waiting.extend(fragment.into_effects());
        }
    }
    if let (false, Some((_, last))) = (waiting.is_empty(), values.last_mut()) {
        let (runtime, effects) = (&emitter.unit().runtime, lines_to_rust(waiting));
        *last = quote!(#runtime::before(#last, { #effects }));
    }
    (front, values)
}

/// As a statement, reading a held value would draw `unused_must_use`.
fn is_held(term: &Term) -> bool {
    match &term.form {
        Form::Hold(_) | Form::Held(..) => true,
        Form::Block(block) => block.tail.as_deref().is_some_and(is_held),
        Form::Branch(branch) => branch.arms.iter().any(|arm| is_held(&arm.body)),
        Form::Rust(Rust { late: Some(late), parts, .. }) => {
            let is_block = matches!(late.own_tokens().into_iter().next(), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace);
            (late.is_identity() || is_block) && parts.last().is_some_and(is_held)
        }
        _ => false,
    }
}

/// Whether `term` is a stage-2 macro, which as a statement may declare a variable for the rest of its block.
fn may_declare(unit: &Unit, term: &Term) -> bool {
    match &term.form {
        Form::Rust(Rust { role: Role::Written(id), .. }) => {
            unit.ancestry.node(*id).is_some_and(|node| is_unknown_macro(node))
        }
        Form::Rust(Rust { late: Some(late), parts, .. }) => {
            late.is_identity() && parts.iter().all(|part| may_declare(unit, part))
        }
        _ => false,
    }
}

fn is_unknown_macro(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Macro(Macro::Unknown))
}

fn only_declares_items(fragment: &Fragment, block: &BlockTerm) -> bool {
    let items = block.statements.iter().filter(|statement| matches!(statement.form, Form::Item(..))).count();
    fragment.value.is_none()
        && fragment.lines.len() <= items
        && fragment
            .lines
            .iter()
            .all(|line| matches!(line, Line::Declaration(rust) if tokens::words(rust.clone()).contains("use")))
}

/// What the parts do at a stage where the whole does nothing. Items among them keep a scope of their own.
fn effects_of(parts: Vec<Fragment>, terms: &[Term]) -> Fragment {
    let (mut lines, mut items) = (Vec::new(), 0);
    for (part, term) in parts.into_iter().zip(terms) {
        if let Form::Item(..) = term.form {
            items += part.lines.len();
            lines.extend(part.lines);
        } else {
            lines.extend(part.into_effects());
        }
    }
    match items {
        0 => Fragment::lines(lines),
        _ if items == lines.len() => Fragment::default(),
        _ => Fragment::line(Fragment::lines(lines).into_block()),
    }
}
