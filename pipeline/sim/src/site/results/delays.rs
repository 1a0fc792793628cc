//! A site's view of [`Delays`].

use effcap_model::units::Seconds;

use crate::statistics::delays::Delays;
use crate::statistics::estimate::Estimate;

/// The [`Delays`] of a link, or of several together. On a site, a spell lasts until a burst takes
/// all that is queued.
#[derive(Debug, Clone, PartialEq)]
pub struct SiteDelays(pub(crate) Delays);

impl AsRef<Delays> for SiteDelays {
    fn as_ref(&self) -> &Delays {
        &self.0
    }
}

impl SiteDelays {
    /// See [`Delays::mean`].
    pub fn mean(&self) -> Option<Estimate> {
        self.0.mean()
    }

    /// See [`Delays::longest`].
    pub fn longest(&self) -> Seconds {
        self.0.longest()
    }

    /// See [`Delays::quantile`].
    pub fn quantile(&self, level: f64) -> Option<Estimate> {
        self.0.quantile(level)
    }

    /// See [`Delays::late_share`].
    pub fn late_share(&self, bound: Seconds) -> Estimate {
        self.0.late_share(bound)
    }

    /// See [`Delays::is_reliable`].
    pub fn is_reliable(&self, bound: Option<Seconds>) -> bool {
        self.0.is_reliable(bound)
    }
}
