//! A panel's curves, with their intervals and their marks for unsolved trials.

use super::canvas::{Canvas, Point, Rect};
use super::frame::Frame;
use super::marks;
use crate::plot::chart::{Curve, Panel, Sample};
use crate::plot::look::{BLACK, Look, Marker};

/// A curve with more points than this has only a few markers.
const DENSE: usize = 26;
/// The height of a row of crosses above a panel, and the number of such rows.
const CROSS_ROW: f64 = 5.5;
const MOST_CROSS_ROWS: usize = 8;

pub(super) fn draw(canvas: &mut Canvas, frame: &Frame, panel: &Panel) {
    let area = frame.area;
    for band in &panel.bands {
        let [from, to] = band.map(|x| area.at(frame.x.ruler.share(x).clamp(0.0, 1.0), 0.0)[0]);
        canvas.fill(&Rect { left: from, width: to - from, ..area }.corners(), marks::BAND);
    }
    frame.draw_grid(canvas);
    canvas.clipped(area, |canvas| {
        canvas.translucent(band_opacity(panel), |canvas| {
            for curve in &panel.curves {
                stretches(curve)
                    .for_each(|stretch| draw_interval(canvas, frame, stretch, curve.look));
            }
        });
        for curve in &panel.curves {
            for stretch in stretches(curve).filter(|stretch| stretch.len() > 1) {
                marks::stroke(canvas, &simplified(&path(frame, stretch)), curve.look);
            }
        }
    });
    let visible = |at: &Point| area.grown(0.1).holds(*at);
    for (index, curve) in panel.curves.iter().enumerate() {
        let points = path(frame, &curve.samples);
        let phase = (index as f64 + 0.5) / panel.curves.len() as f64;
        for at in marked(&points, panel.continuous && !curve.look.published, phase)
            .into_iter()
            .filter(visible)
        {
            marks::marker(canvas, at, curve.look);
        }
        let incomplete: Vec<Sample> =
            curve.samples.iter().copied().filter(|s| s.incomplete).collect();
        for at in path(frame, &incomplete).into_iter().filter(visible) {
            marks::ring(canvas, at, marks::RING, BLACK);
        }
    }
    draw_crosses(canvas, frame, panel);
}

/// Whether any curve passes through `area`.
pub(super) fn enter(frame: &Frame, panel: &Panel, area: Rect) -> bool {
    const STEPS: u8 = 32;
    let crosses = |[[x0, y0], [x1, y1]]: [Point; 2]| {
        let mut shares = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
        shares.any(|share| area.holds([x0 + share * (x1 - x0), y0 + share * (y1 - y0)]))
    };
    panel.curves.iter().flat_map(stretches).any(|stretch| {
        let points = path(frame, stretch);
        area.holds(points[0]) || points.windows(2).any(|pair| crosses([pair[0], pair[1]]))
    })
}

/// The room that a panel needs above it, for the points that have no mean.
pub(super) fn headroom(panel: &Panel) -> f64 {
    match gapped(panel).count().min(MOST_CROSS_ROWS) {
        0 => 0.0,
        rows => rows as f64 * CROSS_ROW + 1.5,
    }
}

fn gapped(panel: &Panel) -> impl Iterator<Item = &Curve> {
    panel.curves.iter().filter(|curve| curve.samples.iter().any(|sample| sample.y.is_none()))
}

/// They lie outside the box, where nobody can take them for values.
fn draw_crosses(canvas: &mut Canvas, frame: &Frame, panel: &Panel) {
    for (row, curve) in gapped(panel).enumerate() {
        let y = frame.area.top - 1.0 - ((row % MOST_CROSS_ROWS) as f64 + 0.5) * CROSS_ROW;
        let look = Look { marker: Some(Marker::Cross), ..curve.look };
        for gap in curve.samples.chunk_by(|a, b| a.y.is_none() == b.y.is_none()) {
            let shares = gap.iter().filter(|s| s.y.is_none()).map(|s| frame.x.ruler.share(s.x));
            let shares = shares.filter(|share| (-1e-9..=1.0 + 1e-9).contains(share));
            let points: Vec<Point> =
                shares.map(|share| [frame.area.at(share, 0.0)[0], y]).collect();
            if points.len() > 1 {
                canvas.dashed(&points, look.colour, 0.4, look.dash);
            }
            marked(&points, false, 0.0).into_iter().for_each(|at| marks::marker(canvas, at, look));
        }
    }
}

