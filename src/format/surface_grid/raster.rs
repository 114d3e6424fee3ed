//! A grid of heights, whatever its format.

use crate::format::import::{Import, Lines, Result, fault, is_no_data, malformed, not_a_number};
use crate::format::input::ZAxis;
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::geometry::mesh::{Mesh, MeshKind, NONE};
use crate::model::finding::{Code, Location};

/// Its value, its vertex, its number and its two triangles.
const BYTES_PER_NODE: u64 = 60;

/// The values run along lines, one line after another.
pub struct Raster {
    /// How many nodes a line has.
    pub line_length: usize,
    /// The position of the first node.
    pub origin: [f64; 2],
    /// From a node to the next in its line, and to the same one in the next line.
    pub steps: [[f64; 2]; 2],
    /// Not finite where there is no data.
    pub values: Vec<f64>,
}

/// Checks the sizes that a header gives, and gives the number of nodes.
pub fn node_count(sizes: [f64; 2], at: Location, import: &mut Import) -> Result<usize> {
    if sizes.iter().any(|&size| size < 1.0 || size.fract() != 0.0) {
        return Err(malformed(at, "The numbers of rows and columns must be whole, and at least 1."));
    }
    import.reserve(&sizes.map(|size| size as u64), BYTES_PER_NODE, at)
}

/// The distance between two of `count` nodes that run from `first` to `last`.
pub fn spacing(first: f64, last: f64, count: f64) -> f64 {
    (last - first) / (count - 1.0).max(1.0)
}

/// A number, or NaN for the words that programs write for none.
pub fn value(word: &str) -> Option<f64> {
    let is_none = || {
        ["null", "none", "na", "*", "nodata", "-1.#ind", "1.#qnan"].contains(&word.to_lowercase().as_str())
    };
    numbers::number(word).or_else(|| is_none().then_some(f64::NAN))
}

pub fn push_values(line: &str, at: Location, values: &mut Vec<f64>) -> Result<()> {
    for word in line.split_ascii_whitespace() {
        // ArcGIS writes the decimal sign of its user's language.
        values.push(
            value(word).or_else(|| value(&word.replace(',', "."))).ok_or_else(|| not_a_number(word, at))?,
        );
    }
    Ok(())
}

/// Adds the numbers of the remaining lines, which must bring them to `count`.
pub fn read_values(
    lines: &mut Lines,
    mut values: Vec<f64>,
    count: usize,
    push: impl Fn(&str, Location, &mut Vec<f64>) -> Result<()>,
) -> Result<Vec<f64>> {
    while values.len() <= count && lines.advance()? {
        push(lines.text(), lines.at(), &mut values)?;
    }
    if values.len() != count {
        let found = if values.len() > count { "more".into() } else { values.len().to_string() };
        let message =
            format!("The header declares {count} nodes, and the file has {found} values. Export it again.");
        return Err(fault(Code::GeometryCount, lines.at(), message));
    }
    Ok(values)
}

impl Raster {
    pub fn without(mut self, no_data: Option<f64>) -> Self {
        for value in
            self.values.iter_mut().filter(|value| no_data.is_some_and(|nil| is_no_data(**value, nil)))
        {
            *value = f64::NAN;
        }
        self
    }

    /// Four neighbouring nodes give two triangles, and three give one. They face up. None if it has no
    /// values.
    pub fn into_tin(self, z: ZAxis) -> Option<Geometry> {
        let mut mesh = Mesh::new(MeshKind::Tin);
        let [along, across] = self.steps;
        let mut vertices = Vec::with_capacity(self.values.len());
        for (node, &value) in self.values.iter().enumerate() {
            if !value.is_finite() {
                vertices.push(NONE);
                continue;
            }
            let [i, j] = [node % self.line_length, node / self.line_length].map(|index| index as f64);
            let [x, y] = [0, 1].map(|axis| self.origin[axis] + i * along[axis] + j * across[axis]);
            vertices.push(mesh.vertices.points.len() as u32);
            mesh.vertices.points.push([x, y, value * z.sign() + 0.0]);
        }
        let is_clockwise = along[0] * across[1] < along[1] * across[0];
        let lines = || vertices.chunks(self.line_length);
        for (line, next_line) in lines().zip(lines().skip(1)) {
            for (near, far) in line.windows(2).zip(next_line.windows(2)) {
                let mut ring = [near[0], near[1], far[1], far[0]];
                if is_clockwise {
                    ring.reverse();
                }
                match ring.iter().filter(|&&vertex| vertex != NONE).count() {
                    4 => mesh.corners.extend([0, 1, 2, 0, 2, 3].map(|corner| ring[corner])),
                    3 => mesh.corners.extend(ring.into_iter().filter(|&vertex| vertex != NONE)),
                    _ => {}
                }
            }
        }
        (!mesh.vertices.points.is_empty()).then(|| Geometry::Mesh(Box::new(mesh)))
    }
}
