//! Features as GOCAD objects, one after another.

use std::io;

use super::serializer::{FeatureOutput, FeatureSerializer, OutputFeature};
use crate::format::gocad::write::GocadFeature;
use crate::format::output::Output;

pub struct GocadSerializer<'a>(pub &'a FeatureOutput<'a>);

impl FeatureSerializer for GocadSerializer<'_> {
    type Error = io::Error;

    fn start(&mut self, _: &mut Output) {}

    fn feature(&mut self, feature: &OutputFeature, out: &mut Output) -> io::Result<()> {
        let &FeatureOutput { class, placement, clip, .. } = self.0;
        let color = self.0.appearance(feature).map(|appearance| appearance.color);
        GocadFeature { class, feature: &feature.record.feature, color, placement, clip }.write(out)
    }

    fn finish(self, _: &mut Output) -> io::Result<()> {
        Ok(())
    }
}
