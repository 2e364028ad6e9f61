//! The `serde` option. The stored form follows the source: what is written for each region is what stage 1
//! decided and held there, in order, however the records lay that out.

mod fingerprint;
mod load;
mod nodes;
mod save;
mod written;

use crate::emit::{boundary, Bodies};
use crate::plan::field_types::FieldType;
use crate::plan::generics::angled;
use crate::plan::program::{Program, Unit};
use crate::plan::recursion::Group;
use crate::plan::shape::{Content, RecordId};
use crate::util::error::Errors;
use crate::util::names::{self, local};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote, ToTokens};
use std::collections::BTreeMap;
use syn::Lifetime;

/// Generates the storage of one function.
#[derive(Clone, Copy)]
struct Codec<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit<'a>,
}

#[derive(Clone, Copy)]
enum Direction {
    Save,
    Load,
}

/// Reports each `late` function whose boundary would be stored.
pub fn check(program: &Program, errors: &mut Errors) {
    for unit in program.with_inner_boundaries(&|unit| unit.function.options.serde.is_some()) {
        if let Some(late) = &unit.function.options.late {
            errors.report(
                &late.keyword,
                "`serde` cannot store a `late` boundary, since a later release may hold other values in it",
                "put `explain` in place of `serde`, and replace the function by the marked code in its `EXPLAIN`; then add `serde` again",
            );
        }
    }
}

/// For the functions with the option, and their callees in the block.
pub fn items(program: &Program, bodies: Bodies) -> TokenStream {
    let stored = program.with_inner_boundaries(&|unit| unit.function.options.serde.is_some());
    let is_stored = |group: &&Group| stored.iter().any(|unit| unit.id == group.members[0]);
    let group = |group: &Group| {
        let members = group.members.iter().map(|member| Codec { program, unit: &program[*member] }.all(bodies));
        let definition = nodes::definition(program, group);
        quote! {
            #[allow(
                unreachable_code, unused_mut, unused_variables, unused_assignments, unused_lifetimes, single_use_lifetimes,
                non_snake_case, deprecated, clippy::all, clippy::pedantic, clippy::nursery
            )]
            const _: () = { #definition #(#members)* };
        }
    };
    program.graph.groups.iter().filter(is_stored).map(group).collect()
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn writer() -> Ident {
    local("writer_")
}

fn reader() -> Ident {
    local("reader_")
}

/// The serializer or deserializer. Type names have no hygiene, and this one is in scope of the user's.
fn format() -> Ident {
    local("__StagedFormat")
}

/// The lifetime of the input.
fn input() -> Lifetime {
    names::lifetime("stored_input_")
}

fn parameter(index: usize) -> TokenStream {
    format_ident!("T{index}").into_token_stream()
}

