//! Tells HTML in a text, which Vitam refuses wherever it comes.

use serde_json::Value;

/// An element with its end tag, a tag that closes itself, or an entity. A lone `<word>` is text,
/// as in a mail address.
pub fn holds_html(text: &str) -> bool {
    memchr::memchr2(b'<', b'&', text.as_bytes()).is_some()
        && (has_element(text) || has_entity(text))
}

/// What Vitam's routes refuse in any text of a request: a control character, or markup.
pub fn is_suspect(text: &str) -> bool {
    text.contains(|it: char| it.is_ascii_control() && !matches!(it, '\t' | '\r' | '\n'))
        || (text.contains('<')
            && (has_element(text)
                || has_attribute(text)
                || ["<script>", "<![CDATA[", "<!ENTITY"].iter().any(|it| text.contains(it))))
}

/// The path of the first such text in some JSON.
pub fn suspect_field(json: &Value) -> Option<String> {
    let below = |name: &str, value| {
        let rest = if is_suspect(name) { Some(String::new()) } else { suspect_field(value) }?;
        Some(if rest.is_empty() { name.to_owned() } else { format!("{name}.{rest}") })
    };
    match json {
        Value::String(text) => is_suspect(text).then(String::new),
        Value::Array(items) => items.iter().find_map(suspect_field),
        Value::Object(fields) => fields.iter().find_map(|(name, value)| below(name, value)),
        _ => None,
    }
}

fn has_element(text: &str) -> bool {
    let mut has_start_tag = false;
    for tag in text.split('<').skip(1).filter_map(|rest| Some(rest.split_once('>')?.0)) {
        let is_named =
            |name: &str| !name.is_empty() && name.bytes().all(|it| it.is_ascii_alphanumeric());
        match tag.strip_prefix('/') {
            Some(name) if has_start_tag && is_named(name.trim_end()) => return true,
            None if is_named(
                tag.split([' ', '\t', '\r', '\n', '/']).next().unwrap_or_default(),
            ) =>
            {
                if tag.ends_with('/') {
                    return true;
                }
                has_start_tag = true;
            }
            _ => {}
        }
    }
    false
}

/// A start tag with an attribute is markup even with no end tag.
fn has_attribute(text: &str) -> bool {
    text.split('<').skip(1).filter_map(|rest| rest.split_once('>')).any(|(tag, _)| {
        let (name, rest) = tag.split_once(char::is_whitespace).unwrap_or_default();
        name.starts_with(|it: char| it.is_ascii_alphabetic())
            && name.bytes().all(|it| it.is_ascii_alphanumeric())
            && rest.contains('=')
    })
}

fn has_entity(text: &str) -> bool {
    text.split('&').skip(1).any(|rest| {
        let length = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        length >= 2
            && rest.starts_with(|it: char| it.is_ascii_alphabetic())
            && rest[length..].starts_with(';')
    })
}

#[cfg(test)]
mod tests {
    use super::{holds_html, is_suspect};

    #[test]
    fn a_request_may_hold_no_tag_with_an_attribute() {
        assert!(is_suspect("e <img src=x onerror=a>") && is_suspect("<script src=x>"));
        assert!(!is_suspect("Léa <lea@example.org>") && !is_suspect("1 < x = 2 > 0"));
    }

    #[test]
    fn only_whole_elements_and_entities_are_html() {
        for text in
            ["a <b>c</b>", "<img src=x/>", "<br />", "caf&eacute;", "<script a='1'>\n</script>"]
        {
            assert!(holds_html(text), "{text}");
        }
        for text in
            ["R&D; AT&T", "1 < 2 > 0", "Léa <lea@example.org>", "<b>plan.txt", "a </b>", "&;"]
        {
            assert!(!holds_html(text), "{text}");
        }
    }
}
