use staged::{staged, Next};

#[staged(residual)]
fn ticket(step: u32) -> Next<()> {
    next!({
        static ISSUED: std::sync::Mutex<u32> = std::sync::Mutex::new(0);
        *ISSUED.lock().unwrap() += hold!(step);
    })
}

fn main() {}
