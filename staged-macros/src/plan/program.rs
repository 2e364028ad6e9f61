//! Everything the emitters read: each function with its terms, and all that has been decided about it.

use super::constness::ConstStages;
use super::field_types::FieldTypes;
use super::generics::BoundaryGenerics;
use super::names::Names;
use super::recursion::{CallGraph, Group, Recursion};
use super::shape::{self, Content, Root, Shape, Target};
use super::tail::TailCalls;
use super::walk::Route;
use super::{callees, frames, leaves, lifetimes};
use crate::check::term::{Call, Callee, Certainty, ClosureTerm, Form, Hold, Site};
use crate::check::Body;
use crate::infer::{Explanation, Inferred};
use crate::items::ty::{ClosureBoundary, Printer};
use crate::items::{Function, FunctionId, Source};
use crate::syntax::ancestry::Ancestry;
use crate::syntax::tree::{Node, Tree};
use crate::util::names::Namer;
use crate::util::tokens;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::collections::HashMap;
use std::ops::Index;

pub struct Program<'t> {
    pub source: &'t Source,
    pub graph: &'t CallGraph,
    pub units: Vec<Unit<'t>>,
    pub names: Names,
}

/// One staged function.
pub struct Unit<'t> {
    pub id: FunctionId,
    pub source: &'t Source,
    pub function: &'t Function,
    #[cfg_attr(not(any(feature = "residual", feature = "serde")), allow(dead_code))]
    pub tree: &'t Tree,
    /// Of `tree`'s body.
    pub ancestry: Ancestry<'t>,
    /// As the user wrote it, before any option added to it.
    pub plain_body: &'t Node,
    pub body: &'t Body,
    pub calls: Vec<&'t Call>,
    pub closures: Vec<&'t ClosureTerm>,
    pub holds: HashMap<Site, &'t Hold>,
    #[cfg_attr(not(feature = "explain"), allow(dead_code))]
    pub explanation: Option<&'t Explanation>,
    pub group: &'t Group,
    /// The path of the hidden module that generated code calls into.
    pub runtime: TokenStream,
    /// Knows every name in the block and in the shape.
    pub namer: Namer,

    pub tail_calls: TailCalls,
    pub shape: Shape<'t>,
    pub route: Route,
    pub generics: BoundaryGenerics,
    pub field_types: FieldTypes,
    pub const_stages: ConstStages,
    /// Whether stage 1 can stop at a `memo` limit, and so is given a place to say so.
    pub has_limit: bool,
    /// Whether stage 1 builds its node as the value of its body.
    pub builds_node_in_place: bool,
    /// Whether stage 2 is compiled once for leaves and once for the other nodes.
    pub inlines_leaves: bool,
    /// Whether the function is also emitted with its markers erased.
    pub has_plain_function: bool,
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
        plain_bodies: &'t [Node],
        bodies: &'t [Body],
        graph: &'t CallGraph,
        inferred: &'t [Inferred],
    ) -> Self {
        let mut namer = Namer::avoiding(source.functions.iter().map(Function::tokens).collect());
        let mut program = Program { source, graph, units: Vec::new(), names: Names::new(&mut namer) };
        for (index, body) in bodies.iter().enumerate() {
            let explanation = inferred.get(index).and_then(|inferred| inferred.explanation.as_ref());
            let unit = program.lay_out(FunctionId(index), &trees[index], &plain_bodies[index], body, namer.clone());
            program.units.push(Unit { explanation, ..unit });
        }
        for id in callees::plain_functions(&program) {
            program.units[id.0].has_plain_function = true;
        }
        // Callees come first, since a boundary's type and constness depend on theirs.
        for group in &graph.groups {
            lifetimes::solve(&mut program, group);
            let has_limit = program.has_limit(group);
            for &id in &group.members {
                program.units[id.0].has_limit = has_limit;
                program.units[id.0].const_stages = ConstStages::of(&program, &program[id]);
                program.units[id.0].inlines_leaves = leaves::are_inlined(&program, &program[id]);
            }
        }
        program
    }

    /// Decides what needs no other function's plan.
    fn lay_out(
        &self,
        id: FunctionId,
        tree: &'t Tree,
        plain_body: &'t Node,
        body: &'t Body,
        mut namer: Namer,
    ) -> Unit<'t> {
        let (source, function, group) = (self.source, &self.source.functions[id.0], self.graph.group_of(id));
        let (mut calls, mut closures, mut holds) = (Vec::new(), Vec::new(), HashMap::new());
        body.term.visit(&mut |term| match &term.form {
            Form::Call(call) => calls.push(&**call),
            Form::Closure(closure) => closures.push(&**closure),
            Form::Hold(hold) => drop(holds.insert(hold.site, &**hold)),
            _ => {}
        });
        let tail_calls = TailCalls::of(source, id, tree, body, group);
        let steps = shape::steps::to_successors(tree, body, group, &tail_calls);
        let target = |call: &Call| match (&call.callee, group.callee(call)) {
            _ if steps.contains(&call.site) => Target::Successor,
            (Callee::Closure { boundary: ClosureBoundary::Dynamic, .. }, _) => Target::ClosureNode,
            (_, callee) => callee.map_or(Target::Boundary, Target::Node),
        };
        let context = shape::Context {
            prefix: &function.boundary_name(),
            root: match group.recursion {
                Recursion::None => Root::Value,
                Recursion::Tree => Root::TreeNode,
                Recursion::Graph { .. } => Root::GraphNode,
            },
            is_self_link: &|call| self.graph.is_self_link(id, call),
            target: &target,
        };
        let shape = Shape::of(&body.term, &context, &mut namer);
        let route = Route::of(&calls, tree, group, &tail_calls, &shape);
        Unit {
            id,
            source,
            function,
            tree,
            ancestry: Ancestry::of(&tree.body),
            plain_body,
            body,
            calls,
            closures,
            holds,
            explanation: None,
            group,
            runtime: function.options.runtime(),
            namer,
            builds_node_in_place: frames::builds_node_in_place(function, &body.term, group, &shape),
            tail_calls,
            shape,
            route,
            generics: BoundaryGenerics::default(),
            field_types: FieldTypes::default(),
            const_stages: ConstStages::Neither,
            has_limit: false,
            inlines_leaves: false,
            has_plain_function: false,
        }
    }

    /// The callees of `group` must have been decided.
    fn has_limit(&self, group: &Group) -> bool {
        let members = self.members(group);
        if !members[0].is_late() {
            return members.iter().any(|member| member.function.options.memo.is_some());
        }
        matches!(&group.recursion, Recursion::Graph { memo: Some(memo), .. } if memo.generalize.is_none())
            || members.iter().flat_map(|member| member.callees()).any(|callee| self[callee].has_limit)
    }

    pub fn members(&self, group: &Group) -> Vec<&Unit<'t>> {
        group.members.iter().map(|member| &self[*member]).collect()
    }
}

impl Unit<'_> {
    pub fn printer(&self) -> Printer<'_> {
        Printer { runtime: &self.runtime, definitions: &self.source.definitions }
    }

    /// Whether it holds a value of a type that the macro could not tell, which rustc then reports.
    pub fn holds_unknown_type(&self) -> bool {
        let mut contents = self.shape.fields.iter().map(|field| &field.content);
        contents.any(|content| matches!(content, Content::Held(Hold { certainty: Certainty::Unknown(_), .. })))
    }

    /// Whether it has `late`, or shares its nodes with a function that does.
    pub fn is_late(&self) -> bool {
        self.group.members.iter().any(|member| self.source.functions[member.0].options.late.is_some())
    }

    pub fn has_try_stage1(&self) -> bool {
        self.has_limit || self.is_late()
    }

    /// Whether `stage1` only wraps a private function, which other functions of the block call.
    pub fn has_inner_entry(&self) -> bool {
        self.has_limit || !self.generics.promised.is_empty()
    }

    /// Whether its result has an `impl Trait`.
    pub fn has_opaque_result(&self) -> bool {
        tokens::words(self.function.signature.written_output.to_token_stream()).contains("impl")
    }
}
