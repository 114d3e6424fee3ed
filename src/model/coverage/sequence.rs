//! The order in which values run through a grid: a `gml:GridFunction` (GML 3.2, clause 19.3.13).

use crate::model::finding::excerpt;
use crate::model::markup::Element;

const MAX_QUOTED_CHARS: usize = 40;

/// Why a coverage's rule cannot be followed. It reads as a clause of a message.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SequenceError {
    #[error("the sequenceRule `{0}` is not supported")]
    Unsupported(String),
    #[error("the axis order `{0}` does not name each of the grid's axes once")]
    AxisOrder(String),
    #[error("the startPoint is not an index position in the grid")]
    StartPoint,
    #[error("the coverage has a sequenceRule or a startPoint, and its places are not those of one grid")]
    NoGrid,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct AxisDirection {
    axis: usize,
    is_descending: bool,
}

#[derive(Debug, PartialEq)]
pub struct Sequence {
    /// The axis that changes fastest is first.
    axes: [AxisDirection; 3],
    /// Whether every other line, and every other plane, is run through backwards (ISO 19123, annex D).
    is_boustrophedonic: bool,
    /// The grid coordinates that get the first value, if they are given.
    pub start: Option<Vec<i64>>,
}

impl Default for Sequence {
    /// i changes first, then j, then k.
    fn default() -> Self {
        let axes = [0, 1, 2].map(|axis| AxisDirection { axis, is_descending: false });
        Self { axes, is_boustrophedonic: false, start: None }
    }
}

impl Sequence {
    /// Reads a `gml:coverageFunction`.
    pub fn parse(function: &Element) -> Result<Self, SequenceError> {
        // GML 3.1 can also give the order as a table.
        if function.find("lookUpTable").is_some() {
            return Err(SequenceError::Unsupported("IndexMap".into()));
        }
        let mut sequence = Self::default();
        if let Some(rule) = function.find("sequenceRule") {
            sequence.is_boustrophedonic = match rule.text.to_ascii_lowercase().as_str() {
                "" | "linear" => false,
                "boustrophedonic" => true,
                _ => return Err(SequenceError::Unsupported(excerpt(&rule.text, MAX_QUOTED_CHARS))),
            };
            // GML 3.2 deprecates `order`.
            if let Some(order) = rule.attribute("axisOrder").or(rule.attribute("order")) {
                let error = || SequenceError::AxisOrder(excerpt(order, MAX_QUOTED_CHARS));
                sequence.axes = parse_axes(order).ok_or_else(error)?;
            }
        }
        if let Some(start) = function.find("startPoint")
            && !start.text.is_empty()
        {
            let indexes: Result<Vec<i64>, _> = start.text.split_whitespace().map(str::parse).collect();
            sequence.start = Some(indexes.map_err(|_| SequenceError::StartPoint)?);
        }
        Ok(sequence)
    }

    /// Whether it takes the places in the order in which a shape lists them.
    pub fn is_plain(&self) -> bool {
        self.axes == Self::default().axes && !self.is_boustrophedonic
    }

    /// How many steps from its first corner it reaches `ijk`, which must be within a lattice of `sizes`.
    pub fn position(&self, ijk: [u64; 3], sizes: [u64; 3]) -> u64 {
        let mut position = 0u64;
        for direction in self.axes.iter().rev() {
            let size = sizes[direction.axis];
            let index = ijk[direction.axis];
            // So far `position` counts the lines, or the planes, before this one.
            let is_return_run = self.is_boustrophedonic && position % 2 == 1;
            let steps = if direction.is_descending == is_return_run { index } else { size - 1 - index };
            position = position.saturating_mul(size).saturating_add(steps);
        }
        position
    }
}

/// Reads `+2 -1` or `+y-x`. A list for fewer dimensions than three leaves the other axes to change last.
fn parse_axes(text: &str) -> Option<[AxisDirection; 3]> {
    let spaced = text.replace('+', " +").replace('-', " -");
    let mut axes = Sequence::default().axes;
    for (rank, word) in spaced.split_whitespace().enumerate() {
        let axis = match word.trim_start_matches(['+', '-']) {
            "1" | "x" => 0,
            "2" | "y" => 1,
            "3" | "z" => 2,
            _ => return None,
        };
        *axes.get_mut(rank)? = AxisDirection { axis, is_descending: word.starts_with('-') };
    }
    let names_each_axis = (0..3).all(|axis| axes.iter().any(|direction| direction.axis == axis));
    if names_each_axis { Some(axes) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(name: &str, attribute: &str, order: &str) -> Result<Sequence, SequenceError> {
        let rule = Element::leaf("gml:sequenceRule", name).with(attribute, order);
        Sequence::parse(&Element::parent("gml:coverageFunction", [rule]))
    }

    /// The lattice's points in the order in which they are reached.
    fn walk(sequence: &Sequence, sizes: [u64; 3]) -> Vec<[u64; 3]> {
        let [columns, rows, layers] = sizes;
        let point = |n| [n % columns, n / columns % rows, n / columns / rows];
        let mut points: Vec<_> = (0..columns * rows * layers).map(point).collect();
        points.sort_by_key(|&ijk| sequence.position(ijk, sizes));
        points
    }

    /// The second example of GML 3.2, clause 19.3.14.
    #[test]
    fn a_descending_axis_starts_at_its_highest_index() {
        for (attribute, order) in [("axisOrder", "+1 -2"), ("order", "+x-y")] {
            let sequence = parse("Linear", attribute, order).unwrap();
            assert_eq!(walk(&sequence, [2, 2, 1]), [[0, 1, 0], [1, 1, 0], [0, 0, 0], [1, 0, 0]]);
        }
    }

    #[test]
    fn a_boustrophedonic_walk_only_ever_steps_to_a_neighbour() {
        for order in ["+1 +2 +3", "-3 +1 -2", "+2 -3 -1"] {
            for sizes in [[2, 3, 4], [3, 3, 3], [4, 2, 3]] {
                let points = walk(&parse("Boustrophedonic", "axisOrder", order).unwrap(), sizes);
                for pair in points.windows(2) {
                    let distance: u64 = (0..3).map(|axis| pair[0][axis].abs_diff(pair[1][axis])).sum();
                    assert_eq!(distance, 1, "{order} in {sizes:?}");
                }
            }
        }
    }

    #[test]
    fn an_order_that_is_no_permutation_is_refused() {
        for order in ["+1 +1 +2", "+3", "+1 +3", "+1 +2 +4", "+1 +2 +3 +1", "+0", "k j i"] {
            assert_eq!(parse("Linear", "axisOrder", order), Err(SequenceError::AxisOrder(order.into())));
        }
    }
}
