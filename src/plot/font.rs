//! The built-in font: its widths, and subsets of it that a figure carries.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use miniz_oxide::deflate::compress_to_vec_zlib;
use ttf_parser::head::IndexToLocationFormat;
use ttf_parser::{GlyphId, RawFace, Tag};

pub(super) const FAMILY: &str = "DejaVu Sans Condensed";
const TRUE_TYPE: u32 = 0x0001_0000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Face {
    Regular,
    Italic,
    Bold,
}

impl Face {
    fn parsed(self) -> &'static ttf_parser::Face<'static> {
        use dejavu::sans_condensed::{bold, oblique, regular};
        static FACES: LazyLock<[ttf_parser::Face; 3]> = LazyLock::new(|| {
            [regular(), oblique(), bold()]
                .map(|data| ttf_parser::Face::parse(data, 0).expect("the built-in font is sound"))
        });
        &FACES[self as usize]
    }

    fn ems(self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.parsed().units_per_em())
    }
}

pub(super) fn has(symbol: char, face: Face) -> bool {
    face.parsed().glyph_index(symbol).is_some()
}

/// A character's width in ems. One that the font lacks gets room for a viewer's own glyph.
pub(super) fn advance(symbol: char, face: Face) -> f64 {
    let font = face.parsed();
    let units = font.glyph_index(symbol).and_then(|glyph| font.glyph_hor_advance(glyph));
    units.map_or(1.0, |units| face.ems(units))
}

/// How far a character reaches above the small letters, in ems. An accent must rise by as much.
pub(super) fn ascent(symbol: char, face: Face) -> f64 {
    let font = face.parsed();
    let top = |symbol| Some(font.glyph_bounding_box(font.glyph_index(symbol)?)?.y_max);
    top(symbol).zip(top('o')).map_or(0.0, |(top, small)| face.ems((top - small).max(0)))
}

/// One face, cut down to some characters.
///
/// It has no kerning or ligatures, so every renderer sets text as wide as [`advance`] says.
pub(super) struct Subset {
    tables: BTreeMap<Tag, Vec<u8>>,
    /// Each character's glyph.
    glyphs: BTreeMap<char, u16>,
}

impl Subset {
    /// It leaves out the characters that the font lacks, so that a browser uses its own.
    pub(super) fn new(face: Face, symbols: &BTreeSet<char>) -> Self {
        let face = face.parsed();
        let mut renumbering = subsetter::GlyphRemapper::new();
        let glyphs = (symbols.iter())
            .filter_map(|&symbol| Some((symbol, renumbering.remap(face.glyph_index(symbol)?.0))))
            .collect();
        let outlines = subsetter::subset(face.raw_face().data, 0, &renumbering)
            .expect("the built-in font is sound");
        let outlines = RawFace::parse(&outlines, 0).expect("a subset is a font");

        // The subsetter serves PDF. It leaves out two tables that anything else needs, and cuts
        // the font's licence from `name`.
        let copy = |from: &RawFace, tag| (tag, from.table(tag).unwrap_or_default().to_vec());
        let records = outlines.table_records.into_iter();
        let mut tables: BTreeMap<_, _> =
            records.map(|record| copy(&outlines, record.tag)).collect();
        tables.extend([b"OS/2", b"name"].map(|tag| copy(face.raw_face(), Tag::from_bytes(tag))));
        tables.insert(Tag::from_bytes(b"cmap"), character_map(&glyphs));
        Self { tables, glyphs }
    }

