//! Decides whether a list of positions that does not say so has two or three coordinates to a position.
//!
//! GML takes that from the enclosing envelope or from the reference system. But deliverables put 3D positions
//! under a 2D system and a 2D envelope, so what those declare is weighed against the numbers.

use crate::format::xml::numbers;
use crate::geometry::crs::{Crs, EpsgCodes, Placement};
use crate::geometry::vector::{norm, sub};
use crate::geometry::{Bounds, Xyz};
use crate::model::markup::Element;

/// An envelope may be rounded: positions may pass it by this share of its longer side.
const ENVELOPE_TOLERANCE: f64 = 0.01;
/// A reading is ruled out if its steps are this many times as long as those of the other.
const MAX_STEP_RATIO: f64 = 3.0;
/// The geographic 3D systems of WGS 84, CGCS2000 and ETRS89.
const EPSG_CODES_3D: [u16; 3] = [4979, 4480, 4937];

/// What a `gml:boundedBy` says of the positions inside its feature, class or model.
pub struct Envelope {
    dimension: Option<usize>,
    bounds: Option<Bounds>,
    system: Option<String>,
}

impl Envelope {
    /// None if the property holds no envelope.
    pub fn parse(bounded_by: &Element) -> Option<Self> {
        let envelope = bounded_by.children.iter().find(|child| child.local().starts_with("Envelope"))?;
        let corner = |index: usize| numbers::list(&envelope.children.get(index)?.text);
        let mut dimension = envelope.attribute("srsDimension").and_then(|text| text.trim().parse().ok());
        let mut bounds = None;
        if let Some(lower) = corner(0)
            && let Some(upper) = corner(1)
            && matches!(lower.len(), 2 | 3)
            && lower.len() == upper.len()
        {
            dimension = dimension.or(Some(lower.len()));
            bounds = Some(Bounds::around(&[to_xyz(&lower), to_xyz(&upper)]));
        }
        Some(Self { dimension, bounds, system: envelope.attribute("srsName").map(String::from) })
    }
}

/// What is known around a list.
pub struct Surroundings<'a> {
    pub envelope: Option<&'a Envelope>,
    /// The `srsName` of the shape, or of an aggregate that it is in.
    pub system: Option<&'a str>,
    /// Whether an earlier position of the upload had three coordinates.
    pub has_heights: bool,
}

pub struct InferredDimension {
    pub dimension: usize,
    /// False if something declares it, and the numbers agree.
    pub is_guess: bool,
}

impl Surroundings<'_> {
    pub fn infer(&self, numbers: &[f64]) -> InferredDimension {
        // An odd length leaves no doubt.
        if numbers.is_empty() || !numbers.len().is_multiple_of(2) {
            return InferredDimension { dimension: 3, is_guess: false };
        }
        let declared = self.declared_dimension();
        if let Some(dimension) = self.evident_dimension(numbers) {
            return InferredDimension { dimension, is_guess: declared != Some(dimension) };
        }
        let is_flat = declared == Some(2) && self.may_be_flat(numbers);
        InferredDimension { dimension: if is_flat { 2 } else { 3 }, is_guess: declared != Some(3) }
    }

    /// The envelope's dimension, or else that of the reference system.
    pub fn declared_dimension(&self) -> Option<usize> {
        if let Some(dimension) = self.envelope.and_then(|envelope| envelope.dimension) {
            return Some(dimension);
        }
        match self.crs()? {
            Crs::Native => None,
            Crs::Crs84h => Some(3),
            Crs::Epsg(code) if EPSG_CODES_3D.contains(&code) => Some(3),
            Crs::Crs84 | Crs::Epsg(_) => Some(2),
        }
    }

    fn crs(&self) -> Option<Crs> {
        let name = self.system.or_else(|| self.envelope?.system.as_deref())?;
        // A compound system has three axes.
        if EpsgCodes::in_name(name).is_some_and(|codes| codes.vertical.is_some()) {
            return None;
        }
        name.parse().ok()
    }

    /// The dimension of an even number of numbers, if they rule the other one out.
    fn evident_dimension(&self, numbers: &[f64]) -> Option<usize> {
        if !numbers.len().is_multiple_of(3) {
            return Some(2);
        }
        // A wrong reading mixes eastings, northings and heights, and so leaps from each position to the next.
        let shorter_step = mean_step(numbers, 2).min(mean_step(numbers, 3));
        let is_smooth = |dimension| mean_step(numbers, dimension) <= MAX_STEP_RATIO * shorter_step;
        let Some(envelope) = self.envelope.and_then(|envelope| envelope.bounds) else {
            return only_dimension(is_smooth);
        };
        let [width, depth, _] = envelope.size();
        let tolerance = ENVELOPE_TOLERANCE * width.max(depth);
        let envelope = in_plan(envelope);
        let plan = |dimension| in_plan(bounds_of(numbers, dimension));
        let is_inside = |dimension| envelope.expanded(tolerance).contains(&plan(dimension));
        let fills =
            |dimension| is_inside(dimension) && plan(dimension).expanded(tolerance).contains(&envelope);
        only_dimension(is_inside).or_else(|| only_dimension(fills)).or_else(|| only_dimension(is_smooth))
    }

    /// Whether to believe a declared dimension of 2, where the numbers make sense either way.
    fn may_be_flat(&self, numbers: &[f64]) -> bool {
        let [width, depth, _] = bounds_of(numbers, 3).size();
        let is_vertical_line = width == 0.0 && depth == 0.0;
        if self.has_heights || is_vertical_line {
            return false;
        }
        if self.envelope.is_some_and(|envelope| envelope.dimension.is_some()) {
            return true;
        }
        // A system says nothing of coordinates that are not in its area.
        match self.crs() {
            Some(Crs::Epsg(code)) => {
                Placement::fit(&format!("EPSG:{code}"), &bounds_of(numbers, 2), false).is_some()
            }
            _ => true,
        }
    }
}

/// The dimension that passes the test, if the other one fails it.
fn only_dimension(test: impl Fn(usize) -> bool) -> Option<usize> {
    match (test(2), test(3)) {
        (true, false) => Some(2),
        (false, true) => Some(3),
        _ => None,
    }
}

fn to_xyz(position: &[f64]) -> Xyz {
    std::array::from_fn(|axis| position.get(axis).copied().unwrap_or(0.0))
}

fn bounds_of(numbers: &[f64], dimension: usize) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    for position in numbers.chunks_exact(dimension) {
        bounds.include(to_xyz(position));
    }
    bounds
}

fn in_plan(mut bounds: Bounds) -> Bounds {
    bounds.min[2] = 0.0;
    bounds.max[2] = 0.0;
    bounds
}

/// The mean distance from one position to the next. There must be at least two.
fn mean_step(numbers: &[f64], dimension: usize) -> f64 {
    let positions = numbers.chunks_exact(dimension).map(to_xyz);
    let steps = positions.clone().zip(positions.skip(1));
    let length: f64 = steps.map(|(from, to)| norm(sub(to, from))).sum();
    length / (numbers.len() / dimension - 1) as f64
}
