//! Checks every boundary, and gives shapes to the features that only have one, or only have parts.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::Progress;
use super::spool::Spool;
use crate::analysis::assemble;
use crate::geometry::{Geometry, GroupKind, codec};
use crate::model::feature::{Derivation, Ordinal, Relation};
use crate::model::finding::{Code, Findings, Location};
use crate::model::project::Project;
use crate::package::limits::ALWAYS_ALLOWED;

/// How deep aggregates may nest.
const DEEPEST: usize = 16;

/// All the relations of one kind that have the same source.
struct Group<'a> {
    at: Location,
    id: &'a str,
    targets: Vec<Ordinal>,
    /// Whether every reference led to a feature.
    is_resolved: bool,
}

pub struct Bodies<'a> {
    /// By source, and by whether they are an aggregation and not a boundary.
    groups: BTreeMap<(Ordinal, bool), Group<'a>>,
    /// Each feature's own first shape, by ordinal.
    shapes: Spool,
    /// The features that may be given a shape, sorted.
    shapeless: &'a [Ordinal],
    derived: Spool,
    /// For each source that has been started on: its place in `derived`, if it got a shape.
    done: HashMap<Ordinal, Option<(usize, Derivation)>>,
    /// How many more bytes of shapes may be read. Each surface bounds two bodies, but could be listed by any number.
    allowance: u64,
}

impl<'a> Bodies<'a> {
    pub fn new(
        relations: &'a [(Location, Relation)],
        shapes: Spool,
        shapeless: &'a [Ordinal],
        scratch: &Path,
    ) -> Self {
        let mut groups = BTreeMap::new();
        for (at, relation) in relations
            .iter()
            .filter(|(_, relation)| [Relation::BOUNDARY, Relation::AGGREGATION].contains(&&*relation.kind))
        {
            let Some(source) = relation.source.feature else { continue };
            let group = groups.entry((source, relation.kind == Relation::AGGREGATION));
            let group = group.or_insert(Group {
                at: *at,
                id: &relation.source.id,
                targets: Vec::new(),
                is_resolved: true,
            });
            group.is_resolved &= relation.targets.iter().all(|target| target.feature.is_some());
            group.targets.extend(
                relation
                    .targets
                    .iter()
                    .filter_map(|target| target.feature)
                    .filter(|&target| target != source),
            );
        }
        let allowance = 32 * shapes.size() + 4 * ALWAYS_ALLOWED;
        Self { groups, shapes, shapeless, derived: Spool::new(scratch), done: HashMap::default(), allowance }
    }

    pub fn assemble(
        &mut self,
        project: &Project,
        progress: &Progress,
        findings: &mut Findings,
    ) -> io::Result<()> {
        let sources: Vec<Ordinal> = self.groups.keys().map(|key| key.0).collect();
        for source in sources.into_iter().take(if findings.errors() == 0 { usize::MAX } else { 0 }) {
            progress.advance(1, 1)?;
            self.work_out(source, 0, project, findings)?;
        }
        Ok(())
    }

    pub fn derived(&self, ordinal: Ordinal) -> io::Result<Option<(Geometry, Derivation)>> {
        let Some(&Some((place, derivation))) = self.done.get(&ordinal) else { return Ok(None) };
        Ok(Some((codec::decode(&self.derived.get(place)?).map_err(io::Error::other)?, derivation)))
    }

