//! Features as the rows of a CSV table.

use std::io;

use super::serializer::{FeatureOutput, FeatureSerializer};
use crate::format::csv;
use crate::format::output::Output;
use crate::model::feature::Record;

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

    fn feature(&mut self, record: &Record, out: &mut Output) -> io::Result<()> {
        let options = self.output.options;
        csv::row(record, &options.selection, options.detail, &self.output.crs(), out);
        Ok(())
    }

    fn finish(self, _: &mut Output) -> io::Result<()> {
        Ok(())
    }
}