    /// Gives each of the `symbols` that it lacks a copy of glyph 0, the empty box.
    ///
    /// A PDF's text layer maps each glyph to one character, so characters cannot share a box.
    pub(super) fn with_boxes(mut self, symbols: &BTreeSet<char>) -> Self {
        let file = self.to_ttf();
        let font = ttf_parser::Face::parse(&file, 0).expect("a subset is a font");
        let count = font.number_of_glyphs();
        let metrics = |glyph| {
            let bearing = font.glyph_hor_side_bearing(GlyphId(glyph)).unwrap_or(0);
            [font.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0), bearing.cast_unsigned()]
        };
        let mut metrics: Vec<[u16; 2]> = (0..count).map(metrics).collect();
        let mut starts: Vec<u32> = match font.tables().head.index_to_location_format {
            IndexToLocationFormat::Short => (self.table(b"loca").as_chunks().0.iter())
                .map(|half| 2 * u32::from(u16::from_be_bytes(*half)))
                .collect(),
            IndexToLocationFormat::Long => {
                self.table(b"loca").as_chunks().0.iter().copied().map(u32::from_be_bytes).collect()
            }
        };
        let mut outlines = self.table(b"glyf")[..starts[usize::from(count)] as usize].to_vec();
        let lacking = symbols.iter().filter(|symbol| !self.glyphs.contains_key(symbol));
        for (symbol, glyph) in lacking.copied().zip(count..u16::MAX).collect::<Vec<_>>() {
            outlines.extend_from_within(..starts[1] as usize);
            starts.push(outlines.len() as u32);
            metrics.push([font.units_per_em(), metrics[0][1]]);
            self.glyphs.insert(symbol, glyph);
        }
        let count = (metrics.len() as u16).to_be_bytes();
        *self.table(b"glyf") = outlines;
        *self.table(b"loca") = words(&starts);
        *self.table(b"hmtx") = halves(metrics.as_flattened());
        *self.table(b"cmap") = character_map(&self.glyphs);
        // The fields indexToLocFormat (now long), numberOfHMetrics and numGlyphs.
        self.table(b"head")[50..52].copy_from_slice(&[0, 1]);
        self.table(b"hhea")[34..36].copy_from_slice(&count);
        self.table(b"maxp")[4..6].copy_from_slice(&count);
        // Version 3 of this table is a header alone, with no name for each glyph.
        self.table(b"post").truncate(32);
        self.table(b"post")[..4].copy_from_slice(&[0, 3, 0, 0]);
        self
    }

    fn table(&mut self, tag: &[u8; 4]) -> &mut Vec<u8> {
        self.tables.entry(Tag::from_bytes(tag)).or_default()
    }

    /// As a TrueType file.
    pub(super) fn to_ttf(&self) -> Vec<u8> {
        let count = self.tables.len() as u16;
        let [range, selector, shift] = search_hints(count, 16);
        let mut file = [words(&[TRUE_TYPE]), halves(&[count, range, selector, shift])].concat();
        let (start, mut body) = (12 + 16 * self.tables.len(), Vec::new());
        for (tag, table) in &self.tables {
            let offset = (start + body.len()) as u32;
            file.extend(words(&[tag.0, checksum(table), offset, table.len() as u32]));
            append_padded(&mut body, table);
        }
        [file, body].concat()
    }

    /// As a WOFF file, which holds the same tables compressed.
    pub(super) fn to_woff(&self) -> Vec<u8> {
        let start = 44 + 20 * self.tables.len();
        let (mut directory, mut body) = (Vec::new(), Vec::new());
        for (tag, table) in &self.tables {
            let packed = compress_to_vec_zlib(table, 9);
            let stored = if packed.len() < table.len() { &packed } else { table };
            let [offset, size, full_size] =
                [start + body.len(), stored.len(), table.len()].map(|bytes| bytes as u32);
            directory.extend(words(&[tag.0, offset, size, full_size, checksum(table)]));
            append_padded(&mut body, stored);
        }
        let header = [
            words(&[u32::from_be_bytes(*b"wOFF"), TRUE_TYPE, (start + body.len()) as u32]),
            halves(&[self.tables.len() as u16, 0]),
            words(&[self.to_ttf().len() as u32, 0, 0, 0, 0, 0, 0]),
        ];
        [header.concat(), directory, body].concat()
    }
}

