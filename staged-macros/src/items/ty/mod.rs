//! What the macro knows of a type: exactly where it has a stage-2 part, and a best guess of the rest.

mod agree;
mod print;
mod read;
mod substitute;

pub use crate::stdlib::Class;
pub use print::Printer;
pub use read::{written_payload, TypeScope};

use crate::syntax::tree::Mutability;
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
    /// `Copy` and its kin, which hold of each half.
    pub markers: Vec<syn::Path>,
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

    /// A shared reference, with its lifetime left out.
    pub fn shared(to: Ty) -> Ty {
        Ty::Ref(None, Mutability::Shared, Box::new(to))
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

    /// Whether it owns a stage-2 value that may have a destructor.
    pub fn may_drop_at_stage_two(&self) -> bool {
        match self {
            Ty::Ref(..) => false,
            Ty::Next(payload) => !payload.is_primitive() && !matches!(**payload, Ty::Ref(..)),
            _ => self.class() == Class::Mixed || self.children().into_iter().any(Ty::may_drop_at_stage_two),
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

    /// What a `?` or an `unwrap` gives.
    pub fn success(&self) -> Ty {
        match self {
            Ty::Open | Ty::Error => self.clone(),
            _ if matches!(self.class(), Class::Option | Class::Result) => self.argument(0),
            _ => Ty::Unknown,
        }
    }

    pub fn as_closure(&self) -> Option<&Rc<ClosureTy>> {
        match self.referent() {
            Ty::Closure(closure) => Some(closure),
            _ => None,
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
                        Arg::Lifetime(crate::util::names::lifetime("_"))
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
}
