//! Arithmetic on a sweep point's settings, such as `log2(1 + user_sinr) - log2(1 + eve_sinr)`.

use super::experiment::{Axis, Point};
use super::invalid::unknown;
use crate::model::{PerNode, Settings, from_db, to_db};

/// Longer text is refused, which also bounds the parser's recursion.
const LONGEST: usize = 500;

type Function = fn(f64) -> f64;
type Setting = fn(&Settings) -> Option<f64>;

const FUNCTIONS: [(&str, Function); 7] = [
    ("log2", libm::log2),
    ("log10", libm::log10),
    ("ln", libm::log),
    ("exp", libm::exp),
    ("sqrt", libm::sqrt),
    ("abs", libm::fabs),
    ("db", to_db),
];

const SETTINGS: [(&str, Setting); 15] = [
    ("users", |s| Some(s.users as f64)),
    ("antennas", |s| Some(s.array.antennas as f64)),
    ("spacing", |s| Some(s.array.spacing)),
    ("power", |s| Some(s.power)),
    ("user_sinr_db", |s| shared(&s.user_sinr_db)),
    ("user_sinr", |s| shared(&s.user_sinr_db).map(from_db)),
    ("user_noise", |s| shared(&s.user_noise)),
    ("csi_error", |s| shared(&s.csi_error)),
    ("eve_sinr_db", |s| shared(&s.eve_sinr_db)),
    ("eve_sinr", |s| shared(&s.eve_sinr_db).map(from_db)),
    ("eve_noise", |s| shared(&s.eve_noise)),
    ("eve_gain", |s| shared(&s.eve_gain)),
    ("angle_error_deg", |s| shared(&s.angle_error_deg)),
    ("beam_width_deg", |s| Some(s.beam_width_deg)),
    ("cross_correlation_weight", |s| Some(s.cross_correlation_weight)),
];

fn shared(values: &PerNode) -> Option<f64> {
    match values {
        PerNode::Shared(value) => Some(*value),
        PerNode::Each(values) => values.first().copied().filter(|v| values.iter().all(|w| w == v)),
    }
}

/// The swept keys, then the other settings that formulas and series labels can name.
pub(crate) fn setting_names(axes: &[Axis]) -> Vec<&str> {
    let swept = axes.iter().map(|axis| axis.key.as_str());
    let is_fixed = |name: &&str| axes.iter().all(|axis| axis.key != *name);
    swept.chain(SETTINGS.iter().map(|entry| entry.0).filter(is_fixed)).collect()
}

/// A setting's value at a point, unless it differs among the users or the targets.
pub(crate) fn setting_at(name: &str, axes: &[Axis], point: &Point) -> Option<f64> {
    match axes.iter().position(|axis| axis.key == name) {
        Some(axis) => Some(point.values[axis]),
        None => SETTINGS.iter().find(|entry| entry.0 == name)?.1(&point.settings),
    }
}

/// The value of a formula whose variables are `names`.
pub(crate) fn evaluate(
    formula: &str,
    names: &[&str],
    value_of: &dyn Fn(&str) -> f64,
) -> Result<f64, String> {
    if formula.len() > LONGEST {
        return Err(format!("a formula can have at most {LONGEST} characters"));
    }
    let mut parser = Parser { rest: formula, names, value_of };
    let value = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a [&'a str],
    value_of: &'a dyn Fn(&str) -> f64,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        while let Some(operator) = self.take(&['+', '-', '−']) {
            value += if operator == '+' { self.product()? } else { -self.product()? };
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.power()?;
        while let Some(operator) = self.take(&['*', '/']) {
            value = if operator == '*' { value * self.power()? } else { value / self.power()? };
        }
        Ok(value)
    }

    fn power(&mut self) -> Result<f64, String> {
        if self.take(&['-', '−']).is_some() {
            return Ok(-self.power()?);
        }
        let base = self.atom()?;
        Ok(if self.take(&['^']).is_some() { libm::pow(base, self.power()?) } else { base })
    }

    fn atom(&mut self) -> Result<f64, String> {
        if self.take(&['(']).is_some() {
            let value = self.sum()?;
            return self.take(&[')']).map(|_| value).ok_or_else(|| self.expected("`)`"));
        }
        let word = self.word();
        if word.is_empty() {
            Err(self.expected("a number or a name"))
        } else if word.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            word.parse().map_err(|_| format!("`{word}` is not a number; a product needs `*`"))
        } else if self.rest.trim_start().starts_with('(') {
            let Some((_, function)) = FUNCTIONS.iter().find(|entry| entry.0 == word) else {
                return Err(unknown("function", word, FUNCTIONS.map(|entry| entry.0)));
            };
            self.atom().map(function)
        } else if self.names.contains(&word) {
            Ok((self.value_of)(word))
        } else {
            Err(unknown("name", word, self.names))
        }
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let belongs = |(at, c): &(usize, char)| {
            let signs_exponent =
                is_number && "+-".contains(*c) && text[..*at].ends_with(['e', 'E']);
            c.is_alphanumeric() || "_.[]".contains(*c) || signs_exponent
        };
        let end = text.char_indices().find(|next| !belongs(next)).map_or(text.len(), |next| next.0);
        self.rest = &text[end..];
        &text[..end]
    }

    fn take(&mut self, symbols: &[char]) -> Option<char> {
        let mut chars = self.rest.trim_start().chars();
        let symbol = chars.next().filter(|next| symbols.contains(next))?;
        self.rest = chars.as_str();
        Some(symbol)
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("the formula needs {what} at its end"),
            rest => format!("the formula needs {what} before `{rest}`"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(formula: &str) -> Result<f64, String> {
        evaluate(formula, &["users"], &|_| 3.0)
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        assert_eq!(value("1 + users * log2(1 + 7) - 8 / 4 / 2"), Ok(9.0));
        assert_eq!(value("-2^2 + 2^-1 + 2^3^0"), Ok(-1.5));
        assert_eq!(value("db(1e+2)-25e-1"), Ok(17.5));
    }

    #[test]
    fn a_fault_is_named() {
        for (formula, message) in [
            ("user + 1", "did you mean `users`"),
            ("log(2)", "unknown function `log`"),
            ("(1 + 2", "needs `)` at its end"),
            ("2 users", "needs an operator before `users`"),
            ("1 +", "needs a number or a name"),
            (&"(".repeat(600), "at most 500"),
        ] {
            assert!(value(formula).unwrap_err().contains(message), "{formula}");
        }
    }
}
