//! Writes a picture in Graphviz's language. What stage 1 decided is blue, and what stage 2 will decide is orange.

use super::{Arrow, Contents, Picture, Row, MOST_CARDS};
use alloc::{format, string::String, vec::Vec};
use core::cmp::Ordering;
use core::fmt::{self, Display, Formatter, Write};

const STYLE: &str = r##"  graph [ordering=out, nodesep=0.3, ranksep=0.3, fontname="Arial,sans-serif", labelloc=t];
  node [shape=box, style="rounded,filled", color="#7a93b8", fillcolor="#eef3fb", fontname="Arial,sans-serif", fontsize=12, height=0.3, margin="0.12,0.06"];
  edge [color="#777777", arrowsize=0.7, fontname="Arial,sans-serif", fontsize=10];
"##;
const STAGE_ONE: &str = "#1f4e99";
const STAGE_TWO: &str = "#a84a00";
const ASIDE: &str = "#555555";
const CUT: &str = "#c00000";

pub struct Dot<'p>(pub &'p Picture);

impl Display for Dot<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "digraph boundary {{\n{STYLE}")?;
        if self.0.is_full {
            writeln!(out, "  label=\"Cut short: only {MOST_CARDS} boxes of this boundary are drawn.\";")?;
        }
        for (index, contents) in self.0.cards.iter().enumerate() {
            let outline = if index == 0 { ", penwidth=2" } else { "" };
            let holds = contents.rows.iter().any(|row| matches!(row, Row::Value(..)));
            let fill = if holds { "" } else { ", fillcolor=white" };
            writeln!(out, "  n{index} [label=<{}>{outline}{fill}];", card_lines(contents).join("<br/>"))?;
        }
        for arrow in &self.0.arrows {
            let (from, to, label) = (arrow.from.0, arrow.to.0, arrow_lines(arrow).join("<br/>"));
            // Cards are numbered as they are met, so every cycle has an arrow that leads back.
            let style = match to.cmp(&from) {
                Ordering::Greater => "weight=8",
                Ordering::Equal => "style=dashed, tailport=w, headport=w",
                Ordering::Less => "style=dashed",
            };
            let label = if label.is_empty() { label } else { format!("label=<{label}>, ") };
            writeln!(out, "  n{from} -> n{to} [{label}{style}];")?;
        }
        out.write_str("}\n")
    }
}

fn card_lines(contents: &Contents) -> Vec<String> {
    let title =
        (contents.is_titled || contents.rows.is_empty()).then(|| format!("<b>{}</b>", Escaped(contents.function)));
    let rows = contents.rows.iter().map(|row| match row {
        Row::Decision(found) => small(STAGE_ONE, found),
        Row::Value(source, text) => format!("{} = {}", Escaped(source), Escaped(text)),
        Row::Note(text) => small(STAGE_ONE, text),
        Row::Cut(text) => small(CUT, text),
    });
    title.into_iter().chain(rows).chain(contents.questions.iter().map(|question| small(STAGE_TWO, question))).collect()
}

fn arrow_lines(arrow: &Arrow) -> Vec<String> {
    let conditions = arrow.label.condition.lines().map(|line| small(STAGE_TWO, line));
    conditions.chain(arrow.label.detail.lines().map(|line| small(ASIDE, line))).collect()
}

/// The spaces keep a label off its arrow. SVG would drop ordinary ones.
fn small(colour: &str, text: &str) -> String {
    format!("<font color=\"{colour}\" point-size=\"10\">&#160;{}&#160;</font>", Escaped(text))
}

/// Text for an HTML-like label.
struct Escaped<'t>(&'t str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            // Graphviz would read `\N` as the name of the node.
            '\\' => out.write_str("\\\\"),
            // XML has no way to write these.
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                write!(out, "\\{}", character.escape_default())
            }
            _ => out.write_char(character),
        })
    }
}
