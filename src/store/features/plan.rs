//! Shares a query out among the index, SQL, and the test in memory.

use super::query::FeatureQuery;
use super::sql;
use crate::filter::Expr;
use crate::model::feature::FeatureClass;
use crate::store::index::IndexPlan;

/// A feature matches if it passes `in_sql`, `in_memory` and the query's `bbox`. The index only saves work.
pub struct QueryPlan {
    pub index: Option<IndexPlan>,
    pub in_sql: Option<Expr>,
    pub in_memory: Option<Expr>,
}

impl QueryPlan {
    pub fn new(query: &FeatureQuery, class: &FeatureClass) -> Self {
        let native_box = |numbers: &[f64]| query.windows.get(numbers).map(|window| window.search_bounds);
        let mut index_plans = Vec::new();
        if let Some(window) = &query.bbox {
            index_plans.push(IndexPlan::Place(window.search_bounds));
        }
        let mut sql_terms = Vec::new();
        let mut memory_terms = Vec::new();
        let terms = query.filter.clone().map(Expr::into_conjuncts).unwrap_or_default();
        for term in terms {
            let index_plan = IndexPlan::for_filter(&term, class, &native_box);
            // Nearly every candidate passes a simple test that the index has applied. Confirming it in
            // memory is cheaper than having the server parse the row's JSON as well.
            let is_nearly_decided = index_plan.is_some() && !matches!(term, Expr::And(_) | Expr::Or(_));
            if !is_nearly_decided && sql::is_translatable(&term) {
                sql_terms.push(term);
            } else {
                memory_terms.push(term);
            }
            if let Some(plan) = index_plan {
                index_plans.push(plan);
            }
        }
        let index = IndexPlan::all(index_plans);
        match conjunction(sql_terms) {
            // Terms that each fit in a statement may have too many values together.
            Some(in_sql) if !sql::is_translatable(&in_sql) => {
                Self { index, in_sql: None, in_memory: query.filter.clone() }
            }
            in_sql => Self { index, in_sql, in_memory: conjunction(memory_terms) },
        }
    }
}

fn conjunction(terms: Vec<Expr>) -> Option<Expr> {
    if terms.is_empty() { None } else { Some(Expr::And(terms)) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::cql2_text;
    use crate::model::field::{FieldDefinition, FieldKind};

    fn plan(filter: &str) -> QueryPlan {
        let fields = vec![FieldDefinition::new("depth", FieldKind::Quantity)];
        let class = FeatureClass { fields, ..FeatureClass::default() };
        let mut filter = cql2_text::parse(filter).unwrap();
        filter.bind(&|name| class.property_type(name)).unwrap();
        QueryPlan::new(&FeatureQuery { filter: Some(filter), ..FeatureQuery::default() }, &class)
    }

    /// The service test that holds the three steps to the same answer steers filters in these ways.
    #[test]
    fn the_wording_of_a_filter_decides_which_step_applies_it() {
        let direct = plan("depth < 5");
        assert!(direct.index.is_some() && direct.in_sql.is_none() && direct.in_memory.is_some());

        let negated = plan("NOT NOT (depth < 5)");
        assert!(negated.index.is_none() && negated.in_sql.is_some() && negated.in_memory.is_none());

        let computed = plan("NOT NOT (depth < 5) OR 1 + 1 = 3");
        assert!(computed.index.is_none() && computed.in_sql.is_none() && computed.in_memory.is_some());
    }
}
