//! Signatures and bodies.

use super::data::{annotate, Bound};
use super::scope::{Context, Generator};
use crate::ast::{
    Expr, Function, Generics, Kind, Layout, Marker, Op, Parameter, Passing, Pattern, Recursion, Setting, Ty, Variable,
};
use crate::mode::{Feature, Mode};

/// Parameters that a recursive call passes on have these names, which nothing shadows.
const KEPT_NAMES: [&str; 6] = ["fuel", "first", "second", "third", "fourth", "fifth"];

impl Generator {
    /// A function with no body yet, and the variables of its parameters.
    pub fn signature(
        &mut self,
        id: usize,
        recursion: Recursion,
        failure: Option<fn(Box<Ty>) -> Ty>,
    ) -> (Function, Bound) {
        let is_cyclic = matches!(recursion, Recursion::SelfLink | Recursion::Memoized);
        let is_private = id > 0 && self.program.layout == Layout::Module && !is_cyclic && !self.program.is_memoized();
        // `generalize` refuses a parameter that is a pattern.
        let needs_names = is_cyclic || self.program.has(Setting::Generalize);
        let (mut parameters, mut bound) = (Vec::new(), Vec::new());
        for (position, ty) in self.parameter_types(id, recursion, is_private).into_iter().enumerate() {
            let mut pattern = if needs_names || (position == 0 && recursion == Recursion::Early) {
                let variable = Variable { name: KEPT_NAMES[position], ..self.fresh_variable(&[]) };
                bound.push((variable, ty.clone()));
                Pattern::Bind(variable)
            } else {
                self.irrefutable(&ty, &mut bound)
            };
            annotate(&mut pattern, &mut bound);
            parameters.push(Parameter { pattern, ty });
        }
        let payload = self.payload_type(id, recursion, is_private);
        let result = match failure {
            Some(fallible) if matches!(payload, Ty::Next(_)) => fallible(Box::new(payload)),
            _ => payload,
        };
        (Function { id, parameters, result, recursion, body: Expr::unit() }, bound)
    }

    fn parameter_types(&mut self, id: usize, recursion: Recursion, is_private: bool) -> Vec<Ty> {
        let mut types = vec![Ty::Int, Ty::Int.next()];
        for _ in 0..self.rng.u32(..3) {
            let ground = self.ground_type();
            let is_kept = self.program.is_memoized() || recursion == Recursion::SelfLink;
            types.push(match self.rng.u32(..6) {
                0 | 1 if is_private => self.mixed_type().unwrap_or(ground),
                2 if self.has(Feature::MixedData) && !is_kept => Ty::Tuple(vec![Ty::Int, Ty::Int.next()]),
                0..=2 if !(is_kept && ground == Ty::Guard) => ground,
                _ => ground.next(),
            });
        }
        if id > 0 && self.has(Feature::ClosureParameters) {
            let mut ways = Vec::new();
            // A `&dyn Fn` parameter shares a boundary with every function that writes a closure
            // for it, so none of those may have a type parameter of its own.
            let mut earlier = self.program.functions.iter().flat_map(|function| &function.parameters);
            let follows_generic =
                earlier.any(|parameter| matches!(parameter.ty, Ty::Closure(passing, ..) if passing != Passing::Dyn));
            ways.extend((is_private && !follows_generic).then_some(Passing::Dyn));
            if recursion == Recursion::None {
                ways.extend([Passing::Impl, Passing::Mutable]);
                ways.extend((self.program.generics == Generics::None).then_some(Passing::Named));
            }
            types.extend(self.rng.choice(ways).map(|passing| self.staged_closure_type(passing)));
        }
        self.rng.shuffle(&mut types);
        match recursion {
            Recursion::None => {}
            Recursion::Early => types.insert(0, Ty::Int),
            Recursion::SelfLink | Recursion::Memoized => types.insert(0, Ty::Int.next()),
        }
        types
    }

