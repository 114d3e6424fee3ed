//! Checks every boundary, and gives shapes to the features that only have one, or only have parts.

mod members;
mod sides;

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::shapeless::ShapelessFeatures;
use crate::analysis::assemble::{self, Assembly};
use crate::analysis::complete;
use crate::geometry::vector::norm;
use crate::geometry::{Bounds, Geometry};
use crate::ingest::spill::SpillList;
use crate::ingest::{IngestError, Progress};
use crate::model::feature::{Derivation, Relation};
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::Ordinal;
use crate::model::project::Project;
use crate::validate::shapes::position;
use members::{MAX_NESTING, Members, ShapeStore};
use sides::Contact;
pub use sides::ContactsByUnit;

/// How many of the contacts that complete a boundary a finding names.
const MAX_NAMED_CONTACTS: usize = 10;

/// All the relations of one kind that have the same source.
struct RelationGroup {
    at: Location,
    source_id: String,
    targets: Vec<Ordinal>,
    /// Whether every reference led to a feature.
    is_resolved: bool,
}

#[derive(Default)]
struct SourceRelations {
    boundary: Option<RelationGroup>,
    aggregation: Option<RelationGroup>,
}

pub struct Bodies<'a> {
    /// By source. An entry is taken out when work on it starts, so a circle of relations ends.
    pending: BTreeMap<Ordinal, SourceRelations>,
    shapes: ShapeStore,
    derivations: HashMap<Ordinal, Derivation>,
    shapeless: &'a ShapelessFeatures,
    contacts: &'a ContactsByUnit,
}

/// What the steps of the work share.
struct Context<'a> {
    project: &'a Project,
    findings: &'a mut Findings,
}

impl<'a> Bodies<'a> {
    /// `first_shapes` has each feature's own first shape, by ordinal.
    pub fn new(
        relations: &[(Location, Relation)],
        first_shapes: SpillList,
        shapeless: &'a ShapelessFeatures,
        contacts: &'a ContactsByUnit,
        scratch: &Path,
    ) -> Self {
        let mut pending: BTreeMap<Ordinal, SourceRelations> = BTreeMap::new();
        for (at, relation) in relations {
            let Some(source) = relation.source.feature else { continue };
            let slot = match relation.kind.as_str() {
                Relation::BOUNDARY => &mut pending.entry(source).or_default().boundary,
                Relation::AGGREGATION => &mut pending.entry(source).or_default().aggregation,
                _ => continue,
            };
            let group = slot.get_or_insert_with(|| RelationGroup {
                at: *at,
                source_id: relation.source.id.clone(),
                targets: Vec::new(),
                is_resolved: true,
            });
            for target in &relation.targets {
                match target.feature {
                    Some(target) if target == source => {}
                    Some(target) => group.targets.push(target),
                    None => group.is_resolved = false,
                }
            }
        }
        let shapes = ShapeStore::new(first_shapes, scratch);
        Self { pending, shapes, derivations: HashMap::default(), shapeless, contacts }
    }

    pub fn assemble(
        &mut self,
        project: &Project,
        progress: &Progress,
        findings: &mut Findings,
    ) -> Result<(), IngestError> {
        if findings.errors() > 0 {
            return Ok(());
        }
        let mut context = Context { project, findings };
        while let Some(&source) = self.pending.keys().next() {
            progress.ensure_not_cancelled()?;
            self.derive(source, 0, &mut context)?;
        }
        Ok(())
    }

    pub fn derived(&self, ordinal: Ordinal) -> Result<Option<(Geometry, Derivation)>, IngestError> {
        let Some(&derivation) = self.derivations.get(&ordinal) else { return Ok(None) };
        Ok(self.shapes.derived(ordinal)?.map(|geometry| (geometry, derivation)))
    }

    /// `depth` is the number of sources that wait for this one as their member.
    fn derive(&mut self, source: Ordinal, depth: usize, context: &mut Context) -> Result<(), IngestError> {
        if depth > MAX_NESTING {
            return Ok(());
        }
        let Some(relations) = self.pending.remove(&source) else { return Ok(()) };
        let needs_shape = self.shapeless.contains(source);
        let mut derived = None;
        if let Some(group) = &relations.boundary
            && let Some(members) = self.members(source, group, depth, context)?
        {
            derived = self.assemble_boundary(source, group, members, context)?;
        }
        if !needs_shape {
            return Ok(());
        }
        if derived.is_none()
            && let Some(group) = &relations.aggregation
            && let Some(members) = self.members(source, group, depth, context)?
        {
            derived = assemble::from_parts(members.shapes).map(|geometry| (geometry, members.are_complete));
        }
        if let Some((geometry, is_exact)) = derived {
            self.shapes.add_derived(source, &geometry)?;
            self.derivations
                .insert(source, if is_exact { Derivation::Exact } else { Derivation::Approximate });
        }
        Ok(())
    }

