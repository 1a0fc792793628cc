//! The loads that a search has tried, and what they suggest.
//!
//! A load's *margin* is the bound over the delay that the target's share exceeds there. It is
//! above 1 if the load is light enough, and falls nearly straight as the load grows.

/// Margins farther apart than this factor differ by more than a pilot's error.
const CLEARLY: f64 = 1.5;
/// A slope is taken from trials whose margins are this far from 1.
const SLOPE_MARGIN: f64 = 0.15;
/// A guess keeps this share of a bracket away from its ends.
const GUESS_INSET: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TriedLoad {
    pub rate: f64,
    pub margin: f64,
    /// Whether its pilot had work enough.
    pub is_known: bool,
}

impl TriedLoad {
    /// How fast the margin falls with the load, between two trials.
    fn slope_to(self, other: Self) -> f64 {
        (self.margin - other.margin) / (other.rate - self.rate)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SiteLoadTrials {
    /// In the order of their making. The first is the lightest.
    pub measured: Vec<TriedLoad>,
    /// The lightest load above the first that could not be measured.
    pub unmeasured: f64,
    /// No load above this meets the target.
    pub ceiling: f64,
}

impl SiteLoadTrials {
    pub fn below(ceiling: f64) -> Self {
        Self { measured: Vec::new(), unmeasured: ceiling, ceiling }
    }

    pub fn add(&mut self, trial: TriedLoad) {
        if trial.is_known && trial.margin <= 1.0 / CLEARLY {
            self.ceiling = self.ceiling.min(trial.rate);
        }
        self.measured.push(trial);
    }

    /// The heaviest trial whose margin is above `margin`.
    pub fn heaviest_above(&self, margin: f64) -> Option<TriedLoad> {
        let above = self.measured.iter().copied().filter(|trial| trial.margin > margin);
        above.max_by(|one, other| one.rate.total_cmp(&other.rate))
    }

    /// The lightest trial above `rate` whose margin is at most `margin`.
    fn lightest_below(&self, margin: f64, rate: f64) -> Option<TriedLoad> {
        let all = self.measured.iter().copied();
        let below = all.filter(|trial| trial.margin <= margin && trial.rate > rate);
        below.min_by(|one, other| one.rate.total_cmp(&other.rate))
    }

    /// Whether any load that could be measured misses the target.
    pub fn has_passed_the_target(&self) -> bool {
        self.lightest_below(1.0, 0.0).is_some()
    }

    /// The heaviest load that clearly meets the target, or 0.
    pub fn surely_light(&self) -> f64 {
        let light = self.measured.iter().filter(|it| it.is_known && it.margin >= CLEARLY);
        light.map(|trial| trial.rate).fold(0.0, f64::max)
    }

    /// The load to try next. A link carries about `weakest` when all are saturated.
    pub fn guess(&self, weakest: f64) -> f64 {
        let floor = self.measured[0];
        let light = self.heaviest_above(1.0).unwrap_or(floor);
        if let Some(heavy) = self.lightest_below(1.0, light.rate) {
            let share = (light.margin - 1.0) / (light.margin - heavy.margin);
            let share = if share > GUESS_INSET { share } else { GUESS_INSET };
            return light.rate + (heavy.rate - light.rate) * share.min(1.0 - GUESS_INSET);
        }
        let halfway = 0.5 * (light.rate + self.unmeasured);
        if light.rate == floor.rate {
            let first = weakest * (1.0 - 1.0 / floor.margin).clamp(0.1, 0.8);
            return first.max(2.0 * floor.rate).min(halfway);
        }
        // The line through the light loads points ahead.
        let pointed = light.rate + (light.margin - 1.0) / floor.slope_to(light);
        let ahead = if pointed > light.rate { pointed.max(1.05 * light.rate) } else { halfway };
        ahead.min(halfway).min(2.0 * light.rate)
    }

    /// How fast it falls from the lightest to the heaviest of the trials at `rates`; 0 if unknown.
    pub fn slope_over(&self, rates: &[f64]) -> f64 {
        let mut trials: Vec<_> =
            self.measured.iter().copied().filter(|trial| rates.contains(&trial.rate)).collect();
        trials.sort_by(|one, other| one.rate.total_cmp(&other.rate));
        match trials[..] {
            [first, .., last] => first.slope_to(last).max(0.0),
            _ => 0.0,
        }
    }

    /// How fast the margin falls around a load whose margin is about 1.
    pub fn slope_at(&self, rate: f64) -> f64 {
        let centre = TriedLoad { rate, margin: 1.0, is_known: false };
        let light = self.heaviest_above(1.0 + SLOPE_MARGIN).filter(|light| light.rate < rate);
        let heavy = self.lightest_below(1.0 - SLOPE_MARGIN, rate);
        let slope = match (light, heavy) {
            (None, None) => 0.0,
            _ => light.unwrap_or(centre).slope_to(heavy.unwrap_or(centre)),
        };
        slope.max(SLOPE_MARGIN / self.unmeasured)
    }
}
