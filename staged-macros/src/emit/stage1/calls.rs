//! The stage-1 rule for a call: the callee's stage 1, whose boundary or link is recorded.

use super::{worklist, Stage1};
use crate::check::term::{Call, Callee, Outcome, Receiver};
use crate::emit::both_stages::{self, Emitter};
use crate::emit::fragment::{lines_to_rust, Fragment, Line, ValueKind};
use crate::emit::nodes;
use crate::emit::tuples::{regroup, Regroup};
use crate::items::ty::Class;
use crate::plan::recursion::Recursion;
use crate::plan::shape::Target;
use crate::syntax::template::{as_operand, Filler};
use crate::syntax::tree::Stage;
use crate::util::names;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};

impl Stage1<'_> {
    pub(super) fn call(&mut self, call: &Call) -> Fragment {
        let (runtime, names) = (&self.unit.runtime, &self.program.names);
        let closure = if let Callee::Closure { value, .. } = &call.callee {
            Some(as_operand(self.term(value).into_expr()))
        } else {
            None
        };
        let (front, arguments) = both_stages::arguments(self, &call.args);
        let Some(&field) = self.unit.shape.field_at.get(&call.site) else {
            let unused = arguments.into_iter().map(|(_, value)| Line::Rust(quote!(let _ = #value;)));
            let value =
                call.output.has_early_value().then(|| Fragment::value(quote!(unreachable!()), ValueKind::Generated));
            return value.unwrap_or_default().after(front.into_iter().chain(unused).collect());
        };
        if let (Recursion::Graph { .. }, Some(callee)) = (&self.unit.group.recursion, self.unit.group.callee(call)) {
            let target = self.unit.shape.target_of(call).unwrap_or(Target::Node(callee));
            let link = worklist::link(self.program, &self.program[callee], call, target, arguments);
            return Fragment::lines(vec![self.recorder.write(field, link)]).after(front);
        }
        let values: Vec<TokenStream> = arguments.into_iter().map(|(_, value)| value).collect();
        let mut result = match closure {
            Some(closure) => quote_spanned!(names::at(call.name.span())=> #closure(#(#values),*)),
            None => self.invoke(call, values),
        };
        if let Some(handling) = &call.handling {
            result = handling.fill(&mut |_| Filler::Verbatim(result.clone()));
        }
        let (value, boundary) = (&names.value, &names.boundary);
        let whole = regroup(
            Fragment::value(quote!(#value), ValueKind::Generated),
            &call.output.value,
            Stage::One,
            Regroup::Join,
        )
        .into_expr();
        let (packed, whole) = match (call.output.has_early_value(), call.output.value.tuple_forms(Stage::One)) {
            (true, _) => (quote!((#value, #boundary)), Some(whole)),
            (false, forms) => (quote!(#boundary), forms.map(|(whole, _)| whole)),
        };
        let write = |value: TokenStream| lines_to_rust(vec![self.recorder.write(field, value)]);
        let fragment = match (call.outcome, whole) {
            (Outcome::Caught(class), whole) => {
                let (success, failure) = if class == Class::Option {
                    (quote!(#runtime::Some), quote!(#runtime::None))
                } else {
                    (quote!(#runtime::Ok), quote!(#runtime::Err(#value)))
                };
                let (succeeded, failed, whole) = (
                    write(quote!(#runtime::Some(#boundary))),
                    write(quote!(#runtime::None)),
                    whole.unwrap_or_else(|| quote!(())),
                );
                Fragment::value(
                    quote!(match #result { #success(#packed) => { #succeeded #success(#whole) } #failure => { #failed #failure } }),
                    ValueKind::Generated,
                )
            }
            (_, Some(whole)) => {
                let write = write(quote!(#boundary));
                Fragment::value(quote!(match #result { #packed => { #write #whole } }), ValueKind::Generated)
            }
            (_, None) => Fragment::lines(vec![self.recorder.write(field, result)]),
        };
        fragment.after(front)
    }

    /// The call of a function's stage 1.
    fn invoke(&self, call: &Call, mut values: Vec<TokenStream>) -> TokenStream {
        let (names, span) = (&self.program.names, names::at(call.name.span()));
        let boundary = self.unit.generics.rename(self.program.callee_boundary(self.unit, call));
        let (callee, receiver) = match &call.callee {
            Callee::Seen { id, receiver, .. } => (&self.program[*id], *receiver),
            Callee::UnseenMethod { owner, .. } => {
                let name = quote::format_ident!("{}_stage1", call.name, span = call.name.span());
                return quote_spanned!(span=> #owner::#name(#(#values),*));
            }
            _ => return quote_spanned!(span=> <#boundary>::stage1(#(#values),*)),
        };
        let is_recursive = self.unit.group.callee(call).is_some();
        let (runtime, overflow) = (&self.unit.runtime, &names.overflow);
        let is_inner = callee.has_inner_entry() && (self.unit.has_limit || callee.is_late());
        let name = match (is_recursive, is_inner) {
            (true, _) => callee.helper_name(nodes::STAGE_1_HELPER),
            (false, true) => callee.helper_name(nodes::inner_entry(callee)),
            (false, false) => callee.entry_name("stage1"),
        };
        values.extend(is_recursive.then(|| names.nodes.to_token_stream()));
        if is_inner && callee.has_limit {
            values.push(if self.unit.has_limit { quote!(#overflow) } else { quote!(&#runtime::Overflow::panicking()) });
        }
        match (receiver, callee.function.owner_name()) {
            (Receiver::Dotted, _) => {
                let (receiver, turbofish) = (
                    as_operand(values.remove(0)),
                    is_recursive.then(|| callee.generics.method_turbofish(callee.function)),
                );
                quote_spanned!(span=> #receiver.#name #turbofish(#(#values),*))
            }
            _ if is_recursive => {
                let path = callee.helper_path(nodes::STAGE_1_HELPER);
                quote_spanned!(span=> #path(#(#values),*))
            }
            (_, Some(owner)) => quote_spanned!(span=> #owner::#name(#(#values),*)),
            (_, None) => quote_spanned!(span=> <#boundary>::#name(#(#values),*)),
        }
    }
}
