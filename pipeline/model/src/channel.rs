//! Path loss, shadowing and fading, and users dropped around a station.

use libm::{exp, log, log10};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use serde::Serialize;

use crate::error::{Error, within};
use crate::stream::StreamKey;
use crate::units::{Decibels, Hertz, Meters};

/// A model of large-scale propagation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Propagation {
    /// The urban micro cell of TR 36.814, which the paper uses.
    ItuUmi,
    /// The street canyon of TR 38.901.
    StreetCanyon,
    /// The mixed office of TR 38.901.
    Office,
    /// The indoor hotspot of ITU-R M.2135 and TR 36.814, which TR 36.889 uses.
    ItuInh,
}

/// Small-scale fading, drawn once for a user and a drop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fading {
    /// No fading.
    None,
    /// An exponentially distributed power gain of mean 1.
    Rayleigh,
}

/// The speed of light as the standards round it.
const LIGHT: f64 = 3e8;

impl Propagation {
    /// The heights of the station and of a user.
    fn heights(self) -> (f64, f64) {
        match self {
            Self::ItuUmi | Self::StreetCanyon => (10.0, 1.5),
            Self::Office => (3.0, 1.0),
            Self::ItuInh => (6.0, 1.5),
        }
    }

    /// The lowest and the highest carrier at which the model holds.
    pub fn carriers(self) -> (Hertz, Hertz) {
        match self {
            Self::ItuUmi | Self::ItuInh => (Hertz(2e9), Hertz(6e9)),
            Self::StreetCanyon | Self::Office => (Hertz(5e8), Hertz(1e11)),
        }
    }

    /// Whether the model holds between antennas at these heights. The urban ones are for a mast of
    /// about 10 m and a user below it, which fixes their breakpoint.
    pub fn holds_at_heights(self, one: Meters, other: Meters) -> bool {
        let (user, mast) = (one.0.min(other.0), one.0.max(other.0));
        match self {
            Self::ItuUmi => (7.0..=15.0).contains(&mast) && (1.0..=2.5).contains(&user),
            Self::StreetCanyon => (7.0..=25.0).contains(&mast) && user >= 1.0,
            Self::Office | Self::ItuInh => true,
        }
    }

    /// The least distance along the ground at which the model holds.
    pub fn nearest(self) -> Meters {
        Meters(match self {
            Self::ItuUmi | Self::StreetCanyon => 10.0,
            Self::Office | Self::ItuInh => 0.0,
        })
    }

    /// The least distance in a straight line between two antennas at which the model holds.
    pub fn least_separation(self) -> Meters {
        Meters(match self {
            Self::ItuUmi | Self::StreetCanyon => 10.0,
            Self::Office => 1.0,
            Self::ItuInh => 3.0,
        })
    }

    /// The largest distance along the ground at which the model holds. Beyond it, its formulas
    /// are extrapolated.
    pub fn farthest(self) -> Meters {
        Meters(match self {
            Self::ItuUmi => 2000.0,
            Self::StreetCanyon => 5000.0,
            Self::Office | Self::ItuInh => 150.0,
        })
    }

    /// The share of users that lie beyond [`Self::farthest`], when they are placed in a square of
    /// this `side` as [`UserDraw::distance`] places them.
    ///
    /// ```
    /// use effcap_model::channel::Propagation;
    /// use effcap_model::units::Meters;
    ///
    /// assert_eq!(Propagation::Office.share_too_far(Meters(200.0))?, 0.0);
    /// assert!((Propagation::Office.share_too_far(Meters(300.0))? - 0.2146).abs() < 1e-4);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn share_too_far(self, side: Meters) -> Result<f64, Error> {
        let side = self.checked_side(side)?;
        Ok(area_outside_disc(side, self.farthest().0) / area_outside_disc(side, self.nearest().0))
    }

    /// The side of a square as a number, if users fit into that square.
    fn checked_side(self, side: Meters) -> Result<f64, Error> {
        let nearest = self.nearest().0;
        if within("area", side.0, 1e-3, 1e5)? < 2.0 * nearest {
            let requirement = format!(
                "leaves a station a square of side {:.1} m, \
                 but users must be {nearest} m away from it",
                side.0
            );
            return Err(Error::invalid("area", requirement));
        }
        Ok(side.0)
    }

    /// The standard deviation of log-normal shadowing.
    pub fn shadowing(self, line_of_sight: bool) -> Decibels {
        let (clear, blocked) = match self {
            Self::ItuUmi | Self::ItuInh => (3.0, 4.0),
            Self::StreetCanyon => (4.0, 7.82),
            Self::Office => (3.0, 8.03),
        };
        Decibels(if line_of_sight { clear } else { blocked })
    }
}

