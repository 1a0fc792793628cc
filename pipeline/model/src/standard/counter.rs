//! One node's counter on its way down: a triangular system, solved from each end.

use super::conduct::{NodeRole, RoleTable};
use super::fates::Fates;
use super::perron::Perron;
use super::timeline::{Ending, NodeKind, Passage, StepKind};

const AFTER_BUSY: usize = StepKind::AfterBusy as usize;
const QUIET: usize = StepKind::Quiet as usize;

/// Counters are followed one by one up to this, plus twice what a step can take. Further up, the
/// end of the countdown is too far to be felt, and each count multiplies the weight alike.
const NEAR_COUNTERS: usize = 16;

/// Values by the [`StepKind`] that is about to start, and then by counter.
pub(super) type ByCounter = [Vec<Fates>; 2];

/// An ending as one node meets it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hop {
    pub step: StepKind,
    pub next: StepKind,
    pub passage: Passage,
    pub weights: RoleTable,
}

impl Hop {
    /// The weight of a transmission by a node that had the role `last`.
    pub fn sending(&self, last: NodeRole) -> Fates {
        Fates::from_array(NodeRole::SENDERS.map(|role| self.weights[role as usize][last as usize]))
    }

    pub fn waiting(&self, last: NodeRole) -> f64 {
        self.weights[NodeRole::Waits as usize][last as usize]
    }
}

/// A hop that changes something for a node that has been waiting and goes on waiting.
#[derive(Debug, Clone, Copy)]
struct Descent {
    next: usize,
    needs: usize,
    takes: usize,
    weight: f64,
}

/// A countdown far from its end. Every step's weight is divided by `growth`, so that each count
/// multiplies the weight by `per_count`.
#[derive(Debug, Clone)]
pub(super) struct Cruise {
    pub growth: f64,
    /// `growth` less the weight of a stall, which is tiny for a node that seldom counts.
    headroom: f64,
    /// By [`StepKind`].
    pub weight: [f64; 2],
    pub worth: [f64; 2],
    /// What is left of the worth after each number of counts that a step can take.
    pub after_counts: Vec<f64>,
}

/// The steps of one node.
#[derive(Debug)]
pub(super) struct CounterChain {
    /// By ending.
    pub hops: Vec<Hop>,
    /// How many counters are followed one by one.
    pub counters: usize,
    /// By [`StepKind`], the longest first.
    descents: [Vec<Descent>; 2],
    /// The weight of the steps that leave a counter above 0 as it was.
    stall: f64,
    /// The part of it in which a counter of 0 transmits.
    spared_at_zero: f64,
    most_needed: usize,
}

impl CounterChain {
    pub fn new(
        endings: &[Ending],
        weights: &[RoleTable],
        side: NodeKind,
        largest_window: u32,
    ) -> Self {
        let hop = |(ending, &weights): (&Ending, &RoleTable)| Hop {
            step: ending.step,
            next: ending.next,
            passage: ending.passages[side as usize],
            weights,
        };
        let hops: Vec<Hop> = endings.iter().zip(weights).map(hop).collect();
        let (mut stall, mut spared_at_zero) = (0.0, 0.0);
        let mut descents = [Vec::with_capacity(hops.len()), Vec::new()];
        for hop in hops.iter().rev() {
            let (Passage { needs, takes, .. }, weight) =
                (hop.passage, hop.waiting(NodeRole::Waits));
            if hop.step == StepKind::AfterBusy && takes == 0 {
                stall += weight;
                spared_at_zero += if needs > 0 { weight } else { 0.0 };
            } else {
                descents[hop.step as usize].push(Descent {
                    next: hop.next as usize,
                    needs,
                    takes,
                    weight,
                });
            }
        }
        let most_needed = hops.iter().map(|hop| hop.passage.needs).max().unwrap_or(0);
        let counters = (NEAR_COUNTERS + 2 * most_needed).min(largest_window as usize);
        Self { hops, counters, descents, stall, spared_at_zero, most_needed }
    }

    /// The weight with which a waiting node loses a count after a busy period.
    pub fn progress(&self) -> f64 {
        self.descents[AFTER_BUSY].iter().map(|descent| descent.weight).sum()
    }

    pub fn cruise(&self, per_count: f64) -> Cruise {
        let shrink = 1.0 / per_count;
        let mut after_counts = vec![1.0; self.most_needed + 1];
        for counts in 1..after_counts.len() {
            after_counts[counts] = after_counts[counts - 1] * shrink;
        }
        let mut matrix = [[0.0, 0.0], [0.0, -self.stall]];
        for (row, descents) in matrix.iter_mut().zip(&self.descents) {
            for descent in descents {
                row[descent.next] += descent.weight * after_counts[descent.takes];
            }
        }
        let Perron { value: headroom, left, right } = Perron::of(matrix);
        Cruise { growth: self.stall + headroom, headroom, weight: left, worth: right, after_counts }
    }

    /// What the steps that start with this counter are multiplied by, their stalls summed.
    fn factors(&self, cruise: &Cruise) -> impl Fn(usize) -> [f64; 2] {
        let above_zero = [1.0 / cruise.headroom, 1.0 / cruise.growth];
        let at_zero = [1.0 / (cruise.headroom + self.spared_at_zero), above_zero[QUIET]];
        move |counter| if counter == 0 { at_zero } else { above_zero }
    }

    /// The weight of all ways from each counter of a waiting node to the end of its attempt.
    pub fn prospects(&self, cruise: &Cruise) -> ByCounter {
        let mut prospects = self.zeros();
        for hop in &self.hops {
            if let Some(own) =
                hop.passage.turn.and_then(|turn| prospects[hop.step as usize].get_mut(turn))
            {
                *own += hop.sending(NodeRole::Waits);
            }
        }
        let factors = self.factors(cruise);
        for counter in 0..self.counters {
            for step in [AFTER_BUSY, QUIET] {
                let mut sum = prospects[step][counter];
                for descent in self.descents[step].iter().filter(|descent| counter >= descent.needs)
                {
                    sum += prospects[descent.next][counter - descent.takes] * descent.weight;
                }
                prospects[step][counter] = sum * factors(counter)[step];
            }
        }
        prospects
    }

    /// The weight of all ways to each counter of a waiting node, from the `arrivals` there.
    pub fn visits(&self, arrivals: ByCounter, cruise: &Cruise) -> ByCounter {
        let (mut visits, factors) = (arrivals, self.factors(cruise));
        for counter in (0..self.counters).rev() {
            for step in [QUIET, AFTER_BUSY] {
                let here = visits[step][counter] * factors(counter)[step];
                visits[step][counter] = here;
                for descent in self.descents[step].iter().filter(|descent| counter >= descent.needs)
                {
                    visits[descent.next][counter - descent.takes] += here * descent.weight;
                }
            }
        }
        visits
    }

    pub fn zeros(&self) -> ByCounter {
        [vec![Fates::ZERO; self.counters], vec![Fates::ZERO; self.counters]]
    }
}
