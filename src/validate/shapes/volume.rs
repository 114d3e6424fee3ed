//! The faults of a volume's cells.

use foldhash::HashSet;

use super::reporter::{CellFault, Occurrences, Reporter, position};
use crate::geometry::cells::{Cells, Handedness};
use crate::geometry::mesh::{Mesh, NONE, Polyhedra};
use crate::geometry::{Geometry, facets};
use crate::model::finding::Code;

/// For a mesh of cells or a corner-point grid.
pub fn check_cells(geometry: &Geometry, reporter: &mut Reporter) {
    let Some(cells) = Cells::of(geometry) else { return };
    let number = |cell| match geometry {
        Geometry::Mesh(mesh) => mesh.numbers.get(cell),
        _ => cells.source(cell),
    };
    let mut flat = Occurrences::default();
    let mut upright = Occurrences::default();
    let mut mirrored = Occurrences::default();
    let mut tangled = Occurrences::default();
    for cell in 0..cells.len() {
        match cells.handedness(cell) {
            Handedness::Flat => flat.add(cell),
            Handedness::Outward => upright.add(cell),
            Handedness::Inward => mirrored.add(cell),
            Handedness::Tangled => tangled.add(cell),
        }
    }
    // The standard sets no order of corners, so it is the fewer that are wrong.
    let inverted = if mirrored.count <= upright.count { &mirrored } else { &upright };
    reporter.cells(CellFault::Inverted, inverted, number);
    if let Some(first) = tangled.first {
        let message = format_args!(
            "{} cell(s) are partly inside out, as where pillars cross or a top passes through its base; the \
             first has IndexNo {}, at {}. All that they enclose counts as rock; move their corners.",
            tangled.count,
            number(first),
            position(cells.bounds(first).center())
        );
        reporter.warn(Code::GeometrySelfCrossing, message);
    }
    // Layers of a corner-point grid pinch out by design, and its cells have no lists to check.
    if let Geometry::Mesh(mesh) = geometry {
        reporter.cells(CellFault::Degenerate, &flat, number);
        check_shared_faces(&cells, mesh, reporter);
    }
}

fn check_shared_faces(cells: &Cells, mesh: &Mesh, reporter: &mut Reporter) {
    let faces = cells.faces_per_cell();
    let cell_of = |facet: u32| facet as usize / faces;
    let sides = mesh.kind.neighbours();
    // For each side that has a place in a neighbour list, the cell beyond it.
    let mut across = vec![NONE; if mesh.neighbours.is_empty() { 0 } else { cells.len() * sides }];
    let mut is_copy = vec![false; cells.len()];
    let mut crowded = Occurrences::default();
    cells.group_faces(&facets::weld(&cells.vertices), |same| {
        // A cell and its copy may have a neighbour between them.
        for run in same.windows(2).chain(same.windows(3)) {
            let first = cell_of(run[0]);
            let last = cell_of(run[run.len() - 1]);
            if first != last && cells.cell(first).iter().all(|corner| cells.cell(last).contains(corner)) {
                is_copy[last] = true;
            }
        }
        match *same {
            [a, b] if !across.is_empty() => {
                for [own, other] in [[a, b], [b, a]] {
                    let side = own as usize % faces;
                    if side < sides {
                        across[cell_of(own) * sides + side] = cell_of(other) as u32;
                    }
                }
            }
            [_, _, third, ..] => crowded.add(cell_of(third)),
            _ => {}
        }
    });
    let number = |cell| mesh.numbers.get(cell);
    let repeated = Occurrences::among((0..cells.len()).filter(|&cell| is_copy[cell]));
    reporter.cells(CellFault::Repeated, &repeated, number);
    reporter.cells(CellFault::NonManifold, &crowded, number);
    reporter.numbers_and_neighbours(mesh, |cell, side| match across[cell * sides + side] {
        NONE => None,
        other => Some(other as usize),
    });
}

pub fn check_polyhedra(volume: &Polyhedra, reporter: &mut Reporter) {
    let welded = facets::weld(&volume.vertices.points);
    let mut uses = vec![0u8; volume.faces.len()];
    let mut seen = HashSet::default();
    let mut repeated = Occurrences::default();
    let mut crowded = Occurrences::default();
    let mut open = Occurrences::default();
    for (cell, faces) in volume.cells.iter().enumerate() {
        let mut sorted = faces.to_vec();
        sorted.sort_unstable();
        if !faces.is_empty() && !seen.insert(sorted) {
            repeated.add(cell);
        }
        for &face in faces {
            uses[face as usize] = uses[face as usize].saturating_add(1);
        }
        // Closing is not checked then: it would take a face's time for each of any number of cells.
        if faces.iter().any(|&face| uses[face as usize] > 2) {
            crowded.add(cell);
        } else if !is_closed(volume, faces, &welded) {
            open.add(cell);
        }
    }
    let number = |cell| volume.cell_numbers.get(cell);
    reporter.cells(CellFault::Repeated, &repeated, number);
    reporter.cells(CellFault::NonManifold, &crowded, number);
    reporter.cells(CellFault::Open, &open, number);

    let Some(plane) = &volume.plane else { return };
    let is_outside =
        |ijk: &[u32; 3]| (0..2).any(|axis| ijk[axis] != NONE && ijk[axis] >= plane.dimensions[axis]);
    if let Some(cell) = volume.ijk.iter().position(is_outside) {
        let message = format_args!(
            "Cell {} has an I or J beyond the grid's Dimension. Correct one or the other.",
            number(cell)
        );
        reporter.warn(Code::ValueRange, message);
    }
}

fn is_closed(volume: &Polyhedra, faces: &[u32], welded: &[u32]) -> bool {
    let mut edges = Vec::new();
    for &face in faces {
        let ring = volume.faces.get(face as usize);
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            edges.push([welded[from as usize], welded[to as usize]]);
        }
    }
    edges.iter().any(|[from, to]| from != to) && facets::odd_edges(edges).is_empty()
}
