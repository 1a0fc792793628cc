//! What happens at each instant.

use effcap_model::units::Decibels;
use effcap_model::{Countdown, StreamKey};
use effcap_sim::site::*;
use rand_xoshiro::Xoshiro128PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::parts::{PlainBurst, PlainCounts, PlainLink, PlainSender, named, nanos, seed};
use super::real::levels;
use super::senses::PlainSite;

/// What each link achieves in `duration` nanoseconds, after the warm-up.
pub fn play_plainly(drop: &SiteDrop, settings: SiteSettings, duration: u64) -> Vec<PlainCounts> {
    let begin = duration / 10 + seed(3, 0) % (duration / 10 + 1);
    let end = begin + duration;
    let link = |(index, &ends): (usize, &SiteLink)| {
        let [from, to] = [ends.sender, ends.receiver].map(|radio| &drop.radios()[radio]);
        let Some(phy) = from.phy else { return PlainLink::new(index, ends, end) };
        let mut link = PlainLink::new(named(from).rotate_left(1) ^ named(to), ends, end);
        let suffices = |level: &(f64, f64)| ends.snr.is_some_and(|snr| snr.0 >= level.1);
        link.shares = levels(phy).iter().map(|level| f64::from(suffices(level))).collect();
        link
    };
    let links = drop.links().iter().enumerate().map(link).collect();
    let (tuners, (senders, history)) =
        (vec![Default::default(); drop.radios().len()], Default::default());
    let mut site = PlainSite { drop, settings, senders, links, now: 0, tuners, history };
    for (index, radio) in drop.radios().iter().enumerate().filter(|(_, radio)| !radio.to.is_empty())
    {
        site.add_sender(index, radio);
    }
    for until in [begin, end] {
        site.links.iter_mut().for_each(|link| link.counts = PlainCounts::default());
        while site.now < until {
            site.play_instant();
            site.now = site.next_instant();
        }
    }
    site.links.iter().map(|link| link.counts).collect()
}

