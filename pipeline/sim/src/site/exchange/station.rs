//! The exchange of a real base station: TTIs that serve its links at once, with HARQ.

use super::burst::{Burst, Outcome};
use super::rate_control::{Evidence, RateControl};
use super::turn::Turn;
use super::witness::Witness;
use crate::site::scene::rules::StationRules;
use crate::site::timetable::Happening;
use crate::site::traffic::packets::{Fate, Retries};

/// Data is lost after so many transmissions.
const HARQ_TRANSMISSIONS: u32 = 4;

/// A link's part of a TTI.
#[derive(Debug, Clone, Copy)]
struct TransportBlock {
    link: usize,
    /// Its share of the band.
    share: f64,
    bits: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct StationExchange {
    own: StationRules,
    /// For each of the sender's links.
    controls: Vec<RateControl>,
    /// When the burst began, with its reservation signal, and when its first TTI did.
    start: u64,
    first_tti: u64,
    /// The end of its reservation signal or TTI.
    busy_until: u64,
    /// Of the present TTI.
    blocks: Vec<TransportBlock>,
}

/// Gives each block an equal share of the band, or the `share` that it asks for if that is less.
fn share_band(blocks: &mut [TransportBlock]) {
    if blocks.iter().map(|block| block.share).sum::<f64>() <= 1.0 {
        return;
    }
    blocks.sort_by(|one, other| one.share.total_cmp(&other.share));
    let (mut left, count) = (1.0, blocks.len());
    for (served, block) in blocks.iter_mut().enumerate() {
        block.share = block.share.min(left / (count - served) as f64);
        left -= block.share;
    }
}

impl StationExchange {
    pub fn new(own: StationRules, controls: Vec<RateControl>) -> Self {
        Self { own, controls, start: 0, first_tti: 0, busy_until: 0, blocks: Vec::new() }
    }

    #[inline(never)]
    pub fn handle(&mut self, happening: Happening, turn: &mut Turn<impl Witness>) {
        match happening {
            Happening::Starts => self.start(turn),
            Happening::Noticed => turn.be_noticed(turn.sender, self.busy_until, 0),
            Happening::DataBegins => self.go_on(turn),
            Happening::DataEnds => self.end_tti(turn),
            Happening::DataArrives => turn.wake(),
            Happening::AckBegins | Happening::AckEnds => {}
        }
    }

    fn start(&mut self, turn: &mut Turn<impl Witness>) {
        let now = turn.now;
        (self.start, self.first_tti) =
            (now, now + turn.commons.access.begin_sending(turn.sender, now));
        if !turn.has_data_after_discarding() {
            return turn.contend(now);
        }
        self.busy_until = self.first_tti;
        turn.commons.medium.begin(&turn.rules.reach, turn.sender, now);
        turn.schedule_soon(now + turn.rules.sensing_time, Happening::Noticed);
        if self.first_tti == now {
            self.begin_tti(turn);
        } else {
            turn.schedule(self.first_tti, Happening::DataBegins);
        }
    }

    /// Sends another TTI if there is data and room for it.
    fn go_on(&mut self, turn: &mut Turn<impl Witness>) {
        let fits = turn.now + self.own.tti <= self.start + turn.own.tx;
        if fits && turn.has_data_after_discarding() {
            return self.begin_tti(turn);
        }
        self.blocks.clear();
        if turn.now > self.start + turn.rules.sensing_time {
            turn.fall_silent(turn.sender, true);
            turn.contend(turn.now);
        } else {
            // A reservation signal that nobody has noticed yet ends once they have.
            self.busy_until = self.start + turn.rules.sensing_time + 1;
            turn.schedule(self.busy_until, Happening::DataBegins);
        }
    }

    /// The bits of a whole TTI on a link.
    fn capacity(&self, turn: &Turn<impl Witness>, link: usize) -> f64 {
        let level = self.controls[link - turn.own.links.start].level;
        turn.rules.reach.rates[link].levels[level].rate * self.own.tti as f64
    }

    fn begin_tti(&mut self, turn: &mut Turn<impl Witness>) {
        let (now, end) = (turn.now, turn.now + self.own.tti);
        self.blocks.clear();
        for link in turn.own.links.clone() {
            if turn.commons.ready_at(link) <= now {
                let most = self.capacity(turn, link);
                let wanted = turn.commons.packets(link).map_or(most, |it| it.waiting(now, most));
                self.blocks.push(TransportBlock { link, share: wanted / most, bits: most });
            }
        }
        share_band(&mut self.blocks);
        for block in &mut self.blocks {
            let room = block.share * block.bits;
            block.bits = turn.commons.packets(block.link).map_or(room, |it| it.fill(now, room));
            turn.commons.medium.begin_trace(now, block.link, turn.rules.links[block.link].receiver);
        }
        self.busy_until = end;
        if now > self.start + turn.rules.sensing_time {
            turn.stay_on(end);
        }
        turn.schedule(end, Happening::DataEnds);
    }

    /// Returns whether the block has arrived. `used` is the share of the band that all blocks take.
    fn receive(&mut self, turn: &mut Turn<impl Witness>, block: TransportBlock, used: f64) -> bool {
        let TransportBlock { link, share, bits } = block;
        let (now, rates) = (turn.now, &turn.rules.reach.rates[link]);
        let (start, control) =
            (now - self.own.tti, &mut self.controls[link - turn.own.links.start]);
        let receiver = turn.rules.links[link].receiver;
        let peak = turn.commons.medium.listening.end_trace(link, receiver).peak(start, now);
        let outcome = match peak < rates.levels[control.level].fails_from {
            false => Outcome::Spoiled,
            true if turn.backoff.is_corrupted(turn.own) => Outcome::Corrupted,
            true => Outcome::Delivered { bits },
        };
        // The links of a TTI share its time as they do its band.
        let own_start = now - (self.own.tti as f64 * share / used) as u64;
        let mcs = Some(control.level as u8);
        turn.witness.attempted(
            &Burst { link, bits, mcs, start: own_start, data_end: now, end: now },
            outcome,
        );
        let mut evidence = Evidence::default();
        evidence.add(rates, peak, 1);
        control.learn(rates, &evidence);
        let has_arrived = matches!(outcome, Outcome::Delivered { .. });
        let retries = Retries { due: now + self.own.harq_delay, transmissions: HARQ_TRANSMISSIONS };
        turn.settle(
            link,
            start,
            retries,
            |_| if has_arrived { Fate::Arrived } else { Fate::Failed },
        );
        has_arrived
    }

    fn end_tti(&mut self, turn: &mut Turn<impl Witness>) {
        let (count, used) = (self.blocks.len(), self.blocks.iter().map(|block| block.share).sum());
        let failed =
            (0..count).filter(|&block| !self.receive(turn, self.blocks[block], used)).count();
        if turn.now == self.first_tti + self.own.tti {
            if 100 * failed >= self.own.failures_that_double * count {
                turn.backoff.retry(turn.own, turn.own.links.start);
            } else {
                turn.backoff.move_on(turn.own, turn.own.links.start);
            }
        }
        self.go_on(turn);
    }
}
