//! Effective capacity: Theorems 1 and 2.

use std::sync::Arc;

use crate::contention::{Contention, OperatingPoint};
use crate::cycle::Cycle;
use crate::error::{Error, within};
use crate::link::{ErrorRate, QosExponent, checked_rate};
use crate::measured_curve::MeasuredCurve;
use crate::renewal::Renewal;
use crate::response::Response;
use crate::roughness::Roughness;
use crate::standard::{BurstLaw, ResponseCurve};
use crate::units::{BitRate, Seconds};

/// The bursts that one station delivers: a renewal process of gaps G.
///
/// With x = θC and y = θ·rate·`laa_tx`, Theorem 1 reads A(x) e^(−y) + B(x) = 1, and Theorem 2
/// reads F(x) = y, where e^F is the moment generating function of G.
///
/// Under the standard protocol gaps depend on each other, and F is the mean over many of them:
/// the limit of ln E\[e^(x(G₁ + … + Gₙ))\] / n.
///
/// # Precision
///
/// Results hold about 14 digits for any θ. F has a pole that x reaches to the last bit once y
/// passes 50 or so; [`Service::inverse_log_mgf`] stays exact there, and its inverse cannot.
///
/// Under the standard protocol F⁻¹ is a concave curve through a dozen solved points, within about
/// 0.5% of the model between them. [`Service::roughness`] tells how far the model can be trusted.
#[derive(Debug, Clone)]
pub struct Service {
    gaps: GapLaw,
    burst_seconds: f64,
    roughness: Option<Roughness>,
}

#[derive(Debug, Clone)]
enum GapLaw {
    Independent(Box<Renewal>),
    Tabulated(Arc<ResponseCurve>),
    Measured(Arc<MeasuredCurve>),
    Endless,
}

impl Service {
    /// The service of one of the network's stations, on a link with this error rate.
    ///
    /// Under the standard protocol errors double the window, so the service is that of a network
    /// whose stations all have this error rate, whichever one `contention` was solved for. The
    /// first call for an error rate takes milliseconds; `contention` and its clones remember it.
    pub fn new(contention: &Contention, error_rate: ErrorRate) -> Result<Self, Error> {
        let (network, error_rate) = (contention.network(), error_rate.probability());
        if network.laa.count == 0 {
            return Err(Error::invalid(
                "laa_nodes",
                "is 0, so there is no station to serve anyone",
            ));
        }
        let (gaps, roughness) = match contention.point() {
            OperatingPoint::Slotted(point) => {
                (GapLaw::Independent(Box::new(Renewal::new(Cycle::new(point), error_rate)?)), None)
            }
            OperatingPoint::Standard(point) => {
                let bursts = point.bursts(error_rate)?;
                let gaps = match bursts.law {
                    BurstLaw::Never => GapLaw::Endless,
                    BurstLaw::Alone => {
                        let renewal = Renewal::new(Cycle::lone(network, error_rate), 0.0)?;
                        GapLaw::Independent(Box::new(renewal))
                    }
                    BurstLaw::Contended(curve) => GapLaw::Tabulated(curve),
                };
                (gaps, bursts.roughness)
            }
        };
        Ok(Self { gaps, burst_seconds: network.laa.tx.0, roughness })
    }

    /// The service whose throughput is the share `airtime` of its rate. Each of `shares` is a
    /// value of θ times the bits of a burst, in order, with the capacity there over the rate.
    #[doc(hidden)]
    pub fn measured(burst: Seconds, airtime: f64, shares: &[(f64, f64)]) -> Self {
        let points: Vec<_> = shares.iter().map(|&(y, share)| (y, y * share / burst.0)).collect();
        let curve = MeasuredCurve::through(airtime / burst.0, &points);
        let gaps = curve.map_or(GapLaw::Endless, |curve| GapLaw::Measured(Arc::new(curve)));
        Self { gaps, burst_seconds: burst.0, roughness: None }
    }

