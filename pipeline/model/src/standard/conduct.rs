//! What one node does in a step, as far as the others can tell.

use super::timeline::{Ending, Side, StepKind};

/// A node's part in a busy period. In silence every node waits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Waits,
    Wins,
    Collides,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Waits, Self::Wins, Self::Collides];
    /// The roles after which a node draws a counter.
    pub const SENDERS: [Self; 2] = [Self::Wins, Self::Collides];
}

/// Weights by a node's [`Role`] in this step, and then by its role in the step before.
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
    pub fn memoryless(endings: &[Ending], side: Side, attempt: f64) -> Self {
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

    /// Moves this conduct the part `stride` of the way to `target`.
    pub fn approach(&mut self, target: &Self, stride: f64) {
        let own = self.endings.as_flattened_mut().as_flattened_mut().iter_mut().chain(&mut self.totals);
        let targets = target.endings.as_flattened().as_flattened().iter().chain(&target.totals);
        for (own, target) in own.zip(targets) {
            *own = (1.0 - stride) * *own + stride * target;
        }
    }
}
