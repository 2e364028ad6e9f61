//! Which calls are to staged functions.

use super::Analysis;
use crate::items::ty::{Output, Ty};
use crate::items::FunctionId;
use crate::stdlib::functions;
use crate::stdlib::methods::Habit;
use crate::syntax::tree::{Declared, Kind, Node};
use crate::util::names;

/// A staged call, with the `?` or `unwrap` around it if it can fail.
#[derive(Clone)]
pub struct StagedCall {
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

impl Analysis<'_> {
    pub fn site(&self, expr: &Node, marking: Marking) -> Option<StagedCall> {
        let unwraps = expr.method_name().is_some_and(|name| Habit::Unwrapping.of(name));
        let is_handled = unwraps || self.subject.is_failure(expr);
        let (mut call, mut handlers) = (expr, Vec::new());
        while is_handled && (call.id == expr.id || passes_success_on(call)) {
            handlers.splice(0..0, call.arguments().iter().cloned());
            call = call.receiver();
        }
        let (callee, params, output) = self.signature_of(call, marking)?;
        let is_seen = !matches!(output.value, Ty::Next(ref payload) if matches!(**payload, Ty::Open));
        if is_handled && is_seen && output.failure.is_none() {
            return None;
        }
        let given = call.inputs();
        let arguments = given.iter().cloned().zip(params.iter().cloned()).collect();
        let result = if is_handled { output.value } else { output.whole() };
        (given.len() == params.len()).then(|| StagedCall { call: call.clone(), callee, arguments, handlers, result })
    }

    fn signature_of(&self, call: &Node, marking: Marking) -> Option<(Option<FunctionId>, Vec<Ty>, Output)> {
        let callee = match &call.kind {
            Kind::Call => self.subject.names().staged_function(call.callee()),
            Kind::Method(..) => self.subject.names().staged_method(call, &self.types.get(call.receiver())),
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
        } else if let Some(closure) = self.declared_type(call.callee()).as_ref().and_then(Ty::as_closure) {
            return Some((None, closure.params.clone(), closure.output.clone()));
        }
        let may_be_staged = matches!(call.callee().kind, Kind::Path(_, Declared::Outside | Declared::Hiding))
            && !call.head_name().is_some_and(names::is_capitalized)
            && !functions::only_computes(call);
        (may_be_staged && marking == Marking::Marked)
            .then(|| (None, vec![Ty::Open; call.parts.len() - 1], Output::of(Ty::next(Ty::Open))))
    }

    /// The type in the signature, if `expr` is a parameter or a borrow of one.
    pub fn declared_type(&self, expr: &Node) -> Option<Ty> {
        let id = if let Kind::Borrow(_) = expr.kind { expr.operand().as_variable() } else { expr.as_variable() }?;
        self.parameters.get(&id).cloned()
    }
}

fn passes_success_on(expr: &Node) -> bool {
    match &expr.kind {
        Kind::Method(name, _) => Habit::ChangingFailure.of(name),
        other => matches!(other, Kind::Paren),
    }
}
