//! Expressions, by the type wanted.

use super::scope::{Generator, Rule};
use crate::ast::{Constant, Constructor, Expr, Generics, Kind, Layout, Op, Stage, Ty};
use crate::mode::{Feature, Mode};
use crate::support::LISTS;

const DEEPEST: u32 = 10;

const ANY_TYPE: [(u32, Rule); 13] = [
    (40, Generator::quoted),
    (10, Generator::held),
    (16, Generator::spliced),
    (40, Generator::call),
    (50, Generator::apply),
    (12, Generator::branch),
    (8, Generator::matching),
    (8, |this, ty| Some(this.block(ty))),
    (3, Generator::labelled_block),
    (3, Generator::endless_loop),
    (6, Generator::fold),
    (30, Generator::part),
    (25, Generator::build),
];

const INT: [(u32, Rule); 12] = [
    (30, Generator::arithmetic),
    (35, Generator::event),
    (20, Generator::peek),
    (25, Generator::question_mark),
    (3, |this, ty| Some(this.op(ty, Op::UnwrapOr, &[Ty::Int.option(), Ty::Int]))),
    (2, |this, ty| Some(this.op(ty, Op::Negate, &[Ty::Int]))),
    (5, Generator::length),
    (8, |this, ty| this.gated(Feature::Generics, ty, Op::FromGeneric, &[Ty::Generic])),
    (8, |this, ty| this.gated(Feature::LocalItems, ty, Op::Twice, &[Ty::Int])),
    (6, |this, ty| this.macro_call(ty, Op::Sum, &[Ty::Int, Ty::Int])),
    (6, |this, ty| this.macro_call(ty, Op::Digits, &[Ty::Int])),
    (25, |this, ty| Some(this.leaf(ty))),
];

const BOOL: [(u32, Rule); 4] = [
    (90, |this, _| Some(this.comparison())),
    (35, Generator::lazy),
    (6, |this, ty| Some(this.op(ty, Op::Not, &[Ty::Bool]))),
    (8, |this, ty| this.macro_call(ty, Op::Matches, &[Ty::Int.option()])),
];

const OPTION: [(u32, Rule); 2] = [
    (60, |this, ty| Some(this.op(ty, Op::Positive, &[Ty::Int]))),
    (25, |this, ty| this.gated(Feature::Lists, ty, Op::Get, &[Ty::List, Ty::Int])),
];

impl Generator {
    pub fn expr(&mut self, ty: &Ty) -> Expr {
        self.expr_by(ty, &[(12, |this, ty| Some(this.leaf(ty)))])
    }

    /// Like [`Generator::expr`], with some rules added.
    pub fn expr_by(&mut self, ty: &Ty, extra: &[(u32, Rule)]) -> Expr {
        if self.is_spent() {
            return self.leaf(ty);
        }
        let own: &[(u32, Rule)] = match ty {
            Ty::Int => &INT,
            Ty::Bool => &BOOL,
            Ty::Option(inner) if **inner == Ty::Int => &OPTION,
            Ty::Option(_) => &[(30, Generator::pop)],
            Ty::List => &[(60, |this, ty| Some(this.op(ty, Op::Rest, &[Ty::List])))],
            Ty::Generic => &[(40, |this, ty| Some(this.op(ty, Op::ToGeneric, &[Ty::Int])))],
            Ty::Guard => &[(40, |this, ty| Some(this.leaf(ty)))],
            _ => &[],
        };
        let rules = [&ANY_TYPE, own, extra].concat();
        self.deeper(|this| this.apply_one(ty, &rules)).unwrap_or_else(|| self.leaf(ty))
    }

    pub fn is_spent(&self) -> bool {
        self.budget <= 0 || self.context.depth >= DEEPEST
    }

