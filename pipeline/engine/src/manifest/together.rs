//! `together`: axes that step side by side.

use super::settings::{GivenAs, Settings, parameter_names};
use crate::base::{Result, excerpt};
use crate::input::Axis;
use crate::plan::repeated_step;
use crate::syntax::{Element, Shape, quantity, suggest};
use crate::vocabulary::Param;

pub(super) const KEY: &str = "together";

/// The groups that a stage names, before it is known whether they are its axes.
#[derive(Debug, Default)]
pub(super) struct Pairings<'a>(Vec<Pairing<'a>>);

#[derive(Debug)]
struct Pairing<'a> {
    /// In the order of the table of parameters.
    params: Vec<Param>,
    element: &'a Element,
}

fn is_a_group(item: &Element) -> bool {
    match &item.shape {
        Shape::Scalar(text) => text.contains(','),
        Shape::List(_) | Shape::Table(_) => true,
    }
}

fn parameter(name: &str, item: &Element) -> Result<Param> {
    Param::named(name).ok_or_else(|| {
        let hint = suggest(name, parameter_names());
        item.error(format!("there is no parameter `{}`; {hint}", excerpt(name)))
    })
}

impl<'a> Pairing<'a> {
    /// From a list of names, or one text with commas.
    fn parse(element: &'a Element) -> Result<Self> {
        let mut params = Vec::new();
        for item in element.items() {
            for name in item.text()?.split(',') {
                params.push(parameter(name.trim(), item)?);
            }
        }
        if params.len() < 2 {
            return Err(element.error("expected two or more axes, to step side by side"));
        }
        params.sort();
        Ok(Self { params, element })
    }

    fn axis<'s>(&self, param: Param, settings: &'s Settings) -> Result<&'s Axis> {
        let reason = match settings.get(&param).map(|setting| &setting.given) {
            Some(GivenAs::Axis(axis)) if axis.count() > 1 => return Ok(axis),
            Some(GivenAs::Axis(_)) => "it has one value, which every point gets anyway",
            Some(GivenAs::Table(_)) => "it names a file",
            Some(GivenAs::Fed(_)) => "it comes with each row under `from`",
            None => "the stage is given no values for it, or has no use for them",
        };
        Err(self.element.error(format!("`{}` is no axis of this stage: {reason}", param.name())))
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        let axes = self.params.iter().map(|&param| self.axis(param, settings));
        let axes = axes.collect::<Result<Vec<&Axis>>>()?;
        let members = self.params.iter().zip(&axes);
        if axes.iter().any(|axis| axis.count() != axes[0].count()) {
            let lengths = members.map(|(it, axis)| format!("`{}` has {}", it.name(), axis.count()));
            return Err(self.element.error(format!(
                "axes that step side by side need equally many values, but {}",
                lengths.collect::<Vec<_>>().join(" and ")
            )));
        }
        let Some(step) = repeated_step(&axes) else { return Ok(()) };
        let values = members.map(|(param, axis)| {
            let value = quantity::write(&axis.value(step), param.domain().unit());
            format!("`{}` {value}", param.name())
        });
        let values = values.collect::<Vec<_>>().join(" with ");
        Err(self.element.error(format!("{values} is given twice")))
    }
}

impl<'a> Pairings<'a> {
    /// Those of a stage's `table`.
    pub fn parse(table: &'a Element) -> Result<Self> {
        let Some(element) = table.get(KEY) else { return Ok(Self::default()) };
        let items = element.items();
        let pairings = match items.iter().filter(|item| is_a_group(item)).count() {
            0 => vec![Pairing::parse(element)?],
            all if all == items.len() => items.iter().map(Pairing::parse).collect::<Result<_>>()?,
            _ => return Err(element.error("expected a list of names, or a list of such lists")),
        };
        let pairings = Self(pairings);
        let params = pairings.params();
        match (1..params.len()).find(|&index| params[..index].contains(&params[index])) {
            Some(index) => {
                Err(element.error(format!("`{}` is listed twice", params[index].name())))
            }
            None => Ok(pairings),
        }
    }

    pub fn params(&self) -> Vec<Param> {
        self.0.iter().flat_map(|pairing| pairing.params.clone()).collect()
    }

    /// The groups in canonical order, if they fit all that the stage is given.
    pub fn groups(&self, settings: &Settings) -> Result<Vec<Vec<Param>>> {
        for pairing in &self.0 {
            pairing.check(settings)?;
        }
        let paired = self.params();
        // A shared axis may repeat a value for the sake of another stage.
        for (_, setting) in settings.iter().filter(|(param, _)| !paired.contains(param)) {
            if let GivenAs::Axis(axis) = &setting.given
                && let Some(step) = repeated_step(&[axis])
            {
                return Err(setting.place.error(format!(
                    "the value {} is given twice, and not every stage names it under `{KEY}`",
                    axis.value(step)
                )));
            }
        }
        let mut groups: Vec<Vec<Param>> = self.0.iter().map(|it| it.params.clone()).collect();
        groups.sort();
        Ok(groups)
    }
}