/// The area of a square that lies outside a disc with the same centre.
fn area_outside_disc(side: f64, radius: f64) -> f64 {
    let half = 0.5 * side;
    if radius * radius >= 2.0 * half * half {
        return 0.0;
    }
    let mut covered = std::f64::consts::PI * radius * radius;
    if radius > half {
        // Each side of the square cuts a segment off the disc.
        let half_chord = (radius * radius - half * half).sqrt();
        covered -= 4.0 * (radius * radius * libm::acos(half / radius) - half * half_chord);
    }
    (side * side - covered).max(0.0)
}

/// A propagation model at a carrier frequency. Distances are along the ground.
///
/// ```
/// use effcap_model::channel::{Channel, Propagation};
/// use effcap_model::units::{Hertz, Meters};
///
/// let channel = Channel::new(Propagation::ItuUmi, Hertz(5e9))?;
/// assert!((channel.path_loss(Meters(100.0), true)?.0 - 85.98).abs() < 0.01);
/// # Ok::<(), effcap_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Channel {
    propagation: Propagation,
    carrier: f64,
}

impl Channel {
    /// Accepts the carriers that the standards cover, 0.5 to 100 GHz.
    pub fn new(propagation: Propagation, carrier: Hertz) -> Result<Self, Error> {
        Ok(Self { propagation, carrier: within("carrier", carrier.0, 5e8, 1e11)? })
    }

    fn checked(&self, distance: Meters) -> Result<f64, Error> {
        within("distance_m", distance.0, self.propagation.nearest().0, 1e5)
    }

    /// The propagation model.
    pub fn propagation(&self) -> Propagation {
        self.propagation
    }

    /// The probability of a line of sight.
    pub fn line_of_sight_probability(&self, distance: Meters) -> Result<f64, Error> {
        Ok(self.clear_share(self.checked(distance)?))
    }

    fn clear_share(&self, d: f64) -> f64 {
        match self.propagation {
            Propagation::Office if d <= 1.2 => 1.0,
            Propagation::Office if d < 6.5 => exp(-(d - 1.2) / 4.7),
            Propagation::Office => 0.32 * exp(-(d - 6.5) / 32.6),
            Propagation::ItuInh if d <= 18.0 => 1.0,
            Propagation::ItuInh if d < 37.0 => exp(-(d - 18.0) / 27.0),
            Propagation::ItuInh => 0.5,
            Propagation::ItuUmi | Propagation::StreetCanyon => {
                (18.0 / d).min(1.0) * (1.0 - exp(-d / 36.0)) + exp(-d / 36.0)
            }
        }
    }

    /// The path loss before shadowing.
    pub fn path_loss(&self, distance: Meters, line_of_sight: bool) -> Result<Decibels, Error> {
        let d = self.checked(distance)?;
        let (station, user) = self.propagation.heights();
        let rise = station - user;
        let span =
            if self.propagation == Propagation::ItuUmi { d } else { (d * d + rise * rise).sqrt() };
        Ok(Decibels(self.median_loss(d, span, line_of_sight)))
    }

    /// `span` is the distance in the model's formulas, and `ground` decides on the breakpoint.
    fn median_loss(&self, ground: f64, span: f64, line_of_sight: bool) -> f64 {
        let (station, user) = self.propagation.heights();
        let rise = station - user;
        let (log_f, log_d) = (log10(self.carrier / 1e9), log10(span));
        let breakpoint = 4.0 * (station - 1.0) * (user - 1.0) * self.carrier / LIGHT;
        let clear = match self.propagation {
            Propagation::ItuUmi if ground <= breakpoint => 22.0 * log_d + 28.0 + 20.0 * log_f,
            Propagation::ItuUmi => {
                40.0 * log_d + 7.8 - 18.0 * log10(station - 1.0) - 18.0 * log10(user - 1.0)
                    + 2.0 * log_f
            }
            Propagation::StreetCanyon if ground <= breakpoint => 32.4 + 21.0 * log_d + 20.0 * log_f,
            Propagation::StreetCanyon => {
                32.4 + 40.0 * log_d + 20.0 * log_f
                    - 9.5 * log10(breakpoint * breakpoint + rise * rise)
            }
            Propagation::Office => 32.4 + 17.3 * log_d + 20.0 * log_f,
            Propagation::ItuInh => 16.9 * log_d + 32.8 + 20.0 * log_f,
        };
        match self.propagation {
            _ if line_of_sight => clear,
            Propagation::ItuUmi => 36.7 * log_d + 22.7 + 26.0 * log_f,
            Propagation::StreetCanyon => {
                clear.max(22.4 + 35.3 * log_d + 21.3 * log_f - 0.3 * (user - 1.5))
            }
            Propagation::Office => clear.max(17.3 + 38.3 * log_d + 24.9 * log_f),
            Propagation::ItuInh => 43.3 * log_d + 11.5 + 20.0 * log_f,
        }
    }

