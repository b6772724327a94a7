//! Lays a chart out on a page one column wide, from the top down. It knows nothing of radar.

mod canvas;
mod cells;
mod convert;
mod curves;
mod frame;
mod legend;
mod marks;
mod pdf_order;
mod ruler;
mod stack;
mod ticks;

pub(super) use canvas::Drawing;
use canvas::{Anchor, Canvas};
use legend::Legend;
use stack::Fitted;

use super::chart::Chart;
use super::look::BLACK;
use super::text::{LINE, Text};
use crate::spec::LegendPlace;

/// One IEEE column, 3.5 inches, in points.
const WIDTH: f64 = 252.0;
/// Blank space at the page's edges.
const EDGE: f64 = 2.0;
const TEXT_WIDTH: f64 = WIDTH - 2.0 * EDGE;
/// Between the parts of the page.
const SPACE: f64 = 4.0;

/// Draws a chart under a title, which may be empty. `name` is what a screen reader calls it.
pub(super) fn draw(chart: &Chart, title: &str, name: &str) -> Drawing {
    let mut canvas = Canvas::default();
    let mut bottom = EDGE;
    for line in Text::plain(title).wrapped(TEXT_WIDTH, 3) {
        canvas.text(&line, [WIDTH / 2.0, bottom + LINE / 2.0], Anchor::Middle, BLACK);
        bottom += LINE;
    }
    let mut stacks: Vec<Fitted> = chart.stacks.iter().map(|one| Fitted::new(chart, one)).collect();
    let inset = stacks.first_mut().is_some_and(Fitted::take_in_legend);
    let outside = Legend::across(&chart.legend, TEXT_WIDTH);
    if chart.legend_place == LegendPlace::Above {
        outside.draw(&mut canvas, [EDGE, bottom]);
        bottom += outside.height;
    }
    for stack in &stacks {
        bottom = stack.draw(&mut canvas, bottom) + SPACE / 2.0;
    }
    if !inset && !matches!(chart.legend_place, LegendPlace::Above | LegendPlace::None) {
        outside.draw(&mut canvas, [EDGE, bottom]);
        bottom += outside.height + SPACE / 2.0;
    }
    bottom += legend::draw_notes(&mut canvas, &chart.notes, [EDGE, bottom], TEXT_WIDTH);
    canvas.finish([WIDTH, (bottom + EDGE).ceil()], name)
}
