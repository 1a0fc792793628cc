//! The keys of each part of a manifest, for parsing, the JSON Schema and the reference page.

use self::Form::{
    Cells, Choice, Filter, List, Mapping, Named, Names, Number, Pair, Parameters, Stages, Text, Tolerances, Value,
};
use crate::error::Result;
use crate::input::node::Node;

/// The limit on stages, and on figures, tables, values and claims.
pub const MAX_ENTRIES: usize = 1000;

pub const SCALES: &[&str] = &["linear", "log"];
pub const STYLES: &[&str] = &["line", "points", "line-points", "guide"];
pub const STATISTICS: &[&str] = &["only", "min", "max", "mean", "median", "count", "extreme"];

/// What a key's value looks like.
#[derive(Debug, Clone, Copy)]
pub enum Form {
    Text,
    Number,
    /// One value of a column, with its unit.
    Value,
    Choice(&'static [&'static str]),
    Names,
    Pair,
    Filter,
    Mapping,
    Cells,
    Named(&'static Section),
    List(&'static Section),
    Parameters,
    Stages,
    Tolerances,
}

#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    pub form: Form,
    pub is_required: bool,
    pub help: &'static str,
}

#[derive(Debug)]
pub struct Section {
    pub title: &'static str,
    pub keys: &'static [Key],
}

impl Section {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.keys.iter().map(|key| key.name)
    }
}

/// Refuses a table that has a key too many or too few.
pub(crate) fn check(table: &Node, section: &Section) -> Result<()> {
    table.only(section.names())?;
    section.keys.iter().filter(|key| key.is_required).try_for_each(|key| table.require(key.name).map(drop))
}

const fn required(name: &'static str, form: Form, help: &'static str) -> Key {
    Key { name, form, is_required: true, help }
}

const fn optional(name: &'static str, form: Form, help: &'static str) -> Key {
    Key { name, form, is_required: false, help }
}

pub const SECTIONS: &[&Section] =
    &[MANIFEST, TOLERANCE, GRID, SUMMARY, GAIN, COMPARE, BEST, FIGURE, LAYER, TABLE, CELL, VALUE, CLAIM];

#[rustfmt::skip]
pub const MANIFEST: &Section = &Section { title: "The top of a manifest", keys: &[
    required("format", Number, "The format of the manifest: 1"),
    optional("title", Text, "The heading of the experiment's page"),
    optional("summary", Text,
        "The answer in a sentence or two; it opens the page and stands in the main report's index"),
    optional("text", Text, "The body of the page, in Markdown"),
    optional("overview", Text, "Markdown for the opening of the main report"),
    optional("assumptions", Text, "Markdown for the main report's section on assumptions"),
    optional("order", Number, "The experiment's place in the main report; the lowest comes first"),
    optional("parameters", Parameters, "Parameters for every stage that uses them"),
    required("stages", Stages, "The stages, by name"),
    optional("figures", Named(FIGURE), "The figures, by name"),
    optional("tables", Named(TABLE), "The tables, by name"),
    optional("values", Named(VALUE), "Numbers from the datasets, by name, for use in text"),
    optional("claims", Named(CLAIM), "Statements about the datasets, by name, that `run` and `check` judge"),
    optional("tolerances", Tolerances, "For `check`: a relative tolerance for a column, or for the `default` (1e-9)"),
] };

#[rustfmt::skip]
pub const TOLERANCE: &Section = &Section { title: "A tolerance, where one number is not enough", keys: &[
    optional("relative", Number, "A difference up to this share of the larger value passes"),
    optional("absolute", Value, "A difference up to this passes too"),
] };

#[rustfmt::skip]
pub const GRID: &Section = &Section { title: "Stages of the kinds `analysis`, `simulation` and `allocation`, besides their parameters", keys: &[
    required("kind", Text, "The kind of stage"),
    optional("from", Text, "A stage whose rows become points: its parameters carry over, and this stage's own win"),
    optional("take", Mapping,
        "With `from`: parameters to take from result columns, as in `{ arrival_rate = \"effective_capacity\" }`"),
    optional("where", Filter, "With `from`: the rows to use"),
] };

#[rustfmt::skip]
pub const SUMMARY: &Section = &Section { title: "Stages of the kind `summary`", keys: &[
    required("kind", Text,
        "`summary`: a row for each group, with `_count` (the rows that are not null), `_mean` and its 95% interval, `_min`, `_p05`, `_median`, `_p95` and `_max` of each column; `reliable` and `delay_reliable` hold if they do in every row"),
    required("from", Text, "The stage to summarise"),
    optional("where", Filter, "The rows to use"),
    optional("by", Names, "The columns that make a group; by default every axis but `drop`"),
    optional("columns", Names, "The columns to summarise; by default every result"),
] };

#[rustfmt::skip]
pub const GAIN: &Section = &Section { title: "Stages of the kind `gain`", keys: &[
    required("kind", Text,
        "`gain`: each row beside its baseline row, with `_baseline` and `_gain` (their ratio less 1) of each column"),
    required("from", Text, "The stage that has both"),
    optional("where", Filter, "The rows to use, baselines included"),
    required("baseline", Filter,
        "One axis and its baseline value, or several values, as in `{ scheme = \"water-filling\" }`"),
    optional("only", Filter, "The rows to set against the baselines; by default all others"),
    optional("columns", Names, "The columns to compare; by default every result"),
] };

#[rustfmt::skip]
pub const COMPARE: &Section = &Section { title: "Stages of the kind `compare`", keys: &[
    required("kind", Text,
        "`compare`: the rows of two stages matched on their shared axes, with `_reference` and `_error` (their ratio less 1) of each column"),
    required("from", Text, "The stage under test"),
    required("reference", Text, "The stage that is taken as true"),
    optional("where", Filter, "The rows of `from` to use"),
    optional("columns", Names, "The columns to compare; by default every result of both"),
] };

