//! The programs that the tester generates, prints, interprets and shrinks.

mod expr;
mod ty;

pub use expr::{Constant, Constructor, Delimiter, Expr, Kind, Label, Marker, Op, Pattern, Spelling, Variable};
pub use ty::{Passing, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    One,
    Two,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    E2021,
    E2024,
}

impl Edition {
    pub fn year(self) -> &'static str {
        match self {
            Edition::E2021 => "2021",
            Edition::E2024 => "2024",
        }
    }
}

/// Where the attribute goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// On each function, so that no function sees another's signature.
    Functions,
    /// On each function, in the body of a `macro_rules!`.
    MacroRules,
    Module,
    Impl,
}

impl Layout {
    pub fn is_block(self) -> bool {
        matches!(self, Layout::Module | Layout::Impl)
    }
}

/// An option of the attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Unsplit,
    Tail,
    Memo,
    /// `memo` with a limit low enough to be reached.
    Generalize,
    Infer,
    Residual,
    Serde,
}

/// How every function of a program declares its type parameter `T` and const parameter `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generics {
    None,
    Inline,
    Where,
}

/// What the driver calls to run stage 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Stages,
    ClonedBoundary,
    Specialize,
}

/// What ends a function's recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    None,
    /// The first parameter counts down at stage 1.
    Early,
    /// The first parameter counts down at stage 2, and the stage-1 arguments never change.
    SelfLink,
    /// The first parameter counts down at stage 2, and the stage-1 arguments take few values.
    Memoized,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub pattern: Pattern,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub id: usize,
    pub parameters: Vec<Parameter>,
    pub result: Ty,
    pub recursion: Recursion,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub edition: Edition,
    pub layout: Layout,
    pub settings: Vec<Setting>,
    pub generics: Generics,
    pub entry: Entry,
    /// Names such as `Vec` and `core` that the program defines for itself.
    pub decoys: Vec<&'static str>,
    /// The driver calls the first.
    pub functions: Vec<Function>,
}

impl Program {
    pub fn has(&self, setting: Setting) -> bool {
        self.settings.contains(&setting)
    }

    pub fn is_memoized(&self) -> bool {
        self.has(Setting::Memo) || self.has(Setting::Generalize)
    }

    pub fn function(&self, id: usize) -> &Function {
        let found = self.functions.iter().find(|function| function.id == id);
        found.expect("only functions that are never called are removed")
    }

    /// Every node of every body, parents first.
    pub fn nodes(&self) -> Vec<&Expr> {
        let bodies = self.functions.iter().map(|function| &function.body);
        bodies.flat_map(Expr::nodes).collect()
    }

    /// The node at `index` in [`Program::nodes`].
    pub fn node_mut(&mut self, mut index: usize) -> &mut Expr {
        let mut bodies = self.functions.iter_mut().map(|function| &mut function.body);
        let found = bodies.find_map(|body| body.nth_mut(&mut index));
        found.expect("the index comes from `nodes`")
    }

    pub fn remove_uncalled_functions(&mut self) {
        let mut called = vec![self.functions[0].id];
        let mut visited = 0;
        while let Some(&id) = called.get(visited) {
            visited += 1;
            for node in self.function(id).body.nodes() {
                match node.kind {
                    Kind::Call(callee) if !called.contains(&callee) => called.push(callee),
                    _ => {}
                }
            }
        }
        self.functions.retain(|function| called.contains(&function.id));
    }
}
