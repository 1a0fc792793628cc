//! What the model says about one case.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{
    Contention, DelayTarget, Error as ModelError, ErrorRate, QosExponent, Roughness, Service, Share,
};

use crate::plan::Point;
use crate::stages::roughness::Trust;
use crate::vocabulary::Param;

/// A network at its fixed point. Neighbouring cases mostly share one.
pub(super) struct SolvedNetwork {
    contention: Contention,
    /// The error rate that it was solved for; `None` under the slotted protocol, which has none.
    standard_for: Option<ErrorRate>,
    fairness: Option<f64>,
    is_unique: bool,
    /// `None` without stations.
    service: Option<(ErrorRate, Service)>,
}

/// What follows from a delay bound.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct DelayAnswer {
    pub feasible: Option<bool>,
    pub shortest_delay: Option<Seconds>,
    pub implied_theta: Option<f64>,
    pub late_share: Option<f64>,
    pub stable: Option<bool>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Answer {
    /// One for each row, or none.
    pub capacities: Vec<f64>,
    pub admissible_rates: Vec<f64>,
    pub throughput: Option<BitRate>,
    pub laa: Option<Share>,
    pub wifi: Option<Share>,
    pub fairness: Option<f64>,
    pub is_unique: bool,
    pub delay: DelayAnswer,
    pub trust: Trust,
}

impl SolvedNetwork {
    /// Solves what `point` needs and the `previous` case did not.
    pub fn at(point: &Point, previous: Option<Self>) -> Result<Self, ModelError> {
        let (network, error_rate) = (point.network()?, point.error_rate()?);
        let standard_for = point.is_standard().then_some(error_rate);
        let same = previous
            .filter(|it| *it.contention.network() == network && it.standard_for == standard_for);
        let mut solved = match same {
            Some(same) => same,
            None => {
                let contention = point.contention()?;
                let fairness = contention.wifi_fairness()?;
                let is_unique = contention.is_unique();
                Self { contention, standard_for, fairness, is_unique, service: None }
            }
        };
        let is_current = solved.service.as_ref().is_some_and(|(known, _)| *known == error_rate);
        if network.laa.count > 0 && !is_current {
            solved.service = Some((error_rate, Service::new(&solved.contention, error_rate)?));
        }
        Ok(solved)
    }

    /// Why the results at this θ are rough, if they are.
    pub fn roughness(&self, point: &Point, theta: f64) -> Option<Roughness> {
        match (&self.service, QosExponent::new(theta)) {
            (Some((_, service)), Ok(theta)) => service.roughness(point.rate(), theta),
            _ => self.contention.roughness(),
        }
    }

    fn trust(&self, point: &Point, theta: Option<f64>) -> Trust {
        Trust::of(point, self.roughness(point, theta.unwrap_or(0.0)))
    }

    /// For these values of θ, which are all as rough, or else for the point's delay bound.
    pub fn answer(&self, point: &Point, thetas: &[f64]) -> Result<Answer, ModelError> {
        let mut answer = Answer {
            laa: self.contention.laa(),
            wifi: self.contention.wifi(),
            fairness: self.fairness,
            is_unique: self.is_unique,
            trust: self.trust(point, thetas.first().copied()),
            ..Answer::default()
        };
        let Some((_, service)) = &self.service else { return Ok(answer) };
        let (rate, traffic) = (point.rate(), point.traffic()?);
        answer.throughput = Some(service.throughput(rate)?);
        let mut capacities = Vec::with_capacity(thetas.len());
        for &theta in thetas {
            capacities.push((service.effective_capacity(rate, QosExponent::new(theta)?)?, theta));
        }
        if point.has(Param::DelayBound) {
            let (capacity, delay) = if point.has(Param::Violation) {
                capacity_for_target(service, point)?
            } else {
                lateness_of_load(service, point)?
            };
            capacities.extend(capacity.map(|it| (it, delay.implied_theta.unwrap_or(0.0))));
            answer.trust = self.trust(point, delay.implied_theta);
            answer.delay = delay;
        }
        for (capacity, theta) in capacities {
            answer.capacities.push(capacity.0);
            answer.admissible_rates.push(traffic.admissible_rate(capacity, theta)?.0);
        }
        Ok(answer)
    }
}

fn capacity_for_target(
    service: &Service,
    point: &Point,
) -> Result<(Option<BitRate>, DelayAnswer), ModelError> {
    let target = DelayTarget::new(point.seconds(Param::DelayBound), point.real(Param::Violation))?;
    let found = service.delay_capacity(point.rate(), target, point.choice(Param::DelayModel)?)?;
    let answer = DelayAnswer {
        feasible: Some(found.theta.is_some()),
        shortest_delay: found.shortest_delay,
        implied_theta: found.theta,
        ..DelayAnswer::default()
    };
    Ok((Some(found.capacity), answer))
}

/// A stable load is the capacity at the θ that it implies.
fn lateness_of_load(
    service: &Service,
    point: &Point,
) -> Result<(Option<BitRate>, DelayAnswer), ModelError> {
    let (load, bound) = (BitRate(point.real(Param::ArrivalRate)), point.seconds(Param::DelayBound));
    let late = service.late_share(point.rate(), load, bound, point.choice(Param::DelayModel)?)?;
    let answer = DelayAnswer {
        implied_theta: late.map(|late| late.theta),
        late_share: late.map(|late| late.share),
        stable: Some(late.is_some()),
        ..DelayAnswer::default()
    };
    Ok((late.map(|_| load), answer))
}
