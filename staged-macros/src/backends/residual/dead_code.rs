//! Which code that stage 1 did not choose must stay in the residual source all the same.
//!
//! Dead code can still settle a type: in `let mut n = next!(0)`, `n` is an `i64` only if some use says so. It can also
//! make a closure capture a variable, and so change when that is dropped. Keeping it is always right, so every doubt
//! is settled that way.

use super::flow::Flow;
use super::settled::{self, Settled};
use crate::check::term::{Call, Form, LoopHead, Role, Rust, Site, Term};
use crate::items::ty::Ty;
use crate::items::Source;
use crate::lower::item_names;
use crate::plan::program::Unit;
use crate::plan::recursion::seen;
use crate::syntax::tree::{Kind, Node, Stage, TargetId, VarId};
use crate::util::{names, tokens};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use std::collections::{HashMap, HashSet};

pub struct DeadCode<'a> {
    flow: &'a Flow<'a>,

    /// The stage-2 halves of the block's mixed types that are not generic.
    constructors: Vec<Ident>,
    settled: Settled<'a>,
    /// By name, the variables that are not settled.
    vague: HashMap<String, Vec<VarId>>,
    /// The names of the variables that may have a destructor.
    owning: HashSet<String>,
    /// The names that several variables have.
    rebound: HashSet<String>,
    /// How often each word occurs in the function's stage 2.
    counts: HashMap<String, usize>,
    /// The branches and blocks whose type a signature gives.
    expected: HashSet<Site>,
    /// The same for what jumps leave.
    expected_targets: HashSet<TargetId>,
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
        let settled = Settled::of(unit);
        let (vague, owning, rebound, expected, expected_targets) = Default::default();
        let mut counts = count_words([&unit.body.term]);
        for word in unit.body.params.iter().flat_map(|param| tokens::word_list(param.late.clone())) {
            *counts.entry(word).or_default() += 1;
        }
        let mut dead = DeadCode {
            flow,
            constructors: halves.collect(),
            settled,
            vague,
            owning,
            rebound,
            counts,
            expected_targets,
            expected,
        };
        let mut names = HashSet::new();
        dead.expected_targets.insert(TargetId::FUNCTION);
        let variables = unit.body.types.variables.iter();
        for (id, variable) in variables.filter(|(_, variable)| variable.stage == Stage::Two || variable.ty.is_mixed()) {
            let (name, ty) = (names::plain(&unit.tree.symbols.variable(*id).name), variable.ty.at_stage_two());
            dead.rebound.extend((!names.insert(name.clone())).then(|| name.clone()));
            if !dead.settled.has(*id) {
                dead.vague.entry(name.clone()).or_default().push(*id);
            }
            dead.owning.extend((!ty.is_primitive() && !matches!(ty, Ty::Ref(..))).then_some(name));
        }
        dead.expect(&unit.body.term);
        unit.body.term.visit(&mut |term| match &term.form {
            Form::Rust(Rust { late: Some(late), parts, role, .. }) => {
                match (late.own_tokens().to_string().as_str(), parts.as_slice()) {
                    ("=", [place, value]) if dead.has_own_type(place) => dead.expect(value),
                    (_, [value]) if *role == Role::Declaration && is_annotated(late.own_tokens()) => dead.expect(value),
                    _ => {}
                }
            }
            Form::Jump(jump) if dead.expected_targets.contains(&jump.jump.target()) => {
                jump.value.iter().for_each(|it| dead.expect(it))
            }
            Form::Closure(closure) if closure.is_annotated => dead.expect(term),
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
            if let Some(target) = self.gives_value_to(term).filter(|target| !self.expected_targets.contains(target)) {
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

    /// Whether a variable of this name has a type that follows from its declaration, whichever it is.
    pub fn is_settled(&self, name: &str) -> bool {
        !self.vague.contains_key(name.trim_start_matches("r#"))
    }

    /// Whether stage 2 has a capitalised word that is not the prelude's, and so may be an imported variant.
    pub fn may_name_a_variant(&self) -> bool {
        let is_known = |word: &str| ["Some", "None", "Ok", "Err", "Box", "String", "Vec"].contains(&word);
        self.counts.keys().any(|word| word.starts_with(char::is_uppercase) && !is_known(word))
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
                (Some(node), ..) => self.settled.is_settled(node) && !matches!(node.kind, Kind::Borrow(_)),
                (None, Some(late), [inside]) if late.is_identity() => self.has_own_type(inside),
                (None, Some(late), parts) => match late.own_tokens().into_iter().collect::<Vec<_>>().as_slice() {
                    [TokenTree::Punct(dot), member, call @ ..] if dot.as_char() == '.' => {
                        (call.is_empty() || (call.len() == 1 && settled::follows_from_receiver(&member.to_string())))
                            && parts.first().is_some_and(|receiver| self.has_own_type(receiver))
                    }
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
                self.expected_targets.extend(block.syntax.target);
                block.tail.iter().for_each(|tail| self.expect(tail));
            }
            Form::Branch(branch) => {
                self.expected.insert(branch.site);
                branch.arms.iter().for_each(|arm| self.expect(&arm.body));
            }
            Form::Loop(repeated) => drop(self.expected_targets.insert(repeated.target)),
            Form::Closure(closure) => {
                self.expected_targets.insert(closure.target);
                self.expect(&closure.body);
            }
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
}

/// Whether a `let` spells its whole type.
fn is_annotated(declaration: TokenStream) -> bool {
    let parsed = syn::parse2::<syn::Stmt>(
        declaration
            .into_iter()
            .flat_map(|token| match token {
                TokenTree::Punct(end) if end.as_char() == ';' => quote!(0;),
                other => other.into(),
            })
            .collect(),
    );
    matches!(parsed, Ok(syn::Stmt::Local(syn::Local { pat: syn::Pat::Type(typed), .. })) if settled::is_whole(&typed.ty))
}

/// Whether the callee's signature gives the whole type of an argument.
fn is_spelled_out(call: &Call, argument: &Ty) -> bool {
    seen(call).is_some() && (argument.at_stage_two().is_primitive() || argument.as_closure().is_some())
}

fn count_words<'t>(terms: impl IntoIterator<Item = &'t Term>) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    let mut count = |term: &Term| {
        let own = match &term.form {
            Form::Rust(rust) => rust.late.iter().map(|late| late.own_tokens()).collect(),
            Form::Branch(branch) => branch.arms.iter().filter_map(|arm| arm.late_pattern.clone()).collect(),
            Form::Closure(closure) => closure.params.iter().map(|param| param.late.clone()).collect(),
            Form::Loop(repeated) => match &repeated.header {
                LoopHead::For { late_pattern, .. } => late_pattern.clone().unwrap_or_default(),
                LoopHead::Forever | LoopHead::While(_) => return,
            },
            _ => return,
        };
        tokens::word_list(own).into_iter().for_each(|word| *counts.entry(word).or_default() += 1);
    };
    terms.into_iter().for_each(|term| term.visit(&mut count));
    counts
}
