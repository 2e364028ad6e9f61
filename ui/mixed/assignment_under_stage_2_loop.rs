use staged::{staged, Next};

#[staged]
fn last(items: Next<&[i32]>) -> Next<i32> {
    let mut found: Option<Next<i32>> = None;
    next!(for &item in prev!(items) {
        prev!({
            found = Some(next!(item));
            next!(())
        })
    });
    match found {
        Some(item) => item,
        None => next!(0),
    }
}

fn main() {}
