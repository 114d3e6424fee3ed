//! Tests of both CQL2 parsers against each other, and against the text that `Display` writes.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::{Comparison, Expr, FilterError, MAX_DEPTH, Operand, cql2_json, cql2_text};

fn call(name: &str, arguments: &[Value]) -> Value {
    json!({ "op": name, "args": arguments })
}

fn property(name: &str) -> Value {
    json!({ "property": name })
}

#[track_caller]
fn assert_both(text: &str, json: &Value, expected: &Result<Expr, FilterError>) {
    assert_eq!(&cql2_text::parse(text), expected, "{text}");
    assert_eq!(&cql2_json::parse(&json.to_string()), expected, "{json}");
}

fn depth_is(comparison: Comparison, number: f64) -> Expr {
    Expr::Compare(comparison, Operand::property("depth"), Operand::Number(number))
}

#[test]
fn comparisons_are_the_same_in_text_and_json() {
    let symbols = [
        ("=", Comparison::Equal),
        ("<>", Comparison::NotEqual),
        ("<", Comparison::Less),
        ("<=", Comparison::LessOrEqual),
        (">", Comparison::Greater),
        (">=", Comparison::GreaterOrEqual),
    ];
    for (symbol, comparison) in symbols {
        let json = call(symbol, &[property("depth"), json!(-150)]);
        assert_both(&format!("depth{symbol}-1.5e2"), &json, &Ok(depth_is(comparison, -150.0)));
    }
    assert_eq!(cql2_text::parse("depth != 1"), Ok(depth_is(Comparison::NotEqual, 1.0)));
}

#[test]
fn advanced_comparisons_are_the_same_in_text_and_json() {
    let rock = Operand::property("岩性");
    let between = vec![depth_is(Comparison::GreaterOrEqual, 1.0), depth_is(Comparison::LessOrEqual, 2.0)];
    assert_both(
        "depth between 1 and 2",
        &call("between", &[property("depth"), json!(1), json!(2)]),
        &Ok(Expr::And(between)),
    );
    assert_both(
        "CASEI(岩性) LIKE 'it''s%'",
        &call("like", &[call("casei", &[property("岩性")]), json!("it's%")]),
        &Ok(Expr::Like(Operand::Lower(Box::new(rock.clone())), Operand::Text("it's%".into()))),
    );
    assert_both(
        "岩性 IN (TRUE, DATE('1970-01-02'))",
        &call("in", &[property("岩性"), json!([true, { "date": "1970-01-02" }])]),
        &Ok(Expr::In(rock.clone(), vec![Operand::Boolean(true), Operand::Time(86_400_000_000)])),
    );
    assert_both(
        "\"岩性\" IS NOT NULL",
        &call("not", &[call("isNull", &[property("岩性")])]),
        &Ok(Expr::Not(Box::new(Expr::IsNull(rock)))),
    );
}

#[test]
fn boxes_and_points_are_the_same_in_text_and_json() {
    assert_both(
        "S_INTERSECTS(geom, BBOX(1, 2, 3, 4))",
        &call("s_intersects", &[property("geom"), json!({ "bbox": [1, 2, 3, 4] })]),
        &Ok(Expr::Intersects(vec![1.0, 2.0, 3.0, 4.0])),
    );
    assert_both(
        "S_INTERSECTS(POINT Z (1 2 -3), geometry)",
        &call("s_intersects", &[json!({ "type": "Point", "coordinates": [1, 2, -3] }), property("geometry")]),
        &Ok(Expr::Intersects(vec![1.0, 2.0, -3.0, 1.0, 2.0, -3.0])),
    );
}

#[test]
fn text_has_the_precedence_of_the_standard() {
    let pairs = [
        ("a = 1 OR NOT b = 2 AND c = 3", "(a = 1) OR ((NOT (b = 2)) AND (c = 3))"),
        ("a BETWEEN 1 AND 2 AND b = 3", "(a BETWEEN 1 AND 2) AND (b = 3)"),
        ("a - b - c * d / e = 0", "((a - b) - ((c * d) / e)) = 0"),
        ("-a + 1 = 0", "((-1 * a) + 1) = 0"),
    ];
    for (bare, parenthesized) in pairs {
        assert_eq!(cql2_text::parse(bare).unwrap(), cql2_text::parse(parenthesized).unwrap(), "{bare}");
    }
}

#[test]
fn a_name_may_start_like_a_keyword_or_a_number() {
    for name in ["notes", "information", "nanometres", "order", "gml:id"] {
        assert_eq!(cql2_text::parse(&format!("{name} IS NULL")), Ok(Expr::IsNull(Operand::property(name))));
    }
}

