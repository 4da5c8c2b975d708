//! Any JSON is a request of Vitam's language that can be run, or is refused with a reason.

#![no_main]

use archive::internals::query::try_request;
use serde_json::json;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(value) = serde_json::from_slice(bytes) else { return };
    let document = json!({
        "Title": "Délibérations de l'école, 1998-12", "Tag": ["a", "été", 3, null, true],
        "StartDate": "1998-12-31T23:59:59", "DescriptionLevel": "Item", "#max": 2,
        "#qualifiers": [{"versions": [{"Size": 7, "FormatIdentification": {"FormatId": "fmt/1"}}]}],
    });
    // As an operator too, which needs no request to be built around it.
    let around = json!({"$query": [&value], "$projection": {}});
    for request in [value, around] {
        assert!(try_request(&request, &document).iter().all(|reason| !reason.is_empty()));
    }
});
