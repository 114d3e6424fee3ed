//! Features as a glTF scene, with their styles, textures and coverage colours.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::serializer::{AttachmentLoader, FeatureOutput, FeatureSerializer, OutputFeature};
use crate::format::geojson;
use crate::format::glb::{Glb, GlbError, GlbFeature, LocalAxes, ramp_legend};
use crate::format::output::Output;
use crate::model::feature::Feature;
use crate::model::portrayal::{self, Appearance, Coloring};
use crate::model::shape::Shape;

pub struct SceneSerializer<'a> {
    output: &'a FeatureOutput<'a>,
    glb: Glb<'a>,
}

impl<'a> SceneSerializer<'a> {
    pub fn new(
        output: &'a FeatureOutput<'a>,
        scratch: &Path,
        load_image: &'a mut AttachmentLoader<'a>,
    ) -> Self {
        let axes = LocalAxes::new(&output.clip, output.placement);
        let glb = Glb::new(axes, output.clip, scratch, load_image);
        Self { output, glb }
    }

    /// A field that the client names comes before the layer's rules.
    fn coloring<'f>(&self, item: &'f OutputFeature) -> io::Result<Option<Coloring<'f>>> {
        let options = self.output.options;
        let feature = &item.record.feature;
        let whole = item.whole.as_ref().map(|whole| &whole.feature);
        match &options.color_field {
            Some(field) => Coloring::by_field(feature, field),
            None => {
                let rules = options.portrayal.as_ref();
                Ok(rules
                    .and_then(|rules| rules.coloring(self.output.class, whole.unwrap_or(feature), feature)))
            }
        }
    }

    fn properties(&self, feature: &Feature) -> Value {
        let mut text = Output::default();
        geojson::properties(self.output.class, &self.output.options.selection, feature, &mut text);
        serde_json::from_slice(&text.bytes).unwrap_or_default()
    }
}

impl FeatureSerializer for SceneSerializer<'_> {
    type Error = GlbError;

    /// A GLB starts with its size, so nothing is written until the end.
    fn start(&mut self, _: &mut Output) {}

    fn feature(&mut self, item: &OutputFeature, _: &mut Output) -> Result<(), GlbError> {
        let feature = &item.record.feature;
        let coloring = self.coloring(item)?;
        let coloring = coloring.as_ref();
        let Some(Shape { geometry, .. }) = Coloring::drawn_shape(coloring, feature) else { return Ok(()) };
        let appearance = self.output.appearance(item).unwrap_or_else(|| {
            Arc::new(Appearance::plain(portrayal::unmapped_color(self.output.class_index, &item.record)))
        });
        let mut extras = json!({
            "id": feature.object.id,
            "collection": self.output.class.object.id,
            "geometryKind": geometry.kind(),
            "style": *appearance,
            "properties": self.properties(feature),
        });
        if let Some(legend) = coloring.and_then(ramp_legend) {
            extras["coloring"] = legend;
        }
        let node = GlbFeature { id: &feature.object.id, geometry, appearance: &appearance, coloring, extras };
        Ok(self.glb.add(&node)?)
    }

    fn finish(self, out: &mut Output) -> Result<(), GlbError> {
        self.glb.write_to(&mut OutputWriter { out })
    }
}

/// An [`Output`] as a [`Write`].
struct OutputWriter<'o, 's> {
    out: &'o mut Output<'s>,
}

impl Write for OutputWriter<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.bytes.extend_from_slice(bytes);
        self.out.check()?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
