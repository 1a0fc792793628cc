//! Round numbers for the ends and the ticks of an axis.

use libm::{exp10, log10};

use crate::figure::sketch::is_inside;
use crate::text::digits::{Medium, digits, power_of_ten};

#[derive(Debug, Clone)]
pub struct Tick {
    /// From 0 at the low end to 1 at the high end.
    pub position: f64,
    /// A minor tick has none.
    pub label: Option<String>,
}

/// How an axis's ends follow from the data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// Just beyond the data.
    Snug,
    /// At round numbers, and from zero if that is near.
    Round,
    /// At the data.
    Exact,
}

#[derive(Debug)]
pub struct Graduation {
    /// The ends, as logarithms on a logarithmic axis.
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<Tick>,
}

/// The share of an axis by which it reaches beyond the data.
const PADDING: f64 = 0.03;

/// 1, 2 or 5 times a power of ten, giving at most `most` intervals.
fn round_step(span: f64, most: f64) -> f64 {
    let decade = exp10(log10(span / most).floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * decade);
    steps.into_iter().find(|step| span / step <= most * (1.0 + 1e-9)).unwrap_or(10.0 * decade)
}

impl Graduation {
    fn between(low: f64, high: f64) -> Self {
        Self { low, high, ticks: Vec::new() }
    }

    fn span(&self) -> f64 {
        self.high - self.low
    }

    fn widen(&mut self, margin: f64) {
        (self.low, self.high) = (self.low - margin, self.high + margin);
    }

    fn add_tick(&mut self, at: f64, label: Option<String>) {
        let position = (at - self.low) / self.span();
        if is_inside(position) {
            self.ticks.push(Tick { position, label });
        }
    }

    /// With `is_whole`, ticks fall only on whole numbers.
    pub fn linear((low, high): (f64, f64), fit: Fit, most: f64, is_whole: bool) -> Self {
        let mut axis = Self::between(low, high);
        let size = low.abs().max(high.abs());
        if axis.span() <= (1e-9 * size).max(1e-200) {
            axis.widen(if size < 1e-200 || is_whole { 1.0 } else { 0.1 * size });
        }
        if fit == Fit::Round && axis.low > 0.0 && axis.low < 0.5 * axis.high {
            axis.low = 0.0;
        }
        let step = round_step(axis.span(), most).max(if is_whole { 1.0 } else { 0.0 });
        let (first, last) = ((axis.low / step + 1e-6).floor(), (axis.high / step - 1e-6).ceil());
        match fit {
            Fit::Round => {
                // Data on the top tick would hide in the border.
                axis.high = (last * step).max(axis.high + PADDING * axis.span());
                axis.low = first * step;
            }
            Fit::Snug => axis.widen(PADDING * axis.span()),
            Fit::Exact => {}
        }
        // Only a span that overflows gives more ticks than were asked for.
        for index in (first as i64..=last as i64).take(100) {
            let at = index as f64 * step;
            if at.is_finite() {
                axis.add_tick(at, Some(digits(at, 11, true, Medium::Print)));
            }
        }
        axis
    }

    pub fn logarithmic((low, high): (f64, f64), fit: Fit, most: f64) -> Self {
        let [low, high] = [low, high].map(|end| log10(end.clamp(1e-323, f64::MAX)));
        let mut axis = Self::between(low, high);
        let spans_decades = axis.span() >= 1.5;
        if fit == Fit::Round && !spans_decades
            || axis.span() < if fit == Fit::Exact { 1e-9 } else { 0.5 }
        {
            axis = Self::between((low + 1e-9).floor(), (high - 1e-9).ceil());
        }
        if axis.span() <= 0.0 {
            axis = Self::between(axis.low - 1.0, axis.low + 1.0);
        }
        if fit == Fit::Snug || fit == Fit::Round && spans_decades {
            axis.widen(PADDING * axis.span());
        }
        axis.add_decades(most);
        if axis.ticks.iter().filter(|tick| tick.label.is_some()).count() < 2 {
            axis.add_even_steps(most);
        }
        axis
    }

    /// Puts the ticks of a linear axis on a logarithmic one that is too short for its own.
    fn add_even_steps(&mut self, most: f64) {
        let (low, high) = (exp10(self.low), exp10(self.high));
        self.ticks.clear();
        for Tick { position, label } in Self::linear((low, high), Fit::Exact, most, false).ticks {
            self.add_tick(log10(low + position * (high - low)), label);
        }
    }

    fn add_decades(&mut self, most: f64) {
        let stride = (self.span() / (most + 2.0)).ceil().max(1.0) as i32;
        let last_digit = if stride == 1 { 9 } else { 1 };
        // An axis of under three decades gets its 2s and 5s named too.
        let is_short = self.span() < 3.0 - 1e-9;
        for exponent in self.low.floor() as i32..=self.high.ceil() as i32 {
            for digit in 1..=last_digit {
                let value = f64::from(digit) * exp10(exponent.into());
                let label = match digit {
                    1 | 2 | 5 if is_short => Some(digits(value, 3, true, Medium::Print)),
                    1 if exponent % stride == 0 => Some(power_of_ten(exponent)),
                    _ => None,
                };
                if value.is_finite() {
                    self.add_tick(f64::from(exponent) + log10(digit.into()), label);
                }
            }
        }
    }
}
