//! Stage-2 code.

use super::{Gives, Testing, Writer};
use crate::infer::solver::Fact::Variable;
use crate::syntax::builder::rebuilt;
use crate::syntax::form;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Expr, Jump, Kind, Node, VarId};
use crate::util::names;
use proc_macro2::Ident;
use quote::quote_spanned;
use std::rc::Rc;
use syn::Lifetime;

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
            // A loop has its label's edition, so this one takes the user's span.
            let own = || Lifetime::new(&format!("'staged_loop_{}", target.0), expr.span);
            let label = form::written_label(expr).unwrap_or_else(own);
            self.labels.insert(target, (label, self.regions.len()));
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
        let is_bare = form::written_label(&expr).is_none();
        let (span, value) = (names::at(expr.span), expr.parts.first().map(|_| hole(0)));
        let rust = match &expr.kind {
            Kind::Jump(jump) => match self.labels.get(&jump.target()) {
                Some((label, regions)) if is_bare && *regions < self.regions.len() => {
                    self.used_labels.insert(jump.target());
                    let keyword = Ident::new(if let Jump::Break(_) = jump { "break" } else { "continue" }, span);
                    quote_spanned!(span=> #keyword #label #value)
                }
                _ => return expr,
            },
            Kind::Loop(target, _) if is_bare && self.used_labels.contains(target) => {
                let slots: Vec<_> =
                    (0..expr.parts.len()).map(|at| quote::ToTokens::into_token_stream(hole(at))).collect();
                let (label, rest) = (&self.labels[target].0, expr.template.fill_with(&slots));
                quote_spanned!(span=> #label: #rest)
            }
            _ => return expr,
        };
        let (kind, parts) = (expr.kind.clone(), expr.parts.clone());
        Rc::new(Expr { id: expr.id, kind, template: Template::new(rust), parts, span: expr.span })
    }
}

fn is_required_block(expr: &Node, index: usize) -> bool {
    match &expr.kind {
        Kind::If => expr.is_if_arm(index),
        Kind::Let(..) => index == 1,
        _ => index + 1 == expr.parts.len() && matches!(expr.parts[index].kind, Kind::Block(_)),
    }
}
