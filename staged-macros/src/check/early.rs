//! Stage-1 code: finds the rule for each construct.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{BlockTerm, Form, Role, Term, Yields};
use crate::desugar::control;
use crate::items::ty::Ty;
use crate::syntax::form;
use crate::syntax::template::Template;
use crate::syntax::tree::Declared;
use crate::syntax::tree::{self, Kind, Macro, Node, Stage};
use crate::typing;
use crate::util::excerpt::excerpt;
use crate::util::tokens;
use quote::ToTokens;

impl Checker<'_> {
    pub(super) fn early(&mut self, written: &Node, want: &Want) -> Checked {
        let may_vary = self.reach.may_vary;
        let checked = match self.learned.rewrites.get(&written.id).cloned() {
            Some(replacement) => self.early(&replacement, want),
            None => self.compound(written, want).unwrap_or_else(|| {
                let checked = self.simple(written, want);
                self.typer.record(written, &checked.ty);
                self.conform(written, checked, want)
            }),
        };
        self.typer.record(written, &checked.ty);
        if checked.term.exits.is_empty() {
            self.reach.may_vary = may_vary;
        }
        if want.why == Why::Condition {
            self.reach.note_decision(&self.typer, written);
        }
        checked
    }

    /// Constructs that hand `want` on to the parts that give their value.
    fn compound(&mut self, expr: &Node, want: &Want) -> Option<Checked> {
        let learned = self.typer.learned(expr).filter(|_| !matches!(expr.kind, Kind::Hold(_)));
        let want = &match learned {
            Some(learned) => {
                Want { ty: want.ty.merged(learned), why: if want.ty.is_mixed() { want.why } else { Why::Branches } }
            }
            None => want.clone(),
        };
        Some(match &expr.kind {
            Kind::Block(block) => self.block(expr, block, want),
            Kind::If => self.if_chain(expr, want),
            Kind::Match => self.match_arms(expr, want),
            Kind::Loop(target, header) => self.repetition(expr, *target, header, want),
            Kind::Let(pattern, attrs) => self.early_let(expr, pattern, attrs),
            Kind::Statement(attrs) => self.statement(expr, attrs),
            Kind::Item(_) => self.item(expr),
            Kind::Paren => {
                let inside = self.early(expr.operand(), want);
                if inside.term.is_ground() {
                    Checked::ground(expr, inside.ty)
                } else {
                    inside
                }
            }
            _ => return None,
        })
    }

    fn simple(&mut self, expr: &Node, want: &Want) -> Checked {
        match &expr.kind {
            Kind::Next => self.next(expr, want),
            Kind::Prev => {
                let text = excerpt(expr.operand().to_token_stream());
                let help = match self.walk.quotes {
                    _ if self.walk.holds.is_inside => "move it out of the `hold!`, and hold only the stage-1 values".to_owned(),
                    0 => format!("wrap the code around it in `next!(…)`; or, where a `Next` is expected, write `{text}`"),
                    _ => format!("an enclosing `prev!` has gone back to stage 1: move this out of it; or, where a `Next` is expected, write `{text}`"),
                };
                self.error(expr, "`prev!` belongs in stage-2 code, but this is stage-1 code", help)
            }
            Kind::Hold(annotation) => self.hold(expr, annotation.as_deref(), &want.ty.at_stage_two(), Stage::One),
            Kind::Variable(id) => self.early_variable(expr, *id),
            Kind::Path(_, Declared::Outside | Declared::Hiding) => self.path(expr, want),
            Kind::Jump(jump) => self.early_jump(expr, *jump),
            Kind::Try(target) => self.question_mark(expr, *target, want),
            Kind::Success => self.success(expr, want),
            Kind::Fail => self.failure(expr),
            Kind::Test(pattern) => self.test(expr, pattern),
            Kind::Closure(closure) => self.closure(expr, closure, want),
            Kind::Deferred(target) => self.deferred(expr, *target),
            Kind::Call => self.call(expr, want),
            Kind::Method(name, _) => self.method(expr, name, want),
            Kind::Assign => self.assignment(expr),
            Kind::Binary(op) if tree::is_lazy(op) => self.lazy(expr, op),
            Kind::Macro(Macro::Matches(pattern)) => self.matches(expr, pattern),
            Kind::Macro(Macro::Vec | Macro::VecRepeat)
            | Kind::Tuple
            | Kind::Array
            | Kind::Repeat(_)
            | Kind::Struct(..) => self.construct(expr, want),
            Kind::Borrow(_) | Kind::Unary(syn::UnOp::Deref(_)) | Kind::Field(_) | Kind::Index => {
                self.projection(expr, want)
            }
            _ => {
                let mut parts: Vec<Checked> = Vec::new();
                for part in &expr.parts {
                    // An operator on two `Next`s is one mistake.
                    let has_failed =
                        matches!(expr.kind, Kind::Binary(_)) && parts.iter().any(|part| matches!(part.ty, Ty::Error));
                    parts.push(self.early(part, &if has_failed { Want::ANY } else { Want::ground(Why::Operand) }));
                }
                self.operation(expr, parts)
            }
        }
    }

    /// An operation on ground values, which may yet have stage-2 code among its parts.
    pub(super) fn operation(&mut self, expr: &Node, parts: Vec<Checked>) -> Checked {
        let mut ty = self.typer.result_type(expr, Stage::One);
        if parts.iter().any(|part| matches!(part.ty, Ty::Error)) {
            ty = Ty::Error;
        }
        for capture in self.symbols.hidden.get(&expr.id).iter().flat_map(|hidden| &hidden.captures) {
            self.walk.holds.shared.remove(&capture.variable);
        }
        if let Kind::Macro(class) = &expr.kind {
            if matches!(class, Macro::Unknown | Macro::Panic | Macro::Assert(_)) {
                self.reach.note_escape();
            }
            let evaluated = class.always_evaluated().unwrap_or(parts.len());
            if let Some((skippable, _)) =
                expr.parts.iter().zip(&parts).skip(evaluated).find(|(_, part)| !part.term.is_ground())
            {
                let help = "compute it in a `let` before the macro, or move the whole macro into `next!(…)`";
                return self.error(
                    skippable,
                    "this has a stage-2 part or a jump, and stage 2 cannot tell whether the macro around it runs it",
                    help,
                );
            }
        }
        let term = Term::rust(
            Some(expr.template.clone()),
            None,
            parts.into_iter().map(|part| part.term).collect(),
            Role::Expression,
        );
        match ty {
            Ty::Never if !term.is_ground() => Checked::new(Form::Diverge(Box::new(term)), ty),
            _ => Checked::new(term, ty).or_ground(expr),
        }
    }

    fn next(&mut self, expr: &Node, want: &Want) -> Checked {
        if self.walk.quotes == 0 {
            self.walk.holds.shared.clear();
        }
        self.walk.quotes += 1;
        let code = self.late(expr.operand(), &want.ty.at_stage_two());
        self.walk.quotes -= 1;
        if want.why == Why::Result {
            self.refuse_borrow_of_held(expr.operand());
        }
        let payload = if code.ty.is_vague() { Ty::Unknown } else { code.ty };
        Checked::new(Term::rust(None, Some(Template::identity()), vec![code.term], Role::Expression), Ty::next(payload))
    }

    fn statement(&mut self, expr: &Node, attrs: &[syn::Attribute]) -> Checked {
        let ends_itself = !tokens::is_punct(expr.template.own_tokens().into_iter().last().as_ref(), ';');
        let is_unit = ends_itself && !expr.operand().is_marker();
        let inside = self.early(expr.operand(), &if is_unit { Want::UNIT } else { Want::ANY });
        let ty = if matches!(inside.ty, Ty::Never) { Ty::Never } else { Ty::UNIT };
        Checked::new(Form::Statement(attrs.to_vec(), Box::new(inside.term)), ty).or_ground(expr)
    }

    fn block(&mut self, expr: &Node, syntax: &tree::Block, want: &Want) -> Checked {
        if let Some(target) = syntax.target {
            self.enter_block(target, want);
        }
        let (statements, tail) = expr.statements();
        let statements: Vec<Checked> = statements.iter().map(|statement| self.early(statement, &Want::ANY)).collect();
        let diverges = statements.iter().any(|statement| matches!(statement.ty, Ty::Never));
        let tail = tail.map(|tail| self.early(tail, want));
        let mut types = vec![tail.as_ref().map_or(if diverges { Ty::Never } else { Ty::UNIT }, |tail| tail.ty.clone())];
        let mut statements: Vec<Term> = statements.into_iter().map(|statement| statement.term).collect();
        self.note_later_failures(expr, &mut statements);
        let (site, has_tail) = (self.site(), tail.is_some());
        let mut block = BlockTerm {
            site,
            syntax: syntax.clone(),
            statements,
            tail: tail.map(|tail| Box::new(tail.term)),
            yields: Yields::NOTHING,
        };
        if syntax.target.is_some() {
            types.extend(self.leave_block());
        }
        let ty = self.join(expr, &types);
        block.yields = Yields::of(&ty);
        let checked = Checked::new(Form::Block(block), ty).or_ground(expr);
        if has_tail || diverges {
            checked
        } else {
            self.conform(expr, checked, want)
        }
    }

    /// The type of a construct whose value comes from one of several places, which must then agree on its stage.
    pub(super) fn join(&mut self, expr: &Node, types: &[Ty]) -> Ty {
        let joined = typing::common(types);
        if joined.is_mixed() && types.iter().any(|ty| !ty.agrees_with(&joined)) {
            let is_statement = joined.is_late() && types.iter().any(Ty::is_unit);
            self.typer.learn(expr, &if is_statement { Ty::UNIT } else { joined });
        }
        typing::join(types)
    }

    fn lazy(&mut self, expr: &Node, op: &syn::BinOp) -> Checked {
        let left = self.early(expr.left(), &Want::ground(Why::Condition));
        let right = self.skippable(expr.right(), &Want::ground(Why::Condition));
        if right.term.is_ground() || form::has_test(expr) {
            return self.operation(expr, vec![left, right]);
        }
        let replacement = control::lazy(&mut self.build(), expr, op);
        self.rewrite(expr, replacement)
    }
}
