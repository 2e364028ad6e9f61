//! What the macro knows of a type: exactly where it has a stage-2 part, and a best guess of the rest.

mod print;
mod read;

pub use print::Printer;
pub use read::{written_payload, TypeScope};

use crate::tree::Mutability;
use proc_macro2::{Ident, Span, TokenStream};
use std::rc::Rc;
use syn::Lifetime;

#[derive(Clone)]
pub enum Ty {
    /// Ground, and no more is known.
    Unknown,
    /// Taken as ground until a use shows that it is not: `None`, `Vec::new()`, an unseen call.
    Open,
    Never,
    /// Already reported, so it agrees with everything.
    Error,
    /// An unsuffixed literal.
    Integer,
    Float,
    Next(Box<Ty>),
    Ref(Option<Lifetime>, Mutability, Box<Ty>),
    Tuple(Vec<Ty>),
    Slice(Box<Ty>),
    Array(Box<Ty>, TokenStream),
    Named(Rc<Named>),
    /// An iterator, by its item.
    Iter(Box<Ty>),
    /// A stage-1 closure with a stage-2 part.
    Closure(Rc<ClosureTy>),
    /// Any other type, as the user wrote it.
    Written(Rc<syn::Type>),
}

#[derive(Clone)]
pub struct Named {
    pub name: Ident,
    pub class: Class,
    /// As the user wrote it, without arguments; `None` for a type of std's that the macro came up with.
    pub path: Option<syn::Path>,
    pub args: Vec<Arg>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Class {
    Integer,
    Float,
    Bool,
    Char,
    Str,
    String,
    Option,
    Result,
    /// `Vec` and `VecDeque`.
    Vec,
    /// `Box`, `Rc` and `Arc`.
    Pointer,
    Map,
    Set,
    Range,
    Ordering,
    /// A struct or enum of the block that has `Next` inside.
    Mixed,
    Other,
}

#[derive(Clone)]
pub enum Arg {
    Lifetime(Lifetime),
    Type(Ty),
    Other(TokenStream),
}

#[derive(Clone)]
pub struct ClosureTy {
    pub params: Vec<Ty>,
    pub output: Output,
    pub boundary: ClosureBoundary,
    /// `Fn`, `FnMut` or `FnOnce`, when a bound names it.
    pub bound: Option<syn::Path>,
}

#[derive(Clone, PartialEq)]
pub enum ClosureBoundary {
    /// That of the function's closure with this number.
    Own(usize),
    /// A type parameter of the function's boundary.
    Parameter(Ident),
    /// A link to a node that is a sum over the block's `dyn` closures.
    Dynamic,
}

/// What a staged function or closure returns.
#[derive(Clone)]
pub struct Output {
    /// The `Option` or `Result` around `value`, when stage 1 can fail.
    pub failure: Option<Rc<Named>>,
    pub value: Ty,
}

impl Output {
    pub fn of(ty: Ty) -> Self {
        match &ty {
            Ty::Named(named) if matches!(named.class, Class::Option | Class::Result) && ty.argument(0).is_mixed() => {
                Output { value: ty.argument(0), failure: Some(named.clone()) }
            }
            _ => Output { failure: None, value: ty },
        }
    }

    pub fn whole(&self) -> Ty {
        match &self.failure {
            Some(wrapper) => Ty::Named(wrapper.clone()).with_first_argument(self.value.clone()),
            None => self.value.clone(),
        }
    }
}

impl Class {
    fn of(name: &str) -> Self {
        match name {
            "i8" | "i16" | "i32" | "i64" | "i128" | "isize" | "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => {
                Class::Integer
            }
            "f32" | "f64" => Class::Float,
            "bool" => Class::Bool,
            "char" => Class::Char,
            "str" => Class::Str,
            "String" => Class::String,
            "Option" => Class::Option,
            "Result" => Class::Result,
            "Vec" | "VecDeque" => Class::Vec,
            "Box" | "Rc" | "Arc" => Class::Pointer,
            "HashMap" | "BTreeMap" => Class::Map,
            "HashSet" | "BTreeSet" => Class::Set,
            "Range" | "RangeInclusive" => Class::Range,
            "Ordering" => Class::Ordering,
            _ => Class::Other,
        }
    }

    pub fn is_primitive(self) -> bool {
        matches!(self, Class::Integer | Class::Float | Class::Bool | Class::Char)
    }

    pub fn is_std_name(name: &Ident) -> bool {
        Class::of(&name.to_string()) != Class::Other
    }
}

