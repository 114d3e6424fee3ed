//! The stored bytes of features, their classes, their coverages and their relations.

use super::{assert_stored, compact, elements, some};
use crate::geometry::Geometry;
use crate::model::coverage::{Column, Coverage, NilWords, PropertyField, SamplingTarget, ValueKind, Values};
use crate::model::feature::{Derivation, Feature, FeatureClass, Field, Member, Relation, Representation};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::position::{ModelIndex, Ordinal};
use crate::model::shape::Shape;
use crate::store::forms::{
    self, ColumnData, FeatureColumns, FeatureEncoder, PageLayout, decode_feature, from_json, spool_feature,
    to_json, unspool_feature,
};

fn definition(name: &str) -> FieldDefinition {
    FieldDefinition { name: name.into(), ..FieldDefinition::default() }
}

fn shape(id: &str) -> Shape {
    Shape::new(Object::with_id(id), Geometry::Unknown)
}

fn class_with_fields(names: &[&str]) -> FeatureClass {
    FeatureClass { fields: names.iter().map(|name| definition(name)).collect(), ..FeatureClass::default() }
}

#[test]
fn element() {
    let element = Element {
        name: "gml:a".into(),
        attributes: vec![("k".into(), "v".into())],
        text: "before".into(),
        children: elements("b"),
        tail: "after".into(),
    };
    let json = r#"{"name":"gml:a", "attributes":[["k","v"]], "text":"before", "children":[{"name":"b"}],
        "tail":"after"}"#;
    assert_stored(&element, json);
    assert_stored(&Element::default(), "{}");
}

#[test]
fn markup_may_nest_deeper_than_the_json_parser_allows_by_default() {
    let mut element = Element::new("leaf");
    for _ in 0..100 {
        element = Element::parent("branch", [element]);
    }
    assert_eq!(from_json::<Element>(&to_json(&element)).unwrap(), element);
}

#[test]
fn object() {
    let object = Object {
        id: "1".into(),
        xml_id: some("_1"),
        name: some("n"),
        description: some("d"),
        notes: vec![("note".into(), "x".into())],
        standard: elements("s"),
        attributes: vec![("srsName".into(), "y".into())],
        extras: elements("e"),
        same_as: some("other"),
        labels: vec![(2, "l".into())],
    };
    let json = r#"{"id":"1", "xmlId":"_1", "name":"n", "description":"d", "notes":[["note","x"]],
        "standard":[{"name":"s"}], "attributes":[["srsName","y"]], "extras":[{"name":"e"}],
        "sameAs":"other", "labels":[[2,"l"]]}"#;
    assert_stored(&object, json);
    assert_stored(&Object::default(), "{}");
}

#[test]
fn feature_class() {
    let class = FeatureClass {
        element_count: 0,
        object: Object::with_id("c"),
        model: ModelIndex::new(1),
        schema_header: elements("h"),
        fields: vec![definition("f")],
        first: Ordinal::new(2),
        count: 3,
        extent: Some([1.0, 2.0, 3.0, 4.0, 5.0, 6.5]),
        geometry_kinds: vec!["GeoTin".into()],
        property_fields: vec![PropertyField { name: "p".into(), unit: None, range: None }],
        needs_2024: true,
    };
    let json = r#"{"object":{"id":"c"}, "model":1, "schemaHeader":[{"name":"h"}], "fields":[{"name":"f"}],
        "first":2, "count":3, "extent":[1.0,2.0,3.0,4.0,5.0,6.5], "geometryKinds":["GeoTin"],
        "propertyFields":[{"name":"p","unit":null,"range":null}], "needs2024":true}"#;
    assert_stored(&class, json);
    assert_stored(&FeatureClass::default(), "{}");

    let field = PropertyField { name: "p".into(), unit: some("m"), range: Some([1.0, 2.0]) };
    assert_stored(&field, r#"{"name":"p", "unit":"m", "range":[1.0,2.0]}"#);
}

