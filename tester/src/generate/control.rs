//! Branches and jumps.

use super::data::{bind_by_reference, has_mixed_variants};
use super::scope::{Generator, Rule, Target};
use crate::ast::{Constructor, Edition, Expr, Kind, Label, Op, Pattern, Ty};
use crate::mode::{Feature, Mode};

impl Generator {
    /// A condition. What its `let`s bind stays in scope.
    pub fn condition(&mut self) -> Expr {
        let chains = self.program.edition == Edition::E2024 && self.has(Feature::LetChains);
        let mut condition = self.conjunct();
        while chains && self.chance(35) {
            let next = self.conjunct();
            condition = conjunction(condition, next);
        }
        condition
    }

    fn conjunct(&mut self) -> Expr {
        if !(self.has(Feature::Patterns) && self.chance(45)) {
            return self.operand(&Ty::Bool);
        }
        let (scrutinee, mut bound) = (self.scrutinee(), Vec::new());
        let pattern = self.refutable(&scrutinee.ty, &mut bound);
        self.declare_all(bound);
        Expr::new(&Ty::Bool, Kind::Test(pattern), vec![scrutinee])
    }

    pub fn branch(&mut self, ty: &Ty) -> Option<Expr> {
        let share = self.budget / 2 + 1;
        let mut parts = self.scoped(|this| vec![this.condition(), this.sparing(share, |this| this.arm_body(ty))]);
        if *ty != Ty::UNIT || self.chance(50) {
            parts.push(self.later_arm_body(ty));
        }
        Some(Expr::new(ty, Kind::If, parts))
    }

    fn arm_body(&mut self, ty: &Ty) -> Expr {
        if *ty == Ty::UNIT || self.chance(30) {
            self.block(ty)
        } else {
            self.expr(ty)
        }
    }

    /// Any arm but the first may jump, as the first gives the whole its type.
    fn later_arm_body(&mut self, ty: &Ty) -> Expr {
        let rules: [(u32, Rule); 3] =
            [(20, |this, ty| Some(this.arm_body(ty))), (2, Generator::jump), (2, Generator::jumping_block)];
        self.apply_one(ty, &rules).expect("a body always applies")
    }

    pub fn matching(&mut self, ty: &Ty) -> Option<Expr> {
        let has_data = self.has(Feature::MixedData) || self.has(Feature::DeclaredTypes);
        (has_data || self.has(Feature::Patterns)).then_some(())?;
        let scrutinee = self.scrutinee();
        Some(self.match_on(&scrutinee, ty))
    }

    /// `match &variable`, on mixed data.
    pub fn matching_by_reference(&mut self, ty: &Ty) -> Option<Expr> {
        let index = self.find(|_, binding| has_mixed_variants(&binding.ty))?;
        let place = self.place(index);
        let scrutinee = Expr::op(&place.ty.clone(), Op::Borrow, vec![place]);
        Some(self.borrowing(index, |this| this.match_on(&scrutinee, ty)))
    }

    fn match_on(&mut self, scrutinee: &Expr, ty: &Ty) -> Expr {
        let mut parts = vec![scrutinee.clone()];
        let guarded: usize = self.pick(&[0, 0, 1, 1, 2]);
        // Without guards, these cover the type: its constructors, or one pattern and then the rest.
        let mut closing = scrutinee.ty.constructors();
        if self.rng.bool() {
            closing.reverse();
        }
        for position in 0..guarded + 2 {
            let share = self.budget / (guarded + 2 - position) as i32 + 1;
            parts.push(self.scoped(|this| {
                let mut bound = Vec::new();
                let mut pattern = match position.checked_sub(guarded).map(|rank| (rank, closing.get(rank))) {
                    Some((_, Some((constructor, fields)))) => this.destructuring(*constructor, fields, &mut bound),
                    Some((1, None)) => Pattern::Wild,
                    _ => this.refutable(&scrutinee.ty, &mut bound),
                };
                if scrutinee.kind == Kind::Op(Op::Borrow) {
                    bind_by_reference(&mut pattern, &mut bound);
                }
                this.declare_all(bound);
                let mut arm: Vec<Expr> = (position < guarded).then(|| this.guard()).into_iter().collect();
                let body = if position == 0 { Self::arm_body } else { Self::later_arm_body };
                arm.push(this.sparing(share, |this| body(this, ty)));
                Expr::new(ty, Kind::Arm(pattern), arm)
            }));
        }
        Expr::new(ty, Kind::Match, parts)
    }

    /// A guard may neither move nor change what is being matched. At stage 1 it may have no stage-2
    /// part and no jump: that is one of the documented limits.
    fn guard(&mut self) -> Expr {
        self.scoped(|this| {
            this.forbid_moves();
            this.context.assignable_from = this.bindings.len();
            if this.is_early() {
                this.context.markers_allowed = false;
                this.context.forbid_jumps();
            }
            this.operand(&Ty::Bool)
        })
    }

