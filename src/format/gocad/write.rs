//! Features as GOCAD objects, with z upward. Numbers are exact.

use std::io;

use super::header::FIELD_KEY;
use crate::format::import::{LengthUnit, Property, clean};
use crate::format::output::Output;
use crate::geometry::crs::Placement;
use crate::geometry::grid::Grid;
use crate::geometry::mesh::MeshKind;
use crate::geometry::pieces::Piece;
use crate::geometry::vector::{add, scale};
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::{Coverage, SamplingTarget};
use crate::model::feature::{Feature, FeatureClass};
use crate::model::field::Value;
use crate::model::style::Rgba;

const NO_DATA: f64 = -99999.0;
/// For a property that has the usual one as a value.
const OTHER_NO_DATA: f64 = -3.0e38;
/// The fields that GOCAD has keywords for.
const KEYWORD_FIELDS: [&str; 3] = ["geological_type", "geological_feature", "stratigraphic_position"];

/// A feature, and how it is to be written.
pub struct GocadFeature<'a> {
    pub class: &'a FeatureClass,
    pub feature: &'a Feature,
    pub color: Option<Rgba>,
    /// None in local coordinates.
    pub placement: Option<&'a Placement>,
    /// What unbounded shapes are cut to.
    pub clip: Bounds,
}

