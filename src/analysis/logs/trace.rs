//! The path of a hole, and the depths of its intervals and marks along it.

use super::grouping::{Hole, is_class_of_traces};
use super::path_of;
use crate::filter::Scalar;
use crate::geometry::Xyz;
use crate::geometry::vector::{lerp, nearest_on_segment, norm, sub};
use crate::model::feature::{FeatureClass, Record};

/// In the unit of z. A hole that strays no further from its collar is vertical.
const VERTICAL_TOLERANCE: f64 = 0.01;

/// From the collar down. Depths are measured along it, in the unit of z.
pub struct Trace {
    /// At least one.
    pub points: Vec<Xyz>,
    pub depths: Vec<f64>,
    /// Brings each axis to the unit of z.
    scale: Xyz,
    is_descending: bool,
}

impl Trace {
    fn new(mut points: Vec<Xyz>, metres_per_unit: Xyz) -> Self {
        points.dedup();
        let scale = metres_per_unit.map(|metres| metres / metres_per_unit[2]);
        let is_descending = points.windows(2).all(|pair| pair[1][2] < pair[0][2]);
        let mut trace = Self { points, depths: vec![0.0], scale, is_descending };
        for position in 1..trace.points.len() {
            let step = trace.distance(trace.points[position - 1], trace.points[position]);
            trace.depths.push(trace.depths[position - 1] + step);
        }
        trace
    }

    fn distance(&self, from: Xyz, to: Xyz) -> f64 {
        let offset = sub(to, from);
        norm([0, 1, 2].map(|axis| offset[axis] * self.scale[axis]))
    }

    pub fn length(&self) -> f64 {
        self.depths[self.depths.len() - 1]
    }

    pub fn is_vertical(&self) -> bool {
        let [x, y, _] = self.points[0];
        self.is_descending
            && self.points.iter().all(|&point| self.distance(point, [x, y, point[2]]) <= VERTICAL_TOLERANCE)
    }

    /// A depth beyond an end gives that end.
    pub fn point_at(&self, depth: f64) -> Xyz {
        let after = self.depths.partition_point(|&own| own <= depth);
        if after == 0 || after == self.points.len() {
            return self.points[after.saturating_sub(1)];
        }
        let share = (depth - self.depths[after - 1]) / (self.depths[after] - self.depths[after - 1]);
        lerp(self.points[after - 1], self.points[after], share)
    }

    /// The part between two depths.
    pub fn between(&self, from: f64, to: f64) -> Vec<Xyz> {
        let first = self.depths.partition_point(|&depth| depth <= from);
        let end = self.depths.partition_point(|&depth| depth < to).max(first);
        [&[self.point_at(from)], &self.points[first..end], &[self.point_at(to)]].concat()
    }

    /// The depth of the place on it that is nearest to a point.
    fn depth_of(&self, point: Xyz) -> f64 {
        let mut segments = 1..self.points.len();
        if self.is_descending && !segments.is_empty() {
            let below = self.points.partition_point(|own| own[2] > point[2]).clamp(1, self.points.len() - 1);
            segments = below..below + 1;
        }
        let mut least_distance = f64::INFINITY;
        let mut depth = 0.0;
        for end in segments {
            let ends = [self.points[end - 1], self.points[end]];
            let share = nearest_on_segment(point, ends);
            let distance = self.distance(point, lerp(ends[0], ends[1], share));
            if distance < least_distance {
                least_distance = distance;
                depth = self.depths[end - 1] + share * (self.depths[end] - self.depths[end - 1]);
            }
        }
        // Sums of lengths gather noise.
        (depth * 1e6).round() / 1e6
    }
}

/// An interval, or a mark if its two depths are the same.
pub struct LoggedPiece {
    /// Its position among the records that the log was made from.
    pub record: usize,
    pub from: f64,
    pub to: f64,
    /// At `from` and at `to`.
    pub elevations: [f64; 2],
}

