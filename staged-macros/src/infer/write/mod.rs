//! Writes the markers. `early` gives stage-1 code and `late` gives stage-2 code, and each calls the other where the
//! solution changes stage.

mod blocks;
mod holds;

use super::build::{self, rebuilt, Builder};
use super::calls::Site;
use super::ownership::Ownership;
use super::rules::Stages;
use super::solver::Fact::{Control, Late, Skipped, Variable, Work};
use super::survey::Usage;
use super::{syntax, Body};
use crate::names;
use crate::template::{hole, Template};
use crate::tree::{self, Expr, Jump, Kind, Mutability, Node, TargetId, Tree, VarId};
use crate::ty::Ty;
use proc_macro2::{Ident, TokenTree};
use quote::{quote, quote_spanned};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use syn::Lifetime;

/// What stage-1 code is to give.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gives {
    /// A stage-1 value, or a `Next` if that is all there is, for the checker to object to.
    Ground,
    Next,
    /// A `Next`, as the last thing in its region.
    Last,
    Nothing,
}

/// Stage-1 code that is under stage-2 control. Where it has prepared a stage-2 jump, it skips to its own end.
struct Region {
    /// The block to break out of, once something does.
    exit: Option<TargetId>,
    gives: Gives,
}

struct Writer<'a> {
    body: &'a Body<'a>,
    stages: &'a Stages,
    ownership: Ownership,
    build: Builder<'a>,
    regions: Vec<Region>,
    /// The variables that stage-2 code binds. The other late ones are `Next`s.
    bound_late: HashSet<VarId>,
    /// The `Next` that stands for a parameter which turned out to be late.
    rebound: HashMap<VarId, VarId>,
    /// The `Next` reference through which a variable is read, once it is held for several uses.
    shared: HashMap<VarId, VarId>,
    /// The label of each stage-2 loop, and how many regions are around it.
    labels: HashMap<TargetId, (Lifetime, usize)>,
    used_labels: HashSet<TargetId>,
}

pub fn markers(body: &Body, stages: &Stages, tree: &mut Tree) {
    let mut writer = Writer {
        body,
        stages,
        ownership: Ownership::of(body, stages),
        build: Builder { symbols: &mut tree.symbols, runtime: body.subject.function.options.runtime() },
        regions: Vec::new(),
        bound_late: HashSet::new(),
        rebound: HashMap::new(),
        shared: HashMap::new(),
        labels: HashMap::new(),
        used_labels: HashSet::new(),
    };
    for param in &mut tree.params {
        // What stage 2 takes over, stage 1 does not change.
        let taken = |id: &VarId| stages.holds(Variable(*id)) && !body.parameters.get(id).is_some_and(Ty::is_late);
        if let (Some(_), syn::Pat::Ident(name)) = (param.as_variable().filter(taken), &mut param.syntax) {
            name.mutability = None;
        }
    }
    let params = tree.params.iter().flat_map(|param| &param.variables);
    let mut parts: Vec<Node> = params.filter_map(|(name, id)| writer.rebind(name, *id)).collect();
    let (result, span) = (writer.result(), tree.body.span);
    let marked = writer.early(&tree.body, if result == Gives::Next { Gives::Last } else { result });
    let marked = writer.success(marked);
    tree.body = if parts.is_empty() {
        writer.build.braced(marked)
    } else {
        parts.push(marked);
        writer.build.block(parts, span)
    };
}

