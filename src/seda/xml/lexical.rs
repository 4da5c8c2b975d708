//! XML's characters, names, references and attribute lists.

use crate::seda::fault::Syntax;
use crate::text::excerpt;

/// Whether XML 1.0 has this character at all.
pub fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// Whether a text is a name with no colon (an `NCName`).
pub fn is_local_name(text: &str) -> bool {
    let plain = |b: u8| b.is_ascii_alphanumeric() | (b == b'_') | (b == b'-') | (b == b'.');
    text.starts_with(starts_name)
        && (text.bytes().fold(true, |all, byte| all & plain(byte))
            || text.chars().all(goes_in_name))
}

fn starts_name(character: char) -> bool {
    matches!(character,
        'A'..='Z' | 'a'..='z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

fn goes_in_name(character: char) -> bool {
    starts_name(character)
        || matches!(character,
            '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// The prefix, empty if there is none, and the local name.
pub fn split_name(name: &str) -> Result<(&str, &str), Syntax> {
    if is_local_name(name) {
        return Ok(("", name));
    }
    let parts = name.split_once(':');
    parts
        .filter(|(prefix, local)| is_local_name(prefix) && is_local_name(local))
        .ok_or_else(|| Syntax::BadName { name: excerpt(name) })
}

/// The character that `&name;` stands for.
pub fn resolve_reference(name: &str) -> Result<char, Syntax> {
    let numbered = |digits: &str, radix| {
        let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
        code.and_then(char::from_u32).filter(|character| is_allowed(*character))
    };
    let character = match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => match name.strip_prefix("#x") {
            Some(digits) => numbered(digits, 16),
            None => name.strip_prefix('#').and_then(|digits| numbered(digits, 10)),
        },
    };
    character.ok_or_else(|| Syntax::BadReference { text: excerpt(&format!("&{name};")) })
}

/// Takes ` name="value"` off the front of `rest`, which is left alone if it does not start so.
pub fn next_attribute<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let (name, after) = rest.strip_prefix([' ', '\t', '\n'])?.split_once('=')?;
    let after = after.trim_ascii_start();
    let quote = after.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    let (value, after) = after[1..].split_once(quote).filter(|(value, _)| !value.contains('<'))?;
    *rest = after;
    Some((name.trim_ascii(), value))
}

/// An attribute's value, with references resolved and line breaks and tabs made spaces.
pub fn attribute_value(written: &str) -> Result<String, Syntax> {
    let mut value = String::with_capacity(written.len());
    let mut rest = written;
    while let Some(offset) = rest.bytes().position(|byte| matches!(byte, b'&' | b'\n' | b'\t')) {
        value.push_str(&rest[..offset]);
        let is_reference = rest.as_bytes()[offset] == b'&';
        rest = &rest[offset + 1..];
        if is_reference {
            let unclosed = || Syntax::BadReference { text: "&".to_owned() };
            let (name, after) = rest.split_once(';').ok_or_else(unclosed)?;
            value.push(resolve_reference(name)?);
            rest = after;
        } else {
            value.push(' ');
        }
    }
    value.push_str(rest);
    Ok(value)
}

/// Whether this is what may stand between `<?xml` and `?>`.
pub fn is_declaration(mut fields: &str) -> bool {
    let mut field = next_attribute(&mut fields);
    let Some(("version", version)) = field else { return false };
    let minor = version.strip_prefix("1.").unwrap_or_default();
    field = next_attribute(&mut fields);
    if let Some(("encoding", _)) = field {
        field = next_attribute(&mut fields);
    }
    if let Some(("standalone", "yes" | "no")) = field {
        field = next_attribute(&mut fields);
    }
    let is_number = !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit());
    is_number && field.is_none() && fields.trim_ascii().is_empty()
}

/// Whether a `DOCTYPE` only names things, and declares nothing that would change the document.
pub fn is_inert_doctype(doctype: &str) -> bool {
    let (head, subset) = doctype.split_once('[').unwrap_or((doctype, "]"));
    let root = head.split_ascii_whitespace().next().unwrap_or_default();
    split_name(root).is_ok() && !head.contains('<') && subset.trim_ascii() == "]"
}