/// A kind of object that lists vertices: its name, the keywords of a part and of a cell, and a cell's
/// corners.
type ListedKind = (&'static str, &'static str, &'static str, usize);
const SURFACE: ListedKind = ("TSurf", "TFACE", "TRGL", 3);
const SOLID: ListedKind = ("TSolid", "TVOLUME", "TETRA", 4);
const LINES: ListedKind = ("PLine", "ILINE", "SEG", 2);
const POINTS: ListedKind = ("VSet", "SUBVSET", "", 1);

#[derive(Default)]
struct Listed {
    points: Vec<Xyz>,
    corners: Vec<u32>,
}

impl GocadFeature<'_> {
    /// An object for each kind of piece that each of its shapes has. May block.
    pub fn write(&self, out: &mut Output) -> io::Result<()> {
        for representation in &self.feature.geometries {
            if let Some(shape) = &representation.shape {
                self.write_shape(&*shape.whole()?, &representation.coverages, out)?;
            }
        }
        Ok(())
    }

    fn write_shape(&self, geometry: &Geometry, coverages: &[Coverage], out: &mut Output) -> io::Result<()> {
        let on = |target| Property::all_on(target, geometry, coverages);
        match geometry {
            Geometry::Mesh(mesh) if matches!(mesh.kind, MeshKind::Tin | MeshKind::Tetrahedron) => {
                let (kind, target) = if mesh.kind == MeshKind::Tin {
                    (SURFACE, SamplingTarget::Face)
                } else {
                    (SOLID, SamplingTarget::Voxel)
                };
                let properties = [on(SamplingTarget::Vertex)?, on(target)?];
                self.write_listed(kind, &mesh.vertices.points, &mesh.corners, &properties, out)
            }
            Geometry::Grid(grid) if grid.blank.is_empty() => {
                let on_nodes = on(SamplingTarget::Vertex)?;
                let on_cells = on(SamplingTarget::Voxel)?;
                if on_cells.is_empty() || !on_nodes.is_empty() {
                    self.write_voxet(grid, false, &on_nodes, out)?;
                }
                if on_cells.is_empty() { Ok(()) } else { self.write_voxet(grid, true, &on_cells, out) }
            }
            _ => self.write_pieces(geometry, coverages, out),
        }
    }

    fn write_pieces(&self, geometry: &Geometry, coverages: &[Coverage], out: &mut Output) -> io::Result<()> {
        let [mut points, mut lines, mut faces] = <[Listed; 3]>::default();
        for piece in geometry.pieces(&self.clip) {
            match piece {
                Piece::Point(at) => points.points.push(at),
                Piece::Line(line) => {
                    let first = lines.points.len() as u32;
                    lines
                        .corners
                        .extend((1..line.len() as u32).flat_map(|end| [first + end - 1, first + end]));
                    lines.points.extend_from_slice(&line);
                }
                Piece::Faces(own) => {
                    let first = faces.points.len() as u32;
                    faces.corners.extend(own.triangles().as_flattened().iter().map(|corner| first + corner));
                    faces.points.extend_from_slice(&own.vertices);
                }
            }
        }
        let all = [(POINTS, points), (LINES, lines), (SURFACE, faces)];
        let is_mixed = all.iter().filter(|(_, listed)| !listed.points.is_empty()).count() > 1;
        for (kind, Listed { points, corners }) in all.iter().filter(|(_, listed)| !listed.points.is_empty()) {
            let mut properties = [Vec::new(), Vec::new()];
            if !is_mixed && *kind != SURFACE {
                properties[0] = Property::all_on(SamplingTarget::Vertex, geometry, coverages)?;
                properties[1] = Property::all_on(SamplingTarget::Edge, geometry, coverages)?;
            }
            self.write_listed(*kind, points, corners, &properties, out)?;
        }
        Ok(())
    }

    fn write_header(&self, kind: &str, written: usize, out: &mut Output) {
        let object = &self.feature.object;
        let name = object.name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(&object.id);
        out.raw("GOCAD ").raw(kind).raw(" 1\nHEADER {\nname: ").raw(&plain(name)).raw("\n");
        if let Some([red, green, blue, _]) = self.color {
            for key in ["*solid*color: ", "*line*color: ", "*atoms*color: "] {
                out.raw(key).numbers(" ", &[red, green, blue, 1.0]).raw("\n");
            }
        }
        let mut keywords = String::new();
        for field in self.feature.fields.iter().filter(|field| field.value != Value::Null) {
            let name = &self.class.fields[field.position].name;
            let text = match &field.value {
                Value::Text(text) => plain(text),
                other => plain(&serde_json::to_string(other).unwrap_or_default()),
            };
            if KEYWORD_FIELDS.contains(&name.as_str()) {
                keywords += &format!("{} {text}\n", name.to_ascii_uppercase());
            } else {
                out.raw(FIELD_KEY).raw(&plain(name).replace(':', "_")).raw(": ").raw(&text).raw("\n");
            }
        }
        let system = self.placement.map_or("Default", |placement| &placement.definition);
        out.raw("}\nGOCAD_ORIGINAL_COORDINATE_SYSTEM\nNAME ").raw(&quoted(system)).raw("\nAXIS_NAME X Y Z\n");
        let is_in_feet =
            self.placement.and_then(LengthUnit::of).is_some_and(|unit| unit.name == LengthUnit::FOOT.name);
        out.raw(if is_in_feet { "AXIS_UNIT ft ft ft\n" } else { "AXIS_UNIT m m m\n" });
        out.raw("ZPOSITIVE Elevation\nEND_ORIGINAL_COORDINATE_SYSTEM\n").raw(&keywords);
        if written < self.feature.columns().count() {
            out.raw("# The feature has property fields that this object does not hold.\n");
        }
    }

    /// `properties` are those of the vertices, and those of the cells.
    fn write_listed(
        &self,
        kind: ListedKind,
        points: &[Xyz],
        corners: &[u32],
        properties: &[Vec<Property>; 2],
        out: &mut Output,
    ) -> io::Result<()> {
        let (name, part, cell_keyword, corner_count) = kind;
        self.write_header(name, properties.iter().map(Vec::len).sum(), out);
        let on_vertices = Values::declare("", &properties[0], out);
        let on_cells = Values::declare(&format!("{cell_keyword}_"), &properties[1], out);
        out.raw(part).raw("\n");
        for (vertex, point) in points.iter().enumerate() {
            out.raw(if properties[0].is_empty() { "VRTX " } else { "PVRTX " }).integer(vertex + 1);
            out.raw(" ").numbers(" ", point);
            on_vertices.end_line(vertex, out)?;
        }
        for (cell, own) in corners.chunks(corner_count).enumerate() {
            out.raw(cell_keyword);
            for corner in own {
                out.raw(" ").integer(corner + 1);
            }
            on_cells.end_line(cell, out)?;
        }
        out.raw("END\n").check()
    }

    /// A Voxet has values only on nodes, so those of cells stand on a lattice of the cells' middles.
    fn write_voxet(
        &self,
        grid: &Grid,
        is_on_cells: bool,
        properties: &[Property],
        out: &mut Output,
    ) -> io::Result<()> {
        let mut scalars = Vec::new();
        for property in properties {
            scalars.extend(property.components());
        }
        self.write_header("Voxet", properties.len(), out);
        let axes = grid.basis().axes;
        let nodes = grid.cells.map(|cells| if is_on_cells { cells.max(1) } else { cells + 1 });
        let mut origin = grid.node([0; 3]);
        for (axis, _) in axes.iter().zip(grid.cells).filter(|&(_, cells)| is_on_cells && cells > 0) {
            origin = add(origin, scale(*axis, 0.5));
        }
        for (keyword, vector) in
            ["AXIS_O ", "AXIS_U ", "AXIS_V ", "AXIS_W "].into_iter().zip([origin, axes[0], axes[1], axes[2]])
        {
            out.raw(keyword).numbers(" ", &vector).raw("\n");
        }
        out.raw("AXIS_MIN 0 0 0\nAXIS_MAX ").numbers(" ", &nodes.map(|count| f64::from(count - 1)));
        out.raw("\nAXIS_N ").numbers(" ", &nodes.map(f64::from)).raw("\n");
        let values = Values::new(&scalars);
        for (number, (property, no_data)) in (1..).zip(scalars.iter().zip(&values.no_data)) {
            out.raw(&format!(
                "PROPERTY {number} {}\nPROP_UNIT {number} {}\n",
                quoted(&property.name),
                unit_of(property)
            ));
            out.raw(&format!("PROP_NO_DATA_VALUE {number} ")).number(*no_data).raw("\n");
            out.raw(&property.category_comments("#"));
        }
        if let Some(first) = scalars.first() {
            out.raw("DATA\n");
            for node in 0..first.values.len() {
                values.end_line(node, out)?;
            }
        }
        out.raw("END\n").check()
    }
}

