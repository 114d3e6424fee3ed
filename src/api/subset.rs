//! The features and relations that go into a document: all of them, or a selection with no reference left dangling.

use std::io;

use foldhash::{HashMap, HashSet};
use tokio::runtime::Handle;

use crate::filter::Expr;
use crate::format::geo3dml::write::Source;
use crate::model::feature::{Feature, Ordinal, Record, Relation};
use crate::model::project::Layer;
use crate::model::style::Rule;
use crate::store::features::{Feed, Load, Query};
use crate::store::relations::RelationQuery;
use crate::store::{self, View};

const RELATIONS_AT_ONCE: i64 = 2000;

pub struct Subset {
    view: View,
    queries: HashMap<u32, Query>,
    /// One bit for each feature of the project. None if all are in.
    chosen: Option<Vec<u64>>,
    /// Relations that have been fetched and not yet written, and the position of the next to fetch.
    relations: (std::collections::VecDeque<Relation>, u32),
}

impl Subset {
    pub fn new(view: View, queries: Vec<Query>) -> Self {
        Self {
            view,
            queries: queries.into_iter().map(|query| (query.class, query)).collect(),
            chosen: None,
            relations: Default::default(),
        }
    }

    /// Whether each class is in.
    pub fn classes(&self) -> Vec<bool> {
        (0..self.view.project().classes.len() as u32).map(|class| self.queries.contains_key(&class)).collect()
    }

    /// Visits the selected features of the classes that pass `wanted`, without their large shapes.
    async fn survey(
        &self,
        wanted: impl Fn(u32) -> bool,
        mut visit: impl FnMut(u32, Record),
    ) -> store::Result<()> {
        for class in (0..self.view.project().classes.len() as u32).filter(|class| wanted(*class)) {
            let Some(query) = self.queries.get(&class) else { continue };
            let mut scan = self.view.scan(query.clone(), 0);
            while let Some(found) = Some(scan.next(usize::MAX).await?).filter(|found| !found.is_empty()) {
                found.into_iter().for_each(|(_, record)| visit(class, record));
            }
        }
        Ok(())
    }

    /// The first hundred features whose shapes version 1.0 has no element for.
    pub async fn beyond_v1(&self, model: Option<u32>) -> store::Result<Vec<String>> {
        let (classes, mut found) = (&self.view.project().classes, Vec::new());
        let is_suspect = |class: u32| {
            classes[class as usize].needs_2024
                && model.is_none_or(|model| model == classes[class as usize].model)
        };
        self.survey(is_suspect, |_, record| {
            found.extend((record.feature.needs_2024 && found.len() < 100).then_some(record.feature.object.id))
        })
        .await?;
        Ok(found)
    }

    /// Notes which features are in, and drops the style rules that are only for others.
    pub async fn narrow(&mut self, layers: &mut [Layer]) -> store::Result<()> {
        let mut named: HashMap<u32, HashSet<String>> = HashMap::default();
        for layer in layers.iter() {
            let ids = layer
                .styles
                .iter()
                .flat_map(|style| &style.sheet.rules)
                .filter_map(|rule| rule.condition.as_ref()?.only_ids())
                .flatten();
            named.entry(layer.class.unwrap_or(u32::MAX)).or_default().extend(ids.map(String::from));
        }
        let mut chosen = vec![0u64; (self.view.revision.summary.counts.features as usize).div_ceil(64)];
        let note = |class, record: Record| {
            chosen[record.ordinal as usize / 64] |= 1 << (record.ordinal % 64);
            named.get_mut(&class).into_iter().for_each(|absent| _ = absent.remove(&record.feature.object.id));
        };
        self.survey(|_| true, note).await?;
        for layer in layers {
            let absent = &named[&layer.class.unwrap_or(u32::MAX)];
            let is_idle =
                |term: &Expr| term.only_ids().is_some_and(|ids| ids.iter().all(|&id| absent.contains(id)));
            layer.styles.retain(|style| style.lost.is_none());
            for rules in layer.styles.iter_mut().map(|style| &mut style.sheet.rules) {
                rules.retain(|rule| !rule.condition.as_ref().is_some_and(is_idle));
                rules.iter_mut().for_each(|rule| drop_idle_terms(rule, is_idle));
            }
            layer.lost_class = None;
        }
        self.chosen = Some(chosen);
        Ok(())
    }

    fn has(&self, feature: Option<Ordinal>) -> bool {
        self.chosen.as_ref().is_none_or(|bits| {
            feature.is_some_and(|ordinal| bits[ordinal as usize / 64] >> (ordinal % 64) & 1 == 1)
        })
    }
}

/// Takes terms out of a filter that is a list of alternatives. Its markup has one child for each term.
fn drop_idle_terms(rule: &mut Rule, is_idle: impl Fn(&Expr) -> bool) {
    let (Some(Expr::Or(terms)), Some(filter)) = (&rule.condition, &mut rule.filter) else { return };
    let Some(list) = filter.child_mut("Or") else { return };
    let mut terms = terms.iter();
    list.children.retain(|_| !terms.next().is_some_and(&is_idle));
    // The schema wants two or more in an `Or`.
    if list.children.len() == 1 {
        filter.children = std::mem::take(&mut list.children);
    }
}

impl Source for Subset {
    fn features(&mut self, class: u32, visit: &mut dyn FnMut(&Feature) -> io::Result<()>) -> io::Result<()> {
        let Some(query) = self.queries.remove(&class) else { return Ok(()) };
        Feed::new(self.view.clone(), Vec::new(), Some(self.view.scan(query, 0)), Load::Everything)
            .for_each(|record| visit(&record.feature))
    }

    /// Models are asked for in order, which is also the order of their relations.
    fn relations(
        &mut self,
        model: u32,
        visit: &mut dyn FnMut(&Relation) -> io::Result<()>,
    ) -> io::Result<()> {
        loop {
            let (waiting, from) = &mut self.relations;
            if waiting.is_empty() && u64::from(*from) < self.view.revision.summary.counts.relations {
                let query =
                    RelationQuery { from: *from, limit: RELATIONS_AT_ONCE, ..RelationQuery::default() };
                waiting.extend(
                    Handle::current()
                        .block_on(self.view.relations(&query))?
                        .into_iter()
                        .map(|(_, relation)| relation),
                );
                *from += RELATIONS_AT_ONCE as u32;
            }
            let Some(relation) = waiting.pop_front_if(|relation| relation.model <= model) else {
                return Ok(());
            };
            // A boundary with some of its members left out would be another boundary.
            if relation.model == model && relation.members().all(|member| self.has(member.feature)) {
                visit(&relation)?;
            }
        }
    }
}
