//! Reads the table of std's methods for one call.

use crate::items::ty::{Class, Ty};
use crate::stdlib::methods::{Column, Effect, Evidence, Family, Habit, Operand, StdMethod};
use crate::stdlib::scalars::has_reading_method;
use crate::stdlib::signatures::TypeRule;
use crate::syntax::tree::Mutability;

pub struct MethodCall<'c> {
    pub method: StdMethod,
    pub receiver: &'c Ty,
    pub arguments: &'c [Ty],
    /// The first type in the turbofish.
    pub spelled: Ty,
    /// What the last argument returns, if it is a closure literal.
    pub closure_result: Ty,
    /// The type that the whole call should have.
    pub expected: Ty,
}

fn is_iterator(ty: &Ty) -> bool {
    matches!(ty, Ty::Iter(_)) || ty.class() == Class::Range
}

/// What a `for` loop over `iterable` binds.
pub fn item_of(iterable: &Ty) -> Ty {
    let data = iterable.referent();
    let lend = |item: Ty| match iterable {
        Ty::Ref(_, mutability, _) => iterable.lend(*mutability, item),
        _ => item,
    };
    match data.class() {
        _ if is_iterator(data) => data.argument(0),
        Class::Map => Ty::Tuple(vec![lend(data.argument(0)), lend(data.argument(1))]),
        Class::Set | Class::Option => lend(data.argument(0)),
        _ => data.element().map_or(Ty::Unknown, lend),
    }
}

/// `declared`, with the gaps in its arguments filled from the `item` that it collects.
pub fn collection(declared: &Ty, item: &Ty) -> Ty {
    let mut given = match declared.class() {
        Class::Vec | Class::Set => vec![item],
        Class::Map if matches!(item, Ty::Tuple(_)) => item.children(),
        _ => Vec::new(),
    }
    .into_iter();
    declared.map_children(&mut |own| given.next().map_or_else(|| own.clone(), |more| own.merged(&more.closed())))
}

impl<'c> MethodCall<'c> {
    pub fn new(method: StdMethod, receiver: &'c Ty) -> Self {
        MethodCall {
            method,
            receiver,
            arguments: &[],
            spelled: Ty::Unknown,
            closure_result: Ty::Unknown,
            expected: Ty::Unknown,
        }
    }

    fn find<T>(&self, read: &dyn Fn(Column) -> Option<T>) -> Option<T> {
        self.method.columns().iter().find_map(|column| read(**column))
    }

    fn is_on(&self, family: Family) -> bool {
        let data = self.receiver.referent();
        match family {
            Family::Any => true,
            Family::Containers => self.receiver.class() == Class::Pointer || data.class() != Class::Mixed,
            Family::Iterators => is_iterator(data),
            Family::Sequences => data.element().is_some(),
            Family::Numbers => data.is_number(),
            Family::Integers => data.class() == Class::Integer,
            Family::Text => {
                matches!(data.class(), Class::Str | Class::String) || (matches!(data, Ty::Unknown) && self.shows_text())
            }
            Family::Strings => data.class() == Class::String,
            Family::Optionals => matches!(data.class(), Class::Option | Class::Result),
            Family::Maps => data.class() == Class::Map,
            Family::Sets => data.class() == Class::Set,
            Family::Chars => data.class() == Class::Char,
            Family::Bools => data.class() == Class::Bool,
        }
    }

    /// Whether the call shows that its receiver is text, where that has a type that the macro cannot see.
    fn shows_text(&self) -> bool {
        let pattern = self.arguments.last().map(|pattern| pattern.referent().class());
        self.method.columns().iter().any(|column| match column {
            Column::ShowsText(Evidence::Always) => true,
            Column::ShowsText(Evidence::NoArguments) => pattern.is_none(),
            Column::ShowsText(Evidence::CharOrStr) => matches!(pattern, Some(Class::Char | Class::Str)),
            Column::ShowsText(Evidence::OnlyChar) => pattern == Some(Class::Char),
            _ => false,
        })
    }

    pub fn result(&self) -> Ty {
        let found = self.find(&|column| match column {
            Column::Gives(family, rule) if self.is_on(family) => self.evaluate(&rule),
            _ => None,
        });
        let stays_open = matches!(self.receiver, Ty::Open) && self.method.is(Habit::ChangingFailure);
        found.unwrap_or(if stays_open { Ty::Open } else { Ty::Unknown })
    }

