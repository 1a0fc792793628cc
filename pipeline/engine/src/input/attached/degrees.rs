//! From latitudes and longitudes to metres east and north of their centre.

/// WGS 84: the equator's radius in metres, and the square of the eccentricity.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// The plane that touches the earth in the middle of a site.
pub(super) struct LocalPlane {
    latitude: f64,
    longitude: f64,
}

/// The shorter way round.
fn degrees_east(from: f64, to: f64) -> f64 {
    (to - from + 180.0).rem_euclid(360.0) - 180.0
}

impl LocalPlane {
    /// `places` are latitudes and longitudes. `None` if there are none.
    pub fn around(places: &[(f64, f64)]) -> Option<Self> {
        let middle = |values: &mut dyn Iterator<Item = f64>| {
            let ends =
                values.fold((f64::MAX, f64::MIN), |ends, it| (it.min(ends.0), it.max(ends.1)));
            0.5 * (ends.0 + ends.1)
        };
        let first = places.first()?.1;
        Some(Self {
            latitude: middle(&mut places.iter().map(|place| place.0)),
            longitude: first + middle(&mut places.iter().map(|place| degrees_east(first, place.1))),
        })
    }

    /// To the millimetre.
    pub fn metres(&self, (latitude, longitude): (f64, f64)) -> (f64, f64) {
        let (sine, cosine) = libm::sincos(self.latitude.to_radians());
        let flattening = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
        let across = RADIUS / flattening.sqrt();
        let along = across * (1.0 - ECCENTRICITY_SQUARED) / flattening;
        let east = across * cosine * degrees_east(self.longitude, longitude).to_radians();
        let north = along * (latitude - self.latitude).to_radians();
        ((east * 1e3).round() / 1e3, (north * 1e3).round() / 1e3)
    }
}
