//! A unit as a product of powers of a few basic ones.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The hertz stands apart from the second, so that W/Hz does not become J.
const BASICS: [&str; 6] = ["bit", "W", "m", "dB", "s", "Hz"];
const WATT: usize = 1;
const SECOND: usize = 4;
const HERTZ: usize = 5;
const HIGHEST_POWER: f64 = 9.0;

/// The default is a pure number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnitPowers([i8; BASICS.len()]);

impl UnitPowers {
    fn checked(powers: [f64; BASICS.len()]) -> Option<Self> {
        let fits = |power: &f64| {
            (power - power.round()).abs() < 1e-9 && power.abs().round() <= HIGHEST_POWER
        };
        powers.iter().all(fits).then(|| Self(powers.map(|power| power.round() as i8)))
    }

    /// `None` if a power would be too high.
    pub fn times(self, other: Self) -> Option<Self> {
        Self::checked(std::array::from_fn(|basic| f64::from(self.0[basic] + other.0[basic])))
    }

    /// `None` if a power would be too high, or not whole.
    pub fn raised(self, exponent: f64) -> Option<Self> {
        let raise = |unit: Self| Self::checked(unit.0.map(|power| f64::from(power) * exponent));
        raise(self).or_else(|| raise(self.without_hertz()))
    }

    pub(super) fn without_hertz(mut self) -> Self {
        self.0[SECOND] -= std::mem::take(&mut self.0[HERTZ]);
        self
    }

    /// Whether quantities in the two can be added.
    pub fn is_like(self, other: Self) -> bool {
        self.without_hertz() == other.without_hertz()
    }

    pub fn is_pure(self) -> bool {
        self.is_like(Self::default())
    }

    /// Reads what [`Self::symbol`] writes, such as `J/bit` or `W*m^2`.
    pub(super) fn parse(symbol: &str) -> Option<Self> {
        let mut product = Self::default();
        for (index, part) in symbol.split('/').enumerate() {
            for factor in part.split('*').filter(|&factor| index > 0 || factor != "1") {
                let (name, power) = factor.split_once('^').unwrap_or((factor, "1"));
                let power = f64::from(power.parse::<u8>().ok()?);
                let exponent = if index == 0 { power } else { -power };
                product = product.times(Self::named(name)?.raised(exponent)?)?;
            }
        }
        Some(product)
    }

    fn named(name: &str) -> Option<Self> {
        let mut unit = Self::default();
        match name {
            "J" => (unit.0[WATT], unit.0[SECOND]) = (1, 1),
            _ => unit.0[BASICS.iter().position(|&basic| basic == name)?] = 1,
        }
        Some(unit)
    }

    fn spelled(mut self) -> String {
        let mut factors = Vec::new();
        let (watts, seconds) = (self.0[WATT], self.0[SECOND]);
        if watts.signum() == seconds.signum() {
            let joules = watts.signum() * watts.abs().min(seconds.abs());
            (self.0[WATT], self.0[SECOND]) = (watts - joules, seconds - joules);
            factors.push(("J", joules));
        }
        factors.extend(BASICS.into_iter().zip(self.0));
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for (name, power) in factors.into_iter().filter(|factor| factor.1 != 0) {
            let side = if power > 0 { &mut above } else { &mut below };
            side.push(match power.abs() {
                1 => name.to_owned(),
                power => format!("{name}^{power}"),
            });
        }
        below.insert(0, if above.is_empty() { "1".to_owned() } else { above.join("*") });
        below.join("/")
    }

    /// Each symbol is spelled once, and kept for the life of the process.
    pub(super) fn symbol(self) -> &'static str {
        static SPELLED: Mutex<BTreeMap<UnitPowers, &str>> = Mutex::new(BTreeMap::new());
        let mut spelled = SPELLED.lock().unwrap_or_else(PoisonError::into_inner);
        spelled.entry(self).or_insert_with(|| self.spelled().leak())
    }
}
