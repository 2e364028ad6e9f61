//! Every pass, in order.

use crate::desugar::generalize;
use crate::emit::{self, Bodies};
use crate::items::options::Options;
use crate::items::{FunctionId, Source};
use crate::plan::program::Program;
use crate::plan::recursion::CallGraph;
use crate::syntax::tree::{Node, Tree};
use crate::util::error::Errors;
use crate::{backends, check, infer, lower, plan};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

pub fn staged(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let (mut errors, mut options) = (Errors::default(), Options::default());
    lower::options::read(&mut options, arguments.clone(), &mut errors);

    let is_late = options.late.is_some();
    if let Err(error) = lower::check_nesting(&item) {
        errors.push(error);
        return errors.into_tokens().into_iter().chain(item.into_iter().filter(|_| is_late)).collect();
    }
    let output = match lower::ask_rustc(&options.runtime(), &arguments, &item) {
        Some(copies) if errors.is_empty() => copies,
        _ => match Source::read(options, item.clone(), &mut errors) {
            Ok(mut source) => split(&mut source, &mut errors),
            Err(error) => {
                errors.push(error);
                if is_late {
                    lower::kept(item)
                } else {
                    lower::refused(item)
                }
            }
        },
    };
    errors.into_tokens().into_iter().chain(output).collect()
}

/// The same, for `(arguments) item`.
pub fn again(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    match input.next() {
        Some(TokenTree::Group(arguments)) => staged(arguments.stream(), input.collect()),
        _ => quote!(compile_error!("this macro is internal to `#[staged]`");),
    }
}

fn split(source: &mut Source, errors: &mut Errors) -> TokenStream {
    // Lower.
    let functions = &source.functions;
    functions.iter().for_each(|function| lower::check_attributes(function, errors));
    let mut trees: Vec<Tree> =
        functions.iter().map(|function| lower::body(source.resolver(function), errors)).collect();
    let plain_bodies: Vec<Node> = trees.iter().map(|tree| tree.body.clone()).collect();

    // Infer.
    let mut inferred = infer::block(source, &mut trees, errors);
    source.functions.iter_mut().zip(&inferred).for_each(|(function, inferred)| inferred.apply_to(function));

    // Check. An item that cannot do without the lifetimes that the crate's types hide starts again with them.
    let mut bodies: Vec<check::Body> = (0..source.functions.len())
        .map(|at| check::with_crate(source, FunctionId(at), &mut trees[at], &mut inferred[at].hints, errors))
        .collect();
    let needs_lifetimes = |(at, body)| check::needs_crate_lifetimes(source, FunctionId(at), body, &inferred[at].hints);
    if errors.is_empty() && bodies.iter().enumerate().any(needs_lifetimes) && source.reveal_crate_lifetimes() {
        return split(source, errors);
    }
    let (source, functions) = (&*source, &source.functions);
    check::check_lent_closures(&bodies, errors);

    // Plan. Only the call graph tells which functions need a fallback, and those are checked again with it.
    let graph = CallGraph::of(functions, &bodies, errors);
    for (FunctionId(at), option) in graph.generalized() {
        if errors.is_empty() {
            generalize::add_fallback(&functions[at], option, &mut trees[at], errors);
            bodies[at] = check::function(source, &functions[at], &mut trees[at], &inferred[at].hints, errors);
        }
    }
    let program = &Program::new(source, &trees, &plain_bodies, &bodies, &graph, &inferred);
    plan::fixed_lifetimes::check(program, errors);
    #[cfg(feature = "serde")]
    backends::storage::check(program, errors);
    #[cfg(feature = "residual")]
    backends::residual::check(program, errors);

    // Emit.
    if backends::editor::is_asking() {
        // The errors go last, so that the code keeps its position while it is typed.
        let mut output = emit::block(source, backends::editor::items(program));
        output.extend(std::mem::take(errors).into_tokens());
        return output;
    }
    let error = errors.first();
    let bodies = error.as_ref().map_or(Bodies::Real, Bodies::Stubs);
    let mut output = TokenStream::new();
    for item in &source.items {
        output.extend([emit::other_item(source, item), backends::unsplit::mixed_type(program, item)]);
    }
    output.extend(emit::shared_types(program));
    for unit in &program.units {
        output.extend([emit::function(program, unit, bodies), backends::unsplit::item(unit, bodies)]);
    }
    for (function, inferred) in functions.iter().zip(&inferred).filter(|_| error.is_none()) {
        output.extend(emit::warnings::items(function, &inferred.warnings));
    }
    #[cfg(feature = "explain")]
    output.extend(backends::explain::items(program, bodies));
    #[cfg(feature = "serde")]
    output.extend(backends::storage::items(program, bodies));
    #[cfg(feature = "residual")]
    output.extend(backends::residual::items(program, bodies));
    emit::block(source, output)
}
