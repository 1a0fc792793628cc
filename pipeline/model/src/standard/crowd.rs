//! What all the other nodes together do to one node.
//!
//! Nodes are independent, but for one condition: a busy period holds one winner, or two or more
//! nodes that collide. So weights are multiplied out by the senders of this step and of the last.

use super::conduct::{Conduct, NodeRole, RoleTable, reciprocal};
use super::timeline::{Ending, Filling, NodeKind, StepKind};

/// The senders among some nodes. The first three are in the order of [`NodeRole`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Senders {
    Nobody,
    Winner,
    OneCollider,
    Colliders,
}

impl Senders {
    const ALL: [Self; 4] = [Self::Nobody, Self::Winner, Self::OneCollider, Self::Colliders];

    /// The senders of two groups together; `None` if a winner would not be alone.
    fn with(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Nobody, senders) | (senders, Self::Nobody) => Some(senders),
            (Self::Winner, _) | (_, Self::Winner) => None,
            _ => Some(Self::Colliders),
        }
    }
}

/// Weights by the [`Senders`] of the last step.
type Pasts = [f64; 4];

/// [`Senders::with`] on weights.
fn joint(a: Pasts, b: Pasts) -> Pasts {
    [
        a[0] * b[0],
        a[0] * b[1] + a[1] * b[0],
        a[0] * b[2] + a[2] * b[0],
        a[0] * b[3] + a[3] * b[0] + (a[2] + a[3]) * (b[2] + b[3]),
    ]
}

fn plus(a: Pasts, b: Pasts) -> Pasts {
    std::array::from_fn(|senders| a[senders] + b[senders])
}

/// The weight of the others' pasts that fit each last [`NodeRole`] of one more node.
fn fitting([nobody, winner, one_collider, colliders]: Pasts, step: StepKind) -> [f64; 3] {
    match step {
        StepKind::AfterBusy => [winner + colliders, nobody, one_collider + colliders],
        StepKind::Quiet => [nobody, 0.0, 0.0],
    }
}

/// Weights by the [`Senders`] of this step.
type SenderTable = [Pasts; 4];

/// [`joint`] for both steps.
fn joint_table(a: &SenderTable, b: &SenderTable) -> SenderTable {
    let with_one_silent = |senders: usize| plus(joint(a[0], b[senders]), joint(a[senders], b[0]));
    let both_collide = joint(plus(a[2], a[3]), plus(b[2], b[3]));
    [
        joint(a[0], b[0]),
        with_one_silent(1),
        with_one_silent(2),
        plus(with_one_silent(3), both_collide),
    ]
}

/// The conduct of some nodes of one side, multiplied out.
#[derive(Debug, Clone)]
pub(super) struct Crowd {
    endings: Vec<SenderTable>,
    totals: Pasts,
}

impl Crowd {
    pub fn empty(endings: usize) -> Self {
        let nobody = [1.0, 0.0, 0.0, 0.0];
        Self { endings: vec![[nobody, [0.0; 4], [0.0; 4], [0.0; 4]]; endings], totals: nobody }
    }

    pub fn one(conduct: &Conduct) -> Self {
        let widened = |[waits, wins, collides]: [f64; 3]| [waits, wins, collides, 0.0];
        let table =
            |roles: &RoleTable| [widened(roles[0]), widened(roles[1]), widened(roles[2]), [0.0; 4]];
        Self {
            endings: conduct.endings.iter().map(table).collect(),
            totals: widened(conduct.totals),
        }
    }

    /// `copies` of this crowd, at least one.
    pub fn times(&self, copies: u32) -> Self {
        let mut crowd = self.clone();
        for bit in (0..copies.ilog2()).rev() {
            crowd = crowd.with(&crowd);
            if copies >> bit & 1 == 1 {
                crowd = crowd.with(self);
            }
        }
        crowd
    }

