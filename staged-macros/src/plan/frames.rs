//! Keeps the frame of a recursive stage 1 small.
//!
//! A debug build gives each `node = Variant { … }` a temporary of its own, as large as the whole node. It builds the value
//! of a `match` in place.

use super::recursion::{Group, Recursion};
use super::shape::{Build, RegionId, Shape};
use crate::check::term::{Form, Rust, Style, Term};
use crate::items::Function;

pub(super) fn builds_node_in_place(function: &Function, body: &Term, group: &Group, shape: &Shape) -> bool {
    let (root, result) = (&shape[shape.root], &function.signature.output.value);
    matches!(group.recursion, Recursion::Tree)
        && root.build == Build::Direct
        && body.exits.is_empty()
        && (result.is_late() || result.is_unit())
        && ends_in_its_choice(body, root.region, shape)
}

/// Whether stage 1 has nothing to do in `code` after the choice that ends `region`, and likewise in each arm.
fn ends_in_its_choice(code: &Term, region: RegionId, shape: &Shape) -> bool {
    let Some(choice) = &shape[region].choice else { return true };
    match &code.form {
        Form::Block(block) if block.syntax.target.is_none() && block.syntax.unsafety.is_none() => {
            block.tail.as_ref().is_some_and(|tail| ends_in_its_choice(tail, region, shape))
        }
        Form::Rust(Rust { early, parts, .. }) if early.as_ref().is_none_or(|early| early.is_identity()) => {
            matches!(parts.as_slice(), [only] if ends_in_its_choice(only, region, shape))
        }
        Form::Branch(branch) if branch.site == choice.branch.site && branch.style != Style::LetElse => {
            let mut arms = branch.arms.iter().zip(&choice.arms);
            !branch.yields.early
                && arms.all(|(arm, region)| region.is_none_or(|region| ends_in_its_choice(&arm.body, region, shape)))
        }
        _ => false,
    }
}
