//! A request's JSON body, spelled as the options of an address, so that one reader serves both.

use super::fault::Fault;
use crate::requests::parameters::Pairs;
use alloc::{format, string::String, string::ToString, vec::Vec};
use serde_json::{Map, Value};

/// An address has commas between the items of these lists, and semicolons between those of any other.
const LISTS_OF_WORDS: [&str; 2] = ["annotations", "exclude"];

/// A list within a list is a pair, such as a coordinate or a bearing.
fn spelled(value: &Value, separator: &str) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(|item| spelled(item, ","))).join(separator),
        other => other.to_string(),
    }
}

pub fn pairs(body: &str) -> Result<Pairs, Fault> {
    let members: Map<String, Value> = serde_json::from_str(body).map_err(|fault| {
        Fault::new("InvalidQuery", format!("the body is not a JSON object: {fault}; send one with coordinates"))
    })?;
    let pair = |(name, value): (String, Value)| {
        let text = spelled(&value, if LISTS_OF_WORDS.contains(&name.as_str()) { "," } else { ";" });
        // As in OSRM, an empty list leaves its option at the default.
        (!text.is_empty()).then_some((name, text))
    };
    Ok(members.into_iter().filter_map(pair).collect())
}
