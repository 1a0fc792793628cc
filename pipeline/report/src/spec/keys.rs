//! The keys at the top of a manifest, and the sections below it.

use effcap_engine::manifest::keys;
use effcap_engine::syntax::keys::{Form, Section, optional};

use super::claim::CLAIM;
use super::figure_keys::{FIGURE, LAYER};
use super::listing::{LISTED_COLUMN, TABLE};
use super::reading::VALUE;

pub const MANIFEST: &Section = &Section {
    title: "The top of a manifest",
    keys: &[
        keys::FORMAT,
        optional("title", Form::Text, "The heading of the experiment's page"),
        optional(
            "summary",
            Form::Text,
            "The answer in a sentence or two; it opens the page and stands in the main \
             report's index",
        ),
        optional("text", Form::Text, "The body of the page, in Markdown"),
        optional("overview", Form::Text, "Markdown for the opening of the main report"),
        optional(
            "assumptions",
            Form::Text,
            "Markdown for the main report's section on assumptions",
        ),
        optional(
            "order",
            Form::Number,
            "The experiment's place in the main report; the lowest comes first",
        ),
        keys::PARAMETERS,
        keys::STAGES,
        optional("figures", Form::Named(FIGURE), "The figures, by name"),
        optional("tables", Form::Named(TABLE), "The tables, by name"),
        optional(
            "values",
            Form::Named(VALUE),
            "Numbers from the datasets, by name, for use in text",
        ),
        optional(
            "claims",
            Form::Named(CLAIM),
            "Statements about the datasets, by name, that `run` and `check` judge",
        ),
        keys::TOLERANCES,
    ],
};

/// Every section, in the order of the reference.
pub fn sections() -> Vec<&'static Section> {
    let of_the_page = [FIGURE, LAYER, TABLE, LISTED_COLUMN, VALUE, CLAIM];
    [MANIFEST].into_iter().chain(keys::sections()).chain(of_the_page).collect()
}
