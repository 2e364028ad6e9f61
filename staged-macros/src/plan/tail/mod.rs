//! Which stage-2 tail calls can run as loops.
//!
//! A loop drops the caller's locals before the callee runs, so it is right only if none has a destructor
//! pending, and no argument borrows from one. Where the macro cannot see a type, the generated code asks
//! `needs_drop`, which is a constant, and recurses if the answer is yes.

mod borrows;
mod macros;
mod patterns;
mod position;
mod temporaries;
mod verdict;

use crate::check::term::Outcome;
use crate::check::{Body, Types};
use crate::items::ty::{Class, Ty};
use crate::items::{Function, FunctionId, Source};
use crate::plan::recursion::Group;
use crate::syntax::tree::{self, ExprId, Header, Jump, Kind, Macro, Node, Pattern, Stage, TargetId, Tree, VarId};
use crate::util::token_key::TokenKey;
use borrows::Origin;
use macros::Declarations;
use patterns::PatternFacts;
use position::Position;
use proc_macro2::Ident;
use quote::ToTokens;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct TailCalls {
    /// By the call's node.
    pub loops: HashMap<ExprId, TailCall>,
    /// The temporaries and statements that the generated code must ask rustc about.
    pub probes: HashSet<ExprId>,
    /// The macros in statement position. A probe of one asks whether it leaves a variable.
    pub macro_statements: HashSet<ExprId>,
    /// Why a call recurses. One that is in neither map is no tail call.
    pub obstacles: HashMap<ExprId, Obstacle>,
}

#[cfg_attr(not(feature = "explain"), allow(dead_code))]
pub enum Obstacle {
    CaughtFailure,
    MixedResult,
    OtherSignature,
    /// A loop has a copy of each callee's body, and each copy would have a `static` of its own.
    Static,
    /// The argument is a closure or an `impl Trait`, and not the caller's own.
    NewType(Node),
    MayBorrow(Node),
    Shadowed(Ident),
    HiddenDestructor,
}

pub struct TailCall {
    pub callee: FunctionId,
    /// The locals whose types the generated code must ask about.
    pub locals: Vec<Ident>,
    /// Whether any of the probes is alive at the call.
    pub has_probes: bool,
}

/// What is alive at a point in tail position.
#[derive(Clone, Default)]
struct Alive {
    /// The variables with a stage-2 part, and whether each has been moved from.
    locals: Vec<(VarId, Owns)>,
    probes: Vec<ExprId>,
    origins: HashMap<VarId, Origin>,
    /// The variables whose types rest on the name of a method.
    guessed: Vec<VarId>,
    /// Whether there may be a destructor that the macro cannot ask about.
    has_hidden: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owns {
    Maybe,
    Nothing,
}

struct Search<'a> {
    source: &'a Source,
    function: &'a Function,
    tree: &'a Tree,
    types: &'a Types,
    /// The callee of each call that could be a loop.
    calls: HashMap<ExprId, FunctionId>,
    staged_calls: HashSet<ExprId>,
    declarations: Declarations,
    /// The function, and each block and loop whose value is the function's.
    exits: HashSet<TargetId>,
    found: TailCalls,
}

impl TailCalls {
    pub(super) fn of(source: &Source, id: FunctionId, tree: &Tree, body: &Body, group: &Group) -> Self {
        let function = &source.functions[id.0];
        let result = &function.signature.output.value;
        let has_static = |callee: FunctionId| {
            let callee = &source.functions[callee.0];
            macros::declares_static(&source.resolver(callee), callee.body.to_token_stream(), &mut HashSet::new())
        };
        let (mut calls, mut found) = (HashMap::new(), TailCalls::default());
        for (call, callee) in body.term.calls().into_iter().filter_map(|call| Some((call, group.callee(call)?))) {
            let obstacle = if matches!(call.outcome, Outcome::Caught(_)) {
                Obstacle::CaughtFailure
            } else if !(result.is_late() || result.is_unit()) {
                Obstacle::MixedResult
            } else if callee != id && !can_share_a_loop(function, &source.functions[callee.0]) {
                Obstacle::OtherSignature
            } else if callee != id && has_static(callee) {
                Obstacle::Static
            } else {
                calls.insert(call.origin, callee);
                continue;
            };
            found.obstacles.insert(call.origin, obstacle);
        }
        if calls.is_empty() {
            return found;
        }
        let exits = HashSet::from([TargetId::FUNCTION]);
        let staged_calls = body.term.calls().iter().map(|call| call.origin).collect();
        let declarations = Declarations::of(&tree.body);
        let mut search =
            Search { source, function, tree, types: &body.types, calls, staged_calls, declarations, exits, found };
        let mut alive = Alive::default();
        for (pattern, param) in tree.params.iter().zip(&function.signature.params) {
            alive.has_hidden |= param.ty.is_mixed() && pattern.as_variable().is_none() && !is_dropless(&param.ty);
            search.bind(pattern, None, &mut alive);
            let origin = if is_reference(&param.ty) { Origin::View } else { Origin::Outside };
            alive.origins.extend(pattern.as_variable().map(|id| (id, origin)));
        }
        search.walk(&tree.body, Position::Tail, &mut alive);
        search.found
    }
}

