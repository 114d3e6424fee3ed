//! Damaged files of each format get a report, and never a crash or a hang.
//!
//! GEO3DML_MUTATIONS sets how many are tried of each sample.

use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::samples::{self, packed};
use super::{grids, tables};
use crate::harness::App;

const WORDS: [&str; 16] = [
    "0",
    "-1",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "inf",
    "4294967295",
    "99999999999999999999",
    "65536",
    "",
    "/",
    "\"",
    "\n",
    "9*",
    "岩",
];

fn damage(bytes: &mut Vec<u8>, chance: &mut impl Rng) {
    let at = chance.random_range(0..bytes.len().max(1));
    let is_gap = |byte: &u8| b" \t\n,;".contains(byte);
    let around = |is_end: &dyn Fn(&u8) -> bool| {
        let start = bytes[..at].iter().rposition(is_end).map_or(0, |gap| gap + 1);
        start..bytes[at..].iter().position(is_end).map_or(bytes.len(), |gap| at + gap)
    };
    let (word, line) = (around(&is_gap), around(&|&byte| byte == b'\n'));
    match chance.random_range(0..8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(line)),
        2 => {
            let copy = [b"\n", &bytes[line], b"\n"].concat();
            let target = chance.random_range(0..=bytes.len());
            bytes.splice(target..target, copy);
        }
        3 | 4 if at < bytes.len() => bytes[at] = [0, 0xFF, 0x7F, chance.random()][chance.random_range(0..4)],
        _ => drop(bytes.splice(word, WORDS[chance.random_range(0..WORDS.len())].bytes())),
    }
}

#[test]
fn every_damaged_file_is_stored_and_served_or_refused() {
    let app = App::start();
    let rounds = std::env::var("GEO3DML_MUTATIONS").map_or(25, |text| text.parse().unwrap());
    let texts =
        [samples::SURFACE, samples::SOLID, samples::GROUP, samples::MODEL, samples::GRDECL, samples::ESRI];
    let lone_files =
        texts.into_iter().map(Vec::from).chain(grids::in_every_format()).chain(tables::workbooks());
    let mut uploads: Vec<_> = lone_files.map(|content| vec![("file", content)]).collect();
    uploads.extend([
        samples::voxet_files(),
        samples::sgrid_files(),
        samples::deck_files(),
        samples::table_files(),
    ]);
    let mut chance = TestRng::from_seed(RngAlgorithm::ChaCha, &[17; 32]);
    let mut outcomes = [0; 2];
    for (sample, files) in uploads.iter().enumerate() {
        for round in 0..rounds {
            let mut files = files.clone();
            for _ in 0..chance.random_range(1..=3) {
                let victim = chance.random_range(0..files.len());
                damage(&mut files[victim].1, &mut chance);
            }
            let shown = || files.iter().map(|(_, bytes)| String::from_utf8_lossy(bytes)).collect::<String>();
            let status = app.send("PUT", "/projects/p", packed(&files)).status;
            assert!(
                [200, 201, 413, 422].contains(&status),
                "{status} in {sample}.{round}: {}\n{}",
                shown(),
                app.log()
            );
            outcomes[usize::from(status < 300)] += 1;
            if status < 300 {
                let document = app.get("/projects/p/document").expect(200).body;
                let report = app.send("POST", "/validate", document).json();
                assert_eq!(report["valid"], true, "{sample}.{round}: {report}\n{}", shown());
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > rounds), "{outcomes:?}");
}
