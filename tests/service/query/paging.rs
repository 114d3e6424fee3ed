//! Pages, their order, and the links between them.

use crate::harness::documents::{class, feature, model, point, shapes};
use crate::harness::{App, encode};

/// The ids on a page and on all those after it.
fn follow(app: &App, first: &str) -> Vec<String> {
    let mut ids = Vec::new();
    let mut next = Some(first.to_owned());
    while let Some(address) = next {
        let page = app.get(&address).expect(200);
        next = page.link("next");
        assert_eq!(page.header("link").contains("rel=\"next\""), next.is_some());
        ids.extend(page.ids("features"));
    }
    ids
}

#[test]
fn pages_hold_each_match_once_across_the_bands_of_the_index() {
    // The class starts a little before the end of the first band of 65,536 features.
    let app = App::start();
    let count = 900;
    let filler: String =
        (0..65_100).map(|n| format!("<Feature><GeoFeature gml:id=\"x{n}\"/></Feature>")).collect();
    let depth = |n: usize| n * 37 % 101;
    let rock = |n: usize| ["clay", "sand", "silt"][n % 3];
    let mark = |n: usize| {
        let fields = [("depth", "Count", &*depth(n).to_string()), ("rock", "Text", rock(n))];
        feature(&format!("f{n}"), &fields, &point(&format!("{} {} 0", n % 30, n / 30)))
    };
    let marks =
        class("c", &[("depth", "Count"), ("rock", "Text")], &(0..count).map(mark).collect::<String>());
    app.upload("p", model(&(class("filler", &[], &filler) + &marks), ""));
    let filter = |text: &str| format!("filter={}", encode(text));
    let cases: [(String, &dyn Fn(usize) -> bool); 7] = [
        ("geometry=none".into(), &|_| true),
        ("rock=sand".into(), &|n| rock(n) == "sand"),
        ("bbox=3,2,9,28".into(), &|n| (3..=9).contains(&(n % 30)) && (2..=28).contains(&(n / 30))),
        (filter("depth BETWEEN 10 AND 40"), &|n| (10..=40).contains(&depth(n))),
        (filter("rock LIKE 's%' AND depth <> 5"), &|n| rock(n) != "clay" && depth(n) != 5),
        (filter("depth * 2 > 190"), &|n| depth(n) > 95),
        (filter("depth > 50 AND rock <> 'clay'") + "&bbox=0,0,9,99", &|n| {
            depth(n) > 50 && rock(n) != "clay" && n % 30 <= 9
        }),
    ];
    for (query, passes) in cases {
        let mut wanted: Vec<usize> = (0..count).filter(|&n| passes(n)).collect();
        for order in ["", "&sortby=rock,-depth"] {
            if !order.is_empty() {
                wanted.sort_by_key(|&n| (rock(n), std::cmp::Reverse(depth(n))));
            }
            let ids: Vec<String> = wanted.iter().map(|n| format!("f{n}")).collect();
            let items = format!("/projects/p/collections/c/items?{query}{order}");
            assert_eq!(follow(&app, &format!("{items}&limit=37")), ids, "{items}");
            assert_eq!(follow(&app, &format!("{items}&limit=200&offset=31")), ids[31..], "{items}");
            assert_eq!(app.json(&format!("{items}&limit=1000"))["numberMatched"], ids.len(), "{items}");
            let matched = &app.json(&format!("{items}&limit=5"))["numberMatched"];
            assert!(matched.is_null() || *matched == ids.len(), "{items}");
            assert!(follow(&app, &format!("{items}&offset=5000")).is_empty());
        }
    }
    let filler = "/projects/p/collections/filler/items";
    assert_eq!(app.json(filler)["numberReturned"], 100);
    assert_eq!(app.json(&format!("{filler}?limit=99999"))["numberReturned"], 10_000);
    assert_eq!(app.json("/projects/p/collections/c/items/f899")["properties"]["depth"], depth(899));
}

#[test]
fn a_new_upload_does_not_shift_the_pages_of_a_client() {
    let app = App::start();
    app.upload("p", shapes(&vec![point("1 1 1"); 5]));
    let next = app.get("/projects/p/collections/c/items?limit=2").link("next").unwrap();
    app.send("PUT", "/projects/p", shapes(&[point("2 2 2")])).expect(200);
    assert_eq!(follow(&app, &next), ["f2", "f3", "f4"]);
}

#[test]
fn times_are_sorted_and_selected_as_moments() {
    let app = App::start();
    let times = [
        ("noon", "2021-03-01T12:00:00Z"),
        ("never", "2021-02-30"),
        ("beijing", "2021-03-01T15:00:00+08:00"),
        ("unknown", ""),
        ("day", "2021/3/2"),
    ];
    let features = times.map(|(id, time)| feature(id, &[("at", "Time", time)], ""));
    app.upload(
        "p",
        model(
            &(class("first", &[], &feature("x", &[], ""))
                + &class("c", &[("at", "Time")], &features.concat())),
            "",
        ),
    );
    let find = |query: &str| app.feature_ids(&format!("/projects/p/collections/c/items?{query}"));
    assert_eq!(find("sortby=at"), ["beijing", "noon", "day", "never", "unknown"]);
    assert_eq!(find("sortby=-at"), ["day", "noon", "beijing", "never", "unknown"]);
    // OGC API Features: a feature with no time matches every interval.
    assert_eq!(find("datetime=2021-03-01"), ["noon", "beijing", "unknown"]);
    assert_eq!(find("datetime=2021-03-01T08:00:00Z/.."), ["noon", "unknown", "day"]);
    assert_eq!(find("datetime=../2021-03-01T15:00:00+08:00"), ["beijing", "unknown"]);
}

#[test]
fn a_page_is_the_same_whether_none_some_or_all_of_its_rows_are_cached() {
    let app = App::start();
    let document = |rock: &str| {
        let mark = |n| feature(&format!("f{n}"), &[("rock", "Text", rock)], &point(&format!("{n} 0.1 -2")));
        model(&class("c", &[("rock", "Text")], &(0..40).map(mark).collect::<String>()), "")
    };
    let features =
        |query: &str| app.json(&format!("/projects/p/collections/c/items?{query}"))["features"].clone();
    for rock in ["砂岩", "clay"] {
        app.send("PUT", "/projects/p", document(rock));
        // A page with no search does not go through the cache.
        let all = features("limit=40");
        assert_eq!(all[39]["properties"]["rock"], rock);
        for (west, east) in [(10, 19), (5, 25), (5, 25)] {
            let found = features(&format!("bbox={west},0,{east},1"));
            assert_eq!(found.as_array().unwrap()[..], all.as_array().unwrap()[west..=east]);
        }
    }
}
