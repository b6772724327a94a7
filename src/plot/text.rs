//! One line of text with italics, subscripts and superscripts.

use super::font;

/// The size of all text, in points.
pub(super) const SIZE: f64 = 8.0;
/// The distance between baselines.
pub(super) const LINE: f64 = 10.0;
/// More than any figure has room for.
const MOST_LETTERS: usize = 600;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Level {
    #[default]
    Base,
    Sub,
    Super,
}

impl Level {
    pub(super) fn size(self) -> f64 {
        if self == Self::Base { SIZE } else { 0.75 * SIZE }
    }

    /// How far the baseline moves down.
    pub(super) fn drop(self) -> f64 {
        match self {
            Self::Base => 0.0,
            Self::Sub => 0.2 * SIZE,
            Self::Super => -0.4 * SIZE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Letter {
    pub symbol: char,
    pub italic: bool,
    pub level: Level,
}

impl Letter {
    fn upright(symbol: char) -> Self {
        Self { symbol: printable(symbol), italic: false, level: Level::Base }
    }

    fn width(&self) -> f64 {
        font::advance(self.symbol, self.italic) * self.level.size()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Text(Vec<Letter>);

impl Text {
    /// Text in which no character is special.
    pub(super) fn plain(text: &str) -> Self {
        Self(text.chars().take(MOST_LETTERS).map(Letter::upright).collect())
    }

    /// Reads `_{sub}`, `^{super}` and `$italic$`. Markup that is never closed stays as it is.
    pub(super) fn marked(text: &str) -> Self {
        let (mut italic, mut level) = (false, Level::Base);
        let mut letters = Vec::new();
        let mut symbols = text.chars();
        while let Some(symbol) = symbols.next().filter(|_| letters.len() < MOST_LETTERS) {
            let rest = symbols.as_str();
            match symbol {
                '$' if italic || rest.contains('$') => italic = !italic,
                '_' | '^'
                    if level == Level::Base && rest.starts_with('{') && rest.contains('}') =>
                {
                    level = if symbol == '_' { Level::Sub } else { Level::Super };
                    symbols.next();
                }
                '}' if level != Level::Base => level = Level::Base,
                _ => letters.push(Letter { symbol: printable(symbol), italic, level }),
            }
        }
        Self(letters)
    }

    pub(super) fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        parts.reduce(|all, part| all.then(Self::plain(separator)).then(part)).unwrap_or_default()
    }

    pub(super) fn then(mut self, next: Self) -> Self {
        self.0.extend(next.0);
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Stretches of letters in one style.
    pub(super) fn runs(&self) -> impl Iterator<Item = &[Letter]> {
        self.0.chunk_by(|a, b| (a.italic, a.level) == (b.italic, b.level))
    }

    /// In points.
    pub(super) fn width(&self) -> f64 {
        self.0.iter().map(Letter::width).sum()
    }

    /// The text, cut short with an ellipsis if it is wider than `width`.
    pub(super) fn shortened(&self, width: f64) -> Self {
        if fitting(&self.0, width) == self.0.len() {
            return self.clone();
        }
        let ellipsis = Letter::upright('…');
        let kept = &self.0[..fitting(&self.0, width - ellipsis.width())];
        Self([kept, &[ellipsis]].concat())
    }

    /// At most `most` lines no wider than `width`, broken at spaces where possible.
    pub(super) fn wrapped(&self, width: f64, most: usize) -> Vec<Self> {
        let mut lines = Vec::new();
        let mut rest = &self.0[..];
        while lines.len() + 1 < most {
            let fit = fitting(rest, width).max(1);
            if fit >= rest.len() {
                break;
            }
            let is = |at: usize, symbol| rest.get(at).is_some_and(|letter| letter.symbol == symbol);
            // "K = 2" stays on one line.
            let space = (1..=fit).rfind(|&at| is(at, ' ') && !is(at - 1, '=') && !is(at + 1, '='));
            lines.push(Self(rest[..space.unwrap_or(fit)].to_vec()));
            rest = &rest[space.map_or(fit, |space| space + 1)..];
        }
        lines.extend((!rest.is_empty()).then(|| Self(rest.to_vec()).shortened(width)));
        lines
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|letter| write!(f, "{}", letter.symbol))
    }
}

/// How many of the letters fit in `width`.
fn fitting(letters: &[Letter], width: f64) -> usize {
    let ends = letters.iter().scan(0.0, |end, letter| {
        *end += letter.width();
        Some(*end)
    });
    ends.take_while(|end| *end <= width + 1e-6).count()
}

/// Replaces what XML forbids, and what would reorder the text around it.
fn printable(symbol: char) -> char {
    match symbol {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if symbol.is_control() => '\u{fffd}',
        _ => symbol,
    }
}

/// Text as it must be written in SVG or HTML, between tags or in a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for symbol in text.chars().map(printable) {
        match symbol {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            _ => safe.push(symbol),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_sets_styles_and_unclosed_markup_stays() {
        let text = Text::marked("$σ$_{c}^{2} x");
        let styles: Vec<_> = text.runs().map(|run| (run[0].italic, run[0].level)).collect();
        let expected =
            [(true, Level::Base), (false, Level::Sub), (false, Level::Super), (false, Level::Base)];
        assert_eq!((text.to_string().as_str(), &styles[..]), ("σc2 x", &expected[..]));
        for literal in ["5$ a_b", "a_{b", "}^"] {
            assert_eq!(Text::marked(literal), Text::plain(literal));
        }
    }

    #[test]
    fn wrapping_keeps_to_the_width_and_the_number_of_lines() {
        let words = Text::plain("one two three");
        let lines = words.wrapped(Text::plain("one two th").width(), 3);
        assert_eq!(lines, [Text::plain("one two"), Text::plain("three")]);

        let lines = Text::plain(&"m".repeat(5000)).wrapped(100.0, 3);
        assert_eq!(lines.len(), 3);
        assert!(lines.iter().all(|line| line.width() <= 100.0));
        assert!(lines[2].to_string().ends_with('…'));
        assert_eq!(words.wrapped(-1.0, 2).len(), 2);
    }

    #[test]
    fn escaping_leaves_no_markup_and_no_control_character() {
        assert_eq!(escaped("<a b='\"'>&\n\0"), "&lt;a b=&#39;&quot;&#39;&gt;&amp; \u{fffd}");
    }
}
