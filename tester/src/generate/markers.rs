//! Crossing between the stages.

use super::scope::Generator;
use crate::ast::{Delimiter, Expr, Kind, Marker, Op, Spelling, Stage, Ty};
use crate::mode::{Feature, Mode};

impl Generator {
    fn spell(&mut self, marker: Marker, ty: &Ty, operand: Expr) -> Expr {
        let spelling = match self.rng.u32(..20) {
            0 => Spelling::Path,
            1..=3 => Spelling::Typed,
            4 => Spelling::Bare(Delimiter::Brackets),
            5 => Spelling::Bare(Delimiter::Braces),
            6..=9 => Spelling::Bare(Delimiter::Parentheses),
            _ => Spelling::Usual,
        };
        Expr::new(ty, Kind::Marker(marker, spelling), vec![operand])
    }

    /// `next!` of what `operand` makes.
    pub fn next(&mut self, operand: impl FnOnce(&mut Self) -> Option<Expr>) -> Option<Expr> {
        self.can_stage().then_some(())?;
        let operand = self.scoped(|this| {
            let context = &mut this.context;
            context.stage = Stage::Two;
            context.inside_next = true;
            context.unspeculated_from = this.bindings.len();
            context.targets.retain(|target| target.stage == Stage::Two);
            context.early_return = None;
            // A speculated failure is one that `infer` is free to leave for stage 2.
            if this.mode == Mode::Infer {
                context.failure = None;
            }
            operand(this)
        })?;
        Some(self.spell(Marker::Next, &operand.ty.clone().next(), operand))
    }

    /// `prev!` of what `operand` makes, which is a `Next`.
    pub fn prev(&mut self, operand: impl FnOnce(&mut Self) -> Option<Expr>) -> Option<Expr> {
        (!self.is_early()).then_some(())?;
        let operand = self.scoped(|this| {
            this.context.stage = Stage::One;
            operand(this)
        })?;
        let Ty::Next(ty) = operand.ty.clone() else {
            unreachable!("`prev!` of {:?}", operand.ty);
        };
        Some(self.spell(Marker::Prev, &ty, operand))
    }

    /// `hold!`, at either stage, of what `operand` makes.
    pub fn hold(&mut self, operand: impl FnOnce(&mut Self) -> Option<Expr>) -> Option<Expr> {
        self.context.markers_allowed.then_some(())?;
        let operand = self.scoped(|this| {
            this.context.stage = Stage::One;
            this.context.markers_allowed = false;
            this.context.temporaries_allowed = false;
            this.context.forbid_jumps();
            operand(this)
        })?;
        let ty = if self.is_early() { operand.ty.clone().next() } else { operand.ty.clone() };
        Some(self.spell(Marker::Hold, &ty, operand))
    }

    pub fn quoted(&mut self, ty: &Ty) -> Option<Expr> {
        let Ty::Next(inner) = ty else { return None };
        self.next(|this| Some(this.expr(inner)))
    }

    pub fn spliced(&mut self, ty: &Ty) -> Option<Expr> {
        can_cross(ty).then_some(())?;
        self.prev(|this| Some(this.expr(&ty.clone().next())))
    }

    pub fn held(&mut self, ty: &Ty) -> Option<Expr> {
        let inner = match ty {
            Ty::Next(inner) => inner,
            _ if self.is_early() => return None,
            _ => ty,
        };
        inner.is_scalar().then_some(())?;
        self.hold(|this| Some(this.expr(inner)))
    }

    /// A held value that is not `Copy`, to be used where it lies.
    pub fn held_place(&mut self, ty: &Ty) -> Option<Expr> {
        (!self.is_early()).then_some(())?;
        if *ty == Ty::Guard {
            self.require(Feature::HeldGuards)?;
            return self.hold(|this| this.read(|ty| *ty == Ty::Guard));
        }
        let vector = Ty::Vec(Box::new(Ty::Int));
        self.hold(|this| Some(Expr::op(&vector, Op::ToVec, vec![this.expr(&Ty::List)])))
    }

    /// A variable of the other stage, by way of `prev!` or `hold!`.
    pub fn crossed_variable(&mut self, ty: &Ty) -> Option<Expr> {
        if ty.is_scalar() && !self.is_early() && self.chance(35) {
            return self.hold(|this| this.read(|other| other == ty));
        }
        self.prev(|this| this.read(|other| matches!(other, Ty::Next(inner) if **inner == *ty)))
    }

    /// The place of a variable that `find` picks, of this stage or through `prev!`.
    pub fn either_place(&mut self, find: impl Fn(&mut Self, bool) -> Option<usize>) -> Option<Expr> {
        let own = |this: &mut Self| find(this, false).map(|index| this.place(index));
        let crossed = |this: &mut Self| {
            let operand = this.prev(|this| find(this, true).map(|index| this.place(index)))?;
            // A place in braces would start a statement of its own.
            Some(Expr { kind: Kind::Marker(Marker::Prev, Spelling::Usual), ..operand })
        };
        if self.chance(50) {
            own(self).or_else(|| crossed(self))
        } else {
            crossed(self).or_else(|| own(self))
        }
    }
}

fn can_cross(ty: &Ty) -> bool {
    ty.is_scalar() || [Ty::UNIT, Ty::Guard, Ty::List].contains(ty)
}