impl Codec<'_> {
    /// The runtime's module.
    fn module(self) -> TokenStream {
        let runtime = &self.unit.runtime;
        quote!(#runtime::storage)
    }

    fn all(self, bodies: Bodies) -> TokenStream {
        let shape = &self.unit.shape;
        let mut output: TokenStream =
            (0..shape.records.len()).map(RecordId).filter(|id| shape.has_type(*id)).map(|id| self.record(id)).collect();
        output.extend([self.source(bodies), self.boundary(), self.serde_traits()]);
        output
    }

    /// `Save` or `Load`. `result` is what the latter gives.
    fn capability(self, direction: Direction, result: Option<TokenStream>) -> TokenStream {
        let (module, input, result) = (self.module(), input(), result.into_iter());
        match direction {
            Direction::Save => quote!(#module::Save),
            Direction::Load => quote!(#module::Load<#input #(, #result)*>),
        }
    }

    /// The trait's one function.
    fn function(self, direction: Direction, result: &TokenStream, body: &TokenStream) -> TokenStream {
        let (runtime, module, format, input) = (&self.unit.runtime, self.module(), format(), input());
        let (writer, reader) = (writer(), reader());
        match direction {
            Direction::Save => quote! {
                fn save<#format: #module::SerializeSeq>(&self, #writer: &mut #module::Writer<'_, #format>)
                    -> #runtime::Result<(), #format::Error> { #body }
            },
            Direction::Load => quote! {
                fn load<#format: #module::SeqAccess<#input>>(#reader: &mut #module::Reader<#format>)
                    -> #runtime::Result<#result, #format::Error> { #body }
            },
        }
    }

    /// What loading a record of type `ty` gives, if not just that.
    fn loaded_as(self, id: RecordId, ty: &TokenStream) -> Option<TokenStream> {
        let runtime = &self.unit.runtime;
        self.unit.shape[id].has_implied_variant.then(|| quote!(#runtime::Option<#ty>))
    }

    /// Every record saves itself. One that no field holds also loads itself, with the records inside it.
    fn record(self, id: RecordId) -> TokenStream {
        let (module, input) = (self.module(), input());
        let ty = self.unit.record_with(id, &parameter);
        let [save, load] = [Direction::Save, Direction::Load].map(|direction| self.parameters(id, direction));
        let (saving, parameters) = (self.function(Direction::Save, &ty, &self.save_record(id)), angled(&save));
        let mut output = quote!(impl #parameters #module::Save for #ty { #saving });
        if self.unit.shape[id].field.is_none() {
            let result = self.loaded_as(id, &quote!(Self));
            let loading =
                self.function(Direction::Load, result.as_ref().unwrap_or(&quote!(Self)), &self.load_frame(id));
            let capability = self.capability(Direction::Load, result);
            output.extend(quote!(impl<#input #(, #load)*> #capability for #ty { #loading }));
        }
        if self.unit.shape[id].field.is_none() && id != self.unit.shape.root {
            // A closure's tokens are among those of the function around it.
            let parameters = self.unit.record_parameters(id).into_iter().map(parameter);
            output.extend(quote!(impl<#(#parameters),*> #module::Source for #ty { const FINGERPRINT: u64 = 0; }));
        }
        output
    }

    /// A record's type parameters, each bounded by what its fields need.
    fn parameters(self, id: RecordId, direction: Direction) -> Vec<TokenStream> {
        let (module, input, shape) = (self.module(), input(), &self.unit.shape);
        let mut bounds: BTreeMap<usize, [Option<TokenStream>; 2]> = BTreeMap::new();
        let mut pending = shape.fields_of(id);
        while let Some(field) = pending.pop() {
            let index = match self.unit.field_types[field] {
                FieldType::Plain(_) => None,
                FieldType::Parameter(_, number) => Some(number),
                FieldType::Record(inner, _) => {
                    pending.extend(shape.fields_of(inner));
                    None
                }
            };
            let Some([as_held, as_callee]) = index.map(|index| bounds.entry(index).or_default()) else { continue };
            match (&shape[field].content, direction) {
                (Content::Held(_), Direction::Save) => *as_held = Some(quote!(#module::Serialize)),
                (Content::Held(_), Direction::Load) => *as_held = Some(quote!(#module::Deserialize<#input>)),
                _ => *as_callee = Some(self.capability(direction, None)),
            }
        }
        let declare = |(index, bounds): (usize, [Option<TokenStream>; 2])| {
            let (name, bounds) = (parameter(index), bounds.into_iter().flatten());
            quote!(#name: #(#bounds)+*)
        };
        bounds.into_iter().map(declare).collect()
    }

    /// `impl<…> #capability for Boundary<…> where #bounds`. `for<'any>` delays a bound until the trait is used.
    fn implement(self, direction: Direction, capability: &TokenStream, bounds: &[TokenStream]) -> TokenStream {
        let (mut generics, ty, any) = (self.unit.generics.clone(), self.unit.boundary_type(), names::lifetime("any_"));
        let bounds: Vec<TokenStream> = bounds.iter().map(|bound| quote!(for<#any> #bound)).collect();
        if let Direction::Load = direction {
            generics.lifetimes.insert(0, input());
        }
        let header = generics.implement(self.unit.function, &quote!(#capability for #ty), &bounds);
        quote!(#[automatically_derived] #header)
    }

    /// What a caller needs in order to store this boundary inside its own.
    fn boundary(self) -> TokenStream {
        let (runtime, writer) = (&self.unit.runtime, writer());
        let implement = |direction: Direction| {
            let records = self.outer_records();
            let bounds = records.iter().map(|(codec, id)| codec.bound(*id, direction));
            let body = match (direction, self.unit.group.is_recursive()) {
                (Direction::Save, true) => self.save_nodes(),
                (Direction::Load, true) => self.load_nodes(),
                (Direction::Save, false) => {
                    let module = self.module();
                    quote!(#module::Save::save(&self.data, #writer))
                }
                (Direction::Load, false) => {
                    let boundary = boundary::construct(self.unit, &self.load(self.unit.shape.root), None);
                    quote!(#runtime::Ok(#boundary))
                }
            };
            let header = self.implement(direction, &self.capability(direction, None), &bounds.collect::<Vec<_>>());
            let function = self.function(direction, &quote!(Self), &body);
            quote!(#[doc(hidden)] #header { #function })
        };
        [Direction::Save, Direction::Load].map(implement).into_iter().collect()
    }

    fn bound(self, id: RecordId, direction: Direction) -> TokenStream {
        let ty = self.unit.record_type(id);
        let capability = self.capability(direction, self.loaded_as(id, &ty));
        quote!(#ty: #capability)
    }

    /// Reads a record that no field holds.
    fn load(self, id: RecordId) -> TokenStream {
        let (ty, reader) = (self.unit.record_type(id), reader());
        let capability = self.capability(Direction::Load, self.loaded_as(id, &ty));
        quote!(<#ty as #capability>::load(#reader)?)
    }

    fn serde_traits(self) -> TokenStream {
        let Some(serde) = &self.unit.function.options.serde else { return TokenStream::new() };
        let (runtime, module, format, input) = (&self.unit.runtime, self.module(), format(), input());
        let (name, version, value) = (self.unit.function.display_name(), serde.version, &self.program.names.value);
        let header = quote!(#module::Header { function: #name, version: #version, fingerprint: <Self as #module::Source>::FINGERPRINT });
        let [serialize, deserialize] =
            [(Direction::Save, quote!(#module::Serialize)), (Direction::Load, quote!(#module::Deserialize<#input>))]
                .map(|(direction, name)| {
                    let capability = self.capability(direction, None);
                    self.implement(direction, &name, &[quote!(Self: #capability + #module::Source)])
                });
        quote! {
            #serialize {
                fn serialize<#format: #module::Serializer>(&self, #value: #format)
                    -> #runtime::Result<#format::Ok, #format::Error> { #module::serialize(self, #header, #value) }
            }
            #deserialize {
                fn deserialize<#format: #module::Deserializer<#input>>(#value: #format)
                    -> #runtime::Result<Self, #format::Error> { #module::deserialize(#header, #value) }
            }
        }
    }
}
