//! Which of a drop's links are left to splitting, and the largest load of its stations.

use std::ops::Range;

use effcap_sim::site::{LinkPerformance, RadioKind};
use effcap_sim::{DelayOf, LargestLoad, RareShare};

use super::runs::DropRuns;
use crate::base::Result;
use crate::cache::{Family, Work};
use crate::stages::delays::{LatenessQuestion, SplittingWork};
use crate::vocabulary::Param;
use crate::vocabulary::choices::Estimator;

/// Splitting takes seconds for a link, so `auto` does it for at most so many in all drops.
pub(super) const MOST_SPLIT_LINKS: u64 = 24;
/// Together they get no more work than so many links would get alone.
const WORK_OF_LINKS: f64 = 3.0;

impl DropRuns<'_> {
    /// Whether `auto` leaves splitting out, because the links are too many.
    pub fn is_too_large_to_split(&self) -> bool {
        self.case.point().is(Param::Estimator, Estimator::Auto)
            && self.loaded_links().len() as u64 * self.case.drops() > MOST_SPLIT_LINKS
    }

    pub fn lateness(&self, link: usize) -> Option<LatenessQuestion> {
        self.case.lateness(&self.drop.links()[link])
    }

    pub fn may_split(&self) -> bool {
        let mut questions = (0..self.drop.links().len()).filter_map(|link| self.lateness(link));
        questions.any(|question| question.may_split()) && !self.is_too_large_to_split()
    }

    /// The links whose late share is left to splitting, given what plain runs show of each link.
    pub fn links_to_split(&self, plain: &[LinkPerformance]) -> Vec<usize> {
        if !self.may_split() {
            return Vec::new();
        }
        let wants = |link: usize| {
            Some(self.lateness(link)?.wants_splitting(plain[link].delays.as_ref()?.as_ref()))
        };
        let links_that = |want| (0..plain.len()).filter(move |&link| wants(link) == Some(want));
        // In a summary, beside a link that is late often enough to be seen, the others add little.
        let kind = |link: usize| self.drop.links()[link].kind;
        let matters = |&link: &usize| {
            !self.case.is_summary() || links_that(false).all(|seen| kind(seen) != kind(link))
        };
        links_that(true).filter(matters).collect()
    }

    fn is_of_packets(&self) -> bool {
        self.case.point().is(Param::DelayOf, DelayOf::Packets)
    }

    /// Splitting's answers for a link, at its bound or along its tail.
    pub fn rare_shares(&self, work: &Work, link: usize) -> Result<Vec<RareShare>> {
        let sampler = self.drop.late_sampler(link, self.is_of_packets())?;
        let family = Family::of(&("link", self.family, link, self.is_of_packets()));
        let is_auto = self.case.point().is(Param::Estimator, Estimator::Auto);
        let links = if is_auto { self.loaded_links().len() as u64 * self.case.drops() } else { 1 };
        SplittingWork::new(sampler, family, self.case.point(), work)?
            .within(WORK_OF_LINKS / links as f64)
            .late_shares(self.lateness(link).and_then(|question| question.bound))
    }

    /// From those of its replications that are in `part`; `None` unless it is sought. Its
    /// `limiting_queue` is the index of a link.
    pub fn largest_load(&self, work: &Work, part: &Range<u64>) -> Result<Option<LargestLoad>> {
        let Some(question) = self.case.load_question(&self.drop)? else { return Ok(None) };
        let (point, sampler) =
            (self.case.point(), self.drop.load_sampler(&question, self.is_of_packets())?);
        let family = Family::of(&("link search", self.family, &question, self.is_of_packets()));
        let Some(splitting) = SplittingWork::new(sampler, family, point, work)?.only(part) else {
            return Ok(None);
        };
        let mut answer = splitting
            .largest_load(point.seconds(Param::DelayBound), point.real(Param::Violation))?;
        let stations = self.drop.links_of(RadioKind::Laa);
        answer.limiting_queue = answer.limiting_queue.map(|queue| stations[queue]);
        Ok(Some(answer))
    }
}
