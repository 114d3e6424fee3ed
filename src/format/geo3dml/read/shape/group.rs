//! Shapes that are made of other shapes: aggregates, composites, solids and annotations.

use super::{Reader, ShapeContext, is_member_property};
use crate::format::xml::numbers;
use crate::geometry::{Geometry, GroupKind, simple_solids};
use crate::model::finding::Code;
use crate::model::object::Object;

/// Those of a tetrahedron.
const MIN_SOLID_CORNERS: usize = 4;

impl Reader<'_> {
    pub(super) fn read_group(&mut self, kind: GroupKind, shape: &mut ShapeContext) -> Geometry {
        let mut members = Vec::new();
        while self.xml.child() {
            match self.xml.name() {
                name if is_member_property(name) => self.read_group_members(&mut members, shape),
                "Labels" if kind == GroupKind::GeoAnnotation => {
                    self.members(&[], &["Label"], &mut |reader| reader.read_label(&mut shape.object));
                }
                _ => self.object_child(&mut shape.object),
            }
        }
        if kind == GroupKind::Solid {
            turn_surfaces_into_shells(&mut members);
        }
        if kind.is_simple_solid()
            && let Err(message) = check_corner_count(kind, &members)
        {
            return self.reject_shape(Code::GeometryCount, shape.at, message);
        }
        Geometry::Group(kind, members)
    }

    fn read_group_members(&mut self, members: &mut Vec<Geometry>, shape: &mut ShapeContext) {
        let is_misplaced_shell = match self.xml.name() {
            "interior" => members.is_empty(),
            "exterior" => !members.is_empty(),
            _ => false,
        };
        if is_misplaced_shell {
            let what = "A solid starts with its one exterior, so the first shell was read as that, \
                        and the others as voids";
            self.assume(self.xml.at(), what);
        }
        self.read_shapes_into(members, shape.parts, shape.dimension);
    }

    fn read_label(&mut self, annotation: &mut Object) {
        let written = self.xml.attribute("IndexNo").and_then(numbers::index);
        let number = written.unwrap_or(annotation.labels.len() as u32);
        annotation.labels.push((number, self.xml.text()));
    }
}

/// GML 3.1 bounds a solid with composite surfaces, and GML 3.2 with shells.
fn turn_surfaces_into_shells(boundaries: &mut [Geometry]) {
    for boundary in boundaries {
        if let Geometry::Group(kind, _) = boundary
            && matches!(kind, GroupKind::CompositeSurface | GroupKind::MultiSurface)
        {
            *kind = GroupKind::Shell;
        }
    }
}

/// A simple solid is made of nothing but its corner points. The error is the message of a finding.
fn check_corner_count(kind: GroupKind, members: &[Geometry]) -> Result<(), String> {
    let found = simple_solids::corner_points(members).len();
    let exact = kind.fixed_solid().map(|(corners, _)| corners);
    let has_right_count = match exact {
        Some(exact) => found == exact,
        None => found >= MIN_SOLID_CORNERS,
    };
    if has_right_count && found == members.len() {
        return Ok(());
    }
    let wanted = match exact {
        Some(exact) => exact.to_string(),
        None => format!("at least {MIN_SOLID_CORNERS}"),
    };
    Err(format!("A {} has {wanted} vertices, and this one has {found}. Correct the list.", kind.name()))
}
