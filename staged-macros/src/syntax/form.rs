//! What the form of an expression says about it.

use super::tree::{self, ExprId, Header, Jump, Kind, Macro, Node, VarId};
use proc_macro2::TokenTree;
use syn::Lifetime;
use syn::{BinOp, UnOp};

/// The place that the place `expr` is a part of.
pub fn enclosing_place(expr: &Node) -> Option<&Node> {
    matches!(expr.kind, Kind::Paren | Kind::Field(_) | Kind::Index | Kind::Unary(UnOp::Deref(_))).then(|| expr.base())
}

pub fn is_place(expr: &Node) -> bool {
    matches!(expr.unwrapped().kind, Kind::Variable(_)) || enclosing_place(expr.unwrapped()).is_some()
}

/// The variable that the place `expr` lies in or behind.
pub fn root(expr: &Node) -> Option<VarId> {
    enclosing_place(expr).map_or_else(|| expr.as_variable(), root)
}

pub fn is_assignment(expr: &Node) -> bool {
    match &expr.kind {
        Kind::Binary(op) => tree::is_compound_assignment(op),
        other => matches!(other, Kind::Assign),
    }
}

/// Adds the tuples, arrays and structs on the left of a destructuring assignment that `assignee` is or contains.
pub fn destructured(assignee: &Node, found: &mut Vec<ExprId>) {
    if matches!(assignee.kind, Kind::Tuple | Kind::Array | Kind::Struct(..) | Kind::Call | Kind::Paren) {
        found.push(assignee.id);
        assignee.parts.iter().for_each(|part| destructured(part, found));
    }
}

/// Whether a condition binds variables.
pub fn has_test(condition: &Node) -> bool {
    match condition.kind {
        Kind::Binary(BinOp::And(_)) => condition.parts.iter().any(has_test),
        ref other => matches!(other, Kind::Test(_)),
    }
}

/// Whether `expr` can only be of type `()`, if it finishes.
pub fn is_unit(expr: &Node) -> bool {
    match &expr.kind {
        Kind::Block(block) if block.target.is_none() => expr.statements().1.is_none_or(is_unit),
        Kind::Loop(target, Header::Forever) | Kind::Block(tree::Block { target: Some(target), .. }) => {
            expr.any(&|part| matches!(part.kind, Kind::Jump(Jump::Break(to)) if to == *target && part.parts.is_empty()))
        }
        Kind::If => expr.parts.len() % 2 == 0,
        Kind::Tuple => expr.parts.is_empty(),
        Kind::Loop(..) | Kind::Macro(Macro::Assert(_)) => true,
        _ => is_assignment(expr),
    }
}

pub fn integer(expr: &Node) -> Option<u128> {
    match &expr.unwrapped().kind {
        Kind::Literal(syn::Lit::Int(number)) => number.base10_parse().ok(),
        _ => None,
    }
}

/// The variables that `expr` itself declares.
pub fn declared(expr: &Node) -> Vec<VarId> {
    let patterns: Vec<&tree::Pattern> = match &expr.kind {
        Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Arm(pattern, _) => vec![pattern],
        Kind::Loop(_, Header::For(pattern)) | Kind::Macro(Macro::Matches(pattern)) => vec![pattern],
        Kind::Closure(closure) => closure.params.iter().collect(),
        _ => Vec::new(),
    };
    patterns.iter().flat_map(|pattern| &pattern.variables).map(|(_, id)| *id).collect()
}

/// Whether `expr` is of a form that has a value and no effect of its own.
pub fn is_bare_value(expr: &Node) -> bool {
    match expr.kind {
        Kind::Next | Kind::Prev | Kind::Paren => is_bare_value(expr.operand()),
        Kind::Binary(_) => !is_assignment(expr),
        Kind::Block(_) => has_valued_break(expr) || expr.statements().1.is_some_and(is_bare_value),
        ref other => {
            matches!(other, Kind::Variable(_) | Kind::Hold(_) | Kind::Unary(_) | Kind::Borrow(_) | Kind::Path(..))
        }
    }
}

/// Whether `expr` is a labelled block to which a `break` brings a value, which its tail must then match.
pub fn has_valued_break(expr: &Node) -> bool {
    matches!(expr.kind, Kind::Block(_)) && has_valued_break_to(expr)
}

/// The same, of a loop as well.
pub fn has_valued_break_to(expr: &Node) -> bool {
    let Some(target) = expr.kind.own_target() else { return false };
    expr.any(&|part| matches!(part.kind, Kind::Jump(Jump::Break(to)) if to == target && !part.parts.is_empty()))
}

/// Whether `expr` is `Err(…)` or `None`.
pub fn is_failure(expr: &Node) -> bool {
    let wanted = if matches!(expr.kind, Kind::Call) { "Err" } else { "None" };
    expr.head_name().is_some_and(|name| name == wanted)
}

/// The label of a loop or a jump.
pub fn written_label(expr: &Node) -> Option<Lifetime> {
    let tokens: Vec<TokenTree> = expr.template.own_tokens().into_iter().collect();
    tokens.windows(2).find_map(|pair| match pair {
        [TokenTree::Punct(tick), TokenTree::Ident(name)] if tick.as_char() == '\'' => {
            Some(Lifetime { apostrophe: tick.span(), ident: name.clone() })
        }
        _ => None,
    })
}
