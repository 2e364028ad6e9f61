//! Calls of staged functions, and closures.

use super::data::annotate;
use super::scope::{Generator, State};
use crate::ast::{Expr, Function, Kind, Marker, Op, Parameter, Passing, Pattern, Recursion, Ty};
use crate::mode::Feature;

/// Under `memo`, a stage-1 integer argument is taken modulo this.
const MEMO_STATES: i64 = 2;

impl Generator {
    fn is_recursive_call(&self, callee: &Function) -> bool {
        let caller = &self.program.functions[self.current];
        caller.recursion != Recursion::None && callee.recursion != Recursion::None
    }

    /// Some function that may be called from here, and whose result passes `test`.
    fn callee(&mut self, test: impl Fn(&Ty) -> bool) -> Option<Function> {
        self.can_stage().then_some(())?;
        let callable = |callee: &&Function| {
            let in_order =
                if self.is_recursive_call(callee) { self.context.recursion_allowed } else { callee.id > self.current };
            let failure = self.context.failure.as_ref();
            in_order && (callee.result.success().is_none() || failure.is_some()) && test(callee.result.payload())
        };
        let callees: Vec<Function> = self.program.functions.iter().filter(callable).cloned().collect();
        self.rng.choice(callees)
    }

    pub fn call(&mut self, ty: &Ty) -> Option<Expr> {
        // Only an annotation tells of an unseen callee's result that it is more than a `Next`.
        (self.program.layout.is_block() || matches!(ty, Ty::Next(_))).then_some(())?;
        let callee = self.callee(|result| result == ty)?;
        Some(self.call_of(&callee))
    }

    pub fn call_statement(&mut self, _: &Ty) -> Option<Expr> {
        let callee = self.callee(|_| true)?;
        let call = self.call_of(&callee);
        Some(if call.ty == Ty::UNIT { call } else { self.bind(call) })
    }

    /// A recursive call, if one is allowed here and has this type.
    pub fn recursive_call(&mut self, ty: &Ty) -> Option<Expr> {
        if !self.is_early() {
            return self.prev(|this| this.recursive_call(&ty.clone().next()));
        }
        self.context.recursion_allowed.then(|| self.call(ty))?
    }

    fn call_of(&mut self, callee: &Function) -> Expr {
        if callee.parameters.iter().any(|parameter| matches!(parameter.ty, Ty::Closure(Passing::Mutable, ..))) {
            self.with_total(|this, total| this.call_counting(callee, Some(total)))
        } else {
            self.call_counting(callee, None)
        }
    }

    /// A call whose closure argument changes `total`, if that is given.
    fn call_counting(&mut self, callee: &Function, total: Option<&Expr>) -> Expr {
        let is_recursive = self.is_recursive_call(callee);
        let mut arguments = Vec::new();
        for (position, parameter) in callee.parameters.iter().enumerate() {
            arguments.push(match (callee.recursion, &parameter.ty) {
                (Recursion::None, ty) => self.argument(ty, total),
                (_, ty) if position == 0 => self.fuel(ty, is_recursive),
                (Recursion::SelfLink, ty) if is_recursive && ty.is_ground() => self.place(position),
                (Recursion::Memoized, ty) if is_recursive && ty.is_ground() => {
                    let is_unchanged = callee.id == self.current && self.chance(30);
                    if is_unchanged {
                        self.place(position)
                    } else {
                        self.memo_key(ty)
                    }
                }
                (_, ty) => self.argument(ty, total),
            });
        }
        let call = Expr::new(&callee.result, Kind::Call(callee.id), arguments);
        match callee.result.success() {
            Some((_, payload)) => Expr::new(payload, Kind::Try(None), vec![call]),
            None => call,
        }
    }

    /// A stage-1 argument that takes few values, so that a memoized stage 1 ends.
    fn memo_key(&mut self, ty: &Ty) -> Expr {
        match ty {
            Ty::Int => self.operand(ty).modulo(MEMO_STATES),
            Ty::Generic => Expr::op(ty, Op::ToGeneric, vec![self.memo_key(&Ty::Int)]),
            Ty::Option(_) => Expr::op(ty, Op::Positive, vec![self.memo_key(&Ty::Int)]),
            _ => self.operand(ty),
        }
    }

