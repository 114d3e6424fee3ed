//! The stored bytes of styles, with their conditions, materials and lights.

use super::{assert_stored, elements, some};
use crate::filter::{Comparison, Expr, Operand, Type};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::style::{
    Library, Light, Mapping, Material, Rule, SceneStyle, Style, StyleSheet, Symbolizer, Texture,
};

#[test]
fn style() {
    let style = Style {
        object: Object::with_id("s"),
        sheet: StyleSheet { for_coverage: true, ..StyleSheet::default() },
        lost: some("l"),
    };
    assert_stored(&style, r#"{"object":{"id":"s"}, "sheet":{"forCoverage":true}, "lost":"l"}"#);

    let sheet = StyleSheet {
        for_coverage: true,
        attributes: vec![("k".into(), "v".into())],
        header: elements("h"),
        rules: vec![Rule::default()],
    };
    let json = r#"{"forCoverage":true, "attributes":[["k","v"]], "header":[{"name":"h"}], "rules":[{}]}"#;
    assert_stored(&sheet, json);
}

#[test]
fn rule() {
    let rule = Rule {
        header: elements("h"),
        filter: Some(Element::new("f")),
        condition: Some(Expr::Constant(false)),
        is_else: true,
        min_scale: Some(0.0),
        max_scale: Some(2.0),
        symbolizers: vec![Symbolizer::default()],
    };
    let json = r#"{"header":[{"name":"h"}], "filter":{"name":"f"}, "condition":{"constant":false},
        "isElse":true, "minScale":0.0, "maxScale":2.0, "symbolizers":[{}]}"#;
    assert_stored(&rule, json);
}

#[test]
fn conditions() {
    let one = || Operand::Number(1.0);
    let two = || Operand::Number(2.0);
    let conditions = vec![
        Expr::And(vec![Expr::Constant(true)]),
        Expr::Or(vec![Expr::Constant(false)]),
        Expr::Not(Box::new(Expr::Constant(true))),
        Expr::Compare(Comparison::Less, one(), two()),
        Expr::Like(one(), two()),
        Expr::In(one(), vec![two()]),
        Expr::IsNull(one()),
        Expr::Intersects(vec![1.0, 2.0, 3.0, 4.0]),
    ];
    let json = r#"[{"and":[{"constant":true}]}, {"or":[{"constant":false}]}, {"not":{"constant":true}},
        {"compare":["less",{"number":1.0},{"number":2.0}]}, {"like":[{"number":1.0},{"number":2.0}]},
        {"in":[{"number":1.0},[{"number":2.0}]]}, {"isNull":{"number":1.0}},
        {"intersects":[1.0,2.0,3.0,4.0]}]"#;
    assert_stored(&conditions, json);

    let json = r#"["equal", "notEqual", "less", "lessOrEqual", "greater", "greaterOrEqual"]"#;
    assert_stored(&Comparison::ALL.to_vec(), json);
}

#[test]
fn operands() {
    let operands = vec![
        Operand::Property("p".into(), Type::Time),
        Operand::Boolean(true),
        Operand::Time(-1),
        Operand::Lower(Box::new(Operand::Text("T".into()))),
        Operand::Arithmetic('-', Box::new(Operand::Number(1.0)), Box::new(Operand::Number(2.0))),
    ];
    let json = r#"[{"property":["p","time"]}, {"boolean":true}, {"time":-1}, {"lower":{"text":"T"}},
        {"arithmetic":["-",{"number":1.0},{"number":2.0}]}]"#;
    assert_stored(&operands, json);

    let types = vec![Type::Text, Type::Number, Type::Boolean, Type::Time, Type::Other];
    assert_stored(&types, r#"["text", "number", "boolean", "time", "other"]"#);
}

#[test]
fn symbolizer() {
    let material = |lost| Some(Box::new(Material { lost: some(lost), ..Material::default() }));
    let inner = |symbol| Some(Box::new(Symbolizer { symbol: some(symbol), ..Symbolizer::default() }));
    let symbolizer = Symbolizer {
        base: Element::new("b"),
        material: material("front"),
        back: material("back"),
        symbol: some("s"),
        vertices: inner("v"),
        frame: inner("f"),
        rules: vec![Rule::default()],
    };
    let json = r#"{"base":{"name":"b"}, "material":{"lost":"front"}, "back":{"lost":"back"}, "symbol":"s",
        "vertices":{"symbol":"v"}, "frame":{"symbol":"f"}, "rules":[{}]}"#;
    assert_stored(&symbolizer, json);
}

