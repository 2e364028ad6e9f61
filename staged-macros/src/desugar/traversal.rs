//! The `for` loop that an iterator's method stands for, written before stages are chosen.

use crate::items::ty::{Class, Printer, Ty};
use crate::items::Definitions;
use crate::syntax::builder::{holes, rebuilt, Builder};
use crate::syntax::tree::{self, Closure, Kind, Mutability, Node, Pattern, TargetId, VarId};
use crate::util::names;
use quote::{quote, quote_spanned};
use std::rc::Rc;

/// `source.method(…, |…, item| code)`, or `source.map(|item| code).method()`.
pub struct Traversal<'t> {
    call: &'t Node,
    pub ty: Ty,
    pub method: String,
    pub source: &'t Node,
    pub function: &'t Node,
    pub closure: &'t Closure,
    params: &'t [Pattern],
    item: &'t Pattern,
    pub code: Node,
}

impl<'t> Traversal<'t> {
    /// The parts of `call`, if it has the form of a traversal. `ty` gives its type.
    pub fn of(call: &'t Node, ty: Ty) -> Option<Self> {
        let method = call.method_name()?.to_string();
        let step = if call.arguments().is_empty() && call.receiver().is_method("map") { call.receiver() } else { call };
        let (source, function) = (step.receiver(), step.parts.last()?);
        let Kind::Closure(closure) = &function.kind else { return None };
        let (params, code) = (closure.params.as_slice(), function.body().clone());
        Some(Traversal { call, ty, method, source, function, closure, params, item: params.last()?, code })
    }

    /// What a `fold` starts from.
    pub fn initial(&self) -> Option<&Node> {
        self.call.arguments().first().filter(|_| self.call.arguments().len() == 2)
    }

    /// The methods that the loop takes the place of.
    pub fn method_names(&self) -> impl Iterator<Item = &proc_macro2::Ident> {
        let step = Some(self.call.receiver()).filter(|step| step.id != self.source.id);
        self.call.method_name().into_iter().chain(step.and_then(|step| step.method_name()))
    }
}

pub struct LoopWriter<'w, 'b> {
    pub build: &'w mut Builder<'b>,
    pub definitions: &'w Definitions,
}

impl LoopWriter<'_, '_> {
    /// What replaces the traversal, and with it the `question` mark that follows it, if there is one.
    /// With a `wrapper`, the traversal stops at the first failure of that kind.
    pub fn write(&mut self, traversal: Traversal, wrapper: Option<Class>, question: Option<&Node>) -> Option<Node> {
        let repeated = match (traversal.method.as_str(), wrapper, question) {
            (_, Some(_), Some(question)) => return self.questioned(traversal, question),
            (_, Some(wrapper), None) => self.until_failure(traversal, wrapper),
            ("any" | "all" | "find_map", ..) => Some(self.search(traversal)),
            _ => self.over_every_item(traversal),
        }?;
        Some(question.map_or(repeated.clone(), |question| rebuilt(question, vec![repeated])))
    }

    /// `source.try_fold(a, |a, item| code)?` is `source.fold(a, |a, item| code?)`.
    fn questioned(&mut self, traversal: Traversal, question: &Node) -> Option<Node> {
        let code = self.ending_in(question, &traversal.code);
        self.successes(Traversal { code, ..traversal })
    }

    /// `code`, with a copy of the `question` mark on the expression that ends its blocks.
    fn ending_in(&mut self, question: &Node, code: &Node) -> Node {
        match (&code.kind, code.parts.split_last()) {
            (Kind::Block(tree::Block { target: None, .. }) | Kind::Paren, Some((last, before))) => {
                rebuilt(code, before.iter().cloned().chain([self.ending_in(question, last)]).collect())
            }
            _ => self.build.symbols.node(
                question.kind.clone(),
                question.template.clone(),
                vec![code.clone()],
                question.span,
            ),
        }
    }

