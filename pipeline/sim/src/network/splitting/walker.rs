//! One copy of the channel with the tagged station's queues.

use super::arrivals::{ArrivalLaw, BurstService, QueueFeed, QueueHead, SharedDraws};
use super::backoff::Backoffs;
use super::tagged::{Leg, Pace, TaggedStation};
use crate::interruption::checkpoint;
use crate::random::Uniforms;
use crate::statistics::histogram::LogHistogram;

/// The work of serving one queue, without its arrivals.
const SERVICE_WORK: u64 = 15;

#[derive(Debug)]
pub(super) struct Walker {
    backoffs: Backoffs,
    heads: Vec<QueueHead>,
    /// The seconds since the last delivery.
    waited: f64,
    /// What the queues added to the height then.
    lead: f64,
}

impl Clone for Walker {
    fn clone(&self) -> Self {
        Self { backoffs: self.backoffs.clone(), heads: self.heads.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.backoffs.clone_from(&source.backoffs);
        self.heads.clone_from(&source.heads);
        (self.waited, self.lead) = (source.waited, source.lead);
    }
}

/// Moves walkers, and counts the work.
pub(super) struct Mover<'a> {
    station: TaggedStation<'a>,
    feed: &'a QueueFeed,
    pace: Pace,
    draws: SharedDraws,
    pub random: Uniforms,
    pub work: u64,
}

impl<'a> Mover<'a> {
    pub fn new(
        station: TaggedStation<'a>,
        feed: &'a QueueFeed,
        pace: Pace,
        random: Uniforms,
    ) -> Self {
        Self { station, feed, pace, draws: SharedDraws::default(), random, work: 0 }
    }

    /// A new channel with empty queues.
    pub fn start(&mut self) -> Walker {
        let has_begun = match self.feed.law {
            ArrivalLaw::Spurts { on, off } => self.random.draw() * (on + off) < on,
            ArrivalLaw::Steady | ArrivalLaw::Packets { .. } => false,
        };
        let heads = vec![QueueHead { has_begun, ..QueueHead::default() }; self.feed.loads.len()];
        Walker { backoffs: self.station.start(&mut self.random), heads, waited: 0.0, lead: 0.0 }
    }

    pub fn height(&self, walker: &Walker) -> f64 {
        walker.lead + walker.waited + self.station.forecast(&walker.backoffs)
    }

    pub fn diverge(&mut self, walker: &mut Walker) {
        self.work += self.station.diverge(&mut walker.backoffs, &mut self.random);
    }

    pub fn advance(&mut self, walker: &mut Walker, may_steer: bool) -> Leg {
        let leg = self.station.advance(&mut walker.backoffs, may_steer, &mut self.random);
        walker.waited += leg.seconds;
        self.work += leg.work;
        leg
    }

    /// Serves the queues after a delivery. Returns whether that has emptied them all.
    pub fn deliver(
        &mut self,
        walker: &mut Walker,
        scores: &mut [LogHistogram],
        weight: f64,
    ) -> bool {
        checkpoint();
        let (gap, QueueFeed { law, burst_bits, loads }) =
            (std::mem::take(&mut walker.waited), self.feed);
        for ((head, load), scores) in walker.heads.iter_mut().zip(loads).zip(scores) {
            let (draws, random) = (&mut self.draws, &mut self.random);
            head.serve(
                gap,
                BurstService {
                    law: *law,
                    mean_rate: load.rate,
                    room: *burst_bits,
                    draws,
                    random,
                    scores,
                    weight,
                },
            );
        }
        self.work += self.draws.clear() + SERVICE_WORK * loads.len() as u64;
        walker.lead = self.lead(&walker.heads);
        walker.heads.iter().all(|head| head.age == 0.0)
    }

    /// Makes a silent source start sooner than it would: under a light load nearly all spells would
    /// otherwise carry nothing. Returns the factor on the spell's bits that makes up for it.
    pub fn hasten(&mut self, walker: &mut Walker) -> f64 {
        let QueueFeed { law, loads, .. } = self.feed;
        if *law == ArrivalLaw::Steady || walker.heads.iter().any(|head| head.has_begun) {
            return 1.0;
        }
        // In mean pauses: the real one, or if sooner one with a hazard of 1 / (soon + its length).
        // That has a long tail, so the factor stays moderate after a long gap.
        let soon = (1.0 / self.pace.decay).max(0.5 * self.pace.mean_gap) / law.pause(loads[0].rate);
        let pauses = self.random.exponential().min(soon * (1.0 / self.random.draw() - 1.0));
        for (head, load) in walker.heads.iter_mut().zip(loads) {
            head.begin(*law, pauses * law.pause(load.rate));
        }
        walker.lead = self.lead(&walker.heads);
        self.work += 3 * SERVICE_WORK;
        (1.0 + pauses / soon) / (1.0 + 1.0 / (soon + pauses))
    }

    fn lead(&self, heads: &[QueueHead]) -> f64 {
        let mut lead = f64::NEG_INFINITY;
        for (head, load) in heads.iter().zip(&self.feed.loads) {
            let mut own = head.age * load.delay_scale;
            if head.left > self.feed.burst_bits {
                own += self.pace.burst_worth * ((head.left / self.feed.burst_bits).ceil() - 1.0);
            }
            lead = lead.max(own);
        }
        lead
    }
}