impl Ty {
    pub const UNIT: Ty = Ty::Tuple(Vec::new());

    pub fn std(name: &str, args: impl IntoIterator<Item = Ty>) -> Ty {
        let args = args.into_iter().map(Arg::Type).collect();
        Ty::Named(Rc::new(Named {
            name: Ident::new(name.trim_start_matches("r#"), Span::call_site()),
            class: Class::of(name),
            path: None,
            args,
        }))
    }

    pub fn primitive(name: &str) -> Ty {
        Ty::std(name, [])
    }

    pub fn option(inside: Ty) -> Ty {
        Ty::std("Option", [inside])
    }

    pub fn next(inside: Ty) -> Ty {
        Ty::Next(Box::new(inside))
    }

    pub fn iter(item: Ty) -> Ty {
        Ty::Iter(Box::new(item))
    }

    pub fn class(&self) -> Class {
        match self {
            Ty::Named(named) => named.class,
            _ => Class::Other,
        }
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Ty::Tuple(components) if components.is_empty())
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Ty::Integer | Ty::Float) || matches!(self.class(), Class::Integer | Class::Float)
    }

    pub fn is_primitive(&self) -> bool {
        self.is_number() || self.class().is_primitive()
    }

    /// Whether nothing at all is known.
    pub fn is_vague(&self) -> bool {
        matches!(self, Ty::Unknown | Ty::Open | Ty::Never | Ty::Error)
    }

    pub fn children(&self) -> Vec<&Ty> {
        match self {
            Ty::Next(inside) | Ty::Ref(_, _, inside) | Ty::Slice(inside) | Ty::Array(inside, _) | Ty::Iter(inside) => {
                vec![inside]
            }
            Ty::Tuple(components) => components.iter().collect(),
            Ty::Named(named) => {
                named.args.iter().filter_map(|arg| if let Arg::Type(ty) = arg { Some(ty) } else { None }).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn map_children(&self, change: &mut dyn FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Next(inside) => Ty::next(change(inside)),
            Ty::Ref(lifetime, mutability, to) => Ty::Ref(lifetime.clone(), *mutability, Box::new(change(to))),
            Ty::Slice(element) => Ty::Slice(Box::new(change(element))),
            Ty::Array(element, length) => Ty::Array(Box::new(change(element)), length.clone()),
            Ty::Iter(item) => Ty::iter(change(item)),
            Ty::Tuple(components) => Ty::Tuple(components.iter().map(change).collect()),
            Ty::Named(named) if !named.args.is_empty() => {
                let args =
                    named
                        .args
                        .iter()
                        .map(|arg| if let Arg::Type(ty) = arg { Arg::Type(change(ty)) } else { arg.clone() });
                Ty::Named(Rc::new(Named { args: args.collect(), ..(**named).clone() }))
            }
            other => other.clone(),
        }
    }

    pub fn any(&self, test: &dyn Fn(&Ty) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn argument(&self, index: usize) -> Ty {
        self.children().get(index).map_or(Ty::Unknown, |&ty| ty.clone())
    }

    pub fn with_first_argument(&self, argument: Ty) -> Ty {
        let mut argument = Some(argument);
        self.map_children(&mut |child| argument.take().unwrap_or_else(|| child.clone()))
    }

    /// A named type, given `arguments` if it was written without any.
    pub fn with_arguments(&self, arguments: impl IntoIterator<Item = Ty>) -> Ty {
        match self {
            Ty::Named(named) if named.args.is_empty() => {
                Ty::Named(Rc::new(Named { args: arguments.into_iter().map(Arg::Type).collect(), ..(**named).clone() }))
            }
            other => other.clone(),
        }
    }

    /// Whether a value of this type has a stage-2 part.
    pub fn is_mixed(&self) -> bool {
        self.any(&|ty| matches!(ty, Ty::Next(_) | Ty::Closure(_)) || ty.class() == Class::Mixed)
    }

    /// Whether it has nothing but a stage-2 part: a `Next`, or a reference to one.
    pub fn is_late(&self) -> bool {
        match self {
            Ty::Ref(_, _, to) => to.is_late(),
            other => matches!(other, Ty::Next(_)),
        }
    }

    /// Whether stage 1 has anything to pass for it.
    pub fn has_early_part(&self) -> bool {
        match self {
            Ty::Tuple(components) if self.is_mixed() => components.iter().any(Ty::has_early_part),
            other => !other.is_late(),
        }
    }

    /// Whether two values of this mixed type can differ in which stage-2 parts they have.
    pub fn has_shape(&self) -> bool {
        match self {
            Ty::Tuple(components) => components.iter().any(Ty::has_shape),
            Ty::Array(element, _) | Ty::Slice(element) => element.has_shape(),
            Ty::Ref(_, _, to) => to.has_shape(),
            other => other.is_mixed() && !other.is_late(),
        }
    }

    /// Whether plain code can pass each half: it is ground, a `Next`, or a tuple or closure of such.
    pub fn can_leave_its_block(&self) -> bool {
        match (self, self.as_closure()) {
            (Ty::Tuple(components), _) => components.iter().all(Ty::can_leave_its_block),
            (_, Some(closure)) => {
                let mut signature = closure.params.iter().chain([&closure.output.value]);
                closure.boundary != ClosureBoundary::Dynamic && signature.all(Ty::can_leave_its_block)
            }
            _ => self.is_late() || !self.is_mixed(),
        }
    }

    pub fn has_mutable_reference(&self) -> bool {
        self.any(&|ty| matches!(ty, Ty::Ref(_, Mutability::Mutable, _)))
    }

    /// The type that `prev!` gives.
    pub fn at_stage_two(&self) -> Ty {
        match self {
            Ty::Next(inside) => (**inside).clone(),
            Ty::Ref(..) => self.map_children(&mut Ty::at_stage_two),
            Ty::Error => Ty::Error,
            _ => Ty::Unknown,
        }
    }

    /// What is left behind any references and smart pointers.
    pub fn referent(&self) -> &Ty {
        match self {
            Ty::Ref(_, _, to) => to.referent(),
            Ty::Named(named) if named.class == Class::Pointer => {
                self.children().first().map_or(self, |inside| inside.referent())
            }
            other => other,
        }
    }

    /// A reference to `inside` that lives as long as `self` does, if that is a reference.
    pub fn lend(&self, mutability: Mutability, inside: Ty) -> Ty {
        let mut lifetime = None;
        let mut outer = self;
        while let Ty::Ref(name, _, to) = outer {
            (lifetime, outer) = (name.clone(), to);
        }
        Ty::Ref(lifetime, mutability, Box::new(inside))
    }

    /// The element of an array, slice or `Vec`, behind any references.
    pub fn element(&self) -> Option<Ty> {
        let sequence = self.referent();
        (matches!(sequence, Ty::Slice(_) | Ty::Array(..)) || sequence.class() == Class::Vec)
            .then(|| sequence.argument(0))
    }

    pub fn as_closure(&self) -> Option<&Rc<ClosureTy>> {
        match self.referent() {
            Ty::Closure(closure) => Some(closure),
            _ => None,
        }
    }

    fn same_constructor(&self, other: &Ty) -> bool {
        let same = match (self, other) {
            (Ty::Named(left), Ty::Named(right)) => left.name == right.name,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        };
        same && self.children().len() == other.children().len()
    }

    /// `self`, with its gaps filled from `other`. Sets `learned` if any was.
    pub fn refined(&self, other: &Ty, learned: &mut bool) -> Ty {
        let take = match (self, other) {
            (_, Ty::Never | Ty::Error) => false,
            (Ty::Never, _) => return other.clone(),
            (_, Ty::Unknown | Ty::Open) => false,
            (Ty::Open, _) => true,
            (Ty::Unknown, _) => !other.is_mixed(),
            (Ty::Integer, _) => other.class() == Class::Integer,
            (Ty::Float, _) => other.class() == Class::Float,
            (Ty::Closure(own), Ty::Closure(wanted)) => return Ty::Closure(Rc::new(own.refined(wanted, learned))),
            (Ty::Ref(own, mutability, to), Ty::Ref(theirs, _, more)) => {
                return Ty::Ref(own.clone().or(theirs.clone()), *mutability, Box::new(to.refined(more, learned)));
            }
            _ => false,
        };
        if take {
            *learned = true;
            return other.clone();
        }
        if self.same_constructor(other) {
            let mut theirs = other.children().into_iter();
            return self
                .map_children(&mut |own| theirs.next().map_or_else(|| own.clone(), |more| own.refined(more, learned)));
        }
        // A `Vec` is often used as a slice, and a `Result` may leave its error type out.
        match (self, other.element()) {
            (Ty::Named(_) | Ty::Array(..), Some(element))
                if matches!(other, Ty::Slice(_)) && self.class() != Class::Pointer && self.element().is_some() =>
            {
                self.with_first_argument(self.argument(0).refined(&element, learned))
            }
            _ if self.class() == Class::Result && other.class() == Class::Result => {
                self.with_first_argument(self.argument(0).refined(&other.argument(0), learned))
            }
            _ => self.clone(),
        }
    }

    pub fn merged(&self, other: &Ty) -> Ty {
        self.refined(other, &mut false)
    }

    /// Whether a value of this type has its stage-2 parts where `wanted` has them.
    pub fn agrees_with(&self, wanted: &Ty) -> bool {
        match (self, wanted) {
            (Ty::Never | Ty::Error, _) | (_, Ty::Open | Ty::Never | Ty::Error) | (Ty::Next(_), Ty::Next(_)) => true,
            (Ty::Closure(found), Ty::Closure(wanted)) => found.agrees_with(wanted),
            (Ty::Ref(..), Ty::Ref(..)) => match (self.element(), wanted.element()) {
                (Some(found), Some(wanted)) => found.agrees_with(&wanted),
                _ => self.referent().agrees_with(wanted.referent()),
            },
            (Ty::Ref(..), Ty::Closure(_)) => self.referent().agrees_with(wanted),
            _ if self.class() == Class::Mixed || wanted.class() == Class::Mixed => {
                matches!((self, wanted), (Ty::Named(found), Ty::Named(wanted)) if found.name == wanted.name)
            }
            _ if self.class() == Class::Result && wanted.class() == Class::Result => {
                self.argument(0).agrees_with(&wanted.argument(0))
            }
            _ if self.same_constructor(wanted) => {
                self.children().iter().zip(wanted.children()).all(|(found, wanted)| found.agrees_with(wanted))
            }
            _ => !self.is_mixed() && !wanted.is_mixed(),
        }
    }

    /// With `Open` settled as ground.
    pub fn closed(&self) -> Ty {
        match self {
            Ty::Open => Ty::Unknown,
            other => other.map_children(&mut Ty::closed),
        }
    }

    pub fn without_lifetimes(&self) -> Ty {
        match self.map_children(&mut Ty::without_lifetimes) {
            Ty::Ref(Some(lifetime), mutability, to) if lifetime.ident != "static" => Ty::Ref(None, mutability, to),
            Ty::Named(named) => {
                let elide = |arg: &Arg| {
                    if let Arg::Lifetime(_) = arg {
                        Arg::Lifetime(crate::names::lifetime("_"))
                    } else {
                        arg.clone()
                    }
                };
                Ty::Named(Rc::new(Named { args: named.args.iter().map(elide).collect(), ..(*named).clone() }))
            }
            other => other,
        }
    }

    /// Only where the stage-2 parts are, with every guess forgotten.
    pub fn outline(&self) -> Ty {
        match self {
            Ty::Next(_) => Ty::next(Ty::Unknown),
            Ty::Open => Ty::Open,
            _ if !self.is_mixed() => Ty::Unknown,
            Ty::Ref(_, mutability, to) => Ty::Ref(None, *mutability, Box::new(to.outline())),
            other => other.map_children(&mut Ty::outline),
        }
    }

    /// Replaces generic parameters, lifetimes among them, each named as it is spelled.
    pub fn substitute(&self, argument: &dyn Fn(&str) -> Option<Arg>) -> Ty {
        let lifetime = |own: &Lifetime| match argument(&own.to_string()) {
            Some(Arg::Lifetime(given)) => Some(given).filter(|given| given.ident != "_"),
            Some(_) => None,
            None => Some(own.clone()),
        };
        let mentions_parameter =
            |rust: TokenStream| crate::tokens::word_list(rust).iter().any(|word| argument(word).is_some());
        match self.map_children(&mut |child| child.substitute(argument)) {
            Ty::Ref(own, mutability, to) => Ty::Ref(own.as_ref().and_then(lifetime), mutability, to),
            Ty::Written(written) if mentions_parameter(quote::quote!(#written)) => Ty::Unknown,
            Ty::Array(element, length) => match argument(&length.to_string()) {
                Some(Arg::Other(given)) => Ty::Array(element, given),
                Some(Arg::Type(Ty::Named(given))) => Ty::Array(element, quote::ToTokens::to_token_stream(&given.path)),
                Some(_) => Ty::Array(element, TokenStream::new()),
                None => Ty::Array(element, length),
            },
            Ty::Closure(closure) => Ty::Closure(Rc::new(ClosureTy {
                params: closure.params.iter().map(|param| param.substitute(argument)).collect(),
                output: Output::of(closure.output.whole().substitute(argument)),
                ..(*closure).clone()
            })),
            Ty::Named(named) => {
                let first = named.path.as_ref().and_then(|path| path.segments.first());
                match first.and_then(|segment| argument(&segment.ident.to_string())) {
                    Some(Arg::Type(given)) if named.path.as_ref().is_some_and(|path| path.segments.len() == 1) => given,
                    Some(_) => Ty::Unknown,
                    None => {
                        let args = named.args.iter().map(|arg| match arg {
                            Arg::Lifetime(own) => {
                                Arg::Lifetime(lifetime(own).unwrap_or_else(|| crate::names::lifetime("_")))
                            }
                            other => other.clone(),
                        });
                        Ty::Named(Rc::new(Named { args: args.collect(), ..(*named).clone() }))
                    }
                }
            }
            other => other,
        }
    }

    /// Finds what the generic parameters in `self` stand for in `actual`.
    pub fn match_against(&self, actual: &Ty, found: &mut dyn FnMut(String, Arg)) {
        match (self, actual) {
            (Ty::Named(named), _) if named.args.is_empty() && named.class == Class::Other && !actual.is_vague() => {
                found(named.name.to_string(), Arg::Type(actual.clone()));
            }
            (Ty::Ref(own, _, to), Ty::Ref(given, _, actual_to)) => {
                if let (Some(own), Some(given)) = (own, given) {
                    found(own.to_string(), Arg::Lifetime(given.clone()));
                }
                match (&**to, actual.element()) {
                    (Ty::Slice(element), Some(actual_element)) => element.match_against(&actual_element, found),
                    _ => to.match_against(actual_to, found),
                }
            }
            (Ty::Closure(own), _) => {
                let Some(given) = actual.as_closure() else { return };
                own.params.iter().zip(&given.params).for_each(|(own, given)| own.match_against(given, found));
                own.output.value.match_against(&given.output.value, found);
            }
            _ if self.same_constructor(actual) => {
                if let (Ty::Array(_, own), Ty::Array(_, given)) = (self, actual) {
                    found(own.to_string(), Arg::Other(given.clone()));
                }
                self.children().iter().zip(actual.children()).for_each(|(own, given)| own.match_against(given, found));
            }
            _ => {}
        }
    }
}

impl ClosureTy {
    fn refined(&self, wanted: &ClosureTy, learned: &mut bool) -> ClosureTy {
        let mut refined = self.clone();
        if wanted.boundary == ClosureBoundary::Dynamic && matches!(self.boundary, ClosureBoundary::Own(_)) {
            *learned = true;
            refined.boundary = ClosureBoundary::Dynamic;
        }
        refined.params.iter_mut().zip(&wanted.params).for_each(|(own, more)| *own = own.refined(more, learned));
        *learned |= self.output.failure.is_none() && wanted.output.failure.is_some();
        let whole = self.output.whole().refined(&wanted.output.whole(), learned);
        refined.output = match self.output.failure.as_ref().or(wanted.output.failure.as_ref()) {
            Some(_) => Output::of(whole),
            None => Output { failure: None, value: whole },
        };
        refined
    }

    fn agrees_with(&self, wanted: &ClosureTy) -> bool {
        let same_boundary =
            matches!(wanted.boundary, ClosureBoundary::Parameter(_)) || self.boundary == wanted.boundary;
        same_boundary
            && self.params.len() == wanted.params.len()
            && self.params.iter().zip(&wanted.params).all(|(own, wanted)| wanted.agrees_with(&own.closed()))
            && self.output.failure.is_some() == wanted.output.failure.is_some()
            && self.output.value.agrees_with(&wanted.output.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vec_of(element: Ty) -> Ty {
        Ty::std("Vec", [element])
    }

    #[test]
    fn an_open_element_learns_that_it_is_late() {
        let mut learned = false;
        let refined = vec_of(Ty::Open).refined(&vec_of(Ty::next(Ty::Unknown)), &mut learned);
        assert!(learned && refined.is_mixed());
    }

    #[test]
    fn a_ground_type_never_becomes_mixed() {
        assert!(!vec_of(Ty::Unknown).merged(&vec_of(Ty::next(Ty::Unknown))).is_mixed());
        assert!(!vec_of(Ty::Unknown).agrees_with(&vec_of(Ty::next(Ty::Unknown))));
    }
}
