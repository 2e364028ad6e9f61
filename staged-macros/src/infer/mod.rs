//! `infer`: a binding-time analysis, which writes the markers that a body leaves out.
//!
//! | Step | Module |
//! |---|---|
//! | bring the body into fewer forms | `desugar::normal` |
//! | guess its types, and see how each value is used and what it borrows | `typing::plain`, `survey` |
//! | state what must be at stage 2 if something else is, and find the least solution | `rules`, `crossing`, `solver` |
//! | reshape where that keeps more at stage 1, and solve again | `reshape` |
//! | put off what would not end, or would need a missing `Clone` | `termination`, `ownership` |
//! | under `late`, keep stage 1 from doing what the plain function would not | `careful` |
//! | write the markers | `write` |
//!
//! The result goes through the same checker as markers written by hand.

mod calls;
mod careful;
mod crossing;
mod originals;
mod ownership;
mod report;
mod reshape;
mod rules;
mod solver;
mod survey;
mod termination;
mod write;

pub use careful::warnings::Warning;

use crate::desugar::labels;
use crate::desugar::normal::{normalize, Normalized};
use crate::items::options::Memo;
use crate::items::traits::may_borrow;
use crate::items::ty::Ty;
use crate::items::{Function, Source};
use crate::items::{FunctionId, PlainItem, Resolver};
use crate::lower;
use crate::stdlib::functions::Identity;
use crate::syntax::hidden::Hidden;
use crate::syntax::tree::Mutability;
use crate::syntax::tree::{ExprId, Pattern};
use crate::syntax::tree::{Kind, Node, TargetId, Tree, VarId};
use crate::typing::{self, Hints, PlainTypes};
use crate::util::error::Errors;
use crate::util::graph::components;
use crate::util::ids::{IdMap, IdSet};
use crate::util::names;
use originals::Originals;
use rules::Stages;
use solver::Fact;
use std::collections::HashSet;
use std::rc::Rc;
use survey::Survey;

/// What inference has found out about a function.
#[derive(Default)]
pub struct Inferred {
    /// Whether stage-2 code calls the plain function.
    is_called_unsplit: bool,
    pub hints: Hints,
    /// How its recursion shares its nodes, where `late` has chosen that.
    memo: Option<Memo>,
    /// Whether stage 1 tests or counts with parts of the runtime that are not `const`.
    is_never_const: bool,
    pub warnings: Vec<Warning>,
    /// Only with `explain`.
    #[cfg_attr(not(feature = "explain"), allow(dead_code))]
    pub explanation: Option<Explanation>,
}

#[cfg_attr(not(feature = "explain"), allow(dead_code))]
pub struct Explanation {
    /// With its markers.
    pub body: Node,
    /// Lines that give, for each late variable and each call that runs unsplit, the chain that made it so.
    pub notes: Vec<String>,
}

/// The function that is being inferred.
#[derive(Clone, Copy)]
struct Subject<'a> {
    source: &'a Source,
    function: &'a Function,
    /// For the block and the function with every `Next<T>` read as `T`.
    plain: Resolver<'a>,
    /// The block's functions that ask for an address or a count of clones.
    asking: &'a [(String, Identity)],
    /// Whether a function of the block may call it, and so may call it under stage-2 control.
    is_called: bool,
}

/// Whether a call with only constants for arguments waits for stage 2. One with no arguments always does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Caution {
    Full,
    /// For a function that must decide on its failure at stage 1, and cannot otherwise.
    Relaxed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// A `match` may stay at stage 1 though an arm's variables are late, for `reshape` to mend.
    Draft,
    Final,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Known,
    /// As if the user had written every type out, to see what that would change.
    Assumed,
}

/// A function's body, and all that is known of it before any stage is chosen.
struct Analysis<'a> {
    subject: Subject<'a>,
    code: Node,
    caution: Caution,
    round: Round,
    naming: Naming,
    /// The loops that stage 1 might never finish.
    endless: IdSet<ExprId>,
    memo: Option<Memo>,
    has_parameter_patterns: bool,
    /// As the signature has them.
    parameters: IdMap<VarId, Ty>,
    /// Each parameter's variable, if it is a plain and immutable one.
    constant_parameters: Vec<Option<VarId>>,
    /// Of the variables that the user wrote.
    names: IdMap<VarId, String>,
    /// The names of the items that the body declares, which the boundary cannot mention.
    local_items: HashSet<String>,
    types: PlainTypes<'a>,
    survey: Survey,
    hidden: IdMap<ExprId, Rc<Hidden>>,
    originals: Originals,
}

