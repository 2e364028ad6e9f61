//! The text of `EXPLAIN`.

use super::captions::Captions;
use super::tidy::{shorten, Tidy};
use super::{calls, marked, markers, print};
use crate::check::term::Callee;
use crate::emit::functions::{Functions, Method};
use crate::emit::{boundary, implement, nodes, Bodies};
use crate::items::FunctionId;
use crate::plan::generics::{angled, Host};
use crate::plan::names::method_hash;
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Container, Content, Field, FieldId, Record, RecordId, Storage, Target, Variant};
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, ToTokens};
use std::collections::HashMap;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, Attribute, Item};

pub struct Listings<'a> {
    program: &'a Program<'a>,
    /// Each function's own part, which the listings of all its group repeat.
    parts: HashMap<FunctionId, String>,
    /// Records are generic in what they hold, but are shown with the real types in place. These are the
    /// boundary's own parameters that each then needs, by its name.
    record_generics: HashMap<String, TokenStream>,
}

impl<'a> Listings<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let mut record_generics = HashMap::new();
        for unit in &program.units {
            for (index, record) in unit.shape.records.iter().enumerate() {
                let mentioned = tokens::words(unit.record_type(RecordId(index)));
                let mut used = unit.generics.arguments();
                used.retain(|argument| mentioned.contains(&tokens::word_list(argument.clone()).concat()));
                record_generics.insert(record.name.to_string(), angled(&used));
            }
        }
        Listings { program, parts: HashMap::new(), record_generics }
    }

    /// The function, then those that share its nodes, and the callees that have no `EXPLAIN` of their own to see.
    pub fn text(&mut self, unit: &Unit) -> String {
        let program = self.program;
        let companions = |caller: &Unit| {
            let mut private = caller.callees();
            private.retain(|callee| !program[*callee].function.signature.has_entry_points());
            [private.as_slice(), &caller.group.members].concat()
        };
        let all = program.spread(&|other| other.id == unit.id, &companions);
        let others = all.iter().map(|other| other.id).filter(|id| *id != unit.id);
        let mut text = Vec::new();
        for id in std::iter::once(unit.id).chain(others) {
            let part = self.parts.get(&id).cloned().unwrap_or_else(|| self.part(&program[id]));
            self.parts.insert(id, part.clone());
            text.push(part);
        }
        text.join("\n\n") + "\n"
    }

    fn part(&self, unit: &'a Unit<'a>) -> String {
        let (functions, name) = (Functions::new(self.program, unit, Bodies::Real), unit.function.display_name());
        let sections = [
            section(&format!("The boundary of `{name}`"), &[], &self.types(unit)),
            section(&format!("Stage 1 of `{name}`"), &[], &self.stage(unit, &functions.stage1())),
            section(&format!("Stage 2 of `{name}`"), &calls::notes(unit), &self.stage(unit, &functions.stage2())),
        ];
        inferred(unit).into_iter().chain(sections).collect::<Vec<_>>().join("\n\n")
    }

    fn print(&self, unit: &Unit, rust: TokenStream, edit: impl FnOnce(&mut syn::File)) -> String {
        print::items(shorten(rust, &unit.runtime), |file| {
            edit(file);
            Tidy.visit_file_mut(file);
            RecordArguments(&self.record_generics).visit_file_mut(file);
            MethodBoundaries(unit).visit_file_mut(file);
        })
    }

    fn stage(&self, unit: &Unit, methods: &[Method]) -> String {
        let blocks = [Host::Boundary, Host::Owner].map(|host| implement(unit, host, methods));
        // The boundary's own definition spells the lists of nodes, which would fill every signature.
        let elided = HashMap::from([(nodes::table_name(self.program, unit.group).to_string(), quote!(<_>))]);
        self.print(unit, blocks.into_iter().collect(), |file| RecordArguments(&elided).visit_file_mut(file))
    }

    fn types(&self, unit: &Unit) -> String {
        let program = self.program;
        let shared = (unit.group.members[0] == unit.id).then(|| nodes::definitions(program, unit.group));
        let (own, records) = (boundary::definition(program, unit), boundary::records(unit));
        self.print(unit, quote!(#own #shared #records), |file| {
            file.items.retain(|item| matches!(item, Item::Struct(_) | Item::Enum(_)));
            file.items.iter_mut().for_each(|item| self.annotate(unit, item));
        })
    }

    /// Gives a record its real types, and says where in the source each part comes from.
    fn annotate(&self, unit: &Unit, item: &mut Item) {
        let (name, attrs, generics) = match item {
            Item::Struct(item) => (&item.ident, &mut item.attrs, &mut item.generics),
            Item::Enum(item) => (&item.ident, &mut item.attrs, &mut item.generics),
            _ => return,
        };
        attrs.clear();
        let Some(record) = unit.shape.records.iter().find(|record| record.name == *name) else {
            if let Item::Struct(syn::ItemStruct { fields: syn::Fields::Named(fields), .. }) = item {
                let is_marker = |field: &syn::Field| field.ident.as_ref().is_some_and(|name| name == "marker");
                fields.named =
                    std::mem::take(&mut fields.named).into_iter().filter(|field| !is_marker(field)).collect();
            }
            return;
        };
        *generics = syn::parse2(self.record_generics[&name.to_string()].clone()).unwrap_or_default();
        attrs.extend(unstored(unit, record));
        let decisions = |leaf| Some(Captions(unit).decisions(leaf)).filter(|steps| !steps.is_empty());
        let caption =
            |variant: &Variant| decisions(variant.leaf).map(|steps| doc(&format!("When {}.", steps.join(", and "))));
        match item {
            Item::Struct(item) => {
                for variant in record.stored() {
                    item.attrs.splice(0..0, caption(variant));
                    annotate_fields(unit, &variant.fields, &mut item.fields);
                }
            }
            Item::Enum(item) => {
                for (written, variant) in item.variants.iter_mut().zip(record.stored()) {
                    written.attrs.extend(caption(variant));
                    annotate_fields(unit, &variant.fields, &mut written.fields);
                }
            }
            _ => {}
        }
    }
}

