//! GML's points, curves and surfaces, and the several ways it has of writing positions.

use super::Reader;
use super::shape::Context;
use crate::format::geo3dml::translate::content;
use crate::format::geo3dml::translate::names::MERGED;
use crate::format::xml::numbers;
use crate::geometry::{Geometry, Patch, PatchKind, Path, SurfaceKind, Xyz};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::{Element, local_name};
use crate::model::object::Object;

/// The name of a form that is not interpreted.
pub type Unread = String;

const POSITIONS: [&str; 7] = ["pos", "posList", "coordinates", "coord", "pointProperty", "pointRep", "Point"];

pub const MIXED_DIMENSIONS: &str =
    "Only some positions have a third coordinate, and the others were put at z = 0";

/// What a list says about itself.
#[derive(Clone, Copy, Default)]
struct Hints {
    dimension: Option<usize>,
    count: Option<usize>,
    is_ring: bool,
}

/// The attributes that are read, or that have one value in every form that is interpreted.
const UNDERSTOOD: [&str; 16] = [
    "srsName",
    "srsDimension",
    "count",
    "cs",
    "ts",
    "decimal",
    "href",
    "interpolation",
    "numDerivativesAtStart",
    "numDerivativesAtEnd",
    "numDerivativeInterior",
    "dimension",
    "I",
    "J",
    "K",
    "Valid",
];

/// Notes what else the rings, curves and points that are merged into a shape's positions say of themselves.
fn note_merged(element: &Element, object: &mut Object) {
    let is_label =
        element.name.starts_with("gml:") && matches!(element.local(), "name" | "description" | "identifier");
    let others = element
        .attributes
        .iter()
        .filter(|(name, value)| !value.is_empty() && !UNDERSTOOD.contains(&local_name(name)));
    for word in others
        .map(|(name, value)| format!("{name}={value}"))
        .chain(is_label.then(|| format!("{}={}", element.name, element.text)))
    {
        match object.notes.last_mut().filter(|note| note.0 == MERGED) {
            Some((_, words)) => words.extend(["; ", &word]),
            None => object.notes.push((MERGED.into(), word)),
        }
    }
    element.children.iter().for_each(|child| note_merged(child, object));
}

fn extend(path: &mut Path, numbers: &[f64], dimension: usize) {
    path.flat = dimension == 2 && (path.flat || path.points.is_empty());
    path.points
        .extend(numbers.chunks_exact(dimension).map(|at| [at[0], at[1], at.get(2).copied().unwrap_or(0.0)]));
}

