//! The share of late bits at a bound or along a tail, from plain runs or by splitting.

use effcap_model::units::Seconds;
use effcap_sim::{DelayDoubt, Delays, Estimate, RareShare};

use crate::cache::Work;
use crate::plan::Point;
use crate::vocabulary::Param;
use crate::vocabulary::choices::{Estimator, RowKind};

/// A tail is read at these digits in every decade.
const TAIL_STEPS: [u32; 10] = [100, 125, 160, 200, 250, 315, 400, 500, 630, 800];

/// A tail runs to its first share below this.
const LAST_SHARE: f64 = 1e-9;

/// From 10 µs up, as the decimals that one would type.
pub(super) fn tail_delays() -> impl Iterator<Item = Seconds> {
    let texts = (-7..8).flat_map(|power| TAIL_STEPS.map(|digits| format!("{digits}e{power}")));
    texts.filter_map(|text| text.parse().ok()).map(Seconds)
}

/// The share of bits, or of packets, that are later than a delay.
#[derive(Debug, Clone, Copy)]
pub(in crate::stages) struct Lateness {
    pub delay: Seconds,
    pub share: Estimate,
    pub is_reliable: bool,
    pub method: Estimator,
    /// What speaks against splitting, where plain runs do no better.
    pub doubt: Option<DelayDoubt>,
}

impl Lateness {
    pub fn direct(plain: &Delays, delay: Seconds) -> Self {
        Self {
            delay,
            share: plain.late_share(delay),
            is_reliable: plain.is_reliable(Some(delay)),
            method: Estimator::Direct,
            doubt: None,
        }
    }

    /// Splitting's answer, unless only this direct one holds.
    fn or_split(self, RareShare { share, doubt, .. }: RareShare) -> Self {
        match share {
            Some(share) if doubt.is_none() || !self.is_reliable => {
                let (is_reliable, method) = (doubt.is_none(), Estimator::Splitting);
                Self { share, is_reliable, method, doubt, ..self }
            }
            _ => Self { doubt: doubt.filter(|_| !self.is_reliable), ..self },
        }
    }

    pub fn tell_of_doubt(&self, work: &Work) {
        if let Some(doubt) = self.doubt {
            work.note(&format!("a share of late bits is not reliable: {doubt}"));
        }
    }
}

/// How late a queue's bits are: at a bound, or along the whole tail.
#[derive(Debug, Clone, Copy)]
pub(in crate::stages) struct LatenessQuestion {
    /// `None` for the whole tail.
    pub bound: Option<Seconds>,
    pub estimator: Estimator,
    precision: f64,
}

impl LatenessQuestion {
    /// `None` if the point asks for no share.
    pub fn of(point: &Point) -> Option<Self> {
        Self::with_own_bound(point, None)
    }

    /// For a queue that may have a bound in place of the point's. A tail takes none.
    pub fn with_own_bound(point: &Point, own: Option<Seconds>) -> Option<Self> {
        let is_tail = point.is(Param::Rows, RowKind::Tail);
        let bound = own.or(point.get(Param::DelayBound).number().map(Seconds));
        let bound = bound.filter(|_| !is_tail && !point.has(Param::Violation));
        let estimator = point.choice(Param::Estimator).ok()?;
        let question = Self { bound, estimator, precision: point.real(Param::Precision) };
        (bound.is_some() || is_tail).then_some(question)
    }

    pub fn may_split(&self) -> bool {
        self.estimator != Estimator::Direct
    }

    fn splits_at(&self, plain: &Delays, delay: Seconds) -> bool {
        self.estimator == Estimator::Splitting
            || self.may_split() && plain.needs_splitting(delay, self.precision)
    }

    /// Plain runs never reach the end of a tail.
    pub fn wants_splitting(&self, plain: &Delays) -> bool {
        self.bound.map_or(self.may_split(), |bound| self.splits_at(plain, bound))
    }

    /// One answer for a bound, and for a tail one at each delay that either method reaches. `rare`
    /// has splitting's answers for the first of those.
    pub fn answers(&self, plain: &Delays, rare: &[RareShare]) -> Vec<Lateness> {
        let seen = tail_delays().take_while(|&delay| delay < plain.longest()).count();
        let last = rare.iter().position(|late| late.share.is_some_and(|it| it.value < LAST_SHARE));
        let reached = last.map_or(rare.len(), |last| last + 1);
        let tail = || tail_delays().take(seen.max(reached).max(1)).collect();
        let answer = |(index, delay): (usize, Seconds)| {
            let direct = Lateness::direct(plain, delay);
            let split = rare.get(index).filter(|_| self.splits_at(plain, delay));
            split.map_or(direct, |&split| direct.or_split(split))
        };
        let delays = self.bound.map_or_else(tail, |bound| vec![bound]);
        delays.into_iter().enumerate().map(answer).collect()
    }
}
