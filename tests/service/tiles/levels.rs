//! What each level of detail holds, and how far it is from what was submitted.

use std::collections::{BTreeMap, BTreeSet};

use parry3d_f64::math::Vector;
use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::TriMesh;

use super::reading::{Element, TILES, Tile, Xyz};
use crate::harness::App;
use crate::harness::documents::{line, point, shapes, tin};

/// A folded horizon of `side` by `side` squares of 10 m, about the origin.
fn horizon(side: usize, level: f64) -> String {
    let mut vertices = Vec::new();
    let mut triangles = Vec::new();
    for j in 0..=side {
        for i in 0..=side {
            let [x, y] = [i, j].map(|n| 10.0 * n as f64 - 5.0 * side as f64);
            vertices.push(format!("{x} {y} {:.3}", level + 30.0 * (x / 70.0).sin() * (y / 90.0).cos()));
            let v = j * (side + 1) + i;
            if i < side && j < side {
                triangles.push(format!("{v} {} {}", v + 1, v + side + 2));
                triangles.push(format!("{v} {} {}", v + side + 2, v + side + 1));
            }
        }
    }
    tin(&vertices, &triangles)
}

fn millimetres(point: Xyz) -> [i64; 3] {
    point.map(|metres| (metres * 1024.0).round() as i64)
}

/// The greatest distance from a corner or the middle of some of `from` to the triangles `to`.
fn furthest(from: &[Element], to: &[Element]) -> f64 {
    let vertices = to.iter().flat_map(|each| each.corners.iter().map(|&at| Vector::from(at))).collect();
    let indices = (0..to.len() as u32).map(|n| [3 * n, 3 * n + 1, 3 * n + 2]).collect();
    let mesh = TriMesh::new(vertices, indices).unwrap();
    let mut furthest: f64 = 0.0;
    for Element { corners, .. } in from.iter().step_by(from.len() / 4000 + 1) {
        let middle = corners.iter().map(|&at| Vector::from(at)).sum::<Vector>() / 3.0;
        for point in [middle, corners[0].into()] {
            furthest = furthest.max(mesh.distance_to_local_point(point, true));
        }
    }
    furthest
}

/// The edges of a feature that only one triangle has.
fn open_edges(elements: &[Element], feature: &str) -> Vec<[[i64; 3]; 2]> {
    let mut uses: BTreeMap<[[i64; 3]; 2], usize> = BTreeMap::new();
    for Element { corners, .. } in elements.iter().filter(|each| each.feature == feature) {
        for corner in 0..3 {
            let mut edge = [corners[corner], corners[(corner + 1) % 3]].map(millimetres);
            edge.sort_unstable();
            *uses.entry(edge).or_default() += 1;
        }
    }
    uses.into_iter().filter(|&(_, count)| count == 1).map(|(edge, _)| edge).collect()
}

#[test]
fn levels_keep_within_their_boxes_and_errors_and_meet_without_cracks() {
    const SIDE: usize = 330;
    let app = App::start();
    // The first two are the same surface, as the base of one stratum is the top of the next.
    app.upload("p", shapes(&[horizon(SIDE, 50.0), horizon(SIDE, 50.0), horizon(SIDE, -50.0)]));
    let root = Tile::root(&app, TILES, "");
    assert!(root.children.iter().all(|child| !child.children.is_empty()), "it needs three levels");
    assert_eq!(root.finest().len(), 3 * 2 * SIDE * SIDE);

    for tile in root.all() {
        let own = tile.content.elements();
        assert!(tile.content.size < 1_000_000, "{}", tile.path);
        assert!(own.iter().flat_map(|each| &each.corners).all(|&at| tile.contains(at)), "{}", tile.path);
        assert!(tile.children.iter().all(|child| child.error < tile.error));
        if tile.children.is_empty() {
            assert_eq!(tile.error, 0.0);
            continue;
        }
        let finest = tile.finest();
        let distance = furthest(&finest, &own).max(furthest(&own, &finest));
        assert!(distance <= tile.error && tile.error < 20.0, "{}: {distance} > {}", tile.path, tile.error);
        let triangles = |feature: &str| -> BTreeSet<BTreeSet<[i64; 3]>> {
            let of_feature = own.iter().filter(|each| each.feature == feature);
            of_feature.map(|each| each.corners.iter().copied().map(millimetres).collect()).collect()
        };
        assert!(triangles("f0") == triangles("f1"), "the strata have parted in {}", tile.path);
    }

    // A client may show one child coarse and the others fine.
    let mut mixed = root.children[0].content.elements();
    mixed.extend(root.children[1..].iter().flat_map(Tile::finest));
    let rim = 5 * SIDE as i64 * 1024;
    for edge in open_edges(&mixed, "f2") {
        assert!(edge.iter().all(|at| at[0].abs() == rim || at[1].abs() == rim), "a crack at {edge:?}");
    }
}

#[test]
fn small_features_are_thinned_and_the_finest_level_has_each() {
    const COUNT: usize = 30_000;
    let app = App::start();
    let shape = |n: usize| {
        let at = format!("{} {}", n * 7919 % 10_007, n * 6007 % 9001);
        if n.is_multiple_of(2) { point(&format!("{at} 0")) } else { line(&format!("{at} 0 {at} -9")) }
    };
    app.upload("p", shapes(&(0..COUNT).map(shape).collect::<Vec<_>>()));
    let root = Tile::root(&app, TILES, "");
    let finest = root.finest();
    let coarse = root.content.elements();
    assert_eq!(finest.iter().map(|each| &each.feature).collect::<BTreeSet<_>>().len(), COUNT);
    assert_eq!(finest.len(), COUNT);
    assert!((500..COUNT / 3).contains(&coarse.len()), "{}", coarse.len());
    for dropped in finest.iter().step_by(97) {
        let distance = |kept: &Element| Vector::from(kept.corners[0]).distance(dropped.corners[0].into());
        assert!(coarse.iter().map(distance).fold(f64::MAX, f64::min) <= root.error);
    }
}
