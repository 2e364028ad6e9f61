//! What a stage-2 condition needs of the stage-1 data, to have an outcome.
//!
//! An `Option` or a `Result` counts as a condition too, which is true where it is `Some` or `Ok`.

use crate::infer::rules::Stages;
use crate::infer::Analysis;
use crate::items::namesakes::{MethodOwner, Namesake};
use crate::items::ty::Class;
use crate::syntax::builder::{holes, Builder};
use crate::syntax::form;
use crate::syntax::template::hole;
use crate::syntax::tree::{self, Kind, Macro, Node, Pattern, VarId};
use crate::util::ids::IdMap;
use crate::util::names;
use proc_macro2::Span;
use quote::quote_spanned;
use syn::{BinOp, Pat, UnOp};

pub enum Possible {
    Always,
    Never,
    /// Only where this stage-1 `bool` is true.
    If(Node),
}

/// What has been evaluated before a part of a condition. That tells what stage 1 may try in its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prefix {
    Early,
    /// Stage 2 may skip the part, so stage 1 must not risk a panic.
    Late,
    /// The part may have a guard that is not followed, so stage 1 must not evaluate it.
    Unknown,
}

/// When stage 1 evaluates a premise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    Before,
    /// Where the outcome is known, so that a part which it needs has been evaluated without a panic.
    After,
}

/// The stage-1 `bool`s without which a condition cannot have each outcome.
#[derive(Clone, Copy, Default)]
pub struct Premises {
    pub of_true: Option<VarId>,
    pub of_false: Option<VarId>,
}

pub struct ConditionReader<'r, 'b> {
    pub body: &'r Analysis<'r>,
    pub stages: &'r Stages,
    pub build: &'r mut Builder<'b>,
    /// Of the late variables.
    pub flags: &'r IdMap<VarId, Premises>,
    /// The answer is computed before this code, and must stay true throughout it.
    pub scope: &'r Node,
    pub prefix: Prefix,
    pub timing: Timing,
}

