//! A call links back to its own node only if no stage-1 branch guards it. Otherwise stage 1 follows
//! it, with the same arguments, for ever.

use crate::ast::{Expr, Function, Kind, Recursion, Stage};

/// Where a stage-1 jump lands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Label(u32),
    Function,
}

/// Whether `function` counts on a link that it is not promised.
pub fn is_guarded(function: &Function) -> bool {
    let mut search = Search { callee: function.id, exits: Vec::new() };
    function.recursion == Recursion::SelfLink && search.finds_guarded_call(&function.body, Stage::One, false)
}

struct Search {
    callee: usize,
    /// The jumps so far that would skip the code at hand.
    exits: Vec<Exit>,
}

impl Search {
    fn finds_guarded_call(&mut self, node: &Expr, stage: Stage, guarded: bool) -> bool {
        let inner = match node.kind {
            Kind::Marker(marker, _) => marker.operand_stage(),
            _ => stage,
        };
        let certain = if stage == Stage::One { parts_that_always_run(node) } else { node.parts.len() };
        let mut parts = node.parts.iter().enumerate();
        if parts.any(|(index, part)| self.finds_guarded_call(part, inner, guarded || index >= certain)) {
            return true;
        }
        match node.kind {
            _ if stage == Stage::Two => {}
            Kind::Call(callee) if callee == self.callee => return guarded || !self.exits.is_empty(),
            Kind::Break(label) | Kind::Continue(label) => self.exits.push(Exit::Label(label.id)),
            Kind::Return(_) | Kind::Try(_) | Kind::ReturnIf => self.exits.push(Exit::Function),
            Kind::Block(Some(label)) | Kind::Loop(label) | Kind::While(label) | Kind::For(label, _) => {
                self.exits.retain(|exit| *exit != Exit::Label(label.id));
            }
            _ => {}
        }
        false
    }
}

/// How many of a node's first parts run exactly once.
fn parts_that_always_run(node: &Expr) -> usize {
    match node.kind {
        Kind::Loop(_) | Kind::While(_) | Kind::Closure(_) => 0,
        Kind::If | Kind::Match | Kind::And | Kind::Or | Kind::Let(..) | Kind::For(..) | Kind::ReturnIf => 1,
        _ => node.parts.len(),
    }
}