struct Values<'a> {
    properties: &'a [Property],
    no_data: Vec<f64>,
}

impl<'a> Values<'a> {
    fn new(properties: &'a [Property]) -> Self {
        let is_taken =
            |property: &Property| property.values.iter().any(|&value| value as f32 == NO_DATA as f32);
        let no_data =
            properties.iter().map(|property| if is_taken(property) { OTHER_NO_DATA } else { NO_DATA });
        Self { properties, no_data: no_data.collect() }
    }

    fn declare(prefix: &str, properties: &'a [Property], out: &mut Output) -> Self {
        let values = Self::new(properties);
        if properties.is_empty() {
            return values;
        }
        let list = |word: fn(&Property) -> String| properties.iter().map(word).collect::<Vec<_>>().join(" ");
        out.raw(prefix).raw("PROPERTIES ").raw(&list(|property| quoted(&property.name))).raw("\n");
        out.raw(prefix).raw("NO_DATA_VALUES ").numbers(" ", &values.no_data).raw("\n");
        out.raw(prefix).raw("ESIZES ").raw(&list(|property| property.width.to_string())).raw("\n");
        out.raw(prefix).raw("UNITS ").raw(&list(unit_of)).raw("\n");
        for property in properties {
            out.raw(&property.category_comments("#"));
        }
        values
    }

    fn end_line(&self, item: usize, out: &mut Output) -> io::Result<()> {
        for (property, &no_data) in self.properties.iter().zip(&self.no_data) {
            for &value in property.at(item) {
                out.raw(" ").number(if value.is_finite() { value } else { no_data });
            }
        }
        out.raw("\n").check()
    }
}

/// On one line, and without the signs that would end a block or a word.
fn plain(text: &str) -> String {
    clean(text).replace('{', "(").replace('}', ")").replace('"', "'")
}

fn quoted(text: &str) -> String {
    let text = plain(text);
    if text.is_empty() || text.contains(char::is_whitespace) { format!("\"{text}\"") } else { text }
}

fn unit_of(property: &Property) -> String {
    quoted(property.unit.as_deref().unwrap_or("unitless"))
}
