//! Stage-2 code. It stays as it is written; the walk finds its markers, and the types they expect.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{Role, Term};
use crate::desugar::order;
use crate::items::ty::Ty;
use crate::stdlib::methods::Habit;
use crate::syntax::form;
use crate::syntax::template::Template;
use crate::syntax::tree::VarId;
use crate::syntax::tree::{self, Header, Kind, Macro, Node, Pattern, Stage};
use crate::typing::methods::reads_scalar;
use crate::util::excerpt::excerpt;
use quote::ToTokens;

pub(super) fn written(expr: &Node, parts: Vec<Term>) -> Term {
    Term::rust(None, Some(expr.template.clone()), parts, Role::Written(expr.id))
}

impl Checker<'_> {
    /// `expected` is only a hint, for the types of held values.
    pub(super) fn late(&mut self, expr: &Node, expected: &Ty) -> Checked {
        let checked = match &expr.kind {
            Kind::Next => {
                let help = "remove this `next!`, or wrap the stage-1 code around it in `prev!(…)`";
                self.error(expr, "`next!` belongs in stage-1 code, but this is already stage-2 code", help)
            }
            Kind::Prev => self.prev(expr, expected),
            Kind::Hold(annotation) => self.hold(expr, annotation.as_deref(), expected, Stage::Two),
            Kind::Variable(id) => self.late_variable(expr, *id),
            Kind::Item(_) => self.item(expr),
            Kind::Jump(jump) => self.late_jump(expr, *jump),
            Kind::Call if self.calls_seen_function(expr) => {
                let text = excerpt(expr.callee().to_token_stream());
                let help = format!("call it inside `prev!`, with each late argument in `next!`: `prev!({text}(…))`");
                self.error(expr.callee(), format!("`{text}` is a staged function, but this is stage-2 code"), help)
            }
            _ if self.must_compute_value_first(expr) => {
                if !self.learned.rewrites.contains_key(&expr.id) {
                    let replacement = order::value_first(&mut self.build(), expr);
                    self.learned.rewrites.insert(expr.id, replacement);
                }
                self.late(&self.learned.rewrites[&expr.id].clone(), expected)
            }
            Kind::Macro(Macro::Assert(_)) if expr.any(&|part| part.is_marker()) => {
                let complaint = self.symbols.hidden.get(&expr.id).and_then(|hidden| hidden.complaint.as_ref());
                self.late_rust(&complaint.map_or(expr.clone(), |text| order::with_complaint(expr, text)), expected)
            }
            _ => self.late_rust(expr, expected),
        };
        self.typer.record(expr, &checked.ty);
        self.typer.types.late_code.insert(expr.id);
        checked
    }

    /// Whether `expr` is an assignment whose two sides have stage-1 parts that can tell in which order they run.
    /// Rust computes the value first, unless the operator is a method of the place's type.
    fn must_compute_value_first(&self, expr: &Node) -> bool {
        if !form::is_assignment(expr) {
            return false;
        }
        let [place, value] = [expr.left(), expr.right()].map(|side| self.early_mentions(side));
        let clash =
            |(id, changes): &(VarId, bool)| value.iter().any(|(other, also)| id == other && (*changes || *also));
        let is_overloaded = || {
            let place = self.type_of_place(expr.left());
            matches!(expr.kind, Kind::Binary(_)) && !place.is_vague() && !place.is_primitive()
        };
        place.iter().any(clash) && !is_overloaded()
    }

    /// The type of a stage-2 place that has not been walked yet, as far as its variable shows it.
    fn type_of_place(&self, place: &Node) -> Ty {
        match &place.kind {
            Kind::Variable(id) => self.typer.variable(*id),
            Kind::Prev => self.type_of_place(place.operand()).at_stage_two(),
            Kind::Paren => self.type_of_place(place.operand()),
            Kind::Index => self.type_of_place(place.base()).element().unwrap_or(Ty::Unknown),
            _ => Ty::Unknown,
        }
    }

    /// The mutable stage-1 variables in `expr`, each with whether it may be changed there.
    fn early_mentions(&self, expr: &Node) -> Vec<(VarId, bool)> {
        let mut found = Vec::new();
        expr.visit(&mut |part| {
            let changed = match &part.kind {
                Kind::Method(name, _) if !Habit::ReadingAnything.of(name) && !Habit::ReadingStd.of(name) => {
                    let reads = |id: &VarId| reads_scalar(&self.typer.variable(*id), &name.to_string());
                    form::root(part.receiver()).filter(|id| !reads(id)).into_iter().collect()
                }
                Kind::Assign | Kind::Borrow(tree::Mutability::Mutable) => part.left().variables(),
                Kind::Binary(op) if tree::is_compound_assignment(op) => part.left().variables(),
                Kind::Macro(Macro::Unknown) => part.variables(),
                Kind::Call => part
                    .parts
                    .iter()
                    .filter_map(|input| input.as_variable())
                    .filter(|id| !self.typer.variable(*id).is_primitive())
                    .collect(),
                Kind::Variable(id) => return found.push((*id, false)),
                _ => Vec::new(),
            };
            found.extend(changed.into_iter().map(|id| (id, true)));
        });
        found.retain(|(id, _)| {
            let variable = self
                .typer
                .types
                .variables
                .get(id)
                .filter(|variable| variable.stage == Stage::One && !variable.ty.is_late());
            variable.is_some_and(|variable| self.symbols.variable(*id).mutable || variable.ty.has_mutable_reference())
        });
        found
    }

    fn prev(&mut self, expr: &Node, expected: &Ty) -> Checked {
        let code = expr.operand();
        if let Kind::Hold(_) = code.unwrapped().kind {
            return self.late(code.unwrapped(), expected);
        }
        let checked = self.early(code, &Want { ty: Ty::next(expected.closed()), why: Why::Prev });
        Checked::new(
            Term::rust(None, Some(Template::identity()), vec![checked.term], Role::Expression),
            checked.ty.at_stage_two(),
        )
    }

    fn late_rust(&mut self, expr: &Node, expected: &Ty) -> Checked {
        let (targets, control) = (self.walk.targets.len(), self.shapes.now.control);
        self.open(expr, expected);
        let mut parts = Vec::new();
        for (index, part) in expr.parts.iter().enumerate() {
            self.shapes.now.control = control + usize::from(is_conditional(expr, index));
            match (&expr.kind, &part.kind) {
                (Kind::Match, Kind::Arm(pattern, _)) => {
                    self.declare_all(pattern, &self.typer.of(expr.head()), Stage::Two)
                }
                (Kind::Loop(_, Header::For(pattern)), _) if index == 1 => {
                    self.declare_all(
                        pattern,
                        &crate::typing::methods::item_of(&self.typer.of(expr.head())),
                        Stage::Two,
                    );
                }
                (Kind::Macro(Macro::Matches(pattern)), _) if index == 1 => {
                    self.declare_all(pattern, &Ty::Unknown, Stage::Two)
                }
                (Kind::Method(..), Kind::Closure(_)) if index > 0 => self.typer.note_closure_inputs(expr, part),
                _ => {}
            }
            let expected = self.typer.expected_part(expr, index, expected);
            self.walk.long_form = part.as_variable().and_then(|_| expr.template.long_form(index));
            parts.push(self.late(part, &expected).term);
            self.walk.long_form = None;
        }
        self.shapes.now.control = control;
        self.walk.targets.truncate(targets);
        match &expr.kind {
            Kind::Let(pattern, _) | Kind::Test(pattern) => {
                let found = expr.parts.first().map_or(Ty::Unknown, |value| self.typer.of(value));
                let annotation = self.late_annotation(pattern);
                let ty = self.typer.collected(expr.parts.first(), annotation.merged(&found));
                self.declare_all(pattern, &ty, Stage::Two);
            }
            Kind::Try(target) => self.late_question_mark(expr, *target),
            Kind::Assign | Kind::Borrow(tree::Mutability::Mutable) => self.refuse_change_of_held(expr.operand()),
            Kind::Binary(op) if tree::is_compound_assignment(op) => self.refuse_change_of_held(expr.operand()),
            _ => {}
        }
        Checked::new(written(expr, parts), self.typer.result_type(expr, Stage::Two).closed())
    }

    /// What comes before the parts of `expr`, such as bringing into scope what it declares for them all.
    fn open(&mut self, expr: &Node, expected: &Ty) {
        match &expr.kind {
            Kind::Assign => self.refuse_late_assignment(expr.left()),
            Kind::Binary(op) if tree::is_compound_assignment(op) => self.refuse_late_assignment(expr.left()),
            Kind::Loop(target, _) | Kind::Deferred(target) | Kind::Block(tree::Block { target: Some(target), .. }) => {
                self.enter_late(*target, if matches!(expr.kind, Kind::Deferred(_)) { &Ty::Unknown } else { expected });
            }
            Kind::Closure(closure) => {
                self.enter_late(closure.target, &Ty::Unknown);
                let inputs = self.typer.take_closure_inputs(expr).unwrap_or_default();
                for (index, pattern) in closure.params.iter().enumerate() {
                    let ty = self.late_annotation(pattern).merged(inputs.get(index).unwrap_or(&Ty::Unknown));
                    self.declare_all(pattern, &ty, Stage::Two);
                }
            }
            _ => {}
        }
    }

    fn late_annotation(&mut self, pattern: &Pattern) -> Ty {
        pattern.annotation.as_ref().map_or(Ty::Unknown, |written| self.typer.read(written, Stage::Two))
    }
}

/// Whether stage 2 may run part `index` of `expr` never, or many times.
fn is_conditional(expr: &Node, index: usize) -> bool {
    match &expr.kind {
        Kind::If | Kind::Match | Kind::Let(..) | Kind::Macro(Macro::Matches(_)) | Kind::Loop(_, Header::For(_)) => {
            index > 0
        }
        Kind::Binary(op) => tree::is_lazy(op) && index > 0,
        Kind::Block(block) => block.target.is_some(),
        Kind::Macro(Macro::Assert(evaluated)) => index >= *evaluated,
        Kind::Loop(..) | Kind::Closure(_) | Kind::Deferred(_) | Kind::Macro(Macro::Unknown) => true,
        _ => false,
    }
}
