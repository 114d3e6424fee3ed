//! Pins the text of every carried key. Each value has every field set, and the enums have every variant.
//!
//! The expected texts are what released versions export. If one must change, older documents stop reading.

use std::fmt::Debug;

use super::keys::{self, CarriedKey};
use super::{Carried, CarriedValue, SymbolizerMaterials};
use crate::filter::{Comparison, Expr, Operand, Type};
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{
    Library, Light, Mapping, Material, Rule, SceneStyle, StyleSheet, Symbolizer, Texture,
};

/// Asserts that `value` is written as the member `name` with exactly `json`, and is read back from that.
#[track_caller]
fn assert_carried<T>(key: CarriedKey<T>, value: &T, name: &str, json: &str)
where
    T: CarriedValue + Debug + PartialEq,
{
    let mut line = format!("[geo3dml] {{\"{name}\":{json}}}");
    let mut carried = Carried::default();
    carried.insert(key, value);
    assert_eq!(carried.attach("", Version::V1), line);
    assert_eq!(Carried::detach(&mut line).take::<T>(key).as_ref(), Some(value));
}

const ELEMENT: &str =
    r#"{"name":"a","attributes":[["k","v"]],"text":"t","children":[{"name":"b"}],"tail":"u"}"#;

fn element() -> Element {
    Element {
        name: "a".into(),
        attributes: vec![("k".into(), "v".into())],
        text: "t".into(),
        children: vec![Element::new("b")],
        tail: "u".into(),
    }
}

const TEXTURE: &str = concat!(
    r#"{"image":"a.png","mimeType":"image/png","symbol":{"name":"GBSymbol"},"wrapMode":"Mirror","#,
    r#""borderColor":[0.1,0.2,0.3,0.4],"mapping":{"coordinates":[0.0,1.0]},"extras":[{"name":"x"}]}"#,
);

fn texture() -> Texture {
    Texture {
        image: Some("a.png".into()),
        mime_type: Some("image/png".into()),
        symbol: Some(Element::new("GBSymbol")),
        wrap_mode: Some("Mirror".into()),
        border_color: Some([0.1, 0.2, 0.3, 0.4]),
        mapping: Mapping::Coordinates(vec![0.0, 1.0]),
        extras: vec![Element::new("x")],
    }
}

const MATERIAL: &str = concat!(
    r#"{"ambientIntensity":0.1,"diffuseColor":[1.0,0.0,0.0],"emissiveColor":[0.0,1.0,0.0],"shininess":0.2,"#,
    r#""specularColor":[0.0,0.0,1.0],"transparency":0.3,"baseColor":[0.5,0.6,0.7,0.8],"#,
    r#""baseTexture":{"image":"base.png"},"normalTexture":{"mapping":{"matrix":[2.0]}},"#,
    r#""occlusionTexture":{"mapping":{"georeferenced":{"point":[3.0],"orientation":[4.0]}}},"#,
    r##""pbr":true,"metallic":0.4,"roughness":0.9,"indexOfRefraction":1.5,"lost":"#m","##,
    r#""extras":[{"name":"y"}]}"#,
);

fn material() -> Material {
    let georeferenced = Mapping::Georeferenced { point: vec![3.0], orientation: vec![4.0] };
    Material {
        ambient_intensity: Some(0.1),
        diffuse_color: Some([1.0, 0.0, 0.0]),
        emissive_color: Some([0.0, 1.0, 0.0]),
        shininess: Some(0.2),
        specular_color: Some([0.0, 0.0, 1.0]),
        transparency: Some(0.3),
        base_color: Some([0.5, 0.6, 0.7, 0.8]),
        base_texture: Some(Texture { image: Some("base.png".into()), ..Texture::default() }),
        normal_texture: Some(Texture { mapping: Mapping::Matrix(vec![2.0]), ..Texture::default() }),
        occlusion_texture: Some(Texture { mapping: georeferenced, ..Texture::default() }),
        pbr: true,
        metallic: Some(0.4),
        roughness: Some(0.9),
        index_of_refraction: Some(1.5),
        lost: Some("#m".into()),
        extras: vec![Element::new("y")],
    }
}

const CONDITION: &str = concat!(
    r#"{"and":[{"or":[{"constant":true}]},{"not":{"isNull":{"property":["a","other"]}}},"#,
    r#"{"like":[{"lower":{"property":["b","text"]}},{"text":"s%"}]},"#,
    r#"{"in":[{"property":["c","time"]},[{"time":5}]]},{"intersects":[0.0,1.0,2.0,3.0]},"#,
    r#"{"compare":["equal",{"property":["d","boolean"]},{"boolean":false}]},"#,
    r#"{"compare":["notEqual",{"arithmetic":["-",{"property":["e","number"]},{"number":1.0}]},"#,
    r#"{"number":2.0}]},"#,
    r#"{"compare":["less",{"number":1.0},{"number":2.0}]},"#,
    r#"{"compare":["lessOrEqual",{"number":1.0},{"number":2.0}]},"#,
    r#"{"compare":["greater",{"number":1.0},{"number":2.0}]},"#,
    r#"{"compare":["greaterOrEqual",{"number":1.0},{"number":2.0}]}]}"#,
);

