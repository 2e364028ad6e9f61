//! Stage-1 `if`, `match` and loops.

use super::{Checked, Checker, Want, Why};
use crate::check::term::{self, Arm, Branch, Form, Loop, Role, Style, Term, Yields};
use crate::desugar::control;
use crate::items::ty::Ty;
use crate::syntax::form;
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{Header, Kind, Macro, Node, Pattern, TargetId};
use crate::typing::methods::item_of;
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::Pat;

/// A name for the variant that records a match of `pattern`.
pub(super) fn variant_name(pattern: &Pat) -> String {
    let last = |path: &syn::Path| path.segments.last().map(|last| names::plain(&last.ident)).unwrap_or_default();
    match pattern {
        Pat::TupleStruct(syn::PatTupleStruct { path, .. })
        | Pat::Struct(syn::PatStruct { path, .. })
        | Pat::Path(syn::PatPath { path, .. }) => last(path),
        Pat::Ident(name) if names::is_capitalized(&name.ident) => names::plain(&name.ident),
        Pat::Or(syn::PatOr { cases, .. }) => cases.first().map(variant_name).unwrap_or_default(),
        Pat::Reference(syn::PatReference { pat, .. }) | Pat::Paren(syn::PatParen { pat, .. }) => variant_name(pat),
        Pat::Tuple(tuple) => tuple.elems.iter().map(variant_name).collect(),
        Pat::Slice(slice) if slice.elems.is_empty() => "Empty".to_owned(),
        Pat::Wild(_) | Pat::Ident(_) => "Other".to_owned(),
        _ => "Case".to_owned(),
    }
}

