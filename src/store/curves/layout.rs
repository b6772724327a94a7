//! Which column of a table holds what, worked out from the lines above its numbers.

use super::Heading;
use super::number::{self, is_gap};
use super::rows::{Row, Separator};

/// The most cells that one unquoted label is pieced together from.
const LABEL_PIECES: usize = 12;

/// How to understand the text in a table's cells.
pub(super) struct Words<'a> {
    pub meaning: &'a dyn Fn(&str) -> Heading,
    pub separator: Separator,
}

impl Words<'_> {
    pub(super) fn has(&self, row: &Row, heading: &Heading) -> bool {
        row.cells.iter().any(|cell| (self.meaning)(cell) == *heading)
    }

    fn join(&self, cells: &[String]) -> String {
        cells.join(if self.separator == Separator::Each(',') { ", " } else { " " })
    }

    /// Puts together the headings that were split because their separators were not quoted.
    fn mended(&self, mut cells: &[String]) -> Vec<String> {
        let mut mended = Vec::new();
        while !cells.is_empty() {
            let is_whole = |count: &usize| {
                let pieces = &cells[..*count];
                !pieces.contains(&String::new())
                    && (self.meaning)(&self.join(pieces)) != Heading::Unknown
            };
            let count = (2..=cells.len().min(LABEL_PIECES)).rev().find(is_whole).unwrap_or(1);
            mended.push(self.join(&cells[..count]));
            cells = &cells[count..];
        }
        mended
    }
}

/// One curve's two columns, or those of many if each row names its series.
#[derive(Clone, Debug)]
struct Pair {
    x: usize,
    y: usize,
    name: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    width: usize,
    labels: Option<usize>,
    settings: Vec<(usize, String)>,
    pairs: Vec<Pair>,
}

impl Layout {
    /// The layout of a block of data. Without a header of its own, it goes on as the `previous` did.
    pub(super) fn new(
        above: &[Row],
        data: &[Row],
        previous: Option<Self>,
        has_labels: bool,
        words: &Words,
    ) -> Result<Self, String> {
        let width = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let last_with = |heading| above.iter().rposition(|row| words.has(row, &heading));
        let fits = |row: &Row| !row.is_comment && previous.is_none() && row.cells.len() >= width;
        let header = if has_labels {
            last_with(Heading::Labels)
                .filter(|&at| above[at].cells.len() >= 3 && above[at].numbers() == 0)
        } else {
            let names_series = |row: &Row| width > 2 && words.has(row, &Heading::Series);
            last_with(Heading::X)
                .filter(|&at| above[at].cells.len() >= width.min(3))
                .or_else(|| above.iter().rposition(names_series))
                .or_else(|| above.iter().rposition(fits).filter(|&at| !is_title(&above[at], words)))
        };
        match (header, previous) {
            (Some(at), _) => Self::from_header(&above[at], data, words)?.named(&above[..at], words),
            (None, Some(previous)) if has_labels || previous.pairs.len() > 1 => Ok(previous),
            (None, Some(mut previous)) => {
                if let Some(title) = title(above, words) {
                    previous.pairs[0].name = title;
                }
                Ok(previous)
            }
            (None, None) if has_labels => {
                let pairs = vec![Pair { x: 1, y: 2, name: String::new() }];
                Ok(Self { width: 3, labels: Some(0), pairs, ..Self::default() })
            }
            (None, None) if width == 2 => {
                let pairs =
                    vec![Pair { x: 0, y: 1, name: title(above, words).unwrap_or_default() }];
                Ok(Self { width, pairs, ..Self::default() })
            }
            (None, None) => Err(format!(
                "line {}: a table without a header needs two columns, x and y, and this has \
                 {width}; add a header such as `x,sdr,zf`, and use semicolons with decimal commas",
                data[0].line
            )),
        }
    }

