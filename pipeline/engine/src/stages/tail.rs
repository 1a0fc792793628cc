//! The delays at which a tail is read.

use effcap_model::units::Seconds;

/// A tail is read at these digits in every decade.
const TAIL_STEPS: [u32; 10] = [100, 125, 160, 200, 250, 315, 400, 500, 630, 800];

/// From 10 µs up, as the decimals that one would type.
pub(super) fn tail_delays() -> impl Iterator<Item = Seconds> {
    let texts = (-7..8).flat_map(|power| TAIL_STEPS.map(|digits| format!("{digits}e{power}")));
    texts.filter_map(|text| text.parse().ok()).map(Seconds)
}
