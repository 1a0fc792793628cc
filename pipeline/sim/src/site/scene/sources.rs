//! What reaches one listener, and how much of that it can do without.

use super::paths::RadioPaths;

/// A radio with no more sources than this follows them all, however weak they are.
const FEW_SOURCES: usize = 64;
/// The share of a listener's least budget that its dim sources may take.
const DIM_SHARE: f64 = 0.1;

/// The watts that a listener gets from a place.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Incoming {
    pub place: usize,
    pub watts: f64,
}

/// What a listener may leave out for every use of its sources, in watts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SourceAllowance {
    pub each: f64,
    pub together: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct ListenerSources {
    /// The weakest first.
    pub listed: Vec<Incoming>,
    /// The dim sources are surely negligible, so their losses are not worked out.
    pub dim_count: usize,
    /// An upper limit on all of them, which counts against every budget.
    pub dim_watts: f64,
}

/// The watts below which all `ceilings` together fit into their share of an allowance.
fn dim_limit(ceilings: &[f64], allowance: SourceAllowance) -> f64 {
    let room = DIM_SHARE * allowance.together;
    let mut limit = allowance.each.min(room);
    while ceilings.iter().filter(|&&most| most < limit).sum::<f64>() > room {
        limit *= 0.5;
    }
    limit
}

impl ListenerSources {
    /// `candidates` are places, each with its radio.
    pub fn new(
        paths: &RadioPaths,
        listener: usize,
        candidates: &[(usize, usize)],
        allowance: SourceAllowance,
    ) -> Self {
        let mut ceilings = vec![f64::INFINITY; candidates.len()];
        if candidates.len() > FEW_SOURCES && allowance.together > 0.0 {
            for (most, &(_, radio)) in ceilings.iter_mut().zip(candidates) {
                *most = paths.most_power(radio, listener).unwrap_or(f64::INFINITY);
            }
        }
        let dim_below = dim_limit(&ceilings, allowance);
        let mut found = Self::default();
        for (&(place, radio), most) in candidates.iter().zip(ceilings) {
            if most < dim_below {
                found.dim_count += 1;
                found.dim_watts += most;
            } else {
                let watts = paths.power(radio, listener);
                found.listed.extend((watts > 0.0).then_some(Incoming { place, watts }));
            }
        }
        if found.dim_count > 0 && !found.are_many() {
            return Self::new(
                paths,
                listener,
                candidates,
                SourceAllowance { each: 0.0, together: 0.0 },
            );
        }
        // Positive floats sort as their bits do.
        found.listed.sort_unstable_by_key(|source| (source.watts.to_bits(), source.place));
        found
    }

    fn count(&self) -> usize {
        self.listed.len() + self.dim_count
    }

    /// Whether any may be left out.
    pub fn are_many(&self) -> bool {
        self.count() > FEW_SOURCES
    }

    /// How many of the weakest of `listed` stay within `budget` watts, with all that are dim.
    pub fn negligible(&self, budget: f64) -> usize {
        let mut total = self.dim_watts;
        let beyond = self.listed.iter().position(|source| {
            total += source.watts;
            total > budget
        });
        beyond.unwrap_or(self.listed.len())
    }

    pub fn weaker_than(&self, watts: f64) -> usize {
        self.listed.partition_point(|source| source.watts < watts)
    }
}
