//! The indoor hall of TR 36.889: two operators with four cells and twenty users each.

use effcap_model::channel::{Channel, Propagation};
use effcap_model::units::{BitRate, Bits, Decibels, Hertz, Meters, Watts};
use effcap_model::{StreamKey, Traffic};

use super::description::{SiteDescription, SiteSettings};
use super::radio::{OfferedLoad, Radio, RadioKind, RadioPosition};
use crate::random::Uniforms;

const CELL_SPACING: f64 = 25.0;
/// The least distance between cells of the two operators: the least that the channel holds for.
const LEAST_SHIFT: f64 = 3.0;
const CELL_HEIGHT: Meters = Meters(6.0);
const USER_HEIGHT: Meters = Meters(1.5);
const USER_NOISE_FIGURE: Decibels = Decibels(9.0);

/// The indoor layout of TR 36.889.
///
/// Each operator's cells stand 25 m apart on the centre line. In each drop the second operator's
/// are shifted by 3 to 22 m, all eight are centred in the hall, users fall uniformly, and each is
/// served by its operator's strongest cell. Traffic goes from cells to users.
///
/// ```
/// use effcap_sim::site::{Deployment, IndoorHall, RadioKind, SiteSettings};
///
/// let mut cells = [RadioKind::Laa, RadioKind::Wifi].map(IndoorHall::cell);
/// for cell in &mut cells {
///     cell.load = Some(IndoorHall::file_load(IndoorHall::FILE, 1.5));
/// }
/// let hall = Deployment::new(IndoorHall::describe(SiteSettings::default(), &cells))?;
/// assert_eq!(hall.draw(1, 0)?.links().len(), 40);
/// # Ok::<(), effcap_sim::site::SiteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct IndoorHall;

impl IndoorHall {
    /// The hall's extent along x.
    pub const LENGTH: Meters = Meters(120.0);
    /// The hall's extent along y.
    pub const WIDTH: Meters = Meters(50.0);
    /// The cells of one operator.
    pub const CELLS: usize = 4;
    /// The users of one operator.
    pub const USERS: usize = 20;
    /// A file of the FTP traffic: 0.5 MB.
    pub const FILE: Bits = Bits(4e6);

    /// A radio with the hall's 18 dBm, 5 dBi and noise figure of 5 dB.
    pub fn cell(kind: RadioKind) -> Radio {
        let mut cell = Radio::new("cell", kind);
        (cell.power, cell.antenna_gain, cell.noise_figure) =
            (Watts::from_dbm(18.0), Decibels(5.0), Decibels(5.0));
        cell
    }

    /// The load on each link when an operator's users together get this many files a second.
    pub fn file_load(file: Bits, files_a_second: f64) -> OfferedLoad {
        OfferedLoad::new(
            Traffic::Poisson { packet: file },
            BitRate(file.0 * files_a_second / Self::USERS as f64),
        )
    }

    /// The hall in which each operator's cells are like one of `cells`. Users have their cells'
    /// power, no antenna gain and a noise figure of 9 dB. They are named `a-cell-1`, `b-user-20`
    /// and so on. If `settings` have no channel, it is the indoor hotspot at 5 GHz.
    pub fn describe(mut settings: SiteSettings, cells: &[Radio; 2]) -> SiteDescription {
        settings.channel = settings.channel.or(Channel::new(Propagation::ItuInh, Hertz(5e9)).ok());
        let mut radios = Vec::new();
        for (operator, cell) in ["a", "b"].into_iter().zip(cells) {
            let cell = Radio { to: Vec::new(), position: None, ..cell.clone() };
            let user = Radio {
                antenna_gain: Decibels(0.0),
                noise_figure: USER_NOISE_FIGURE,
                ..cell.clone()
            };
            radios.extend(
                (1..=Self::CELLS)
                    .map(|n| Radio { name: format!("{operator}-cell-{n}"), ..cell.clone() }),
            );
            radios.extend(
                (1..=Self::USERS)
                    .map(|n| Radio { name: format!("{operator}-user-{n}"), ..user.clone() }),
            );
        }
        SiteDescription { settings, radios, is_hall: true, ..SiteDescription::default() }
    }
}

/// The radios of one operator: its cells, then its users.
const OPERATOR: usize = IndoorHall::CELLS + IndoorHall::USERS;
pub(crate) const HALL_RADIOS: usize = 2 * OPERATOR;

pub(crate) fn is_cell(radio: usize) -> bool {
    radio % OPERATOR < IndoorHall::CELLS
}

/// The cells that may serve a user.
pub(crate) fn cells_of(user: usize) -> std::ops::Range<usize> {
    let first = user - user % OPERATOR;
    first..first + IndoorHall::CELLS
}

/// Gives each radio of the hall its position in one drop.
pub(crate) fn place_in_hall(radios: &mut [Radio], key: StreamKey) {
    let mut uniforms = Uniforms::new(key);
    let (length, width) = (IndoorHall::LENGTH.0, IndoorHall::WIDTH.0);
    let shift = LEAST_SHIFT + (CELL_SPACING - 2.0 * LEAST_SHIFT) * uniforms.draw();
    let margin = 0.5 * (length - shift - CELL_SPACING * (IndoorHall::CELLS - 1) as f64);
    for (index, radio) in radios.iter_mut().enumerate() {
        radio.position = Some(if is_cell(index) {
            let x = margin
                + shift * (index / OPERATOR) as f64
                + CELL_SPACING * (index % OPERATOR) as f64;
            RadioPosition::new(Meters(x), Meters(0.5 * width), CELL_HEIGHT)
        } else {
            RadioPosition::new(
                Meters(length * uniforms.draw()),
                Meters(width * uniforms.draw()),
                USER_HEIGHT,
            )
        });
    }
}
