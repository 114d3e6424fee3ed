//! A hole or a cut that lies exactly on a wall between bodies, or on the rim, is taken to lie just beside it.
//! The side is the same for all bodies, so that nothing is counted twice or lost.

/// How much a hole or a cut meets on one side.
#[derive(Clone, Copy, Default)]
pub struct Amount {
    pub rock: f64,
    pub surfaces: f64,
}

impl Amount {
    pub fn add(&mut self, more: Self) {
        self.rock += more.rock;
        self.surfaces += more.surfaces;
    }

    fn exceeds(self, other: Self) -> bool {
        let is_more = |a: f64, b: f64| a > b * (1.0 + 1e-9);
        is_more(self.rock, other.rock)
            || !is_more(other.rock, self.rock) && is_more(self.surfaces, other.surfaces)
    }
}

/// The first side that meets the most rock, and of those the most surfaces.
pub fn best_side(amounts: &[Amount]) -> usize {
    let mut best = 0;
    for (side, each) in amounts.iter().enumerate() {
        if each.exceeds(amounts[best]) {
            best = side;
        }
    }
    best
}
