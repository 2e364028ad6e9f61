//! `residual`: each function's stage 2 as a template, and code that describes a boundary to the runtime, which
//! fills the templates in.

mod dead_code;
pub mod derive;
mod describe;
mod function;
mod portable;
mod self_typed;
mod slots;
mod templates;

use crate::check::term::{Callee, Form};
use crate::emit::functions::{Audience, Functions, Method, Prototype};
use crate::emit::{implement, Bodies};
use crate::plan::generics::Host;
use crate::plan::program::{Program, Unit};
use crate::syntax::tree::Stage;
use crate::util::error::Errors;
use crate::util::tokens;
use portable::Portable;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

/// The functions that have the option, and those that they call.
fn members<'a>(program: &'a Program<'a>) -> Vec<&'a Unit<'a>> {
    program.with_inner_boundaries(&|unit| unit.function.options.residual.is_some())
}

fn takes_closures(unit: &Unit) -> bool {
    !unit.function.signature.closure_boundaries.is_empty()
}

pub fn check(program: &Program, errors: &mut Errors) {
    let members = members(program);
    for unit in &members {
        let (function, name) = (unit.function, unit.function.display_name());
        if let Some(generic) =
            function.signature.generics.iter().find(|it| !matches!(it, syn::GenericParam::Lifetime(_)))
        {
            let problem =
                format!("`residual` must name every type in the source that it writes, but `{name}` is generic");
            errors.report(generic, problem, "use a concrete type or value, or remove `residual`");
        }
        let is_called = || members.iter().any(|caller| caller.id != unit.id && caller.callees().contains(&unit.id));
        if takes_closures(unit) && !is_called() {
            let problem = format!("`residual` cannot see the closure that is passed to `{name}`");
            let help = "call it from a staged function in the same `#[staged(residual)] mod`";
            errors.report(function.name(), problem, help);
        }
        unit.body.term.visit(&mut |term| match &term.form {
            Form::Call(call) if matches!(call.callee, Callee::Unseen { .. } | Callee::UnseenMethod { .. }) => {
                let problem = format!("`residual` needs the source of `{}`, which is outside this item", call.name);
                errors.report(
                    &call.name,
                    problem,
                    "put both functions in one `#[staged(residual)] mod` or `impl` block",
                );
            }
            Form::Item(_, item, stages)
                if stages.contains(&Stage::Two) && tokens::words(item.clone()).contains("static") =>
            {
                let problem = "`residual` writes a body once for each call, and each would get a `static` of its own";
                errors.report(item, problem, "declare it outside the function");
            }
            _ => {}
        });
    }
}

/// The functions of a block that have templates. The runtime knows each by its position here.
struct Library<'a> {
    program: &'a Program<'a>,
    members: Vec<&'a Unit<'a>>,
    portable: Portable,
}

impl Library<'_> {
    fn number(&self, function: crate::items::FunctionId) -> usize {
        self.members.iter().position(|member| member.id == function).unwrap_or_default()
    }
}

pub fn items(program: &Program, bodies: Bodies) -> TokenStream {
    let members = members(program);
    let Some(first) = members.first() else { return TokenStream::new() };
    let constant = format_ident!("__TEMPLATES_OF_{}", first.function.boundary_name(), span = Span::call_site());
    let (runtime, library) =
        (&first.runtime, Library { program, portable: Portable::new(program), members: members.clone() });
    let mut output = TokenStream::new();
    for unit in &members {
        let functions = Functions::new(program, unit, bodies);
        let mut methods: Vec<Method> = entry(&functions, &constant).into_iter().collect();
        if let Bodies::Real = bodies {
            methods.extend(describe::methods(&library, unit));
        }
        output.extend(implement(unit, Host::Boundary, &methods));
    }
    if let Bodies::Real = bodies {
        let functions = members.iter().map(|unit| function::template(&library, unit));
        let (names, texts): (Vec<String>, Vec<String>) = library.portable.items(&library).into_iter().unzip();
        output.extend(quote! {
            #[allow(dead_code, non_upper_case_globals)]
            const #constant: #runtime::Templates =
                #runtime::Templates { functions: &[#(#functions),*], items: &[#((#names, #texts)),*] };
        });
    }
    output
}

fn entry(functions: &Functions, templates: &Ident) -> Option<Method> {
    let (unit, runtime) = (functions.unit, &functions.unit.runtime);
    if unit.function.options.residual.is_none() || !unit.function.signature.has_entry_points() || takes_closures(unit) {
        return None;
    }
    let docs = format!(
        "Rust source for `pub fn name`: stage 2 of `{}`, with this boundary folded in.\n\n# Panics\n\n\
         If `name` is not an identifier, or if the boundary is past one of the limits of `residual`.",
        unit.function.display_name()
    );
    let (name, graph, describe) =
        (crate::util::names::local("name"), crate::util::names::local("graph"), describe::name());
    let origin = unit.function.display_name();
    Some(functions.function(
        Host::Boundary,
        Audience::Users(docs),
        &Ident::new("residual", unit.function.name().span()),
        Prototype::early(quote!((&self, #name: &str) -> #runtime::String)),
        &quote!(#runtime::Templates::source(&#templates, #name, #origin, |#graph| self.#describe(#graph))),
    ))
}