/// Whether the body of `callee` means the same inside `caller`'s stage 2.
fn can_share_a_loop(caller: &Function, callee: &Function) -> bool {
    let context = |function: &Function| {
        let (signature, owner) = (&function.signature, function.self_type());
        let (generics, predicates, result) = (&signature.generics, &signature.predicates, &signature.written_output);
        TokenKey::of(&quote::quote!(#(#generics)* #(#predicates)* #owner #result))
    };
    let is_anonymous = |function: &Function| {
        function
            .signature
            .params
            .iter()
            .any(|param| param.ty.is_mixed() && has_anonymous_type(&param.ty, &param.written))
    };
    context(caller) == context(callee) && !is_anonymous(caller) && !is_anonymous(callee)
}

fn has_anonymous_type(ty: &Ty, written: &syn::Type) -> bool {
    ty.any(&|ty| matches!(ty, Ty::Closure(_))) || crate::util::tokens::words(written.to_token_stream()).contains("impl")
}

fn is_dropless(ty: &Ty) -> bool {
    match ty {
        Ty::Ref(..) | Ty::Never => true,
        Ty::Next(_) | Ty::Tuple(_) | Ty::Array(..) => ty.children().into_iter().all(is_dropless),
        _ if matches!(ty.class(), Class::Option | Class::Range) => ty.children().into_iter().all(is_dropless),
        Ty::Named(named) if named.class == Class::Ordering => named.path.is_none(),
        _ => ty.is_primitive(),
    }
}

fn is_reference(ty: &Ty) -> bool {
    match ty {
        Ty::Next(inside) => is_reference(inside),
        _ => matches!(ty, Ty::Ref(..)),
    }
}

impl Search<'_> {
    fn type_of(&self, expr: &Node) -> &Ty {
        self.types.exprs.get(&expr.id).unwrap_or(&Ty::Unknown)
    }

    fn variable_type(&self, id: VarId) -> Option<&Ty> {
        let variable = self.types.variables.get(&id)?;
        (variable.stage == Stage::Two || variable.ty.is_mixed()).then_some(&variable.ty)
    }

    /// Looks for tail calls in `expr`, which is in `position`, and for those under a `return` wherever it is.
    fn walk(&mut self, expr: &Node, position: Position, alive: &mut Alive) {
        if let (Some(callee), Position::Tail) = (self.calls.get(&expr.id).copied(), position) {
            let obstacle = self.tail_call(expr, callee, alive.clone()).err();
            return self.found.obstacles.extend(obstacle.map(|obstacle| (expr.id, obstacle)));
        }
        self.note_exit(expr, position);
        match (&expr.kind, expr.parts.as_slice()) {
            (Kind::Next | Kind::Prev | Kind::Paren | Kind::Success, [inside]) => self.walk(inside, position, alive),
            (Kind::Jump(Jump::Break(target)), [value]) if self.exits.contains(target) => {
                self.walk(value, Position::Tail, alive)
            }
            (Kind::Try(_), [inside]) | (Kind::Call, [_, inside]) if self.only_wraps_success(expr) => {
                self.walk(inside, position, alive)
            }
            (Kind::Block(_), _) => self.block(expr, position, alive),
            (Kind::If, parts) => {
                let mut failed = alive.clone();
                for link in parts.chunks(2) {
                    let mut inside = failed.clone();
                    if let [condition, _] = link {
                        self.condition(condition, &mut inside);
                        self.unmatched(condition, &mut failed);
                    }
                    self.walk(&link[link.len() - 1], position, &mut inside);
                }
            }
            (Kind::Match, [scrutinee, arms @ ..]) => {
                self.walk(scrutinee, Position::Inner, alive);
                for arm in arms {
                    let Kind::Arm(pattern, _) = &arm.kind else { continue };
                    let mut inside = alive.clone();
                    self.matched(pattern, scrutinee, &mut inside);
                    arm.guard().into_iter().for_each(|guard| self.condition(guard, &mut inside));
                    self.walk(arm.body(), position, &mut inside);
                }
            }
            (Kind::Binary(op), [left, right]) if tree::is_lazy(op) => {
                self.walk(left, Position::Inner, alive);
                self.walk(right, position, &mut alive.clone());
            }
            (Kind::Loop(_, header), _) => {
                let mut inside = alive.clone();
                match header {
                    Header::For(pattern) => {
                        self.temporaries(expr.head(), &mut inside);
                        self.probe_place(expr.head(), &mut inside);
                        self.bind(pattern, Some(expr.head()), &mut inside);
                    }
                    Header::While => self.condition(expr.head(), &mut inside),
                    Header::Forever => {}
                }
                // A later iteration may have given a moved variable a new value.
                self.revive(expr, &mut inside);
                self.walk(expr.body(), Position::Inner, &mut inside);
            }
            (Kind::Closure(_) | Kind::Deferred(_) | Kind::Macro(_) | Kind::Hold(_), _) => {}
            (_, parts) => self.note_moves(expr, parts, alive),
        }
    }

    fn block(&mut self, expr: &Node, position: Position, alive: &mut Alive) {
        let mut inside = alive.clone();
        let (statements, tail) = expr.statements();
        for (index, statement) in statements.iter().enumerate() {
            match (&statement.kind, statement.parts.as_slice()) {
                (Kind::Let(pattern, _), [value, otherwise @ ..]) => {
                    otherwise.iter().for_each(|block| self.walk(block, Position::Inner, &mut inside.clone()));
                    self.walk(value, Position::Inner, &mut inside);
                    if value
                        .any(&|part| matches!(part.kind, Kind::Borrow(_) | Kind::Macro(Macro::Unknown | Macro::Print)))
                        || PatternFacts::of(pattern).borrows
                    {
                        self.extended_temporaries(value, PatternFacts::of(pattern).borrows, &mut inside);
                    }
                    self.consume(pattern, value, &mut inside);
                    self.bind(pattern, Some(value), &mut inside);
                }
                (Kind::Let(pattern, _), []) => self.bind(pattern, None, &mut inside),
                (Kind::Statement(_), [code]) => {
                    self.walk(code, self.position_before(&expr.parts[index + 1..], position), &mut inside);
                    self.note_macro(code, &mut inside);
                }
                _ => {}
            }
            self.revive(statement, &mut inside);
        }
        tail.into_iter().for_each(|tail| self.walk(tail, position, &mut inside));
        // A `break` may skip a move.
        if !matches!(expr.kind, Kind::Block(tree::Block { target: Some(_), .. })) {
            alive.locals.iter_mut().zip(inside.locals).for_each(|(outer, inner)| *outer = inner);
        }
    }

    fn is_late_code(&self, expr: &Node) -> bool {
        self.types.late_code.contains(&expr.id)
    }

    /// An assignment may give a variable a value to drop, or one that borrows from a local.
    fn revive(&self, code: &Node, alive: &mut Alive) {
        code.visit(&mut |expr| {
            let assigned = match expr.kind {
                Kind::Assign => expr.left().variables(),
                Kind::Macro(Macro::Unknown) => expr.variables(),
                _ => return,
            };
            alive
                .locals
                .iter_mut()
                .filter(|(local, _)| assigned.contains(local))
                .for_each(|(_, owns)| *owns = Owns::Maybe);
            let (Kind::Assign, [place, value]) = (&expr.kind, expr.parts.as_slice()) else { return };
            let Some(id) = assigned.first().copied() else { return };
            if variable_in(place).is_some() || !self.variable_type(id).is_some_and(is_reference) {
                let origin = self.origin(value, alive);
                alive.origins.entry(id).and_modify(|so_far| *so_far = origin.min(*so_far));
            }
        });
    }

    fn note_moves(&mut self, expr: &Node, parts: &[Node], alive: &mut Alive) {
        let moved = match expr.kind {
            Kind::Call | Kind::Method(..) => expr.arguments(),
            Kind::Tuple | Kind::Array => parts,
            // `..base` keeps the fields that are given.
            Kind::Struct(_, ref fields) => parts.get(..fields.len()).unwrap_or_default(),
            _ => &[],
        };
        // A `return` in the middle of an operation would leave its earlier operands behind.
        let mut inside = Alive { has_hidden: alive.has_hidden || parts.len() > 1, ..alive.clone() };
        parts.iter().for_each(|part| self.walk(part, Position::Inner, &mut inside));
        alive.locals = inside.locals;
        moved.iter().for_each(|part| mark_moved(part, alive));
    }

    /// The temporaries of a condition are dropped before its block runs, but for those of a `let`.
    fn condition(&mut self, condition: &Node, alive: &mut Alive) {
        match (&condition.kind, condition.parts.as_slice()) {
            (Kind::Test(pattern), [scrutinee]) => self.matched(pattern, scrutinee, alive),
            (Kind::Binary(syn::BinOp::And(_)), parts) => parts.iter().for_each(|part| self.condition(part, alive)),
            _ => {}
        }
    }

    /// Before edition 2024, what an `if let` did not match is alive in its `else`.
    fn unmatched(&mut self, condition: &Node, alive: &mut Alive) {
        if let (Kind::Test(pattern), [scrutinee]) = (&condition.kind, condition.parts.as_slice()) {
            let value = without_markers(scrutinee);
            let leaves_none = matches!(&pattern.syntax, syn::Pat::TupleStruct(variant) if variant.path.is_ident("Some") && matches!(variant.elems.first(), Some(syn::Pat::Ident(name)) if !crate::util::names::is_capitalized(&name.ident)));
            if leaves_none && matches!(value.kind, Kind::Call | Kind::Method(..)) {
                value.parts.iter().for_each(|part| self.operand_temporaries(value, part, alive));
            } else {
                self.temporaries(scrutinee, alive);
            }
        }
    }

    fn matched(&mut self, pattern: &Pattern, scrutinee: &Node, alive: &mut Alive) {
        let value = without_markers(scrutinee);
        if PatternFacts::of(pattern).takes_all && !matches!(value.kind, Kind::Field(_) | Kind::Index | Kind::Unary(_)) {
            value.parts.iter().for_each(|part| self.operand_temporaries(value, part, alive));
        } else {
            self.temporaries(scrutinee, alive);
        }
        if matches!(pattern.syntax, syn::Pat::Ident(_) | syn::Pat::Tuple(_)) {
            self.consume(pattern, scrutinee, alive);
        }
        self.bind(pattern, Some(scrutinee), alive);
    }

    fn consume(&self, pattern: &Pattern, value: &Node, alive: &mut Alive) {
        if PatternFacts::of(pattern).takes_all && !pattern.variables.is_empty() {
            mark_moved(value, alive);
        }
    }

    fn bind(&self, pattern: &Pattern, value: Option<&Node>, alive: &mut Alive) {
        let origin = match value {
            None => Origin::Frame,
            // `ref` binds into the scrutinee itself.
            Some(value) if PatternFacts::of(pattern).borrows => self.place_origin(value, alive),
            Some(value) => self.origin(value, alive),
        };
        let is_guessed = pattern.annotation.is_none() && value.is_some_and(|value| self.has_guessed_type(value, alive));
        for (_, id) in pattern.variables.iter().filter(|(_, id)| self.variable_type(*id).is_some()) {
            alive.guessed.extend(is_guessed.then_some(*id));
            alive.locals.push((*id, Owns::Maybe));
            // A mutable container can be given a borrow by any method call.
            let is_container = self.tree.symbols.variable(*id).mutable && origin == Origin::Outside;
            alive.origins.insert(*id, if is_container { Origin::Frame } else { origin });
        }
    }
}

fn without_markers(expr: &Node) -> &Node {
    match (&expr.kind, expr.parts.as_slice()) {
        (Kind::Next | Kind::Prev | Kind::Paren, [inside]) => without_markers(inside),
        _ => expr,
    }
}

fn variable_in(expr: &Node) -> Option<VarId> {
    without_markers(expr).as_variable()
}

fn mark_moved(value: &Node, alive: &mut Alive) {
    let moved = variable_in(value);
    alive.locals.iter_mut().filter(|(id, _)| Some(*id) == moved).for_each(|(_, owns)| *owns = Owns::Nothing);
}

#[cfg(test)]
mod tests;
