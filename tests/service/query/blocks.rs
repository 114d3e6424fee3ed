//! One parallelepiped, written as each kind of solid, so that all of them must give the same answers.

use serde_json::Value;

use crate::harness::documents::{point, tin};

pub type Xyz = [f64; 3];

/// Corner `n` lies along the axes whose bits are set in `n`.
const FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
/// The corners round the base, and then round the top.
const RING_ORDER: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];

#[derive(Clone, Copy)]
pub struct Block {
    pub origin: Xyz,
    pub axes: [Xyz; 3],
}

pub fn words<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Every number in a piece of JSON, in order.
pub fn numbers(value: &Value) -> Vec<f64> {
    match value.as_array() {
        Some(items) => items.iter().flat_map(numbers).collect(),
        None => vec![value.as_f64().unwrap()],
    }
}

#[track_caller]
pub fn assert_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    let is_near =
        found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{found:?} is not {wanted:?}");
}

pub fn polygon(rings: &[&[Xyz]]) -> String {
    let rings = rings.iter().enumerate().map(|(n, ring)| {
        let side = if n == 0 { "exterior" } else { "interior" };
        let list = words(ring.iter().chain(&ring[..1]).flatten(), " ");
        format!(
            "<gml:{side}><gml:LinearRing><gml:posList srsDimension=\"3\">{list}</gml:posList>\
             </gml:LinearRing></gml:{side}>"
        )
    });
    format!("<gml:Polygon>{}</gml:Polygon>", words(rings, ""))
}

pub fn simple_solid(kind: &str, corners: &[Xyz]) -> String {
    let vertex = |at: &Xyz| format!("<geox:vertex>{}</geox:vertex>", point(&words(at, " ")));
    format!("<geox:{kind}>{}</geox:{kind}>", words(corners.iter().map(vertex), ""))
}

/// A property field on the vertices or the cells of a feature.
pub fn with_coverage(feature: &str, target: &str, name: &str, values: &[f64]) -> String {
    let coverage = format!(
        "<GeoDiscreteCoverage><DomainSetExt><SamplingTarget>{target}</SamplingTarget></DomainSetExt>\
         <gmlcov:rangeType><swe:DataRecord><swe:field name=\"{name}\"><swe:Quantity>\
         <swe:uom code=\"%\"/></swe:Quantity></swe:field></swe:DataRecord></gmlcov:rangeType><gml:rangeSet>\
         <gml:QuantityList uom=\"%\">{}</gml:QuantityList></gml:rangeSet></GeoDiscreteCoverage>",
        words(values, " ")
    );
    let open = feature.replace("</Shape></Geometry>", "</Shape><ShapeProperty></ShapeProperty></Geometry>");
    open.replace("</ShapeProperty>", &(coverage + "</ShapeProperty>"))
}

