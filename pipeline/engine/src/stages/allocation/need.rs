//! What has to be measured for a user.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use super::population::CellUsers;

/// A user's guarantee, as far as it calls for a measurement of its own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Question {
    /// Under θ = 0.
    Throughput,
    /// Under any other θ.
    Curve,
    LargestLoad {
        bound: f64,
        violation: f64,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Need {
    pub question: Question,
    pub per: f64,
}

/// Its numbers are finite, and none is −0.
impl Eq for Need {}

impl Hash for Need {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.per.to_bits().hash(state);
        if let Question::LargestLoad { bound, violation } = self.question {
            [bound, violation].map(f64::to_bits).hash(state);
        }
    }
}

impl Need {
    pub fn of(users: CellUsers, user: usize) -> Self {
        let question = match users.delay_bound(user).zip(users.violation(user)) {
            Some((bound, violation)) => Question::LargestLoad { bound, violation },
            None if users.theta(user).is_some_and(|theta| theta > 0.0) => Question::Curve,
            None => Question::Throughput,
        };
        Self { question, per: users.per(user) + 0.0 }
    }

    /// The distinct needs of a cell, each with the users that have it, in order.
    pub fn all(users: CellUsers) -> Vec<(Self, Vec<usize>)> {
        if users.file.is_none() {
            return vec![(Self::of(users, 0), (0..users.count()).collect())];
        }
        let (mut all, mut places) = (Vec::new(), HashMap::new());
        for user in 0..users.count() {
            let need = Self::of(users, user);
            let place = *places.entry(need).or_insert_with(|| {
                all.push((need, Vec::new()));
                all.len() - 1
            });
            all[place].1.push(user);
        }
        all
    }
}