    /// Pays for one construct, and makes it one level down.
    pub fn deeper<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.budget -= 1;
        self.context.depth += 1;
        let made = body(self);
        self.context.depth -= 1;
        made
    }

    /// Makes something out of no more than `share` of the budget, to leave some for what follows.
    pub fn sparing<T>(&mut self, share: i32, body: impl FnOnce(&mut Self) -> T) -> T {
        let reserved = (self.budget - share).max(0);
        self.budget -= reserved;
        let made = body(self);
        self.budget += reserved;
        made
    }

    /// A small condition, scrutinee or operand. At stage 1 it is ground, as a rule.
    pub fn operand(&mut self, ty: &Ty) -> Expr {
        let is_plain = self.is_early() && ty.is_ground() && !self.has(Feature::BusyOperands);
        let share = if is_plain { self.pick(&[0, 0, 0, 1, 1, 2]) } else { self.pick(&[0, 1, 1, 2, 3, 6]) };
        self.scoped(|this| {
            this.context.markers_allowed &= !is_plain;
            this.sparing(share, |this| this.expr(ty))
        })
    }

    pub fn op(&mut self, ty: &Ty, op: Op, operands: &[Ty]) -> Expr {
        Expr::op(ty, op, operands.iter().map(|ty| self.operand(ty)).collect())
    }

    fn gated(&mut self, feature: Feature, ty: &Ty, op: Op, operands: &[Ty]) -> Option<Expr> {
        self.require(feature).map(|()| self.op(ty, op, operands))
    }

    /// Makes the arguments of a macro, which cannot be split at stage 1.
    pub fn inside_macro<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.require(Feature::Macros)?;
        Some(self.scoped(|this| {
            this.context.markers_allowed &= !this.is_early();
            this.context.temporaries_allowed = false;
            this.context.forbid_jumps();
            body(this)
        }))
    }

    fn macro_call(&mut self, ty: &Ty, op: Op, operands: &[Ty]) -> Option<Expr> {
        self.inside_macro(|this| this.op(ty, op, operands))
    }

    /// A variable, a literal or the like.
    pub fn leaf(&mut self, ty: &Ty) -> Expr {
        if let Ty::Next(inner) = ty {
            let read = self.chance(55).then(|| self.read(|other| other == ty)).flatten();
            let quoted = || self.next(|this| Some(this.late_leaf(inner)));
            return read.or_else(quoted).expect("a `Next` is wanted only where markers are allowed");
        }
        let rules: [(u32, Rule); 4] = [
            (60, |this, ty| this.read(|other| other == ty)),
            (70, Generator::crossed_variable),
            (15, Generator::constant),
            (15, |this, ty| Some(this.literal(ty))),
        ];
        self.apply_one(ty, &rules).expect("a literal always applies")
    }

    /// A leaf that often leaves a trace, so that the log shows when its `next!` ran.
    fn late_leaf(&mut self, ty: &Ty) -> Expr {
        let leaf = self.leaf(ty);
        if *ty == Ty::Int && self.chance(70) {
            return self.logged(leaf);
        }
        leaf
    }

    fn literal(&mut self, ty: &Ty) -> Expr {
        match ty {
            Ty::Int => Expr::int(self.rng.i64(0..6)),
            Ty::Bool if self.chance(10) => Expr::new(ty, Kind::Bool(self.rng.bool()), vec![]),
            Ty::Bool => self.comparison(),
            Ty::List => Expr::op(ty, Op::List(self.rng.usize(..LISTS.len())), vec![]),
            Ty::Guard => Expr::op(ty, Op::NewGuard(self.fresh_id()), vec![]),
            Ty::Generic => Expr::op(ty, Op::ToGeneric, vec![self.leaf(&Ty::Int)]),
            Ty::Option(inner) if **inner == Ty::Int => Expr::op(ty, Op::Positive, vec![self.leaf(&Ty::Int)]),
            Ty::Closure(..) => self.closure(ty),
            _ => self.build(ty).expect("the other types have constructors"),
        }
    }

    fn constant(&mut self, ty: &Ty) -> Option<Expr> {
        let layout = self.program.layout;
        // Residual source has no `Self`.
        let has_self = layout == Layout::Impl && self.mode != Mode::Residual;
        let constants = [
            (Constant::Fragment, layout == Layout::MacroRules),
            (Constant::Parameter, self.program.generics != Generics::None),
            (Constant::Associated, has_self),
            (Constant::Receiver, layout == Layout::Impl && self.is_early()),
            (Constant::Local, self.has(Feature::LocalItems)),
        ];
        let usable = constants.into_iter().filter(|(_, usable)| *usable && *ty == Ty::Int);
        let (constant, _) = self.rng.choice(usable.collect::<Vec<_>>())?;
        Some(Expr::new(ty, Kind::Constant(constant), vec![]))
    }

    fn arithmetic(&mut self, ty: &Ty) -> Option<Expr> {
        Some(match self.pick(&[Op::Add, Op::Add, Op::Subtract, Op::Multiply]) {
            Op::Multiply => self.op(ty, Op::Multiply, &[Ty::Int, Ty::Int]).modulo(17),
            op => self.op(ty, op, &[Ty::Int, Ty::Int]),
        })
    }

    fn comparison(&mut self) -> Expr {
        let left = self.operand(&Ty::Int);
        let (op, left, right) = match self.rng.u32(..4) {
            0 => (Op::Equal, left.modulo(2), Expr::int(0)),
            1 => (Op::Less, left, self.operand(&Ty::Int)),
            _ => (Op::Less, left, Expr::int(self.rng.i64(1..4))),
        };
        Expr::op(&Ty::Bool, op, vec![left, right])
    }

    /// `let .. = left && { .. };` or the same with `||`, so that stage 1 may skip stage-2 work.
    pub fn lazy_block(&mut self, _: &Ty) -> Option<Expr> {
        let kind = self.pick(&[Kind::And, Kind::Or]);
        let operands = vec![self.operand(&Ty::Bool), self.block(&Ty::Bool)];
        Some(self.bind(Expr::new(&Ty::Bool, kind, operands)))
    }

    fn lazy(&mut self, ty: &Ty) -> Option<Expr> {
        let kind = self.pick(&[Kind::And, Kind::Or]);
        let left = self.operand(ty);
        let right = if self.chance(30) { self.block(ty) } else { self.operand(ty) };
        Some(Expr::new(ty, kind, vec![left, right]))
    }

    pub fn event(&mut self, _: &Ty) -> Option<Expr> {
        let operand = self.operand(&Ty::Int);
        Some(self.logged(operand))
    }

    pub fn logged(&mut self, value: Expr) -> Expr {
        Expr::op(&Ty::Int, Op::Event(self.fresh_id()), vec![value])
    }

    pub fn peek(&mut self, _: &Ty) -> Option<Expr> {
        let receivers: [(u32, Rule); 3] = [
            (2, |this, ty| {
                this.either_place(|this, crossed| {
                    let wanted = if crossed { ty.clone().next() } else { ty.clone() };
                    this.find(|_, binding| binding.ty == wanted)
                })
            }),
            (2, Generator::held_place),
            (3, |this, ty| {
                // Inside `next!`, a stage-1 temporary has no stage-1 statement to end with.
                let has_owner = this.context.stage == Stage::Two || !this.context.inside_next;
                this.require(Feature::Temporaries)?;
                (this.context.temporaries_allowed && has_owner).then(|| this.literal(ty))
            }),
        ];
        Some(Expr::op(&Ty::Int, Op::Peek, vec![self.apply_one(&Ty::Guard, &receivers)?]))
    }

    fn length(&mut self, ty: &Ty) -> Option<Expr> {
        let receivers: [(u32, Rule); 3] = [
            (2, |this, ty| this.require(Feature::Lists).map(|()| this.operand(ty))),
            (2, |this, ty| this.require(Feature::Lists).and_then(|()| this.held_place(ty))),
            (4, |this, _| {
                let index = this.find(|_, binding| matches!(binding.ty, Ty::Vec(_)))?;
                Some(this.place(index))
            }),
        ];
        Some(Expr::op(ty, Op::Length, vec![self.apply_one(&Ty::List, &receivers)?]))
    }

    /// `?` on an `Option` at stage 2, or on whatever fails stage 1.
    pub fn question_mark(&mut self, ty: &Ty) -> Option<Expr> {
        if !self.is_early() {
            let (result, wrapper) = self.context.late_return.clone()?;
            (result == Ty::Int.option()).then_some(())?;
            return Some(Expr::new(ty, Kind::Try(wrapper), vec![self.operand(&result)]));
        }
        let (success, _) = self.context.failure.as_ref()?.success()?;
        let mut checked = self.op(&Ty::Result(Box::new(Ty::Int)), Op::Check, &[Ty::Int]);
        if success == Constructor::Some {
            checked = Expr::op(&Ty::Int.option(), Op::Discard, vec![checked]);
        }
        Some(Expr::new(ty, Kind::Try(None), vec![checked]))
    }
}
