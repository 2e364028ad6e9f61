//! Random well-typed programs whose mass and variance are finite.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Type {
    Unit,
    Real,
    Pair(Box<Type>, Box<Type>),
    Sum(Box<Type>, Box<Type>),
    Measure(Box<Type>),
}

pub struct Generator {
    rng: Rng,
    /// Innermost last. There are few names, so they often shadow each other.
    scope: Vec<(char, Type)>,
    /// What stands for a continuous draw.
    continuous: &'static str,
}

/// The uniform distribution on `-1..1`.
pub const UNIFORM: &str = "(u <- lebesgue; let inl _ = u * u < 1; weight 0.5; dirac u)";
pub const COIN: &str = "(weight 0.5; dirac (-0.5) <+> dirac 0.75)";

impl Generator {
    pub fn new(seed: u64, continuous: &'static str) -> Self {
        let (rng, scope) = (Rng::with_seed(seed), Vec::new());
        Generator { rng, scope, continuous }
    }

    /// A measure over the reals.
    pub fn program(&mut self) -> String {
        self.measure(&Type::Real, 4)
    }

    fn any_type(&mut self, depth: u8) -> Type {
        let choice = self.rng.u8(..if depth == 0 { 5 } else { 10 });
        let mut part = || Box::new(self.any_type(depth - 1));
        match choice {
            0 => Type::Unit,
            1..=4 => Type::Real,
            5 | 6 => Type::Pair(part(), part()),
            7 => Type::Sum(part(), part()),
            _ => Type::Measure(part()),
        }
    }

    fn variable(&mut self, ty: &Type) -> Option<String> {
        let innermost = |name: char| self.scope.iter().rfind(|(bound, _)| *bound == name);
        let mut uses = Vec::new();
        for (name, found) in ('a'..='d').filter_map(innermost) {
            uses.extend((found == ty).then(|| name.to_string()));
            if let Type::Pair(first, second) = found {
                uses.extend((**first == *ty).then(|| format!("(fst {name})")));
                uses.extend((**second == *ty).then(|| format!("(snd {name})")));
            }
        }
        self.rng.choice(uses)
    }

    fn term(&mut self, ty: &Type, depth: u8) -> String {
        if let Some(name) = self.variable(ty).filter(|_| self.rng.u8(..3) >= depth.min(2)) {
            return name;
        }
        let below = depth.saturating_sub(1);
        match ty {
            Type::Unit => "()".to_owned(),
            Type::Real => self.real(depth),
            Type::Pair(a, b) => format!("({}, {})", self.term(a, below), self.term(b, below)),
            Type::Sum(a, _) if self.rng.bool() => format!("(inl {})", self.term(a, below)),
            Type::Sum(_, b) => format!("(inr {})", self.term(b, below)),
            Type::Measure(outcome) => self.measure(outcome, depth),
        }
    }

    fn real(&mut self, depth: u8) -> String {
        if depth == 0 {
            return format!("({})", f64::from(self.rng.i8(-4..=4)) / 4.0);
        }
        let [a, b] = [(); 2].map(|()| self.term(&Type::Real, depth - 1));
        match self.rng.u8(..7) {
            0 => format!("({a} + {b})"),
            1 => format!("({a} - {b})"),
            2 => format!("({a} * {b})"),
            3 => format!("({a} / (1 + {b} * {b}))"),
            4 => format!("(exp (-{a} * {a}))"),
            5 => format!("(log (1 + {a} * {a}))"),
            _ => format!("(fst ({a}, {b}))"),
        }
    }

    fn measure(&mut self, outcome: &Type, depth: u8) -> String {
        if depth == 0 {
            return match self.rng.u8(..12) {
                0 => "zero".to_owned(),
                1..=4 if *outcome == Type::Real => self.continuous.to_owned(),
                _ => format!("(dirac {})", self.term(outcome, 1)),
            };
        }
        let whole = Type::Measure(Box::new(outcome.clone()));
        let name = self.rng.char('a'..='d');
        let side = self.rng.usize(..2);
        let tag = ["inl", "inr"][side];
        let (statement, bound) = match self.rng.u8(..10) {
            0 | 1 => {
                let parts = (0..self.rng.u8(2..4)).map(|_| self.term(&whole, depth - 1));
                return format!("({})", parts.collect::<Vec<_>>().join(" <+> "));
            }
            2 => {
                let factor = self.term(&Type::Real, 1);
                let rest = self.term(&whole, depth - 1);
                return format!("(weight 2 / (1 + {factor} * {factor}); {rest})");
            }
            3 => {
                let [a, b] = [(); 2].map(|()| self.term(&Type::Real, 1));
                (format!("let {tag} {name} = {a} < {b}"), Type::Unit)
            }
            4 => {
                let sides = [self.any_type(1), self.any_type(1)];
                let [a, b] = [0, 1].map(|index| self.term(&sides[index], 1));
                let choice = format!("s <- dirac (inl {a}) <+> dirac (inr {b})");
                (format!("{choice}; let {tag} {name} = s"), sides[side].clone())
            }
            _ => {
                let drawn = self.any_type(2);
                let from = self.term(&Type::Measure(Box::new(drawn.clone())), depth / 2);
                (format!("{name} <- {from}"), drawn)
            }
        };
        self.scope.push((name, bound));
        let rest = self.term(&whole, depth - 1);
        self.scope.pop();
        format!("({statement}; {rest})")
    }
}
