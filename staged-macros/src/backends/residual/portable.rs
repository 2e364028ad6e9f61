//! Makes generated code fit to stand where there is no `staged` crate, no block and no `impl` around it.

use super::Library;
use crate::backends::unsplit;
use crate::emit::{mixed, receiver, Bodies};
use crate::items::Function;
use crate::plan::program::{Program, Unit};
use crate::syntax::tree::Stage;
use crate::util::names::{self, Namer};
use crate::util::tokens::{self, is_path_separator, is_punct, is_word};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, ToTokens};

/// Where std has what the runtime only re-exports.
const FROM_STD: [(&str, &str); 15] = [
    ("Box", "boxed"),
    ("Clone", "clone"),
    ("Default", "default"),
    ("From", "convert"),
    ("IntoIterator", "iter"),
    ("Iterator", "iter"),
    ("Option", "option"),
    ("Ordering", "cmp"),
    ("PhantomData", "marker"),
    ("Result", "result"),
    ("String", "string"),
    ("Vec", "vec"),
    ("drop", "mem"),
    ("identity", "convert"),
    ("replace", "mem"),
];

/// The runtime's steps that stage 2 takes, each without its name, and a place of any type for code that never runs.
const HELPERS: [(&str, &str); 11] = [
    ("stand_in", "<'a, T>() -> &'a T { ::core::unreachable!() }"),
    ("before", "<T>(value: T, _effects: ()) -> T { value }"),
    ("after", "<T>(_effects: (), value: T) -> T { value }"),
    (
        "paired_first",
        "<T, I: ::core::iter::IntoIterator<Item = T>>(items: I) -> ::core::iter::Map<I::IntoIter, fn(T) -> (T, ())> \
         { items.into_iter().map(|item| (item, ())) }",
    ),
    (
        "paired_second",
        "<T, I: ::core::iter::IntoIterator<Item = T>>(items: I) -> ::core::iter::Map<I::IntoIter, fn(T) -> ((), T)> \
         { items.into_iter().map(|item| ((), item)) }",
    ),
    ("probe", "<T>(temporary: T, pending: &mut bool) -> T { *pending |= ::core::mem::needs_drop::<T>(); temporary }"),
    ("pause", "() -> ::core::future::Ready<[u8; 6]> { ::core::future::ready([0; 6]) }"),
    (
        "future_of",
        "<R, F: ::core::future::Future<Output = R>>(_: F) -> ::core::marker::PhantomData<F> { ::core::marker::PhantomData }",
    ),
    (
        "leaves_variable",
        "<A, B>(_: (::core::marker::PhantomData<A>, ::core::marker::PhantomData<B>)) -> bool \
         { ::core::mem::size_of::<A>() > ::core::mem::size_of::<B>() }",
    ),
    ("type_of", "<T>(_: &T) -> ::core::marker::PhantomData<T> { ::core::marker::PhantomData }"),
    ("needs_drop", "<T>(_: ::core::marker::PhantomData<T>) -> bool { ::core::mem::needs_drop::<T>() }"),
];

/// Around an item in a body, which has its own `Self`, `self` and lifetimes.
pub const SEALED: &str = "__staged_item";

pub struct Portable {
    /// A name for each of `HELPERS` that hides nothing.
    helpers: Vec<Ident>,
}

impl Portable {
    pub fn new(program: &Program) -> Self {
        let items = program.source.items.iter().map(ToTokens::to_token_stream);
        let mut namer = Namer::avoiding(program.source.functions.iter().map(Function::tokens).chain(items).collect());
        Portable { helpers: HELPERS.iter().map(|(name, _)| namer.fresh(name)).collect() }
    }

    /// A signature or a type in one.
    pub fn signature(&self, program: &Program, unit: &Unit, rust: TokenStream) -> TokenStream {
        let (rust, owner) = (receiver::rename(rust, &program.names.this), unit.function.self_type().map(as_path));
        let rust = receiver::replace(rust, "Self", &|_, _| owner.clone());
        // A closure is given the number of the call, in place of a record.
        let boundaries = &unit.function.signature.closure_boundaries;
        let rust = tokens::replace_names(rust, &|name, _| boundaries.contains(name).then(|| quote!(u32)));
        self.without_runtime(rust, &unit.runtime)
    }

    /// Code or a type in a body, which may be put in a function with other lifetimes.
    pub fn local(&self, program: &Program, unit: &Unit, rust: TokenStream) -> TokenStream {
        let own = unit.function.signature.lifetimes().chain(&unit.generics.lifetimes);
        let own: Vec<String> = own.map(ToString::to_string).collect();
        let rust = self.signature(program, unit, rust);
        tokens::replace_lifetimes(rust, &|name| own.iter().any(|own| own == name).then(|| "'_".to_owned()))
    }

