//! The types that the macro can work out without rustc. For ground values they are guesses, which rustc checks.

use super::{known_methods, Checker, Want};
use crate::items::ty::{Arg, Class, Ty, TypeScope};
use crate::items::{argument_for, Data, PlainFunction};
use crate::syntax::tree::{self, Declared, Jump, Kind, Macro, Mutability, Node, Range, Stage};
use quote::ToTokens;
use syn::{Lit, Member, UnOp};

impl<'a> Checker<'a> {
    /// The type of `expr`, given those of its parts. It also learns what the operation shows of the parts.
    pub(super) fn result_type(&mut self, expr: &Node, stage: Stage) -> Ty {
        let parts: Vec<Ty> = expr.parts.iter().map(|part| self.type_of(part)).collect();
        let first = parts.first().cloned().unwrap_or(Ty::Unknown);
        let common = |types: &[Ty]| {
            let start = types.iter().find(|ty| ty.is_mixed()).cloned().unwrap_or(Ty::Open);
            types
                .iter()
                .fold(start, |joined, ty| if matches!(joined, Ty::Open) { ty.clone() } else { joined.merged(ty) })
                .without_lifetimes()
        };
        match &expr.kind {
            Kind::Literal(literal) => literal_type(literal),
            Kind::Path(path, Declared::Outside) => self.path_type(expr, &path.path),
            Kind::Paren => first,
            Kind::Tuple => Ty::Tuple(parts),
            Kind::Array => Ty::Array(
                Box::new(common(&parts)),
                proc_macro2::Literal::usize_unsuffixed(parts.len()).into_token_stream(),
            ),
            Kind::Repeat(length) => Ty::Array(Box::new(first), length.clone()),
            Kind::Macro(Macro::Vec) => Ty::std("Vec", [common(&parts)]),
            Kind::Macro(Macro::VecRepeat) => Ty::std("Vec", [first]),
            Kind::Macro(Macro::Format) => Ty::primitive("String"),
            Kind::Macro(Macro::Matches(_)) | Kind::Test(_) => Ty::primitive("bool"),
            Kind::Macro(Macro::Assert(_)) | Kind::Let(..) | Kind::Statement(_) => Ty::UNIT,
            Kind::Macro(Macro::Print) if !crate::util::tokens::words(expr.template.own_tokens()).contains("dbg") => {
                Ty::UNIT
            }
            Kind::Macro(Macro::Panic) | Kind::Jump(Jump::Break(_) | Jump::Continue(_)) | Kind::Fail => Ty::Never,
            Kind::Macro(Macro::Unknown) => Ty::Open,
            Kind::Cast(written) => self.scope().read(written, Stage::Two, &mut self.walk.errors),
            Kind::Borrow(mutability) => Ty::Ref(None, *mutability, Box::new(first)),
            Kind::Unary(UnOp::Deref(_)) if matches!(first, Ty::Ref(..)) || first.class() == Class::Pointer => {
                first.argument(0)
            }
            Kind::Unary(UnOp::Neg(_) | UnOp::Not(_)) if first.referent().is_primitive() => first.referent().clone(),
            Kind::Binary(op) => self.binary_type(expr, op, &parts),
            Kind::Assign => {
                self.refine(&expr.parts[0], &parts[1]);
                Ty::UNIT
            }
            Kind::Range(range) => self.range_type(expr, *range, &parts),
            Kind::Field(member) => self.field_type(first.referent(), member),
            Kind::Index => self.index_type(expr, &parts),
            Kind::Try(_) if matches!(first.class(), Class::Option | Class::Result) => first.argument(0),
            Kind::Call | Kind::Struct(..) => self.call_type(expr, &parts),
            Kind::Method(name, turbofish) => self.method_type(expr, name, turbofish.as_deref(), &parts),
            Kind::Block(_) | Kind::Arm(..) if stage == Stage::Two => parts.last().cloned().unwrap_or(Ty::UNIT),
            Kind::If | Kind::Match if stage == Stage::Two => {
                let is_arm =
                    |index: &usize| if matches!(expr.kind, Kind::If) { expr.is_if_arm(*index) } else { *index > 0 };
                (0..parts.len()).filter(is_arm).fold(Ty::Never, |joined, index| joined.merged(&parts[index]))
            }
            _ => Ty::Unknown,
        }
    }

    /// A `declared` collection, with its gaps filled from the items if `value` is a `collect()`.
    pub(super) fn collected(&self, value: Option<&Node>, declared: Ty) -> Ty {
        match value.filter(|value| value.is_method("collect")).map(|value| self.type_of(&value.parts[0])) {
            Some(items) if !items.is_mixed() => known_methods::collection(&declared, &known_methods::item_of(&items)),
            _ => declared,
        }
    }

