//! The JSON Schema of a spec, for editors.

use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::document::Document;
use super::scenario::{TARGET_KEYS, USER_KEYS};

/// Draft 7 is the newest that YAML editors all read.
pub(crate) fn schema() -> Value {
    let generator = SchemaSettings::draft07().into_generator();
    let mut schema = generator.into_root_schema_for::<Document>().to_value();
    let lists = [USER_KEYS.as_slice(), &TARGET_KEYS, &["targets_deg"]].concat().join("|");
    schema["definitions"]["Scenario"]["patternProperties"] = json!({
        format!(r"^({lists})\[[0-9]+\]$"): {
            "description": "One element of the list, counted from 0",
            "type": ["number", "null"],
        }
    });
    for section in ["", "/definitions/Scenario", "/definitions/Figure"] {
        let keys =
            schema.pointer_mut(&format!("{section}/properties")).and_then(Value::as_object_mut);
        keys.into_iter().flat_map(|keys| keys.values_mut()).for_each(allow_null);
    }
    schema["type"] = json!(["object", "null"]);
    schema
}

/// Any key may be null, which drops an inherited value.
fn allow_null(key: &mut Value) {
    // A whole section is too long a default to show.
    if let Some(key) = key.as_object_mut() {
        key.retain(|name, value| name != "default" || value.is_number() || value.is_string());
    }
    let nothing = json!({"type": "null"});
    if let Some(choices) = key.get_mut("anyOf").and_then(Value::as_array_mut) {
        if !choices.contains(&nothing) {
            choices.push(nothing);
        }
    } else if let Some(reference) = key.as_object_mut().and_then(|key| key.shift_remove("allOf")) {
        key["anyOf"] = json!([reference[0], nothing]);
    } else if let Some(kind) = key["type"].as_str() {
        key["type"] = json!([kind, "null"]);
    } else if key["type"].is_null() {
        *key = json!({"anyOf": [key, nothing]});
    }
}
