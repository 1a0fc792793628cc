//! The most that each of some links can be offered at once.
//!
//! At that load the weakest link is as good as saturated. So it is the load at which that link,
//! saturated, carries just what the others are offered.

use effcap_model::Error;
use effcap_model::units::Seconds;

use crate::site::results::performance::{LinkPerformance, QueueCondition, QueueVerdict};
use crate::site::results::run::{SiteMeasurement, run_island};
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::streams::SiteStream;
use crate::statistics::estimate::Estimate;
use crate::time::seconds;

/// The least work of a measurement, its runs, and the fewest cycles of a lone sender in each.
const LEAST_WORK: f64 = 0.02;
const RUNS: u64 = 8;
const FEWEST_CYCLES: f64 = 200.0;
const MOST_STEPS: usize = 8;
/// A link that saturated neighbours starve may still carry a light load beside light ones. So the
/// first load is at least this share of an even split of a lone link's rate.
const LIGHTEST_START: f64 = 1.0 / 128.0;

/// Where the search for that load ended.
#[derive(Debug, Clone, Copy)]
pub(super) struct Saturation {
    /// The position of the weakest link among the links.
    weakest: usize,
    load: f64,
    /// The loads that were found too light and too heavy.
    bracket: (f64, f64),
}

/// The plain results of `links` in a drop.
fn measure(drop: &SiteDrop, links: &[usize], effort: f64) -> Result<Vec<LinkPerformance>, Error> {
    let (rules, links) = drop.around(links);
    let cycle = seconds(rules.lone_cycle(rules.links[links[0]].sender));
    let affordable = effort * LEAST_WORK / RUNS as f64 / rules.cost_of_a_second();
    let duration = Seconds(affordable.max(FEWEST_CYCLES * cycle).clamp(1e-3, 1e5));
    let (measurement, key) = (SiteMeasurement::new(duration)?, drop.key(SiteStream::Saturation));
    let runs: Vec<_> =
        (0..RUNS).map(|run| run_island(rules, measurement, u64::MAX, key.child(run))).collect();
    let performance = |&link: &usize| {
        let groups: Vec<_> = runs.iter().map(|records| records[link].clone()).collect();
        LinkPerformance::new(&groups, 1, QueueVerdict::of_link(&groups))
    };
    Ok(links.iter().filter_map(performance).collect())
}

fn slowest(
    results: &[LinkPerformance],
    counts: impl Fn(&LinkPerformance) -> bool,
) -> Option<usize> {
    let rate = |link: &usize| results[*link].throughput.value;
    (0..results.len()).filter(|&it| counts(&results[it])).min_by(|a, b| rate(a).total_cmp(&rate(b)))
}

impl Saturation {
    pub fn find(drop: &SiteDrop, links: &[usize]) -> Result<Self, Error> {
        // Even a vanishing burst takes a countdown, so no load gets more than full bursts do.
        let lone_rate = |&link: &usize| {
            let link = &drop.rules.links[link];
            link.burst_bits / seconds(drop.rules.lone_cycle(link.sender))
        };
        let ceiling = links.iter().map(lone_rate).fold(f64::INFINITY, f64::min);
        let mut found = Self { weakest: 0, load: ceiling, bracket: (0.0, ceiling) };
        if links.len() == 1 {
            return Ok(found);
        }
        let saturated = measure(&drop.with_load(links, None)?, links, 1.0)?;
        found.weakest = slowest(&saturated, |_| true).unwrap_or(0);
        let lightest = LIGHTEST_START * ceiling / links.len() as f64;
        found.load = saturated[found.weakest].throughput.value.max(lightest);
        for _ in 0..MOST_STEPS {
            let carried = found.weakest_throughput(drop, links)?;
            let (low, high) = carried.interval.unwrap_or_default();
            if high == 0.0 && found.load <= lightest || (low..=high).contains(&found.load) {
                break;
            }
            let (light, heavy) = &mut found.bracket;
            *(if carried.value > found.load { &mut *light } else { &mut *heavy }) = found.load;
            let next = (found.load * carried.value).sqrt();
            found.load =
                if *light < next && next < *heavy { next } else { 0.5 * (*light + *heavy) };
        }
        Ok(found)
    }

    fn results(
        &self,
        drop: &SiteDrop,
        links: &[usize],
        effort: f64,
    ) -> Result<Vec<LinkPerformance>, Error> {
        let loaded = drop.with_rate(links, self.load)?;
        measure(&loaded.with_load(&[links[self.weakest]], None)?, links, effort)
    }

    /// What the weakest link carries. Another that falls behind beside it may take its place.
    fn weakest_throughput(&mut self, drop: &SiteDrop, links: &[usize]) -> Result<Estimate, Error> {
        let results = self.results(drop, links, 1.0)?;
        let carried = results[self.weakest].throughput;
        let Some(weakest) = slowest(&results, |it| it.condition == QueueCondition::Overloaded)
        else {
            return Ok(carried);
        };
        let rival = Self { weakest, ..*self };
        let theirs = rival.results(drop, links, 1.0)?[weakest].throughput;
        if theirs.value >= carried.value {
            return Ok(carried);
        }
        *self = rival;
        Ok(theirs)
    }

    /// The answer lies between the others' load and what the weakest link carries beside that.
    pub fn throughput(
        &self,
        drop: &SiteDrop,
        links: &[usize],
        effort: f64,
    ) -> Result<Estimate, Error> {
        let carried = self.results(drop, links, effort)?[self.weakest].throughput;
        let (low, high) = carried.interval.unwrap_or_default();
        if links.len() == 1 || high == 0.0 && self.bracket.0 == 0.0 {
            return Ok(carried);
        }
        let (light, heavy) = self.bracket;
        let (low, high) = (low.max(light).min(self.load), high.min(heavy).max(self.load));
        Ok(Estimate::between(low, (self.load * carried.value).sqrt().clamp(low, high), high))
    }
}
