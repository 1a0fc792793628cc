//! Weighted bits by their delay, exactly at a list of delays.

/// Within a burst, bits are added from the oldest to the newest.
#[derive(Debug, Clone)]
pub(super) struct DelayScores {
    /// Ascending.
    delays: Vec<f64>,
    /// At `i`, the mass of the parts that are later than just the first `i` delays as a whole.
    whole: Vec<f64>,
    /// At `i`, the late mass of the parts that delay `i` cuts through.
    cut: Vec<f64>,
    /// How many delays the last bit exceeded.
    exceeded: usize,
}

impl DelayScores {
    pub fn new(delays: &[f64]) -> Self {
        Self {
            delays: delays.to_vec(),
            whole: vec![0.0; delays.len() + 1],
            cut: vec![0.0; delays.len()],
            exceeded: 0,
        }
    }

    /// Begins a burst whose oldest bit has waited at most `age`.
    pub fn seek(&mut self, age: f64) {
        self.exceeded = self.delays.partition_point(|&delay| delay < age);
    }

    fn descend(&mut self, age: f64) {
        while self.exceeded > 0 && self.delays[self.exceeded - 1] >= age {
            self.exceeded -= 1;
        }
    }

    pub fn add_point(&mut self, age: f64, mass: f64) {
        self.descend(age);
        self.whole[self.exceeded] += mass;
    }

    /// Adds the delays from `age` down to `span` less, with `density` of mass a second.
    pub fn add_stretch(&mut self, age: f64, span: f64, density: f64) {
        self.descend(age);
        while self.exceeded > 0 && self.delays[self.exceeded - 1] >= age - span {
            self.exceeded -= 1;
            self.cut[self.exceeded] += density * (age - self.delays[self.exceeded]);
        }
        self.whole[self.exceeded] += density * span;
    }

    /// The mass later than the last delay but one.
    pub fn nearly_latest(&self) -> f64 {
        let index = self.delays.len().saturating_sub(2);
        self.cut[index] + self.whole[index + 1..].iter().sum::<f64>()
    }

    /// All the mass, and that later than each delay.
    pub fn totals(&self) -> (f64, Vec<f64>) {
        let (mut late, mut beyond) = (self.cut.clone(), 0.0);
        for (late, whole) in late.iter_mut().zip(&self.whole[1..]).rev() {
            beyond += whole;
            *late += beyond;
        }
        (beyond + self.whole[0], late)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_is_cut_at_the_delays_and_a_point_at_a_delay_is_not_late() {
        let mut scores = DelayScores::new(&[1.0, 2.0, 3.0, 9.0]);
        scores.seek(5.0);
        scores.add_stretch(4.0, 2.5, 2.0);
        scores.add_point(1.0, 7.0);
        assert_eq!(scores.totals(), (12.0, vec![5.0, 4.0, 2.0, 0.0]));
    }
}