    fn binary_type(&mut self, expr: &Node, op: &syn::BinOp, parts: &[Ty]) -> Ty {
        let (left, right) = (parts[0].referent(), parts[1].referent());
        if !tree::is_shift(op) {
            for (part, own, other) in [(&expr.parts[0], &parts[0], &parts[1]), (&expr.parts[1], &parts[1], &parts[0])] {
                if other.is_primitive() && (own.is_number() || matches!(part.unwrapped().kind, Kind::Hold(_))) {
                    self.refine(part, other);
                }
            }
        }
        match left {
            _ if tree::is_comparison(op) || tree::is_lazy(op) => Ty::primitive("bool"),
            _ if tree::is_compound_assignment(op) => Ty::UNIT,
            _ if tree::is_shift(op) && left.is_primitive() => left.clone(),
            _ if tree::is_shift(op) => Ty::Unknown,
            Ty::Integer | Ty::Float if right.is_vague() => Ty::Unknown,
            _ if left.is_primitive() => left.merged(right),
            _ if left.class() == Class::String => left.clone(),
            _ if left.is_vague() && right.class().is_primitive() => right.clone(),
            _ => Ty::Unknown,
        }
    }

    fn range_type(&mut self, expr: &Node, range: Range, ends: &[Ty]) -> Ty {
        let bound = match ends {
            [Ty::Integer, other] | [other, Ty::Integer] if other.is_vague() => Ty::Unknown,
            _ => ends.iter().fold(Ty::Unknown, |bound, end| bound.merged(end)),
        };
        expr.parts.iter().for_each(|end| self.refine(end, &bound));
        match range {
            Range::HalfOpen => Ty::std("Range", [bound]),
            Range::Closed => Ty::std("RangeInclusive", [bound]),
            Range::Partial => Ty::iter(bound),
        }
    }

    fn index_type(&mut self, expr: &Node, parts: &[Ty]) -> Ty {
        let (base, index) = (parts[0].referent(), &expr.parts[1]);
        let is_range = matches!(index.kind, Kind::Range(_)) || parts[1].class() == Class::Range;
        match (base.element(), base.class()) {
            (Some(element), _) if is_range => Ty::Slice(Box::new(element)),
            (Some(element), _) => {
                if parts[1].is_number() {
                    self.refine(index, &Ty::primitive("usize"));
                }
                element
            }
            (None, Class::Str | Class::String) => Ty::primitive("str"),
            (None, Class::Map) => base.argument(1),
            _ => Ty::Unknown,
        }
    }

    fn field_type(&self, base: &Ty, member: &Member) -> Ty {
        match (base, member) {
            (Ty::Tuple(components), Member::Unnamed(position)) => {
                components.get(position.index as usize).cloned().unwrap_or(Ty::Unknown)
            }
            (Ty::Named(named), _) if named.class == Class::Range => base.argument(0),
            (Ty::Named(named), _) => {
                let data = self.source.definitions.data(&named.name).filter(|data| !data.is_enum);
                data.and_then(|data| Some(self.instance_field(data, data.field(0, member)?, base)))
                    .unwrap_or(Ty::Unknown)
            }
            _ => Ty::Unknown,
        }
    }

    fn instance_field(&self, data: &Data, field: &syn::Type, instance: &Ty) -> Ty {
        let args = if let Ty::Named(named) = instance { named.args.as_slice() } else { &[] };
        self.source.definitions.field_type(data, field).substitute(&|name| argument_for(&data.generics, args, name))
    }

    /// The fields of the struct or variant at `path`, in a value of type `instance`.
    pub(super) fn fields_of(&self, path: &syn::Path, instance: &Ty) -> Option<Vec<(Member, Ty)>> {
        let (data, variant) = self.source.definitions.constructor(path, self.function.self_type())?;
        let fields = &data.variants[variant].1;
        Some(
            fields
                .members()
                .zip(fields)
                .map(|(member, field)| (member, self.instance_field(data, &field.ty, instance)))
                .collect(),
        )
    }

    fn constructor_path(expr: &Node) -> Option<&syn::Path> {
        match &expr.kind {
            Kind::Struct(path, _) => Some(path),
            Kind::Call => expr.parts[0].as_path(),
            _ => expr.as_path(),
        }
    }

