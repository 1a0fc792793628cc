//! The keys of a figure, and what they choose between.

use effcap_engine::input::Spacing;
use effcap_engine::syntax::Choice;
use effcap_engine::syntax::keys::{Form, Section, optional, required};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum FigureKind {
    #[default]
    Lines,
    Heatmap,
}

impl Choice for FigureKind {
    const OPTIONS: &'static [(&'static str, Self)] =
        &[("lines", Self::Lines), ("heatmap", Self::Heatmap)];
}

impl FigureKind {
    /// The keys that no other kind has.
    pub fn own_keys(self) -> &'static [&'static str] {
        match self {
            Self::Lines => {
                &["x_scale", "y_scale", "x_range", "y_range", "series", "style", "band", "layers"]
            }
            Self::Heatmap => &["color", "color_label", "color_scale", "color_range", "center"],
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Line,
    Points,
    LinePoints,
    Guide,
}

impl Choice for Style {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("line", Self::Line),
        ("points", Self::Points),
        ("line-points", Self::LinePoints),
        ("guide", Self::Guide),
    ];
}

pub(super) const FIGURE: &Section = &Section {
    title: "Figures",
    keys: &[
        optional("kind", Form::Choice(FigureKind::names), "`lines` (the default) or `heatmap`"),
        optional("title", Form::Text, "Drawn above the figure"),
        optional("caption", Form::Text, "Printed below the figure"),
        optional("stage", Form::Text, "The stage to draw, unless each layer names its own"),
        optional("where", Form::Filter, "The rows to draw, in every layer"),
        required("x", Form::Text, "The column along the horizontal axis"),
        optional(
            "y",
            Form::Text,
            "The column along the vertical axis, unless each layer names its own",
        ),
        optional("x_label", Form::Text, "Replaces the column's label; the unit is added"),
        optional("y_label", Form::Text, "Replaces the column's label; the unit is added"),
        optional("panels", Form::Names, "Columns whose values get a panel each"),
        optional("x_scale", Form::Choice(Spacing::names), "Lines: `linear` (the default) or `log`"),
        optional("y_scale", Form::Choice(Spacing::names), "Lines: `linear` (the default) or `log`"),
        optional("x_range", Form::Pair, "Lines: the two ends of the axis"),
        optional("y_range", Form::Pair, "Lines: the two ends of the axis"),
        optional(
            "series",
            Form::Names,
            "Lines: columns whose values get a colour and a dash each; any other axis that \
             varies is added",
        ),
        optional(
            "style",
            Form::Choice(Style::names),
            "Lines: the style of a layer that names none",
        ),
        optional("band", Form::Pair, "Lines: the band of a layer that names none"),
        optional("layers", Form::List(LAYER), "Lines: several stages or columns in one figure"),
        optional(
            "color",
            Form::Text,
            "Heat map: the column to show; any other axis that varies adds panels",
        ),
        optional("color_label", Form::Text, "Heat map: replaces that column's label"),
        optional(
            "color_scale",
            Form::Choice(Spacing::names),
            "Heat map: `linear` (the default) or `log`",
        ),
        optional("color_range", Form::Pair, "Heat map: the two ends of the colour bar"),
        optional("center", Form::Value, "Heat map: the value at which two colours meet"),
    ],
};

pub(super) const LAYER: &Section = &Section {
    title: "Layers of a figure",
    keys: &[
        optional("label", Form::Text, "The layer's name in the legend"),
        optional("stage", Form::Text, "The stage to draw"),
        optional("where", Form::Filter, "The rows to draw"),
        optional("x", Form::Text, "Replaces the figure's `x`"),
        optional("y", Form::Text, "Replaces the figure's `y`"),
        optional("series", Form::Names, "Replaces the figure's `series`"),
        optional(
            "style",
            Form::Choice(Style::names),
            "`line` (the default), `points`, `line-points`, or `guide` for a thin line; \
             points get the column's `_low` and `_high` as error bars",
        ),
        optional("band", Form::Pair, "Two columns to shade between"),
        optional(
            "look",
            Form::Number,
            "1 to 7: starts at the colour, dash and marker of that series of a figure, to \
             match another figure",
        ),
    ],
};
