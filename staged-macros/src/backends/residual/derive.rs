//! `#[derive(Lift)]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned, ToTokens};
use syn::spanned::Spanned;
use syn::{parse_quote, Fields, Item};

pub fn derive(item: TokenStream) -> TokenStream {
    syn::parse2(item).and_then(|item| implement(&item)).unwrap_or_else(syn::Error::into_compile_error)
}

fn implement(item: &Item) -> syn::Result<TokenStream> {
    let (attrs, name, generics, cases): (_, _, _, Vec<(TokenStream, String, &Fields)>) = match item {
        Item::Struct(item) => {
            (&item.attrs, &item.ident, &item.generics, vec![(quote!(Self), item.ident.to_string(), &item.fields)])
        }
        Item::Enum(item) => {
            let cases = item.variants.iter().map(|syn::Variant { ident, fields, .. }| {
                (quote!(Self::#ident), format!("{}::{ident}", item.ident), fields)
            });
            (&item.attrs, &item.ident, &item.generics, cases.collect())
        }
        _ => {
            let message = "`Lift` cannot tell which field of a union is in use\nhelp: implement `Lift` by hand";
            return Err(syn::Error::new(proc_macro2::Span::call_site(), message));
        }
    };
    let mut krate: syn::Path = parse_quote!(::staged);
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("lift")) {
        attr.parse_nested_meta(|setting| {
            if !setting.path.is_ident("crate") {
                return Err(setting.error("`lift` has no such setting\nhelp: write `#[lift(crate = path)]`"));
            }
            krate = setting.value()?.call(syn::Path::parse_mod_style)?;
            Ok(())
        })?;
    }
    let runtime = quote!(#krate::__private);
    let mut generics = generics.clone();
    generics.type_params_mut().for_each(|parameter| parameter.bounds.push(parse_quote!(#runtime::Lift)));
    let (parameters, arguments, clause) = generics.split_for_impl();
    let arms = cases.iter().map(|(path, text, fields)| arm(path, text, fields, &runtime));
    Ok(quote! {
        #[automatically_derived]
        impl #parameters #runtime::Lift for #name #arguments #clause {
            fn lift(&self) -> #runtime::String {
                match *self { #(#arms)* }
            }
        }
    })
}

fn arm(path: &TokenStream, text: &str, fields: &Fields, runtime: &TokenStream) -> TokenStream {
    let members: Vec<syn::Member> = fields.members().collect();
    let variables: Vec<_> = (0..members.len()).map(|index| format_ident!("__field_{index}")).collect();
    let list = |slot: &dyn Fn(&syn::Member) -> String| members.iter().map(slot).collect::<Vec<_>>().join(", ");
    let format = match fields {
        Fields::Named(_) => format!("{text} {{{{ {} }}}}", list(&|name| format!("{}: {{}}", name.to_token_stream()))),
        Fields::Unnamed(_) => format!("{text}({})", list(&|_| "{}".to_owned())),
        Fields::Unit => text.to_owned(),
    };
    let values = fields.iter().zip(&variables).map(|(field, variable)| {
        let ty = &field.ty;
        quote_spanned!(crate::util::names::at(ty.span())=> <#ty as #runtime::Lift>::lift(#variable))
    });
    quote!(#path { #(#members: ref #variables),* } => #runtime::format!(#format #(, #values)*),)
}
