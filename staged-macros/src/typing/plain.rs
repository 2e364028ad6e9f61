//! Types a body as the plain function has it, with every marker and `Next` erased.

use super::{join, PlainTypes, Purpose, Typer, MOST_WALKS};
use crate::desugar::combinators::{self, Clues};
use crate::desugar::control;
use crate::items::ty::{Class, Ty};
use crate::items::{Definitions, Resolver};
use crate::syntax::builder::Builder;
use crate::syntax::form;
use crate::syntax::template::Template;
use crate::syntax::tree::{
    self, Closure, Declared, Expr, ExprId, Header, Jump, Kind, Macro, Node, Pattern, Stage, TargetId, Tree,
};
use crate::util::ids::IdMap;
use std::rc::Rc;

/// `plain` resolves names with `Next` erased, and `written` has the definitions as they are. The body gives `result`.
pub fn types_of<'a>(plain: Resolver<'a>, written: &Definitions, tree: &mut Tree, result: &Ty) -> PlainTypes<'a> {
    let (body, signature) = (erased(&tree.body, written), &plain.function.signature);
    let build = plain.function.builder(&mut tree.symbols);
    let mut walker =
        PlainWalker { typer: Typer::new(plain), build, rewrites: IdMap::new(), targets: Vec::new(), jumps: Vec::new() };
    for _ in 0..MOST_WALKS {
        walker.typer.start_walk();
        tree.params.iter().zip(&signature.params).for_each(|(pattern, param)| walker.bind(pattern, &param.ty));
        let whole = Expectation { ty: signature.output.value.clone(), is_declared: false };
        walker.inside(TargetId::FUNCTION, Leaving::Jump, &whole, &mut |walker| drop(walker.expr(&body, &whole)));
        if !walker.typer.needs_another_walk {
            break;
        }
    }
    PlainTypes::with_uses(walker.typer, &body, result)
}

/// `expr` without its markers and `Next`s, under the same ids.
fn erased(expr: &Node, definitions: &Definitions) -> Node {
    let parts = expr.parts.iter().map(|part| erased(part, definitions)).collect();
    let kind = match &expr.kind {
        Kind::Hold(Some(written)) => Kind::Cast(written.clone()),
        Kind::Next | Kind::Prev | Kind::Hold(None) => Kind::Paren,
        Kind::Let(pattern, attrs) if pattern.annotation.is_some() => {
            let annotation = pattern.annotation.as_ref().map(|written| definitions.plain_type(written));
            Kind::Let(Rc::new(Pattern { annotation, ..(**pattern).clone() }), attrs.clone())
        }
        other => other.clone(),
    };
    let template = if expr.is_marker() { Template::identity() } else { expr.template.clone() };
    Rc::new(Expr { id: expr.id, kind, template, parts, span: expr.span })
}

struct PlainWalker<'a, 's> {
    typer: Typer<'a>,
    build: Builder<'s>,
    /// Sugar with a jump in it is typed as what it stands for, as it will be once it is marked.
    rewrites: IdMap<ExprId, Node>,
    targets: Vec<Landing>,
    /// Where the jumps that have been met go, until they get there.
    jumps: Vec<TargetId>,
}

#[derive(Clone)]
struct Expectation {
    ty: Ty,
    /// Whether it is sure enough to tell the type of a variable.
    is_declared: bool,
}

const ANYTHING: Expectation = Expectation { ty: Ty::Open, is_declared: false };

/// Something around the current point that jumps can go to.
struct Landing {
    id: TargetId,
    leaving: Leaving,
    expectation: Expectation,
    values: Vec<Ty>,
}

/// What a `?` is to the construct that it leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leaving {
    Jump,
    /// In a closure it stays as it is written.
    Opaque,
}

impl PlainWalker<'_, '_> {
    fn expr(&mut self, expr: &Node, expected: &Expectation) -> Ty {
        if let Some(replacement) = self.rewrites.get(&expr.id).cloned() {
            let ty = self.expr(&replacement, expected);
            self.typer.record(expr, &ty);
            return ty;
        }
        let ty = self.rule(expr, expected);
        self.typer.record(expr, &ty);
        if expected.is_declared && !matches!(expr.kind, Kind::Paren) {
            self.typer.refine(expr, &expected.ty);
        }
        ty
    }

    fn any(&mut self, expr: &Node) -> Ty {
        self.expr(expr, &ANYTHING)
    }

