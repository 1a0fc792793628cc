//! The keys of a manifest that the engine reads.

use crate::input::own;
use crate::stages::derived::{DerivedKind, LABELLED};
use crate::syntax::Choice;
use crate::syntax::keys::{Form, Key, Section, optional, required};

pub const FORMAT: Key = required(
    "format",
    Form::Format,
    "The format of the manifest: 2, or 1 for the reach that parameters had in the first release",
);
pub const PARAMETERS: Key =
    optional("parameters", Form::Parameters, "Parameters for every stage that uses them");
pub const STAGES: Key = required("stages", Form::Stages, "The stages, by name");
pub const TOLERANCES: Key = optional(
    "tolerances",
    Form::NamedValuesOr(TOLERANCE),
    "For `check`: a relative tolerance for a column, or for the `default` (1e-9)",
);

/// The top of a manifest that has no page, such as a recipe.
pub const WITHOUT_A_PAGE: &Section =
    &Section { title: "The top of a manifest", keys: &[FORMAT, PARAMETERS, STAGES, TOLERANCES] };

pub(super) const TOLERANCE: &Section = &Section {
    title: "A tolerance, where one number is not enough",
    keys: &[
        optional(
            "relative",
            Form::Number,
            "A difference up to this share of the larger value passes",
        ),
        optional("absolute", Form::Value, "A difference up to this passes too"),
    ],
};

pub(super) const GRID: &Section = &Section {
    title: "Stages of the kinds `analysis`, `simulation` and `allocation`, \
            besides their parameters",
    keys: &[
        required("kind", Form::Text, "The kind of stage"),
        optional(
            "together",
            Form::NameGroups,
            "Axes of one length that step side by side and do not multiply, as in \
             `[\"laa_nodes\", \"wifi_nodes\"]`; for several groups, a list of such lists",
        ),
        optional(
            "from",
            Form::Text,
            "A stage whose rows become points: its parameters carry over, and this stage's own win",
        ),
        optional(
            "take",
            Form::Mapping,
            "With `from`: parameters to take from result columns, as in \
             `{ arrival_rate = \"effective_capacity\" }`",
        ),
        optional("where", Form::Filter, "With `from`: the rows to use"),
    ],
};

/// The sections below the top that the engine reads, in the order of the reference.
pub fn sections() -> Vec<&'static Section> {
    let derived = DerivedKind::all().map(DerivedKind::keys);
    [TOLERANCE, GRID].into_iter().chain(derived).chain([LABELLED, own::KEYS]).collect()
}
