//! How a spec, or a `--set`, changes what it extends.

use super::invalid::{Invalid, unknown};
use super::key::{covers, name_of};
use super::node::{Node, Value};
use super::scenario::CONDITIONS;
use crate::error::Result;

/// `child` laid over `parent`: maps merge key by key, and anything else replaces.
///
/// First the parent loses whatever the child's choices have made meaningless.
pub(super) fn extend(mut parent: Node, child: Node) -> Result<Node> {
    check_dropped_sweeps(&parent, &child)?;
    let (scenario, sweep) = (child.section("scenario"), child.section("sweep"));
    for (key, _) in scenario.entries() {
        forget(&mut parent, "sweep", |old| covers(key, old));
        forget(&mut parent, "scenario", |old| old != key && covers(key, old));
    }
    for entry in child.section("methods").items() {
        forget(&mut parent, "sweep", |old| entry.get(old).is_some());
    }
    for (key, range) in sweep.entries() {
        forget(&mut parent, "sweep", |old| old != key && covers(key, old));
        for (given, rivals) in [("step", ["count", "log"].as_slice()), ("count", &["step"])] {
            if let (Some(_), Some(sweep)) = (range.get(given), parent.get_mut("sweep")) {
                forget(sweep, key, |old| rivals.contains(&old));
            }
        }
    }
    forget_other_kinds(&mut parent, &scenario);
    forget_replaced_axes(&mut parent, &child.section("figure"));
    Ok(overlay(parent, child))
}

fn forget(node: &mut Node, section: &str, stale: impl Fn(&str) -> bool) {
    if let Some(section) = node.get_mut(section) {
        section.take(stale);
    }
}

/// Drops the keys of a kind of channel, or of reference, that `scenario` replaces.
fn forget_other_kinds(parent: &mut Node, scenario: &Node) {
    for condition in CONDITIONS {
        let Some(kind) = scenario.map().and_then(|keys| keys.get(condition.on)) else { continue };
        if !kind.text().is_some_and(|kind| condition.values.contains(&kind)) {
            forget(parent, "scenario", |old| name_of(old) == condition.key);
            forget(parent, "sweep", |old| name_of(old) == condition.key);
        }
    }
    if let (Some(channel), Some(inherited)) = (scenario.get("channel"), parent.get_mut("scenario"))
    {
        let (is_inline, is_file) = (channel.get("re").is_some(), channel.get("file").is_some());
        forget(inherited, "channel", |old| is_inline || (is_file && ["re", "im"].contains(&old)));
    }
}

/// Drops the label, limits, scale and published curves of an axis that now shows something else.
fn forget_replaced_axes(parent: &mut Node, figure: &Node) {
    let inherited = parent.section("figure");
    let shown = |node: &Node| node.read::<Vec<String>>().ok();
    for (axis, node) in figure.map().into_iter().flatten() {
        if inherited.get(axis).is_some_and(|old| shown(old) != shown(node)) {
            forget(parent, "figure", |old| describes_axis(old, axis));
            if ["x", "y"].contains(&axis.as_str()) {
                parent.take(|key| key == "curves");
            }
        }
    }
}

/// Whether a figure's key, such as `x_label`, says how to draw `axis`.
pub(super) fn describes_axis(key: &str, axis: &str) -> bool {
    key.split_once('_').is_some_and(|(prefix, _)| prefix == axis)
}

/// A null that drops nothing is a misspelling, or an empty sweep.
fn check_dropped_sweeps(parent: &Node, child: &Node) -> Result<()> {
    let (inherited, sweep) = (parent.section("sweep"), child.section("sweep"));
    let mut nulls = sweep.map().into_iter().flatten().filter(|(_, node)| node.is_null());
    let Some((key, _)) = nulls.find(|(key, _)| inherited.get(key).is_none()) else { return Ok(()) };
    let swept = inherited.entries().map(|(key, _)| key);
    let problem = format!("null drops an inherited sweep: {}", unknown("swept key", key, swept));
    Err(child.blame(Invalid::at(key.as_str(), problem).under("sweep")))
}

fn overlay(parent: Node, child: Node) -> Node {
    match (parent.value, child.value) {
        (Value::Map(mut merged), Value::Map(changes)) => {
            for (key, node) in changes {
                let node = match merged.get(&key) {
                    Some(old) => overlay(old.clone(), node),
                    None => node,
                };
                merged.insert(key, node);
            }
            child.origin.node(Value::Map(merged))
        }
        // A section whose lines are all commented out changes nothing.
        (Value::Map(kept), Value::Blank) if !kept.contains_key("from") => {
            parent.origin.node(Value::Map(kept))
        }
        (_, value) => child.origin.node(value),
    }
}