/// Writes the markers into the trees of the functions that ask for it.
pub fn block(source: &Source, trees: &mut [Tree], errors: &mut Errors) -> Vec<Inferred> {
    if source.functions.iter().all(|function| function.options.infer.is_none()) {
        return trees.iter().map(|_| Inferred::default()).collect();
    }
    let (plain, asking, mut functions) = (PlainItem::of(source), originals::asking_functions(source), Vec::new());
    let mut called = HashSet::new();
    for tree in trees.iter() {
        tree.body.visit(&mut |expr| called.extend(expr.method_name().or_else(|| expr.head_name()).map(names::plain)));
    }
    for (index, (function, tree)) in source.functions.iter().zip(trees.iter_mut()).enumerate() {
        let is_called = called.contains(&names::plain(function.name()));
        let subject =
            Subject { source, function, plain: plain.resolver(FunctionId(index)), asking: &asking, is_called };
        functions.push(function.options.infer.as_ref().map(|_| Analysis::analyse(subject, tree)));
    }
    note_loans(&mut functions, trees);
    loop {
        let mut changed = termination::bound(&mut functions, &source.functions);
        functions.iter_mut().flatten().for_each(|(body, stages)| changed |= ownership::avoid_clones(body, stages));
        if !changed {
            break;
        }
    }
    let mut results: Vec<Inferred> = trees.iter().map(|_| Inferred::default()).collect();
    let callees = |caller: usize| -> Vec<usize> {
        let sites = functions[caller].iter().flat_map(|(_, stages)| stages.sites.values());
        sites.filter_map(|site| Some(site.callee?.0)).collect()
    };
    let groups = components(functions.len(), &callees);
    for (index, (function, tree)) in functions.iter_mut().zip(trees.iter_mut()).enumerate() {
        let Some((body, stages)) = function else { continue };
        let unsplit =
            stages.sites.iter().filter(|(id, _)| stages.holds(Fact::Control(*id))).filter_map(|(_, site)| site.callee);
        unsplit.chain(stages.named.iter().copied()).for_each(|callee| results[callee.0].is_called_unsplit = true);
        let before = errors.count();
        report::broken_limits(body, stages, errors);
        if errors.count() > before {
            // The checker would only say the same again, of markers that the user did not write.
            tree.body =
                body.subject.function.builder(&mut tree.symbols).splice(quote::quote!({ unreachable!() }), &[], &[]);
            continue;
        }
        if let Some(group) = groups.iter().find(|group| body.subject.is_careful() && group.contains(&index)) {
            results[index].warnings = careful::warnings::of(body, stages, tree, group);
        }
        results[index].memo = body.memo.take();
        results[index].hints = write::markers(body, stages, tree);
        let explain = &body.subject.function.options.explain;
        results[index].explanation =
            explain.as_ref().map(|_| Explanation { body: tree.body.clone(), notes: report::notes(body, stages) });
    }
    // Its callers are in the block, so they all go without.
    let is_const = |function: &Function| function.options.late.is_some() && function.written.constness.is_some();
    if source
        .functions
        .iter()
        .zip(trees)
        .any(|(function, tree)| is_const(function) && careful::uses_runtime_tests(tree))
    {
        results
            .iter_mut()
            .zip(&source.functions)
            .for_each(|(result, function)| result.is_never_const = is_const(function));
    }
    results
}

/// A callee cannot keep a reference to its caller's stage-1 variable in the boundary, so it must know of each.
fn note_loans(functions: &mut [Option<(Analysis, Stages)>], trees: &[Tree]) {
    let mut lent = vec![IdSet::new(); trees.len()];
    loop {
        let mut borrowers = IdSet::new();
        for (body, site) in
            functions.iter().flatten().flat_map(|(body, stages)| stages.staged_calls().map(move |site| (body, site)))
        {
            let Some(callee) = site.callee else { continue };
            for ((argument, ty), param) in site.arguments.iter().zip(&trees[callee.0].params) {
                let lenders = match (ty, body.types.get(argument)) {
                    (Ty::Ref(..), Ty::Named(_)) => body.survey.owners(argument, &body.types),
                    _ => body.survey.about(argument).lenders.clone(),
                };
                if !ty.is_late() && !lenders.is_empty() {
                    let is_new = param.variables.iter().filter(|(_, id)| lent[callee.0].insert(*id)).count() > 0;
                    borrowers.extend(is_new.then_some(callee.0));
                }
            }
        }
        if borrowers.is_empty() {
            return;
        }
        for index in &borrowers {
            if let Some((body, stages)) = &mut functions[index] {
                body.survey = Survey::of(body.subject, &trees[index], &body.types, &lent[index]);
                *stages = Stages::of(body, &trees[index]);
            }
        }
    }
}

impl Inferred {
    /// Gives `function` the options that its inferred body needs.
    pub fn apply_to(&self, function: &mut Function) {
        function.is_called_unsplit = self.is_called_unsplit;
        function.written.constness = function.written.constness.filter(|_| !self.is_never_const);
        function.options.memo = function.options.memo.take().or_else(|| self.memo.clone());
    }
}