#[test]
fn field_definition() {
    let definition = FieldDefinition {
        name: "1".into(),
        xml_name: some("_1"),
        kind: FieldKind::Count,
        component: Some(Element::new("c")),
    };
    assert_stored(&definition, r#"{"name":"1", "xmlName":"_1", "kind":"Count", "component":{"name":"c"}}"#);
    assert_stored(&FieldDefinition::default(), "{}");

    let kinds = "Text Count Quantity Boolean Time Category CountRange QuantityRange TimeRange CategoryRange \
        Vector DataRecord DataChoice DataArray Matrix";
    for name in kinds.split(' ') {
        assert_stored(&FieldKind::from_name(name).unwrap(), &format!("\"{name}\""));
    }
}

#[test]
fn representation() {
    let representation = Representation {
        name: some("n"),
        lod: Some(0),
        shape: Some(shape("s")),
        coverages: vec![Coverage::default()],
        extras: elements("e"),
    };
    let json = r#"{"name":"n", "lod":0, "shape":{"parts":[{"id":"s"}]}, "coverages":[{}],
        "extras":[{"name":"e"}]}"#;
    assert_stored(&representation, json);
    assert_stored(&Representation::default(), "{}");
    assert_stored(&Shape::default(), r#"{"parts":[]}"#);
    assert_stored(&vec![Derivation::Exact, Derivation::Approximate], r#"["exact", "approximate"]"#);
}

#[test]
fn coverage() {
    let coverage = Coverage {
        object: Object::with_id("c"),
        target: Some(SamplingTarget::Face),
        frame: some("f"),
        domain: Some(shape("d")),
        domain_is_frame: true,
        kept: elements("k"),
        schema_header: elements("h"),
        columns: vec![Column::default()],
    };
    let json = r#"{"object":{"id":"c"}, "target":"FACE", "frame":"f", "domain":{"parts":[{"id":"d"}]},
        "domainIsFrame":true, "kept":[{"name":"k"}], "schemaHeader":[{"name":"h"}], "columns":[{}]}"#;
    assert_stored(&coverage, json);
    assert_stored(&SamplingTarget::ALL.to_vec(), r#"["VERTEX", "EDGE", "FACE", "VOXEL"]"#);
}

#[test]
fn column() {
    let column = Column {
        definition: definition("f"),
        object: Object::with_id("a"),
        unit: some("m"),
        value_kind: ValueKind::Count,
        count: 4,
        dimensions: vec![2, 3],
        ragged: true,
        array_ids: vec!["i".into()],
        nils: NilWords::new(ValueKind::Count, vec![u64::MAX]),
        range: Some([-1.0, 1.0]),
        values: Values::default(),
    };
    let json = r#"{"definition":{"name":"f"}, "object":{"id":"a"}, "unit":"m", "valueKind":"Count",
        "count":4, "dimensions":[2,3], "ragged":true, "arrayIds":["i"], "nils":[18446744073709551615],
        "range":[-1.0,1.0]}"#;
    assert_stored(&column, json);

    let kinds = vec![ValueKind::Quantity, ValueKind::Count, ValueKind::Boolean, ValueKind::Category];
    assert_stored(&kinds, r#"["Quantity", "Count", "Boolean", "Category"]"#);
}

#[test]
fn column_values() {
    let words = vec![1, Values::NULL];
    let mut data = Vec::new();
    forms::encode_words(&words, &mut data);
    assert_eq!(data, [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xF8, 0x7F]);
    assert_eq!(forms::decode_column_data(&data).unwrap(), ColumnData::Whole(words));

    let categories = ["a".to_owned(), "b".to_owned()];
    let text = Some(r#"["a","b"]"#);
    assert_eq!(forms::encode_categories(&categories).as_deref(), text);
    assert_eq!(forms::decode_categories(text).unwrap(), categories);
    assert_eq!(forms::encode_categories(&[]), None);
}

#[test]
fn paged_column() {
    let layout = PageLayout { page_len: 1000, word_count: 65_537 };
    let data = [1, 0, 1, 0, 0, 0, 0, 0, 0xE8, 3, 0, 0];
    assert_eq!(layout.encode(), data);
    assert_eq!(forms::decode_column_data(&data).unwrap(), ColumnData::Paged(layout));
    assert!(forms::decode_column_data(&data[..11]).is_err());
}

#[test]
fn relation() {
    let relation = Relation {
        object: Object::with_id("r"),
        model: ModelIndex::new(1),
        kind: "k".into(),
        relationship: some("p"),
        source_role: some("s"),
        source: Member { feature: Some(Ordinal::new(0)), id: "1".into(), xml_id: some("_1") },
        target_role: some("t"),
        targets: vec![Member::default()],
    };
    let json = r#"{"object":{"id":"r"}, "model":1, "kind":"k", "relationship":"p", "sourceRole":"s",
        "source":{"feature":0,"id":"1","xmlId":"_1"}, "targetRole":"t", "targets":[{}]}"#;
    assert_stored(&relation, json);
    assert_stored(&Relation::default(), "{}");
}

#[track_caller]
fn assert_columns(feature: &Feature, class: &FeatureClass, columns: FeatureColumns) {
    assert_eq!(FeatureEncoder::default().encode(feature, class), columns);
    assert_eq!(decode_feature(columns, class).unwrap().feature, *feature);
    assert_eq!(unspool_feature(&spool_feature(feature)).unwrap(), *feature);
}

const BARE_COLUMNS: FeatureColumns =
    FeatureColumns { id: "", name: None, properties: "{}", shape_id: None, detail: None };

#[test]
fn a_plain_feature_has_no_detail() {
    let list = Value::List(vec![Value::Null, Value::Boolean(true), Value::Integer(-1), Value::Number(2.0)]);
    let record = Value::Record(vec![("z".into(), Value::Text("t".into())), ("a".into(), Value::Null)]);
    let feature = Feature {
        object: Object::named("f", "n"),
        fields: vec![Field::new(0, list), Field::new(2, record)],
        geometries: vec![Representation::of_shape(shape("s"))],
        ..Feature::default()
    };
    let class = class_with_fields(&["list", "unset", "\"record\""]);
    let properties = r#"{"list":[null,true,-1,2.0],"\"record\"":{"z":"t","a":null}}"#;
    let columns = FeatureColumns { id: "f", name: Some("n"), properties, shape_id: Some("s"), detail: None };
    assert_columns(&feature, &class, columns);
    assert_columns(&Feature::default(), &class, BARE_COLUMNS);
}

#[test]
fn a_feature_with_every_field_set() {
    let field = Field { position: 1, value: Value::Integer(2), component: Some(Box::new(Element::new("c"))) };
    let feature = Feature {
        object: Object::named("f", "n"),
        fields: vec![Field::new(0, Value::Integer(1)), field],
        geometries: vec![Representation::of_shape(shape("s"))],
        derivation: Some(Derivation::Exact),
        needs_2024: true,
        has_gaps: true,
    };
    let detail = compact(
        r#"{"object":{"id":"f","name":"n"}, "components":[["b",{"name":"c"}]],
        "geometries":[{"shape":{"parts":[{"id":"s"}]}}], "derivation":"exact", "needs_2024":true,
        "has_gaps":true}"#,
    );
    let columns = FeatureColumns {
        id: "f",
        name: Some("n"),
        properties: r#"{"a":1,"b":2}"#,
        shape_id: Some("s"),
        detail: Some(&detail),
    };
    assert_columns(&feature, &class_with_fields(&["a", "b"]), columns);
}

#[test]
fn a_detail_always_has_an_object_and_geometries() {
    let feature = Feature { needs_2024: true, ..Feature::default() };
    let detail = Some(r#"{"object":{},"geometries":[],"needs_2024":true}"#);
    assert_columns(&feature, &FeatureClass::default(), FeatureColumns { detail, ..BARE_COLUMNS });
}

#[test]
fn an_unbounded_feature_is_marked_as_endless() {
    let through = Box::new(Geometry::Point { at: [0.0; 3], flat: false });
    let plane = Shape::new(Object::default(), Geometry::Plane { through, normal: [0.0, 0.0, 1.0] });
    let feature = Feature { geometries: vec![Representation::of_shape(plane)], ..Feature::default() };
    let class = FeatureClass::default();
    let detail = Some(r#"{"object":{},"geometries":[{"shape":{"parts":[{},{}]}}],"endless":true}"#);
    assert_eq!(FeatureEncoder::default().encode(&feature, &class).detail, detail);
    assert!(decode_feature(FeatureColumns { detail, ..BARE_COLUMNS }, &class).unwrap().unbounded);
}

#[test]
fn an_unknown_key_in_a_feature_is_an_error() {
    let class = class_with_fields(&["a"]);
    let unknown_field = FeatureColumns { properties: r#"{"b":1}"#, ..BARE_COLUMNS };
    assert!(decode_feature(unknown_field, &class).is_err());
    let unknown_detail = FeatureColumns { detail: Some(r#"{"unknown":1}"#), ..BARE_COLUMNS };
    assert!(decode_feature(unknown_detail, &class).is_err());
}
