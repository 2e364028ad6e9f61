//! Stores the nodes of a recursive boundary.

use super::{number, reader, writer, Codec};
use crate::emit::{boundary, node_order, nodes};
use crate::plan::program::Program;
use crate::plan::recursion::{Group, Recursion};
use crate::plan::shape::{self, RecordId, Target};
use crate::util::names::local;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// The function that describes the group to the runtime.
pub fn group() -> Ident {
    local("stored_group_")
}

pub fn definition(program: &Program, group: &Group) -> Option<TokenStream> {
    let sharing = match group.recursion {
        Recursion::None => return None,
        Recursion::Tree => quote!(Tree),
        Recursion::Graph { memo: Some(_), .. } => quote!(Memo),
        Recursion::Graph { memo: None, .. } => quote!(OnePerFunction),
    };
    let (runtime, name) = (&program[group.members[0]].runtime, self::group());
    let functions = number(group.members.len());
    Some(quote! {
        fn #name() -> #runtime::storage::Group {
            enum Identity {}
            #runtime::storage::Group {
                id: #runtime::storage::TypeId::of::<Identity>(),
                functions: #functions,
                sharing: #runtime::storage::Sharing::#sharing,
            }
        }
    })
}

impl<'a> Codec<'a> {
    /// The records that no field of the boundary's own holds: one for each kind of node, in the kinds' order.
    pub(super) fn outer_records(self) -> Vec<(Codec<'a>, RecordId)> {
        let (program, group) = (self.program, self.unit.group);
        let functions = group.members.iter().map(|member| &program[*member]).map(|unit| (unit, unit.shape.root));
        let closures = nodes::dynamic_closures(program, group)
            .into_iter()
            .map(|(_, unit, closure)| (unit, unit.shape.closures[&closure.index]));
        functions.chain(closures).map(|(unit, id)| (Codec { program, unit }, id)).collect()
    }

    /// Which of the group's lists a link leads into. That of the `dyn` closures is the last.
    pub(super) fn list_number(self, target: Target) -> Literal {
        let members = &self.unit.group.members;
        number(members.iter().position(|member| target == Target::Node(*member)).unwrap_or(members.len()))
    }

    pub(super) fn save_nodes(self) -> TokenStream {
        let (runtime, module, writer, value) = (&self.unit.runtime, self.module(), writer(), &self.program.names.value);
        let (group, node, lists) = (self.unit.group, local("node_"), nodes::lists(self.program, self.unit.group));
        let (records, closures) = (self.outer_records(), nodes::closures_enum(self.program, group));
        let itself = |kind: usize| {
            let kind = number(kind);
            quote!({ #writer.kind(#kind)?; #module::Save::save(#value, #writer) })
        };
        let arms = lists.iter().enumerate().map(|(index, list)| {
            let (pattern, list) = (number(index), nodes::list(group, &quote!(self.data), &list.name));
            let cases = match group.members.get(index) {
                Some(_) => {
                    let ((codec, root), stored) = (records[index], itself(index));
                    let variants = codec.unit.shape[root].variants.iter();
                    let implied =
                        variants.filter(|variant| variant.storage == shape::Storage::Implied).map(|variant| {
                            let steps = codec.save_variant(variant);
                            quote!(#runtime::None => { #writer.kind(#pattern)?; #steps #runtime::Ok(()) })
                        });
                    quote!(#runtime::Some(#value) => #stored #(#implied)*)
                }
                None => (index..records.len())
                    .map(|kind| {
                        let (variant, stored) = (&records[kind].0.unit.shape[records[kind].1].name, itself(kind));
                        quote!(#runtime::Some(#closures::#variant(#value)) => #stored)
                    })
                    .collect(),
            };
            quote!(#pattern => match <[_]>::get(&#list, #node.link as usize) { #cases _ => #runtime::unreachable() })
        });
        let (description, own) = (self::group(), self.list_number(Target::Node(self.unit.id)));
        quote! {
            #writer.nodes(#description(), #module::Node { list: #own, link: self.root }, &|#writer, #node| match #node.list {
                #(#arms,)*
                _ => #runtime::unreachable(),
            })
        }
    }

    pub(super) fn load_nodes(self) -> TokenStream {
        let (runtime, module, reader, link) = (&self.unit.runtime, self.module(), reader(), &self.program.names.link);
        let (group, kind) = (self.unit.group, local("kind_"));
        let lists: Vec<Ident> = nodes::lists(self.program, group).into_iter().map(|list| list.name).collect();
        let closures = nodes::closures_enum(self.program, group);
        let arms = self.outer_records().into_iter().enumerate().map(|(index, (codec, id))| {
            let (record, loaded) = (&codec.unit.shape[id], codec.load(id));
            let node = match (group.members.get(index), &record.name) {
                (None, variant) => quote!(#runtime::Some(#closures::#variant(#loaded))),
                (Some(_), _) if record.has_implied_variant => loaded,
                (Some(_), _) => quote!(#runtime::Some(#loaded)),
            };
            let (pattern, list) = (number(index), &lists[index.min(group.members.len())]);
            quote!(#pattern => #runtime::Ok(#module::place(&mut #list, #node)))
        });
        let (description, own) = (self::group(), self.list_number(Target::Node(self.unit.id)));
        let table = nodes::table(self.program, group, &|list| quote!(#list.into_boxed_slice()));
        let boundary = boundary::construct(self.unit, &table, Some(&quote!(#link)));
        let arrange = node_order::arrange(self.program, self.unit, &quote!(#reader.successors()));
        let changes = arrange.is_some().then(|| quote!(mut));
        quote! {
            #(let mut #lists = #runtime::Vec::new();)*
            let #changes #link = #reader.nodes(#description(), #own, |#reader, #kind| match #kind {
                #(#arms,)*
                _ => #reader.undecided(#kind + 1),
            })?;
            #arrange
            #runtime::Ok(#boundary)
        }
    }
}