    pub fn labelled_block(&mut self, ty: &Ty) -> Option<Expr> {
        self.require_by_stage(Feature::EarlyJumps, Feature::LateJumps)?;
        self.scoped(|this| {
            let label = this.open_target(false, ty, true);
            let mut parts = this.statements(1);
            parts.extend(this.conditional_jump(&Ty::UNIT));
            parts.extend(this.statements(1));
            parts.push(this.block_value(ty));
            Some(Expr::new(ty, Kind::Block(Some(label)), parts))
        })
    }

    fn reachable_targets(&self) -> Vec<Target> {
        let reachable = |target: &&Target| {
            let is_named = target.label.name.is_some() || self.context.nearest_loop == Some(target.label.id);
            is_named && target.stage == self.context.stage && self.can_make(&target.ty)
        };
        self.context.targets.iter().filter(reachable).cloned().collect()
    }

    fn can_make(&self, ty: &Ty) -> bool {
        ty.is_ground() || self.can_stage()
    }

    fn return_type(&self) -> Option<(Ty, Option<Constructor>)> {
        let early = self.context.early_return.clone().map(|ty| (ty, None));
        let result = if self.is_early() { early } else { self.context.late_return.clone() };
        result.filter(|(ty, _)| self.can_make(ty))
    }

    pub fn can_jump(&self) -> bool {
        let exits = !self.reachable_targets().is_empty() || self.return_type().is_some();
        exits && self.require_by_stage(Feature::EarlyJumps, Feature::LateJumps).is_some()
    }

    /// A `break`, `continue` or `return` in place of a value of type `ty`.
    pub fn jump(&mut self, ty: &Ty) -> Option<Expr> {
        self.can_jump().then_some(())?;
        let targets = self.reachable_targets();
        if let Some((result, wrapper)) = self.return_type().filter(|_| targets.is_empty() || self.chance(25)) {
            let value = self.sparing(2, |this| this.result(&result));
            return Some(Expr::new(ty, Kind::Return(wrapper), vec![value]));
        }
        let target = self.pick(&targets);
        let is_nearest = self.context.nearest_loop == Some(target.label.id);
        let label = if is_nearest && self.chance(70) { Label { name: None, ..target.label } } else { target.label };
        if target.is_loop && self.chance(45) {
            return Some(Expr::new(ty, Kind::Continue(label), vec![]));
        }
        let value = if target.ty == Ty::UNIT { Expr::unit() } else { self.operand(&target.ty) };
        Some(Expr::new(ty, Kind::Break(label), vec![value]))
    }

    pub fn jumping_block(&mut self, ty: &Ty) -> Option<Expr> {
        self.can_jump().then_some(())?;
        self.scoped(|this| {
            let count = this.rng.i32(0..2);
            let statements = this.statements(count);
            Some(Expr::block(statements, this.jump(ty)?))
        })
    }

    pub fn conditional_jump(&mut self, ty: &Ty) -> Option<Expr> {
        if let Some((condition, failure)) = self.chance(35).then(|| self.rare_failure()).flatten() {
            let exit = Expr::statement(Kind::Return(None), vec![failure]);
            return Some(Expr::statement(Kind::If, vec![condition, exit]));
        }
        self.can_jump().then_some(())?;
        self.scoped(|this| Some(Expr::statement(Kind::If, vec![this.condition(), this.jumping_block(ty)?])))
    }

    /// A condition that seldom holds, and a result that fails stage 1.
    fn rare_failure(&mut self) -> Option<(Expr, Expr)> {
        let result = self.context.failure.clone().filter(|_| self.is_early())?;
        let condition = Expr::op(&Ty::Bool, Op::Equal, vec![self.operand(&Ty::Int), Expr::int(3)]);
        let failure = match result {
            Ty::Result(_) => Expr::new(&result, Kind::Build(Constructor::Err), vec![self.leaf(&Ty::Int)]),
            _ => Expr::new(&result, Kind::Build(Constructor::None), vec![]),
        };
        Some((condition, failure))
    }

    /// A macro that fails stage 1, or returns from stage 2.
    pub fn hidden_return(&mut self, _: &Ty) -> Option<Expr> {
        // No analysis can see the jump.
        (self.mode != Mode::Infer).then_some(())?;
        let late = self.return_type().filter(|(_, wrapper)| !self.is_early() && wrapper.is_none());
        let (condition, value) = self.inside_macro(|this| match late {
            Some((result, _)) => Some((this.operand(&Ty::Bool), this.leaf(&result))),
            None => this.rare_failure(),
        })??;
        Some(Expr::statement(Kind::ReturnIf, vec![condition, value]))
    }
}

/// `left && right`, kept flat so that no `let` ends up in parentheses.
pub fn conjunction(left: Expr, mut right: Expr) -> Expr {
    if right.kind == Kind::And {
        let last = right.parts.remove(1);
        return conjunction(conjunction(left, right.parts.remove(0)), last);
    }
    Expr::new(&Ty::Bool, Kind::And, vec![left, right])
}
