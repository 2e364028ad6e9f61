//! Misplaces one marker, as a user might.

use fastrand::Rng;

use crate::ast::{Expr, Kind, Marker, Program, Spelling};
use crate::reference::{self, Undefined};

/// Changes the markers of `program`, but not its plain form. Returns whether the result is fit to
/// test: if its stage 1 would rightly panic or never end, it is not.
pub fn mutate(program: &mut Program, rng: &mut Rng) -> bool {
    let edit = [drop_marker, dissolve, change_kind, move_inwards, move_outwards][rng.usize(..5)];
    let mut indices: Vec<usize> = (0..program.nodes().len()).collect();
    rng.shuffle(&mut indices);
    let edited = indices.into_iter().any(|index| edit(program.node_mut(index), rng).is_some());
    edited && matches!(reference::split(program), Ok(_) | Err(Undefined::Stuck))
}

fn marker_of(node: &Expr) -> Option<Marker> {
    match node.kind {
        Kind::Marker(marker, _) => Some(marker),
        _ => None,
    }
}

/// A closure does not: its parameters may take their types from the method that it is handed to.
fn stands_alone(node: &Expr) -> bool {
    node.is_value() && !matches!(node.kind, Kind::Closure(_))
}

fn unwrap(node: &mut Expr) -> Option<Marker> {
    let marker = marker_of(node)?;
    *node = node.parts.remove(0);
    Some(marker)
}

fn wrap(node: &mut Expr, marker: Marker) {
    *node = node.clone().marked(marker, &node.ty);
}

fn drop_marker(node: &mut Expr, _: &mut Rng) -> Option<()> {
    unwrap(node).map(drop)
}

/// Drops a marker and those that lead back out of it, which moves its code to the other stage.
fn dissolve(node: &mut Expr, _: &mut Rng) -> Option<()> {
    fn unwrap_outermost(node: &mut Expr) {
        if unwrap(node).is_none() {
            node.parts.iter_mut().for_each(unwrap_outermost);
        }
    }
    unwrap(node)?;
    unwrap_outermost(node);
    Some(())
}

fn change_kind(node: &mut Expr, rng: &mut Rng) -> Option<()> {
    let old = marker_of(node)?;
    let others = [Marker::Next, Marker::Prev, Marker::Hold].into_iter().filter(|marker| *marker != old);
    node.kind = Kind::Marker(rng.choice(others.collect::<Vec<_>>())?, Spelling::Usual);
    Some(())
}

fn move_inwards(node: &mut Expr, rng: &mut Rng) -> Option<()> {
    marker_of(node)?;
    let parts = node.parts[0].parts.iter().enumerate();
    let values: Vec<usize> = parts.filter(|(_, part)| stands_alone(part)).map(|(index, _)| index).collect();
    let index = rng.choice(values)?;
    let marker = unwrap(node)?;
    wrap(&mut node.parts[index], marker);
    Some(())
}

fn move_outwards(node: &mut Expr, _: &mut Rng) -> Option<()> {
    stands_alone(node).then_some(())?;
    let marker = node.parts.iter_mut().find_map(unwrap)?;
    wrap(node, marker);
    Some(())
}
