//! What real receivers need of the medium: the power at each moment of a frame, and who reads it.

use crate::site::scene::footprint::Footprint;

/// The levels of power at a link's receiver, each from a nanosecond on.
#[derive(Debug, Clone, Default)]
pub(crate) struct LevelTrace(Vec<(u64, u64)>);

impl LevelTrace {
    /// The highest level at any time from `from` to before `to`.
    #[inline]
    pub fn peak(&self, from: u64, to: u64) -> u64 {
        let first = self.0.partition_point(|step| step.0 <= from).saturating_sub(1);
        let steps = self.0[first..].iter().take_while(|step| step.0 < to);
        steps.fold(0, |peak, step| peak.max(step.1))
    }

    /// The next change after `time`.
    pub fn next_change(&self, time: u64) -> u64 {
        self.0.get(self.0.partition_point(|step| step.0 <= time)).map_or(u64::MAX, |step| step.0)
    }
}

/// A Wi-Fi radio's receiver.
#[derive(Debug, Clone, Copy, Default)]
struct Tuner {
    /// The place whose frame it reads or last read, until when, and the highest level since.
    source: usize,
    until: u64,
    peak: u64,
    nav: u64,
    /// After an RTS, the NAV runs on to `promised` if another frame is read by `deadline`.
    deadline: u64,
    promised: u64,
    /// The first of a chain of the links to it whose levels are traced.
    traced: Option<u32>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Listening {
    /// For each place; none on a site of generic radios.
    tuners: Vec<Tuner>,
    /// For each link, with the next link of its chain.
    traces: Vec<(LevelTrace, Option<u32>)>,
}

impl Listening {
    pub fn new(places: usize, links: usize) -> Self {
        Self { tuners: vec![Tuner::default(); places], traces: vec![Default::default(); links] }
    }

    #[inline(always)]
    pub fn is_needed(&self) -> bool {
        !self.tuners.is_empty()
    }

    /// A transmission from `place` has begun or ended.
    pub fn follow(&mut self, now: u64, place: usize, footprint: &Footprint, levels: &[u64]) {
        for place in footprint.levels.iter().map(|incidence| incidence.place()).chain([place]) {
            let (tuner, level) = (&mut self.tuners[place], levels[place]);
            tuner.peak = tuner.peak.max(level);
            let mut next = tuner.traced;
            while let Some(link) = next {
                let (LevelTrace(steps), after) = &mut self.traces[link as usize];
                // A level that lasts no time spoils nothing.
                steps.pop_if(|last| last.0 == now);
                steps.push((now, level));
                next = *after;
            }
        }
    }

    pub fn begin_trace(&mut self, now: u64, link: usize, receiver: usize, level: u64) {
        let (LevelTrace(steps), next) = &mut self.traces[link];
        steps.clear();
        steps.push((now, level));
        *next = self.tuners[receiver].traced.replace(link as u32);
    }

    pub fn end_trace(&mut self, link: usize, receiver: usize) -> &LevelTrace {
        let after = self.traces[link].1;
        let mut next = &mut self.tuners[receiver].traced;
        while let Some(other) = next.filter(|&other| other as usize != link) {
            next = &mut self.traces[other as usize].1;
        }
        *next = after;
        &self.traces[link].0
    }

    /// A radio that transmits stops reading.
    pub fn interrupt(&mut self, place: usize) {
        self.tuners[place].until = 0;
    }

    /// A radio at this `level` starts to read a frame from `source`, if it is free to.
    #[inline]
    pub fn read(
        &mut self,
        place: usize,
        source: usize,
        level: u64,
        frame: FrameTimes,
        may_turn: bool,
    ) -> bool {
        let tuner = &mut self.tuners[place];
        let is_free = may_turn || tuner.until <= frame.noticed;
        if is_free {
            (tuner.source, tuner.until, tuner.peak) = (source, frame.end, level);
            if frame.noticed <= tuner.deadline {
                tuner.nav = tuner.nav.max(tuner.promised);
            }
        }
        is_free
    }

    /// Whether a radio has read all of the frame from `source` that ends `now`, below a level.
    pub fn has_got(&self, place: usize, source: usize, now: u64, fails_from: u64) -> bool {
        let tuner = &self.tuners[place];
        (tuner.source, tuner.until) == (source, now) && tuner.peak < fails_from
    }

    pub fn nav(&self, place: usize) -> u64 {
        self.tuners[place].nav
    }

    /// A frame announces an exchange that ends at `promised`. If that is past the NAV, the NAV is
    /// reset at `until`, unless the radio reads another frame by then (IEEE 802.11, 10.3.2.4).
    #[inline]
    pub fn keep_quiet(&mut self, place: usize, until: u64, promised: u64) {
        let tuner = &mut self.tuners[place];
        if promised > tuner.nav {
            (tuner.nav, tuner.deadline, tuner.promised) = (until, until, promised);
        }
    }
}

/// When a frame is noticed, and when it ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FrameTimes {
    pub noticed: u64,
    pub end: u64,
}
