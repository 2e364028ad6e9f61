//! What a path or a method's name refers to, as seen from inside one function.

use super::reading::index::EntryKind;
use super::ty::{Arg, Ty, TypeScope};
use super::{argument_for, Data, Definitions, Function, FunctionId, PlainFunction};
use crate::syntax::tree::{Declared, Kind, Node};
use proc_macro2::Ident;

#[derive(Clone, Copy)]
pub struct Resolver<'a> {
    pub definitions: &'a Definitions,
    /// The item's staged functions. Where every `Next` has been erased there are none.
    pub staged: &'a [Function],
    pub function: &'a Function,
}

/// How much of a path must fit a function of the block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PathFit {
    Whole,
    /// `infer` takes `a::Type::f` for the block's `Type::f`, and what it holds depends on that.
    LastTwo,
}

impl<'a> Resolver<'a> {
    pub fn scope(self) -> TypeScope<'a> {
        self.function.type_scope(self.definitions)
    }

    /// For `f` and `Type::f`, where both may be items of the block.
    pub fn owner_and_name(self, path: &'a syn::Path, fit: PathFit) -> Option<(Option<&'a Ident>, &'a Ident)> {
        let names: Vec<&Ident> =
            path.segments.iter().map(|segment| &segment.ident).skip_while(|name| *name == "self").collect();
        match names[..] {
            [name] => Some((None, name)),
            [_, _, _, ..] if fit == PathFit::Whole => None,
            [.., owner, name] if owner == "Self" => Some((Some(self.function.owner_name()?), name)),
            [.., owner, name] => Some((Some(owner), name)),
            [] => None,
        }
    }

    /// The staged function of this item that the path `expr` names.
    pub fn staged_function(self, expr: &Node) -> Option<FunctionId> {
        let path = expr.as_path().filter(|_| matches!(expr.kind, Kind::Path(_, Declared::Outside)))?;
        let (owner, name) = self.owner_and_name(path, PathFit::Whole)?;
        self.staged
            .iter()
            .position(|function| function.name() == name && function.owner_name() == owner)
            .map(FunctionId)
    }

    /// The staged method of this item that `call` means, if its receiver has type `receiver`. Where that type is not
    /// known, the name must fit only one.
    pub fn staged_method(self, call: &Node, receiver: &Ty) -> Option<FunctionId> {
        let name = call.method_name()?;
        let fits = |function: &Function| {
            let is_owner = match receiver.referent() {
                named @ Ty::Named(_) => self.definitions.is_owner(named, function.self_type()),
                other => other.is_vague(),
            };
            let signature = &function.signature;
            function.name() == name
                && is_owner
                && signature.has_receiver()
                && signature.params.len() == call.inputs().len()
        };
        let mut candidates = (0..self.staged.len()).filter(|index| fits(&self.staged[*index]));
        candidates.next().filter(|_| candidates.next().is_none()).map(FunctionId)
    }

    /// The plain function of the block that `call` calls. `receiver` is the type of a method's.
    pub fn plain_function(self, call: &Node, receiver: &Ty, fit: PathFit) -> Option<&'a PlainFunction> {
        match (&call.kind, receiver.referent()) {
            (Kind::Method(name, _), ty) => {
                let own = self.definitions.functions.iter().find(|function| {
                    function.signature.ident == *name && self.definitions.is_owner(ty, function.self_type.as_ref())
                });
                own.or_else(|| self.only_signature(&self.methods_on(receiver, name), &[EntryKind::Function]))
            }
            (Kind::Call, _) => self.plain_function_at(call.callee().as_path()?, fit),
            _ => None,
        }
    }

    pub fn plain_function_at(self, path: &syn::Path, fit: PathFit) -> Option<&'a PlainFunction> {
        let fit = if self.definitions.sees_crate() { PathFit::Whole } else { fit };
        let own = self.owner_and_name(path, fit).and_then(|(owner, name)| self.definitions.function(owner, name));
        own.or_else(|| self.only_signature(&self.values_at(path), &[EntryKind::Function]))
    }

    /// A type in the signature of `function`, with whatever is generic in it unknown.
    pub fn type_in(self, function: &PlainFunction, written: &syn::Type) -> Ty {
        let scope = TypeScope { self_type: function.self_type.as_ref(), closure_parameters: &[], ..self.scope() };
        let ty = scope.read_quietly(written).without_lifetimes();
        let ty = ty.substitute(&|name| argument_for(&function.signature.generics, &[], name));
        if !self.definitions.sees_crate() {
            return ty;
        }
        let is_outer = |name: &str| function.outer_parameters.iter().any(|outer| outer == name);
        without_impl_traits(&ty.substitute(&|name| is_outer(name).then_some(Arg::Type(Ty::Unknown)))).closed()
    }

    pub fn result_of(self, function: &PlainFunction) -> Ty {
        match &function.signature.output {
            syn::ReturnType::Type(_, written) => self.type_in(function, written),
            syn::ReturnType::Default => Ty::UNIT,
        }
    }

    /// The block's own struct or variant at `path`, and the variant's number.
    pub fn constructor(self, path: &syn::Path) -> Option<(&'a Data, usize)> {
        self.definitions.constructor(path, self.function.self_type()).or_else(|| self.crate_constructor(path))
    }

    /// The same, for what `expr` builds.
    pub fn constructed(self, expr: &Node) -> Option<(&'a Data, usize)> {
        self.constructor(expr.constructor_path()?)
    }

    /// The fields of the struct or variant at `path`, in a value of type `instance`.
    pub fn fields_of(self, path: &syn::Path, instance: &Ty) -> Option<Vec<(syn::Member, Ty)>> {
        // A pattern can only be of the type that it is matched against, however its name came into scope.
        let by_type = || {
            let data = self.definitions.data_of(instance).filter(|_| self.definitions.sees_crate())?;
            Some((data, if data.is_enum { data.position(&path.segments.last()?.ident.to_string())? } else { 0 }))
        };
        let (data, variant) = by_type().or_else(|| self.constructor(path))?;
        Some(self.definitions.fields_in(data, variant, instance))
    }

    /// The declared type of a constant of the block, or of a const parameter.
    pub fn constant(self, name: &Ident) -> Option<&'a syn::Type> {
        let parameter = self.function.signature.generics.iter().find_map(|parameter| match parameter {
            syn::GenericParam::Const(constant) if constant.ident == *name => Some(&constant.ty),
            _ => None,
        });
        self.definitions.constant(name).or(parameter)
    }
}

/// An `impl Trait` parameter does not tell what its argument is.
fn without_impl_traits(ty: &Ty) -> Ty {
    match ty {
        Ty::Written(_) if !ty.is_nameable() => Ty::Unknown,
        other => other.map_children(&mut without_impl_traits),
    }
}
