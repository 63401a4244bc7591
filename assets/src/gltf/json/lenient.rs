//! Reads JSON as JavaScript and Python do, for the files that only their parsers have ever checked.

use serde_json::Value;

use super::Root;

/// Of a key that an object has twice the last counts, `null` is as good as absent, and a whole number may be written as
/// `6.0` or `7.2e1`. `None` if the text is not JSON at all.
///
/// This builds a tree of the whole text first, so it is only for files that the strict reading refuses.
pub fn parse_leniently(text: &str) -> Option<Result<Root, String>> {
    let mut tree: Value = serde_json::from_str(&without_non_finite(text)).ok()?;
    tidy(&mut tree);
    Some(serde_path_to_error::deserialize(tree).map_err(|error| error.to_string()))
}

/// The parser limits how deep a tree can be, and so this recursion.
fn tidy(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            for field in fields.values_mut() {
                tidy(field);
            }
        }
        Value::Array(items) => {
            for item in items {
                tidy(item);
            }
        }
        Value::Number(number) if number.is_f64() => {
            let float = number.as_f64().unwrap_or(f64::NAN);
            let whole = float as u64;
            if whole as f64 == float {
                *number = whole.into();
            }
        }
        _ => {}
    }
}

/// Puts `null` for the `NaN` and `Infinity` that Python writes, which JSON does not have.
fn without_non_finite(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut rest = text;
    let mut is_in_string = false;
    let mut is_escaped = false;
    while let Some(letter) = rest.chars().next() {
        if !is_in_string
            && let Some(after) = ["NaN", "Infinity", "-Infinity"].iter().find_map(|word| rest.strip_prefix(word))
        {
            result.push_str("null");
            rest = after;
            continue;
        }
        is_in_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        result.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    result
}
