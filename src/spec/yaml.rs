//! YAML text to a tree of nodes. No other module knows a YAML library.
//!
//! `serde_yaml` reads numbers. The structure comes from `saphyr-parser`'s events, because
//! `serde_yaml` keeps no positions and sets its own limits on depth and aliases.

use std::collections::BTreeMap;
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput, Tag};

use super::node::{Map, Node, Origin, Source, Value};
use crate::error::Result;
use crate::limits;

/// Text counts as one more node for each of this many bytes, so that aliases cannot multiply it.
const BYTES_PER_NODE: usize = 32;

/// The one document in `text`, with aliases and merge keys expanded.
pub(super) fn parse(text: &str, source: &Rc<Source>) -> Result<Node> {
    let text = with_plain_spaces(text);
    let start = Origin { source: Rc::clone(source), line: 1 };
    let mut reader = Reader {
        text: &text,
        parser: Parser::new_from_str(&text),
        place: start.clone(),
        anchors: BTreeMap::new(),
        nodes: 0,
    };
    let mut root = start.node(Value::Blank);
    loop {
        match reader.next()? {
            Event::StreamEnd => return Ok(root),
            Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd => {}
            event => match reader.node(event, 0)? {
                Node { value: Value::Blank, .. } => {}
                document if matches!(root.value, Value::Blank) => root = document,
                document => {
                    let problem = "a second YAML document starts here; give each spec its own file";
                    return Err(document.origin.error(problem));
                }
            },
        }
    }
}

/// The number that a scalar spells, which may be infinite or NaN.
pub(super) fn number(text: &str) -> Option<serde_yaml::Number> {
    let mut text = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
    if text.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit()) {
        text.retain(|c| c != '_');
    }
    // YAML 1.1 read `010` as octal, and 1.2 libraries disagree. People mean ten.
    let padded =
        || text.parse::<f64>().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()));
    text.parse().ok().or_else(|| padded().map(Into::into))
}

/// Mends the no-break spaces of pasted text, and indentation that is all tabs.
///
/// A mix of tabs and spaces has no one reading, so it is left for the parser to refuse.
fn with_plain_spaces(text: &str) -> String {
    let text = text.replace('\u{a0}', " ");
    let is_content = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let indents_with_spaces = text.lines().any(|line| line.starts_with(' ') && is_content(line));
    let mend = |line: &str| {
        let rest = line.trim_start_matches('\t');
        if indents_with_spaces && is_content(line) {
            return format!("{line}\n");
        }
        format!("{}{rest}\n", "  ".repeat(line.len() - rest.len()))
    };
    text.lines().map(mend).collect()
}

struct Reader<'text> {
    text: &'text str,
    parser: Parser<'text, StrInput<'text>>,
    /// Where the last event starts.
    place: Origin,
    anchors: BTreeMap<usize, Node>,
    nodes: usize,
}

