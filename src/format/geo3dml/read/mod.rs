//! Reads an upload in any dialect. Features stream out one by one; everything else is gathered.

mod class;
mod coverage;
mod feature;
mod ids;
mod link;
mod map;
mod object;
mod project;
mod relation;
mod roots;
mod shape;

use std::io;

use foldhash::HashMap;

use super::translate::{Remarks, names};
use crate::format::xml::Stream;
use crate::model::feature::{Feature, FeatureClass, Ordinal, Relation};
use crate::model::finding::{Counts, Findings, Location, Report};
use crate::model::markup::Element;
use crate::model::project::Project;
use crate::package::decode::{Decoded, LineCounter};
use crate::package::{Limits, Package};

/// A feature that has just been read.
pub struct Arrival<'a> {
    pub ordinal: Ordinal,
    pub class_position: u32,
    /// With the fields that are known so far.
    pub class: &'a FeatureClass,
    pub at: Location,
    pub bytes_read: u64,
}

/// Where features go as they are read. An error stops the reading.
pub type Sink<'a> = dyn FnMut(Arrival, Feature, &mut Findings) -> io::Result<()> + 'a;

/// What is known once every file has been read.
pub struct Deliverable {
    pub project: Project,
    pub relations: Vec<(Location, Relation)>,
    /// Each way in which a reference system is named, and where it first is.
    pub reference_systems: Vec<(Location, String)>,
    /// The files that were not read as Geo3DML, and are kept beside it.
    pub attachments: Vec<u32>,
    pub findings: Findings,
    encodings: HashMap<u32, &'static encoding_rs::Encoding>,
}

struct Reader<'a> {
    xml: Stream<'a>,
    package: &'a Package,
    sink: &'a mut Sink<'a>,
    project: Project,
    ids: ids::Ids,
    links: link::Links,
    reference_systems: Vec<(Location, String)>,
    /// The first that a `gml:boundedBy` names. An envelope may be in another system than the shapes, so this counts
    /// only if nothing else names one.
    envelope_system: Option<(Location, String)>,
    /// Elements that are not interpreted, until the object that they are in ends and takes them.
    extras: Vec<Element>,
    /// Kept for its capacity.
    numbers: Vec<f64>,
}

/// `root` picks the project file, if there are several. The error is the machine's or the sink's.
pub fn read<'a>(
    package: &'a Package,
    root: Option<&str>,
    limits: &'a Limits,
    sink: &'a mut Sink<'a>,
) -> io::Result<Deliverable> {
    let mut reader = Reader {
        xml: Stream::new(package, limits),
        package,
        sink,
        project: Project::default(),
        ids: ids::Ids::default(),
        links: link::Links::default(),
        reference_systems: Vec::new(),
        envelope_system: None,
        extras: Vec::new(),
        numbers: Vec::new(),
    };
    let attachments = reader.upload(root)?;
    let relations = reader.link();
    let Reader { xml, mut project, mut reference_systems, envelope_system, .. } = reader;
    if reference_systems.iter().all(|named| named.1.is_empty()) {
        reference_systems.extend(envelope_system);
    }
    project.header.dialect = xml.dialect;
    let Stream { mut findings, encodings, failure, .. } = xml;
    findings.muted = false;
    findings.about("", "");
    failure.map_or(
        Ok(Deliverable { project, relations, reference_systems, attachments, findings, encodings }),
        Err,
    )
}

impl Deliverable {
    pub fn counts(&self) -> Counts {
        let project = &self.project;
        Counts {
            models: project.models.len() as u64,
            collections: project.classes.len() as u64,
            features: project.classes.iter().map(|class| u64::from(class.count)).sum(),
            relations: self.relations.len() as u64,
            maps: project.maps.len() as u64,
            layers: project.layers.len() as u64,
        }
    }

    /// Takes the findings, and gives each its file, line and column.
    pub fn report(&mut self, package: &Package, strict: bool) -> Report {
        let (counts, mut counter) = (self.counts(), None::<(u32, LineCounter)>);
        std::mem::take(&mut self.findings).into_report(counts, strict, |at, finding| {
            let Some((file, encoding)) =
                package.files.get(at.file as usize).zip(self.encodings.get(&at.file))
            else {
                return;
            };
            if counter.as_ref().is_none_or(|counter| counter.0 != at.file) {
                counter = file
                    .open()
                    .ok()
                    .map(|content| (at.file, LineCounter::new(Decoded::new(content, encoding))));
            }
            finding.file = Some(file.path.clone());
            (finding.line, finding.column) =
                counter.as_mut().and_then(|counter| counter.1.advance_to(at.offset).ok()).unzip();
        })
    }
}

impl Reader<'_> {
    /// Runs a translation, and reports its remarks at `at`.
    fn remarking<T>(&mut self, at: Location, translate: impl FnOnce(&mut Remarks) -> T) -> T {
        let mut remarks = Remarks::default();
        let result = translate(&mut remarks);
        remarks.0.into_iter().for_each(|(code, message)| self.xml.findings.add(code, at, message));
        result
    }

    /// Notes what the current element's name says about the dialect.
    fn note_element(&mut self) {
        self.xml.note_dialect(names::introduced_in(self.xml.name()));
    }

    fn note_reference_system(&mut self, at: Location, name: &str) {
        // A handful are enough to show that they disagree.
        if self.reference_systems.len() < 32 && self.reference_systems.iter().all(|known| known.1 != name) {
            self.reference_systems.push((at, name.into()));
        }
    }
}
