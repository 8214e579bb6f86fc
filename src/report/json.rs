//! JSON as it stands within a page.

use serde::Serialize;

/// JSON with no `<`, so that nothing in it can be taken for a tag.
pub fn embedded(data: &impl Serialize) -> String {
    serde_json::to_string(data)
        .expect("no map has a key that is not a string")
        .replace('<', "\\u003c")
}
