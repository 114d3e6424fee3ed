//! What colouring by a property field must know of all the features of a class.

use super::{FeatureQuery, LoadLevel};
use crate::model::coverage::{Column, ValueKind};
use crate::model::portrayal::{ColorField, MAX_CATEGORIES};
use crate::model::position::ClassIndex;
use crate::store::{CacheKey, Loaded, Result, Snapshot};

impl Snapshot {
    /// None if no coverage of the class has a field of this name.
    pub async fn color_field(&self, class: ClassIndex, name: &str) -> Result<Option<ColorField>> {
        let fields = &self.class(class).property_fields;
        let Some(position) = fields.iter().position(|field| field.name == name) else { return Ok(None) };
        let mut field =
            ColorField { name: name.into(), range: fields[position].range, categories: Vec::new() };
        if field.range.is_none() {
            let key = CacheKey::Categories { class, field: position };
            let listed =
                self.store.cache.get_or_load(self.id(), key, self.list_categories(class, name)).await?;
            field.categories = listed.to_vec();
        }
        Ok(Some(field))
    }

    /// In the order in which they first occur.
    async fn list_categories(&self, class: ClassIndex, name: &str) -> Result<Loaded<Vec<String>>> {
        let is_wanted =
            |column: &Column| column.definition.name == name && column.value_kind == ValueKind::Category;
        let mut listed: Vec<String> = Vec::new();
        let mut scan = self.scan(FeatureQuery { class, ..FeatureQuery::default() }, 0);
        while listed.len() < MAX_CATEGORIES
            && let Some(mut batch) = scan.next_batch().await?
        {
            batch.retain(|record| record.feature.columns().any(is_wanted));
            let mut unloaded = batch.into_iter();
            while unloaded.len() > 0 {
                let loaded = self.load_batch(self.take_loadable(&mut unloaded), LoadLevel::Lazy).await?;
                let columns = loaded.records.iter().flat_map(|record| record.feature.columns());
                for category in
                    columns.filter(|column| is_wanted(column)).flat_map(|column| &column.values.categories)
                {
                    if listed.len() < MAX_CATEGORIES && !listed.contains(category) {
                        listed.push(category.clone());
                    }
                }
            }
        }
        Ok(Loaded { bytes: listed.iter().map(|name| size_of::<String>() + name.len()).sum(), value: listed })
    }
}
