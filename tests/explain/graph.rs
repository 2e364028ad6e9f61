//! Reads what `dot()` writes, so that the tests need no Graphviz.

/// Each label is its lines as a viewer shows them, joined by ` | `.
pub struct Graph {
    pub boxes: Vec<String>,
    pub arrows: Vec<(usize, usize, String)>,
}

impl Graph {
    pub fn read(dot: &str) -> Graph {
        assert!(dot.starts_with("digraph boundary {\n") && dot.ends_with("}\n"), "{dot}");
        let mut graph = Graph { boxes: Vec::new(), arrows: Vec::new() };
        for (subject, settings) in dot.lines().filter_map(|line| line.strip_prefix("  n")?.split_once(" [")) {
            match (subject.parse::<usize>(), subject.split_once(" -> n")) {
                (Ok(number), _) => {
                    assert_eq!(number, graph.boxes.len());
                    graph.boxes.push(label(settings));
                }
                (_, Some((from, to))) => {
                    graph.arrows.push((from.parse().unwrap(), to.parse().unwrap(), label(settings)))
                }
                _ => assert_eq!(subject, "ode"),
            }
        }
        assert!(graph.arrows.iter().all(|(from, to, _)| *from.max(to) < graph.boxes.len()));
        graph
    }

    pub fn arrows(&self) -> Vec<String> {
        self.arrows.iter().map(|(from, to, label)| format!("{from} -> {to} {label}").trim_end().to_owned()).collect()
    }
}

fn label(settings: &str) -> String {
    let Some((markup, _)) = settings.strip_prefix("label=<").and_then(|rest| rest.rsplit_once('>')) else {
        return String::new();
    };
    let line = |markup: &str| {
        let text: String = markup.split(['<', '>']).step_by(2).collect();
        let escapes = [("&#160;", ""), ("\\\\", "\\"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
        escapes.iter().fold(text, |text, (from, to)| text.replace(from, to))
    };
    markup.split("<br/>").map(line).collect::<Vec<_>>().join(" | ")
}
