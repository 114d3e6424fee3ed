//! A hole or a cut that lies exactly on a seam or on the rim is thought to lean one way, the same for all
//! bodies, so that nothing is counted twice or lost.

/// How much a hole or a cut meets when it leans one way.
#[derive(Clone, Copy, Default)]
pub struct Yield {
    pub rock: f64,
    pub surfaces: f64,
}

impl Yield {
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

/// The first way that meets the most rock, and of those the most surfaces.
pub fn best_way(yields: &[Yield]) -> usize {
    let mut best = 0;
    for (way, each) in yields.iter().enumerate() {
        if each.exceeds(yields[best]) {
            best = way;
        }
    }
    best
}
