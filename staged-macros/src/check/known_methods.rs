//! The types of std's well-known methods.

use crate::items::ty::{Class, Ty};
use crate::syntax::tree::Mutability;

pub(super) struct Call<'c> {
    pub name: &'c str,
    pub receiver: &'c Ty,
    pub arguments: &'c [Ty],
    /// The first type in the turbofish.
    pub spelled: Ty,
    /// What the last argument returns, if it is a closure literal.
    pub closure_result: Ty,
}

fn usize() -> Ty {
    Ty::primitive("usize")
}

fn pair(first: Ty, second: Ty) -> Ty {
    Ty::Tuple(vec![first, second])
}

fn slice(element: Ty) -> Ty {
    Ty::Slice(Box::new(element))
}

fn is_iterator(ty: &Ty) -> bool {
    matches!(ty, Ty::Iter(_)) || ty.class() == Class::Range
}

/// What a `for` loop over `iterable` binds.
pub(super) fn item_of(iterable: &Ty) -> Ty {
    let data = iterable.referent();
    let lend = |item: Ty| match iterable {
        Ty::Ref(_, mutability, _) => iterable.lend(*mutability, item),
        _ => item,
    };
    match data.class() {
        _ if is_iterator(data) => data.argument(0),
        Class::Map => pair(lend(data.argument(0)), lend(data.argument(1))),
        Class::Set | Class::Option => lend(data.argument(0)),
        _ => data.element().map_or(Ty::Unknown, lend),
    }
}

/// `declared`, with the gaps in its arguments filled from the `item` that it collects.
pub(super) fn collection(declared: &Ty, item: &Ty) -> Ty {
    let mut given = match declared.class() {
        Class::Vec | Class::Set => vec![item],
        Class::Map if matches!(item, Ty::Tuple(_)) => item.children(),
        _ => Vec::new(),
    }
    .into_iter();
    declared.map_children(&mut |own| given.next().map_or_else(|| own.clone(), |more| own.merged(&more.closed())))
}

/// What `name` calls its closure with.
pub(super) fn closure_inputs(receiver: &Ty, name: &str, initial: Ty) -> Vec<Ty> {
    let data = receiver.referent();
    let item = if is_iterator(data) || matches!(data.class(), Class::Option | Class::Result) {
        data.argument(0)
    } else {
        Ty::Unknown
    };
    match name {
        "map" | "for_each" | "try_for_each" | "any" | "all" | "position" | "rposition" | "filter_map" | "find_map"
        | "flat_map" | "and_then" | "is_some_and" | "map_or" => vec![item],
        "filter" | "find" | "take_while" | "skip_while" | "partition" => {
            vec![Ty::Ref(None, Mutability::Shared, Box::new(item))]
        }
        "fold" | "try_fold" => vec![initial, item],
        "reduce" => vec![item.clone(), item],
        _ => Vec::new(),
    }
}

pub fn expected_argument(receiver: &Ty, name: &str, index: usize, result: &Ty) -> Option<Ty> {
    let data = receiver.referent();
    Some(match (name, index) {
        (
            "pow" | "rotate_left" | "rotate_right" | "wrapping_pow" | "checked_pow" | "wrapping_shl" | "wrapping_shr",
            0,
        ) if data.class() == Class::Integer => Ty::primitive("u32"),
        ("powi", 0) => Ty::primitive("i32"),
        _ if data.is_number() && (is_closed_operation(name) || name.starts_with("checked_")) => data.clone(),
        ("push", 0) if data.class() == Class::String => Ty::primitive("char"),
        ("push" | "push_back" | "push_front" | "fill", 0) | ("insert" | "resize", 1) if data.element().is_some() => {
            data.argument(0)
        }
        ("get" | "get_mut" | "insert" | "remove" | "truncate" | "split_at" | "resize" | "chunks" | "windows", 0)
        | ("swap", _)
            if data.element().is_some() =>
        {
            usize()
        }
        ("skip" | "take" | "nth" | "step_by", 0) if is_iterator(data) => usize(),
        ("repeat", 0) => usize(),
        ("unwrap_or", 0) if matches!(data.class(), Class::Option | Class::Result) => data.argument(0).merged(result),
        ("unwrap_or" | "map_or" | "fold", 0) => result.clone(),
        _ => return None,
    })
}

