//! Panics that stage 1 finds, and leaves to stage 2.
//!
//! Stage-1 code with hazards becomes `'attempt: { Ok(code) }`, which a failed test leaves with the panic's text. So
//! the boundary gets one branch for all of it, even if it is a loop.

use super::{Gives, Writer};
use crate::desugar::attempts::{AttemptWriter, Hazard};
use crate::infer::solver::Fact::Work;
use crate::items::ty::Ty;
use crate::syntax::builder::{holes, Builder};
use crate::syntax::form;
use crate::syntax::tree::{Kind, Mutability, Node, VarId};
use crate::typing::Hint;
use crate::util::names;
use quote::quote_spanned;

/// Who tests the hazards in the code that is being written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Testing {
    Here,
    /// An attempt around it will.
    Outside,
}

fn text_type() -> Ty {
    Ty::std("Box", [Ty::primitive("str")])
}

impl Writer<'_> {
    /// Whether `expr` has hazards that nothing is going to test yet.
    pub(super) fn is_untested(&self, expr: &Node) -> bool {
        self.testing == Testing::Here && self.has_hazards(expr)
    }

    fn has_hazards(&self, expr: &Node) -> bool {
        self.hazardous.contains(&expr.id) && expr.any(&|part| self.hazards.contains_key(&part.id))
    }

    /// Whether one attempt can take all of `expr`, with no change to its coercions and temporaries.
    pub(super) fn is_one_attempt(&self, expr: &Node) -> bool {
        let (ty, is_place) = (self.body.types.get(expr), form::is_place(expr));
        let is_whole = match &expr.kind {
            Kind::Index => self.hazards.get(&expr.id).is_some_and(|Hazard { place, .. }| *place == Mutability::Shared),
            Kind::Block(_) | Kind::If | Kind::Match | Kind::Paren | Kind::Cast(_) => {
                !is_place && (self.is_discarded(expr) || form::is_unit(expr) || ty.is_primitive())
            }
            Kind::Borrow(mutability) => *mutability == Mutability::Mutable && form::is_place(expr.operand()),
            Kind::Tuple | Kind::Array | Kind::Struct(..) | Kind::Test(_) | Kind::Arm(..) => false,
            _ => !is_place && !form::has_test(expr),
        };
        is_whole
            && self.is_untested(expr)
            && !self.stages.holds(Work(expr.id))
            && self.body.survey.about(expr).exits.is_empty()
            && !self.body.types.diverges(expr)
    }

    /// `match 'attempt: { Ok(code) } { Ok(value) => value, Err(text) => return next!(panic!("{text}")) }`
    pub(super) fn attempted(&mut self, expr: &Node, gives: Gives) -> Node {
        let is_place = form::is_place(expr) && gives != Gives::Nothing;
        let code = self.untested(|writer| writer.early(expr, gives));
        let code = if is_place { self.build.borrow(code) } else { code };
        let (attempt, span) = (self.attempt(&code), names::at(expr.span));
        let (value, (text, panic)) = (self.build.fresh("value", span, Mutability::Shared), self.deferred_panic(span));
        let ([first, second, third], success) = (holes(), self.build.variable(value, span));
        let patterns = [self.build.variant_pattern("Ok", value), self.build.variant_pattern("Err", text)];
        let rust = quote_spanned!(span=> match #first { #first => #second, #second => #third });
        let choice = self.build.splice(rust, &[attempt, success, panic], &patterns);
        let choice = if is_place { self.build.deref(choice) } else { choice };
        self.build.operand(choice)
    }

    /// An operation whose operands jump or have stage-2 code gets a branch of its own.
    pub(super) fn tested_in_place(&mut self, operation: Node) -> Node {
        if !self.is_untested(&operation) {
            return operation;
        }
        let mut count = 0;
        operation.visit(&mut |part| count += usize::from(self.hazards.contains_key(&part.id)));
        let mut panics: Vec<(VarId, Node)> =
            (0..count).map(|_| self.deferred_panic(names::at(operation.span))).collect();
        let spare = panics[0].clone();
        let failure = &mut |_: &mut Builder| panics.pop().unwrap_or_else(|| spare.clone());
        AttemptWriter {
            build: &mut self.build,
            hazards: &mut self.hazards,
            is_primitive: &|expr| self.body.types.get(expr).is_primitive(),
            failure,
        }
        .operation(&operation)
    }

    /// `*match &hold!('attempt: { Ok(value) }) { Ok(value) => value, Err(text) => panic!("{text}") }`, if it may fail.
    pub(super) fn held_attempt(&mut self, value: &Node, hint: &Hint) -> Option<Node> {
        let is_hazardous = !self.hazardous.is_empty() && value.any(&|part| self.hazards.contains_key(&part.id));
        let (attempt, span) = (is_hazardous.then(|| self.attempt(value))?, names::at(value.span));
        let ty = Ty::std("Result", [hint.ty.without_lifetimes(), text_type()]);
        let held = self.build.hold(attempt);
        self.hints.insert(held.id, Hint { ty, is_expected: true, advice: None, recorded_as: None });
        let ([slot], runtime) = (holes(), self.build.runtime.clone());
        let [value, text] = ["reached", "text"].map(|base| self.build.symbols.fresh(base));
        let rust = quote_spanned! {span=>
            (*match &#slot { #runtime::Ok(#value) => #value, #runtime::Err(#text) => ::core::panic!("{}", #text) })
        };
        Some(self.build.splice(rust, &[held], &[]))
    }

    pub(super) fn untested(&mut self, write: impl FnOnce(&mut Self) -> Node) -> Node {
        self.with_testing(Testing::Outside, write)
    }

    pub(super) fn with_testing(&mut self, testing: Testing, write: impl FnOnce(&mut Self) -> Node) -> Node {
        let outside = std::mem::replace(&mut self.testing, testing);
        let code = write(self);
        self.testing = outside;
        code
    }

    fn attempt(&mut self, code: &Node) -> Node {
        let (target, span, runtime, [slot]) =
            (self.build.symbols.new_target(), names::at(code.span), self.build.runtime.clone(), holes());
        let failure = &mut |build: &mut Builder| {
            let text = build.fresh("text", span, Mutability::Shared);
            let error = build.variable(text, span);
            let error = build.splice(quote_spanned!(span=> #runtime::Err(#slot)), &[error], &[]);
            (text, build.jump(target, Some(error), span))
        };
        let code = AttemptWriter {
            build: &mut self.build,
            hazards: &mut self.hazards,
            is_primitive: &|expr| self.body.types.get(expr).is_primitive(),
            failure,
        }
        .everywhere(code);
        let success =
            self.build.splice(quote_spanned!(span=> #runtime::Ok::<_, #runtime::Box<str>>(#slot)), &[code], &[]);
        let block = self.build.labelled_block(Some(target), vec![success], span);
        self.build.operand(block)
    }

    /// A variable for the text, and stage-1 code that has stage 2 panic with it and skips what would follow.
    fn deferred_panic(&mut self, span: proc_macro2::Span) -> (VarId, Node) {
        let (text, [slot]) = (self.build.fresh("text", span, Mutability::Shared), holes());
        let value = self.build.variable(text, span);
        let held = self.hinted(value, Hint { ty: text_type(), is_expected: false, advice: None, recorded_as: None });
        let panic = self.build.splice(quote_spanned!(span=> next!(::core::panic!("{}", #slot))), &[held], &[]);
        (text, self.skip_rest(panic))
    }
}
