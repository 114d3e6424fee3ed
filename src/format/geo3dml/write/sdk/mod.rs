//! What a document for the reference SDK has in place of the parts that it cannot read, or misreads.
//! `translate::stand_in` says how the submitted parts travel beside them.

mod coverages;
mod fields;
mod rules;
mod shapes;

use std::io;

pub use fields::{write_field, write_schema};
pub use rules::write_rule;

use super::object::{end_object, end_object_with_name};
use super::{Document, Profile};
use crate::format::geo3dml::translate::stand_in::STAND_IN;
use crate::format::output::Output;
use crate::geometry::Geometry;
use crate::model::coverage::{Coverage, SamplingTarget};
use crate::model::feature::Representation;
use crate::model::object::Object;

/// The parts of one geometry that get a stand-in. By default none do.
#[derive(Default)]
pub struct StandIns {
    /// [`Geometry::Unknown`] for a shape that is only hidden, since nothing can stand for it.
    shape: Option<Geometry>,
    /// All the coverages on each of these become one.
    targets: Vec<SamplingTarget>,
}

impl StandIns {
    pub fn of(geometry: &Representation) -> io::Result<Self> {
        let Some(shape) = &geometry.shape else { return Ok(Self::default()) };
        let mut stand_ins = Self { shape: shapes::stand_in(shape)?, targets: Vec::new() };
        for target in SamplingTarget::ALL {
            let is_readable = match coverages::on(target, geometry).collect::<Vec<_>>()[..] {
                [] => true,
                [only] => stand_ins.shape.is_none() && coverages::is_readable(only, shape)?,
                _ => false,
            };
            if !is_readable {
                stand_ins.targets.push(target);
            }
        }
        Ok(stand_ins)
    }

    pub fn replace_shape(&self) -> bool {
        self.shape.is_some()
    }

    pub fn replace(&self, coverage: &Coverage) -> bool {
        coverage.target.is_some_and(|target| self.targets.contains(&target))
    }
}

impl Document<'_> {
    pub(super) fn write_stand_ins(&self, stand_ins: &StandIns, geometry: &Representation, out: &mut Output) {
        match &stand_ins.shape {
            Some(Geometry::Unknown) => return,
            Some(shape) => {
                start_stand_in("Shape", out);
                self.write_bare_geometry(shape, out);
                out.close("Shape");
            }
            None => {}
        }
        for &target in &stand_ins.targets {
            start_stand_in("ShapeProperty", out);
            let outcome = coverages::write_merged(target, geometry, stand_ins.shape.as_ref(), out);
            out.note_failure(outcome);
            out.close("ShapeProperty");
        }
    }

    /// Ends an object whose name the SDK takes from the last `name` in it, be that a note or an alias.
    pub(super) fn end_named_object(&self, element: &str, object: &Object, out: &mut Output) {
        if self.profile == Profile::Sdk && (!object.is_plain() || object.document_id() != object.id) {
            end_object_with_name(element, object, out);
        } else {
            end_object(element, object, out);
        }
    }
}

fn start_stand_in(element: &str, out: &mut Output) {
    out.raw("\n<").raw(element).attribute(STAND_IN, "true").raw(">");
}
