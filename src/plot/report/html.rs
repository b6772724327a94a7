//! HTML that can be built only from escaped text and from markup written in this program.

use crate::plot::text::escaped;

#[derive(Clone, Debug, Default)]
pub(super) struct Html(String);

impl Html {
    pub(super) fn text(text: impl AsRef<str>) -> Self {
        Self(escaped(text.as_ref()))
    }

    pub(super) fn markup(markup: &'static str) -> Self {
        Self(markup.to_owned())
    }

    /// This, as the content of an element.
    pub(super) fn within(self, tag: &'static str) -> Self {
        self.within_with(tag, &[])
    }

    pub(super) fn within_with(
        self,
        tag: &'static str,
        attributes: &[(&'static str, &str)],
    ) -> Self {
        let is_inline = ["a", "code", "span", "td", "th"].contains(&tag);
        let end = if is_inline { "" } else { "\n" };
        Self(format!("{}{}</{tag}>{end}", Self::open(tag, attributes).0, self.0))
    }

    /// A start tag, which is all that an element such as `img` has.
    pub(super) fn open(tag: &'static str, attributes: &[(&'static str, &str)]) -> Self {
        let pair = |(name, value): &(&str, &str)| format!(" {name}=\"{}\"", escaped(value));
        Self(format!("<{tag}{}>", attributes.iter().map(pair).collect::<String>()))
    }

    /// A table that scrolls sideways where the page is too narrow for it.
    pub(super) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<Self>>) -> Self {
        let row = |cells: Vec<Self>, tag| {
            cells.into_iter().map(|c| c.within(tag)).collect::<Self>().within("tr")
        };
        let head = row(header.iter().map(Self::text).collect(), "th").within("thead");
        let body = rows.into_iter().map(|cells| row(cells, "td")).collect::<Self>().within("tbody");
        Self::from_iter([head, body]).within("table").within_with("div", &[("class", "scroll")])
    }

    /// This, folded away under a line that opens it.
    pub(super) fn folded(self, summary: &str) -> Self {
        Self::from_iter([Self::text(summary).within("summary"), self]).within("details")
    }

    pub(super) fn into_string(self) -> String {
        self.0
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}