fn numbered(list: &str, item: &str, contents: impl IntoIterator<Item = String>) -> String {
    let items = contents
        .into_iter()
        .enumerate()
        .map(|(n, content)| format!(r#"<{item} IndexNo="{n}">{content}</{item}>"#));
    format!("<{list}>{}</{list}>", words(items, ""))
}

fn vertex_list(corners: &[usize]) -> String {
    format!("<VertexList>{}</VertexList>", words(corners, " "))
}

impl Block {
    pub fn upright(origin: Xyz, [x, y, z]: Xyz) -> Self {
        Self { origin, axes: [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]] }
    }

    pub fn corners(&self) -> [Xyz; 8] {
        std::array::from_fn(|bits| {
            let along = |at: usize| {
                (0..3).filter(|axis| bits >> axis & 1 == 1).map(|axis| self.axes[axis][at]).sum::<f64>()
            };
            [0, 1, 2].map(|at| self.origin[at] + along(at))
        })
    }

    /// Its base, its top, and then its south, north, west and east sides.
    pub fn sides(&self) -> [String; 6] {
        FACES.map(|face| tin(&face.map(|n| words(self.corners()[n], " ")), &["0 1 2", "0 2 3"]))
    }

    pub fn closed_tin(&self) -> String {
        let triangles =
            FACES.iter().flat_map(|[a, b, c, d]| [format!("{a} {b} {c}"), format!("{a} {c} {d}")]);
        tin(&self.corners().map(|at| words(at, " ")), &triangles.collect::<Vec<_>>())
    }

    fn mesh(&self, kind: &str, cells: &str) -> String {
        format!(
            "<{kind}>{}{cells}</{kind}>",
            numbered("Vertices", "Vertex", self.corners().map(|at| words(at, " ")))
        )
    }

    pub fn tetrahedra(&self) -> String {
        let cells = [[1, 3], [1, 5], [2, 3], [2, 6], [4, 5], [4, 6]].map(|[a, b]| vertex_list(&[0, a, b, 7]));
        self.mesh("GeoTetrahedronVolume", &numbered("Tetrahedrons", "Tetrahedron", cells))
    }

    /// With this many cells along the third axis.
    pub fn grid(&self, layers: u32) -> String {
        let [u, v, w] = self.axes;
        let rows = (0..3).flat_map(|at| [u[at], v[at], w[at] / f64::from(layers), self.origin[at]]);
        format!(
            "<GeoGrid><gml:Grid dimension=\"3\"><gml:limits><gml:GridEnvelope><gml:low>0 0 0</gml:low>\
             <gml:high>1 1 {layers}</gml:high></gml:GridEnvelope></gml:limits>\
             <gml:axisLabels>i j k</gml:axisLabels></gml:Grid>\
             <TransformationMatrix>{} 0 0 0 1</TransformationMatrix></GeoGrid>",
            words(rows, " ")
        )
    }

    pub fn as_every_solid(&self) -> Vec<String> {
        let corners = self.corners();
        let prisms = [["4 5 7", "0 1 3"], ["4 7 6", "0 3 2"]].map(|[top, bottom]| {
            format!("<TopTriangle>{top}</TopTriangle><BottomTriangle>{bottom}</BottomTriangle>")
        });
        let faces = numbered("Faces", "Face", FACES.map(|face| vertex_list(&face)));
        let all = ["<FaceList>0 1 2 3 4 5</FaceList>".to_owned()];
        let plane = "<PlaneGrid><Origin>0 0 0</Origin><Azimuth>0</Azimuth><Steps>1 1</Steps>\
                     <Dimension>1 1</Dimension></PlaneGrid>";
        let truncated =
            numbered("Cells", "Cell", all.clone()).replace("<Cell ", r#"<Cell I="0" J="0" K="0" "#);
        let pillars = (0..4).map(|n| {
            format!(
                "<Pillar><HeadPos>{}</HeadPos><TailPos>{}</TailPos></Pillar>",
                words(corners[n + 4], " "),
                words(corners[n], " ")
            )
        });
        let shell = FACES.map(|face| {
            format!("<gml:surfaceMember>{}</gml:surfaceMember>", polygon(&[&face.map(|n| corners[n])]))
        });
        vec![
            self.closed_tin(),
            self.tetrahedra(),
            self.mesh("GeoCuboidVolume", &numbered("Cuboids", "Cuboid", [vertex_list(&RING_ORDER)])),
            self.mesh("GeoTriangularPrismVolume", &numbered("Prisms", "Prism", prisms)),
            self.mesh("GeoPolyhedronVolum", &(faces.clone() + &numbered("Polyhedrons", "Polyhedron", all))),
            self.mesh("GeoTruncatedRegularGrid", &format!("{plane}{faces}{truncated}")),
            format!(
                "<GeoCornerPointGrid><Dimension>1 1 1</Dimension><Pillars>{}</Pillars>\
                 <Cells ZValue=\"elevation\"><Cell>{}</Cell></Cells></GeoCornerPointGrid>",
                words(pillars, ""),
                words([4, 5, 6, 7, 0, 1, 2, 3].map(|n| corners[n][2]), " ")
            ),
            self.grid(2),
            simple_solid("Hexahedron", &RING_ORDER.map(|n| corners[n])),
            simple_solid("ConvexPolyhedron", &corners),
            format!(
                "<gml:Solid><gml:exterior><gml:Shell>{}</gml:Shell></gml:exterior></gml:Solid>",
                shell.concat()
            ),
        ]
    }
}
