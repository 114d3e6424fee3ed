//! Reads gmml's `GeoPropertyRange`: a description of the values, then the values with spaces between them.

use super::column::ColumnBuilder;
use super::{CoverageBuilder, Reader};
use crate::model::coverage::ValueKind;
use crate::model::finding::{Code, Location};

const WRAPPERS: [&str; 3] = ["GeoPropertyDataType", "Values", "DataArray"];
/// Writers have both spellings of "Field".
const PARTS: [&str; 6] =
    ["PropertyPosType", "PropertyFeildType", "PropertyFieldType", "DataType", "DataSize", "Data"];

/// What has been said of the `Data` that comes next.
struct DataDescription {
    kind: ValueKind,
    /// The rows of one place's value.
    rows: usize,
    row_length: usize,
    /// How many values there are, or how many places: writers count either.
    declared_size: Option<usize>,
}

impl Reader<'_> {
    pub(super) fn read_property_range(&mut self, builder: &mut CoverageBuilder) {
        let at = self.xml.at();
        let mut description =
            DataDescription { kind: ValueKind::Quantity, rows: 1, row_length: 1, declared_size: None };
        self.members(&WRAPPERS, &PARTS, &mut |reader| match reader.xml.name() {
            "PropertyPosType" => reader.read_sampling_target(&mut builder.coverage),
            "DataSize" => description.declared_size = reader.xml.text().parse().ok(),
            "DataType" => description.kind = kind_of_data_type(&reader.xml.text()),
            "Data" => {
                builder.columns.push(reader.read_property_data(&description, at));
                description.declared_size = None;
            }
            _ => reader.read_property_field_type(&mut description),
        });
    }

    /// Only the attributes count. The text names the same shape in a word.
    fn read_property_field_type(&mut self, description: &mut DataDescription) {
        let size = |name| {
            let written = self.xml.attribute(name).and_then(|text| text.parse::<u16>().ok());
            usize::from(written.unwrap_or(1).max(1))
        };
        description.rows = size("Row");
        description.row_length = size("Col");
        self.xml.raw_text();
    }

    fn read_property_data(&mut self, description: &DataDescription, at: Location) -> ColumnBuilder {
        let width = description.rows * description.row_length;
        let mut column = ColumnBuilder::new(&self.spill_area);
        if description.rows > 1 && description.row_length > 1 {
            column.row_length = Some(description.row_length);
        }
        self.xml.words(|token| {
            column.push(description.kind, token);
            if width > 1 && column.len().is_multiple_of(width) {
                column.end_place(column.len() - width);
            }
        });
        let count = column.len();
        if let Some(size) = description.declared_size
            && size != count
            && size != count / width
        {
            let message = format!(
                "DataSize is {size}, and there are {count} values. All are kept; correct one or the other."
            );
            self.xml.findings.add(Code::CoverageLength, at, message);
        }
        column
    }
}

fn kind_of_data_type(data_type: &str) -> ValueKind {
    let data_type = data_type.to_ascii_lowercase();
    let mentions = |words: &[&str]| words.iter().any(|word| data_type.contains(word));
    if mentions(&["int", "short", "long"]) {
        ValueKind::Count
    } else if mentions(&["string", "text"]) {
        ValueKind::Category
    } else {
        ValueKind::Quantity
    }
}
