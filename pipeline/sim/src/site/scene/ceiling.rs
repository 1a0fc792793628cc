//! An upper limit on a drawn path's gain, from tables. It tells which far paths need no drawing.

use effcap_model::StreamKey;
use effcap_model::channel::{Channel, path_uniforms};
use effcap_model::units::{Decibels, Meters};

/// The metres along the ground at which the tables begin and end.
const NEAREST: f64 = 64.0;
const FARTHEST: f64 = 65_536.0;
/// Bands of distance are 16 to the octave.
const BAND_SHIFT: u32 = 48;
/// The decibels that cover the heights in [`Channel::path_loss`], and its step at a breakpoint.
const MARGIN: f64 = 0.6;
/// No uniform number is below two to the minus this.
const UNIFORM_OCTAVES: u32 = 53;

/// The most that any distance in a band has.
#[derive(Debug, Clone, Copy)]
struct DistanceBand {
    clear_share: f64,
    /// Before shadowing, without and with a line of sight.
    gains: [f64; 2],
}

#[derive(Debug, Clone)]
pub(crate) struct GainCeiling {
    bands: Vec<DistanceBand>,
    /// The most that shadowing gains, for each octave below 1 of the number behind its size.
    shadowing: Vec<[f64; 2]>,
}

fn band_of(ground: f64) -> usize {
    ((ground.min(FARTHEST).to_bits() - NEAREST.to_bits()) >> BAND_SHIFT) as usize
}

fn band_start(band: usize) -> Meters {
    Meters(f64::from_bits(NEAREST.to_bits() + ((band as u64) << BAND_SHIFT)))
}

fn most_in_band(channel: &Channel, band: usize) -> Option<DistanceBand> {
    let start = band_start(band);
    let gain =
        |is_clear| Some(Decibels(MARGIN - channel.path_loss(start, is_clear).ok()?.0).ratio());
    let clear_share = channel.line_of_sight_probability(start).ok()?;
    Some(DistanceBand { clear_share, gains: [gain(false)?, gain(true)?] })
}

fn most_shadowing(channel: &Channel, octave: u32) -> [f64; 2] {
    let deviations = (2.0 * std::f64::consts::LN_2 * f64::from(octave)).sqrt();
    [false, true]
        .map(|is_clear| Decibels(deviations * channel.propagation().shadowing(is_clear).0).ratio())
}

impl GainCeiling {
    pub fn new(channel: &Channel) -> Option<Self> {
        let bands = (0..=band_of(FARTHEST)).map(|band| most_in_band(channel, band));
        let shadowing = (0..=UNIFORM_OCTAVES).map(|octave| most_shadowing(channel, octave));
        Some(Self { bands: bands.collect::<Option<_>>()?, shadowing: shadowing.collect() })
    }

    /// At least the ratio that [`Channel::draw_loss`] lets through; `None` for a near pair.
    pub fn above(&self, ground: Meters, key: StreamKey) -> Option<f64> {
        let band = (ground.0 >= NEAREST).then(|| self.bands[band_of(ground.0)])?;
        let [sight, radius, turn] = path_uniforms(key);
        let is_gain = (turn - 0.5).abs() <= 0.25;
        let octave = (1f64.to_bits() >> 52) - (radius.to_bits() >> 52);
        let shadowing = self.shadowing[usize::from(is_gain) * octave as usize];
        let clear = if sight < band.clear_share { band.gains[1] * shadowing[1] } else { 0.0 };
        Some(clear.max(band.gains[0] * shadowing[0]))
    }
}

#[cfg(test)]
mod tests {
    use effcap_model::channel::Propagation::{ItuInh, ItuUmi, Office, StreetCanyon};
    use effcap_model::units::Hertz;

    use super::*;

    #[test]
    fn no_drawn_gain_is_above_the_ceiling_and_most_are_near_it() {
        for propagation in [ItuUmi, StreetCanyon, Office, ItuInh] {
            for carrier in [5e8, 5e9, 1e11] {
                let channel = Channel::new(propagation, Hertz(carrier)).unwrap();
                let (ceiling, mut near) = (GainCeiling::new(&channel).unwrap(), 0);
                for draw in 0..40_000 {
                    let key = StreamKey::new(draw);
                    let ground = Meters(NEAREST * libm::exp2(draw as f64 * 3e-4));
                    let loss = channel.draw_loss(ground, Meters((draw % 3) as f64), key).unwrap();
                    let excess = ceiling.above(ground, key).unwrap() * loss.ratio();
                    assert!(excess >= 1.0, "{channel:?} at {ground:?}: {excess}");
                    near += u32::from(excess < 10.0);
                }
                assert!(near > 20_000, "{channel:?}: {near}");
            }
        }
    }
}
