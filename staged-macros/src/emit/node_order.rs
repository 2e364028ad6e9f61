//! Reorders a graph's nodes, so that a call that counts up finds its node at the next position.

use super::{nodes, patterns};
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Content, Entries, FieldId, RecordId, RegionId, Target};
use crate::plan::walk::{Move, NodeOrder};
use crate::util::names::local;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The statement that puts a complete list of nodes in the order that steps expect. Stage 1 and loading both end with it.
///
/// `successors` gives those of the calls that keep no link. The root's link is in a mutable variable.
pub fn arrange(program: &Program, unit: &Unit, successors: &TokenStream) -> Option<TokenStream> {
    let (runtime, list, root) = (&unit.runtime, nodes::list_name(unit), &unit.shape[unit.shape.root]);
    let successors = match unit.route.node_order {
        NodeOrder::AsBuilt => return None,
        NodeOrder::StepsFollow => quote!(#runtime::Default::default()),
        NodeOrder::SuccessorsFollow => successors.clone(),
    };
    let (link, inside) = (&program.names.link, Links { unit }.in_region(root.region));
    let (node, visit) = (&root.local, visitor());
    let links = if inside.is_empty() { quote!(|_, _| {}) } else { quote!(|#node, #visit| { #inside }) };
    Some(quote!(#runtime::arrange(&mut #list, &mut #link, #successors, #links);))
}

fn visitor() -> Ident {
    local("visit_link_")
}

/// Writes the statements that show each link to the visitor. A record's variable is a `&mut` to it.
struct Links<'a> {
    unit: &'a Unit<'a>,
}

impl Links<'_> {
    fn in_region(&self, id: RegionId) -> TokenStream {
        let (shape, region) = (&self.unit.shape, &self.unit.shape[id]);
        let linked = region.fields.iter().map(|field| (*field, self.in_field(*field)));
        let (fields, statements): (Vec<FieldId>, TokenStream) = linked.filter(|(_, rust)| !rust.is_empty()).unzip();
        let own = (!fields.is_empty()).then(|| {
            let (pattern, record) = (patterns::region(self.unit, id, &fields), &shape[region.record].local);
            quote!(if let #pattern = #record { #statements })
        });
        let arms = region.choice.iter().flat_map(|choice| choice.arms.iter().flatten());
        own.into_iter().chain(arms.map(|arm| self.in_region(*arm))).collect()
    }

    fn in_field(&self, id: FieldId) -> TokenStream {
        let (runtime, field, visit) = (&self.unit.runtime, &self.unit.shape[id], visitor());
        let value = &field.local;
        match &field.content {
            Content::Call(call, Target::Node(_)) => {
                let lead =
                    if self.unit.route.move_of(call) == Move::Step { quote!(Successor) } else { quote!(Anywhere) };
                quote!(#visit(#value, #runtime::Lead::#lead);)
            }
            Content::Held(_) | Content::Call(..) => TokenStream::new(),
            Content::Record(record) => {
                self.in_record(*record, &|local, inside| quote!({ let #local = #value; #inside }))
            }
            Content::Rest(record) | Content::Loop(Entries { record, .. }) => {
                self.in_record(*record, &|local, inside| quote!(for #local in #value.iter_mut() { #inside }))
            }
        }
    }

    fn in_record(&self, id: RecordId, bind: &dyn Fn(&Ident, TokenStream) -> TokenStream) -> TokenStream {
        let record = &self.unit.shape[id];
        let inside = self.in_region(record.region);
        if inside.is_empty() {
            inside
        } else {
            bind(&record.local, inside)
        }
    }
}
