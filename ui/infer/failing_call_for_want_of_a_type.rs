use staged::{staged, Next};

struct Edge {
    letter: char,
    target: usize,
}

impl Edge {
    fn accepts(&self, text: &str) -> bool {
        text.starts_with(self.letter)
    }
}

fn edges(state: usize) -> Vec<Edge> {
    vec![Edge { letter: 'a', target: 1 - state }]
}

#[staged(infer, memo)]
fn run(state: usize, text: Next<&str>) -> Option<Next<usize>> {
    if state > 1 {
        return None;
    }
    for edge in edges(state) {
        let target = edge.target;
        if edge.accepts(text) {
            return run(target, &text[1..]);
        }
    }
    Some(state)
}

fn main() {}
