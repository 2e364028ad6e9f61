//! Which code that stage 1 did not choose must stay in the residual source all the same.
//!
//! Dead code can still settle a type: in `let mut n = next!(0)`, `n` is an `i64` only if some use says so. It can also
//! make a closure capture a variable, and so change when that is dropped. Keeping it is always right, so every doubt
//! is settled that way.

use super::flow::Flow;
use crate::program::Unit;
use crate::term::{Form, Header, Role, Site, Term};
use crate::tokens;
use crate::tree::{self, ExprId, Kind, Macro, Node, Pattern, Stage, TargetId, VarId};
use crate::ty::Ty;
use quote::ToTokens;
use std::collections::{HashMap, HashSet};

/// Methods whose result has the type that is asked of it.
const OPEN_ENDED: [&str; 9] =
    ["into", "try_into", "parse", "collect", "sum", "product", "unzip", "partition", "as_ref"];

pub struct DeadCode<'a> {
    unit: &'a Unit<'a>,
    flow: &'a Flow<'a>,
    calls: HashSet<ExprId>,
    /// The variables whose types follow from their declarations.
    settled: HashSet<VarId>,
    /// The names of the others.
    vague: HashSet<String>,
    /// The names of the variables that may have a destructor.
    owning: HashSet<String>,
    /// How often each word occurs in the function's stage 2.
    counts: HashMap<String, usize>,
    /// The branches and blocks whose type a signature gives.
    expected: HashSet<Site>,
}

/// Whether the code is in a closure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    Function,
    Closure,
}

impl<'a> DeadCode<'a> {
    pub fn of(unit: &'a Unit<'a>, flow: &'a Flow<'a>) -> Self {
        let calls = unit.body.term.calls().iter().map(|call| call.origin).collect();
        let (settled, vague, owning, expected) = Default::default();
        let mut counts = count_words([&unit.body.term]);
        for word in unit.body.params.iter().flat_map(|param| tokens::word_list(param.late.clone())) {
            *counts.entry(word).or_default() += 1;
        }
        let mut dead = DeadCode { unit, flow, calls, settled, vague, owning, counts, expected };
        unit.tree.params.iter().for_each(|pattern| dead.settle(pattern));
        dead.settle_variables(&unit.tree.body);
        let variables = unit.body.types.variables.iter();
        for (id, variable) in variables.filter(|(_, variable)| variable.stage == Stage::Two || variable.ty.is_mixed()) {
            let (name, ty) = (crate::names::plain(&unit.tree.symbols.variable(*id).name), variable.ty.at_stage_two());
            dead.vague.extend((!dead.settled.contains(id)).then(|| name.clone()));
            dead.owning.extend((!ty.is_primitive() && !matches!(ty, Ty::Ref(..))).then_some(name));
        }
        dead.expect(&unit.body.term);
        unit.body.term.visit(&mut |term| match &term.form {
            Form::Jump(jump) if jump.jump.target() == TargetId::FUNCTION => {
                jump.value.iter().for_each(|it| dead.expect(it))
            }
            Form::Closure(closure) if closure.is_annotated => dead.expect(&closure.body),
            _ => {}
        });
        dead
    }

    /// Whether leaving `dead` out could change the meaning of what is outside `whole`, which it is a part of.
    pub fn matters(&self, dead: &[&Term], whole: &[&Term], within: Within) -> bool {
        let inside = count_words(whole.iter().copied());
        let is_shared = |word: &String| self.counts.get(word) > inside.get(word);
        let is_sensitive =
            |word: &String| self.vague.contains(word) || (within == Within::Closure && self.owning.contains(word));
        let mut jumps_with_value = false;
        for term in dead {
            term.visit(&mut |term| {
                jumps_with_value |= match &term.form {
                    Form::Jump(jump) => jump.yields.late && jump.jump.target() != TargetId::FUNCTION,
                    Form::Rust(rust) => self.written(rust.role).is_some_and(|node| match node.kind {
                        Kind::Jump(jump) => !node.parts.is_empty() && jump.target() != TargetId::FUNCTION,
                        Kind::Try(target) => target != TargetId::FUNCTION,
                        _ => false,
                    }),
                    _ => false,
                };
            });
        }
        jumps_with_value || count_words(dead.iter().copied()).keys().any(|word| is_sensitive(word) && is_shared(word))
    }

    pub fn is_expected(&self, site: Site) -> bool {
        self.expected.contains(&site)
    }

