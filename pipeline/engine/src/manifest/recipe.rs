//! The canonical text of a stage: the same for any spelling, order, comments and names. It keys
//! the cache and travels in the dataset.

use super::stage::Stage;
use crate::base::ManifestFormat;
use crate::dataset::Recipe;
use crate::input::Axis;
use crate::plan::{Feed, Grid};
use crate::stages::Computation;
use crate::syntax::quoted;
use crate::vocabulary::Param;

/// A default need not be said, unless it overrides a preset or another stage. On a site it may
/// override the presets of single radios, or a layout.
fn goes_unsaid(grid: &Grid, param: Param, axis: &Axis) -> bool {
    let has_preset = grid.axes.keys().any(|given| given.declaration().is_preset);
    let may_override = grid.feed.is_some()
        || grid.is_site()
        || has_preset && param.declaration().may_override_a_preset;
    axis.count() == 1 && axis.value(0) == *param.default() && !may_override
}

fn feed_definition(feed: &Feed) -> String {
    let taken = feed.parameters.iter().filter(|(_, fed)| fed.is_taken);
    let taken: Vec<String> = taken
        .map(|(param, fed)| format!("{} = {}", param.name(), quoted(&fed.column.name)))
        .collect();
    let take = if taken.is_empty() {
        String::new()
    } else {
        format!("take = {{ {} }}\n", taken.join(", "))
    };
    take + &feed.filter.definition("where")
}

/// The grid's lines. Its tables are added to the recipe's files.
fn grid_definition(grid: &Grid, recipe: &mut Recipe) -> String {
    let mut text = String::new();
    let mut axes = grid.axes.clone();
    axes.retain(|&param, axis| !goes_unsaid(grid, param, axis));
    for (&param, axis) in &axes {
        text += &format!("{} = {}\n", param.name(), axis.definition(param));
    }
    if !grid.together.is_empty() {
        let groups: Vec<Vec<&str>> =
            grid.together.iter().map(|group| group.iter().map(|it| it.name()).collect()).collect();
        text += &format!("together = {groups:?}\n");
    }
    for (param, table) in &grid.tables {
        let (name, contents) = table.canonical();
        text += &format!("{} = \"{name}\"\n", param.name());
        recipe.files.insert(name, contents);
        recipe.files.extend(table.traces.iter().map(|it| (it.name.clone(), it.text.clone())));
    }
    text.extend(grid.feed.as_ref().map(feed_definition));
    text
}

/// A stage's ancestors and then the stage, each after its own inputs.
pub(super) fn lineage(stages: &[Stage], stage: usize) -> Vec<usize> {
    fn visit(stages: &[Stage], stage: usize, order: &mut Vec<usize>) {
        if !order.contains(&stage) {
            for input in &stages[stage].inputs {
                visit(stages, input.stage, order);
            }
            order.push(stage);
        }
    }
    let mut order = Vec::new();
    visit(stages, stage, &mut order);
    order
}

fn name_in(lineage: &[usize], stage: usize) -> String {
    match lineage.iter().position(|&it| it == stage) {
        Some(position) if position + 1 < lineage.len() => format!("input{}", position + 1),
        _ => "result".to_owned(),
    }
}

/// It has the oldest format that can say it, so that its hash outlasts a manifest's upgrade.
pub(super) fn recipe(stages: &[Stage], stage: usize) -> Recipe {
    let lineage = lineage(stages, stage);
    let needs_format_2 = lineage.iter().any(|&index| stages[index].needs_format_2);
    let format = if needs_format_2 { ManifestFormat::Two } else { ManifestFormat::One };
    let mut recipe = Recipe::default();
    let mut text = format!("format = {}\n", format.number());
    for &index in &lineage {
        let stage = &stages[index];
        text += &format!(
            "\n[stages.{}]\nkind = \"{}\"\n",
            name_in(&lineage, index),
            stage.kind().name()
        );
        for input in &stage.inputs {
            text += &format!("{} = \"{}\"\n", input.key, name_in(&lineage, input.stage));
        }
        text += &match &stage.computation {
            Computation::Grid(grid) => grid_definition(grid, &mut recipe),
            Computation::Derived(derived) => derived.definition(),
            Computation::Table(table) => {
                recipe.files.insert(table.carried_name.clone(), table.carried_text.clone());
                format!("file = \"{}\"\n", table.carried_name)
            }
        };
    }
    Recipe { manifest: text, ..recipe }
}

/// Whether `stored`, in today's canonical form, is the recipe of this stage. An earlier release may
/// have had fewer results where the manifest asks for all.
pub(super) fn is_recipe_of(stages: &[Stage], stage: usize, stored: &Recipe) -> bool {
    let current = recipe(stages, stage);
    let (ours, theirs) =
        (current.manifest.split("\n[stages."), stored.manifest.split("\n[stages."));
    let lineage = lineage(stages, stage).into_iter().map(|index| Some(&stages[index]));
    let mut sections = [None].into_iter().chain(lineage).zip(ours.clone().zip(theirs.clone()));
    ours.count() == theirs.count()
        && sections.all(|(stage, (ours, theirs))| match stage.map(|stage| &stage.computation) {
            Some(Computation::Derived(derived)) if derived.has_default_columns => {
                without_columns(ours).eq(without_columns(theirs))
            }
            _ => ours == theirs,
        })
}

fn without_columns(section: &str) -> impl Iterator<Item = &str> {
    section.lines().filter(|line| !line.starts_with("columns = "))
}