    /// The block's own struct or variant that `expr` builds.
    pub(super) fn constructed(&self, expr: &Node) -> Option<(&'a Data, usize)> {
        self.source.definitions.constructor(Self::constructor_path(expr)?, self.function.self_type())
    }

    /// Whether a call only builds data.
    pub(super) fn is_constructor(&self, call: &Node, want: &Want) -> bool {
        let Some(name) = call.head_name() else { return false };
        crate::util::names::is_capitalized(name)
            || std_constructor(call).is_some()
            || (name == "default" && call.parts.len() == 1 && (want.ty.is_mixed() || self.default_type(call).is_some()))
    }

    fn default_type(&self, call: &Node) -> Option<Ty> {
        let (owner, _) = self.owner_and_name(call.parts[0].as_path()?)?;
        self.source.definitions.data(owner?).map(|data| self.data_type(data, &[]))
    }

    fn data_type(&self, data: &Data, fields: &[(Ty, Ty)]) -> Ty {
        let (name, (_, arguments, _)) = (&data.name, data.generics.split_for_impl());
        let generic = TypeScope { self_type: None, ..self.scope() }.read_quietly(&syn::parse_quote!(#name #arguments));
        let mut found = Vec::new();
        fields.iter().for_each(|(declared, actual)| {
            declared.match_against(actual, &mut |name, argument| found.push((name, argument)))
        });
        let given = |name: &str| found.iter().find(|(known, _)| known == name).map(|(_, argument)| argument.clone());
        generic
            .substitute(&|name| argument_for(&data.generics, &[], name).map(|unknown| given(name).unwrap_or(unknown)))
    }

    fn path_type(&self, expr: &Node, path: &syn::Path) -> Ty {
        if let Some((data, _)) = self.constructed(expr).filter(|(data, variant)| data.variants[*variant].1.is_empty()) {
            return self.data_type(data, &[]);
        }
        let names: Vec<String> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let constant = path
            .get_ident()
            .and_then(|name| self.source.definitions.constant(name).or_else(|| self.const_parameter(name)));
        match names.as_slice() {
            [.., "None"] => Ty::option(Ty::Open),
            [.., owner, "MAX" | "MIN" | "EPSILON" | "INFINITY" | "NEG_INFINITY" | "NAN"] | [.., owner, "consts", _]
                if Ty::primitive(owner).is_primitive() =>
            {
                Ty::primitive(owner)
            }
            _ => constant.map_or(Ty::Unknown, |written| self.scope().read_quietly(written)),
        }
    }

    fn const_parameter(&self, name: &syn::Ident) -> Option<&'a syn::Type> {
        self.function.signature.generics.iter().find_map(|parameter| match parameter {
            syn::GenericParam::Const(constant) if constant.ident == *name => Some(&constant.ty),
            _ => None,
        })
    }

    /// The plain function of this block that `call` calls.
    fn plain_callee(&self, call: &Node) -> Option<&'a PlainFunction> {
        let definitions = &self.source.definitions;
        match &call.kind {
            Kind::Method(name, _) => match self.type_of(&call.parts[0]).referent() {
                Ty::Named(receiver) => definitions.function(Some(&receiver.name), name),
                _ => None,
            },
            _ => {
                let (owner, name) = self.owner_and_name(call.parts.first()?.as_path()?)?;
                definitions.function(owner, name)
            }
        }
    }

    /// A type in the signature of `function`, with whatever is generic in it unknown.
    fn plain_type(&self, function: &PlainFunction, written: &syn::Type) -> Ty {
        let scope = TypeScope { self_type: function.self_type.as_ref(), closure_parameters: &[], ..self.scope() };
        let ty = scope.read_quietly(written).without_lifetimes();
        ty.substitute(&|name| argument_for(&function.signature.generics, &[], name))
    }

    fn plain_result(&self, function: &PlainFunction) -> Ty {
        match &function.signature.output {
            syn::ReturnType::Type(_, written) => self.plain_type(function, written),
            syn::ReturnType::Default => Ty::UNIT,
        }
    }

