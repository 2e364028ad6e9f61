//! Blocks and `let`s.

use super::{Gives, Writer};
use crate::infer::solver::Fact::{Skipped, Work};
use crate::syntax::builder::{holes, rebuilt};
use crate::syntax::form;
use crate::syntax::template::Template;
use crate::syntax::tree::{Block, Kind, Macro, Mutability, Node, Pattern, VarId};
use crate::util::{names, tokens};
use quote::{quote, quote_spanned, ToTokens};
use std::rc::Rc;
use syn::Attribute;

impl Writer<'_> {
    pub(super) fn early_block(&mut self, expr: &Node, gives: Gives) -> Node {
        if gives == Gives::Nothing && form::has_valued_break(expr) {
            let block = self.early_block(expr, if self.is_late(expr) { Gives::Next } else { Gives::Ground });
            return self.discard(block, gives);
        }
        let parts = match &expr.kind {
            Kind::Block(Block { target: Some(target), .. }) if self.stages.holds(Skipped(*target)) => {
                let inside = self.region(gives, |writer| {
                    let parts = writer.early_parts(expr, gives);
                    writer.build.block(parts, expr.span)
                });
                vec![inside]
            }
            _ => self.early_parts(expr, gives),
        };
        self.build.reblock(expr, parts)
    }

    fn early_parts(&mut self, block: &Node, gives: Gives) -> Vec<Node> {
        let (outside, mut parts) = (self.shared.clone(), Vec::new());
        let end = block.parts.iter().position(|part| self.body.types.diverges(part)).unwrap_or(block.parts.len());
        // Stage 1 never gets past a jump, so stage 2 would have no types for what it holds there.
        let is_kept = self.typed_operands.contains(&block.id)
            && !block.parts.iter().skip(end + 1).any(|part| self.holds_anything(part));
        let is_live = |(index, part): &(usize, &Node)| *index <= end || is_kept || matches!(part.kind, Kind::Item(_));
        for (_, part) in block.parts.iter().enumerate().filter(is_live) {
            self.share(part, block, &mut parts);
            match &part.kind {
                Kind::Item(_) => parts.push(part.clone()),
                Kind::Let(pattern, attrs) => self.early_let(part, pattern, attrs, &mut parts),
                Kind::Statement(attrs) => parts.push(self.early_statement(part, part.operand(), attrs)),
                _ if gives == Gives::Nothing && !self.body.types.diverges(part) => {
                    // The user has not written the `;` that rustc would warn about.
                    let is_valued = matches!(part.kind, Kind::Call | Kind::Method(..) | Kind::Macro(Macro::Unknown))
                        && self.body.types.get(part).is_nameable()
                        && !self.body.types.get(part).is_unit()
                        && !part.any(&|inner| self.stages.sites.contains_key(&inner.id));
                    let attrs: Vec<Attribute> =
                        is_valued.then(|| syn::parse_quote!(#[allow(unused_must_use)])).into_iter().collect();
                    parts.push(self.early_statement(part, part, &attrs))
                }
                _ => parts.push(self.early(part, gives)),
            }
        }
        self.shared = outside;
        if matches!(gives, Gives::Next | Gives::Last) && block.statements().1.is_none() && end == block.parts.len() {
            // The block ends in a jump that only rustc can see, or else its value is `()`.
            let runtime = &self.build.runtime;
            let value = if self.body.types.expects_value(block) { quote!(#runtime::unreachable()) } else { quote!(()) };
            parts.push(self.build.splice(quote!(next!(#value)), &[], &[]));
        }
        parts
    }

    fn holds_anything(&self, code: &Node) -> bool {
        self.stages.is_held(code)
            || self.stages.sites.contains_key(&code.id)
            || code.parts.iter().any(|part| self.holds_anything(part))
    }

    fn early_statement(&mut self, statement: &Node, expr: &Node, attrs: &[Attribute]) -> Node {
        if statement.is_statement() && self.is_ground(statement) {
            return statement.clone();
        }
        let mut code = self.early(expr, Gives::Nothing);
        if let (Kind::Block(_), false, [only]) =
            (&code.kind, matches!(expr.kind, Kind::Block(_)), code.parts.as_slice())
        {
            code = if let Kind::Statement(_) = only.kind { only.operand().clone() } else { code };
        }
        if Rc::ptr_eq(&code, expr) && statement.is_statement() {
            return statement.clone();
        }
        self.statement(code, attrs)
    }

    fn statement(&mut self, code: Node, attrs: &[Attribute]) -> Node {
        if attrs.is_empty() {
            return self.build.statement(code);
        }
        let [value] = holes();
        self.build.around(Kind::Statement(attrs.into()), quote!(#(#attrs)* { #value; }), code)
    }

    fn early_let(&mut self, expr: &Node, pattern: &Pattern, attrs: &[Attribute], parts: &mut Vec<Node>) {
        if self.is_late(expr) && pattern.as_variable().is_some() && expr.parts.len() < 2 {
            let value = expr.value().map(|value| self.early(value, Gives::Next));
            let written = self.plain_annotation(pattern).or_else(|| value.is_none().then(|| syn::parse_quote!(_)));
            let annotation = written.map(|written| syn::parse_quote!(Next<#written>));
            return parts.push(self.build.declare(Pattern { annotation, ..pattern.clone() }, value, attrs, expr.span));
        } else if self.is_late(expr) {
            return self.take_apart(expr, pattern, parts);
        }
        let mut written: Vec<Node> = expr.parts.iter().take(1).map(|value| self.early(value, Gives::Ground)).collect();
        if let Some(otherwise) = expr.otherwise() {
            let otherwise = self.early(otherwise, Gives::Nothing);
            written.push(self.build.braced(otherwise));
        }
        parts.push(match expr.value() {
            Some(value) if self.stages.divided.contains_key(&value.id) => {
                self.build.declare(Pattern { annotation: None, ..pattern.clone() }, written.pop(), attrs, expr.span)
            }
            _ => rebuilt(expr, written),
        });
    }

    fn plain_annotation(&self, pattern: &Pattern) -> Option<syn::Type> {
        pattern.annotation.as_ref().map(|written| self.body.subject.source.definitions.plain_type(written))
    }

    /// A stage-1 pattern cannot look inside a `Next`. So `let (a, b) = value;` becomes
    /// `let both = next!({ let (a, b) = value; (a, b) }); let a = next!(prev!(both).0); …`.
    fn take_apart(&mut self, expr: &Node, pattern: &Pattern, parts: &mut Vec<Node>) {
        let span = names::at(expr.span);
        let ids: Vec<VarId> = pattern.variables.iter().map(|(_, id)| *id).collect();
        let Some(value) = expr.value() else {
            for id in ids {
                let pattern = Pattern { annotation: Some(syn::parse_quote!(Next<_>)), ..self.build.pattern(&[id]) };
                parts.push(self.build.declare(pattern, None, &[], span));
            }
            return;
        };
        let mut written = vec![self.late(value)];
        let borrows =
            matches!(value.kind, Kind::Borrow(_)) || tokens::words(pattern.syntax.to_token_stream()).contains("ref");
        if borrows && !form::is_place(value) {
            // A temporary that the variables borrow from must live as long as they do.
            let (whole, quoted) =
                (self.build.fresh("whole", span, Mutability::Mutable), self.build.next(written.remove(0)));
            parts.push(self.build.bind(whole, quoted));
            let whole = self.build.variable(whole, span);
            written.push(self.build.prev(whole));
        }
        if let Some(otherwise) = expr.otherwise() {
            let otherwise = self.late(otherwise);
            written.push(self.build.braced(otherwise));
        }
        let (inner, declaration) = self.late_copy_of(expr, pattern, written);
        let values = inner.iter().map(|id| self.build.variable(*id, span)).collect();
        let values = self.build.tuple(values, span);
        let code = self.build.block(vec![declaration, values], span);
        let quoted = self.build.next(code);
        let all = match ids.as_slice() {
            [] => return parts.push(self.build.statement(quoted)),
            [only] => return parts.push(self.build.bind(*only, quoted)),
            _ => self.build.fresh("parts", span, Mutability::Shared),
        };
        parts.push(self.build.bind(all, quoted));
        for (index, id) in ids.into_iter().enumerate() {
            let ([tuple], index, all) = (holes(), syn::Index::from(index), self.build.variable(all, span));
            let component = self.build.splice(quote_spanned!(span=> next!(prev!(#tuple).#index)), &[all], &[]);
            parts.push(self.build.bind(id, component));
        }
    }

    /// The `let` as stage-2 code, with new and immutable variables.
    fn late_copy_of(&mut self, expr: &Node, pattern: &Pattern, parts: Vec<Node>) -> (Vec<VarId>, Node) {
        let mut inner = Pattern { annotation: self.plain_annotation(pattern), ..pattern.immutable() };
        inner.variables.iter_mut().for_each(|(name, id)| *id = self.build.symbols.new_variable(name.clone(), false));
        let ([value, otherwise], ids) = (holes(), inner.variables.iter().map(|(_, id)| *id).collect());
        let otherwise = (parts.len() > 1).then(|| quote!(else #otherwise));
        let template = Template::new(quote_spanned!(expr.span=> let #inner = #value #otherwise;));
        (ids, self.build.symbols.node(Kind::Let(Rc::new(inner), [].into()), template, parts, expr.span))
    }

    /// Whether a block that stage-2 code uses can be stage-2 code itself.
    pub(super) fn has_only_late_statements(&self, block: &Node) -> bool {
        let (statements, tail) = block.statements();
        let is_late = |statement: &Node| match &statement.kind {
            Kind::Let(pattern, _) => {
                self.is_late(statement) && !tokens::words(pattern.annotation.to_token_stream()).contains("Next")
            }
            Kind::Statement(_) => self.runs_late(statement.operand()),
            _ => false,
        };
        let is_held_whole =
            !self.is_late(block) && !self.is_discarded(block) && tail.is_some() && !self.body.types.diverges(block);
        !is_held_whole && statements.iter().all(is_late) && (self.stages.holds(Work(block.id)) || statements.is_empty())
    }

    pub(super) fn late_block(&mut self, block: &Node) -> Node {
        let part = |part: &Node| match &part.kind {
            Kind::Item(_) => part.clone(),
            Kind::Let(..) => self.late_operation(part),
            Kind::Statement(attrs) => {
                let code = self.late(part.operand());
                self.statement(code, attrs)
            }
            _ if self.is_discarded(part) && !self.body.types.diverges(part) => {
                let code = self.late(part);
                self.statement(code, &[])
            }
            _ => self.late(part),
        };
        rebuilt(block, block.parts.iter().map(part).collect())
    }
}
