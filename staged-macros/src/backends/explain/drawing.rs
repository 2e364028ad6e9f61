//! The code behind `dot()`: it reads a boundary's records, and tells a `Picture` what it finds.
//!
//! A closure's boundary is drawn as it is run: the caller hands the callee a function for it.

use super::captions::Captions;
use super::labels;
use crate::check::term::{Call, Callee, Hold, Outcome};
use crate::emit::functions::Method;
use crate::emit::{implement, nodes, patterns, Bodies};
use crate::items::ty::{Class, ClosureBoundary, Ty};
use crate::items::FunctionId;
use crate::plan::generics::Host;
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{Container, Content, Entries, FieldId, RecordId, RegionId, Target};
use crate::util::names;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

const DRAW_ROOT: &str = "draw_root";

pub struct Drawing<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit<'a>,
    picture: Ident,
    card: Ident,
    table: Ident,
    record: Ident,
    /// For each closure parameter, the function that draws its boundary.
    drawers: Vec<Ident>,
}

impl<'a> Drawing<'a> {
    pub fn new(program: &'a Program<'a>, unit: &'a Unit<'a>) -> Self {
        let mut namer = unit.namer.clone();
        let [picture, card, table, record] = ["picture", "card", "table", "record"].map(|name| namer.fresh(name));
        let drawers = unit.function.signature.closure_boundaries.iter().map(|_| namer.fresh("drawer")).collect();
        Drawing { program, unit, picture, card, table, record, drawers }
    }

