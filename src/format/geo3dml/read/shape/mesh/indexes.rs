//! Reads `IndexNo`s and lists of them, and turns them into positions.

use super::{IndexedItem, Reader};
use crate::format::xml::numbers;
use crate::geometry::mesh::{self, NONE, NumberLookup};
use crate::model::finding::{Code, Location};

impl Reader<'_> {
    /// An attribute of the current element, as an index. One that is no index is reported, and is [`NONE`].
    pub(super) fn index_attribute(&mut self, name: &str) -> Option<u32> {
        let text = self.xml.attribute(name)?;
        let index = numbers::index(text).unwrap_or(NONE);
        if index == NONE {
            let text = text.to_owned();
            self.report_bad_number(&text, self.xml.at());
        }
        Some(index)
    }

    /// Appends the indexes in the current element. Returns false if it reported a bad one.
    pub(super) fn read_indexes(&mut self, into: &mut Vec<u32>) -> bool {
        let at = self.xml.at();
        self.xml.ignore_attribute("ItemCount");
        self.xml.ignore_attribute("Length");
        let Err(word) = numbers::indexes(self.xml.raw_text(), into) else {
            return true;
        };
        let word = word.to_owned();
        self.report_bad_number(&word, at);
        false
    }

    pub(super) fn check_numbers_are_unique(
        &mut self,
        lookup: &NumberLookup,
        item: IndexedItem,
        at: Location,
    ) {
        let Some(number) = lookup.repeated else {
            return;
        };
        let items = match item {
            IndexedItem::Vertex => "vertices",
            IndexedItem::Face => "faces",
        };
        let message = format_args!(
            "Two {items} have IndexNo {number}, so a cell cannot tell them apart. Number each once."
        );
        self.xml.findings.add(Code::GeometryIndex, at, message);
    }

    /// Turns `IndexNo`s into positions. One that leads nowhere is reported at `location_of` its offset.
    pub(super) fn resolve_indexes(
        &mut self,
        indexes: &mut [u32],
        lookup: &NumberLookup,
        item: IndexedItem,
        location_of: impl Fn(usize) -> Location,
    ) {
        mesh::resolve(indexes, lookup, |offset, number| {
            let item = match item {
                IndexedItem::Vertex => "vertex",
                IndexedItem::Face => "face",
            };
            // NONE was written as -1.
            let number = number.cast_signed();
            let message = format_args!(
                "The list names {item} {number}, and no {item} has that IndexNo. \
                 Correct the list, or add the {item}."
            );
            self.xml.findings.add(Code::GeometryIndex, location_of(offset), message);
        });
    }
}
