//! Reads a record by going through its regions as stage 1 did, with the decisions and values from the input.

use super::{nodes, number, reader, Codec};
use crate::check::term::{Access, Outcome};
use crate::emit::patterns::variant_path;
use crate::plan::shape::{self, Container, Content, Entries, FieldId, RecordId, RegionId, Target};
use crate::syntax::tree::Jump;
use crate::util::names::local;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// The variable for the jump that stage 1 is taking, or 0.
fn jumping() -> Ident {
    local("jumping_")
}

fn jump_number(jump: Jump) -> Literal {
    number(match jump {
        Jump::Break(target) => 2 * target.0 + 1,
        Jump::Continue(target) => 2 * target.0 + 2,
    })
}

/// The end of a construct, where `jump` goes.
fn land(jump: Jump) -> TokenStream {
    let (jumping, jump) = (jumping(), jump_number(jump));
    quote!(if #jumping == #jump { #jumping = 0; })
}

impl Codec<'_> {
    /// The record of a function or a closure.
    pub(super) fn load_frame(self, id: RecordId) -> TokenStream {
        let (runtime, jumping, record) = (&self.unit.runtime, jumping(), self.load_record(id));
        quote!(let mut #jumping = 0_u32; #runtime::Ok(#record))
    }

    fn load_record(self, id: RecordId) -> TokenStream {
        let (region, reader) = (self.unit.shape[id].region, reader());
        match (self.is_storable(region), self.unit.shape.has_type(id)) {
            (true, _) => self.load_region(region),
            (false, true) => quote!(#reader.unfinished()?),
            (false, false) => quote!(#reader.unfinished::<()>()?),
        }
    }

    /// Whether stage 1 can finish some path through the region, and leave something of it to store.
    fn is_storable(self, id: RegionId) -> bool {
        let (shape, region) = (&self.unit.shape, &self.unit.shape[id]);
        !region.diverges
            && match &region.choice {
                Some(choice) => choice.arms.iter().flatten().any(|arm| self.is_storable(*arm)),
                None => shape[region.record].variants[region.variants.start].storage != shape::Storage::Skipped,
            }
    }

    fn load_region(self, id: RegionId) -> TokenStream {
        let (shape, reader, jumping, value) = (&self.unit.shape, reader(), jumping(), &self.program.names.value);
        let region = &shape[id];
        let fields = region.fields.iter().map(|field| {
            let (local, value) = (&shape[*field].local, self.load_field(*field));
            quote!(let #local = #value;)
        });
        let record = match &region.choice {
            None => self.construct(id),
            Some(choice) => {
                let arms = choice.arms.iter().enumerate().filter_map(|(arm, region)| {
                    let (arm, record) = (number(arm), self.load_region(region.filter(|id| self.is_storable(*id))?));
                    Some(quote!(#arm => #record))
                });
                quote!(match #reader.decision()? { #(#arms,)* #value => #reader.undecided(#value)? })
            }
        };
        match region.exit.map(jump_number) {
            Some(jump) => quote!({ #(#fields)* let #value = #record; #jumping = #jump; #value }),
            None => quote!({ #(#fields)* #record }),
        }
    }

    /// The variant whose path ends in `leaf`.
    fn construct(self, leaf: RegionId) -> TokenStream {
        let (runtime, shape) = (&self.unit.runtime, &self.unit.shape);
        let record = shape[leaf].record;
        let variant = &shape[record].variants[shape[leaf].variants.start];
        let (names, locals): (Vec<_>, Vec<_>) =
            variant.fields.iter().map(|field| (&shape[*field].name, &shape[*field].local)).unzip();
        let path = variant_path(self.unit, record, variant);
        match variant.storage {
            shape::Storage::Implied => quote!(#runtime::None),
            _ if !shape.has_type(record) => quote!(()),
            _ if shape[record].has_implied_variant => quote!(#runtime::Some(#path { #(#names: #locals),* })),
            _ => quote!(#path { #(#names: #locals),* }),
        }
    }

    fn load_field(self, id: FieldId) -> TokenStream {
        let (runtime, module, shape) = (&self.unit.runtime, self.module(), &self.unit.shape);
        let (reader, jumping, local) = (reader(), jumping(), &shape[id].local);
        match &shape[id].content {
            Content::Held(hold) if matches!(hold.access, Access::Index | Access::Found) => quote!(#reader.index()?),
            Content::Held(_) => quote!(#reader.held()?),
            Content::Call(call, target) => {
                let (group, list) = (nodes::group(), self.list_number(*target));
                let callee = match target {
                    Target::Boundary => quote!(#module::inner(#reader)?),
                    Target::Successor => quote!(#reader.successor(#group())?),
                    Target::Node(_) | Target::ClosureNode => quote!(#reader.link(#group(), #list)?),
                };
                let Outcome::Caught(_) = call.outcome else { return callee };
                quote!(if #reader.succeeded()? { #runtime::Some(#callee) } else { #runtime::None })
            }
            Content::Record(record) => {
                let (landing, record) = (shape[*record].label.map(Jump::Break).map(land), self.load_record(*record));
                quote!({ let #local = #record; #landing #local })
            }
            Content::Rest(record) => {
                let record = self.load_record(*record);
                quote!(if #jumping == 0 { #runtime::Some(#record) } else { #runtime::None })
            }
            Content::Loop(entries) => self.load_loop(local, entries),
        }
    }

    fn load_loop(self, local: &Ident, entries: &Entries) -> TokenStream {
        let (runtime, reader, jumping, value) = (&self.unit.runtime, reader(), jumping(), &self.program.names.value);
        let (empty, add, finish) = match entries.container {
            Container::List => (
                quote!(#runtime::Vec::new()),
                quote!(#runtime::Vec::push(&mut #local, #value)),
                quote!(#local.into_boxed_slice()),
            ),
            Container::Count => (quote!(0_usize), quote!(#local += 1), quote!(#local)),
            Container::Last => (quote!(#runtime::None), quote!(#local = #runtime::Some(#value)), quote!(#local)),
        };
        let (entry, target) = (self.load_record(entries.record), entries.source.target);
        let (continued, broken) = (land(Jump::Continue(target)), land(Jump::Break(target)));
        let must_leave = entries.ends_itself.then(|| quote!(if #jumping == 0 { #reader.unfinished::<()>()?; }));
        quote!({
            let mut #local = #empty;
            while #reader.iteration(#jumping != 0)? { let #value = #entry; #add; #continued }
            #must_leave
            #broken
            #finish
        })
    }
}
