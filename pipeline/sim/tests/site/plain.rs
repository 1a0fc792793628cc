//! The rules of a site, spelled out with no thought of speed. Counters fall slot by slot, queues
//! hold every packet, and what each radio senses is worked out anew at every instant. It draws
//! from the simulator's random streams, so the two must agree in every attempt.

use std::collections::VecDeque;

use effcap_model::units::{Decibels, Seconds};
use effcap_model::{Countdown, StreamKey, Traffic};
use effcap_sim::site::*;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{Xoshiro128PlusPlus, Xoshiro256PlusPlus};

pub fn nanos(time: Seconds) -> u64 {
    (time.0 * 1e9).round() as u64
}

/// Stream `purpose` of a sender or link, in replication 0 of drop 0 of seed 1.
fn seed(purpose: u64, owner: usize) -> u64 {
    let path = [u64::from_be_bytes(*b"sitedrop"), 0, 2, 0, purpose, owner as u64];
    path.into_iter().fold(StreamKey::new(1), StreamKey::child).seed()
}

#[derive(Debug, Default, Clone, Copy)]
pub struct PlainCounts {
    pub attempts: u64,
    pub bits: f64,
    pub airtime: u64,
    pub bit_nanos: f64,
}

struct PlainLink {
    ends: SiteLink,
    /// The arrival time and the bits left of every packet, future ones too; `None` if saturated.
    packets: Option<VecDeque<(f64, f64)>>,
    counts: PlainCounts,
}

impl PlainLink {
    fn new(index: usize, ends: SiteLink, end: u64) -> Self {
        let packets = ends.load.map(|load| {
            let Traffic::Poisson { packet } = load.traffic else { panic!("only packets") };
            let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed(1, index));
            let (mut time, mut packets) = (0.0, VecDeque::new());
            while time < end as f64 {
                time += -(packet.0 / load.arrival_rate.0)
                    * 1e9
                    * libm::log(StreamKey::uniform(generator.next_u64()));
                packets.push_back((time, packet.0));
            }
            packets
        });
        Self { ends, packets, counts: PlainCounts::default() }
    }

    fn queued(&self, now: u64) -> f64 {
        let Some(packets) = &self.packets else { return f64::INFINITY };
        packets.iter().take_while(|packet| packet.0 < now as f64).map(|packet| packet.1).sum()
    }

    fn deliver(&mut self, now: u64, mut bits: f64) {
        self.counts.bits += bits;
        while let Some(packets) = self.packets.as_mut().filter(|_| bits > 1e-6) {
            let taken = packets[0].1.min(bits);
            self.counts.bit_nanos += taken * (now as f64 - packets[0].0);
            (bits, packets[0].1) = (bits - taken, packets[0].1 - taken);
            packets.pop_front_if(|packet| packet.1 < 1e-6);
        }
    }
}

#[derive(Clone, Copy)]
struct PlainBurst {
    link: usize,
    bits: f64,
    start: u64,
    data_start: u64,
    data_end: u64,
    end: u64,
    is_spoiled: bool,
}

struct PlainSender {
    radio: usize,
    /// Its links, the one whose turn it is first.
    links: VecDeque<usize>,
    generator: Xoshiro128PlusPlus,
    /// The period and the offset of its grid.
    grid: (u64, u64),
    attempt: usize,
    counter: u32,
    burst: Option<PlainBurst>,
    quiet_until: u64,
    /// While the channel is idle: its next slot boundary, and whether that ends its defer.
    boundary: Option<(u64, bool)>,
    has_counted_down: bool,
    had_data: bool,
}

impl PlainSender {
    fn draw(&mut self, radio: &Radio) {
        self.counter = ((u64::from(self.generator.next_u32())
            * u64::from(radio.windows()[self.attempt]))
            >> 32) as u32;
    }

    fn wait_for_grid(&self, time: u64) -> u64 {
        (self.grid.1 as i64 - time as i64).rem_euclid(self.grid.0 as i64) as u64
    }
}

/// A radio that radiates: for whose burst, and whether others have noticed.
struct PlainSignal {
    radio: usize,
    owner: usize,
    is_noticed: bool,
}

pub struct PlainSite<'a> {
    drop: &'a SiteDrop,
    settings: SiteSettings,
    senders: Vec<PlainSender>,
    links: Vec<PlainLink>,
    now: u64,
}

