//! A plain run that finds the pace of the watched links, and whether their queues settle.

use effcap_model::StreamKey;
use effcap_model::units::Seconds;

use super::doubt::SiteDoubt;
use crate::rules::NANOS_A_SECOND;
use crate::site::events::burst::SiteBurst;
use crate::site::events::world::{SiteWorld, Witness};
use crate::site::scene::drop::SiteDrop;
use crate::site::scene::rules::SiteRules;

/// A probe goes on until each watched link has had so many successes, and so many times its
/// longest spell has passed.
const WANTED_SUCCESSES: f64 = 400.0;
const WANTED_SPELLS: f64 = 12.0;
/// With fewer successes than this, nothing is known of a link.
const FEWEST_SUCCESSES: f64 = 10.0;
/// No copy of a site runs past this nanosecond.
pub(crate) const LAST_NANOSECOND: u64 = 110_000_000_000_000;
/// The processor seconds of looking at a link, roughly.
pub(crate) const LOOK_COST: f64 = 2e-8;

/// What a sender or a link did during a probe.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ProbeCounts {
    pub failures: f64,
    pub successes: f64,
    pub bits: f64,
    /// The seconds for which its sender had slots left to count.
    pub counting: f64,
}

struct ProbeWitness(Vec<ProbeCounts>);

impl Witness for ProbeWitness {
    fn failed(&mut self, burst: &SiteBurst) {
        self.0[burst.link].failures += 1.0;
    }

    fn succeeded(&mut self, burst: &SiteBurst) {
        self.0[burst.link].successes += 1.0;
        self.0[burst.link].bits += burst.bits;
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SiteProbe {
    pub world: SiteWorld,
    /// For every link of the site.
    pub counts: Vec<ProbeCounts>,
    /// The longest nanoseconds for which a watched queue was behind.
    pub longest_spell: f64,
    pub doubt: Option<SiteDoubt>,
}

impl SiteProbe {
    /// Runs for at most about `work` processor seconds.
    pub fn new(drop: &SiteDrop, links: &[usize], work: f64, key: StreamKey) -> Self {
        let rules = &*drop.rules;
        let step =
            links.iter().map(|&link| rules.lone_cycle(rules.links[link].sender)).min().unwrap_or(1);
        let step_cost =
            drop.cost(Seconds(step as f64 / NANOS_A_SECOND)) + LOOK_COST * links.len() as f64;
        let most_steps = ((work / step_cost) as u64).clamp(1, LAST_NANOSECOND / 4 / step);
        let counts = vec![ProbeCounts::default(); rules.links.len()];
        let mut probe =
            Self { world: SiteWorld::new(rules, key), counts, longest_spell: 0.0, doubt: None };
        let mut steps = 1024;
        loop {
            probe.run(rules, links, step, step * steps.min(most_steps));
            probe.doubt = probe.judge(links);
            let is_enough =
                links.iter().all(|&link| probe.counts[link].successes >= WANTED_SUCCESSES);
            if steps >= most_steps || is_enough && probe.doubt.is_none() {
                return probe;
            }
            steps *= 2;
        }
    }

    pub fn seconds(&self) -> f64 {
        self.world.clock() as f64 / NANOS_A_SECOND
    }

    fn run(&mut self, rules: &SiteRules, links: &[usize], step: u64, until: u64) {
        let mut witness = ProbeWitness(std::mem::take(&mut self.counts));
        while self.world.clock() < until {
            self.world.run_until(rules, self.world.clock() + step, &mut witness);
            for &link in
                links.iter().filter(|&&link| self.world.backoff(rules.links[link].sender).1 > 0)
            {
                witness.0[link].counting += step as f64 / NANOS_A_SECOND;
            }
        }
        self.counts = witness.0;
    }

    fn judge(&mut self, links: &[usize]) -> Option<SiteDoubt> {
        let now = self.world.clock();
        let mut behind: f64 = 0.0;
        for (present, longest) in
            links.iter().filter_map(|&link| Some(self.world.queue(link)?.times_behind(now)))
        {
            (behind, self.longest_spell) = (behind.max(present), self.longest_spell.max(longest));
        }
        let is_silent = links.iter().any(|&link| self.counts[link].successes < FEWEST_SUCCESSES);
        match (behind >= 0.5 * now as f64, is_silent) {
            (true, true) => Some(SiteDoubt::Starved),
            (true, false) => Some(SiteDoubt::Overloaded),
            _ => (is_silent || WANTED_SPELLS * self.longest_spell > now as f64)
                .then_some(SiteDoubt::Unsettled),
        }
    }
}
