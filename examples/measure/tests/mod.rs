mod front_end;
mod random;
mod sampler;
mod simplifier;

const DICE: &str = include_str!("../programs/dice.msr");
const DISC: &str = include_str!("../programs/disc.msr");
const POSTERIOR: &str = include_str!("../programs/posterior.msr");

fn measure(text: &str, arguments: &[&str]) -> String {
    crate::MEASURE.answer(text, arguments)
}
