//! The body of a function or a closure that can fail, as one that gives its success or leaves with its failure.

use crate::items::ty::Class;
use crate::syntax::builder::{holes, Builder};
use crate::syntax::form;
use crate::syntax::template::Template;
use crate::syntax::tree::{Block, Header, Jump, Kind, Node, Stage, TargetId};
use crate::util::names;
use quote::{quote, quote_spanned};

/// How a result's failure is passed on.
#[derive(Clone, Copy)]
pub enum Passing {
    Converted,
    /// A `?` would keep rustc from inferring the error's type.
    SameError,
}

impl Passing {
    pub fn of(wrapper: Class) -> Self {
        if wrapper == Class::Result {
            Passing::SameError
        } else {
            Passing::Converted
        }
    }
}

/// The body of a fallible function or closure, giving what its `Ok` or `Some` holds, or failing.
pub fn successes(build: &mut Builder, body: &Node, frame: TargetId, passing: Passing) -> Node {
    let body = unwrap_jumps(build, body, frame, Stage::One, passing);
    unwrap_result(build, &body, passing)
}

fn unwrap_jumps(build: &mut Builder, expr: &Node, target: TargetId, stage: Stage, passing: Passing) -> Node {
    let mut parts: Vec<Node> =
        expr.parts.iter().map(|part| unwrap_jumps(build, part, target, expr.stage_inside(stage), passing)).collect();
    if let (Kind::Jump(jump), [value], Stage::One) = (&expr.kind, parts.as_mut_slice(), stage) {
        if *jump == Jump::Break(target) {
            *value = unwrap_result(build, value, passing);
            if matches!(value.kind, Kind::Fail) {
                return value.clone();
            }
        }
    }
    expr.with_parts(parts)
}

fn unwrap_result(build: &mut Builder, expr: &Node, passing: Passing) -> Node {
    let [value] = holes();
    let expr = &match &expr.kind {
        Kind::Loop(target, Header::Forever) | Kind::Block(Block { target: Some(target), .. }) => {
            unwrap_jumps(build, expr, *target, Stage::One, passing)
        }
        _ => expr.clone(),
    };
    match &expr.kind {
        Kind::Block(_)
        | Kind::Arm(..)
        | Kind::If
        | Kind::Match
        | Kind::Paren
        | Kind::Loop(..)
        | Kind::Jump(_)
        | Kind::Macro(_)
        | Kind::Fail => {
            let parts = expr.parts.iter().enumerate();
            expr.with_parts(
                parts
                    .map(
                        |(index, part)| {
                            if expr.gives_value(index) {
                                unwrap_result(build, part, passing)
                            } else {
                                part.clone()
                            }
                        },
                    )
                    .collect(),
            )
        }
        Kind::Call if expr.parts.len() == 2 && expr.head_name().is_some_and(|name| name == "Ok" || name == "Some") => {
            build.symbols.node(
                Kind::Paren,
                Template::new(quote!((#value))),
                vec![expr.first_argument().clone()],
                expr.span,
            )
        }
        _ if form::is_failure(expr) => build.symbols.node(
            Kind::Fail,
            Template::new(quote_spanned!(names::at(expr.span)=> return #value)),
            vec![expr.clone()],
            expr.span,
        ),
        _ => {
            let (present, span) = (build.symbols.fresh("present"), names::at(expr.span));
            let rust = match passing {
                Passing::Converted => quote_spanned!(span=> #value?),
                Passing::SameError => {
                    let runtime = &build.runtime;
                    quote_spanned!(span=> match #value { #runtime::Ok(#present) => #present, #runtime::Err(#present) => return #runtime::Err(#present) })
                }
            };
            build.symbols.node(Kind::Success, Template::new(rust), vec![expr.clone()], expr.span)
        }
    }
}
