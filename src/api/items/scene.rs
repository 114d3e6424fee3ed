//! Features as a glTF scene, with their styles, textures and coverage colours.

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::json;

use super::Rendering;
use crate::format::geojson;
use crate::format::glb::{Frame, Glb, Item};
use crate::format::output::Output;
use crate::model::coverage::Coverage;
use crate::model::portrayal::{self, Appearance, Coloring};
use crate::store::features::Feed;

const LARGEST_TEXTURE: u64 = 64 << 20;

impl Rendering {
    pub fn write_glb(&self, feed: Feed, sink: &mut dyn Write) -> io::Result<()> {
        let (view, class, runtime) = (&self.project.view, self.class(), tokio::runtime::Handle::current());
        let mut load_image = |path: &str| {
            let (mut bytes, size) = (Vec::new(), runtime.block_on(view.file_size(path))?);
            size.filter(|&size| size <= LARGEST_TEXTURE)
                .map(|_| view.read_file(path, &mut bytes).map(|()| bytes))
                .transpose()
        };
        let clip = self.project.clip();
        let mut glb = Glb::new(
            Frame::new(&clip, view.revision.summary.placement.as_ref()),
            clip,
            &self.project.app.pipeline.scratch,
            &mut load_image,
        );
        let plain = Arc::new(Appearance::plain(portrayal::palette(self.class.unwrap_or(0))));
        feed.for_each(|record| {
            let (feature, appearance) = (&record.feature, self.style(&record).unwrap_or_else(|| plain.clone()));
            let coloring = match &self.field {
                Some((name, range)) => Coloring::by_field(feature, name, *range),
                None => self.portrayal.as_ref().and_then(|rules| rules.coloring(class, feature)),
            };
            // A coverage is drawn on the geometry that it comes with.
            let colored = coloring.as_ref().and_then(|coloring| {
                let is_own = |own: &Coverage| std::ptr::eq(own, coloring.coverage);
                feature.geometries.iter().find(|each| each.coverages.iter().any(is_own))
            });
            let colored = colored.and_then(|each| each.shape.as_ref()).map(|shape| &shape.geometry);
            let Some(geometry) = colored.or(feature.shapes().next()) else { return Ok(()) };
            let mut properties = Output::default();
            geojson::properties(class, &self.selection, feature, &mut properties);
            let properties: serde_json::Value = serde_json::from_slice(&properties.bytes).unwrap_or_default();
            let mut extras = json!({
                "id": feature.object.id, "collection": class.object.id, "geometryKind": geometry.kind(),
                "style": *appearance, "properties": properties,
            });
            if let Some((column, ramp)) = coloring.as_ref().and_then(|coloring| coloring.ramp.as_ref()) {
                extras["coloring"] = json!({
                    "field": column.definition.name, "unit": column.unit(), "range": column.range, "ramp": ramp,
                });
            }
            glb.add(&Item { id: &feature.object.id, geometry, appearance: &appearance, coloring: coloring.as_ref(), extras })
        })?;
        glb.finish(sink)
    }
}
