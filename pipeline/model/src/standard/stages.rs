//! The attempts of one packet, chained: S(x) and D(x), with the role that each attempt follows.

use super::fates::Fates;
use super::perron::Perron;

/// The weight of one attempt's fates, after a win and after a collision.
pub(super) type AttemptWeights = [Fates; 2];

/// What becomes of a burst that is alone on the air.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct BurstOutcome {
    /// (1 − ε) e^(−y): it arrives, and a new packet starts.
    pub delivered: f64,
    /// ε: it counts as a failed attempt.
    pub corrupted: f64,
}

impl BurstOutcome {
    pub fn new(error_rate: f64, y: f64) -> Self {
        Self { delivered: (1.0 - error_rate) * libm::exp(-y), corrupted: error_rate }
    }
}

/// One attempt in the long run.
#[derive(Debug, Clone, Copy)]
pub(super) struct AttemptFlow {
    /// The weight that enters it, and its worth then, by the role that it follows.
    pub entering: Fates,
    pub worth_before: Fates,
    /// The weight that leaves it, and its worth then, by fate.
    pub leaving: Fates,
    pub worth_after: Fates,
}

/// The weights of a node's packets. A packet starts after a lone burst, or after a collision.
#[derive(Debug)]
pub(super) struct BackoffStages {
    /// The factor by which a packet multiplies the weight. Theorem 1 sets it to 1.
    pub gain: f64,
    pub attempts: Vec<AttemptFlow>,
    /// The worth of a lone burst's delivery.
    delivery_worth: f64,
}

impl BackoffStages {
    pub fn new(rungs: &[AttemptWeights], reception: BurstOutcome) -> Self {
        let packet = Perron::of(packet_matrix(rungs, reception));
        let start_worth = Fates::from_array(packet.right);
        let delivery_worth = reception.delivered * start_worth.wins;

        let mut attempts = Vec::with_capacity(rungs.len());
        let mut entering = Fates::from_array(packet.left);
        for &[after_win, after_collision] in rungs {
            let leaving = after_win * entering.wins + after_collision * entering.collides;
            attempts.push(AttemptFlow {
                entering,
                leaving,
                worth_before: Fates::ZERO,
                worth_after: Fates::ZERO,
            });
            entering = Fates { wins: leaving.wins * reception.corrupted, ..leaving };
        }
        let mut next = start_worth;
        for (attempt, rung) in attempts.iter_mut().zip(rungs).rev() {
            attempt.worth_after =
                Fates { wins: delivery_worth + next.wins * reception.corrupted, ..next };
            attempt.worth_before =
                Fates::from_array(rung.map(|fates| fates.dot(attempt.worth_after)));
            next = attempt.worth_before;
        }
        // A packet's start has one worth, also while the gain is not quite 1.
        attempts[0].worth_before = start_worth;
        Self { gain: packet.value, attempts, delivery_worth }
    }

    /// The weight times the worth of the bursts that arrive.
    pub fn deliveries(&self) -> f64 {
        self.attempts.iter().map(|attempt| attempt.leaving.wins).sum::<f64>() * self.delivery_worth
    }

    /// The same of all attempts, by fate.
    pub fn transmissions(&self) -> Fates {
        self.attempts.iter().map(|attempt| attempt.leaving.times(attempt.worth_after)).sum()
    }

    /// The same of the slots that attempts take, their own included: Σ p^j (W_j + 1)/2.
    pub fn slots(&self, windows: &[u32]) -> f64 {
        let slots = |(attempt, &window): (&AttemptFlow, &u32)| {
            attempt.leaving.dot(attempt.worth_after) * (f64::from(window) + 1.0) / 2.0
        };
        self.attempts.iter().zip(windows).map(slots).sum()
    }

    /// The same of the packets.
    pub fn packets(&self) -> f64 {
        self.attempts[0].leaving.dot(self.attempts[0].worth_after)
    }
}

/// The weight from one packet's start to the next one's, by the role that each follows.
fn packet_matrix(rungs: &[AttemptWeights], reception: BurstOutcome) -> [[f64; 2]; 2] {
    let delivery = Fates { wins: reception.delivered, collides: 0.0 };
    let mut onward = [Fates { wins: 1.0, collides: 0.0 }, Fates { wins: 0.0, collides: 1.0 }];
    for rung in rungs.iter().rev() {
        let after_win = delivery + onward[0] * reception.corrupted;
        onward = rung.map(|fates| after_win * fates.wins + onward[1] * fates.collides);
    }
    onward.map(Fates::to_array)
}
