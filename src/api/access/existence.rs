//! Tells that what a request names exists, without making the answer, so that a 304 costs little.

use super::context::ProjectContext;
use crate::api::problem::Result;

/// False if it does not, or if only the route can tell.
pub async fn is_known_to_exist(project: &ProjectContext, path: &str) -> Result<bool> {
    let parts = project.snapshot.project();
    for (name, id) in project.path.iter() {
        let exists = match name {
            "project" => true,
            "collection" => project.class().is_ok(),
            "layer" => parts.layers.iter().any(|layer| layer.object.id == id),
            "model" => parts.models.iter().any(|model| model.id == id),
            "map" => parts.maps.iter().any(|map| map.id == id),
            "feature" => project.feature().await?.summary.kind.is_some() || !path.ends_with("/geometry"),
            "path" => project.snapshot.file_size(id).await?.is_some(),
            _ => false,
        };
        if !exists {
            return Ok(false);
        }
    }
    Ok(true)
}
