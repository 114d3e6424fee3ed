//! When tiles are made and removed, and who may read them.

use super::reading::{TILES, Tile};
use crate::harness::database::sql;
use crate::harness::documents::{point, shapes};
use crate::harness::{ADMIN, App, eventually};

fn tilesets_made(app: &App) -> u32 {
    let metrics = app.get("/metrics");
    let count = metrics.text().lines().find_map(|line| line.strip_prefix("geo3dml_tilesets_made_total "));
    count.map_or(0, |count| count.parse().unwrap())
}

#[test]
fn tiles_are_made_once_for_all_instances_and_go_with_the_project() {
    let one = App::start();
    let two = App::on(one.database.clone(), &[]);
    let rows = || sql(one.database.as_ref().unwrap(), "SELECT number::text FROM tiles").len();
    one.upload("p", shapes(&vec![point("1 2 3"); 3000]));
    assert_eq!(rows(), 0);
    std::thread::scope(|scope| {
        for app in [&one, &two, &one, &two] {
            scope.spawn(|| app.get(&format!("{TILES}/tileset.json")).expect(200));
        }
    });
    assert_eq!((tilesets_made(&one) + tilesets_made(&two), rows()), (1, 2));
    one.send("DELETE", "/projects/p", "").expect(204);
    two.get(&format!("{TILES}/1.glb")).expect(404);
    eventually("the tiles were removed", || (rows() == 0).then_some(()));
}

#[test]
fn tiles_name_their_revision_and_have_tags() {
    let app = App::with(&["--public-url", "https://example.org/geology"]);
    app.upload("p", shapes(&[point("1 2 3")]));
    let link =
        app.get("/projects/p/collections/c").link("http://www.opengis.net/def/rel/ogc/0.0/tileset-3dtiles");
    assert_eq!(link.unwrap(), format!("https://example.org/geology{TILES}/tileset.json"));
    let first = Tile::root(&app, TILES, "").path;
    let before = app.get(&first).expect(200);
    app.send("PUT", "/projects/p", shapes(&[point("1 2 3"), point("4 5 6")])).expect(200);
    assert_eq!(app.get(&first).body, before.body);
    assert_eq!(Tile::root(&app, TILES, "").finest().len(), 2);
    app.request("GET", &first, &[("If-None-Match", before.header("etag"))], b"").expect(304);
    for name in ["0.glb", "2.glb", "1", "4294967295.glb"] {
        app.get(&format!("{TILES}/{name}")).expect(404);
    }
}

#[test]
fn a_private_projects_tiles_need_the_token() {
    let app = App::start();
    app.upload("p?visibility=private", shapes(&[point("1 2 3")]));
    for name in ["1.glb", "tileset.json"] {
        let path = format!("{TILES}/{name}");
        app.request("GET", &path, &[("Authorization", &format!("Bearer {ADMIN}"))], b"").expect(200);
        app.get(&path).expect(404);
    }
}