    pub fn with(&self, other: &Self) -> Self {
        Self {
            endings: self
                .endings
                .iter()
                .zip(&other.endings)
                .map(|(a, b)| joint_table(a, b))
                .collect(),
            totals: joint(self.totals, other.totals),
        }
    }
}

/// The weight that the others give to each step of one node, e^(x·duration) included.
#[derive(Debug, Clone)]
pub(super) struct Surroundings {
    /// By ending. At x = 0 these are probabilities.
    pub weights: Vec<RoleTable>,
    /// The same, times the duration.
    pub timed: Vec<RoleTable>,
    /// One over the others' total weight, by the node's last role; 0 if it cannot have had it.
    pub scales: [f64; 3],
    /// A change in the logarithm of a step's weight that is small beside the tilt.
    pub resolution: f64,
}

impl Surroundings {
    /// For a node of `side` among the `others`, which are given by [`NodeKind`].
    pub fn new(endings: &[Ending], side: NodeKind, others: [&Crowd; 2], x: f64) -> Self {
        let totals = fitting(joint(others[0].totals, others[1].totals), StepKind::AfterBusy);
        let mut surroundings = Self {
            weights: vec![RoleTable::default(); endings.len()],
            timed: vec![RoleTable::default(); endings.len()],
            scales: totals.map(reciprocal),
            resolution: 1e-3 * x * endings[endings.len() - 1].seconds[0],
        };
        for (number, ending) in endings.iter().enumerate() {
            let tables = [&others[0].endings[number], &others[1].endings[number]];
            surroundings.weigh(number, ending, side, tables, x);
        }
        surroundings
    }

    /// Whether the node ever waits through another's transmission.
    pub fn has_rivals(&self) -> bool {
        self.scales[NodeRole::Waits as usize] > 0.0
    }

    fn weigh(
        &mut self,
        number: usize,
        ending: &Ending,
        side: NodeKind,
        tables: [&SenderTable; 2],
        x: f64,
    ) {
        let growths = ending.seconds.map(|seconds| libm::exp(x * seconds));
        let scales = match ending.step {
            StepKind::AfterBusy => self.scales,
            StepKind::Quiet => [1.0; 3],
        };
        for stations in Senders::ALL {
            for wifi in Senders::ALL.into_iter().filter(|&wifi| stations.with(wifi).is_some()) {
                let pasts = fitting(
                    joint(tables[0][stations as usize], tables[1][wifi as usize]),
                    ending.step,
                );
                for role in NodeRole::ALL {
                    let Some(filling) = filling(ending, [stations, wifi], side, role) else {
                        continue;
                    };
                    for last in 0..3 {
                        let weight = pasts[last] * scales[last] * growths[filling as usize];
                        self.weights[number][role as usize][last] += weight;
                        self.timed[number][role as usize][last] +=
                            weight * ending.seconds[filling as usize];
                    }
                }
            }
        }
    }
}

/// What the `others` and a node of `side` in `role` put on the air, if that is this ending.
fn filling(
    ending: &Ending,
    others: [Senders; 2],
    side: NodeKind,
    role: NodeRole,
) -> Option<Filling> {
    let mut senders = others;
    senders[side as usize] = others[side as usize].with(Senders::ALL[role as usize])?;
    let [has_laa, has_wifi] = senders.map(|senders| senders != Senders::Nobody);
    if ending.next == StepKind::Quiet {
        // Silence has one length, whatever the filling.
        return (!has_laa && !has_wifi).then_some(Filling::Stations);
    }
    if !(has_laa && ending.leads[0] || has_wifi && ending.leads[1]) {
        return None;
    }
    match (senders[0].with(senders[1])?, has_laa, has_wifi) {
        (Senders::Nobody | Senders::OneCollider, ..) => None,
        (_, true, true) => Some(Filling::BothKinds),
        (_, true, false) => Some(Filling::Stations),
        (Senders::Winner, false, _) => Some(Filling::WifiSuccess),
        (Senders::Colliders, false, _) => Some(Filling::WifiCollision),
    }
}