#[test]
fn both_encodings_refuse_the_same_things() {
    let unsupported = |name: &str| Err(FilterError::Unsupported(name.into()));
    let syntax = |message: &str| Err(FilterError::Syntax(message.into()));
    assert_both("T_AFTER(a, b)", &call("T_AFTER", &[property("a"), property("b")]), &unsupported("T_AFTER"));
    assert_both(
        "a % 2 = 0",
        &call("=", &[call("%", &[property("a"), json!(2)]), json!(0)]),
        &unsupported("%"),
    );
    assert_both(
        "S_INTERSECTS(geom, POLYGON((0 0, 1 0, 0 1, 0 0)))",
        &call("s_intersects", &[property("geom"), json!({ "type": "POLYGON" })]),
        &unsupported("S_INTERSECTS with a POLYGON"),
    );
    assert_both(
        "S_INTERSECTS(geom, BBOX(1, 2, 3))",
        &call("s_intersects", &[property("geom"), json!({ "bbox": [1, 2, 3] })]),
        &syntax("a box has 4 or 6 numbers, and a point 2 or 3"),
    );
    assert_both(
        "a = DATE('May')",
        &call("=", &[property("a"), json!({ "date": "May" })]),
        &syntax("`May` is not a date or time"),
    );
    assert_both(
        "a = '\0'",
        &call("=", &[property("a"), json!("\0")]),
        &syntax("text cannot hold the character U+0000"),
    );
}

#[test]
fn an_error_in_text_gives_its_position_in_characters() {
    let cases = [
        ("岩性 = ", "expected a field, a value or `(` at character 6"),
        ("a = 'b", "expected a closing ' for the text at character 5"),
        ("a = 1 XOR b", "expected AND, OR or the end, not `XOR`, at character 7"),
        ("a IN (1 2)", "expected `,` or `)` at character 9"),
        ("a NOT 1", "expected LIKE, BETWEEN or IN at character 7"),
    ];
    for (text, message) in cases {
        assert_eq!(cql2_text::parse(text), Err(FilterError::Syntax(message.into())));
    }
}

#[test]
fn deep_nesting_is_an_error_and_not_a_stack_overflow() {
    for level in ["(", "NOT ", "- ", "a + "] {
        let error = cql2_text::parse(&level.repeat(100_000)).unwrap_err();
        assert!(error.to_string().contains("levels of nesting"), "{level}: {error}");
    }
    let mut json = json!(true);
    for _ in 0..MAX_DEPTH {
        json = call("not", &[json]);
    }
    assert!(cql2_json::condition(&json, 0).is_ok());
    assert!(cql2_json::condition(&call("not", &[json]), 0).is_err());
}

fn any_operand() -> impl Strategy<Value = Operand> {
    // No backslash: CQL2 text cannot spell a single one that comes before a quote.
    let text = "[a-c岩 '\"%(),]{0,5}";
    let leaf = prop_oneof![
        text.prop_map(Operand::property),
        text.prop_map(Operand::Text),
        (-1e9..1e9).prop_map(Operand::Number),
        any::<bool>().prop_map(Operand::Boolean),
        (-4_000_000_000_000_000..4_000_000_000_000_000_i64).prop_map(Operand::Time),
    ];
    leaf.prop_recursive(2, 4, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        let operator = prop::sample::select(vec!['+', '-', '*', '/']);
        prop_oneof![
            inner.clone().prop_map(Operand::Lower),
            (operator, inner.clone(), inner)
                .prop_map(|(operator, left, right)| Operand::Arithmetic(operator, left, right)),
        ]
    })
}

fn any_filter() -> impl Strategy<Value = Expr> {
    let comparison = prop::sample::select(Comparison::ALL.to_vec());
    let leaf = prop_oneof![
        any::<bool>().prop_map(Expr::Constant),
        (comparison, any_operand(), any_operand())
            .prop_map(|(comparison, left, right)| Expr::Compare(comparison, left, right)),
        (any_operand(), any_operand()).prop_map(|(value, pattern)| Expr::Like(value, pattern)),
        (any_operand(), prop::collection::vec(any_operand(), 0..3))
            .prop_map(|(value, list)| Expr::In(value, list)),
        any_operand().prop_map(Expr::IsNull),
        prop::collection::vec(-1e9..1e9, 6).prop_map(Expr::Intersects),
    ];
    leaf.prop_recursive(3, 8, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(Expr::And),
            prop::collection::vec(inner.clone(), 2..4).prop_map(Expr::Or),
            inner.prop_map(|inner| Expr::Not(Box::new(inner))),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_filter_written_as_text_reads_back_the_same(filter in any_filter()) {
        prop_assert_eq!(cql2_text::parse(&filter.to_string()), Ok(filter));
    }
}
