//! Faults in a shape that still let it be stored. Each is reported once a shape, with a count and an example.

use std::fmt::Display;

use crate::geometry::cells::Cells;
use crate::geometry::mesh::{Mesh, MeshKind, NONE, Polyhedra};
use crate::geometry::pieces::{Piece, has_gap};
use crate::geometry::shell::Shell;
use crate::geometry::vector::{dot, norm, normal, ring_normal, sub};
use crate::geometry::{Bounds, Geometry, GroupKind, Path, facets};
use crate::model::finding::{Code, Findings, Location};

/// A cell is taken as flat below this share of the square or cube of its size. Doubles in survey
/// coordinates are good to about a billionth of a metre.
const FLAT: f64 = 1e-10;

pub fn check(geometry: &Geometry, at: Location, findings: &mut Findings) {
    Checker { at, findings }.shape(geometry);
}

struct Checker<'a> {
    at: Location,
    findings: &'a mut Findings,
}

/// How many cells have a fault, and the first of them.
#[derive(Default)]
struct Faults {
    count: usize,
    first: Option<usize>,
}

impl Faults {
    fn add(&mut self, cell: usize) {
        self.count += 1;
        self.first = Some(self.first.map_or(cell, |first| first.min(cell)));
    }

    fn among(cells: impl Iterator<Item = usize>) -> Self {
        let mut faults = Self::default();
        cells.for_each(|cell| faults.add(cell));
        faults
    }
}