impl<'a> Subject<'a> {
    fn names(&self) -> Resolver<'a> {
        self.source.resolver(self.function)
    }

    /// Whether the function has `late`. What `infer` holds is stored, so it never gains a pass.
    fn is_careful(&self) -> bool {
        self.function.options.late.is_some()
    }

    fn types(&self, tree: &mut Tree) -> PlainTypes<'a> {
        let result = &self.plain.function.signature.output.value;
        let result = if self.function.signature.output.failure.is_some() { result.argument(0) } else { result.clone() };
        typing::plain::types_of(self.plain, &self.source.definitions, tree, &result)
    }

    /// Whether a reference that stage 2 is given may still be in use after it returns.
    fn keeps_references(&self) -> bool {
        let signature = &self.function.signature;
        let stores =
            |ty: &Ty| ty.is_late() && ty.any(&|ty| matches!(ty, Ty::Ref(_, Mutability::Mutable, to) if may_borrow(to)));
        may_borrow(&signature.output.value) || signature.params.iter().any(|param| stores(&param.ty))
    }

    /// Whether `expr` is a `?` that fails all of stage 1.
    fn is_failure(&self, expr: &crate::syntax::tree::Expr) -> bool {
        matches!(expr.kind, Kind::Try(TargetId::FUNCTION) | Kind::Success)
            && self.function.signature.output.failure.is_some()
    }
}

impl<'a> Analysis<'a> {
    fn analyse(subject: Subject<'a>, tree: &mut Tree) -> (Self, Stages) {
        let names =
            (0..tree.symbols.variable_count()).map(|id| (VarId(id), tree.symbols.variable(VarId(id)).name.to_string()));
        let (names, written): (IdMap<VarId, String>, _) = (names.collect(), (tree.params.clone(), tree.body.clone()));
        let (mut body, separated) = Self::of(subject, tree, &names, &IdSet::new());
        let mut stages = body.draft(tree);
        let whole = reshape::inseparable(&body, &stages, &separated);
        if !whole.is_empty() {
            (tree.params, tree.body) = written;
            body = Self::of(subject, tree, &names, &whole).0;
            stages = body.draft(tree);
        }
        let passes: &[fn(&Analysis, &Stages, &mut Tree) -> bool] = match subject.is_careful() {
            true => &[
                careful::state_completions,
                careful::as_branches,
                reshape::conditions_and_iterators,
                // Each round finds the loops that were inside the closures of the last.
                reshape::iterators,
                reshape::iterators,
                careful::as_branches,
                careful::hoist_exits,
                careful::state_premises,
            ],
            false => &[reshape::conditions_and_iterators],
        };
        for pass in passes {
            if pass(&body, &stages, tree) {
                body.resurvey(tree);
                stages = body.draft(tree);
            }
        }
        if reshape::macros(&body, &stages, tree) | reshape::arms(&body, &stages, tree) {
            body.resurvey(tree);
        }
        body.round = Round::Final;
        let stages = Stages::of(&body, tree);
        if !subject.is_careful() {
            return (body, stages);
        }
        let stages = careful::bound_loops(&mut body, stages, tree);
        // Every node keeps its id, so the solution still holds.
        tree.body = labels::name_loops(&tree.body);
        (body, stages)
    }

    /// Normalizes the tree, keeping the `let`s in `whole` as they are. Also returns those that it took apart.
    fn of(
        subject: Subject<'a>,
        tree: &mut Tree,
        names: &IdMap<VarId, String>,
        whole: &IdSet<ExprId>,
    ) -> (Self, Vec<(ExprId, Vec<Node>)>) {
        let mut local_items = HashSet::new();
        tree.body.visit(&mut |expr| {
            if let Kind::Item(item) = &expr.kind {
                local_items.extend(lower::item_names(item).iter().map(names::plain));
            }
        });
        let Normalized { parameters, separated } =
            normalize(subject.source, subject.function, subject.plain, tree, whole);
        let constant = |param: &Pattern| param.as_variable().filter(|id| !tree.symbols.variable(*id).mutable);
        let constant_parameters = tree.params.iter().map(constant).collect();
        let types = subject.types(tree);
        let survey = Survey::of(subject, tree, &types, &IdSet::new());
        let body = Analysis {
            subject,
            code: tree.body.clone(),
            caution: Caution::Full,
            round: Round::Draft,
            naming: Naming::Known,
            endless: IdSet::new(),
            memo: None,
            has_parameter_patterns: tree.params.iter().any(|param| param.as_variable().is_none()),
            parameters,
            constant_parameters,
            names: names.clone(),
            local_items,
            hidden: tree.symbols.hidden.clone(),
            originals: Originals::of(subject, &tree.body, &types, &survey),
            types,
            survey,
        };
        (body, separated)
    }

    /// A solution with as much caution as the signature leaves room for.
    fn draft(&mut self, tree: &Tree) -> Stages {
        self.caution = Caution::Full;
        let stages = Stages::of(self, tree);
        if stages.broken_limits() == 0 {
            return stages;
        }
        self.caution = Caution::Relaxed;
        Stages::of(self, tree)
    }

    fn resurvey(&mut self, tree: &mut Tree) {
        self.code = tree.body.clone();
        self.types = self.subject.types(tree);
        self.survey = Survey::of(self.subject, tree, &self.types, &IdSet::new());
        self.hidden = tree.symbols.hidden.clone();
        self.originals = Originals::of(self.subject, &tree.body, &self.types, &self.survey);
    }
}

#[cfg(test)]
mod tests;
