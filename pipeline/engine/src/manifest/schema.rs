//! The JSON Schema of manifests, for editors.

use serde_json::{Map, Value as Json, json};

use super::keys::GRID;
use super::reliability;
use super::stage::StageKind;
use crate::base::{ManifestFormat, Unit};
use crate::input::{Spacing, own};
use crate::syntax::Choice;
use crate::syntax::keys::{Form, Section};
use crate::vocabulary::{Declaration, Domain, Fallback, Param};

fn scalar() -> Json {
    json!({ "type": ["string", "number", "boolean"] })
}

fn one_or_many(item: &Json) -> Json {
    json!({ "anyOf": [item, { "type": "array", "items": item }] })
}

fn map_of(values: &Json) -> Json {
    json!({ "type": "object", "additionalProperties": values })
}

/// A number, a range, or a list of those.
fn axis_of(number: &Json) -> Json {
    let ends = json!({ "anyOf": [number, { "type": "string" }] });
    let range = json!({
        "type": "object",
        "properties": {
            "from": ends,
            "to": ends,
            "points": { "type": "integer", "minimum": 1 },
            "step": scalar(),
            "scale": { "enum": Spacing::names() },
        },
        "required": ["from", "to"],
        "additionalProperties": false,
    });
    one_or_many(&json!({ "anyOf": [ends, range] }))
}

fn parameter(param: Param) -> Json {
    let Declaration { domain, fallback, help, .. } = param.declaration();
    let mut schema = match *domain {
        Domain::File(_) | Domain::Text => json!({ "type": "string" }),
        Domain::Flag => one_or_many(&json!({ "type": "boolean" })),
        Domain::Choice(names) => one_or_many(&json!({ "enum": names() })),
        Domain::Count(least, most) => {
            axis_of(&json!({ "type": "integer", "minimum": least, "maximum": most }))
        }
        Domain::Real(Unit::None | Unit::Fraction | Unit::PerBit, least, most) => {
            axis_of(&json!({ "type": "number", "minimum": least, "maximum": most }))
        }
        Domain::Real(..) => axis_of(&json!({ "type": "string" })),
    };
    schema["description"] = json!(format!("{help}. Takes {}.", domain.describe()));
    if let Fallback::Is(text) = fallback {
        schema["default"] = serde_json::from_str(text).unwrap_or_else(|_| json!(text));
    }
    schema
}

/// Under each name that the parameter has.
fn reference(param: Param) -> impl Iterator<Item = (String, Json)> {
    let target = json!({ "$ref": format!("#/definitions/{}", param.name()) });
    let names =
        [param.name()].into_iter().chain((param == Param::Violation).then_some(reliability::KEY));
    names.map(move |name| (name.to_owned(), target.clone()))
}

fn object(section: &Section, params: impl Iterator<Item = Param>) -> Json {
    let mut properties = Map::new();
    for key in section.keys {
        let mut schema = form(key.form);
        schema["description"] = json!(key.help);
        properties.insert(key.name.to_owned(), schema);
    }
    properties.extend(params.flat_map(reference));
    let required: Vec<&str> =
        section.keys.iter().filter(|it| it.is_required).map(|it| it.name).collect();
    json!({
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": false,
    })
}

fn plain(section: &Section) -> Json {
    object(section, std::iter::empty())
}

fn stage_of(kind: StageKind) -> Json {
    let schema = match kind {
        StageKind::Grid(kind) => object(GRID, Param::of(kind)),
        StageKind::Derived(kind) => plain(kind.keys()),
        StageKind::Table => plain(own::KEYS),
    };
    json!({
        "if": { "properties": { "kind": { "const": kind.name() } }, "required": ["kind"] },
        "then": schema,
    })
}

fn stage() -> Json {
    json!({
        "type": "object",
        "properties": { "kind": { "enum": StageKind::names() } },
        "required": ["kind"],
        "allOf": StageKind::all().map(stage_of).collect::<Vec<_>>(),
    })
}

fn form(form: Form) -> Json {
    let text = json!({ "type": "string" });
    match form {
        Form::Text => text,
        Form::Number => json!({ "type": ["number", "string"] }),
        Form::Value => scalar(),
        Form::Choice(names) => json!({ "enum": names() }),
        Form::Names => one_or_many(&text),
        Form::NameGroups => one_or_many(&one_or_many(&text)),
        Form::Pair => json!({ "type": "array", "items": scalar(), "minItems": 2, "maxItems": 2 }),
        Form::Filter => map_of(&one_or_many(&scalar())),
        Form::Mapping => map_of(&text),
        Form::TextOrMapping => json!({ "anyOf": [text, map_of(&text)] }),
        Form::NamesOr(section) => one_or_many(&json!({ "anyOf": [text, plain(section)] })),
        Form::Named(section) => map_of(&plain(section)),
        Form::NamedValuesOr(section) => map_of(&json!({ "anyOf": [scalar(), plain(section)] })),
        Form::List(section) => json!({ "type": "array", "items": plain(section) }),
        Form::Format => json!({ "enum": ManifestFormat::ALL.map(ManifestFormat::number) }),
        Form::Parameters => json!({
            "type": "object",
            "properties": Param::all().flat_map(reference).collect::<Map<_, _>>(),
            "additionalProperties": false,
        }),
        Form::Stages => map_of(&stage()),
    }
}

/// `top` has the keys at the top of a manifest.
pub fn json_schema(top: &Section) -> Json {
    let mut schema =
        json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "effcap manifest" });
    for (key, value) in plain(top).as_object().into_iter().flatten() {
        schema[key] = value.clone();
    }
    let definitions = Param::all().map(|param| (param.name().to_owned(), parameter(param)));
    schema["definitions"] = definitions.collect::<Map<_, _>>().into();
    schema
}
