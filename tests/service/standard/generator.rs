//! Projects made from a seed, with every shape, kind of field, coverage, relation and style,
//! and awkward names.

use serde_json::{Value, json};

use super::catalogue::{Schema, examples, placed};
use crate::harness::documents::NAMESPACES;

const WORDS: [&str; 14] = [
    "007",
    "砂岩（上）",
    "a b",
    "a_b",
    "1st",
    "x:y",
    "<&>\"'",
    "50%",
    "a#b",
    "é/ü?",
    "true",
    "]]>",
    "𠀀",
    "-0",
];
const RELATIONS: [&str; 7] = [
    "GeoFeatureRelation",
    "GeologicHistory",
    "GeologicalStructure",
    "ContactRelation",
    "IntrusiveRelation",
    "AggregationRelation",
    "BoundaryRelationship",
];

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn component(kind: &str, value: &str) -> String {
    let unit = if kind.starts_with("Quantity") { "<swe:uom code='m'/>" } else { "" };
    format!("<swe:{kind}>{unit}<swe:value>{}</swe:value></swe:{kind}>", escaped(value))
}

#[derive(Default)]
pub struct Generated {
    pub xml: String,
    /// Every random double that is in it.
    pub doubles: Vec<f64>,
    /// The id of each class, and the id and properties of each of its features.
    pub classes: Vec<(String, Vec<(String, Value)>)>,
    state: u64,
}

