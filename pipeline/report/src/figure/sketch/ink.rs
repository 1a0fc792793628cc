//! Colours.

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::ViridisRGB;

/// Red, green and blue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ink(pub u8, pub u8, pub u8);

impl Ink {
    pub const BLACK: Self = Self(0, 0, 0);
    pub const WHITE: Self = Self(255, 255, 255);

    /// A scale from 0 to 1 that brightens steadily, so it survives grey print.
    pub fn viridis(position: f64) -> Self {
        let RGBColor(red, green, blue) = ViridisRGB::get_color(position.clamp(0.0, 1.0));
        Self(red, green, blue)
    }

    /// With this `share` of the `other`.
    pub fn mixed(self, other: Self, share: f64) -> Self {
        Self(mix(self.0, other.0, share), mix(self.1, other.1, share), mix(self.2, other.2, share))
    }

    /// Black or white, whichever shows on this.
    pub fn contrast(self) -> Self {
        let [red, green, blue] = self.channels().map(f64::from);
        let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
        if luma > 135.0 { Self::BLACK } else { Self::WHITE }
    }

    pub fn channels(self) -> [u8; 3] {
        [self.0, self.1, self.2]
    }
}

fn mix(own: u8, other: u8, share: f64) -> u8 {
    (f64::from(own) + share * (f64::from(other) - f64::from(own))).round() as u8
}
