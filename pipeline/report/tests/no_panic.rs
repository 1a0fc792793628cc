//! No input makes a parser panic: each gives a value, or an error for the user.

use effcap_engine::base::Result;
use effcap_engine::input::attached::{self, GivenFile};
use effcap_engine::manifest::Manifest;
use effcap_engine::project::Reporter;
use effcap_engine::syntax::parse_arguments;
use effcap_engine::vocabulary::{GridKind, Param, TableKind};
use effcap_report::MarkdownReporter;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const MANIFEST: &str = r#"format = 1
summary = "{{v}}"
text = "{{figure:f}} {{table:t}}"
parameters = { theta = { from = 1e-6, to = 1e-4, points = 3, scale = "log" }, slot = "9 us" }
[stages]
a = { kind = "analysis", laa_nodes = "1..3", backoff = ["fcw", "vcw"] }
b = { kind = "best", from = "a", by = ["theta"], maximize = "throughput", subject_to = { laa_share = ">= 0.1" } }
c = { kind = "simulation", from = "b", take = { arrival_rate = "throughput" } }
d = { kind = "compare", from = "a", reference = "c" }
e = { kind = "allocation", users_file = "u", scheme = ["equal", "proposed"] }
g = { kind = "gain", from = "e", baseline = { scheme = "equal" } }
h = { kind = "summary", from = "g", columns = ["jain_index"] }
[figures]
f = { x = "theta", y = "throughput", y_range = ["0 bps", "1 Mbps"], layers = [{ stage = "a" }] }
[tables]
t = { stage = "a", across = "backoff", columns = ["theta", { column = "rate" }] }
[values]
v = { stage = "a", column = "rate", statistic = "max" }
[claims]
k = { statement = "s", stage = "a", column = "rate", at_least = "1 bps" }
"#;
const USERS: &str = "name,distance_m,per\n\"a\",50,0.1\nb,1.5e2,\n";

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "", " ", "\n", "\r", "\t", "\0", "\u{feff}", ",", ";", ".", "..", ":", "=", "\"", "'", "“", "[",
    "]", "[]", "{", "}", "{}", "{{", "%", "-", "−", "+", "_", "e", "µ", "θ", "💥", "0", "1", "3",
    "-1", "000", "1e308", "1e-320", "e32767", "9223372036854775807", "nan", "inf", "true", "#",
    "1979-05-27", "log", "ms", "dBm", "Mbps", "a", "b", "h", "theta", "drop", "from", "step",
    "rows", "feasible", "mean", "NA",
];

fn fragments() -> impl Strategy<Value = String> {
    proptest::collection::vec(select(FRAGMENTS), 0..6).prop_map(|parts| parts.concat())
}

/// A valid text with some of its words and signs replaced.
fn mutated(valid: &'static str) -> impl Strategy<Value = Vec<u8>> {
    proptest::collection::vec(
        (any::<Index>(), prop_oneof![fragments(), select(FRAGMENTS).prop_map(String::from)]),
        1..3,
    )
    .prop_map(move |edits| {
        let characters: Vec<char> = valid.chars().collect();
        let is_word = |character: &char| character.is_alphanumeric() || *character == '_';
        let mut tokens: Vec<String> =
            characters.chunk_by(|a, b| is_word(a) && is_word(b)).map(String::from_iter).collect();
        edits.into_iter().for_each(|(index, text)| *index.get_mut(&mut tokens) = text);
        tokens.concat().into_bytes()
    })
}

fn saved(bytes: Vec<u8>) -> GivenFile {
    GivenFile::Saved { name: "u.csv".to_owned(), bytes }
}

fn parse(bytes: &[u8]) -> Result<Manifest> {
    let top = MarkdownReporter.keys();
    let manifest = Manifest::parse("it", "it.toml", bytes, top, &|_| Ok(saved(USERS.into())))?;
    MarkdownReporter.read_page(&manifest)?;
    Ok(manifest)
}

fn one_stage(kind: GridKind, argument: String) -> Result<Manifest> {
    let parameters = parse_arguments(&[argument], |_| false)?;
    Manifest::of_one_stage(kind, parameters, &|_| Ok(saved(USERS.into())))
}

fn argument_values() -> impl Strategy<Value = String> {
    let parts = (fragments(), fragments(), fragments());
    let ranges = parts.prop_map(|(from, to, points)| format!("{from}..{to}:{points}"));
    prop_oneof![fragments(), ranges, any::<String>()]
}

/// What parses must have recipes that parse back to themselves.
fn check(parsed: Result<Manifest>) {
    match parsed {
        Err(error) => assert!(error.is_bad_input(), "{error}"),
        Ok(manifest) => {
            for recipe in (0..manifest.stages.len()).map(|stage| manifest.recipe(stage)) {
                let again = Manifest::from_recipe("it", &recipe).unwrap();
                assert_eq!(again.recipe(again.stages.len() - 1), recipe);
            }
        }
    }
}

#[test]
fn the_texts_to_mutate_are_valid() {
    check(Ok(parse(MANIFEST.as_bytes()).unwrap()));
}

fn seeded() -> ProptestConfig {
    let cases =
        std::env::var("PROPTEST_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(5000);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn manifests(bytes in prop_oneof![9 => mutated(MANIFEST), 1 => any::<Vec<u8>>()]) {
        check(parse(&bytes));
    }

    #[test]
    fn users_files(bytes in prop_oneof![9 => mutated(USERS), 1 => any::<Vec<u8>>()]) {
        match attached::load(TableKind::Users, saved(bytes)) {
            Ok(users) => {
                let (name, text) = users.canonical();
                let again = attached::load(TableKind::Users, GivenFile::Carried { name, text });
                prop_assert_eq!(again.unwrap().canonical(), users.canonical());
            }
            Err(error) => prop_assert!(error.is_bad_input()),
        }
    }

    #[test]
    fn arguments(
        kind in select(&GridKind::ALL[..]),
        param in select(Param::all().collect::<Vec<_>>()),
        value in argument_values(),
    ) {
        check(one_stage(kind, format!("{}={value}", param.name())));
    }
}