/// A `cmap` table: of format 4, which every reader knows, unless a character needs format 12.
fn character_map(glyphs: &BTreeMap<char, u16>) -> Vec<u8> {
    let short = |(&symbol, &glyph): (&char, &u16)| Some((u16::try_from(symbol).ok()?, glyph));
    let short: Option<Vec<(u16, u16)>> = glyphs.iter().map(short).collect();
    // Format 4 gives its length, 8 bytes for each character, in 16 bits.
    let (encoding, subtable) = match short.filter(|short| short.len() < 4000) {
        Some(short) => (1, segments(&short)),
        None => (10, groups(glyphs)),
    };
    // Version 0, with one subtable for Windows' Unicode, at byte 12.
    [halves(&[0, 1, 3, encoding, 0, 12]), subtable].concat()
}

/// Format 4, with a segment for each (character, glyph) in rising order.
fn segments(glyphs: &[(u16, u16)]) -> Vec<u8> {
    let segments = || glyphs.iter().copied().chain([(0xffff, 0)]);
    let count = segments().count() as u16;
    let codes: Vec<u16> = segments().map(|(code, _)| code).collect();
    let deltas: Vec<u16> = segments().map(|(code, glyph)| glyph.wrapping_sub(code)).collect();
    let parts: [&[u16]; 7] = [
        &[4, 16 + 8 * count, 0, 2 * count],
        &search_hints(count, 2),
        &codes,
        &[0],
        &codes,
        &deltas,
        &vec![0; codes.len()],
    ];
    halves(&parts.concat())
}

/// Format 12, with a group for each character.
fn groups(glyphs: &BTreeMap<char, u16>) -> Vec<u8> {
    let count = glyphs.len() as u32;
    let group = |(&symbol, &glyph): (&char, &u16)| [symbol.into(), symbol.into(), glyph.into()];
    let groups: Vec<u32> = glyphs.iter().flat_map(group).collect();
    [halves(&[12, 0]), words(&[16 + 12 * count, 0, count]), words(&groups)].concat()
}

/// What OpenType stores to speed up a binary search among `count` items of `size` bytes.
fn search_hints(count: u16, size: u16) -> [u16; 3] {
    let selector = count.ilog2() as u16;
    let range = size << selector;
    [range, selector, count * size - range]
}

fn checksum(table: &[u8]) -> u32 {
    let word = |bytes: &[u8]| std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0));
    table.chunks(4).map(word).map(u32::from_be_bytes).fold(0, u32::wrapping_add)
}

fn append_padded(body: &mut Vec<u8>, table: &[u8]) {
    body.extend(table);
    body.resize(body.len().next_multiple_of(4), 0);
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn halves(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subset_draws_its_characters_as_the_whole_font_does_and_no_others() {
        let subset = Subset::new(Face::Regular, &"Γé−1 雷".chars().collect());
        let file = subset.to_ttf();
        let small = ttf_parser::Face::parse(&file, 0).unwrap();
        let shape = |face: &ttf_parser::Face, symbol| {
            let glyph = face.glyph_index(symbol)?;
            Some((face.glyph_bounding_box(glyph), face.glyph_hor_advance(glyph)))
        };
        for symbol in "Γé−1 ".chars() {
            assert_eq!(
                shape(&small, symbol).unwrap(),
                shape(Face::Regular.parsed(), symbol).unwrap()
            );
        }
        assert_eq!(shape(&small, 'x'), None);
        assert!(small.names().into_iter().any(|name| name.name_id == ttf_parser::name_id::LICENSE));
        assert!(subset.to_woff().len() < file.len() / 2);
    }

    #[test]
    fn each_character_that_the_font_lacks_can_get_a_box_of_its_own() {
        let symbols = "a雷达𠮷".chars().collect();
        let file = Subset::new(Face::Regular, &symbols).with_boxes(&symbols).to_ttf();
        let font = ttf_parser::Face::parse(&file, 0).unwrap();
        let glyphs: BTreeSet<_> = symbols.iter().map(|s| font.glyph_index(*s).unwrap()).collect();
        let is_box = |glyph: &&GlyphId| {
            font.glyph_bounding_box(**glyph).unwrap()
                == font.glyph_bounding_box(GlyphId(0)).unwrap()
        };
        assert_eq!((glyphs.len(), glyphs.iter().filter(is_box).count()), (4, 3));
    }
}
