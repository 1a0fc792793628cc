//! What the stations' queues show at a given load, and the largest load that keeps a target.

use std::ops::Range;

use effcap_sim::{Delays, LargestLoad, Load, RareShare};

use super::runs::SimulatedCase;
use crate::base::Result;
use crate::cache::{Family, Work};
use crate::stages::delays::{Lateness, LatenessQuestion, QueueFindings, SplittingWork};
use crate::vocabulary::Param;

const TOO_FEW_SPELLS: &str = "a mean or a percentile of the delay is left empty where the runs saw \
    too few long delays; raise `duration`";
const UNSETTLED: &str = "the mean and the percentiles of the delay are left empty where the queues \
    did not settle; raise `duration`";

/// All is empty without a load.
#[derive(Debug, Clone, Default)]
pub(super) struct QueueResults {
    pub stable: Option<bool>,
    /// At the delay bound, or at each delay of a tail.
    pub lateness: Vec<Lateness>,
    pub findings: QueueFindings,
}

impl SimulatedCase<'_> {
    /// What splitting gives from those of its replications that are in `part`, if `plain` runs
    /// call for it.
    pub fn rare_shares(
        &self,
        work: &Work,
        (load, plain): (&Load, &Delays),
        part: &Range<u64>,
    ) -> Result<Vec<RareShare>> {
        let question = LatenessQuestion::of(self.point()).filter(|it| it.wants_splitting(plain));
        let Some(question) = question else { return Ok(Vec::new()) };
        let (sampler, family) =
            (self.simulator.late_sampler(load)?, Family::of(&("station", &self.simulator, load)));
        let splitting = SplittingWork::new(sampler, family, self.point(), work)?.only(part);
        splitting.map_or(Ok(Vec::new()), |it| it.late_shares(question.bound))
    }

    /// From those of its replications that are in `part`; `None` if the case does not ask for it.
    pub fn largest_load(&self, work: &Work, part: &Range<u64>) -> Result<Option<LargestLoad>> {
        let (Some(question), point) = (&self.load_question, self.point()) else { return Ok(None) };
        let (sampler, family) = (
            self.simulator.load_sampler(question)?,
            Family::of(&("station search", &self.simulator, question)),
        );
        let (bound, violation) = (point.seconds(Param::DelayBound), point.real(Param::Violation));
        let splitting = SplittingWork::new(sampler, family, point, work)?.only(part);
        splitting.map(|it| it.largest_load(bound, violation)).transpose()
    }
}

impl QueueResults {
    pub fn of(case: &SimulatedCase, work: &Work) -> Result<Self> {
        let Some(load) = &case.load else { return Ok(Self::default()) };
        let runs = case.all(work, |numbers| case.queues(work, load, numbers))?;
        let Some(plain) = Delays::pool(runs.records()) else {
            return Ok(Self { stable: Some(false), ..Self::default() });
        };
        let rare = case.rare_shares(work, (load, &plain), &(0..case.replications))?;
        let question = LatenessQuestion::of(case.point());
        let lateness = question.map(|it| it.answers(&plain, &rare)).unwrap_or_default();
        lateness.iter().for_each(|late| late.tell_of_doubt(work));
        let findings = QueueFindings::new(Some(&plain), None, lateness.first().copied());
        if !findings.has_every_percentile() && !case.has_a_row_for_each_delay() {
            let is_withheld = findings.is_reliable == Some(true) && !plain.is_reliable(None);
            work.note(if is_withheld { UNSETTLED } else { TOO_FEW_SPELLS });
        }
        Ok(Self { stable: Some(true), lateness, findings })
    }
}
