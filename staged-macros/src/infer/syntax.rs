//! What the form of an expression says about it.

use crate::items::ty::Class;
use crate::syntax::tree::{self, Header, Jump, Kind, Macro, Node, Range, VarId};
use crate::util::names;
use syn::{BinOp, UnOp};

/// The place that the place `expr` is a part of.
pub fn base(expr: &Node) -> Option<&Node> {
    matches!(expr.kind, Kind::Paren | Kind::Field(_) | Kind::Index | Kind::Unary(UnOp::Deref(_)))
        .then(|| &expr.parts[0])
}

pub fn is_place(expr: &Node) -> bool {
    matches!(expr.unwrapped().kind, Kind::Variable(_)) || base(expr.unwrapped()).is_some()
}

/// The variable that the place `expr` lies in or behind.
pub fn root(expr: &Node) -> Option<VarId> {
    base(expr).map_or_else(|| expr.as_variable(), root)
}

pub fn is_assignment(expr: &Node) -> bool {
    match &expr.kind {
        Kind::Binary(op) => tree::is_compound_assignment(op),
        other => matches!(other, Kind::Assign),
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

/// The type or module that a called path names its function in.
pub fn owner_of(call: &Node) -> Option<&proc_macro2::Ident> {
    let path = call.parts.first()?.as_path().filter(|_| matches!(call.kind, Kind::Call))?;
    path.segments.iter().rev().nth(1).map(|segment| &segment.ident)
}

/// Whether `expr` does no more than put its parts together, so that building it costs what cloning it would.
pub fn is_constructor(expr: &Node) -> bool {
    match expr.kind {
        Kind::Tuple | Kind::Array | Kind::Repeat(_) | Kind::Struct(..) | Kind::Range(_) => true,
        Kind::Macro(Macro::Vec | Macro::VecRepeat) => true,
        Kind::Call => expr.head_name().is_some_and(|name| {
            names::is_capitalized(name) || (is_std_call(expr) && (name == "new" || name == "with_capacity"))
        }),
        _ => false,
    }
}

/// Whether `call` is to one of std's functions that only compute.
pub fn is_std_call(call: &Node) -> bool {
    const OWNERS: [&str; 9] = ["cmp", "mem", "iter", "array", "str", "Default", "From", "BinaryHeap", "Duration"];
    owner_of(call).is_some_and(|owner| Class::is_std_name(owner) || OWNERS.iter().any(|known| owner == known))
}

pub fn integer(expr: &Node) -> Option<u128> {
    match &expr.unwrapped().kind {
        Kind::Literal(syn::Lit::Int(number)) => number.base10_parse().ok(),
        _ => None,
    }
}

/// Whether a `for` loop over `source` may be meant to end by a jump, and not by running out.
pub fn may_be_endless(source: &Node) -> bool {
    const ENDLESS: [&str; 6] = ["cycle", "repeat", "repeat_with", "successors", "from_fn", "MAX"];
    match &source.kind {
        Kind::Method(name, _) if name == "take" => false,
        Kind::Method(name, _) if name == "zip" => source.parts.iter().all(may_be_endless),
        Kind::Method(name, _) => ENDLESS.iter().any(|endless| name == endless) || may_be_endless(&source.parts[0]),
        Kind::Range(Range::Partial) => true,
        Kind::Range(_) | Kind::Paren => source.parts.iter().any(may_be_endless),
        _ => source.head_name().is_some_and(|name| ENDLESS.iter().any(|endless| name == endless)),
    }
}

/// The variables that a condition compares, or compares the length of.
pub fn compared(condition: &Node, found: &mut Vec<VarId>) {
    match &condition.kind {
        Kind::Variable(id) => found.push(*id),
        Kind::Binary(_) | Kind::Unary(_) | Kind::Paren | Kind::Cast(_) => {
            condition.parts.iter().for_each(|part| compared(part, found))
        }
        Kind::Method(name, _) if name == "len" || name == "is_empty" => compared(&condition.parts[0], found),
        _ => {}
    }
}

/// The operands that can make `expr` panic, by being zero, too small or too short.
pub fn risky_operands(expr: &Node) -> &[Node] {
    match &expr.kind {
        Kind::Index if !matches!(expr.parts[1].kind, Kind::Range(_)) => &expr.parts,
        Kind::Binary(BinOp::Div(_) | BinOp::Rem(_)) => &expr.parts[1..],
        Kind::Binary(BinOp::Sub(_)) => &expr.parts[..1],
        _ => &[],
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
        Kind::Next | Kind::Prev | Kind::Paren => is_bare_value(&expr.parts[0]),
        Kind::Binary(_) => !is_assignment(expr),
        Kind::Block(_) => has_valued_break(expr) || expr.statements().1.is_some_and(is_bare_value),
        ref other => {
            matches!(other, Kind::Variable(_) | Kind::Hold(_) | Kind::Unary(_) | Kind::Borrow(_) | Kind::Path(..))
        }
    }
}

/// Whether `expr` is a labelled block to which a `break` brings a value, which its tail must then match.
pub fn has_valued_break(expr: &Node) -> bool {
    let Kind::Block(tree::Block { target: Some(target), .. }) = expr.kind else { return false };
    expr.any(&|part| matches!(part.kind, Kind::Jump(Jump::Break(to)) if to == target && !part.parts.is_empty()))
}
