//! The parameters that a stage passes on to one that takes its points `from` it.

use super::settings::{GivenAs, Precedence, Setting, Settings, parameter_names, parameters_in};
use crate::base::{Column, ManifestFormat, Result, Role};
use crate::input::Axis;
use crate::plan::FedParameter;
use crate::syntax::{Element, columns};
use crate::vocabulary::{GridKind, Param};

#[derive(Debug, Clone, Default)]
pub(super) struct Heritage {
    /// What the stage's rows were computed with.
    pub direct: Settings,
    /// What earlier stages were given, and a stage in between had no such parameter, or what the
    /// reference of a comparison was given. It passes on from format 2.
    pub indirect: Settings,
    /// Whether several rows may be the same point, as in the user's own table.
    pub may_repeat: bool,
}

/// What a new stage receives.
#[derive(Debug, Default)]
pub(super) struct Inheritance {
    pub settings: Settings,
    /// What would reach it under a later format.
    pub withheld: Settings,
    /// What it has no parameter for, but may pass on.
    pub passing: Settings,
}

/// The stage that inherits, and the one that it names under `from`.
pub(super) struct Heir<'a> {
    pub kind: GridKind,
    pub format: ManifestFormat,
    pub own: &'a Settings,
    pub from: &'a Element,
    pub input_columns: &'a [Column],
}

impl Heritage {
    /// With what the reference of a comparison adds.
    pub fn beside(mut self, reference: &Self) -> Self {
        self.may_repeat |= reference.may_repeat;
        for (&param, setting) in reference.direct.iter().chain(&reference.indirect) {
            if !self.direct.contains_key(&param) {
                self.indirect.entry(param).or_insert_with(|| setting.clone());
            }
        }
        self
    }

    /// Constants pass as they are, and what varies passes through the rows.
    pub fn pass_to(&self, heir: &Heir) -> Result<Inheritance> {
        let direct = self.direct.iter().map(|entry| (entry, ManifestFormat::One));
        let indirect = self.indirect.iter().map(|entry| (entry, ManifestFormat::Two));
        let mut inheritance = Inheritance::default();
        for ((&param, setting), since) in direct.chain(indirect) {
            if param.declaration().decides_columns || heir.own.contains_key(&param) {
                continue;
            }
            let is_inherited = since <= heir.format && param.reaches(heir.kind, heir.format);
            // An allocation that measures nothing passes it on, as it always has.
            if is_inherited && (param, heir.kind) == (Param::Precision, GridKind::Allocation) {
                inheritance.settings.extend(heir.receive(param, setting).map(|it| (param, it)));
                inheritance.passing.insert(param, setting.clone());
                continue;
            }
            if is_inherited {
                inheritance.settings.insert(param, heir.receive(param, setting)?);
                continue;
            }
            if param.is_taken_by(heir.kind) {
                inheritance.withheld.insert(param, setting.clone());
            }
            inheritance.passing.insert(param, setting.clone());
        }
        Ok(inheritance)
    }
}

impl Heir<'_> {
    fn receive(&self, param: Param, setting: &Setting) -> Result<Setting> {
        let given = match &setting.given {
            GivenAs::Axis(axis) if axis.count() > 1 => self.through_rows(param, axis)?,
            GivenAs::Fed(fed) => self.through_rows(param, &fed.samples)?,
            constant => constant.clone(),
        };
        Ok(Setting { given, place: self.from.place.clone(), precedence: Precedence::Inherited })
    }

    fn through_rows(&self, param: Param, samples: &Axis) -> Result<GivenAs> {
        let Some(column) = self.input_columns.iter().find(|it| it.name == param.name()) else {
            let name = param.name();
            return Err(self
                .from
                .error(format!("that stage's rows no longer tell `{name}`: give it here")));
        };
        Ok(GivenAs::Fed(Box::new(FedParameter {
            column: column.clone(),
            is_taken: false,
            samples: samples.clone(),
            place: self.from.place.clone(),
        })))
    }
}

/// Adds the parameters under `take` to a stage's `own`.
pub(super) fn add_taken(own: &mut Settings, take: &Element, input: &[Column]) -> Result<()> {
    take.only(parameter_names())?;
    for (param, element) in parameters_in(take)? {
        let (found, wanted) = (columns::one(element, input)?, param.column(Role::Setting));
        if !found.is_numeric()
            || found.holds != wanted.holds
            || found.unit.symbol() != wanted.unit.symbol()
        {
            return Err(element.error(format!(
                "`{}` does not hold numbers of the type and unit of `{}`",
                found.name, wanted.name
            )));
        }
        let place = element.place.clone();
        let samples = Axis::extremes(param);
        let fed =
            FedParameter { column: found.clone(), is_taken: true, samples, place: place.clone() };
        let setting =
            Setting { given: GivenAs::Fed(fed.into()), place, precedence: Precedence::Own };
        if own.insert(param, setting).is_some() {
            return Err(element.error("contradicts the value that the stage gives it"));
        }
    }
    Ok(())
}
