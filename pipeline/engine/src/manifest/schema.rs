//! The JSON Schema of manifests, for editors.

use serde_json::{Map, Value, json};

use super::keys::{self, Form, Section};
use crate::FORMAT;
use crate::stages::derived;
use crate::value::Unit;
use crate::vocabulary::{Domain, Fallback, Kind, Param};

fn scalar() -> Value {
    json!({ "type": ["string", "number", "boolean"] })
}

fn one_or_many(item: &Value) -> Value {
    json!({ "anyOf": [item, { "type": "array", "items": item }] })
}

fn map_of(values: &Value) -> Value {
    json!({ "type": "object", "additionalProperties": values })
}

fn parameter(param: Param) -> Value {
    let spec = param.spec();
    let numbers = |number: Value| {
        let ends = json!({ "anyOf": [number, { "type": "string" }] });
        let range = json!({
            "type": "object",
            "properties": { "from": ends, "to": ends, "points": { "type": "integer", "minimum": 1 }, "step": scalar(), "scale": { "enum": keys::SCALES } },
            "required": ["from", "to"],
            "additionalProperties": false,
        });
        one_or_many(&json!({ "anyOf": [ends, range] }))
    };
    let mut schema = match spec.domain {
        Domain::File => json!({ "type": "string" }),
        Domain::Choice(choices) => one_or_many(&json!({ "enum": choices })),
        Domain::Count(least, most) => numbers(json!({ "type": "integer", "minimum": least, "maximum": most })),
        Domain::Real(Unit::None | Unit::Fraction | Unit::PerBit, least, most) => {
            numbers(json!({ "type": "number", "minimum": least, "maximum": most }))
        }
        Domain::Real(..) => numbers(json!({ "type": "string" })),
    };
    schema["description"] = json!(format!("{}. Takes {}.", spec.help, spec.domain.describe()));
    if let Fallback::Is(text) = spec.default {
        schema["default"] = serde_json::from_str(text).unwrap_or_else(|_| json!(text));
    }
    schema
}

fn references(params: impl Iterator<Item = Param>) -> impl Iterator<Item = (String, Value)> {
    params.map(|param| (param.name().to_owned(), json!({ "$ref": format!("#/definitions/{}", param.name()) })))
}

fn object(section: &Section, params: impl Iterator<Item = Param>) -> Value {
    let property = |key: &keys::Key| {
        let mut schema = form(key.form);
        schema["description"] = json!(key.help);
        (key.name.to_owned(), schema)
    };
    let properties: Map<_, _> = section.keys.iter().map(property).chain(references(params)).collect();
    let required: Vec<&str> = section.keys.iter().filter(|key| key.is_required).map(|key| key.name).collect();
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

fn plain(section: &Section) -> Value {
    object(section, std::iter::empty())
}

fn stage() -> Value {
    let grids = Kind::ALL.map(|kind| (kind.name(), object(keys::GRID, kind.parameters())));
    let derived = derived::KINDS.iter().map(|kind| (kind.name, plain(kind.keys)));
    let case = |(name, schema)| json!({ "if": { "properties": { "kind": { "const": name } }, "required": ["kind"] }, "then": schema });
    let cases: Vec<Value> = grids.into_iter().chain(derived).map(case).collect();
    json!({ "type": "object", "properties": { "kind": { "enum": super::stages::KINDS } }, "required": ["kind"], "allOf": cases })
}

fn form(form: Form) -> Value {
    let text = json!({ "type": "string" });
    match form {
        Form::Text => text,
        Form::Number => json!({ "type": ["number", "string"] }),
        Form::Value => scalar(),
        Form::Choice(choices) => json!({ "enum": choices }),
        Form::Names => one_or_many(&text),
        Form::Pair => json!({ "type": "array", "items": scalar(), "minItems": 2, "maxItems": 2 }),
        Form::Filter => map_of(&one_or_many(&scalar())),
        Form::Mapping => map_of(&text),
        Form::Cells => one_or_many(&json!({ "anyOf": [text, plain(keys::CELL)] })),
        Form::Named(section) => map_of(&plain(section)),
        Form::List(section) => json!({ "type": "array", "items": plain(section) }),
        Form::Parameters => {
            json!({ "type": "object", "properties": references(Param::all()).collect::<Map<_, _>>(), "additionalProperties": false })
        }
        Form::Stages => map_of(&stage()),
        Form::Tolerances => map_of(&json!({ "anyOf": [scalar(), plain(keys::TOLERANCE)] })),
    }
}

pub fn json_schema() -> Value {
    let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "effcap manifest" });
    for (key, value) in plain(keys::MANIFEST).as_object().into_iter().flatten() {
        schema[key] = value.clone();
    }
    schema["properties"]["format"]["const"] = json!(FORMAT);
    schema["definitions"] =
        Param::all().map(|param| (param.name().to_owned(), parameter(param))).collect::<Map<_, _>>().into();
    schema
}
