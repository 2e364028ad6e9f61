//! Which code that stage 1 did not choose must stay in the residual source all the same.
//!
//! Dead code can still settle a type: in `let mut n = next!(0)`, `n` is an `i64` only if some use says so. It can also
//! make a closure capture a variable, and so change when that is dropped. Keeping it is always right, so every doubt
//! is settled that way.

use super::flow::Flow;
use crate::lower::item_names;
use crate::program::Unit;
use crate::recursion::seen;
use crate::source::Source;
use crate::term::{Call, Form, Header, Role, Site, Term};
use crate::tree::{self, ExprId, Kind, Macro, Node, Pattern, Stage, TargetId, VarId};
use crate::ty::Ty;
use crate::{names, tokens};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use std::collections::{HashMap, HashSet};

/// Methods whose result has the type that is asked of it.
const OPEN_ENDED: [&str; 9] =
    ["into", "try_into", "parse", "collect", "sum", "product", "unzip", "partition", "as_ref"];

pub struct DeadCode<'a> {
    unit: &'a Unit<'a>,
    flow: &'a Flow<'a>,
    calls: HashSet<ExprId>,
    /// The stage-2 halves of the block's mixed types that are not generic.
    constructors: Vec<Ident>,
    /// The variables whose types follow from their declarations.
    settled: HashSet<VarId>,
    /// The others, by name.
    vague: HashMap<String, Vec<VarId>>,
    /// The names of the variables that may have a destructor.
    owning: HashSet<String>,
    /// The names that several variables have.
    rebound: HashSet<String>,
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

/// How much of some dead code must stay.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Never,
    /// One copy among the iterations of the loop around it.
    Once,
    Always,
}

/// The innermost stage-1 loop around some code.
pub struct Around {
    target: TargetId,
    counts: HashMap<String, usize>,
}

impl Around {
    pub fn new(target: TargetId, whole: &Term) -> Self {
        Around { target, counts: count_words([whole]) }
    }
}

impl ToTokens for Need {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Need::Never => quote!(never),
            Need::Once => quote!(once),
            Need::Always => quote!(always),
        });
    }
}

impl<'a> DeadCode<'a> {
    pub fn of(source: &Source, unit: &'a Unit<'a>, flow: &'a Flow<'a>) -> Self {
        let declared = source.items.iter().flat_map(item_names).filter(|name| source.definitions.is_mixed_name(name));
        let halves = declared.filter_map(|name| {
            let data = source.definitions.data(&name).filter(|data| data.generics.params.is_empty())?;
            Some(data.name_at(Stage::Two, name.span()))
        });
        let calls = unit.body.term.calls().iter().map(|call| call.origin).collect();
        let (settled, vague, owning, rebound, expected) = Default::default();
        let mut counts = count_words([&unit.body.term]);
        for word in unit.body.params.iter().flat_map(|param| tokens::word_list(param.late.clone())) {
            *counts.entry(word).or_default() += 1;
        }
        let mut dead = DeadCode {
            unit,
            flow,
            calls,
            constructors: halves.collect(),
            settled,
            vague,
            owning,
            rebound,
            counts,
            expected,
        };
        let mut names = HashSet::new();
        unit.tree.params.iter().for_each(|pattern| dead.settle(pattern));
        dead.settle_variables(&unit.tree.body);
        let variables = unit.body.types.variables.iter();
        for (id, variable) in variables.filter(|(_, variable)| variable.stage == Stage::Two || variable.ty.is_mixed()) {
            let (name, ty) = (names::plain(&unit.tree.symbols.variable(*id).name), variable.ty.at_stage_two());
            dead.rebound.extend((!names.insert(name.clone())).then(|| name.clone()));
            if !dead.settled.contains(id) {
                dead.vague.entry(name.clone()).or_default().push(*id);
            }
            dead.owning.extend((!ty.is_primitive() && !matches!(ty, Ty::Ref(..))).then_some(name));
        }
        dead.expect(&unit.body.term);
        unit.body.term.visit(&mut |term| match &term.form {
            Form::Jump(jump) if jump.jump.target() == TargetId::FUNCTION => {
                jump.value.iter().for_each(|it| dead.expect(it))
            }
            Form::Closure(closure) if closure.is_annotated => dead.expect(&closure.body),
            Form::Call(call) => call
                .args
                .iter()
                .filter(|argument| is_spelled_out(call, &argument.ty))
                .for_each(|argument| dead.expect(&argument.term)),
            _ => {}
        });
        dead
    }

