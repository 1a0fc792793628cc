//! The exchange of an ideal radio: one burst at a fixed rate, which arrives whole or not at all.

use super::burst::{Burst, Outcome};
use super::turn::Turn;
use super::witness::Witness;
use crate::site::scene::rules::SenderRules;
use crate::site::timetable::Happening;
use crate::site::traffic::queue::LinkQueue;

/// The share of a full burst that is left after a reservation signal.
fn room_after(own: &SenderRules, reservation: u64) -> f64 {
    if reservation == 0 {
        return 1.0;
    }
    let for_data = own.tx - own.overhead;
    for_data.saturating_sub(reservation) as f64 / for_data as f64
}

/// The times from the start of a burst that is the share `fill` full to the end of its data, and
/// to its own end. The acknowledgement is overhead as far as there is any; the rest of it shrinks
/// with the burst.
fn burst_times(own: &SenderRules, reservation: u64, fill: f64) -> (u64, u64) {
    if fill >= 1.0 {
        return (own.tx - own.ack, own.tx);
    }
    let scaled = |nanos: u64| (nanos as f64 * fill + 0.5) as u64;
    let length = (reservation + own.overhead + scaled(own.tx - own.overhead)).min(own.tx);
    let fixed_ack = own.ack.min(own.overhead);
    let ack = fixed_ack + scaled(own.ack - fixed_ack);
    let data = length.saturating_sub(ack).max(reservation + 1);
    (data, data + ack)
}

#[derive(Debug, Clone, Default)]
pub(crate) struct GenericExchange {
    /// Its present or last one.
    burst: Burst,
}

impl GenericExchange {
    #[inline(always)]
    pub fn handle(&mut self, happening: Happening, turn: &mut Turn<impl Witness>) {
        match happening {
            Happening::Starts => self.start(turn),
            Happening::Noticed => self.notice(turn),
            Happening::DataBegins => self.begin_data(turn),
            Happening::DataEnds => self.end_data(turn),
            Happening::AckBegins => self.begin_ack(turn),
            Happening::AckEnds => self.end_ack(turn),
            Happening::DataArrives => turn.wake(),
        }
    }

    #[inline(always)]
    fn start(&mut self, turn: &mut Turn<impl Witness>) {
        let (rules, now) = (turn.rules, turn.now);
        let reservation = turn.commons.access.begin_sending(turn.sender, now);
        if turn.own.may_discard && !turn.has_data_after_discarding() {
            return turn.contend(now);
        }
        let link = turn.next_link();
        let (full, mut fill) = (rules.links[link].burst_bits, room_after(turn.own, reservation));
        let mut bits = full * fill;
        if let Some(queue) = &mut turn.commons.queues[link] {
            bits = queue.fill(now, bits);
            fill = fill.min(bits / full);
        }
        let (data, length) = burst_times(turn.own, reservation, fill);
        self.burst =
            Burst { link, bits, mcs: None, start: now, data_end: now + data, end: now + length };

        turn.commons.medium.begin(&rules.reach, turn.sender, now);
        if reservation == 0 {
            self.begin_data(turn);
        } else {
            turn.schedule(now + reservation, Happening::DataBegins);
        }
        if rules.sensing_time < data {
            turn.schedule_soon(now + rules.sensing_time, Happening::Noticed);
        } else {
            turn.schedule(now + data, Happening::DataEnds);
        }
    }

    #[inline(always)]
    fn receiver<W>(&self, turn: &Turn<W>) -> usize {
        turn.rules.links[self.burst.link].receiver
    }

    #[inline(always)]
    fn begin_data(&mut self, turn: &mut Turn<impl Witness>) {
        let (receiver, fails_from) =
            (self.receiver(turn), turn.rules.reach.fails_from[self.burst.link]);
        turn.commons.medium.begin_reception(turn.sender, receiver, fails_from);
    }

    #[inline(always)]
    fn notice(&mut self, turn: &mut Turn<impl Witness>) {
        let (sender, receiver) = (turn.sender, self.receiver(turn));
        turn.be_noticed(sender, self.burst.data_end, self.burst.end);
        let medium = &mut turn.commons.medium;
        if turn.own.holds_the_site && medium.is_undisturbed() && medium.is_intact(sender) {
            // Everybody's NAV runs to the end, so the rest of the exchange need not be played.
            medium.end_reception(sender, receiver);
            medium.end(&turn.rules.reach, sender, turn.now);
            self.burst.data_end = self.burst.end;
            turn.schedule(self.burst.end, Happening::AckEnds);
        } else {
            turn.schedule(self.burst.data_end, Happening::DataEnds);
        }
    }

    #[inline(always)]
    fn end_data(&mut self, turn: &mut Turn<impl Witness>) {
        let (now, receiver) = (turn.now, self.receiver(turn));
        let is_intact = turn.commons.medium.end_reception(turn.sender, receiver);
        turn.fall_silent(turn.sender, self.burst.start + turn.rules.sensing_time < now);
        if !is_intact || turn.backoff.is_corrupted(turn.own) {
            let outcome = if is_intact { Outcome::Corrupted } else { Outcome::Spoiled };
            turn.witness.attempted(&self.burst, outcome);
            turn.commons.queues[self.burst.link].iter_mut().for_each(LinkQueue::take_back);
            turn.backoff.retry(turn.own, self.burst.link);
            turn.contend(now + turn.own.timeout);
        } else if self.burst.end > now {
            turn.schedule_soon(now, Happening::AckBegins);
        } else {
            self.succeed(turn);
        }
    }

    #[inline(always)]
    fn begin_ack(&mut self, turn: &mut Turn<impl Witness>) {
        turn.begin_answer(self.receiver(turn), self.burst.end);
        turn.schedule(self.burst.end, Happening::AckEnds);
    }

    #[inline(always)]
    fn end_ack(&mut self, turn: &mut Turn<impl Witness>) {
        if self.burst.data_end < turn.now {
            turn.fall_silent(self.receiver(turn), true);
        }
        self.succeed(turn);
    }

    #[inline(always)]
    fn succeed(&mut self, turn: &mut Turn<impl Witness>) {
        let Burst { link, bits, start, end, .. } = self.burst;
        turn.witness.attempted(&self.burst, Outcome::Delivered { bits });
        if let Some(queue) = &mut turn.commons.queues[link]
            && queue.deliver(start, end, bits, |delivery| turn.witness.delivered(link, delivery))
        {
            turn.witness.ended_spell(link);
        }
        turn.backoff.move_on(turn.own, link);
        turn.contend(end);
    }
}
