//! Types to use, and building, reading and matching their values.

use super::scope::{Generator, State};
use crate::ast::{Constructor, Expr, Kind, Op, Passing, Pattern, Ty, Variable};
use crate::mode::Feature;

/// The variables that a pattern binds, with their types.
pub type Bound = Vec<(Variable, Ty)>;

impl Generator {
    pub fn ground_type(&mut self) -> Ty {
        let mut types = vec![Ty::Int, Ty::Int, Ty::Int, Ty::Int, Ty::Bool];
        let optional = [
            (Feature::Patterns, Ty::Int.option()),
            (Feature::Lists, Ty::List),
            (Feature::Generics, Ty::Generic),
            (Feature::Guards, Ty::Guard),
            (Feature::Guards, Ty::Guard),
            (Feature::Guards, Ty::Guard),
        ];
        types.extend(optional.into_iter().filter(|(feature, _)| self.has(*feature)).map(|(_, ty)| ty));
        self.pick(&types)
    }

    /// A type for a variable or a parameter, at the stage at hand.
    pub fn any_type(&mut self) -> Ty {
        if !self.can_stage() {
            return self.ground_type();
        }
        let mixed = self.chance(45).then(|| self.mixed_type()).flatten();
        mixed.unwrap_or_else(|| if self.chance(65) { self.ground_type().next() } else { self.ground_type() })
    }

    pub fn mixed_type(&mut self) -> Option<Ty> {
        let owns = self.has(Feature::Guards) && self.chance(35);
        let leaf = if owns { Ty::Guard.next() } else { Ty::Int.next() };
        let mut types = Vec::new();
        if self.has(Feature::MixedData) {
            let (pair, vector) = (Ty::Tuple(vec![Ty::Int, leaf.clone()]), Ty::Vec(Box::new(leaf.clone())));
            types.extend([
                Ty::Tuple(vec![leaf.clone(), leaf.clone()]),
                Ty::Array(Box::new(Ty::Int.next())),
                Ty::Vec(Box::new(pair.clone())),
                pair.clone().option(),
                leaf.option(),
                pair,
                vector.clone(),
                vector.clone(),
                vector,
            ]);
        }
        if self.has(Feature::DeclaredTypes) {
            types.extend([Ty::Value, Ty::Value, Ty::Point, Ty::Chain, Ty::Value.option()]);
        }
        self.rng.choice(types)
    }

    pub fn build(&mut self, ty: &Ty) -> Option<Expr> {
        let constructors = ty.constructors();
        let ends_here = *ty == Ty::Chain && self.is_spent() && self.chance(50);
        let (constructor, fields) =
            if ends_here { constructors.into_iter().next()? } else { self.rng.choice(constructors)? };
        let fields = fields.iter().map(|ty| self.operand(ty)).collect();
        Some(Expr::new(ty, Kind::Build(constructor), fields))
    }

    /// A field or an item of some variable.
    pub fn part(&mut self, ty: &Ty) -> Option<Expr> {
        if *ty == Ty::Chain {
            return Some(Expr::op(ty, Op::Unbox, vec![self.read(|ty| *ty == Ty::BoxedChain)?]));
        }
        let position = |whole: &Ty| match whole {
            Ty::Tuple(_) | Ty::Point | Ty::Array(_) | Ty::Vec(_) if ty.is_copy() => {
                whole.constructors().pop()?.1.iter().rposition(|field| field == ty)
            }
            _ => None,
        };
        let index = self.find(|_, binding| position(&binding.ty).is_some())?;
        let (whole, item) = (self.place(index), self.rng.usize(..2));
        Some(match whole.ty {
            Ty::Array(_) => Expr::op(ty, Op::Index(item), vec![whole]),
            Ty::Vec(_) => {
                let condition = has_item(&whole, item);
                let otherwise = self.leaf(ty);
                Expr::new(ty, Kind::If, vec![condition, Expr::op(ty, Op::Index(item), vec![whole]), otherwise])
            }
            _ => Expr::op(ty, Op::Field(position(&whole.ty)?), vec![whole]),
        })
    }

    pub fn pop(&mut self, ty: &Ty) -> Option<Expr> {
        let Ty::Option(item) = ty else { return None };
        let index = self.find_mutable(|ty| *ty == Ty::Vec(item.clone()))?;
        Some(Expr::op(ty, Op::Pop, vec![self.place(index)]))
    }

    /// Lengthens or shortens a `Vec`, or overwrites one of its items.
    pub fn change_vector(&mut self, _: &Ty) -> Option<Expr> {
        let index = self.find_mutable(|ty| matches!(ty, Ty::Vec(_)))?;
        let vector = self.place(index);
        let Ty::Vec(item) = &vector.ty else {
            return None;
        };
        if self.chance(10) {
            return Some(Expr::op(&Ty::UNIT, Op::Truncate, vec![vector]));
        }
        let value = self.borrowing(index, |this| this.operand(item));
        if self.chance(75) {
            return Some(Expr::op(&Ty::UNIT, self.pick(&[Op::Push, Op::Push, Op::Prepend]), vec![vector, value]));
        }
        let condition = has_item(&vector, 0);
        Some(Expr::statement(Kind::If, vec![condition, Expr::op(&Ty::UNIT, Op::Store(0), vec![vector, value])]))
    }