fn condition() -> Expr {
    let property = |name: &str, value_type| Operand::Property(name.into(), value_type);
    let compare = |test| Expr::Compare(test, Operand::Number(1.0), Operand::Number(2.0));
    let difference =
        Operand::Arithmetic('-', Box::new(property("e", Type::Number)), Box::new(Operand::Number(1.0)));
    Expr::And(vec![
        Expr::Or(vec![Expr::Constant(true)]),
        Expr::Not(Box::new(Expr::IsNull(property("a", Type::Other)))),
        Expr::Like(Operand::Lower(Box::new(property("b", Type::Text))), Operand::Text("s%".into())),
        Expr::In(property("c", Type::Time), vec![Operand::Time(5)]),
        Expr::Intersects(vec![0.0, 1.0, 2.0, 3.0]),
        Expr::Compare(Comparison::Equal, property("d", Type::Boolean), Operand::Boolean(false)),
        Expr::Compare(Comparison::NotEqual, difference, Operand::Number(2.0)),
        compare(Comparison::Less),
        compare(Comparison::LessOrEqual),
        compare(Comparison::Greater),
        compare(Comparison::GreaterOrEqual),
    ])
}

const SYMBOLIZER: &str = concat!(
    r#"{"base":{"name":"s"},"material":{"pbr":true},"back":{},"symbol":"G1","vertices":{"symbol":"V"},"#,
    r#""frame":{"symbol":"F"},"rules":[{}]}"#,
);

fn symbolizer() -> Symbolizer {
    let with_symbol = |code: &str| Symbolizer { symbol: Some(code.into()), ..Symbolizer::default() };
    Symbolizer {
        base: Element::new("s"),
        material: Some(Box::new(Material { pbr: true, ..Material::default() })),
        back: Some(Box::default()),
        symbol: Some("G1".into()),
        vertices: Some(Box::new(with_symbol("V"))),
        frame: Some(Box::new(with_symbol("F"))),
        rules: vec![Rule::default()],
    }
}

#[test]
fn plain_values() {
    assert_carried(keys::FOR_2024, &true, "for2024", "true");
    assert_carried(keys::ID, &"ore \"body\"".into(), "id", r#""ore \"body\"""#);
    assert_carried(keys::MODEL_KIND, &"地质体".into(), "type", r#""地质体""#);
    assert_carried(keys::SYMBOLIZER_ELEMENT, &"GeoSymbolizer".into(), "element", r#""GeoSymbolizer""#);
}

#[test]
fn metadata() {
    let json = format!("[{ELEMENT}]");
    assert_carried(keys::ISO_METADATA, &vec![element()], "iso", &json);
    assert_carried(keys::METADATA_ENTRIES, &vec![element()], "entries", &json);
}

#[test]
fn scene() {
    let light = Light {
        on: Some(false),
        kind: Some("Head".into()),
        position: Some([1.0, 2.0, 3.0]),
        focal_position: Some([4.0, 5.0, 6.0]),
        intensity: Some(0.5),
        ambient_color: Some([1.0, 0.0, 0.0]),
        diffuse_color: Some([0.0, 1.0, 0.0]),
        specular_color: Some([0.0, 0.0, 1.0]),
    };
    let scene = SceneStyle {
        background: Some([0.1, 0.2, 0.3]),
        lights: vec![light],
        extras: vec![Element::new("x")],
    };
    let json = concat!(
        r#"{"background":[0.1,0.2,0.3],"lights":[{"on":false,"type":"Head","position":[1.0,2.0,3.0],"#,
        r#""focalPosition":[4.0,5.0,6.0],"intensity":0.5,"ambientColor":[1.0,0.0,0.0],"#,
        r#""diffuseColor":[0.0,1.0,0.0],"specularColor":[0.0,0.0,1.0]}],"extras":[{"name":"x"}]}"#,
    );
    assert_carried(keys::SCENE, &Some(scene), "scene", json);
}

#[test]
fn materials_and_textures() {
    assert_carried(keys::MATERIALS, &vec![material()], "materials", &format!("[{MATERIAL}]"));
    assert_carried(keys::TEXTURES, &vec![texture()], "textures", &format!("[{TEXTURE}]"));
}

#[test]
fn the_materials_of_a_symbolizer() {
    let all = SymbolizerMaterials {
        front: Some(Box::new(material())),
        back: Some(Box::default()),
        symbol: Some("G1".into()),
    };
    assert_carried(keys::SYMBOLIZER_MATERIALS, &all, "paint", &format!(r#"[{MATERIAL},{{}},"G1"]"#));
    let none = SymbolizerMaterials { front: None, back: None, symbol: None };
    assert_carried(keys::SYMBOLIZER_MATERIALS, &none, "paint", "[null,null,null]");
}

#[test]
fn libraries() {
    let rule = Rule {
        header: vec![Element::new("se:Name")],
        filter: Some(Element::new("ogc:Filter")),
        condition: Some(condition()),
        is_else: true,
        min_scale: Some(10.0),
        max_scale: Some(20.0),
        symbolizers: vec![Symbolizer::default()],
    };
    let sheet = StyleSheet {
        for_coverage: true,
        attributes: vec![("version".into(), "1.1.0".into())],
        header: vec![Element::new("se:Description")],
        rules: vec![rule],
    };
    let library = Library {
        name: "rocks".into(),
        sheets: vec![sheet],
        symbolizers: vec![symbolizer()],
        materials: vec![material()],
        textures: vec![texture()],
        extras: vec![element()],
    };
    let json = [
        r#"[{"name":"rocks","sheets":[{"forCoverage":true,"attributes":[["version","1.1.0"]],"#,
        r#""header":[{"name":"se:Description"}],"rules":[{"header":[{"name":"se:Name"}],"#,
        &format!(r#""filter":{{"name":"ogc:Filter"}},"condition":{CONDITION},"#),
        r#""isElse":true,"minScale":10.0,"maxScale":20.0,"symbolizers":[{}]}]}],"#,
        &format!(r#""symbolizers":[{SYMBOLIZER}],"materials":[{MATERIAL}],"#),
        &format!(r#""textures":[{TEXTURE}],"extras":[{ELEMENT}]}}]"#),
    ];
    assert_carried(keys::LIBRARIES, &vec![library], "libraries", &json.concat());
}
