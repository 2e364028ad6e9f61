//! Loops, and the iterator methods that are loops by another name. All of them end.

use super::control::conjunction;
use super::data::Bound;
use super::scope::{Generator, Rule, State};
use crate::ast::{Constructor, Edition, Expr, Kind, Label, Op, Parameter, Passing, Pattern, Stage, Ty, Variable};
use crate::mode::Feature;

/// An iterator, and what a loop over it must know.
struct Items {
    iterator: Expr,
    item: Ty,
    /// The variable that it borrows.
    source: Option<usize>,
}

impl Generator {
    fn require_loops(&self) -> Option<()> {
        self.require_by_stage(Feature::EarlyLoops, Feature::LateLoops)
    }

    pub fn any_loop(&mut self, ty: &Ty) -> Option<Expr> {
        self.require_loops()?;
        let rules: [(u32, Rule); 5] = [
            (10, Generator::for_loop),
            (4, Generator::while_loop),
            (3, Generator::countdown_loop),
            (12, Generator::draining_loop),
            (3, Generator::endless_loop),
        ];
        self.apply_one(ty, &rules)
    }

    fn open_loop(&mut self, ty: &Ty) -> Label {
        self.forbid_moves();
        let labelled = self.chance(45);
        self.open_target(true, ty, labelled)
    }

    fn loop_body(&mut self, mut opening: Vec<Expr>) -> Expr {
        let (before, after) = (self.rng.i32(0..3), self.rng.i32(1..3));
        opening.extend(self.sparing(self.budget / 2, |this| this.statements(before)));
        opening.extend(self.chance(50).then(|| self.conditional_jump(&Ty::UNIT)).flatten());
        opening.extend(self.statements(after));
        Expr::block(opening, Expr::unit())
    }

    /// A small number of iterations.
    fn count(&mut self) -> Expr {
        if self.chance(35) {
            return Expr::int(self.rng.i64(2..4));
        }
        self.operand(&Ty::Int).modulo(4)
    }

    fn items(&mut self) -> Items {
        let iterator = |item: &Ty, op: Op, over: Expr| Expr::op(&Ty::Items(Box::new(item.clone())), op, vec![over]);
        let item_of = |ty: &Ty| match ty {
            Ty::Vec(item) | Ty::Array(item) => Some((**item).clone()),
            _ => None,
        };
        if self.can_stage() && self.chance(80) {
            let source = self.find(|_, binding| item_of(&binding.ty).is_some_and(|item| item.is_copy()));
            let owned = (source.is_none() || self.chance(30)).then(|| self.read(|ty| item_of(ty).is_some()));
            let (op, over, source) = match owned.flatten() {
                Some(collection) => (Op::IntoIter, Some(collection), None),
                None => (Op::Iter, source.map(|index| self.place(index)), source),
            };
            if let Some((item, over)) = over.and_then(|over| Some((item_of(&over.ty)?, over))) {
                return Items { iterator: iterator(&item, op, over), item, source };
            }
        }
        let iterator = if self.has(Feature::Lists) && self.chance(50) {
            iterator(&Ty::Int, Op::Iter, self.operand(&Ty::List))
        } else if self.chance(15) {
            iterator(&Ty::Int, Op::Reverse, iterator(&Ty::Int, Op::Range, self.count()))
        } else {
            iterator(&Ty::Int, Op::Range, self.count())
        };
        Items { iterator, item: Ty::Int, source: None }
    }

    /// Binds an item's pattern, after those in `bound`, and makes the code that sees them.
    fn for_item<T>(&mut self, items: &Items, mut bound: Bound, body: impl FnOnce(&mut Self, Pattern) -> T) -> T {
        let scoped = |this: &mut Self| {
            this.scoped(|this| {
                this.forbid_moves();
                let mut pattern = this.irrefutable(&items.item, &mut bound);
                if items.iterator.kind == Kind::Op(Op::Iter) {
                    // `&mut x` would mean something else.
                    if let (Pattern::Bind(variable), Some((declared, _))) = (&mut pattern, bound.last_mut()) {
                        (variable.mutable, declared.mutable) = (false, false);
                    }
                    pattern = Pattern::Reference(Box::new(pattern));
                }
                this.declare_all(bound);
                body(this, pattern)
            })
        };
        match items.source {
            Some(index) => self.borrowing(index, scoped),
            None => scoped(self),
        }
    }

    fn for_loop(&mut self, ty: &Ty) -> Option<Expr> {
        let items = self.items();
        let (kind, body) = self.for_item(&items, Vec::new(), |this, pattern| {
            let label = this.open_loop(ty);
            if this.can_stage() && this.has(Feature::LateJumps) && this.chance(25) {
                this.leave_exits_to_stage_two();
            }
            (Kind::For(label, pattern), this.loop_body(vec![]))
        });
        Some(Expr::statement(kind, vec![items.iterator, body]))
    }

    /// Lets stage 2 jump out of the stage-1 loop just opened. That puts its body under stage-2
    /// control, which no stage-1 jump may leave.
    fn leave_exits_to_stage_two(&mut self) {
        let context = &mut self.context;
        context.targets.last_mut().expect("a loop is open").stage = Stage::Two;
        context.targets.retain(|target| target.stage == Stage::Two);
        context.unspeculated_from = self.bindings.len();
        (context.early_return, context.failure) = (None, None);
    }

    /// `{ let mut counter = count; .. }` around the loop that `make` builds on the counter.
    fn counted(&mut self, make: impl FnOnce(&mut Self, Expr) -> Expr) -> Option<Expr> {
        Some(self.scoped(|this| {
            let count = this.count();
            // Only counters have this name, so nothing hides it from its loop.
            let counter =
                Variable { id: this.fresh_id(), name: "left", mutable: true, annotated: true, borrowed: false };
            this.declare(counter, &Ty::Int, State::Counter);
            let binding = Expr::statement(Kind::Let(Pattern::Bind(counter), Some(Ty::Int)), vec![count]);
            Expr::block(vec![binding], make(this, Expr::variable(&Ty::Int, counter)))
        }))
    }

