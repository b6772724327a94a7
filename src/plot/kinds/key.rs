//! The look of each series, and the legend that explains it.

use super::Source;
use crate::analysis::{Comparison, Series};
use crate::plot::chart::{Curve, Entry, Sample, Symbol};
use crate::plot::look::{BLACK, Look, Marker};
use crate::plot::names;
use crate::plot::text::Text;

/// A figure draws no more series than this. Its table has them all.
pub(super) const MOST_SERIES: usize = 120;

/// Colour and marker stand for the method, and the dash for the values of the other swept keys.
pub(super) struct Key<'a> {
    source: &'a Source<'a>,
    looks: Vec<Look>,
    /// Those that are drawn, as indices among the experiment's.
    methods: Vec<usize>,
    variants: Vec<Vec<(String, f64)>>,
    /// Whether methods take the dashes when nothing else needs them.
    dash_methods: bool,
}

impl<'a> Key<'a> {
    /// Curves that are `dense` have few markers, so dashes help to tell them apart.
    pub(super) fn new<T>(source: &'a Source, drawn: &[Series<T>], dense: bool) -> Self {
        let (mut methods, mut variants) = (Vec::new(), Vec::new());
        for series in drawn {
            if !methods.contains(&series.method) {
                methods.push(series.method);
            }
            if !variants.contains(&series.keys) {
                variants.push(series.keys.clone());
            }
        }
        let entries = source.experiment.methods.iter();
        let looks =
            Look::of_methods(&entries.map(|m| [&*m.id, &*m.method.name]).collect::<Vec<_>>());
        Self { source, looks, methods, dash_methods: dense && variants.len() == 1, variants }
    }

    fn method_look(&self, method: usize) -> Look {
        let place = self.methods.iter().position(|drawn| *drawn == method);
        self.looks[method].dashed(place.filter(|_| self.dash_methods).unwrap_or(0))
    }

    pub(super) fn look<T>(&self, series: &Series<T>) -> Look {
        let look = self.method_look(series.method);
        match self.variants.iter().position(|keys| *keys == series.keys) {
            Some(index) if self.variants.len() > 1 => look.variant(index, self.variants.len()),
            _ => look,
        }
    }

    /// An entry for each method and one for each dash, in place of one for each series.
    pub(super) fn legend(&self) -> Vec<Vec<Entry>> {
        let method = |&method: &usize| {
            let label = &self.source.experiment.methods[method].label;
            Entry::new(Symbol::Curve(self.method_look(method)), label)
        };
        let colour = if let [only] = self.methods[..] { self.looks[only].colour } else { BLACK };
        let variant = |(index, keys): (usize, &Vec<_>)| Entry {
            symbol: Symbol::Curve(
                Look { colour, ..Look::PLAIN }.variant(index, self.variants.len()),
            ),
            text: self.settings(keys, false),
        };
        let variants = self.variants.iter().enumerate().filter(|_| self.variants.len() > 1);
        vec![
            self.methods.iter().map(method).collect(),
            variants.map(variant).chain(self.published_entry()).collect(),
        ]
    }

    /// The settings that all the series share, which the legend leaves out.
    pub(super) fn shared_settings(&self) -> Text {
        self.variants.first().map_or_else(Text::default, |keys| self.settings(keys, true))
    }

    /// Those of a series' settings that all the series share, or else the others.
    fn settings(&self, keys: &[(String, f64)], shared: bool) -> Text {
        let is_shared = |key| self.variants.iter().all(|keys| keys.contains(key));
        let chosen: Vec<_> = keys.iter().filter(|key| is_shared(key) == shared).cloned().collect();
        names::of_settings(&chosen)
    }

    /// A series' full name.
    pub(super) fn name<T>(&self, series: &Series<T>) -> Text {
        let method = Text::plain(&self.source.experiment.methods[series.method].label);

        Text::join([method.shortened(120.0), self.settings(&series.keys, false)], ", ")
    }

    pub(super) fn published_entry(&self) -> Option<Entry> {
        let look = Look { published: true, marker: Some(Marker::Circle), ..Look::PLAIN };
        self.source.comparison.map(|_| Entry::new(Symbol::Curve(look), "Published"))
    }

    /// The published curves of the drawn series, if they are of the quantity of this name.
    pub(super) fn published<T>(&self, quantity: &str, drawn: &[Series<T>]) -> Vec<Curve> {
        // A distribution has its metric along x.
        let shows = |c: &&Comparison| quantity == if c.y == "cdf" { &c.x } else { &c.y };
        let comparison = self.source.comparison.filter(shows);
        let theirs = comparison.into_iter().flat_map(|comparison| &comparison.series);
        theirs
            .filter_map(|theirs| {
                let ours = drawn.iter().find(|ours| ours.label == theirs.label)?;
                let samples = theirs.points.iter().map(|at| Sample::at(at.x, at.published));
                let look = Look { published: true, ..self.look(ours) };
                Some(Curve { look, samples: samples.collect() })
            })
            .collect()
    }
}
