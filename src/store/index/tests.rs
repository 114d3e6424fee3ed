//! Packs features in memory, and holds searches of the pages to a test of every feature.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, TestRng, TestRunner};

use super::layout::{Dimension, KeyEntry, KeyRange, PackedBox, PlaceEntry, number_key};
use super::search::{BandSearch, LoadedPages, PageDirectory, PageHeader};
use super::{BAND_SIZE, IndexBuilder, IndexPlan, bands, text_key};
use crate::filter::{self, Comparison, Expr, Operand, Scalar, Subject, Type};
use crate::geometry::Bounds;
use crate::model::feature::{Feature, FeatureClass, FeatureProperties, Field, GeometrySummary};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::object::Object;
use crate::model::position::{ClassIndex, Ordinal, OrdinalRange};
use crate::store::NewFeature;
use crate::store::tables::IndexPageRow;

/// Two bands, each with several pages of every dimension.
const ORDINALS: OrdinalRange = OrdinalRange::new(Ordinal::new(BAND_SIZE - 1500), 4000);
const TEXTS: &[&str] = &["", "sand", "Sand", "clay", "砂岩"];
const DEPTH: usize = 0;

struct Sample {
    feature: Feature,
    summary: GeometrySummary,
}

struct IndexedClass {
    class: FeatureClass,
    /// One for each of `ORDINALS`.
    samples: Vec<Sample>,
    directory: PageDirectory,
    pages: LoadedPages,
}

impl IndexedClass {
    fn random(runner: &mut TestRunner) -> Self {
        let samples = ORDINALS.iter().map(|ordinal| any_sample(ordinal).new_tree(runner).unwrap().current());
        let samples: Vec<Sample> = samples.map(|(feature, summary)| Sample { feature, summary }).collect();
        let fields = vec![
            FieldDefinition::new("depth", FieldKind::Quantity),
            FieldDefinition::new("rock", FieldKind::Text),
        ];
        let class = FeatureClass { fields, ..FeatureClass::default() };
        let mut directory = PageDirectory::default();
        let mut pages = LoadedPages::default();
        let mut sink = |row: &IndexPageRow| {
            let bounds = row.bounds.to_vec();
            directory.insert(&PageHeader {
                page: row.page,
                dimension: row.dimension,
                band: row.band,
                bounds,
            });
            pages.insert(row.page, Arc::new(row.entries.to_vec()));
            Ok(())
        };
        let mut builder = IndexBuilder::default();
        for (ordinal, Sample { feature, summary }) in ORDINALS.iter().zip(&samples) {
            let new = NewFeature {
                ordinal,
                class_index: ClassIndex::new(0),
                class: &class,
                feature,
                summary,
                body: None,
            };
            builder.add(new, &mut sink).unwrap();
        }
        builder.flush(&mut sink).unwrap();
        Self { class, samples, directory, pages }
    }

    /// Each band is given only the pages that the directory asks for.
    fn search(&self, plan: &IndexPlan) -> Vec<Ordinal> {
        let mut found = Vec::new();
        for band in bands(ORDINALS) {
            let numbers = self.directory.pages_for(plan, band);
            let pages = numbers.into_iter().map(|number| (number, self.pages[&number].clone())).collect();
            found.extend(BandSearch { directory: &self.directory, band, pages: &pages }.run(plan));
        }
        found
    }

    fn brute_force(&self, filter: &Expr) -> Vec<Ordinal> {
        let mut found = Vec::new();
        for (ordinal, Sample { feature, summary }) in ORDINALS.iter().zip(&self.samples) {
            let properties = FeatureProperties { class: &self.class, feature };
            if filter.matches(&SampleSubject { properties, summary }) {
                found.push(ordinal);
            }
        }
        found
    }

    fn plan(&self, filter: &Expr) -> IndexPlan {
        IndexPlan::for_filter(filter, &self.class, &Bounds::from_numbers).expect("the filter has a plan")
    }
}

/// Tests boxes against envelopes. A feature with no shape, or an unbounded one, is in every box.
struct SampleSubject<'a> {
    properties: FeatureProperties<'a>,
    summary: &'a GeometrySummary,
}