fn annotate_fields(unit: &Unit, fields: &[FieldId], written: &mut syn::Fields) {
    for (written, &field) in written.iter_mut().zip(fields) {
        let real = unit.whole_field_type(field, &|number| unit.field_types.parameters[number].clone());
        if let Ok(real) = syn::parse2(shorten(real, &unit.runtime)) {
            written.ty = real;
        }
        written.attrs.extend(origin(unit, &unit.shape[field]).as_deref().map(doc));
    }
}

/// What `infer` made of the body, and why.
fn inferred(unit: &Unit) -> Option<String> {
    let (function, explanation) = (unit.function, unit.explanation?);
    let (signature, body) = (&function.written, &explanation.body);
    let code = if function.options.late.is_some() {
        marked::function(unit, body)
    } else {
        let rust = markers::disguise(shorten(quote!(#signature #body), &unit.runtime));
        markers::restore(&print::items(rust, |file| Tidy.visit_file_mut(file)))
    };
    let title = format!("The markers inferred for `{}`", function.display_name());
    Some(section(&title, &explanation.notes, &code))
}

fn section(title: &str, notes: &[String], code: &str) -> String {
    let notes: String = notes.iter().map(|note| format!("// {note}\n")).collect();
    format!("// ==== {title} ====\n{notes}\n{code}")
}

fn doc(text: &str) -> Attribute {
    let line = format!(" {text}");
    parse_quote!(#[doc = #line])
}

/// The cases that take no room.
fn unstored(unit: &Unit, record: &Record) -> Vec<Attribute> {
    let note = |variant: &Variant| {
        let case = Captions(unit).decisions(variant.leaf).join(", and ");
        match variant.storage {
            Storage::Stored => None,
            Storage::Skipped => Some(doc(&format!("No entry is stored when {case}."))),
            Storage::Implied => Some(doc(&format!("A link to no node means that {case}."))),
        }
    };
    record.variants.iter().filter_map(note).collect()
}

/// What a field is for, unless its name and type say it all.
fn origin(unit: &Unit, field: &Field) -> Option<String> {
    let captions = Captions(unit);
    match &field.content {
        Content::Held(hold) => Some(captions.held(hold)).filter(|source| field.name != source),
        Content::Call(call, Target::Boundary) => Some(captions.call(call)),
        Content::Call(call, Target::Successor) => Some(format!("The node of {} is the next one", captions.call(call))),
        Content::Call(call, _) => Some(format!("The link to the node of {}", captions.call(call))),
        Content::Loop(entries) if entries.container == Container::Count => {
            Some("How many iterations have stage-2 work".to_owned())
        }
        Content::Rest(_) => Some("What follows, unless stage 1 jumped past it".to_owned()),
        Content::Loop(_) | Content::Record(_) => None,
    }
}

struct RecordArguments<'m>(&'m HashMap<String, TokenStream>);

impl VisitMut for RecordArguments<'_> {
    fn visit_path_segment_mut(&mut self, segment: &mut syn::PathSegment) {
        match self.0.get(&segment.ident.to_string()).filter(|_| !segment.arguments.is_none()) {
            Some(arguments) => {
                segment.arguments = syn::parse2(arguments.to_token_stream())
                    .map_or(syn::PathArguments::None, syn::PathArguments::AngleBracketed);
            }
            None => visit_mut::visit_path_segment_mut(self, segment),
        }
    }
}

/// Gives its name to the boundary of another item's method, which generated code finds by a hash.
struct MethodBoundaries<'u>(&'u Unit<'u>);

impl VisitMut for MethodBoundaries<'_> {
    fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
        let name = ty.qself.as_ref().and_then(|owner| {
            let key = ty.path.segments.first()?.to_token_stream().to_string();
            let mut methods = self.0.calls.iter().filter(|call| matches!(call.callee, Callee::UnseenMethod { .. }));
            let method = methods.find(|call| key.contains(&method_hash(&call.name).to_string()))?;
            let owner = names::plain(crate::items::type_name(&owner.ty)?);
            Some(format_ident!("{owner}{}Boundary", names::camel_case(&names::plain(&method.name))))
        });
        match name {
            Some(name) => (ty.qself, ty.path) = (None, name.into()),
            None => visit_mut::visit_type_path_mut(self, ty),
        }
    }
}
