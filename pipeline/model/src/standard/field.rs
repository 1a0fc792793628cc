//! The fixed point at which every node's conduct is its answer to all the others'.

use std::borrow::Cow;

use super::conduct::NodeRole;
use super::contender::{Activity, Impasse, NodeGroup};
use super::crowd::{Crowd, Surroundings};
use super::stages::BurstOutcome;
use super::timeline::{DeferLag, Ending, NodeKind, endings};
use crate::network::Network;

const MOST_SWEEPS: u32 = 400;
/// The change in a sweep at which the long-run shares have settled.
const SHARE_TOLERANCE: f64 = 1e-6;
/// After these the tolerance widens, to 1e-3 in the end: what still moves then is creeping.
const PATIENT_SWEEPS: f64 = 40.0;
/// The probability that a step may lose or gain.
const MOST_LEAK: f64 = 1e-7;
/// The change that ends the sweeps under a tilt. The error of x is about its square.
const TILT_TOLERANCE: f64 = 2e-3;
const MOST_TILTED_SWEEPS: u32 = 150;

/// The nodes of a network, with every history weighted by e^(x·time − y·deliveries).
#[derive(Debug, Clone)]
pub(super) struct MeanField {
    endings: Vec<Ending>,
    groups: Vec<NodeGroup>,
    nobody: Crowd,
    error_rate: f64,
}

/// A point of F⁻¹, with its derivative: the deliveries a second under that tilt.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Knot {
    pub y: f64,
    pub x: f64,
    pub slope: f64,
}

impl MeanField {
    pub fn new(network: &Network, error_rate: f64) -> Self {
        let (endings, lag) = (endings(network), DeferLag::of(network));
        let nodes = network.laa.count + network.wifi.count;
        let mut groups = Vec::new();
        for side in [lag.early(), lag.late].into_iter().filter(|side| side.nodes(network).count > 0)
        {
            let mut group = NodeGroup::new(
                &endings,
                side,
                side.nodes(network).count,
                side.windows(network),
                nodes,
            );
            if side == NodeKind::Laa {
                group.reception = BurstOutcome::new(error_rate, 0.0);
            }
            groups.push(group);
        }
        Self { nobody: Crowd::empty(endings.len()), endings, groups, error_rate }
    }

    /// Finds the operating point, without a tilt.
    pub fn settle(&mut self) -> Result<(), Impasse> {
        for sweep in 0..MOST_SWEEPS {
            let mut change: f64 = 0.0;
            for group in 0..self.groups.len() {
                let anchor = if sweep == 0 { 1.0 } else { self.anchor() };
                change = change.max(self.answer(group, 0.0, anchor)?);
            }
            let patience = 1.0 + libm::pow(f64::from(sweep) / PATIENT_SWEEPS, 3.0);
            if change <= SHARE_TOLERANCE * patience {
                return if self.conserves_probability() { Ok(()) } else { Err(Impasse::Diverged) };
            }
        }
        Err(Impasse::Diverged)
    }

    /// Among thousands of nodes, weights that matter can fall out of the range of a float.
    fn conserves_probability(&self) -> bool {
        self.groups
            .iter()
            .all(|group| group.activity.excess.abs() <= MOST_LEAK * group.activity.steps)
    }

    /// Where three nodes seldom collide, the answers hardly fix the weight of having collided,
    /// and would creep for thousands of sweeps. Among nodes that attempt independently it equals
    /// the weight of having won, so this factor draws it towards that.
    fn anchor(&self) -> f64 {
        let [won, collided] = NodeRole::SENDERS
            .map(|last| self.groups.iter().map(|group| group.total(last)).sum::<f64>());
        let pull = 0.6 * libm::exp(-collided * collided);
        if won > 0.0 && collided > 0.0 {
            libm::pow((collided / won).clamp(0.25, 4.0), pull)
        } else {
            1.0
        }
    }

    /// What one node of `side` does; nothing if there is none.
    pub fn activity(&self, side: NodeKind) -> Activity {
        self.groups
            .iter()
            .find(|group| group.side == side)
            .map_or_else(Activity::default, |group| group.activity)
    }

    /// The same field with one station, the tagged one, as a first group of its own.
    pub fn tagged(&self) -> Self {
        let mut groups = Vec::new();
        for group in &self.groups {
            match group.side {
                NodeKind::Wifi => groups.push(group.clone()),
                NodeKind::Laa => {
                    groups.insert(0, group.with_count(1));
                    groups.extend((group.count() > 1).then(|| group.with_count(group.count() - 1)));
                }
            }
        }
        Self { groups, ..self.clone() }
    }

    /// Solves Theorem 1 for the tagged station at `y`, starting from `x`.
    pub fn tilt(&mut self, y: f64, mut x: f64) -> Result<Knot, Impasse> {
        self.groups[0].reception = BurstOutcome::new(self.error_rate, y);
        self.groups.iter_mut().for_each(NodeGroup::restart);
        for sweep in 0..MOST_TILTED_SWEEPS {
            let change = self.answer(0, x, 1.0)?;
            let Activity { excess, deliveries, .. } = self.groups[0].activity;
            x = (x - excess).clamp(0.5 * x, 2.0 * x);
            if sweep >= 2 && change <= TILT_TOLERANCE && excess.abs() <= 0.25 * TILT_TOLERANCE * x {
                return Ok(Knot { y, x, slope: deliveries });
            }
            for group in 1..self.groups.len() {
                self.answer(group, x, 1.0)?;
            }
        }
        Err(Impasse::Diverged)
    }

    fn answer(&mut self, group: usize, x: f64, anchor: f64) -> Result<f64, Impasse> {
        #[cfg(test)]
        ANSWERS.set(ANSWERS.get() + 1);
        let surroundings = self.surroundings(group, x);
        self.groups[group].answer(&self.endings, &surroundings, anchor)
    }

    fn surroundings(&self, own: usize, x: f64) -> Surroundings {
        let [stations, wifi] = NodeKind::BOTH.map(|side| self.others(own, side));
        Surroundings::new(&self.endings, self.groups[own].side, [&stations, &wifi], x)
    }

    /// The nodes of `side`, but for one of the group `own`.
    fn others(&self, own: usize, side: NodeKind) -> Cow<'_, Crowd> {
        let mut others: Option<Cow<Crowd>> = None;
        for (number, group) in
            self.groups.iter().enumerate().filter(|(_, group)| group.side == side)
        {
            let crowd = match (number == own, group.count()) {
                (true, 1) => continue,
                (true, _) => &group.fellows,
                (false, _) => &group.everyone,
            };
            others =
                Some(others.map_or(Cow::Borrowed(crowd), |others| Cow::Owned(others.with(crowd))));
        }
        others.unwrap_or(Cow::Borrowed(&self.nobody))
    }
}

#[cfg(test)]
thread_local! {
    pub(super) static ANSWERS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}
