//! The types of calls, constructors and paths.

use super::methods::{self, MethodCall};
use super::{Purpose, Typer};
use crate::items::ty::{Arg, Class, Ty, TypeScope};
use crate::items::{argument_for, Data, PathFit};
use crate::stdlib::functions::{self, Returns};
use crate::stdlib::methods::{Column, StdMethod};
use crate::syntax::tree::{Declared, Kind, Mutability, Node};
use crate::util::names;
use proc_macro2::Ident;
use syn::Member;

impl Typer<'_> {
    /// Whether a call only builds data, where a value of type `wanted` is expected.
    pub fn is_constructor(&self, call: &Node, wanted: &Ty) -> bool {
        let Some(name) = call.head_name() else { return false };
        names::is_capitalized(name)
            || functions::builds_container(call)
            || (name == "default"
                && call.arguments().is_empty()
                && (wanted.is_mixed() || self.default_type(call).is_some()))
    }

    fn default_type(&self, call: &Node) -> Option<Ty> {
        let (owner, _) = self.names.owner_and_name(call.callee().as_path()?, PathFit::Whole)?;
        self.names.definitions.data(owner?).map(|data| self.data_type(data, &[]))
    }

    /// The type that `data` has, given the declared and the actual type of some of its fields.
    pub(super) fn data_type(&self, data: &Data, fields: &[(Ty, Ty)]) -> Ty {
        let generic = TypeScope { self_type: None, ..self.names.scope() }.read_quietly(&data.own_type);
        let mut found = Vec::new();
        fields.iter().for_each(|(declared, actual)| {
            declared.match_against(actual, &mut |name, argument| found.push((name, argument)))
        });
        let given = |name: &str| found.iter().find(|(own, _)| own == name).map(|(_, argument)| argument.clone());
        generic
            .substitute(&|name| argument_for(&data.generics, &[], name).map(|unknown| given(name).unwrap_or(unknown)))
    }

    pub(super) fn path_type(&self, expr: &Node, path: &syn::Path) -> Ty {
        if let Some((data, _)) =
            self.names.constructed(expr).filter(|(data, variant)| data.variants[*variant].1.is_empty())
        {
            self.data_type(data, &[])
        } else if path.segments.last().is_some_and(|last| last.ident == "None") {
            Ty::option(Ty::Open)
        } else if let Some(primitive) = functions::constant_type(path) {
            Ty::primitive(&primitive)
        } else {
            let constant = path.get_ident().and_then(|name| self.names.constant(name));
            constant.map_or(Ty::Unknown, |written| self.names.scope().read_quietly(written))
        }
    }

    /// Of a call or a struct literal whose parts have these types.
    pub(super) fn call_type(&self, expr: &Node, parts: &[Ty]) -> Ty {
        let arguments = if matches!(expr.kind, Kind::Call) { &parts[1..] } else { parts };
        if let Some((data, variant)) = self.names.constructed(expr) {
            return self.constructed_type(expr, data, variant, arguments);
        } else if let Some(function) = self.names.plain_function(expr, &Ty::Unknown, PathFit::Whole) {
            return self.names.result_of(function);
        }
        let Some(path) = expr.constructor_path() else {
            return self.result_of_calling(&parts[0]).unwrap_or(Ty::Unknown);
        };
        let mut owner = path.clone();
        let Some(name) = owner.segments.pop().map(|last| last.ident) else { return Ty::Unknown };
        owner.segments.pop_punct();
        if matches!(expr.kind, Kind::Struct(..)) && owner.segments.is_empty() {
            return self.names.scope().read_path(path.clone());
        }
        let owner = if owner.segments.is_empty() { Ty::Unknown } else { self.names.scope().read_path(owner) };
        let returns = functions::function_row(path, owner.class(), &name.to_string());
        let is_local = matches!(expr.parts.first().map(|callee| &callee.kind), Some(Kind::Path(_, Declared::InBody)));
        returns.and_then(|returns| std_result(returns, owner, arguments)).unwrap_or_else(|| match () {
            () if name == "default" && arguments.is_empty() => self.default_type(expr).unwrap_or(Ty::Open),
            () if names::is_capitalized(&name) || is_local => Ty::Unknown,
            () => Ty::Open,
        })
    }

    fn constructed_type(&self, expr: &Node, data: &Data, variant: usize, arguments: &[Ty]) -> Ty {
        let (mut fields, types) = (Vec::new(), &self.names.definitions.variant_types(data)[variant]);
        for (index, actual) in arguments.iter().enumerate() {
            let member = if let Kind::Struct(_, members) = &expr.kind {
                members.get(index).cloned()
            } else {
                Some(Member::from(index))
            };
            if let Some(position) = data.variants[variant].1.members().position(|own| Some(own) == member) {
                fields.push((types[position].clone(), actual.clone()));
            }
        }
        self.data_type(data, &fields)
    }

    pub(super) fn method_type(&mut self, expr: &Node, name: &Ident, parts: &[Ty]) -> Ty {
        let (receiver, method) = (&parts[0], StdMethod::named(name));
        if let Some(function) = self.names.plain_function(expr, receiver, PathFit::Whole) {
            return self.names.result_of(function);
        } else if let Some(converted) = self.converted(receiver, &method) {
            return converted;
        }
        let spelled = match self.spelled_arguments(expr).into_iter().next() {
            Some(Arg::Type(ty)) => ty,
            _ => Ty::Unknown,
        };
        let closure_result = expr.arguments().last().and_then(|function| self.function_result(function, receiver));
        let iterable = self.as_iterator(receiver);
        let call = MethodCall {
            arguments: &parts[1..],
            spelled,
            closure_result: closure_result.unwrap_or(Ty::Unknown),
            ..MethodCall::new(method, &iterable)
        };
        if let Some(implied) = call.implied_receiver() {
            self.refine(expr.receiver(), &implied);
        }
        let may_be_staged = receiver.is_vague() && self.names.staged.iter().any(|function| function.name() == name);
        if may_be_staged {
            Ty::Open
        } else {
            call.result()
        }
    }

    /// What `into` or `as_ref` gives, by a bound on the receiver.
    fn converted(&self, receiver: &Ty, method: &StdMethod) -> Option<Ty> {
        method.columns().iter().find_map(|column| {
            let Column::Converts(bound) = column else { return None };
            let to = self.bound_type(receiver, &|name| name == bound)?;
            Some(if *bound == "AsRef" { receiver.lend(Mutability::Shared, to) } else { to })
        })
    }

    /// What a closure literal, or a path such as `str::len`, gives for the items of `receiver`.
    fn function_result(&self, function: &Node, receiver: &Ty) -> Option<Ty> {
        if let Kind::Closure(_) = function.kind {
            return Some(self.of(function.body()).closed());
        } else if function.as_variable().is_some() {
            return self.result_of_calling(&self.of(function));
        }
        let (owner, name) = self.names.owner_and_name(function.as_path()?, PathFit::Whole)?;
        if let Some(plain) = self.names.definitions.function(owner, name) {
            return Some(self.names.result_of(plain));
        }
        let owner = Ty::primitive(&owner?.to_string());
        if name == "from" && (owner.is_primitive() || owner.class() == Class::String) {
            return Some(owner);
        }
        Some(MethodCall::new(StdMethod::named(name), &methods::item_of(receiver)).result())
    }

    /// The generic arguments in a call's turbofish.
    pub fn spelled_arguments(&self, call: &Node) -> Vec<Arg> {
        let written = match (&call.kind, call.callee().as_path().and_then(|path| path.segments.last())) {
            (Kind::Method(_, turbofish), _) => turbofish.as_deref(),
            (_, Some(syn::PathSegment { arguments: syn::PathArguments::AngleBracketed(written), .. })) => Some(written),
            _ => None,
        };
        written.map(|written| self.names.scope().arguments(written)).unwrap_or_default()
    }

    /// Learns from a plain function's signature what its arguments are.
    pub fn refine_arguments(&mut self, call: &Node) {
        for (position, argument) in call.arguments().iter().enumerate() {
            let expected = self.expected_argument(call, position + 1, &Ty::Unknown, Purpose::Holds);
            self.refine(argument, &expected.unwrap_or(Ty::Unknown));
        }
    }

    /// Tells a closure literal what the method that it is passed to calls it with.
    pub fn note_closure_inputs(&mut self, call: &Node, closure: &Node) {
        let Some(name) = call.method_name() else { return };
        let (receiver, initial) = (self.as_iterator(&self.of(call.receiver())), [self.of(call.first_argument())]);
        let inputs =
            MethodCall { arguments: &initial, ..MethodCall::new(StdMethod::named(name), &receiver) }.closure_inputs();
        self.closure_inputs.insert(closure.id, inputs);
    }

    pub fn take_closure_inputs(&mut self, closure: &Node) -> Option<Vec<Ty>> {
        self.closure_inputs.remove(&closure.id)
    }
}

fn std_result(returns: Returns, owner: Ty, arguments: &[Ty]) -> Option<Ty> {
    let first = arguments.first().cloned().unwrap_or(Ty::Open);
    Some(match returns {
        Returns::Some => Ty::option(first),
        Returns::Ok => Ty::std("Result", [first, Ty::Unknown]),
        Returns::Err => Ty::std("Result", [Ty::Open, first]),
        Returns::Owner => owner,
        Returns::OwnerOfArgument => owner.with_arguments([first]),
        Returns::EmptyOwner => owner.with_arguments([Ty::Open]),
        Returns::EmptyMap => owner.with_arguments([Ty::Unknown, Ty::Unknown]),
        Returns::OptionOfOwner => Ty::option(owner),
        Returns::ResultOfOwner => Ty::std("Result", [owner, Ty::Unknown]),
        Returns::Usize => Ty::primitive("usize"),
        Returns::Pointee => first.argument(0),
        Returns::Taken => matches!(first, Ty::Ref(..)).then(|| first.argument(0).closed())?,
        Returns::Never => Ty::Never,
        Returns::Common => arguments.iter().fold(Ty::Unknown, |joined, argument| joined.merged(argument)),
    })
}
