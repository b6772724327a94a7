//! A spec's `figure` section: what to draw, and how.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::experiment::{Axis, Outline};
use super::invalid::{Invalid, unknown};
use super::quantity::{Abscissa, Average, Quantity};
use super::selector::{Selection, Selector};
use crate::limits;
use crate::model::Metric;

const ANGLE: &str = "angle_deg";
const PANEL_HEIGHTS_IN: std::ops::RangeInclusive<f64> = 0.75..=8.0;

/// The picture of an experiment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Figure {
    /// Means, distributions or a heat map.
    kind: Kind,
    /// A swept key, a metric or `angle_deg`. The default is the swept key with the most values.
    x: Option<String>,
    /// A metric or share for each panel; over angle, `beampattern` or `eve_sinr_db`; in a heat
    /// map, a swept key.
    #[schemars(with = "Several<String>")]
    y: Vec<String>,
    /// The metric or share of a heat map.
    z: Option<Quantity>,
    /// The series to draw, such as `sdr` or `ZF, K=4`. The default is all.
    #[schemars(with = "Several<Selector>")]
    series: Vec<Selector>,
    /// The trials in each mean.
    pub average: Average,
    /// Whether to draw the 95% intervals, as by default.
    intervals: Option<bool>,
    /// The trial of a figure over angle.
    trial: Option<TrialChoice>,
    /// `_{c}` is a subscript, `^{2}` a superscript and `$K$` italic.
    x_label: Option<String>,
    /// One for all panels, or one for each.
    #[schemars(with = "Several<String>")]
    y_label: Vec<String>,
    z_label: Option<String>,
    /// `[low, high]`; `null` leaves an end free.
    x_limits: Limits,
    /// One pair for all panels, or one for each.
    y_limits: PanelLimits,
    z_limits: Limits,
    x_scale: Scale,
    /// One for all panels, or one for each.
    #[schemars(with = "Several<Scale>")]
    y_scale: Vec<Scale>,
    z_scale: Scale,
    /// Where the legend goes. The corners are those of the first panel.
    pub legend: LegendPlace,
    /// The height of each panel, in inches.
    pub panel_height_in: Option<f64>,
}

/// One value, or a list of them.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only shapes the schema: the reader takes a lone value as a list")]
enum Several<T> {
    One(T),
    Many(Vec<T>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Kind {
    #[default]
    Curves,
    Cdf,
    Heatmap,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scale {
    /// Logarithmic where the data needs it.
    #[default]
    Auto,
    Linear,
    Log,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LegendPlace {
    #[default]
    Below,
    Above,
    None,
    UpperLeft,
    UpperRight,
    LowerLeft,
    LowerRight,
}

/// The low and the high end of an axis, where the spec fixes them.
type Limits = [Option<f64>; 2];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "write `[low, high]`, or a list with such a pair for each panel")]
enum PanelLimits {
    Shared(Limits),
    Each(Vec<Option<Limits>>),
}

impl Default for PanelLimits {
    fn default() -> Self {
        Self::Shared(Limits::default())
    }
}

/// The trial that a figure over angle shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "write a trial's number from 0, or `{loss_of: METHOD, exceeds: METHOD}`")]
pub(crate) enum TrialChoice {
    Number(usize),
    /// The first trial in which one method's loss exceeds another's.
    FirstCostlier {
        loss_of: String,
        exceeds: String,
    },
}

/// What the spec asks of one axis.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AxisStyle {
    pub label: Option<String>,
    pub limits: Limits,
    pub scale: Scale,
}

/// What a panel over angle shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OverAngle {
    Beampattern,
    EveSinrDb,
}

impl OverAngle {
    const ALL: [Self; 2] = [Self::Beampattern, Self::EveSinrDb];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Beampattern => "beampattern",
            Self::EveSinrDb => "eve_sinr_db",
        }
    }

    fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|panel| panel.name() == name)
    }
}

/// What a figure shows, with its names resolved. Each list has an item for each panel.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Curves {
        x: Abscissa,
        ys: Vec<Quantity>,
    },
    Cdf(Vec<Metric>),
    /// `x` and `y` are indices among the experiment's axes.
    Heatmap {
        x: usize,
        y: usize,
        z: Quantity,
    },
    Patterns(Vec<OverAngle>),
}

impl Figure {
    /// Whether a run must store each design's beampatterns.
    pub(crate) fn needs_patterns(&self) -> bool {
        let by_y = self.x.is_none() && self.y.iter().any(|y| OverAngle::named(y).is_some());
        self.kind == Kind::Curves && (by_y || self.x.as_deref() == Some(ANGLE))
    }

    /// What the figure shows, given the axes that it was validated against.
    pub(crate) fn subject(&self, axes: &[Axis]) -> Subject {
        self.resolve(axes).expect("an experiment's figure is valid")
    }

