//! The simple solids of OGC 07-001r3. Their faces look outward when the corners are in its order (figure 2).

use super::vector::{add, sub};
use super::{Geometry, GroupKind, Xyz};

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
    use super::vector::{dot, normal, position_key};
    use parry3d_f64::math::Vector3;

    let origin = *points.first()?;
    let local: Vec<Xyz> = points.iter().map(|point| add(sub(*point, origin), [0.0; 3])).collect();
    if local.len() < 4 || local.iter().flatten().any(|value| value.abs() > 1e100) {
        return None;
    }
    let input: Vec<_> = local.iter().map(|point| Vector3::from_array(*point)).collect();
    // The library asserts on some degenerate clouds.
    let hull = std::panic::catch_unwind(|| parry3d_f64::transformation::try_convex_hull(&input));
    let (corners, triangles) = hull.ok()?.ok()?;
    let index: foldhash::HashMap<_, _> =
        local.iter().zip(0u32..).map(|(p, i)| (position_key(*p), i)).collect();
    let original = |corner: u32| index.get(&position_key(corners.get(corner as usize)?.to_array())).copied();
    let triangles: Vec<[u32; 3]> = triangles
        .into_iter()
        .map(|[a, b, c]| Some([original(a)?, original(b)?, original(c)?]))
        .collect::<Option<_>>()?;
    let volume: f64 =
        triangles.iter().map(|t| t.map(|corner| local[corner as usize])).map(|t| dot(t[0], normal(t))).sum();
    let size = super::vector::norm(super::Bounds::around(&local).size());
    (volume > 1e-12 * size.powi(3)).then_some(triangles)
}
