//! The frames, TTIs and queues of real radios. Nothing is lost to `per` here.

use effcap_model::units::Decibels;
use effcap_sim::site::*;

use super::parts::{PlainFrame, PlainPiece, PlainSending, nanos};
use super::senses::PlainSite;

const SIFS: u64 = 16_000;
const CONTROL: f64 = 0.9;

/// The bits a nanosecond and the SINR in dB of each level, in 20 MHz.
pub fn levels(phy: Phy) -> Vec<(f64, f64)> {
    let wifi = |rates: &[f64], sinrs: &[f64]| rates.iter().copied().zip(sinrs.to_vec()).collect();
    let cell = |symbols: f64, bits: &[f64]| {
        bits.iter()
            .map(|&it| (symbols * it, 10.0 * libm::log10(2.0 * libm::exp2(it) - 2.0)))
            .collect()
    };
    let shared = [1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547];
    let of_a_stream: Vec<(f64, f64)> = match phy.technology {
        Technology::Wifi5 => wifi(
            &[6.5, 13.0, 19.5, 26.0, 39.0, 52.0, 58.5, 65.0, 78.0],
            &[0.9, 3.9, 6.4, 9.6, 12.7, 17.0, 18.3, 19.6, 23.7],
        ),
        Technology::Wifi6 => wifi(
            &[117, 234, 351, 468, 702, 936, 1053, 1170, 1404, 1560, 1755, 1950]
                .map(|it| f64::from(it) / 13.6),
            &[-0.7, 2.3, 4.8, 7.9, 10.9, 15.1, 16.5, 18.0, 21.6, 23.5, 26.8, 28.9],
        ),
        Technology::Laa => {
            cell(13.44, &[&[0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758], &shared[..]].concat())
        }
        Technology::NrU => cell(
            14.74,
            &[&[0.1523, 0.3770, 0.8770], &shared[..], &[6.2266, 6.9141, 7.4063]].concat(),
        ),
    };
    let streams = f64::from(phy.streams);
    of_a_stream
        .iter()
        .map(|(rate, sinr)| (rate * streams / 1e3, sinr + 10.0 * libm::log10(streams)))
        .collect()
}

