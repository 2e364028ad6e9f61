//! The call graph of a block: which functions share a table of nodes, and which calls link back to their own.

use crate::check::term::{Call, Callee, Guard, Outcome, Site};
use crate::check::Body;
use crate::items::options::Memo;
use crate::items::ty::ClosureBoundary;
use crate::items::{Function, FunctionId};
use crate::util::error::Errors;
use crate::util::graph::{components, reachable};
use proc_macro2::Ident;
use quote::ToTokens;
use std::collections::{BTreeSet, HashSet};

/// Functions that all call one another, or one that is in no cycle.
pub struct Group {
    pub members: Vec<FunctionId>,
    pub recursion: Recursion,
    /// Whether the `dyn` closures of the block are nodes of this group.
    pub has_dynamic_closures: bool,
}

pub enum Recursion {
    None,
    /// Stage 1 recurses, and adds a node for each call.
    Tree,
    /// Stage 1 runs from a worklist, and equal calls share a node.
    Graph {
        memo: Option<Memo>,
        unchanged: HashSet<MemberParameter>,
    },
}

/// A function, and the position of one of its parameters.
pub type MemberParameter = (FunctionId, usize);

pub struct CallGraph {
    /// Callees come before their callers.
    pub groups: Vec<Group>,
    self_links: HashSet<(FunctionId, Site)>,
}

struct Edge<'t> {
    from: usize,
    to: usize,
    call: Option<&'t Call>,
}

impl Group {
    pub fn is_recursive(&self) -> bool {
        !matches!(self.recursion, Recursion::None)
    }

    /// The member that `call` calls.
    pub fn callee(&self, call: &Call) -> Option<FunctionId> {
        seen(call).filter(|callee| self.members.contains(callee))
    }
}

pub fn seen(call: &Call) -> Option<FunctionId> {
    match call.callee {
        Callee::Seen { id, .. } => Some(id),
        _ => None,
    }
}

impl CallGraph {
    pub fn of(functions: &[Function], bodies: &[Body], errors: &mut Errors) -> Self {
        let dynamic = functions.len();
        let (mut edges, mut self_links) = (Vec::new(), HashSet::new());
        for (from, body) in bodies.iter().enumerate() {
            let calls = body.term.calls();
            for &call in &calls {
                match &call.callee {
                    Callee::Seen { id, .. } if id.0 == from && links_to_itself(&functions[from], call) => {
                        self_links.insert((*id, call.site));
                    }
                    Callee::Seen { id, .. } => edges.push(Edge { from, to: id.0, call: Some(call) }),
                    _ => {}
                }
            }
            let makes = body.term.closures().iter().any(|closure| closure.boundary == ClosureBoundary::Dynamic);
            let invokes = calls
                .iter()
                .any(|call| matches!(call.callee, Callee::Closure { boundary: ClosureBoundary::Dynamic, .. }));
            if makes || invokes {
                edges.extend([Edge { from, to: dynamic, call: None }, Edge { from: dynamic, to: from, call: None }]);
            }
        }
        let callees = successors(dynamic + 1, &mut edges.iter());
        let groups = components(dynamic + 1, &|vertex| callees[vertex].clone()).into_iter().filter_map(|component| {
            let inside: Vec<&Edge> =
                edges.iter().filter(|edge| component.contains(&edge.from) && component.contains(&edge.to)).collect();
            let members: Vec<FunctionId> = component.iter().filter(|index| *index != dynamic).map(FunctionId).collect();
            let mut group =
                Group { recursion: Recursion::None, has_dynamic_closures: component.contains(&dynamic), members };
            if !inside.is_empty() {
                group.recursion = recursion(&group, functions, &inside, errors);
            }
            (!group.members.is_empty()).then_some(group)
        });
        let graph = CallGraph { groups: groups.collect(), self_links };
        graph.groups.iter().for_each(|group| check_group(group, functions, bodies, errors));
        graph
    }

    /// The functions that run unsplit past a limit, each with the word that asks for it.
    pub fn generalized(&self) -> Vec<(FunctionId, &Ident)> {
        let mut found = Vec::new();
        for group in &self.groups {
            if let Recursion::Graph { memo: Some(Memo { generalize: Some(option), .. }), .. } = &group.recursion {
                found.extend(group.members.iter().map(|member| (*member, option)));
            }
        }
        found
    }

    pub fn is_self_link(&self, caller: FunctionId, call: &Call) -> bool {
        self.self_links.contains(&(caller, call.site))
    }

