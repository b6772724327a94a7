//! Numbers and tables for a reader.

/// A number to four significant digits.
pub(crate) fn brief(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 || !size.is_finite() {
        return (value + 0.0).to_string();
    }
    let scientific = format!("{value:.3e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if (1e-2..1e5).contains(&size) => rounded.to_string(),
        _ => scientific,
    }
}

/// Rows of cells as lines of left-aligned columns.
pub(super) fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = |(cell, width): (&String, &usize)| {
            cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
        };
        row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_brief_number_has_four_digits() {
        let shown = [2.459_431, -0.0, 10.0, 4.887_49e-3, 123_456.0].map(brief);
        assert_eq!(shown, ["2.459", "0", "10", "4.887e-3", "1.235e5"]);
    }
}
