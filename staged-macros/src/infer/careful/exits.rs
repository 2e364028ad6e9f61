//! Takes a stage-1 branch that may jump out of the stage-2 operation around it.
//!
//! In `out.push(table.get(key)?)`, stage 1 could skip only the rest of the argument. As
//! `let entry = table.get(key)?; out.push(entry)`, it skips all that the `?` was there to guard.

use crate::infer::reshape::rewrite;
use crate::infer::rules::Stages;
use crate::infer::solver::Fact::{Control, Late};
use crate::infer::survey::Usage;
use crate::infer::Analysis;
use crate::items::ty::Ty;
use crate::syntax::builder::{rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::tree::{self, Header, Kind, Macro, Mutability, Node, Tree};

/// Returns whether anything changed.
pub fn hoist_exits(body: &Analysis, stages: &Stages, tree: &mut Tree) -> bool {
    let hoister = Hoister { body, stages };
    rewrite(body, tree, &|build, expr| match expr.kind {
        Kind::Block(_) => {
            let mut parts = Vec::new();
            for part in &expr.parts {
                let part = hoister.statement(build, part, &mut parts);
                parts.push(part);
            }
            Some(build.reblock(expr, parts))
        }
        Kind::Arm(..) => {
            let mut parts = Vec::new();
            let value = hoister.statement(build, expr.body(), &mut parts);
            let value = (!parts.is_empty()).then(|| build.block([parts, vec![value]].concat(), expr.span))?;
            Some(rebuilt(expr, expr.guard().cloned().into_iter().chain([value]).collect()))
        }
        _ => None,
    })
}

struct Hoister<'h> {
    body: &'h Analysis<'h>,
    stages: &'h Stages,
}

/// The operands that `expr` evaluates come what may, by position, in the order in which it does.
pub(super) fn operands(expr: &Node) -> Vec<usize> {
    match &expr.kind {
        // `+=` may evaluate its place first.
        Kind::Binary(_)
            if form::is_assignment(expr)
                && expr.left().any(&|part| matches!(part.kind, Kind::Call | Kind::Method(..))) =>
        {
            Vec::new()
        }
        _ if form::is_assignment(expr) => vec![1],
        Kind::Binary(op) if tree::is_lazy(op) => vec![0],
        Kind::If | Kind::Match | Kind::Test(_) | Kind::Loop(_, Header::For(_)) | Kind::Macro(Macro::Matches(_)) => {
            vec![0]
        }
        Kind::Let(_, attrs) | Kind::Statement(attrs) if attrs.is_empty() => (0..expr.parts.len().min(1)).collect(),
        Kind::Let(..) | Kind::Statement(_) | Kind::Block(_) | Kind::Loop(..) | Kind::Closure(_) | Kind::Deferred(_) => {
            Vec::new()
        }
        Kind::Macro(class) if class.always_evaluated().is_some() => Vec::new(),
        _ if expr.is_marker() => Vec::new(),
        _ => (0..expr.parts.len()).collect(),
    }
}

impl Hoister<'_> {
    fn is_exit(&self, expr: &Node) -> bool {
        matches!(expr.kind, Kind::If | Kind::Match | Kind::Block(_))
            && !self.stages.holds(Control(expr.id))
            && !self.body.types.diverges(expr)
            && self
                .body
                .survey
                .find(expr)
                .is_some_and(|about| !about.exits.is_empty() && about.usage != Usage::Discarded)
    }

    /// Whether an operand of `expr` is an exit, or has one.
    fn has_exit(&self, expr: &Node) -> bool {
        operands(expr).into_iter().any(|at| self.is_exit(&expr.parts[at]) || self.has_exit(&expr.parts[at]))
    }

    /// Whether there is a stage-2 operation between `expr` and an exit.
    fn buries_exit(&self, expr: &Node) -> bool {
        let is_late = match expr.kind {
            Kind::Let(ref pattern, _) => pattern.as_variable().is_none() && self.stages.holds(Late(expr.id)),
            Kind::Statement(_) | Kind::Paren => false,
            Kind::If | Kind::Match | Kind::Loop(..) => self.stages.holds(Control(expr.id)),
            _ => self.stages.holds(Late(expr.id)),
        };
        (is_late && self.has_exit(expr)) || operands(expr).into_iter().any(|at| self.buries_exit(&expr.parts[at]))
    }

    /// Whether `operand` may need the type that its position expects.
    fn may_be_coerced(&self, operand: &Node) -> bool {
        let ty = self.body.types.get(operand);
        !ty.is_nameable()
            || (!ty.is_primitive()
                && !matches!(operand.unwrapped().kind, Kind::Call | Kind::Method(..) | Kind::Macro(_))
                && !self.is_exit(operand.unwrapped()))
    }

    /// `statement`, with what it evaluates up to its last exit moved to `before`, if that keeps its meaning.
    fn statement(&self, build: &mut Builder, statement: &Node, before: &mut Vec<Node>) -> Node {
        let mut hoisted = Vec::new();
        match self.buries_exit(statement).then(|| self.hoisted(build, statement, &mut hoisted)).flatten() {
            Some(rest) => {
                before.extend(hoisted);
                rest
            }
            None => statement.clone(),
        }
    }

    fn hoisted(&self, build: &mut Builder, expr: &Node, before: &mut Vec<Node>) -> Option<Node> {
        let (order, mut parts) = (operands(expr), expr.parts.clone());
        let last = order.iter().rposition(|at| self.is_exit(&parts[*at]) || self.has_exit(&parts[*at]))?;
        for (position, at) in order[..=last].iter().enumerate() {
            let part = &expr.parts[*at];
            let about = self.body.survey.find(part)?;
            let is_untouched =
                |id| !order[position + 1..=last].iter().any(|later| self.body.changes(&expr.parts[*later], id));
            let is_overloaded = |inner: &tree::Expr| {
                matches!(inner.kind, Kind::Unary(_))
                    && !matches!(self.body.types.get(inner.operand()), Ty::Ref(..))
                    && !self.body.types.get(inner.operand()).is_primitive()
            };
            let acts = |inner: &tree::Expr| {
                is_overloaded(inner)
                    || !matches!(
                        inner.kind,
                        Kind::Variable(_)
                            | Kind::Path(..)
                            | Kind::Literal(_)
                            | Kind::Field(_)
                            | Kind::Paren
                            | Kind::Borrow(_)
                            | Kind::Unary(_)
                    )
            };
            parts[*at] = if position == last && !self.is_exit(part) {
                self.hoisted(build, part, before)?
            } else if self.body.has_guard_temporary(part) || (position < last && self.body.moves_a_guard(part)) {
                return None;
            } else if (!part.any(&acts) || matches!(part.kind, Kind::Closure(_)))
                && part.variables().into_iter().all(is_untouched)
            {
                continue;
            } else if (form::is_place(part) && about.usage != Usage::Value)
                || self.body.borrows_a_temporary(part)
                || (position < last && self.may_be_coerced(part))
            {
                return None;
            } else {
                let id = build.fresh("operand", part.span, Mutability::Mutable);
                let declaration = build.bind(id, part.clone());
                let declaration = self.statement(build, &declaration, before);
                before.push(declaration);
                build.variable(id, part.span)
            };
        }
        Some(rebuilt(expr, parts))
    }
}