    /// The shapes of a group's targets, their own or derived. None, with an error, if too much has been read.
    /// Findings are about the source afterwards.
    fn members(
        &mut self,
        source: Ordinal,
        group: &RelationGroup,
        depth: usize,
        context: &mut Context,
    ) -> Result<Option<Members>, IngestError> {
        let mut members = Members::new(group.is_resolved);
        let mut seen = HashSet::default();
        for &target in &group.targets {
            if !seen.insert(target) || self.shapes.is_exhausted() {
                continue;
            }
            if let Some(shape) = self.shapes.read_own(target)? {
                members.add_own(shape);
                continue;
            }
            self.derive(target, depth + 1, context)?;
            members.are_complete &= self.derivations.get(&target) == Some(&Derivation::Exact);
            if let Some(shape) = self.shapes.read_derived(target)? {
                members.add_derived(shape);
            }
        }
        let class_id = context.project.class_of(source).map_or("", |class| &class.object.id);
        context.findings.about(&group.source_id, class_id);
        if self.shapes.is_exhausted() {
            let message = "Boundary and aggregation relations repeat the upload's shapes over 32 times. List \
                           each shape only for the bodies that it belongs to.";
            context.findings.add(Code::LimitUnpacked, group.at, message);
            return Ok(None);
        }
        Ok(Some(members.without_repeats()))
    }

    /// The body, and whether it is exact.
    fn assemble_boundary(
        &mut self,
        source: Ordinal,
        group: &RelationGroup,
        members: Members,
        context: &mut Context,
    ) -> Result<Option<(Geometry, bool)>, IngestError> {
        let may_be_completed = !self.contacts.is_empty() && self.shapeless.contains(source);
        let listed = if may_be_completed { members.shapes.clone() } else { Vec::new() };
        let mut assembly = assemble::from_boundary(members.shapes);
        if assembly.opening.is_some()
            && may_be_completed
            && let Some(completed) = self.complete(source, group, listed, context)?
        {
            assembly = completed;
        }
        if let Some(opening) = assembly.opening {
            let outcome = if assembly.is_body {
                "The gaps are bridged, and its body is approximate"
            } else {
                "It encloses nothing, and has no measures"
            };
            let message = format_args!(
                "The boundary of `{}` does not close: {} ends or edges are loose, one at {}. {outcome}; add \
                 what is missing, and make neighbours share their vertices.",
                group.source_id,
                opening.count,
                position(opening.at)
            );
            context.findings.add(Code::BoundaryOpen, group.at, message);
        }
        let is_exact = members.are_complete && assembly.opening.is_none();
        Ok(assembly.geometry.map(|geometry| (geometry, is_exact)))
    }

    /// The boundary with the contacts that it lacks, if there are any and they make it a body.
    fn complete(
        &mut self,
        source: Ordinal,
        group: &RelationGroup,
        mut members: Vec<Geometry>,
        context: &mut Context,
    ) -> Result<Option<Assembly>, IngestError> {
        let Some(class) = context.project.class_of(source) else { return Ok(None) };
        let Some(unit) = self.shapeless.find(source)? else { return Ok(None) };
        let Some((name, contacts)) = self.contacts.of_unit(&unit, class.model, &group.targets) else {
            return Ok(None);
        };
        let listed: HashSet<Ordinal> = group.targets.iter().copied().collect();
        let mut unused: Vec<&Contact> =
            contacts.iter().filter(|each| !listed.contains(&each.ordinal)).collect();
        let mut added = Vec::new();
        // Only contacts that touch the boundary's box are read, and each round's additions widen that box.
        loop {
            let extent = Bounds::union_of(members.iter().map(Geometry::bounds));
            let reach = extent.expanded(complete::TOLERANCE * norm(extent.size()));
            let mut near = Vec::new();
            let mut shapes = Vec::new();
            for &contact in unused.iter().filter(|contact| contact.bounds.intersects(&reach)) {
                if let Some(shape) = self.shapes.read_for_search(contact.ordinal)? {
                    near.push(contact);
                    shapes.push(shape);
                }
            }
            let taken = complete::missing_members(&members, &shapes);
            if taken.is_empty() {
                break;
            }
            for index in taken {
                members.push(std::mem::take(&mut shapes[index]));
                added.push(near[index].id.as_str());
                unused.retain(|contact| contact.ordinal != near[index].ordinal);
            }
        }
        let mut assembly = assemble::from_boundary(members.clone());
        if !assembly.is_body {
            let extent = Bounds::union_of(members.iter().map(Geometry::bounds));
            unused.retain(|contact| complete::lies_over_or_under(&contact.bounds, &extent));
            let [only] = unused[..] else { return Ok(None) };
            members.extend(self.shapes.read_for_search(only.ordinal)?);
            added.push(&only.id);
            assembly = assemble::from_boundary(members);
        }
        if added.is_empty() || !assembly.is_body {
            return Ok(None);
        }
        let message = format_args!(
            "The boundary of `{}` leaves out {} contact(s) that name `{name}` on a side and fit its gaps: \
             {}. They were added to its body; list them in the relation.",
            group.source_id,
            added.len(),
            added[..added.len().min(MAX_NAMED_CONTACTS)].join(", ")
        );
        context.findings.add(Code::BoundaryCompleted, group.at, message);
        Ok(Some(assembly))
    }
}
