//! The types of calls, constructors and paths.

use super::methods::{self, MethodCall};
use super::{Purpose, Typer};
use crate::items::ty::{Arg, Class, Ty, TypeScope};
use crate::items::{argument_for, Data, PathFit, PlainFunction};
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
        let own = self.names.definitions.data(owner?).map(|data| self.data_type(data, &[]));
        own.or_else(|| {
            self.owner_type(call.callee().as_path()?).filter(|ty| self.names.definitions.data_of(ty).is_some())
        })
    }

    /// The type before the last `::`, where the crate is in sight.
    fn owner_type(&self, path: &syn::Path) -> Option<Ty> {
        let mut owner = (path.segments.len() > 1 && self.names.definitions.sees_crate()).then(|| path.clone())?;
        owner.segments.pop();
        owner.segments.pop_punct();
        let ty = self.names.scope().read_path(owner).closed();
        match (&ty, self.names.definitions.data_of(&ty)) {
            (Ty::Named(named), Some(data)) if named.args.len() < data.generics.params.len() => {
                Some(self.data_type(data, &[]))
            }
            _ => Some(ty),
        }
    }

    /// What `call` gives, if it is to `function`. `inputs` include a receiver.
    fn result_of_call(&self, call: &Node, function: &PlainFunction, inputs: &[Ty]) -> Ty {
        if !self.names.definitions.sees_crate() {
            return self.names.result_of(function);
        }
        let owner = match call.kind {
            Kind::Call => call.callee().as_path().and_then(|path| self.owner_type(path)),
            _ => inputs.first().cloned(),
        };
        self.names.instance(function, owner.as_ref(), &self.spelled_arguments(call), inputs)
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
            let own = constant.map(|written| self.names.scope().read_quietly(written));
            own.or_else(|| self.names.crate_constant(path)).unwrap_or(Ty::Unknown)
        }
    }

    /// Of a call or a struct literal whose parts have these types.
    pub(super) fn call_type(&self, expr: &Node, parts: &[Ty]) -> Ty {
        let arguments = if matches!(expr.kind, Kind::Call) { &parts[1..] } else { parts };
        if matches!(expr.parts.first().map(|callee| &callee.kind), Some(Kind::Path(_, Declared::InBody)))
            && matches!(expr.kind, Kind::Call)
            && self.names.definitions.sees_crate()
        {
            return Ty::Unknown;
        } else if let Some((data, variant)) = self.names.constructed(expr) {
            return self.constructed_type(expr, data, variant, arguments);
        } else if let Some(function) = self.names.plain_function(expr, &Ty::Unknown, PathFit::Whole) {
            return self.result_of_call(expr, function, arguments);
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

    fn std_method(&self, name: &Ident) -> StdMethod {
        if self.names.definitions.sees_crate() {
            StdMethod::newest(name)
        } else {
            StdMethod::named(name)
        }
    }

    pub(super) fn method_type(&mut self, expr: &Node, name: &Ident, parts: &[Ty]) -> Ty {
        let (receiver, method) = (&parts[0], self.std_method(name));
        if let Some(function) = self.names.plain_function(expr, receiver, PathFit::Whole) {
            return self.result_of_call(expr, function, parts);
        } else if self.names.has_crate_method(receiver, name) {
            return Ty::Unknown;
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
        let result = if may_be_staged { Ty::Open } else { call.result() };
        let result = match receiver {
            _ if !self.names.definitions.sees_crate() => result,
            _ if name == "parse" => self.with_parse_error(result),
            Ty::Ref(_, _, to) if name == "to_owned" && matches!(**to, Ty::Ref(..)) => (**to).clone(),
            _ => result,
        };
        match Some(receiver).filter(|_| !result.is_nameable()).and_then(|receiver| self.dereferenced(receiver)) {
            Some(target) => result.merged(&self.method_type(expr, name, &[&[target], &parts[1..]].concat())),
            None => result,
        }
    }

    fn with_parse_error(&self, result: Ty) -> Ty {
        let error: syn::Path = match result.argument(0).class() {
            Class::Integer => syn::parse_quote!(::core::num::ParseIntError),
            Class::Float => syn::parse_quote!(::core::num::ParseFloatError),
            _ => return result,
        };
        Ty::std("Result", [result.argument(0), self.names.scope().read_path(error)])
    }

    /// A reference to the target of the crate's `Deref` for `ty`. It goes one step only, since they may form a cycle.
    pub(super) fn dereferenced(&self, ty: &Ty) -> Option<Ty> {
        let target = |ty: &Ty| self.names.associated_type(ty, "Deref", "Target");
        target(ty).filter(|inner| target(inner).is_none()).map(|inner| ty.lend(Mutability::Shared, inner))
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
        if let Some(plain) = self.names.plain_function_at(function.as_path()?, PathFit::Whole) {
            return Some(self.names.result_of(plain));
        }
        let (owner, name) = self.names.owner_and_name(function.as_path()?, PathFit::Whole)?;
        let owner = Ty::primitive(&owner?.to_string());
        if name == "from" && (owner.is_primitive() || owner.class() == Class::String) {
            return Some(owner);
        }
        Some(MethodCall::new(self.std_method(name), &methods::item_of(receiver)).result())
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
            // What a reference points to may be coerced, and the crate has too many signatures to guess from.
            let is_sure = |ty: &Ty| !self.names.definitions.sees_crate() || !matches!(ty, Ty::Ref(..));
            self.refine(argument, &expected.filter(is_sure).unwrap_or(Ty::Unknown));
        }
    }

    /// Tells a closure literal what the method that it is passed to calls it with.
    pub fn note_closure_inputs(&mut self, call: &Node, closure: &Node) {
        let Some(name) = call.method_name() else { return };
        let (receiver, initial) = (self.as_iterator(&self.of(call.receiver())), [self.of(call.first_argument())]);
        let inputs =
            MethodCall { arguments: &initial, ..MethodCall::new(self.std_method(name), &receiver) }.closure_inputs();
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
