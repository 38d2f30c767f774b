//! Says where two JSON values differ, when `merge` or `diff` refuses results that do not belong together.

use serde_json::Value;

/// So many characters of each value are quoted, which keeps the message short.
const QUOTED_LENGTH: usize = 60;

/// The first key at which two values differ, with what each has there.
pub fn first_difference(a: &Value, b: &Value) -> Option<String> {
    difference_under("", a, b)
}

/// The same for two values that stand under this `key`.
fn difference_under(key: &str, a: &Value, b: &Value) -> Option<String> {
    match (a, b) {
        (Value::Object(keys_of_a), Value::Object(keys_of_b)) => {
            // The value of `name` is made from the other keys, whose differences say more. So it is
            // compared last. A key that one object lacks reads as null there.
            let all_keys = keys_of_a.keys().chain(keys_of_b.keys());
            let name = keys_of_a.keys().filter(|key| *key == "name");
            let mut keys = all_keys.filter(|key| *key != "name").chain(name);
            keys.find_map(|key| difference_under(key, &a[key], &b[key]))
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            a.iter().zip(b).find_map(|(a, b)| difference_under(key, a, b))
        }
        (Value::Array(a), Value::Array(b)) => {
            Some(format!("`{key}` has {} entries against {}", a.len(), b.len()))
        }
        _ if a == b => None,
        _ => Some(format!("`{key}` is {} against {}", quoted(a), quoted(b))),
    }
}

fn quoted(value: &Value) -> String {
    value.to_string().chars().take(QUOTED_LENGTH).collect()
}