    pub fn expected_argument(&self, position: usize) -> Option<Ty> {
        self.find(&|column| match column {
            Column::Takes(family, own, rule) if own == position && self.is_on(family) => self.evaluate(&rule),
            _ => None,
        })
        .or_else(|| {
            let is_closed = self.method.columns().iter().any(|column| matches!(column, Column::TakesItsLike));
            (is_closed && self.is_on(Family::Numbers)).then(|| self.receiver.referent().clone())
        })
    }

    /// What the method calls its closure with.
    pub fn closure_inputs(&self) -> Vec<Ty> {
        let has_items = self.is_on(Family::Iterators) || self.is_on(Family::Optionals);
        let receiver = if has_items { self.receiver } else { &Ty::Unknown };
        let call = MethodCall { arguments: self.arguments, ..MethodCall::new(self.method.clone(), receiver) };
        let inputs = self.find(&|column| match column {
            Column::Passes(rules) => rules.iter().map(|rule| call.evaluate(rule)).collect(),
            _ => None,
        });
        inputs.unwrap_or_default()
    }

    /// What the arguments show of the receiver: `v.push(x)` makes `v` a sequence of `x`s.
    pub fn implied_receiver(&self) -> Option<Ty> {
        let data = self.receiver;
        self.find(&|column| match (column, self.arguments) {
            (Column::Stores(class, count, rule), _) if class == data.class() && count == self.arguments.len() => {
                Some(data.with_first_argument(self.evaluate(&rule)?))
            }
            (Column::StoresEntry, [key, value]) if data.class() == Class::Map && !value.is_mixed() => {
                let mut given = [key, value].into_iter();
                Some(data.map_children(&mut |own| given.next().unwrap_or(own).clone()))
            }
            _ => None,
        })
    }

    /// What the method does with a receiver that is mixed data, if it can be split.
    pub fn effect_on_mixed(&self) -> Option<(Effect, &'static [Operand])> {
        let has_shape = !self.receiver.referent().argument(0).is_late();
        self.find(&|column| match column {
            Column::Mixed(family, Effect::Permutes, operands) if self.is_on(family) => {
                Some((if has_shape { Effect::Reshapes } else { Effect::Uses }, operands))
            }
            Column::Mixed(family, effect, operands) if self.is_on(family) => Some((effect, operands)),
            _ => None,
        })
    }

    /// Whether the method leaves its receiver as it is. A name counts for more on a type of std's.
    pub fn only_reads(&self) -> bool {
        let (data, method) = (self.receiver.referent(), &self.method);
        if data.is_primitive() || data.class() == Class::Str {
            return !method.is(Habit::ChangingScalars);
        }
        let is_std = data.element().is_some() || !matches!(data.class(), Class::Other | Class::Range);
        (method.is(Habit::ReadingAnything) && !method.is(Habit::LendingMutably))
            || (is_std && method.is(Habit::ReadingStd))
    }

    /// Whether the method takes its receiver by value.
    pub fn consumes(&self) -> bool {
        let (receiver, method) = (self.receiver, &self.method);
        !matches!(receiver, Ty::Ref(..))
            && (method.is(Habit::ConsumingAnything)
                || method.is(Habit::Unwrapping)
                || matches!(receiver.class(), Class::Option | Class::Result) && method.is(Habit::ConsumingOptionals)
                || matches!(receiver, Ty::Iter(_))
                || receiver.class() == Class::Range && !method.is(Habit::SparingRanges))
    }

