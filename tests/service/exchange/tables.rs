//! Borehole tables.

use serde_json::{Value, json};

use super::samples::{COLLARS, LITHOLOGY, SURVEY, items, messages, packed, python, table_files};
use crate::harness::{App, scratch};
use crate::query::blocks::{assert_near, numbers};

fn line(feature: &Value) -> Vec<Vec<f64>> {
    feature["geometry"]["coordinates"].as_array().unwrap().iter().map(numbers).collect()
}

/// A Chinese workbook with a title, merged ids, bottom depths, and x as the northing. Gives XLSX and XLS.
pub fn workbooks() -> [Vec<u8>; 2] {
    let folder = scratch();
    let script = "import openpyxl, xlwt\n\
        sheets = {'孔口': [['某矿区钻孔一览表'], [], ['孔口标高(m)', '孔号', 'X', 'Y', '孔深'], [50, 1, 4400000, 39500000, 12]],\n\
        '分层': [['钻孔编号', '层底深度', '岩性'], [1, 4.5, '黏土'], [None, 12, '砂岩']], '说明': [['仅供内部使用']]}\n\
        new, old = openpyxl.Workbook(), xlwt.Workbook()\n\
        for name, rows in sheets.items():\n \
        a, b = new.create_sheet(name), old.add_sheet(name)\n \
        [(a.cell(r + 1, c + 1, v), b.write(r, c, v)) for r, row in enumerate(rows) for c, v in enumerate(row)]\n\
        new.save('a.xlsx'); old.save('a.xls')";
    python(folder.path(), script);
    ["a.xlsx", "a.xls"].map(|name| std::fs::read(folder.path().join(name)).unwrap())
}

#[test]
fn traces_pass_through_the_stations_where_wellpathpy_has_them() {
    let app = App::start();
    let answer = app.upload("p", packed(&table_files()));
    assert_eq!(app.json("/projects/p/models")["models"][0]["type"], "Drill");
    assert!(
        messages(&answer, "import.reading").contains("`DIP` is from the horizontal, and negative is down")
    );
    let script = "import wellpathpy as w\n\
                  p = w.deviation([0, 40.5, 100], [30, 42, 70], [30, 55, 100]).minimum_curvature()\n\
                  print([[1000 + e, 2000 + n, 100 - d] for e, n, d in zip(*(a.tolist() for a in (p.easting, p.northing, p.depth)))])";
    let stations: Vec<Vec<f64>> = serde_json::from_str(&python(scratch().path(), script)).unwrap();
    let [bent, vertical] = &items(&app, "boreholes")[..] else { panic!() };
    for station in &stations {
        assert!(
            line(bent).iter().any(|at| (0..3).all(|axis| (at[axis] - station[axis]).abs() < 1e-6)),
            "{station:?}"
        );
    }
    assert_eq!((&bent["id"], &bent["properties"]["Rig"]), (&json!("DH 1"), &json!("007")));
    assert_near(&[bent["measures"]["length"].as_f64().unwrap()], &[120.0], 0.01);
    assert_eq!(line(vertical), [[1050.0, 2000.0, 90.0], [1050.0, 2000.0, 60.0]]);

    let clay = &items(&app, "rocks")[1];
    assert_near(&line(clay)[0], &stations[1], 1e-6);
    let expected = json!({ "hole": "DH 1", "from": 40.5, "to": 120.0, "Lithology": "clay", "Cu (%)": "<0.01", "gml_name": null });
    assert_eq!(clay["properties"], expected);
    let styled = app.json("/projects/p/layers/rocks-layer/items");
    let color = |position: usize| &styled["features"][position]["style"]["color"];
    assert!(color(0) == color(2) && color(0) != color(1));
}

#[test]
fn a_workbook_is_read_under_its_title_with_x_as_the_northing() {
    let app = App::start();
    for workbook in workbooks() {
        let answer = app.send("PUT", "/projects/p", workbook).json();
        assert_eq!(
            line(&items(&app, "分层")[1]),
            [[39_500_000.0, 4_400_000.0, 45.5], [39_500_000.0, 4_400_000.0, 38.0]]
        );
        assert_eq!(items(&app, "boreholes")[0]["id"], "1");
        assert!(messages(&answer, "content.dropped").contains("Sheet `说明`"));
    }
}

