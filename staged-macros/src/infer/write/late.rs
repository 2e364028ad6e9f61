//! Stage-2 code.

use super::{Gives, Testing, Writer};
use crate::desugar::labels;
use crate::infer::solver::Fact::Variable;
use crate::syntax::builder::rebuilt;
use crate::syntax::form;
use crate::syntax::tree::{Kind, Node, VarId};

impl Writer<'_> {
    pub(super) fn late(&mut self, expr: &Node) -> Node {
        let runs_late = self.runs_late(expr);
        match &expr.kind {
            Kind::Variable(id) if self.stages.holds(Variable(*id)) => self.late_variable(expr, *id),
            Kind::Variable(_) if !self.is_discarded(expr) => self.held(expr),
            Kind::Block(block) if runs_late || (block.target.is_none() && self.has_only_late_statements(expr)) => {
                self.late_block(expr)
            }
            Kind::Next | Kind::Prev => {
                let code = self.late(expr.operand());
                self.build.operand(code)
            }
            Kind::Hold(_) => self.marked_hold(expr),
            Kind::Paren => rebuilt(expr, vec![self.late(expr.operand())]),
            Kind::Tuple if expr.parts.is_empty() => expr.clone(),
            _ if runs_late && !matches!(expr.kind, Kind::Variable(_)) => self.late_operation(expr),
            _ if self.is_late(expr)
                || self.is_discarded(expr)
                || self.is_unit(expr)
                || self.body.types.diverges(expr) =>
            {
                let code = self.region(Gives::Next, |writer| match matches!(expr.kind, Kind::Variable(_)) {
                    true => writer.end_with_unit(expr.clone()),
                    false => writer.with_testing(Testing::Here, |writer| writer.early(expr, Gives::Last)),
                });
                self.build.prev(code)
            }
            _ => self.held(expr),
        }
    }

    fn late_variable(&mut self, expr: &Node, id: VarId) -> Node {
        if self.bound_late.contains(&id) {
            return expr.clone();
        }
        let name = self.rebound.get(&id).map_or_else(|| expr.clone(), |new| self.build.variable(*new, expr.span));
        self.build.prev(name)
    }

    pub(super) fn late_operation(&mut self, expr: &Node) -> Node {
        if let Some(site) = self.stages.sites.get(&expr.id) {
            return self.call(expr, site, &mut |writer, part, _| writer.late(part));
        }
        self.bound_late.extend(form::declared(expr));
        if let Kind::Loop(target, _) = expr.kind {
            self.labels.insert(target, (labels::label(expr, target), self.regions.len()));
        }
        let hidden = self.body.hidden.get(&expr.id);
        let (captures, keeps_tokens) = hidden.map_or((0, false), |hidden| (hidden.captures.len(), hidden.quotes));
        let part = |(index, part): (usize, &Node)| match &expr.kind {
            Kind::Match if index > 0 => self.late_operation(part),
            Kind::Arm(..) if expr.gives_value(index) && self.is_discarded(part) => self.late_effect(part),
            Kind::If | Kind::Loop(..) | Kind::Let(..) | Kind::Closure(_) | Kind::Deferred(_)
                if is_required_block(expr, index) =>
            {
                let code = self.late(part);
                self.build.braced(code)
            }
            _ => self.late(part),
        };
        let parts = expr.parts[..expr.parts.len() - captures].iter().enumerate().map(part).collect();
        let written = if keeps_tokens { expr.with_parts(parts) } else { rebuilt(expr, parts) };
        self.labelled(written)
    }

    /// Stage-2 code of type `()`, for an expression whose value is unused.
    fn late_effect(&mut self, expr: &Node) -> Node {
        let code = self.late(expr);
        let is_unit = form::is_unit(&code) || matches!(code.kind, Kind::Jump(_) | Kind::Prev) && !self.is_late(expr);
        if is_unit || self.body.types.diverges(expr) {
            code
        } else {
            self.discard(code, Gives::Nothing)
        }
    }

    /// A region may become a labelled block, and a jump out of one must name its loop.
    fn labelled(&mut self, expr: Node) -> Node {
        match &expr.kind {
            _ if form::written_label(&expr).is_some() => expr,
            Kind::Jump(jump) => match self.labels.get(&jump.target()) {
                Some((label, regions)) if *regions < self.regions.len() => {
                    self.used_labels.insert(jump.target());
                    labels::with_label(&expr, label)
                }
                _ => expr,
            },
            Kind::Loop(target, _) if self.used_labels.contains(target) => {
                labels::with_label(&expr, &self.labels[target].0)
            }
            _ => expr,
        }
    }
}

fn is_required_block(expr: &Node, index: usize) -> bool {
    match &expr.kind {
        Kind::If => expr.is_if_arm(index),
        Kind::Let(..) => index == 1,
        _ => index + 1 == expr.parts.len() && matches!(expr.parts[index].kind, Kind::Block(_)),
    }
}