    /// Walks `expr`, and tells whether a jump leaves it.
    fn may_jump(&mut self, expr: &Node) -> bool {
        let before = self.jumps.len();
        self.any(expr);
        self.jumps.len() > before
    }

    fn rule(&mut self, expr: &Node, expected: &Expectation) -> Ty {
        match &expr.kind {
            Kind::Paren | Kind::Next | Kind::Prev | Kind::Hold(_) | Kind::Arm(..) => self.expr(expr.body(), expected),
            Kind::Variable(id) => self.typer.variable(*id),
            Kind::Block(block) => self.block(expr, block.target, expected),
            Kind::Statement(_) if matches!(self.any(expr.operand()), Ty::Never) => Ty::Never,
            Kind::Statement(_) | Kind::Item(_) => Ty::UNIT,
            Kind::Let(pattern, _) => self.declaration(expr, pattern),
            Kind::If => self.if_chain(expr, expected),
            Kind::Match => self.match_arms(expr, expected),
            Kind::Test(pattern) | Kind::Macro(Macro::Matches(pattern)) => {
                let value = self.any(expr.head());
                self.matched(pattern, &value, expr.guard());
                Ty::primitive("bool")
            }
            Kind::Loop(target, header) => self.repetition(expr, *target, header, expected),
            Kind::Jump(jump) => self.jump(expr, *jump),
            Kind::Try(target) => self.question_mark(expr, *target),
            Kind::Success => self.any(expr.operand()).success(),
            Kind::Closure(closure) => self.closure(expr, closure),
            Kind::Deferred(target) => {
                self.inside(*target, Leaving::Opaque, &ANYTHING, &mut |walker| drop(walker.any(expr.body())));
                Ty::Unknown
            }
            Kind::Assign => self.assignment(expr),
            Kind::Binary(op) if tree::is_lazy(op) => self.lazy(expr, op),
            Kind::Call if !self.typer.is_constructor(expr, &expected.ty) => self.call(expr),
            Kind::Method(..) => self.method(expr),
            Kind::Call | Kind::Struct(..) | Kind::Tuple | Kind::Array | Kind::Repeat(_) => {
                self.construct(expr, expected)
            }
            Kind::Macro(Macro::Vec | Macro::VecRepeat) | Kind::Path(_, Declared::Outside | Declared::Hiding) => {
                self.construct(expr, expected)
            }
            Kind::Macro(class) => self.invocation(expr, class),
            Kind::Path(_, Declared::InBody)
            | Kind::Literal(_)
            | Kind::Field(_)
            | Kind::Index
            | Kind::Unary(_)
            | Kind::Binary(_)
            | Kind::Borrow(_)
            | Kind::Cast(_)
            | Kind::Range(_)
            | Kind::Other
            | Kind::Fail => {
                expr.parts.iter().for_each(|part| drop(self.any(part)));
                self.operation(expr)
            }
        }
    }

    /// The type of an operation whose parts have been walked.
    fn operation(&mut self, expr: &Node) -> Ty {
        let ty = self.typer.result_type(expr, Stage::One);
        if expr.parts.iter().any(|part| matches!(self.typer.of(part), Ty::Error)) {
            Ty::Error
        } else {
            ty
        }
    }

    fn rewrite(&mut self, expr: &Node, replacement: Node) -> Ty {
        self.rewrites.insert(expr.id, replacement);
        self.typer.needs_another_walk = true;
        self.jumps.push(TargetId::FUNCTION);
        Ty::Error
    }

    fn bind(&mut self, pattern: &Pattern, ty: &Ty) {
        self.typer.declare_all(pattern, ty, Stage::One);
    }

    /// Walks the inside of something that jumps go to, and returns the types that they bring.
    fn inside(
        &mut self,
        id: TargetId,
        leaving: Leaving,
        expectation: &Expectation,
        walk: &mut dyn FnMut(&mut Self),
    ) -> Vec<Ty> {
        let before = self.jumps.len();
        self.targets.push(Landing { id, leaving, expectation: expectation.clone(), values: Vec::new() });
        walk(self);
        let inner = self.jumps.split_off(before);
        self.jumps.extend(inner.into_iter().filter(|target| *target != id && leaving == Leaving::Jump));
        self.targets.pop().map(|landing| landing.values).unwrap_or_default()
    }

