//! Generated projects go in, come out as documents, and go in again.
//! GEO3DML_TEST_SEEDS asks for more of them.

use std::collections::HashSet;

use serde_json::Value;

use super::catalogue::Schema;
use super::generator::generate;
use super::served::{assert_survives, document, forms};
use crate::harness::{App, encode};

fn survives(widest_schema: Schema, first_seed: u64, version: &str) {
    let seeds = std::env::var("GEO3DML_TEST_SEEDS").map_or(2, |count| count.parse().unwrap());
    let app = App::start();
    for seed in first_seed..first_seed + seeds {
        let generated = generate(seed, widest_schema);
        let id = format!("seed{seed}");
        app.upload(&id, &generated.xml);
        for (class, expected) in &generated.classes {
            let page = app.json(&format!("/projects/{id}/collections/{}/items?limit=100", encode(class)));
            let found = page["features"].as_array().unwrap().iter();
            let found: Vec<(String, Value)> =
                found.map(|each| (each["id"].as_str().unwrap().into(), each["properties"].clone())).collect();
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(expected) {
                assert_eq!(found, expected, "seed {seed}");
            }
        }
        let text = document(&app, &id, &format!("version={version}"));
        let written: HashSet<u64> = text
            .split([' ', '<', '>', '\n'])
            .filter_map(|word| word.parse().ok().map(f64::to_bits))
            .collect();
        assert_eq!(
            generated.doubles.iter().find(|value| !written.contains(&value.to_bits())),
            None,
            "seed {seed}"
        );
        let for_sdk = format!("version={version}&profile=sdk");
        assert_survives(&app, &id, &[forms(&[version]), vec![for_sdk]].concat());
    }
}

#[test]
fn generated_projects_survive_version_1_0() {
    survives(Schema::Both, 1000, "1.0");
}

#[test]
fn generated_projects_survive_version_2024() {
    survives(Schema::Neither, 2000, "2024");
}