/// Methods of numbers that give the same type.
fn is_closed_operation(name: &str) -> bool {
    const CLOSED: [&str; 36] = [
        "abs",
        "signum",
        "min",
        "max",
        "clamp",
        "pow",
        "powi",
        "powf",
        "sqrt",
        "cbrt",
        "exp",
        "exp2",
        "ln",
        "log2",
        "log10",
        "sin",
        "cos",
        "tan",
        "tanh",
        "atan",
        "atan2",
        "hypot",
        "floor",
        "ceil",
        "round",
        "trunc",
        "fract",
        "recip",
        "mul_add",
        "rem_euclid",
        "div_euclid",
        "div_ceil",
        "rotate_left",
        "rotate_right",
        "next_power_of_two",
        "isqrt",
    ];
    CLOSED.contains(&name) || name.starts_with("wrapping_") || name.starts_with("saturating_")
}

impl Call<'_> {
    /// What the arguments show of the receiver: `v.push(x)` makes `v` a sequence of `x`s.
    pub(super) fn implied_receiver(&self) -> Option<Ty> {
        let data = self.receiver;
        match (data.class(), self.name, self.arguments) {
            (Class::Vec, "push" | "push_back" | "push_front", [element])
            | (Class::Vec, "insert" | "resize", [_, element])
            | (Class::Set, "insert", [element]) => Some(data.with_first_argument(element.clone())),
            (Class::Option, "replace" | "insert" | "get_or_insert" | "unwrap_or", [element]) => {
                Some(data.with_first_argument(element.clone()))
            }
            (Class::Vec, "extend", [items]) if items.is_mixed() => Some(data.with_first_argument(item_of(items))),
            (Class::Vec, "append" | "extend_from_slice", [items]) => Some(data.with_first_argument(items.element()?)),
            (Class::Map, "insert", [key, value]) if !value.is_mixed() => {
                let mut given = [key, value].into_iter();
                Some(data.map_children(&mut |own| given.next().unwrap_or(own).clone()))
            }
            _ => None,
        }
    }

    pub(super) fn result(&self) -> Ty {
        let data = self.receiver.referent();
        let specific = match data.class() {
            _ if is_iterator(data) => self.of_iterator(data.argument(0)),
            _ if data.element().is_some() => self.of_sequence(data),
            _ if data.is_number() => self.of_number(data),
            Class::Str | Class::String => self.of_text(),
            Class::Option | Class::Result => self.of_optional(data),
            Class::Map => self.of_map(data),
            Class::Set if self.name == "iter" => Some(Ty::iter(self.lend(data.argument(0)))),
            Class::Char if self.name == "to_digit" => Some(Ty::option(Ty::primitive("u32"))),
            Class::Char if self.name.starts_with("to_ascii_") => Some(data.clone()),
            Class::Bool if self.name == "then_some" => self.arguments.first().cloned().map(Ty::option),
            Class::Bool if self.name == "then" => Some(Ty::option(self.closure_result.clone())),
            _ if matches!(data, Ty::Unknown) && self.is_only_for_text() => self.of_text(),
            _ => None,
        };
        specific.unwrap_or_else(|| self.of_anything())
    }

    /// Whether the call shows that its receiver is text, where that has a type that the macro cannot see.
    fn is_only_for_text(&self) -> bool {
        let pattern = self.arguments.last().map(|pattern| pattern.referent().class());
        match self.name {
            "trim" | "trim_start" | "trim_end" => self.arguments.is_empty(),
            "split_whitespace" | "split_ascii_whitespace" | "char_indices" => true,
            "split" | "splitn" | "rsplit" | "split_terminator" | "split_once" | "rsplit_once" => {
                matches!(pattern, Some(Class::Char | Class::Str))
            }
            "strip_prefix" | "strip_suffix" => pattern == Some(Class::Char),
            _ => false,
        }
    }

    fn lend(&self, inside: Ty) -> Ty {
        self.receiver.lend(if self.name.ends_with("_mut") { Mutability::Mutable } else { Mutability::Shared }, inside)
    }

    fn of_anything(&self) -> Ty {
        let data = self.receiver.referent();
        match self.name {
            "clone" | "to_owned" => match self.receiver {
                Ty::Ref(_, _, to) if matches!(**to, Ty::Slice(_)) && self.name == "to_owned" => {
                    Ty::std("Vec", [to.argument(0)])
                }
                Ty::Ref(_, _, to) if !matches!(**to, Ty::Slice(_)) && to.class() != Class::Str => (**to).clone(),
                Ty::Open => Ty::Unknown,
                other => other.clone(),
            },
            "len" | "count" | "capacity" | "len_utf8" => usize(),
            "contains" | "contains_key" | "starts_with" | "ends_with" | "any" | "all" | "eq" | "ne" => {
                Ty::primitive("bool")
            }
            _ if self.name.starts_with("is_") => Ty::primitive("bool"),
            "to_string" => Ty::primitive("String"),
            "cmp" | "total_cmp" => Ty::primitive("Ordering"),
            "position" | "rposition" => Ty::option(usize()),
            "enumerate" => Ty::iter(pair(usize(), Ty::Unknown)),
            "zip" => Ty::iter(pair(Ty::Unknown, self.arguments.first().map_or(Ty::Unknown, item_of))),
            "chars" => Ty::iter(Ty::primitive("char")),
            "bytes" => Ty::iter(Ty::primitive("u8")),
            "parse" => Ty::std("Result", [self.spelled.clone(), Ty::Unknown]),
            "collect" | "sum" | "product" => self.spelled.closed(),
            "into_iter" => Ty::iter(item_of(self.receiver)),
            "as_ref" | "as_mut" if !data.is_vague() && self.receiver.any(&|ty| ty.class() == Class::Pointer) => {
                self.lend(data.clone())
            }
            "push" | "push_back" | "push_front" | "push_str" | "clear" | "truncate" | "extend" | "sort" | "reverse"
            | "swap" | "for_each" => Ty::UNIT,
            _ if super::methods::only_changes_failure(&crate::util::names::local(
                self.name.trim_start_matches("r#"),
            )) && matches!(self.receiver, Ty::Open) =>
            {
                Ty::Open
            }
            _ => Ty::Unknown,
        }
    }

    fn of_number(&self, number: &Ty) -> Option<Ty> {
        Some(match self.name {
            _ if is_closed_operation(self.name) => number.clone(),
            _ if self.name.starts_with("checked_") => Ty::option(number.clone()),
            "count_ones" | "count_zeros" | "leading_zeros" | "trailing_zeros" | "ilog2" | "ilog10" => {
                Ty::primitive("u32")
            }
            "to_ascii_lowercase" | "to_ascii_uppercase" => number.clone(),
            "sin_cos" => pair(number.clone(), number.clone()),
            "abs_diff" | "unsigned_abs" => match number {
                Ty::Named(named) => Ty::primitive(&format!("u{}", &named.name.to_string()[1..])),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn of_text(&self) -> Option<Ty> {
        let text = || self.lend(Ty::primitive("str"));
        Some(match self.name {
            "as_str" | "trim" | "trim_start" | "trim_end" | "trim_matches" | "trim_start_matches"
            | "trim_end_matches" => text(),
            "to_owned" | "to_lowercase" | "to_uppercase" | "to_ascii_lowercase" | "to_ascii_uppercase" | "replace"
            | "repeat" => Ty::primitive("String"),
            "as_bytes" => self.lend(slice(Ty::primitive("u8"))),
            "into_bytes" => Ty::std("Vec", [Ty::primitive("u8")]),
            "char_indices" => Ty::iter(pair(usize(), Ty::primitive("char"))),
            "split"
            | "splitn"
            | "rsplit"
            | "split_whitespace"
            | "split_ascii_whitespace"
            | "split_terminator"
            | "split_inclusive"
            | "lines" => Ty::iter(text()),
            "find" | "rfind" => Ty::option(usize()),
            "pop" => Ty::option(Ty::primitive("char")),
            "into_boxed_str" => Ty::std("Box", [Ty::primitive("str")]),
            "strip_prefix" | "strip_suffix" | "get" => Ty::option(text()),
            "split_once" | "rsplit_once" => Ty::option(pair(text(), text())),
            "split_at" => pair(text(), text()),
            _ => return None,
        })
    }

    fn of_sequence(&self, data: &Ty) -> Option<Ty> {
        let element = data.argument(0);
        let (one, many) = (self.lend(element.clone()), self.lend(slice(element.clone())));
        Some(match self.name {
            "iter" | "iter_mut" => Ty::iter(one),
            "get" | "get_mut" if self.arguments.first().is_some_and(is_iterator) => Ty::option(many),
            "get" | "get_mut" | "first" | "first_mut" | "last" | "last_mut" | "front" | "back" => Ty::option(one),
            "split_first" | "split_last" | "split_first_mut" | "split_last_mut" => Ty::option(pair(one, many)),
            "split_at" | "split_at_mut" => pair(many.clone(), many),
            "as_slice" | "as_mut_slice" | "as_ref" => many,
            "strip_prefix" | "strip_suffix" => Ty::option(many),
            "chunks" | "chunks_exact" | "windows" => Ty::iter(many),
            "to_vec" | "split_off" => Ty::std("Vec", [element]),
            "into_boxed_slice" => Ty::std("Box", [slice(element)]),
            "pop" | "pop_back" | "pop_front" => Ty::option(element),
            "remove" | "swap_remove" => element,
            "drain" => Ty::iter(element),
            "join" | "concat" if matches!(element.referent().class(), Class::Str | Class::String) => {
                Ty::primitive("String")
            }
            "binary_search" => Ty::std("Result", [usize(), usize()]),
            "insert" | "resize" | "append" | "extend_from_slice" | "rotate_left" | "rotate_right" => Ty::UNIT,
            _ => return None,
        })
    }

    fn of_iterator(&self, item: Ty) -> Option<Ty> {
        Some(match self.name {
            "rev" | "skip" | "take" | "step_by" | "chain" | "filter" | "take_while" | "skip_while" | "peekable"
            | "by_ref" | "into_iter" | "cycle" => Ty::iter(item),
            "cloned" | "copied" => Ty::iter(item.argument(0)),
            "enumerate" => Ty::iter(pair(usize(), item)),
            "zip" => Ty::iter(pair(item, self.arguments.first().map_or(Ty::Unknown, item_of))),
            "map" => Ty::iter(self.closure_result.clone()),
            "next" | "next_back" | "last" | "nth" | "find" | "min" | "max" | "min_by" | "max_by" | "min_by_key"
            | "max_by_key" | "reduce" => Ty::option(item),
            "collect" => collection(&self.spelled, &item).closed(),
            "sum" | "product" if self.spelled.is_vague() && item.referent().is_number() => item.referent().clone(),
            "filter_map" if self.closure_result.class() == Class::Option => Ty::iter(self.closure_result.argument(0)),
            "flatten" => Ty::iter(item_of(&item)),
            "flat_map" => Ty::iter(item_of(&self.closure_result)),
            "peek" => Ty::option(Ty::Ref(None, Mutability::Shared, Box::new(item))),
            "fold" => self.arguments.first()?.merged(&self.closure_result),
            _ => return None,
        })
    }

    fn of_optional(&self, data: &Ty) -> Option<Ty> {
        let success = data.argument(0);
        Some(match self.name {
            "unwrap" | "expect" | "unwrap_or_default" | "unwrap_or_else" => success,
            "unwrap_or" => success.merged(self.arguments.first()?).without_lifetimes(),
            "ok" | "take" | "replace" | "filter" | "or" => Ty::option(success),
            "ok_or" | "ok_or_else" | "map_err" | "context" | "with_context" => {
                Ty::std("Result", [success, Ty::Unknown])
            }
            "cloned" | "copied" => data.with_first_argument(success.argument(0)),
            "as_ref" => data.with_first_argument(self.lend(success)),
            "as_mut" => data.with_first_argument(self.receiver.lend(Mutability::Mutable, success)),
            "as_deref" if success.class() == Class::String => data.with_first_argument(self.lend(Ty::primitive("str"))),
            "as_deref" if success.class() == Class::Pointer => data.with_first_argument(self.lend(success.argument(0))),
            "insert" | "get_or_insert" => self.receiver.lend(Mutability::Mutable, success),
            "iter" => Ty::iter(self.lend(success)),
            "flatten" => success,
            "map_or" => self.arguments.first()?.merged(&self.closure_result),
            "and_then" if self.closure_result.class() == data.class() => self.closure_result.clone(),
            "map" => data.with_first_argument(self.closure_result.clone()),
            _ => return None,
        })
    }

    fn of_map(&self, data: &Ty) -> Option<Ty> {
        let (key, value) = (self.receiver.lend(Mutability::Shared, data.argument(0)), self.lend(data.argument(1)));
        Some(match self.name {
            "get" | "get_mut" => Ty::option(value),
            "iter" | "iter_mut" => Ty::iter(pair(key, value)),
            "keys" => Ty::iter(key),
            "values" | "values_mut" => Ty::iter(value),
            "remove" | "insert" => Ty::option(data.argument(1)),
            _ => return None,
        })
    }
}
