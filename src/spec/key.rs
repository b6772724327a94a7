//! A key as `sweep` and `--set` write it: `users`, `user_angles_deg[0]` or `targets_deg.count`.

use super::invalid::Step;
use super::scenario::scenario_keys;

/// Two spellings of one quantity: setting either replaces the other.
pub(super) const POWER_KEYS: [&str; 2] = ["power", "power_db"];

/// A key's name, and the part of its value that it picks, if any.
pub(super) fn split(key: &str) -> (&str, Option<Step>) {
    if let Some((name, part)) = key.split_once('.') {
        return (name, Some(part.into()));
    }
    let element = key.strip_suffix(']').and_then(|key| key.split_once('['));
    match element.map(|(name, index)| (name, index.parse::<usize>())) {
        // One spelling for each index, so that a repeated key shows.
        Some((name, Ok(index))) if key == format!("{name}[{index}]") => (name, Some(index.into())),
        _ => (key, None),
    }
}

pub(super) fn name_of(key: &str) -> &str {
    split(key).0
}

pub(super) fn is_scenario_key(key: &str) -> bool {
    scenario_keys().iter().any(|known| known.name == name_of(key))
}

/// Whether setting `key` sets all that `other` does.
pub(super) fn covers(key: &str, other: &str) -> bool {
    key == other || key == name_of(other) || [key, other].iter().all(|k| POWER_KEYS.contains(k))
}

pub(super) fn is_element(key: &str) -> bool {
    is_scenario_key(key) && matches!(split(key), (_, Some(Step::Index(_))))
}
