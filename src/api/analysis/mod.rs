//! Virtual boreholes and sections: finding the bodies that they may meet.

mod borehole;
mod section;

use std::sync::Arc;

pub use borehole::{__path_borehole, borehole};
pub use section::{__path_section, section};
use serde_json::{Map, Value};

use super::access::Opened;
use super::params::Values;
use super::problem::{ApiError, Result};
use super::select::System;
use crate::analysis::body::Body;
use crate::filter::NAME;
use crate::geometry::crs::{Crs, Window};
use crate::geometry::{Bounds, Xyz};
use crate::model::feature::{FeatureClass, Properties, Record};
use crate::model::portrayal::{self, Portrayal};
use crate::model::style::Rgba;
use crate::store::features::Load;
use crate::store::{self, Key};

const SVG: &str = "image/svg+xml";
const MOST_CANDIDATES: usize = 100_000;
/// Shapes that a line or a plane meets in no length or area.
const THIN: [&str; 8] = [
    "Point",
    "MultiPoint",
    "GeoAnnotation",
    "LineString",
    "Curve",
    "MultiCurve",
    "CompositeCurve",
    "LineByVector",
];

/// A feature that the index says may be met.
struct Candidate {
    class: u32,
    record: Record,
    color: Rgba,
    /// What a legend calls it.
    label: String,
}

impl Opened {
    /// Positions from the request in the stored coordinates, and the system that they were given in.
    /// Numbers that cannot be degrees are the stored ones, unless `crs` says otherwise.
    fn locate(&self, numbers: &[f64], name: &str, params: &Values) -> Result<(Vec<[f64; 2]>, System)> {
        let points = numbers.as_chunks::<2>().0;
        let are_degrees = points.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0);
        let system = if are_degrees || params.text("crs").is_some() {
            self.system(params, "crs")?
        } else {
            self.system_of(Crs::Native, "crs")?
        };
        let native = |&[x, y]: &[f64; 2]| {
            let at: Option<Xyz> = system
                .transform
                .as_ref()
                .map_or(Some([x, y, 0.0]), |transform| transform.inverse([x, y, 0.0]));
            at.filter(|at| at[0].abs().max(at[1].abs()) < 1e15).map(|[x, y, _]| [x, y]).ok_or_else(|| {
                ApiError::parameter(name, format!("{x} {y} has no place in the project's reference system"))
            })
        };
        Ok((points.iter().map(native).collect::<Result<_>>()?, system))
    }

    /// The features whose envelopes meet `reach` and pass `test`.
    async fn candidates(
        &self,
        reach: Bounds,
        test: impl Fn(&Bounds) -> bool,
        params: &Values,
    ) -> Result<Vec<Candidate>> {
        let project = self.view.project();
        let map = params
            .text("map")
            .map(|id| {
                project
                    .maps
                    .iter()
                    .position(|map| map.id == id)
                    .ok_or_else(|| ApiError::parameter("map", format!("there is no map `{id}`")))
            })
            .transpose()?;
        let mut layers = vec![Vec::new(); project.classes.len()];
        for (position, layer) in project
            .layers
            .iter()
            .enumerate()
            .filter(|(_, layer)| map.is_none_or(|map| map == layer.map as usize))
        {
            layer.class.into_iter().for_each(|class| layers[class as usize].push(position));
        }
        let (window, mut candidates) = (Arc::new(Window::envelopes(reach)), Vec::new());
        for mut query in self.queries(
            (0..layers.len() as u32).filter(|&class| map.is_none() || !layers[class as usize].is_empty()),
            params,
        )? {
            let (position, class) = (query.class, &project.classes[query.class as usize]);
            let is_endless = class.geometry_kinds.iter().any(|kind| {
                matches!(
                    kind.as_str(),
                    "PlaneByVector" | "MultiGeometry" | "MultiSurface" | "GeometricComplex"
                )
            });
            if class.geometry_kinds.iter().all(|kind| THIN.contains(&kind.as_str()))
                || !is_endless && !reach.intersects(&class.bounds())
            {
                continue;
            }
            let mut portrayals = Vec::new();
            for &layer in &layers[position as usize] {
                portrayals.push(self.view.portrayal(layer).await?);
            }
            query.bbox = Some(window.clone());
            let mut scan = self.view.scan(query, 0);
            while let Some(found) = Some(scan.next(usize::MAX).await?).filter(|found| !found.is_empty()) {
                let is_met = |record: &Record| {
                    record.outline.kind.is_some() && (record.outline.endless || test(&record.outline.bounds))
                };
                let records = found.into_iter().map(|(_, record)| record).filter(is_met);
                candidates.extend(records.map(|record| Candidate::new(position, class, record, &portrayals)));
                if candidates.len() > MOST_CANDIDATES {
                    return Err(ApiError::parameter(
                        "collection",
                        format!(
                            "over {MOST_CANDIDATES} features lie along the cut; choose some by `collection` or `filter`"
                        ),
                    ));
                }
            }
        }
        Ok(candidates)
    }

    /// Blocks. The geometry is loaded only if its search trees are not in the cache.
    fn body(&self, record: &Record) -> store::Result<Arc<Body>> {
        let (view, key) = (&self.view, Key::Body(record.ordinal));
        if let Some(body) = view.store.cache.get(view.id(), key.clone()) {
            return Ok(body);
        }
        let loaded =
            tokio::runtime::Handle::current().block_on(view.load(vec![record.clone()], Load::Everything))?;
        let body = Body::new(
            loaded.into_iter().next().map(|record| record.feature).unwrap_or_default(),
            &self.clip(),
        );
        let bytes = body.bytes();
        Ok(view.store.cache.put(view.id(), key, body, bytes))
    }

    fn class_of(&self, candidate: &Candidate) -> &FeatureClass {
        &self.view.project().classes[candidate.class as usize]
    }

    fn properties(&self, candidate: &Candidate) -> Map<String, Value> {
        let feature = &candidate.record.feature;
        let fields = self
            .class_of(candidate)
            .fields
            .iter()
            .enumerate()
            .map(|(position, field)| (field.name.clone(), serde_json::json!(feature.value(position))));
        let mut properties: Map<_, _> = fields.collect();
        properties.entry(NAME).or_insert(feature.object.name.clone().into());
        properties
    }
}

impl Candidate {
    fn new(position: u32, class: &FeatureClass, record: Record, portrayals: &[Arc<Portrayal>]) -> Self {
        let (subject, object) = (Properties { class, feature: &record.feature }, &record.feature.object);
        let styled = portrayals
            .iter()
            .find_map(|rules| Some((rules.appearance(&subject, "Surface")?, rules.label(&subject))));
        let (color, label) = styled
            .map_or((portrayal::palette(record.ordinal), None), |(appearance, label)| {
                (appearance.color, label)
            });
        Self {
            class: position,
            color,
            label: label.or(object.name.clone()).unwrap_or_else(|| object.id.clone()),
            record,
        }
    }
}