impl Possible {
    pub fn into_code(self, build: &mut Builder, span: Span) -> Node {
        let answer = match self {
            Possible::If(code) => return code,
            constant => matches!(constant, Possible::Always),
        };
        build.splice(quote_spanned!(span=> #answer), &[], &[])
    }
}

fn always_fits(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Wild(_))
        || matches!(pattern, Pat::Ident(own) if own.subpat.is_none() && !names::is_capitalized(&own.ident))
}

/// Whether a variant's name is that of a success.
fn outcome_of(name: &syn::Ident) -> Option<bool> {
    [("Some", true), ("Ok", true), ("None", false), ("Err", false)].iter().find(|(own, _)| name == own).map(|row| row.1)
}

impl ConditionReader<'_, '_> {
    pub fn needed(&mut self, condition: &Node, outcome: bool) -> Possible {
        let (class, span, [slot]) = (self.body.types.get(condition).class(), names::at(condition.span), holes());
        let is_bool = |expr: &Node| self.body.types.get(expr).class() == Class::Bool;
        let is_optional = |expr: &Node| matches!(self.body.types.get(expr).class(), Class::Option | Class::Result);
        let constant = match &condition.kind {
            Kind::Literal(syn::Lit::Bool(literal)) => Some(literal.value),
            _ => condition.head_name().filter(|_| is_optional(condition)).and_then(outcome_of),
        };
        let possible = match &condition.kind {
            _ if self.body.types.diverges(condition) => Possible::Never,
            _ if constant.is_some() => {
                if constant == Some(outcome) {
                    Possible::Always
                } else {
                    Possible::Never
                }
            }
            _ if class == Class::Bool && self.is_atom(condition) => {
                let atom = self.copied(condition);
                return Possible::If(if outcome {
                    atom
                } else {
                    self.build.splice(quote_spanned!(span=> (!#slot)), &[atom], &[])
                });
            }
            _ if is_optional(condition) && self.is_atom(condition) => {
                let (atom, runtime) = (self.copied(condition), self.build.runtime.clone());
                let success = if class == Class::Option {
                    quote_spanned!(span=> #runtime::Some)
                } else {
                    quote_spanned!(span=> #runtime::Ok)
                };
                let not = (!outcome).then(|| quote_spanned!(span=> !));
                return Possible::If(self.build.splice(
                    quote_spanned!(span=> (#not ::core::matches!(#slot, #success(_)))),
                    &[atom],
                    &[],
                ));
            }
            Kind::Paren => return self.needed(condition.operand(), outcome),
            Kind::Unary(UnOp::Not(_)) if is_bool(condition.operand()) => {
                return self.needed(condition.operand(), !outcome)
            }
            Kind::Binary(op)
                if tree::is_lazy(op)
                    || (matches!(op, BinOp::BitAnd(_) | BinOp::BitOr(_)) && condition.parts.iter().all(is_bool)) =>
            {
                let needs_both = matches!(op, BinOp::And(_) | BinOp::BitAnd(_)) == outcome;
                self.timing = if needs_both { self.timing } else { Timing::Before };
                let sides = [condition.left(), condition.right()].map(|side| self.needed(side, outcome));
                return if needs_both { self.both(sides) } else { self.either(sides) };
            }
            Kind::Test(pattern) | Kind::Macro(Macro::Matches(pattern)) if outcome => {
                self.fitting(condition.head(), &pattern.syntax, pattern)
            }
            Kind::Test(pattern) => self.missing(condition.head(), pattern),
            Kind::Method(name, _)
                if (is_optional(condition.receiver()) || is_bool(condition.receiver())) && !self.is_extension(name) =>
            {
                match name.to_string().as_str() {
                    "is_none" | "is_err" => self.needed(condition.receiver(), !outcome),
                    "is_some" | "is_ok" | "then" | "then_some" | "ok" | "ok_or" | "ok_or_else" | "map" | "map_err"
                    | "as_ref" | "copied" | "cloned" => self.needed(condition.receiver(), outcome),
                    "zip" | "and" if outcome && condition.arguments().len() == 1 => {
                        let sides =
                            [condition.receiver(), condition.first_argument()].map(|side| self.needed(side, true));
                        self.both(sides)
                    }
                    "filter" | "and_then" | "is_some_and" | "is_ok_and" if outcome => {
                        self.needed(condition.receiver(), true)
                    }
                    _ => Possible::Always,
                }
            }
            Kind::Block(block) if block.target.is_none() => match condition.statements() {
                ([], Some(tail)) => self.needed(tail, outcome),
                (_, Some(tail)) => self.after(Prefix::Unknown).needed(tail, outcome),
                _ => Possible::Always,
            },
            Kind::If if condition.parts.len() == 3 && !form::has_test(condition.head()) => {
                self.branching(condition, outcome)
            }
            Kind::Match => self.choosing(condition, outcome),
            Kind::Variable(id) if !self.body.changes(self.scope, *id) => {
                let flag =
                    self.flags.get(id).and_then(|premises| if outcome { premises.of_true } else { premises.of_false });
                let survey = &self.body.survey;
                let is_in_scope =
                    survey.find(self.scope).is_none_or(|scope| survey.local(*id).declared_at < scope.extent.start);
                flag.filter(|_| is_in_scope)
                    .map_or(Possible::Always, |flag| Possible::If(self.build.variable(flag, span)))
            }
            _ => Possible::Always,
        };
        self.after(Prefix::Late);
        possible
    }

    pub fn after(&mut self, prefix: Prefix) -> &mut Self {
        self.prefix = self.prefix.max(prefix);
        self
    }

    /// Whether one of the crate's traits has a method of this name.
    fn is_extension(&self, name: &syn::Ident) -> bool {
        let namesakes = self.body.subject.plain.namesakes(&name.to_string());
        namesakes.iter().any(|own| matches!(own, Namesake::Method { owner: MethodOwner::Trait, .. }))
    }

    fn branching(&mut self, branch: &Node, outcome: bool) -> Possible {
        self.timing = Timing::Before;
        let [taken, skipped] = [true, false].map(|head| {
            let (prefix, arm) = (self.prefix, if head { branch.then() } else { branch.body() });
            let sides = [self.needed(branch.head(), head), self.needed(arm, outcome)];
            self.prefix = prefix;
            self.both(sides)
        });
        self.either([taken, skipped])
    }

    fn choosing(&mut self, choice: &Node, outcome: bool) -> Possible {
        self.timing = Timing::Before;
        let is_simple = |arm: &Node| {
            arm.guard().is_none() && !matches!(&arm.kind, Kind::Arm(pattern, _) if self.body.names_a_constant(pattern))
        };
        let is_early = self.is_atom(choice.head()) && choice.arms().iter().all(is_simple);
        let scrutinee = is_early.then(|| self.copied(choice.head()));
        self.after(if is_early { Prefix::Early } else { Prefix::Unknown });
        let arms: Vec<Possible> = choice.arms().iter().map(|arm| self.needed(arm.body(), outcome)).collect();
        let Some(scrutinee) = scrutinee.filter(|_| !arms.iter().all(|arm| matches!(arm, Possible::Always))) else {
            return arms.into_iter().fold(Possible::Never, |one, other| self.either([one, other]));
        };
        let patterns = choice.arms().iter().filter_map(|arm| {
            if let Kind::Arm(pattern, _) = &arm.kind {
                Some(pattern.binding_only(&|_| false))
            } else {
                None
            }
        });
        let (span, count) = (names::at(choice.span), arms.len());
        let parts: Vec<Node> = arms.into_iter().map(|arm| arm.into_code(self.build, span)).chain([scrutinee]).collect();
        let (slots, tested) = ((0..count).map(hole), hole(count));
        Possible::If(self.build.splice(
            quote_spanned!(span=> (match #tested { #(#slots => #slots,)* })),
            &parts,
            &patterns.collect::<Vec<_>>(),
        ))
    }

    /// What `value` needs to fit `syntax`, which is a part of `whole`.
    pub fn fitting(&mut self, value: &Node, syntax: &Pat, whole: &Pattern) -> Possible {
        let ([slot], span, value) = (holes(), names::at(value.span), value.unwrapped());
        match (&value.kind, syntax) {
            _ if always_fits(syntax) || matches!(syntax, Pat::Rest(_)) => Possible::Always,
            _ if self.is_atom(value) => {
                let pattern = Pattern { syntax: syntax.clone(), ..whole.clone() }.binding_only(&|_| false);
                let copy = self.copied(value);
                Possible::If(self.build.splice(
                    quote_spanned!(span=> ::core::matches!(#slot, #slot)),
                    &[copy],
                    &[pattern],
                ))
            }
            (Kind::Tuple, Pat::Tuple(tuple)) if tuple.elems.len() == value.parts.len() => {
                value.parts.iter().zip(&tuple.elems).fold(Possible::Always, |before, (part, own)| {
                    let fits = self.after(Prefix::Late).fitting(part, own, whole);
                    self.both([before, fits])
                })
            }
            _ => self.variant(value, syntax).map_or(Possible::Always, |(outcome, _)| self.needed(value, outcome)),
        }
    }

    /// What `value` needs to not fit `pattern`.
    pub fn missing(&mut self, value: &Node, pattern: &Pattern) -> Possible {
        let ([slot], value) = (holes(), value.unwrapped());
        let pairs: Vec<(&Node, &Pat)> = match (&value.kind, &pattern.syntax) {
            (Kind::Tuple, Pat::Tuple(tuple)) if tuple.elems.len() == value.parts.len() => {
                value.parts.iter().zip(&tuple.elems).collect()
            }
            (_, whole) => vec![(value, whole)],
        };
        let prefix = if pairs.len() > 1 { Prefix::Late } else { Prefix::Early };
        match self.variant(value, &pattern.syntax) {
            _ if self.body.names_a_constant(pattern) => Possible::Always,
            _ if pairs.iter().all(|(part, own)| always_fits(own) || self.after(prefix).is_atom(part)) => {
                match self.fitting(value, &pattern.syntax, pattern) {
                    Possible::If(fits) => {
                        Possible::If(self.build.splice(quote_spanned!(names::at(value.span)=> (!#slot)), &[fits], &[]))
                    }
                    _ => Possible::Never,
                }
            }
            Some((outcome, true)) => self.needed(value, !outcome),
            _ => Possible::Always,
        }
    }

    /// The outcome that a pattern asks for, and whether it asks for no more.
    fn variant(&self, value: &Node, syntax: &Pat) -> Option<(bool, bool)> {
        match (self.body.types.get(value).class(), syntax) {
            (Class::Bool, Pat::Lit(syn::PatLit { lit: syn::Lit::Bool(literal), .. })) => Some((literal.value, true)),
            (Class::Option | Class::Result, Pat::TupleStruct(variant)) => {
                Some((outcome_of(&variant.path.segments.last()?.ident)?, variant.elems.iter().all(always_fits)))
            }
            (Class::Option, Pat::Ident(name)) if name.ident == "None" => Some((false, true)),
            _ => None,
        }
    }

    pub fn both(&mut self, sides: [Possible; 2]) -> Possible {
        match sides {
            [Possible::If(left), Possible::If(right)] => self.joined([left, right], syn::parse_quote!(&&)),
            [Possible::Never, _] | [_, Possible::Never] => Possible::Never,
            [Possible::Always, other] | [other, Possible::Always] => other,
        }
    }

    pub fn either(&mut self, sides: [Possible; 2]) -> Possible {
        match sides {
            [Possible::If(left), Possible::If(right)] => self.joined([left, right], syn::parse_quote!(||)),
            [Possible::Always, _] | [_, Possible::Always] => Possible::Always,
            [Possible::Never, other] | [other, Possible::Never] => other,
        }
    }

    fn joined(&mut self, sides: [Node; 2], op: BinOp) -> Possible {
        let [left, right] = holes();
        Possible::If(self.build.splice(quote_spanned!(names::at(sides[0].span)=> (#left #op #right)), &sides, &[]))
    }

    /// Whether stage 1 can evaluate `expr` before the scope, with the same result.
    pub fn is_atom(&self, expr: &Node) -> bool {
        let (survey, scope) = (&self.body.survey, self.scope);
        let is_fixed = |id: VarId| {
            let declared_at = survey.local(id).declared_at;
            !self.body.changes(scope, id) && (declared_at < survey.start(scope) || declared_at >= survey.start(expr))
        };
        self.body.is_on_early_data(self.stages, expr)
            && survey.find(scope).is_some()
            && !form::has_test(expr)
            && self.body.can_repeat(expr)
            && expr.variables().into_iter().all(is_fixed)
            && (self.prefix == Prefix::Early
                || (self.prefix == Prefix::Late && (self.timing == Timing::After || !self.body.has_hazard(expr))))
    }

    pub fn copied(&mut self, expr: &Node) -> Node {
        let copy = self.build.copy_apart(expr, &mut IdMap::new());
        self.build.operand(copy)
    }
}