impl Checker<'_> {
    fn warn(&mut self, code: Code, message: impl Display) {
        self.findings.add(code, self.at, message);
    }

    fn report(&mut self, code: Code, faults: &Faults, number: impl Fn(usize) -> u32) {
        let Some(first) = faults.first else { return };
        let (what, advice) = match code {
            Code::GeometryDegenerate => ("have no area or volume", "Remove them"),
            Code::GeometryRepeatedCell => ("repeat another one", "Remove the copies"),
            Code::GeometryNonManifold => {
                ("meet two or more others at one edge or face", "Split the shape there")
            }
            Code::GeometryOrientation => ("wind against a neighbour", "Wind them all one way"),
            Code::GeometryNeighbours => (
                "have a neighbour list that the mesh contradicts",
                "Work the lists out again, or leave them out",
            ),
            Code::GeometrySolidOpen => ("do not close", "Add their missing faces"),
            _ => ("are turned inside out, compared with the rest", "Correct the order of their vertices"),
        };
        self.warn(
            code,
            format_args!(
                "{} cell(s) {what}; the first has IndexNo {}. {advice}.",
                faults.count,
                number(first)
            ),
        );
    }

    fn shape(&mut self, geometry: &Geometry) {
        geometry.members().iter().for_each(|member| self.shape(member));
        match geometry {
            Geometry::Point { .. } | Geometry::Unknown | Geometry::Line { .. } | Geometry::Plane { .. } => {}
            _ if !geometry.is_endless()
                && geometry.bounds().is_empty()
                && !geometry.any(&|s| *s == Geometry::Unknown) =>
            {
                self.warn(
                    Code::GeometryEmpty,
                    format_args!("The {} has no positions. Fill it, or remove it.", geometry.kind()),
                );
            }
            Geometry::LineString(path) if path.points.windows(2).all(|pair| pair[0] == pair[1]) => {
                self.warn(
                    Code::GeometryDegenerate,
                    "The line has no length. Give it two different positions, or make it a point.",
                );
            }
            Geometry::Curve(segments) if has_gap(segments) => {
                self.warn(Code::GeometryAssumed, "The curve's segments do not all meet, and are joined by straight lines. Make it a MultiCurve if the gaps are meant.");
            }
            Geometry::Polygon(rings) => self.rings(rings.iter()),
            Geometry::Surface(_, patches) => self.rings(patches.iter().flat_map(|patch| &patch.rings)),
            Geometry::Group(kind, _) if *kind == GroupKind::Solid || kind.is_simple_solid() => {
                self.solid(*kind, geometry)
            }
            Geometry::Mesh(mesh) if mesh.corners.is_empty() => {
                self.warn(
                    Code::GeometryEmpty,
                    "The mesh has vertices but no cells, and is served as points. Add its cells.",
                );
            }
            Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin => self.tin(mesh),
            Geometry::Mesh(mesh) => {
                Cells::of(geometry).iter().for_each(|cells| self.volume(cells, Some(mesh)))
            }
            Geometry::CornerPoint(_) => Cells::of(geometry).iter().for_each(|cells| self.volume(cells, None)),
            Geometry::Polyhedra(volume) => self.polyhedra(volume),
            Geometry::Grid(grid) if grid.is_solid() && grid.locate([0.0; 3]).is_none() => {
                self.warn(
                    Code::GeometryDegenerate,
                    "The grid's axes span no volume. Correct its offset vectors.",
                );
            }
            _ => {}
        }
    }

    fn rings<'a>(&mut self, rings: impl Iterator<Item = &'a Path>) {
        let (mut open, mut flat) = (Faults::default(), Faults::default());
        for (position, ring) in rings.enumerate() {
            if ring.points.first() != ring.points.last() {
                open.add(position);
            }
            if norm(ring_normal(ring.points.iter().copied())) == 0.0 {
                flat.add(position);
            }
        }
        if let Some(first) = open.first {
            self.warn(Code::GeometryRingOpen, format_args!("{} ring(s), first number {}, do not end where they start. They are drawn closed; repeat the first position.", open.count, first + 1));
        }
        if let Some(first) = flat.first {
            self.warn(
                Code::GeometryDegenerate,
                format_args!(
                    "{} ring(s), first number {}, enclose no area. Remove them.",
                    flat.count,
                    first + 1
                ),
            );
        }
    }

    fn solid(&mut self, kind: GroupKind, geometry: &Geometry) {
        let pieces = geometry.pieces(&Bounds::EMPTY);
        let Some(Piece::Faces(faces)) = pieces.last() else {
            if kind.is_simple_solid() {
                self.warn(Code::GeometryDegenerate, "The solid's vertices span no volume. Correct them.");
            }
            return;
        };
        let triangles = faces.triangles();
        let shell = Shell::new(&faces.vertices, &triangles);
        let signed = |triangle: usize| {
            dot(sub(shell.points(triangle)[0], faces.vertices[0]), normal(shell.points(triangle)))
        };
        let volume: f64 = (0..triangles.len()).map(signed).sum();
        if let Some(&edge) = shell.open_edges.first() {
            let (count, [x, y, z]) = (shell.open_edges.len(), shell.edge_start(edge));
            self.warn(Code::GeometrySolidOpen, format_args!("The solid has {count} edge(s) with no face beyond, one at {x} {y} {z}. It has no volume until they are closed."));
        } else if kind.is_simple_solid() && volume <= 0.0 {
            let code = if volume == 0.0 { Code::GeometryDegenerate } else { Code::GeometryInverted };
            self.warn(
                code,
                format_args!(
                    "The {} is flat or inside out. List its vertices as figure 2 of OGC 07-001r3 does.",
                    kind.name()
                ),
            );
        }
    }

    fn tin(&mut self, mesh: &Mesh) {
        let shell = Shell::new(&mesh.vertices.points, mesh.corners.as_chunks().0);
        let (cells, number) = (0..mesh.len(), |cell| mesh.numbers.get(cell));
        let is_flat = |cell: &usize| {
            let points @ [a, b, c] = shell.points(*cell);
            let (area, size) = (normal(points), dot(sub(b, a), sub(b, a)) + dot(sub(c, a), sub(c, a)));
            dot(area, area) <= (FLAT * size).powi(2)
        };
        self.report(Code::GeometryDegenerate, &Faults::among(cells.clone().filter(is_flat)), number);
        let mut repeated = Faults::default();
        // A copy of a triangle either crowds its edges, or is its neighbour across two of them.
        let is_doubled = |twins: &[u32; 3]| twins[0] != NONE && twins[0] / 3 == twins[1] / 3;
        if !shell.crowded_edges.is_empty() || shell.twins.as_chunks().0.iter().any(is_doubled) {
            let key = |cell: usize| Some(facets::sorted(shell.triangles[cell]));
            facets::group(mesh.vertices.points.len(), mesh.len(), key, |same| {
                same[1..].iter().for_each(|&cell| repeated.add(cell as usize))
            });
        }
        self.report(Code::GeometryRepeatedCell, &repeated, number);
        self.report(
            Code::GeometryNonManifold,
            &Faults::among(shell.crowded_edges.iter().map(|&edge| edge as usize / 3)),
            number,
        );
        let is_flipped = |cell: &usize| {
            (3 * cell..3 * cell + 3).any(|edge| shell.is_flipped(edge) && (shell.twins[edge] as usize) < edge)
        };
        self.report(Code::GeometryOrientation, &Faults::among(cells.filter(is_flipped)), number);
        self.numbers_and_neighbours(mesh, |cell, side| {
            Some(shell.twins[3 * cell + side]).filter(|&twin| twin != NONE).map(|twin| twin as usize / 3)
        });
    }

    /// `across` gives the one cell beyond a side, if there is exactly one.
    fn numbers_and_neighbours(&mut self, mesh: &Mesh, across: impl Fn(usize, usize) -> Option<usize>) {
        if let Some(number) = mesh.numbers.lookup(mesh.len()).repeated {
            self.warn(
                Code::IdRepeated,
                format_args!("Two cells have IndexNo {number}. Both are kept; number each once."),
            );
        }
        // Exporters that know no neighbours write -1 for all of them.
        if mesh.neighbours.iter().all(|&neighbour| neighbour == NONE) {
            return;
        }
        let is_wrong = |cell: &usize| {
            let mut listed = mesh.neighbours_of(*cell).into_iter().flatten().enumerate();
            listed.any(|(side, &listed)| {
                across(*cell, side).map_or(NONE, |other| mesh.numbers.get(other)) != listed
            })
        };
        self.report(Code::GeometryNeighbours, &Faults::among((0..mesh.len()).filter(is_wrong)), |cell| {
            mesh.numbers.get(cell)
        });
    }

    fn volume(&mut self, cells: &Cells, mesh: Option<&Mesh>) {
        let number = |cell| mesh.map_or(cells.source(cell), |mesh| mesh.numbers.get(cell));
        let [mut flat, mut upright, mut mirrored, mut repeated, mut crowded] =
            std::array::from_fn(|_| Faults::default());
        for cell in 0..cells.len() {
            let volume = cells.signed_volume(cell);
            let faults = if volume.abs() <= FLAT * norm(cells.bounds(cell).size()).powi(3) {
                &mut flat
            } else if volume > 0.0 {
                &mut upright
            } else {
                &mut mirrored
            };
            faults.add(cell);
        }
        // The standard sets no order of corners, so it is the fewer that are wrong.
        self.report(
            Code::GeometryInverted,
            if mirrored.count <= upright.count { &mirrored } else { &upright },
            number,
        );
        // Layers of a corner-point grid pinch out by design.
        let Some(mesh) = mesh else { return };
        self.report(Code::GeometryDegenerate, &flat, number);
        let (faces, sides) = (cells.faces_per_cell(), mesh.kind.neighbours());
        let mut across = vec![NONE; if mesh.neighbours.is_empty() { 0 } else { cells.len() * sides }];
        let mut is_copy = vec![false; cells.len()];
        cells.group_faces(|same| {
            let cell_of = |facet: u32| facet as usize / faces;
            // A cell and its copy may have a neighbour between them.
            for (first, second) in same
                .windows(2)
                .chain(same.windows(3))
                .map(|run| (cell_of(run[0]), cell_of(run[run.len() - 1])))
            {
                let (a, b) = (cells.cell(first), cells.cell(second));
                is_copy[second] |= first != second && a.iter().all(|corner| b.contains(corner));
            }
            same.get(2).into_iter().for_each(|&third| crowded.add(cell_of(third)));
            if let ([a, b], false) = (same, across.is_empty()) {
                for (own, other) in
                    [(*a, *b), (*b, *a)].into_iter().filter(|pair| pair.0 as usize % faces < sides)
                {
                    across[cell_of(own) * sides + own as usize % faces] = cell_of(other) as u32;
                }
            }
        });
        (0..cells.len()).filter(|&cell| is_copy[cell]).for_each(|cell| repeated.add(cell));
        self.report(Code::GeometryRepeatedCell, &repeated, number);
        self.report(Code::GeometryNonManifold, &crowded, number);
        self.numbers_and_neighbours(mesh, |cell, side| {
            Some(across[cell * sides + side]).filter(|&other| other != NONE).map(|other| other as usize)
        });
    }

    fn polyhedra(&mut self, volume: &Polyhedra) {
        let (welded, number) = (facets::weld(&volume.vertices.points), |cell| volume.cell_numbers.get(cell));
        let (mut uses, mut crowded, mut open, mut edges) =
            (vec![0u8; volume.faces.len()], Faults::default(), Faults::default(), Vec::new());
        let (mut seen, mut repeated) = (foldhash::HashSet::default(), Faults::default());
        for (cell, faces) in volume.cells.iter().enumerate() {
            let mut sorted = faces.to_vec();
            sorted.sort_unstable();
            if !faces.is_empty() && !seen.insert(sorted) {
                repeated.add(cell);
            }
            faces.iter().for_each(|&face| uses[face as usize] = uses[face as usize].saturating_add(1));
            // Going on would take the time of a face for each of the cells that list it, however many.
            if faces.iter().any(|&face| uses[face as usize] > 2) {
                crowded.add(cell);
                continue;
            }
            edges.clear();
            for ring in faces.iter().map(|&face| volume.faces.get(face as usize)) {
                let ends = ring
                    .iter()
                    .zip(ring.iter().cycle().skip(1))
                    .map(|(&a, &b)| facets::sorted([a, b].map(|v| welded[v as usize])));
                edges.extend(ends.filter(|[a, b]| a != b));
            }
            edges.sort_unstable();
            if edges.is_empty() || edges.chunk_by(|a, b| a == b).any(|same| same.len() % 2 == 1) {
                open.add(cell);
            }
        }
        self.report(Code::GeometryRepeatedCell, &repeated, number);
        self.report(Code::GeometryNonManifold, &crowded, number);
        self.report(Code::GeometrySolidOpen, &open, number);
        let Some(plane) = &volume.plane else { return };
        let is_outside =
            |ijk: &[u32; 3]| (0..2).any(|axis| ijk[axis] != NONE && ijk[axis] >= plane.dimensions[axis]);
        if let Some(cell) = volume.ijk.iter().position(is_outside) {
            self.warn(
                Code::ValueRange,
                format_args!(
                    "Cell {} has an I or J beyond the grid's Dimension. Correct one or the other.",
                    number(cell)
                ),
            );
        }
    }
}
