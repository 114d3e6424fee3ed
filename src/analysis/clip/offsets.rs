//! Numbers vertices and elements through all the pieces of a shape, as its coverages do.

use crate::geometry::clip::Sources;
use crate::geometry::pieces::Piece;

/// How many vertices and elements the earlier pieces have.
#[derive(Clone, Copy, Default)]
pub struct Offsets {
    pub vertices: usize,
    pub elements: usize,
}

impl Offsets {
    pub fn pass(&mut self, piece: &Piece) {
        let (vertices, elements) = match piece {
            Piece::Point(_) => (1, 1),
            Piece::Line(points) => (points.len(), points.len() - 1),
            Piece::Faces(faces) => {
                let last_owner = (0..faces.len()).map(|face| faces.owner(face) as usize).max();
                (faces.vertices.len(), last_owner.map_or(0, |last| last + 1))
            }
        };
        self.vertices += vertices;
        self.elements += elements;
    }

    pub fn apply(self, sources: &mut Sources) {
        sources.renumber(|vertex| vertex + self.vertices, |element| element + self.elements);
    }
}
