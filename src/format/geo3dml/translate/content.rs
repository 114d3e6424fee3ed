//! The order that the OGC and ISO schemas ask of children, for the elements that exporters get wrong.

use crate::model::markup::{Element, local_name};

/// The index of `child` among the children that the schema allows in `parent`. Its prefix is ignored.
fn schema_position(parent: &str, child: &str) -> Option<usize> {
    let child = local_name(child);
    allowed_children(parent).iter().position(|name| local_name(name) == child)
}

/// Whether the schema has a place for `child` in `parent`.
pub fn is_allowed(parent: &str, child: &str) -> bool {
    schema_position(parent, child).is_some()
}

/// The name of `child` with the prefix that the schema gives it in `parent`, if it has a place there.
pub fn schema_name(parent: &str, child: &str) -> Option<&'static str> {
    let position = schema_position(parent, child)?;
    allowed_children(parent).get(position).copied()
}

/// Puts children into their namespaces and their order, and adds the required ones. Unknown ones go last.
pub fn arrange(parent: &str, children: &mut Vec<Element>) {
    for required in required_children(parent) {
        if !children.iter().any(|child| child.local() == local_name(required)) {
            children.push(Element::new(required));
        }
    }
    for child in children.iter_mut() {
        if let Some(name) = schema_name(parent, &child.name) {
            name.clone_into(&mut child.name);
        }
    }
    children.sort_by_cached_key(|child| schema_position(parent, &child.name).unwrap_or(usize::MAX));
}

/// Arranges the children of `element`, and of every element below it.
pub fn arrange_deep(element: &mut Element) {
    element.walk_mut(&mut |element| arrange(&element.name, &mut element.children));
}

/// The children that must be present. Each of them is valid when empty.
fn required_children(parent: &str) -> &'static [&'static str] {
    match parent {
        "swe:Quantity" | "swe:QuantityRange" | "swe:Time" | "swe:TimeRange" => &["swe:uom"],
        "swe:DataArray" | "swe:Matrix" => &["swe:elementCount", "swe:elementType"],
        "MD_Metadata" => &["gmd:contact", "gmd:dateStamp", "gmd:identificationInfo"],
        "gmd:CI_ResponsibleParty" => &["gmd:role"],
        _ => &[],
    }
}

/// The children that the schema allows, in its order. Empty for an element that this table does not cover.
fn allowed_children(parent: &str) -> &'static [&'static str] {
    match parent {
        "swe:Quantity" | "swe:QuantityRange" | "swe:Time" | "swe:TimeRange" => &[
            "swe:extension",
            "swe:identifier",
            "swe:label",
            "swe:description",
            "swe:quality",
            "swe:nilValues",
            "swe:uom",
            "swe:constraint",
            "swe:value",
        ],
        "swe:Text" | "swe:Count" | "swe:CountRange" | "swe:Boolean" | "swe:Category"
        | "swe:CategoryRange" => &[
            "swe:extension",
            "swe:identifier",
            "swe:label",
            "swe:description",
            "swe:quality",
            "swe:nilValues",
            "swe:codeSpace",
            "swe:constraint",
            "swe:value",
        ],
        "swe:Vector" | "swe:DataRecord" | "swe:DataChoice" => &[
            "swe:extension",
            "swe:identifier",
            "swe:label",
            "swe:description",
            "swe:choiceValue",
            "swe:coordinate",
            "swe:field",
            "swe:item",
        ],
        "swe:DataArray" | "swe:Matrix" => &[
            "swe:extension",
            "swe:identifier",
            "swe:label",
            "swe:description",
            "swe:elementCount",
            "swe:elementType",
            "swe:encoding",
            "swe:values",
        ],
        "MD_Metadata" => &[
            "gmd:fileIdentifier",
            "gmd:language",
            "gmd:characterSet",
            "gmd:parentIdentifier",
            "gmd:hierarchyLevel",
            "gmd:hierarchyLevelName",
            "gmd:contact",
            "gmd:dateStamp",
            "gmd:metadataStandardName",
            "gmd:metadataStandardVersion",
            "gmd:dataSetURI",
            "gmd:locale",
            "gmd:spatialRepresentationInfo",
            "gmd:referenceSystemInfo",
            "gmd:metadataExtensionInfo",
            "gmd:identificationInfo",
            "gmd:contentInfo",
            "gmd:distributionInfo",
            "gmd:dataQualityInfo",
            "gmd:portrayalCatalogueInfo",
            "gmd:metadataConstraints",
            "gmd:applicationSchemaInfo",
            "gmd:metadataMaintenance",
        ],
        "gmd:CI_ResponsibleParty" => {
            &["gmd:individualName", "gmd:organisationName", "gmd:positionName", "gmd:contactInfo", "gmd:role"]
        }
        "gmd:CI_Contact" => &[
            "gmd:phone",
            "gmd:address",
            "gmd:onlineResource",
            "gmd:hoursOfService",
            "gmd:contactInstructions",
        ],
        "gmd:CI_Address" => &[
            "gmd:deliveryPoint",
            "gmd:city",
            "gmd:administrativeArea",
            "gmd:postalCode",
            "gmd:country",
            "gmd:electronicMailAddress",
        ],
        "se:Description" => &["se:Title", "se:Abstract"],
        "se:Graphic" => &[
            "se:ExternalGraphic",
            "se:Mark",
            "se:Opacity",
            "se:Size",
            "se:Rotation",
            "se:AnchorPoint",
            "se:Displacement",
        ],
        "se:Mark" => &[
            "se:WellKnownName",
            "se:OnlineResource",
            "se:InlineContent",
            "se:Format",
            "se:MarkIndex",
            "se:Fill",
            "se:Stroke",
        ],
        "se:Stroke" | "se:Fill" => &["se:GraphicFill", "se:GraphicStroke", "se:SvgParameter"],
        "se:Rule" => &["se:Name", "se:Description", "se:LegendGraphic"],
        "se:FeatureTypeStyle" => &[
            "se:Name",
            "se:Description",
            "se:FeatureTypeName",
            "se:CoverageName",
            "se:SemanticTypeIdentifier",
            "se:OnlineResource",
        ],
        "se:PolygonSymbolizer" => &[
            "se:Name",
            "se:Description",
            "se:BaseSymbolizer",
            "se:Geometry",
            "se:Fill",
            "se:Stroke",
            "se:Displacement",
            "se:PerpendicularOffset",
        ],
        _ if parent.ends_with("Symbolizer") => &[
            "se:Name",
            "se:Description",
            "se:BaseSymbolizer",
            "se:Geometry",
            "se:Graphic",
            "se:Stroke",
            "se:PerpendicularOffset",
            "se:Label",
            "se:Font",
            "se:LabelPlacement",
            "se:Halo",
            "se:Fill",
            "se:Opacity",
            "se:ChannelSelection",
            "se:OverlapBehavior",
            "se:ColorMap",
            "se:ContrastEnhancement",
            "se:ShadedRelief",
            "se:ImageOutline",
        ],
        "gml:AbstractGML" => &[
            "gml:metaDataProperty",
            "gml:description",
            "gml:descriptionReference",
            "gml:identifier",
            "gml:name",
            "gml:boundedBy",
            "gml:location",
        ],
        _ => &[],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn children_get_their_prefix_their_order_and_what_is_required() {
        let mut children = ["colour", "value", "gml:description"].map(Element::new).to_vec();
        arrange("swe:Quantity", &mut children);
        let names: Vec<&str> = children.iter().map(|child| child.name.as_str()).collect();
        assert_eq!(names, ["swe:description", "swe:uom", "swe:value", "colour"]);
    }
}
