//! The types of a boundary's fields and records, and of its callees' boundaries.
//!
//! Records take the types in their fields as parameters, primitives aside. So `derive` asks of those types only what
//! a use needs, and no record has to repeat the function's bounds.

use super::generics::angled;
use super::names::method_hash;
use super::program::{Program, Unit};
use super::shape::{Container, Content, FieldId, RecordId, Target};
use crate::check::term::{Call, Callee, Certainty, Generics, HeldLifetime, Outcome, Site};
use crate::items::ty::{Arg, ClosureBoundary};
use crate::items::FunctionId;
use crate::util::token_key::TokenKey;
use crate::util::{names, tokens};
use proc_macro2::{TokenStream, TokenTree};
use quote::{quote, quote_spanned, ToTokens};
use std::collections::HashMap;
use std::ops::Index;
use syn::Lifetime;

#[derive(Default)]
pub struct FieldTypes {
    /// The distinct types that records take as parameters.
    pub parameters: Vec<TokenStream>,
    by_field: Vec<FieldType>,
}

/// Without the `Option` or the container that the field's content calls for.
pub enum FieldType {
    /// A primitive, or a link.
    Plain(TokenStream),
    /// With its number among the parameters.
    Parameter(TokenStream, usize),
    /// With the parameters that it takes.
    Record(RecordId, Vec<usize>),
}

impl Index<FieldId> for FieldTypes {
    type Output = FieldType;
    fn index(&self, id: FieldId) -> &FieldType {
        &self.by_field[id.0]
    }
}

