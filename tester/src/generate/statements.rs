//! Blocks and statements.

use super::data::annotate;
use super::scope::{Generator, Rule};
use crate::ast::{Expr, Kind, Op, Pattern, Ty};
use crate::mode::{Feature, Mode};

const STATEMENTS: [(u32, Rule); 24] = [
    (30, Generator::binding),
    (8, Generator::discarded),
    (6, Generator::let_else),
    (18, Generator::assignment),
    (40, |this, _| this.next(|this| Some(this.late_statement()))),
    (20, |this, ty| this.prev(|this| Some(this.block(&ty.clone().next())))),
    (10, Generator::event),
    (10, Generator::branch),
    (5, Generator::matching),
    (3, Generator::labelled_block),
    (4, Generator::lazy_block),
    (20, Generator::any_loop),
    (6, Generator::for_each),
    (16, Generator::conditional_jump),
    (14, Generator::call_statement),
    (9, Generator::closure_binding),
    (6, Generator::stateful_closure),
    (25, Generator::matching_by_reference),
    (50, Generator::use_of_variable),
    (25, Generator::peek),
    (60, Generator::change_vector),
    (10, Generator::early_drop),
    (12, Generator::hidden_return),
    (6, Generator::conditional_compilation),
];

impl Generator {
    pub fn block(&mut self, ty: &Ty) -> Expr {
        self.block_ending(|this| this.block_value(ty))
    }

    pub fn block_value(&mut self, ty: &Ty) -> Expr {
        match ty {
            _ if *ty == Ty::UNIT => Expr::unit(),
            Ty::Next(inner) if **inner == Ty::UNIT => {
                let effect = |this: &mut Self| Some(Expr::block(vec![this.late_statement()], Expr::unit()));
                self.next(effect).expect("a `Next` is wanted only where markers are allowed")
            }
            _ => self.expr(ty),
        }
    }

    /// Some statements, and then what `value` makes.
    pub fn block_ending(&mut self, value: impl FnOnce(&mut Self) -> Expr) -> Expr {
        self.scoped(|this| {
            let count = this.pick(&[1, 1, 2, 2, 3]);
            let statements = this.statements(count);
            Expr::block(statements, value(this))
        })
    }

    /// Up to `count` statements, whose variables stay in scope.
    pub fn statements(&mut self, count: i32) -> Vec<Expr> {
        let mut statements = Vec::new();
        for made in 0..count {
            if self.is_spent() {
                // Even with nothing left to spend, a block should leave a trace.
                statements.extend((made == 0).then(|| self.trace()));
                break;
            }
            let share = self.budget * 2 / (count - made + 2) + 1;
            statements.push(self.sparing(share, Self::statement));
        }
        statements
    }

    fn statement(&mut self) -> Expr {
        let made = self.deeper(|this| this.apply_one(&Ty::UNIT, &STATEMENTS));
        made.expect("an event always applies")
    }

    /// An event, at stage 2 if that is allowed.
    fn trace(&mut self) -> Expr {
        let late = self.chance(80).then(|| self.next(|this| this.event(&Ty::Int))).flatten();
        late.or_else(|| self.event(&Ty::Int)).expect("an event always applies")
    }

    /// The operand of a `next!` that runs for its effect.
    fn late_statement(&mut self) -> Expr {
        let rules: [(u32, Rule); 9] = [
            (10, Generator::event),
            (10, Generator::assignment),
            (15, |this, ty| (!this.is_spent()).then(|| this.block(ty))),
            (25, |this, ty| (!this.is_spent()).then(|| this.any_loop(ty))?),
            (6, Generator::conditional_jump),
            (1, Generator::jump),
            (5, |this, ty| (!this.is_spent()).then(|| this.for_each(ty))?),
            (10, Generator::closure_in_use),
            (2, Generator::early_drop),
        ];
        self.apply_one(&Ty::UNIT, &rules).expect("an event always applies")
    }

    /// A block that makes a closure and calls it.
    fn closure_in_use(&mut self, unit: &Ty) -> Option<Expr> {
        (!self.is_spent()).then_some(())?;
        self.scoped(|this| {
            let mut statements = vec![this.deeper(|this| this.closure_binding(unit))?];
            let call = this.apply(&Ty::Int)?;
            statements.push(this.logged(call));
            statements.extend(this.statements(1));
            Some(Expr::block(statements, Expr::unit()))
        })
    }

    /// A `Next` that nothing uses. Its code must run all the same.
    fn discarded(&mut self, _: &Ty) -> Option<Expr> {
        self.can_stage().then_some(())?;
        let ty = self.ground_type().next();
        Some(self.expr(&ty))
    }

    fn binding(&mut self, _: &Ty) -> Option<Expr> {
        let ty = self.any_type();
        Some(self.binding_of(&ty))
    }