    /// That the boundaries of the closure parameters can draw themselves.
    pub fn closure_bounds(&self) -> Vec<TokenStream> {
        let (runtime, closures) = (&self.unit.runtime, &self.unit.function.signature.closure_boundaries);
        closures.iter().map(|boundary| quote!(#boundary: #runtime::Draw<()>)).collect()
    }

    /// `Draw` for the boundary, and the functions that it calls.
    pub fn items(&self, bodies: Bodies) -> TokenStream {
        let Drawing { unit, picture, card, drawers, .. } = self;
        let (runtime, closures) = (&unit.runtime, &unit.function.signature.closure_boundaries);
        let (helpers, body) = match bodies {
            Bodies::Real => (implement(unit, Host::Boundary, &self.helpers()), self.whole()),
            Bodies::Stubs(_) | Bodies::Outline => (TokenStream::new(), TokenStream::new()),
        };
        let mut namer = unit.namer.clone();
        let types: Vec<Ident> = drawers.iter().map(|_| namer.fresh("Drawer")).collect();
        let bounds = types.iter().zip(closures).map(|(ty, boundary)| {
            let drawer = self.drawer_trait(boundary);
            quote!(#ty: #drawer)
        });
        let given = self.implementation(&types, &bounds.collect::<Vec<_>>(), &quote!((#(ref #drawers,)*)), &body);
        let own = (!closures.is_empty()).then(|| {
            let record = &self.record;
            let each = self.closure(&quote!(#runtime::Draw::<()>::draw(#record, (), #picture, #card)));
            let each = closures.iter().map(|_| &each);
            let body = quote!(#runtime::Draw::draw(self, (#(#each,)*), #picture, #card));
            self.implementation(&[], &self.closure_bounds(), &quote!(()), &body)
        });
        quote!(#given #own #helpers)
    }

    fn implementation(
        &self,
        types: &[Ident],
        bounds: &[TokenStream],
        closures: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let Drawing { unit, picture, card, .. } = self;
        let (runtime, boundary, mut generics) = (&unit.runtime, unit.boundary_type(), unit.generics.clone());
        generics.others.extend(types.iter().map(|ty| syn::GenericParam::Type(ty.clone().into())));
        let header = generics.implement(unit.function, &quote!(#runtime::Draw<(#(#types,)*)> for #boundary), bounds);
        let lints = crate::emit::attributes::spared_lints();
        quote! {
            #[doc(hidden)] #[automatically_derived] #lints #[allow(unused_variables)]
            #header {
                fn draw(&self, #closures: (#(#types,)*), #picture: &mut #runtime::Picture, #card: #runtime::Card) { #body }
            }
        }
    }

    fn drawer_trait(&self, boundary: &Ident) -> TokenStream {
        let runtime = &self.unit.runtime;
        quote!(#runtime::Fn(&#boundary, &mut #runtime::Picture, #runtime::Card))
    }

    /// A closure from a record, a picture and a card to `body`.
    fn closure(&self, body: &TokenStream) -> TokenStream {
        let (Drawing { picture, card, record, .. }, runtime) = (self, &self.unit.runtime);
        quote!(|#record: &_, #picture: &mut #runtime::Picture, #card: #runtime::Card| { #body })
    }

    /// What every helper takes after the thing that it draws.
    fn context(&self) -> TokenStream {
        let Drawing { picture, card, drawers, .. } = self;
        let table = self.unit.group.is_recursive().then_some(&self.table).into_iter();
        quote!(#picture, #card #(, #table)* #(, #drawers)*)
    }

    fn helper(&self, name: &Ident, subject: &TokenStream, title: &str, body: &TokenStream) -> Method {
        let (Drawing { unit, picture, card, drawers, .. }, runtime) = (self, &self.unit.runtime);
        let table = unit.group.is_recursive().then_some(&self.table).into_iter();
        let traits = unit.function.signature.closure_boundaries.iter().map(|boundary| self.drawer_trait(boundary));
        let rust = quote! {
            #[allow(unused_variables)]
            fn #name(
                #subject, #picture: &mut #runtime::Picture, #card: #runtime::Card
                #(, #table: #runtime::Table)* #(, #drawers: &dyn #traits)*
            ) {
                #picture.title(#card, #title);
                #body
            }
        };
        Method::helper(Host::Boundary, rust)
    }

    /// One for the function's own record, and one for that of each closure.
    fn helpers(&self) -> Vec<Method> {
        let Drawing { program, unit, picture, card, record, .. } = self;
        let (names, name) = (&program.names, unit.function.display_name());
        let (nodes, link, boundary) = (&names.nodes, &names.link, &names.boundary);
        let (subject, own) = match unit.group.is_recursive() {
            true => {
                let table = nodes::borrowed_table_type(program, unit);
                (quote!(#nodes: &#table, #link: u32), None)
            }
            false => (quote!(&self), Some(quote!(let #boundary = self;))),
        };
        let calls = unit.calls.iter().copied().filter(|call| program.graph.is_self_link(unit.id, call));
        let labels = calls.map(|call| labels::of(program, unit, call));
        let root = self.record(unit.shape.root, &nodes::root_record(program, unit));
        let body = quote!(#own #root #(#picture.arrow(#card, #labels, #card);)*);
        let closures = unit.closures.iter().copied().filter_map(|closure| {
            let id = *unit.shape.closures.get(&closure.index)?;
            let (ty, body) = (unit.record_type(id), self.record(id, &quote!(#record)));
            Some(self.helper(
                &closure_helper(closure.index),
                &quote!(#record: &#ty),
                &format!("closure in {name}"),
                &body,
            ))
        });
        closures.chain([self.helper(&names::local(DRAW_ROOT), &subject, &name, &body)]).collect()
    }

    /// The body of `draw`.
    fn whole(&self) -> TokenStream {
        let Drawing { program, unit, picture, card, table, record, .. } = self;
        let (runtime, link, context, root) =
            (&unit.runtime, &program.names.link, self.context(), names::local(DRAW_ROOT));
        if !unit.group.is_recursive() {
            return quote!(self.#root(#context));
        }
        let functions = unit.group.members.iter().enumerate().map(|(list, member)| {
            let boundary = program[*member].boundary_type();
            quote!(#list => <#boundary>::#root(&self.data, #link, #context),)
        });
        let closures = nodes::lists(program, unit.group).get(unit.group.members.len()).map(|closures| {
            let (list, name) = (
                nodes::list(unit.group, &quote!(self.data), &closures.name),
                nodes::closures_enum(program, unit.group),
            );
            let arms = nodes::dynamic_closures(program, unit.group).into_iter().map(|(variant, owner, closure)| {
                let (boundary, helper) = (owner.boundary_type(), closure_helper(closure.index));
                quote!(#name::#variant(ref #record) => <#boundary>::#helper(#record, #context),)
            });
            quote!(match #list[#link as usize] { #(#arms)* })
        });
        let (own, list) = (self.list_of(unit.id), names::local("list"));
        quote! {
            let #table = #picture.table(#card, (#own, self.root));
            while let #runtime::Some((#card, (#list, #link))) = #picture.next_node(#table) {
                match #list { #(#functions)* _ => { #closures } }
            }
        }
    }

    /// The number of a function's list of nodes. That of the `dyn` closures comes after them all.
    fn list_of(&self, function: FunctionId) -> usize {
        self.unit.group.members.iter().take_while(|member| **member != function).count()
    }

    /// Draws on the current card the record that `source` refers to.
    fn record(&self, id: RecordId, source: &TokenStream) -> TokenStream {
        let record = &self.unit.shape[id];
        let (local, regions) = (&record.local, self.region(record.region, None));
        quote!({ let #local = #source; #regions })
    }

    /// `decision` is what stage 1 found in order to get to the region.
    fn region(&self, id: RegionId, decision: Option<String>) -> TokenStream {
        let Drawing { unit, picture, card, .. } = self;
        let region = &unit.shape[id];
        let pattern = patterns::region(unit, id, &region.fields);
        if pattern.is_empty() {
            return TokenStream::new();
        }
        let (local, decision) = (&unit.shape[region.record].local, decision.into_iter());
        let fields = region.fields.iter().map(|field| self.field(*field));
        let arms = region.choice.iter().flat_map(|choice| {
            let arms = choice.arms.iter().enumerate().filter_map(|(index, arm)| Some((index, (*arm)?)));
            arms.map(|(index, arm)| self.region(arm, Some(Captions(unit).decision(choice.branch, index))))
        });
        quote!(if let #pattern = #local { #(#picture.decision(#card, #decision);)* #(#fields)* #(#arms)* })
    }

    fn field(&self, id: FieldId) -> TokenStream {
        let Drawing { unit, picture, card, .. } = self;
        let (runtime, local) = (&unit.runtime, &unit.shape[id].local);
        match &unit.shape[id].content {
            Content::Held(hold) => self.held(hold, local),
            Content::Call(call @ Call { outcome: Outcome::Caught(_), .. }, target) => {
                let (success, source) = (self.call(call, *target, local), Captions(unit).call(call));
                quote!(if let #runtime::Some(#local) = #local { #success } else { #picture.failure(#card, #source); })
            }
            Content::Call(call, target) => self.call(call, *target, local),
            Content::Record(record) => self.record(*record, &quote!(#local)),
            Content::Rest(record) => {
                let rest = self.record(*record, &quote!(#local));
                quote!(if let #runtime::Some(#local) = #local #rest)
            }
            Content::Loop(entries) => self.repetition(entries, local),
        }
    }

    fn held(&self, hold: &Hold, value: &Ident) -> TokenStream {
        let Drawing { unit, picture, card, .. } = self;
        let (runtime, source) = (&unit.runtime, Captions(unit).held(hold));
        let is_byte = matches!(&hold.ty, Ty::Named(named) if named.class == Class::Integer && named.name == "u8");
        let text = if is_byte { quote!(byte) } else { quote!(text) };
        quote!(#picture.value(#card, #source, #runtime::Shown::new(#value).#text());)
    }

    fn repetition(&self, entries: &Entries, stored: &Ident) -> TokenStream {
        let Drawing { unit, picture, card, record, .. } = self;
        let header = Captions(unit).header(entries.source);
        match entries.container {
            _ if unit.shape[entries.record].stored_count == 0 => TokenStream::new(),
            Container::Count => quote!(#picture.count(#card, #header, *#stored);),
            Container::List | Container::Last => {
                let entry = self.record(entries.record, &quote!(#record));
                let runtime = &unit.runtime;
                quote!(#picture.entries(#card, #header, #runtime::IntoIterator::into_iter(#stored), |#record, #picture, #card| #entry);)
            }
        }
    }

    fn call(&self, call: &Call, target: Target, stored: &Ident) -> TokenStream {
        let Drawing { program, unit, picture, card, table, record, .. } = self;
        let (runtime, label) = (&unit.runtime, labels::of(program, unit, call));
        let to_node = if target == Target::Successor { nodes::successor(program) } else { quote!(#stored) };
        let link = |list: usize| quote!(#picture.link(#card, #label, #table, (#list, *#to_node)););
        let callee = match (target, &call.callee) {
            (Target::Node(callee), _) => return link(self.list_of(callee)),
            (Target::Successor, _) => return link(self.list_of(unit.id)),
            (Target::ClosureNode, _) => return link(unit.group.members.len()),
            (Target::Boundary, Callee::Closure { boundary, .. }) => self.closure_boundary(boundary, stored),
            (
                Target::Boundary,
                Callee::Seen { generics, .. } | Callee::Unseen { generics, .. } | Callee::UnseenMethod { generics, .. },
            ) => {
                let drawers =
                    generics.closures.iter().map(|closure| self.closure(&self.closure_boundary(closure, record)));
                let span = names::at(call.name.span());
                let stored = Ident::new(&stored.to_string(), span);
                quote_spanned!(span=> #runtime::Draw::draw(#stored, (#(#drawers,)*), #picture, #card);)
            }
        };
        quote!(if let #runtime::Some(#card) = #picture.callee(#card, #label) { #callee })
    }

    /// Draws on the current card the boundary of a closure, which `stored` refers to.
    fn closure_boundary(&self, boundary: &ClosureBoundary, stored: &Ident) -> TokenStream {
        let Drawing { unit, picture, card, table, .. } = self;
        let runtime = &unit.runtime;
        match boundary {
            ClosureBoundary::Own(index) if !unit.shape.closures.contains_key(index) => TokenStream::new(),
            ClosureBoundary::Own(index) => {
                let (helper, context) = (closure_helper(*index), self.context());
                quote!(Self::#helper(#stored, #context);)
            }
            ClosureBoundary::Parameter(name) => {
                let parameters = unit.function.signature.closure_boundaries.iter().zip(&self.drawers);
                let drawer = parameters.filter(|(parameter, _)| *parameter == name).map(|(_, drawer)| drawer);
                quote!(#(#drawer(#stored, #picture, #card);)*)
            }
            ClosureBoundary::Dynamic => {
                let list = unit.group.members.len();
                quote!(#picture.link(#card, #runtime::Default::default(), #table, (#list, *#stored));)
            }
        }
    }
}

fn closure_helper(index: usize) -> Ident {
    format_ident!("draw_closure_{index}")
}