pub struct LoggedHole {
    pub trace: Trace,
    /// From the collar down.
    pub pieces: Vec<LoggedPiece>,
}

/// A feature of a hole, with its positions from the collar's end on.
struct Member<'a> {
    record: usize,
    class: &'a FeatureClass,
    path: Vec<Xyz>,
    /// As its fields give them.
    depths: Option<[f64; 2]>,
}

impl<'a> Member<'a> {
    fn new(position: usize, class: &'a FeatureClass, record: &Record) -> Self {
        let number = |name: &str| match record.feature.value(class.field(name)?)?.as_scalar() {
            Scalar::Number(number) => Some(number),
            _ => None,
        };
        let depths = number("from").zip(number("to")).map(<[f64; 2]>::from).filter(|[from, to]| from < to);
        let mut path = path_of(&record.feature);
        let is_upward = path.first().zip(path.last()).is_some_and(|(first, last)| first[2] < last[2]);
        if is_upward && depths.is_none() && !is_class_of_traces(class) {
            path.reverse();
        }
        Self { record: position, class, path, depths }
    }
}

impl LoggedHole {
    /// `records` are the hole's features with their shapes, each with its class.
    pub fn new(hole: &Hole, records: &[(&FeatureClass, &Record)], metres_per_unit: Xyz) -> Self {
        let mut own_path = Vec::new();
        let mut members = Vec::new();
        for (position, &(class, record)) in records.iter().enumerate() {
            let member = Member::new(position, class, record);
            if Some(record.ordinal) == hole.own {
                own_path = member.path;
            } else if !member.path.is_empty() {
                members.push(member);
            }
        }
        if own_path.len() < 2 {
            own_path = path_through(hole, &members);
        }
        let trace = Trace::new(own_path, metres_per_unit);

        let mut pieces = Vec::new();
        for Member { record, path, depths, .. } in members {
            let ends = [path[0], path[path.len() - 1]];
            let [from, to] = depths.unwrap_or_else(|| ends.map(|end| trace.depth_of(end)));
            let [first, last] = ends.map(|[_, _, z]| z);
            pieces.push(if from <= to {
                LoggedPiece { record, from, to, elevations: [first, last] }
            } else {
                LoggedPiece { record, from: to, to: from, elevations: [last, first] }
            });
        }
        pieces.sort_by(|a, b| a.from.total_cmp(&b.from));
        Self { trace, pieces }
    }
}

/// From the collar through the lines of the class that logs most, and on to the lowest position of any.
fn path_through(hole: &Hole, members: &[Member]) -> Vec<Xyz> {
    let drop = |member: &Member| (member.path[0][2] - member.path[member.path.len() - 1][2]).abs();
    let mut by_class: Vec<&Member> = members.iter().collect();
    by_class.sort_by_key(|member| member.class.first);
    let logged = |class: &&[&Member]| class.iter().map(|member| drop(member)).sum::<f64>();
    let classes = by_class.chunk_by(|a, b| a.class.first == b.class.first);
    let mut lines = classes.max_by(|a, b| logged(a).total_cmp(&logged(b))).unwrap_or_default().to_vec();
    let order = |member: &Member| member.depths.map_or(-member.path[0][2], |[from, _]| from);
    lines.sort_by(|a, b| order(a).total_cmp(&order(b)));

    let is_ordered_by_depth = lines.iter().all(|member| member.depths.is_some());
    let mut path: Vec<Xyz> = hole.collar.into_iter().collect();
    for &point in lines.iter().flat_map(|member| &member.path) {
        // An interval that overlaps the one before it must not lead back up.
        if is_ordered_by_depth || path.last().is_none_or(|last| point[2] <= last[2]) {
            path.push(point);
        }
    }
    let lowest = members.iter().flat_map(|member| &member.path).min_by(|a, b| a[2].total_cmp(&b[2]));
    if let Some(&lowest) = lowest
        && path.iter().all(|point| lowest[2] < point[2])
    {
        path.push(lowest);
    }
    path
}
