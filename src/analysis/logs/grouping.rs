//! Sorts the features of a `Drill` model into holes.
//!
//! The standard does not say how. A field that names the hole decides. Features with none are one hole where
//! they join up, or lie under one another.

use foldhash::{HashMap, HashSet};

use super::path_of;
use crate::geometry::facets::DisjointSets;
use crate::geometry::{Bounds, Xyz};
use crate::model::feature::{FeatureClass, Record};
use crate::model::field::Value;
use crate::model::position::Ordinal;
use crate::model::project::Model;

/// As [`FeatureClass::field_among`] takes them.
const HOLE_FIELDS: [&str; 22] = [
    "holeid",
    "hole",
    "holename",
    "holeno",
    "bhid",
    "boreholeid",
    "borehole",
    "boreholename",
    "boreholeno",
    "drillholeid",
    "drillhole",
    "drillid",
    "drillname",
    "wellid",
    "wellname",
    "well",
    "孔号",
    "钻孔编号",
    "钻孔号",
    "钻孔名称",
    "钻孔名",
    "井号",
];
/// In metres. Positions that are nearer are the same.
const TOLERANCE: f64 = 0.01;
/// How far a hole may run sideways for each metre that it descends, where it is not logged.
const MAX_DRIFT: f64 = 2.0;

pub struct Hole {
    pub id: String,
    pub name: String,
    /// The feature that stands for the whole hole: its collar or its trace.
    pub own: Option<Ordinal>,
    /// Its intervals and marks.
    pub members: Vec<Ordinal>,
    /// The top of its own feature, or else the highest position of any. None if none has a shape.
    pub collar: Option<Xyz>,
    pub bounds: Bounds,
}

impl Hole {
    fn new(id: &str) -> Self {
        Self {
            id: id.into(),
            name: id.into(),
            own: None,
            members: Vec::new(),
            collar: None,
            bounds: Bounds::EMPTY,
        }
    }

    fn add_member(&mut self, piece: &Piece) {
        self.members.push(piece.ordinal);
        self.bounds = self.bounds.union(&piece.bounds);
        if let Some([top, _]) = piece.ends
            && self.collar.is_none_or(|collar| top[2] > collar[2])
        {
            self.collar = Some(top);
        }
    }

    /// Call it after the members are added.
    fn set_own(&mut self, piece: &Piece) {
        self.own = Some(piece.ordinal);
        self.bounds = self.bounds.union(&piece.bounds);
        self.collar = piece.start.or(self.collar);
        if let Some(name) = &piece.name {
            self.name.clone_from(name);
        }
    }
}

/// An aggregation relation.
pub struct Aggregate {
    pub whole: Ordinal,
    pub parts: Vec<Ordinal>,
}

/// What is kept of a feature until its hole is known.
struct Piece {
    ordinal: Ordinal,
    id: String,
    name: Option<String>,
    /// The first feature of its class.
    class: Ordinal,
    /// Its higher end, and its lower.
    ends: Option<[Xyz; 2]>,
    /// Where it starts, if it is a whole hole. One from a table may run upward.
    start: Option<Xyz>,
    bounds: Bounds,
}

/// Takes the features of one model.
pub struct HoleFinder {
    /// For each of the stored axes.
    metres_per_unit: Xyz,
    holes: Vec<Hole>,
    by_id: HashMap<String, usize>,
    /// The features that name no hole.
    loose: Vec<Piece>,
    /// The classes in which each feature is a whole hole, by their first features.
    classes_of_holes: HashSet<Ordinal>,
    /// Of the class that is being read.
    hole_field: Option<usize>,
}

/// Whether it is the class of traces that borehole tables are read into.
pub(super) fn is_class_of_traces(class: &FeatureClass) -> bool {
    class.object.id == "boreholes" && class.field("depth").is_some()
}

impl HoleFinder {
    /// About how much it holds for each feature.
    pub const MEMORY_PER_FEATURE: u64 = 400;

    pub fn new(metres_per_unit: Xyz) -> Self {
        Self {
            metres_per_unit,
            holes: Vec::new(),
            by_id: HashMap::default(),
            loose: Vec::new(),
            classes_of_holes: HashSet::default(),
            hole_field: None,
        }
    }

