//! Where a balanced node spends its steps, and so how it looks to the others.

use super::balance::Balance;
use super::conduct::{Conduct, NodeRole, RoleTable, reciprocal};
use super::counter::{ByCounter, CounterChain};
use super::crowd::Surroundings;
use super::draw::FoldedWindow;
use super::fates::Fates;
use super::timeline::StepKind;

const WAITS: usize = NodeRole::Waits as usize;
const AFTER_BUSY: usize = StepKind::AfterBusy as usize;
const QUIET: usize = StepKind::Quiet as usize;

fn dot(weights: &[Fates], worths: &[Fates]) -> f64 {
    weights.iter().zip(worths).map(|(weight, worth)| weight.times(*worth)).sum::<Fates>().total()
}

/// The waiting counters that the first step after a draw leaves.
struct CounterArrivals {
    /// What arrives at this counter and at each lower one, but for 0.
    downward: ByCounter,
    /// What arrives at this counter alone.
    single: ByCounter,
}

impl CounterArrivals {
    fn by_counter(self) -> ByCounter {
        let mut arrivals = self.single;
        for (arrivals, downward) in arrivals.iter_mut().zip(&self.downward) {
            let mut sum = Fates::ZERO;
            for counter in (1..arrivals.len()).rev() {
                sum += downward[counter];
                arrivals[counter] += sum;
            }
        }
        arrivals
    }
}

/// Sums of weight times worth over a node's states, on a common scale.
pub(super) struct Census<'a> {
    chain: &'a CounterChain,
    balance: &'a Balance,
    /// As in [`Conduct`].
    endings: Vec<RoleTable>,
    totals: [f64; 3],
    /// The total before a quiet step.
    quiet: f64,
    /// The same, if those counters had the worth that they have after a busy period.
    quiet_as_after_busy: f64,
    /// The counts that folding skips.
    skipped: f64,
}

impl<'a> Census<'a> {
    pub fn take(chain: &'a CounterChain, balance: &'a Balance) -> Self {
        let mut census = Self {
            chain,
            balance,
            endings: vec![RoleTable::default(); chain.hops.len()],
            totals: [0.0; 3],
            quiet: 0.0,
            quiet_as_after_busy: 0.0,
            skipped: 0.0,
        };
        let arrivals = census.count_draws();
        census.count_near(&chain.visits(arrivals, &balance.cruise));
        if census.skipped > 0.0 {
            census.count_skipped();
        }
        census
    }

    /// Counts the steps that start with a fresh counter.
    fn count_draws(&mut self) -> ByCounter {
        let mut arrivals =
            CounterArrivals { downward: self.chain.zeros(), single: self.chain.zeros() };
        for (attempt, window) in self.balance.stages.attempts.iter().zip(&self.balance.windows) {
            let totals = attempt.entering.times(attempt.worth_before).to_array();
            for (side, last) in NodeRole::SENDERS.into_iter().enumerate() {
                let entering = attempt.entering.to_array()[side];
                self.totals[last as usize] += totals[side];
                if entering > 0.0 {
                    let each = attempt.worth_after * (entering / f64::from(window.size));
                    self.count_draw(window, last, each, &mut arrivals);
                }
            }
        }
        arrivals.by_counter()
    }

    /// `each` is the weight of one counter of the window, times the worth of each fate.
    fn count_draw(
        &mut self,
        window: &FoldedWindow,
        last: NodeRole,
        each: Fates,
        arrivals: &mut CounterArrivals,
    ) {
        let Balance { prospects, cruise, .. } = self.balance;
        let skipped = window.skipped / cruise.growth;
        let hops = self.chain.hops.iter().zip(&mut self.endings);
        for (hop, table) in hops.filter(|(hop, _)| hop.step == StepKind::AfterBusy) {
            if window.sends_in(hop) {
                add_sending(table, last, each);
            }
            let Some(highest) = window.highest_after(hop) else { continue };
            table[WAITS][last as usize] += each.dot(prospects.after(hop, window));
            let (next, arriving) = (hop.next as usize, each * hop.waiting(last));
            arrivals.downward[next][highest] += arriving;
            arrivals.single[next][highest] += arriving * window.folded;
            if hop.passage.can_leave_zero() {
                arrivals.single[next][0] += arriving;
            }
            self.skipped += skipped * arriving.dot(prospects.by_counter[next][highest]);
        }
    }

