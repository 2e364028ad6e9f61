//! What can be told of code from its syntax alone. In doubt, each answer is the one that changes nothing.

use super::names::any_token;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use std::prelude::rust_2021::*;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, Macro, Stmt, Token, Type, UnOp};

/// Std's macros that neither jump nor declare anything.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne cfg concat dbg debug_assert debug_assert_eq debug_assert_ne \
    eprint eprintln format format_args matches panic print println stringify todo unimplemented unreachable vec write \
    writeln";

const PRIMITIVES: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

pub fn is_primitive(ty: &Type) -> bool {
    matches!(ty, Type::Path(ty) if PRIMITIVES.split(' ').any(|name| ty.path.is_ident(name)))
}

pub fn is_unit(ty: &Type) -> bool {
    matches!(ty, Type::Tuple(tuple) if tuple.elems.is_empty())
}

fn is_named(call: &Macro, names: &str) -> bool {
    let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    names.split(' ').any(|known| known == name)
}

pub fn is_plain_macro(call: &Macro) -> bool {
    is_named(call, PLAIN_MACROS)
}

/// Visits the arguments of a macro, and says so, if they are known to be expressions.
pub fn visit_arguments(call: &mut Macro, visitor: &mut impl VisitMut) -> bool {
    let takes_expressions = is_plain_macro(call) && !is_named(call, "cfg concat matches stringify");
    let parsed = takes_expressions.then(|| call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated));
    let Some(Ok(mut arguments)) = parsed else { return false };
    arguments.iter_mut().for_each(|argument| visitor.visit_expr_mut(argument));
    call.tokens = arguments.into_token_stream();
    true
}

pub fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::Verbatim(TokenStream::new()))
}

pub fn block_of(stmts: Vec<Stmt>) -> Block {
    Block { brace_token: syn::token::Brace::default(), stmts }
}

pub fn block_expr(stmts: Vec<Stmt>) -> Expr {
    Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block: block_of(stmts) })
}

pub fn tuple(components: impl IntoIterator<Item = Expr>) -> Expr {
    let (attrs, paren_token) = Default::default();
    Expr::Tuple(syn::ExprTuple { attrs, paren_token, elems: components.into_iter().collect() })
}

/// The statements of a block with no label and no attribute.
pub fn bare_block(expr: &mut Expr) -> Option<&mut Vec<Stmt>> {
    match expr {
        Expr::Block(syn::ExprBlock { attrs, label: None, block }) if attrs.is_empty() => Some(&mut block.stmts),
        _ => None,
    }
}

/// The inside of a block with the same value as `expr`.
pub fn into_statements(mut expr: Expr) -> Vec<Stmt> {
    bare_block(&mut expr).map(std::mem::take).unwrap_or_else(|| std::vec![Stmt::Expr(expr, None)])
}

/// `binding`, which is a `let`, with `value`. Large code is moved in, since to quote it is to parse it again.
pub fn initialized(mut binding: Stmt, value: Expr) -> Stmt {
    if let Stmt::Local(local) = &mut binding {
        local.init = Some(syn::LocalInit { eq_token: Default::default(), expr: Box::new(value), diverge: None });
    }
    binding
}

pub fn tail(stmts: &[Stmt]) -> Option<&Expr> {
    match stmts.last() {
        Some(Stmt::Expr(tail, None)) => Some(tail),
        _ => None,
    }
}

/// Whether control never gets past the end of `stmts`.
pub fn ends_in_jump(stmts: &[Stmt]) -> bool {
    matches!(stmts.last(), Some(Stmt::Expr(Expr::Return(_) | Expr::Break(_) | Expr::Continue(_), _)))
}

pub fn is_labelled(expr: &Expr) -> bool {
    matches!(expr, Expr::Block(syn::ExprBlock { label, .. }) | Expr::Loop(syn::ExprLoop { label, .. }) | Expr::While(syn::ExprWhile { label, .. }) | Expr::ForLoop(syn::ExprForLoop { label, .. }) if label.is_some())
}

pub fn is_place(expr: &Expr) -> bool {
    matches!(expr, Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Macro(_))
        || matches!(expr, Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), .. }))
}

/// Whether the operator takes both its operands by value.
pub fn is_arithmetic(op: &BinOp) -> bool {
    use BinOp::{Add, BitAnd, BitOr, BitXor, Div, Mul, Rem, Shl, Shr, Sub};
    matches!(op, Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_) | BitAnd(_) | BitOr(_) | BitXor(_) | Shl(_) | Shr(_))
}

pub fn is_comparison(op: &BinOp) -> bool {
    matches!(op, BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_))
}

