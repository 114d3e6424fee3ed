//! The simple solids of OGC 07-001r3. Their faces look outward when the corners are in its order (figure 2).

use foldhash::HashMap;
use parry3d_f64::math::Vector3;

use super::vector::{add, dot, norm, normal, position_key, sub};
use super::{Bounds, Geometry, GroupKind, Xyz};

pub type FaceTable = &'static [&'static [u8]];

/// Face `n` is opposite corner `n`, as neighbour lists have it.
pub const TETRAHEDRON_BY_CORNER: FaceTable = &[&[1, 2, 3], &[2, 0, 3], &[0, 1, 3], &[0, 2, 1]];
/// The prism of Geo3DML, top first. Its first three faces are opposite the corners of its top.
pub const PRISM: FaceTable = &[&[2, 1, 4, 5], &[0, 2, 5, 3], &[1, 0, 3, 4], &[0, 1, 2], &[3, 5, 4]];
pub const HEXAHEDRON: FaceTable =
    &[&[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7], &[0, 3, 2, 1], &[4, 5, 6, 7]];
const TETRAHEDRON: FaceTable = &[&[0, 1, 3], &[1, 2, 3], &[2, 0, 3], &[0, 2, 1]];
const PYRAMID: FaceTable = &[&[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4], &[0, 3, 2, 1]];
const WEDGE: FaceTable = &[&[0, 1, 4], &[1, 2, 5, 4], &[2, 3, 5], &[3, 0, 4, 5], &[0, 3, 2, 1]];

/// Where a hexahedron's corners are among those of a lattice cell, in which i changes first.
pub const FROM_LATTICE: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];

impl GroupKind {
    /// The number of corners and the faces of a solid that has a fixed number of them.
    pub fn fixed_solid(self) -> Option<(usize, FaceTable)> {
        match self {
            Self::Tetrahedron => Some((4, TETRAHEDRON)),
            Self::Pyramid => Some((5, PYRAMID)),
            Self::Wedge => Some((6, WEDGE)),
            Self::Hexahedron => Some((8, HEXAHEDRON)),
            _ => None,
        }
    }

    pub fn is_simple_solid(self) -> bool {
        self == Self::ConvexPolyhedron || self.fixed_solid().is_some()
    }
}

pub fn corner_points(members: &[Geometry]) -> Vec<Xyz> {
    members.iter().filter_map(Geometry::as_point).collect()
}

/// The outward triangles of the convex hull, as indexes into `points`; none if the points span no volume.
pub fn convex_hull(points: &[Xyz]) -> Option<Vec<[u32; 3]>> {
    let origin = *points.first()?;
    // Adding zero makes a negative zero positive.
    let local: Vec<Xyz> = points.iter().map(|point| add(sub(*point, origin), [0.0; 3])).collect();
    if local.len() < 4 || local.iter().flatten().any(|value| value.abs() > 1e100) {
        return None;
    }
    let input: Vec<Vector3> = local.iter().map(|point| Vector3::from_array(*point)).collect();
    // The library asserts on some degenerate clouds.
    let hull = std::panic::catch_unwind(|| parry3d_f64::transformation::try_convex_hull(&input));
    let (hull_points, hull_triangles) = hull.ok()?.ok()?;

    let index_of: HashMap<[u64; 3], u32> = local.iter().map(|at| position_key(*at)).zip(0..).collect();
    let original = |corner: u32| {
        let point = hull_points.get(corner as usize)?;
        index_of.get(&position_key(point.to_array())).copied()
    };
    let mut triangles = Vec::with_capacity(hull_triangles.len());
    let mut volume = 0.0;
    for [a, b, c] in hull_triangles {
        let triangle = [original(a)?, original(b)?, original(c)?];
        let corners = triangle.map(|corner| local[corner as usize]);
        volume += dot(corners[0], normal(corners));
        triangles.push(triangle);
    }
    let size = norm(Bounds::around(&local).size());
    if volume > 1e-12 * size.powi(3) { Some(triangles) } else { None }
}
