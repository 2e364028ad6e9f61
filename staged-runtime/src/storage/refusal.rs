//! Why a stored boundary does not load.

use super::FORMAT_VERSION;
use alloc::string::String;
use core::fmt;

#[derive(Debug)]
pub enum Refusal {
    Format(u32),
    Function(String),
    Version { stored: u32, expected: u32 },
    Fingerprint,
    CutShort,
    TooLong,
    Checksum,
    Decision(u32),
    Unfinished,
    Index(u64),
    LinkOutOfRange(u32),
    Cycle,
    SharedNode,
    NodeOfAnotherFunction,
    RepeatedNode,
    Successor,
    UnlinkedNode,
    NoRoot,
    TooManyNodes,
}

impl Refusal {
    /// Whether the cause is the item that was read last.
    pub fn has_position(&self) -> bool {
        use Refusal::*;
        matches!(self, CutShort | Decision(_) | Unfinished | Index(_) | Cycle | SharedNode | NodeOfAnotherFunction)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Format(stored) => {
                write!(
                    formatter,
                    "it claims format {stored}, and this release of `staged` reads format {FORMAT_VERSION}"
                )
            }
            Refusal::Function(name) => {
                formatter.write_str("it is the boundary of another function, `")?;
                name.chars().take(80).try_for_each(|letter| write!(formatter, "{}", letter.escape_debug()))?;
                formatter.write_str("`")
            }
            Refusal::Version { stored, expected } => {
                write!(
                    formatter,
                    "it was stored at `serde(version = {stored})`, and the function is at version {expected}"
                )
            }
            Refusal::Fingerprint => formatter.write_str(
                "it is the boundary of another function of that name, or the function or a staged callee has changed \
                 since: run stage 1 again",
            ),
            Refusal::CutShort => formatter.write_str("it is cut short"),
            Refusal::TooLong => formatter.write_str("there are items after its checksum"),
            Refusal::Checksum => formatter.write_str("its decisions and links do not match its checksum"),
            Refusal::Decision(number) => write!(formatter, "{number} is not a decision that stage 1 could have stored"),
            Refusal::Unfinished => formatter.write_str("it takes a path on which stage 1 never finishes"),
            Refusal::Index(index) => write!(formatter, "the index {index} is too large for this platform"),
            Refusal::LinkOutOfRange(link) => write!(formatter, "the link {link} is out of range"),
            Refusal::Cycle => formatter.write_str("it has a cycle that stage 1 could not have built"),
            Refusal::SharedNode => formatter.write_str("two links share a node, which only `memo` allows"),
            Refusal::NodeOfAnotherFunction => formatter.write_str("a link leads to a node of the wrong function"),
            Refusal::RepeatedNode => {
                formatter.write_str("it has a cycle that stage 1 could not have built, with two nodes for one call")
            }
            Refusal::Successor => formatter.write_str(
                "the links of calls that count up split, merge or form a cycle, which stage 1 could not have built",
            ),
            Refusal::UnlinkedNode => formatter.write_str("no link from the root leads to one of its nodes"),
            Refusal::NoRoot => formatter.write_str("it has no node for the call itself"),
            Refusal::TooManyNodes => formatter.write_str("it has more nodes than a link can reach"),
        }
    }
}
