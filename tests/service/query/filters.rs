//! CQL2, in text and in JSON, and fields as parameters.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, TestRng, TestRunner};
use serde_json::json;

use crate::harness::documents::{class, feature, model, point};
use crate::harness::{App, encode, reference};

const ITEMS: &str = "/projects/p/collections/c/items";
const FIELDS: [(&str, &str); 5] =
    [("岩性", "Text"), ("depth", "Quantity"), ("limit", "Count"), ("wet", "Boolean"), ("drilled", "Time")];

fn app_with_rows(rows: &[[&str; 5]]) -> App {
    let app = App::start();
    let features = rows.iter().enumerate().map(|(n, row)| {
        let fields: Vec<_> =
            FIELDS.iter().zip(row).map(|(field, value)| (field.0, field.1, *value)).collect();
        feature(&format!("f{n}"), &fields, &point(&format!("{n} 0 0")))
    });
    app.upload("p", model(&class("c", &FIELDS, &features.collect::<String>()), ""));
    app
}

fn cores() -> App {
    app_with_rows(&[
        ["砂岩", "10.5", "1", "true", "2020-01-01"],
        ["粉砂岩", "20", "2", "false", "2021-06-01T08:00:00Z"],
        ["Straße's 100%", "-3", "3", "", "2022-01-01"],
        ["", "", "", "true", ""],
    ])
}

#[test]
fn each_operator_that_is_declared_finds_what_the_standard_says() {
    let app = cores();
    let rock = json!({ "property": "岩性" });
    let depth = json!({ "property": "depth" });
    let op = |name: &str, args| json!({ "op": name, "args": args });
    let cases = [
        ("岩性 = '砂岩'", op("=", json!([rock, "砂岩"])), &["f0"][..]),
        ("depth <> 20", op("<>", json!([depth, 20])), &["f0", "f2"]),
        ("10.5 < depth", op("<", json!([10.5, depth])), &["f1"]),
        ("NOT depth >= 10.5", op("not", json!([op(">=", json!([depth, 10.5]))])), &["f2"]),
        ("岩性 LIKE '_砂%'", op("like", json!([rock, "_砂%"])), &["f1"]),
        (r"岩性 LIKE '%''s 100\%'", op("like", json!([rock, r"%'s 100\%"])), &["f2"]),
        ("\"limit\" IN (1, 3)", op("in", json!([{ "property": "limit" }, [1, 3]])), &["f0", "f2"]),
        ("depth BETWEEN -3 AND 10.5", op("between", json!([depth, -3, 10.5])), &["f0", "f2"]),
        ("depth IS NULL", op("isNull", json!([depth])), &["f3"]),
        (
            "CASEI(岩性) LIKE CASEI('STRASSE%')",
            op("like", json!([op("casei", json!([rock])), op("casei", json!(["STRASSE%"]))])),
            &["f2"],
        ),
        (
            "wet = TRUE or depth < 0",
            op("or", json!([op("=", json!([{ "property": "wet" }, true])), op("<", json!([depth, 0]))])),
            &["f0", "f2", "f3"],
        ),
        (
            "drilled > TIMESTAMP('2021-06-01T07:59:59Z')",
            op(">", json!([{ "property": "drilled" }, { "timestamp": "2021-06-01T07:59:59Z" }])),
            &["f1", "f2"],
        ),
        (
            "drilled = DATE('2020-01-01')",
            op("=", json!([{ "property": "drilled" }, { "date": "2020-01-01" }])),
            &["f0"],
        ),
        (
            "S_INTERSECTS(geometry, POINT(1 0))",
            op(
                "s_intersects",
                json!([{ "property": "geometry" }, { "type": "Point", "coordinates": [1, 0] }]),
            ),
            &["f1"],
        ),
        (
            "S_INTERSECTS(BBOX(2, -1, 9, 1), geometry)",
            op("s_intersects", json!([{ "bbox": [2, -1, 9, 1] }, { "property": "geometry" }])),
            &["f2", "f3"],
        ),
    ];
    for (text, tree, wanted) in cases {
        assert_eq!(app.feature_ids(&format!("{ITEMS}?filter={}", encode(text))), wanted, "{text}");
        let query = format!("filter-lang=cql2-json&filter={}", encode(&tree.to_string()));
        assert_eq!(app.feature_ids(&format!("{ITEMS}?{query}")), wanted, "{tree}");
    }
}

#[test]
fn queryables_are_parameters_and_nothing_else_is() {
    let app = cores();
    let queryables = app.json("/projects/p/collections/c/queryables");
    let names: Vec<&String> = queryables["properties"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["岩性", "depth", "limit", "wet", "drilled", "gml_name", "gml:id", "geometry"]);
    assert_eq!(app.feature_ids(&format!("{ITEMS}?wet=true&{}={}", encode("岩性"), encode("砂岩"))), ["f0"]);
    assert_eq!(app.feature_ids(&format!("{ITEMS}?gml:id=f2")), ["f2"]);
    assert_eq!(app.feature_ids(&format!("{ITEMS}?wet=")), ["f2"]);
    assert_eq!(
        app.json(&format!("{ITEMS}/f1?properties=wet,depth"))["properties"],
        json!({ "wet": false, "depth": 20.0 })
    );
    for (filter, named) in
        [("age = 1", "age"), ("depth = 'deep'", "deep"), ("S_INTERSECTS(depth, POINT(1 0))", "depth")]
    {
        let refusal = app.get(&format!("{ITEMS}?filter={}", encode(filter))).expect(400);
        assert!(refusal.text().contains(named), "{}", refusal.text());
    }
}

