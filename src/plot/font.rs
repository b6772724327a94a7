//! The built-in font: its widths, and subsets of it that a figure carries.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use miniz_oxide::deflate::compress_to_vec_zlib;
use ttf_parser::{Face, RawFace, Tag};

pub(super) const FAMILY: &str = "DejaVu Sans Condensed";
const TRUE_TYPE: u32 = 0x0001_0000;

fn face(italic: bool) -> &'static Face<'static> {
    static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
        [dejavu::sans_condensed::regular(), dejavu::sans_condensed::oblique()]
            .map(|data| Face::parse(data, 0).expect("the built-in font is sound"))
    });
    &FACES[usize::from(italic)]
}

/// A character's width in ems. One that the font lacks gets room for a viewer's own glyph.
pub(super) fn advance(symbol: char, italic: bool) -> f64 {
    let face = face(italic);
    let units = face.glyph_index(symbol).and_then(|glyph| face.glyph_hor_advance(glyph));
    units.map_or(1.0, |units| f64::from(units) / f64::from(face.units_per_em()))
}

/// One face, cut down to some characters.
///
/// It has no kerning or ligatures, so every renderer sets text as wide as [`advance`] says.
pub(super) struct Subset {
    pub italic: bool,
    /// In the order of their tags.
    tables: Vec<(Tag, Vec<u8>)>,
}

impl Subset {
    pub(super) fn new(italic: bool, symbols: &BTreeSet<char>) -> Self {
        let face = face(italic);
        let mut renumbering = subsetter::GlyphRemapper::new();
        let glyphs: Vec<(u16, u16)> = (symbols.iter())
            .filter_map(|&symbol| Some((u16::try_from(symbol).ok()?, face.glyph_index(symbol)?)))
            .map(|(code, glyph)| (code, renumbering.remap(glyph.0)))
            .collect();
        let outlines = subsetter::subset(face.raw_face().data, 0, &renumbering)
            .expect("the built-in font is sound");
        let outlines = RawFace::parse(&outlines, 0).expect("a subset is a font");

        // The subsetter serves PDF, and leaves out two tables that anything else needs.
        let copy = |from: &RawFace, tag| (tag, from.table(tag).unwrap_or_default().to_vec());
        let mut tables: Vec<_> =
            outlines.table_records.into_iter().map(|record| copy(&outlines, record.tag)).collect();
        tables.push(copy(face.raw_face(), Tag::from_bytes(b"OS/2")));
        tables.push((Tag::from_bytes(b"cmap"), character_map(&glyphs)));
        tables.sort();
        Self { italic, tables }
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

/// A `cmap` table of format 4, with a segment for each (character, glyph) in rising order.
fn character_map(glyphs: &[(u16, u16)]) -> Vec<u8> {
    let segments = || glyphs.iter().copied().chain([(0xffff, 0)]);
    let count = segments().count() as u16;
    let codes: Vec<u16> = segments().map(|(code, _)| code).collect();
    let deltas: Vec<u16> = segments().map(|(code, glyph)| glyph.wrapping_sub(code)).collect();
    let one_unicode_subtable_at_byte_12 = [0, 1, 3, 1, 0, 12];
    let parts: [&[u16]; 8] = [
        &one_unicode_subtable_at_byte_12,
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
        let subset = Subset::new(false, &"Γé−1 雷".chars().collect());
        let file = subset.to_ttf();
        let small = Face::parse(&file, 0).unwrap();
        let shape = |face: &Face, symbol| {
            let glyph = face.glyph_index(symbol)?;
            Some((face.glyph_bounding_box(glyph), face.glyph_hor_advance(glyph)))
        };
        for symbol in "Γé−1 ".chars() {
            assert_eq!(shape(&small, symbol).unwrap(), shape(face(false), symbol).unwrap());
        }
        assert_eq!(shape(&small, 'x'), None);
        assert!(subset.to_woff().len() < file.len() / 2);
    }
}