    fn block(&mut self, expr: &Node, target: Option<TargetId>, expected: &Expectation) -> Ty {
        let (statements, tail) = expr.statements();
        let mut types = Vec::new();
        let mut walk = |walker: &mut Self| {
            let diverging = statements.iter().filter(|statement| matches!(walker.any(statement), Ty::Never)).count();
            let end = if diverging > 0 { Ty::Never } else { Ty::UNIT };
            types.push(tail.map_or(end, |tail| walker.expr(tail, expected)));
        };
        let brought = match target {
            Some(target) => self.inside(target, Leaving::Jump, expected, &mut walk),
            None => {
                walk(self);
                Vec::new()
            }
        };
        types.extend(brought);
        join(&types)
    }

    fn declaration(&mut self, expr: &Node, pattern: &Pattern) -> Ty {
        let annotation = pattern.annotation.as_ref().map(|written| self.typer.read(written, Stage::One));
        let expected = Expectation { ty: annotation.clone().unwrap_or(Ty::Open), is_declared: true };
        let found = expr.value().map_or(Ty::Open, |value| self.expr(value, &expected));
        expr.otherwise().into_iter().for_each(|block| drop(self.any(block)));
        let ty =
            annotation.map_or(found.clone(), |declared| self.typer.collected(expr.value(), declared.merged(&found)));
        self.bind(pattern, &ty);
        Ty::UNIT
    }

    fn assignment(&mut self, expr: &Node) -> Ty {
        let place = self.any(expr.left());
        let ty = if matches!(expr.left().kind, Kind::Other) { Ty::Open } else { place };
        let value = self.expr(expr.right(), &Expectation { ty, is_declared: true });
        self.typer.refine(expr.left(), &value);
        Ty::UNIT
    }

    fn if_chain(&mut self, expr: &Node, expected: &Expectation) -> Ty {
        let expected = if expr.otherwise().is_some() { expected } else { &ANYTHING };
        let (mut types, mut splits) = (Vec::new(), Vec::new());
        for (index, part) in expr.parts.iter().enumerate() {
            if expr.is_if_arm(index) {
                types.push(self.expr(part, expected));
            } else if self.may_jump(part) && (index > 0 || form::has_test(part)) {
                splits.push(index);
            }
        }
        if !splits.is_empty() {
            let replacement = control::conditions(&mut self.build, expr, &splits);
            return self.rewrite(expr, replacement);
        }
        types.extend(expr.otherwise().is_none().then_some(Ty::UNIT));
        join(&types)
    }

    fn lazy(&mut self, expr: &Node, op: &syn::BinOp) -> Ty {
        self.any(expr.left());
        if !self.may_jump(expr.right()) || form::has_test(expr) {
            return self.operation(expr);
        }
        let replacement = control::lazy(&mut self.build, expr, op);
        self.rewrite(expr, replacement)
    }

    fn matched(&mut self, pattern: &Pattern, value: &Ty, guard: Option<&Node>) {
        self.bind(pattern, value);
        let before = self.jumps.len();
        guard.into_iter().for_each(|guard| drop(self.any(guard)));
        self.jumps.truncate(before);
    }

    fn match_arms(&mut self, expr: &Node, expected: &Expectation) -> Ty {
        let (value, mut types) = (self.any(expr.head()), Vec::new());
        for arm in expr.arms() {
            if let Kind::Arm(pattern, _) = &arm.kind {
                self.matched(pattern, &value, arm.guard());
                types.push(self.expr(arm.body(), expected));
            }
        }
        join(&types)
    }

    fn repetition(&mut self, expr: &Node, target: TargetId, header: &Header, expected: &Expectation) -> Ty {
        if let Header::For(pattern) = header {
            let item = match self.any(expr.head()) {
                Ty::Error => Ty::Error,
                iterable => self.typer.item_of(&iterable),
            };
            self.bind(pattern, &item);
        }
        let (is_forever, mut condition_jumps) = (matches!(header, Header::Forever), false);
        let values = self.inside(target, Leaving::Jump, if is_forever { expected } else { &ANYTHING }, &mut |walker| {
            condition_jumps = matches!(header, Header::While) && walker.may_jump(expr.head());
            walker.any(expr.body());
        });
        if condition_jumps {
            let replacement = control::while_loop(&mut self.build, expr, target);
            return self.rewrite(expr, replacement);
        }
        let hidden = &self.build.symbols.hidden;
        let may_break = || expr.any(&|part| hidden.get(&part.id).is_some_and(|hidden| hidden.breaks));
        match join(&values) {
            _ if !is_forever => Ty::UNIT,
            Ty::Never if may_break() => Ty::Unknown,
            joined => joined,
        }
    }

