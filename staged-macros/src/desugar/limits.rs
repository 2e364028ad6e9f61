//! A loop that stage 1 lays out only so far. Past that, stage 2 runs a copy of it as it is written.

use crate::syntax::builder::{holes, Builder};
use crate::syntax::form;
use crate::syntax::template::Template;
use crate::syntax::tree::{Expr, Header, Jump, Kind, Mutability, Node, TargetId, VarId};
use crate::util::ids::IdMap;
use crate::util::names;
use proc_macro2::Literal;
use quote::{quote, quote_spanned};
use std::rc::Rc;

pub struct LimitedLoop<'t> {
    pub repeated: &'t Node,
    /// The statements after it, if they need what it has changed.
    pub rest: &'t [Node],
    /// The stage-1 variables from before it that it or the rest changes.
    pub changed: Vec<VarId>,
    pub limit: usize,
}

impl LimitedLoop<'_> {
    /// The statements, and then the expression, that take the place of the loop and the rest.
    pub fn write(&self, build: &mut Builder) -> Option<(Vec<Node>, Node)> {
        let Kind::Loop(target, header) = &self.repeated.kind else { return None };
        let (span, runtime, [slot]) = (names::at(self.repeated.span), build.runtime.clone(), holes());
        let (late, limit) = (self.late_copy(build), Literal::usize_suffixed(self.limit));
        if let Header::For(_) = header {
            let source = build.copy(self.repeated.head());
            let fits = build.around(Kind::Other, quote_spanned!(span=> #runtime::has_at_most(#slot, #limit)), source);
            let early = self.with_rest(build);
            return Some((Vec::new(), build.branch(fits, early, Some(late), span)));
        }
        let left = build.fresh("iterations", span, Mutability::Mutable);
        let ([spent, tested], limit) =
            ([(); 2].map(|()| build.variable(left, span)), build.splice(quote!(#limit), &[], &[]));
        let spent = build.splice(quote_spanned!(span=> &mut #slot), &[spent], &[]);
        let runs_out = build.around(Kind::Other, quote_spanned!(span=> #runtime::runs_out(#slot)), spent);
        let counted = self.counted(build, *target, runs_out);
        let before = vec![build.bind(left, limit), build.statement(counted)];
        let is_broken = self.repeated.any(&|part| matches!(part.kind, Kind::Jump(Jump::Break(to)) if to == *target));
        if matches!(header, Header::Forever) && !is_broken {
            return Some((before, late));
        }
        let (has_ended, early) =
            (build.splice(quote_spanned!(span=> #slot > 0), &[tested], &[]), build.block(self.rest.to_vec(), span));
        Some((before, build.branch(has_ended, early, Some(late), span)))
    }

    fn with_rest(&self, build: &mut Builder) -> Node {
        let never_ends = self.rest.is_empty() && !form::is_unit(self.repeated);
        let mut parts = vec![if never_ends { self.repeated.clone() } else { build.statement(self.repeated.clone()) }];
        parts.extend(self.rest.iter().cloned());
        build.block(parts, self.repeated.span)
    }

    /// `next!({ let mut changed = changed; loop rest })`
    fn late_copy(&self, build: &mut Builder) -> Node {
        let (span, mut parts, mut renamed) = (self.repeated.span, Vec::new(), IdMap::new());
        for id in &self.changed {
            let (name, value) = (build.symbols.variable(*id).name.clone(), build.variable(*id, span));
            let own = build.symbols.new_variable(name, true);
            parts.push(build.bind(own, value));
            renamed.insert(*id, own);
        }
        let original = self.with_rest(build);
        parts.extend(build.copy_apart(&original, &mut renamed).parts.iter().cloned());
        let block = build.block(parts, span);
        build.next(block)
    }

    /// `loop { if runs_out { break } if condition { body } else { break } }`
    fn counted(&self, build: &mut Builder, target: TargetId, runs_out: Node) -> Node {
        let (span, [slot]) = (self.repeated.span, holes());
        let [first, second] = [(); 2].map(|()| {
            build.symbols.node(Kind::Jump(Jump::Break(target)), Template::new(quote!(break)), Vec::new(), span)
        });
        let iteration = match self.repeated.parts.as_slice() {
            [condition, body] => build.branch(condition.clone(), body.clone(), Some(second), span),
            _ => self.repeated.body().clone(),
        };
        let stop = build.branch(runs_out, first, None, span);
        let parts = vec![build.statement(stop), build.statement(iteration)];
        let (body, label) = (build.block(parts, span), form::written_label(self.repeated).into_iter());
        let template = Template::new(quote_spanned!(span=> #(#label:)* loop #slot));
        let kind = Kind::Loop(target, Header::Forever);
        Rc::new(Expr { id: self.repeated.id, kind, template, parts: vec![body], span })
    }
}