    /// The first argument of a recursive function: a small number, or one less than the caller's.
    fn fuel(&mut self, ty: &Ty, is_recursive: bool) -> Expr {
        let fuel = if is_recursive {
            let own = if ty.is_ground() { self.place(0) } else { self.place(0).marked(Marker::Prev, &Ty::Int) };
            Expr::op(&Ty::Int, Op::Subtract, vec![own, Expr::int(1)])
        } else {
            Expr::int(self.rng.i64(1..4))
        };
        if ty.is_ground() {
            fuel
        } else {
            fuel.next()
        }
    }

    fn argument(&mut self, ty: &Ty, total: Option<&Expr>) -> Expr {
        let Ty::Closure(passing, ..) = ty else {
            return self.operand(ty);
        };
        let closure = self.scoped(|this| {
            // Each level of such a recursion would have a closure type of its own.
            this.context.recursion_allowed &= *passing == Passing::Dyn;
            this.sparing(3, |this| match total {
                Some(total) => this.counting_closure(ty, total),
                None => this.closure(ty),
            })
        });
        if *passing == Passing::Dyn {
            Expr::op(ty, Op::Borrow, vec![closure])
        } else {
            closure
        }
    }

    pub fn staged_closure_type(&mut self, passing: Passing) -> Ty {
        let late = Ty::Int.next();
        let inputs = self.pick(&[vec![late.clone()], vec![Ty::Int, late.clone()], vec![Ty::Int]]);
        Ty::Closure(passing, inputs, Box::new(late))
    }

    pub fn closure_binding(&mut self, _: &Ty) -> Option<Expr> {
        let ty = if self.can_stage() && self.has(Feature::StagedClosures) {
            self.staged_closure_type(Passing::Impl)
        } else {
            self.require(Feature::GroundClosures)?;
            Ty::Closure(Passing::Impl, vec![Ty::Int], Box::new(Ty::Int))
        };
        let closure = self.scoped(|this| {
            this.context.recursion_allowed &= !this.is_early();
            this.closure(&ty)
        });
        let variable = self.fresh_variable(&[]);
        self.declare(variable, &ty, State::Free);
        Some(Expr::statement(Kind::Let(Pattern::Bind(variable), None), vec![closure]))
    }

    pub fn closure(&mut self, ty: &Ty) -> Expr {
        let Ty::Closure(_, inputs, result) = ty else {
            unreachable!("{ty:?} is not a closure");
        };
        self.scoped(|this| {
            this.forbid_moves();
            this.context.uncaptured_from = this.bindings.len();
            this.context.markers_allowed &= !this.is_early() || !ty.is_ground();
            this.context.forbid_jumps();
            this.context.failure = None;
            if this.is_early() {
                this.allow_returns(result);
            } else {
                this.context.late_return = Some(((**result).clone(), None));
            }
            let (mut parameters, mut bound) = (Vec::new(), Vec::new());
            for ty in inputs {
                let mut pattern = this.irrefutable(ty, &mut bound);
                annotate(&mut pattern, &mut bound);
                parameters.push(Parameter { pattern, ty: ty.clone() });
            }
            this.declare_all(bound);
            let body = if this.chance(40) { this.block(result) } else { this.expr(result) };
            Expr::new(ty, Kind::Closure(parameters), vec![body])
        })
    }

    pub fn apply(&mut self, ty: &Ty) -> Option<Expr> {
        let index = self.find(|_, binding| matches!(&binding.ty, Ty::Closure(_, _, result) if **result == *ty))?;
        let closure = self.place(index);
        let Ty::Closure(_, inputs, _) = closure.ty.clone() else {
            return None;
        };
        let mut parts = vec![closure];
        let mut arguments = |this: &mut Self| parts.extend(inputs.iter().map(|ty| this.operand(ty)));
        if self.bindings[index].variable.mutable {
            self.borrowing(index, arguments);
        } else {
            arguments(self);
        }
        Some(Expr::new(ty, Kind::Apply, parts))
    }
}
