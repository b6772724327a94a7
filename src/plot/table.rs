//! A figure's numbers as a wide CSV that pgfplots reads.

use std::collections::BTreeSet;

/// Columns of numbers, which may differ in length.
#[derive(Debug, Default)]
pub(super) struct Table {
    columns: Vec<(String, Vec<Option<f64>>)>,
    names: BTreeSet<String>,
}

impl Table {
    /// Adds a column whose name is made of `parts`.
    ///
    /// pgfplots knows no quoting, so the name keeps only what is safe in CSV, in TeX and in a
    /// spreadsheet. A number tells apart names that then coincide.
    pub(super) fn push(&mut self, parts: &[&str], values: impl IntoIterator<Item = Option<f64>>) {
        let whole = parts.join("_");
        let words = whole.split(|c: char| !c.is_alphanumeric() && !".-".contains(c));
        let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        let name =
            Some(name.trim_start_matches(['-', '_'])).filter(|n| !n.is_empty()).unwrap_or("series");
        let mut unique = name.to_owned();
        for copy in 2.. {
            if self.names.insert(unique.clone()) {
                break;
            }
            unique = format!("{name}.{copy}");
        }
        self.columns.push((unique, values.into_iter().collect()));
    }

    /// A missing value is `nan`, which pgfplots skips.
    pub(super) fn to_csv(&self) -> String {
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let cell = |value: Option<f64>| match value {
            None => "nan".to_owned(),
            Some(value) if value == 0.0 || (1e-4..1e6).contains(&value.abs()) => value.to_string(),
            Some(value) => format!("{value:e}"),
        };
        let rows = self.columns.iter().map(|(_, values)| values.len()).max().unwrap_or(0);
        let row =
            |row| self.columns.iter().map(move |(_, all)| cell(all.get(row).copied().flatten()));
        let header = line(self.columns.iter().map(|(name, _)| name.clone()).collect());
        std::iter::once(header).chain((0..rows).map(|index| line(row(index).collect()))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_plain_and_distinct_and_gaps_are_nan() {
        let mut table = Table::default();
        table.push(&["robust-sdr", "eve_sinr_db_-2.5", ""], [Some(1.5), Some(2e-7)]);
        table.push(&["=- SUM(A1, \"%\")"], [None]);
        table.push(&["@SUM A1"], []);
        table.push(&["\\{}"], []);
        let expected = "robust-sdr_eve_sinr_db_-2.5,SUM_A1,SUM_A1.2,series\n\
                        1.5,nan,nan,nan\n2e-7,nan,nan,nan\n";
        assert_eq!(table.to_csv(), expected);
    }
}
