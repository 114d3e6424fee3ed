//! Reads the list in a `gml:DataBlock`, which has a tuple for each place, into a column for each field.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use super::Reader;
use super::column::ColumnBuilder;
use super::spill::{SpillArea, SpilledText};
use super::tuple_tokens::{Signs, Token, Trimmer, TupleSplitter};
use super::value_element::scalar_kind;
use crate::format::xml::is_space;
use crate::model::coverage::ValueKind;
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::finding::Code;
use crate::model::markup::Element;

/// The SWE components that give a field its kind. If it has several, the first of these counts.
const SCALAR_COMPONENTS: [&str; 5] = ["Quantity", "Category", "Text", "Boolean", "Count"];

/// One field's share of a tuple.
#[derive(Clone, Copy)]
struct FieldLayout {
    kind: ValueKind,
    /// How many values.
    width: usize,
}

impl FieldLayout {
    /// That of a field that is not described.
    const ONE_QUANTITY: Self = Self { kind: ValueKind::Quantity, width: 1 };

    fn of(definition: &FieldDefinition) -> Self {
        let Some(component) = &definition.component else {
            return Self::ONE_QUANTITY;
        };
        let scalar = SCALAR_COMPONENTS.into_iter().find(|name| is_made_of(component, name));
        let kind = scalar.and_then(scalar_kind).unwrap_or(ValueKind::Category);
        let width = match definition.kind {
            FieldKind::Vector => component.all("coordinate").count(),
            _ => element_count(component).unwrap_or(1),
        };
        Self { kind, width: width.max(1) }
    }
}

/// Whether a component is, or holds values of, the scalar component `name`. An array's length is no value.
fn is_made_of(component: &Element, name: &str) -> bool {
    let holds = |part: &Element| part.local() != "elementCount" && part.find(name).is_some();
    component.local() == name || component.children.iter().any(holds)
}

fn element_count(array: &Element) -> Option<usize> {
    array.child("elementCount")?.find("value")?.text.parse().ok()
}

/// A `gml:tupleList`, which waits until the fields are known.
pub struct TupleList {
    signs: Signs,
    text: SpilledText,
}

impl TupleList {
    /// A column for each field, or a single one if no field is defined.
    pub fn split(&self, fields: &[FieldDefinition], area: &Rc<SpillArea>) -> io::Result<Vec<ColumnBuilder>> {
        let mut layouts: Vec<FieldLayout> = fields.iter().map(FieldLayout::of).collect();
        if layouts.is_empty() {
            layouts.push(FieldLayout::ONE_QUANTITY);
        }
        let mut columns = Vec::new();
        columns.resize_with(layouts.len(), || ColumnBuilder::new(area));

        let mut field = 0;
        // How many values that field has of the current place.
        let mut filled = 0;
        self.for_each_value(|value| {
            let layout = layouts[field];
            let column = &mut columns[field];
            column.push(layout.kind, value);
            filled += 1;
            if filled == layout.width {
                if layout.width > 1 {
                    column.end_place(column.len() - filled);
                }
                filled = 0;
                field = (field + 1) % layouts.len();
            }
        })?;
        if filled > 0 {
            let column = &mut columns[field];
            column.end_place(column.len() - filled);
        }
        Ok(columns)
    }

    /// An empty value keeps its place.
    fn for_each_value(&self, mut visit: impl FnMut(&str)) -> io::Result<()> {
        // In `1, 2` the space does not end a tuple, so the comma is not followed by an empty value.
        let drops_empty = self.signs.between_tuples == " " && self.has_one_value_per_tuple()?;
        let mut visit_token = |token: Token| match token {
            Token::Value("") if drops_empty => {}
            Token::Value(value) => visit(value),
            Token::EndOfTuple => {}
        };
        let mut splitter = TupleSplitter::new(&self.signs);
        for piece in self.text.pieces() {
            splitter.push(&piece?, &mut visit_token);
        }
        splitter.finish(&mut visit_token);
        Ok(())
    }

