//! Some links of a drop, as the measurement of rare delays sees them.

use std::sync::OnceLock;

use effcap_model::Error;

use super::pilot::RestartPilot;
use super::probe::SiteProbe;
use super::restart::{Restart, Watched};
use super::saturation::Saturation;
use crate::rare::sampler::{PilotAim, Sampler, TrialLoads};
use crate::site::scene::drop::SiteDrop;
use crate::statistics::doubt::DelayDoubt;
use crate::statistics::estimate::Estimate;

/// Links that have loads. A search keeps their kinds of traffic, and changes their rates.
pub struct LinkSampler {
    drop: SiteDrop,
    /// Ascending.
    links: Vec<usize>,
    of_packets: bool,
    saturation: OnceLock<Result<Saturation, Error>>,
}

impl LinkSampler {
    pub(crate) fn new(drop: SiteDrop, links: Vec<usize>, of_packets: bool) -> Self {
        Self { drop, links, of_packets, saturation: OnceLock::new() }
    }
}

impl Sampler for LinkSampler {
    type Splitting = Restart;
    type Pilot = RestartPilot;
    /// Each takes runs of its own.
    const PROBE_STEPS: &'static [f64] = &[-4.0, -1.3, 1.3, 4.0];
    /// Under 1% of the throughput. Arrivals must come by themselves, so they cannot be rarer.
    const LIGHTEST_ODDS: f64 = -4.85;

    fn host(&self) -> &SiteDrop {
        &self.drop
    }

    fn throughput(&self, effort: f64) -> Result<Estimate, Error> {
        let saturation = self.saturation.get_or_init(|| Saturation::find(&self.drop, &self.links));
        saturation.clone()?.throughput(&self.drop, &self.links, effort)
    }

    fn pilot(&self, loads: Option<&TrialLoads>, aim: PilotAim) -> Result<RestartPilot, DelayDoubt> {
        let rates = loads.iter().map(|loads| loads.loads[0].rate).collect();
        let watched = Watched { links: self.links.clone(), rates, of_packets: self.of_packets };
        let drop = watched.drops(&self.drop).next().flatten().ok_or(DelayDoubt::TooManyArrivals)?;
        let ((rules, links), key) = (drop.around(&self.links), watched.key(&drop, aim.stream));
        let probe = SiteProbe::new(rules, &links, aim.precision, key.child(0));
        RestartPilot::new(rules, (watched, &links), probe, aim, key)
    }
}