    /// `'failed: { Ok(source.fold(a, |a, item| match code { Ok(a) => a, Err(e) => break 'failed Err(e) })) }`
    fn until_failure(&mut self, traversal: Traversal, wrapper: Class) -> Option<Node> {
        let (span, runtime) = (names::at(traversal.call.span), self.build.runtime.clone());
        let ([first, second], target) = (holes(), self.build.symbols.new_target());
        let (success, pattern, failure) = if wrapper == Class::Option {
            let none = Pattern { syntax: syn::parse_quote!(#runtime::None), ..self.build.pattern(&[]) };
            (quote!(#runtime::Some), none, self.build.splice(quote_spanned!(span=> #runtime::None), &[], &[]))
        } else {
            let error = self.build.fresh("error", span, Mutability::Shared);
            let (pattern, value) = (self.build.variant_pattern("Err", error), self.build.variable(error, span));
            (
                quote!(#runtime::Ok),
                pattern,
                self.build.splice(quote_spanned!(span=> #runtime::Err(#first)), &[value], &[]),
            )
        };
        let parts = [self.build.operand(traversal.code.clone()), self.build.jump(target, Some(failure), span)];
        let present = self.build.symbols.fresh("present");
        let rust = quote_spanned!(span=> match #first { #success(#present) => #present, #first => #second });
        let code = self.build.splice(rust, &parts, &[pattern]);
        let value = self.successes(Traversal { code, ..traversal })?;
        let value = self.build.splice(quote_spanned!(span=> #success(#first)), &[value], &[]);
        Some(self.labelled(target, vec![value]))
    }

    /// A traversal that could fail, now that its code gives only what succeeded.
    fn successes(&mut self, traversal: Traversal) -> Option<Node> {
        match traversal.method.strip_prefix("try_") {
            Some(method) => self.over_every_item(Traversal { method: method.to_owned(), ..traversal }),
            None => Some(self.gathered(&traversal, |_, items| items)),
        }
    }

    fn over_every_item(&mut self, traversal: Traversal) -> Option<Node> {
        let Traversal { call, source, item, .. } = traversal;
        let (span, ty, code) = (names::at(call.span), traversal.ty.clone(), traversal.code.clone());
        let ([first, second], is_mapped) = (holes(), call.parts.len() == 1);
        match (traversal.method.as_str(), traversal.params) {
            ("for_each", [_]) => {
                let each = self.build.statement(code);
                Some(self.for_loop(item, source, vec![each]))
            }
            ("fold", [accumulator, _]) if call.parts.len() == 3 => {
                let (state, [now, before, after]) = self.state(call);
                let accumulator = self.build.declare(accumulator.clone(), Some(before), &[], span);
                let update = self.build.splice(quote_spanned!(span=> #first = #second), &[now, code], &[]);
                let each = vec![accumulator, self.build.statement(update)];
                Some(self.accumulation(&traversal, (state, call.first_argument().clone()), each, after))
            }
            (method @ ("sum" | "product"), [_]) if ty.is_number() && ty.is_nameable() => {
                let ((state, [now, after]), runtime) = (self.state(call), self.build.runtime.clone());
                let number = Printer { runtime: &runtime, definitions: self.definitions }.ground(&ty);
                let (op, method) = (if method == "sum" { quote!(+=) } else { quote!(*=) }, names::local(method));
                let neutral = quote_spanned!(span=> #runtime::Option::<#number>::None.into_iter().#method::<#number>());
                let neutral = self.build.splice(neutral, &[], &[]);
                let update = self.build.splice(quote_spanned!(span=> #first #op #second), &[now, code], &[]);
                let each = vec![self.build.statement(update)];
                Some(self.accumulation(&traversal, (state, neutral), each, after))
            }
            (method @ ("collect" | "max" | "min"), [_])
                if is_mapped && (method != "collect" || ty.class() == Class::Vec) =>
            {
                Some(
                    self.gathered(&traversal, |writer, items| {
                        rebuilt(call, vec![writer.build.method(items, "into_iter")])
                    }),
                )
            }
            _ => None,
        }
    }

    /// A new variable, and mentions of it.
    fn state<const N: usize>(&mut self, call: &Node) -> (VarId, [Node; N]) {
        let span = names::at(call.span);
        let state = self.build.fresh("state", span, Mutability::Mutable);
        (state, [(); N].map(|()| self.build.variable(state, span)))
    }

    /// Pushes each value of the code on a `Vec`, which `finish` makes the result from.
    fn gathered(&mut self, traversal: &Traversal, finish: impl FnOnce(&mut Self, Node) -> Node) -> Node {
        let (span, runtime, [items, value]) = (names::at(traversal.call.span), self.build.runtime.clone(), holes());
        let (state, [now, after]) = self.state(traversal.call);
        let push = self.build.splice(quote_spanned!(span=> #items.push(#value)), &[now, traversal.code.clone()], &[]);
        let empty = self.build.splice(quote_spanned!(span=> #runtime::Vec::new()), &[], &[]);
        let (each, result) = (vec![self.build.statement(push)], finish(self, after));
        self.accumulation(traversal, (state, empty), each, result)
    }

    /// `{ let mut state = initial; for item in source { each } result }`
    fn accumulation(
        &mut self,
        traversal: &Traversal,
        (state, initial): (VarId, Node),
        each: Vec<Node>,
        result: Node,
    ) -> Node {
        let declaration = self.build.bind(state, initial);
        let repeated = self.for_loop(traversal.item, traversal.source, each);
        let parts = vec![declaration, self.build.statement(repeated), result];
        let block = self.build.block(parts, names::at(traversal.call.span));
        self.build.operand(block)
    }

    /// `'found: { for item in source { if code { break 'found true } } false }`
    fn search(&mut self, traversal: Traversal) -> Node {
        let Traversal { method, source, item, code, .. } = traversal;
        let (span, target, [value]) = (names::at(code.span), self.build.symbols.new_target(), holes());
        let mut each = Vec::new();
        let (test, found, missed) = if method == "find_map" {
            let state = self.build.fresh("found", span, Mutability::Shared);
            let [tested, found] = [(); 2].map(|()| self.build.variable(state, span));
            let runtime = self.build.runtime.clone();
            each.push(self.build.bind(state, code));
            let none = self.build.splice(quote_spanned!(span=> #runtime::None), &[], &[]);
            (self.build.splice(quote_spanned!(span=> #runtime::Option::is_some(&#value)), &[tested], &[]), found, none)
        } else {
            let [found, missed] =
                [method == "any", method != "any"].map(|answer| self.build.splice(quote!(#answer), &[], &[]));
            let (code, not) = (self.build.operand(code), (method == "all").then(|| quote_spanned!(span=> !)));
            (self.build.splice(quote!(#not #value), &[code], &[]), found, missed)
        };
        let stop = self.build.jump(target, Some(found), span);
        each.push(self.build.branch(test, stop, None, span));
        let repeated = self.for_loop(item, source, each);
        let parts = vec![self.build.statement(repeated), missed];
        self.labelled(target, parts)
    }

    fn labelled(&mut self, target: TargetId, parts: Vec<Node>) -> Node {
        let span = names::at(parts[0].span);
        let block = self.build.labelled_block(Some(target), parts, span);
        self.build.operand(block)
    }

    fn for_loop(&mut self, item: &Pattern, source: &Node, mut each: Vec<Node>) -> Node {
        let (span, [items, body], mut item) = (names::at(source.span), holes(), item.clone());
        if item.annotation.is_some() {
            let whole = self.build.fresh("item", span, Mutability::Shared);
            let value = self.build.variable(whole, span);
            each.insert(0, self.build.declare(item, Some(value), &[], span));
            item = self.build.pattern(&[whole]);
        }
        let rust = quote_spanned!(span=> for #item in #items #body);
        let kind = Kind::Loop(self.build.symbols.new_target(), tree::Header::For(Rc::new(item)));
        let each = self.build.block(each, span);
        self.build.around_two(kind, rust, [source.clone(), each])
    }
}
