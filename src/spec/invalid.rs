//! A fault in a spec, before it is traced to a file and a line.

use std::fmt;

/// One step from a YAML node to a child.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Key(String),
    Index(usize),
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.to_owned())
    }
}

impl From<usize> for Step {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

/// What is wrong with a value, with the fix, and the way to that value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) struct Invalid {
    pub path: Vec<Step>,
    pub message: String,
}

impl Invalid {
    /// A fault in the value at hand.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { path: Vec::new(), message: message.into() }
    }

    /// A fault in the value under a key or an index.
    pub(crate) fn at(step: impl Into<Step>, message: impl Into<String>) -> Self {
        Self::new(message).under(step)
    }

    /// The same fault, seen from one level further out.
    pub(crate) fn under(mut self, step: impl Into<Step>) -> Self {
        self.path.insert(0, step.into());
        self
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, step) in self.path.iter().enumerate() {
            match step {
                Step::Key(key) if depth == 0 => write!(f, "{key}")?,
                Step::Key(key) => write!(f, ".{key}")?,
                Step::Index(index) => write!(f, "[{index}]")?,
            }
        }
        let separator = if self.path.is_empty() { "" } else { ": " };
        write!(f, "{separator}{}", self.message)
    }
}

/// The choice that `word` is most likely a misspelling of, if any is close.
pub(crate) fn suggest<S: AsRef<str>>(
    word: &str,
    choices: impl IntoIterator<Item = S>,
) -> Option<S> {
    let plain = |text: &str| text.to_lowercase().replace(['-', '_', ' '], "");
    let word = plain(word);
    let likeness = |choice: &str| {
        let choice = plain(choice);
        let (short, long) = (word.len().min(choice.len()), word.len().max(choice.len()));
        if long > 4 * short {
            return 0.0;
        }
        let spelling = strsim::normalized_damerau_levenshtein(&word, &choice);
        // A dropped or added part, such as a unit, is as common as a slip of the finger.
        let is_part = short >= 3 && (choice.contains(&word) || word.contains(&choice));
        if is_part { 0.6 + 0.4 * spelling } else { spelling }
    };
    let scored = choices.into_iter().map(|choice| (likeness(choice.as_ref()), choice));
    let close = scored.filter(|(score, _)| *score >= 0.5);
    close.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, choice)| choice)
}

/// The message for a `word` that is no known `kind` of thing: a suggestion, or else the choices.
pub(crate) fn unknown<S: AsRef<str>>(
    kind: &str,
    word: &str,
    choices: impl IntoIterator<Item = S>,
) -> String {
    let choices: Vec<S> = choices.into_iter().collect();
    let quoted: Vec<String> = choices.iter().map(|name| format!("`{}`", name.as_ref())).collect();
    let fix = match suggest(word, &choices) {
        Some(choice) => format!("did you mean `{}`?", choice.as_ref()),
        None if choices.is_empty() => "there is none to choose from".to_owned(),
        None => format!("the choices are {}", quoted.join(", ")),
    };
    format!("unknown {kind} `{word}`; {fix}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suggestion_mends_slips_and_dropped_units_but_does_not_guess() {
        let choices = ["users", "user_sinr_db", "antennas", "sdr", "robust-sdr", "zf"];
        for (word, meant) in [
            ("antenas", Some("antennas")),
            ("user_sinr", Some("user_sinr_db")),
            ("Robust_SDR", Some("robust-sdr")),
            ("srd", Some("sdr")),
            ("fz", Some("zf")),
            ("colour", None),
        ] {
            assert_eq!(suggest(word, choices), meant, "{word}");
        }
    }
}