    /// What `dead` does for the meaning of the code outside `whole`, which it is a part of.
    pub fn need(&self, dead: &[&Term], whole: &[&Term], within: Within, around: Option<&Around>) -> Need {
        let (inside, around) = (count_words(whole.iter().copied()), around.filter(|_| within == Within::Function));
        let once_if = |is_once: bool| if is_once { Need::Once } else { Need::Always };
        let is_shared = |word: &String| self.counts.get(word) > inside.get(word);
        let is_vague =
            |word: &String| self.vague.get(word).into_iter().flatten().any(|id| self.flow.may_see(whole, *id));
        let is_sensitive = |word: &String| is_vague(word) || (within == Within::Closure && self.owning.contains(word));
        let outlives_iteration = |word: &String| {
            !self.rebound.contains(word) && around.is_some_and(|it| self.counts.get(word) > it.counts.get(word))
        };
        let words = count_words(dead.iter().copied());
        let variables = words.keys().filter(|word| is_sensitive(word) && is_shared(word));
        let mut need = variables.map(|word| once_if(outlives_iteration(word))).max().unwrap_or(Need::Never);
        let mut note_jump = |term: &Term| {
            if let Some(target) = self.gives_value_to(term).filter(|target| *target != TargetId::FUNCTION) {
                need = need.max(once_if(around.is_some_and(|it| it.target == target)));
            }
        };
        dead.iter().for_each(|term| term.visit(&mut note_jump));
        need
    }

    /// The target of a jump with a value, whose type may be known from that alone.
    fn gives_value_to(&self, term: &Term) -> Option<TargetId> {
        match &term.form {
            Form::Jump(jump) if jump.yields.late => Some(jump.jump.target()),
            Form::Rust(rust) => match self.written(rust.role)?.kind {
                Kind::Jump(jump) if !rust.parts.is_empty() => Some(jump.target()),
                Kind::Try(target) => Some(target),
                _ => None,
            },
            _ => None,
        }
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
                // Another arm may have a borrow coerced.
                (Some(node), ..) => self.is_settled(node) && !matches!(node.kind, Kind::Borrow(_)),
                (None, Some(late), [inside]) if late.is_identity() => self.has_own_type(inside),
                (None, Some(late), _) => match late.own_tokens().into_iter().collect::<Vec<_>>().as_slice() {
                    [TokenTree::Ident(name), ..] if self.constructors.contains(name) => true,
                    [TokenTree::Ident(name)] => {
                        !names::is_capitalized(name) && !self.vague.contains_key(&names::plain(name))
                    }
                    _ => false,
                },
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
            Form::Closure(closure) => self.expect(&closure.body),
            Form::Rust(rust) => {
                let (node, last) = (self.written(rust.role), rust.parts.len().saturating_sub(1));
                for (index, part) in rust.parts.iter().enumerate() {
                    let gives_value = match node.map(|node| (node, &node.kind)) {
                        Some((node, Kind::If)) => node.is_if_arm(index),
                        Some((_, Kind::Match)) => index > 0,
                        Some((_, Kind::Block(_) | Kind::Arm(..) | Kind::Paren)) => index == last,
                        Some(_) => false,
                        None if matches!(part.form, Form::Closure(_)) => last == 0,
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
            Kind::Call => is_known() && (1..node.parts.len()).all(part) && node.parts.len() > 1,
            Kind::Block(_) => node.statements().1.is_some_and(|tail| self.is_settled(tail)),
            Kind::Arm(..) => part(node.parts.len() - 1),
            Kind::If => (0..node.parts.len()).any(|index| node.is_if_arm(index) && part(index)),
            Kind::Match => (1..node.parts.len()).any(part),
            _ => false,
        }
    }
}

/// Whether the callee's signature gives the whole type of an argument.
fn is_spelled_out(call: &Call, argument: &Ty) -> bool {
    seen(call).is_some() && (argument.at_stage_two().is_primitive() || argument.as_closure().is_some())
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
