use staged::{staged, Next};

struct Token;

#[staged]
fn token(token: Token) -> Next<Token> {
    hold!(token)
}

fn main() {}