impl Generated {
    /// SplitMix64.
    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.bits() as usize % choices.len()]
    }

    fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    fn double(&mut self) -> f64 {
        let random = f64::from_bits(self.bits());
        let any = if random.is_finite() { random } else { 0.1 };
        let value = self.pick(&[any, any, any, -0.0, 5e-324, f64::MAX, 0.1 + 0.2, 1e21]);
        self.doubles.push(value);
        value
    }

    fn text(&mut self) -> String {
        let first = self.pick(&WORDS);
        let between = self.pick(&["", " ", "\n", "  \t"]);
        let second = self.pick(&WORDS);
        format!("{first}{between}{second}")
    }

    fn names(&mut self, name: &str) -> String {
        let code = self.pick(&["", "<gml:name codeSpace='urn:survey'>K1</gml:name>"]);
        format!(
            "<gml:description>{}</gml:description><gml:name>{}</gml:name>{code}",
            escaped(&self.text()),
            escaped(name)
        )
    }

    /// A component of each kind: its name, its markup, and its value in JSON.
    fn fields(&mut self) -> Vec<(&'static str, String, Value)> {
        let text = self.text();
        let word = self.pick(&WORDS);
        let count = self.bits().cast_signed();
        let flag = self.bits().is_multiple_of(2);
        let x = self.double();
        let y = self.double();
        let quantity = |n: f64| component("Quantity", &format!("{n:?}"));
        let count_type = "<swe:elementType name='n'><swe:Count/></swe:elementType>";
        let encoded = |values| {
            format!(
                "<swe:encoding><swe:TextEncoding tokenSeparator=',' blockSeparator=' '/></swe:encoding>\
                 <swe:values>{values}</swe:values>"
            )
        };
        let two = format!("<swe:elementCount>{}</swe:elementCount>", component("Count", "2"));
        let simple = [
            ("Text", text.clone(), json!(text)),
            ("Category", word.into(), json!(word)),
            ("Count", count.to_string(), json!(count)),
            ("Quantity", format!("{x:e}"), json!(x)),
            ("Boolean", u8::from(flag).to_string(), json!(flag)),
            ("Time", "2012-05-16T08:30:00+08:00".into(), json!("2012-05-16T08:30:00+08:00")),
            ("CountRange", format!("-3 {count}"), json!([-3, count])),
            ("QuantityRange", format!("{x:?} {y:?}"), json!([x, y])),
            ("TimeRange", "2001-01-01 2002-2-2".into(), json!(["2001-01-01", "2002-02-02"])),
            ("CategoryRange", "Jurassic 白垩纪".into(), json!(["Jurassic", "白垩纪"])),
        ];
        let composite = [
            (
                "Vector",
                format!(
                    "<swe:coordinate name='dip'>{}</swe:coordinate>\
                     <swe:coordinate name='strike'>{}</swe:coordinate>",
                    quantity(x),
                    quantity(y)
                ),
                json!({ "dip": x, "strike": y }),
            ),
            (
                "DataRecord",
                format!("<swe:field name='by'>{}</swe:field>", component("Text", word)),
                json!({ "by": word }),
            ),
            (
                "DataChoice",
                format!(
                    "<swe:item name='exact'>{}</swe:item><swe:item name='rough'><swe:Text/></swe:item>",
                    quantity(y)
                ),
                json!({ "exact": y }),
            ),
            ("DataArray", format!("{two}{count_type}{}", encoded("4 5")), json!([4, 5])),
            (
                "Matrix",
                format!(
                    "{two}<swe:elementType name='row'><swe:Matrix>{two}{count_type}</swe:Matrix>\
                     </swe:elementType>{}",
                    encoded("1,2 3,4")
                ),
                json!([[1, 2], [3, 4]]),
            ),
        ];
        let simple = simple.map(|(kind, text, value)| (kind, component(kind, &text), value));
        simple
            .into_iter()
            .chain(
                composite.map(|(kind, content, value)| {
                    (kind, format!("<swe:{kind}>{content}</swe:{kind}>"), value)
                }),
            )
            .collect()
    }

    fn coverage(&mut self, shape: &str, target: &str, places: usize) -> String {
        let array = |content: String| {
            format!("<gml:ValueArray><gml:valueComponents>{content}</gml:valueComponents></gml:ValueArray>")
        };
        let quantity = |this: &mut Self| format!("<gml:Quantity uom='m'>{:?}</gml:Quantity>", this.double());
        let mut values = String::new();
        let mut fields = String::new();
        for (number, kind) in
            ["Quantity", "Count", "Boolean", "Category", "Quantity", "Quantity"].into_iter().enumerate()
        {
            let value = |_| match number {
                0 if self.bits().is_multiple_of(4) => "<gml:Quantity uom='m' xsi:nil='true'/>".into(),
                0 => quantity(self),
                1 => format!("<gml:Count>{}</gml:Count>", self.bits().cast_signed() >> 2),
                2 => format!("<gml:Boolean>{}</gml:Boolean>", self.bits() % 2),
                3 => format!("<gml:Category>{}</gml:Category>", escaped(&self.text())),
                4 => array((0..=self.bits() % 3).map(|_| quantity(self)).collect()),
                _ => array((0..2).map(|_| array(quantity(self) + &quantity(self))).collect()),
            };
            values += &array((0..places).map(value).collect());
            fields += &format!(
                "<swe:field name=\"{} {number}\"><swe:{kind}/></swe:field>",
                escaped(self.pick(&WORDS))
            );
        }
        let names = self.names(target);
        format!(
            "<ShapeProperty><GeoDiscreteCoverage gml:id='{shape} {target}'>{names}<gml:domainSet/>\
             <gml:rangeSet>{values}</gml:rangeSet><gmlcov:rangeType>\
             <swe:DataRecord>{fields}</swe:DataRecord></gmlcov:rangeType><DomainSetExt>\
             <SamplingFrame xlink:href='#{shape}'/><SamplingTarget>{target}</SamplingTarget></DomainSetExt>\
             </GeoDiscreteCoverage></ShapeProperty>"
        )
    }

    fn geometry(&mut self, kind: &str, markup: &str, id: &str) -> (String, bool) {
        let low = [self.fraction() * 4e5, self.fraction() * -4e6, -0.0];
        let high = low.map(|start| start + 1.0 + self.fraction() * 900.0);
        if markup.contains("$a") {
            self.doubles.extend(low);
        }
        if markup.contains("$g") {
            self.doubles.extend(high);
        }
        let shape = placed(markup, [low, high]).replacen('>', &format!(" gml:id='{id}'>"), 1);
        let sampled: &[(&str, usize)] = match kind {
            "GeoTin" => &[("VERTEX", 4), ("EDGE", 5), ("FACE", 2)],
            "GeoTetrahedronVolume" => &[("VOXEL", 2)],
            _ => &[],
        };
        let coverages: String =
            sampled.iter().map(|(target, places)| self.coverage(id, target, *places)).collect();
        let level = self.pick(&["", "", " Name='粗 &amp; fine' LOD='2'"]);
        (format!("<Geometry{level}><Shape>{shape}</Shape>{coverages}</Geometry>"), !sampled.is_empty())
    }

    /// Both models use the same ids, and each has half of the shapes.
    fn model(&mut self, half: usize, widest_schema: Schema) -> String {
        let class = format!("{} {half}", self.pick(&WORDS));
        let kinds: Vec<_> = self.fields().into_iter().map(|field| field.0).collect();
        self.doubles.truncate(self.doubles.len() - 2);
        let names: Vec<String> = kinds.iter().map(|kind| format!("{}{kind}", self.pick(&WORDS))).collect();
        let define = |(name, kind): (&String, &&str)| {
            format!("<swe:field name=\"{}\">{}</swe:field>", escaped(name), definition(kind))
        };
        let schema = names.iter().zip(&kinds).map(define).collect::<String>();
        let mut features = String::new();
        let mut expected = Vec::new();
        for (number, example) in examples(widest_schema, "s").into_iter().skip(half).step_by(2).enumerate() {
            let id = WORDS.get(number).map_or_else(|| format!("f{number}"), |word| (*word).into());
            let (mut geometry, is_sampled) =
                self.geometry(example.kind, &example.markup, &format!("{number}g"));
            if example.schema == Schema::Neither {
                let second = self
                    .geometry("Point", "<gml:Point><gml:pos>$a</gml:pos></gml:Point>", &format!("{number}h"))
                    .0;
                geometry = format!("<Geometries>{geometry}{second}</Geometries>");
            }
            let name = if is_sampled { "sampled".into() } else { self.text() };
            let mut properties = json!({ "gml_name": name });
            let mut fields = String::new();
            for (name, (kind, markup, value)) in names.iter().zip(self.fields()) {
                let is_given = kind == "Vector" || !self.bits().is_multiple_of(5);
                properties[name] = if is_given { value } else { Value::Null };
                if is_given {
                    fields += &format!("<Field Name=\"{}\">{markup}</Field>", escaped(name));
                }
            }
            let names = self.names(&name);
            features += &format!(
                "<Feature><GeoFeature gml:id=\"{}\">{names}\
                 <Fields>{fields}</Fields>{geometry}</GeoFeature></Feature>\n",
                escaped(&id)
            );
            expected.push((id, properties));
        }
        let relations = RELATIONS.map(|kind| self.relation(kind)).concat();
        let name = escaped(&self.text());
        let about = escaped(&self.text());
        let kind = self.pick(&["Drill", "3DModel", "Seismic"]);
        let names = self.names("class");
        let id = escaped(&class);
        self.classes.push((class, expected));
        format!(
            "<Model><Geo3DModel ID='model {half}'><Name>{name}</Name><Type>{kind}</Type><Metadata>\
             <Description>{about}</Description><Version>3</Version><ToolName>{name}</ToolName></Metadata>\
             <FeatureClasses><FeatureClass><GeoFeatureClass gml:id=\"{id}\">{names}<Schema>{schema}</Schema>\
             <Features>{features}</Features></GeoFeatureClass></FeatureClass></FeatureClasses>\
             <FeatureRelationship>{relations}</FeatureRelationship></Geo3DModel></Model>"
        )
    }

    fn relation(&mut self, kind: &str) -> String {
        let [source, first, second] =
            [(); 3].map(|()| format!("<Feature xlink:href=\"#{}\"/>", escaped(self.pick(&WORDS))));
        let [what, role] = [(); 2].map(|()| escaped(&self.text()));
        let names = self.names(kind);
        format!(
            "<Relation><{kind} gml:id='1 {kind}'>{names}<Relationship>{what}</Relationship><Source>\
             <Role>{role}</Role>{source}</Source><Targets>\
             <Role>{what}</Role>{first}{second}</Targets></{kind}></Relation>"
        )
    }

    fn material(&mut self) -> String {
        let [r, g, b, a] = [(); 4].map(|()| self.fraction());
        let materials = [
            format!(
                "<Material><AmbientIntensity>{a}</AmbientIntensity><DiffuseColor>{r} {g} {b}</DiffuseColor>\
                 <Transparency>{g}</Transparency></Material>"
            ),
            format!("<Material><Shininess>{a}</Shininess></Material>"),
            format!(
                "<Material><BaseColor>{r} {g} {b} {a}</BaseColor>\
                 <EmissiveColor>{b} {g} {r}</EmissiveColor></Material>"
            ),
            format!(
                "<PBRMaterial><BaseColor>{r} {g} {b} 1</BaseColor><Metallic>{a}</Metallic>\
                 <Roughness>{r}</Roughness><IndexOfRefraction>1.5</IndexOfRefraction></PBRMaterial>"
            ),
            format!(
                "<Material><BaseTexture><ParameterizedTexture><GBSymbol><Code>RP01</Code>\
                 <Stroke>0 0 0</Stroke><Fill>{r} {g} {b}</Fill></GBSymbol><WrapMode>Wrap</WrapMode>\
                 <TexCoordList>0 {a}</TexCoordList></ParameterizedTexture></BaseTexture></Material>"
            ),
        ];
        self.pick(&materials.each_ref()).clone()
    }

    fn layer(&mut self, number: usize) -> String {
        let (class, features) = &self.classes[number];
        let class = escaped(class);
        let field = escaped(features[0].1.as_object().unwrap().keys().nth(3).unwrap());
        let compare = |test: &str, name: &str, value: &str| {
            format!(
                "<ogc:{test}><ogc:PropertyName>{name}</ogc:PropertyName>\
                 <ogc:Literal>{}</ogc:Literal></ogc:{test}>",
                escaped(value)
            )
        };
        let filters = [
            compare("PropertyIsEqualTo", "gml:id", self.pick(&WORDS)),
            format!(
                "<ogc:FeatureId fid='a b'/><ogc:FeatureId fid='true'/><ogc:FeatureId fid=\"{}\"/>",
                escaped(self.pick(&WORDS))
            ),
            format!(
                "<ogc:And>{}<ogc:Not>{}</ogc:Not></ogc:And>",
                compare("PropertyIsLessThan", &field, "0"),
                compare("PropertyIsLike", "gml:name", "a*")
            ),
        ];
        let conditions = filters
            .map(|filter| format!("<ogc:Filter>{filter}</ogc:Filter>"))
            .into_iter()
            .chain(["<se:ElseFilter/><se:MaxScaleDenominator>5e4</se:MaxScaleDenominator>".into()]);
        let rule = |condition: String| {
            let [point, line, front, back] = [(); 4].map(|()| self.material());
            format!(
                "<se:Rule><se:Name>{}</se:Name>{condition}<GeoPointSymbolizer><se:Graphic>\
                 <se:Size>3</se:Size></se:Graphic><PointMaterial>{point}</PointMaterial>\
                 <GBSymbol>P1</GBSymbol></GeoPointSymbolizer><GeoSurfaceSymbolizer><Front>{front}</Front>\
                 <Back>{back}</Back><FrameSymbolizer><GeoLineSymbolizer>{line}</GeoLineSymbolizer>\
                 </FrameSymbolizer></GeoSurfaceSymbolizer><se:TextSymbolizer><se:Label>\
                 <ogc:PropertyName>gml:name</ogc:PropertyName></se:Label></se:TextSymbolizer></se:Rule>",
                escaped(&self.text())
            )
        };
        let rules: String = conditions.map(rule).collect();
        format!(
            "<Layer gml:id='{number}'>{}<FeatureClass xlink:href=\"#{class}\"/><Styles><Style>\
             <Geo3DStyle gml:id='{number} s'><se:FeatureTypeStyle>{rules}</se:FeatureTypeStyle></Geo3DStyle>\
             </Style></Styles></Layer>",
            self.names("layer")
        )
    }
}

