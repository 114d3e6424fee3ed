//! What a search for features asks for.

use std::sync::Arc;

use crate::filter::{Expr, Operand};
use crate::geometry::crs::QueryBox;
use crate::model::position::ClassIndex;

#[derive(Clone, Default)]
pub struct FeatureQuery {
    pub class: ClassIndex,
    pub bbox: Option<Arc<QueryBox>>,
    /// Bound to the class.
    pub filter: Option<Expr>,
    pub windows: FilterWindows,
    /// Empty for document order.
    pub sort: Vec<SortKey>,
}

/// A sort order is cached under the `Debug` text of its keys.
#[derive(Clone, Debug)]
pub struct SortKey {
    /// Bound to the class.
    pub property: Operand,
    pub descending: bool,
}

/// The window for each spatial test in a filter. The test itself has only the numbers of its box, which may
/// be in another reference system than the features.
#[derive(Clone, Default)]
pub struct FilterWindows {
    entries: Vec<FilterWindow>,
}

#[derive(Clone)]
struct FilterWindow {
    numbers: Vec<f64>,
    window: Arc<QueryBox>,
}

impl FilterWindows {
    pub fn insert(&mut self, numbers: Vec<f64>, window: Arc<QueryBox>) {
        self.entries.push(FilterWindow { numbers, window });
    }

    pub(super) fn get(&self, numbers: &[f64]) -> Option<&QueryBox> {
        let entry = self.entries.iter().find(|entry| entry.numbers == numbers)?;
        Some(&entry.window)
    }
}

impl FeatureQuery {
    /// The window of `bbox`, and those of the filter.
    pub(super) fn all_windows(&self) -> impl Iterator<Item = &QueryBox> {
        let of_filter = self.windows.entries.iter().map(|entry| &*entry.window);
        self.bbox.as_deref().into_iter().chain(of_filter)
    }
}