impl Checker<'_> {
    pub(super) fn if_chain(&mut self, expr: &Node, want: &Want) -> Checked {
        let has_else = expr.parts.len() % 2 == 1;
        let arm_want = if has_else { want } else { &Want::UNIT };
        let mut parts = Vec::new();
        for (index, part) in expr.parts.iter().enumerate() {
            parts.push(match index {
                0 => self.early(part, &Want::ground(Why::Condition)),
                _ if expr.is_if_arm(index) => self.skippable(part, arm_want),
                _ => self.skippable(part, &Want::ground(Why::Condition)),
            });
        }
        let needs_own_branch =
            |index: &usize| !parts[*index].term.is_ground() && (*index > 0 || form::has_test(expr.head()));
        let splits: Vec<usize> =
            (0..parts.len()).filter(|index| !expr.is_if_arm(*index)).filter(needs_own_branch).collect();
        if !splits.is_empty() {
            let replacement = control::conditions(&mut self.build(), expr, &splits);
            return self.rewrite(expr, replacement);
        }
        let (mut rust, mut arms, mut types) = (TokenStream::new(), Vec::new(), Vec::new());
        let mut parts = parts.into_iter().zip(&expr.parts);
        let mut head = None;
        while let Some((first, first_node)) = parts.next() {
            let slot = hole(arms.len() + 1);
            let (name, source, body) = match parts.next() {
                Some((body, _)) => {
                    let condition =
                        if head.is_none() { hole(0).into_token_stream() } else { first_node.to_token_stream() };
                    let keyword = head.as_ref().map(|_| quote!(else));
                    rust.extend(quote_spanned!(expr.span=> #keyword if #condition #slot));
                    head.get_or_insert(first.term);
                    let name = if let Kind::Test(pattern) = &first_node.kind {
                        variant_name(&pattern.syntax)
                    } else {
                        "Then".to_owned()
                    };
                    (name, quote!(if #first_node), body)
                }
                None => {
                    rust.extend(quote_spanned!(expr.span=> else #slot));
                    ("Else".to_owned(), quote!(else), first)
                }
            };
            types.push(body.ty);
            arms.push(Arm { name, source, late_pattern: None, attrs: Vec::new(), end: None, body: body.term });
        }
        if !has_else {
            rust.extend(hole(arms.len() + 1).into_token_stream());
            arms.push(Arm {
                name: "Else".to_owned(),
                source: quote!(else),
                late_pattern: None,
                attrs: Vec::new(),
                end: None,
                body: Term::nothing(),
            });
            types.push(Ty::UNIT);
        }
        let style = if has_else { Style::Expression } else { Style::ImplicitElse };
        let checked = self.branch(expr, (rust, style), head.unwrap_or_else(Term::nothing), arms, &types);
        if has_else {
            checked
        } else {
            self.conform(expr, checked, want)
        }
    }

    fn branch(
        &mut self,
        expr: &Node,
        (rust, style): (TokenStream, Style),
        head: Term,
        arms: Vec<Arm>,
        types: &[Ty],
    ) -> Checked {
        let ty = self.join(expr, types);
        let branch = Branch {
            site: self.site(),
            template: Template::new(rust),
            head,
            arms,
            style,
            yields: Yields::of(&ty),
            span: expr.span,
        };
        Checked::new(Form::Branch(Box::new(branch)), ty).or_ground(expr)
    }

    /// What stage 1 matches on. It may be mixed data, but not a `Next`.
    fn scrutinee(&mut self, expr: &Node) -> Checked {
        let checked = self.early(expr, &Want::ANY);
        self.reach.note_decision(&self.typer, expr);
        if checked.ty.is_late() {
            self.conform(expr, checked, &Want::ground(Why::Condition))
        } else {
            checked
        }
    }

    /// `let pattern = value` in a condition. If it is not ground, the `if` or `while` around it is rewritten.
    pub(super) fn test(&mut self, expr: &Node, pattern: &Pattern) -> Checked {
        let value = self.scrutinee(expr.head());
        let split = self.bind(pattern, &value.ty);
        self.inherit(pattern, expr.head());
        match value.is_view && split.late.is_none() {
            true => Checked::ground(expr, Ty::primitive("bool")),
            false => Checked::new(value.term, Ty::primitive("bool")).or_ground(expr),
        }
    }

    pub(super) fn matches(&mut self, expr: &Node, pattern: &Pattern) -> Checked {
        let value = self.scrutinee(expr.head());
        self.bind(pattern, &value.ty);
        let mut parts = vec![if value.is_view { Checked::ground(expr.head(), value.ty).term } else { value.term }];
        parts.extend(expr.guard().map(|guard| self.guard(guard)));
        Checked::new(Term::rust(Some(expr.template.clone()), None, parts, Role::Expression), Ty::primitive("bool"))
            .or_ground(expr)
    }

    fn guard(&mut self, guard: &Node) -> Term {
        let checked = self.skippable(guard, &Want::ground(Why::Condition));
        if checked.term.is_ground() {
            return checked.term;
        }
        self.error(guard, "a stage-1 guard cannot have a stage-2 part or a jump", "test it with an `if` inside the arm")
            .term
    }

    pub(super) fn match_arms(&mut self, expr: &Node, want: &Want) -> Checked {
        let value = self.scrutinee(expr.head());
        let (mut written, mut arms, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for arm in expr.arms() {
            let (Kind::Arm(pattern, attrs), Some((body, guard))) = (&arm.kind, arm.parts.split_last()) else {
                continue;
            };
            for pattern in alternatives(pattern, &value.ty) {
                let split = self.bind(&pattern, &value.ty);
                self.inherit(&pattern, expr.head());
                guard.iter().for_each(|guard| drop(self.guard(guard)));
                let checked = match expr.parts.len() {
                    2 => self.early(body, want),
                    _ => self.skippable(body, want),
                };
                let checked = self.mention_shared(&pattern, checked);
                let (early, slot) = (&split.early, hole(arms.len() + 1));
                let end = body.template.own_tokens().into_iter().last().map_or(body.span, |last| last.span());
                written.push(quote_spanned!(end=> #(#attrs)* #early #(if #guard)* => #slot,));
                let source = quote!(#pattern #(if #guard)*);
                arms.push(Arm {
                    name: variant_name(&pattern.syntax),
                    source,
                    late_pattern: split.late,
                    attrs: attrs.to_vec(),
                    end: Some(end),
                    body: checked.term,
                });
                types.push(checked.ty);
            }
        }
        if !value.is_view && value.ty.may_drop_at_stage_two() {
            // Stage 2 must keep the leaves until the arm ends, though it binds none.
            for arm in &mut arms {
                arm.late_pattern.get_or_insert_with(|| quote!(_));
            }
        }
        let only_looks = value.is_view && arms.iter().all(|arm| arm.late_pattern.is_none());
        let head = if only_looks { Checked::ground(expr.head(), value.ty).term } else { value.term };
        let scrutinee = hole(0);
        self.branch(
            expr,
            (quote_spanned!(expr.span=> match #scrutinee { #(#written)* }), Style::Expression),
            head,
            arms,
            &types,
        )
    }

    pub(super) fn repetition(&mut self, expr: &Node, target: TargetId, header: &Header, want: &Want) -> Checked {
        let value_want = if matches!(header, Header::Forever) { want } else { &Want::UNIT };
        let checked_header = match header {
            Header::For(pattern) => Some(self.for_header(expr, pattern)),
            Header::Forever | Header::While => None,
        };
        if let (Header::For(pattern), true) =
            (header, self.walk.chains.pending_maps.contains(&expr.head().unwrapped().id))
        {
            let replacement = crate::desugar::combinators::fused_loop(self.build(), expr, target, pattern);
            return self.rewrite(expr, replacement);
        }
        self.walk.holds.shared.clear();
        let escapes = self.reach.escapes;
        self.enter_loop(target, header, value_want);
        let condition = matches!(header, Header::While).then(|| self.early(expr.head(), &Want::ground(Why::Condition)));
        let body_node = expr.body();
        let body = self.skippable(body_node, &Want::UNIT);
        let body = if let Header::For(pattern) = header { self.mention_shared(pattern, body) } else { body }.term;
        let values = self.leave_target();
        if condition.as_ref().is_some_and(|condition| !condition.term.is_ground()) {
            let replacement = control::while_loop(&mut self.build(), expr, target);
            return self.rewrite(expr, replacement);
        }
        let (header, ty) = match (checked_header, condition) {
            (Some(header), _) => (header, Ty::UNIT),
            (None, Some(_)) => (term::LoopHead::While(expr.head().clone()), Ty::UNIT),
            (None, None) => (term::LoopHead::Forever, self.join(expr, &values)),
        };
        let is_forever = matches!(header, term::LoopHead::Forever);
        if is_forever && body.has_work && body.exits.is_empty() && self.reach.escapes == escapes {
            let keyword = expr.template.own_tokens().into_iter().find(|token| tokens::is_word(Some(token), "loop"));
            return self.error(
                keyword,
                "nothing at stage 1 ends this stage-1 loop, so stage 1 would never finish",
                "move the whole loop into `next!(…)`, or add a stage-1 `break`",
            );
        }
        let may_hide_jumps = body_node.any(&|part| matches!(part.kind, Kind::Macro(Macro::Unknown)));
        let repeated =
            Loop { site: self.site(), target, header, body, yields: Yields::of(&ty), may_hide_jumps, span: expr.span };
        let checked = Checked::new(Form::Loop(Box::new(repeated)), ty).or_ground(expr);
        if is_forever {
            checked
        } else {
            self.conform(expr, checked, want)
        }
    }

    fn for_header(&mut self, expr: &Node, pattern: &Pattern) -> term::LoopHead {
        let source = expr.head();
        self.note_loop_source(source);
        let iterator = self.scrutinee(source);
        let mut item =
            if matches!(iterator.ty, Ty::Error) { Ty::Error } else { item_of(&self.typer.as_iterator(&iterator.ty)) };

        if iterator.ty.is_mixed() && !item.is_mixed() {
            item = self
                .error(source, "stage 1 cannot iterate over this", "iterate over an array, slice, `Vec` or `Option`")
                .ty;
        }
        let split = self.bind(pattern, &item);
        self.inherit(pattern, source);
        if !iterator.ty.is_mixed()
            || (iterator.is_view && split.late.is_none() && item.any(&|ty| matches!(ty, Ty::Ref(..))))
        {
            let iterator = if iterator.is_view { Checked::ground(source, iterator.ty) } else { iterator };
            return term::LoopHead::For { pattern: split.early, late_pattern: None, iterator: iterator.term };
        }
        term::LoopHead::For {
            pattern: split.early,
            late_pattern: Some(split.late.unwrap_or_else(|| quote!(_))),
            iterator: iterator.term,
        }
    }
}

/// On mixed data each alternative of `a | b` is an arm of its own, since they bind different stage-2 parts.
fn alternatives(pattern: &Pattern, scrutinee: &Ty) -> Vec<Pattern> {
    match &pattern.syntax {
        Pat::Or(or) if scrutinee.is_mixed() && !pattern.variables.is_empty() => {
            or.cases.iter().map(|case| Pattern { syntax: case.clone(), ..pattern.clone() }).collect()
        }
        _ => vec![pattern.clone()],
    }
}
