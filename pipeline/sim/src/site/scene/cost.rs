//! Roughly the processor seconds that a site takes, for dividing work. No clock is read.

use super::rules::SiteRules;
use crate::time::NANOS_A_SECOND;

/// The processor seconds of a transmission, of each radio that it reaches, and of a packet.
const TRANSMISSION_COST: f64 = 1.1e-7;
const REACH_COST: f64 = 6e-9;
pub(crate) const PACKET_COST: f64 = 6e-8;

impl SiteRules {
    pub fn cost_of_a_second(&self) -> f64 {
        (0..self.senders.len()).map(|sender| self.sender_cost(sender)).sum()
    }

    pub fn attempt_cost(&self, sender: usize) -> f64 {
        let own = &self.senders[sender];
        let data = self.transmission_cost(sender);
        if !own.is_answered() || own.holds_the_site {
            return data;
        }
        data + self.transmission_cost(self.links[own.links.start].receiver)
    }

    fn transmission_cost(&self, place: usize) -> f64 {
        let footprint = &self.reach.footprints[place];
        let reached = footprint.teams.len() + footprint.faint.len() + footprint.levels.len();
        TRANSMISSION_COST + REACH_COST * reached as f64
    }

    fn sender_cost(&self, sender: usize) -> f64 {
        let rivals = self.reach.footprints[sender].hearers().count() as f64;
        let cycle = self.lone_cycle(sender) as f64 / NANOS_A_SECOND;
        // With more rivals a sender has fewer turns, but more of them collide.
        let turns = (1.0 + 0.2 * libm::log1p(rivals)) / ((1.0 + rivals) * cycle);
        let most_turns = turns * self.short_burst_gain(sender);
        let (mut attempts, mut packets) = (0.0, 0.0);
        for link in &self.links[self.senders[sender].links.clone()] {
            match link.load.map(|load| (load.arrival_rate, link.packet())) {
                None => attempts += turns,
                Some((arrival_rate, Some(packet))) => {
                    attempts += arrival_rate.0 / packet.min(link.burst_bits);
                    packets += arrival_rate.0.min(turns * link.burst_bits) / packet;
                }
                // A fluid is sent in short bursts, one after each countdown.
                Some(_) => attempts += most_turns,
            }
        }
        attempts.min(most_turns) * self.attempt_cost(sender) + packets * PACKET_COST
    }

    /// How many more turns a sender gets if its bursts are empty; 1 if it is saturated.
    fn short_burst_gain(&self, sender: usize) -> f64 {
        let (own, cycle) = (&self.senders[sender], self.lone_cycle(sender));
        let is_saturated = self.links[own.links.clone()].iter().any(|link| link.load.is_none());
        if is_saturated { 1.0 } else { cycle as f64 / (cycle - own.tx + own.overhead + 1) as f64 }
    }
}