impl Writer<'_> {
    fn is_late(&self, expr: &Expr) -> bool {
        self.stages.holds(Late(expr.id))
    }

    fn is_discarded(&self, expr: &Expr) -> bool {
        self.body.survey.about(expr).usage == Usage::Discarded
    }

    fn result(&self) -> Gives {
        match &self.body.subject.function.signature.output.value {
            late if late.is_late() => Gives::Next,
            unit if unit.is_unit() => Gives::Nothing,
            _ => Gives::Ground,
        }
    }

    /// `value` in the `Ok` or `Some` that was taken off it, if the function can fail.
    fn success(&mut self, value: Node) -> Node {
        let Some(wrapper) = &self.body.subject.function.signature.output.failure else { return value };
        let (name, slot) = (names::local(if wrapper.name == "Option" { "Some" } else { "Ok" }), hole(0));
        self.build.splice(quote!(#name(#slot)), &[value], &[])
    }

    /// `let mut n = hold!(n);`, for a stage-1 parameter that stage 2 takes over.
    fn rebind(&mut self, name: &Ident, id: VarId) -> Option<Node> {
        if !self.stages.holds(Variable(id)) || self.body.parameters.get(&id).is_some_and(Ty::is_late) {
            return None;
        }
        let mutable = self.build.symbols.variable(id).mutable;
        let new = match name == "self" {
            true => self.build.fresh("this", name.span(), Mutability::of(mutable.then_some(()))),
            false => self.build.symbols.new_variable(name.clone(), mutable),
        };
        self.rebound.insert(id, new);
        let parameter = self.build.variable(id, name.span());
        let held = self.build.hold(parameter);
        Some(self.build.bind(new, held))
    }

    /// Whether `expr` itself, and not just its value, belongs in stage-2 code.
    fn runs_late(&self, expr: &Node) -> bool {
        match &expr.kind {
            Kind::Paren => self.runs_late(&expr.parts[0]),
            Kind::Prev => false,
            Kind::If | Kind::Match | Kind::Loop(..) | Kind::Block(_) => self.stages.holds(Control(expr.id)),
            Kind::Binary(op) if tree::is_lazy(op) => self.stages.holds(Control(expr.id)),
            _ if self.stages.sites.contains_key(&expr.id) => self.stages.holds(Control(expr.id)),
            _ => self.is_late(expr),
        }
    }

    fn early(&mut self, expr: &Node, gives: Gives) -> Node {
        let gives = if gives == Gives::Ground && self.is_late(expr) { Gives::Next } else { gives };
        let wants_next = matches!(gives, Gives::Next | Gives::Last);
        let diverges = self.body.types.diverges(expr);
        if self.runs_late(expr) {
            let quoted = self.quoted(expr);
            return if diverges && gives != Gives::Last { self.skip_rest(quoted) } else { self.discard(quoted, gives) };
        } else if wants_next && !diverges && (self.is_discarded(expr) || (syntax::is_unit(expr) && !self.is_late(expr)))
        {
            return self.then_unit(expr);
        } else if wants_next && !diverges && !self.is_late(expr) {
            return self.quoted(expr);
        }
        match &expr.kind {
            Kind::Block(_) => self.early_block(expr, gives),
            Kind::Prev => self.early(&expr.parts[0], gives),
            Kind::Paren | Kind::If | Kind::Match | Kind::Arm(..) => self.early_branch(expr, gives),
            Kind::Loop(target, _) if syntax::is_unit(expr) => self.early_loop(expr, *target),
            Kind::Loop(target, _) => {
                let written = self.early_loop(expr, *target);
                self.discard(written, gives)
            }
            Kind::Jump(jump) => self.early_jump(expr, *jump),
            Kind::Binary(op) if tree::is_lazy(op) && self.is_late(expr) => {
                let lazy = self.early_lazy(expr, op);
                self.discard(lazy, gives)
            }
            _ => {
                let written = self.early_operation(expr);
                self.discard(written, gives)
            }
        }
    }

    /// `{ expr; next!(()) }`
    fn then_unit(&mut self, expr: &Node) -> Node {
        let effect = self.early(expr, Gives::Nothing);
        self.end_with_unit(effect)
    }

    fn end_with_unit(&mut self, effect: Node) -> Node {
        let (span, unit) = (effect.span, self.build.unit(effect.span));
        let mut parts = match &effect.kind {
            Kind::Block(tree::Block { target: None, unsafety: None, .. }) if effect.statements().1.is_none() => {
                effect.parts.clone()
            }
            _ => vec![self.build.statement(effect)],
        };
        parts.push(self.build.next(unit));
        self.build.block(parts, span)
    }

    /// Arms whose value is unused may be at different stages, so each gives `()`.
    fn discard(&mut self, code: Node, gives: Gives) -> Node {
        if gives != Gives::Nothing || matches!(code.kind, Kind::Fail) || self.body.types.diverges(&code) {
            return code;
        }
        let (span, statement) = (code.span, self.build.statement(code));
        self.build.block(vec![statement], span)
    }

    fn early_branch(&mut self, expr: &Node, gives: Gives) -> Node {
        if !self.stages.holds(Work(expr.id))
            && !self.has_clones(expr)
            && !matches!(expr.kind, Kind::Arm(..))
            && self.body.survey.about(expr).exits.is_empty()
        {
            return if syntax::is_unit(expr) { expr.clone() } else { self.discard(expr.clone(), gives) };
        }
        let part = |(index, part): (usize, &Node)| match (syntax::gives_value(expr, index), &expr.kind) {
            (true, Kind::Match) => self.early_branch(part, gives),
            (true, Kind::If) => {
                let arm = self.early(part, if expr.parts.len() % 2 == 0 { Gives::Nothing } else { gives });
                self.build.braced(arm)
            }
            (true, _) => self.early(part, gives),
            (false, _) => self.early(part, Gives::Ground),
        };
        rebuilt(expr, expr.parts.iter().enumerate().map(part).collect())
    }

    fn has_clones(&self, expr: &Node) -> bool {
        !self.ownership.cloned.is_empty() && expr.any(&|part| self.ownership.cloned.contains(&part.id))
    }

    fn early_lazy(&mut self, expr: &Node, op: &syn::BinOp) -> Node {
        let (left, right) = (self.early(&expr.parts[0], Gives::Ground), self.early(&expr.parts[1], Gives::Next));
        let is_or = matches!(op, syn::BinOp::Or(_));
        let settled = self.build.splice(quote!(next!(#is_or)), &[], &[]);
        let (then, otherwise) = if is_or { (settled, right) } else { (right, settled) };
        self.build.branch(left, then, Some(otherwise))
    }

    fn early_loop(&mut self, expr: &Node, target: TargetId) -> Node {
        let Some((body, header)) = expr.parts.split_last() else { return expr.clone() };
        let mut parts: Vec<Node> = header.iter().map(|part| self.early(part, Gives::Ground)).collect();
        let body = match self.stages.holds(Skipped(target)) {
            true => self.region(Gives::Nothing, |writer| writer.early(body, Gives::Nothing)),
            false => self.early(body, Gives::Nothing),
        };
        parts.push(self.build.braced(body));
        rebuilt(expr, parts)
    }

    fn early_jump(&mut self, expr: &Node, jump: Jump) -> Node {
        let Some(value) = expr.parts.first() else { return expr.clone() };
        let is_needed = self.stages.holds(super::solver::Fact::Needed(value.id));
        let mut value = self.early(value, if is_needed { Gives::Next } else { Gives::Ground });
        if jump.target() == TargetId::FUNCTION {
            value = self.success(value);
        }
        rebuilt(expr, vec![value])
    }

    fn early_operation(&mut self, expr: &Node) -> Node {
        if let Some(site) = self.stages.sites.get(&expr.id) {
            return self.call(expr, site, &mut |writer, part, ty| writer.early(part, gives_for(ty)));
        }
        let components = self.stages.divided.get(&expr.id);
        let gives = |index: usize| components.and_then(|types| types.get(index)).map_or(Gives::Ground, gives_for);
        let parts = expr.parts.iter().enumerate().map(|(index, part)| self.early(part, gives(index))).collect();
        match self.ownership.cloned.contains(&expr.id) && !self.stages.is_held(expr) {
            true => self.cloned(expr.clone(), &self.body.types.get(expr)),
            false => rebuilt(expr, parts),
        }
    }

    /// The staged call in `expr`, with each argument as `write` gives it.
    fn call(&mut self, expr: &Node, site: &Site, write: &mut dyn FnMut(&mut Self, &Node, &Ty) -> Node) -> Node {
        let mut parts = Vec::new();
        if expr.id == site.call.id {
            parts.extend(matches!(expr.kind, Kind::Call).then(|| expr.parts[0].clone()));
            parts.extend(site.arguments.iter().map(|(argument, param)| write(self, argument, param)));
        } else {
            parts.push(self.call(&expr.parts[0], site, write));
            parts.extend(expr.parts[1..].iter().map(|handler| write(self, handler, &Ty::Unknown)));
        }
        rebuilt(expr, parts)
    }

    /// The value of `expr` as a `Next`, with no stage-1 code of its own.
    fn quoted(&mut self, expr: &Node) -> Node {
        if let Kind::Hold(_) = expr.kind {
            let value = self.early(&expr.parts[0], Gives::Ground);
            return rebuilt(expr, vec![value]);
        }
        let code = self.late(expr);
        match (&code.kind, code.parts.first()) {
            (Kind::Prev, Some(variable)) if variable.as_variable().is_some() => variable.clone(),
            (Kind::Hold(None), Some(_)) if self.body.types.get(expr).is_primitive() => code,
            _ => self.build.next(code),
        }
    }

    /// Writes stage-1 code that [`Self::skip_rest`] can leave.
    fn region(&mut self, gives: Gives, write: impl FnOnce(&mut Self) -> Node) -> Node {
        self.regions.push(Region { exit: None, gives });
        let code = write(self);
        match self.regions.pop().and_then(|region| region.exit) {
            Some(exit) => {
                let code = self.build.braced(code);
                self.build.labelled_block(Some(exit), code.parts.clone(), code.span)
            }
            None => code,
        }
    }

    /// Stage 2 does not come back from `quoted`, so stage 1 must not go on to what the jump was meant to guard.
    fn skip_rest(&mut self, quoted: Node) -> Node {
        let (target, gives) = match self.regions.last_mut() {
            Some(region) => (*region.exit.get_or_insert_with(|| self.build.symbols.new_target()), region.gives),
            None => (TargetId::FUNCTION, self.result()),
        };
        let span = quoted.span;
        let (before, value) = match gives {
            Gives::Next | Gives::Last => (None, Some(quoted)),
            Gives::Nothing => (Some(self.build.statement(quoted)), None),
            Gives::Ground => return self.discard(quoted, Gives::Nothing),
        };
        let is_fallible = target == TargetId::FUNCTION && self.body.subject.function.signature.output.failure.is_some();
        let value = match is_fallible {
            true => Some(value.unwrap_or_else(|| self.build.unit(span))).map(|value| self.success(value)),
            false => value,
        };
        let jump = self.build.jump(target, value, span);
        match before {
            Some(before) => self.build.block(vec![before, jump], span),
            None => jump,
        }
    }

    fn late(&mut self, expr: &Node) -> Node {
        let runs_late = self.runs_late(expr);
        match &expr.kind {
            Kind::Variable(id) if self.stages.holds(Variable(*id)) => self.late_variable(expr, *id),
            Kind::Variable(_) if !self.is_discarded(expr) => self.held(expr),
            Kind::Block(block) if runs_late || (block.target.is_none() && self.has_only_late_statements(expr)) => {
                self.late_block(expr)
            }
            Kind::Next | Kind::Prev => {
                let code = self.late(&expr.parts[0]);
                self.build.operand(code)
            }
            Kind::Hold(_) => self.marked_hold(expr),
            Kind::Paren => rebuilt(expr, vec![self.late(&expr.parts[0])]),
            Kind::Tuple if expr.parts.is_empty() => expr.clone(),
            _ if runs_late && !matches!(expr.kind, Kind::Variable(_)) => self.late_operation(expr),
            _ if self.is_late(expr)
                || self.is_discarded(expr)
                || syntax::is_unit(expr)
                || self.body.types.diverges(expr) =>
            {
                let code = self.region(Gives::Next, |writer| match matches!(expr.kind, Kind::Variable(_)) {
                    true => writer.end_with_unit(expr.clone()),
                    false => writer.early(expr, Gives::Last),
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

    fn late_operation(&mut self, expr: &Node) -> Node {
        if let Some(site) = self.stages.sites.get(&expr.id) {
            return self.call(expr, site, &mut |writer, part, _| writer.late(part));
        }
        self.bound_late.extend(syntax::declared(expr));
        if let Kind::Loop(target, _) = expr.kind {
            let label = written_label(expr).unwrap_or_else(|| build::label(target));
            self.labels.insert(target, (label, self.regions.len()));
        }
        let part = |(index, part): (usize, &Node)| match &expr.kind {
            Kind::Match if index > 0 => self.late_operation(part),
            Kind::Arm(..) if syntax::gives_value(expr, index) && self.is_discarded(part) => self.late_effect(part),
            Kind::If | Kind::Loop(..) | Kind::Let(..) | Kind::Closure(_) | Kind::Deferred(_)
                if is_required_block(expr, index) =>
            {
                let code = self.late(part);
                self.build.braced(code)
            }
            _ => self.late(part),
        };
        let written = rebuilt(expr, expr.parts.iter().enumerate().map(part).collect());
        self.labelled(written)
    }

    /// Stage-2 code of type `()`, for an expression whose value is unused.
    fn late_effect(&mut self, expr: &Node) -> Node {
        let code = self.late(expr);
        let is_unit = syntax::is_unit(&code) || matches!(code.kind, Kind::Jump(_) | Kind::Prev) && !self.is_late(expr);
        if is_unit || self.body.types.diverges(expr) {
            code
        } else {
            self.discard(code, Gives::Nothing)
        }
    }

    /// A region may become a labelled block, and a jump out of one must name its loop.
    fn labelled(&mut self, expr: Node) -> Node {
        let is_bare = written_label(&expr).is_none();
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
                let (label, rest) = (build::label(*target), expr.template.fill_with(&slots));
                quote_spanned!(span=> #label: #rest)
            }
            _ => return expr,
        };
        let (kind, parts) = (expr.kind.clone(), expr.parts.clone());
        Rc::new(Expr { id: expr.id, kind, template: Template::new(rust), parts, span: expr.span })
    }
}

fn gives_for(ty: &Ty) -> Gives {
    if ty.is_late() {
        Gives::Next
    } else {
        Gives::Ground
    }
}

fn is_required_block(expr: &Node, index: usize) -> bool {
    match &expr.kind {
        Kind::If => expr.is_if_arm(index),
        Kind::Let(..) => index == 1,
        _ => index + 1 == expr.parts.len() && matches!(expr.parts[index].kind, Kind::Block(_)),
    }
}

/// The label of a loop or a jump.
fn written_label(expr: &Node) -> Option<Lifetime> {
    let tokens: Vec<TokenTree> = expr.template.own_tokens().into_iter().collect();
    tokens.windows(2).find_map(|pair| match pair {
        [TokenTree::Punct(tick), TokenTree::Ident(name)] if tick.as_char() == '\'' => {
            Some(Lifetime { apostrophe: tick.span(), ident: name.clone() })
        }
        _ => None,
    })
}
