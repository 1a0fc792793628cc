//! The exchange of a real Wi-Fi radio: RTS and CTS, an A-MPDU, and a block acknowledgement.

use super::burst::{Burst, Outcome};
use super::rate_control::{Evidence, RateControl};
use super::turn::Turn;
use super::witness::Witness;
use crate::site::listening::FrameTimes;
use crate::site::scene::rates::LinkRates;
use crate::site::scene::rules::{SiteRules, WifiRules};
use crate::site::timetable::Happening;
use crate::site::traffic::packets::{Fate, Retries};

/// In nanoseconds.
const SIFS: u64 = 16_000;
const RTS: u64 = 52_000;
const CTS: u64 = 44_000;
/// For how long an RTS keeps others quiet, unless they read another frame.
const RTS_PATIENCE: u64 = 114_000;
/// In bits: the most data of an MPDU, what each takes more on the air, and what a burst does.
const LARGEST_MPDU: f64 = 12_000.0;
const MPDU_OVERHEAD: f64 = 352.0;
const BURST_OVERHEAD: f64 = 22.0;

fn block_ack(level: usize) -> u64 {
    match level {
        0 => 68_000,
        1 | 2 => 44_000,
        _ => 32_000,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stage {
    Handshake,
    Data,
}

#[derive(Debug, Clone)]
pub(crate) struct WifiExchange {
    own: WifiRules,
    /// For each of the sender's links.
    controls: Vec<RateControl>,
    stage: Stage,
    /// Its present or last one, with the start of its A-MPDU.
    burst: Burst,
    data_start: u64,
    /// Of the present or last CTS or block acknowledgement.
    answer_end: u64,
    is_read: bool,
    /// For each MPDU, whether it has arrived.
    arrived: Vec<bool>,
}

impl WifiExchange {
    pub fn new(own: WifiRules, controls: Vec<RateControl>) -> Self {
        let (burst, arrived) = Default::default();
        Self {
            own,
            controls,
            stage: Stage::Data,
            burst,
            data_start: 0,
            answer_end: 0,
            is_read: false,
            arrived,
        }
    }

    #[inline(never)]
    pub fn handle(&mut self, happening: Happening, turn: &mut Turn<impl Witness>) {
        match (happening, self.stage) {
            (Happening::Starts, _) => self.start(turn),
            (Happening::DataBegins, _) => self.begin_frame(turn, Stage::Data),
            (Happening::Noticed, _) if turn.now < self.answer_end => self.notice_answer(turn),
            (Happening::Noticed, _) => self.notice(turn),
            (Happening::DataEnds, Stage::Handshake) => self.end_rts(turn),
            (Happening::DataEnds, Stage::Data) => self.end_data(turn),
            (Happening::AckBegins, _) => self.begin_answer(turn),
            (Happening::AckEnds, Stage::Handshake) => self.end_cts(turn),
            (Happening::AckEnds, Stage::Data) => self.end_block_ack(turn),
            (Happening::DataArrives, _) => turn.wake(),
        }
    }

    fn rates<'a>(&self, rules: &'a SiteRules) -> &'a LinkRates {
        &rules.reach.rates[self.burst.link]
    }

    fn receiver(&self, rules: &SiteRules) -> usize {
        rules.links[self.burst.link].receiver
    }

    /// Takes MPDUs of up to `room` bits on the air, and at least one. Returns their bits there.
    fn aggregate(&mut self, turn: &mut Turn<impl Witness>, link: usize, room: f64) -> f64 {
        self.arrived.clear();
        let Some(packets) = turn.commons.packets(link) else {
            let count =
                ((room / (LARGEST_MPDU + MPDU_OVERHEAD)) as usize).clamp(1, self.own.aggregation);
            self.arrived.resize(count, false);
            return count as f64 * (LARGEST_MPDU + MPDU_OVERHEAD);
        };
        let mut on_air = 0.0;
        while self.arrived.len() < self.own.aggregation
            && let Some(bits) = packets.peek(turn.now, LARGEST_MPDU)
            && (on_air + bits + MPDU_OVERHEAD <= room || self.arrived.is_empty())
        {
            packets.send(turn.now, bits);
            self.arrived.push(false);
            on_air += bits + MPDU_OVERHEAD;
        }
        on_air
    }

    fn start(&mut self, turn: &mut Turn<impl Witness>) {
        let (rules, now) = (turn.rules, turn.now);
        turn.commons.access.begin_sending(turn.sender, now);
        if !turn.has_data_after_discarding() {
            return turn.contend(now);
        }
        let link = turn.next_link();
        let (rates, mcs) =
            (&rules.reach.rates[link], self.controls[link - turn.own.links.start].level);
        let symbol_bits = rates.levels[mcs].rate * rates.symbol as f64;
        let most_symbols = turn.own.tx.saturating_sub(rates.preamble) / rates.symbol;
        let on_air = self.aggregate(turn, link, most_symbols as f64 * symbol_bits - BURST_OVERHEAD);
        let symbols = ((on_air + BURST_OVERHEAD) / symbol_bits - 1e-9).ceil() as u64;
        self.data_start = now + if self.own.rts { RTS + CTS + 2 * SIFS } else { 0 };
        let data_end = self.data_start + rates.preamble + symbols * rates.symbol;
        let end = data_end + SIFS + block_ack(mcs);
        let bits = on_air - MPDU_OVERHEAD * self.arrived.len() as f64;
        self.burst = Burst { link, bits, mcs: Some(mcs as u8), start: now, data_end, end };
        self.begin_frame(turn, if self.own.rts { Stage::Handshake } else { Stage::Data });
    }

    fn begin_frame(&mut self, turn: &mut Turn<impl Witness>, stage: Stage) {
        self.stage = stage;
        turn.commons.medium.begin(&turn.rules.reach, turn.sender, turn.now);
        turn.commons.medium.begin_trace(turn.now, self.burst.link, self.receiver(turn.rules));
        turn.schedule_soon(turn.now + turn.rules.sensing_time, Happening::Noticed);
    }

    fn notice(&mut self, turn: &mut Turn<impl Witness>) {
        let (end, nav) = match self.stage {
            Stage::Handshake => (self.burst.start + RTS, 0),
            Stage::Data => (self.burst.data_end, self.burst.end),
        };
        turn.be_noticed(turn.sender, end, 0);
        let frame = FrameTimes { noticed: turn.now, end };
        self.is_read = turn.be_read(turn.sender, self.receiver(turn.rules), frame, nav);
        turn.schedule(end, Happening::DataEnds);
    }

    fn end_rts(&mut self, turn: &mut Turn<impl Witness>) {
        let (now, receiver) = (turn.now, self.receiver(turn.rules));
        turn.announce(
            turn.sender,
            receiver,
            (now + RTS_PATIENCE).min(self.burst.end),
            self.burst.end,
        );
        let listening = &mut turn.commons.medium.listening;
        let peak = listening.end_trace(self.burst.link, receiver).peak(self.burst.start, now);
        let is_answered = self.is_read
            && peak < self.rates(turn.rules).control_fails_from
            && listening.nav(receiver) <= now;
        turn.fall_silent(turn.sender, true);
        if is_answered {
            return turn.schedule_soon(now + SIFS, Happening::AckBegins);
        }
        // No data was sent, so the attempt has no level.
        (self.burst.mcs, self.burst.end) = (None, now);
        self.fail(
            turn,
            Outcome::Spoiled,
            |mpdu| if mpdu == 0 { Fate::Failed } else { Fate::Unsent },
        );
    }

    fn begin_answer(&mut self, turn: &mut Turn<impl Witness>) {
        let (now, receiver) = (turn.now, self.receiver(turn.rules));
        let end = if self.stage == Stage::Handshake { now + CTS } else { self.burst.end };
        turn.begin_answer(receiver, end);
        self.answer_end = end;
        // Answers that begin together are all on the air before any is read.
        turn.schedule_soon(now, Happening::Noticed);
    }

    fn notice_answer(&self, turn: &mut Turn<impl Witness>) {
        let frame = FrameTimes { noticed: turn.now, end: self.answer_end };
        turn.be_read(self.receiver(turn.rules), turn.sender, frame, 0);
        turn.schedule(frame.end, Happening::AckEnds);
    }

    fn end_cts(&mut self, turn: &mut Turn<impl Witness>) {
        let receiver = self.receiver(turn.rules);
        turn.announce(receiver, turn.sender, self.burst.end, self.burst.end);
        turn.fall_silent(receiver, true);
        turn.schedule_soon(self.data_start, Happening::DataBegins);
    }

    /// Marks the MPDUs whose SINR sufficed during their own time.
    fn receive(&mut self, turn: &mut Turn<impl Witness>) -> Evidence {
        let (link, rates, mut evidence) =
            (self.burst.link, self.rates(turn.rules), Evidence::default());
        let level = rates.levels[self.controls[link - turn.own.links.start].level];
        let (medium, queue) = (&mut turn.commons.medium, &mut turn.commons.queues[link]);
        let trace = medium.listening.end_trace(link, self.receiver(turn.rules));
        let first = self.data_start + rates.preamble;
        if !self.is_read || trace.peak(self.data_start, first) >= rates.control_fails_from {
            return evidence;
        }
        if trace.next_change(first) >= self.burst.data_end {
            let peak = trace.peak(first, self.burst.data_end);
            self.arrived.fill(peak < level.fails_from);
            evidence.add(rates, peak, self.arrived.len() as u32);
            return evidence;
        }
        let pieces =
            queue.as_mut().and_then(|queue| queue.packets()).map(|packets| packets.flying());
        let (mut on_air, mut from) = (0.0, first);
        let (mut peak, mut steady_until, mut alike) = (0, 0, 0);
        for (mpdu, arrived) in self.arrived.iter_mut().enumerate() {
            on_air += pieces.map_or(LARGEST_MPDU, |pieces| pieces[mpdu].bits) + MPDU_OVERHEAD;
            let to = (first + (on_air / level.rate) as u64).max(from + 1);
            if to > steady_until {
                evidence.add(rates, peak, std::mem::take(&mut alike));
                (peak, steady_until) = (trace.peak(from, to), trace.next_change(from));
            }
            (*arrived, alike, from) = (peak < level.fails_from, alike + 1, to);
        }
        evidence.add(rates, peak, alike);
        evidence
    }

    fn end_data(&mut self, turn: &mut Turn<impl Witness>) {
        let evidence = self.receive(turn);
        let rates = self.rates(turn.rules);
        self.controls[self.burst.link - turn.own.links.start].learn(rates, &evidence);
        turn.fall_silent(turn.sender, true);
        let was_intact = self.arrived.contains(&true);
        turn.backoff.corrupt(turn.own, &mut self.arrived);
        if self.arrived.contains(&true) {
            turn.schedule_soon(turn.now + SIFS, Happening::AckBegins);
        } else {
            self.fail(turn, if was_intact { Outcome::Corrupted } else { Outcome::Spoiled }, |_| {
                Fate::Failed
            });
        }
    }

    fn settle(&self, turn: &mut Turn<impl Witness>, fate: impl Fn(usize) -> Fate) {
        let retries = Retries { due: 0, transmissions: turn.own.windows.len() as u32 };
        turn.settle(self.burst.link, self.burst.start, retries, fate);
    }

    fn fail(&self, turn: &mut Turn<impl Witness>, outcome: Outcome, fate: impl Fn(usize) -> Fate) {
        turn.witness.attempted(&self.burst, outcome);
        self.settle(turn, fate);
        turn.backoff.retry(turn.own, self.burst.link);
        turn.contend(turn.now + turn.own.timeout);
    }

    fn end_block_ack(&mut self, turn: &mut Turn<impl Witness>) {
        let (link, arrived) = (self.burst.link, &self.arrived);
        turn.fall_silent(self.receiver(turn.rules), true);
        let bits = match turn.commons.packets(link) {
            Some(packets) => {
                packets.flying().iter().zip(arrived).filter(|it| *it.1).map(|it| it.0.bits).sum()
            }
            None => LARGEST_MPDU * arrived.iter().filter(|&&arrived| arrived).count() as f64,
        };
        turn.witness.attempted(&self.burst, Outcome::Delivered { bits });
        self.settle(turn, |mpdu| if arrived[mpdu] { Fate::Arrived } else { Fate::Failed });
        turn.backoff.move_on(turn.own, link);
        turn.contend(turn.now);
    }
}