impl Subject for SampleSubject<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        self.properties.property(name)
    }

    fn intersects(&self, numbers: &[f64]) -> Option<bool> {
        let is_everywhere = self.summary.kind.is_none() || self.summary.unbounded;
        Some(is_everywhere || self.summary.bounds.intersects(&Bounds::from_numbers(numbers)?))
    }
}

fn seeded_runner() -> TestRunner {
    let config = Config { cases: 120, failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(config.rng_algorithm);
    TestRunner::new_with_rng(config, random)
}

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![
        9 => (-40..40).prop_map(|quarters| f64::from(quarters) / 4.0),
        1 => select(&[-0.0, 1e300, -1e300, 5e-324][..]),
    ]
}

/// Its sides are whole numbers, which single precision holds exactly.
fn any_box(max_size: i32) -> impl Strategy<Value = Bounds> {
    (prop::array::uniform3(-50..50), prop::array::uniform3(0..max_size)).prop_map(|(min, size)| Bounds {
        min: min.map(f64::from),
        max: [0, 1, 2].map(|axis| f64::from(min[axis] + size[axis])),
    })
}

fn any_outline() -> impl Strategy<Value = GeometrySummary> {
    let solid = |bounds| GeometrySummary { kind: Some("Solid".into()), bounds, ..GeometrySummary::default() };
    prop_oneof![
        30 => any_box(5).prop_map(solid),
        1 => Just(solid(Bounds::EMPTY)),
        1 => Just(GeometrySummary { unbounded: true, ..solid(Bounds::EMPTY) }),
        1 => Just(GeometrySummary::default()),
    ]
}

/// Values are missing in some, and of the wrong type in others.
fn any_sample(ordinal: Ordinal) -> impl Strategy<Value = (Feature, GeometrySummary)> {
    let value = || {
        prop::option::of(prop_oneof![
            any_number().prop_map(Value::Number),
            (-10..10i64).prop_map(Value::Integer),
            select(TEXTS).prop_map(|text| Value::Text(text.into())),
        ])
    };
    let feature = (prop::option::of(select(TEXTS)), [value(), value()]).prop_map(move |(name, values)| {
        let object =
            Object { name: name.map(String::from), ..Object::with_id(format!("f{}", ordinal.get())) };
        let fields = values.into_iter().enumerate().filter_map(|(at, value)| Some(Field::new(at, value?)));
        Feature { object, fields: fields.collect(), ..Feature::default() }
    });
    (feature, any_outline())
}

/// Filters that the index can apply, with `comparisons` for numbers.
fn any_filter(comparisons: &'static [Comparison]) -> impl Strategy<Value = Expr> {
    let depth = || Operand::Property("depth".into(), Type::Number);
    let text_property = |name: &str| Operand::Property(name.into(), Type::Text);
    let number = || any_number().prop_map(Operand::Number);
    let id =
        (ORDINALS.start.get() - 100..ORDINALS.end.get() + 100).prop_map(|n| Operand::Text(format!("f{n}")));
    let test = prop_oneof![
        any_box(60).prop_map(|bounds| Expr::Intersects([bounds.min, bounds.max].concat())),
        (select(comparisons), number()).prop_map(move |(test, value)| Expr::Compare(test, depth(), value)),
        (select(comparisons), number()).prop_map(move |(test, value)| Expr::Compare(test, value, depth())),
        (number(), number()).prop_map(move |(low, high)| Expr::between(depth(), low, high)),
        prop::collection::vec(id, 1..5).prop_map(move |ids| Expr::In(text_property(filter::ID), ids)),
        (select(&["rock", filter::NAME][..]), select(TEXTS)).prop_map(move |(name, text)| {
            Expr::Compare(Comparison::Equal, text_property(name), Operand::Text(text.into()))
        }),
    ];
    test.prop_recursive(2, 6, 3, |inner| {
        let terms = prop::collection::vec(inner, 2..4);
        prop_oneof![terms.clone().prop_map(Expr::And), terms.prop_map(Expr::Or)]
    })
}