    /// Counts the steps that start with a waiting counter of the chain.
    fn count_near(&mut self, visits: &ByCounter) {
        let prospects = &self.balance.prospects.by_counter;
        for (hop, table) in self.chain.hops.iter().zip(&mut self.endings) {
            let (visits, passage) = (&visits[hop.step as usize], hop.passage);
            if let Some(waiting) = visits.get(passage.needs..) {
                table[WAITS][WAITS] =
                    dot(waiting, &prospects[hop.next as usize][passage.needs - passage.takes..]);
            }
            if let Some(&sending) = passage.turn.and_then(|turn| visits.get(turn)) {
                add_sending(table, NodeRole::Waits, sending);
            }
        }
        self.totals[WAITS] = dot(&visits[AFTER_BUSY], &prospects[AFTER_BUSY]);
        self.quiet = dot(&visits[QUIET], &prospects[QUIET]);
        self.quiet_as_after_busy = dot(&visits[QUIET], &prospects[AFTER_BUSY]);
    }

    /// Counts the steps that the skipped counts take, at the pace of the cruise.
    fn count_skipped(&mut self) {
        let cruise = &self.balance.cruise;
        let passing = |step: StepKind, next: StepKind, takes: usize| {
            cruise.weight[step as usize] * cruise.after_counts[takes] * cruise.worth[next as usize]
        };
        let mut counts = 0.0;
        for hop in &self.chain.hops {
            let takes = hop.passage.takes;
            counts +=
                passing(hop.step, hop.next, takes) * hop.waiting(NodeRole::Waits) * takes as f64;
        }
        let scale = self.skipped * cruise.growth / counts;
        for (hop, table) in self.chain.hops.iter().zip(&mut self.endings) {
            table[WAITS][WAITS] += scale * passing(hop.step, hop.next, hop.passage.takes);
        }
        self.totals[WAITS] += scale * passing(StepKind::AfterBusy, StepKind::AfterBusy, 0);
        self.quiet += scale * passing(StepKind::Quiet, StepKind::Quiet, 0);
        self.quiet_as_after_busy += scale * passing(StepKind::Quiet, StepKind::AfterBusy, 0);
    }

    pub fn steps(&self) -> f64 {
        self.totals.iter().sum::<f64>() + self.quiet
    }

    /// The time that the steps take.
    pub fn seconds(&self, surroundings: &Surroundings) -> f64 {
        let own = self.endings.as_flattened().as_flattened();
        let others = surroundings.timed.as_flattened().as_flattened();
        own.iter().zip(others).map(|(own, others)| own * others).sum::<f64>()
            / self.balance.cruise.growth
    }

    /// The node's own factors. The others' weight is divided out, and the scales that have no
    /// meaning are fixed, so that two conducts can be blended.
    pub fn into_conduct(mut self, surroundings: &Surroundings) -> Conduct {
        let totals: [f64; 3] =
            std::array::from_fn(|last| self.totals[last] * surroundings.scales[last]);
        let unit = reciprocal(totals[WAITS] + totals[NodeRole::Collides as usize]);
        let quiet_worth = self.quiet_as_after_busy * reciprocal(self.quiet);
        for (hop, table) in self.chain.hops.iter().zip(&mut self.endings) {
            let before = match hop.step {
                StepKind::AfterBusy => surroundings.scales.map(|scale| scale * unit),
                StepKind::Quiet => [reciprocal(self.quiet_as_after_busy); 3],
            };
            let after = if hop.next == StepKind::Quiet { quiet_worth } else { 1.0 };
            *table = table
                .map(|by_last| std::array::from_fn(|last| by_last[last] * before[last] * after));
        }
        Conduct { endings: self.endings, totals: totals.map(|total| total * unit) }
    }
}

fn add_sending(table: &mut RoleTable, last: NodeRole, sending: Fates) {
    table[NodeRole::Wins as usize][last as usize] += sending.wins;
    table[NodeRole::Collides as usize][last as usize] += sending.collides;
}
