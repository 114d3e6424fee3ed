//! Colour ramps, from a `se:ColorMap` or over a range of values.

use serde::Serialize;

use super::appearance::DEFAULT_COLOR;
use super::parameters::{hex_color, literal};
use crate::model::markup::Element;
use crate::model::style::{Rgb, Rgba, Symbolizer};

/// Dark blue through green to yellow.
const DEFAULT_RAMP: [Rgb; 5] =
    [[0.2, 0.1, 0.45], [0.15, 0.4, 0.65], [0.1, 0.65, 0.55], [0.55, 0.8, 0.3], [0.99, 0.9, 0.2]];

/// Colours at values, in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Ramp {
    pub stops: Vec<Stop>,
    /// Whether colours blend between stops, or each holds from its stop to the next.
    pub smooth: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Stop {
    pub value: f64,
    #[schema(value_type = Vec<f64>)]
    pub color: Rgba,
}

impl Ramp {
    /// The default colours, spread evenly over a range. It is for a field that has no style.
    pub fn spanning(range: [f64; 2]) -> Self {
        let [low, high] = range;
        let last_step = (DEFAULT_RAMP.len() - 1) as f64;
        let mut stops = Vec::with_capacity(DEFAULT_RAMP.len());
        for (step, [red, green, blue]) in DEFAULT_RAMP.into_iter().enumerate() {
            let value = low + (high - low) * step as f64 / last_step;
            stops.push(Stop { value, color: [red, green, blue, 1.0] });
        }
        Self { stops, smooth: true }
    }

    /// None if the symbolizer has no colour map that can be read.
    pub(super) fn of(symbolizer: &Symbolizer) -> Option<Self> {
        let function = symbolizer.base.child("ColorMap")?.children.first()?;
        let mut stops = read_stops(function)?;
        stops.retain(|stop| stop.value.is_finite());
        if stops.is_empty() {
            return None;
        }
        stops.sort_by(|a, b| a.value.total_cmp(&b.value));
        Some(Self { stops, smooth: function.local() == "Interpolate" })
    }

    /// A value beyond the stops has the colour of the nearest one.
    pub fn color_at(&self, value: f64) -> Rgba {
        let (below, above) = self.stops.split_at(self.stops.partition_point(|stop| stop.value <= value));
        match (below.last(), above.first()) {
            (Some(low), Some(high)) if self.smooth => {
                let share = (value - low.value) / (high.value - low.value);
                std::array::from_fn(|channel| {
                    low.color[channel] + share * (high.color[channel] - low.color[channel])
                })
            }
            (Some(stop), _) | (None, Some(stop)) => stop.color,
            (None, None) => DEFAULT_COLOR,
        }
    }
}

/// The stops of an `se:Interpolate` or an `se:Categorize`. None if one of them cannot be read.
fn read_stops(function: &Element) -> Option<Vec<Stop>> {
    let mut stops = Vec::new();
    // The first value of an `se:Categorize` comes before any threshold.
    let mut threshold = f64::MIN;
    for part in &function.children {
        match part.local() {
            "InterpolationPoint" => {
                let value = part.text_of("Data")?.parse().ok()?;
                let color = hex_color(literal(part.child("Value")?))?;
                stops.push(Stop { value, color });
            }
            "Threshold" => threshold = literal(part).parse().ok()?,
            "Value" => stops.push(Stop { value: threshold, color: hex_color(literal(part))? }),
            _ => {}
        }
    }
    Some(stops)
}

/// The name of the field whose values a symbolizer's ramp colours.
pub(super) fn ramp_field(symbolizer: &Symbolizer) -> Option<&str> {
    let lookup = symbolizer.base.find("LookupValue");
    lookup.and_then(|lookup| lookup.text_of("PropertyName")).or(symbolizer.geometry())
}
