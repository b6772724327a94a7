//! Panels over one horizontal axis: their scales, their places and a legend inside them.

use super::canvas::{Anchor, Canvas, Rect};
use super::frame::{Frame, Side};
use super::legend::Legend;
use super::ruler::{Margin, Ruler};
use super::{EDGE, SPACE, WIDTH, cells, curves};
use crate::plot::chart::{Chart, Panel, Sample, Stack};
use crate::plot::look::{BLACK, GREY, PALE, WHITE};
use crate::plot::text::{LINE, Text};
use crate::spec::LegendPlace;

/// The panels end here, which leaves room for half a tick label.
const RIGHT: f64 = WIDTH - 6.0;

/// A stack with its axes fitted to its data.
pub(super) struct Fitted<'a> {
    chart: &'a Chart,
    stack: &'a Stack,
    /// The place of a panel whose top is at 0.
    area: Rect,
    x: Side,
    ys: Vec<Side>,
    /// The legend and its place, if it is inside the first panel.
    inset: Option<(Legend, Rect)>,
}

impl<'a> Fitted<'a> {
    pub(super) fn new(chart: &'a Chart, stack: &'a Stack) -> Self {
        let several = chart.stacks.len() > 1 || stack.panels.len() > 1;
        let height = chart.panel_height.unwrap_or(if several { 108.0 } else { 150.0 });
        let tiled = chart.colours.is_some();
        let fit_y = |panel: &Panel| {
            let ruler = if tiled {
                Ruler::fit(&panel.y, &panel.y.stops, &[], Margin::HalfCell)
            } else {
                let in_view = || samples(panel).filter(|sample| within(stack.x.limits, sample.x));
                let values: Vec<f64> = in_view().filter_map(|sample| sample.y).collect();
                let intervals: Vec<f64> = in_view().filter_map(|s| s.interval).flatten().collect();
                Ruler::fit(&panel.y, &values, &intervals, Margin::Share(0.05))
            };
            let mut side = Side::new(ruler, &panel.y, height, false);
            if !tiled && is_blank(panel) {
                side.ticks.major.clear();
                side.ticks.minor.clear();
            }
            side
        };
        let mut xs = stack.x.stops.clone();
        xs.extend(stack.panels.iter().flat_map(samples).map(|sample| sample.x));
        let margin = if tiled { Margin::HalfCell } else { Margin::Share(0.03) };
        let x = Side::new(Ruler::fit(&stack.x, &xs, &[], margin), &stack.x, RIGHT, true);
        let area = Rect { left: 0.0, top: 0.0, width: RIGHT, height };
        let ys = stack.panels.iter().map(fit_y).collect();
        let mut fitted = Self { chart, stack, area, x, ys, inset: None };
        fitted.align();
        fitted
    }

    /// Starts all panels to the right of the widest vertical axis.
    fn align(&mut self) {
        let breadths = self.ys.iter().map(|y| y.breadth(self.area.height));
        self.area.left = EDGE + breadths.fold(0.0, f64::max);
        self.area.width = RIGHT - self.area.left;
        self.x = Side::new(self.x.ruler.clone(), &self.stack.x, self.area.width, true);
    }

    /// Puts the legend in a corner of the first panel, whose axis grows until it covers no curve.
    /// False if the spec puts it elsewhere, or if it cannot be kept clear.
    pub(super) fn take_in_legend(&mut self) -> bool {
        let (right, upper) = match self.chart.legend_place {
            LegendPlace::UpperLeft => (false, true),
            LegendPlace::UpperRight => (true, true),
            LegendPlace::LowerLeft => (false, false),
            LegendPlace::LowerRight => (true, false),
            LegendPlace::Below | LegendPlace::Above | LegendPlace::None => return false,
        };
        let Some(panel) = self.stack.panels.first().filter(|_| !self.chart.legend.is_empty())
        else {
            return false;
        };
        let legend = Legend::down(&self.chart.legend, 0.7 * self.area.width);
        let original = self.ys[0].clone();
        let end = usize::from(upper);
        let attempts = if panel.y.limits[end].is_some() { 1 } else { 14 };
        for _ in 0..attempts {
            let room = self.area.grown(-SPACE - 1.0);
            let place = Rect {
                left: if right { room.right() - legend.width } else { room.left },
                top: if upper { room.top } else { room.bottom() - legend.height },
                width: legend.width,
                height: legend.height,
            };
            let frame = Frame { area: self.area, x: &self.x, y: &self.ys[0] };
            if legend.height <= room.height && !curves::enter(&frame, panel, place.grown(SPACE)) {
                self.inset = Some((legend, place));
                return true;
            }
            let mut ruler = self.ys[0].ruler.clone();
            ruler.stretch(end, 0.07);
            self.ys[0] = Side::new(ruler, &panel.y, self.area.height, false);
            self.align();
        }
        self.ys[0] = original;
        self.align();
        false
    }

    /// Draws the panels and the axes under them, from `bottom` down, and returns the new bottom.
    pub(super) fn draw(&self, canvas: &mut Canvas, mut bottom: f64) -> f64 {
        let Self { chart, stack, .. } = self;
        let colours = chart.colours.as_ref().map(|z| {
            let cells = stack.panels.iter().flat_map(|panel| &panel.cells);
            let values: Vec<f64> = cells.filter_map(|cell| cell.value).collect();
            Side::new(Ruler::fit(z, &values, &[], Margin::Share(0.0)), z, self.area.width, true)
        });
        let mut area = self.area;
        for (index, (panel, y)) in stack.panels.iter().zip(&self.ys).enumerate() {
            bottom += if index == 0 { SPACE } else { 2.0 * SPACE };
            if !panel.heading.is_empty() {
                let at = [area.at(0.5, 0.0)[0], bottom + LINE / 2.0 - 2.0];
                canvas.text(&panel.heading.shortened(area.width), at, Anchor::Middle, BLACK);
                bottom += LINE;
            }
            area.top = bottom + curves::headroom(panel);
            let frame = Frame { area, x: &self.x, y };
            match &colours {
                Some(z) => cells::draw(canvas, &frame, &stack.x.stops, panel, &z.ruler),
                None => curves::draw(canvas, &frame, panel),
            }
            if colours.is_none() && is_blank(panel) {
                canvas.text(
                    &Text::plain("No value to draw"),
                    area.at(0.5, 0.5),
                    Anchor::Middle,
                    GREY,
                );
            }
            frame.draw_axes(canvas, EDGE);
            if let Some((legend, place)) = self.inset.as_ref().filter(|_| index == 0) {
                let place = Rect { top: area.top + place.top, ..*place };
                canvas.fill(&place.grown(2.0).corners(), WHITE);
                canvas.outline(&place.grown(2.0).corners(), PALE, 0.5);
                legend.draw(canvas, [place.left, place.top]);
            }
            bottom = area.bottom();
        }
        bottom = self.x.label_below(canvas, area);
        match &colours {
            Some(z) => {
                cells::draw_bar(canvas, Rect { top: bottom + SPACE, height: 7.0, ..area }, z)
            }
            None => bottom,
        }
    }
}

fn samples(panel: &Panel) -> impl Iterator<Item = &Sample> {
    panel.curves.iter().flat_map(|curve| &curve.samples)
}

fn is_blank(panel: &Panel) -> bool {
    samples(panel).all(|sample| sample.y.is_none())
}

fn within([low, high]: [Option<f64>; 2], value: f64) -> bool {
    low.is_none_or(|low| value >= low) && high.is_none_or(|high| value <= high)
}
