//! Colour ramps, from a `se:ColorMap` or over a range of values.

use serde::Serialize;

use super::appearance::{DEFAULT_COLOR, hex_color, literal};
use crate::model::style::{Rgb, Rgba, Symbolizer};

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
    /// Dark blue through green to yellow, for a field that the deliverable gives no colours.
    pub fn spanning([low, high]: [f64; 2]) -> Self {
        let colors =
            [[0.2, 0.1, 0.45], [0.15, 0.4, 0.65], [0.1, 0.65, 0.55], [0.55, 0.8, 0.3], [0.99, 0.9, 0.2]];
        let stop = |(step, [r, g, b]): (u8, Rgb)| Stop {
            value: low + (high - low) * f64::from(step) / 4.0,
            color: [r, g, b, 1.0],
        };
        Self { stops: (0..).zip(colors).map(stop).collect(), smooth: true }
    }

    pub(super) fn of(symbolizer: &Symbolizer) -> Option<Self> {
        let function = symbolizer.base.child("ColorMap")?.children.first()?;
        let (mut stops, mut threshold) = (Vec::new(), f64::MIN);
        for part in &function.children {
            match part.local() {
                "InterpolationPoint" => stops.push(Stop {
                    value: part.text_of("Data")?.parse().ok()?,
                    color: hex_color(literal(part.child("Value")?))?,
                }),
                "Threshold" => threshold = literal(part).parse().ok()?,
                "Value" => stops.push(Stop { value: threshold, color: hex_color(literal(part))? }),
                _ => {}
            }
        }
        stops.retain(|stop| stop.value.is_finite());
        stops.sort_by(|a, b| a.value.total_cmp(&b.value));
        (!stops.is_empty()).then_some(Self { stops, smooth: function.local() == "Interpolate" })
    }

    pub fn color_at(&self, value: f64) -> Rgba {
        let above = self.stops.partition_point(|stop| stop.value <= value);
        match (self.stops.get(above.wrapping_sub(1)), self.stops.get(above)) {
            (Some(low), Some(high)) if self.smooth => {
                let t = (value - low.value) / (high.value - low.value);
                std::array::from_fn(|part| low.color[part] + t * (high.color[part] - low.color[part]))
            }
            (low, high) => low.or(high).map_or(DEFAULT_COLOR, |stop| stop.color),
        }
    }
}

pub(super) fn ramp_field(symbolizer: &Symbolizer) -> Option<&str> {
    let lookup = symbolizer.base.find("LookupValue");
    lookup.and_then(|lookup| lookup.text_of("PropertyName")).or(symbolizer.geometry())
}
