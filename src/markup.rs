//! Tells HTML in a text, which Vitam refuses wherever it comes.

/// An element with its end tag, a tag that closes itself, or an entity. A lone `<word>` is text,
/// as in a mail address.
pub fn holds_html(text: &str) -> bool {
    memchr::memchr2(b'<', b'&', text.as_bytes()).is_some()
        && (has_element(text) || has_entity(text))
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
    use super::holds_html;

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
