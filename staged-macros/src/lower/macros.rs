//! Markers, and the search of other macros for markers and variables.

use super::body::{block_expr, Lowerer};
use super::cfg;
use super::hidden::{has_loose_jump, DefinitionReader, Unsearched};
use super::macro_rules::{self, MatchedRule};
use super::scope::Meaning;
use crate::items::namesakes::Namesake;
use crate::stdlib::macros::macro_row;
use crate::syntax::hidden::Hidden;
use crate::syntax::markers::is_marker_name;
use crate::syntax::template::{self, Template};
use crate::syntax::tree::{Kind, Macro, Node, Stage};
use crate::util::excerpt::spaced;
use crate::util::names;
use crate::util::tokens::{self, is_path_separator, is_punct};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{quote, ToTokens};
use std::rc::Rc;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Expr, Token};

pub(super) type Arguments = Punctuated<Expr, Token![,]>;

impl Lowerer<'_> {
    pub(super) fn invocation(&mut self, attrs: &[syn::Attribute], mut call: syn::Macro) -> Node {
        let name = call.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default();
        let input = std::mem::take(&mut call.tokens);
        let mut parts = Vec::new();
        let span = tokens::first_span(&call.path.to_token_stream());
        let (mut hidden, mut bound) = (None, Vec::new());
        let (kind, inside) = if is_marker_name(&name) {
            self.marker(&name, input.clone(), call.delimiter.span().join(), &mut parts).unwrap_or_else(|error| {
                self.errors.push(error);
                parts.clear();
                (Kind::Macro(Macro::Panic), input)
            })
        } else {
            let is_bare = call.path.get_ident().is_some();
            let is_own = is_bare && self.shadows_std(&name, &input);
            let (known_as, outside) = (if is_own { "" } else { &name }, self.looping_macro);
            if has_loose_jump(&input.clone().into_iter().collect::<Vec<_>>()) {
                let (ahead, _) = self.hidden_in(&macro_row(known_as).0, &name, is_bare, &input, &[]);
                if ahead.is_some_and(|hidden| hidden.takes_jumps) {
                    self.looping_macro = Some((self.scope.jump(None), self.stage));
                }
            }
            let (class, inside) = self.other_macro(known_as, input.clone(), &mut parts);
            self.looping_macro = outside;
            (hidden, bound) = self.hidden_in(&class, &name, is_bare, &input, &parts);
            (Kind::Macro(class), inside)
        };
        call.tokens = inside;
        let template = match kind {
            Kind::Macro(Macro::Unknown) if hidden.as_ref().is_none_or(|hidden| !hidden.quotes) => {
                Template::with_single_token_holes(quote!(#(#attrs)* #call))
            }
            _ => Template::new(quote!(#(#attrs)* #call)),
        };
        let node = self.symbols.node(kind, template, parts, span);
        self.symbols.hidden.extend(hidden.map(|hidden| (node.id, Rc::new(hidden))));
        self.bound_by_macro = bound;
        node
    }

    /// Whether `name` is a macro of the user's, which must not be taken for the one of std's that has its name.
    fn shadows_std(&self, name: &str, input: &TokenStream) -> bool {
        let Some(names) = self.names else { return false };
        let differs = |rules: TokenStream| {
            names.function.options.late.is_some()
                || macro_rules::matched(rules, Some(input)).iter().any(MatchedRule::repeats_or_returns)
        };
        names.own_namesakes(name).iter().any(|namesake| matches!(namesake, Namesake::Macro(_)))
            || (!matches!(macro_row(name).0, Macro::Unknown) && names.macros_in_scope(name).into_iter().any(differs))
    }

    /// What a call does out of sight, and the names that it declares.
    fn hidden_in(
        &self,
        class: &Macro,
        name: &str,
        is_bare: bool,
        input: &TokenStream,
        parts: &[Node],
    ) -> (Option<Hidden>, Vec<Ident>) {
        match (class, self.names, parts) {
            (Macro::Assert(0 | 1), _, [condition]) if name.ends_with("assert") => {
                let complaint = format!("assertion failed: {}", spaced(condition.without_markers()));
                (Some(Hidden { complaint: Some(complaint), ..Hidden::default() }), Vec::new())
            }
            (Macro::Unknown, Some(names), _) => {
                let (scope, local_macros) = (&self.scope, &self.local_macros);
                let mut reader = DefinitionReader {
                    names,
                    scope,
                    local_macros,
                    hidden: Hidden::default(),
                    bound: Vec::new(),
                    seen: Vec::new(),
                    qualified: if is_bare { Vec::new() } else { vec![name.to_owned()] },
                    unsearched: Unsearched::of(input),
                    passes_jumps: false,
                };
                reader.call(name, input);
                (Some(Hidden { binds: !reader.bound.is_empty(), ..reader.hidden }), reader.bound)
            }
            _ => (None, Vec::new()),
        }
    }

    fn marker(
        &mut self,
        name: &str,
        input: TokenStream,
        span: Span,
        parts: &mut Vec<Node>,
    ) -> syn::Result<(Kind, TokenStream)> {
        let hole = template::hole(0);
        if name == "hold" {
            if input.is_empty() {
                return Err(syn::Error::new(
                    span,
                    "`hold!` needs a value\nhelp: write `hold!(value)` or `hold!(value: Type)`",
                ));
            }
            let (value, annotation) = parse_inside(held_value, input, span)?;
            parts.push(self.marked(value, Stage::One));
            let written = annotation.iter();
            return Ok((Kind::Hold(annotation.clone().map(Rc::new)), quote!(#hole #(: #written)*)));
        }
        let mut stmts = parse_inside(syn::Block::parse_within, input, span)?;
        let code = match stmts.as_mut_slice() {
            [syn::Stmt::Expr(single, None)] => std::mem::replace(single, Expr::PLACEHOLDER),
            _ => block_expr(syn::Block { brace_token: syn::token::Brace(span), stmts }),
        };
        let (kind, stage) = if name == "next" { (Kind::Next, Stage::Two) } else { (Kind::Prev, Stage::One) };
        parts.push(self.marked(code, stage));
        Ok((kind, quote!(#hole)))
    }

    fn marked(&mut self, mut code: Expr, stage: Stage) -> Node {
        cfg::strip_disabled(&mut code);
        let outside = std::mem::replace(&mut self.stage, stage);
        let node = self.expr(code);
        self.stage = outside;
        node
    }

    fn other_macro(&mut self, name: &str, input: TokenStream, parts: &mut Vec<Node>) -> (Macro, TokenStream) {
        let (class, format_at) = macro_row(name);
        if let Macro::Constant = class {
            return (class, input);
        }
        if name == "matches" {
            if let Ok((mut scrutinee, pattern)) = matches_arguments.parse2(input.clone()) {
                let mark = self.scope.mark();
                self.part(&mut scrutinee, parts);
                let (pattern, written) = self.guarded_pattern(pattern, parts);
                self.scope.rewind(mark);
                return (Macro::Matches(Rc::new(pattern)), quote!(#scrutinee, #written));
            }
        }
        if name == "vec" {
            if let Ok((mut element, mut length)) = repeat_arguments.parse2(input.clone()) {
                self.part(&mut element, parts);
                self.part(&mut length, parts);
                return (Macro::VecRepeat, quote!(#element; #length));
            }
        }
        match Arguments::parse_terminated.parse2(input.clone()) {
            Ok(arguments) => {
                let guessed = arguments.iter().position(|argument| string_literal(argument).is_some());
                let format_at = if matches!(class, Macro::Unknown) { guessed } else { format_at };
                (class, self.arguments(arguments, format_at, parts))
            }
            Err(_) => (Macro::Unknown, self.search(parenthesize_groups(input), parts)),
        }
    }

    fn arguments(&mut self, mut arguments: Arguments, format_at: Option<usize>, parts: &mut Vec<Node>) -> TokenStream {
        let format = format_at.and_then(|at| arguments.iter().nth(at)).and_then(string_literal).cloned();
        let mut named = Vec::new();
        for (index, argument) in arguments.iter_mut().enumerate() {
            match argument {
                Expr::Assign(assign)
                    if format_at.is_some_and(|at| index > at) && matches!(*assign.left, Expr::Path(_)) =>
                {
                    named.push(assign.left.to_token_stream().to_string());
                    self.part(&mut assign.right, parts);
                }
                _ => self.part(argument, parts),
            }
        }
        let mut captures = TokenStream::new();
        for name in format.iter().flat_map(captured_names).filter(|name| !named.contains(&name.to_string())) {
            if let Some(Meaning::Variable(id)) = self.scope.resolve(&name) {
                let hole = template::capture_hole(parts.len());
                captures.extend(quote!(, #name = #hole));
                parts.push(self.node(Kind::Variable(id), quote!(#name), Vec::new()));
            }
        }
        if !captures.is_empty() {
            arguments.pop_punct();
        }
        quote!(#arguments #captures)
    }

    /// In tokens of unknown grammar, finds whatever looks like a marker or a variable.
    fn search(&mut self, input: TokenStream, parts: &mut Vec<Node>) -> TokenStream {
        let input: Vec<TokenTree> = input.into_iter().collect();
        let mut output: Vec<TokenTree> = Vec::new();
        let mut at = 0;
        while let Some(token) = input.get(at) {
            let length = match token {
                TokenTree::Ident(name) => self.searched_length(name, &input[..at], &input[at + 1..]),
                _ => None,
            };
            let found =
                length.and_then(|length| syn::parse2::<Expr>(input[at..at + length].iter().cloned().collect()).ok());
            match (found, token) {
                (Some(expr), _) => {
                    output.push(template::hole(parts.len()).into());
                    parts.push(self.expr(expr));
                    at += length.unwrap_or(1) - 1;
                }
                (None, TokenTree::Group(group)) => {
                    output.push(tokens::regroup(group, self.search(group.stream(), parts)))
                }
                (None, _) => output.push(token.clone()),
            }
            at += 1;
        }
        output.into_iter().collect()
    }

    /// How many tokens, from `name` on, make a marker, a formatting macro or a variable.
    fn searched_length(&self, name: &Ident, before: &[TokenTree], after: &[TokenTree]) -> Option<usize> {
        let range = before.len() >= 2 && is_punct(before.get(before.len() - 2), '.');
        let member = is_punct(before.last(), '.') && !range;
        let qualified = before.len() >= 2 && is_path_separator(&before[before.len() - 2..]);
        if member || qualified || is_punct(before.last(), '\'') || is_punct(before.last(), '$') {
            return None;
        }
        let mut path = 0;
        while is_path_separator(&after[path..]) && matches!(after.get(path + 2), Some(TokenTree::Ident(_))) {
            path += 3;
        }
        if is_punct(after.get(path), '!') && matches!(after.get(path + 1), Some(TokenTree::Group(_))) {
            return Some(path + 3);
        }
        let key = is_punct(after.first(), ':');
        (!key && matches!(self.scope.resolve(name), Some(Meaning::Variable(_)))).then_some(1)
    }
}

/// Parses with the brackets in place, so that input that ends too soon is reported at the closing one.
fn parse_inside<T>(parser: fn(ParseStream) -> syn::Result<T>, input: TokenStream, brackets: Span) -> syn::Result<T> {
    let bracketed = |outer: ParseStream| {
        let inside;
        syn::parenthesized!(inside in outer);
        parser(&inside)
    };
    bracketed.parse2(tokens::group(Delimiter::Parenthesis, brackets, input).into())
}

fn held_value(input: ParseStream) -> syn::Result<(Expr, Option<syn::Type>)> {
    let value = input.parse()?;
    let annotation = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
    input.parse::<Option<Token![,]>>()?;
    Ok((value, annotation))
}

fn repeat_arguments(input: ParseStream) -> syn::Result<(Expr, Expr)> {
    let element = input.parse()?;
    input.parse::<Token![;]>()?;
    Ok((element, input.parse()?))
}

fn matches_arguments(input: ParseStream) -> syn::Result<(Expr, syn::Pat)> {
    let scrutinee = input.parse()?;
    input.parse::<Token![,]>()?;
    let mut pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
    if let Some(if_token) = input.parse()? {
        pattern = syn::Pat::Guard(syn::PatGuard {
            attrs: Vec::new(),
            pat: Box::new(pattern),
            if_token,
            guard: input.parse()?,
        });
    }
    input.parse::<Option<Token![,]>>()?;
    Ok((scrutinee, pattern))
}

pub(super) fn string_literal(expr: &Expr) -> Option<&syn::LitStr> {
    match expr {
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text),
        Expr::Group(group) => string_literal(&group.expr),
        _ => None,
    }
}

/// The names in `{name}` and `{:name$}`, each once.
pub(super) fn captured_names(format: &syn::LitStr) -> Vec<Ident> {
    let text = format.value().replace("{{", "");
    let mut found: Vec<Ident> = Vec::new();
    for placeholder in text.split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
        let (value, specification) = placeholder.0.split_once(':').unwrap_or((placeholder.0, ""));
        let counts = specification.split_inclusive('$').filter_map(|count| count.strip_suffix('$'));
        let counts = counts.filter_map(|count| count.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
        for name in std::iter::once(value.trim()).chain(counts.map(|count| count.trim_start_matches('0'))) {
            let is_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            if is_name && found.iter().all(|known| known != name) {
                found.extend(
                    <Ident as syn::ext::IdentExt>::parse_any
                        .parse_str(name)
                        .ok()
                        .map(|_| Ident::new(name, format.span())),
                );
            }
        }
    }
    found
}

/// Whether `expr` could come apart next to an operator.
pub(super) fn is_loose(expr: &Expr) -> bool {
    match expr {
        Expr::Group(group) => is_loose(&group.expr),
        Expr::Path(_)
        | Expr::Paren(_)
        | Expr::Tuple(_)
        | Expr::Array(_)
        | Expr::Repeat(_)
        | Expr::Call(_)
        | Expr::MethodCall(_)
        | Expr::Index(_)
        | Expr::Try(_)
        | Expr::Macro(_)
        | Expr::Lit(_)
        | Expr::Block(_) => false,
        _ => true,
    }
}

/// Gives real parentheses to each `$e` in `input` that is an operation.
pub fn parenthesize_groups(input: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let rebuild = |(index, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else { return token.clone() };
        let inside = parenthesize_groups(group.stream());
        let has_postfix = match &tokens[index + 1..] {
            [TokenTree::Group(next), ..] => matches!(next.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket),
            [dot, TokenTree::Ident(_) | TokenTree::Literal(_), ..] if is_punct(Some(dot), '.') => true,
            rest => is_punct(rest.first(), '?'),
        };
        let is_operation = group.delimiter() == Delimiter::None
            && match syn::parse2(inside.clone()) {
                Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Closure(_)) => true,
                // Elsewhere these may be a literal or a type.
                Ok(Expr::Unary(_) | Expr::Reference(_)) => has_postfix,
                _ => false,
            };
        match is_operation {
            true => tokens::group(Delimiter::Parenthesis, names::at(group.span()), inside),
            false => tokens::regroup(group, inside),
        }
    };
    tokens.iter().enumerate().map(rebuild).collect()
}
