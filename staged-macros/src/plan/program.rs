//! Everything the emitters read: each function with its terms, its shape and its generics.

use crate::check::term::{Call, Callee, Certainty, Generics, Outcome, Site};
use crate::check::Body;
use crate::infer::{Explanation, Inferred};
use crate::items::ty::{Arg, ClosureBoundary, Printer, Ty};
use crate::items::{Function, FunctionId, Source};
use crate::plan::generics::{angled, BoundaryGenerics, Host};
use crate::plan::recursion::{seen, CallGraph, Group, Recursion};
use crate::plan::shape::{self, Container, Content, Field, RecordId, Root, Shape, Target};
use crate::plan::tail::TailCalls;
use crate::syntax::tree::Tree;
use crate::util::names::{self, Namer};
use crate::util::tokens;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned, ToTokens};
use std::ops::Index;
use syn::Lifetime;

pub struct Program<'t> {
    pub source: &'t Source,
    pub graph: &'t CallGraph,
    pub units: Vec<Unit<'t>>,
    /// The names of generated variables that the block's functions have in common.
    pub names: Names,
}

/// One staged function.
pub struct Unit<'t> {
    pub id: FunctionId,
    pub function: &'t Function,
    pub tree: &'t Tree,
    pub body: &'t Body,
    #[cfg_attr(not(feature = "explain"), allow(dead_code))]
    pub explanation: Option<&'t Explanation>,
    pub group: &'t Group,
    pub shape: Shape<'t>,
    pub generics: BoundaryGenerics,
    pub tail_calls: TailCalls,
    /// The path of the hidden module that generated code calls into.
    pub runtime: TokenStream,
    /// Knows every name in the block and in the shape.
    pub namer: Namer,
    /// The distinct types in fields, primitives aside. Records take these as parameters, so that `derive`
    /// asks of them only what a use needs, and no record has to repeat the function's bounds.
    pub field_types: Vec<TokenStream>,
}

pub struct Names {
    pub nodes: Ident,
    pub link: Ident,
    pub boundary: Ident,
    pub this: Ident,
    pub value: Ident,
    pub overflow: Ident,
    pub budget: Ident,
    pub state: Ident,
    pub pending: Ident,
}

/// The type of a field, around the parts that records take as parameters.
pub enum FieldType {
    /// A primitive, or a link.
    Plain(TokenStream),
    Parameter(TokenStream),
    Record(RecordId),
}

impl<'t> Index<FunctionId> for Program<'t> {
    type Output = Unit<'t>;
    fn index(&self, id: FunctionId) -> &Unit<'t> {
        &self.units[id.0]
    }
}

impl<'t> Program<'t> {
    pub fn new(
        source: &'t Source,
        trees: &'t [Tree],
        bodies: &'t [Body],
        graph: &'t CallGraph,
        inferred: &'t [Inferred],
    ) -> Self {
        let mut namer = Namer::avoiding(source.functions.iter().map(Function::tokens).collect());
        let [nodes, link, boundary, this, value, overflow, budget, state, pending] =
            ["nodes", "link", "boundary", "this", "value", "overflow", "budget", "state", "pending"]
                .map(|name| namer.fresh(name));
        let names = Names { nodes, link, boundary, this, value, overflow, budget, state, pending };
        let unit = |index: usize| {
            let (id, function, body) = (FunctionId(index), &source.functions[index], &bodies[index]);
            let group = graph.group_of(id);
            let root = match group.recursion {
                Recursion::None => Root::Value,
                Recursion::Tree => Root::TreeNode,
                Recursion::Graph { .. } => Root::GraphNode,
            };
            let (tree, runtime) = (&trees[index], function.options.runtime());
            let tail_calls = TailCalls::of(source, id, tree, body, group);
            let steps = shape::steps::to_successors(tree, body, group, &tail_calls);
            let target = |call: &Call| match (&call.callee, group.callee(call)) {
                _ if steps.contains(&call.site) => Target::Successor,
                (Callee::Closure { boundary: ClosureBoundary::Dynamic, .. }, _) => Target::ClosureNode,
                (_, callee) => callee.map_or(Target::Boundary, Target::Node),
            };
            let context = shape::Context {
                prefix: &function.boundary_name(),
                root,
                is_self_link: &|call| graph.is_self_link(id, call),
                target: &target,
            };
            let mut namer = namer.clone();
            let shape = Shape::of(&body.term, &context, &mut namer);

            Unit {
                id,
                function,
                tree,
                body,
                explanation: inferred.get(index).and_then(|inferred| inferred.explanation.as_ref()),
                group,
                shape,
                generics: BoundaryGenerics::default(),
                tail_calls,
                runtime,
                namer,
                field_types: Vec::new(),
            }
        };
        let mut program = Program { source, graph, units: (0..bodies.len()).map(unit).collect(), names };
        graph.groups.iter().for_each(|group| program.settle_generics(group));
        program
    }

