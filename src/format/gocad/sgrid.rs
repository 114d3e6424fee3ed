//! An SGrid, as cuboids with values on their cells or their vertices.

use super::data_file::{self, Encoding, IndexColumns};
use super::lattice::Lattice;
use crate::format::import::{Import, Item, Lines, Result, malformed};
use crate::geometry::Geometry;
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::model::coverage::SamplingTarget;
use crate::model::finding::Code;

pub fn read(lines: &mut Lines, import: &mut Import) -> Result<Item> {
    let (header, lattice) = Lattice::read(lines, import)?;
    let settings = &lattice.settings;
    let nodes = lattice.node_counts(header.at)?;
    if nodes.contains(&1) {
        return Err(malformed(
            header.at,
            "The SGrid has no cells: AXIS_N counts nodes, and must be at least 2.",
        ));
    }
    let node_count: u64 = nodes.map(u64::from).iter().product();
    if lattice.split_count > 0 {
        let message = format_args!(
            "The {} SPLIT nodes are not read, so cells at faults are joined across them. Export \
             it as GRDECL.",
            lattice.split_count
        );
        import.findings.add(Code::ContentDropped, header.at, message);
    }

    let mut mesh = Mesh::new(MeshKind::Cuboid);
    let mut columns = Vec::new();
    if let Some(source) = settings.text("ASCII_DATA_FILE") {
        columns =
            data_file::read_table(source, nodes, IndexColumns::Last, 3 + lattice.properties.len(), import)?;
        let axes: Vec<Vec<f64>> = columns.drain(..3).collect();
        mesh.vertices
            .points
            .extend((0..axes[0].len()).map(|node| header.upright([0, 1, 2].map(|axis| axes[axis][node]))));
    } else if let Some((name, at)) = settings.text("POINTS_FILE") {
        let offset = settings.whole("POINTS_OFFSET")?.unwrap_or(0);
        let is_double =
            import.file(import.side_file(name, at)?).size.checked_sub(offset) == Some(24 * node_count);
        let encoding = if is_double { Encoding::F64 } else { Encoding::F32 };
        let numbers = data_file::read_numbers(name, offset, &[3 * node_count], encoding, at, import)?;
        mesh.vertices.points.extend(numbers.as_chunks::<3>().0.iter().map(|&point| header.upright(point)));
    } else {
        return Err(malformed(header.at, "The SGrid names neither a POINTS_FILE nor an ASCII_DATA_FILE."));
    }

    let first_nodes = first_nodes(nodes);
    let row = nodes[0];
    let layer = nodes[0] * nodes[1];
    let round_both_sides = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
    mesh.corners
        .extend(first_nodes.iter().flat_map(|&first| round_both_sides.map(|step| first as u32 + step)));

    let mut columns = columns.into_iter();
    let mut on_nodes = Vec::new();
    let mut on_cells = Vec::new();
    for declared in lattice.properties.values() {
        let has_own_alignment = declared.text("PROP_ALIGNMENT").is_some();
        let is_on_cells = if has_own_alignment { declared } else { settings }.is("PROP_ALIGNMENT", "CELLS");
        let counts = [if is_on_cells { first_nodes.len() as u64 } else { node_count }, node_count];
        let values = match columns.next() {
            Some(values) => Some(values),
            None => declared.binary_values(&counts, import)?,
        };
        match values.map(|values| declared.property(values)) {
            None => Lattice::report_no_values(declared, header.at, import),
            Some(property) if !is_on_cells => on_nodes.push(property),
            Some(property) if property.values.len() == first_nodes.len() => on_cells.push(property),
            // A cell's value stands at its first node.
            Some(property) => on_cells.push(property.of_items(first_nodes.iter().copied())),
        }
    }
    let regions = lattice.regions("REGION_FLAGS", node_count, header.at, import)?;
    on_cells.extend(regions.map(|regions| regions.of_items(first_nodes.iter().copied())));
    Ok(Item {
        geometry: Some(Geometry::Mesh(Box::new(mesh))),
        properties: vec![(SamplingTarget::Voxel, on_cells), (SamplingTarget::Vertex, on_nodes)],
        ..header.item()
    })
}

/// The node at which each cell begins.
fn first_nodes(nodes: [u32; 3]) -> Vec<usize> {
    let [columns, rows, layers] = nodes.map(|count| count as usize);
    let mut firsts = Vec::new();
    for k in 0..layers - 1 {
        for j in 0..rows - 1 {
            firsts.extend((0..columns - 1).map(|i| (k * rows + j) * columns + i));
        }
    }
    firsts
}
