//! A geologist's questions: what bodies the boundaries make, what lies under a point, what a cut looks like.

pub mod assemble;
pub mod body;
pub mod borehole;
mod samples;
pub mod section;

/// A hole or a cut that lies exactly on a seam or on the rim is thought to lean one way, the same for all bodies.
/// Given how much of solids and of surfaces each way meets, this is the first way that meets the most.
pub fn fullest(yields: impl IntoIterator<Item = [f64; 2]>) -> usize {
    let exceeds = |a: f64, b: f64| a > b * (1.0 + 1e-9);
    let best = yields.into_iter().enumerate().reduce(|best, next| {
        let ([solid, surface], [most_solid, most_surface]) = (next.1, best.1);
        let is_better =
            exceeds(solid, most_solid) || !exceeds(most_solid, solid) && exceeds(surface, most_surface);
        if is_better { next } else { best }
    });
    best.map_or(0, |best| best.0)
}
