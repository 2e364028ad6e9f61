//! How stage 1 fills in records.

use crate::check::term::{Call, Outcome};
use crate::emit::fragment::{Fragment, Line};
use crate::emit::patterns::variant_path;
use crate::plan::field_types::FieldType;
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Build, Container, Content, Entries, FieldId, RecordId, RegionId, Storage, Variant};
use crate::util::token_key::same_tokens;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub struct Recorder<'a> {
    pub program: &'a Program<'a>,
    pub unit: &'a Unit<'a>,
}

impl<'a> Recorder<'a> {
    fn build_of(self, field: FieldId) -> Build {
        let shape = &self.unit.shape;
        shape[shape[shape[field].region].record].build
    }

    pub fn write(self, field: FieldId, value: TokenStream) -> Line {
        let (runtime, variable) = (&self.unit.runtime, &self.unit.shape[field].local);
        match self.build_of(field) {
            Build::Direct => Line::Write { field, variable: quote!(#variable), value },
            Build::Deferred => Line::Rust(quote!(#variable = #runtime::Some(#value);)),
        }
    }

    /// The type of a field that a `hold!` or a call fills.
    fn annotation(self, field: FieldId) -> Option<TokenStream> {
        let runtime = &self.unit.runtime;
        match (&self.unit.shape[field].content, &self.unit.field_types[field]) {
            (
                Content::Call(Call { outcome: Outcome::Caught(_), .. }, _),
                FieldType::Plain(ty) | FieldType::Parameter(ty, _),
            ) => Some(quote!(#runtime::Option<#ty>)),
            (_, FieldType::Plain(ty) | FieldType::Parameter(ty, _)) => Some(ty.clone()),
            (_, FieldType::Record(..)) => None,
        }
    }

    /// The variables in which a field waits for its record.
    fn declare(self, id: FieldId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let (local, annotation) = (&shape[id].local, self.annotation(id));
        let deferred = shape[id]
            .content
            .record()
            .filter(|record| shape[*record].build == Build::Deferred)
            .map(|record| self.declare_deferred(record));
        match (&shape[id].content, self.build_of(id)) {
            (Content::Loop(entries), _) => {
                let (empty, busy) = (self.no_entries(entries), entries.busy.iter());
                quote!(let mut #local = #empty; #(let mut #busy = false;)* #deferred)
            }
            _ if deferred.is_some() => quote!(#deferred),
            (_, Build::Direct) => {
                let annotation = annotation.iter();
                quote!(let #local #(: #annotation)*;)
            }
            (_, Build::Deferred) => {
                let annotation = annotation.iter();
                quote!(let mut #local #(: #runtime::Option<#annotation>)* = #runtime::None;)
            }
        }
    }

    /// The tag is the variant's number from 1, or 0 until stage 1 gets there.
    pub fn declare_deferred(self, record: RecordId) -> TokenStream {
        let tag = self.needs_tag(record).then_some(&self.unit.shape[record].local).into_iter();
        let fields = self.unit.shape.fields_of(record).into_iter().map(|field| self.declare(field));
        quote!(#(let mut #tag = 0_u32;)* #(#fields)*)
    }

    fn needs_tag(self, record: RecordId) -> bool {
        let shape = &self.unit.shape;
        shape[record].variants.len() > 1
            || shape[record].field.is_some_and(|field| !matches!(shape[field].content, Content::Record(_)))
    }

    fn no_entries(self, entries: &Entries) -> TokenStream {
        let runtime = &self.unit.runtime;
        match entries.container {
            Container::List => quote!(#runtime::Vec::new()),
            Container::Count => quote!(0_usize),
            Container::Last => quote!(#runtime::None),
        }
    }

    /// What stage 1 notes on getting to `region`, inside the `watched` loops.
    pub fn enter(self, id: RegionId, watched: &[&Entries]) -> Vec<Line> {
        let region = &self.unit.shape[id];
        let record = &self.unit.shape[region.record];
        let mut lines = Vec::new();
        if record.build == Build::Deferred && region.choice.is_none() && self.needs_tag(region.record) {
            let (tag, number) = (&record.local, Literal::usize_unsuffixed(region.variants.start + 1));
            lines.push(Line::Rust(quote!(#tag = #number;)));
        }
        for entries in watched {
            let leaves = region.exit.is_some_and(|jump| {
                jump.target() != entries.source.target && entries.source.body.exits.contains(&jump.target())
            });
            lines.extend(
                entries.busy.iter().filter(|_| region.has_work || leaves).map(|busy| Line::Rust(quote!(#busy = true;))),
            );
        }
        lines
    }

    /// Completes a region of a direct record around its code. `is_simple` says that the value records nothing.
    pub fn close(self, id: RegionId, mut fragment: Fragment, is_simple: bool) -> Fragment {
        let shape = &self.unit.shape;
        let (region, record) = (&shape[id], shape[id].record);
        if shape[record].build == Build::Deferred {
            return fragment;
        }
        let (mut declarations, mut writes) = (Vec::new(), HashMap::new());
        for line in &mut fragment.lines {
            if let Line::Write { field, .. } = *line {
                writes.entry(field).or_insert(line);
            }
        }
        for field in &region.fields {
            match writes.remove(field) {
                Some(line) => {
                    let Line::Write { variable, value, .. } = &*line else { continue };
                    let annotation = self.annotation(*field).into_iter();
                    *line = Line::Rust(quote!(let #variable #(: #annotation)* = #value;));
                }
                None => declarations.push(Line::Rust(self.declare(*field))),
            }
        }
        fragment = fragment.after(declarations);
        if region.choice.is_none() {
            let deliver = self.deliver(record, &shape[record].variants[region.variants.start]);
            if let (false, Some(value)) = (is_simple, &mut fragment.value) {
                let (name, rust) = (&self.program.names.value, &value.rust);
                fragment.lines.push(Line::Rust(quote!(let #name = #rust;)));
                value.rust = quote!(#name);
            }
            fragment.lines.extend(deliver);
        }
        fragment
    }

    /// Hands a complete variant to whatever holds its record.
    fn deliver(self, record: RecordId, variant: &Variant) -> Option<Line> {
        let shape = &self.unit.shape;
        let value = self.construct(record, variant);
        Some(match shape[record].field.map(|field| (field, &shape[field].content)) {
            _ if variant.storage == Storage::Skipped => return None,
            Some((field, Content::Loop(entries))) => Line::Rust(self.add_entry(field, entries, &value)),
            Some((field, _)) => self.write(field, value),
            None if record == shape.root && self.unit.builds_node_in_place => Line::Rust(value),
            None => {
                let local = &shape[record].local;
                Line::Rust(quote!(#local = #value;))
            }
        })
    }

    fn add_entry(self, field: FieldId, entries: &Entries, entry: &TokenStream) -> TokenStream {
        let (runtime, local, value) = (&self.unit.runtime, &self.unit.shape[field].local, &self.program.names.value);
        let add = |entry: &TokenStream| match entries.container {
            Container::List => quote!(#runtime::Vec::push(&mut #local, #entry);),
            Container::Count => quote!(#local += 1;),
            Container::Last => quote!(#local = #runtime::Some(#entry);),
        };
        let Some(busy) = &entries.busy else { return add(entry) };
        let add = add(&quote!(#value));
        quote!({ let #value = #entry; if #runtime::replace(&mut #busy, false) { #add } })
    }

    fn construct(self, id: RecordId, variant: &Variant) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let fields = variant.fields.iter().map(|field| {
            let (name, value) = (&shape[*field].name, self.finish(*field));
            if same_tokens(name, &value) {
                value
            } else {
                quote!(#name: #value)
            }
        });
        let path = variant_path(self.unit, id, variant);
        let value = if variant.fields.is_empty() { path } else { quote!(#path { #(#fields),* }) };
        match variant.storage {
            Storage::Implied => quote!(#runtime::None),
            _ if shape[id].has_implied_variant => quote!(#runtime::Some(#value)),
            _ => value,
        }
    }

    /// The field's final value. It leaves the variables ready for another iteration.
    fn finish(self, id: FieldId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let local = &shape[id].local;
        match (&shape[id].content, self.build_of(id)) {
            (Content::Loop(entries), build) => {
                let empty = self.no_entries(entries);
                let mut value = if build == Build::Direct {
                    quote!(#local)
                } else {
                    quote!(#runtime::replace(&mut #local, #empty))
                };
                if entries.container == Container::List {
                    value = quote!(#value.into_boxed_slice());
                }
                let last = entries.is_cut_short.then(|| self.assemble(entries.record));
                if last.is_some() {
                    quote!({ #last #value })
                } else {
                    value
                }
            }
            (Content::Record(record) | Content::Rest(record), _) if shape[*record].build == Build::Deferred => {
                self.assemble(*record)
            }
            (_, Build::Direct) => quote!(#local),
            (_, Build::Deferred) => quote!(#runtime::filled(&mut #local)),
        }
    }

    /// Puts a deferred record together: as a value, or for a loop as a statement that adds the entry.
    pub fn assemble(self, id: RecordId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let (record, tag) = (&shape[id], &shape[id].local);
        let numbered =
            record.variants.iter().enumerate().map(|(index, variant)| (Literal::usize_unsuffixed(index + 1), variant));
        let mut arms: Vec<(Literal, TokenStream)> = numbered
            .filter(|(_, variant)| variant.storage != Storage::Skipped)
            .map(|(number, variant)| (number, self.construct(id, variant)))
            .collect();
        let otherwise = match record.field.map(|field| (field, &shape[field].content)) {
            Some((field, Content::Loop(entries))) => {
                for (_, value) in &mut arms {
                    let add = self.add_entry(field, entries, value);
                    *value = quote!({ #add });
                }
                quote!({})
            }
            Some((_, Content::Rest(_))) => {
                arms.iter_mut().for_each(|(_, value)| *value = quote!(#runtime::Some(#value)));
                quote!(#runtime::None)
            }
            _ => arms.pop().map(|(_, last)| last).unwrap_or_default(),
        };
        if !self.needs_tag(id) {
            return otherwise;
        }
        let (numbers, values): (Vec<Literal>, Vec<TokenStream>) = arms.into_iter().unzip();
        quote!(match #runtime::replace(&mut #tag, 0) { #(#numbers => #values,)* _ => #otherwise })
    }
}