    fn jump(&mut self, expr: &Node, jump: Jump) -> Ty {
        let Some(at) = self.targets.iter().rposition(|landing| landing.id == jump.target()) else { return Ty::Error };
        let expected = self.targets[at].expectation.clone();
        let value = expr.value().map_or(Ty::UNIT, |value| self.expr(value, &expected));
        self.targets[at].values.extend(matches!(jump, Jump::Break(_)).then_some(value));
        if self.targets[at].leaving == Leaving::Opaque {
            return self.operation(expr);
        }
        self.jumps.push(jump.target());
        Ty::Never
    }

    fn question_mark(&mut self, expr: &Node, target: TargetId) -> Ty {
        let Some(at) = self.targets.iter().rposition(|landing| landing.id == target) else { return Ty::Error };
        let operand = self.any(expr.operand());
        let Landing { leaving: Leaving::Jump, expectation, .. } = &self.targets[at] else { return operand.success() };
        let class = if expectation.ty.class() == Class::Option { Class::Option } else { operand.class() };
        let replacement = control::question_mark(&mut self.build, expr, target, class);
        self.rewrite(expr, replacement)
    }

    fn closure(&mut self, expr: &Node, closure: &Closure) -> Ty {
        let inputs = self.typer.take_closure_inputs(expr).unwrap_or_default();
        for (index, pattern) in closure.params.iter().enumerate() {
            let annotation =
                pattern.annotation.as_ref().map_or(Ty::Open, |written| self.typer.read(written, Stage::One));
            self.bind(pattern, &annotation.merged(inputs.get(index).unwrap_or(&Ty::Open)));
        }
        self.inside(closure.target, Leaving::Opaque, &ANYTHING, &mut |walker| drop(walker.any(expr.body())));
        Ty::Open
    }

    fn construct(&mut self, expr: &Node, whole: &Expectation) -> Ty {
        let is_own = self.typer.names.constructed(expr).is_some();
        for (index, part) in expr.parts.iter().enumerate().skip(usize::from(matches!(expr.kind, Kind::Call))) {
            let expected = self.typer.expected_argument(expr, index, &whole.ty, Purpose::Holds);
            self.expr(
                part,
                &expected.map_or(ANYTHING, |ty| Expectation { ty, is_declared: is_own || whole.is_declared }),
            );
        }
        self.operation(expr)
    }

    fn call(&mut self, expr: &Node) -> Ty {
        if !matches!(expr.callee().kind, Kind::Path(..)) {
            self.any(expr.callee());
        }
        expr.arguments().iter().for_each(|argument| drop(self.any(argument)));
        self.typer.refine_arguments(expr);
        self.operation(expr)
    }

    fn method(&mut self, expr: &Node) -> Ty {
        let (receiver, mut jumps) = (self.any(expr.receiver()), false);
        for argument in expr.arguments() {
            self.typer.note_closure_inputs(expr, argument);
            jumps |= self.may_jump(argument);
        }
        if jumps && expr.arguments().iter().any(|argument| matches!(argument.unwrapped().kind, Kind::Closure(_))) {
            let (class, build) = (receiver.class(), self.typer.names.function.builder(self.build.symbols));
            let clues = Clues { class, is_optional: class == Class::Option, is_vec: false, wrapper: None, total: None };
            if let Some(replacement) = combinators::inlined(build, expr, clues) {
                return self.rewrite(expr, replacement);
            }
        }
        self.operation(expr)
    }

    /// A jump in an argument that the macro may skip leaves its type in doubt.
    fn invocation(&mut self, expr: &Node, class: &Macro) -> Ty {
        let (before, evaluated) = (self.jumps.len(), class.always_evaluated().unwrap_or(usize::MAX));
        let doubtful =
            expr.parts.iter().enumerate().filter(|(index, part)| self.may_jump(part) && *index >= evaluated).count();
        let ty = self.operation(expr);
        if doubtful == 0 {
            return ty;
        }
        self.jumps.truncate(before);
        Ty::Error
    }
}
