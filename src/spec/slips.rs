//! Common slips in a spec's layout. Each would be refused anyway, or misread, but without its fix.

use super::invalid::Invalid;
use super::key::is_scenario_key;
use super::node::Node;

pub(super) fn check(root: &Node) -> Result<(), Invalid> {
    if let Some((key, _)) = root.entries().find(|(key, _)| is_scenario_key(key)) {
        return Err(Invalid::at(key, "this key belongs under `scenario`; move it there"));
    }
    if let Some(names) = root.get("methods").and_then(Node::text).filter(|t| t.contains(',')) {
        return Err(Invalid::at("methods", format!("write a list in brackets, as [{names}]")));
    }
    for (key, node) in root.get("scenario").into_iter().flat_map(Node::entries) {
        if let Some(fix) = in_scenario(key, node) {
            return Err(Invalid::at(key, fix).under("scenario"));
        }
    }
    Ok(())
}

fn in_scenario(key: &str, node: &Node) -> Option<String> {
    // A flat list could be one user's row or one antenna's column.
    let is_flat = |part: &str| {
        node.get(part).is_some_and(|rows| rows.items().iter().any(|row| row.text().is_some()))
    };
    let fix = match (key, node.text()) {
        ("trials" | "seed" | "methods" | "sweep" | "figure", _) => {
            "this key belongs at the top level; remove its indentation"
        }
        ("channel", Some(file)) if file.trim_end_matches('.').contains('.') => {
            return Some(format!("to read a file, write {{file: {file}}}"));
        }
        ("channel", _) if node.list().is_some() || is_flat("re") || is_flat("im") => {
            "write a matrix as a list of rows, one for each user: {re: [[1, 2]], im: [[0, 1]]}"
        }
        ("targets_deg", _) if node.get("from").is_some() => {
            "write {uniform: [low, high]} for random targets, or put a range under `sweep`"
        }
        _ if node.get("from").is_some() && is_scenario_key(key) => {
            "a range belongs under `sweep` (with --set, write sweep.KEY=RANGE)"
        }
        _ => return None,
    };
    Some(fix.to_owned())
}
