//! The rules for macros, which need not treat their arguments as a function would.

use super::{Enclosure, Rules};
use crate::infer::solver::Fact::{Always, Control, Late, Variable, Work};
use crate::infer::Round;
use crate::syntax::hidden::Hidden;
use crate::syntax::tree::{Jump, Kind, Macro, Node, TargetId};
use crate::util::tokens;

impl Rules<'_> {
    pub(super) fn invocation(&mut self, expr: &Node, class: &Macro) {
        let (late, evaluated) = (Late(expr.id), class.always_evaluated());
        for (index, part) in expr.parts.iter().enumerate() {
            let depth = self.scopes.len();
            if evaluated.is_some_and(|count| index >= count) {
                // The macro decides how often the part runs, so stage 1 must not change anything in its stead.
                let around = self.scopes[depth - 1].speculated;
                let speculated =
                    if self.body.subject.is_careful() { self.stages.solver.any([around, late]) } else { around };
                self.scopes.push(Enclosure { fact: late, control: Some(expr.clone()), speculated });
            }
            self.operand(expr, part);
            self.scopes.truncate(depth);
            if evaluated.is_some() {
                // Stage 2 could not tell whether such a macro had run the part.
                let jumps = !self.body.survey.about(part).exits.is_empty();
                self.imply(if jumps { Always } else { Work(part.id) }, late);
            }
        }
        if let (Macro::Unknown, Some(hidden)) = (class, self.body.hidden.get(&expr.id)) {
            self.hidden_jumps(expr, hidden);
            self.keep_tokens(expr, hidden);
        }
    }

    /// Whether a macro may fail all of stage 1, which it can only do there.
    pub(super) fn fails_stage_one(&self, call: &Node) -> bool {
        let words = tokens::words(call.template.own_tokens());
        let returns = self.body.hidden.get(&call.id).is_some_and(|hidden| hidden.returns);
        let output = &self.body.subject.function.signature.output;
        output.failure.is_some()
            && (words.contains("bail")
                || words.contains("ensure")
                || (returns && output.value.at_stage_two().success().is_vague()))
    }

    /// A jump that cannot be seen cannot be recorded, so all that it leaves must be at one stage.
    fn hidden_jumps(&mut self, call: &Node, hidden: &Hidden) {
        let is_frame = |expr: &Node| matches!(expr.kind, Kind::Closure(_) | Kind::Deferred(_));
        let inside =
            self.targets.iter().rev().take_while(|target| target.id != TargetId::FUNCTION && !is_frame(&target.expr));
        let inside: Vec<Node> = inside.map(|target| target.expr.clone()).collect();
        let closure = self.targets.iter().rfind(|target| is_frame(&target.expr)).map(|target| Work(target.expr.id));
        let can_fail = self.body.subject.function.signature.output.failure.is_some();
        if let Some(frame_is_split) = closure.or((!can_fail).then_some(Always)).filter(|_| hidden.returns) {
            self.because(frame_is_split, Late(call.id), "{} may return", call);
        }
        if self.body.subject.is_careful() && hidden.returns && !self.fails_stage_one(call) {
            let frame = self
                .targets
                .iter()
                .rfind(|target| is_frame(&target.expr))
                .map_or(TargetId::FUNCTION, |target| target.id);
            self.leave(call, Jump::Break(frame));
        }
        let is_labelled = tokens::word_list(call.template.own_tokens()).iter().any(|word| word.starts_with('\''));
        let left = inside.iter().filter(|target| is_labelled || matches!(target.kind, Kind::Loop(..)));
        for target in left.take(if is_labelled { usize::MAX } else { 1 }).filter(|_| hidden.breaks) {
            self.because(Late(call.id), Control(target.id), "{} may jump out of it", call);
            self.imply(Control(target.id), Late(target.id));
            self.because(Work(target.id), Late(call.id), "{} may jump", call);
        }
    }

    /// At stage 2, a macro that looks at its tokens must get them as they were written.
    fn keep_tokens(&mut self, call: &Node, hidden: &Hidden) {
        let late = Late(call.id);
        if hidden.quotes {
            call.visit(&mut |part| {
                if !matches!(part.kind, Kind::Variable(_)) {
                    self.imply(late, Late(part.id));
                    self.imply(late, Control(part.id));
                }
            });
        }
        // `reshape` gives the macro a copy of a variable where it can, which leaves the original at stage 1.
        for id in self.body.needed_by_name(call) {
            if self.body.round == Round::Final || self.body.duplicate(call, id).is_none() {
                self.because(late, Variable(id), "{} needs it by name", call);
            }
        }
    }
}
