//! Which calls are to staged functions.

use super::{methods, syntax, Body};
use crate::items::ty::{Output, Ty};
use crate::items::{Function, FunctionId};
use crate::syntax::tree::{Declared, Kind, Node};
use crate::util::names;

/// A staged call, with the `?` or `unwrap` around it if it can fail.
#[derive(Clone)]
pub struct Site {
    pub call: Node,
    /// `None` for a closure parameter, or a function of another item.
    pub callee: Option<FunctionId>,
    /// Each argument with its parameter's type, which is `Open` where either stage will do.
    pub arguments: Vec<(Node, Ty)>,
    /// The arguments of `map_err`, `expect` and the like.
    pub handlers: Vec<Node>,
    /// What the call gives, once any `?` or `unwrap` has been applied.
    pub result: Ty,
}

/// Whether the user has said that a call is staged, by writing `prev!` around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marking {
    Marked,
    Unmarked,
}

impl Body<'_> {
    pub fn site(&self, expr: &Node, marking: Marking) -> Option<Site> {
        let unwraps = expr.is_method("unwrap") || expr.is_method("expect");
        let is_handled = unwraps || self.subject.is_failure(expr);
        let (mut call, mut handlers) = (expr, Vec::new());
        while is_handled && (call.id == expr.id || passes_success_on(call)) {
            handlers.splice(0..0, call.parts[1..].iter().cloned());
            call = &call.parts[0];
        }
        let (callee, params, output) = self.signature_of(call, marking)?;
        let is_seen = !matches!(output.value, Ty::Next(ref payload) if matches!(**payload, Ty::Open));
        if is_handled && is_seen && output.failure.is_none() {
            return None;
        }
        let given = &call.parts[usize::from(matches!(call.kind, Kind::Call))..];
        let arguments = given.iter().cloned().zip(params.iter().cloned()).collect();
        let result = if is_handled { output.value } else { output.whole() };
        (given.len() == params.len()).then(|| Site { call: call.clone(), callee, arguments, handlers, result })
    }

    fn signature_of(&self, call: &Node, marking: Marking) -> Option<(Option<FunctionId>, Vec<Ty>, Output)> {
        let callee = match &call.kind {
            Kind::Call => self.function_named(&call.parts[0]),
            Kind::Method(..) => self.method_called(call),
            _ => return None,
        };
        if let Some(id) = callee {
            let signature = &self.subject.source.functions[id.0].signature;
            return Some((
                callee,
                signature.params.iter().map(|param| param.ty.clone()).collect(),
                signature.output.clone(),
            ));
        } else if !matches!(call.kind, Kind::Call) {
            return None;
        } else if let Some(closure) = self.declared_type(&call.parts[0]).as_ref().and_then(Ty::as_closure) {
            return Some((None, closure.params.clone(), closure.output.clone()));
        }
        let may_be_staged = matches!(call.parts[0].kind, Kind::Path(_, Declared::Outside))
            && !call.head_name().is_some_and(names::is_capitalized)
            && !syntax::is_std_call(call);
        (may_be_staged && marking == Marking::Marked)
            .then(|| (None, vec![Ty::Open; call.parts.len() - 1], Output::of(Ty::next(Ty::Open))))
    }

    /// The type in the signature, if `expr` is a parameter or a borrow of one.
    pub fn declared_type(&self, expr: &Node) -> Option<Ty> {
        let id = if let Kind::Borrow(_) = expr.kind { expr.parts[0].as_variable() } else { expr.as_variable() }?;
        self.parameters.get(&id).cloned()
    }

    /// The staged function of the block that `path` names.
    pub fn function_named(&self, path: &Node) -> Option<FunctionId> {
        let path = path.as_path().filter(|_| matches!(path.kind, Kind::Path(_, Declared::Outside)))?;
        let mut names = path.segments.iter().map(|segment| &segment.ident).skip_while(|name| *name == "self");
        let (owner, name) = match (names.next()?, names.next(), names.next()) {
            (name, None, _) => (None, name),
            (owner, Some(name), None) if owner == "Self" => (self.subject.function.owner_name(), name),
            (owner, Some(name), None) => (Some(owner), name),
            _ => return None,
        };
        let is_it = |function: &Function| function.name() == name && function.owner_name() == owner;
        self.subject.source.functions.iter().position(is_it).map(FunctionId)
    }

    fn method_called(&self, call: &Node) -> Option<FunctionId> {
        let receiver = self.types.get(&call.parts[0]);
        let is_it = |function: &Function| {
            let is_owner = match receiver.referent() {
                Ty::Named(named) => function.owner_name() == Some(&named.name),
                other => other.is_vague(),
            };
            is_owner
                && call.is_method(&function.name().to_string())
                && function.signature.has_receiver()
                && function.signature.params.len() == call.parts.len()
        };
        let mut candidates = self.subject.source.functions.iter().enumerate().filter(|(_, function)| is_it(function));
        candidates.next().filter(|_| candidates.next().is_none()).map(|(index, _)| FunctionId(index))
    }
}

fn passes_success_on(expr: &Node) -> bool {
    match &expr.kind {
        Kind::Method(name, _) => methods::only_changes_failure(&name.to_string()),
        other => matches!(other, Kind::Paren),
    }
}
