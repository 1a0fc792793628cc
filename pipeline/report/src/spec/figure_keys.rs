//! The keys of a figure, and what they choose between.

use effcap_engine::base::Result;
use effcap_engine::input::Spacing;
use effcap_engine::syntax::keys::{Form, Section, optional};
use effcap_engine::syntax::{Choice, Element};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum FigureKind {
    #[default]
    Lines,
    Bars,
    Cdf,
    Heatmap,
    Map,
}

impl Choice for FigureKind {
    const OPTIONS: &'static [(&'static str, Self)] = &[
        ("lines", Self::Lines),
        ("bars", Self::Bars),
        ("cdf", Self::Cdf),
        ("heatmap", Self::Heatmap),
        ("map", Self::Map),
    ];
}

impl FigureKind {
    /// Of the keys that not every kind has, those that this one has.
    #[rustfmt::skip]
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Lines => &[
                "x", "y", "x_scale", "y_scale", "x_range", "y_range", "series", "layers", "style",
                "band",
            ],
            Self::Bars => &["x", "y", "y_scale", "y_range", "series", "layers", "band"],
            Self::Cdf => &[
                "x", "x_scale", "y_scale", "x_range", "y_range", "series", "layers", "complement",
                "over",
            ],
            Self::Heatmap => &[
                "x", "y", "color", "color_label", "color_scale", "color_range", "color_unit",
                "center",
            ],
            Self::Map => &[
                "from", "value", "color_label", "color_scale", "color_range", "color_unit",
                "center",
            ],
        }
    }

    /// Refuses a key, of a figure or a layer, that belongs to other kinds.
    pub fn check_keys(self, table: &Element) -> Result<()> {
        for (key, element) in table.entries()? {
            let owners: Vec<Self> = Self::all().filter(|it| it.keys().contains(&&**key)).collect();
            if !owners.is_empty() && !owners.contains(&self) {
                let kinds: Vec<String> =
                    owners.iter().map(|kind| format!("`kind = \"{}\"`", kind.name())).collect();
                let kinds = kinds.join(" or ");
                return Err(element.error(format!("would be ignored: it belongs to {kinds}")));
            }
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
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

const SPACING: Form = Form::Choice(Spacing::names);

pub(super) const FIGURE: &Section = &Section {
    title: "Figures",
    keys: &[
        optional(
            "kind",
            Form::Choice(FigureKind::names),
            "`lines` (the default), `bars`, `cdf`, `heatmap` or `map`",
        ),
        optional("title", Form::Text, "Drawn above the figure"),
        optional("caption", Form::Text, "Printed below the figure"),
        optional("stage", Form::Text, "The stage to draw, unless each layer names its own"),
        optional("where", Form::Filter, "The rows to draw, in every layer"),
        optional("x", Form::Text, "The column along the horizontal axis; a map has none"),
        optional("y", Form::Text, "The column along the vertical axis; a CDF or a map has none"),
        optional("x_label", Form::Text, "Replaces the column's label; the unit is added"),
        optional("y_label", Form::Text, "Replaces the column's label; the unit is added"),
        optional("x_unit", Form::Text, "The unit of the axis, such as `ms`, `dBm` or `Mbit/s`"),
        optional("y_unit", Form::Text, "The unit of the axis, such as `ms`, `dBm` or `Mbit/s`"),
        optional("panels", Form::Names, "Columns whose values get a panel each"),
        optional("width", Form::Text, "The width on paper, such as `3.5 in`; also cm, mm or pt"),
        optional("height", Form::Text, "The height on paper; by default, what the contents need"),
        optional("font_size", Form::Value, "The size of text on paper; `8 pt` by default"),
        optional("formats", Form::Names, "Any of `svg`, `pdf` and `png`; SVG is always written"),
        optional("x_scale", SPACING, "Lines, CDF: `linear` (the default) or `log`"),
        optional("y_scale", SPACING, "Lines, bars, CDF: `linear` (the default) or `log`"),
        optional("x_range", Form::Pair, "Lines, CDF: the two ends of the axis"),
        optional("y_range", Form::Pair, "Lines, bars, CDF: the two ends of the axis"),
        optional(
            "series",
            Form::Names,
            "Lines, bars, CDF: columns whose values get a colour and a pattern each; any other \
             axis that varies is added",
        ),
        optional("layers", Form::List(LAYER), "Lines, bars, CDF: several stages or columns"),
        optional("style", Form::Choice(Style::names), "Lines: the style of a layer without one"),
        optional(
            "band",
            Form::Pair,
            "Lines: the band of a layer without one. Bars: two columns to show as the interval",
        ),
        optional(
            "complement",
            Form::Value,
            "CDF: `true` shows the share of rows above each value, and not up to it",
        ),
        optional(
            "over",
            Form::Names,
            "CDF: the axes whose rows make up one curve; by default drops, users and links, or \
             without those every axis that is no series or panel",
        ),
        optional(
            "color",
            Form::Text,
            "Heat map: the column to show; any other axis that varies adds panels",
        ),
        optional("from", Form::Text, "Map: the stage that has a row for each link"),
        optional("value", Form::Text, "Map: the column that colours the links"),
        optional("color_label", Form::Text, "Heat map, map: replaces that column's label"),
        optional("color_scale", SPACING, "Heat map, map: `linear` (the default) or `log`"),
        optional("color_range", Form::Pair, "Heat map, map: the two ends of the colour bar"),
        optional("color_unit", Form::Text, "Heat map, map: the unit of the colour bar"),
        optional("center", Form::Value, "Heat map, map: the value at which two colours meet"),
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
