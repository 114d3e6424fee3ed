//! The order that the OGC and ISO schemas ask of children, for the elements that exporters get wrong.

use crate::model::markup::{Element, local_name};

/// Children in order. One marked `!` is required, and is valid when empty.
fn model(name: &str) -> &'static str {
    match name {
        "swe:Quantity" | "swe:QuantityRange" | "swe:Time" | "swe:TimeRange" => {
            "swe:extension swe:identifier swe:label swe:description swe:quality swe:nilValues swe:uom! swe:constraint swe:value"
        }
        "swe:Text" | "swe:Count" | "swe:CountRange" | "swe:Boolean" | "swe:Category"
        | "swe:CategoryRange" => {
            "swe:extension swe:identifier swe:label swe:description swe:quality swe:nilValues swe:codeSpace swe:constraint swe:value"
        }
        "swe:Vector" | "swe:DataRecord" | "swe:DataChoice" => {
            "swe:extension swe:identifier swe:label swe:description swe:choiceValue swe:coordinate swe:field swe:item"
        }
        "swe:DataArray" | "swe:Matrix" => {
            "swe:extension swe:identifier swe:label swe:description swe:elementCount! swe:elementType! swe:encoding swe:values"
        }
        "MD_Metadata" => {
            "gmd:fileIdentifier gmd:language gmd:characterSet gmd:parentIdentifier gmd:hierarchyLevel \
             gmd:hierarchyLevelName gmd:contact! gmd:dateStamp! gmd:metadataStandardName gmd:metadataStandardVersion \
             gmd:dataSetURI gmd:locale gmd:spatialRepresentationInfo gmd:referenceSystemInfo gmd:metadataExtensionInfo \
             gmd:identificationInfo! gmd:contentInfo gmd:distributionInfo gmd:dataQualityInfo gmd:portrayalCatalogueInfo \
             gmd:metadataConstraints gmd:applicationSchemaInfo gmd:metadataMaintenance"
        }
        "gmd:CI_ResponsibleParty" => {
            "gmd:individualName gmd:organisationName gmd:positionName gmd:contactInfo gmd:role!"
        }
        "gmd:CI_Contact" => {
            "gmd:phone gmd:address gmd:onlineResource gmd:hoursOfService gmd:contactInstructions"
        }
        "gmd:CI_Address" => {
            "gmd:deliveryPoint gmd:city gmd:administrativeArea gmd:postalCode gmd:country gmd:electronicMailAddress"
        }
        "se:Description" => "se:Title se:Abstract",
        "se:Graphic" => {
            "se:ExternalGraphic se:Mark se:Opacity se:Size se:Rotation se:AnchorPoint se:Displacement"
        }
        "se:Mark" => {
            "se:WellKnownName se:OnlineResource se:InlineContent se:Format se:MarkIndex se:Fill se:Stroke"
        }
        "se:Stroke" | "se:Fill" => "se:GraphicFill se:GraphicStroke se:SvgParameter",
        "se:Rule" => "se:Name se:Description se:LegendGraphic",
        "se:FeatureTypeStyle" => {
            "se:Name se:Description se:FeatureTypeName se:CoverageName se:SemanticTypeIdentifier se:OnlineResource"
        }
        "se:PolygonSymbolizer" => {
            "se:Name se:Description se:BaseSymbolizer se:Geometry se:Fill se:Stroke se:Displacement se:PerpendicularOffset"
        }
        _ if name.ends_with("Symbolizer") => {
            "se:Name se:Description se:BaseSymbolizer se:Geometry se:Graphic se:Stroke se:PerpendicularOffset se:Label \
             se:Font se:LabelPlacement se:Halo se:Fill se:Opacity se:ChannelSelection se:OverlapBehavior se:ColorMap \
             se:ContrastEnhancement se:ShadedRelief se:ImageOutline"
        }
        "gml:AbstractGML" => {
            "gml:metaDataProperty gml:description gml:descriptionReference gml:identifier gml:name gml:boundedBy gml:location"
        }
        _ => "",
    }
}

/// The name that the schema gives to this child of `parent`, if it has a place for it.
pub fn place(parent: &str, child: &str) -> Option<(usize, &'static str)> {
    let names = model(parent).split_ascii_whitespace().map(|name| name.trim_end_matches('!'));
    names.enumerate().find(|(_, name)| local_name(name) == local_name(child))
}

/// Puts children into their namespaces and their order, and adds the required ones. Unknown ones go last.
pub fn arrange(parent: &str, children: &mut Vec<Element>) {
    for required in model(parent).split_ascii_whitespace().filter_map(|name| name.strip_suffix('!')) {
        if !children.iter().any(|child| child.local() == local_name(required)) {
            children.push(Element::new(required));
        }
    }
    for child in children.iter_mut() {
        if let Some((_, name)) = place(parent, &child.name) {
            name.clone_into(&mut child.name);
        }
    }
    children.sort_by_cached_key(|child| place(parent, &child.name).map_or(usize::MAX, |place| place.0));
}

pub fn arrange_deep(element: &mut Element) {
    element.walk_mut(&mut |element| arrange(&element.name, &mut element.children));
}