    fn work_out(
        &mut self,
        source: Ordinal,
        depth: usize,
        project: &Project,
        findings: &mut Findings,
    ) -> io::Result<()> {
        if depth > DEEPEST
            || self.done.contains_key(&source)
            || self.groups.range((source, false)..=(source, true)).next().is_none()
        {
            return Ok(());
        }
        self.done.insert(source, None);
        let (needs_shape, mut result) = (self.shapeless.binary_search(&source).is_ok(), None);
        for is_aggregate in [false, true] {
            let Some(group) = self
                .groups
                .get_mut(&(source, is_aggregate))
                .filter(|_| !is_aggregate || needs_shape && result.is_none())
            else {
                continue;
            };
            let (at, id, targets) = (group.at, group.id, std::mem::take(&mut group.targets));
            let is_resolved = group.is_resolved;
            let (members, mut is_whole) = self.members(targets, depth, project, findings)?;
            // What is missing or not interpreted may be a hole, even in a boundary that closes.
            is_whole &=
                is_resolved && !members.iter().any(|member| member.any(&|part| *part == Geometry::Unknown));
            let class = project.class_of(source);
            findings.about(id, class.map_or("", |class| &class.object.id));
            if self.allowance == 0 {
                findings.add(Code::LimitUnpacked, at, "Boundary and aggregation relations repeat the upload's shapes over 32 times. List each shape only for the bodies that it belongs to.");
                return Ok(());
            }
            let geometry = if is_aggregate {
                assemble::from_parts(members)
            } else {
                let assembly = assemble::from_boundary(members);
                if let Some((count, [x, y, z])) = assembly.opening {
                    let message = format_args!(
                        "The boundary of `{id}` does not close: {count} ends or edges are loose, one at {x} {y} {z}. Its body is approximate, and has no measures; add what is missing, and make neighbours share their vertices."
                    );
                    findings.add(Code::BoundaryOpen, at, message);
                }
                is_whole &= assembly.opening.is_none();
                assembly.geometry
            };
            result = geometry.map(|geometry| {
                (geometry, if is_whole { Derivation::Exact } else { Derivation::Approximate })
            });
        }
        if let Some((geometry, derivation)) = result.filter(|_| needs_shape) {
            let mut bytes = Vec::new();
            codec::encode(&geometry, &mut bytes);
            self.done.insert(source, Some((self.derived.len(), derivation)));
            self.derived.push(&bytes)?;
        }
        Ok(())
    }

    /// The shapes of these features, their own or derived, and whether all of them have an exact one.
    fn members(
        &mut self,
        targets: Vec<Ordinal>,
        depth: usize,
        project: &Project,
        findings: &mut Findings,
    ) -> io::Result<(Vec<Geometry>, bool)> {
        let (mut members, mut is_whole, mut seen) = (Vec::new(), true, HashSet::default());
        let mut is_nested = false;
        for target in targets.into_iter().filter(|target| seen.insert(*target)) {
            let mut bytes = self.shapes.get(target as usize)?;
            if bytes.is_empty() {
                self.work_out(target, depth + 1, project, findings)?;
                let derived = self.done.get(&target).copied().flatten();
                is_whole &= derived.is_some_and(|derived| derived.1 == Derivation::Exact);
                bytes = derived.map_or(Ok(bytes), |derived| self.derived.get(derived.0))?;
            }
            self.allowance = self.allowance.saturating_sub(bytes.len() as u64);
            if self.allowance == 0 {
                break;
            } else if !bytes.is_empty() {
                let member = codec::decode(&bytes).map_err(io::Error::other)?;
                // Aggregates of aggregates are flattened, so that no chain of them makes a deep shape.
                match member {
                    Geometry::Group(
                        GroupKind::MultiGeometry | GroupKind::MultiSurface | GroupKind::MultiCurve,
                        inner,
                    ) if self.done.contains_key(&target) => {
                        members.extend(inner);
                        is_nested = true;
                    }
                    member if member.depth() > 4 * DEEPEST => is_whole = false,
                    member => members.push(member),
                }
            }
        }
        // A part that is reached by two ways counts once.
        if is_nested {
            let (mut digests, mut bytes) = (HashSet::default(), Vec::new());
            members.retain(|member| {
                bytes.clear();
                codec::encode(member, &mut bytes);
                digests.insert(xxhash_rust::xxh3::xxh3_128(&bytes))
            });
        }
        Ok((members, is_whole))
    }
}