    fn binding_of(&mut self, ty: &Ty) -> Expr {
        let collected = self.chance(40).then(|| self.map_collect(ty)).flatten();
        let is_dull = self.is_early() && ty.is_ground();
        let value = collected.unwrap_or_else(|| if is_dull { self.operand(ty) } else { self.expr(ty) });
        self.bind(value)
    }

    /// Opens a body with the mixed data and closures that its features ask for.
    pub fn preamble(&mut self) -> Vec<Expr> {
        let mixed = self.mixed_type().filter(|_| self.chance(70));
        let data = mixed.map(|ty| self.sparing(2, |this| this.binding_of(&ty)));
        let wants_closure = self.has(Feature::StagedClosures) && self.chance(50);
        let closure = wants_closure.then(|| self.sparing(4, |this| this.closure_binding(&Ty::UNIT)));
        data.into_iter().chain(closure.flatten()).collect()
    }

    /// Takes apart, walks or calls a variable that would otherwise seldom be used.
    fn use_of_variable(&mut self, unit: &Ty) -> Option<Expr> {
        let index = self.find(|_, binding| match &binding.ty {
            Ty::Next(_) => false,
            ty => !ty.is_ground() || matches!(ty, Ty::Closure(..)),
        })?;
        let value = match self.bindings[index].ty.clone() {
            Ty::Closure(_, _, result) => self.apply(&result)?,
            Ty::Vec(_) | Ty::Array(_) if self.chance(50) => return self.any_loop(unit),
            Ty::Option(_) | Ty::Value | Ty::Chain => return self.matching(unit),
            ty if self.chance(30) => self.read(|other| *other == ty)?,
            _ => self.part(&Ty::Int.next())?,
        };
        Some(self.bind(value))
    }

    /// `let pattern = value;`
    pub fn bind(&mut self, value: Expr) -> Expr {
        let (ty, mut bound) = (value.ty.clone(), Vec::new());
        let mut pattern = self.irrefutable(&ty, &mut bound);
        // `let _` does not move out of a place, but `next!` does: the plain meaning is in doubt.
        let is_quoted = matches!(value.kind, Kind::Marker(..));
        if pattern == Pattern::Wild && is_quoted && !ty.is_copy() {
            pattern = Pattern::Bind(self.binder(&ty, false, &mut bound));
        }
        let has_call = value.nodes().iter().any(|node| matches!(node.kind, Kind::Call(_)));
        let is_simple = ty.is_ground() || matches!(ty, Ty::Next(_));
        let needs_type = !is_simple || self.mode == Mode::Infer || (has_call && !self.program.layout.is_block());
        let annotated = needs_type || self.chance(50);
        if annotated {
            annotate(&mut pattern, &mut bound);
        }
        self.declare_all(bound);
        Expr::statement(Kind::Let(pattern, annotated.then_some(ty)), vec![value])
    }

    fn let_else(&mut self, _: &Ty) -> Option<Expr> {
        self.require(Feature::Patterns)?;
        self.can_jump().then_some(())?;
        let (scrutinee, mut bound) = (self.scrutinee(), Vec::new());
        let pattern = self.refutable(&scrutinee.ty, &mut bound);
        let otherwise = self.jumping_block(&Ty::UNIT)?;
        self.declare_all(bound);
        Some(Expr::statement(Kind::Let(pattern, None), vec![scrutinee, otherwise]))
    }

    fn assignment(&mut self, _: &Ty) -> Option<Expr> {
        let place = self.either_place(|this, crossed| this.find_mutable(|ty| !crossed || matches!(ty, Ty::Next(_))))?;
        let Kind::Variable(variable) = place.unmarked().kind else {
            return None;
        };
        let index = self.bindings.iter().position(|binding| binding.variable.id == variable.id)?;
        let op = (place.ty == Ty::Int && self.chance(60)).then(|| self.pick(&[Op::Add, Op::Subtract]));
        let value =
            if place.ty.is_copy() { self.expr(&place.ty) } else { self.borrowing(index, |this| this.expr(&place.ty)) };
        Some(Expr::statement(Kind::Assign(op), vec![place, value]))
    }

    fn early_drop(&mut self, ty: &Ty) -> Option<Expr> {
        let guard = self.crossed_variable(&Ty::Guard).or_else(|| self.read(|ty| *ty == Ty::Guard))?;
        Some(Expr::op(ty, Op::Drop, vec![guard]))
    }

    fn conditional_compilation(&mut self, _: &Ty) -> Option<Expr> {
        self.require(Feature::Cfg)?;
        let value = self.sparing(0, Self::trace);
        Some(Expr::statement(Kind::Cfg(self.rng.bool()), vec![value]))
    }
}
