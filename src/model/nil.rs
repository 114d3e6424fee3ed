//! The numbers that stand for a declared nil value.
//!
//! Modelling software holds values in single precision. So a nil that is declared as `1e30` comes as
//! `1.0000000150474662e30` or `1.00000002e30`, and the other way round.

/// How many significant digits a float is printed with.
const PRINTED_DIGITS: [usize; 3] = [7, 8, 9];
/// What C's `%g` prints. Only a nil that has more digits than this looks like a rounded float.
const SHORT_DIGITS: usize = 6;
/// At most this many floats on each side print as the same seven digits.
const MAX_FLOAT_STEPS: u32 = 9;
/// No spelling of a nil differs from it by more than this share.
const MAX_RELATIVE_DIFFERENCE: f64 = 2e-6;

/// The nil itself, and each double that its single-precision form is written as.
pub fn spellings(nil: f64) -> Vec<f64> {
    let mut all = vec![nil];
    let nearest = nil as f32;
    if nearest.is_normal() {
        all.extend(float_spellings(nearest));
    }
    if nearest.is_normal() && rounded(nil, SHORT_DIGITS) != nil {
        for bits in nearest.to_bits() - MAX_FLOAT_STEPS..=nearest.to_bits() + MAX_FLOAT_STEPS {
            let float = f32::from_bits(bits);
            if float.is_normal() && float_spellings(float).contains(&nil) {
                all.extend(float_spellings(float));
            }
        }
    }
    // The largest float is the usual nil of rasters, and is often cut to six digits.
    let largest = f32::MAX.copysign(nearest);
    let short_largest = rounded(largest.into(), SHORT_DIGITS);
    if nil == short_largest || all.contains(&largest.into()) {
        all.extend(float_spellings(largest));
        all.push(short_largest);
    }
    all
}

/// Whether `value` is one of the [`spellings`] of `nil`.
pub fn matches(nil: f64, value: f64) -> bool {
    value == nil || (is_near(nil, value) && spellings(nil).contains(&value))
}

/// Whether two numbers differ by no more than single precision and printing can explain.
pub fn is_near(nil: f64, value: f64) -> bool {
    (value - nil).abs() <= MAX_RELATIVE_DIFFERENCE * nil.abs()
}

/// In full, in the fewest digits that tell it from other floats, and in each fixed number of digits.
fn float_spellings(float: f32) -> [f64; 5] {
    let exact = f64::from(float);
    let shortest = format!("{float:e}").parse().unwrap_or(exact);
    let [seven, eight, nine] = PRINTED_DIGITS.map(|digits| rounded(exact, digits));
    [exact, shortest, seven, eight, nine]
}

fn rounded(number: f64, digits: usize) -> f64 {
    let decimals = digits - 1;
    format!("{number:.decimals$e}").parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each list is one float, as C's `printf` gives it with several precisions.
    #[test]
    fn any_spelling_of_a_float_matches_any_other() {
        let floats = [
            "1e30 1.00000002e30 1.0000000150474662e30",
            "-1e38 -9.9999997e37 -9.99999968e37 -9.999999680285692e37",
            "-999.99 -999.98999 -999.989990234375",
            "-3.40282e38 -3.402823e38 -3.4028235e38 -3.40282347e38 -3.4028234663852886e38",
        ];
        for float in floats {
            let numbers: Vec<f64> = float.split(' ').map(|text| text.parse().unwrap()).collect();
            for &nil in &numbers {
                for &value in &numbers {
                    assert!(matches(nil, value), "{value:e} should match {nil:e}");
                }
            }
        }
    }

    #[test]
    fn a_number_that_is_only_close_is_a_value() {
        let pairs = [(-9999.0, -9999.0001), (1000.0, 1000.0001), (0.0, 1e-50), (1e300, 1e301), (1e30, -1e30)];
        for (nil, value) in pairs {
            assert!(!spellings(nil).contains(&value), "{value:e} should not match {nil:e}");
        }
    }
}
