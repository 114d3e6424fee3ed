//! Reads a coverage (clause 9): values on the vertices, edges, faces or cells of a shape.
//!
//! Each of those is called a place here. A field has one value for each place, which may be a vector or a
//! matrix. The values of one field make a column.

mod column;
mod data_block;
mod domain;
mod fields;
mod places;
mod property_range;
mod range_set;
mod spill;
mod tuple_tokens;
mod value_element;

use column::ColumnBuilder;
use data_block::TupleList;
pub(super) use spill::SpillArea;

use super::Reader;
use super::schema::SchemaParts;
use crate::format::geo3dml::translate::notes::{COVERAGE_TIMESTAMP, COVERAGE_VERSION};
use crate::format::input::FieldLookup;
use crate::model::coverage::Coverage;
use crate::model::field::FieldDefinition;
use crate::model::finding::Location;

/// A coverage while it is read. Its fields and values come in either order, and are paired at the end.
#[derive(Default)]
struct CoverageBuilder {
    at: Location,
    coverage: Coverage,
    lookup: FieldLookup,
    definitions: Vec<FieldDefinition>,
    columns: Vec<ColumnBuilder>,
    /// The list in a `gml:DataBlock`, which can be split into columns only once the fields are known.
    tuple_list: Option<TupleList>,
}

impl Reader<'_> {
    /// Reads the coverage that has just started.
    pub(super) fn read_coverage(&mut self) -> Coverage {
        self.xml.allow_geometry();
        let extras_before = self.extras.len();
        let mut builder = CoverageBuilder { at: self.xml.at(), ..CoverageBuilder::default() };
        builder.coverage.object = self.object();
        while self.xml.child() {
            match self.xml.name() {
                "domainSet" => self.read_domain(&mut builder.coverage),
                "DomainSetExt" => self.read_domain_extension(&mut builder.coverage),
                "rangeSet" => self.read_range_set(&mut builder),
                "GeoPropertyRange" => self.read_property_range(&mut builder),
                "rangeType" => self.read_range_type(&mut builder),
                "coverageFunction" => self.keep_coverage_part("gml:coverageFunction", &mut builder),
                "metadata" => self.keep_coverage_part("gmlcov:metadata", &mut builder),
                "Version" => self.read_coverage_version(&mut builder.coverage),
                _ => self.object_child(&mut builder.coverage.object),
            }
        }
        builder.coverage.object.extras = self.extras_since(extras_before);
        self.finish_coverage(builder)
    }

    fn read_range_type(&mut self, builder: &mut CoverageBuilder) {
        let record = self.xml.element();
        let mut schema = SchemaParts {
            lookup: &mut builder.lookup,
            fields: &mut builder.definitions,
            header: &mut builder.coverage.schema_header,
        };
        self.read_schema(record, &mut schema, builder.at);
    }

    /// Keeps the current element as markup, under the name that the schema gives it.
    fn keep_coverage_part(&mut self, name: &str, builder: &mut CoverageBuilder) {
        let mut element = self.xml.element();
        element.name = name.into();
        builder.coverage.kept.push(element);
    }

    fn read_coverage_version(&mut self, coverage: &mut Coverage) {
        let notes = &mut coverage.object.notes;
        if let Some(timestamp) = self.xml.attribute("Timestamp") {
            notes.push((COVERAGE_TIMESTAMP.into(), timestamp.into()));
        }
        notes.push((COVERAGE_VERSION.into(), self.xml.text()));
    }
}