impl PlainSite<'_> {
    /// The number, the rate and the required SINR of the level that a link uses.
    fn level(&self, link: usize, phy: Phy) -> (usize, f64, f64) {
        let (levels, shares) = (levels(phy), &self.links[link].shares);
        let worth = |level: usize| shares[level] * levels[level].0;
        let best = (0..levels.len())
            .reduce(|best, it| if worth(it) > worth(best) * (1.0 + 1e-9) { it } else { best });
        let level = phy.mcs.map_or(best.unwrap(), |mcs| mcs as usize);
        (level, levels[level].0, levels[level].1)
    }

    fn learn(&mut self, link: usize, phy: Phy, sinrs: &[f64]) {
        for (share, (_, needed)) in self.links[link].shares.iter_mut().zip(levels(phy)) {
            let passed = sinrs.iter().filter(|&&sinr| sinr >= needed).count();
            *share += 0.1 * (passed as f64 / sinrs.len().max(1) as f64 - *share);
        }
    }

    fn send(&mut self, index: usize, radio: usize, sending: PlainSending, length: u64) {
        let is_answer = matches!(sending, PlainSending::Cts | PlainSending::BlockAck);
        let noticed = self.now + if is_answer { 0 } else { nanos(self.settings.sensing_time) };
        self.senders[index].frame =
            Some(PlainFrame { sending, radio, start: self.now, noticed, end: self.now + length });
        self.tuners[radio].reading = None;
    }

    /// Waits a SIFS before the frame that comes next.
    fn pause(&mut self, index: usize, next: PlainSending) {
        let (radio, start) = (self.senders[index].radio, self.now + SIFS);
        self.senders[index].frame =
            Some(PlainFrame { sending: next, radio, start, noticed: u64::MAX, end: u64::MAX });
    }

    fn contend(&mut self, index: usize, wait: u64) {
        let (radio, sender) = (self.radio(index), &mut self.senders[index]);
        (sender.frame, sender.quiet_until) = (None, sender.quiet_until.max(self.now + wait));
        sender.draw(radio);
        self.senders[index].had_data = self.has_data(index);
    }

    pub fn start_real(&mut self, index: usize, phy: Phy) {
        let (radio, now, sender) = (self.radio(index), self.now, &mut self.senders[index]);
        (sender.idle_since, sender.has_counted_down, sender.began) = (None, false, now);
        if radio.kind == RadioKind::Laa {
            let (own, wait) = (sender.radio, sender.wait_for_grid(now));
            sender.first_tti = now + wait;
            self.send(index, own, PlainSending::Ttis, wait);
            return if wait == 0 {
                self.next_tti(index, phy)
            };
        }
        while self.links[sender.links[0]].queued(now) == 0.0 {
            sender.links.rotate_left(1);
        }
        let (own, link) = (sender.radio, sender.links[0]);
        let (level, rate, _) = self.level(link, phy);
        self.senders[index].level = level;
        let (preamble, symbol) = match phy.technology {
            Technology::Wifi5 => (36_000 + 4000 * u64::from(phy.streams), 4000),
            _ => (36_000 + 8000 * u64::from(phy.streams), 13_600),
        };
        let length = |bits: f64| {
            preamble + ((bits + 22.0) / (rate * symbol as f64) - 1e-9).ceil() as u64 * symbol
        };
        let (link, mut on_air) = (&mut self.links[link], 0.0);
        while link.flying.len() < phy.aggregation as usize
            && let Some(piece) = link.next_piece(now, 12_000.0)
            && (link.flying.is_empty() || length(on_air + piece.bits + 352.0) <= nanos(radio.tx))
        {
            link.fly(now, piece);
            on_air += piece.bits + 352.0;
        }
        (self.senders[index].preamble, self.senders[index].data_length) =
            (preamble, length(on_air));
        match phy.rts {
            true => self.send(index, own, PlainSending::Rts, 52_000),
            false => self.send(index, own, PlainSending::Data, length(on_air)),
        }
    }

    fn next_tti(&mut self, index: usize, phy: Phy) {
        let (now, tti, sender) = (self.now, nanos(phy.tti), &self.senders[index]);
        if !self.has_data(index) || now + tti > sender.began + nanos(self.radio(index).tx) {
            return self.contend(index, 0);
        }
        let whole = |link: usize| self.level(link, phy).1 * tti as f64;
        let asked: Vec<_> =
            sender.links.iter().map(|&it| (it, whole(it), self.links[it].queued(now))).collect();
        // The largest equal share that the band allows, by bisection.
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..80 {
            let share: f64 = 0.5 * (low + high);
            let used: f64 = asked.iter().map(|(_, whole, queued)| share.min(queued / whole)).sum();
            *(if used <= 1.0 { &mut low } else { &mut high }) = share;
        }
        for (link, whole, _) in asked {
            let mut room = low * whole;
            while let Some(piece) = self.links[link].next_piece(now, room).filter(|_| room > 1e-6) {
                self.links[link].fly(now, piece);
                room -= piece.bits;
            }
        }
        self.senders[index].frame.as_mut().unwrap().end = now + tti;
    }

    fn end_tti(&mut self, index: usize, phy: Phy) {
        let (now, start) = (self.now, self.now.saturating_sub(nanos(phy.tti)));
        let mut links = Vec::from(self.senders[index].links.clone());
        links.retain(|&link| !self.links[link].flying.is_empty());
        let mut failed = 0;
        for &link in &links {
            let ends = self.links[link].ends;
            let sinr = self.least_sinr(index, ends.sender, ends.receiver, start, now);
            let has_arrived = sinr >= self.level(link, phy).2;
            failed += usize::from(!has_arrived);
            self.learn(link, phy, &[sinr]);
            self.links[link].land(now, now + nanos(phy.harq_delay), 4, |_| Some(has_arrived));
        }
        let (attempts, sender) = (self.radio(index).attempts as usize, &mut self.senders[index]);
        if !links.is_empty() && start == sender.first_tti {
            let share = if phy.technology == Technology::Laa { 0.8 } else { 1.0 };
            let doubles = failed as f64 >= share * links.len() as f64;
            sender.attempt = if doubles { (sender.attempt + 1) % attempts } else { 0 };
        }
        self.next_tti(index, phy);
    }

    /// `fate` is `None` for an MPDU that was not sent.
    fn finish(&mut self, index: usize, fate: impl Fn(usize) -> Option<bool>) {
        let (radio, sender) = (self.radio(index), &mut self.senders[index]);
        let link = &mut self.links[sender.links[0]];
        let has_failed = (0..link.flying.len()).all(|mpdu| fate(mpdu) != Some(true));
        link.land(self.now, 0, radio.attempts, fate);
        sender.attempt =
            if has_failed { (sender.attempt + 1) % radio.attempts as usize } else { 0 };
        sender.links.rotate_left(usize::from(sender.attempt == 0));
        self.contend(index, if has_failed { nanos(self.settings.ack_timeout) } else { 0 });
    }

    fn block_ack(&self, index: usize) -> u64 {
        [68_000, 44_000, 44_000, 32_000][self.senders[index].level.min(3)]
    }

    /// Whether a radio has read a frame that ends now, with the SINR of a control frame.
    fn has_got(&self, radio: usize, index: usize, frame: PlainFrame) -> bool {
        self.tuners[radio].reading == Some((index, frame.end))
            && self.least_sinr(index, frame.radio, radio, frame.noticed, frame.end) >= CONTROL
    }

    fn end_data(&mut self, index: usize, phy: Phy, frame: PlainFrame) {
        let (sender, link) = (&self.senders[index], self.senders[index].links[0]);
        let ((_, rate, needed), receiver) = (self.level(link, phy), self.links[link].ends.receiver);
        let sinr = |from, to| self.least_sinr(index, frame.radio, receiver, from, to);
        let (first, mut on_air, mut sinrs) = (frame.start + sender.preamble, 0.0, Vec::new());
        if sender.is_read && sinr(frame.start, first) >= CONTROL {
            for PlainPiece { bits, .. } in &self.links[link].flying {
                let from = first + (on_air / rate) as u64;
                on_air += bits + 352.0;
                sinrs.push(sinr(from, first + (on_air / rate) as u64));
            }
        }
        self.learn(link, phy, &sinrs);
        self.senders[index].arrived = sinrs.iter().map(|&sinr| sinr >= needed).collect();
        match self.senders[index].arrived.contains(&true) {
            true => self.pause(index, PlainSending::BlockAck),
            false => self.finish(index, |_| Some(false)),
        }
    }

    pub fn end_frame(&mut self, index: usize) {
        let Some(frame) = self.senders[index].frame.filter(|frame| frame.end == self.now) else {
            return;
        };
        let (phy, sender, now) = (self.radio(index).phy.unwrap(), &self.senders[index], self.now);
        let ends = self.links[sender.links[0]].ends;
        let rest = SIFS + sender.data_length + SIFS + self.block_ack(index);
        let others = (0..self.tuners.len()).filter(|&it| it != ends.sender && it != ends.receiver);
        let got: Vec<usize> = others.filter(|&radio| self.has_got(radio, index, frame)).collect();
        match frame.sending {
            PlainSending::Ttis => self.end_tti(index, phy),
            PlainSending::Data => self.end_data(index, phy, frame),
            PlainSending::BlockAck => {
                let arrived = sender.arrived.clone();
                self.finish(index, |mpdu| Some(arrived[mpdu]));
            }
            PlainSending::Rts => {
                let is_answered = sender.is_read
                    && self.least_sinr(index, ends.sender, ends.receiver, frame.start, now)
                        >= CONTROL
                    && self.tuners[ends.receiver].nav <= now;
                let end = now + SIFS + 44_000 + rest;
                for radio in got {
                    let tuner = &mut self.tuners[radio];
                    if end > tuner.nav {
                        (tuner.nav, tuner.promise) = (now + 114_000, (now + 114_000, end));
                    }
                }
                match is_answered {
                    true => self.pause(index, PlainSending::Cts),
                    false => self.finish(index, |mpdu| (mpdu == 0).then_some(false)),
                }
            }
            PlainSending::Cts => {
                got.into_iter().for_each(|radio| self.tuners[radio].keep_quiet(now + rest));
                self.pause(index, PlainSending::Data);
            }
        }
    }

    pub fn begin_frame(&mut self, index: usize) {
        let sender = &self.senders[index];
        let Some(frame) = sender.frame.filter(|it| it.start == self.now && it.end == u64::MAX)
        else {
            return;
        };
        let receiver = self.links[sender.links[0]].ends.receiver;
        match frame.sending {
            PlainSending::Cts => self.send(index, receiver, frame.sending, 44_000),
            PlainSending::BlockAck => {
                self.send(index, receiver, frame.sending, self.block_ack(index))
            }
            _ => self.send(index, sender.radio, frame.sending, sender.data_length),
        }
    }

    pub fn read_frame(&mut self, index: usize) {
        let now = self.now;
        let Some(frame) = self.senders[index].frame.filter(|frame| frame.noticed == now) else {
            return;
        };
        let receiver = self.links[self.senders[index].links[0]].ends.receiver;
        let acknowledged = frame.end + SIFS + self.block_ack(index);
        self.senders[index].is_read = false;
        for radio in (0..self.tuners.len()).filter(|&radio| radio != frame.radio) {
            let is_free =
                self.settings.capture || self.tuners[radio].reading.is_none_or(|it| it.1 <= now);
            if is_free
                && self.finds_preamble(frame.radio, radio)
                && self.sinr(&self.signals(), index, frame.radio, radio) >= Decibels(4.0).ratio()
            {
                let tuner = &mut self.tuners[radio];
                tuner.reading = Some((index, frame.end));
                if now <= tuner.promise.0 {
                    tuner.keep_quiet(tuner.promise.1);
                }
                if radio == receiver {
                    self.senders[index].is_read = true;
                } else if frame.sending == PlainSending::Data {
                    tuner.keep_quiet(acknowledged);
                }
            }
        }
    }
}
