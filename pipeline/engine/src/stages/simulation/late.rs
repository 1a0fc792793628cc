//! The share of late bits, from plain runs or by splitting.

use std::ops::Range;

use effcap_model::units::Seconds;
use effcap_sim::{DelayDoubt, Delays, Estimate, Load, RareShare, SplittingPlan, SplittingRun};

use super::runs::SimulatedCase;
use crate::base::Result;
use crate::cache::{Family, Work};
use crate::stages::tail::tail_delays;
use crate::vocabulary::Param;
use crate::vocabulary::choices::{Estimator, RowKind};

/// The share of bits that are later than a delay.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lateness {
    pub delay: Seconds,
    pub share: Option<Estimate>,
    pub is_reliable: bool,
    pub method: Estimator,
    /// What speaks against splitting, where plain runs do no better.
    pub doubt: Option<DelayDoubt>,
}

/// How late the bits of one case are: at its `delay_bound`, or along the whole tail.
#[derive(Clone, Copy)]
pub(super) struct LatenessQuestion<'a> {
    case: &'a SimulatedCase<'a>,
    load: Load,
    /// `None` for the whole tail.
    bound: Option<Seconds>,
}

impl Lateness {
    fn direct(plain: &Delays, delay: Seconds) -> Self {
        Self {
            delay,
            share: Some(plain.late_share(delay)),
            is_reliable: plain.is_reliable(Some(delay)),
            method: Estimator::Direct,
            doubt: None,
        }
    }

    fn split(RareShare { delay, share, doubt, .. }: RareShare) -> Self {
        Self { delay, share, is_reliable: doubt.is_none(), method: Estimator::Splitting, doubt }
    }

    /// Splitting's answer, unless only the plain runs have one that holds.
    fn or_direct(self, direct: Self) -> Self {
        if self.is_reliable || self.share.is_some() && !direct.is_reliable {
            return self;
        }
        Self { doubt: self.doubt.filter(|_| !direct.is_reliable), ..direct }
    }
}

impl<'a> LatenessQuestion<'a> {
    /// `None` if the case asks for no share.
    pub fn of(case: &'a SimulatedCase<'a>) -> Option<Self> {
        let point = case.point();
        let bound = point.has(Param::DelayBound).then(|| point.seconds(Param::DelayBound));
        let is_asked = bound.is_some() || point.is(Param::Rows, RowKind::Tail);
        case.load.filter(|_| is_asked).map(|load| Self { case, load, bound })
    }

    fn precision(&self) -> f64 {
        self.case.point().real(Param::Precision)
    }

    fn has_estimator(&self, estimator: Estimator) -> bool {
        self.case.point().is(Param::Estimator, estimator)
    }

    pub fn may_split(&self) -> bool {
        self.case.may_split
    }

    fn splits_at(&self, plain: &Delays, delay: Seconds) -> bool {
        self.has_estimator(Estimator::Splitting)
            || self.may_split() && plain.needs_splitting(delay, self.precision())
    }

    /// Plain runs never reach the end of a tail.
    pub fn wants_splitting(&self, plain: &Delays) -> bool {
        self.bound.map_or(self.may_split(), |bound| self.splits_at(plain, bound))
    }

    pub fn splits(
        &self,
        work: &Work,
        numbers: Range<u64>,
    ) -> Result<(SplittingPlan, Vec<SplittingRun>)> {
        let (simulator, load, precision) = (&self.case.simulator, &self.load, self.precision());
        let shape = (simulator, load, self.bound, precision);
        let plan = work.piece(Family::of(&("survey", shape)), 0, || {
            Ok(match self.bound {
                Some(bound) => simulator.plan_late_share(load, bound, precision)?,
                None => {
                    let delays: Vec<Seconds> = tail_delays().collect();
                    simulator.plan_delay_tail(load, &delays, precision)?
                }
            })
        })?;
        let family = Family::of(&("splitting", shape));
        let runs =
            work.each_piece(family, numbers, |number| Ok(simulator.run_splitting(&plan, number)))?;
        Ok((plan, runs))
    }

    /// The delays that get an answer: the bound, or the tail as far as either method reaches.
    fn delays(&self, plain: &Delays, rare_count: usize) -> Vec<Seconds> {
        if let Some(bound) = self.bound {
            return vec![bound];
        }
        let seen = tail_delays().take_while(|&delay| delay < plain.longest()).count();
        tail_delays().take(seen.max(rare_count).max(1)).collect()
    }

    /// One answer for a bound, and one for each delay of a tail.
    pub fn answers(&self, work: &Work, plain: &Delays) -> Result<Vec<Lateness>> {
        let mut rare = Vec::new();
        if self.wants_splitting(plain) {
            let (plan, runs) = self.splits(work, 0..self.case.splitting_replications())?;
            rare = plan.late_shares(&runs)?;
        }
        let mut answers = Vec::new();
        for (index, delay) in self.delays(plain, rare.len()).into_iter().enumerate() {
            let direct = Lateness::direct(plain, delay);
            let split = rare.get(index).filter(|_| self.splits_at(plain, delay));
            answers.push(split.map_or(direct, |&split| Lateness::split(split).or_direct(direct)));
        }
        for doubt in answers.iter().filter_map(|answer| answer.doubt) {
            work.note(&format!("a share of late bits is not reliable: {doubt}"));
        }
        Ok(answers)
    }
}
