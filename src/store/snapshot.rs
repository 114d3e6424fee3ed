//! The handle through which one revision is read.

use std::ops::Range;
use std::sync::Arc;

use super::cache::{CacheKey, Loaded};
use super::pool::Pool;
use super::revision::{DefinitionReader, Revision};
use super::tables::Table;
use super::{Result, RevisionId, Store, StoreError, forms};
use crate::memory::Account;
use crate::model::feature::FeatureClass;
use crate::model::finding::Report;
use crate::model::portrayal::Portrayal;
use crate::model::position::{ClassIndex, LayerIndex};
use crate::model::project::{Layer, Project};
use crate::model::style::Style;

/// A style's text, its rules, and the answer that is made of them.
const MEMORY_PER_STYLE_BYTE: u64 = 16;

/// One revision, and the server to read it from. It holds no connection. Other modules of the store add
/// the methods for features, relations and files.
#[derive(Clone)]
pub struct Snapshot {
    pub store: Arc<Store>,
    pub(super) pool: Pool,
    pub revision: Arc<Revision>,
    /// The account of the request that reads through it.
    pub memory: Account,
}

impl Store {
    pub async fn snapshot(self: &Arc<Self>, id: RevisionId) -> Result<Snapshot> {
        let pool = self.pool_for(id).await.clone();
        let load = async {
            let revision = Revision::fetch(&pool, id).await?;
            Ok(Loaded { bytes: revision.bytes, value: revision })
        };
        let revision = self.cache.get_or_load(id, CacheKey::Revision, load).await?;
        Ok(Snapshot { store: self.clone(), pool, revision, memory: self.memory.account() })
    }
}

impl Snapshot {
    pub fn id(&self) -> RevisionId {
        self.revision.id
    }

    pub fn project(&self) -> &Project {
        &self.revision.project
    }

    pub fn class(&self, index: ClassIndex) -> &FeatureClass {
        self.revision.class_at(index)
    }

    /// Fails if the project has been deleted. Its rows are then removed bit by bit, so a read that does not
    /// know how many rows to expect must call this afterwards.
    pub(super) async fn ensure_live(&self) -> Result<()> {
        if self.id().is_live(&self.pool).await? { Ok(()) } else { Err(StoreError::Deleted) }
    }

    /// The hash of the bytes that were uploaded.
    pub async fn sha256(&self) -> Result<String> {
        let sql = "SELECT sha256 FROM revisions WHERE id = $1";
        let sha256 = sqlx::query_scalar(sql).bind(self.id()).fetch_optional(&self.pool).await?;
        sha256.ok_or(StoreError::Deleted)
    }

    pub async fn report(&self) -> Result<Report> {
        let sql = "SELECT report::text FROM revisions WHERE id = $1";
        let text: Option<String> = sqlx::query_scalar(sql).bind(self.id()).fetch_optional(&self.pool).await?;
        Ok(forms::from_json(&text.ok_or(StoreError::Deleted)?)?)
    }

    /// The layers at these positions, with their styles in full. Their memory is kept.
    pub async fn layers(&self, positions: Range<usize>) -> Result<Vec<Layer>> {
        let all = &self.project().layers;
        let first_style = count_styles(&all[..positions.start]);
        let mut layers = all[positions].to_vec();
        let style_positions = first_style..first_style + count_styles(&layers);
        self.memory.reserve(self.style_memory(&style_positions).await?).await?.keep();
        let mut definitions = DefinitionReader::new(&self.pool, self.id());
        let styles: Vec<Style> = definitions.fetch(Table::Styles, style_positions).await?;
        let slots = layers.iter_mut().flat_map(|layer| &mut layer.styles);
        for (slot, style) in slots.zip(styles) {
            *slot = style;
        }
        Ok(layers)
    }

    async fn style_memory(&self, positions: &Range<usize>) -> Result<u64> {
        if positions.is_empty() {
            return Ok(0);
        }
        let sql = "
            SELECT coalesce(sum(octet_length(definition::text)), 0) FROM styles
            WHERE revision = $1 AND position >= $2 AND position < $3";
        let query =
            sqlx::query_scalar(sql).bind(self.id()).bind(positions.start as i32).bind(positions.end as i32);
        let stored_bytes: i64 = query.fetch_one(&self.pool).await?;
        Ok(MEMORY_PER_STYLE_BYTE * stored_bytes.cast_unsigned())
    }

    /// A layer's rules, ready to be applied to its class.
    pub async fn portrayal(&self, position: usize) -> Result<Arc<Portrayal>> {
        let key = CacheKey::Portrayal(LayerIndex::from_index(position));
        self.store.cache.get_or_load(self.id(), key, self.load_portrayal(position)).await
    }

    async fn load_portrayal(&self, position: usize) -> Result<Loaded<Portrayal>> {
        let layer = self.layers(position..position + 1).await?.remove(0);
        let portrayal = match layer.class {
            Some(class) => Portrayal::new(&layer.styles, self.class(class)),
            None => Portrayal::new(&layer.styles, &FeatureClass::default()),
        };
        Ok(Loaded { bytes: portrayal.bytes(), value: portrayal })
    }
}

fn count_styles(layers: &[Layer]) -> usize {
    layers.iter().map(|layer| layer.styles.len()).sum()
}
