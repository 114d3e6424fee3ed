//! Shapes that are stored in blocks give the same bytes and the same answers as whole ones.

mod lattice;

use serde_json::Value;

use crate::harness::database::sql;
use crate::harness::{App, encode};
use crate::query::blocks::numbers;
use crate::standard::catalogue::Schema;
use crate::standard::generator::generate;
use lattice::{EAST, Lattice, NORTH, Random};

/// One service that stores the shapes of these tests whole, and one whose blocks are tiny.
struct Pair {
    whole: App,
    blocked: App,
}

impl Pair {
    fn start(block_size: &str) -> Self {
        let with_size = |size| App::with(&["--public-url", "http://service.test", "--block-size", size]);
        Self { whole: with_size("4096"), blocked: with_size(block_size) }
    }

    fn upload(&self, target: &str, document: &str) {
        self.whole.upload(target, document);
        self.blocked.upload(target, document);
        let digests = "SELECT digest FROM features ORDER BY revision, ordinal";
        assert_eq!(sql(&self.whole.database_url(), digests), sql(&self.blocked.database_url(), digests));
        assert_eq!(self.whole.value("SELECT count(*) FROM shape_blocks"), "0");
        assert_ne!(self.blocked.value("SELECT count(*) FROM shape_blocks"), "0");
    }

    /// Gives the answer.
    fn assert_same_bytes(&self, target: &str) -> Vec<u8> {
        let whole = self.whole.get(target);
        let blocked = self.blocked.get(target).expect(whole.status);
        assert!(
            whole.body == blocked.body || whole.status == 409,
            "{target}:\n{}\n{}",
            String::from_utf8_lossy(&whole.body),
            String::from_utf8_lossy(&blocked.body)
        );
        assert!([200, 409].contains(&whole.status), "{target}: {}", whole.text());
        whole.body
    }

    fn assert_same_json(&self, target: &str) -> Value {
        serde_json::from_slice(&self.assert_same_bytes(target)).unwrap()
    }

    fn assert_same_content(&self, project: &str) {
        for query in ["version=2024", "version=2024&geometry=wkb"] {
            self.assert_same_bytes(&format!("/projects/{project}/document?{query}"));
        }
        for class in self.whole.get(&format!("/projects/{project}/collections")).ids("collections") {
            let items = format!("/projects/{project}/collections/{}/items", encode(&class));
            for feature in
                self.assert_same_json(&format!("{items}?limit=100"))["features"].as_array().unwrap()
            {
                if feature["geometryKind"].is_null() {
                    continue;
                }
                let id = encode(feature["id"].as_str().unwrap());
                for query in ["f=wkb", "flavor=iso", "f=vtu", "f=glb"] {
                    self.assert_same_bytes(&format!("{items}/{id}/geometry?{query}"));
                }
            }
        }
    }
}

#[test]
fn every_kind_of_shape_comes_back_bit_for_bit() {
    let pair = Pair::start("1");
    for seed in 0..2 {
        let project = format!("seed{seed}");
        pair.upload(&project, &generate(seed, Schema::Neither).xml);
        pair.assert_same_content(&project);
    }
}

/// A coordinate within a lattice of this length or just outside, and often on a wall between cells.
fn offset(random: &mut Random, length: usize) -> f64 {
    match random.below(3) {
        0 => 10.0 * random.below(length / 10 + 1) as f64,
        _ => random.below(8 * (length + 4)) as f64 / 8.0 - 2.0,
    }
}

fn position(random: &mut Random) -> [f64; 2] {
    [EAST + offset(random, 50), NORTH + offset(random, 40)]
}

#[test]
fn boreholes_sections_and_boxes_cross_the_seams() {
    for (seed, block_size) in [(1, "3"), (2, "11")] {
        let pair = Pair::start(block_size);
        pair.upload("p?crs=EPSG:4527", &Lattice::new(seed).model());
        pair.assert_same_content("p");
        let mut random = Random(seed);
        let mut sample_count = 0;
        let mut cut_count = 0;
        let mut raster_count = 0;
        let listed = pair.whole.json("/projects/p/collections/c")["propertyFields"].take();
        let fields: Vec<&str> =
            listed.as_array().unwrap().iter().map(|field| field["name"].as_str().unwrap()).collect();
        for _ in 0..12 {
            let [x, y] = position(&mut random);
            let log = pair.assert_same_json(&format!("/projects/p/borehole?x={x}&y={y}"));
            sample_count += log["samples"].as_array().unwrap().len();

            let [x2, y2] = position(&mut random);
            let z = random.below(64) as f64 / 8.0;
            for cut in [format!("line={x},{y},{x2},{y2},{EAST},{}", NORTH + 1.0), format!("z={z}&crs=native")]
            {
                let section = pair.assert_same_json(&format!("/projects/p/section?{cut}"));
                for field in &fields {
                    let query = format!("{cut}&field={}&resolution=23", encode(field));
                    let valued = pair.assert_same_bytes(&format!("/projects/p/section?{query}"));
                    raster_count += String::from_utf8(valued).unwrap().matches("\"rows\"").count();
                }
                cut_count += section["features"].as_array().unwrap().len();
            }

            let items = "/projects/p/collections/c/items?geometry=none";
            let bbox = format!("{x},{y},{z},{},{},{}", x + 3.0, y + 2.0, z + 0.125);
            pair.assert_same_bytes(&format!("{items}&bbox-crs=native&bbox={bbox}"));
            let filter = encode(&format!("NOT S_INTERSECTS(geometry, BBOX({bbox}))"));
            pair.assert_same_bytes(&format!("{items}&filter-crs=native&filter={filter}"));
        }
        assert!(sample_count > 50 && cut_count > 50, "{sample_count} samples, and {cut_count} cuts");
        assert!(raster_count > 50, "{raster_count}");
    }
}

#[test]
fn boxes_in_degrees_cross_the_seams() {
    let pair = Pair::start("5");
    pair.upload("p?crs=EPSG:4527", &Lattice::new(3).model());
    let items = "/projects/p/collections/c/items";
    let envelope = numbers(&pair.whole.json(&format!("{items}/body"))["bbox"]);
    let mut random = Random(3);
    let mut counts = Vec::new();
    for _ in 0..30 {
        let [x, y, z] = [0, 1, 2].map(|axis| {
            envelope[axis] + (envelope[axis + 3] - envelope[axis]) * random.below(1000) as f64 / 1000.0
        });
        let bbox = format!("{x},{y},{z},{},{},{}", x + 1e-5, y + 1e-5, z + 0.1);
        let page = pair.assert_same_json(&format!("{items}?geometry=none&bbox={bbox}"));
        counts.push(page["numberReturned"].as_u64().unwrap());
    }
    assert!(counts.iter().max() > counts.iter().min(), "{counts:?}");
}

#[test]
fn a_borehole_reads_no_pages_and_a_missing_part_is_never_a_short_answer() {
    let pair = Pair::start("4");
    pair.upload("p", &Lattice::new(4).model());
    // Lists 0 to 3 have what was submitted.
    pair.blocked.value("DELETE FROM shape_blocks WHERE list <= 3 RETURNING 1");
    pair.assert_same_bytes(&format!("/projects/p/borehole?x={}&y={}", EAST + 12.5, NORTH + 23.5));
    pair.blocked.get("/projects/p/document?version=2024").expect(500);
    pair.blocked.get("/projects/p/collections/c/items/cuboids/geometry").expect(500);
}