    /// `None` where the rule does not apply to this call.
    fn evaluate(&self, rule: &TypeRule) -> Option<Ty> {
        let (receiver, data) = (self.receiver, self.receiver.referent());
        let (item, first) = (data.argument(0), self.arguments.first());
        let lend = |inside: Ty| receiver.lend(Mutability::of(self.method.is_mut_variant.then_some(())), inside);
        Some(match rule {
            TypeRule::Unknown => Ty::Unknown,
            TypeRule::Unit => Ty::UNIT,
            TypeRule::Bool => Ty::primitive("bool"),
            TypeRule::Char => Ty::primitive("char"),
            TypeRule::U8 => Ty::primitive("u8"),
            TypeRule::U32 => Ty::primitive("u32"),
            TypeRule::I32 => Ty::primitive("i32"),
            TypeRule::Usize => Ty::primitive("usize"),
            TypeRule::Str => Ty::primitive("str"),
            TypeRule::OwnedStr => Ty::primitive("String"),
            TypeRule::Ordering => Ty::primitive("Ordering"),
            TypeRule::Same => data.clone(),
            TypeRule::Item => item,
            TypeRule::Key => receiver.lend(Mutability::Shared, item),
            TypeRule::Value => data.argument(1),
            TypeRule::OwnItems => item_of(receiver),
            TypeRule::Pointee if !data.is_vague() && receiver.any(&|ty| ty.class() == Class::Pointer) => data.clone(),
            TypeRule::Dereferenced if item.class() == Class::String => Ty::primitive("str"),
            TypeRule::Dereferenced if item.class() == Class::Pointer => item.argument(0),
            TypeRule::Cloned | TypeRule::Owned => match receiver {
                Ty::Ref(_, _, to) if matches!((&**to, rule), (Ty::Slice(_), TypeRule::Owned)) => {
                    Ty::std("Vec", [to.argument(0)])
                }
                Ty::Ref(_, _, to) if !matches!(**to, Ty::Slice(_)) && to.class() != Class::Str => (**to).clone(),
                Ty::Open => Ty::Unknown,
                other => other.clone(),
            },
            TypeRule::Unsigned => match data {
                Ty::Named(named) => Ty::primitive(&format!("u{}", &named.name.to_string()[1..])),
                _ => return None,
            },
            TypeRule::FirstArgument => first?.clone(),
            TypeRule::LastArgument => self.arguments.last()?.clone(),
            TypeRule::OtherItems => first.map_or(Ty::Unknown, item_of),
            TypeRule::OtherMixedItems => item_of(first.filter(|items| items.is_mixed())?),
            TypeRule::OtherElements => first?.element()?,
            TypeRule::ClosureResult => self.closure_result.clone(),
            TypeRule::ClosureSuccess if self.closure_result.class() == Class::Option => self.closure_result.argument(0),
            TypeRule::Spelled => self.spelled.clone(),
            TypeRule::SpelledWhole => self.spelled.closed(),
            TypeRule::Expected => self.expected.clone(),
            TypeRule::Lent(inside) => lend(self.evaluate(inside)?),
            TypeRule::LentMut(inside) => receiver.lend(Mutability::Mutable, self.evaluate(inside)?),
            TypeRule::Borrowed(inside) => Ty::shared(self.evaluate(inside)?),
            TypeRule::Slice(element) => Ty::Slice(Box::new(self.evaluate(element)?)),
            TypeRule::VecOf(element) => Ty::std("Vec", [self.evaluate(element)?]),
            TypeRule::Boxed(inside) => Ty::std("Box", [self.evaluate(inside)?]),
            TypeRule::Iter(item) => Ty::iter(self.evaluate(item)?),
            TypeRule::Pair(left, right) => Ty::Tuple(vec![self.evaluate(left)?, self.evaluate(right)?]),
            TypeRule::Maybe(success) => Ty::option(self.evaluate(success)?),
            TypeRule::Fallible(success, error) => Ty::std("Result", [self.evaluate(success)?, self.evaluate(error)?]),
            TypeRule::Rewrapped(success) => data.with_first_argument(self.evaluate(success)?),
            TypeRule::Inside(reference) => self.evaluate(reference)?.argument(0),
            TypeRule::ItemsOf(iterable) => item_of(&self.evaluate(iterable)?),
            TypeRule::OneOrMany => lend(if first.is_some_and(is_iterator) { Ty::Slice(Box::new(item)) } else { item }),
            TypeRule::Joined if matches!(item.referent().class(), Class::Str | Class::String) => {
                Ty::primitive("String")
            }
            TypeRule::Collection => collection(&self.spelled, &item).closed(),
            TypeRule::Total if self.spelled.is_vague() && item.referent().is_number() => item.referent().clone(),
            TypeRule::Folded => first?.merged(&self.closure_result),
            TypeRule::Chained if self.closure_result.class() == data.class() => self.closure_result.clone(),
            TypeRule::ItemOrDefault => item.merged(first?).without_lifetimes(),
            TypeRule::ItemOrExpected => item.merged(&self.expected),
            TypeRule::Pointee | TypeRule::Dereferenced | TypeRule::ClosureSuccess => return None,
            TypeRule::Joined | TypeRule::Total | TypeRule::Chained => return None,
        })
    }
}

/// Whether `method` is sure to be one of std's that only read a number, a `bool`, a `char` or a `str` of type `ty`.
pub fn reads_scalar(ty: &Ty, method: &str) -> bool {
    match ty {
        Ty::Named(named) if ty.is_primitive() || named.class == Class::Str => {
            has_reading_method(&named.name.to_string(), method)
        }
        Ty::Integer => has_reading_method("i32", method) || has_reading_method("u8", method),
        Ty::Float => has_reading_method("f64", method),
        _ => false,
    }
}
