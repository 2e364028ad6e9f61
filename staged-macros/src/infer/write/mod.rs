//! Writes the markers. `early` gives stage-1 code and `late` gives stage-2 code, and each calls the other where the
//! solution changes stage.

mod blocks;
mod deferred;
mod holds;
mod late;

use super::calls::StagedCall;
use super::ownership::Ownership;
use super::rules::Stages;
use super::solver::Fact::{self, Control, Late, Needed, Skipped, Variable, Work};
use super::survey::Usage;
use super::Analysis;
use crate::desugar::attempts::Hazard;
use crate::items::ty::Ty;
use crate::syntax::builder::{bottom_up, rebuilt, Builder};
use crate::syntax::form;
use crate::syntax::template::hole;
use crate::syntax::tree::{self, Expr, ExprId, Jump, Kind, Mutability, Node, TargetId, Tree, VarId};
use crate::typing::{Hint, Hints};
use crate::util::ids::{IdMap, IdSet};
use crate::util::names;
use deferred::Testing;
use proc_macro2::Ident;
use quote::quote;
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
struct SkippableRegion {
    /// The block to break out of, once something does.
    exit: Option<TargetId>,
    gives: Gives,
}

struct Writer<'a> {
    body: &'a Analysis<'a>,
    stages: &'a Stages,
    ownership: Ownership,
    build: Builder<'a>,
    regions: Vec<SkippableRegion>,
    /// The variables that stage-2 code binds. The other late ones are `Next`s.
    bound_late: IdSet<VarId>,
    /// The `Next` that stands for a parameter which turned out to be late.
    rebound: IdMap<VarId, VarId>,
    /// The `Next` reference through which a variable is read, once it is held for several uses.
    shared: IdMap<VarId, VarId>,
    /// The label of each stage-2 loop, and how many regions are around it.
    labels: IdMap<TargetId, (Lifetime, usize)>,
    used_labels: IdSet<TargetId>,
    hints: Hints,
    /// The stage-1 operations that must not panic, and that have no test yet.
    hazards: IdMap<ExprId, Hazard>,
    /// The nodes that had any of them inside.
    hazardous: IdSet<ExprId>,
    testing: Testing,
    /// The receivers and left operands, which need their dead code for its type.
    typed_operands: IdSet<ExprId>,
}

