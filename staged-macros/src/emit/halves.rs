//! The rules that are the same at both stages: opaque Rust, blocks, statements and argument lists.

use super::half::{lines_to_rust, statement, Half, Line, Value, ValueKind};
use crate::check::term::{Argument, Binding, BlockTerm, Form, Role, Rust, Term};
use crate::items::ty::{Printer, Ty};
use crate::syntax::template::{self, Filler};
use crate::syntax::tree::{Stage, TargetId};
use crate::util::names::Namer;
use crate::util::tokens;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use std::collections::HashMap;
use syn::{Attribute, Lifetime};

/// Fresh labels, so that a jump hidden in a macro cannot use the user's own.
pub struct Labels {
    pub namer: Namer,
    given: HashMap<(TargetId, &'static str), Lifetime>,
}

impl Labels {
    pub fn new(namer: Namer) -> Self {
        Labels { namer, given: HashMap::new() }
    }

    pub fn get(&mut self, target: TargetId, purpose: &'static str) -> Lifetime {
        self.given.entry((target, purpose)).or_insert_with(|| self.namer.label(purpose)).clone()
    }

    /// `'label:`, if a jump has asked for it.
    pub fn declaration(&self, target: TargetId, purpose: &'static str) -> Option<TokenStream> {
        self.given.get(&(target, purpose)).map(|label| quote!(#label:))
    }
}

/// What a `break` leaves.
pub const EXIT: &str = "exit";
/// The body of a loop, which a `continue` leaves.
pub const ITERATION: &str = "iteration";

/// A parameter of one stage.
pub struct Parameter {
    pub index: usize,
    pub pattern: TokenStream,
    /// `None` if the user wrote no type.
    pub ty: Option<TokenStream>,
    /// For a wrapper that only passes it on.
    pub name: Ident,
    /// Puts a divided tuple together again.
    pub prologue: Option<TokenStream>,
}

pub fn parameters(bindings: &[Binding], stage: Stage, printer: Printer, namer: &mut Namer) -> Vec<Parameter> {
    let present = bindings.iter().enumerate().filter(|(_, binding)| binding.ty.exists_at(stage));
    let parameter = |(index, binding): (usize, &Binding)| {
        let name = binding.name.clone().unwrap_or_else(|| namer.fresh("argument"));
        let own = if stage == Stage::One { &binding.early } else { &binding.late };
        let ty = binding.annotation.as_ref().and_then(|annotation| printer.divided(annotation, stage));
        let (pattern, prologue) = match conversion(&binding.ty, stage, Direction::Join) {
            Some(join) => {
                let whole = join(name.to_token_stream());
                (name.to_token_stream(), Some(quote!(#[allow(unused_mut, unused_variables)] let #own = #whole;)))
            }
            None => (own.clone(), None),
        };
        Parameter { index, pattern, ty, name, prologue }
    };
    present.map(parameter).collect()
}

impl ToTokens for Parameter {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (pattern, ty) = (&self.pattern, self.ty.iter());
        tokens.extend(quote!(#pattern #(: #ty)*));
    }
}

#[derive(Clone, Copy)]
pub enum Direction {
    /// From a whole tuple to the components of one stage.
    Divide,
    Join,
}

/// How a mixed tuple changes as it crosses between functions, if it does.
pub fn conversion(ty: &Ty, stage: Stage, direction: Direction) -> Option<impl Fn(TokenStream) -> TokenStream> {
    let (whole, divided) = ty.tuple_forms(stage)?;
    let divided = divided.unwrap_or_else(|| quote!(()));
    let (from, to) = match direction {
        _ if whole.to_string() == divided.to_string() => return None,
        Direction::Divide => (whole, divided),
        Direction::Join => (divided, whole),
    };
    Some(move |value: TokenStream| {
        let value = template::as_operand(value);
        quote!(match #value { #from => #to })
    })
}

pub fn convert(half: Half, ty: &Ty, stage: Stage, direction: Direction) -> Half {
    match conversion(ty, stage, direction) {
        Some(change) => half.map(change),
        None => half,
    }
}

pub trait Emitter {
    const STAGE: Stage;

    fn term(&mut self, term: &Term) -> Half;

    fn runtime(&self) -> &TokenStream;

    fn labels(&mut self) -> &mut Labels;

    fn rust(&mut self, rust: &Rust) -> Half {
        let mut parts: Vec<Half> = rust.parts.iter().map(|part| self.term(part)).collect();
        let Some(template) = (if Self::STAGE == Stage::One { &rust.early } else { &rust.late }) else {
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
        let is_inert = rust.role == Role::Inert && parts.iter().all(Half::is_inert);
        let filled = template.fill(&mut |index| match (&rust.parts[index].form, std::mem::take(&mut parts[index])) {
            (Form::Item(..), item) => Filler::Verbatim(item.into_inside()),
            (_, part) => part.into_filler(),
        });
        match rust.role {
            Role::Declaration => Half::lines(vec![Line::Declaration(filled)]),
            Role::Written(_) => Half::value(filled, ValueKind::Written),
            _ => Half::value(filled, if is_inert { ValueKind::Inert } else { ValueKind::Generated }),
        }
    }

    fn statement(&mut self, attrs: &[Attribute], inside: &Term) -> Half {
        let mut half = self.term(inside).keeping_value_if(!is_held(inside));
        if let Some(Value { rust, kind }) = half.value.take() {
            half.lines
                .extend((Self::STAGE == Stage::Two || kind != ValueKind::Inert).then(|| Line::Rust(statement(rust))));
        }
        if attrs.is_empty() || half.is_empty() {
            return Half::lines(half.into_effects());
        }
        let block = half.into_block();
        Half::line(quote!(#(#attrs)* #block))
    }

    fn item(&self, item: &TokenStream, stages: &[Stage]) -> Half {
        Half::lines(stages.contains(&Self::STAGE).then(|| Line::Declaration(item.clone())).into_iter().collect())
    }

    /// `first` runs as the block starts.
    fn block(&mut self, block: &BlockTerm, first: Vec<Line>) -> Half {
        let mut half = Half::lines(first);
        for statement in &block.statements {
            let emitted = self.term(statement);
            match (&statement.form, emitted) {
                (Form::Ground(node, _), Half { value: Some(value), .. })
                    if matches!(node.kind, crate::syntax::tree::Kind::Statement(_)) && !node.any(&is_unknown_macro) =>
                {
                    half.lines.push(Line::Rust(value.rust))
                }
                (Form::Ground(..), Half { value: Some(value), .. }) => half.lines.push(Line::Declaration(value.rust)),
                (_, emitted) if emitted.scope.is_none() && emitted.value.is_none() => half.lines.extend(emitted.lines),
                (_, emitted) => half.lines.extend(emitted.into_effects()),
            }
        }
        half.scope = half.lines.iter().any(|line| matches!(line, Line::Declaration(_))).then_some(block.syntax.braces);
        let yields = block.yields.at(Self::STAGE);
        if let Some(tail) = &block.tail {
            half = half.ending_with(self.term(tail).keeping_value_if(yields));
        }
        // Without its braces, the tail may need parentheses.
        half.value
            .iter_mut()
            .filter(|value| value.kind == ValueKind::Written)
            .for_each(|value| value.kind = ValueKind::Moved);
        if only_declares_items(&half, block) {
            return Half::default();
        }
        let label = block.syntax.target.and_then(|target| self.labels().declaration(target, EXIT));
        let unsafety = block.syntax.unsafety.map(|keyword| syn::Token![unsafe](crate::util::names::at(keyword.span)));
        if half.is_empty() || (label.is_none() && unsafety.is_none()) {
            return half;
        }
        let inside = half.into_block();
        Half::control(quote!(#label #unsafety #inside), yields)
    }

    /// This stage's arguments. What the other stage's do at this one still happens in order, and before the call;
    /// the lines are those that can go in front of it.
    fn arguments(&mut self, arguments: &[Argument]) -> (Vec<Line>, Vec<(usize, TokenStream)>) {
        let (mut front, mut waiting, mut values): (Vec<Line>, Vec<Line>, Vec<(usize, TokenStream)>) =
            Default::default();
        let mut all_stable = true;
        for (index, argument) in arguments.iter().enumerate() {
            let half = self.term(&argument.term);
            if argument.ty.exists_at(Self::STAGE) {
                let half = convert(half, &argument.ty, Self::STAGE, Direction::Divide);
                // In a block with the effects, edition 2024 would drop the argument's temporaries too soon.
                let (runtime, value) = (self.runtime(), half.into_expr());
                let effects = lines_to_rust(std::mem::take(&mut waiting));
                values.push((
                    index,
                    if effects.is_empty() { value } else { quote!(#runtime::after({ #effects }, #value)) },
                ));
                all_stable &= argument.is_stable;
            } else if all_stable {
                front.extend(half.into_effects());
            } else {
                waiting.extend(half.into_effects());
            }
        }
        if let (false, Some((_, last))) = (waiting.is_empty(), values.last_mut()) {
            let (runtime, effects) = (self.runtime(), lines_to_rust(waiting));
            *last = quote!(#runtime::before(#last, { #effects }));
        }
        (front, values)
    }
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

fn is_unknown_macro(expr: &crate::syntax::tree::Expr) -> bool {
    matches!(expr.kind, crate::syntax::tree::Kind::Macro(crate::syntax::tree::Macro::Unknown))
}

fn only_declares_items(half: &Half, block: &BlockTerm) -> bool {
    let items = block.statements.iter().filter(|statement| matches!(statement.form, Form::Item(..))).count();
    half.value.is_none()
        && half.lines.len() <= items
        && half
            .lines
            .iter()
            .all(|line| matches!(line, Line::Declaration(rust) if tokens::words(rust.clone()).contains("use")))
}

/// What the parts do at a stage where the whole does nothing. Items among them keep a scope of their own.
fn effects_of(parts: Vec<Half>, terms: &[Term]) -> Half {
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
        0 => Half::lines(lines),
        _ if items == lines.len() => Half::default(),
        _ => Half::line(Half::lines(lines).into_block()),
    }
}
