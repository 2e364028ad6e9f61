//! The types in a body that has no markers yet: what the checker makes of the plain function, and what each
//! position expects.

use super::{syntax, Subject};
use crate::check::{self, expected_method_argument};
use crate::items::erase_types;
use crate::items::options::Options;
use crate::items::ty::{Class, Ty, TypeScope};
use crate::items::{Function, PlainFunction, Source};
use crate::syntax::template::{hole, Template};
use crate::syntax::tree::{
    self, Expr, ExprId, Header, Jump, Kind, Macro, Mutability, Node, Pattern, TargetId, Tree, VarId,
};
use crate::util::error::Errors;
use quote::{format_ident, quote, ToTokens};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// The block with every `Next<T>` read as `T`. Its staged functions are plain ones there, and each also has a
/// twin in `functions`, for the checker to walk.
pub fn plain_block(source: &Source) -> syn::Result<Source> {
    let functions = source.functions.iter().enumerate().map(|(index, function)| {
        let signature = &function.written;
        let twin = syn::Signature { ident: format_ident!("__twin_{index}"), ..signature.clone() };
        let both = quote!(#signature {} #[staged] #twin {});
        let Some(owner) = &function.owner else { return both };
        let (self_type, (generics, _, bounds)) = (&owner.self_type, owner.generics.split_for_impl());
        quote!(impl #generics #self_type #bounds { #both })
    });
    let items = &source.items;
    let block = erase_types(quote!(mod plain { #(#items)* #(#functions)* }), &source.definitions);
    Source::read(Options::default(), block, &mut Errors::default())
}

pub struct Types {
    exprs: HashMap<ExprId, Ty>,
    variables: HashMap<VarId, Ty>,
    /// Operands of arithmetic whose type is guessed from the other operand's. They may be references to that.
    guessed_operands: HashSet<ExprId>,
    /// Values of unknown type that are passed as a `&str` or a slice, which they may be coerced to.
    coerced: HashSet<ExprId>,
    /// Where something other than `()` is expected.
    valued: HashSet<ExprId>,
}

impl Types {
    pub fn of(subject: Subject, tree: &mut Tree) -> Self {
        let Subject { source, plain, twin, function } = subject;
        let body = erased(&tree.body, source);
        let written = std::mem::replace(&mut tree.body, body.clone());
        let found = check::function(plain, twin, tree, &mut Errors::default()).types;
        tree.body = written;
        let variables = found.variables.into_iter().map(|(id, variable)| (id, variable.ty.closed())).collect();
        let types = Types {
            exprs: found.exprs,
            variables,
            guessed_operands: HashSet::new(),
            coerced: HashSet::new(),
            valued: HashSet::new(),
        };
        let result = twin.signature.output.value.clone();
        let mut expecter = Expecter { types, plain, twin, targets: HashMap::new(), made: HashSet::new() };
        let result = if function.signature.output.failure.is_some() { result.argument(0) } else { result };
        expecter.targets.insert(TargetId::FUNCTION, result.clone());
        // A use can tell the type of a variable, and the second walk takes that back to its other uses.
        (0..2).for_each(|_| expecter.expect(&body, &result));
        expecter.types
    }

    pub fn get(&self, expr: &Expr) -> Ty {
        self.exprs.get(&expr.id).map_or(Ty::Unknown, Ty::closed)
    }

    pub fn variable(&self, id: VarId) -> Ty {
        self.variables.get(&id).cloned().unwrap_or(Ty::Unknown)
    }

    pub fn diverges(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Jump(_) | Kind::Fail) || matches!(self.exprs.get(&expr.id), Some(Ty::Never))
    }

    pub fn is_guessed_operand(&self, expr: &Expr) -> bool {
        self.guessed_operands.contains(&expr.id)
    }

    pub fn is_coerced(&self, expr: &Expr) -> bool {
        self.coerced.contains(&expr.id)
    }

    pub fn expects_value(&self, expr: &Expr) -> bool {
        self.valued.contains(&expr.id)
    }
}

/// `expr` without its markers and `Next`s, under the same ids.
fn erased(expr: &Node, source: &Source) -> Node {
    let parts = expr.parts.iter().map(|part| erased(part, source)).collect();
    let kind = match &expr.kind {
        Kind::Hold(Some(written)) => Kind::Cast(written.clone()),
        Kind::Next | Kind::Prev | Kind::Hold(None) => Kind::Paren,
        Kind::Let(pattern, attrs) if pattern.annotation.is_some() => {
            let annotation = syn::parse2(erase_types(pattern.annotation.to_token_stream(), &source.definitions)).ok();
            Kind::Let(Rc::new(Pattern { annotation, ..(**pattern).clone() }), attrs.clone())
        }
        other => other.clone(),
    };
    let template = if expr.is_marker() { Template::new(hole(0).into_token_stream()) } else { expr.template.clone() };
    Rc::new(Expr { id: expr.id, kind, template, parts, span: expr.span })
}

/// The function of `plain` that `call` calls, and the index of the part that is its first argument.
pub fn plain_callee<'p>(
    plain: &'p Source,
    caller: &Function,
    call: &Node,
    types: &Types,
) -> Option<(&'p PlainFunction, usize)> {
    match (&call.kind, call.parts.first().map(|first| types.get(first))) {
        (Kind::Method(name, _), Some(receiver)) => match receiver.referent() {
            Ty::Named(owner) => Some((plain.definitions.function(Some(&owner.name), name)?, 0)),
            _ => None,
        },
        (Kind::Call, _) => {
            let owner = syntax::owner_of(call).filter(|owner| *owner != "self");
            let owner = if owner.is_some_and(|owner| owner == "Self") { caller.owner_name() } else { owner };
            Some((plain.definitions.function(owner, call.head_name()?)?, 1))
        }
        _ => None,
    }
}

fn is_made_by_a_type(expr: &Node) -> bool {
    syntax::owner_of(expr).is_some_and(|owner| crate::util::names::is_capitalized(owner) && owner != "Self")
}

struct Expecter<'a> {
    types: Types,
    plain: &'a Source,
    twin: &'a Function,
    targets: HashMap<TargetId, Ty>,
    /// The variables that `Type::function(…)` gives, which are unlikely to be numbers.
    made: HashSet<VarId>,
}

impl Expecter<'_> {
    fn expect(&mut self, expr: &Node, expected: &Ty) {
        if !expected.is_vague() && !expected.is_unit() {
            self.types.valued.insert(expr.id);
        }
        let mut own = self.types.get(expr);
        // A reference may have been coerced to the expected one, so that says nothing of what it points to.
        let may_be_coerced = matches!(expected, Ty::Ref(_, _, to) if !to.is_primitive());
        let is_view = matches!(expected, Ty::Ref(_, Mutability::Shared, to) if to.class() == Class::Str || matches!(**to, Ty::Slice(_)));
        let is_opaque = matches!(expr.kind, Kind::Variable(_) | Kind::Call | Kind::Method(..) | Kind::Field(_));
        if is_view && is_opaque && expected.is_nameable() && (own.is_vague() || self.types.is_coerced(expr)) {
            self.types.coerced.insert(expr.id);
            self.types.exprs.insert(expr.id, expected.without_lifetimes());
            return self.expect_parts(expr, &Ty::Unknown);
        }
        let expected = if may_be_coerced { Ty::Unknown } else { expected.without_lifetimes() };
        if let Kind::Variable(id) = expr.kind {
            own = self.types.variable(id).merged(&own);
            if !self.types.is_guessed_operand(expr) {
                self.types.variables.insert(id, own.merged(&expected));
            }
        }
        if !matches!(own, Ty::Never) {
            own = own.merged(&expected);
            self.types.exprs.insert(expr.id, own.clone());
        }
        self.expect_parts(expr, &if matches!(own, Ty::Never) { expected } else { own });
    }

    fn expect_parts(&mut self, expr: &Node, whole: &Ty) {
        if let Kind::Loop(target, Header::Forever) | Kind::Block(tree::Block { target: Some(target), .. }) = expr.kind {
            self.targets.insert(target, whole.clone());
        }
        for (index, part) in expr.parts.iter().enumerate() {
            let expected = self.expected_part(expr, index, whole).unwrap_or(Ty::Unknown);
            self.expect(part, &expected);
        }
        if let (Kind::Let(pattern, _), Some(value)) = (&expr.kind, expr.parts.first()) {
            self.made.extend(pattern.as_variable().filter(|_| is_made_by_a_type(value)));
            let found = self.types.get(value);
            let known = pattern.as_variable().and_then(|id| self.types.variables.get_mut(&id));
            known.into_iter().for_each(|known| *known = known.merged(&found));
        }
    }

    fn expected_part(&mut self, expr: &Node, index: usize, whole: &Ty) -> Option<Ty> {
        let first = self.types.get(&expr.parts[0]);
        match &expr.kind {
            _ if expr.gives_value(index) => Some(whole.clone()),
            Kind::If | Kind::Arm(..) => Some(Ty::primitive("bool")),
            Kind::Loop(_, Header::While) | Kind::Macro(Macro::Assert(1)) if index == 0 => Some(Ty::primitive("bool")),
            Kind::Let(pattern, _) if index == 0 => match &pattern.annotation {
                Some(written) => Some(self.scope().read_quietly(written)),
                None => pattern.as_variable().map(|id| self.types.variable(id)),
            },
            Kind::Jump(Jump::Break(target)) => self.targets.get(target).cloned(),
            Kind::Closure(closure) => closure.output.as_ref().map(|written| self.scope().read_quietly(written)),
            Kind::Try(_) | Kind::Success if matches!(first.class(), Class::Option | Class::Result) => {
                Some(first.with_first_argument(whole.clone()))
            }
            Kind::Assign => Some(self.types.get(&expr.parts[1 - index])),
            Kind::Binary(op) => self.expected_operand(expr, op, index, whole),
            Kind::Unary(syn::UnOp::Neg(_) | syn::UnOp::Not(_)) => self.guess_operand(&expr.parts[0], whole),
            Kind::Range(_) => {
                Some(whole.argument(0).merged(&self.types.get(&expr.parts[expr.parts.len() - 1 - index])))
            }
            Kind::Index if index == 1 && first.element().is_some() => match expr.parts[1].kind {
                Kind::Range(_) => Some(Ty::std("Range", [Ty::primitive("usize")])),
                _ => Some(Ty::primitive("usize")),
            },
            Kind::Tuple if matches!(whole, Ty::Tuple(_)) => Some(whole.argument(index)),
            Kind::Macro(Macro::VecRepeat) if index == 1 => Some(Ty::primitive("usize")),
            Kind::Array | Kind::Repeat(_) | Kind::Macro(Macro::Vec | Macro::VecRepeat) => whole.element(),
            Kind::Struct(path, members) => self.field(path, members.get(index)?),
            Kind::Call | Kind::Method(..) => self.expected_argument(expr, index, whole),
            _ => None,
        }
    }

    fn expected_operand(&mut self, expr: &Node, op: &syn::BinOp, index: usize, whole: &Ty) -> Option<Ty> {
        let other = self.types.get(&expr.parts[1 - index]);
        if tree::is_lazy(op) {
            Some(Ty::primitive("bool"))
        } else if tree::is_comparison(op) {
            Some(other).filter(Ty::is_primitive)
        } else if tree::is_shift(op) || (index == 0 && tree::is_compound_assignment(op)) {
            None
        } else {
            let other = if other.is_vague() { whole.clone() } else { other.referent().merged(whole) };
            self.guess_operand(&expr.parts[index], &other)
        }
    }

    fn guess_operand(&mut self, operand: &Node, like: &Ty) -> Option<Ty> {
        let operand = operand.unwrapped();
        let is_by_value = matches!(operand.kind, Kind::Unary(_) | Kind::Binary(_));
        if is_made_by_a_type(operand) || operand.as_variable().is_some_and(|id| self.made.contains(&id)) {
            return None;
        } else if like.is_primitive() && !is_by_value && self.types.get(operand).is_vague() {
            self.types.guessed_operands.insert(operand.id);
        }
        like.is_primitive().then(|| like.clone())
    }

    fn expected_argument(&self, call: &Node, index: usize, whole: &Ty) -> Option<Ty> {
        if let Some((function, first)) = plain_callee(self.plain, self.twin, call, &self.types) {
            let syn::FnArg::Typed(param) = function.signature.inputs.iter().nth(index.checked_sub(first)?)? else {
                return None;
            };
            let scope = TypeScope { self_type: function.self_type.as_ref(), ..self.scope() };
            let generics = &function.signature.generics;
            return Some(
                scope.read_quietly(&param.ty).substitute(&|name| crate::items::argument_for(generics, &[], name)),
            );
        }
        let position = index.checked_sub(1)?;
        if call.is_method("push_str") {
            return Some(Ty::Ref(None, Mutability::Shared, Box::new(Ty::primitive("str"))));
        } else if let Kind::Method(name, _) = &call.kind {
            return expected_method_argument(&self.types.get(&call.parts[0]), &name.to_string(), position, whole);
        }
        match (whole.class(), call.head_name()?.to_string().as_str()) {
            (Class::Option, "Some") | (Class::Result, "Ok") => Some(whole.argument(0)),
            (Class::Result, "Err") => Some(whole.argument(1)),
            (_, "with_capacity") => Some(Ty::primitive("usize")),
            _ => self.field(call.parts[0].as_path()?, &position.into()),
        }
    }

    fn field(&self, path: &syn::Path, member: &syn::Member) -> Option<Ty> {
        let (data, variant) = self.plain.definitions.constructor(path, self.twin.self_type())?;
        let ty = self.plain.definitions.field_type(data, data.field(variant, member)?);
        Some(ty.substitute(&|name| crate::items::argument_for(&data.generics, &[], name)))
    }

    fn scope(&self) -> TypeScope<'_> {
        self.twin.type_scope(&self.plain.definitions)
    }
}
