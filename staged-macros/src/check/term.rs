//! A checked body, in which every node says what it does at each stage.
//!
//! Each term has two halves. Its stage-1 half computes its stage-1 value and records what stage 2 will need
//! at the term's `Site`; its stage-2 half reads that and computes its stage-2 value.

use crate::items::ty::{Arg, Class, ClosureBoundary, Output, Ty};
use crate::items::FunctionId;
use crate::syntax::template::Template;
use crate::syntax::tree::{self, ExprId, Node, Stage, TargetId};
use proc_macro2::{Ident, Span, TokenStream};
use syn::{Attribute, Lifetime};

/// A place in the source where something can cross from stage 1 to stage 2.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Site(pub usize);

pub struct Term {
    pub form: Form,
    /// Whether there is stage-2 code inside.
    pub has_work: bool,
    /// Where the stage-1 jumps that leave the term go.
    pub exits: Vec<TargetId>,
}

pub enum Form {
    /// Stage-1 code as it was written.
    Ground(Node, Flow),
    Rust(Rust),
    /// Evaluated for its effects.
    Statement(Vec<Attribute>, Box<Term>),
    /// A body-level item, its code, and the stages that use it.
    Item(#[cfg_attr(not(feature = "residual"), allow(dead_code))] Node, TokenStream, Vec<Stage>),
    Hold(Box<Hold>),
    /// Another use of what is held at the site.
    Held(Site, Span),
    Block(BlockTerm),
    Branch(Box<Branch>),
    Loop(Box<Loop>),
    Jump(Box<JumpTerm>),
    /// Code that must not finish, because it has no stage-2 value to give.
    Diverge(Box<Term>),
    Call(Box<Call>),
    Closure(Box<ClosureTerm>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continues,
    /// It panics, or fails all of stage 1.
    Diverges,
}

/// Opaque Rust around `parts`. A stage without a template only runs the parts, in order.
pub struct Rust {
    pub early: Option<Template>,
    pub late: Option<Template>,
    pub parts: Vec<Term>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Stage-2 code, as it was written.
    Written(ExprId),
    Expression,
    /// An expression that stage 1 can skip when its value is not used.
    Inert,
    /// A `let` statement.
    Declaration,
}

pub struct Hold {
    pub site: Site,
    #[cfg_attr(not(feature = "explain"), allow(dead_code))]
    pub origin: ExprId,
    pub name: String,
    pub value: Term,
    pub ty: Ty,
    pub certainty: Certainty,
    /// See [`Hint::recorded_as`](crate::typing::Hint::recorded_as).
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    pub recorded_as: Option<Node>,
    pub access: Access,
    pub span: Span,
    /// Where stage 2's errors go, so that rustc suggests `hold!(x).clone()` and not `hold!(x.clone())`.
    pub brackets: Span,
}

pub enum Certainty {
    /// The user wrote the type.
    Declared,
    Guessed,
    /// With the advice that rustc is to complete with the type, for `{Self}`.
    Unknown(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Stage 2 reads it where it is.
    Place,
    /// Stage 2 gets a clone.
    Clone,
    /// A position in mixed data, which both stages use.
    Index,
    /// `value` is a mixed iterator at stage 2, and an item with its position at stage 1.
    Found,
}

/// Which halves of a construct have a value.
#[derive(Clone, Copy)]
pub struct Yields {
    pub early: bool,
    pub late: bool,
}

pub struct BlockTerm {
    pub site: Site,
    pub syntax: tree::Block,
    pub statements: Vec<Term>,
    pub tail: Option<Box<Term>>,
    pub yields: Yields,
}

/// A stage-1 decision.
pub struct Branch {
    pub site: Site,
    /// Stage 1's `if`, `match` or `let`: hole 0 is `head`, and the others are the arms.
    pub template: Template,
    pub head: Term,
    pub arms: Vec<Arm>,
    pub style: Style,
    pub yields: Yields,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Expression,
    /// An `if` without `else`: the last hole takes the whole `else { … }`, if there must be one.
    ImplicitElse,
    /// `let … else`: the first arm is the `else` block, and the second, with no hole, is what follows.
    LetElse,
}

pub struct Arm {
    /// For the boundary's variant.
    pub name: String,
    /// The pattern or condition, as the user wrote it.
    #[cfg_attr(not(feature = "explain"), allow(dead_code))]
    pub source: TokenStream,
    /// What stage 2 binds from its half of the head.
    pub late_pattern: Option<TokenStream>,
    pub attrs: Vec<Attribute>,
    /// The last token of a `match` arm, after which rustc suggests a missing one.
    pub end: Option<Span>,
    pub body: Term,
}

pub struct Loop {
    pub site: Site,
    pub target: TargetId,
    pub header: LoopHead,
    pub body: Term,
    pub yields: Yields,
    /// Whether a macro in the body could hide a `break` or `continue`.
    pub may_hide_jumps: bool,
    pub span: Span,
}

pub enum LoopHead {
    Forever,
    While(Node),
    For { pattern: TokenStream, late_pattern: Option<TokenStream>, iterator: Term },
}

pub struct JumpTerm {
    pub jump: tree::Jump,
    /// The stage that decides to jump. Stage 2 follows a stage-1 jump.
    pub stage: Stage,
    pub value: Option<Term>,
    /// The target's.
    pub yields: Yields,
    pub span: Span,
}

pub struct Call {
    pub site: Site,
    pub origin: ExprId,
    pub callee: Callee,
    pub args: Vec<Argument>,
    pub output: Output,
    /// What stage 1 does to the callee's result, such as `#0.map_err(f)?`.
    pub handling: Option<Template>,
    pub outcome: Outcome,
    /// Whether a caught failure is sure to be passed on before stage 1 ends.
    pub fails_later: bool,
    pub guard: Guard,
    pub name: Ident,
}

pub enum Callee {
    /// A function of the same item.
    Seen {
        id: FunctionId,
        generics: Generics,
        receiver: Receiver,
    },
    /// `path` is the alias of a function.
    Unseen {
        path: syn::Path,
        generics: Generics,
    },
    /// A method of `owner`, called by path.
    UnseenMethod {
        owner: syn::Path,
        generics: Generics,
    },
    Closure {
        value: Term,
        boundary: ClosureBoundary,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Receiver {
    /// The first argument is a receiver, which Rust may borrow or dereference.
    Dotted,
    None,
}

/// The generic arguments of a callee's boundary.
pub struct Generics {
    pub lifetimes: Vec<Lifetime>,
    /// For a seen callee's lifetimes, when the call does not spell them.
    pub default_lifetime: HeldLifetime,
    pub types: Vec<Arg>,
    pub closures: Vec<ClosureBoundary>,
}

/// A lifetime that the source leaves out, as the parameters' lifetimes that must outlive it.
#[derive(Clone, Default)]
pub struct HeldLifetime(pub Vec<Lifetime>);

pub struct Argument {
    pub term: Term,
    pub ty: Ty,
    /// The caller's parameter that this passes on unchanged.
    pub passes: Option<usize>,
    /// The caller's lifetimes that it may borrow from.
    pub borrows: HeldLifetime,
    /// Whether evaluating it later than it is written makes no difference.
    pub is_stable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The callee cannot fail, or its failure fails the caller as it is.
    Passed,
    /// The caller changes the failure, or panics on it.
    Converted,
    /// The caller goes on after a failure, which comes in this `Option` or `Result`.
    Caught(Class),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    /// Stage 1 makes the call whenever it runs the function.
    Unguarded,
    /// Whether it does depends on the arguments alone.
    ByArguments,
    Guarded,
}

pub struct ClosureTerm {
    pub index: usize,
    pub target: TargetId,
    pub capture: Option<syn::Token![move]>,
    pub params: Vec<Binding>,
    pub output: Output,
    /// Whether the user wrote the result type.
    pub is_annotated: bool,
    pub boundary: ClosureBoundary,
    pub body: Term,
    pub span: Span,
}

/// A parameter, and what each stage binds of it.
pub struct Binding {
    pub ty: Ty,
    pub annotation: Option<Ty>,
    pub early: TokenStream,
    pub late: TokenStream,
    /// The variable, if the pattern is no more than that.
    pub name: Option<Ident>,
}

impl Yields {
    pub const NOTHING: Yields = Yields { early: false, late: false };

    pub fn of(ty: &Ty) -> Self {
        Yields { early: !ty.is_late() && !ty.is_unit() && !matches!(ty, Ty::Never), late: ty.is_mixed() }
    }

    pub fn at(self, stage: Stage) -> bool {
        match stage {
            Stage::One => self.early,
            Stage::Two => self.late,
        }
    }
}

impl Form {
    /// The sub-terms, in the order they run.
    pub fn children(&self) -> Vec<&Term> {
        match self {
            Form::Ground(..) | Form::Item(..) | Form::Held(..) => Vec::new(),
            Form::Rust(rust) => rust.parts.iter().collect(),
            Form::Statement(_, inside) | Form::Diverge(inside) => vec![inside],
            Form::Hold(hold) => vec![&hold.value],
            Form::Block(block) => block.statements.iter().chain(block.tail.as_deref()).collect(),
            Form::Branch(branch) => {
                std::iter::once(&branch.head).chain(branch.arms.iter().map(|arm| &arm.body)).collect()
            }
            Form::Loop(repeated) => match &repeated.header {
                LoopHead::For { iterator, .. } => vec![iterator, &repeated.body],
                LoopHead::Forever | LoopHead::While(_) => vec![&repeated.body],
            },
            Form::Jump(jump) => jump.value.iter().collect(),
            Form::Call(call) => {
                let callee = if let Callee::Closure { value, .. } = &call.callee { Some(value) } else { None };
                callee.into_iter().chain(call.args.iter().map(|arg| &arg.term)).collect()
            }
            Form::Closure(closure) => vec![&closure.body],
        }
    }
}

impl From<Form> for Term {
    fn from(form: Form) -> Self {
        let children = form.children();
        let mut exits: Vec<TargetId> = children.iter().flat_map(|child| child.exits.iter().copied()).collect();
        let (own_work, own_target) = match &form {
            Form::Ground(..) | Form::Item(..) | Form::Statement(..) | Form::Branch(_) => (false, None),
            Form::Rust(rust) => (rust.late.is_some(), None),
            Form::Hold(_) | Form::Held(..) | Form::Call(_) | Form::Diverge(_) => (true, None),
            Form::Block(block) => (false, block.syntax.target),
            Form::Loop(repeated) => (false, Some(repeated.target)),
            Form::Closure(closure) => (true, Some(closure.target)),
            Form::Jump(jump) => {
                exits.extend((jump.stage == Stage::One).then_some(jump.jump.target()));
                (jump.stage == Stage::Two, None)
            }
        };
        exits.retain(|exit| Some(*exit) != own_target);
        exits.sort_unstable();
        exits.dedup();
        Term { has_work: own_work || children.iter().any(|child| child.has_work), exits, form }
    }
}

impl Term {
    pub fn rust(early: Option<Template>, late: Option<Template>, parts: Vec<Term>, role: Role) -> Self {
        Form::Rust(Rust { early, late, parts, role }).into()
    }

    pub fn nothing() -> Self {
        Term::rust(None, None, Vec::new(), Role::Inert)
    }

    /// Whether stage 2 neither runs nor needs to know anything of it.
    pub fn is_ground(&self) -> bool {
        !self.has_work && self.exits.is_empty()
    }

    pub fn visit<'t>(&'t self, action: &mut dyn FnMut(&'t Term)) {
        action(self);
        self.form.children().into_iter().for_each(|child| child.visit(action));
    }

    pub fn calls(&self) -> Vec<&Call> {
        let mut calls = Vec::new();
        self.visit(&mut |term| {
            if let Form::Call(call) = &term.form {
                calls.push(&**call);
            }
        });
        calls
    }

    pub fn closures(&self) -> Vec<&ClosureTerm> {
        let mut closures = Vec::new();
        self.visit(&mut |term| {
            if let Form::Closure(closure) = &term.form {
                closures.push(&**closure);
            }
        });
        closures
    }
}