#[test]
fn files_that_are_named_after_holes_give_one_log_from_thicknesses() {
    let app = App::start();
    let gbk = |text| encoding_rs::GB18030.encode(text).0.into_owned();
    let log = gbk("序号,名称,厚度/m\r\n2,表土,0.1\r\n1,粉砂岩,0.2\r\n");
    app.upload("p", packed(&[("collars.csv", COLLARS.into()), ("dh1.csv", log.clone()), ("DH2.csv", log)]));
    let last = &items(&app, "intervals")[1]["properties"];
    assert_eq!(
        [&last["hole"], &last["名称"], &last["from"], &last["to"]],
        [&json!("DH2"), &json!("粉砂岩"), &json!(0.1), &json!(0.3)]
    );
}

#[test]
fn each_way_to_give_a_dip_gives_the_same_hole_or_is_refused_until_it_is_mapped() {
    let app = App::start();
    let upload = |header: &str, dips: [i32; 2], mapping: &str| {
        let survey =
            format!("hole,depth,azimuth,{header}\nDH2,10,90,{}\nDH2,90000,90,{}\n", dips[0], dips[1]);
        let mut files =
            vec![("c.csv", COLLARS.into()), ("s.csv", survey.into()), ("l.csv", LITHOLOGY.into())];
        files.extend((!mapping.is_empty()).then(|| ("geo3dml-tables.json", mapping.into())));
        app.send("PUT", "/projects/p", packed(&files))
    };
    let mapped = r#"{"s.csv": {"columns": {"dip": "W"}, "dip": "from-vertical"}}"#;
    for (header, dip, mapping) in
        [("dip", 60, ""), ("Dip", -60, ""), ("inclination", 30, ""), ("顶角", 30, ""), ("w", 30, mapped)]
    {
        assert!(upload(header, [dip; 2], mapping).status < 300);
        assert_near(
            line(&items(&app, "boreholes")[1]).last().unwrap(),
            &[1065.0, 2000.0, 90.0 - 675_f64.sqrt()],
            1e-9,
        );
    }
    for (header, dips) in [("dip", [60, -60]), ("incl", [45, 45]), ("dip", [2, 3])] {
        let refusal = upload(header, dips, "").expect(422).json();
        assert!(messages(&refusal, "import.ambiguous").contains(&format!("`{header}`")));
    }
}

#[test]
fn findings_name_the_row_and_a_table_with_no_header_can_be_mapped() {
    let app = App::start();
    let log = "Logged in 2020\r\n\r\nhole,from,to\r\nDH2,10,20\r\nDH2,0,12\r\nDH9,0,5\r\nDH2,20,x";
    let with_log =
        |log: &str| packed(&[("c.csv", COLLARS.into()), ("l.csv", log.into()), ("s.csv", SURVEY.into())]);
    let refusal = app.send("PUT", "/projects/p", with_log(log)).expect(422).json();
    assert_eq!(
        (&refusal["findings"][0]["file"], &refusal["findings"][0]["line"]),
        (&json!("l.csv"), &json!(7))
    );
    assert!(messages(&refusal, "geometry.number").starts_with("`l.csv`, row 7: `to` is `x`"));
    let answer = app.upload("p", with_log(&log.replace('x', "25")));
    assert!(messages(&answer, "borehole.interval").contains("row 4: `DH2` starts at 10, and overlaps row 5"));
    assert!(messages(&answer, "borehole.unknown").contains("row 6: `DH9`"));
    assert_eq!(items(&app, "l").len(), 4);

    let mapping =
        r#"{"c.txt": {"headerRow": 0, "columns": {"hole": 1, "east": 3, "north": 2, "totalDepth": 4}}}"#;
    let answer = app
        .upload("q", packed(&[("c.txt", "A  20 10   5\n".into()), ("geo3dml-tables.json", mapping.into())]));
    assert_eq!(numbers(&answer["extent"]), [10.0, 20.0, -5.0, 10.0, 20.0, 0.0]);
    let rivals = app.send("PUT", "/projects/r", "hole,east,easting,north\nA,1,2,3\n").expect(422).json();
    assert!(messages(&rivals, "import.ambiguous").contains("both `east` and `easting`"));
}

#[test]
fn totals_and_a_trailing_separator_add_nothing() {
    let app = App::start();
    let table = "no,hole,easting,northing,elevation,from,to,rock,\n\
                 1,A,1000,2000,50,0,2,clay,\n2,,,,,2,5,sand,\n小 计,,,,,2,7,,\n,Total:,1000,2000,50,2,7,,\n";
    let answer = app.upload("p?strict=true", packed(&[("site.csv", table.into())]));
    assert!(messages(&answer, "import.reading").contains("row 4 sums other rows up"));
    assert_eq!(answer["counts"]["features"], 3);
    let expected =
        json!({ "hole": "A", "from": 2.0, "to": 5.0, "no": 2.0, "rock": "sand", "gml_name": null });
    assert_eq!(items(&app, "site")[1]["properties"], expected);
}