    fn from_header(header: &Row, data: &[Row], words: &Words) -> Result<Self, String> {
        let width = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_split = header.cells.len() > width;
        let names = if is_split { words.mended(&header.cells) } else { header.cells.clone() };
        let headings: Vec<Heading> = names.iter().map(|name| (words.meaning)(name)).collect();
        let all = |wanted: &[Heading]| -> Vec<usize> {
            (0..names.len()).filter(|&at| wanted.contains(&headings[at])).collect()
        };
        let fault = |problem: &str| {
            format!("line {}: {problem}; the columns are `{}`", header.line, names.join("`, `"))
        };

        let labels = all(&[Heading::Labels]).first().copied();
        let mut free = all(&[Heading::Series, Heading::Unknown]);
        let mut xs = all(&[Heading::X]);
        if xs.is_empty() {
            let first = free.first().filter(|&&at| headings[at] == Heading::Unknown);
            xs.push(*first.ok_or_else(|| fault("no column holds the figure's x; name one `x`"))?);
        }
        // A column with no name before x is a row count; any other has lost its name.
        let is_used = |&at: &usize| data.iter().any(|row| !is_gap(row.cell(at)));
        free.retain(|at| {
            !xs.contains(at) && (!names[*at].is_empty() || *at > xs[0] && is_used(at))
        });
        let has_numbers =
            |&at: &usize| data.iter().any(|row| number::parse(row.cell(at)).is_some());
        free.retain(|at| headings[*at] == Heading::Series || has_numbers(at));
        let mut ys = all(&[Heading::Y]);
        if labels.is_some() || xs.len() == 1 {
            // `mse_mean` is the curve, should a plain `mean` or `value` stand beside it.
            ys.truncate(1);
        }
        if ys.is_empty() {
            ys = free;
        }
        if ys.is_empty() || labels.is_some() && ys.len() > 1 {
            return Err(fault(
                "no one column holds the figure's y; name one `y`, or choose with --y",
            ));
        }
        let is_spaced = matches!(words.separator, Separator::Runs | Separator::Each(' '));
        if is_spaced
            && labels.is_none()
            && xs.len() == 1
            && names.len() > width.max(2)
            && headings[width..].contains(&Heading::Unknown)
        {
            return Err(fault("there are more names than columns; put each name in quotes"));
        }

        let pair = |y: usize| Pair {
            x: xs.iter().copied().rfind(|&x| x < y).unwrap_or(xs[0]),
            y,
            name: match headings[y] {
                Heading::Y => String::new(),
                _ if labels.is_some() => String::new(),
                _ => names[y].clone(),
            },
        };
        let setting = |(column, heading): (usize, &Heading)| match heading {
            Heading::Setting(key) => Some((column, key.clone())),
            _ => None,
        };
        let settings = headings.iter().enumerate().filter_map(setting).collect();
        Ok(Self { width: names.len(), labels, settings, pairs: ys.into_iter().map(pair).collect() })
    }

    /// Names the curves that the header does not, from the lines above it.
    fn named(mut self, above: &[Row], words: &Words) -> Result<Self, String> {
        let is_nameless = |pair: &Pair| pair.name.is_empty();
        match &mut self.pairs[..] {
            _ if self.labels.is_some() => {}
            [only] if is_nameless(only) => only.name = title(above, words).unwrap_or_default(),
            [only] if (words.meaning)(&only.name) != Heading::Series => {
                let title = above.iter().rfind(|row| is_title(row, words));
                only.name = title.map_or(only.name.clone(), |row| whole_text(row, words));
            }
            pairs if pairs.iter().all(is_nameless) => {
                // WebPlotDigitizer's row of names, each over one column of its pair or over both.
                let cells = above.last().map_or(&[][..], |row| &row.cells);
                let names =
                    [cells.to_vec(), words.mended(cells)].into_iter().find_map(|mut names| {
                        names.retain(|name| !name.is_empty());
                        if names.len() != pairs.len() {
                            names.dedup();
                        }
                        (names.len() == pairs.len()).then_some(names)
                    });
                let count = pairs.len();
                let names = names.ok_or_else(|| {
                    format!("the line above the {count} pairs of X and Y must name each pair's series; put names with commas in quotes")
                })?;
                pairs.iter_mut().zip(names).for_each(|(pair, name)| pair.name = name);
            }
            _ => {}
        }
        Ok(self)
    }