pub fn markers(body: &Analysis, stages: &Stages, tree: &mut Tree) -> Hints {
    let is_speculated =
        |(id, (_, doubted)): &(ExprId, &(Hazard, Fact))| stages.holds(*doubted) && !stages.holds(Late(*id));
    let hazards: IdMap<ExprId, Hazard> =
        stages.hazards.iter().filter(is_speculated).map(|(id, (hazard, _))| (id, *hazard)).collect();
    let mut hazardous = hazards.keys();
    if !hazardous.is_empty() {
        bottom_up(&tree.body, &mut |expr| {
            hazardous.extend(expr.parts.iter().any(|part| hazardous.contains(&part.id)).then_some(expr.id));
            expr
        });
    }
    let mut typed_operands = IdSet::new();
    tree.body.visit(&mut |expr| {
        typed_operands
            .extend(matches!(expr.kind, Kind::Method(..) | Kind::Binary(_)).then(|| expr.left().unwrapped().id))
    });
    let mut writer = Writer {
        hazards,
        hazardous,
        testing: Testing::Here,
        typed_operands,
        body,
        stages,
        ownership: Ownership::of(body, stages),
        build: body.subject.function.builder(&mut tree.symbols),
        regions: Vec::new(),
        bound_late: IdSet::new(),
        rebound: IdMap::new(),
        shared: IdMap::new(),
        labels: IdMap::new(),
        used_labels: IdSet::new(),
        hints: Hints::new(),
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
    writer.hints
}

impl Writer<'_> {
    fn is_late(&self, expr: &Expr) -> bool {
        self.stages.holds(Late(expr.id))
    }

    fn is_discarded(&self, expr: &Expr) -> bool {
        self.body.survey.about(expr).usage == Usage::Discarded
    }

    /// Whether `expr` gives `()`. To hold that would put a read after the stage-2 work, which may be a tail call.
    fn is_unit(&self, expr: &Node) -> bool {
        form::is_unit(expr) || (self.stages.holds(Work(expr.id)) && self.body.types.get(expr).is_unit())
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
        let advice = Some(format!("begin the function with `let {name}: {{Self}} = {name};`"));
        let held = self.hinted(
            parameter,
            Hint { ty: self.body.types.variable(id), is_expected: false, advice, recorded_as: None },
        );
        Some(self.build.bind(new, held))
    }

    /// Whether `expr` itself, and not just its value, belongs in stage-2 code.
    fn runs_late(&self, expr: &Node) -> bool {
        match &expr.kind {
            Kind::Paren => self.runs_late(expr.operand()),
            Kind::Prev => false,
            Kind::Hold(_) => !self.is_discarded(expr),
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
        } else if wants_next && !diverges && (self.is_discarded(expr) || (self.is_unit(expr) && !self.is_late(expr))) {
            let effect = self.early(expr, Gives::Nothing);
            // Where it has stage-2 work, a statement can stand for `Next<()>`, and so can end in a tail call.
            let needs_value = gives != Gives::Last || !self.stages.holds(Work(expr.id));
            return if needs_value { self.end_with_unit(effect) } else { self.as_statements(effect, None) };
        } else if wants_next && !diverges && !self.is_late(expr) {
            return self.quoted(expr);
        } else if self.is_one_attempt(expr) {
            return self.attempted(expr, gives);
        }
        match &expr.kind {
            Kind::Block(_) => self.early_block(expr, gives),
            Kind::Prev | Kind::Hold(_) => self.early(expr.operand(), gives),
            Kind::Paren | Kind::If | Kind::Match | Kind::Arm(..) => self.early_branch(expr, gives),
            Kind::Loop(target, _) if form::is_unit(expr) => self.early_loop(expr, *target),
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

    /// `{ effect; next!(()) }`
    fn end_with_unit(&mut self, effect: Node) -> Node {
        let unit = self.build.unit(effect.span);
        let unit = self.build.next(unit);
        self.as_statements(effect, Some(unit))
    }

    /// `{ effect; tail }`
    fn as_statements(&mut self, effect: Node, tail: Option<Node>) -> Node {
        let span = effect.span;
        let mut parts = match &effect.kind {
            Kind::Block(tree::Block { target: None, unsafety: None, .. }) if effect.statements().1.is_none() => {
                effect.parts.clone()
            }
            _ => vec![self.build.statement(effect)],
        };
        parts.extend(tail);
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
        if !matches!(expr.kind, Kind::Arm(..)) && self.is_ground(expr) {
            return if form::is_unit(expr) { expr.clone() } else { self.discard(expr.clone(), gives) };
        }
        let part = |(index, part): (usize, &Node)| match (expr.gives_value(index), &expr.kind) {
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

    /// Whether `expr` can stay as it is written.
    fn is_ground(&self, expr: &Node) -> bool {
        let cloned = &self.ownership.cloned;
        !self.stages.holds(Work(expr.id))
            && !self.is_untested(expr)
            && self.body.survey.about(expr).exits.is_empty()
            && (cloned.is_empty() || !expr.any(&|part| cloned.contains(&part.id)))
    }

    fn early_lazy(&mut self, expr: &Node, op: &syn::BinOp) -> Node {
        let (left, right) = (self.early(expr.left(), Gives::Ground), self.early(expr.right(), Gives::Next));
        let is_or = matches!(op, syn::BinOp::Or(_));
        let decided = self.build.splice(quote!(next!(#is_or)), &[], &[]);
        let (then, otherwise) = if is_or { (decided, right) } else { (right, decided) };
        self.build.branch(left, then, Some(otherwise), names::at(expr.span))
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
        let is_needed = self.stages.holds(Needed(value.id));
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
            false => self.tested_in_place(rebuilt(expr, parts)),
        }
    }

    /// The staged call in `expr`, with each argument as `write` gives it.
    fn call(&mut self, expr: &Node, site: &StagedCall, write: &mut dyn FnMut(&mut Self, &Node, &Ty) -> Node) -> Node {
        let mut parts = Vec::new();
        if expr.id == site.call.id {
            parts.extend(matches!(expr.kind, Kind::Call).then(|| expr.callee().clone()));
            parts.extend(site.arguments.iter().map(|(argument, param)| write(self, argument, param)));
        } else {
            parts.push(self.call(expr.receiver(), site, write));
            parts.extend(expr.arguments().iter().map(|handler| write(self, handler, &Ty::Unknown)));
        }
        rebuilt(expr, parts)
    }

    /// The value of `expr` as a `Next`, with no stage-1 code of its own.
    fn quoted(&mut self, expr: &Node) -> Node {
        if let Kind::Hold(_) = expr.kind {
            let value = self.early(expr.operand(), Gives::Ground);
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
        self.regions.push(SkippableRegion { exit: None, gives });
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
}

fn gives_for(ty: &Ty) -> Gives {
    if ty.is_late() {
        Gives::Next
    } else {
        Gives::Ground
    }
}
