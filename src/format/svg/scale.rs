//! Maps a range of values onto a range of pixels, and picks round values for its axis.

const MAX_TICKS: u8 = 100;
const MAX_DECIMALS: f64 = 12.0;

/// A range of values that is never empty.
#[derive(Clone, Copy)]
pub struct ValueRange {
    pub low: f64,
    pub high: f64,
}

impl ValueRange {
    /// The range around the values. One of no length is widened, so that there is something to draw.
    pub fn around(values: impl Iterator<Item = f64>) -> Self {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for value in values {
            low = low.min(value);
            high = high.max(value);
        }
        Self::new(low, high)
    }

    pub fn new(low: f64, high: f64) -> Self {
        if high > low {
            Self { low, high }
        } else if low.is_finite() {
            Self { low: low - 1.0, high: low + 1.0 }
        } else {
            Self { low: 0.0, high: 1.0 }
        }
    }

    pub fn length(&self) -> f64 {
        self.high - self.low
    }
}

pub struct Scale {
    pub values: ValueRange,
    /// Where the lowest value is drawn.
    pub low_pixel: f64,
    /// Where the highest value is drawn.
    pub high_pixel: f64,
}

pub struct Tick {
    pub value: f64,
    pub pixel: f64,
    pub label: String,
}

impl Scale {
    pub fn pixel(&self, value: f64) -> f64 {
        self.low_pixel + (value - self.values.low) / self.values.length() * (self.high_pixel - self.low_pixel)
    }

    /// Round values that are at least `min_spacing` pixels apart.
    pub fn ticks(&self, min_spacing: f64) -> Vec<Tick> {
        let min_step = self.values.length() * min_spacing / (self.high_pixel - self.low_pixel).abs();
        let step = round_step(min_step);
        let decimals = (-step.log10().floor()).clamp(0.0, MAX_DECIMALS) as usize;
        let first_multiple = (self.values.low / step).ceil();
        // Rounding must not lose a tick at the very end.
        let end = self.values.high + step * 1e-9;
        (0..MAX_TICKS)
            // Adding zero turns -0 into 0.
            .map(|tick| (first_multiple + f64::from(tick)) * step + 0.0)
            .take_while(|&value| value <= end)
            .map(|value| Tick { value, pixel: self.pixel(value), label: format!("{value:.decimals$}") })
            .collect()
    }
}

/// The least step that is 1, 2 or 5 times a power of ten, and not below `min_step`.
pub fn round_step(min_step: f64) -> f64 {
    let power = 10f64.powf(min_step.log10().floor());
    for factor in [1.0, 2.0, 5.0] {
        if factor * power >= min_step {
            return factor * power;
        }
    }
    10.0 * power
}

/// With the digits that tell it from others in a range that is `span` long.
pub fn short_number(value: f64, span: f64) -> String {
    let size = if span > 0.0 { span } else { value.abs() };
    if value != 0.0 && !(1e-4..1e8).contains(&size) {
        return format!("{value:.2e}");
    }
    let digits = if span > 0.0 { 3.0 } else { 6.0 };
    let decimals = (digits - 1.0 - size.log10().floor()).clamp(0.0, 8.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').into() }
}
