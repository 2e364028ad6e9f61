//! The `match` that a method of `Option`, `Result` or `bool` stands for, so that stage 1 can choose its arm.

use super::inline::{Inliner, Yield};
use crate::items::ty::{Class, Ty};
use crate::syntax::builder::{holes, Builder};
use crate::syntax::tree::{Closure, Jump, Kind, Node};
use crate::util::names;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

/// The value that `call` decides on: its receiver, or what a `map` or `then` before it was applied to.
pub fn subject(call: &Node) -> &Node {
    let receiver = call.receiver().unwrapped();
    match (receiver.is_method("map") || receiver.is_method("then")) && receiver.arguments().len() == 1 {
        true => receiver.receiver(),
        false => call.receiver(),
    }
}

/// `ty` is the type of `subject`, which is the receiver of `call` or the one that [`subject`] gives.
pub fn as_match(build: Builder, call: &Node, subject: &Node, ty: &Ty) -> Option<Node> {
    let (runtime, span, name) = (build.runtime.clone(), names::at(call.span), call.method_name()?.to_string());
    let mut cases = Cases { inliner: Inliner::new(build) };
    let [value, error, given] = ["present", "error", "given"].map(|base| cases.inliner.build.symbols.fresh(base));
    let (class, is_direct) = (ty.referent().class(), subject.id == call.receiver().id);
    let (some, none, errors) = match class {
        Class::Option | Class::Bool => (quote!(#runtime::Some), quote!(#runtime::None), Vec::new()),
        Class::Result => (quote!(#runtime::Ok), quote!(#runtime::Err(#error)), vec![quote!(#error)]),
        _ => return None,
    };
    let values = if class == Class::Bool && is_direct { Vec::new() } else { vec![quote!(#value)] };
    let mut eager = None;
    let (present, absent) = match (name.as_str(), call.arguments()) {
        ("then", [function]) if class == Class::Bool && is_direct => {
            let mapped = cases.apply(function, &values)?;
            (quote!(#some(#mapped)), none.clone())
        }
        _ if values.is_empty() => return None,
        ("map", [function]) => {
            let mapped = cases.apply(function, &values)?;
            (quote!(#some(#mapped)), none.clone())
        }
        ("and_then", [function]) => (cases.apply(function, &values)?, none.clone()),
        ("is_some_and" | "is_ok_and", [function]) => (cases.apply(function, &values)?, quote!(false)),
        ("is_none_or", [function]) => (cases.apply(function, &values)?, quote!(true)),
        ("unwrap_or_else", [function]) => (quote!(#value), cases.apply(function, &errors)?),
        ("or_else", [function]) => (quote!(#some(#value)), cases.apply(function, &errors)?),
        ("map_or_else", [fallback, function]) => (cases.apply(function, &values)?, cases.apply(fallback, &errors)?),
        ("ok_or_else" | "map_err", [function]) => {
            let failure = cases.apply(function, &errors)?;
            (quote!(#runtime::Ok(#value)), quote!(#runtime::Err(#failure)))
        }
        ("filter", [function]) if class != Class::Result => {
            let test = cases.apply(function, &[quote!(&#value)])?;
            (quote!(if (#test) { #some(#value) } else { #none }), none.clone())
        }
        ("map_or", [fallback, function]) if is_direct => {
            eager = Some(cases.inliner.part(fallback));
            (cases.apply(function, &values)?, quote!(#given))
        }
        _ => return None,
    };
    let mapping = match (is_direct, class) {
        (true, _) => None,
        (false, Class::Bool) => Some(cases.apply(call.receiver().unwrapped().first_argument(), &[])?),
        (false, _) => Some(cases.apply(call.receiver().unwrapped().first_argument(), &values)?),
    };
    let present = mapping.map_or(present.clone(), |mapped| quote!({ let #value = #mapped; #present }));
    let operand = cases.inliner.build.operand(subject.clone());
    let operand = cases.inliner.part(&operand);
    // A method finds a value that is `Copy` behind references, where a pattern would bind a reference.
    let stars = std::iter::successors(Some(ty), |ty| if let Ty::Ref(_, _, to) = ty { Some(&**to) } else { None });
    let stars = stars.skip(1).map(|_| quote!(*));
    let tested = quote!(#(#stars)* #operand);
    let choice = |tested: &TokenStream| match class {
        Class::Bool => quote_spanned!(span=> if #tested { #present } else { #absent }),
        _ => quote_spanned!(span=> match #tested { #some(#value) => #present, #none => #absent }),
    };
    let rust = match eager {
        Some(fallback) => after_both(&mut cases.inliner.build, &tested, (&given, &fallback), &choice),
        None => choice(&tested),
    };
    let written = cases.inliner.finish(rust);
    Some(cases.inliner.build.operand(written))
}

/// The receiver is evaluated first, and then the argument.
fn after_both(
    build: &mut Builder,
    receiver: &TokenStream,
    (name, argument): (&Ident, &Ident),
    choice: &dyn Fn(&TokenStream) -> TokenStream,
) -> TokenStream {
    let optional = build.symbols.fresh("optional");
    let choice = choice(&quote!(#optional));
    quote!({ let #optional = #receiver; let #name = #argument; #choice })
}

struct Cases<'s> {
    inliner: Inliner<'s>,
}

impl Cases<'_> {
    /// A call of `function`, unless evaluating it could have an effect or its annotations are needed.
    fn apply(&mut self, function: &Node, arguments: &[TokenStream]) -> Option<TokenStream> {
        let function = function.unwrapped();
        let closure = match &function.kind {
            Kind::Closure(closure) if closure.output.is_none() && closure.params.len() == arguments.len() => closure,
            Kind::Path(..) => return Some(self.inliner.apply(function, arguments, Yield::Value)),
            _ => return None,
        };
        let (target, body) = (closure.target, function.body());
        let leaves = body.any(&|expr| match expr.kind {
            Kind::Try(to) | Kind::Jump(Jump::Break(to)) => to == target,
            _ => self.inliner.build.symbols.hidden.get(&expr.id).is_some_and(|hidden| hidden.returns),
        });
        if !leaves {
            return Some(self.inliner.apply(function, arguments, Yield::Value));
        }
        // The jumps need a closure around them still.
        let ([inside], span) = (holes(), names::at(function.span));
        let bare = Closure { target, capture: None, params: Vec::new(), output: None };
        let bare =
            self.inliner.build.around(Kind::Closure(bare.into()), quote_spanned!(span=> || #inside), body.clone());
        let (bare, patterns) = (self.inliner.part(&bare), closure.params.iter());
        let patterns: Vec<Ident> = patterns.map(|pattern| self.inliner.pattern(pattern)).collect();
        Some(quote!({ #(let #patterns = #arguments;)* (#bare)() }))
    }
}
