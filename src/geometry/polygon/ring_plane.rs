//! Flattens lines that lie in one plane, so that they can be worked on in two dimensions.

use crate::geometry::planar::Xy;
use crate::geometry::vector::{dot, facing_axes, norm, spanning_normal, sub};
use crate::geometry::{Bounds, Xyz};

/// An outline may stray from its plane by this share of its size. One that strays more may only seem to
/// cross.
const MAX_STRAY: f64 = 1e-2;

/// Between a ring's own plane and the coordinate plane that shows it best.
pub struct RingPlane {
    origin: Xyz,
    normal: Xyz,
    axes: [usize; 2],
}

impl RingPlane {
    /// None if the ring has no area, or is not flat.
    pub fn of(ring: &[Xyz]) -> Option<Self> {
        Self::with_normal(ring, spanning_normal(ring))
    }

    pub fn with_normal(ring: &[Xyz], normal: Xyz) -> Option<Self> {
        let origin = *ring.first()?;
        let allowed = MAX_STRAY * norm(Bounds::around(ring).size()) * norm(normal);
        if allowed > 0.0 && ring.iter().all(|&at| dot(sub(at, origin), normal).abs() <= allowed) {
            Some(Self { origin, normal, axes: facing_axes(normal) })
        } else {
            None
        }
    }

    pub fn flatten(&self, at: Xyz) -> Xy {
        self.axes.map(|axis| at[axis] - self.origin[axis])
    }

    pub fn lift(&self, [a, b]: Xy) -> Xyz {
        let [u, v] = self.axes;
        let w = 3 - u - v;
        let mut at = self.origin;
        at[u] += a;
        at[v] += b;
        at[w] -= (a * self.normal[u] + b * self.normal[v]) / self.normal[w];
        at
    }
}