    /// A row's points, each with its curve's label.
    pub(super) fn points(
        &self,
        row: &Row,
        words: &Words,
    ) -> Result<Vec<(String, [f64; 2])>, String> {
        let row = &self.fitted(row, words)?;
        let fault = |problem: String| format!("line {}: {problem}", row.line);
        let number = |column| {
            let cell = row.cell(column);
            number::parse(cell).ok_or_else(|| match cell {
                "" => fault("a y has no x; fill it in, or clear both".to_owned()),
                _ => fault(format!(
                    "`{cell}` is not a finite number; correct it, or leave the cell empty"
                )),
            })
        };
        let point = |pair: &Pair| {
            let mut label = self.labels.map_or(pair.name.as_str(), |at| row.cell(at)).to_owned();
            for (column, key) in self.settings.iter().filter(|(at, _)| !is_gap(row.cell(*at))) {
                label += &format!(", {key}={}", number(*column)?);
            }
            Ok((label, [number(pair.x)?, number(pair.y)?]))
        };
        self.pairs.iter().filter(|pair| !is_gap(row.cell(pair.y))).map(point).collect()
    }

    /// The row with one cell for each column, at most.
    fn fitted(&self, row: &Row, words: &Words) -> Result<Row, String> {
        let (mut row, width) = (row.clone(), self.width);
        let (line, cells) = (row.line, row.cells.len());
        if let Some(at) = self.labels {
            // A label that was split at its own comma or space runs on to the next number.
            let is_text = |cell: &&String| !is_gap(cell) && number::parse(cell).is_none();
            let pieces = row.cells.get(at + 1..).unwrap_or_default();
            let before_gap =
                if at == 0 && width == 3 { pieces.iter().take_while(is_text).count() } else { 0 };
            let is_setting = |count: usize| pieces[..count].iter().all(|piece| piece.contains('='));
            let extra = cells.saturating_sub(width).max(if is_setting(before_gap) {
                before_gap
            } else {
                0
            });
            let is_decimal_comma = words.separator == Separator::Each(',')
                && !pieces.iter().take(extra).all(|piece| is_text(&piece));
            if extra > 0 && !is_decimal_comma {
                let label = words.join(&row.cells[at..=at + extra]);
                row.cells.splice(at..=at + extra, [label]);
            }
        }
        if row.cells.len() > width {
            let fix = "with decimal commas, separate the columns by semicolons";
            return Err(format!(
                "line {line} has {cells} cells, and the table {width} columns; {fix}"
            ));
        }
        if words.separator == Separator::Runs && (2..width).contains(&row.cells.len()) {
            let fix = "spaces cannot show which are empty, so write NaN in those";
            return Err(format!(
                "line {line} has {cells} cells, and the table {width} columns; {fix}"
            ));
        }
        Ok(row)
    }

    /// Refuses a line below data that is no remark or header, but data whose x is not a number.
    pub(super) fn refuse_broken_data(&self, rows: &[Row], words: &Words) -> Result<(), String> {
        let is_data = |row: &&Row| {
            !row.is_comment
                && row.cells.len() == self.width
                && row.numbers() + 1 == self.width
                && !is_title(row, words)
        };
        rows.iter().find(is_data).map_or(Ok(()), |row| self.points(row, words).map(drop))
    }
}

fn whole_text(row: &Row, words: &Words) -> String {
    let mut cells = row.cells.clone();
    cells.retain(|cell| !cell.is_empty());
    let (first, second) = cells.split_at(cells.len() / 2);
    words.join(if first == second { first } else { &cells })
}

/// Whether the whole line is the name of a series.
fn is_title(row: &Row, words: &Words) -> bool {
    (words.meaning)(&whole_text(row, words)) == Heading::Series
}

/// The line that names a lone curve: one that is a series' name, or else the last that is no comment.
fn title(above: &[Row], words: &Words) -> Option<String> {
    let row = above.iter().rfind(|row| is_title(row, words));
    Some(whole_text(row.or_else(|| above.iter().rfind(|row| !row.is_comment))?, words))
}