    fn payload_type(&mut self, id: usize, recursion: Recursion, is_private: bool) -> Ty {
        let late = Ty::Int.next();
        let mut types = vec![late.clone(); 8];
        if self.has(Feature::LateJumps) {
            types.extend(vec![Ty::Int.option().next(); 3]);
        }
        if matches!(recursion, Recursion::None | Recursion::Early) && !self.program.is_memoized() {
            types.extend([Ty::UNIT, Ty::Bool.next()]);
            types.extend((id > 0 && self.has(Feature::Guards)).then(|| Ty::Guard.next()));
            if self.has(Feature::MixedData) {
                types.extend([Ty::Int, Ty::Tuple(vec![Ty::Int, late.clone()]), Ty::Tuple(vec![late.clone(), late])]);
            }
            // An `Option` as a result would mean failure.
            let mixed = is_private.then(|| self.mixed_type()).flatten();
            types.extend(vec![mixed.filter(|ty| ty.success().is_none()); 4].into_iter().flatten());
        }
        self.pick(&types)
    }

    /// Lets both stages return from a function or a stage-1 closure with this result.
    pub fn allow_returns(&mut self, result: &Ty) {
        let wrapper = result.success().map(|(constructor, _)| constructor);
        self.context.early_return = Some(result.clone());
        self.context.late_return = match result.payload() {
            // Were a marker moved, the same `return` could mean failure.
            _ if wrapper.is_some() && self.mode == Mode::Mutation => None,
            Ty::Next(inner) => Some(((**inner).clone(), wrapper)),
            ty if *ty == Ty::UNIT => Some((Ty::UNIT, None)),
            _ => None,
        };
    }

    /// A value for a function or closure to return.
    pub fn result(&mut self, ty: &Ty) -> Expr {
        match ty.success().filter(|_| self.is_early()) {
            Some((success, payload)) => Expr::new(ty, Kind::Build(success), vec![self.result(payload)]),
            None if *ty == Ty::UNIT => Expr::unit(),
            None => self.expr_by(ty, &[(80, Generator::recursive_call), (8, |this, ty| Some(this.leaf(ty)))]),
        }
    }

    pub fn body(&mut self, id: usize, bound: Bound) -> Expr {
        let Function { result, recursion, .. } = self.program.functions[id].clone();
        (self.current, self.context) = (id, Context::new());
        self.bindings.clear();
        self.declare_all(bound);
        self.allow_returns(&result);
        self.context.failure = result.success().map(|_| result.clone());
        let count = self.rng.i32(2..6);
        let mut statements = self.preamble();
        if recursion == Recursion::None {
            statements.extend(self.statements(count));
            return Expr::block(statements, self.result(&result));
        }
        statements.extend(self.sparing(4, |this| this.statements(count / 3)));
        let value = match (recursion, &result) {
            (Recursion::Early, _) => self.guarded(&result, &mut statements),
            (_, Ty::Next(inner)) => {
                let guarded = self.next(|this| {
                    let mut statements = Vec::new();
                    let value = this.guarded(inner, &mut statements);
                    Some(Expr::block(statements, value))
                });
                guarded.expect("markers are allowed in a body")
            }
            _ => unreachable!("a function that counts down at stage 2 returns a `Next`"),
        };
        Expr::block(statements, value)
    }

    /// A base case for when the first parameter has run out, and then code that may recurse.
    fn guarded(&mut self, ty: &Ty, statements: &mut Vec<Expr>) -> Expr {
        let fuel = if self.is_early() { self.place(0) } else { self.place(0).marked(Marker::Prev, &Ty::Int) };
        let is_spent = Expr::op(&Ty::Bool, Op::Less, vec![fuel, Expr::int(1)]);
        let base = self.sparing(2, |this| this.result(ty));
        self.context.recursion_allowed = true;
        let count = self.rng.i32(0..3);
        if self.chance(30) {
            let exit = Expr::statement(Kind::Return(None), vec![base]);
            statements.push(Expr::statement(Kind::If, vec![is_spent, exit]));
            statements.extend(self.statements(count));
            return self.recursive_result(ty);
        }
        let step = self.scoped(|this| Expr::block(this.statements(count), this.recursive_result(ty)));
        Expr::new(ty, Kind::If, vec![is_spent, base, step])
    }

    fn recursive_result(&mut self, ty: &Ty) -> Expr {
        self.budget = self.budget.max(3);
        self.result(ty)
    }
}
