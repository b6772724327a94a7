//! Works out and checks the settings of every sweep point.

use super::channel::{Extent, GivenChannel};
use super::document::TARGET_COUNT;
use super::experiment::{Axis, Point};
use super::invalid::{Invalid, Step};
use super::key::{POWER_KEYS, covers, is_element, is_scenario_key, name_of, split};
use super::node::{Node, Value};
use super::scenario::{CONDITIONS, ScenarioKeys, TARGET_KEYS, USER_KEYS, scenario_keys};
use crate::error::Result;
use crate::limits;
use crate::model::Settings;

/// What all points of a sweep share.
pub(super) struct Common<'a> {
    pub root: &'a Node,
    pub given: Option<&'a GivenChannel>,
    pub users: Extent,
    pub antennas: Extent,
    pub targets: Extent,
}

impl Common<'_> {
    /// The product of the axes, the last one fastest.
    pub(super) fn points(&self, axes: &[Axis]) -> Result<Vec<Point>> {
        let count = axes.iter().map(|axis| axis.values.len() as f64).product::<f64>();
        if count > limits::SWEEP_POINTS as f64 {
            let limit = limits::SWEEP_POINTS;
            let problem =
                format!("{count} points are past the limit of {limit}; sweep fewer values");
            return Err(self.root.blame(Invalid::at("sweep", problem)));
        }
        self.check_keys_apply().map_err(|invalid| self.root.blame(invalid))?;

        let (mut scenario, sweep) = (self.root.section("scenario"), self.root.section("sweep"));
        if self.given.is_some() {
            // It is read once, and may be large.
            scenario.take(|key| key == "channel");
        }
        let point = |index: usize| {
            let values = values_at(axes, index);
            let mut scenario = scenario.clone();
            for (axis, value) in axes.iter().zip(&values) {
                if let Some(swept) = sweep.get(&axis.key).filter(|_| is_scenario_key(&axis.key)) {
                    set(&mut scenario, &axis.key, swept.origin.node(Value::number(value)));
                }
            }
            let settings = self.settings(&mut scenario).map_err(|fault| scenario.blame(fault))?;
            Ok(Point { values, settings })
        };
        (0..count as usize).map(point).collect()
    }

    /// Refuses keys that would have no effect.
    fn check_keys_apply(&self) -> Result<(), Invalid> {
        let scenario = self.root.section("scenario");
        for name in ["scenario", "sweep"] {
            let section = self.root.section(name);
            let refuse = |key: &str, problem: &str| Err(Invalid::at(key, problem).under(name));
            if POWER_KEYS.iter().all(|key| section.get(key).is_some()) {
                return refuse("power_db", "give `power` or `power_db`, not both");
            }
            for (key, _) in section.entries() {
                let Some(rule) = CONDITIONS.iter().find(|rule| rule.key == name_of(key)) else {
                    continue;
                };
                let kind = scenario.get(rule.on).and_then(Node::text);
                if !kind.is_some_and(|kind| rule.values.contains(&kind)) {
                    let needed = format!("`{}: {}`", rule.on, rule.values.join("` or `"));
                    return refuse(key, &format!("has no effect without {needed}; add that"));
                }
            }
        }
        let is_listed = scenario.get("targets_deg").is_some_and(|targets| targets.map().is_none());
        if is_listed && self.root.section("sweep").get(TARGET_COUNT).is_some() {
            let problem =
                "only random targets have a count; write `targets_deg: {uniform: [-60, 60]}`";
            return Err(Invalid::at(TARGET_COUNT, problem).under("sweep"));
        }
        Ok(())
    }

    /// Folds `scenario`'s elements into their lists, so that a fault can be traced in it.
    fn settings(&self, scenario: &mut Node) -> Result<Settings, Invalid> {
        let elements = scenario.take(is_element);
        let mut keys: ScenarioKeys = scenario.read()?;
        let (users, targets) = (keys.user_count(self.given), keys.target_count());
        for (key, node) in elements.into_iter().filter(|(_, node)| !node.is_null()) {
            let length = if USER_KEYS.contains(&name_of(&key)) { users } else { targets };
            if let Err(problem) = set_element(scenario, &key, node.clone(), length) {
                scenario.insert(&key, node);
                return Err(Invalid::at(key.as_str(), problem));
            }
            keys = scenario.read()?;
        }
        let settings = keys.settings(self.given)?;
        if let Some(given) = self.given {
            given.check([users, settings.array.antennas], [self.users, self.antennas])?;
        }
        check_lengths(scenario, &USER_KEYS, "user", users, self.users)?;
        check_lengths(scenario, &TARGET_KEYS, "target", targets, self.targets)?;
        Ok(settings)
    }
}

fn values_at(axes: &[Axis], mut point: usize) -> Vec<f64> {
    let mut values = vec![0.0; axes.len()];
    for (value, axis) in values.iter_mut().zip(axes).rev() {
        *value = axis.values[point % axis.values.len()];
        point /= axis.values.len();
    }
    values
}

fn set(scenario: &mut Node, key: &str, value: Node) {
    if let (name, Some(Step::Key(part))) = split(key) {
        let mut whole = scenario.section(name);
        whole.insert(&part, value);
        scenario.insert(name, whole);
    } else {
        scenario.take(|old| !is_element(old) && covers(key, old));
        scenario.insert(key, value);
    }
}

/// Replaces one item of a list. A shared value first becomes a list of `length`.
fn set_element(scenario: &mut Node, key: &str, value: Node, length: usize) -> Result<(), String> {
    let (name, Some(Step::Index(index))) = split(key) else { return Ok(()) };
    let default = || {
        let known = scenario_keys().iter().find(|known| known.name == name)?;
        Some(value.origin.node(Value::number(known.default.as_f64()?)))
    };
    let is_list = USER_KEYS.contains(&name) || TARGET_KEYS.contains(&name) || name == "targets_deg";
    let whole = scenario.get(name).cloned().or_else(default).filter(|whole| whole.map().is_none());
    let mut whole = match whole {
        _ if !is_list => return Err(format!("`{name}` is not a list; set `{name}` itself")),
        None => {
            return Err(format!("there is no list to change; give `{name}` one under `scenario`"));
        }
        Some(whole) => whole,
    };
    let mut items = whole.list().map_or_else(|| vec![whole.clone(); length], <[Node]>::to_vec);
    let count = items.len();
    let past_end = || format!("the list holds {count}, and counts from 0; give a lower index");
    *items.get_mut(index).ok_or_else(past_end)? = value;
    whole.value = Value::List(items);
    scenario.insert(name, whole);
    Ok(())
}

fn check_lengths(
    scenario: &Node,
    keys: &[&str],
    each: &str,
    count: usize,
    extent: Extent,
) -> Result<(), Invalid> {
    for &key in keys {
        let Some(length) = scenario.get(key).and_then(Node::list).map(<[Node]>::len) else {
            continue;
        };
        if length < count || (length > count && !matches!(extent, Extent::Swept(_))) {
            let problem = format!(
                "a list holds one value for each {each}, so it needs {count}, not {length}; \
                 change the number of {each}s, give one value for all, or put the list under \
                 `sweep` to run each value in turn"
            );
            return Err(Invalid::at(key, problem));
        }
    }
    Ok(())
}
