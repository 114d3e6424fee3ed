//! Features as the rows of a CSV table.

use std::io;

use super::serializer::{FeatureOutput, FeatureSerializer, OutputFeature};
use crate::format::csv;
use crate::format::output::Output;

pub struct CsvSerializer<'a> {
    output: &'a FeatureOutput<'a>,
}

impl<'a> CsvSerializer<'a> {
    pub fn new(output: &'a FeatureOutput<'a>) -> Self {
        Self { output }
    }
}

impl FeatureSerializer for CsvSerializer<'_> {
    type Error = io::Error;

    fn start(&mut self, out: &mut Output) {
        let options = self.output.options;
        csv::header(self.output.class, &options.selection, options.detail, out);
    }

    fn feature(&mut self, feature: &OutputFeature, out: &mut Output) -> io::Result<()> {
        let options = self.output.options;
        csv::row(&feature.record, &options.selection, options.detail, &self.output.crs(), out);
        Ok(())
    }

    fn finish(self, _: &mut Output) -> io::Result<()> {
        Ok(())
    }
}
