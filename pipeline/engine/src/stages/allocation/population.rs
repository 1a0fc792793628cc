//! The users of a cell: from a file, or dropped at random.

use effcap_model::allocation::{Guarantee, User};
use effcap_model::channel::{Channel, Fading, Propagation, UserDraw};
use effcap_model::units::{BitRate, Decibels, Hertz, Meters, Seconds};
use effcap_model::{DelayModel, DelayTarget, Error as ModelError, ErrorRate, QosExponent};

use crate::base::{Value, printable};
use crate::input::attached::users::{
    DELAY_BOUND, DISTANCE, MIN_RATE, NAME, PATH_LOSS, PER, THETA, VIOLATION, WEIGHT,
};
use crate::input::attached::{AttachedTable, InputField};
use crate::plan::{Grid, Point, invalid};
use crate::vocabulary::Param;

/// So many users are named in a message.
const MOST_NAMED: usize = 5;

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
struct LossModel {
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

    pub fn named(self, users: &[usize]) -> String {
        let mut names = Vec::new();
        for &user in users.iter().take(MOST_NAMED) {
            let name = self.name(user);
            names.push(name.text().map_or(format!("user {user}"), |it| printable(it).to_string()));
        }
        if users.len() > MOST_NAMED {
            names.push(format!("{} more", users.len() - MOST_NAMED));
        }
        names.join(", ")
    }

    fn own_or_stages(self, field: &InputField, param: Param, user: usize) -> Option<f64> {
        self.own(field, user).or(self.point.get(param).number())
    }

    /// A user's own θ, or else the stage's; `None` under a delay target.
    pub fn theta(self, user: usize) -> Option<f64> {
        let stages = self.delay_bound(user).is_none().then(|| self.point.real(Param::Theta));
        self.own(&THETA, user).or(stages)
    }

    /// `None` for a user with a θ of its own.
    pub fn delay_bound(self, user: usize) -> Option<f64> {
        let bound = self.own_or_stages(&DELAY_BOUND, Param::DelayBound, user);
        bound.filter(|_| self.own(&THETA, user).is_none())
    }

    pub fn violation(self, user: usize) -> Option<f64> {
        self.delay_bound(user).and(self.own_or_stages(&VIOLATION, Param::Violation, user))
    }

    pub fn min_rate(self, user: usize) -> Option<f64> {
        self.own_or_stages(&MIN_RATE, Param::MinRate, user)
    }

    /// Without one, a user weighs 1.
    pub fn own_weight(self, user: usize) -> Option<f64> {
        self.own(&WEIGHT, user)
    }

    /// A complaint about one user: with its line if it is in a file, or else about `param`.
    fn complaint(self, user: usize, param: Param, requirement: &str) -> ModelError {
        let in_file = format!("`{}` {requirement}", param.name());
        match self.file.and_then(|file| file.note_on([user], &in_file)) {
            Some(located) => invalid(Param::UsersFile, located),
            None => invalid(param, requirement),
        }
    }

    pub fn guarantee(self, user: usize) -> Result<Guarantee, ModelError> {
        match (self.delay_bound(user), self.violation(user)) {
            (Some(bound), Some(violation)) => Ok(Guarantee::Delay(
                DelayTarget::new(Seconds(bound), violation)?,
                self.point.optional(Param::DelayModel).unwrap_or(DelayModel::Bound),
            )),
            (Some(_), None) => Err(self.complaint(user, Param::DelayBound, "needs a `violation`")),
            (None, _) if self.own(&VIOLATION, user).is_some() => {
                Err(self.complaint(user, Param::Violation, "needs a `delay_bound`"))
            }
            (None, _) => {
                Ok(Guarantee::Exponent(QosExponent::new(self.theta(user).unwrap_or(0.0))?))
            }
        }
    }

    fn user(self, user: usize, loss: Decibels) -> Result<User, ModelError> {
        User::with_guarantee(loss, self.guarantee(user)?, ErrorRate::new(self.per(user))?)?
            .with_weight(self.own_weight(user).unwrap_or(1.0))?
            .with_min_rate(BitRate(self.min_rate(user).unwrap_or(0.0)))
    }

    /// A user's own error rate, or else the stage's.
    pub fn per(self, user: usize) -> f64 {
        self.own(&PER, user).unwrap_or(self.point.real(Param::Per))
    }

    /// The side of the square in which one station's users fall.
    pub fn cell_side(self) -> Meters {
        Meters(self.point.real(Param::Area) / self.point.real(Param::LaaNodes).sqrt())
    }

    fn surroundings(self) -> Result<LossModel, ModelError> {
        let carrier = Hertz(self.point.real(Param::Carrier));
        let channel = match self.point.optional(Param::Channel) {
            Some(propagation) => Some((propagation, Channel::new(propagation, carrier)?)),
            None => None,
        };
        Ok(LossModel { channel, fading: self.point.choice(Param::Fading)? })
    }

    fn loss(self, around: &LossModel, drop: u64, user: usize) -> Result<Decibels, ModelError> {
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
            (None, None) => return Err(invalid(Param::Channel, "has no value here")),
        };
        Ok(Decibels(loss + draw.fading_loss(around.fading).0))
    }

    pub fn place(self, drop: u64) -> Result<Vec<PlacedUser>, ModelError> {
        let around = self.surroundings()?;
        let mut users = Vec::with_capacity(self.count());
        for user in 0..self.count() {
            let loss = self.loss(&around, drop, user)?;
            let covered = Some(self.user(user, loss)?).filter(|_| loss.0.is_finite());
            users.push(PlacedUser { covered, loss });
        }
        Ok(users)
    }
}