/// The unbroken parts of a curve.
fn stretches(curve: &Curve) -> impl Iterator<Item = &[Sample]> {
    curve.samples.split(|sample| sample.y.is_none()).filter(|stretch| !stretch.is_empty())
}

fn path(frame: &Frame, samples: &[Sample]) -> Vec<Point> {
    samples.iter().filter_map(|sample| Some(frame.point(sample.x, sample.y?))).collect()
}

/// The path without the points that lie on the way to the next, as closely as print can show.
fn simplified(points: &[Point]) -> Vec<Point> {
    const TOLERANCE: f64 = 0.04;
    let near = |[x0, y0]: Point, [x1, y1]: Point, [x, y]: Point| {
        let [dx, dy] = [x1 - x0, y1 - y0];
        let along =
            (((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
        let [off_x, off_y] = [x0 + along * dx - x, y0 + along * dy - y];
        off_x * off_x + off_y * off_y <= TOLERANCE * TOLERANCE
    };
    let (mut kept, mut from) = (vec![points[0]], 0);
    for to in 2..points.len() {
        if !points[from + 1..to].iter().all(|between| near(points[from], points[to], *between)) {
            from = to - 1;
            kept.push(points[from]);
        }
    }
    kept.extend(points.last());
    kept
}

/// Bands are paler where many overlap, or together they would hide the curves.
fn band_opacity(panel: &Panel) -> f64 {
    let longest = panel.curves.iter().map(|curve| curve.samples.len()).max().unwrap_or(0);
    let depth = |index: usize| {
        let intervals = panel.curves.iter().filter_map(|curve| curve.samples.get(index)?.interval);
        let wide: Vec<[f64; 2]> = intervals.filter(|[low, high]| low < high).collect();
        let over =
            |[at, _]: &[f64; 2]| wide.iter().filter(|[low, high]| low <= at && at < high).count();
        wide.iter().map(over).max().unwrap_or(0)
    };
    let mean_depth = (0..longest).map(depth).sum::<usize>() as f64 / longest.max(1) as f64;
    (0.36 / mean_depth).clamp(0.02, 0.16)
}

/// A band along a sweep; bars for a lone point, or where x is itself a mean.
fn draw_interval(canvas: &mut Canvas, frame: &Frame, stretch: &[Sample], look: Look) {
    let ends = |sample: &Sample| Some(sample.interval?.map(|y| frame.point(sample.x, y)));
    let bars: Vec<[Point; 2]> = stretch.iter().filter_map(ends).collect();
    if bars.len() > 1 && frame.x.swept {
        let (lows, highs) = (bars.iter().map(|bar| bar[0]), bars.iter().map(|bar| bar[1]));
        let outline: Vec<Point> = lows.chain(highs.rev()).collect();
        return canvas.fill(&outline, look.colour);
    }
    for [[x, low], [_, high]] in bars {
        let [left, right] = [x - 1.5, x + 1.5];
        let bar = [[left, low], [right, low], [x, low], [x, high], [left, high], [right, high]];
        canvas.line(&bar, look.colour, 0.5);
    }
}

/// The points that get a marker. On dense curves they are spread out by length, and each curve's
/// `phase` keeps its markers clear of the others'.
fn marked(points: &[Point], continuous: bool, phase: f64) -> Vec<Point> {
    const PITCH: f64 = 58.0;
    if points.len() <= if continuous { 1 } else { DENSE } {
        return points.to_vec();
    }
    let mut due = phase * PITCH;
    let mut chosen = Vec::new();
    for pair in points.windows(2) {
        due -= libm::hypot(pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
        if due <= 0.0 {
            chosen.push(pair[1]);
            due = PITCH + due % PITCH;
        }
    }
    if chosen.is_empty() { vec![points[0]] } else { chosen }
}
