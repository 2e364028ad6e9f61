//! The two-level tree: a function body with its names resolved and its markers in place.
//!
//! Every node is the user's own tokens with holes for its `parts`, so any pass can print a node with
//! its parts replaced. `Kind` says what the node is, and what the parts are.

use super::hidden::Hidden;
use crate::syntax::template::{Filler, Template};
use crate::util::ids::IdMap;
use crate::util::names::Namer;
use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Stage {
    One,
    Two,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct ExprId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct VarId(pub usize);

/// Something a jump can leave: the function, a closure, a loop or a labelled block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct TargetId(pub usize);

crate::util::ids::ids!(ExprId, VarId, TargetId);

impl TargetId {
    pub const FUNCTION: TargetId = TargetId(0);
}

pub struct Tree {
    pub params: Vec<Pattern>,
    pub body: Node,
    pub symbols: Symbols,
}

/// What ids refer to. Passes that build new nodes take new ids from here.
#[derive(Default)]
pub struct Symbols {
    variables: Vec<Variable>,
    targets: usize,
    exprs: usize,
    namer: Namer,
    /// For the macro calls of which there is something to say.
    pub hidden: IdMap<ExprId, Rc<Hidden>>,
}

pub struct Variable {
    pub name: Ident,
    pub mutable: bool,
}

#[derive(Clone)]
pub struct Pattern {
    /// Without its type annotation.
    pub syntax: syn::Pat,
    pub annotation: Option<syn::Type>,
    pub variables: Vec<(Ident, VarId)>,
}

pub type Node = Rc<Expr>;

pub struct Expr {
    pub id: ExprId,
    pub kind: Kind,
    pub template: Template,
    pub parts: Vec<Node>,
    pub span: Span,
}

#[derive(Clone)]
pub enum Kind {
    /// `[stage-2 code]`
    Next,
    /// `[stage-1 code]`
    Prev,
    /// `[stage-1 code]`
    Hold(Option<Rc<syn::Type>>),

    Variable(VarId),
    Path(Rc<syn::ExprPath>, Declared),
    Literal(syn::Lit),

    /// `[statements…, tail?]`
    Block(Block),
    /// `[value?, else?]`
    Let(Rc<Pattern>, Rc<[syn::Attribute]>),
    /// `[expression]`
    Statement(Rc<[syn::Attribute]>),
    Item(Rc<syn::Item>),

    /// `[condition, block, condition, block, …, else?]`
    If,
    /// `let pattern = [scrutinee]`, in a condition.
    Test(Rc<Pattern>),
    /// `[scrutinee, arms…]`
    Match,
    /// `[guard?, body]`
    Arm(Rc<Pattern>, Rc<[syn::Attribute]>),
    /// `[iterator or condition?, body]`
    Loop(TargetId, Header),
    /// `[value?]`. A `return` is a `Break` of the function or closure.
    Jump(Jump),
    /// `[operand]?`
    Try(TargetId),
    /// `[body]`
    Closure(Rc<Closure>),
    /// An `async` or `const` block, `[body]`.
    Deferred(TargetId),

    /// `[callee, arguments…]`
    Call,
    /// `[receiver, arguments…]`
    Method(Ident, Option<Rc<syn::AngleBracketedGenericArguments>>),
    /// `[arguments…]`, then the variables that its format string captures.
    Macro(Macro),
    Field(syn::Member),
    Index,
    Unary(syn::UnOp),
    Binary(syn::BinOp),
    Assign,
    Borrow(Mutability),
    Cast(Rc<syn::Type>),
    Paren,
    Tuple,
    Array,
    /// `[[element]; length]`
    Repeat(TokenStream),
    Range(Range),
    /// `[fields…, base?]`
    Struct(Rc<syn::Path>, Rc<[syn::Member]>),
    Other,

    /// `return [error]`, which fails all of stage 1. Only `check` builds it.
    Fail,
    /// What `[result]` holds when it has not failed. Only `check` builds it.
    Success,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    InBody,
    /// An item or an import in the body has the first name, and so hides the block's.
    Hiding,
    Outside,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mutability {
    Shared,
    Mutable,
}

#[derive(Clone)]
pub struct Block {
    pub target: Option<TargetId>,
    pub unsafety: Option<syn::Token![unsafe]>,
    pub braces: Span,
}

#[derive(Clone)]
pub enum Header {
    Forever,
    While,
    For(Rc<Pattern>),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Jump {
    Break(TargetId),
    Continue(TargetId),
}

pub struct Closure {
    pub target: TargetId,
    pub capture: Option<syn::Token![move]>,
    pub params: Vec<Pattern>,
    pub output: Option<syn::Type>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Range {
    /// `a..b`
    HalfOpen,
    /// `a..=b`
    Closed,
    /// With an end left out.
    Partial,
}

#[derive(Clone)]
pub enum Macro {
    /// `vec![a, b]`
    Vec,
    /// `vec![element; length]`
    VecRepeat,
    Format,
    /// `print!`, `dbg!` and their kin.
    Print,
    /// `write!` and `writeln!`.
    Write,
    /// `assert!` and its kin, with how many arguments they always evaluate.
    Assert(usize),
    /// `panic!` and its kin.
    Panic,
    /// `matches!([scrutinee], pattern if [guard?])`
    Matches(Rc<Pattern>),
    /// `stringify!`, `cfg!` and others whose arguments are not code.
    Constant,
    Unknown,
}

impl Macro {
    /// How many of its arguments it always evaluates, unless that is all of them.
    pub fn always_evaluated(&self) -> Option<usize> {
        match self {
            Macro::Unknown => Some(0),
            Macro::Assert(count) => Some(*count),
            _ => None,
        }
    }
}

impl Kind {
    /// What jumps inside such a node call it.
    pub fn own_target(&self) -> Option<TargetId> {
        match self {
            Kind::Loop(target, _) | Kind::Deferred(target) => Some(*target),
            Kind::Block(block) => block.target,
            Kind::Closure(closure) => Some(closure.target),
            _ => None,
        }
    }
}

impl Jump {
    pub fn target(self) -> TargetId {
        let (Jump::Break(target) | Jump::Continue(target)) = self;
        target
    }
}

impl Mutability {
    pub fn of<T>(keyword: Option<T>) -> Self {
        keyword.map_or(Mutability::Shared, |_| Mutability::Mutable)
    }
}

impl Symbols {
    /// For the function whose tokens are `source`.
    pub fn new(source: TokenStream) -> Self {
        Symbols { namer: Namer::avoiding(source), ..Symbols::default() }
    }

    /// A name that captures nothing even when printed. `base` must not be one that the emitters use.
    pub fn fresh(&mut self, base: &str) -> Ident {
        self.namer.fresh(base)
    }

    pub fn label(&mut self, base: &str) -> syn::Lifetime {
        self.namer.label(base)
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.0]
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn new_variable(&mut self, name: Ident, mutable: bool) -> VarId {
        self.variables.push(Variable { name, mutable });
        VarId(self.variables.len() - 1)
    }

    pub fn new_target(&mut self) -> TargetId {
        self.targets += 1;
        TargetId(self.targets)
    }

    pub fn node(&mut self, kind: Kind, template: Template, parts: Vec<Node>, span: Span) -> Node {
        self.exprs += 1;
        Rc::new(Expr { id: ExprId(self.exprs), kind, template, parts, span })
    }
}

impl Expr {
    /// The same node, under the same id, around other parts.
    pub fn with_parts(&self, parts: Vec<Node>) -> Node {
        Rc::new(Expr { id: self.id, kind: self.kind.clone(), template: self.template.clone(), parts, span: self.span })
    }

    /// The tokens that the plain function has here.
    pub fn without_markers(&self) -> TokenStream {
        if self.is_marker() {
            return self.operand().without_markers();
        }
        self.template.fill(&mut |index| match &self.parts[index] {
            part if part.is_marker()
                && !matches!(
                    part.operand().kind,
                    Kind::Variable(_) | Kind::Field(_) | Kind::Call | Kind::Method(..) | Kind::Index
                ) =>
            {
                Filler::Expression(part.without_markers())
            }
            part => Filler::Verbatim(part.without_markers()),
        })
    }

    pub fn is_marker(&self) -> bool {
        matches!(self.kind, Kind::Next | Kind::Prev | Kind::Hold(_))
    }

    pub fn is_statement(&self) -> bool {
        matches!(self.kind, Kind::Let(..) | Kind::Statement(_) | Kind::Item(_))
    }

    /// The stage of this node's parts, when the node itself is at `stage`.
    pub fn stage_inside(&self, stage: Stage) -> Stage {
        match self.kind {
            Kind::Next => Stage::Two,
            Kind::Prev | Kind::Hold(_) => Stage::One,
            _ => stage,
        }
    }

    pub fn unwrapped(self: &Rc<Self>) -> &Node {
        match (&self.kind, self.parts.as_slice()) {
            (Kind::Paren, [inside]) => inside.unwrapped(),
            _ => self,
        }
    }

    pub fn as_variable(self: &Rc<Self>) -> Option<VarId> {
        match self.unwrapped().kind {
            Kind::Variable(id) => Some(id),
            _ => None,
        }
    }

    pub fn as_path(&self) -> Option<&syn::Path> {
        match &self.kind {
            Kind::Path(path, _) if path.qself.is_none() => Some(&path.path),
            _ => None,
        }
    }

    /// The last name of a path, or of a call's path.
    pub fn head_name(&self) -> Option<&Ident> {
        let head = if matches!(self.kind, Kind::Call) { &self.parts[0] } else { self };
        head.as_path()?.segments.last().map(|segment| &segment.ident)
    }

    /// The path of a struct literal, of a call or of the node itself.
    pub fn constructor_path(&self) -> Option<&syn::Path> {
        match &self.kind {
            Kind::Struct(path, _) => Some(path),
            Kind::Call => self.callee().as_path(),
            _ => self.as_path(),
        }
    }

    /// The type or module that a call's path names its function in.
    pub fn owner_name(&self) -> Option<&Ident> {
        let path = self.parts.first()?.as_path().filter(|_| matches!(self.kind, Kind::Call))?;
        path.segments.iter().rev().nth(1).map(|segment| &segment.ident)
    }

    /// The name of the method that the node calls.
    pub fn method_name(&self) -> Option<&Ident> {
        match &self.kind {
            Kind::Method(name, _) => Some(name),
            _ => None,
        }
    }

    pub fn is_method(&self, wanted: &str) -> bool {
        matches!(&self.kind, Kind::Method(name, _) if name == wanted)
    }

    pub fn visit(&self, action: &mut dyn FnMut(&Expr)) {
        action(self);
        self.parts.iter().for_each(|part| part.visit(action));
    }

    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    /// The variables that the node mentions, with repeats.
    pub fn variables(&self) -> Vec<VarId> {
        let mut found = Vec::new();
        self.visit(&mut |expr| {
            if let Kind::Variable(id) = expr.kind {
                found.push(id);
            }
        });
        found
    }
}

impl ToTokens for Expr {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.template.fill(&mut |index| {
            let part = &self.parts[index];
            match part.kind {
                Kind::Fail | Kind::Success => Filler::Expression(part.to_token_stream()),
                // A marker in the place of `x` in `S { x }` or `"{x}"` makes the long form necessary.
                _ if part.is_marker() && matches!(self.kind, Kind::Struct(..) | Kind::Macro(_)) => {
                    Filler::Expression(part.to_token_stream())
                }
                _ => Filler::Verbatim(part.to_token_stream()),
            }
        }));
    }
}

impl ToTokens for Pattern {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.syntax.to_tokens(tokens);
        if let Some(annotation) = &self.annotation {
            tokens.extend(quote::quote!(: #annotation));
        }
    }
}

pub fn is_compound_assignment(op: &syn::BinOp) -> bool {
    use syn::BinOp as Op;
    matches!(
        op,
        Op::AddAssign(_)
            | Op::SubAssign(_)
            | Op::MulAssign(_)
            | Op::DivAssign(_)
            | Op::RemAssign(_)
            | Op::BitXorAssign(_)
            | Op::BitAndAssign(_)
            | Op::BitOrAssign(_)
            | Op::ShlAssign(_)
            | Op::ShrAssign(_)
    )
}

pub fn is_comparison(op: &syn::BinOp) -> bool {
    use syn::BinOp as Op;
    matches!(op, Op::Eq(_) | Op::Ne(_) | Op::Lt(_) | Op::Le(_) | Op::Gt(_) | Op::Ge(_))
}

pub fn is_lazy(op: &syn::BinOp) -> bool {
    matches!(op, syn::BinOp::And(_) | syn::BinOp::Or(_))
}

pub fn is_shift(op: &syn::BinOp) -> bool {
    use syn::BinOp as Op;
    matches!(op, Op::Shl(_) | Op::Shr(_) | Op::ShlAssign(_) | Op::ShrAssign(_))
}