#[rustfmt::skip]
pub const BEST: &Section = &Section { title: "Stages of the kind `best`", keys: &[
    required("kind", Text,
        "`best`: the best row of each group, the first of equals; where none meets the constraints, `feasible` is false"),
    required("from", Text, "The stage to search"),
    optional("where", Filter, "The rows to use"),
    optional("by", Names, "The columns that make a group; by default there is one group"),
    optional("maximize", Text, "The column to make largest"),
    optional("minimize", Text, "The column to make smallest"),
    optional("subject_to", Filter, "The constraints"),
] };

#[rustfmt::skip]
pub const FIGURE: &Section = &Section { title: "Figures", keys: &[
    optional("kind", Choice(&["lines", "heatmap"]), "`lines` (the default) or `heatmap`"),
    optional("title", Text, "Drawn above the figure"),
    optional("caption", Text, "Printed below the figure"),
    optional("stage", Text, "The stage to draw, unless each layer names its own"),
    optional("where", Filter, "The rows to draw, in every layer"),
    required("x", Text, "The column along the horizontal axis"),
    optional("y", Text, "The column along the vertical axis, unless each layer names its own"),
    optional("x_label", Text, "Replaces the column's label; the unit is added"),
    optional("y_label", Text, "Replaces the column's label; the unit is added"),
    optional("panels", Names, "Columns whose values get a panel each"),
    optional("x_scale", Choice(SCALES), "Lines: `linear` (the default) or `log`"),
    optional("y_scale", Choice(SCALES), "Lines: `linear` (the default) or `log`"),
    optional("x_range", Pair, "Lines: the two ends of the axis"),
    optional("y_range", Pair, "Lines: the two ends of the axis"),
    optional("series", Names,
        "Lines: columns whose values get a colour and a dash each; any other axis that varies is added"),
    optional("style", Choice(STYLES), "Lines: the style of a layer that names none"),
    optional("band", Pair, "Lines: the band of a layer that names none"),
    optional("layers", List(LAYER), "Lines: several stages or columns in one figure"),
    optional("color", Text, "Heat map: the column to show; any other axis that varies adds panels"),
    optional("color_label", Text, "Heat map: replaces that column's label"),
    optional("color_scale", Choice(SCALES), "Heat map: `linear` (the default) or `log`"),
    optional("color_range", Pair, "Heat map: the two ends of the colour bar"),
    optional("center", Value, "Heat map: the value at which two colours meet"),
] };

#[rustfmt::skip]
pub const LAYER: &Section = &Section { title: "Layers of a figure", keys: &[
    optional("label", Text, "The layer's name in the legend"),
    optional("stage", Text, "The stage to draw"),
    optional("where", Filter, "The rows to draw"),
    optional("x", Text, "Replaces the figure's `x`"),
    optional("y", Text, "Replaces the figure's `y`"),
    optional("series", Names, "Replaces the figure's `series`"),
    optional("style", Choice(STYLES),
        "`line` (the default), `points`, `line-points`, or `guide` for a thin line; points get the column's `_low` and `_high` as error bars"),
    optional("band", Pair, "Two columns to shade between"),
    optional("look", Number, "1 to 7: starts at the colour, dash and marker of that series of a figure, to match another figure"),
] };

#[rustfmt::skip]
pub const TABLE: &Section = &Section { title: "Tables", keys: &[
    optional("caption", Text, "Printed above the table"),
    required("stage", Text, "The stage to show"),
    optional("where", Filter, "The rows to show"),
    required("columns", Cells, "The columns: names, or tables of the keys below"),
    optional("across", Text, "A column whose values become headings; the last of `columns` fills them"),
] };

#[rustfmt::skip]
pub const CELL: &Section = &Section { title: "Columns of a table", keys: &[
    required("column", Text, "The column to show"),
    optional("label", Text, "Its heading"),
    optional("range", Pair, "Two columns to show in brackets after it"),
] };

#[rustfmt::skip]
pub const VALUE: &Section = &Section { title: "Values", keys: &[
    required("stage", Text, "The stage to read"),
    optional("where", Filter, "The rows to read"),
    required("column", Text, "The column to read"),
    optional("statistic", Choice(STATISTICS),
        "`only` (the default: the rows must agree), `min`, `max`, `mean`, `median`, `count`, or `extreme` for the largest magnitude"),
] };

#[rustfmt::skip]
pub const CLAIM: &Section = &Section { title: "Claims", keys: &[
    required("statement", Text, "The claim in words"),
    optional("source", Text,
        "Whose claim it is, such as `the paper`; claims with a source also stand in the main report"),
    optional("note", Text, "Printed after the evidence"),
    required("stage", Text, "The stage that decides it"),
    optional("where", Filter, "The rows that decide it"),
    required("column", Text, "The column that decides it"),
    optional("statistic", Choice(STATISTICS), "Test this statistic of the rows, rather than each row"),
    optional("at_least", Value, "A test: no value is below this"),
    optional("at_most", Value, "A test: no value is above this; it may go with `at_least`"),
    optional("equals", Value, "A test: every value is this, within `tolerance`"),
    optional("tolerance", Number, "For `equals`: the relative difference allowed"),
    optional("rises_with", Text, "A test: the column never falls along this axis, and ends higher"),
    optional("falls_with", Text, "A test: the column never rises along this axis, and ends lower"),
    optional("expect", Choice(&["holds", "fails"]), "`fails` records a finding: `check` then fails if the claim holds"),
] };
