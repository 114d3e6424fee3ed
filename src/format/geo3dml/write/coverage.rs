//! A coverage: the places that have values, the values, and their definitions.

use super::Document;
use super::field::write_schema;
use super::object::{start_object, write_link};
use super::value_array::write_value_array;
use crate::format::output::Output;
use crate::model::coverage::Coverage;
use crate::model::markup::Element;
use crate::model::shape::Shape;

impl Document<'_> {
    /// `shape_id` is the document id of the shape that the coverage comes with.
    pub(super) fn write_coverage(
        &self,
        property: &str,
        coverage: &Coverage,
        shape_id: Option<&str>,
        out: &mut Output,
    ) {
        let sampled_id = coverage.frame.as_deref().or(shape_id);
        let sampled_href = sampled_id.map(|id| format!("#{id}"));

        out.raw("\n").open(property);
        start_object("GeoDiscreteCoverage", &coverage.object, &[], out);
        self.write_domain_set(coverage, sampled_href.as_deref(), out);
        write_range_set(coverage, out);
        out.elements(kept_elements(coverage, "coverageFunction"));
        write_range_type(coverage, out);
        out.elements(kept_elements(coverage, "metadata"));
        self.write_domain_set_extension(coverage, sampled_href.as_deref(), out);
        self.end_named_object("GeoDiscreteCoverage", &coverage.object, out);
        out.close(property);
    }

    fn write_domain_set(&self, coverage: &Coverage, sampled_href: Option<&str>, out: &mut Output) {
        // With no target there is no `DomainSetExt` to hold the reference to the sampled shape.
        if coverage.target.is_none()
            && coverage.domain.is_none()
            && let Some(href) = sampled_href
        {
            write_link("gml:domainSet", href, out);
            return;
        }
        let domain = if inline_frame(coverage).is_some() { None } else { coverage.domain.as_ref() };
        self.write_shape_property("gml:domainSet", domain, Vec::new(), out);
    }

    /// Says which shape is sampled, and whether on its vertices, edges, faces or cells.
    fn write_domain_set_extension(&self, coverage: &Coverage, sampled_href: Option<&str>, out: &mut Output) {
        let Some(target) = coverage.target else { return };
        out.raw("<DomainSetExt>");
        match (inline_frame(coverage), sampled_href) {
            (None, Some(href)) => write_link("SamplingFrame", href, out),
            (frame, _) => self.write_shape_property("SamplingFrame", frame, Vec::new(), out),
        }
        out.leaf("SamplingTarget", target.name()).raw("</DomainSetExt>");
    }
}

/// The coverage's domain, if it is written as the `SamplingFrame` and not as the `gml:domainSet`.
fn inline_frame(coverage: &Coverage) -> Option<&Shape> {
    if coverage.domain_is_frame && coverage.target.is_some() { coverage.domain.as_ref() } else { None }
}

fn kept_elements<'a>(coverage: &'a Coverage, local_name: &'a str) -> impl Iterator<Item = &'a Element> {
    coverage.kept.iter().filter(move |element| element.local() == local_name)
}

fn write_range_set(coverage: &Coverage, out: &mut Output) {
    out.raw("\n<gml:rangeSet>");
    if let Some(file) = kept_elements(coverage, "File").next() {
        out.element(file);
    } else if coverage.columns.is_empty() {
        out.raw("<gml:DataBlock><gml:rangeParameters/><gml:tupleList/></gml:DataBlock>");
    } else {
        for column in &coverage.columns {
            write_value_array(column, out);
        }
    }
    out.raw("</gml:rangeSet>\n");
}

fn write_range_type(coverage: &Coverage, out: &mut Output) {
    out.raw("<gmlcov:rangeType>");
    if !coverage.columns.is_empty() {
        let definitions = coverage.columns.iter().map(|column| &column.definition);
        out.raw("<swe:DataRecord>");
        write_schema(&coverage.schema_header, definitions, out);
        out.raw("</swe:DataRecord>");
    }
    out.raw("</gmlcov:rangeType>\n");
}