impl<'a> PlainSite<'a> {
    /// What each link achieves between the nanoseconds `begin` and `end`.
    pub fn run(
        drop: &'a SiteDrop,
        settings: SiteSettings,
        begin: u64,
        end: u64,
    ) -> Vec<PlainCounts> {
        let links = drop
            .links()
            .iter()
            .enumerate()
            .map(|(index, &ends)| PlainLink::new(index, ends, end))
            .collect();
        let mut site = Self { drop, settings, senders: Vec::new(), links, now: 0 };
        for (index, radio) in
            drop.radios().iter().enumerate().filter(|(_, radio)| !radio.to.is_empty())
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

    fn add_sender(&mut self, index: usize, radio: &Radio) {
        let mut sender = PlainSender {
            radio: index,
            links: (0..self.links.len())
                .filter(|&link| self.links[link].ends.sender == index)
                .collect(),
            generator: Xoshiro128PlusPlus::seed_from_u64(seed(0, self.senders.len())),
            grid: radio
                .grid
                .map_or((1, 0), |grid| (nanos(grid.period), nanos(grid.offset.unwrap()))),
            attempt: 0,
            counter: 0,
            burst: None,
            quiet_until: 0,
            boundary: None,
            has_counted_down: false,
            had_data: radio.load.is_none(),
        };
        sender.draw(radio);
        self.senders.push(sender);
    }

    fn radio(&self, sender: usize) -> &'a Radio {
        &self.drop.radios()[self.senders[sender].radio]
    }

    fn power(&self, from: usize, to: usize) -> f64 {
        let [sender, receiver] = [from, to].map(|radio| &self.drop.radios()[radio]);
        let gain = sender.antenna_gain.0 + receiver.antenna_gain.0;
        self.drop
            .loss(from, to)
            .map_or(0.0, |loss| sender.power.0 * Decibels(gain - loss.0).ratio())
    }

    fn signals(&self) -> Vec<PlainSignal> {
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
        signals.collect()
    }

    /// Whether a radio that does not transmit gets a sender's data with this SINR.
    fn receives(&self, radio: usize, sender: usize, sinr: Decibels) -> bool {
        let thermal = self.settings.noise_density.0 * self.settings.bandwidth.0;
        let mut disturbance = thermal * self.drop.radios()[radio].noise_figure.ratio();
        for signal in self.signals().iter().filter(|signal| signal.owner != sender) {
            disturbance +=
                if signal.radio == radio { f64::INFINITY } else { self.power(signal.radio, radio) };
        }
        self.power(self.senders[sender].radio, radio) * (1.0 + 1e-9) >= sinr.ratio() * disturbance
    }

    fn finds_preamble(&self, from: usize, to: usize) -> bool {
        [from, to].iter().all(|&radio| self.drop.radios()[radio].kind == RadioKind::Wifi)
            && self.power(from, to) >= self.settings.preamble_threshold.0
    }

    fn is_busy(&self, sender: usize) -> bool {
        let own = &self.senders[sender];
        let noticed: Vec<usize> =
            self.signals().iter().filter(|it| it.is_noticed).map(|it| it.radio).collect();
        own.burst.is_some()
            || own.quiet_until > self.now
            || noticed.iter().any(|&from| from == own.radio || self.finds_preamble(from, own.radio))
            || noticed.iter().map(|&from| self.power(from, own.radio)).sum::<f64>()
                >= self.radio(sender).threshold.0
    }

    fn has_data(&self, sender: usize) -> bool {
        self.senders[sender].links.iter().any(|&link| self.links[link].queued(self.now) > 0.0)
    }

    fn play_instant(&mut self) {
        for step in [
            Self::end_burst,
            Self::announce_length,
            Self::sense,
            Self::count_down,
            Self::check_reception,
        ] {
            (0..self.senders.len()).for_each(|sender| step(self, sender));
        }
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
        if has_data && !sender.had_data && is_busy && sender.counter == 0 {
            sender.draw(radio);
        }
        sender.had_data = has_data;
        if is_busy {
            (sender.boundary, sender.has_counted_down) = (None, false);
        } else if sender.boundary.is_none() && !sender.has_counted_down {
            let first = self.now + nanos(radio.defer);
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
        instants.into_iter().filter(|&instant| instant > self.now).min().unwrap()
    }
}

fn leaves_gaps(radio: &Radio) -> bool {
    radio.grid.is_some_and(|grid| grid.alignment == GridAlignment::Gap)
}