impl PlainSite<'_> {
    fn add_sender(&mut self, index: usize, radio: &Radio) {
        let stream = if radio.phy.is_some() { named(radio) } else { self.senders.len() };
        let mut sender = PlainSender {
            frame: None,
            began: 0,
            first_tti: 0,
            level: 0,
            preamble: 0,
            data_length: 0,
            is_read: false,
            arrived: Vec::new(),
            radio: index,
            links: (0..self.links.len())
                .filter(|&link| self.links[link].ends.sender == index)
                .collect(),
            generator: Xoshiro128PlusPlus::seed_from_u64(seed(0, stream)),
            grid: radio
                .grid
                .map_or((1, 0), |grid| (nanos(grid.period), nanos(grid.offset.unwrap()))),
            attempt: 0,
            counter: 0,
            burst: None,
            quiet_until: 0,
            idle_since: None,
            boundary: None,
            has_counted_down: false,
            had_data: radio.load.is_none(),
        };
        sender.draw(radio);
        self.senders.push(sender);
    }

    fn play_instant(&mut self) {
        for step in [
            Self::end_burst,
            Self::end_frame,
            Self::begin_frame,
            Self::read_frame,
            Self::announce_length,
            Self::sense,
            Self::count_down,
            Self::check_reception,
        ] {
            (0..self.senders.len()).for_each(|sender| step(self, sender));
        }
        self.history.push((self.now, self.signals()));
    }

    fn end_burst(&mut self, index: usize) {
        let (radio, now, sender) = (self.radio(index), self.now, &mut self.senders[index]);
        let Some(burst) = sender.burst else { return };
        let per = radio.per.probability();
        let has_failed = now == burst.data_end
            && (burst.is_spoiled
                || per > 0.0 && StreamKey::uniform(sender.generator.next_u64()) < per);
        let link = &mut self.links[burst.link];
        if has_failed {
            let timeout =
                if radio.kind == RadioKind::Wifi { nanos(self.settings.ack_timeout) } else { 0 };
            sender.quiet_until = sender.quiet_until.max(now + timeout);
            sender.attempt = (sender.attempt + 1) % radio.attempts as usize;
        } else if now == burst.end {
            link.deliver(now, burst.bits);
            link.counts.airtime += now - burst.start;
            sender.attempt = 0;
        } else {
            return;
        }
        link.counts.attempts += 1;
        sender.links.rotate_left(usize::from(sender.attempt == 0));
        sender.burst = None;
        sender.draw(radio);
        self.senders[index].had_data = self.has_data(index);
    }

    fn announce_length(&mut self, sender: usize) {
        let Some(burst) = self.senders[sender].burst else { return };
        if self.now != burst.start + nanos(self.settings.sensing_time) || self.now >= burst.data_end
        {
            return;
        }
        for listener in 0..self.senders.len() {
            let radio = self.senders[listener].radio;
            if self.finds_preamble(self.senders[sender].radio, radio)
                && self.receives(radio, sender, Decibels(4.0))
            {
                self.senders[listener].quiet_until =
                    self.senders[listener].quiet_until.max(burst.end);
            }
        }
    }

    fn sense(&mut self, index: usize) {
        let (radio, is_busy, has_data) =
            (self.radio(index), self.is_busy(index), self.has_data(index));
        let sender = &mut self.senders[index];
        sender.idle_since = (!is_busy).then(|| sender.idle_since.unwrap_or(self.now));
        let needed = if radio.kind == RadioKind::Laa { nanos(radio.defer) } else { 0 };
        let has_been_idle = sender.idle_since.is_some_and(|since| self.now >= since + needed);
        let has_woken = has_data && !sender.had_data && sender.frame.is_none();
        if has_woken && !has_been_idle && sender.counter == 0 {
            sender.draw(radio);
            sender.boundary = None;
        }
        sender.had_data = has_data;
        if is_busy {
            (sender.boundary, sender.has_counted_down) = (None, false);
        } else if sender.boundary.is_none() && !sender.has_counted_down {
            let first = sender.idle_since.unwrap() + nanos(radio.defer);
            let end = first + u64::from(sender.counter) * nanos(self.settings.slot);
            sender.boundary = Some((
                first + if leaves_gaps(radio) { sender.wait_for_grid(end) } else { 0 },
                true,
            ));
        }
    }

    fn count_down(&mut self, index: usize) {
        let (radio, now, sender) = (self.radio(index), self.now, &mut self.senders[index]);
        if let Some((_, is_first)) = sender.boundary.filter(|boundary| boundary.0 == now) {
            sender.counter -= u32::from(radio.countdown == Countdown::AfterSlot && !is_first);
            sender.has_counted_down = sender.counter == 0;
            sender.boundary =
                (sender.counter > 0).then_some((now + nanos(self.settings.slot), false));
            sender.counter -=
                u32::from(radio.countdown == Countdown::BeforeSlot && sender.counter > 0);
        }
        if sender.has_counted_down
            && sender.had_data
            && !(leaves_gaps(radio) && sender.wait_for_grid(now) > 0)
        {
            self.start(index);
        }
    }

    fn start(&mut self, index: usize) {
        if let Some(phy) = self.radio(index).phy {
            return self.start_real(index, phy);
        }
        let (radio, now, sender) = (self.radio(index), self.now, &mut self.senders[index]);
        while self.links[sender.links[0]].queued(now) == 0.0 {
            sender.links.rotate_left(1);
        }
        let link = sender.links[0];
        let (tx, overhead, reservation) =
            (nanos(radio.tx), nanos(radio.overhead), sender.wait_for_grid(now));
        let room = (tx - overhead).saturating_sub(reservation) as f64 / (tx - overhead) as f64;
        let full = self.links[link].ends.burst_size.0;
        let fill = room.min(self.links[link].queued(now) / full);
        let length =
            tx.min(reservation + overhead + ((tx - overhead) as f64 * fill).round() as u64);
        let full_ack = radio.collision_tx.map_or(0, |data| tx - nanos(data));
        let ack = full_ack.min(overhead)
            + (full_ack.saturating_sub(overhead) as f64 * fill).round() as u64;
        let data_start = now + reservation;
        let data_end = (now + length - ack).max(data_start + 1);
        let (bits, end) = (fill * full, data_end + ack);
        sender.idle_since = None;
        sender.burst = Some(PlainBurst {
            link,
            bits,
            start: now,
            data_start,
            data_end,
            end,
            is_spoiled: false,
        });
        sender.has_counted_down = false;
    }

    fn check_reception(&mut self, sender: usize) {
        let Some(burst) = self.senders[sender].burst else { return };
        let ends = self.links[burst.link].ends;
        let is_data = (burst.data_start..burst.data_end).contains(&self.now);
        if is_data && !self.receives(ends.receiver, sender, ends.required_sinr) {
            self.senders[sender].burst = Some(PlainBurst { is_spoiled: true, ..burst });
        }
    }

    fn next_instant(&self) -> u64 {
        let mut instants = Vec::new();
        for sender in &self.senders {
            instants.extend([sender.quiet_until, sender.boundary.map_or(0, |boundary| boundary.0)]);
            instants.push(
                self.now
                    + 1
                    + if sender.grid.0 > 1 { sender.wait_for_grid(self.now + 1) } else { 1 << 40 },
            );
            instants.extend(sender.frame.iter().flat_map(|it| [it.start, it.noticed, it.end]));
            instants.push(self.tuners[sender.radio].nav);
            if let Some(burst) = sender.burst {
                instants.extend([
                    burst.start + nanos(self.settings.sensing_time),
                    burst.data_end,
                    burst.end,
                ]);
            }
        }
        instants.extend(
            self.links.iter().filter_map(|link| Some(link.packets.as_ref()?.front()?.0 as u64 + 1)),
        );
        instants.extend(self.links.iter().filter_map(PlainLink::next_due));
        instants.into_iter().filter(|&instant| instant > self.now).min().unwrap()
    }
}

fn leaves_gaps(radio: &Radio) -> bool {
    radio.grid.is_some_and(|grid| grid.alignment == GridAlignment::Gap)
}
