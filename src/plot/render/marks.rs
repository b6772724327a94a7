//! Lines and markers in a given look, and the marks for unsolved trials.

use plotters::style::RGBColor as Colour;

use super::canvas::{Canvas, Point};
use crate::plot::look::{Look, Marker, WHITE, blend};

/// The radius of a round marker, in points.
pub(super) const RADIUS: f64 = 2.0;
/// The radius of the ring around a point with unsolved trials.
pub(super) const RING: f64 = 3.9;
const MARKER_LINE: f64 = 0.65;
/// The fill of a shaded stretch of angles.
pub(super) const BAND: Colour = Colour(232, 232, 232);

pub(super) fn stroke(canvas: &mut Canvas, points: &[Point], look: Look) {
    if look.published {
        canvas.dashed(points, blend(look.colour, WHITE, 0.6), 2.0, look.dash);
    } else {
        canvas.dashed(points, look.colour, 0.9, look.dash);
    }
}

/// Our markers are hollow, so that curves which coincide all show.
pub(super) fn marker(canvas: &mut Canvas, at: Point, look: Look) {
    let Look { colour, published: solid, .. } = look;
    let radius = if solid { 0.75 * RADIUS } else { RADIUS };
    let toward = |turn_deg: f64, reach: f64| {
        let (sin, cos) = libm::sincos(turn_deg.to_radians());
        [at[0] + reach * radius * sin, at[1] - reach * radius * cos]
    };
    let corners: Vec<Point> = match look.marker {
        None => return,
        Some(Marker::Circle) => {
            return canvas.circle(at, radius, colour, (!solid).then_some(MARKER_LINE));
        }
        Some(Marker::Cross) => return cross(canvas, at, radius, colour),
        Some(Marker::Plus) => {
            for turn in [0.0, 90.0] {
                canvas.line(&[toward(turn, 1.25), toward(turn, -1.25)], colour, MARKER_LINE);
            }
            return;
        }
        Some(Marker::Polygon { corners, turn_deg }) => {
            let (step, reach) = (360.0 / f64::from(corners), 1.0 + 1.0 / f64::from(corners));
            (0..corners).map(|i| toward(f64::from(turn_deg) + step * f64::from(i), reach)).collect()
        }
        Some(Marker::Star { points }) => {
            let step = 180.0 / f64::from(points);
            let reaches = [1.5, 0.12 * f64::from(points)];
            (0..2 * points)
                .map(|i| toward(step * f64::from(i), reaches[usize::from(i % 2)]))
                .collect()
        }
        Some(Marker::Bow { upright }) => {
            let turn = if upright { 0.0 } else { 90.0 };
            [-40.0, 40.0, 220.0, 140.0].map(|corner| toward(corner + turn, 1.35)).into()
        }
    };
    if solid {
        canvas.fill(&corners, colour)
    } else {
        canvas.outline(&corners, colour, MARKER_LINE)
    }
}

pub(super) fn ring(canvas: &mut Canvas, at: Point, radius: f64, colour: Colour) {
    canvas.circle(at, radius, colour, Some(0.45));
}

pub(super) fn cross(canvas: &mut Canvas, [x, y]: Point, reach: f64, colour: Colour) {
    for slope in [reach, -reach] {
        canvas.line(&[[x - reach, y - slope], [x + reach, y + slope]], colour, 0.4 * reach);
    }
}
