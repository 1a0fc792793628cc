//! What one node does in a step, as far as the others can tell.

use super::timeline::{Ending, NodeKind, StepKind};

/// A node's part in a busy period. In silence every node waits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeRole {
    Waits,
    Wins,
    Collides,
}

impl NodeRole {
    pub const ALL: [Self; 3] = [Self::Waits, Self::Wins, Self::Collides];
    /// The roles after which a node draws a counter.
    pub const SENDERS: [Self; 2] = [Self::Wins, Self::Collides];
}

/// Weights by a node's [`NodeRole`] in this step, and then by its role in the step before.
pub(super) type RoleTable = [[f64; 3]; 3];

/// One node's factors in the weight of each ending.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Conduct {
    /// The weight of its counters that fit each ending, times their worth after it.
    pub endings: Vec<RoleTable>,
    /// The weight of all its counters times their worth before the step, by its last role.
    /// In a quiet step that weight is 1.
    pub totals: [f64; 3],
}

impl Conduct {
    /// A first guess: the node transmits in each of its slots with the probability `attempt`.
    pub fn memoryless(endings: &[Ending], side: NodeKind, attempt: f64) -> Self {
        let totals = [1.0 - attempt, attempt, attempt];
        let table = |ending: &Ending| {
            let passage = ending.passages[side as usize];
            let silent = libm::pow(1.0 - attempt, passage.needs as f64);
            let sends = passage.turn.map_or(0.0, |_| silent * attempt / (1.0 - attempt));
            let before = match ending.step {
                StepKind::AfterBusy => totals,
                StepKind::Quiet => [1.0, 0.0, 0.0],
            };
            [silent, sends, sends].map(|now| before.map(|before| before * now))
        };
        Self { endings: endings.iter().map(table).collect(), totals }
    }

    /// The total of one last role.
    pub fn total(&self, last: NodeRole) -> f64 {
        self.totals[last as usize]
    }

    /// Scales the totals that are not 0 to these proportions. Those of having waited and of having
    /// collided then add up to 1, which keeps their powers in range.
    pub fn set_totals(&mut self, endings: &[Ending], [waited, won, collided]: [f64; 3]) {
        let wanted = [waited, won, collided].map(|total| total * reciprocal(waited + collided));
        let factors: [f64; 3] =
            std::array::from_fn(|last| wanted[last] * reciprocal(self.totals[last]));
        let tables = self
            .endings
            .iter_mut()
            .zip(endings)
            .filter(|(_, ending)| ending.step == StepKind::AfterBusy);
        for by_last in tables.flat_map(|(table, _)| table).chain([&mut self.totals]) {
            *by_last = std::array::from_fn(|last| by_last[last] * factors[last]);
        }
    }

    /// Moves this conduct the part `stride` of the way to `target`. The totals, which can be
    /// orders of magnitude apart, move by their logarithms.
    pub fn approach(&mut self, endings: &[Ending], mut target: Self, stride: f64) {
        let totals = NodeRole::ALL.map(|last| match (self.total(last), target.total(last)) {
            (own, wanted) if own > 0.0 && wanted > 0.0 => own * libm::pow(wanted / own, stride),
            (_, wanted) => wanted,
        });
        self.set_totals(endings, totals);
        target.set_totals(endings, totals);
        let own =
            self.endings.as_flattened_mut().as_flattened_mut().iter_mut().chain(&mut self.totals);
        let targets = target.endings.as_flattened().as_flattened().iter().chain(&target.totals);
        for (own, target) in own.zip(targets) {
            *own = (1.0 - stride) * *own + stride * target;
        }
    }
}

/// One over a total weight; 0 for the weight of what never happens.
pub(super) fn reciprocal(total: f64) -> f64 {
    if total > 1e-200 { 1.0 / total } else { 0.0 }
}
