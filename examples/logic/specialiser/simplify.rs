//! Rewrites that unfold no call.
//!
//! They give equal expressions one form, so that the specialiser knows one that it has met, and
//! they tidy the residual program. No rewrite copies work or a choice.

use super::super::syntax::{Arm, Binding, Expr, Head, Supply, Var};
use super::groups;

/// One pass can open the way for another. This bounds how many are made.
const MAX_PASSES: usize = 16;
/// How many nodes one rewrite may add by copying.
const MAX_COPIED: usize = 256;

/// Which bindings are copied to each of several uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Copying {
    /// Constructors and partial applications too, so that every use can be specialised to them.
    Values,
    /// Only what takes no allocation to build.
    Atoms,
}

pub fn simplify(mut expr: Expr, copying: Copying, supply: &mut Supply) -> Expr {
    let mut simplifier = Simplifier { copying, supply, changed: true };
    for _ in 0..MAX_PASSES {
        if !std::mem::take(&mut simplifier.changed) {
            break;
        }
        expr.rewrite(&mut |expr| *expr = simplifier.root(expr.take()));
    }
    expr
}

struct Simplifier<'a> {
    copying: Copying,
    supply: &'a mut Supply,
    changed: bool,
}

impl Simplifier<'_> {
    fn root(&mut self, expr: Expr) -> Expr {
        match expr {
            Expr::Var(_) => expr,
            Expr::Node(head, arguments) => node(head, arguments),
            Expr::Let(bindings, body) => self.place(bindings, *body),
            Expr::Case(scrutinee, arms) => self.case(*scrutinee, arms),
        }
    }

    fn case(&mut self, scrutinee: Expr, arms: Vec<Arm>) -> Expr {
        match scrutinee {
            Expr::Node(Head::Failed, _) => Expr::FAILED,
            Expr::Node(Head::Constructor(constructor), arguments) => {
                match arms.into_iter().find(|arm| arm.constructor == constructor) {
                    Some(arm) => self.place(arm.fields.into_iter().zip(arguments).collect(), arm.body),
                    None => Expr::FAILED,
                }
            }
            Expr::Case(inner, inner_arms) if worth_pushing(&inner_arms, &arms) => {
                let mut push = |body: Expr| {
                    let arms = arms.iter().map(|arm| self.supply.copy_arm(arm)).collect();
                    self.case(body, arms)
                };
                Expr::Case(inner, inner_arms.into_iter().map(|arm| arm.map(&mut push)).collect())
            }
            _ => Expr::case(scrutinee, arms),
        }
    }

    /// Drops the bindings that are not used, and moves each of the others in as far as it can go.
    fn place(&mut self, bindings: Vec<Binding>, mut body: Expr) -> Expr {
        for group in groups::users_first(bindings, &body) {
            match &group[..] {
                [(variable, bound)] if bound.uses(*variable) == 0 && self.inlines(*variable, bound, &body) => {
                    body.substitute(*variable, bound);
                    self.changed = true;
                }
                _ => sink(group, &mut body),
            }
        }
        body
    }

    /// With no lambdas, one use is evaluated at most once.
    fn inlines(&self, variable: Var, bound: &Expr, body: &Expr) -> bool {
        let uses = body.uses(variable);
        let copies = self.copying == Copying::Values && bound.is_value();
        uses == 1 || bound.is_atom() || (copies && uses * bound.size() <= MAX_COPIED)
    }
}

fn node(head: Head, mut arguments: Vec<Expr>) -> Expr {
    match (&head, &mut arguments[..]) {
        (Head::Operation(operation), [left, right]) => {
            let operands = left.as_int().zip(right.as_int());
            if let Some(result) = operands.and_then(|(left, right)| operation.operator.apply(left, right)) {
                return Expr::constant(result);
            }
        }
        (Head::Choice, [Expr::Node(Head::Failed, _), other] | [other, Expr::Node(Head::Failed, _)]) => {
            return other.take();
        }
        (Head::Apply(_), [Expr::Node(Head::Partial(name, missing), given), argument]) => {
            given.push(argument.take());
            return Expr::Node(Head::fed(name.clone(), *missing), std::mem::take(given));
        }
        _ => {}
    }
    Expr::Node(head, arguments)
}

/// Whether to move a `case` into the arms of the `case` that it inspects.
fn worth_pushing(inner: &[Arm], outer: &[Arm]) -> bool {
    let decided = |arm: &Arm| matches!(arm.body, Expr::Node(Head::Constructor(_) | Head::Failed, _));
    let size: usize = outer.iter().map(|arm| arm.body.size()).sum();
    inner.len() <= 1 || (inner.iter().all(decided) && inner.len() * size <= MAX_COPIED)
}

/// Binds `group` around the smallest part of `body` that holds all its uses.
fn sink(group: Vec<Binding>, body: &mut Expr) {
    let is_user = |child: &Expr| group.iter().any(|(variable, _)| child.uses(*variable) > 0);
    let users: Vec<usize> =
        (body.children().enumerate().filter(|(_, child)| is_user(child))).map(|(index, _)| index).collect();
    match users[..] {
        [only] => sink(group, body.children_mut().nth(only).expect("it was just counted")),
        _ => *body = Expr::let_in(group, body.take()),
    }
}