    fn without_runtime(&self, rust: TokenStream, runtime: &TokenStream) -> TokenStream {
        let prefix: Vec<String> = quote!(#runtime::).into_iter().map(|token| token.to_string()).collect();
        let (input, mut output): (Vec<TokenTree>, _) = (rust.into_iter().collect(), TokenStream::new());
        let mut rest = input.as_slice();
        while let [first, others @ ..] = rest {
            let is_runtime = rest
                .iter()
                .zip(&prefix)
                .all(|(token, wanted)| !matches!(token, TokenTree::Group(_)) && token.to_string() == *wanted);
            if let Some(path) = rest.get(prefix.len()).filter(|_| is_runtime).and_then(|name| self.path_of(name)) {
                output.extend(path);
                rest = &rest[prefix.len() + 1..];
                continue;
            }
            output.extend([match first {
                TokenTree::Group(group) => tokens::regroup(group, self.without_runtime(group.stream(), runtime)),
                other => other.clone(),
            }]);
            rest = others;
        }
        output
    }

    fn path_of(&self, name: &TokenTree) -> Option<TokenStream> {
        let text = name.to_string();
        if let Some(index) = HELPERS.iter().position(|(helper, _)| *helper == text) {
            return Some(self.helpers[index].to_token_stream());
        }
        let module = match text.as_str() {
            "unreachable" => return Some(quote!(::core::unreachable!)),
            "Some" | "None" => return Some(quote!(::core::option::Option::#name)),
            "Ok" | "Err" => return Some(quote!(::core::result::Result::#name)),
            "Range" | "RangeInclusive" | "Fn" => "ops",
            _ => FROM_STD.iter().find(|(listed, _)| *listed == text)?.1,
        };
        let krate = names::local(if ["boxed", "string", "vec"].contains(&module) { "std" } else { "core" });
        let module = names::local(module);
        Some(quote!(::#krate::#module::#name))
    }

    /// The name and the text of each item that the macro generates and stage 2 may need.
    pub fn items(&self, library: &Library) -> Vec<(String, String)> {
        let (program, first) = (library.program, library.members[0]);
        let definitions = &program.source.definitions;
        let text = |item: TokenStream| self.without_runtime(item, &first.runtime).to_string();
        let helpers = self.helpers.iter().zip(HELPERS);
        let mut items: Vec<(String, String)> =
            helpers.map(|(name, (_, rest))| (name.to_string(), format!("fn {name}{rest}"))).collect();
        for item in program.source.items.iter().filter(|item| mixed::is_mixed_type(item, definitions)) {
            let forms = mixed::at_stage(item, Stage::Two, first.printer()).into_iter();
            for mut form in forms.chain([unsplit::data(item, definitions)]) {
                if let Some(head) = mixed::head(&mut form) {
                    head.attrs.retain(|attr| !attr.path().is_ident("allow") && !attr.path().is_ident("doc"));
                }
                let name = crate::lower::item_names(&form).first().map(names::plain);
                items.extend(name.map(|name| (name, text(form.to_token_stream()))));
            }
        }
        let is_needed = |unit: &Unit| {
            let (function, is_member) = (unit.function, library.members.iter().any(|member| member.id == unit.id));
            // With `unsplit` the plain function is the user's to bring into scope.
            (function.options.generalizes() && is_member)
                || (function.is_called_unsplit && function.options.unsplit.is_none())
        };
        // A method cannot be declared in a function's body, so a plain method is left a free name.
        for unit in program.spread(&is_needed, &|unit| unit.callees()) {
            if unit.function.owner.is_none() {
                items.push((names::plain(unit.function.name()), text(unsplit::function(unit, Bodies::Real))));
            }
        }
        items
    }
}

/// `ty` in a form that is right both as a type and at the start of an expression.
fn as_path(ty: &syn::Type) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in tokens::elide_lifetimes(ty.to_token_stream()) {
        let has_separator = output.len() >= 2 && is_path_separator(&output[output.len() - 2..]);
        if is_punct(Some(&token), '<') && !has_separator {
            output.extend(quote!(::));
        }
        output.push(token);
    }
    output.into_iter().collect()
}

/// The text of `rust`, with each sealed item opened.
pub fn text(rust: TokenStream) -> String {
    fn open(rust: TokenStream) -> TokenStream {
        let mut output: Vec<TokenTree> = Vec::new();
        for token in rust {
            match token {
                TokenTree::Literal(item) if is_word(output.last(), SEALED) => {
                    output.pop();
                    if let syn::Lit::Str(text) = syn::Lit::new(item) {
                        output.extend(text.value().parse::<TokenStream>().unwrap_or_default());
                    }
                }
                TokenTree::Group(group) => output.push(tokens::regroup(&group, open(group.stream()))),
                other => output.push(other),
            }
        }
        output.into_iter().collect()
    }
    open(rust).to_string()
}