fn definition(kind: &str) -> String {
    let content = match kind {
        "Quantity" | "QuantityRange" => "<swe:uom code='m'/>",
        "Vector" => {
            "<swe:coordinate name='dip'><swe:Quantity/></swe:coordinate><swe:coordinate name='strike'>\
             <swe:Quantity/></swe:coordinate>"
        }
        "DataRecord" => "<swe:field name='by'><swe:Text/></swe:field>",
        "DataChoice" => {
            "<swe:item name='exact'><swe:Quantity/></swe:item><swe:item name='rough'><swe:Text/></swe:item>"
        }
        _ => "",
    };
    format!(
        "<swe:{kind}><swe:label>A {kind}</swe:label>\
         <swe:description>说明</swe:description>{content}</swe:{kind}>"
    )
}

/// A project with the shapes that `widest_schema` has a place for.
pub fn generate(seed: u64, widest_schema: Schema) -> Generated {
    let mut project = Generated { state: seed, ..Generated::default() };
    let models = [0, 1].map(|half| project.model(half, widest_schema)).concat();
    let layers = [0, 1].map(|number| project.layer(number)).concat();
    let [name, about] = [(); 2].map(|()| escaped(&project.text()));
    let light = project.pick(&["Head", "spotlight"]);
    project.xml = format!(
        "<Geo3DProject {NAMESPACES} xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>\
         <Name>{name}</Name><Description>{about}</Description><Style><GeoSceneStyle>\
         <Background>0 0.5 1</Background><Light><Type>{light}</Type></Light></GeoSceneStyle></Style>\
         <Models>{models}</Models><Maps><Map><Geo3DMap ID='the map'><Name>{name}</Name>\
         <Description>{about}</Description><Layers>{layers}</Layers></Geo3DMap></Map></Maps></Geo3DProject>"
    );
    project
}