    /// The series to draw, as alternatives. None at all means every series.
    pub(crate) fn filter(&self, outline: &Outline) -> Vec<Selection> {
        self.series.iter().filter_map(|selector| selector.resolve(outline).ok()).collect()
    }

    /// This figure, changed as far as it must be to show `y` against `x` for these series.
    pub(crate) fn covering(
        &self,
        axes: &[Axis],
        [x, y]: [&str; 2],
        series: impl Iterator<Item = String>,
    ) -> Self {
        let mut figure = self.clone();
        let lacks_y = match self.subject(axes) {
            Subject::Curves { ys, .. } => ys.iter().all(|drawn| drawn.name() != y),
            Subject::Heatmap { .. } => true,
            Subject::Cdf(_) | Subject::Patterns(_) => false,
        };
        if lacks_y {
            let (x, y) = (Some(x.to_owned()), vec![y.to_owned()]);
            let Self { series, average, intervals, x_label, x_limits, x_scale, .. } = figure;
            figure = Self {
                x,
                y,
                series,
                average,
                intervals,
                x_label,
                x_limits,
                x_scale,
                ..Self::default()
            };
        }
        if !figure.series.is_empty() {
            figure.series.extend(series.map(Selector));
        }
        figure
    }

    pub(crate) fn intervals(&self) -> bool {
        self.intervals.unwrap_or(true)
    }

    pub(crate) fn trial(&self) -> &TrialChoice {
        self.trial.as_ref().unwrap_or(&TrialChoice::Number(0))
    }

    pub(crate) fn x_style(&self) -> AxisStyle {
        AxisStyle { label: self.x_label.clone(), limits: self.x_limits, scale: self.x_scale }
    }

    pub(crate) fn y_style(&self, panel: usize) -> AxisStyle {
        fn pick<T: Clone>(values: &[T], panel: usize) -> Option<T> {
            values.get(panel).or(values.first()).cloned()
        }
        let limits = match &self.y_limits {
            PanelLimits::Shared(limits) => *limits,
            PanelLimits::Each(each) => pick(each, panel).flatten().unwrap_or_default(),
        };
        let scale = pick(&self.y_scale, panel).unwrap_or_default();
        AxisStyle { label: pick(&self.y_label, panel), limits, scale }
    }

    pub(crate) fn z_style(&self) -> AxisStyle {
        AxisStyle { label: self.z_label.clone(), limits: self.z_limits, scale: self.z_scale }
    }

    fn resolve(&self, axes: &[Axis]) -> Result<Subject, Invalid> {
        let swept = |key: &str| axes.iter().position(|axis| axis.key == key);
        let keys = || axes.iter().map(|axis| axis.key.as_str());
        let longest_but = |taken: Option<usize>| {
            let free = (0..axes.len()).filter(|axis| Some(*axis) != taken);
            free.max_by_key(|axis| axes[*axis].values.len())
        };
        match self.kind {
            Kind::Curves if self.needs_patterns() => {
                let choices = OverAngle::ALL.map(OverAngle::name);
                self.panels("quantity over angle", &choices, OverAngle::named, choices[0])
                    .map(Subject::Patterns)
            }
            Kind::Curves => {
                if let Some(y) = self.y.iter().find(|y| *y == OverAngle::Beampattern.name()) {
                    return Err(Invalid::at("x", format!("`{y}` needs `x: {ANGLE}`")));
                }
                let names: Vec<&str> = Quantity::all().map(Quantity::name).collect();
                let x = match self.x.as_deref() {
                    None => longest_but(None).map_or(Abscissa::Single, Abscissa::Swept),
                    Some(x) => (swept(x).map(Abscissa::Swept))
                        .or(Quantity::named(x).map(Abscissa::Mean))
                        .ok_or_else(|| {
                            let choices = keys().chain(names.iter().copied()).chain([ANGLE]);
                            Invalid::at("x", unknown("swept key or metric", x, choices))
                        })?,
                };
                Ok(Subject::Curves {
                    x,
                    ys: self.panels("metric", &names, Quantity::named, "mse")?,
                })
            }
            Kind::Cdf => {
                let named = |name: &str| Metric::ALL.into_iter().find(|m| m.name() == name);
                self.panels("metric", &Metric::ALL.map(Metric::name), named, "mse")
                    .map(Subject::Cdf)
            }
            Kind::Heatmap => {
                let too_few =
                    || Invalid::at("kind", "a heat map needs two swept keys; add to `sweep`");
                if axes.len() < 2 {
                    return Err(too_few());
                }
                let axis = |step: &str, key: Option<&String>| {
                    let absent = |key| Invalid::at(step, unknown("swept key", key, keys()));
                    key.map(|key| swept(key).ok_or_else(|| absent(key))).transpose()
                };
                let (x, y) = (axis("x", self.x.as_ref())?, axis("y", self.y.first())?);
                if self.y.len() > 1 || (y.is_some() && x == y) {
                    return Err(Invalid::at("y", "name one swept key other than `x`"));
                }
                let x = x.or_else(|| longest_but(y)).ok_or_else(too_few)?;
                let y = y.or_else(|| longest_but(Some(x))).ok_or_else(too_few)?;
                let z = self.z.unwrap_or(Quantity::Metric(Metric::SecrecyRate));
                Ok(Subject::Heatmap { x, y, z })
            }
        }
    }

