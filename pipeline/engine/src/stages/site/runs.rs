//! The plain replications of one drop.

use std::ops::Range;

use effcap_model::QosExponent;
use effcap_sim::site::{DropTally, RadioKind, SiteDrop, SiteRun};

use super::case::SiteCase;
use crate::base::Result;
use crate::cache::{Family, Work};
use crate::stages::batches::{blocks, in_windows};

/// Cheap replications are computed in blocks of about so many seconds.
const BLOCK_SECONDS: f64 = 0.02;
const LONGEST_BLOCK: f64 = 16.0;

pub(super) struct DropRuns<'a> {
    pub case: &'a SiteCase<'a>,
    pub drop: SiteDrop,
    /// Stands for the site, the seed and the drop.
    pub family: Family,
}

impl<'a> DropRuns<'a> {
    pub fn new(case: &'a SiteCase<'a>, number: u64) -> Result<Self> {
        Ok(Self { case, drop: case.draw(number)?, family: Family::of(&(case.family, number)) })
    }

    /// The same drop with one link saturated, which shows what that link could carry.
    pub fn with_saturated(&self, link: usize) -> Result<Self> {
        let family = Family::of(&("saturated", self.family, link));
        Ok(Self { case: self.case, drop: self.drop.with_load(&[link], None)?, family })
    }

    pub fn loaded_links(&self) -> Vec<usize> {
        let links = self.drop.links();
        (0..links.len()).filter(|&link| links[link].load.is_some()).collect()
    }

    /// The links with a load whose capacity is asked for. Each takes replications of its own.
    pub fn links_to_saturate(&self) -> Vec<usize> {
        let is_asked = self.case.thetas.iter().any(|&theta| theta != QosExponent::NONE);
        let mut links = if is_asked { self.loaded_links() } else { Vec::new() };
        if self.case.is_summary() {
            links.retain(|&link| self.drop.links()[link].kind == RadioKind::Laa);
        }
        links
    }

    /// Roughly, in seconds.
    pub fn cost_of_one(&self) -> f64 {
        self.drop.cost(self.case.measurement.simulated())
    }

    /// The first `count` replications in blocks.
    pub fn blocks(&self, count: u64) -> impl Iterator<Item = Range<u64>> + Clone + use<> {
        blocks(count, (BLOCK_SECONDS / self.cost_of_one()).clamp(1.0, LONGEST_BLOCK) as u64)
    }

    pub fn measure(&self, work: &Work, numbers: Range<u64>) -> Result<Vec<SiteRun>> {
        let measurement = self.case.measurement;
        work.pieces(Family::of(&("plain", self.family, measurement)), numbers, |missing| {
            Ok(missing.iter().map(|&number| self.drop.run(measurement, number)).collect())
        })
    }

    /// Adds up the first `count` replications, and tells `advance` of each block's size.
    pub fn tally(
        &self,
        work: &Work,
        count: u64,
        advance: impl Fn(u64) + Sync,
    ) -> Result<DropTally> {
        let mut tally = DropTally::new(&self.drop);
        in_windows(
            self.blocks(count),
            4 * rayon::current_num_threads(),
            |numbers| self.measure(work, numbers).inspect(|runs| advance(runs.len() as u64)),
            |blocks| Ok(blocks.iter().flatten().try_for_each(|run| tally.add(run))?),
        )?;
        Ok(tally)
    }
}
