//! Turns a request's parameters into queries for the store: boxes, filters, times, order, reference systems.

mod attributes;
mod crs;
mod spatial;

use std::sync::Arc;

pub use attributes::SORTBY;
pub use crs::{ResolvedCrs, with_content_crs};

use super::access::ProjectContext;
use super::parameters::{BBOX_CRS, FromQuery, QueryPair, QueryReader, TimeInterval};
use super::parameters::{BboxParams, COLLECTION, FILTER, FILTER_CRS, FilterParams};
use super::problem::Result;
use crate::filter::Expr;
use crate::geometry::crs::QueryBox;
use crate::model::feature::FeatureClass;
use crate::model::position::ClassIndex;
use crate::store::features::FeatureQuery;

/// What selects and orders the features of one collection.
pub struct ItemSelection {
    pub bbox: BboxParams,
    pub filter: FilterParams,
    pub datetime: Option<TimeInterval>,
    pub sortby: Vec<String>,
    /// Each `FIELD=value`.
    pub field_values: Vec<QueryPair>,
}

impl ItemSelection {
    pub fn query(
        &self,
        project: &ProjectContext,
        class_index: ClassIndex,
        class: &FeatureClass,
    ) -> Result<FeatureQuery> {
        let mut terms = Vec::new();
        if let Some(mut filter) = self.filter.expression()? {
            attributes::bind(&mut filter, class).map_err(|cause| FILTER.error(cause))?;
            terms.push(filter);
        }
        for pair in &self.field_values {
            terms.push(attributes::field_test(pair, class)?);
        }
        if let Some(interval) = self.datetime
            && let Some(test) = attributes::time_test(interval, class)
        {
            terms.push(test);
        }
        let filter = if terms.is_empty() { None } else { Some(Expr::And(terms)) };
        let bbox = bbox_window(project, &self.bbox, &self.filter)?;
        let windows = spatial::filter_windows(project, filter.as_ref(), self.filter.crs)?;
        let sort = attributes::sort_keys(&self.sortby, class)?;
        Ok(FeatureQuery { class: class_index, bbox, filter, windows, sort })
    }
}

/// What selects features across the collections of a project.
pub struct ProjectSelection {
    pub bbox: BboxParams,
    pub collection: Option<String>,
    pub filter: FilterParams,
}

impl FromQuery for ProjectSelection {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            bbox: BboxParams::read(query),
            collection: query.optional(&COLLECTION),
            filter: FilterParams::read(query),
        }
    }
}

impl ProjectSelection {
    pub fn selects_everything(&self) -> bool {
        self.bbox.numbers.is_none() && self.collection.is_none() && !self.filter.has_filter()
    }

    pub fn bbox_window(&self, project: &ProjectContext) -> Result<Option<Arc<QueryBox>>> {
        bbox_window(project, &self.bbox, &self.filter)
    }

    /// A query for each of `classes` that `collection` names and that has the filter's fields. The filter is
    /// refused only if it fits none of them.
    pub fn queries(
        &self,
        project: &ProjectContext,
        classes: impl Iterator<Item = ClassIndex>,
    ) -> Result<Vec<FeatureQuery>> {
        let named = self.named_classes(project)?;
        let bbox = self.bbox_window(project)?;
        let unbound_filter = self.filter.expression()?;
        let mut queries = Vec::new();
        let mut first_refusal = None;
        for class in classes {
            if named.as_ref().is_some_and(|named| !named.contains(&class)) {
                continue;
            }
            let mut filter = unbound_filter.clone();
            if let Some(filter) = &mut filter
                && let Err(cause) = attributes::bind(filter, project.snapshot.class(class))
            {
                first_refusal.get_or_insert(cause);
                continue;
            }
            let windows = spatial::filter_windows(project, filter.as_ref(), self.filter.crs)?;
            queries.push(FeatureQuery { class, bbox: bbox.clone(), filter, windows, sort: Vec::new() });
        }
        match first_refusal {
            Some(cause) if queries.is_empty() => Err(FILTER.error(cause)),
            _ => Ok(queries),
        }
    }

    /// None if `collection` is not given. Its whole text is tried as one id before it is split at commas.
    fn named_classes(&self, project: &ProjectContext) -> Result<Option<Vec<ClassIndex>>> {
        let Some(text) = &self.collection else { return Ok(None) };
        let revision = &project.snapshot.revision;
        if let Some(only) = revision.class_index(text) {
            return Ok(Some(vec![only]));
        }
        let mut classes = Vec::new();
        for id in text.split(',') {
            match revision.class_index(id) {
                Some(class) => classes.push(class),
                None => return Err(COLLECTION.error(format!("there is no collection `{id}`"))),
            }
        }
        Ok(Some(classes))
    }
}

/// Also refuses a system that the project cannot be brought into, even if no box is given in it.
fn bbox_window(
    project: &ProjectContext,
    bbox: &BboxParams,
    filter: &FilterParams,
) -> Result<Option<Arc<QueryBox>>> {
    if let Some(crs) = bbox.crs {
        ResolvedCrs::named(project, crs, &BBOX_CRS)?;
    }
    if let Some(crs) = filter.crs {
        ResolvedCrs::named(project, crs, &FILTER_CRS)?;
    }
    spatial::bbox_window(project, bbox)
}