/// Values of each of `FIELDS`, some missing and some not of its type.
const VALUES: [&[&str]; 5] = [
    &["", "a", "A", "ab", "a_b", "b%", "砂岩", "é", "Z"],
    &["", "0", "-0", "1.5", "-2", "1e300", "deep"],
    &["", "0", "1", "-2", "7", "1.5", "many"],
    &["", "true", "false", "maybe"],
    &["", "2020-01-01", "2020-01-01T08:00:00+08:00", "1969-07-20T20:17:00Z", "spring"],
];
const RANDOM_FEATURES: usize = 80;

/// A feature with random values, which may lack a name and may lack a geometry.
fn any_feature(number: usize) -> impl Strategy<Value = String> {
    let name =
        select(&["", "<gml:name>a</gml:name>", "<gml:name>B</gml:name>", "<gml:name>é</gml:name>"][..]);
    let shape = select(vec![String::new(), point("1 2 3")]);
    (VALUES.map(select), name, shape).prop_map(move |(values, name, shape)| {
        let fields: Vec<_> =
            FIELDS.into_iter().zip(values).map(|((name, kind), value)| (name, kind, value)).collect();
        feature(&format!("f{number}"), &fields, &shape).replace("<Fields>", &format!("{name}<Fields>"))
    })
}

/// A test of one of `properties` against some of `operands`.
fn any_predicate(properties: &'static [&str], operands: &'static [&str]) -> impl Strategy<Value = String> {
    let sign = select(&["=", "<>", "<", "<=", ">", ">="][..]);
    (select(properties), sign, select(operands), select(operands)).prop_flat_map(|(property, sign, a, b)| {
        prop_oneof![
            1 => Just(format!("{property} IN ({a}, {b})")),
            1 => Just(format!("{property} BETWEEN {a} AND {b}")),
            1 => Just(format!("{property} IS NULL")),
            1 => Just(format!("{a} {sign} {property}")),
            3 => Just(format!("{property} {sign} {a}")),
        ]
    })
}

fn any_filter() -> impl Strategy<Value = String> {
    let predicate = prop_oneof![
        3 => any_predicate(&["岩性", "gml_name"], &["'a'", "'A'", "'ab'", "'b'", "'砂岩'", "'é'", "''"]),
        4 => any_predicate(&["depth", "\"limit\""], &["0", "-0", "1", "1.5", "-2", "\"limit\""]),
        2 => any_predicate(&["wet"], &["true", "false"]),
        2 => any_predicate(&["drilled"], &["DATE('2020-01-01')", "TIMESTAMP('1969-12-31T00:00:00Z')"]),
        2 => any_predicate(&["gml:id"], &["'f1'", "'f20'", "'f3'"]),
        2 => r"(a|b|_|%|\\_|\\%|岩){0,3}".prop_map(|pattern| format!("岩性 LIKE '{pattern}'")),
        1 => Just("geometry IS NULL".to_owned()),
    ];
    predicate.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), select(&["AND", "OR"][..]), inner.clone())
                .prop_map(|(a, word, b)| format!("({a} {word} {b})")),
            inner.prop_map(|a| format!("NOT ({a})")),
        ]
    })
}

#[test]
fn the_index_the_database_and_the_evaluator_agree() {
    let config = Config { cases: 250, failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(config.rng_algorithm);
    let mut runner = TestRunner::new_with_rng(config, random);
    let features: String =
        (0..RANDOM_FEATURES).map(|n| any_feature(n).new_tree(&mut runner).unwrap().current()).collect();
    let app = App::start();
    app.upload("p", model(&class("c", &FIELDS, &features), ""));
    let find = |filter: &str| {
        let query = format!("geometry=none&properties=&limit={RANDOM_FEATURES}&filter={}", encode(filter));
        app.feature_ids(&format!("{ITEMS}?{query}"))
    };
    let selective_filters = Cell::new(0);
    let outcome = runner.run(&any_filter(), |filter| {
        // The index knows nothing of NOT, and SQL is given no arithmetic.
        let in_memory = find(&format!("NOT NOT ({filter}) OR 1 + 1 = 3"));
        prop_assert_eq!(&find(&format!("NOT NOT ({filter})")), &in_memory, "in SQL");
        prop_assert_eq!(&find(&filter), &in_memory, "by the index");
        if (1..RANDOM_FEATURES).contains(&in_memory.len()) {
            selective_filters.set(selective_filters.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(selective_filters.get() > 125, "most filters should keep some features and drop others");
}

#[test]
#[ignore = "needs the standard's examples"]
fn each_example_of_cql2_is_understood_or_its_operator_is_named() {
    let app = cores();
    let mut understood = 0;
    for language in ["text", "json"] {
        for file in std::fs::read_dir(reference().join("cql2").join(language)).unwrap() {
            let example = std::fs::read_to_string(file.unwrap().path()).unwrap();
            let reply = app.get(&format!("{ITEMS}?filter-lang=cql2-{language}&filter={}", encode(&example)));
            let detail = reply.json()["detail"].as_str().unwrap_or_default().to_lowercase();
            // Fields are looked up only once all of the filter has been understood.
            if reply.status == 200
                || detail.contains("there is no field")
                || detail.contains("is not a geometry")
            {
                understood += 1;
                continue;
            }
            let name = detail
                .strip_suffix("` is not supported.")
                .and_then(|rest| rest.rsplit('`').next()?.split(' ').next());
            assert!(
                reply.status == 400 && name.is_some_and(|name| example.to_lowercase().contains(name)),
                "{example}: {detail}"
            );
        }
    }
    assert!(understood > 100, "only {understood} were understood");
}
