//! Calls at stage 1: which are staged, and what their boundaries are.

use super::{sugar, Checked, Checker, Want, Why};
use crate::source::{parameter_name, Function, FunctionId};
use crate::template::{hole, Template};
use crate::term::{Argument, Call, Callee, Form, Generics, Guard, HeldLifetime, Outcome, Receiver, Role, Term};
use crate::tree::{Declared, Kind, Mutability, Node, Stage};
use crate::ty::{Arg, Class, ClosureBoundary, Output, Ty};
use crate::{names, tokens};
use proc_macro2::Ident;
use quote::{quote, ToTokens};
use std::collections::HashMap;

impl<'a> Checker<'a> {
    /// The staged function of this item that `callee` names.
    fn seen_function(&self, callee: &Node) -> Option<FunctionId> {
        let path = callee.as_path().filter(|_| matches!(callee.kind, Kind::Path(_, Declared::Outside)))?;
        let (owner, name) = self.owner_and_name(path)?;
        let is_it = |function: &Function| function.name() == name && function.owner_name() == owner;
        self.source.functions.iter().position(is_it).map(FunctionId)
    }

    /// For `f` and `Type::f`, where both may be items of this module.
    pub(super) fn owner_and_name<'p>(&self, path: &'p syn::Path) -> Option<(Option<&'p Ident>, &'p Ident)>
    where
        'a: 'p,
    {
        let mut names = path.segments.iter().map(|segment| &segment.ident).skip_while(|name| *name == "self");
        match (names.next()?, names.next(), names.next()) {
            (name, None, _) => Some((None, name)),
            (owner, Some(name), None) if owner == "Self" => Some((Some(self.function.owner_name()?), name)),
            (owner, Some(name), None) => Some((Some(owner), name)),
            _ => None,
        }
    }

    pub(super) fn calls_seen_function(&self, call: &Node) -> bool {
        self.seen_function(&call.parts[0])
            .map(|id| &self.source.functions[id.0].options)
            .is_some_and(|options| options.unsplit.is_none() && !options.generalizes())
    }

    /// The staged method of this item that a call on a receiver of type `receiver` means.
    pub(super) fn seen_method(&mut self, expr: &Node, name: &Ident, receiver: &Ty, want: &Want) -> Option<FunctionId> {
        let is_candidate = |function: &Function| {
            function.name() == name
                && function.signature.has_receiver()
                && function.signature.params.len() == expr.parts.len()
        };
        let candidates: Vec<(usize, &Function)> =
            self.source.functions.iter().enumerate().filter(|(_, function)| is_candidate(function)).collect();
        let found = match (receiver.referent(), candidates.as_slice()) {
            (Ty::Named(named), _)
                if candidates.iter().any(|(_, function)| function.owner_name() == Some(&named.name)) =>
            {
                candidates.iter().find(|(_, function)| function.owner_name() == Some(&named.name))
            }
            (Ty::Unknown | Ty::Open, [only]) => {
                let takes_next = only.1.signature.params.iter().any(|param| param.ty.is_mixed());
                let passes_next = |argument: &Node| {
                    argument.any(&|part| part.is_marker())
                        || argument.variables().iter().any(|id| self.variable_type(*id).is_mixed())
                };
                let gives_next = want.ty.is_mixed() || self.walk.tried.get(&expr.id).is_some_and(Ty::is_mixed);
                (gives_next || (takes_next && expr.parts[1..].iter().any(passes_next))).then_some(only)
            }
            _ => None,
        };
        found.map(|(index, _)| FunctionId(*index))
    }

    /// A path as a value: a constant, a constructor, or a staged function passed as a closure.
    pub(super) fn path(&mut self, expr: &Node, want: &Want) -> Checked {
        let seen = self.seen_function(expr).map(|id| &self.source.functions[id.0].signature.params);
        if let Some(arity) = seen.map(Vec::len).or(want.ty.as_closure().map(|closure| closure.params.len())) {
            let replacement = sugar::eta_expand(self.symbols, expr, arity);
            return self.rewrite(expr, replacement);
        }
        self.construct(expr, want)
    }

    pub(super) fn call(&mut self, expr: &Node, want: &Want) -> Checked {
        let callee = &expr.parts[0];
        if let Some(id) = self.seen_function(callee) {
            return self.seen_call(expr, id, None);
        } else if self.is_constructor(expr, want) {
            return self.construct(expr, want);
        }
        let function = if matches!(callee.kind, Kind::Path(..)) {
            Checked::ground(callee, Ty::Unknown)
        } else {
            self.early(callee, &Want::ANY)
        };
        if function.ty.is_mixed() {
            return self.closure_call(expr, function);
        }
        let declared = |index: usize| self.expected_argument(expr, index, &Ty::Unknown);
        let expected: Vec<Option<Ty>> = (1..expr.parts.len()).map(declared).collect();
        let arguments: Vec<Checked> = expr.parts[1..].iter().map(|argument| self.early(argument, &Want::ANY)).collect();
        for (argument, expected) in expr.parts[1..].iter().zip(expected) {
            self.refine(argument, &expected.unwrap_or(Ty::Unknown));
            expr.parts[1..]
                .iter()
                .filter(|_| matches!(argument.kind, Kind::Borrow(Mutability::Mutable)))
                .for_each(|other| self.note_stored(argument, other));
        }
        let result = self.walk.tried.get(&expr.id).unwrap_or(&want.ty).clone();
        let mixed = arguments.iter().position(|argument| argument.ty.is_mixed());
        let can_be_staged = matches!(self.result_type(expr, Stage::One), Ty::Open)
            && callee.as_path().is_some_and(|path| !is_std(path));
        if arguments.iter().any(|argument| matches!(argument.ty, Ty::Error)) {
            Checked::error()
        } else if let (Some(_), Some(at)) = (callee.as_variable(), mixed) {
            self.learn_closure(expr, &arguments, at)
        } else if can_be_staged && (mixed.is_some() || result.is_mixed()) {
            self.unseen_call(expr, arguments, &result)
        } else if let Some(at) = mixed {
            self.unsplittable_call(expr, arguments, at)
        } else {
            self.operation(expr, std::iter::once(function).chain(arguments).collect())
        }
    }

    /// A ground closure that is called with a `Next` turns out to be a staged one.
    fn learn_closure(&mut self, expr: &Node, arguments: &[Checked], at: usize) -> Checked {
        let params = arguments.iter().map(|argument| argument.ty.outline()).collect();
        let closure = crate::ty::ClosureTy {
            params,
            output: Output::of(Ty::Open),
            boundary: ClosureBoundary::Parameter(names::local("B")),
            bound: None,
        };
        self.refine(&expr.parts[0], &Ty::Closure(closure.into()));
        let help = "declare the closure's parameter as `Next<…>`, or hold the closure and call it inside `next!(…)`";
        self.error(&expr.parts[at + 1], "this has a stage-2 part, but the closure that it is handed to has none", help)
    }

    /// `drop` and `mem`'s functions work on each half. Nothing else that is not staged can take mixed data.
    fn unsplittable_call(&mut self, expr: &Node, arguments: Vec<Checked>, at: usize) -> Checked {
        let callee = &expr.parts[0];
        let name = tokens::excerpt(callee.to_token_stream());
        let moves_only = callee.as_path().is_some_and(is_std)
            && expr
                .head_name()
                .is_some_and(|name| ["drop", "swap", "replace", "take", "clone"].iter().any(|mover| name == mover));
        if !moves_only || !arguments.iter().all(|argument| argument.ty.is_mixed()) {
            let help = format!("call it at stage 2: `next!({name}(prev!(…)))`");
            return self.error(
                &expr.parts[at + 1],
                format!("this has a stage-2 part, but it is handed to `{name}`, which is not staged"),
                help,
            );
        }
        self.note_mutable_arguments(expr, &expr.parts[1..]);
        let ty = match (&arguments[0].ty, expr.head_name()) {
            (Ty::Ref(_, _, to), Some(name)) if name != "drop" && name != "swap" => (**to).clone(),
            _ => Ty::UNIT,
        };
        let early = (!arguments[0].ty.is_late()).then(|| expr.template.clone());
        let path = Term::rust(Some(callee.template.clone()), Some(callee.template.clone()), Vec::new(), Role::Inert);
        let parts = std::iter::once(path).chain(arguments.into_iter().map(|argument| argument.term)).collect();
        Checked::new(Term::rust(early, Some(expr.template.clone()), parts, Role::Expression), ty)
    }

    fn note_mutable_arguments(&mut self, call: &Node, arguments: &[Node]) {
        for argument in arguments {
            let ty = self.type_of(argument);
            if ty.any(
                &|ty| matches!(ty, Ty::Ref(_, Mutability::Mutable, to) if to.has_shape() && to.as_closure().is_none()),
            ) {
                self.reshape(argument, call);
            }
            if let Some(ClosureBoundary::Own(index)) = ty.as_closure().map(|closure| &closure.boundary) {
                self.walk
                    .reshaping_closures
                    .get(index)
                    .copied()
                    .into_iter()
                    .for_each(|home| self.reshape_at(home, true, call));
            }
        }
    }

    fn argument(&self, expr: &Node, checked: Checked, declared: Option<&Ty>) -> Argument {
        let variable = expr.as_variable().filter(|id| !self.symbols.variable(*id).mutable);
        let passes = variable.and_then(|id| self.params.iter().position(|param| param.as_variable() == Some(id)));
        let is_stable = variable.is_some()
            || matches!(expr.kind, Kind::Literal(_))
            || (matches!(expr.kind, Kind::Borrow(_)) && expr.parts[0].as_variable().is_some());
        let ty = declared.cloned().unwrap_or(checked.ty).closed();
        let borrows = match self.type_of(expr) {
            Ty::Ref(Some(lifetime), ..) => HeldLifetime(vec![lifetime]),
            _ => self.held_lifetime(std::slice::from_ref(expr)),
        };
        Argument { term: checked.term, borrows, passes: passes.filter(|_| !ty.has_mutable_reference()), ty, is_stable }
    }

    fn staged(&mut self, expr: &Node, name: &Ident, callee: Callee, args: Vec<Argument>, output: Output) -> Checked {
        self.note_mutable_arguments(expr, &expr.parts);
        let outcome = output.failure.as_ref().map_or(Outcome::Passed, |wrapper| Outcome::Caught(wrapper.class));
        let guard = if self.walk.guarded { Guard::Guarded } else { Guard::Unguarded };
        let ty = output.whole();
        let call = Call {
            site: self.site(),
            origin: expr.id,
            callee,
            args,
            output,
            handling: None,
            outcome,
            fails_later: false,
            guard,
            name: name.clone(),
        };
        Checked::new(Form::Call(Box::new(call)), ty)
    }

    fn closure_call(&mut self, expr: &Node, function: Checked) -> Checked {
        let Some(closure) = function.ty.as_closure().cloned() else {
            return self.conform(&expr.parts[0], function, &Want::ground(Why::Operand));
        };
        if closure.params.len() + 1 != expr.parts.len() {
            return self.wrong_arity(expr, closure.params.len());
        }
        let mut args = Vec::new();
        for (argument, param) in expr.parts[1..].iter().zip(&closure.params) {
            let open = matches!(closure.boundary, ClosureBoundary::Own(_)) && matches!(param, Ty::Unknown);
            let checked = self.early(argument, &if open { Want::ANY } else { Want::declared(param.clone()) });
            args.push(self.argument(argument, checked, Some(param).filter(|_| !open)));
        }
        let given = crate::ty::ClosureTy {
            params: args.iter().map(|argument| argument.ty.without_lifetimes()).collect(),
            ..(*closure).clone()
        };
        if let Some(at) =
            given.params.iter().zip(&closure.params).position(|(given, param)| given.is_mixed() && !param.is_mixed())
        {
            if let Some(id) = expr.parts[0].as_variable() {
                let known = self.learned.variables.insert(id, Ty::Closure(given.into()));
                self.learned.changed |= known.is_none();
            }
            return self.error(
                &expr.parts[at + 1],
                "this has a stage-2 part, but the closure takes a stage-1 value here",
                "declare the closure's parameter as `Next<…>`",
            );
        }
        let name = expr.parts[0]
            .as_variable()
            .map_or_else(|| names::local("closure"), |id| self.symbols.variable(id).name.clone());
        let callee = Callee::Closure { value: function.term, boundary: closure.boundary.clone() };
        self.staged(expr, &name, callee, args, closure.output.clone())
    }

    fn wrong_arity(&mut self, expr: &Node, expected: usize) -> Checked {
        let count = if expected == 1 { "1 argument".to_owned() } else { format!("{expected} arguments") };
        self.error(
            expr,
            format!("this call should have {count}"),
            "pass the stage-1 and the `Next` arguments together, as in the signature",
        )
    }

    pub(super) fn seen_call(&mut self, expr: &Node, id: FunctionId, receiver: Option<Checked>) -> Checked {
        let function = &self.source.functions[id.0];
        let signature = &function.signature;
        let nodes = if receiver.is_some() { &expr.parts[..] } else { &expr.parts[1..] };
        if nodes.len() != signature.params.len() {
            return self.wrong_arity(expr, signature.params.len());
        }
        let spelled = self.spelled_arguments(expr);
        let mut bound = self.spelled_generics(function, expr, &spelled);
        let dotted = if receiver.as_ref().is_some_and(|receiver| !receiver.ty.is_mixed()) {
            Receiver::Dotted
        } else {
            Receiver::None
        };
        let (mut receiver, mut args, mut closures) = (receiver, Vec::new(), Vec::new());
        for (node, param) in nodes.iter().zip(&signature.params) {
            let declared = instantiate(&param.ty, function, &bound);
            let checked = match receiver.take() {
                Some(receiver) => self.adjust_receiver(expr, receiver, &param.ty),
                None => self.early(node, &Want::declared(declared.clone())),
            };
            let is_generic = |name: &str| {
                signature.declares(name) || signature.elided.iter().any(|lifetime| lifetime.to_string() == name)
            };
            let (formal, actual) = if dotted == Receiver::Dotted && args.is_empty() {
                (param.ty.referent(), checked.ty.referent())
            } else {
                (&param.ty, &checked.ty)
            };
            formal.match_against(actual, &mut |name, argument| {
                if is_generic(&name) && !matches!(&argument, Arg::Type(ty) if !ty.is_nameable()) {
                    bound.entry(name).or_insert(argument);
                }
            });
            collect_closures(&param.ty, &checked.ty, &mut closures);
            args.push(self.argument(node, checked, Some(&declared)));
        }
        let name =
            if let Kind::Method(name, _) = &expr.kind { name } else { expr.head_name().unwrap_or(function.name()) };
        let mut types = Vec::new();
        for parameter in signature.type_parameters() {
            let shared = self
                .function
                .signature
                .declares(&parameter)
                .then(|| Arg::Type(self.scope().read_quietly(&syn::Type::Path(path_type(&parameter)))));
            let Some(argument) = bound.get(&parameter).cloned().or(shared) else {
                let help =
                    format!("spell the generic arguments: `{name}::<{}>(…)`", signature.type_parameters().join(", "));
                return self.error(
                    name,
                    format!(
                        "the caller's boundary must name this call's `{parameter}`, and nothing here tells what it is"
                    ),
                    help,
                );
            };
            bound.insert(parameter, argument.clone());
            types.push(argument);
        }
        let generics = self.call_generics(nodes, &spelled, types, closures);
        let value = instantiate(&signature.output.value, function, &bound);
        let output = Output { value, failure: signature.output.failure.clone() };
        self.staged(expr, name, Callee::Seen { id, generics, receiver: dotted }, args, output)
    }

    /// Stage 2 calls a mixed receiver's method as a function, so Rust's borrowing of receivers is spelled out.
    fn adjust_receiver(&mut self, call: &Node, receiver: Checked, declared: &Ty) -> Checked {
        if !receiver.ty.is_mixed() {
            return receiver;
        }
        let (mut rust, mut ty) = (hole(0).into_token_stream(), &receiver.ty);
        while ty.class() != Class::Mixed && (declared.class() != Class::Pointer || ty.class() != Class::Pointer) {
            let Some(inside) = ty.children().first().copied() else { break };
            (rust, ty) = (quote!(*#rust), inside);
        }
        if let Ty::Ref(_, mutability, _) = declared {
            rust = if *mutability == Mutability::Shared { quote!(&#rust) } else { quote!(&mut #rust) };
            if *mutability == Mutability::Mutable {
                self.reshape(&call.parts[0], call);
            }
        }
        let template = Template::new(rust);
        Checked::new(
            Term::rust(Some(template.clone()), Some(template), vec![receiver.term], Role::Inert),
            declared.clone(),
        )
    }

    fn spelled_arguments(&self, call: &Node) -> Vec<Arg> {
        let written = match (&call.kind, call.parts[0].as_path().and_then(|path| path.segments.last())) {
            (Kind::Method(_, turbofish), _) => turbofish.as_deref(),
            (_, Some(syn::PathSegment { arguments: syn::PathArguments::AngleBracketed(written), .. })) => Some(written),
            _ => None,
        };
        written.map(|written| self.scope().arguments(written)).unwrap_or_default()
    }

    fn spelled_generics(&self, function: &Function, call: &Node, spelled: &[Arg]) -> HashMap<String, Arg> {
        let owner = call.parts[0]
            .as_path()
            .filter(|_| matches!(call.kind, Kind::Call))
            .and_then(|path| path.segments.iter().rev().nth(1));
        let mut bound = HashMap::new();
        if let (Some(self_type), Some(owner)) = (function.self_type(), owner) {
            let actual = self.scope().read_quietly(&syn::parse_quote!(#owner));
            function
                .type_scope(&self.source.definitions)
                .read_quietly(self_type)
                .match_against(&actual, &mut |name, argument| drop(bound.insert(name, argument)));
            bound.retain(|name, _| function.signature.declares(name));
        }
        let own = function.written.generics.params.iter().map(parameter_name).filter(|name| !name.starts_with('\''));
        let given = own.zip(spelled.iter().filter(|argument| !matches!(argument, Arg::Lifetime(_))).cloned());
        bound.extend(given.filter(|(_, argument)| !matches!(argument, Arg::Type(ty) if !ty.is_nameable())));
        bound
    }

    fn call_generics(
        &mut self,
        arguments: &[Node],
        spelled: &[Arg],
        types: Vec<Arg>,
        closures: Vec<ClosureBoundary>,
    ) -> Generics {
        let default_lifetime = self.held_lifetime(arguments);
        let default = default_lifetime.name();
        let name = |lifetime: &syn::Lifetime| if lifetime.ident == "_" { default.clone() } else { lifetime.clone() };
        let lifetimes = spelled
            .iter()
            .filter_map(|argument| if let Arg::Lifetime(lifetime) = argument { Some(name(lifetime)) } else { None })
            .collect();
        let types = types
            .into_iter()
            .map(|argument| if let Arg::Type(ty) = argument { Arg::Type(ty.with_elided(&default)) } else { argument })
            .collect();
        Generics { lifetimes, default_lifetime, types, closures }
    }

    /// A staged function of another item. Its signature is taken from how it is called.
    fn unseen_call(&mut self, expr: &Node, arguments: Vec<Checked>, result: &Ty) -> Checked {
        let Some(mut path) = expr.parts[0].as_path().cloned() else { return Checked::error() };
        let (spelled, mut args, mut closures) = (self.spelled_arguments(expr), Vec::new(), Vec::new());
        let Some(last) = path.segments.pop() else { return Checked::error() };
        let name = last.ident;
        for (node, checked) in expr.parts[1..].iter().zip(arguments) {
            if !checked.ty.can_leave_its_block() {
                let help = format!("move `{name}` into the same `#[staged] mod`, or keep the whole value in a `Next`");
                return self.error(
                    node,
                    format!("mixed data is private to its block, and `{name}` is outside it"),
                    help,
                );
            }
            collect_closures(&checked.ty, &checked.ty, &mut closures);
            args.push(self.argument(node, checked, None));
        }
        let types: Vec<Arg> =
            spelled.iter().filter(|argument| !matches!(argument, Arg::Lifetime(_))).cloned().collect();
        let types: Vec<Arg> = types
            .into_iter()
            .filter(|argument| closures.is_empty() || !matches!(argument, Arg::Type(Ty::Open)))
            .collect();
        if types.iter().any(|argument| matches!(argument, Arg::Type(ty) if !ty.is_nameable())) {
            return self.error(
                &expr.parts[0],
                "the caller's boundary must name this call's generic arguments",
                "spell each one, without `_`",
            );
        }
        let generics = self.call_generics(&expr.parts[1..], &spelled, types, closures);
        let value = match result {
            _ if result.is_mixed() => result.closed(),
            _ if result.is_vague() || result.is_unit() => Ty::next(Ty::Unknown),
            plain => plain.clone(),
        };
        let output = match self.walk.tried.contains_key(&expr.id) {
            true => Output { failure: Output::of(self.failure_around(Ty::next(Ty::Unknown))).failure, value },
            false => Output::of(value),
        };
        if !output.value.can_leave_its_block() {
            let help = format!("move `{name}` into the same `#[staged] mod`");
            return self.error(
                &expr.parts[0],
                format!("mixed data is expected here, but it is private to its block, and `{name}` is outside it"),
                help,
            );
        }
        let callee = match path.segments.last() {
            Some(owner) if names::is_capitalized(&owner.ident) => {
                path.segments.pop_punct();
                Callee::UnseenMethod { owner: path, generics }
            }
            _ => {
                path.segments.push(name.clone().into());
                Callee::Unseen { path, generics }
            }
        };
        self.staged(expr, &name, callee, args, output)
    }

    /// What an unseen call under `?` returns: the same kind of thing as this function does.
    fn failure_around(&self, success: Ty) -> Ty {
        match self.function.signature.output.whole().class() {
            Class::Option => Ty::option(success),
            _ => Ty::std("Result", [success, Ty::Unknown]),
        }
    }
}

fn path_type(name: &str) -> syn::TypePath {
    let name = Ident::new(name, proc_macro2::Span::call_site());
    syn::parse_quote!(#name)
}

/// A callee's type in the caller's terms.
fn instantiate(ty: &Ty, function: &Function, bound: &HashMap<String, Arg>) -> Ty {
    let signature = &function.signature;
    ty.substitute(&|name| match bound.get(name) {
        Some(argument) => Some(argument.clone()),
        None if name.starts_with('\'') && name != "'static" => Some(Arg::Lifetime(names::lifetime("_"))),
        None => signature.declares(name).then_some(Arg::Type(Ty::Unknown)),
    })
}

/// The boundaries that the closures in `actual` give to the closure parameters in `declared`.
fn collect_closures(declared: &Ty, actual: &Ty, found: &mut Vec<ClosureBoundary>) {
    match (declared.as_closure(), actual.as_closure()) {
        (Some(formal), Some(given))
            if formal.boundary != ClosureBoundary::Dynamic || std::ptr::eq(declared, actual) =>
        {
            found.push(given.boundary.clone())
        }
        (Some(formal), None) if formal.boundary != ClosureBoundary::Dynamic => found.push(ClosureBoundary::Dynamic),
        (Some(_), _) => {}
        (None, _) => declared
            .children()
            .iter()
            .zip(actual.children())
            .for_each(|(declared, actual)| collect_closures(declared, actual, found)),
    }
}

/// Whether `path` is evidently something of std's, and so not staged.
pub(super) fn is_std(path: &syn::Path) -> bool {
    let Some(first) = path.segments.first().map(|first| &first.ident) else { return false };
    match path.segments.len() {
        1 => first == "drop",
        _ => {
            Class::is_std_name(first)
                || [
                    "std", "core", "alloc", "mem", "cmp", "iter", "process", "panic", "hint", "Default", "From",
                    "Into", "Clone",
                ]
                .iter()
                .any(|module| first == module)
        }
    }
}