#[test]
fn a_search_finds_exactly_what_a_test_of_every_feature_does() {
    let mut runner = seeded_runner();
    let indexed = IndexedClass::random(&mut runner);
    let inclusive = &[Comparison::Equal, Comparison::LessOrEqual, Comparison::GreaterOrEqual];
    let outcome = runner.run(&any_filter(inclusive), |filter| {
        prop_assert!(indexed.search(&indexed.plan(&filter)) == indexed.brute_force(&filter));
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_search_for_a_strict_comparison_leaves_out_no_match() {
    let mut runner = seeded_runner();
    let indexed = IndexedClass::random(&mut runner);
    let outcome = runner.run(&any_filter(&[Comparison::Less, Comparison::Greater]), |filter| {
        let found = indexed.search(&indexed.plan(&filter));
        for ordinal in indexed.brute_force(&filter) {
            prop_assert!(found.binary_search(&ordinal).is_ok(), "{ordinal:?} is missing");
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_narrow_search_reads_few_pages() {
    let indexed = IndexedClass::random(&mut seeded_runner());
    let page_count = |plan: IndexPlan| indexed.directory.pages_for(&plan, 1).len();
    let plan = IndexPlan::for_id(&format!("f{BAND_SIZE}"));
    assert_eq!(indexed.search(&plan), [Ordinal::new(BAND_SIZE)]);
    assert_eq!(page_count(plan), 1);
    // Pages in document order would each span the whole cube.
    let corner = Bounds { min: [-45.0; 3], max: [-44.0; 3] };
    assert!(3 * page_count(IndexPlan::Place(corner)) < page_count(IndexPlan::Place(Bounds::EVERYTHING)));
}

#[test]
fn the_directory_knows_the_range_of_a_field() {
    let directory = IndexedClass::random(&mut seeded_runner()).directory;
    let has_outside = |low, high| {
        let range = KeyRange { low: number_key(low), high: number_key(high) };
        directory.has_key_outside(Dimension::Field(DEPTH), range)
    };
    assert!(!has_outside(-1e300, 1e300));
    assert!(has_outside(-1e299, 1e300));
    assert!(has_outside(-1e300, 1e299));
}

#[test]
fn an_envelope_is_rounded_outward() {
    // Singles are 4 apart between 2^25 and 2^26, and 0.25 apart between 2^21 and 2^22.
    let point = [39_500_001.0, -4_000_000.1, 0.5];
    let packed = PackedBox::around(&Bounds { min: point, max: point });
    assert_eq!(packed.min.map(f64::from), [39_500_000.0, -4_000_000.25, 0.5]);
    assert_eq!(packed.max.map(f64::from), [39_500_004.0, -4_000_000.0, 0.5]);
}

#[test]
fn keys_and_entries_keep_their_stored_form() {
    // The value that xxHash's own tests give for XXH3 of no bytes.
    assert_eq!(text_key(""), 0x2D06_8005_38D3_94C2);
    // In IEEE 754, 1 is 3FF0… and -1 is BFF0….
    assert_eq!(number_key(1.0), 0xBFF0_0000_0000_0000);
    assert_eq!(number_key(-1.0), 0x400F_FFFF_FFFF_FFFF);
    assert_eq!(number_key(-0.0), number_key(0.0));
    let dimensions = [Dimension::Place, Dimension::Id, Dimension::Name, Dimension::Field(0)];
    assert_eq!(dimensions.map(Dimension::number), [0, 1, 2, 3]);

    let mut bytes = Vec::new();
    KeyEntry { key: 0x0102, ordinal: Ordinal::new(3) }.encode(&mut bytes);
    assert_eq!(bytes, [2, 1, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0]);

    bytes.clear();
    PlaceEntry { envelope: PackedBox { min: [0.0; 3], max: [2.0; 3] }, ordinal: Ordinal::new(3) }
        .encode(&mut bytes);
    let zero = [0; 4];
    let two = [0, 0, 0, 0x40];
    assert_eq!(bytes, [zero, zero, zero, two, two, two, [3, 0, 0, 0]].concat());
}