/// Types the function's fields anew, in order: the type of one may have the record of a closure that came earlier.
pub(super) fn assign(program: &mut Program, id: FunctionId) {
    program.units[id.0].field_types = FieldTypes::default();
    let mut numbers: HashMap<TokenKey, usize> = HashMap::new();
    for index in 0..program[id].shape.fields.len() {
        let unit = &program[id];
        let mut parameter = |ty: TokenStream| {
            let (ty, count) = (unit.generics.rename(unit.body.items.qualify(ty)), numbers.len());
            let number = *numbers.entry(TokenKey::of(&ty)).or_insert(count);
            FieldType::Parameter(ty, number)
        };
        let (runtime, record) =
            (&unit.runtime, |record: RecordId| FieldType::Record(record, unit.record_parameters(record)));
        let ty = match &unit.shape.fields[index].content {
            Content::Held(hold) if matches!(hold.certainty, Certainty::Unknown(_)) => FieldType::Plain(quote!(())),
            Content::Held(hold) if hold.ty.class().is_primitive() => FieldType::Plain(unit.printer().ground(&hold.ty)),
            Content::Held(hold) => parameter(unit.printer().ground(&hold.ty)),
            Content::Call(call, Target::Boundary) => parameter(program.callee_boundary(unit, call)),
            Content::Call(_, Target::Successor) => FieldType::Plain(quote!(#runtime::Successor)),
            Content::Call(_, Target::Node(_) | Target::ClosureNode) => FieldType::Plain(quote!(u32)),
            Content::Loop(entries) if entries.container == Container::Count => FieldType::Plain(quote!(usize)),
            Content::Loop(entries) => record(entries.record),
            Content::Record(inner) | Content::Rest(inner) => record(*inner),
        };
        let types = &mut program.units[id.0].field_types;
        match &ty {
            FieldType::Parameter(ty, number) if *number == types.parameters.len() => types.parameters.push(ty.clone()),
            _ => {}
        }
        types.by_field.push(ty);
    }
}

/// Gives the argument for the parameter with this number.
type TypeArguments<'a> = &'a dyn Fn(usize) -> TokenStream;

impl Unit<'_> {
    pub fn whole_field_type(&self, field: FieldId, argument: TypeArguments) -> TokenStream {
        let runtime = &self.runtime;
        let inside = match &self.field_types[field] {
            FieldType::Plain(ty) => ty.clone(),
            FieldType::Parameter(_, number) => argument(*number),
            FieldType::Record(record, parameters) => self.applied(*record, parameters, argument),
        };
        match &self.shape[field].content {
            Content::Call(Call { outcome: Outcome::Caught(_), .. }, _) | Content::Rest(_) => {
                quote!(#runtime::Option<#inside>)
            }
            Content::Loop(entries) if entries.container == Container::Last => quote!(#runtime::Option<#inside>),
            Content::Loop(entries) if entries.container == Container::List => quote!(#runtime::Box<[#inside]>),
            _ => inside,
        }
    }

    /// The numbers of the parameters that a record takes.
    pub fn record_parameters(&self, record: RecordId) -> Vec<usize> {
        let mut parameters: Vec<usize> = Vec::new();
        for field in self.shape.fields_of(record) {
            match self.field_types.by_field.get(field.0) {
                Some(FieldType::Plain(_)) | None => {}
                Some(FieldType::Parameter(_, number)) => parameters.push(*number),
                Some(FieldType::Record(_, inner)) => parameters.extend_from_slice(inner),
            }
        }
        parameters.sort_unstable();
        parameters.dedup();
        parameters
    }

    pub fn record_with(&self, record: RecordId, argument: TypeArguments) -> TokenStream {
        self.applied(record, &self.record_parameters(record), argument)
    }

    fn applied(&self, record: RecordId, parameters: &[usize], argument: TypeArguments) -> TokenStream {
        let arguments: Vec<TokenStream> = parameters.iter().map(|number| argument(*number)).collect();
        let (name, arguments) = (&self.shape[record].name, angled(&arguments));
        quote!(#name #arguments)
    }

    /// A record's type, with its real arguments.
    pub fn record_type(&self, record: RecordId) -> TokenStream {
        self.record_with(record, &|number| {
            let ty = &self.field_types.parameters[number];
            let mut pieces = ty.clone().into_iter();
            match (pieces.next(), pieces.next()) {
                // If a callee is a plain function, rustc would go on to read its bare name as a const argument.
                (Some(TokenTree::Ident(name)), None) if !names::is_capitalized(&name) && name != "_" => quote!((#ty)),
                _ => ty.clone(),
            }
        })
    }

    pub fn closure_boundary(&self, boundary: &ClosureBoundary) -> TokenStream {
        match boundary {
            ClosureBoundary::Own(index) => {
                self.shape.closures.get(index).map_or_else(|| quote!(()), |record| self.record_type(*record))
            }
            ClosureBoundary::Parameter(name) => quote!(#name),
            ClosureBoundary::Dynamic => quote!(u32),
        }
    }

    /// The type of what is held at `site` in code after a jump. It has no field, but its uses may need its type.
    pub fn unstored_type(&self, site: Site) -> Option<TokenStream> {
        let hold = self.holds.get(&site).filter(|hold| hold.ty.is_nameable())?;
        Some(tokens::elide_lifetimes(self.body.items.qualify(self.printer().ground(&hold.ty))))
    }
}

impl Program<'_> {
    /// The type of a callee's boundary, in the caller's terms.
    pub fn callee_boundary(&self, unit: &Unit, call: &Call) -> TokenStream {
        let printer = unit.printer();
        let arguments = |generics: &Generics, lifetimes: &[Lifetime]| {
            let types = generics.types.iter().map(|argument| printer.argument(argument));
            let closures = generics.closures.iter().map(|closure| unit.closure_boundary(closure));
            lifetimes.iter().map(ToTokens::to_token_stream).chain(types).chain(closures).collect::<Vec<TokenStream>>()
        };
        match &call.callee {
            Callee::Seen { id, generics, .. } => {
                let (name, count) = (self[*id].function.boundary_name(), self[*id].generics.lifetimes.len());
                let lifetimes = match self.fixed_arguments(unit, call) {
                    Some(arguments) => arguments.iter().map(HeldLifetime::name).collect(),
                    None if generics.lifetimes.len() == count => generics.lifetimes.clone(),
                    None => vec![generics.default_lifetime.name(); count],
                };
                let arguments = angled(&arguments(generics, &lifetimes));
                quote!(#name #arguments)
            }
            Callee::Unseen { path, generics } => {
                let arguments = angled(&arguments(generics, &generics.lifetimes));
                quote!(#path #arguments)
            }
            Callee::UnseenMethod { owner, generics } => {
                let owner = syn::Type::Path(syn::TypePath { attrs: Vec::new(), qself: None, path: owner.clone() });
                let owner = unit.function.type_scope(&self.source.definitions).read_quietly(&owner);
                let owner = printer.ground(&owner.with_elided(&generics.default_lifetime.name()));
                let constants = |argument: &Arg| {
                    if let Arg::Other(length) = argument {
                        quote!([(); #length])
                    } else {
                        printer.argument(argument)
                    }
                };
                let closures = generics.closures.iter().map(|closure| unit.closure_boundary(closure));
                let key = generics
                    .lifetimes
                    .iter()
                    .map(|lifetime| quote!(&#lifetime ()))
                    .chain(generics.types.iter().map(constants))
                    .chain(closures);
                let (runtime, hash) = (&unit.runtime, method_hash(&call.name));
                quote_spanned!(names::at(call.name.span())=> <#owner as #runtime::Method<#hash, (#(#key,)*)>>::Boundary)
            }
            Callee::Closure { boundary, .. } => unit.closure_boundary(boundary),
        }
    }
}