    /// Why the capacity at this rate and θ is rough under the standard protocol, if it is.
    /// Always `None` under the slotted one, which this does not judge.
    ///
    /// ```
    /// use effcap_model::units::BitRate;
    /// use effcap_model::{Contention, ErrorRate, Network, QosExponent, Service};
    ///
    /// let contention = Contention::solve_standard(&Network::default(), ErrorRate::ZERO)?;
    /// let service = Service::new(&contention, ErrorRate::ZERO)?;
    /// assert_eq!(service.roughness(BitRate(50e6), QosExponent::new(1e-5)?), None);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn roughness(&self, rate: BitRate, theta: QosExponent) -> Option<Roughness> {
        let y = theta.per_bit() * rate.0 * self.burst_seconds;
        match &self.gaps {
            GapLaw::Tabulated(curve) if !curve.is_settled_at(y) => {
                self.roughness.or(Some(Roughness::Unsettled))
            }
            GapLaw::Endless => Some(Roughness::Starved),
            GapLaw::Tabulated(_) | GapLaw::Measured(_) | GapLaw::Independent(_) => self.roughness,
        }
    }

    /// The mean rate delivered, which is the effective capacity without a guarantee.
    pub fn throughput(&self, rate: BitRate) -> Result<BitRate, Error> {
        self.effective_capacity(rate, QosExponent::NONE)
    }

    /// The highest constant arrival rate whose queue has the tail e^(−θq): the paper's C_k.
    pub fn effective_capacity(&self, rate: BitRate, theta: QosExponent) -> Result<BitRate, Error> {
        self.capacity(checked_rate(rate)?, theta.per_bit()).map(BitRate)
    }

    /// The mean gap between two delivered bursts, `E[G]`; `None` if every burst collides.
    pub fn mean_gap(&self) -> Option<Seconds> {
        (!self.is_starved()).then(|| Seconds(1.0 / self.burst_frequency()))
    }

    /// Theorem 2's F(x) = ln E[e^(xG)], with x per second; `None` from its pole on.
    pub fn log_mgf(&self, x: f64) -> Result<Option<f64>, Error> {
        let x = within("x", x, 0.0, 1e100)?;
        Ok(match &self.gaps {
            GapLaw::Independent(renewal) => renewal.log_mgf(x),
            GapLaw::Tabulated(curve) => curve.log_mgf(x),
            GapLaw::Measured(curve) => curve.log_mgf(x),
            GapLaw::Endless => None,
        })
    }

    /// Theorem 2's F⁻¹(y), per second.
    ///
    /// ```
    /// use effcap_model::{Contention, ErrorRate, Network, Service};
    ///
    /// let service = Service::new(&Contention::solve(&Network::default())?, ErrorRate::ZERO)?;
    /// let x = service.inverse_log_mgf(0.5)?;
    /// assert!((service.log_mgf(x)?.unwrap() - 0.5).abs() < 1e-12);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn inverse_log_mgf(&self, y: f64) -> Result<f64, Error> {
        self.decay_rate(within("y", y, 0.0, 1e100)?)
    }

    /// Whether bursts get through too rarely for floating point to tell from never.
    pub(crate) fn is_starved(&self) -> bool {
        match &self.gaps {
            GapLaw::Independent(renewal) => renewal.is_starved(),
            GapLaw::Tabulated(_) | GapLaw::Measured(_) => false,
            GapLaw::Endless => true,
        }
    }

    /// `laa_tx`, which turns a rate into the bits of a burst.
    pub(crate) fn burst_seconds(&self) -> f64 {
        self.burst_seconds
    }

    /// 1/E[G]
    pub(crate) fn burst_frequency(&self) -> f64 {
        match &self.gaps {
            GapLaw::Independent(renewal) => renewal.burst_frequency(),
            GapLaw::Tabulated(curve) => curve.frequency(),
            GapLaw::Measured(curve) => curve.frequency(),
            GapLaw::Endless => 0.0,
        }
    }

    pub(crate) fn capacity(&self, rate: f64, theta: f64) -> Result<f64, Error> {
        let bits = rate * self.burst_seconds;
        let (throughput, y) = (bits * self.burst_frequency(), theta * bits);
        if y < 1e-60 {
            return Ok(throughput);
        }
        Ok((self.decay_rate(y)? / theta).min(throughput))
    }

    fn decay_rate(&self, y: f64) -> Result<f64, Error> {
        match &self.gaps {
            GapLaw::Independent(renewal) => renewal.decay_rate(y),
            GapLaw::Tabulated(_) | GapLaw::Measured(_) | GapLaw::Endless => Ok(self.response(y)?.x),
        }
    }

    /// x(y) with its derivatives. The service must not be starved.
    pub(crate) fn response(&self, y: f64) -> Result<Response, Error> {
        match &self.gaps {
            GapLaw::Independent(renewal) => renewal.response(y),
            GapLaw::Tabulated(curve) => Ok(curve.response(y)),
            GapLaw::Measured(curve) => Ok(curve.response(y)),
            GapLaw::Endless => Ok(Response { x: 0.0, log_slope: f64::NEG_INFINITY, decay: 0.0 }),
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use libm::log;

    use super::*;
    use crate::network::{Backoff, Network};
    pub(crate) use crate::renewal::EVALUATIONS;

    fn service(backoff: Backoff, others: u32, error_rate: f64) -> Service {
        let mut network = Network { backoff, ..Network::default() };
        (network.laa.count, network.wifi.count) = (others + 1, others);
        Service::new(&Contention::solve(&network).unwrap(), ErrorRate::new(error_rate).unwrap())
            .unwrap()
    }

    #[test]
    fn a_hundred_exponents_take_a_pinned_number_of_evaluations() {
        let evaluations = [Backoff::Fcw, Backoff::Vcw].map(|backoff| {
            let service = service(backoff, 5, 0.0);
            EVALUATIONS.set(0);
            for step in 0..100 {
                service.decay_rate(libm::exp10(-4.0 + 0.06 * f64::from(step))).unwrap();
            }
            EVALUATIONS.get()
        });
        assert_eq!(evaluations, [167, 221]);
    }

    #[test]
    fn derivatives_match_finite_differences() {
        for (others, error_rate) in [(5, 0.0), (2, 0.3), (0, 0.0), (0, 0.2)] {
            let service = service(Backoff::Vcw, others, error_rate);
            for y in [1e-3, 0.3, 2.0, 8.0] {
                let h = 1e-4 * y;
                let [left, here, right] = [y - h, y, y + h].map(|y| service.response(y).unwrap());
                let slope = (right.x - left.x) / (2.0 * h);
                assert!((log(slope) - here.log_slope).abs() < 1e-5, "{others} others, y = {y}");
                let decay = (right.log_slope - left.log_slope) / (2.0 * h);
                assert!(
                    (decay - here.decay).abs() < 1e-4 * here.decay.abs() + 1e-8,
                    "{others} others, y = {y}"
                );
            }
        }
    }
}