    /// What each name in `y` stands for.
    fn panels<T>(
        &self,
        kind: &str,
        choices: &[&str],
        named: impl Fn(&str) -> Option<T>,
        default: &str,
    ) -> Result<Vec<T>, Invalid> {
        if self.y.len() > limits::PANELS {
            let limit = limits::PANELS;
            return Err(Invalid::at("y", format!("list at most the limit of {limit} panels")));
        }
        let names = self.y.iter().map(String::as_str).chain(self.y.is_empty().then_some(default));
        let fault = |name| Invalid::at("y", unknown(kind, name, choices));
        names.map(|name| named(name).ok_or_else(|| fault(name))).collect()
    }

    pub(crate) fn validate(&self, outline: &Outline) -> Result<(), Invalid> {
        let subject = self.resolve(&outline.axes)?;
        if self.z.is_some() && self.kind != Kind::Heatmap {
            return Err(Invalid::at("z", "only a heat map has a `z`; add `kind: heatmap`"));
        }
        for (index, selector) in self.series.iter().enumerate() {
            selector.resolve(outline).map_err(|why| Invalid::at(index, why).under("series"))?;
        }
        self.validate_trial(&subject, outline).map_err(|fault| fault.under("trial"))?;
        if self.panel_height_in.is_some_and(|height| !PANEL_HEIGHTS_IN.contains(&height)) {
            let (least, most) = PANEL_HEIGHTS_IN.into_inner();
            return Err(Invalid::at("panel_height_in", format!("give {least} to {most} inches")));
        }
        self.validate_styles()
    }

    fn validate_trial(&self, subject: &Subject, outline: &Outline) -> Result<(), Invalid> {
        match &self.trial {
            None => Ok(()),
            Some(_) if !matches!(subject, Subject::Patterns(_)) => {
                Err(Invalid::new(format!("only a figure with `x: {ANGLE}` shows a single trial")))
            }
            Some(TrialChoice::Number(trial)) if *trial >= outline.trials => {
                Err(Invalid::new(format!(
                    "trials count from 0 to {}; lower this or raise `trials`",
                    outline.trials - 1
                )))
            }
            Some(TrialChoice::Number(_)) => Ok(()),
            Some(TrialChoice::FirstCostlier { loss_of, exceeds }) => {
                let ids = || outline.methods.iter().map(|method| &method.id);
                let mut names = [("loss_of", loss_of), ("exceeds", exceeds)].into_iter();
                match names.find(|(_, name)| !ids().any(|id| id == *name)) {
                    Some((key, name)) => Err(Invalid::at(key, unknown("method", name, ids()))),
                    None => Ok(()),
                }
            }
        }
    }

    fn validate_styles(&self) -> Result<(), Invalid> {
        let panels = self.y.len().max(1);
        let limits = if let PanelLimits::Each(each) = &self.y_limits { each.len() } else { 1 };
        let lists = [
            ("y_label", self.y_label.len()),
            ("y_limits", limits),
            ("y_scale", self.y_scale.len()),
        ];
        if let Some((key, given)) = lists.into_iter().find(|(_, n)| *n > 1 && *n != panels) {
            let fix = "give one for all panels, or one for each item of `y`";
            return Err(Invalid::at(
                key,
                format!("there are {given}, and `y` has {panels}; {fix}"),
            ));
        }
        let styles = (0..panels).map(|panel| ("y_limits", self.y_style(panel)));
        for (key, style) in
            styles.chain([("x_limits", self.x_style()), ("z_limits", self.z_style())])
        {
            let mut ends = style.limits.into_iter().flatten();
            if !ends.clone().all(f64::is_finite)
                || matches!(style.limits, [Some(a), Some(b)] if a >= b)
            {
                return Err(Invalid::at(
                    key,
                    "write `[low, high]`, finite and with low below high",
                ));
            }
            if style.scale == Scale::Log && ends.any(|end| end <= 0.0) {
                return Err(Invalid::at(key, "a log scale needs limits above 0"));
            }
        }
        Ok(())
    }
}
