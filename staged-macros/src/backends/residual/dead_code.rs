//! Which code that stage 1 did not choose must stay in the residual source all the same.
//!
//! Dead code can still decide a type: in `let mut n = next!(0)`, `n` is an `i64` only if some use says so. It can also
//! make a closure capture a variable, and so change when that is dropped. Keeping it is always right, so every doubt
//! goes that way.

use super::self_typed::{self, SelfTyped};
use crate::check::term::{Call, Form, LoopHead, Role, Rust, Site, Term};
use crate::items::ty::Ty;
use crate::lower::item_names;
use crate::plan::program::Unit;
use crate::plan::recursion::seen;
use crate::syntax::tree::{Header, Kind, Node, Stage, TargetId, VarId};
use crate::util::token_key::same_tokens;
use crate::util::{names, tokens};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub struct DeadCode<'a> {
    unit: &'a Unit<'a>,
    scopes: HashMap<VarId, Range<usize>>,
    /// The stage-2 forms of the block's mixed types that are not generic.
    constructors: Vec<Ident>,
    self_typed: SelfTyped<'a>,
    /// By name, the variables that are not self-typed.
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
    pub target: TargetId,
    pub code: Stretch,
}

/// What some code has that may matter outside it.
#[derive(Default)]
pub struct Stretch {
    /// How often it mentions each name that is vague or owning.
    counts: HashMap<String, usize>,
    /// The first and the last of its nodes, as `Ancestry` numbers them.
    nodes: Option<(usize, usize)>,
    /// What its jumps give a value to, and no signature gives a type to.
    untyped_targets: HashSet<TargetId>,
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
    pub fn of(unit: &'a Unit<'a>) -> Self {
        let source = unit.source;
        let declared = source.items.iter().flat_map(item_names).filter(|name| source.definitions.is_mixed_name(name));
        let late_types = declared.filter_map(|name| {
            let data = source.definitions.data(&name).filter(|data| data.generics.params.is_empty())?;
            Some(data.name_at(Stage::Two, name.span()))
        });
        let self_typed = SelfTyped::of(unit);
        let (vague, owning, rebound, expected, expected_targets) = Default::default();
        let (mut counts, mut words) = (HashMap::new(), Vec::new());
        unit.body.params.iter().for_each(|param| words.extend(tokens::word_list(param.late.clone())));
        unit.body.term.visit(&mut |term| words.extend(tokens::word_list(late_tokens(term))));
        for word in words {
            *counts.entry(word).or_default() += 1;
        }
        let mut dead = DeadCode {
            unit,
            scopes: scopes(unit),
            constructors: late_types.collect(),
            self_typed,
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
            let (name, ty) = (names::plain(&unit.tree.symbols.variable(id).name), variable.ty.at_stage_two());
            dead.rebound.extend((!names.insert(name.clone())).then(|| name.clone()));
            if !dead.self_typed.has(id) {
                dead.vague.entry(name.clone()).or_default().push(id);
            }
            dead.owning.extend((!ty.is_primitive() && !matches!(ty, Ty::Ref(..))).then_some(name));
        }
        dead.expect(&unit.body.term);
        unit.body.term.visit(&mut |term| match &term.form {
            Form::Rust(Rust { late: Some(late), parts, role, .. }) => match parts.as_slice() {
                [place, value] if same_tokens(&late.own_tokens(), &quote!(=)) && dead.has_own_type(place) => {
                    dead.expect(value)
                }
                [value] if *role == Role::Declaration && is_annotated(late.own_tokens()) => dead.expect(value),
                _ => {}
            },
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

    /// Adds `code` to `stretch`.
    pub fn extend(&self, stretch: &mut Stretch, code: &Term) {
        code.visit(&mut |term| {
            for word in tokens::word_list(late_tokens(term)) {
                if self.vague.contains_key(&word) || self.owning.contains(&word) {
                    *stretch.counts.entry(word).or_default() += 1;
                }
            }
            let id = match &term.form {
                Form::Ground(node, _) => Some(node.id),
                Form::Rust(Rust { role: Role::Written(id), .. }) => Some(*id),
                _ => None,
            };
            if let Some(number) = id.and_then(|id| self.unit.ancestry.number(id)) {
                let (first, last) = stretch.nodes.unwrap_or((number, number));
                stretch.nodes = Some((first.min(number), last.max(number)));
            }
            let target = self.gives_value_to(term).filter(|target| !self.expected_targets.contains(target));
            stretch.untyped_targets.extend(target);
        });
    }

    pub fn stretch(&self, code: &Term) -> Stretch {
        let mut stretch = Stretch::default();
        self.extend(&mut stretch, code);
        stretch
    }

    /// What `dead` does for the meaning of the code outside `whole`, which it is a part of.
    pub fn need(&self, dead: &Stretch, whole: &Stretch, within: Within, around: Option<&Around>) -> Need {
        let around = around.filter(|_| within == Within::Function);
        let once_if = |is_once: bool| if is_once { Need::Once } else { Need::Always };
        let is_shared = |word: &String| self.counts.get(word) > whole.counts.get(word);
        let is_vague = |word: &String| self.vague.get(word).into_iter().flatten().any(|id| self.may_see(whole, *id));
        let is_sensitive = |word: &String| is_vague(word) || (within == Within::Closure && self.owning.contains(word));
        let outlives_iteration = |word: &String| {
            !self.rebound.contains(word) && around.is_some_and(|it| self.counts.get(word) > it.code.counts.get(word))
        };
        let mut need = Need::Never;
        for word in dead.counts.keys().filter(|word| is_shared(word) && is_sensitive(word)) {
            need = need.max(once_if(outlives_iteration(word)));
        }
        for target in &dead.untyped_targets {
            need = need.max(once_if(around.is_some_and(|it| it.target == *target)));
        }
        need
    }

    /// False only if some of `code` is outside the variable's scope.
    fn may_see(&self, code: &Stretch, variable: VarId) -> bool {
        let (Some(scope), Some((first, last))) = (self.scopes.get(&variable), code.nodes) else { return true };
        scope.contains(&first) && scope.contains(&last)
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
    pub fn is_self_typed(&self, name: &str) -> bool {
        !self.vague.contains_key(name.trim_start_matches("r#"))
    }

    /// Whether stage 2 has a capitalised word that is not the prelude's, and so may be an imported variant.
    pub fn may_name_a_variant(&self) -> bool {
        let is_prelude = |word: &str| ["Some", "None", "Ok", "Err", "Box", "String", "Vec"].contains(&word);
        self.counts.keys().any(|word| word.starts_with(char::is_uppercase) && !is_prelude(word))
    }

    pub fn is_expected(&self, site: Site) -> bool {
        self.expected.contains(&site)
    }

    pub fn written(&self, role: Role) -> Option<&'a Node> {
        let Role::Written(id) = role else { return None };
        self.unit.ancestry.node(id)
    }

    /// Whether the type of a term's stage-2 value follows from the term alone.
    pub fn has_own_type(&self, term: &Term) -> bool {
        match &term.form {
            Form::Hold(_) | Form::Held(..) | Form::Call(_) => true,
            Form::Block(block) => block.tail.as_ref().is_some_and(|tail| self.has_own_type(tail)),
            Form::Branch(branch) => branch.arms.iter().any(|arm| self.has_own_type(&arm.body)),
            Form::Rust(rust) => match (self.written(rust.role), &rust.late, rust.parts.as_slice()) {
                // Another arm may have a borrow coerced.
                (Some(node), ..) => self.self_typed.is_self_typed(node) && !matches!(node.kind, Kind::Borrow(_)),
                (None, Some(late), [inside]) if late.is_identity() => self.has_own_type(inside),
                (None, Some(late), parts) => match late.own_tokens().into_iter().collect::<Vec<_>>().as_slice() {
                    [TokenTree::Punct(dot), member, call @ ..] if dot.as_char() == '.' => {
                        (call.is_empty() || (call.len() == 1 && self_typed::follows_from_receiver(&member.to_string())))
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

/// Whether a `let` spells its whole type: it has a `:` that is in no `::`, and no `_` after that.
fn is_annotated(declaration: TokenStream) -> bool {
    let all: Vec<TokenTree> = declaration.into_iter().collect();
    let mut rest = all.as_slice();
    while let [first, after @ ..] = rest {
        rest = match after {
            [_, after @ ..] if tokens::is_path_separator(rest) => after,
            _ if tokens::is_punct(Some(first), ':') => {
                return !tokens::words(after.iter().cloned().collect()).contains("_")
            }
            _ => after,
        };
    }
    false
}

/// Whether the callee's signature gives the whole type of an argument.
fn is_spelled_out(call: &Call, argument: &Ty) -> bool {
    seen(call).is_some() && (argument.at_stage_two().is_primitive() || argument.as_closure().is_some())
}

/// The stage-2 tokens of a term, without those of the terms inside it.
fn late_tokens(term: &Term) -> TokenStream {
    match &term.form {
        Form::Rust(Rust { late: Some(late), .. }) => late.own_tokens(),
        Form::Branch(branch) => branch.arms.iter().filter_map(|arm| arm.late_pattern.clone()).collect(),
        Form::Closure(closure) => closure.params.iter().map(|param| param.late.clone()).collect(),
        Form::Loop(repeated) => match &repeated.header {
            LoopHead::For { late_pattern, .. } => late_pattern.clone().unwrap_or_default(),
            LoopHead::Forever | LoopHead::While(_) => TokenStream::new(),
        },
        _ => TokenStream::new(),
    }
}

/// For each variable of a `let`, an arm or a `for`, the numbers of the nodes that can see it.
fn scopes(unit: &Unit) -> HashMap<VarId, Range<usize>> {
    let mut scopes = HashMap::new();
    unit.tree.body.visit(&mut |node| {
        let (pattern, scope) = match &node.kind {
            Kind::Let(pattern, _) => (pattern, unit.ancestry.parent(node.id).map(|block| block.id)),
            Kind::Arm(pattern, _) | Kind::Loop(_, Header::For(pattern)) => (pattern, Some(node.id)),
            _ => return,
        };
        if let Some(extent) = scope.and_then(|scope| unit.ancestry.extent(scope)) {
            scopes.extend(pattern.variables.iter().map(|(_, id)| (*id, extent.clone())));
        }
    });
    scopes
}