impl<'text> Reader<'text> {
    fn next(&mut self) -> Result<Event<'text>> {
        match self.parser.next_event() {
            None => Ok(Event::StreamEnd),
            Some(Ok((event, span))) => {
                self.place.line = span.start.line();
                Ok(event)
            }
            Some(Err(error)) => {
                let is_tabbed = |line: &str| line.trim_start_matches(' ').starts_with('\t');
                let tabbed =
                    self.text.lines().position(is_tabbed).filter(|_| error.info().contains("tab"));
                let line = tabbed.map_or(error.marker().line(), |index| index + 1);
                self.place.line = line.clamp(1, self.text.lines().count().max(1));
                Err(self.place.error(self.syntax_problem(error.info())))
            }
        }
    }

    fn syntax_problem(&self, cause: &str) -> String {
        let line = self.text.lines().nth(self.place.line - 1).unwrap_or_default();
        let fix = if cause.contains("recursion limit") {
            return too_deep();
        } else if cause.contains("tab") {
            "indent with spaces only, not with a mix of tabs and spaces"
        } else if line.starts_with("```") {
            "remove the Markdown fence"
        } else if cause.contains("flow mapping") && line.contains("]:") {
            "inside {braces}, quote a key that has an index"
        } else if cause.contains("escape") {
            "put text that holds a backslash in 'single quotes'"
        } else if cause.contains("mapping values") {
            "check the indentation and the space after each colon, and quote text that holds `: `"
        } else {
            "check the indentation, brackets and quotes on this line and above it"
        };
        format!("this is not valid YAML ({cause}); {fix}")
    }

    fn node(&mut self, event: Event<'text>, depth: usize) -> Result<Node> {
        let origin = self.place.clone();
        self.spend(1, depth)?;
        let (value, anchor) = match event {
            Event::Scalar(text, style, anchor, tag) => {
                self.spend(text.len() / BYTES_PER_NODE, depth)?;
                let quoted = self.is_text_tag(tag.as_deref())? || style != ScalarStyle::Plain;
                let value = match &*text {
                    "" if !quoted => Value::Blank,
                    "~" | "null" | "Null" | "NULL" if !quoted => Value::Null,
                    text => Value::Scalar { text: text.into(), quoted },
                };
                (value, anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                self.is_text_tag(tag.as_deref())?;
                (Value::List(self.list(depth + 1)?), anchor)
            }
            Event::MappingStart(anchor, tag) => {
                self.is_text_tag(tag.as_deref())?;
                (Value::Map(self.map(depth + 1)?), anchor)
            }
            Event::Alias(anchor) => {
                let inside = || origin.error("an alias cannot stand inside its own anchor");
                let node = self.anchors.get(&anchor).ok_or_else(inside)?.clone();
                self.spend_on_copy(&node, depth)?;
                (node.value, 0)
            }
            _ => return Err(origin.error("this is not valid YAML: a value is missing")),
        };
        let node = origin.node(value);
        if anchor > 0 {
            self.spend_on_copy(&node, depth)?;
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                Event::SequenceEnd => return Ok(items),
                event => items.push(self.node(event, depth)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Result<Map> {
        let (mut map, mut merged) = (Map::new(), Map::new());
        loop {
            let key = match self.next()? {
                Event::MappingEnd => break,
                event => self.node(event, depth)?,
            };
            let event = self.next()?;
            let value = key.origin.node(self.node(event, depth)?.value);
            let Some(name) = key.text() else {
                return Err(key.origin.error("a key must be a name, such as `users`"));
            };
            if name == "<<" {
                for item in value.items() {
                    let not_a_map = || key.origin.error("`<<` merges only maps, such as `*base`");
                    for (name, node) in item.map().ok_or_else(not_a_map)? {
                        merged.entry(name.clone()).or_insert_with(|| node.clone());
                    }
                }
            } else if let Some(first) = map.insert(name.to_owned(), value) {
                let line = first.origin.line;
                let problem =
                    format!("the key `{name}` is repeated (first on line {line}); keep one");
                return Err(key.origin.error(problem));
            }
        }
        merged.extend(map);
        Ok(merged)
    }

    /// Whether a tag makes its scalar text. A tag that asks for more than a type is refused.
    fn is_text_tag(&self, tag: Option<&Tag>) -> Result<bool> {
        let Some(tag) = tag else { return Ok(false) };
        let plain_types = ["str", "int", "float", "bool", "null", "seq", "map"];
        if tag.is_yaml_core_schema() && plain_types.contains(&tag.suffix.as_str()) {
            return Ok(tag.suffix == "str");
        }
        let problem = format!("a spec has no use for the YAML tag `!{}`; remove it", tag.suffix);
        Err(self.place.error(problem))
    }

    fn spend(&mut self, nodes: usize, depth: usize) -> Result<()> {
        self.nodes += nodes;
        if depth > limits::YAML_DEPTH {
            Err(self.place.error(too_deep()))
        } else if self.nodes > limits::YAML_NODES {
            Err(self.place.error(format!(
                "with its aliases expanded, the spec passes the limit of {} values; use fewer \
                 aliases, and keep a large channel in a file",
                limits::YAML_NODES
            )))
        } else {
            Ok(())
        }
    }

    fn spend_on_copy(&mut self, node: &Node, depth: usize) -> Result<()> {
        self.spend(1 + node.text().map_or(0, str::len) / BYTES_PER_NODE, depth)?;
        for (key, child) in node.map().into_iter().flatten() {
            self.spend(1 + key.len() / BYTES_PER_NODE, depth)?;
            self.spend_on_copy(child, depth + 1)?;
        }
        let mut items = node.list().into_iter().flatten();
        items.try_for_each(|item| self.spend_on_copy(item, depth + 1))
    }
}

fn too_deep() -> String {
    format!("the nesting passes the limit of {} levels; check the brackets", limits::YAML_DEPTH)
}
