//! Damaged copies of sound uploads are stored whole or not at all, and never make the service fail.
//!
//! For a long run, GEO3DML_MUTATIONS sets the number of copies, GEO3DML_MUTATION_SEED the seed, and
//! GEO3DML_MUTATION_SAMPLES a folder of more files to start from.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::findings::{contents, fixtures};
use super::packing::{every_kind, including, one_point};
use crate::harness::{App, Reply, database, encode};

/// Values at the edges of what readers take.
const VALUES: [&str; 20] = [
    "",
    "0",
    "1",
    "2",
    "3",
    "-1",
    "0.5",
    "1e308",
    "-1e308",
    "1e-320",
    "NaN",
    "INF",
    "65536",
    "2147483647",
    "4294967295",
    "9223372036854775807",
    "&#0;",
    "砂",
    "#",
    "#bed",
];

struct Mutator(TestRng);

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound.max(1)
    }

    /// Cuts the bytes short, swaps two, or overwrites some.
    fn damage(&mut self, bytes: &mut Vec<u8>) {
        let [a, b] = [(); 2].map(|()| self.below(bytes.len()));
        match self.below(5) {
            _ if bytes.is_empty() => {}
            0 => bytes.truncate(a),
            1 => bytes.swap(a, b),
            2 => {
                for byte in bytes[a..].iter_mut().take(4) {
                    *byte = 0xFF;
                }
            }
            3 => bytes[a] = b as u8 % 4,
            _ => bytes[a] ^= 1 << (b % 8),
        }
    }

    /// The bytes of one element, or of a tag if that starts none.
    fn element(&mut self, xml: &[u8]) -> std::ops::Range<usize> {
        let starts: Vec<usize> =
            memchr::memchr_iter(b'<', xml).filter(|&at| xml.get(at + 1) != Some(&b'/')).skip(1).collect();
        let start = starts.get(self.below(starts.len())).copied().unwrap_or(0);
        let mut depth = 0;
        let mut end = start;
        for piece in xml[start..].split_inclusive(|&byte| byte == b'>') {
            let tag = &piece[memchr::memrchr(b'<', piece).unwrap_or(0)..];
            depth += if tag.starts_with(b"</") {
                -1
            } else {
                i32::from(!tag.ends_with(b"/>") && !tag.starts_with(b"<!"))
            };
            end += piece.len();
            if depth <= 0 {
                break;
            }
        }
        start..end
    }

    /// Changes that leave XML well formed, and so reach the readers behind the parser.
    fn edit(&mut self, xml: &mut Vec<u8>, other: &[u8]) {
        let place = self.element(xml);
        let mut part = xml[place.clone()].to_vec();
        match self.below(10) {
            0 => part.clear(),
            1 => part = part.repeat(2),
            2 => part = xml[self.element(xml)].to_vec(),
            3 => part.extend(&other[self.element(other)]),
            4 => self.damage(&mut part),
            _ => {
                let ends_word = |byte: &u8| b"<>\" \n".contains(byte);
                let is_start = |&at: &usize| {
                    ends_word(&part[at - 1])
                        && (part[at].is_ascii_digit()
                            || part[at] == b'-'
                            || part[at - 1] != b'<'
                                && part[at - 1] != b' '
                                && !ends_word(&part[at])
                                && part[at] != b'/')
                };
                let starts: Vec<usize> = (1..part.len()).filter(is_start).collect();
                let Some(&start) = starts.get(self.below(starts.len())) else { return };
                let end = start + part[start..].iter().take_while(|byte| !ends_word(byte)).count();
                part.splice(start..end, VALUES[self.below(VALUES.len())].bytes());
            }
        }
        xml.splice(place, part);
    }

    /// Damages one of the shapes that are written as WKB.
    fn edit_wkb(&mut self, xml: &mut Vec<u8>) -> Option<()> {
        let mut pieces: Vec<Vec<u8>> =
            xml.split_inclusive(|byte| b"<>".contains(byte)).map(Vec::from).collect();
        let decode = |piece: &[u8]| {
            base64_simd::forgiving_decode_to_vec(piece.strip_suffix(b"<")?)
                .ok()
                .filter(|wkb| wkb.len() > 20 && wkb[0] == 1)
        };
        let mut shapes: Vec<_> =
            pieces.iter_mut().filter_map(|piece| Some((decode(piece)?, piece))).collect();
        let choice = self.below(shapes.len());
        let (wkb, piece) = shapes.get_mut(choice)?;
        self.damage(wkb);
        **piece = (base64_simd::STANDARD.encode_to_string(wkb) + "<").into();
        *xml = pieces.concat();
        Some(())
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Documents, each also with its shapes as WKB.
fn documents(app: &App) -> Vec<Vec<u8>> {
    let more = std::env::var_os("GEO3DML_MUTATION_SAMPLES").map(Into::into);
    let files = fixtures().into_iter().chain(more).flat_map(|path| contents(&path));
    let mut documents = Vec::new();
    for (_, xml) in files.filter(|(name, xml)| name.ends_with(".xml") && xml.len() < 50_000) {
        let has_shapes = memchr::memmem::find(&xml, b"Vertices>").is_some();
        if has_shapes && app.send("PUT", "/projects/sample", &xml).status < 300 {
            documents.push(app.get("/projects/sample/document?geometry=wkb").expect(200).body);
        }
        documents.push(xml);
    }
    app.send("DELETE", "/projects/sample", "").expect(204);
    documents
}

/// What is accepted can be stored, read in every form, and sent again.
/// The error tells which of them failed.
fn try_upload(app: &App, upload: &[u8]) -> Result<bool, String> {
    let request = |method: &str, target: &str, body: &[u8], statuses: &[u16]| {
        let token = format!("Bearer {}", crate::harness::ADMIN);
        let reply: Reply = app
            .try_request(method, target, &[("authorization", &token)], body)
            .map_err(|error| format!("{target}: {error}"))?;
        if statuses.contains(&reply.status) {
            Ok(reply)
        } else {
            Err(format!("{method} {target}: {}", reply.text()))
        }
    };
    let stored = request("PUT", "/projects/p", upload, &[201, 413, 422])?;
    if stored.status != 201 {
        return request("GET", "/projects/p", b"", &[404]).map(|_| false);
    }
    let counts = &stored.json()["counts"];
    let mut features = 0;
    for collection in request("GET", "/projects/p/collections", b"", &[200])?.ids("collections") {
        let items = format!("/projects/p/collections/{}/items?limit=10000", encode(&collection));
        features += request("GET", &items, b"", &[200])?.ids("features").len();
    }
    for options in ["version=1.0", "version=2024&geometry=wkb"] {
        let document = request("GET", &format!("/projects/p/document?{options}"), b"", &[200, 409])?;
        if document.status == 200 {
            let again = request("POST", "/validate", &document.body, &[200])?.json();
            // A feature that was out of place, and only kept, may be written where it is in place.
            if again["valid"] == false
                || again["counts"]["features"].as_u64() < Some(features as u64)
                || counts["features"] != features
            {
                return Err(format!(
                    "{counts} were stored, {features} features served, and {options} gives {again}"
                ));
            }
        }
    }
    request("DELETE", "/projects/p", b"", &[204]).map(|_| true)
}

#[test]
fn damaged_uploads_are_stored_whole_or_refused() {
    let app = App::start();
    let seed = setting("GEO3DML_MUTATION_SEED", 1);
    let mut mutator = Mutator(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)));
    let documents = documents(&app);
    let archives =
        every_kind(&[(b"p.xml", including("m.xml").as_bytes()), (b"m.xml", one_point().as_bytes())]);
    let mut accepted = 0;
    let mut failures = Vec::new();
    for round in 0..setting("GEO3DML_MUTATIONS", 120) {
        let mut upload = documents[mutator.below(documents.len())].clone();
        if round % 5 == 0 {
            upload.clone_from(&archives[mutator.below(archives.len())].1);
            mutator.damage(&mut upload);
        } else if mutator.edit_wkb(&mut upload).is_none() {
            for _ in 0..=mutator.below(3) {
                let other = &documents[mutator.below(documents.len())];
                mutator.edit(&mut upload, other);
            }
        }
        match try_upload(&app, &upload) {
            Ok(is_stored) => accepted += usize::from(is_stored),
            Err(cause) => {
                let kept = format!("{}/mutation-{seed}-{round}", env!("CARGO_TARGET_TMPDIR"));
                std::fs::write(&kept, upload).unwrap();
                failures.push(format!("{kept}: {cause:.600}"));
                app.send("DELETE", "/projects/p", "");
            }
        }
    }
    assert!(failures.is_empty() && !app.log().contains("panicked"), "{}", failures.join("\n"));
    assert!(accepted > 0);
    assert_eq!(database::sql(app.database.as_ref().unwrap(), "SELECT id FROM projects"), [""; 0]);
}