    pub fn start_class(&mut self, class: &FeatureClass) {
        self.hole_field = class.field_among(&HOLE_FIELDS);
        if is_class_of_traces(class) {
            self.classes_of_holes.insert(class.first);
            self.hole_field = None;
        }
    }

    /// The record's shapes must be loaded.
    pub fn add(&mut self, class: &FeatureClass, record: Record) {
        let path = path_of(&record.feature);
        let ends = path.first().zip(path.last()).map(|(&a, &b)| if a[2] >= b[2] { [a, b] } else { [b, a] });
        let start = if is_class_of_traces(class) { path.first().copied() } else { ends.map(|[top, _]| top) };
        let hole_id = match self.hole_field.and_then(|position| record.feature.value(position)) {
            Some(Value::Text(text)) if !text.trim().is_empty() => Some(text.trim().to_owned()),
            Some(Value::Integer(number)) => Some(number.to_string()),
            _ => None,
        };
        let object = record.feature.object;
        let bounds = Bounds::around(&path);
        let piece = Piece {
            ordinal: record.ordinal,
            id: object.id,
            name: object.name,
            class: class.first,
            ends,
            start,
            bounds,
        };
        match hole_id {
            Some(id) => self.hole_named(&id).add_member(&piece),
            None => self.loose.push(piece),
        }
    }

    fn hole_named(&mut self, id: &str) -> &mut Hole {
        let position = *self.by_id.entry(id.into()).or_insert(self.holes.len());
        if position == self.holes.len() {
            self.holes.push(Hole::new(id));
        }
        &mut self.holes[position]
    }

    /// In document order. Rows of tables whose hole has no collar make no hole.
    pub fn finish(mut self, model: &Model, aggregates: &[Aggregate]) -> Vec<Hole> {
        let loose = self.take_whole_holes();
        let mut groups = Groups::new(&loose, self.metres_per_unit);
        let wholes = groups.join_aggregates(aggregates);
        let placed: Vec<usize> = (0..loose.len()).filter(|&piece| loose[piece].ends.is_some()).collect();
        if self.holes.is_empty() {
            groups.join_if_stacked(&placed);
        }

        let lists = groups.lists(&placed);
        let is_one_hole = self.holes.is_empty() && lists.len() == 1;
        for list in lists {
            let whole = wholes.get(&groups.sets.find(list[0] as u32)).copied();
            let mut hole = Hole::new(&loose[whole.unwrap_or(list[0])].id);
            for &piece in list.iter().filter(|&&piece| Some(piece) != whole) {
                hole.add_member(&loose[piece]);
            }
            if let Some(whole) = whole {
                hole.set_own(&loose[whole]);
            }
            if is_one_hole {
                hole.id.clone_from(&model.id);
                hole.name.clone_from(if model.name.is_empty() { &model.id } else { &model.name });
            }
            self.holes.push(hole);
        }
        self.holes.retain(|hole| hole.collar.is_some());
        self.holes.sort_by_key(|hole| hole.own.or(hole.members.first().copied()));
        self.holes
    }

    /// Gives each feature that is a whole hole to that hole, and returns the others.
    fn take_whole_holes(&mut self) -> Vec<Piece> {
        let pieces = std::mem::take(&mut self.loose);
        let named_id = |by_id: &HashMap<String, usize>, piece: &Piece| {
            std::iter::once(&piece.id).chain(&piece.name).find(|name| by_id.contains_key(*name)).cloned()
        };
        for piece in &pieces {
            if named_id(&self.by_id, piece).is_some() {
                self.classes_of_holes.insert(piece.class);
            }
        }
        let mut others = Vec::new();
        for piece in pieces {
            if !self.classes_of_holes.contains(&piece.class) {
                others.push(piece);
                continue;
            }
            let id = named_id(&self.by_id, &piece).unwrap_or_else(|| piece.id.clone());
            let hole = self.hole_named(&id);
            if hole.own.is_none() {
                hole.set_own(&piece);
            } else {
                hole.add_member(&piece);
            }
        }
        others
    }
}

