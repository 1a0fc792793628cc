//! A site at one instant, and what its radios sense and receive there.

use effcap_model::units::Decibels;
use effcap_sim::site::*;

use super::parts::{PlainLink, PlainSender, PlainTuner, nanos};

/// A radio that radiates: for whose burst, and whether others have noticed.
#[derive(Clone, Copy)]
pub struct PlainSignal {
    radio: usize,
    owner: usize,
    is_noticed: bool,
}

pub struct PlainSite<'a> {
    pub drop: &'a SiteDrop,
    pub settings: SiteSettings,
    pub senders: Vec<PlainSender>,
    pub links: Vec<PlainLink>,
    pub now: u64,
    /// For each radio.
    pub tuners: Vec<PlainTuner>,
    /// What was on the air from each instant on.
    pub history: Vec<(u64, Vec<PlainSignal>)>,
}

impl<'a> PlainSite<'a> {
    pub fn radio(&self, sender: usize) -> &'a Radio {
        &self.drop.radios()[self.senders[sender].radio]
    }

    fn power(&self, from: usize, to: usize) -> f64 {
        let [sender, receiver] = [from, to].map(|radio| &self.drop.radios()[radio]);
        let gain = sender.antenna_gain.0 + receiver.antenna_gain.0;
        self.drop
            .loss(from, to)
            .map_or(0.0, |loss| sender.power.0 * Decibels(gain - loss.0).ratio())
    }

    pub fn signals(&self) -> Vec<PlainSignal> {
        let bursts = self
            .senders
            .iter()
            .enumerate()
            .filter_map(|(owner, sender)| Some((owner, sender.burst?)));
        let signals = bursts.map(|(owner, burst)| {
            let ends = self.links[burst.link].ends;
            let is_ack = self.now >= burst.data_end;
            let is_noticed = is_ack || self.now >= burst.start + nanos(self.settings.sensing_time);
            PlainSignal {
                radio: if is_ack { ends.receiver } else { ends.sender },
                owner,
                is_noticed,
            }
        });
        let frames = self.senders.iter().enumerate().filter_map(|(owner, sender)| {
            let frame = sender.frame.filter(|frame| frame.end != u64::MAX)?;
            Some(PlainSignal { radio: frame.radio, owner, is_noticed: frame.noticed <= self.now })
        });
        signals.chain(frames).collect()
    }

    /// Of what `from` radiates for a sender's exchange, as a ratio. It is 0 at a radio that transmits.
    pub fn sinr(&self, signals: &[PlainSignal], sender: usize, from: usize, radio: usize) -> f64 {
        let thermal = self.settings.noise_density.0 * self.settings.bandwidth.0;
        let mut disturbance = thermal * self.drop.radios()[radio].noise_figure.ratio();
        for signal in signals.iter().filter(|signal| signal.owner != sender) {
            disturbance +=
                if signal.radio == radio { f64::INFINITY } else { self.power(signal.radio, radio) };
        }
        self.power(from, radio) * (1.0 + 1e-9) / disturbance
    }

    /// In dB, at any time from `start` to before `end`.
    pub fn least_sinr(
        &self,
        sender: usize,
        from: usize,
        radio: usize,
        start: u64,
        end: u64,
    ) -> f64 {
        let first = self.history.partition_point(|instant| instant.0 <= start).saturating_sub(1);
        let instants = self.history[first..].iter().take_while(|instant| instant.0 < end);
        let sinrs = instants.map(|(_, signals)| self.sinr(signals, sender, from, radio));
        10.0 * libm::log10(sinrs.fold(f64::MAX, f64::min))
    }

    pub fn receives(&self, radio: usize, sender: usize, sinr: Decibels) -> bool {
        self.sinr(&self.signals(), sender, self.senders[sender].radio, radio) >= sinr.ratio()
    }

    pub fn finds_preamble(&self, from: usize, to: usize) -> bool {
        [from, to].iter().all(|&radio| self.drop.radios()[radio].kind == RadioKind::Wifi)
            && self.power(from, to) >= self.settings.preamble_threshold.0
    }

    pub fn is_busy(&self, sender: usize) -> bool {
        let own = &self.senders[sender];
        let noticed: Vec<usize> =
            self.signals().iter().filter(|it| it.is_noticed).map(|it| it.radio).collect();
        own.burst.is_some()
            || own.frame.is_some()
            || self.tuners[own.radio].nav > self.now
            || own.quiet_until > self.now
            || noticed.iter().any(|&from| from == own.radio || self.finds_preamble(from, own.radio))
            || noticed.iter().map(|&from| self.power(from, own.radio)).sum::<f64>()
                >= self.radio(sender).threshold.0
    }

    pub fn has_data(&self, sender: usize) -> bool {
        self.senders[sender].links.iter().any(|&link| self.links[link].queued(self.now) > 0.0)
    }
}
