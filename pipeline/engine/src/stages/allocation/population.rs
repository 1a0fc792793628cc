//! The users of a cell: from a file, or dropped at random.

use effcap_model::allocation::User;
use effcap_model::channel::{Channel, Fading, Propagation, UserDraw};
use effcap_model::units::{Decibels, Hertz, Meters};
use effcap_model::{Error as ModelError, ErrorRate, QosExponent};

use crate::base::Value;
use crate::input::attached::users::{DISTANCE, NAME, PATH_LOSS, PER, THETA};
use crate::input::attached::{AttachedTable, InputField};
use crate::plan::{Grid, Point};
use crate::vocabulary::Param;

#[derive(Clone, Copy)]
pub(super) struct CellUsers<'a> {
    pub point: &'a Point,
    pub file: Option<&'a AttachedTable>,
}

/// A user in one drop.
pub(super) struct PlacedUser {
    /// `None` without coverage.
    pub covered: Option<User>,
    pub loss: Decibels,
}

/// What makes the path losses of a point's drops.
struct Surroundings {
    /// `None` if the file gives every loss.
    channel: Option<(Propagation, Channel)>,
    fading: Fading,
}

impl<'a> CellUsers<'a> {
    pub fn of(grid: &'a Grid, point: &'a Point) -> Self {
        Self { point, file: grid.table(Param::UsersFile) }
    }

    pub fn count(self) -> usize {
        self.file.map_or(self.point.count(Param::Users) as usize, AttachedTable::height)
    }

    fn own(self, field: &InputField, user: usize) -> Option<f64> {
        self.file?.number(field, user)
    }

    pub fn name(self, user: usize) -> Value {
        self.file.map_or(Value::Null, |file| file.cells(&NAME)[user].clone())
    }

    /// A user's own θ, or else the stage's.
    pub fn theta(self, user: usize) -> f64 {
        self.own(&THETA, user).unwrap_or(self.point.real(Param::Theta))
    }

    /// A user's own error rate, or else the stage's.
    pub fn per(self, user: usize) -> f64 {
        self.own(&PER, user).unwrap_or(self.point.real(Param::Per))
    }

    /// The side of the square in which one station's users fall.
    pub fn cell_side(self) -> Meters {
        Meters(self.point.real(Param::Area) / self.point.real(Param::LaaNodes).sqrt())
    }

    fn surroundings(self) -> Result<Surroundings, ModelError> {
        let carrier = Hertz(self.point.real(Param::Carrier));
        let channel = match self.point.optional(Param::Channel) {
            Some(propagation) => Some((propagation, Channel::new(propagation, carrier)?)),
            None => None,
        };
        Ok(Surroundings { channel, fading: self.point.choice(Param::Fading)? })
    }

    fn loss(self, around: &Surroundings, drop: u64, user: usize) -> Result<Decibels, ModelError> {
        let draw = UserDraw::new(self.point.count(Param::Seed), drop, user as u64);
        let loss = match (self.own(&PATH_LOSS, user), &around.channel) {
            (Some(given), _) => given,
            (None, Some((propagation, channel))) => {
                let distance = match self.own(&DISTANCE, user) {
                    Some(given) => Meters(given.max(propagation.nearest().0)),
                    None => draw.distance(channel, self.cell_side())?,
                };
                draw.path_loss(channel, distance)?.0
            }
            (None, None) => return Err(crate::plan::invalid(Param::Channel, "has no value here")),
        };
        Ok(Decibels(loss + draw.fading_loss(around.fading).0))
    }

    pub fn place(self, drop: u64) -> Result<Vec<PlacedUser>, ModelError> {
        let around = self.surroundings()?;
        let mut users = Vec::with_capacity(self.count());
        for user in 0..self.count() {
            let loss = self.loss(&around, drop, user)?;
            let (theta, per) =
                (QosExponent::new(self.theta(user))?, ErrorRate::new(self.per(user))?);
            let covered = loss.0.is_finite().then(|| User::new(loss, theta, per)).transpose()?;
            users.push(PlacedUser { covered, loss });
        }
        Ok(users)
    }

    /// About the users that lie outside the distances that the channel model holds for.
    pub fn remarks(self) -> Vec<String> {
        let Some(propagation) = self.point.optional::<Propagation>(Param::Channel) else {
            return Vec::new();
        };
        let Some(file) = self.file else { return Vec::new() };
        let (channel, nearest) = (self.point.get(Param::Channel), propagation.nearest().0);
        let near =
            (0..self.count()).filter(|&it| self.own(&DISTANCE, it).is_some_and(|it| it < nearest));
        let note = format!(
            "the user is nearer than the {nearest} m that `channel` {channel} holds from, and is \
             put at that distance"
        );
        file.note_on(near, &note).into_iter().collect()
    }
}