    fn while_loop(&mut self, ty: &Ty) -> Option<Expr> {
        self.counted(|this, counter| {
            let mut condition = Expr::op(&Ty::Bool, Op::Less, vec![Expr::int(0), counter.clone()]);
            let label = this.open_loop(ty);
            // A `continue` in the condition would skip the count.
            let targets = std::mem::take(&mut this.context.targets);
            if this.chance(40) {
                let chains = this.program.edition == Edition::E2024 && this.has(Feature::LetChains);
                let second = if chains { this.condition() } else { this.operand(&Ty::Bool) };
                condition = conjunction(condition, second);
            }
            this.context.targets = targets;
            Expr::statement(Kind::While(label), vec![condition, this.loop_body(vec![decrement(counter)])])
        })
    }

    fn while_some(&mut self, source: Expr, item: &Ty) -> Expr {
        self.scoped(|this| {
            let (label, mut bound) = (this.open_loop(&Ty::UNIT), Vec::new());
            let pattern = this.destructuring(Constructor::Some, std::slice::from_ref(item), &mut bound);
            this.declare_all(bound);
            let test = Expr::new(&Ty::Bool, Kind::Test(pattern), vec![source]);
            Expr::statement(Kind::While(label), vec![test, this.loop_body(vec![])])
        })
    }

    fn countdown_loop(&mut self, _: &Ty) -> Option<Expr> {
        self.counted(|this, counter| {
            this.while_some(Expr::op(&Ty::Int.option(), Op::Countdown, vec![counter]), &Ty::Int)
        })
    }

    fn draining_loop(&mut self, _: &Ty) -> Option<Expr> {
        let index = self.find_mutable(|ty| matches!(ty, Ty::Vec(_)))?;
        let vector = self.place(index);
        let Ty::Vec(item) = vector.ty.clone() else {
            return None;
        };
        let popped = Expr::op(&Ty::Option(item.clone()), Op::Pop, vec![vector]);
        Some(self.borrowing(index, |this| this.while_some(popped, &item)))
    }

    /// A `loop`, which breaks with a value of type `ty`.
    pub fn endless_loop(&mut self, ty: &Ty) -> Option<Expr> {
        self.require_loops()?;
        self.counted(|this, counter| {
            let label = this.open_loop(ty);
            let is_over = Expr::op(&Ty::Bool, Op::Less, vec![counter.clone(), Expr::int(0)]);
            let value = if *ty == Ty::UNIT { Expr::unit() } else { this.leaf(ty) };
            let exit = Expr::statement(Kind::Break(Label { name: None, ..label }), vec![value]);
            let opening = vec![decrement(counter), Expr::statement(Kind::If, vec![is_over, exit])];
            Expr::new(ty, Kind::Loop(label), vec![this.loop_body(opening)])
        })
    }

    /// The closure for an iterator's method, which takes an accumulator first if there is one.
    fn item_closure(&mut self, items: &Items, accumulator: Option<&Ty>, result: &Ty) -> Expr {
        let (mut parameters, mut bound) = (Vec::new(), Vec::new());
        if let Some(ty) = accumulator {
            let pattern = Pattern::Bind(self.binder(ty, false, &mut bound));
            parameters.push(Parameter { pattern, ty: ty.clone() });
        }
        self.for_item(items, bound, |this, pattern| {
            this.context.forbid_jumps();
            this.context.failure = None;
            this.context.markers_allowed &= !this.is_early() || this.has(Feature::Iterators);
            parameters.push(Parameter { pattern, ty: items.item.clone() });
            let inputs = parameters.iter().map(|parameter| parameter.ty.clone()).collect();
            let ty = Ty::Closure(Passing::Impl, inputs, Box::new(result.clone()));
            let body = if *result == Ty::UNIT || this.chance(30) { this.block(result) } else { this.expr(result) };
            Expr::new(&ty, Kind::Closure(parameters), vec![body])
        })
    }

    fn require_iterators(&self) -> Option<()> {
        self.require(if self.can_stage() { Feature::Iterators } else { Feature::GroundClosures })
    }

    pub fn fold(&mut self, ty: &Ty) -> Option<Expr> {
        self.require_iterators()?;
        [Ty::Int, Ty::Int.next()].contains(ty).then_some(())?;
        let items = self.items();
        let first = match items.source {
            Some(index) => self.borrowing(index, |this| this.leaf(ty)),
            None => self.leaf(ty),
        };
        let closure = self.item_closure(&items, Some(ty), ty);
        Some(Expr::new(ty, Kind::Fold, vec![items.iterator, first, closure]))
    }

    pub fn for_each(&mut self, ty: &Ty) -> Option<Expr> {
        self.require_iterators()?;
        let items = self.items();
        let closure = self.item_closure(&items, None, ty);
        Some(Expr::statement(Kind::ForEach, vec![items.iterator, closure]))
    }

    pub fn map_collect(&mut self, ty: &Ty) -> Option<Expr> {
        self.require_iterators()?;
        let Ty::Vec(item) = ty else { return None };
        let items = self.items();
        let closure = self.item_closure(&items, None, item);
        Some(Expr::new(ty, Kind::MapCollect, vec![items.iterator, closure]))
    }
}

fn decrement(counter: Expr) -> Expr {
    Expr::statement(Kind::Assign(Some(Op::Subtract)), vec![counter, Expr::int(1)])
}