    /// A boundary's lifetimes are those in the types that it, or any function that shares its nodes, holds.
    fn settle_generics(&mut self, group: &Group) {
        let held = BoundaryGenerics::held_lifetime();
        let (mut lifetimes, mut has_held, mut merged): (Vec<Lifetime>, bool, Vec<Vec<Lifetime>>) =
            (Vec::new(), false, Vec::new());
        for member in &group.members {
            self.collect_field_types(*member);
            let (unit, mut own_merged) = (&self[*member], Vec::new());
            let (signature, types) =
                (&unit.function.signature, unit.field_types.iter().cloned().collect::<TokenStream>());
            has_held |= tokens::words(types.clone()).contains(&held.to_string());
            for lifetime in signature.lifetimes_in(types) {
                if group.members.len() > 1 && signature.elided.contains(&lifetime) {
                    own_merged.push(lifetime);
                    has_held = true;
                } else if !lifetimes.contains(&lifetime) {
                    lifetimes.push(lifetime);
                }
            }
            merged.push(own_merged);
        }
        lifetimes.extend(has_held.then(|| held.clone()));
        for (member, merged) in group.members.iter().zip(merged) {
            let unit = &self[*member];
            let calls = unit.body.term.calls();
            let defaults = calls
                .iter()
                .filter(|call| self.takes_default_lifetime(unit, call))
                .filter_map(|call| generics_of(call));
            let sources = merged
                .iter()
                .chain(&unit.body.held_from)
                .chain(defaults.flat_map(|generics| generics.default_lifetime.bounds()));
            let mut generics = BoundaryGenerics::new(unit.function, lifetimes.clone(), merged.clone());
            for source in sources.filter(|_| has_held) {
                add_bound(&mut generics.outlives, source, &held);
            }
            self.units[member.0].generics = generics;
            self.collect_field_types(*member);
        }
        while self.propagate_bounds(group) {}
    }

    fn takes_default_lifetime(&self, unit: &Unit, call: &Call) -> bool {
        unit.group.callee(call).is_none()
            && tokens::words(self.callee_boundary(unit, call)).contains(&BoundaryGenerics::held_lifetime().to_string())
    }

    /// What a recursive call passes to a parameter that is held must live as long as the boundary.
    fn propagate_bounds(&mut self, group: &Group) -> bool {
        let mut grew = false;
        for member in &group.members {
            let mut outlives = self[*member].generics.outlives.clone();
            for (call, callee) in
                self[*member].body.term.calls().into_iter().filter_map(|call| Some((call, &self[group.callee(call)?])))
            {
                for (argument, param) in call.args.iter().zip(&callee.function.signature.params) {
                    if let Ty::Ref(Some(own), ..) = param.ty.clone() {
                        let bounded = callee
                            .generics
                            .outlives
                            .iter()
                            .filter(|(longer, _)| *longer == own)
                            .map(|(_, shorter)| shorter);
                        for needed in
                            bounded.chain(callee.generics.lifetimes.iter().filter(|lifetime| **lifetime == own))
                        {
                            argument
                                .borrows
                                .0
                                .iter()
                                .for_each(|source| grew |= add_bound(&mut outlives, source, needed));
                        }
                    }
                }
            }
            self.units[member.0].generics.outlives = outlives;
        }
        grew
    }

