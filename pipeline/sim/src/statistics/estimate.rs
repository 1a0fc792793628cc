//! Estimates with confidence intervals over independent replications.

/// A measured value.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate, in the unit of whatever holds it.
    pub value: f64,
    /// The ends of its 95% confidence interval; `None` from a single replication.
    pub interval: Option<(f64, f64)>,
}

/// A measured effective capacity.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Capacity {
    /// The capacity of one station.
    pub bits_per_second: Estimate,
    /// False where a few samples carry the estimate, so that its interval cannot be trusted.
    pub reliable: bool,
}

/// The 97.5% point of Student's t: tabulated, then by its expansion in 1/freedom (within 1e-5).
fn student(freedom: usize) -> f64 {
    const TABLE: [f64; 10] = [
        12.706_204_736,
        4.302_652_73,
        3.182_446_305,
        2.776_445_105,
        2.570_581_836,
        2.446_911_851,
        2.364_624_252,
        2.306_004_135,
        2.262_157_163,
        2.228_138_852,
    ];
    const SERIES: [f64; 5] =
        [1.959_963_984_5, 2.372_271_230_3, 2.822_498_615_7, 2.555_849_679_5, 1.589_534_053_4];
    let expansion = || SERIES.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term);
    TABLE.get(freedom - 1).copied().unwrap_or_else(expansion)
}

/// The mean and the unbiased variance, which is 0 for one value.
pub(crate) fn moments(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (
        mean,
        values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>()
            / (count - 1.0).max(1.0),
    )
}

/// The sums of all `terms`, and then of all but each one.
pub(crate) fn leaving_out_each<const N: usize>(
    terms: &[[f64; N]],
) -> impl Iterator<Item = [f64; N]> {
    let totals: [f64; N] = std::array::from_fn(|k| terms.iter().map(|term| term[k]).sum());
    let others = terms.iter().map(move |term| std::array::from_fn(|k| totals[k] - term[k]));
    std::iter::once(totals).chain(others)
}

impl Estimate {
    /// A value that was worked out from other estimates.
    #[doc(hidden)]
    pub fn new(value: f64, interval: Option<(f64, f64)>) -> Self {
        Self { value, interval }
    }

    /// The mean of independent values, with Student's interval; `None` if there are none.
    ///
    /// ```
    /// let mean = effcap_sim::Estimate::of_mean(&[1.0, 2.0, 3.0]).unwrap();
    /// assert_eq!(mean.value, 2.0);
    /// assert!((mean.interval.unwrap().1 - 4.484).abs() < 1e-3);
    /// ```
    pub fn of_mean(values: &[f64]) -> Option<Self> {
        let (mean, variance) = moments(values);
        mean.is_finite()
            .then(|| Self::with_variance(mean, variance / values.len() as f64, values.len()))
    }

    /// Half the interval's width over the value; infinite if either is missing.
    pub fn relative_error(&self) -> f64 {
        match self.interval {
            Some((low, high)) if self.value != 0.0 => 0.5 * (high - low) / self.value.abs(),
            _ => f64::INFINITY,
        }
    }

    pub(crate) fn with_variance(value: f64, variance: f64, replications: usize) -> Self {
        let half_width = (replications > 1 && variance.is_finite())
            .then(|| student(replications - 1) * variance.sqrt());
        Self { value, interval: half_width.map(|half| (value - half, value + half)) }
    }

    /// An interval that is widened, if need be, to hold its value.
    pub(crate) fn between(low: f64, value: f64, high: f64) -> Self {
        Self { value, interval: Some((low.min(value), high.max(value))) }
    }

    pub(crate) fn low(&self) -> Option<f64> {
        Some(self.interval?.0)
    }

    pub(crate) fn high(&self) -> Option<f64> {
        Some(self.interval?.1)
    }

    /// The jackknife, from a statistic of all replications and then of all but each one.
    pub(crate) fn jackknife(mut statistics: impl Iterator<Item = f64>) -> Option<Self> {
        let value = statistics.next().filter(|value| value.is_finite())?;
        let others: Vec<f64> = statistics.collect();
        let count = others.len() as f64;
        let variance = moments(&others).1 * (count - 1.0) * (count - 1.0) / count;
        Some(Self::with_variance(value, variance, others.len()))
    }

    /// The jackknife of a function of sums over the replications.
    pub(crate) fn of_sums<const N: usize>(
        terms: &[[f64; N]],
        statistic: impl Fn([f64; N]) -> f64,
    ) -> Option<Self> {
        Self::jackknife(leaving_out_each(terms).map(statistic))
    }

    /// The jackknife of one sum over another.
    pub(crate) fn of_ratio(terms: impl Iterator<Item = [f64; 2]>) -> Option<Self> {
        Self::of_sums(&terms.collect::<Vec<_>>(), |[part, whole]| part / whole)
    }

    pub(crate) fn map(self, monotone: impl Fn(f64) -> f64) -> Self {
        Self {
            value: monotone(self.value),
            interval: self.interval.map(|(low, high)| (monotone(low), monotone(high))),
        }
    }

    pub(crate) fn clamped(self, least: f64, most: f64) -> Self {
        self.map(|value| value.clamp(least, most))
    }

    pub(crate) fn widened(self, by: f64) -> Self {
        Self { interval: self.interval.map(|(low, high)| (low - by, high + by)), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_students_distribution() {
        for (freedom, quantile) in
            [(1, 12.706_205), (10, 2.228_139), (11, 2.200_985), (15, 2.131_450), (199, 1.971_957)]
        {
            assert!((student(freedom) - quantile).abs() < 1e-5, "{freedom}");
        }
    }

    #[test]
    fn the_jackknife_of_a_mean_is_students_interval() {
        let values = [3.0, 1.0, 4.0, 1.5, 9.0];
        let jackknife =
            Estimate::of_sums(&values.map(|value| [value, 1.0]), |[sum, count]| sum / count)
                .unwrap();
        let (ours, theirs) =
            (jackknife.interval.unwrap(), Estimate::of_mean(&values).unwrap().interval.unwrap());
        assert!((ours.0 - theirs.0).abs() < 1e-12 && (ours.1 - theirs.1).abs() < 1e-12);
    }
}
