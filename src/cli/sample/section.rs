//! The section model. As in the standard's own example, its strata have no geometry: lines bound them.

use super::geology::{Block, UNITS, Unit, on_horizon};
use super::site::{Role, Site, line, text};
use super::styles;
use crate::geometry::Xyz;
use crate::model::feature::{Member, Relation};
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::object::Object;
use crate::model::style::Rule;

/// The section runs along the south edge of the site, eastwards from `WEST`.
const Y: f64 = 0.0;
const WEST: f64 = 520.0;
/// How many segments a horizon has in each block.
const SEGMENTS: u8 = 20;

/// A unit in one block, with the contacts round it.
struct BoundedStratum {
    unit: &'static Unit,
    block: Block,
    contacts: Vec<Member>,
}

pub fn add_model(site: &mut Site) {
    site.start_model("section", "Section A", "Section");

    let fields = vec![FieldDefinition::new("kind", FieldKind::Category)];
    let rule = Rule::new("Contact", styles::stroke([0.15, 0.15, 0.17, 1.0], 1.0));
    site.start_class("contacts", "Contacts", fields, vec![rule]);
    let mut strata = Vec::new();
    for block in Block::BOTH {
        strata.extend(add_contacts(site, block));
    }

    let fields = vec![
        FieldDefinition::new("lithology", FieldKind::Category),
        FieldDefinition::new("block", FieldKind::Category),
    ];
    site.start_class("section-strata", "Strata in section", fields, styles::by_lithology(styles::surface));
    for BoundedStratum { unit, block, contacts } in strata {
        let object = Object::named(format!("A-{}-{}", unit.id, block.side()), unit.name);
        let stratum = site.add_shapeless(object, vec![text(unit.lithology), text(block.name())]);
        site.relate(
            Relation::BOUNDARY,
            Role { name: "stratum", played_by: stratum },
            Role { name: "boundary", played_by: contacts },
        );
    }
}

/// Adds the horizons of a block, and then the lines that close each unit to the west and to the east.
fn add_contacts(site: &mut Site, block: Block) -> Vec<BoundedStratum> {
    let point = |level, step: u8| on_horizon(level, block, f64::from(step) / f64::from(SEGMENTS), Y, WEST);
    let mut add_contact = |kind: &str, level: usize, points: Vec<Xyz>| {
        let object = Object::with_id(format!("{kind}-{level}-{}", block.side()));
        site.add(object, vec![text(kind)], line(points))
    };

    let mut horizons = Vec::new();
    for level in 0..=UNITS.len() {
        let points = (0..=SEGMENTS).map(|step| point(level, step)).collect();
        horizons.push(add_contact("horizon", level, points));
    }

    let west_kind = if block == Block::HangingWall { "fault" } else { "limit" };
    let east_kind = if block == Block::Footwall { "fault" } else { "limit" };
    let mut strata = Vec::new();
    for (level, unit) in UNITS.iter().enumerate() {
        let west = add_contact(west_kind, level, vec![point(level, 0), point(level + 1, 0)]);
        let east = add_contact(east_kind, level, vec![point(level, SEGMENTS), point(level + 1, SEGMENTS)]);
        let contacts = vec![horizons[level].clone(), horizons[level + 1].clone(), west, east];
        strata.push(BoundedStratum { unit, block, contacts });
    }
    strata
}