    pub(super) fn group_of(&self, function: FunctionId) -> &Group {
        let position = self.groups.iter().position(|group| group.members.contains(&function));
        &self.groups[position.unwrap_or_default()]
    }
}

/// For each of `count` vertices, those that its edges lead to, each once.
fn successors(count: usize, edges: &mut dyn Iterator<Item = &Edge>) -> Vec<Vec<usize>> {
    let mut found = vec![Vec::new(); count];
    for edge in edges {
        if !found[edge.from].contains(&edge.to) {
            found[edge.from].push(edge.to);
        }
    }
    found
}

fn links_to_itself(function: &Function, call: &Call) -> bool {
    let mut arguments = call.args.iter().enumerate();
    function.options.memo.is_none()
        && call.guard != Guard::Guarded
        && call.outcome == Outcome::Passed
        && !call.output.has_early_value()
        && arguments.all(|(index, argument)| !argument.ty.has_early_part() || argument.passes == Some(index))
}

fn recursion(group: &Group, functions: &[Function], edges: &[&Edge], errors: &mut Errors) -> Recursion {
    let memo = group.members.iter().find_map(|member| functions[member.0].options.memo.clone());
    let unchanged = unchanged_parameters(group, functions, edges);
    if memo.is_some() {
        return Recursion::Graph { memo, unchanged };
    }
    let unguarded: Vec<&&Edge> =
        edges.iter().filter(|edge| edge.call.is_some_and(|call| call.guard == Guard::Unguarded)).collect();
    let callees = successors(functions.len() + 1, &mut unguarded.iter().map(|edge| **edge));
    let endless: Vec<&Call> = unguarded
        .iter()
        .filter(|edge| reachable(edge.to, &|vertex| callees[vertex].clone()).contains(&edge.from))
        .filter_map(|edge| edge.call)
        .collect();
    let keeps_its_arguments = |member: &FunctionId| {
        let signature = &functions[member.0].signature;
        let mut params = signature.params.iter().enumerate();
        !signature.output.has_early_value()
            && params.all(|(index, param)| !param.ty.has_early_part() || unchanged.contains(&(*member, index)))
    };
    if !endless.is_empty() && !group.has_dynamic_closures && group.members.iter().all(keeps_its_arguments) {
        return Recursion::Graph { memo, unchanged };
    }
    let changes =
        |call: &&&Call| call.args.iter().any(|argument| argument.ty.has_early_part() && argument.passes.is_none());
    let culprits: Vec<&&Call> = if endless.iter().any(|call| changes(&call)) {
        endless.iter().filter(changes).collect()
    } else {
        endless.iter().take(1).collect()
    };
    for call in culprits {
        let problem =
            "no stage-1 branch guards this recursion, and its stage-1 arguments change, so stage 1 would never end";
        errors.report(&call.name, problem, "add a base case that stage 1 decides; or, if the arguments take finitely many values, use `#[staged(memo)]`");
    }
    Recursion::Tree
}

/// The parameters that have one value throughout a run of the group's stage 1.
fn unchanged_parameters(group: &Group, functions: &[Function], edges: &[&Edge]) -> HashSet<MemberParameter> {
    let all: Vec<MemberParameter> = group
        .members
        .iter()
        .flat_map(|member| (0..functions[member.0].signature.params.len()).map(move |index| (*member, index)))
        .collect();
    let (mut flows, mut changed) = (Vec::new(), HashSet::new());
    for (edge, call) in edges.iter().filter_map(|edge| Some((edge, edge.call?))) {
        for (index, argument) in call.args.iter().enumerate() {
            let position = |parameter: MemberParameter| all.iter().position(|other| *other == parameter);
            match (
                position((FunctionId(edge.to), index)),
                argument.passes.and_then(|passed| position((FunctionId(edge.from), passed))),
            ) {
                (Some(to), Some(from)) => flows.extend([(from, to), (to, from)]),
                (to, _) => changed.extend(to),
            }
        }
    }
    let linked = |parameter: usize| flows.iter().filter(|(from, _)| *from == parameter).map(|(_, to)| *to).collect();
    let is_unchanged = |parameter: &usize| {
        let class = reachable(*parameter, &linked);
        let owners: BTreeSet<FunctionId> = class.iter().map(|member| all[member].0).collect();
        owners.len() == class.len() && class.iter().all(|member| !changed.contains(&member))
    };
    (0..all.len()).filter(is_unchanged).map(|parameter| all[parameter]).collect()
}

