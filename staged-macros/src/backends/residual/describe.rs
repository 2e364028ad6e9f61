//! Code that walks a boundary's records, and tells the runtime's `Graph` what stage 1 did at each site.

use super::Library;
use crate::check::term::{Call, Callee, Certainty, ClosureTerm, Outcome};
use crate::emit::functions::Method;
use crate::emit::{nodes, patterns};
use crate::items::ty::ClosureBoundary;
use crate::plan::generics::Host;
use crate::plan::program::Unit;
use crate::plan::recursion::Recursion;
use crate::plan::shape::{Container, Content, Entries, FieldId, RecordId, RegionId, Target};
use crate::util::names::{self, local};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// The method that adds a boundary to the graph, and gives its node.
pub fn name() -> Ident {
    local("__describe")
}

/// A function that does the same for a record of the closure that has this boundary.
fn describer(unit: &Unit, boundary: &ClosureBoundary) -> Ident {
    match boundary {
        ClosureBoundary::Parameter(parameter) => local(&format!("__describe_{parameter}")),
        ClosureBoundary::Own(index) => local(&format!("__describe_{}_{index}", unit.id.0)),
        ClosureBoundary::Dynamic => local("__describe_link"),
    }
}

pub fn methods(library: &Library, unit: &Unit) -> Vec<Method> {
    let (runtime, names, describe, graph) = (&unit.runtime, &library.program.names, name(), local("__graph"));
    let boundaries = &unit.function.signature.closure_boundaries;
    let describers: Vec<Ident> =
        boundaries.iter().map(|boundary| describer(unit, &ClosureBoundary::Parameter(boundary.clone()))).collect();
    let parameters =
        quote!(#graph: &#runtime::Graph #(, #describers: &dyn #runtime::Fn(&#boundaries) -> #runtime::NodeId)*);
    let method = |name: &Ident, first: TokenStream, body: TokenStream| {
        Method::helper(
            Host::Boundary,
            quote!(#[allow(unused_mut, unused_variables, deprecated)] fn #name(#first, #parameters) -> #runtime::NodeId { #body }),
        )
    };
    let writer = Describer { library, unit };
    if !unit.group.is_recursive() {
        let (closures, function) = (writer.closures(), library.number(unit.id));
        let (boundary, facts) =
            (&names.boundary, writer.facts(unit.shape.root, &nodes::root_record(library.program, unit)));
        let body =
            quote!(let #boundary = self; #closures #runtime::Graph::add(#graph, #function, #runtime::None, #facts));
        return vec![method(&describe, quote!(&self), body)];
    }
    // The group's first function has the walk over all the nodes.
    let (first, helper, list) =
        (&library.program[unit.group.members[0]], local("__describe_nodes"), library.number(unit.id));
    let owner = first.boundary_type();
    let mut methods = vec![method(
        &describe,
        quote!(&self),
        quote!(<#owner>::#helper(&self.data, #list, self.root, #graph #(, #describers)*)),
    )];
    if first.id == unit.id {
        let (nodes, link, table) = (&names.nodes, &names.link, nodes::borrowed_table_type(library.program, unit));
        methods.push(method(&helper, quote!(#nodes: &#table, __list: usize, #link: u32), writer.nodes()));
    }
    methods
}

#[derive(Clone, Copy)]
struct Describer<'a> {
    library: &'a Library<'a>,
    unit: &'a Unit<'a>,
}

impl Describer<'_> {
    /// Nodes wait in a worklist, so that a boundary of any depth can be walked.
    fn nodes(self) -> TokenStream {
        let (program, group, runtime) = (self.library.program, self.unit.group, &self.unit.runtime);
        let (graph, links, id, link) = (local("__graph"), local("__links"), local("__id"), &program.names.link);
        let members = group.members.iter().map(|member| Describer { unit: &program[*member], ..self });
        let (mut closures, mut arms) = (TokenStream::new(), Vec::new());
        for writer in members {
            let function = self.library.number(writer.unit.id);
            let facts = writer.facts(writer.unit.shape.root, &nodes::root_record(program, writer.unit));
            closures.extend(writer.closures());
            arms.push(quote!(#function => #runtime::Graph::fill(#graph, #id, #function, #runtime::None, #facts),));
        }
        let dynamic = nodes::dynamic_closures(program, group).into_iter().map(|(variant, unit, closure)| {
            let (function, index, record) = (self.library.number(unit.id), closure.index, local("__record"));
            let (sum, table) = (nodes::closures_enum(program, group), &program.names.nodes);
            let list = nodes::list(group, &quote!(#table), &nodes::closures_list());
            let (pattern, source) = (quote!(#sum::#variant(#record)), quote!(&#list[#link as usize]));
            let facts = Describer { unit, ..self }.facts(unit.shape.closures[&index], &quote!(#record));
            quote!(if let #pattern = #source { #runtime::Graph::fill(#graph, #id, #function, #runtime::Some(#index), #facts); })
        });
        let kind = if matches!(group.recursion, Recursion::Tree) { quote!(tree) } else { quote!(shared) };
        let (describe_link, root) = (describer(self.unit, &ClosureBoundary::Dynamic), local("__root"));
        quote! {
            let #links = #runtime::Graph::#kind(#graph);
            let #describe_link = |#link: &u32| #runtime::Links::node(&#links, usize::MAX, *#link);
            #closures
            let #root = #runtime::Links::node(&#links, __list, #link);
            while let #runtime::Some((__list, #link, #id)) = #runtime::Links::next_pending(&#links) {
                match __list { #(#arms)* _ => { #(#dynamic)* } }
            }
            #root
        }
    }

    /// A describer for each of the function's own closures, after those that it needs.
    fn closures(self) -> TokenStream {
        let (unit, runtime, graph, record) = (self.unit, &self.unit.runtime, local("__graph"), local("__record"));
        let mut closures: Vec<(RecordId, &ClosureTerm)> = (unit.closures.iter().copied())
            .filter(|closure| closure.boundary != ClosureBoundary::Dynamic)
            .filter_map(|closure| Some((*unit.shape.closures.get(&closure.index)?, closure)))
            .collect();
        closures.sort_by_key(|(id, _)| id.0);
        let define = |(id, closure): (RecordId, &ClosureTerm)| {
            let (name, ty) = (describer(unit, &closure.boundary), unit.record_type(id));
            let (function, index, facts) =
                (self.library.number(unit.id), closure.index, self.facts(id, &quote!(#record)));
            quote!(let #name = |#record: &#ty| #runtime::Graph::add(#graph, #function, #runtime::Some(#index), #facts);)
        };
        closures.into_iter().map(define).collect()
    }

    /// An expression for the facts in a record, given one for a reference to it.
    fn facts(self, id: RecordId, source: &TokenStream) -> TokenStream {
        let (runtime, facts, record) = (&self.unit.runtime, local("__facts"), &self.unit.shape[id]);
        let (variable, notes) = (&record.local, self.region(record.region, &record.local));
        quote!({ let #variable = #source; let mut #facts = <#runtime::Facts as #runtime::Default>::default(); #notes #facts })
    }

    fn region(self, id: RegionId, record: &Ident) -> TokenStream {
        let (shape, runtime, facts) = (&self.unit.shape, &self.unit.runtime, local("__facts"));
        let region = &shape[id];
        let mut notes = TokenStream::new();
        if !region.fields.is_empty() && shape.is_met(id) {
            let (pattern, fields) =
                (patterns::region(self.unit, id, &region.fields), region.fields.iter().map(|it| self.field(*it)));
            notes.extend(quote!(if let #pattern = #record { #(#fields)* }));
        }
        if let Some(choice) = &region.choice {
            let arms = choice
                .arms
                .iter()
                .enumerate()
                .filter_map(|(index, arm)| Some((index, arm.filter(|arm| shape.is_met(*arm))?)));
            for (index, arm) in arms {
                let (pattern, site, inside) =
                    (patterns::region(self.unit, arm, &[]), choice.branch.site.0, self.region(arm, record));
                notes.extend(
                    quote!(if let #pattern = #record { #runtime::Facts::took(&mut #facts, #site, #index); #inside }),
                );
            }
        }
        notes
    }

    /// The field's variable has a reference to it.
    fn field(self, id: FieldId) -> TokenStream {
        let (shape, runtime, facts) = (&self.unit.shape, &self.unit.runtime, local("__facts"));
        let value = &shape[id].local;
        match &shape[id].content {
            Content::Held(hold) if matches!(hold.certainty, Certainty::Unknown(_)) => TokenStream::new(),
            Content::Held(hold) => {
                let (site, value) = (hold.site.0, format_ident!("{value}", span = names::at(hold.span)));
                quote_spanned!(names::at(hold.span)=> #runtime::Facts::held(&mut #facts, #site, #value, #runtime::Probe(#value).threads());)
            }
            Content::Call(call, target) => {
                let (site, node) = (call.site.0, self.callee(call, *target, value));
                let note = quote!(#runtime::Facts::called(&mut #facts, #site, #node););
                if !matches!(call.outcome, Outcome::Caught(_)) {
                    return note;
                }
                quote!(#runtime::Facts::took(&mut #facts, #site, if #runtime::Option::is_some(#value) { 0 } else { 1 }); if let #runtime::Some(#value) = #value { #note })
            }
            Content::Record(record) => self.region(shape[*record].region, value),
            Content::Rest(record) => {
                let notes = self.region(shape[*record].region, value);
                quote!(if let #runtime::Some(#value) = #value { #notes })
            }
            Content::Loop(entries) => self.entries(entries, value),
        }
    }

    fn entries(self, entries: &Entries, stored: &Ident) -> TokenStream {
        let (shape, runtime, site) = (&self.unit.shape, &self.unit.runtime, entries.source.site.0);
        let (facts, graph, entry) = (local("__facts"), local("__graph"), local("__entry"));
        if entries.container != Container::Count {
            let each = self.facts(entries.record, &quote!(#entry));
            let all = quote!(#runtime::Iterator::map(#runtime::IntoIterator::into_iter(#stored), |#entry| #each));
            return quote!(#runtime::Facts::looped(&mut #facts, #site, #graph, #all););
        }
        // There is no record to read: every entry is the one variant that is stored.
        let decisions = shape[entries.record].stored().flat_map(|variant| shape.decisions_before(variant.leaf));
        let notes = decisions.map(|(branch, arm)| {
            let site = branch.site.0;
            quote!(#runtime::Facts::took(&mut #entry, #site, #arm);)
        });
        quote!({
            let mut #entry = <#runtime::Facts as #runtime::Default>::default();
            #(#notes)*
            #runtime::Facts::counted(&mut #facts, #site, *#stored, #entry);
        })
    }

    /// The node of a call.
    fn callee(self, call: &Call, target: Target, stored: &Ident) -> TokenStream {
        let (runtime, graph, links, describe) = (&self.unit.runtime, local("__graph"), local("__links"), name());
        match (&call.callee, target) {
            (_, Target::Node(function)) => {
                let list = self.library.number(function);
                quote!(#runtime::Links::node(&#links, #list, *#stored))
            }
            (_, Target::Successor) => {
                let (list, link) = (self.library.number(self.unit.id), nodes::successor(self.library.program));
                quote!(#runtime::Links::node(&#links, #list, *#link))
            }
            (Callee::Closure { boundary, .. }, _) => {
                let describer = describer(self.unit, boundary);
                quote!(#describer(#stored))
            }
            (
                Callee::Seen { generics, .. } | Callee::Unseen { generics, .. } | Callee::UnseenMethod { generics, .. },
                _,
            ) => {
                let describers = generics.closures.iter().map(|boundary| describer(self.unit, boundary));
                quote!(#stored.#describe(#graph #(, &#describers)*))
            }
        }
    }
}