impl Reader<'_> {
    pub(super) fn not_a_number(&mut self, word: &str, at: Location) {
        let advice = if word.contains(',') {
            "Separate numbers by spaces, and write decimals with a point"
        } else {
            "Correct it"
        };
        self.xml.findings.add(
            Code::GeometryNumber,
            at,
            format_args!("`{}` is not a number that can stand here. {advice}.", excerpt(word, 40)),
        );
    }

    /// Reads the current element's numbers into `self.numbers`.
    pub(super) fn read_numbers(&mut self) -> bool {
        let at = self.xml.at();
        self.numbers.clear();
        let word = numbers::doubles(self.xml.raw_text(), &mut self.numbers).map_err(String::from).err();
        word.inspect(|word| self.not_a_number(word, at)).is_none()
    }

    pub(super) fn parse_numbers(&mut self, text: &str, at: Location) -> bool {
        self.numbers.clear();
        numbers::doubles(text, &mut self.numbers).inspect_err(|word| self.not_a_number(word, at)).is_ok()
    }

    /// Reads an element that holds one position, and tells whether it has only two coordinates.
    pub(super) fn position(&mut self) -> Option<(Xyz, bool)> {
        let at = self.xml.at();
        self.xml.attribute("srsDimension");
        self.read_numbers().then(|| self.one_position(at))?
    }

    pub(super) fn one_position(&mut self, at: Location) -> Option<(Xyz, bool)> {
        match self.numbers[..] {
            [x, y, z] => return Some(([x, y, z], false)),
            [x, y] => return Some(([x, y, 0.0], true)),
            _ => {}
        }
        self.xml.findings.add(
            Code::GeometryCount,
            at,
            format_args!(
                "A position has 2 or 3 coordinates, and this one has {}. Correct it.",
                self.numbers.len()
            ),
        );
        None
    }

    /// Adds the positions in `self.numbers`, which came as one list.
    fn add_list(&mut self, path: &mut Path, hints: Hints, at: Location) {
        let (numbers, length) = (&self.numbers, self.numbers.len());
        let closes = |dimension: usize| {
            hints.is_ring
                && length % dimension == 0
                && length >= 4 * dimension
                && numbers[..dimension] == numbers[length - dimension..]
        };
        let counted = hints.count.and_then(|count| {
            [3, 2].into_iter().find(|dimension| count.checked_mul(*dimension) == Some(length))
        });
        let dimension = hints.dimension.or(counted).or([3, 2].into_iter().find(|&dimension| closes(dimension))).unwrap_or_else(|| {
            let dimension = if length % 3 != 0 && length % 2 == 0 { 2 } else { 3 };
            if length % 2 == 0 && length > 0 {
                self.assume(at, format_args!("The list has no srsDimension, and was read with {dimension} coordinates to a position"));
            }
            dimension
        });
        if !matches!(dimension, 2 | 3) || length % dimension != 0 {
            let message = format_args!(
                "The list has {length} numbers, which do not make positions of {dimension} coordinates (2 or 3 are read). Correct the list or its srsDimension."
            );
            return self.xml.findings.add(Code::GeometryCount, at, message);
        }
        if let Some(count) = hints.count.filter(|&count| count != length / dimension) {
            self.assume(
                at,
                format_args!(
                    "The list declares {count} positions and has {}, which were all read",
                    length / dimension
                ),
            );
        }
        self.add_numbers(path, dimension, at);
    }

    fn add_numbers(&mut self, path: &mut Path, dimension: usize, at: Location) {
        if !path.points.is_empty() && path.flat != (dimension == 2) {
            self.assume(at, MIXED_DIMENSIONS);
        }
        extend(path, &self.numbers, dimension);
    }

    fn add_one(&mut self, path: &mut Path, at: Location) {
        if self.one_position(at).is_some() {
            self.add_numbers(path, self.numbers.len(), at);
        }
    }

    /// A reference system that is named on the positions is the shape's.
    pub(super) fn hoist_system(&mut self, name: Option<String>, shape: &mut Context) {
        let Some(name) = name else { return };
        self.note_reference_system(shape.at, &name);
        if shape.object.attribute("srsName").is_none() {
            shape.object.attributes.push(("srsName".into(), name));
        }
    }

    /// Reads the children of a point or a line string, straight from the stream.
    fn path(&mut self, shape: &mut Context) -> Path {
        let mut path = Path::default();
        while self.xml.child_after_text() {
            let at = self.xml.at();
            match self.xml.name() {
                name @ ("pos" | "posList") => {
                    let (is_list, count) =
                        (name == "posList", self.xml.attribute("count").and_then(|count| count.parse().ok()));
                    let hints = Hints { dimension: self.dimension(shape.dimension), count, is_ring: false };
                    self.hoist_system(self.xml.attribute("srsName").map(String::from), shape);
                    match self.read_numbers() {
                        true if is_list => self.add_list(&mut path, hints, at),
                        true => self.add_one(&mut path, at),
                        false => {}
                    }
                }
                name if POSITIONS.contains(&name) => {
                    let element = self.xml.element();
                    note_merged(&element, &mut shape.object);
                    self.add_positions(&mut path, &element, false, shape);
                }
                _ => self.object_child(&mut shape.object),
            }
        }
        let bare = self.xml.loose_text().to_owned();
        if path.points.is_empty() && !bare.is_empty() && self.parse_numbers(&bare, shape.at) {
            self.assume(shape.at, "The coordinates stand outside gml:pos or gml:posList");
            let dimension = shape.dimension.or(Some(self.numbers.len()).filter(|&length| length <= 3));
            self.add_list(&mut path, Hints { dimension, ..Hints::default() }, shape.at);
        }
        path
    }

    pub(super) fn point(&mut self, shape: &mut Context) -> Geometry {
        let (errors, path) = (self.xml.findings.errors(), self.path(shape));
        match path.points[..] {
            [at] => Geometry::Point { at, flat: path.flat },
            _ if self.xml.findings.errors() > errors => Geometry::Unknown,
            _ => self.reject(
                Code::GeometryCount,
                shape.at,
                format!("A point has one position, and this one has {}. Correct it.", path.points.len()),
            ),
        }
    }

    pub(super) fn line_string(&mut self, shape: &mut Context) -> Geometry {
        Geometry::LineString(self.path(shape))
    }

    /// Adds the positions in an element that is one of [`POSITIONS`].
    pub(super) fn add_positions(
        &mut self,
        path: &mut Path,
        element: &Element,
        is_ring: bool,
        shape: &mut Context,
    ) {
        let (at, number) =
            (shape.at, |name| element.attribute(name).and_then(|text| text.trim().parse().ok()));
        self.hoist_system(element.attribute("srsName").map(String::from), shape);
        match element.local() {
            "posList" if self.parse_numbers(&element.text, at) => {
                self.add_list(
                    path,
                    Hints {
                        dimension: number("srsDimension").or(shape.dimension),
                        count: number("count"),
                        is_ring,
                    },
                    at,
                );
            }
            "posList" => {}
            "coordinates" => {
                let sign =
                    |name, usual| element.attribute(name).filter(|sign| !sign.is_empty()).unwrap_or(usual);
                let (between, within) = (sign("ts", " "), sign("cs", ","));
                let text = element.text.split(within).map(str::trim).collect::<Vec<_>>().join(within);
                let tuples: Vec<&str> = if between.trim().is_empty() {
                    text.split_whitespace().collect()
                } else {
                    text.split_terminator(between).collect()
                };
                for tuple in tuples {
                    if self.parse_numbers(&tuple.replace(within, " ").replace(sign("decimal", "."), "."), at)
                    {
                        self.add_one(path, at);
                    }
                }
            }
            "coord" => {
                let text =
                    element.children.iter().map(|axis| axis.text.as_str()).collect::<Vec<_>>().join(" ");
                self.parse_numbers(&text, at).then(|| self.add_one(path, at));
            }
            _ if let Some(href) = element.attribute("href").filter(|_| element.children.is_empty()) => {
                match self.linked_shape(href, at, &mut Vec::new(), shape.dimension) {
                    Geometry::Point { at, flat } => {
                        extend(path, &at[..3 - usize::from(flat)], 3 - usize::from(flat))
                    }
                    Geometry::Unknown => {}
                    other => {
                        _ = self.reject(
                            Code::GeometryReference,
                            at,
                            format!(
                                "`{href}` is a {}, where a point is needed. Refer to a point.",
                                other.kind()
                            ),
                        )
                    }
                }
            }
            _ if element.children.is_empty() => {
                _ = self.parse_numbers(&element.text, at).then(|| self.add_one(path, at))
            }
            _ => {
                let positions = element.children.iter().filter(|child| POSITIONS.contains(&child.local()));
                positions.for_each(|child| self.add_positions(path, child, false, shape));
            }
        }
    }

    /// Reads a shape whose parts must be seen before it is known whether they can be interpreted.
    pub(super) fn shape_from_tree(&mut self, shape: &mut Context) -> Geometry {
        let mut element = self.xml.element();
        let is_foreign = element.name.starts_with('{');
        let is_own = |child: &Element| {
            is_foreign
                || !(child.name.starts_with('{') || content::place("gml:AbstractGML", &child.name).is_some())
        };
        let (own, standard) =
            std::mem::take(&mut element.children).into_iter().partition::<Vec<_>, _>(is_own);
        element.children = own;
        standard.into_iter().for_each(|child| self.object_part(&mut shape.object, child, shape.at));
        let interpreted = match element.local() {
            "Curve" => self.segments(&element, shape).map(Geometry::Curve),
            "LinearRing" | "Ring" => self.ring(&element, shape).map(Geometry::LineString),
            "Polygon" => self.rings(&element, shape).map(Geometry::Polygon),
            "Surface" => self.surface(SurfaceKind::Surface, &element, shape),
            "TriangulatedSurface" | "Tin" => self.surface(SurfaceKind::Triangulated, &element, shape),
            "PolyhedralSurface" => self.surface(SurfaceKind::Polyhedral, &element, shape),
            "GeoGrid" | "Grid" | "RectifiedGrid" | "GeoUniformGrid" => self.grid(&element, shape),
            _ => Err(element.name.clone()),
        };
        if interpreted.is_ok() {
            note_merged(&element, &mut shape.object);
        }
        interpreted.unwrap_or_else(|form| self.uninterpreted(element, &form, shape))
    }

    pub(super) fn positions(
        &mut self,
        parent: &Element,
        is_ring: bool,
        shape: &mut Context,
    ) -> Result<Path, Unread> {
        let own = parent.attribute("srsDimension").and_then(|text| text.parse().ok());
        let (mut path, inherited) = (Path::default(), shape.dimension);
        let is_known = |child: &Element| {
            POSITIONS.contains(&child.local()) || content::place("gml:AbstractGML", &child.name).is_some()
        };
        if let Some(other) = parent.children.iter().find(|child| !is_known(child)) {
            return Err(other.name.clone());
        }
        self.hoist_system(parent.attribute("srsName").map(String::from), shape);
        shape.dimension = own.or(inherited);
        for child in parent.children.iter().filter(|child| POSITIONS.contains(&child.local())) {
            self.add_positions(&mut path, child, is_ring, shape);
        }
        shape.dimension = inherited;
        Ok(path)
    }

    pub(super) fn segments(&mut self, curve: &Element, shape: &mut Context) -> Result<Vec<Path>, Unread> {
        let segments = children_of(curve, &["segments"])?.flat_map(|segments| &segments.children);
        segments
            .map(|each| {
                if each.local() == "LineStringSegment" {
                    self.positions(each, false, shape)
                } else {
                    Err(each.name.clone())
                }
            })
            .collect()
    }

    fn rings(&mut self, polygon: &Element, shape: &mut Context) -> Result<Vec<Path>, Unread> {
        let mut sides: Vec<&Element> =
            children_of(polygon, &["exterior", "outerBoundaryIs", "interior", "innerBoundaryIs"])?.collect();
        sides.sort_by_key(|side| side.local().starts_with("in"));
        let outer: usize =
            sides.iter().filter(|side| !side.local().starts_with("in")).map(|side| side.children.len()).sum();
        if outer != 1 && sides.iter().any(|side| !side.children.is_empty()) {
            return Err(format!("{} with {outer} outer rings", polygon.name));
        }
        sides.into_iter().flat_map(|side| &side.children).map(|ring| self.ring(ring, shape)).collect()
    }

    fn surface(
        &mut self,
        kind: SurfaceKind,
        surface: &Element,
        shape: &mut Context,
    ) -> Result<Geometry, Unread> {
        let lists = children_of(surface, &["patches", "trianglePatches", "polygonPatches"])?;
        let patches = lists.flat_map(|list| &list.children).map(|patch| {
            let kind = match patch.local() {
                "PolygonPatch" => PatchKind::Polygon,
                "Triangle" => PatchKind::Triangle,
                "Rectangle" => PatchKind::Rectangle,
                _ => return Err(patch.name.clone()),
            };
            Ok(Patch { kind, rings: self.rings(patch, shape)? })
        });
        Ok(Geometry::Surface(kind, patches.collect::<Result<_, _>>()?))
    }
}

/// The children, if each has one of these names.
pub fn children_of<'a>(parent: &'a Element, names: &[&str]) -> Result<std::slice::Iter<'a, Element>, Unread> {
    let other = parent.children.iter().find(|child| !names.contains(&child.local()));
    other.map_or(Ok(parent.children.iter()), |other| Err(other.name.clone()))
}
