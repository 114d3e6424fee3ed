//! The objects that list vertices: TSurf, TSolid, PLine and VSet.

use std::ops::Range;

use foldhash::HashMap;

use super::atoms::{Atoms, PropertyTable};
use super::header::{Header, Statement};
use super::words::{self, quoted_words, split_keyword};
use crate::format::import::{Import, Item, Lines, Property, Result};
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::vector::{cross, dot, sub};
use crate::geometry::{Geometry, GroupKind, Path, Xyz};
use crate::model::coverage::SamplingTarget;
use crate::model::field::Value;
use crate::model::finding::Code;

/// The segments, triangles or tetrahedra of an object.
struct Cells {
    keyword: &'static str,
    corner_count: usize,
    corners: Vec<u32>,
    table: PropertyTable,
}

impl Cells {
    fn new(keyword: &'static str, corner_count: usize) -> Self {
        Self { keyword, corner_count, corners: Vec::new(), table: PropertyTable::default() }
    }

    fn len(&self) -> usize {
        self.corners.len() / self.corner_count
    }

    fn take(&mut self, statement: &Statement, atoms: &Atoms) -> Result<bool> {
        let Some(ending) = statement.keyword.strip_prefix(self.keyword) else { return Ok(false) };
        if !ending.is_empty() {
            return self.table.declare(ending.trim_start_matches('_'), statement);
        }
        let mut words = statement.rest.split_ascii_whitespace();
        for _ in 0..self.corner_count {
            self.corners.push(atoms.find(words.next(), statement.at)?);
        }
        self.table.push(&mut words, statement.at)?;
        Ok(true)
    }
}

/// Reads an object, and turns its vertices upright.
fn read_with(
    lines: &mut Lines,
    import: &mut Import,
    mut take: impl FnMut(&Statement, &Atoms) -> Result<bool>,
) -> Result<(Header, Atoms)> {
    let mut atoms = Atoms::default();
    let header =
        Header::read(lines, import, |statement| Ok(take(statement, &atoms)? || atoms.take(statement)?))?;
    atoms.table.report(import);
    for point in &mut atoms.points {
        *point = header.upright(*point);
    }
    Ok((header, atoms))
}

fn mesh(kind: MeshKind, points: Vec<Xyz>, corners: Vec<u32>) -> Option<Geometry> {
    let mut mesh = Mesh { corners, ..Mesh::new(kind) };
    mesh.vertices.points = points;
    (!mesh.vertices.points.is_empty()).then(|| Geometry::Mesh(Box::new(mesh)))
}

pub fn read_surface(lines: &mut Lines, import: &mut Import) -> Result<Item> {
    let mut triangles = Cells::new("TRGL", 3);
    let (header, atoms) = read_with(lines, import, |statement, atoms| {
        Ok(statement.keyword == "TFACE" || triangles.take(statement, atoms)?)
    })?;
    triangles.table.report(import);
    Ok(Item {
        geometry: mesh(MeshKind::Tin, atoms.points, triangles.corners),
        properties: vec![
            (SamplingTarget::Vertex, atoms.table.properties),
            (SamplingTarget::Face, triangles.table.properties),
        ],
        ..header.item()
    })
}

/// A surface as an item for each `TFACE`, since a model's regions are bounded by those.
pub fn read_faces(lines: &mut Lines, import: &mut Import) -> Result<Vec<Item>> {
    let mut triangles = Cells::new("TRGL", 3);
    let mut starts = Vec::new();
    let (header, atoms) = read_with(lines, import, |statement, atoms| {
        if statement.keyword == "TFACE" || (starts.is_empty() && statement.keyword == "TRGL") {
            starts.push(triangles.len());
        }
        Ok(statement.keyword == "TFACE" || triangles.take(statement, atoms)?)
    })?;
    triangles.table.report(import);
    starts.push(triangles.len());
    Ok(starts
        .windows(2)
        .map(|ends| with_triangles(header.item(), &atoms, &triangles, ends[0]..ends[1]))
        .collect())
}

/// Gives an item some of the triangles, with the vertices that those use.
fn with_triangles(item: Item, atoms: &Atoms, triangles: &Cells, range: Range<usize>) -> Item {
    let mut used = Vec::new();
    let mut renumbered = HashMap::default();
    let mut corners = Vec::new();
    for &vertex in &triangles.corners[3 * range.start..3 * range.end] {
        corners.push(*renumbered.entry(vertex).or_insert_with(|| {
            used.push(vertex as usize);
            used.len() as u32 - 1
        }));
    }
    let on_vertices = atoms.table.properties.iter().map(|property| property.of_items(used.iter().copied()));
    let on_faces = triangles.table.properties.iter().map(|property| property.of_items(range.clone()));
    Item {
        geometry: mesh(MeshKind::Tin, used.iter().map(|&vertex| atoms.points[vertex]).collect(), corners),
        properties: vec![
            (SamplingTarget::Vertex, on_vertices.collect()),
            (SamplingTarget::Face, on_faces.collect()),
        ],
        ..item
    }
}

/// The region of each tetrahedron.
#[derive(Default)]
struct Regions {
    names: Vec<String>,
    positions: HashMap<String, usize>,
    of_cells: Vec<f64>,
    /// That of the current `TVOLUME`.
    current: Option<f64>,
}

impl Regions {
    fn position(&mut self, name: String) -> Option<f64> {
        if name.is_empty() || name == "none" {
            return None;
        }
        let position = self.positions.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        });
        Some(*position as f64)
    }

    /// A comment after a tetrahedron may name its region.
    fn take_comment(&mut self, comment: &str) {
        if let ("CTETRA", rest) = split_keyword(comment)
            && let Some(region) = quoted_words(rest).into_iter().next().and_then(|name| self.position(name))
            && let Some(last) = self.of_cells.last_mut()
        {
            *last = region;
        }
    }
}