/// Features that name no hole, in sets that are one hole each.
struct Groups<'a> {
    /// In the order of their ordinals.
    pieces: &'a [Piece],
    sets: DisjointSets,
    metres_per_unit: Xyz,
}

impl<'a> Groups<'a> {
    /// Joins what is vertical at one place, what starts where another ends, and what ends together. Holes
    /// that only start together fan out from one collar.
    fn new(pieces: &'a [Piece], metres_per_unit: Xyz) -> Self {
        let key = |point: Xyz| {
            [0, 1, 2].map(|axis| (point[axis] * metres_per_unit[axis] / TOLERANCE).round() as i64)
        };
        let mut sets = DisjointSets::new(pieces.len());
        let mut columns = HashMap::default();
        let mut bottoms = HashMap::default();
        for (position, piece) in (0..).zip(pieces) {
            let Some([top, bottom]) = piece.ends.map(|ends| ends.map(key)) else { continue };
            sets.union(position, *bottoms.entry(bottom).or_insert(position));
            if top[..2] == bottom[..2] {
                sets.union(position, *columns.entry([top[0], top[1]]).or_insert(position));
            }
        }
        for (position, piece) in (0..).zip(pieces) {
            if let Some(&above) = piece.ends.and_then(|[top, _]| bottoms.get(&key(top))) {
                sets.union(position, above);
            }
        }
        Self { pieces, sets, metres_per_unit }
    }

    /// For each set that is the parts of an aggregate, the position of that aggregate.
    fn join_aggregates(&mut self, aggregates: &[Aggregate]) -> HashMap<u32, usize> {
        let pieces = self.pieces;
        let position_of =
            |ordinal: Ordinal| pieces.binary_search_by_key(&ordinal, |piece| piece.ordinal).ok();
        let mut wholes = Vec::new();
        for aggregate in aggregates {
            let mut parts: Vec<usize> =
                aggregate.parts.iter().filter_map(|&part| position_of(part)).collect();
            parts.retain(|&part| pieces[part].ends.is_some());
            if let Some(whole) = position_of(aggregate.whole)
                && let Some(&first) = parts.first()
                && self.join_if_stacked(&parts)
            {
                self.sets.union(whole as u32, first as u32);
                wholes.push(whole);
            }
        }
        // Of two aggregates on one hole, the first names it.
        wholes.into_iter().rev().map(|whole| (self.sets.find(whole as u32), whole)).collect()
    }

    /// These pieces, in a list for each set.
    fn lists(&mut self, pieces: &[usize]) -> Vec<Vec<usize>> {
        let mut lists: Vec<Vec<usize>> = Vec::new();
        let mut positions = HashMap::default();
        for &piece in pieces {
            let position = *positions.entry(self.sets.find(piece as u32)).or_insert(lists.len());
            if position == lists.len() {
                lists.push(Vec::new());
            }
            lists[position].push(piece);
        }
        lists
    }

    /// Makes one set of these pieces, if their sets lie one under another as the stretches of a hole do.
    fn join_if_stacked(&mut self, pieces: &[usize]) -> bool {
        let mut stretches = Vec::new();
        for list in self.lists(pieces) {
            let mut ends: Vec<Xyz> =
                list.iter().filter_map(|&piece| self.pieces[piece].ends).flatten().collect();
            ends.sort_by(|a, b| b[2].total_cmp(&a[2]));
            stretches.push([ends[0], ends[ends.len() - 1]]);
        }
        stretches.sort_by(|a, b| b[0][2].total_cmp(&a[0][2]));
        for pair in stretches.windows(2) {
            let [x, y, drop] =
                [0, 1, 2].map(|axis| (pair[0][1][axis] - pair[1][0][axis]) * self.metres_per_unit[axis]);
            if drop < -TOLERANCE || x.hypot(y) > TOLERANCE + MAX_DRIFT * drop.max(0.0) {
                return false;
            }
        }
        for pair in pieces.windows(2) {
            self.sets.union(pair[0] as u32, pair[1] as u32);
        }
        true
    }
}