    fn has_one_value_per_tuple(&self) -> io::Result<bool> {
        let mut count = 0;
        let has_several = Cell::new(false);
        let mut visit_token = |token: Token| match token {
            Token::Value("") => {}
            Token::Value(_) if count > 0 => has_several.set(true),
            Token::Value(_) => count += 1,
            Token::EndOfTuple => count = 0,
        };
        let mut splitter = TupleSplitter::new(&self.signs);
        for piece in self.text.pieces() {
            splitter.push(&piece?, &mut visit_token);
            if has_several.get() {
                return Ok(false);
            }
        }
        splitter.finish(&mut visit_token);
        Ok(!has_several.get())
    }
}

impl Reader<'_> {
    pub(super) fn read_data_block(&mut self) -> Option<TupleList> {
        let at = self.xml.at();
        self.xml.other_attributes();
        let mut list = None;
        while self.xml.child_after_text() {
            if list.is_none() && matches!(self.xml.name(), "tupleList" | "doubleOrNilReasonTupleList") {
                list = Some(self.read_tuple_list());
                continue;
            }
            let child = self.xml.element();
            if child.local() == "rangeParameters" && !child.is_blank() {
                let message =
                    "The rangeParameters are only kept in the source. Describe the fields in the rangeType.";
                self.xml.findings.add(Code::ContentDropped, at, message);
            }
        }
        list
    }

    fn read_tuple_list(&mut self) -> TupleList {
        // A sign may be white space, which `Stream::attribute` would trim away.
        let list = Element { attributes: self.xml.other_attributes(), ..Element::new("tupleList") };
        let sign = |name, usual| list.attribute(name).filter(|sign| !sign.is_empty()).unwrap_or(usual).into();
        let signs = Signs {
            decimal: sign("decimal", "."),
            between_tuples: sign("ts", " "),
            between_values: sign("cs", ","),
        };
        let mut text = SpilledText::new(&self.spill_area);
        let mut trimmer = Trimmer::new(is_space);
        let mut outcome = Ok(());
        self.xml.text_in_pieces(|piece| {
            trimmer.push(piece, |trimmed| {
                if outcome.is_ok() {
                    outcome = text.push(trimmed);
                }
            });
        });
        if let Err(error) = outcome {
            self.xml.fail_on(error);
        }
        TupleList { signs, text }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::format::geo3dml::translate::swe;

    const FRAGMENTS: [&str; 14] =
        ["1", "25", "砂", ",", ", ", ";", ";;", " ", "\n", "\t", "\u{3000}", "，", ".", "@"];
    const SEPARATORS: [&str; 9] = [" ", " ", ",", ";", ";;", ", ", "\t", "，", "@@;"];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn a_list_in_pieces_has_the_values_of_the_whole(
            fragments in prop::collection::vec(select(&FRAGMENTS[..]), 0..25),
            decimal in select(&[".", ",", "，", "@@"][..]),
            tuples in select(&SEPARATORS[..]),
            values in select(&SEPARATORS[..]),
            piece_len in 1..6_usize,
        ) {
            let whole = fragments.concat();
            // With blocks of no size, each piece is a chunk.
            let mut text = SpilledText::new(&SpillArea::new(&std::env::temp_dir(), 0));
            for piece in whole.chars().collect::<Vec<_>>().chunks(piece_len) {
                text.push(&piece.iter().collect::<String>())?;
            }
            let signs = Signs {
                decimal: decimal.into(),
                between_tuples: tuples.into(),
                between_values: values.into(),
            };
            let mut found = Vec::new();
            TupleList { signs, text }.for_each_value(|value| found.push(value.to_owned()))?;
            let whole = whole.replace(decimal, ".");
            prop_assert_eq!(found, swe::tokens(&whole, tuples, values).collect::<Vec<_>>());
        }
    }
}
