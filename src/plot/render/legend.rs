//! The legend and the notes: symbols beside text.

use super::canvas::{Anchor, Canvas, Point, Rect};
use super::marks;
use crate::plot::chart::{Entry, Symbol};
use crate::plot::look::{BLACK, GREY};
use crate::plot::text::{LINE, Text};

const SYMBOL_WIDTH: f64 = 17.0;
/// From an entry's left edge to its text.
const INDENT: f64 = SYMBOL_WIDTH + 3.0;
const COLUMN_GAP: f64 = 7.0;
const ROW: f64 = LINE + 0.5;
/// Entries in one group. A longer one ends in a count of the rest.
const MOST_ENTRIES: usize = 60;

/// Entries in rows and columns.
pub(super) struct Legend {
    /// Each entry with its left edge and its middle.
    entries: Vec<(Point, Entry)>,
    pub width: f64,
    pub height: f64,
}

impl Legend {
    /// Sets each group in the fewest rows that fit `width`, and centres it.
    pub(super) fn across(groups: &[Vec<Entry>], width: f64) -> Self {
        let mut legend = Self { entries: Vec::new(), width, height: 0.0 };
        let all = groups.concat();
        let in_one_row = [all];
        let fits = span(&columns(&in_one_row[0], in_one_row[0].len())) <= width;
        for group in if fits { &in_one_row[..] } else { groups } {
            let group = trimmed(group, width);
            let counts = (1..=group.len()).map(|rows| group.len().div_ceil(rows));
            if let Some(widths) =
                counts.map(|n| columns(&group, n)).find(|w| span(w) <= width + 0.1)
            {
                legend.add(group, &widths, (width - span(&widths)) / 2.0);
            }
        }
        legend
    }

    /// Sets all entries in one column, no wider than `width`.
    pub(super) fn down(groups: &[Vec<Entry>], width: f64) -> Self {
        let entries = trimmed(&groups.concat(), width);
        let widths = columns(&entries, 1);
        let mut legend = Self { entries: Vec::new(), width: span(&widths), height: 0.0 };
        legend.add(entries, &widths, 0.0);
        legend
    }

    fn add(&mut self, group: Vec<Entry>, widths: &[f64], left: f64) {
        let rows = group.len().div_ceil(widths.len());
        for (index, entry) in group.into_iter().enumerate() {
            let before: f64 = widths[..index % widths.len()].iter().map(|w| w + COLUMN_GAP).sum();
            let middle = self.height + ((index / widths.len()) as f64 + 0.5) * ROW;
            self.entries.push(([left + before, middle], entry));
        }
        self.height += rows as f64 * ROW;
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, [left, top]: Point) {
        for ([x, y], entry) in &self.entries {
            draw_symbol(canvas, entry.symbol, [left + x + SYMBOL_WIDTH / 2.0, top + y]);
            canvas.text(&entry.text, [left + x + INDENT, top + y], Anchor::Start, BLACK);
        }
    }
}

fn trimmed(group: &[Entry], width: f64) -> Vec<Entry> {
    let shorten = |entry: &Entry| Entry { text: entry.text.shortened(width - INDENT), ..*entry };
    let rest = group.len().saturating_sub(MOST_ENTRIES);
    let more = (rest > 0).then(|| Entry::new(Symbol::None, &format!("and {rest} more")));
    group.iter().take(MOST_ENTRIES).map(shorten).chain(more).collect()
}

/// The width of each of `count` columns that the entries fill row by row.
fn columns(entries: &[Entry], count: usize) -> Vec<f64> {
    let widest = |column| {
        let texts = entries.iter().skip(column).step_by(count).map(|entry| entry.text.width());
        INDENT + texts.fold(0.0, f64::max)
    };
    (0..count).map(widest).collect()
}

fn span(widths: &[f64]) -> f64 {
    widths.iter().map(|width| width + COLUMN_GAP).sum::<f64>() - COLUMN_GAP
}

/// Writes the notes downward from a top left corner, and returns the height that they take.
pub(super) fn draw_notes(
    canvas: &mut Canvas,
    notes: &[Entry],
    [left, top]: Point,
    width: f64,
) -> f64 {
    let mut height = 0.0;
    for note in notes {
        let indent = if note.symbol == Symbol::None { 0.0 } else { 2.0 * marks::RING + 3.5 };
        draw_symbol(canvas, note.symbol, [left + marks::RING + 0.5, top + height + LINE / 2.0]);
        for line in Text::wrapped(&note.text, width - indent, 4) {
            canvas.text(&line, [left + indent, top + height + LINE / 2.0], Anchor::Start, GREY);
            height += LINE;
        }
    }
    height
}

fn draw_symbol(canvas: &mut Canvas, symbol: Symbol, [x, y]: Point) {
    let left = x - SYMBOL_WIDTH / 2.0;
    match symbol {
        Symbol::None => {}
        Symbol::Curve(look) => {
            marks::stroke(canvas, &[[left, y], [left + SYMBOL_WIDTH, y]], look);
            marks::marker(canvas, [x, y], look);
        }
        Symbol::Band => {
            let swatch = Rect { left, top: y - 3.5, width: SYMBOL_WIDTH, height: 7.0 };
            canvas.fill(&swatch.corners(), marks::BAND);
        }
        Symbol::Incomplete => marks::ring(canvas, [x, y], marks::RING, BLACK),
        Symbol::Missing => marks::cross(canvas, [x, y], marks::RADIUS, BLACK),
    }
}