    /// The loss between two antennas that are `ground` apart and differ in height by `rise`, with
    /// line of sight and shadowing drawn from the stream of `key`.
    ///
    /// Antennas nearer than [`Propagation::least_separation`] count as that far apart. The
    /// breakpoint of the urban models stays that of their standard heights.
    ///
    /// ```
    /// use effcap_model::StreamKey;
    /// use effcap_model::channel::{Channel, Propagation};
    /// use effcap_model::units::{Hertz, Meters};
    ///
    /// let hall = Channel::new(Propagation::ItuInh, Hertz(5e9))?;
    /// let loss = hall.draw_loss(Meters(8.0), Meters(6.0), StreamKey::new(1))?;
    /// assert!((loss.0 - 63.7).abs() < 4.0 * 3.0);
    /// # Ok::<(), effcap_model::Error>(())
    /// ```
    pub fn draw_loss(
        &self,
        ground: Meters,
        rise: Meters,
        key: StreamKey,
    ) -> Result<Decibels, Error> {
        let ground = within("distance_m", ground.0, 0.0, 1e9)?;
        let rise = within("z_m", rise.0, -1e9, 1e9)?;
        let span =
            (ground * ground + rise * rise).sqrt().max(self.propagation.least_separation().0);
        let (line_of_sight, shadowing) = self.draw_conditions(ground, key);
        Ok(Decibels(self.median_loss(ground, span, line_of_sight) + shadowing))
    }

    /// Whether there is a line of sight, and the shadowing in decibels.
    fn draw_conditions(&self, ground: f64, key: StreamKey) -> (bool, f64) {
        let [sight, radius, turn] = path_uniforms(key);
        let line_of_sight = sight < self.clear_share(ground);
        let normal = (-2.0 * log(radius)).sqrt() * libm::cos(std::f64::consts::TAU * turn);
        (line_of_sight, normal * self.propagation.shadowing(line_of_sight).0)
    }
}

/// The three uniform numbers behind [`Channel::draw_loss`]. There is a line of sight if the first
/// is below its probability, and the shadowing is √(−2 ln second) × cos(2π third) deviations.
#[inline]
pub fn path_uniforms(key: StreamKey) -> [f64; 3] {
    // This is `seed_from_u64` (SplitMix64), whose detours cost more than the rest of a draw.
    let (mut state, mut seed) = (key.seed(), [0; 32]);
    for word in seed.as_chunks_mut().0 {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        *word = (mixed ^ mixed >> 31).to_le_bytes();
    }
    let mut generator = Xoshiro256PlusPlus::from_seed(seed);
    [(); 3].map(|()| StreamKey::uniform(generator.next_u64()))
}

fn uniforms(key: StreamKey) -> impl FnMut() -> f64 {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(key.seed());
    move || StreamKey::uniform(generator.next_u64())
}

/// The luck of one user in one drop. Place, shadowing and fading have separate streams, so that
/// changing one leaves the others as they were.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UserDraw(StreamKey);

impl UserDraw {
    /// The draw of user number `user` in drop number `drop`.
    pub fn new(seed: u64, drop: u64, user: u64) -> Self {
        Self(StreamKey::new(seed).child(drop).child(user))
    }

    /// The distance of a user placed uniformly in a square of this `side` around the station,
    /// no nearer than the model allows.
    pub fn distance(self, channel: &Channel, side: Meters) -> Result<Meters, Error> {
        let nearest = channel.propagation.nearest().0;
        let side = channel.propagation.checked_side(side)?;
        let mut uniform = uniforms(self.0.child(0));
        loop {
            let (east, north) = (side * (uniform() - 0.5), side * (uniform() - 0.5));
            let distance = (east * east + north * north).sqrt();
            if distance >= nearest {
                return Ok(Meters(distance));
            }
        }
    }

    /// The path loss at `distance`, with line of sight and shadowing drawn.
    pub fn path_loss(self, channel: &Channel, distance: Meters) -> Result<Decibels, Error> {
        let (line_of_sight, shadowing) =
            channel.draw_conditions(channel.checked(distance)?, self.0.child(1));
        Ok(Decibels(channel.path_loss(distance, line_of_sight)?.0 + shadowing))
    }

    /// The loss that fading adds; it may be negative.
    pub fn fading_loss(self, fading: Fading) -> Decibels {
        Decibels(match fading {
            Fading::None => 0.0,
            Fading::Rayleigh => -10.0 * log10(-log(uniforms(self.0.child(2))())),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_paths_uniforms_are_the_first_of_its_stream() {
        for key in (0..100).map(StreamKey::new) {
            let mut uniform = uniforms(key);
            assert_eq!(path_uniforms(key), [uniform(), uniform(), uniform()]);
        }
    }
}
