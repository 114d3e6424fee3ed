//! Cuts features along a line on the map, or level.

mod lines;
mod panel;

use std::io;
use std::sync::Arc;

use super::prepared::PreparedFeature;
use super::tie_break::{self, Amount};
use crate::geometry::planar::{self, Polygon, WindingRule, Xy};
use crate::memory::{Account, Reservation};
pub use panel::{Panel, PanelCut};

/// What a section cuts from one feature.
pub struct FeatureCut<K> {
    pub key: K,
    /// None of the cuts is empty. Each panel is turned to the side on which its cut was taken.
    pub panels: Vec<(Panel, PanelCut)>,
    pub is_approximate: bool,
}

/// A section that is cut through one feature after another, each known by a key.
pub struct Cutting<'a, K> {
    panels: &'a [Panel],
    features: Vec<UndecidedFeature<K>>,
    /// For each panel, how much it meets on each side, of the features that have a vertex in its plane.
    amounts: Vec<[Amount; 2]>,
    memory: Option<CuttingMemory>,
}

struct CuttingMemory {
    account: Account,
    for_cuts: Reservation,
}

struct UndecidedFeature<K> {
    key: K,
    is_approximate: bool,
    cuts: Vec<UndecidedCut>,
}

struct UndecidedCut {
    panel: usize,
    cut: PanelCut,
    /// What the other side gives, if that may differ.
    flipped: Option<PanelCut>,
}

impl<'a, K> Cutting<'a, K> {
    pub fn new(panels: &'a [Panel]) -> Self {
        Self { panels, features: Vec::new(), amounts: vec![Default::default(); panels.len()], memory: None }
    }

    /// Reserves memory for the cuts as they are made, and keeps it when they are finished.
    pub fn drawing_on(self, account: Account) -> Self {
        let for_cuts = account.empty_reservation();
        Self { memory: Some(CuttingMemory { account, for_cuts }), ..self }
    }

    /// `prepare` gives at least that part of the feature which a panel [needs](Panel::needs).
    pub fn add(
        &mut self,
        key: K,
        prepare: impl Fn(&Panel) -> io::Result<Arc<PreparedFeature>>,
    ) -> io::Result<()> {
        let mut is_approximate = false;
        let mut cuts = Vec::new();
        for (index, panel) in self.panels.iter().enumerate() {
            let _for_panel = self.memory.as_ref().map(|memory| memory.account.scope());
            let feature = &*prepare(panel)?;
            is_approximate = feature.is_approximate;
            let cut = panel.cut(feature);
            if let Some(memory) = &mut self.memory {
                memory.for_cuts.grow_blocking(cut.memory())?;
            }
            if panel.touches_vertex(feature) {
                let flipped = panel.flipped().cut(feature);
                self.amounts[index][0].add(cut.size());
                self.amounts[index][1].add(flipped.size());
                cuts.push(UndecidedCut { panel: index, cut, flipped: Some(flipped) });
            } else if !cut.is_empty() {
                cuts.push(UndecidedCut { panel: index, cut, flipped: None });
            }
        }
        self.features.push(UndecidedFeature { key, is_approximate, cuts });
        Ok(())
    }

    /// The features that the section meets.
    pub fn finish(self) -> Vec<FeatureCut<K>> {
        if let Some(memory) = self.memory {
            memory.for_cuts.keep();
        }
        let is_flipped: Vec<bool> =
            self.amounts.iter().map(|sides| tie_break::best_side(sides) == 1).collect();
        let mut all = Vec::new();
        for feature in self.features {
            let mut panels = Vec::new();
            for undecided in feature.cuts {
                let panel = self.panels[undecided.panel];
                let (panel, cut) = match undecided.flipped {
                    Some(flipped) if is_flipped[undecided.panel] => (panel.flipped(), flipped),
                    _ => (panel, undecided.cut),
                };
                if !cut.is_empty() {
                    panels.push((panel, cut));
                }
            }
            if !panels.is_empty() {
                all.push(FeatureCut { key: feature.key, panels, is_approximate: feature.is_approximate });
            }
        }
        all
    }
}

impl<K> FeatureCut<K> {
    /// The polygons of all panels, joined where they meet at the bends of the line.
    pub fn joined_polygons(&self) -> Vec<Polygon> {
        if let [(_, only)] = &self.panels[..] {
            return only.polygons.clone();
        }
        let rings: Vec<_> = self.panels.iter().flat_map(|(_, cut)| cut.polygons.concat()).collect();
        planar::fill(&rings, WindingRule::NonZero)
    }

    pub fn lines(&self) -> Vec<Vec<Xy>> {
        self.panels.iter().flat_map(|(_, cut)| cut.lines.iter().cloned()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::test_shapes::{block, sheet, tin};

    #[test]
    fn a_bent_cut_through_one_body_is_one_polygon() {
        let panels = Panel::along(&[[-5.0, 4.0], [5.1, 4.3], [5.0, 20.0]], |_, _| None);
        let mut cutting = Cutting::new(&panels);
        cutting.add((), |_| Ok(PreparedFeature::of_shape(tin(&block([0.0; 3], [10.0; 3], 2))))).unwrap();
        let polygons = cutting.finish()[0].joined_polygons();
        let inside = 10.1f64.hypot(0.3) * 5.1 / 10.1 + 15.7f64.hypot(0.1) * 5.7 / 15.7;
        assert_eq!(polygons.iter().map(Vec::len).collect::<Vec<_>>(), [1]);
        assert!((planar::area(&polygons) - 10.0 * inside).abs() < 1e-9);
    }

    #[test]
    fn a_cut_along_either_side_of_a_body_shows_that_side() {
        for y in [0.0, 10.0] {
            let panels = Panel::along(&[[0.0, y], [10.0, y]], |_, _| None);
            let mut cutting = Cutting::new(&panels);
            cutting.add((), |_| Ok(PreparedFeature::of_shape(tin(&block([0.0; 3], [10.0; 3], 1))))).unwrap();
            assert_eq!(planar::area(&cutting.finish()[0].joined_polygons()), 100.0);
        }
    }

    #[test]
    fn a_surface_is_a_line_that_ends_with_the_section() {
        let panels = Panel::along(&[[2.0, 1.0], [6.0, 1.0]], |_, _| None);
        let mut cutting = Cutting::new(&panels);
        cutting
            .add((), |_| Ok(PreparedFeature::of_shape(tin(&sheet(1, |s, t| [8.0 * s, 8.0 * t, 4.0 * s])))))
            .unwrap();
        let mut line = cutting.finish()[0].lines().concat();
        line.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(line, [[0.0, 1.0], [4.0, 3.0]]);
    }
}