/// Whether taking the value of `expr` leaves no temporary behind, so that it makes no difference where the
/// statement around it ends.
pub fn leaves_nothing(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(_) | Expr::Path(_) | Expr::Closure(_) | Expr::Const(_) | Expr::Infer(_) => true,
        Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) | Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) => {
            true
        }
        Expr::Field(_) | Expr::Index(_) | Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), .. }) => lends_freely(expr),
        Expr::Reference(borrow) => lends_freely(&borrow.expr),
        Expr::Unary(syn::ExprUnary { expr, .. })
        | Expr::Cast(syn::ExprCast { expr, .. })
        | Expr::Try(syn::ExprTry { expr, .. }) => leaves_nothing(expr),
        Expr::Binary(binary) if is_comparison(&binary.op) => lends_freely(&binary.left) && lends_freely(&binary.right),
        Expr::Binary(syn::ExprBinary { op: BinOp::And(_) | BinOp::Or(_), .. }) => true,
        Expr::Binary(syn::ExprBinary { left, op, right, .. }) if is_arithmetic(op) => {
            leaves_nothing(left) && leaves_nothing(right)
        }
        Expr::Binary(syn::ExprBinary { left, right, .. }) | Expr::Assign(syn::ExprAssign { left, right, .. }) => {
            lends_freely(left) && leaves_nothing(right)
        }
        Expr::Call(call) => lends_freely(&call.func) && call.args.iter().all(leaves_nothing),
        Expr::MethodCall(call) => lends_freely(&call.receiver) && call.args.iter().all(leaves_nothing),
        Expr::Tuple(syn::ExprTuple { elems, .. }) | Expr::Array(syn::ExprArray { elems, .. }) => {
            elems.iter().all(leaves_nothing)
        }
        Expr::Struct(value) => value.rest.is_none() && value.fields.iter().all(|field| leaves_nothing(&field.expr)),
        Expr::Range(range) => range.start.iter().chain(&range.end).all(|end| leaves_nothing(end)),
        Expr::Block(block) => block_leaves_nothing(&block.block.stmts),
        Expr::If(branch) => match &*branch.cond {
            Expr::Let(test) => lends_freely(&test.expr),
            condition => !has_let(condition),
        },
        Expr::Match(choice) => lends_freely(&choice.expr),
        Expr::Macro(call) => is_named(&call.mac, "panic todo unimplemented unreachable"),
        _ => false,
    }
}

pub fn block_leaves_nothing(stmts: &[Stmt]) -> bool {
    !matches!(stmts.last(), Some(Stmt::Macro(syn::StmtMacro { semi_token: None, .. })))
        && tail(stmts).is_none_or(leaves_nothing)
}

fn has_let(condition: &Expr) -> bool {
    match condition {
        Expr::Binary(both) => has_let(&both.left) || has_let(&both.right),
        other => matches!(other, Expr::Let(_)),
    }
}

/// Whether borrowing `expr` makes no temporary that matters.
fn lends_freely(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Field(field) => lends_freely(&field.base),
        Expr::Index(index) => lends_freely(&index.expr) && leaves_nothing(&index.index),
        Expr::Unary(unary) => {
            lends_freely(&unary.expr) && matches!((unary.op, &*unary.expr), (UnOp::Deref(_), _) | (_, Expr::Lit(_)))
        }
        _ => false,
    }
}

/// What stops a function's body from standing anywhere else.
#[derive(Clone, Copy, Default)]
pub struct Ties {
    /// It has `return` or `?`.
    pub returns: bool,
    /// It has an item or an unknown macro, so it is not known what names it declares, or where it jumps.
    pub is_opaque: bool,
    /// It has a label, and rustc warns of one label inside another of the same name.
    pub has_labels: bool,
}

impl Ties {
    pub fn of(body: &mut Expr) -> Self {
        let mut ties = Ties::default();
        ties.visit_expr_mut(body);
        ties
    }
}

impl VisitMut for Ties {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let returns = self.returns;
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::Return(_) | Expr::Try(_) => self.returns = true,
            Expr::Closure(_) | Expr::Async(_) => self.returns = returns,
            _ => {}
        }
    }

    fn visit_label_mut(&mut self, _: &mut syn::Label) {
        self.has_labels = true;
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {
        self.is_opaque = true;
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        // A `!` among the arguments may be that of an unknown macro.
        let may_return = |token: &TokenTree| match token {
            TokenTree::Ident(word) => word == "return",
            TokenTree::Punct(punct) => matches!(punct.as_char(), '?' | '!'),
            _ => false,
        };
        if !visit_arguments(call, self) {
            self.is_opaque |= !is_plain_macro(call) || any_token(call.tokens.clone(), &may_return);
        }
    }
}
