//! What a project is made of, above its features: models, maps, layers and styles.

pub mod layers;
pub mod maps;
pub mod models;
pub mod styles;

use super::access::ProjectContext;
use super::links::{Link, json_link, link};
use super::problem::Result;
use crate::format::OutputFormat;
use crate::model::project::Layer;

/// The items that have this parent, in a list that is sorted by parent.
fn children_of<T, P: Copy + Ord>(parent: P, all: &[T], parent_of: impl Fn(&T) -> P) -> &[T] {
    let start = all.partition_point(|item| parent_of(item) < parent);
    let end = all.partition_point(|item| parent_of(item) <= parent);
    &all[start..end]
}

/// The links of a model or a map, each of which has a Geo3DML document of its own.
fn links_with_document(project: &ProjectContext, list: &str, id: &str) -> Vec<Link> {
    vec![
        json_link("self", project.url(&[list, id])),
        link("document", OutputFormat::Xml.media_type(), project.url(&[list, id, "document"])),
    ]
}

/// Reads a layer with the rules of its styles, which the layers that a snapshot keeps in memory lack.
async fn load_layer(project: &ProjectContext, position: usize) -> Result<Layer> {
    let mut layers = project.snapshot.layers(position..position + 1).await?;
    Ok(layers.remove(0))
}