    pub fn written(&self, role: Role) -> Option<&'a Node> {
        let Role::Written(id) = role else { return None };
        self.flow.nodes.get(&id).copied()
    }

    /// Whether the type of a term's stage-2 value follows from the term alone.
    pub fn has_own_type(&self, term: &Term) -> bool {
        match &term.form {
            Form::Hold(_) | Form::Held(..) | Form::Call(_) => true,
            Form::Block(block) => block.tail.as_ref().is_some_and(|tail| self.has_own_type(tail)),
            Form::Branch(branch) => branch.arms.iter().any(|arm| self.has_own_type(&arm.body)),
            Form::Rust(rust) => match (self.written(rust.role), &rust.late, rust.parts.as_slice()) {
                (Some(node), ..) => self.is_settled(node),
                (None, Some(late), [inside]) if late.is_identity() => self.has_own_type(inside),
                (None, Some(late), []) => {
                    let tokens: Vec<_> = late.own_tokens().into_iter().collect();
                    matches!(tokens.as_slice(), [proc_macro2::TokenTree::Ident(name)]
                        if !crate::names::is_capitalized(name) && !self.vague.contains(&crate::names::plain(name)))
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn expect(&mut self, term: &Term) {
        match &term.form {
            Form::Block(block) => {
                self.expected.insert(block.site);
                block.tail.iter().for_each(|tail| self.expect(tail));
            }
            Form::Branch(branch) => {
                self.expected.insert(branch.site);
                branch.arms.iter().for_each(|arm| self.expect(&arm.body));
            }
            Form::Rust(rust) => {
                let (node, last) = (self.written(rust.role), rust.parts.len().saturating_sub(1));
                for (index, part) in rust.parts.iter().enumerate() {
                    let gives_value = match node.map(|node| (node, &node.kind)) {
                        Some((node, Kind::If)) => node.is_if_arm(index),
                        Some((_, Kind::Match)) => index > 0,
                        Some((_, Kind::Block(_) | Kind::Arm(..) | Kind::Paren)) => index == last,
                        Some(_) => false,
                        None => last == 0 && rust.late.as_ref().is_some_and(|late| late.is_identity()),
                    };
                    if gives_value {
                        self.expect(part);
                    }
                }
            }
            _ => {}
        }
    }

    fn settle(&mut self, pattern: &Pattern) {
        self.settled.extend(pattern.variables.iter().map(|(_, id)| *id));
    }

    /// In source order, so that a variable is judged before its uses.
    fn settle_variables(&mut self, node: &Node) {
        let mut parts = node.parts.iter();
        parts.next().into_iter().for_each(|first| self.settle_parameters_and(node, first));
        let has_settled_value = node.parts.first().is_some_and(|value| self.is_settled(value));
        match &node.kind {
            Kind::Let(pattern, _) | Kind::Test(pattern) | Kind::Loop(_, tree::Header::For(pattern))
                if has_settled_value || is_annotated(pattern) =>
            {
                self.settle(pattern);
            }
            _ => {}
        }
        for part in parts {
            if let (Kind::Arm(pattern, _), true) = (&part.kind, has_settled_value) {
                self.settle(pattern);
            }
            self.settle_variables(part);
        }
    }

    fn settle_parameters_and(&mut self, node: &Node, first: &Node) {
        if let Kind::Closure(closure) = &node.kind {
            closure.params.iter().filter(|pattern| is_annotated(pattern)).for_each(|pattern| self.settle(pattern));
        }
        self.settle_variables(first);
    }

    fn is_settled(&self, node: &Node) -> bool {
        let part = |index: usize| node.parts.get(index).is_some_and(|part| self.is_settled(part));
        let is_known = || self.unit.body.types.exprs.get(&node.id).is_some_and(|ty| ty.at_stage_two().is_nameable());
        match &node.kind {
            _ if self.calls.contains(&node.id) => true,
            Kind::Hold(_) | Kind::Macro(Macro::Format | Macro::Matches(_)) => true,
            Kind::Variable(id) => self.settled.contains(id),
            Kind::Literal(number @ (syn::Lit::Int(_) | syn::Lit::Float(_))) => !number.suffix().is_empty(),
            Kind::Literal(_) => true,
            Kind::Cast(ty) => !tokens::words(ty.to_token_stream()).contains("_"),
            Kind::Binary(op) if tree::is_comparison(op) || tree::is_lazy(op) => true,
            Kind::Binary(op) => part(0) || (!tree::is_shift(op) && part(1) && is_known()),
            Kind::Next | Kind::Prev | Kind::Paren | Kind::Unary(_) | Kind::Borrow(_) => part(0),
            Kind::Field(_) | Kind::Index | Kind::Try(_) => part(0),
            Kind::Tuple => (0..node.parts.len()).all(part),
            Kind::Array | Kind::Range(_) => (0..node.parts.len()).any(part),
            Kind::Method(name, _) => part(0) && is_known() && !OPEN_ENDED.iter().any(|open| name == open),
            Kind::Block(_) => node.statements().1.is_some_and(|tail| self.is_settled(tail)),
            Kind::Arm(..) => part(node.parts.len() - 1),
            Kind::If => (0..node.parts.len()).any(|index| node.is_if_arm(index) && part(index)),
            Kind::Match => (1..node.parts.len()).any(part),
            _ => false,
        }
    }
}

fn is_annotated(pattern: &Pattern) -> bool {
    pattern.annotation.as_ref().is_some_and(|ty| !tokens::words(ty.to_token_stream()).contains("_"))
}

fn count_words<'t>(terms: impl IntoIterator<Item = &'t Term>) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    let mut count = |term: &Term| {
        let own = match &term.form {
            Form::Rust(rust) => rust.late.iter().map(|late| late.own_tokens()).collect(),
            Form::Branch(branch) => branch.arms.iter().filter_map(|arm| arm.late_pattern.clone()).collect(),
            Form::Closure(closure) => closure.params.iter().map(|param| param.late.clone()).collect(),
            Form::Loop(repeated) => match &repeated.header {
                Header::For { late_pattern, .. } => late_pattern.clone().unwrap_or_default(),
                Header::Forever | Header::While(_) => return,
            },
            _ => return,
        };
        tokens::word_list(own).into_iter().for_each(|word| *counts.entry(word).or_default() += 1);
    };
    terms.into_iter().for_each(|term| term.visit(&mut count));
    counts
}