    fn call_type(&self, expr: &Node, parts: &[Ty]) -> Ty {
        let arguments = if matches!(expr.kind, Kind::Call) { &parts[1..] } else { parts };
        let first = arguments.first().cloned().unwrap_or(Ty::Open);
        if let Some((data, variant)) = self.constructed(expr) {
            let members: Vec<Member> = if let Kind::Struct(_, members) = &expr.kind {
                members.to_vec()
            } else {
                (0..arguments.len()).map(Member::from).collect()
            };
            let declared = members.iter().map(|member| {
                data.field(variant, member).map_or(Ty::Unknown, |field| self.source.definitions.field_type(data, field))
            });
            return self.data_type(data, &declared.zip(arguments.iter().cloned()).collect::<Vec<_>>());
        } else if let Some(function) = self.plain_callee(expr).filter(|_| matches!(expr.kind, Kind::Call)) {
            return self.plain_result(function);
        }
        let Some(path) = Self::constructor_path(expr) else {
            return self.result_of_calling(&parts[0]).unwrap_or(Ty::Unknown);
        };
        let mut owner = path.clone();
        let name = owner.segments.pop().map(|last| last.ident.to_string()).unwrap_or_default();
        owner.segments.pop_punct();
        let read = |path: syn::Path| self.scope().read_quietly(&syn::parse_quote!(#path));
        let owner = if owner.segments.is_empty() { Ty::Unknown } else { read(owner) };
        match (owner.class(), name.as_str()) {
            _ if matches!(expr.kind, Kind::Struct(..)) && path.segments.len() == 1 => read(path.clone()),
            (_, "Some") => Ty::option(first),
            (_, "Ok") => Ty::std("Result", [first, Ty::Unknown]),
            (_, "Err") => Ty::std("Result", [Ty::Open, first]),
            (Class::Pointer, "new") => owner.with_arguments([first]),
            (Class::Vec | Class::Set, "new" | "with_capacity") => owner.with_arguments([Ty::Open]),
            (Class::Map, "new" | "with_capacity") => owner.with_arguments([Ty::Unknown, Ty::Unknown]),
            (Class::String, "new" | "with_capacity" | "from")
            | (
                Class::Integer | Class::Float | Class::Char,
                "from" | "min" | "max" | "from_bits" | "from_le_bytes" | "from_be_bytes",
            ) => owner,
            (Class::Char, "from_digit" | "from_u32") => Ty::option(owner),
            (_, "size_of" | "align_of") => Ty::primitive("usize"),
            (Class::Integer, "try_from" | "from_str_radix") => Ty::std("Result", [owner, Ty::Unknown]),
            (Class::Pointer, "clone") => first.argument(0),
            (_, "take" | "replace") if super::calls::is_std(path) && matches!(first, Ty::Ref(..)) => {
                first.argument(0).closed()
            }
            (_, "default") if arguments.is_empty() => self.default_type(expr).unwrap_or(Ty::Open),
            (_, "exit" | "abort" | "panic_any" | "resume_unwind" | "unreachable_unchecked")
                if super::calls::is_std(path) =>
            {
                Ty::Never
            }
            (_, "min" | "max") if super::calls::is_std(path) => {
                arguments.iter().fold(Ty::Unknown, |joined, argument| joined.merged(argument))
            }
            _ if crate::util::names::is_capitalized(&path.segments[path.segments.len() - 1].ident)
                || matches!(expr.parts.first().map(|callee| &callee.kind), Some(Kind::Path(_, Declared::InBody))) =>
            {
                Ty::Unknown
            }
            _ => Ty::Open,
        }
    }

    fn method_type(
        &mut self,
        expr: &Node,
        name: &syn::Ident,
        turbofish: Option<&syn::AngleBracketedGenericArguments>,
        parts: &[Ty],
    ) -> Ty {
        if let Some(function) = self.plain_callee(expr) {
            return self.plain_result(function);
        }
        let converted = match name.to_string().as_str() {
            "into" => self.bound_type(&parts[0], &["Into"]),
            "as_ref" => self.bound_type(&parts[0], &["AsRef"]).map(|to| parts[0].lend(Mutability::Shared, to)),
            _ => None,
        };
        if let Some(converted) = converted {
            return converted;
        }
        let spelled = turbofish.map(|written| self.scope().arguments(written)).unwrap_or_default();
        let spelled = if let Some(Arg::Type(ty)) = spelled.first() { ty.clone() } else { Ty::Unknown };
        let closure_result = expr.parts[1..].last().and_then(|function| self.function_result(function, &parts[0]));
        let call = known_methods::Call {
            name: &name.to_string(),
            receiver: &self.as_iterator(&parts[0]),
            arguments: &parts[1..],
            spelled,
            closure_result: closure_result.unwrap_or(Ty::Unknown),
        };
        if let Some(receiver) = call.implied_receiver() {
            self.refine(&expr.parts[0], &receiver);
        }
        let may_be_staged = parts[0].is_vague() && self.source.functions.iter().any(|function| function.name() == name);
        if may_be_staged {
            Ty::Open
        } else {
            call.result()
        }
    }

    /// What a closure literal, or a path such as `str::len`, gives for the items of `receiver`.
    fn function_result(&self, function: &Node, receiver: &Ty) -> Option<Ty> {
        if let Kind::Closure(_) = function.kind {
            return Some(self.type_of(&function.parts[0]).closed());
        }
        if function.as_variable().is_some() {
            return self.result_of_calling(&self.type_of(function));
        }
        let (owner, name) = self.owner_and_name(function.as_path()?)?;
        if let Some(plain) = self.source.definitions.function(owner, name) {
            return Some(self.plain_result(plain));
        }
        let (owner, name) = (Ty::primitive(&owner?.to_string()), name.to_string());
        let item = known_methods::item_of(receiver);
        let call = known_methods::Call {
            name: &name,
            receiver: &item,
            arguments: &[],
            spelled: Ty::Unknown,
            closure_result: Ty::Unknown,
        };
        Some(if name == "from" && (owner.is_primitive() || owner.class() == Class::String) {
            owner
        } else {
            call.result()
        })
    }

    /// The type that part `index` of a call or constructor should have, when the whole has type `whole`.
    pub(super) fn expected_argument(&self, expr: &Node, index: usize, whole: &Ty) -> Option<Ty> {
        match &expr.kind {
            Kind::Tuple => {
                return matches!(whole, Ty::Tuple(_))
                    .then(|| whole.children().get(index).map(|&ty| ty.clone()))
                    .flatten()
            }
            Kind::Macro(Macro::VecRepeat) if index == 1 => return Some(Ty::primitive("usize")),
            Kind::Array | Kind::Repeat(_) | Kind::Macro(Macro::Vec | Macro::VecRepeat) => return whole.element(),
            Kind::Struct(path, members) => {
                let Some(member) = members.get(index) else {
                    return self.constructed(expr).map(|(data, _)| self.data_type(data, &[]));
                };
                return self.fields_of(path, whole)?.into_iter().find(|(own, _)| own == member).map(|(_, ty)| ty);
            }
            Kind::Call | Kind::Method(..) if index > 0 => {}
            _ => return None,
        }
        if let Some(function) = self.plain_callee(expr) {
            let position = if matches!(expr.kind, Kind::Call) { index - 1 } else { index };
            let syn::FnArg::Typed(param) = function.signature.inputs.iter().nth(position)? else { return None };
            return Some(self.plain_type(function, &param.ty));
        } else if let Kind::Method(name, _) = &expr.kind {
            return known_methods::expected_argument(
                &self.type_of(&expr.parts[0]),
                &name.to_string(),
                index - 1,
                whole,
            );
        } else if let Some(fields) = self.fields_of(expr.parts[0].as_path()?, whole) {
            return fields.into_iter().nth(index - 1).map(|(_, ty)| ty);
        }
        match (whole.class(), expr.head_name()?.to_string().as_str()) {
            (Class::Option, "Some") | (Class::Result, "Ok") | (Class::Pointer, "new") => Some(whole.argument(0)),
            (Class::Result, "Err") => Some(whole.argument(1)),
            (_, "with_capacity") => Some(Ty::primitive("usize")),
            _ => None,
        }
    }
}

/// The class of the container that `Vec::new()`, `Box::new(…)` and the like build.
fn std_constructor(call: &Node) -> Option<Class> {
    let mut names = call.parts[0].as_path()?.segments.iter().rev().map(|segment| segment.ident.to_string());
    let (name, owner) = (names.next()?, Ty::primitive(&names.next()?).class());
    matches!((owner, name.as_str()), (Class::Vec, "new" | "with_capacity") | (Class::Pointer, "new")).then_some(owner)
}

fn literal_type(literal: &Lit) -> Ty {
    let borrowed = |to: Ty| Ty::Ref(None, Mutability::Shared, Box::new(to));
    match literal {
        Lit::Int(number) if number.suffix().is_empty() => Ty::Integer,
        Lit::Float(number) if number.suffix().is_empty() => Ty::Float,
        Lit::Int(_) | Lit::Float(_) => Ty::primitive(literal.suffix()),
        Lit::Bool(_) => Ty::primitive("bool"),
        Lit::Char(_) => Ty::primitive("char"),
        Lit::Byte(_) => Ty::primitive("u8"),
        Lit::Str(_) => borrowed(Ty::primitive("str")),
        Lit::ByteStr(bytes) => {
            borrowed(Ty::Array(Box::new(Ty::primitive("u8")), bytes.value().len().into_token_stream()))
        }
        _ => Ty::Unknown,
    }
}
