//! The canonical text of a stage: the same for any spelling, order, comments and names. It keys
//! the cache and travels in the dataset.

use super::{Body, Manifest};
use crate::FORMAT;
use crate::dataset::Recipe;
use crate::input::axis::Axis;
use crate::input::quantity;
use crate::input::users::Users;
use crate::plan::Grid;
use crate::store::sha256;
use crate::value::{Unit, Value};
use crate::vocabulary::Param;

/// A value in TOML.
pub(super) fn literal(value: &Value, unit: Unit) -> String {
    let text = quantity::write(value, unit);
    if value.text().is_none() && !text.contains(' ') {
        text
    } else {
        serde_json::json!(text).to_string().replace('\u{7f}', "\\u007f")
    }
}

/// A users file's canonical name and text.
fn users_file(users: &Users) -> (String, String) {
    let text = users.to_csv();
    (format!("users-{}.csv", &sha256(text.as_bytes())[..32]), text)
}

fn axis(param: Param, axis: &Axis) -> String {
    let literal = |value: Value| literal(&value, param.column(crate::Role::Axis).unit);
    match axis {
        Axis::List(values) if values.len() == 1 => literal(axis.value(0)),
        Axis::List(_) => format!("[{}]", axis.values().map(literal).collect::<Vec<_>>().join(", ")),
        Axis::Range(range) => {
            let (from, to) = (literal(axis.value(0)), literal(axis.value(range.points - 1)));
            let scale = if range.is_log { "log" } else { "linear" };
            format!("{{ from = {from}, to = {to}, points = {}, scale = \"{scale}\" }}", range.points)
        }
    }
}

pub(super) fn grid_definition(grid: &Grid) -> String {
    // A default need not be said, unless it overrides a preset or another stage.
    let has_preset = [Param::LaaClass, Param::WifiAccess].iter().any(|preset| grid.axes.contains_key(preset));
    let goes_unsaid = |param: Param, axis: &Axis| {
        let may_override = grid.link.is_some() || has_preset && (Param::LaaWindow..=Param::WifiDefer).contains(&param);
        axis.count() == 1 && axis.value(0) == *param.default() && !may_override
    };
    let said = grid.axes.iter().filter(|&(&param, axis)| !goes_unsaid(param, axis));
    let mut text: String =
        said.map(|(&param, values)| format!("{} = {}\n", param.name(), axis(param, values))).collect();
    if let Some(users) = &grid.users {
        text += &format!("users_file = \"{}\"\n", users_file(users).0);
    }
    if let Some(link) = &grid.link {
        let taken = link.parameters.iter().filter(|(_, linked)| linked.is_taken);
        let taken: Vec<String> =
            taken.map(|(param, linked)| format!("{} = \"{}\"", param.name(), linked.column)).collect();
        if !taken.is_empty() {
            text += &format!("take = {{ {} }}\n", taken.join(", "));
        }
        text += &link.filter.definition("where");
    }
    text
}

impl Manifest {
    /// A stage's ancestors and then the stage, each after its own inputs.
    pub(crate) fn lineage(&self, stage: usize) -> Vec<usize> {
        fn visit(manifest: &Manifest, stage: usize, order: &mut Vec<usize>) {
            if !order.contains(&stage) {
                manifest.stages[stage].inputs.iter().for_each(|input| visit(manifest, input.1, order));
                order.push(stage);
            }
        }
        let mut order = Vec::new();
        visit(self, stage, &mut order);
        order
    }

    pub fn recipe(&self, stage: usize) -> Recipe {
        let lineage = self.lineage(stage);
        let name = |index: usize| match lineage.iter().position(|&it| it == index) {
            Some(position) if index != stage => format!("input{}", position + 1),
            _ => "result".to_owned(),
        };
        let mut recipe = Recipe { manifest: format!("format = {FORMAT}\n"), ..Recipe::default() };
        for &index in &lineage {
            let stage = &self.stages[index];
            let inputs: String =
                stage.inputs.iter().map(|(key, input)| format!("{key} = \"{}\"\n", name(*input))).collect();
            recipe.manifest +=
                &format!("\n[stages.{}]\nkind = \"{}\"\n{inputs}{}", name(index), stage.kind, stage.definition);
            if let Body::Grid(Grid { users: Some(users), .. }) = &stage.body {
                recipe.files.extend([users_file(users)]);
            }
        }
        recipe
    }
}