    fn collect_field_types(&mut self, id: FunctionId) {
        self.units[id.0].field_types.clear();
        for index in 0..self[id].shape.fields.len() {
            if let FieldType::Parameter(ty) = self.field_type(&self[id], &self[id].shape.fields[index]) {
                if self[id].parameter_for(&ty).is_none() {
                    self.units[id.0].field_types.push(ty);
                }
            }
        }
    }

    pub fn printer<'p>(&'p self, unit: &'p Unit) -> Printer<'p> {
        Printer { runtime: &unit.runtime, definitions: &self.source.definitions }
    }

    /// Without the `Option` or the container that the field's content calls for.
    pub fn field_type(&self, unit: &Unit, field: &Field) -> FieldType {
        let outside = |ty: TokenStream| FieldType::Parameter(unit.generics.rename(unit.body.items.qualify(ty)));
        match &field.content {
            Content::Held(hold) if matches!(hold.certainty, Certainty::Unknown(_)) => FieldType::Plain(quote!(())),
            Content::Held(hold) if hold.ty.class().is_primitive() => {
                FieldType::Plain(self.printer(unit).ground(&hold.ty))
            }
            Content::Held(hold) => outside(self.printer(unit).ground(&hold.ty)),
            Content::Call(call, Target::Boundary) => outside(self.callee_boundary(unit, call)),
            Content::Call(_, Target::Successor) => {
                let runtime = &unit.runtime;
                FieldType::Plain(quote!(#runtime::Successor))
            }
            Content::Call(..) => FieldType::Plain(quote!(u32)),
            Content::Loop(entries) if entries.container == Container::Count => FieldType::Plain(quote!(usize)),
            Content::Record(record) | Content::Rest(record) => FieldType::Record(*record),
            Content::Loop(entries) => FieldType::Record(entries.record),
        }
    }

    /// A place for what is held at `site`, in code after a jump. It has no field, but its uses may need its type.
    pub fn dead_place(&self, unit: &Unit, site: Site) -> Option<TokenStream> {
        let ty = self.printer(unit).ground(unit.body.term.held_type(site)?);
        let (runtime, ty) = (&unit.runtime, tokens::elide_lifetimes(unit.body.items.qualify(ty)));
        Some(quote!((*#runtime::stand_in::<#ty>())))
    }

    /// The whole type of a field, with `argument` for each type that records take as a parameter.
    pub fn whole_field_type(&self, unit: &Unit, field: &Field, argument: &dyn Fn(usize) -> TokenStream) -> TokenStream {
        let runtime = &unit.runtime;
        let inside = match self.field_type(unit, field) {
            FieldType::Plain(ty) => ty,
            FieldType::Parameter(ty) => unit.parameter_for(&ty).map_or(ty, argument),
            FieldType::Record(record) => self.record_with(unit, record, argument),
        };
        match &field.content {
            Content::Call(Call { outcome: Outcome::Caught(_), .. }, _) | Content::Rest(_) => {
                quote!(#runtime::Option<#inside>)
            }
            Content::Loop(entries) if entries.container == Container::Last => quote!(#runtime::Option<#inside>),
            Content::Loop(entries) if entries.container == Container::List => quote!(#runtime::Box<[#inside]>),
            _ => inside,
        }
    }

    /// Which of the unit's `field_types` a record takes as parameters.
    pub fn record_parameters(&self, unit: &Unit, record: RecordId) -> Vec<usize> {
        let mut parameters: Vec<usize> = Vec::new();
        for field in unit.shape.fields_of(record) {
            match self.field_type(unit, &unit.shape[field]) {
                FieldType::Plain(_) => {}
                FieldType::Parameter(ty) => parameters.extend(unit.parameter_for(&ty)),
                FieldType::Record(inner) => parameters.extend(self.record_parameters(unit, inner)),
            }
        }
        parameters.sort_unstable();
        parameters.dedup();
        parameters
    }

    pub fn record_with(&self, unit: &Unit, record: RecordId, argument: &dyn Fn(usize) -> TokenStream) -> TokenStream {
        let (name, arguments) = (
            &unit.shape[record].name,
            self.record_parameters(unit, record).into_iter().map(argument).collect::<Vec<_>>(),
        );
        let arguments = angled(&arguments);
        quote!(#name #arguments)
    }

    /// A record's type, with its real arguments.
    pub fn record_type(&self, unit: &Unit, record: RecordId) -> TokenStream {
        self.record_with(unit, record, &|index| {
            let ty = &unit.field_types[index];
            // If a callee is a plain function, rustc would go on to read its bare name as a const argument.
            let is_alias = syn::parse2::<Ident>(ty.clone()).is_ok_and(|name| !names::is_capitalized(&name));
            if is_alias {
                quote!((#ty))
            } else {
                ty.clone()
            }
        })
    }

    pub fn closure_boundary(&self, unit: &Unit, boundary: &ClosureBoundary) -> TokenStream {
        match boundary {
            ClosureBoundary::Own(index) => {
                unit.shape.closures.get(index).map_or_else(|| quote!(()), |record| self.record_type(unit, *record))
            }
            ClosureBoundary::Parameter(name) => quote!(#name),
            ClosureBoundary::Dynamic => quote!(u32),
        }
    }

    /// The type of a callee's boundary, in the caller's terms.
    pub fn callee_boundary(&self, unit: &Unit, call: &Call) -> TokenStream {
        let printer = self.printer(unit);
        let arguments = |generics: &Generics, lifetimes: &[Lifetime]| {
            let types = generics.types.iter().map(|argument| printer.argument(argument));
            let closures = generics.closures.iter().map(|closure| self.closure_boundary(unit, closure));
            lifetimes.iter().map(ToTokens::to_token_stream).chain(types).chain(closures).collect::<Vec<TokenStream>>()
        };
        match &call.callee {
            Callee::Seen { id, generics, .. } => {
                let (name, count) = (self[*id].function.boundary_name(), self[*id].generics.lifetimes.len());
                let lifetimes = if generics.lifetimes.len() == count {
                    generics.lifetimes.clone()
                } else {
                    vec![generics.default_lifetime.name(); count]
                };
                let arguments = angled(&arguments(generics, &lifetimes));
                quote!(#name #arguments)
            }
            Callee::Unseen { path, generics } => {
                let arguments = angled(&arguments(generics, &generics.lifetimes));
                quote!(#path #arguments)
            }
            Callee::UnseenMethod { owner, generics } => {
                let owner = printer.ground(
                    &unit
                        .function
                        .type_scope(&self.source.definitions)
                        .read_quietly(&syn::parse_quote!(#owner))
                        .with_elided(&generics.default_lifetime.name()),
                );
                let constants = |argument: &Arg| {
                    if let Arg::Other(length) = argument {
                        quote!([(); #length])
                    } else {
                        printer.argument(argument)
                    }
                };
                let closures = generics.closures.iter().map(|closure| self.closure_boundary(unit, closure));
                let key = generics
                    .lifetimes
                    .iter()
                    .map(|lifetime| quote!(&#lifetime ()))
                    .chain(generics.types.iter().map(constants))
                    .chain(closures);
                let (runtime, hash) = (&unit.runtime, method_hash(&call.name));
                quote_spanned!(names::at(call.name.span())=> <#owner as #runtime::Method<#hash, (#(#key,)*)>>::Boundary)
            }
            Callee::Closure { boundary, .. } => self.closure_boundary(unit, boundary),
        }
    }

    /// Whether `stage1` can be `const`.
    pub fn is_const(&self, unit: &Unit) -> bool {
        let callees_are = || {
            unit.body
                .term
                .calls()
                .into_iter()
                .filter_map(seen)
                .all(|callee| callee == unit.id || self.is_const(&self[callee]))
        };
        let is_known = unit.shape.fields.iter().all(
            |field| !matches!(field.content, Content::Held(hold) if matches!(hold.certainty, Certainty::Unknown(_))),
        );
        unit.function.written.constness.is_some()
            && unit.function.options.memo.is_none()
            && !unit.group.is_recursive()
            && !unit.shape.needs_heap()
            && is_known
            && callees_are()
    }
}

pub fn method_hash(name: &Ident) -> proc_macro2::Literal {
    proc_macro2::Literal::u64_unsuffixed(names::stable_hash(&names::plain(name)))
}

fn generics_of(call: &Call) -> Option<&Generics> {
    match &call.callee {
        Callee::Seen { generics, .. } | Callee::Unseen { generics, .. } | Callee::UnseenMethod { generics, .. } => {
            Some(generics)
        }
        Callee::Closure { .. } => None,
    }
}

/// Returns whether the bound is new.
fn add_bound(bounds: &mut Vec<(Lifetime, Lifetime)>, longer: &Lifetime, shorter: &Lifetime) -> bool {
    let bound = (longer.clone(), shorter.clone());
    let is_new = longer != shorter && !bounds.contains(&bound);
    bounds.extend(is_new.then_some(bound));
    is_new
}

impl Unit<'_> {
    pub fn parameter_for(&self, ty: &TokenStream) -> Option<usize> {
        let text = ty.to_string();
        self.field_types.iter().position(|known| known.to_string() == text)
    }

    /// The boundary's type, with its own parameters as arguments.
    pub fn boundary_type(&self) -> TokenStream {
        let (name, arguments) = (self.function.boundary_name(), angled(&self.generics.arguments()));
        quote!(#name #arguments)
    }

    /// Where the bodies of the stages go, so that `Self` keeps its meaning.
    pub fn host(&self) -> Host {
        if self.function.owner.is_some() {
            Host::Owner
        } else {
            Host::Boundary
        }
    }

    /// `stage1` and its kin, which a method has on its own type as `name_stage1`.
    pub fn entry_name(&self, entry: &str) -> Ident {
        let span = self.function.name().span();
        match self.host() {
            Host::Boundary => Ident::new(entry, span),
            Host::Owner => format_ident!("{}_{entry}", self.function.name(), span = span),
        }
    }

    /// A private function beside the entry points.
    pub fn helper_name(&self, job: &str) -> Ident {
        match self.host() {
            Host::Boundary => names::local(job),
            Host::Owner => {
                names::local(&format!("__{}_{job}", names::plain(self.function.name()).trim_start_matches('_')))
            }
        }
    }

    /// The path of a helper, from another function of the same group.
    pub fn helper_path(&self, job: &str) -> TokenStream {
        self.helper_path_with(job, None)
    }

    /// The same, for a helper with one `more` generic argument than the function.
    pub fn helper_path_with(&self, job: &str, more: Option<TokenStream>) -> TokenStream {
        let (ty, mut arguments) = match &self.function.owner {
            Some(owner) => {
                let owner = tokens::elide_lifetimes(owner.host_type.clone());
                (quote!(<#owner>), self.generics.method_arguments(self.function))
            }
            None if self.group.members.len() == 1 => (quote!(Self), Vec::new()),
            None => {
                let boundary = self.boundary_type();
                (quote!(<#boundary>), Vec::new())
            }
        };
        arguments.extend(more);
        let (name, turbofish) = (self.helper_name(job), crate::plan::generics::turbofish(&arguments));
        quote!(#ty::#name #turbofish)
    }
}
