//! The standard's WKB, against records that are built here as clause 8.5.2 lays them out.

use super::catalogue::{BOX, Schema, examples, placed};
use super::served::{document, warnings};
use crate::harness::App;
use crate::harness::documents::shapes;

const NONE: u32 = u32::MAX;

struct Record {
    bytes: Vec<u8>,
    is_little: bool,
}

impl Record {
    fn put<const N: usize>(mut self, numbers: impl IntoIterator<Item = [u8; N]>) -> Self {
        for mut bytes in numbers {
            if !self.is_little {
                bytes.reverse();
            }
            self.bytes.extend(bytes);
        }
        self
    }

    fn ints(self, values: &[u32]) -> Self {
        self.put(values.iter().map(|value| value.to_le_bytes()))
    }

    fn doubles(self, values: &[i8]) -> Self {
        self.put(values.iter().map(|value| f64::from(*value).to_le_bytes()))
    }

    fn start(self, code: u32) -> Self {
        let order = [u8::from(self.is_little)];
        self.put([order]).ints(&[code])
    }

    /// The catalogue's vertices.
    fn vertices(self, letters: &str) -> Self {
        let corners =
            [[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0], [0, 0, 4], [2, 0, 4], [2, 3, 4], [0, 3, 4]];
        let mut record = self.ints(&[letters.len() as u32]);
        for letter in letters.bytes() {
            let corner = usize::from(letter - b'a');
            record = record.start(9101).ints(&[70 - 10 * corner as u32]).doubles(&corners[corner]);
        }
        record
    }

    fn corner_points(self, top: i8) -> Self {
        let mut record = self.start(9117).ints(&[1, 1, 2]);
        for [x, y] in [[0, 0], [2, 0], [0, 3], [2, 3]] {
            record = record.start(9118).doubles(&[x, y, 4, x, y, -4]);
        }
        let record = record.start(9119).put([[1]]).doubles(&[top; 4]).doubles(&[0; 4]);
        record.start(9119).put([[0]]).doubles(&[0; 4]).doubles(&[-1; 4])
    }

    fn truncated(self) -> Self {
        let plane = self
            .start(9120)
            .start(9121)
            .doubles(&[0; 3])
            .put([30.5f64.to_le_bytes()])
            .doubles(&[2, 3])
            .ints(&[1, 1]);
        let faces = [[9, 3, 70, 40, 60], [8, 3, 70, 60, 30], [7, 3, 60, 40, 30], [6, 3, 40, 70, 30]];
        let mut record = plane.vertices("abde").ints(&[4]);
        for face in &faces {
            record = record.start(9122).ints(face);
        }
        record.ints(&[1]).start(9123).ints(&[3, 4, 9, 8, 7, 6, 0, 0, 2])
    }
}

/// The catalogue's first shape of each kind that has a code.
fn records(is_little: bool) -> Vec<(&'static str, Vec<u8>)> {
    let new = || Record { bytes: Vec::new(), is_little };
    let mesh = |code, letters, cells| new().start(code).vertices(letters).ints(&[cells]);
    let triangles = mesh(9111, "abcd", 2).start(9112).ints(&[9, 70, 60, 50, NONE, 4, NONE]);
    let tetrahedra = mesh(9113, "abdeg", 2).start(9114).ints(&[8, 70, 60, 40, 30, 2, NONE, NONE, NONE]);
    let top =
        mesh(9124, "abdefh", 1).start(9125).ints(&[7]).start(9112).ints(&[7, 30, 20, 0]).ints(&[NONE; 3]);
    [
        ("Point", new().start(1001).doubles(&[2, 3, 4])),
        ("LineString", new().start(1002).ints(&[4]).doubles(&[0, 0, 0, 2, 0, 0, 2, 3, 0, 2, 3, 4])),
        ("GeoTin", triangles.start(9112).ints(&[4, 70, 50, 40, NONE, NONE, 9])),
        ("GeoTetrahedronVolume", tetrahedra.start(9114).ints(&[2, 10, 60, 30, 40, 8, NONE, NONE, NONE])),
        ("GeoCuboidVolume", mesh(9115, "abcdefgh", 1).start(9116).ints(&[5, 70, 60, 50, 40, 30, 20, 10, 0])),
        ("GeoCornerPointGrid", new().corner_points(4)),
        ("GeoTriangularPrismVolume", top.start(9112).ints(&[7, 70, 60, 40]).ints(&[NONE; 6])),
        ("GeoTruncatedRegularGrid", new().truncated()),
    ]
    .map(|(kind, record)| (kind, record.bytes))
    .into()
}

fn embedded(kind: &str, bytes: &[u8]) -> String {
    let prefix = if kind.starts_with("Geo") { "" } else { "gml:" };
    let text = base64_simd::STANDARD.encode_to_string(bytes);
    format!("<{prefix}{kind} dt:dt=\"base64Binary\">{text}</{prefix}{kind}>")
}

fn geometry(app: &App, project: &str, number: usize) -> Vec<u8> {
    app.get(&format!("/projects/{project}/collections/c/items/f{number}/geometry")).expect(200).body
}

#[test]
fn text_and_both_byte_orders_give_the_records_of_the_standard() {
    let app = App::start();
    let all = examples(Schema::Only2024, "s");
    let expected = records(true);
    let as_text =
        |(kind, _): &(&str, _)| placed(&all.iter().find(|each| each.kind == *kind).unwrap().markup, BOX);
    app.upload("text", shapes(&expected.iter().map(as_text).collect::<Vec<_>>()));
    for (id, is_little) in [("little", true), ("big", false)] {
        app.upload(
            id,
            shapes(&records(is_little).iter().map(|(kind, bytes)| embedded(kind, bytes)).collect::<Vec<_>>()),
        );
        assert_eq!(document(&app, id, ""), document(&app, "text", ""));
    }
    let binary = document(&app, "text", "geometry=wkb");
    for (number, (kind, bytes)) in expected.iter().enumerate() {
        for project in ["text", "little", "big"] {
            assert_eq!(geometry(&app, project, number), *bytes, "{kind} from {project}");
        }
        assert!(binary.contains(&embedded(kind, bytes)), "{kind} in {binary}");
    }
}

#[test]
fn lengths_along_pillars_are_elevations_in_wkb_and_stay_lengths_in_documents() {
    let app = App::start();
    let grid = examples(Schema::Both, "s").into_iter().find(|each| each.markup.contains("'length'")).unwrap();
    app.upload("p", shapes(&[grid.markup]));
    assert_eq!(geometry(&app, "p", 0), Record { bytes: Vec::new(), is_little: true }.corner_points(3).bytes);
    assert!(document(&app, "p", "geometry=wkb").contains(r#"ZValue="length""#));
}

#[test]
fn a_record_that_is_cut_off_or_runs_on_is_refused() {
    let app = App::start();
    for (kind, bytes) in records(true) {
        for damaged in [&bytes[..bytes.len() - 1], &[&bytes[..], &[0]].concat()] {
            let refusal = app.send("POST", "/validate", shapes(&[embedded(kind, damaged)])).json();
            assert_eq!(warnings(&refusal), ["geometry.wkb"], "{kind}");
        }
    }
}
