//! What a transmission from one place does at the others.
//!
//! Powers are whole numbers, in a unit of the radio that is reached. Sums are then exact, and do
//! not depend on the order in which transmissions came and went.

/// No sum of powers gets here, so it is the level of a radio that transmits.
pub(crate) const DEAFENING: u64 = 1 << 62;
/// Every sender's threshold, in its own unit of faint power.
pub(crate) const FAINT_THRESHOLD: u64 = 1 << 44;
/// This many consecutive senders are a team, which counts down in one vector.
pub(crate) const TEAM: usize = 8;

/// A power that arrives at a place. It keeps 40 binary digits, to be small in the cache.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Incidence(u64);

impl Incidence {
    pub fn new(place: usize, power: u64) -> Self {
        let dropped = 24u64.saturating_sub(power.leading_zeros().into());
        Self(power >> dropped << 24 | (place as u64) << 8 | dropped)
    }

    pub fn place(self) -> usize {
        usize::from((self.0 >> 8) as u16)
    }

    pub fn power(self) -> u64 {
        self.0 >> 24 << (self.0 % 64)
    }
}

/// The senders of one team for which a transmission makes the channel busy by itself.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hearers {
    pub team: usize,
    /// A member reads the frame's length if its level is below this; 0 if it never does.
    pub preamble_below: [u64; TEAM],
}

impl Hearers {
    /// In place of a level, for a member that does not hear the transmission.
    pub const UNAWARE: u64 = u64::MAX;

    pub fn only(sender: usize, preamble_below: u64) -> Self {
        let mut hearers = Self { team: sender / TEAM, preamble_below: [Self::UNAWARE; TEAM] };
        hearers.preamble_below[sender % TEAM] = preamble_below;
        hearers
    }

    /// Each sender that hears, and the level below which it reads.
    pub fn members(&self) -> impl Iterator<Item = (usize, u64)> {
        (self.team * TEAM..).zip(self.preamble_below).filter(|member| member.1 != Self::UNAWARE)
    }
}

/// A Wi-Fi radio at which a real frame comes at the preamble threshold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reader {
    pub place: usize,
    /// It starts to read below this level, and misses an RTS or a CTS from that.
    pub reads_below: u64,
    pub control_fails_from: u64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Footprint {
    pub readers: Vec<Reader>,
    pub teams: Vec<Hearers>,
    /// The senders that notice it only together with others.
    pub faint: Vec<Incidence>,
    /// The places at which it can spoil a burst or a preamble.
    pub levels: Vec<Incidence>,
}

impl Footprint {
    /// Senders are added in their order.
    pub fn add_hearer(&mut self, sender: usize, preamble_below: u64) {
        match self.teams.last_mut() {
            Some(last) if last.team == sender / TEAM => {
                last.preamble_below[sender % TEAM] = preamble_below
            }
            _ => self.teams.push(Hearers::only(sender, preamble_below)),
        }
    }

    pub fn hearers(&self) -> impl Iterator<Item = (usize, u64)> {
        self.teams.iter().flat_map(Hearers::members)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.readers[..])
            + size_of_val(&self.teams[..])
            + size_of_val(&self.faint[..])
            + size_of_val(&self.levels[..])
    }
}
