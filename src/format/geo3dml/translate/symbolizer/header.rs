//! What a style, a rule or a symbolizer has from Symbology Encoding: its name, description, stroke and so on.

use crate::format::geo3dml::translate::content;
use crate::format::geo3dml::translate::findings::PendingFindings;
use crate::format::geo3dml::translate::leaf::take_text;
use crate::model::markup::Element;

/// Makes the Symbology Encoding children of `parent` valid, and reports those that it has no place for.
pub fn conform_header(parent: &str, children: &mut Vec<Element>, findings: &mut PendingFindings) {
    content::arrange(parent, children);
    for child in children.iter_mut() {
        if text_wrapper(&child.name).is_some() || content::is_allowed(parent, &child.name) {
            conform_child(child);
        } else {
            findings.report_kept(std::slice::from_ref(child));
        }
    }
    children.retain(|child| {
        let needs_content =
            matches!(child.name.as_str(), "se:Description" | "se:Geometry" | "se:OnlineResource");
        !(needs_content && child.is_blank())
    });
}

/// The child in which the schema wants an element's text, where exporters write it directly.
fn text_wrapper(name: &str) -> Option<&'static str> {
    match name {
        "se:Description" => Some("se:Abstract"),
        "se:Geometry" => Some("ogc:PropertyName"),
        _ => None,
    }
}

fn conform_child(child: &mut Element) {
    if let Some(wrapper) = text_wrapper(&child.name)
        && child.children.is_empty()
    {
        let text = std::mem::take(&mut child.text);
        child.children.push(Element::leaf(wrapper, text));
    }
    child.walk_mut(&mut |element| {
        if element.local() == "CssParameter" {
            element.name = "se:SvgParameter".into();
        }
    });
    content::arrange_deep(child);
}

/// Replaces the text of a symbolizer's abstract. An abstract that would be empty is left out.
pub fn edit_abstract(symbolizer: &mut Element, edit: impl FnOnce(&str) -> String) {
    let mut description =
        symbolizer.take_child("Description").unwrap_or_else(|| Element::new("se:Description"));
    let old_text = match take_text(&mut description, "Abstract") {
        Some(text) => text,
        None => std::mem::take(&mut description.text),
    };
    let new_text = edit(&old_text);
    if !new_text.is_empty() {
        description.children.push(Element::leaf("se:Abstract", new_text));
    }
    if !description.is_blank() {
        symbolizer.children.push(description);
    }
    content::arrange(&symbolizer.name, &mut symbolizer.children);
}
