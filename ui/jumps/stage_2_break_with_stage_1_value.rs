use staged::{staged, Next};

#[staged]
fn pick(x: Next<u8>) -> Next<u8> {
    let n: u8 = 'choice: {
        next!(if prev!(x) == 0 {
            break 'choice 1;
        });
        2
    };
    hold!(n)
}

fn main() {}