    /// A value to match on, whose patterns can fail.
    pub fn scrutinee(&mut self) -> Expr {
        if self.can_stage() && self.chance(80) {
            let vector = self.find_mutable(|ty| matches!(ty, Ty::Vec(_))).map(|index| self.place(index));
            let popped = vector.and_then(|vector| match &vector.ty {
                Ty::Vec(item) => Some(Expr::op(&Ty::Option(item.clone()), Op::Pop, vec![vector.clone()])),
                _ => None,
            });
            if let Some(mixed) = self.read(has_mixed_variants).or(popped) {
                return mixed;
            }
        }
        match self.rng.u32(..6) {
            0 => self.operand(&Ty::Int).modulo(3),
            1 | 2 if self.has(Feature::Lists) => self.operand(&Ty::List),
            _ => self.operand(&Ty::Int.option()),
        }
    }

    /// A pattern that every value of `ty` matches.
    pub fn irrefutable(&mut self, ty: &Ty, bound: &mut Bound) -> Pattern {
        if matches!(ty, Ty::Tuple(_) | Ty::Point | Ty::Array(_)) && self.chance(55) {
            let (constructor, fields) = ty.constructors().remove(0);
            return self.destructuring(constructor, &fields, bound);
        }
        if self.chance(8) {
            return Pattern::Wild;
        }
        let mutable = match ty {
            Ty::Vec(_) => self.chance(85),
            Ty::Closure(passing, ..) => *passing == Passing::Mutable,
            Ty::List | Ty::BoxedChain => false,
            // A list from an inner scope could not be assigned to it.
            Ty::Next(inner) if **inner == Ty::List => false,
            _ => self.chance(35),
        };
        Pattern::Bind(self.binder(ty, mutable, bound))
    }

    pub fn binder(&mut self, ty: &Ty, mutable: bool, bound: &mut Bound) -> Variable {
        let taken: Vec<Variable> = bound.iter().map(|(variable, _)| *variable).collect();
        let variable = Variable { mutable, ..self.fresh_variable(&taken) };
        bound.push((variable, ty.clone()));
        variable
    }

    pub fn destructuring(&mut self, constructor: Constructor, fields: &[Ty], bound: &mut Bound) -> Pattern {
        Pattern::Built(constructor, fields.iter().map(|ty| self.irrefutable(ty, bound)).collect())
    }

    /// A pattern that some values of a scrutinee's type match.
    pub fn refutable(&mut self, ty: &Ty, bound: &mut Bound) -> Pattern {
        match ty {
            Ty::Int => Pattern::Int(self.rng.i64(0..3)),
            Ty::List => Pattern::FirstAndRest(self.binder(&Ty::Int, false, bound), self.binder(ty, false, bound)),
            _ => {
                let which = usize::from(self.chance(85));
                let (constructor, fields) = ty.constructors().remove(which);
                self.destructuring(constructor, &fields, bound)
            }
        }
    }

    pub fn declare_all(&mut self, bound: Bound) {
        for (variable, ty) in bound {
            self.declare(variable, &ty, State::Free);
        }
    }
}

/// Marks a pattern that is one variable as having its type written.
pub fn annotate(pattern: &mut Pattern, bound: &mut Bound) {
    if let (Pattern::Bind(variable), Some((declared, _))) = (pattern, bound.last_mut()) {
        (variable.annotated, declared.annotated) = (true, true);
    }
}

pub fn has_mixed_variants(ty: &Ty) -> bool {
    !ty.is_ground() && matches!(ty, Ty::Option(_) | Ty::Value | Ty::Chain)
}

/// Fits a pattern to a borrowed scrutinee: it binds references, and only to what is `Copy`.
pub fn bind_by_reference(pattern: &mut Pattern, bound: &mut Bound) {
    match pattern {
        Pattern::Built(_, fields) => fields.iter_mut().for_each(|field| bind_by_reference(field, bound)),
        Pattern::Bind(variable) => {
            let position = bound.iter().position(|(other, _)| other == variable).expect("the pattern bound it");
            if bound[position].1.is_copy() {
                *variable = Variable { mutable: false, borrowed: true, ..*variable };
                bound[position].0 = *variable;
            } else {
                bound.remove(position);
                *pattern = Pattern::Wild;
            }
        }
        _ => {}
    }
}

fn has_item(vector: &Expr, index: usize) -> Expr {
    let length = Expr::op(&Ty::Int, Op::Length, vec![vector.clone()]);
    Expr::op(&Ty::Bool, Op::Less, vec![Expr::int(index as i64), length])
}
