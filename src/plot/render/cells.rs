//! A heat map's tiles and its colour bar.

use super::canvas::{Canvas, Rect};
use super::frame::{Frame, Side};
use super::marks;
use super::ruler::Ruler;
use crate::plot::chart::Panel;
use crate::plot::look::{BLACK, GREY, WHITE, heat};

/// Each tile reaches this far under the next ones, or viewers would show seams between them.
const OVERLAP: f64 = 0.4;

pub(super) fn draw(canvas: &mut Canvas, frame: &Frame, x_stops: &[f64], panel: &Panel, z: &Ruler) {
    let (columns, rows) = (edges(&frame.x.ruler, x_stops), edges(&frame.y.ruler, &panel.y.stops));
    let mut cells = panel.cells.clone();
    cells.sort_by_key(|cell| cell.place);
    canvas.clipped(frame.area, |canvas| {
        for cell in cells {
            let [column, row] = cell.place;
            let [left, bottom] = frame.area.at(columns[column], rows[row]);
            let [right, top] = frame.area.at(columns[column + 1], rows[row + 1]);
            let (width, height) = (right - left, bottom - top);
            let tile =
                Rect { left, top: top - OVERLAP, width: width + OVERLAP, height: height + OVERLAP };
            let share = cell.value.map(|value| z.share(value));
            canvas.fill(&tile.corners(), share.map_or(WHITE, heat));

            let middle = [left + width / 2.0, top + height / 2.0];
            let reach = (0.3 * width.min(height)).min(marks::RING);
            match share {
                None => marks::cross(canvas, middle, reach.min(marks::RADIUS), GREY),
                Some(share) if cell.incomplete => {
                    marks::ring(canvas, middle, reach, if share < 0.55 { WHITE } else { BLACK });
                }
                Some(_) => {}
            }
        }
    });
}

/// The borders of the tiles as shares of the axis: halfway between stops, and as far at each end.
fn edges(ruler: &Ruler, stops: &[f64]) -> Vec<f64> {
    let shares: Vec<f64> = stops.iter().map(|stop| ruler.share(*stop)).collect();
    let inner: Vec<f64> = shares.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
    let mirrored = |stop: Option<&f64>, edge: Option<&f64>| Some(2.0 * stop? - edge?);
    let first = mirrored(shares.first(), inner.first()).unwrap_or(0.0);
    let last = mirrored(shares.last(), inner.last()).unwrap_or(1.0);
    [&[first], &inner[..], &[last]].concat()
}

/// Draws the colour bar in `area`, and returns the bottom of its text.
pub(super) fn draw_bar(canvas: &mut Canvas, area: Rect, z: &Side) -> f64 {
    const SLICES: u8 = 100;
    let slice = area.width / f64::from(SLICES);
    for index in (0..SLICES).map(f64::from) {
        let left = area.left + index * slice;
        let width = (slice + OVERLAP).min(area.right() - left);
        canvas
            .fill(&Rect { left, width, ..area }.corners(), heat((index + 0.5) / f64::from(SLICES)));
    }
    canvas.outline(&area.corners(), BLACK, 0.5);
    for (share, length) in z.marks() {
        let [x, y] = area.at(share, 0.0);
        canvas.line(&[[x, y], [x, y + length]], BLACK, 0.5);
    }
    z.label_below(canvas, area)
}
