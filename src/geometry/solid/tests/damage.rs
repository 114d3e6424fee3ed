//! A closed body that is damaged, turned and moved into survey coordinates is still the same rock.

use proptest::prelude::*;

use super::*;
use crate::geometry::Xyz;
use crate::geometry::test_shapes::{block, joined, seeded, sheet, sides, tin};
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::add;

const SURVEY_ORIGIN: Xyz = [39_512_340.25, 4_412_340.5, -250.0];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Damage {
    TJunctions,
    Seams,
    RepeatedTriangles,
    ReversedTriangles,
    MissingTriangle,
    MissingWall,
    NoWalls,
    BlindFault,
    OverlappingBlock,
}

/// A bed of 100 by 80 with a bilinear top, and its rigid motion.
#[derive(Clone, Copy, Debug)]
struct Bed {
    /// The thickness at each corner.
    corners: [f64; 4],
    azimuth: f64,
    dip: f64,
}

impl Bed {
    fn local(&self, [s, t, u]: Xyz) -> Xyz {
        let [a, b, c, d] = self.corners;
        let thickness = (a * (1.0 - s) + b * s) * (1.0 - t) + (c * (1.0 - s) + d * s) * t;
        [100.0 * s, 80.0 * t, u * thickness]
    }

    fn moved(&self, [x, y, z]: Xyz) -> Xyz {
        let (dip_sine, dip_cosine) = self.dip.sin_cos();
        let (sine, cosine) = self.azimuth.sin_cos();
        let tilted = x * dip_cosine - z * dip_sine;
        let turned = [tilted * cosine - y * sine, tilted * sine + y * cosine, x * dip_sine + z * dip_cosine];
        add(turned, SURVEY_ORIGIN)
    }

    fn solid(&self, damages: &[Damage]) -> Solid {
        let has = |damage| damages.contains(&damage);
        let divisions = if has(Damage::TJunctions) { [1, 3, 2, 5, 4, 6] } else { [6; 6] };
        let mut parts = sides(divisions, |at| self.local(at)).to_vec();
        if has(Damage::Seams) {
            for (side, part) in parts.iter_mut().enumerate() {
                for vertex in &mut part.vertices {
                    vertex[side % 3] += 1e-4 * side as f64;
                }
            }
        }
        if has(Damage::MissingTriangle) {
            parts[5].triangles.remove(29);
        }
        if has(Damage::NoWalls) {
            parts.drain(..4);
        } else if has(Damage::MissingWall) {
            parts.remove(1);
        }
        if has(Damage::BlindFault) {
            parts.push(sheet(3, |s, t| self.local([0.2 + 0.4 * s, 0.1 + 0.7 * t, 0.1 + 0.7 * s])));
        }
        let mut mesh: TriangleMesh = joined(&parts);
        if has(Damage::RepeatedTriangles) {
            mesh.triangles.extend(mesh.triangles.clone().into_iter().step_by(7));
        }
        if has(Damage::ReversedTriangles) {
            for triangle in mesh.triangles.iter_mut().step_by(3) {
                triangle.reverse();
            }
        }
        if has(Damage::OverlappingBlock) {
            // It stands out of the base by 1 cm.
            mesh.append(&block([70.0, 30.0, -0.01], [5.0; 3], 1));
        }
        for vertex in &mut mesh.vertices {
            *vertex = self.moved(*vertex);
        }
        solid_of(&tin(&mesh))
    }
}

fn any_bed(greatest_dip: f64) -> impl Strategy<Value = Bed> {
    let corners = prop::array::uniform4(10.0..20.0);
    (corners, 0.0..6.3, 0.0..greatest_dip).prop_map(|(corners, azimuth, dip)| Bed { corners, azimuth, dip })
}

fn any_damages() -> impl Strategy<Value = Vec<Damage>> {
    use Damage::*;
    let all = [
        TJunctions,
        Seams,
        RepeatedTriangles,
        ReversedTriangles,
        MissingTriangle,
        MissingWall,
        NoWalls,
        BlindFault,
        OverlappingBlock,
    ];
    prop::sample::subsequence(all.to_vec(), 1..=4)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn measures_survive_rigid_motion(bed in any_bed(3.2)) {
        let still = tin(&joined(&sides([6; 6], |at| bed.local(at)))).measure().measures;
        let moved = tin(&joined(&sides([6; 6], |at| bed.moved(bed.local(at))))).measure().measures;
        let [moved, still] = [moved, still].map(|each| [each.volume.unwrap(), each.area.unwrap()]);
        assert_near(&moved, &still, 1e-3);
    }

    #[test]
    fn a_damaged_body_is_the_same_rock_to_every_question(
        bed in any_bed(0.5),
        damages in any_damages(),
        place in prop::array::uniform2(0.15..0.85),
    ) {
        let whole = bed.solid(&[]);
        let damaged = bed.solid(&damages);
        assert_near(&[volume(&damaged) / volume(&whole)], &[1.0], 0.01);

        let inside @ [x, y, z] = bed.moved(bed.local([place[0], place[1], 0.5]));
        assert_near(&drill(&damaged, x, y), &drill(&whole, x, y), 0.2);
        for plane in [west_to_east(x, y), level(z)] {
            assert_near(&[cut_area(&damaged, &plane) / cut_area(&whole, &plane)], &[1.0], 0.03);
        }
        prop_assert!(damaged.intersects(&Bounds::around([&inside]).expanded(0.1)));
        let above = bed.moved(bed.local([place[0], place[1], 1.1]));
        prop_assert!(!damaged.intersects(&Bounds::around([&above]).expanded(0.1)));

        let is_harmless = !damages.iter().any(|damage| {
            matches!(damage, Damage::MissingTriangle | Damage::MissingWall | Damage::NoWalls)
        });
        prop_assert_eq!(damaged.is_approximate(), !is_harmless);
    }
}