#[test]
fn material() {
    let texture = |image| Some(Texture { image: some(image), ..Texture::default() });
    let material = Material {
        ambient_intensity: Some(0.1),
        diffuse_color: Some([0.2; 3]),
        emissive_color: Some([0.3; 3]),
        shininess: Some(0.4),
        specular_color: Some([0.5; 3]),
        transparency: Some(0.6),
        base_color: Some([0.7; 4]),
        base_texture: texture("b"),
        normal_texture: texture("n"),
        occlusion_texture: texture("o"),
        pbr: true,
        metallic: Some(0.8),
        roughness: Some(0.9),
        index_of_refraction: Some(1.5),
        lost: some("l"),
        extras: elements("e"),
    };
    let json = r#"{"ambientIntensity":0.1, "diffuseColor":[0.2,0.2,0.2], "emissiveColor":[0.3,0.3,0.3],
        "shininess":0.4, "specularColor":[0.5,0.5,0.5], "transparency":0.6, "baseColor":[0.7,0.7,0.7,0.7],
        "baseTexture":{"image":"b"}, "normalTexture":{"image":"n"}, "occlusionTexture":{"image":"o"},
        "pbr":true, "metallic":0.8, "roughness":0.9, "indexOfRefraction":1.5, "lost":"l",
        "extras":[{"name":"e"}]}"#;
    assert_stored(&material, json);
}

#[test]
fn texture() {
    let texture = Texture {
        image: some("i"),
        mime_type: some("image/png"),
        symbol: Some(Element::new("s")),
        wrap_mode: some("wrap"),
        border_color: Some([0.5; 4]),
        mapping: Mapping::Coordinates(vec![1.0]),
        extras: elements("e"),
    };
    let json = r#"{"image":"i", "mimeType":"image/png", "symbol":{"name":"s"}, "wrapMode":"wrap",
        "borderColor":[0.5,0.5,0.5,0.5], "mapping":{"coordinates":[1.0]}, "extras":[{"name":"e"}]}"#;
    assert_stored(&texture, json);

    let georeferenced = Mapping::Georeferenced { point: vec![2.0], orientation: vec![3.0] };
    let json = r#"[{"matrix":[1.0]}, {"georeferenced":{"point":[2.0],"orientation":[3.0]}}]"#;
    assert_stored(&vec![Mapping::Matrix(vec![1.0]), georeferenced], json);
}

#[test]
fn scene() {
    let scene =
        SceneStyle { background: Some([0.5; 3]), lights: vec![Light::default()], extras: elements("e") };
    assert_stored(&scene, r#"{"background":[0.5,0.5,0.5], "lights":[{}], "extras":[{"name":"e"}]}"#);

    let light = Light {
        on: Some(false),
        kind: some("Headlight"),
        position: Some([1.0; 3]),
        focal_position: Some([2.0; 3]),
        intensity: Some(3.0),
        ambient_color: Some([0.1; 3]),
        diffuse_color: Some([0.2; 3]),
        specular_color: Some([0.3; 3]),
    };
    let json = r#"{"on":false, "type":"Headlight", "position":[1.0,1.0,1.0], "focalPosition":[2.0,2.0,2.0],
        "intensity":3.0, "ambientColor":[0.1,0.1,0.1], "diffuseColor":[0.2,0.2,0.2],
        "specularColor":[0.3,0.3,0.3]}"#;
    assert_stored(&light, json);
}

#[test]
fn library() {
    let library = Library {
        name: "n".into(),
        sheets: vec![StyleSheet::default()],
        symbolizers: vec![Symbolizer::default()],
        materials: vec![Material::default()],
        textures: vec![Texture::default()],
        extras: elements("e"),
    };
    let json = r#"{"name":"n", "sheets":[{}], "symbolizers":[{}], "materials":[{}], "textures":[{}],
        "extras":[{"name":"e"}]}"#;
    assert_stored(&library, json);
}
