//! What the extractor accepts and refuses, tried on routes made up for the purpose.

use super::*;
use crate::format::OutputFormat;

const DEPTH: Parameter<f64> =
    Parameter { name: "depth", description: "How deep", schema: schema::number, parse: parse::number };

struct Strict {
    format: OutputFormat,
    depth: f64,
    paging: Paging,
}

impl FromQuery for Strict {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            format: query.format(&[OutputFormat::GeoJson, OutputFormat::Csv]),
            depth: query.required(&DEPTH),
            paging: Paging::read(query),
        }
    }
}

struct WithFields {
    fields: Vec<QueryPair>,
}

impl FromQuery for WithFields {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        Paging::read(query);
        Self { fields: query.field_values() }
    }
}

fn strict(query: &str) -> Strict {
    Parameters::<Strict>::parse(Some(query)).unwrap().values
}

#[test]
fn values_are_typed_and_clamped() {
    let values = strict("depth=%202.5&limit=99999999999999999999&offset=99999999999&f=CSV");
    assert_eq!(values.depth, 2.5);
    assert_eq!(values.paging.limit, 10_000);
    assert_eq!(values.paging.offset, 4_294_967_295);
    assert_eq!(values.format, OutputFormat::Csv);
    assert_eq!(strict("depth=1&depth=1").paging.limit, 100);
    assert_eq!(strict("depth=1&f=geojson").format, OutputFormat::GeoJson);
}

#[test]
fn a_refusal_names_the_parameter_and_the_cause() {
    let cases = [
        ("", "depth", "it is required"),
        ("depth=1,2", "depth", "it takes one number"),
        ("depth=inf", "depth", "`inf` is not a number"),
        ("depth=1&depth=2", "depth", "it is given twice"),
        ("depth=1&limit=0", "limit", "`0` is not a whole number above 0"),
        ("depth=1&f=glb", "f", "`glb` is not one of json, csv"),
        ("depth=%00", "depth", "U+0000"),
        ("depth=%FF", "depth", "not percent-encoded UTF-8"),
        ("limit=0&Depth=1", "Depth", "no such parameter (it has: depth, limit, offset, cursor, f)"),
    ];
    for (query, parameter, cause) in cases {
        let problem = Parameters::<Strict>::parse(Some(query)).err().unwrap().into_problem();
        assert_eq!(problem.status, 400);
        assert_eq!(problem.parameter.as_deref(), Some(parameter));
        assert!(problem.detail.contains(cause), "{query}: {}", problem.detail);
    }
}

#[test]
fn other_names_are_fields_and_stay_in_the_next_link() {
    let query = "rock=red+sand&offset=3&FIELD=1&limit=2&f=json";
    let params = Parameters::<WithFields>::parse(Some(query)).unwrap();
    let names: Vec<&str> = params.fields.iter().map(|pair| pair.name.as_str()).collect();
    assert_eq!(names, ["rock", "FIELD"]);
    let next = params.query.for_next_page("5", Some(crate::store::RevisionNumber::new(7)));
    assert_eq!(next, "limit=2&f=json&rock=red%20sand&FIELD=1&revision=7&cursor=5");
}

#[test]
fn a_date_lasts_its_whole_day() {
    let day = 86_400_000_000;
    let parse = DATETIME.parse;
    assert_eq!(parse("1970-01-02"), Ok(TimeInterval { start: Some(day), end: Some(2 * day - 1) }));
    assert_eq!(parse("../1970-01-02T01:00:00 01:00"), Ok(TimeInterval { start: None, end: Some(day) }));
    assert!(parse("1970-01-03/1970-01-02").is_err());
    assert!(parse("..").is_err());
}