fn check_group(group: &Group, functions: &[Function], bodies: &[Body], errors: &mut Errors) {
    let first = &functions[group.members[0].0];
    let is_graph = matches!(group.recursion, Recursion::Graph { .. });
    for member in &group.members {
        let function = &functions[member.0];
        let parameters =
            |function: &Function| (function.signature.type_parameters(), function.signature.closure_boundaries.clone());
        if parameters(function) != parameters(first) {
            let problem = format!(
                "`{}` and `{}` call each other, so they share a boundary, but their generic parameters differ",
                first.name(),
                function.name()
            );
            errors.report(
                function.name(),
                problem,
                "give them the same type, const and closure parameters, under the same names",
            );
        }
        let asks_for_memo = function.options.memo.is_some() && function.options.late.is_none();
        if is_graph || (asks_for_memo && function.signature.has_entry_points()) {
            check_purity(function, errors);
        }
        if !is_graph {
            continue;
        }
        let failure = |function: &Function| function.signature.output.failure.as_ref().map(|wrapper| wrapper.class);
        if function.owner_name() != first.owner_name() || failure(function) != failure(first) {
            let problem = format!("`{}` and `{}` run from one `memo` worklist, so they must belong to the same type and fail in the same way", first.name(), function.name());
            errors.report(
                function.name(),
                problem,
                "make them all free functions or all methods of one type, with the same `Result` or `Option`",
            );
        }
        for call in bodies[member.0]
            .term
            .calls()
            .into_iter()
            .filter(|call| group.callee(call).is_some() && call.outcome != Outcome::Passed)
        {
            errors.report(
                &call.name,
                "under `memo` this call runs later, so its caller cannot handle its failure",
                "pass the failure on with a bare `?`",
            );
        }
        if let (true, Some(memo)) = (group.has_dynamic_closures, &function.options.memo) {
            errors.report(
                &memo.keyword,
                "`memo` cannot compare the `dyn` closures that this recursion passes",
                "pass an enum in place of the closure",
            );
        }
    }
    for call in group.members.iter().flat_map(|member| bodies[member.0].term.calls()) {
        let changes_data =
            call.args.iter().any(|argument| argument.ty.has_shape() && argument.ty.has_mutable_reference());
        if matches!(call.outcome, Outcome::Caught(_)) && changes_data && !call.fails_later {
            let problem =
                "a call that fails has no stage 2, so its changes to mixed data would be lost if stage 1 went on";
            let help = "pass the failure on with `?`, and return `Result<Next<T>, E>` or `Option<Next<T>>`";
            errors.report(&call.name, problem, help);
        }
    }
}

fn check_purity(function: &Function, errors: &mut Errors) {
    let signature = &function.signature;
    for (param, written) in signature.params.iter().zip(&function.written.inputs) {
        if param.ty.has_early_part() && param.ty.has_mutable_reference() {
            errors.report(
                written,
                "`memo` runs stage 1 in no promised order, so a stage-1 parameter cannot be `&mut`",
                "pass the value itself, or make it a `Next`",
            );
        }
    }
    if signature.output.has_early_value() {
        let problem = "`memo` runs a recursive call later, so there can be no stage-1 result to wait for";
        errors.report(
            signature.written_output.to_token_stream(),
            problem,
            "return only a `Next`, and compute the stage-1 result in a plain function",
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Compiled;
    use proc_macro2::TokenStream;
    use quote::quote;

    fn links_back(guard: TokenStream) -> bool {
        let checked = Compiled::valid(quote!(fn f(n: &Thing) { if #guard { next!(if more() { prev!(f(n)) }); } }));
        checked.graph.is_self_link(FunctionId(0), checked.bodies[0].term.calls()[0])
    }

    #[test]
    fn a_call_links_back_only_if_it_would_surely_be_reached_again() {
        assert!(links_back(quote!(let Thing::Repeat(_) = n)));
        assert!(!links_back(quote!(n.counter.get() > 0)));
    }

    #[test]
    fn callees_come_first_and_a_cycle_is_one_group() {
        let checked = Compiled::valid(quote!(
            mod m {
                fn even(n: u8) -> Next<bool> {
                    if n == 0 {
                        leaf()
                    } else {
                        odd(n - 1)
                    }
                }
                fn odd(n: u8) -> Next<bool> {
                    if n == 0 {
                        next!(false)
                    } else {
                        even(n - 1)
                    }
                }
                fn leaf() -> Next<bool> {
                    next!(true)
                }
            }
        ));
        let groups: Vec<&[FunctionId]> = checked.graph.groups.iter().map(|group| group.members.as_slice()).collect();
        assert_eq!(groups, [&[FunctionId(2)][..], &[FunctionId(0), FunctionId(1)]]);
    }
}
