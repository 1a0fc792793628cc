//! What a grid multiplies: an axis on its own, or several that step side by side.

use super::point::Point;
use crate::base::Value;
use crate::input::Axis;
use crate::vocabulary::Param;

#[derive(Debug, Clone)]
pub(super) struct GridDimension<'a> {
    /// At least one, and all of one length. No two steps are alike in all of them.
    members: Vec<(Param, &'a Axis)>,
    /// Those that have each value once, and so tell the steps apart on their own.
    telling: Vec<Param>,
}

impl<'a> GridDimension<'a> {
    pub fn new(members: Vec<(Param, &'a Axis)>) -> Self {
        let is_alone = members.len() == 1;
        let telling = members.iter().filter(|(_, it)| is_alone || repeated_step(&[it]).is_none());
        Self { telling: telling.map(|member| member.0).collect(), members }
    }

    pub fn steps(&self) -> u64 {
        self.members[0].1.count()
    }

    pub fn params(&self) -> impl Iterator<Item = Param> {
        self.members.iter().map(|member| member.0)
    }

    pub fn set(&self, point: &mut Point, step: u64) {
        for &(param, axis) in &self.members {
            point.set(param, axis.value(step));
        }
    }

    fn axes_of(&self, params: &[Param]) -> Vec<&'a Axis> {
        self.members.iter().filter(|it| params.contains(&it.0)).map(|it| it.1).collect()
    }

    /// Whether an earlier step differs from this one only in what the resolved `point` ignores.
    pub fn repeats_earlier(&self, step: u64, point: &Point) -> bool {
        if step == 0 || self.telling.iter().any(|&param| point.has(param)) {
            return false;
        }
        let used: Vec<Param> = self.params().filter(|&param| point.has(param)).collect();
        let axes = self.axes_of(&used);
        used.len() < self.members.len()
            && (0..step).any(|earlier| axes.iter().all(|it| it.value(earlier) == it.value(step)))
    }

    /// The sum over its steps of the product of the `multipliers` that it has.
    pub fn weight(&self, multipliers: &[Param]) -> f64 {
        let axes = self.axes_of(multipliers);
        if axes.is_empty() {
            return self.steps() as f64;
        }
        (0..self.steps()).map(|step| product_at(&axes, step)).sum()
    }

    /// The steps at which it makes all that it has of these `counts` 0; none if it has none.
    pub fn steps_without(&self, counts: &[Param]) -> Vec<u64> {
        let axes = self.axes_of(counts);
        let steps = 0..if axes.is_empty() { 0 } else { self.steps() };
        steps.filter(|&step| axes.iter().all(|it| it.value(step) == Value::Int(0))).collect()
    }

    /// As [`Self::weight`], without the steps that may have no station.
    pub fn weight_with_stations(&self, multipliers: &[Param]) -> f64 {
        let axes = self.axes_of(multipliers);
        let empty = self.steps_without(&[Param::LaaNodes]).into_iter();
        self.weight(multipliers) - empty.map(|step| product_at(&axes, step)).sum::<f64>()
    }
}

fn product_at(axes: &[&Axis], step: u64) -> f64 {
    axes.iter().filter_map(|axis| axis.value(step).number()).product()
}

/// The first step at which axes of one length all have the values of an earlier step.
pub fn repeated_step(axes: &[&Axis]) -> Option<u64> {
    if axes.iter().any(|axis| matches!(axis, Axis::Range(_))) {
        return None;
    }
    let mut seen = std::collections::HashSet::new();
    (0..axes.first()?.count()).find(|&step| {
        !seen.insert(axes.iter().map(|axis| axis.value(step).to_string()).collect::<Vec<_>>())
    })
}