/// Gives the solid, and the surfaces of its model.
pub fn read_solid(lines: &mut Lines, import: &mut Import) -> Result<(Item, Vec<Item>)> {
    let mut tetrahedra = Cells::new("TETRA", 4);
    let mut triangles = Cells::new("TRGL", 3);
    let mut regions = Regions::default();
    let mut surfaces: Vec<(String, usize)> = Vec::new();
    let (header, atoms) = read_with(lines, import, |statement, atoms| {
        match statement.keyword {
            "TFACE" => {}
            "#" => regions.take_comment(statement.rest),
            "TVOLUME" => regions.current = regions.position(words::name(statement.rest)),
            "SURFACE" => surfaces.push((words::name(statement.rest), triangles.len())),
            "TETRA" => {
                regions.of_cells.push(regions.current.unwrap_or(f64::NAN));
                return tetrahedra.take(statement, atoms);
            }
            "TRGL" if surfaces.is_empty() => return Ok(false),
            _ => return Ok(tetrahedra.take(statement, atoms)? || triangles.take(statement, atoms)?),
        }
        Ok(true)
    })?;

    tetrahedra.table.report(import);
    let mut parts = Vec::new();
    for (position, (name, start)) in surfaces.iter().enumerate() {
        let end = surfaces.get(position + 1).map_or(triangles.len(), |&(_, next)| next);
        let fields = vec![("solid".into(), Value::Text(header.item().name))];
        let item = Item { name: name.clone(), at: header.at, fields, ..Item::default() };
        parts.push(with_triangles(item, &atoms, &triangles, *start..end));
    }
    // GOCAD gives no meaning to the order of a tetrahedron's corners.
    for corners in tetrahedra.corners.as_chunks_mut::<4>().0 {
        let [a, b, c, d] = corners.map(|vertex| atoms.points[vertex as usize]);
        if dot(cross(sub(b, a), sub(c, a)), sub(d, a)) < 0.0 {
            corners.swap(2, 3);
        }
    }
    let mut on_cells = tetrahedra.table.properties;
    if !regions.names.is_empty() {
        on_cells.push(Property { categories: regions.names, ..Property::scalar("region", regions.of_cells) });
    }
    let solid = Item {
        geometry: mesh(MeshKind::Tetrahedron, atoms.points, tetrahedra.corners),
        properties: vec![(SamplingTarget::Vertex, atoms.table.properties), (SamplingTarget::Voxel, on_cells)],
        ..header.item()
    };
    Ok((solid, parts))
}

pub fn read_lines(lines: &mut Lines, import: &mut Import) -> Result<Item> {
    let mut segments = Cells::new("SEG", 2);
    let mut starts = vec![0];
    let (header, atoms) = read_with(lines, import, |statement, atoms| {
        if statement.keyword == "ILINE" {
            starts.push(atoms.points.len());
        }
        Ok(statement.keyword == "ILINE" || segments.take(statement, atoms)?)
    })?;
    starts.push(atoms.points.len());

    segments.table.report(import);
    let mut chains: Vec<Vec<usize>> = Vec::new();
    for ends in segments.corners.as_chunks::<2>().0 {
        let [from, to] = ends.map(|vertex| vertex as usize);
        match chains.last_mut() {
            Some(chain) if chain.last() == Some(&from) => chain.push(to),
            _ => chains.push(vec![from, to]),
        }
    }
    if chains.is_empty() {
        // With no segments, each part runs through its vertices in order.
        chains.extend(
            starts.windows(2).filter(|ends| ends[1] - ends[0] > 1).map(|ends| (ends[0]..ends[1]).collect()),
        );
    }
    let mut is_used = vec![false; atoms.points.len()];
    for &vertex in chains.iter().flatten() {
        is_used[vertex] = true;
    }
    let unused = is_used.iter().filter(|&&is_used| !is_used).count();
    if unused > 0 {
        import.findings.add(
            Code::ContentDropped,
            header.at,
            format_args!("{unused} vertices are on no segment."),
        );
    }

    let line = |chain: &Vec<usize>| {
        Geometry::LineString(Path {
            points: chain.iter().map(|&vertex| atoms.points[vertex]).collect(),
            flat: false,
        })
    };
    let on_vertices =
        atoms.table.properties.iter().map(|property| property.of_items(chains.iter().flatten().copied()));
    let on_edges = if segments.len() == 0 { Vec::new() } else { segments.table.properties };
    Ok(Item {
        geometry: one_or_group(GroupKind::MultiCurve, chains.iter().map(line).collect()),
        properties: vec![(SamplingTarget::Vertex, on_vertices.collect()), (SamplingTarget::Edge, on_edges)],
        ..header.item()
    })
}

pub fn read_points(lines: &mut Lines, import: &mut Import) -> Result<Item> {
    let (header, atoms) = read_with(lines, import, |_, _| Ok(false))?;
    let points = atoms.points.into_iter().map(|at| Geometry::Point { at, flat: false });
    Ok(Item {
        geometry: one_or_group(GroupKind::MultiPoint, points.collect()),
        properties: vec![(SamplingTarget::Vertex, atoms.table.properties)],
        ..header.item()
    })
}

fn one_or_group(kind: GroupKind, mut members: Vec<Geometry>) -> Option<Geometry> {
    if members.len() > 1 { Some(Geometry::Group(kind, members)) } else { members.pop() }
}
