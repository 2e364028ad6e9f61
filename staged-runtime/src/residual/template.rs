//! What the macro leaves of each function: its stage-2 half as text, with a marker wherever that reads the boundary.
//!
//! A marker is `__staged_kind(…)`. Its arguments are numbers, `_` for no number, lists in `[…]` and code in `{…}`.

use super::graph::Site;
use proc_macro2::{token_stream, Delimiter, Ident, TokenStream, TokenTree};
use std::panic;
use std::prelude::rust_2021::*;

/// The functions of one `#[staged]` item.
#[derive(Debug)]
pub struct Templates {
    pub functions: &'static [Function],
    /// The name and the text of each item that the functions may need beside them.
    pub items: &'static [(&'static str, &'static str)],
}

#[derive(Debug)]
pub struct Function {
    /// `fn name(stage-2 parameters) -> result`.
    pub signature: &'static str,
    /// The types of the parameters, as a `let` can write them.
    pub parameter_types: &'static [&'static str],
    pub result_type: &'static str,
    /// For each parameter, the slot of the closure that it is, if it is one.
    pub slots: &'static [Option<Slot>],
    /// The names of the variables whose types follow from their declarations.
    pub declared: &'static [&'static str],
    /// Whether its body means the same inside any function of the block, with `let` for its parameters.
    pub can_be_inlined: bool,
    pub body: &'static str,
}

/// A variable or a literal through which a stage-1 closure is followed from where it is made to where it is called.
pub type Slot = usize;

pub(super) type Code = Vec<Piece>;

pub(super) enum Piece {
    Token(TokenTree),
    Group(Delimiter, Code),
    Hold(Hold),
    Choice(Choice),
    Repeat(Repeat),
    Call(Call),
    /// The argument list of a call of a stage-1 closure.
    Apply(Apply),
    /// The body of a stage-1 closure.
    Cases(Cases),
}

pub(super) struct Hold {
    pub site: Site,
    pub ty: TokenStream,
    /// A place of that type, for code that never runs.
    pub stand_in: TokenStream,
}

pub(super) struct Choice {
    pub site: Site,
    /// Stage 2's half of the mixed data that is matched. It is empty if no arm binds any of it.
    pub data: Code,
    pub arms: Vec<Arm>,
}

pub(super) struct Arm {
    pub index: usize,
    /// For the other arms, when this one is taken.
    pub needs_others: Need,
    pub pattern: TokenStream,
    pub body: Code,
}

/// Whether code that stage 1 did not choose must stay, as dead code.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Never,
    /// One copy among the iterations of the loop around it.
    Once,
    Always,
}

pub(super) struct Repeat {
    pub site: Site,
    /// For the body, when there is no iteration.
    pub needs_body: Need,
    pub body: Code,
}

pub(super) struct Call {
    /// `None` for a call of the caller's own node.
    pub site: Option<Site>,
    pub function: usize,
    pub position: Position,
    /// The arguments that are the caller's parameter of the same name and type, and so need no `let`.
    pub passed_on: Vec<usize>,
    pub slots: Vec<Option<Slot>>,
    /// A guarded call has its test last.
    pub arguments: Code,
}

/// Where a call stands in its caller.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Inner,
    /// It gives the caller's result, but a destructor may be pending.
    Tail,
    /// A tail call that can be a jump if a test finds no destructor pending.
    Guarded,
    /// A tail call that can be a jump.
    Jump,
    /// A tail call that must be a jump, because the caller's locals are to be dropped first.
    Forced,
}

pub(super) struct Apply {
    pub site: Site,
    pub closure: Option<Slot>,
    pub slots: Vec<Option<Slot>>,
    pub arguments: Code,
}

pub(super) struct Cases {
    pub index: usize,
    pub slot: Slot,
    pub slots: Vec<Option<Slot>>,
    /// The parameter that says which call this is.
    pub selector: TokenStream,
    pub body: Code,
}

const MALFORMED: &str = "the macro writes only well-formed templates";

pub(super) fn lex(text: &str) -> TokenStream {
    text.parse().expect(MALFORMED)
}

pub(super) fn parse<T: syn::parse::Parse>(text: &str) -> T {
    syn::parse_str(text).expect(MALFORMED)
}

pub(super) fn read(tokens: TokenStream) -> Code {
    let mut code = Code::new();
    for token in tokens {
        let piece = match (token, code.as_slice()) {
            (TokenTree::Group(group), before) => {
                let marker = match before {
                    [.., Piece::Token(TokenTree::Ident(name))] => Arguments(group.stream().into_iter()).marker(name),
                    _ => None,
                };
                code.truncate(code.len() - usize::from(marker.is_some()));
                marker.unwrap_or_else(|| Piece::Group(group.delimiter(), read(group.stream())))
            }
            (token, _) => Piece::Token(token),
        };
        code.push(piece);
    }
    code
}

struct Arguments(token_stream::IntoIter);

impl Arguments {
    fn marker(mut self, name: &Ident) -> Option<Piece> {
        Some(match name.to_string().strip_prefix("__staged_")? {
            "hold" => Piece::Hold(Hold { site: self.number(), ty: self.tokens(), stand_in: self.tokens() }),
            "choice" => Piece::Choice(Choice { site: self.number(), data: self.code(), arms: self.arms() }),
            "repeat" => Piece::Repeat(Repeat { site: self.number(), needs_body: self.need(), body: self.code() }),
            "call" => Piece::Call(Call {
                site: self.optional(),
                function: self.number(),
                position: self.position(),
                passed_on: self.list().into_iter().flatten().collect(),
                slots: self.list(),
                arguments: self.code(),
            }),
            "apply" => Piece::Apply(Apply {
                site: self.number(),
                closure: self.optional(),
                slots: self.list(),
                arguments: self.code(),
            }),
            "cases" => Piece::Cases(Cases {
                index: self.number(),
                slot: self.number(),
                slots: self.list(),
                selector: self.tokens(),
                body: self.code(),
            }),
            _ => return None,
        })
    }

    fn arms(&mut self) -> Vec<Arm> {
        let arm = |rest: &mut Self| {
            let index = rest.0.next()?.to_string().parse().expect(MALFORMED);
            Some(Arm { index, needs_others: rest.need(), pattern: rest.tokens(), body: rest.code() })
        };
        std::iter::from_fn(|| arm(self)).collect()
    }

    fn word(&mut self) -> String {
        self.0.next().expect(MALFORMED).to_string()
    }

    fn optional(&mut self) -> Option<usize> {
        self.word().parse().ok()
    }

    fn number(&mut self) -> usize {
        self.optional().expect(MALFORMED)
    }

    fn need(&mut self) -> Need {
        match self.word().as_str() {
            "never" => Need::Never,
            "once" => Need::Once,
            _ => Need::Always,
        }
    }

    fn position(&mut self) -> Position {
        match self.word().as_str() {
            "tail" => Position::Tail,
            "guarded" => Position::Guarded,
            "jump" => Position::Jump,
            "forced" => Position::Forced,
            _ => Position::Inner,
        }
    }

    fn list(&mut self) -> Vec<Option<usize>> {
        self.tokens().into_iter().map(|token| token.to_string().parse().ok()).collect()
    }

    fn tokens(&mut self) -> TokenStream {
        let Some(TokenTree::Group(group)) = self.0.next() else { panic!("{MALFORMED}") };
        group.stream()
    }

    fn code(&mut self) -> Code {
        read(self.tokens())
    }
}
