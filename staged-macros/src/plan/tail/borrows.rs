//! Whether an argument of a tail call may borrow from the caller's frame.

use super::{is_reference, without_markers, Alive, Search};
use crate::items::ty::{Class, Ty};
use crate::syntax::tree::{self, Kind, Macro, Node};

/// What a value may borrow from. Each says more than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    Frame,
    /// Only what outlives the frame.
    Outside,
    /// The same, and it owns nothing, so that the places reached through it are outside too.
    View,
}

/// Methods that give views of what the receiver points to.
const VIEWS: [&str; 22] = [
    "split_first",
    "split_last",
    "split_first_mut",
    "split_first_chunk",
    "split_at",
    "split_at_mut",
    "split_once",
    "get",
    "get_mut",
    "first",
    "last",
    "strip_prefix",
    "strip_suffix",
    "trim",
    "trim_start",
    "trim_end",
    "as_bytes",
    "as_slice",
    "as_str",
    "chars",
    "bytes",
    "iter",
];

/// Methods that borrow an `Option` where it lies.
const PROJECTIONS: [&str; 4] = ["as_ref", "as_mut", "as_deref", "as_deref_mut"];

/// Methods that give a part of an `Option` or an iterator, or else their argument.
const PARTS: [&str; 9] =
    ["unwrap", "expect", "unwrap_or", "unwrap_or_default", "or", "copied", "next", "as_str", "as_slice"];

impl Search<'_> {
    pub(super) fn origin(&self, expr: &Node, alive: &Alive) -> Origin {
        let (expr, ty) = (without_markers(expr), self.type_of(without_markers(expr)));
        let all = |parts: &[Node]| parts.iter().map(|part| self.origin(part, alive)).min().unwrap_or(Origin::View);
        let origin = match (&expr.kind, expr.parts.as_slice()) {
            _ if ty.is_primitive() || ty.at_stage_two().is_primitive() => Origin::View,
            (Kind::Literal(_) | Kind::Jump(_) | Kind::Macro(Macro::Panic), _) => Origin::View,
            (Kind::Path(..) | Kind::Hold(_), _) => Origin::Outside,
            (Kind::Variable(id), _) if self.variable_type(*id).is_none() => Origin::View,
            (Kind::Variable(id), _) => alive.origins.get(id).copied().unwrap_or(Origin::Frame),
            (Kind::Borrow(_), [place]) => self.place_origin(place, alive),
            (Kind::Field(_) | Kind::Index | Kind::Unary(syn::UnOp::Deref(_)), [base, ..]) => {
                self.origin(base, alive).min(Origin::Outside)
            }
            (Kind::Method(name, _), [receiver, arguments @ ..]) => {
                self.method_origin(&name.to_string(), receiver, all(arguments), alive)
            }
            (Kind::Call, [callee, arguments @ ..]) if callee.head_name().is_some_and(|name| name == "Some") => {
                all(arguments)
            }
            (Kind::Call, [callee, arguments @ ..]) if matches!(callee.kind, Kind::Path(..)) => {
                all(arguments).min(Origin::Outside)
            }
            (Kind::Struct(..) | Kind::Array, parts) => all(parts).min(Origin::Outside),
            (Kind::Tuple | Kind::Try(_) | Kind::Range(_), parts) | (Kind::Block(_), parts @ [_]) => all(parts),
            (Kind::Block(tree::Block { target: None, .. }), [first, tail]) => match &first.kind {
                Kind::Let(pattern, _) => {
                    let mut inside = alive.clone();
                    self.bind(pattern, first.value(), &mut inside);
                    self.origin(tail, &inside)
                }
                _ => Origin::Frame,
            },
            (Kind::If, parts) => {
                let arms = parts.iter().enumerate().filter(|(index, _)| expr.is_if_arm(*index));
                arms.map(|(_, arm)| self.origin(arm, alive)).min().unwrap_or(Origin::Frame)
            }
            (Kind::Match, [scrutinee, arms @ ..]) => {
                arms.iter().map(|arm| self.arm_origin(arm, scrutinee, alive)).min().unwrap_or(Origin::Frame)
            }
            _ => Origin::Frame,
        };
        if origin == Origin::Outside && is_reference(ty) {
            Origin::View
        } else {
            origin
        }
    }

    /// Whether the body may make a pointer into its own frame.
    pub(super) fn takes_address_of_local(&self, alive: &Alive) -> bool {
        self.tree.body.any(&|expr| {
            let takes_address = matches!(expr.kind, Kind::Borrow(_) | Kind::Other | Kind::Macro(Macro::Unknown))
                || expr.is_method("as_ptr")
                || expr.is_method("as_mut_ptr");
            takes_address && expr.parts.iter().any(|place| self.is_in_local(place, alive))
        })
    }

    fn is_in_local(&self, place: &Node, alive: &Alive) -> bool {
        let place = without_markers(place);
        match place.kind {
            Kind::Variable(id) => {
                alive.locals.iter().any(|(local, _)| *local == id) && !self.variable_type(id).is_some_and(is_reference)
            }
            Kind::Field(_) | Kind::Index => self.is_in_local(place.base(), alive),
            _ => false,
        }
    }

    fn arm_origin(&self, arm: &Node, scrutinee: &Node, alive: &Alive) -> Origin {
        let Kind::Arm(pattern, _) = &arm.kind else { return Origin::Frame };
        let mut inside = alive.clone();
        self.bind(pattern, Some(scrutinee), &mut inside);
        self.origin(arm.body(), &inside)
    }

    fn method_origin(&self, name: &str, receiver: &Node, arguments: Origin, alive: &Alive) -> Origin {
        let (ty, own) = (self.type_of(receiver), self.origin(receiver, alive));
        let is_view = VIEWS.contains(&name) || PROJECTIONS.contains(&name);
        if PARTS.contains(&name)
            && (ty.class() == Class::Option || matches!(ty, Ty::Iter(_)) || !is_view && own == Origin::View)
        {
            return own.min(arguments);
        }
        // The method is given a reference: the receiver itself, or one to the receiver's place.
        let lent = if self.is_view(receiver, alive) { own } else { self.place_origin(receiver, alive) };
        if is_view {
            lent
        } else {
            lent.min(arguments).min(Origin::Outside)
        }
    }

    /// Whether `expr` is a reference from outside. If its type is not known, a view is taken for one.
    pub(super) fn is_view(&self, expr: &Node, alive: &Alive) -> bool {
        let ty = self.type_of(expr);
        (is_reference(ty) || matches!(ty, Ty::Unknown)) && self.origin(expr, alive) == Origin::View
    }

    /// The origin of a reference to `place`, which is outside if it is in the boundary or behind a reference from there.
    pub(super) fn place_origin(&self, place: &Node, alive: &Alive) -> Origin {
        let place = without_markers(place);
        match (&place.kind, place.parts.as_slice()) {
            (Kind::Hold(_), _) if self.is_late_code(place) => Origin::View,
            (Kind::Field(_) | Kind::Index | Kind::Unary(syn::UnOp::Deref(_)), [base, ..]) => {
                if self.is_view(base, alive) {
                    Origin::View
                } else {
                    self.place_origin(base, alive)
                }
            }
            _ => Origin::Frame,
        }
    }
}
