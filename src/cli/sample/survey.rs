//! The survey model: a regular grid with a resistivity at each node.

use super::geology::{BASE, UNITS, to_survey_coordinates, unit_at};
use super::site::{Site, text};
use crate::geometry::grid::Grid;
use crate::geometry::{Geometry, Xyz};
use crate::model::coverage::{Column, Coverage, SamplingTarget};
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::style::{Rule, Symbolizer};

const FIELD: &str = "resistivity";
/// Resistivities in ohm metres, each with its colour.
const RAMP: [(&str, &str); 5] =
    [("20", "#2c3e9c"), ("120", "#2aa5c9"), ("250", "#7ccf6e"), ("420", "#f5d949"), ("680", "#d9432b")];
/// An inversion blurs the layers. A node has the mean of this many samples above it, as many below, and its
/// own.
const BLUR_SAMPLES: i32 = 6;
/// The distance between those samples, in metres.
const BLUR_SPACING: f64 = 3.0;

pub fn add_model(site: &mut Site) {
    site.start_model("survey", "Resistivity survey", "3DModel");
    let fields = vec![FieldDefinition::new("method", FieldKind::Text)];
    site.start_class("resistivity", "Resistivity", fields, vec![ramp_rule()]);

    let grid = Grid {
        cells: [22, 16, 38],
        origin: [0.0, 0.0, BASE],
        axes: [[20.0, 0.0, 0.0], [0.0, 20.0, 0.0], [0.0, 0.0, 10.0]],
        ..Grid::default()
    };
    let object = Object::named("inversion", "Inverted resistivity");
    let coverage = Coverage::new(object, SamplingTarget::Vertex, vec![resistivity_column(&grid)]);
    let surveyed_grid = Grid { origin: to_survey_coordinates(grid.origin), ..grid };
    site.add_with_coverages(
        Object::named("ERT-1", "Resistivity volume"),
        vec![text("electrical resistivity tomography")],
        Geometry::Grid(Box::new(surveyed_grid)),
        vec![coverage],
    );
}

/// `grid` is in the site's own coordinates.
fn resistivity_column(grid: &Grid) -> Column {
    let [columns, rows, layers] = grid.cells;
    let mut values = Vec::new();
    for k in 0..=layers {
        for j in 0..=rows {
            for i in 0..=columns {
                values.push(Some(resistivity_at(grid.node([i, j, k]))));
            }
        }
    }
    Column::from_numbers(FieldDefinition::new(FIELD, FieldKind::Quantity).with_unit("Ohm.m"), values)
}

fn resistivity_at(point: Xyz) -> f64 {
    let [x, y, z] = point;
    let mut sum = 0.0;
    for step in -BLUR_SAMPLES..=BLUR_SAMPLES {
        sum += UNITS[unit_at([x, y, z + BLUR_SPACING * f64::from(step)])].resistivity;
    }
    let blurred = sum / f64::from(2 * BLUR_SAMPLES + 1);
    // Water in a cave of the limestone conducts.
    let cave = (-((x - 230.0) / 70.0).powi(2) - (y / 120.0).powi(2) - ((z + 85.0) / 32.0).powi(2)).exp();
    (blurred * (1.0 - 0.9 * cave)).round()
}

/// A rule that colours the field by [`RAMP`].
fn ramp_rule() -> Rule {
    let mut parts = vec![Element::parent("se:LookupValue", [Element::leaf("ogc:PropertyName", FIELD)])];
    for (value, color) in RAMP {
        let stop = [Element::leaf("se:Data", value), Element::leaf("se:Value", color)];
        parts.push(Element::parent("se:InterpolationPoint", stop));
    }
    let function =
        Element::parent("se:Interpolate", parts).with("fallbackValue", "#cccccc").with("method", "color");
    let base = Element::parent("se:RasterSymbolizer", [Element::parent("se:ColorMap", [function])]);
    Rule::new(FIELD, Symbolizer { base, ..Symbolizer::default() })
}
