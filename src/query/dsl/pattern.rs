//! Wildcards and Lucene's regular expressions, as expressions that match in linear time.

use regex::RegexBuilder;

use super::check::Pattern;
use super::node::Node;
use super::{Cause, Counted, Fault};

/// Of one compiled expression. `(a{999}){999}` is refused, not built.
const MOST_BYTES: usize = 256 << 10;

pub fn wildcard(node: &Node) -> Result<Pattern, Fault> {
    let (mut source, mut start, mut is_literal) = (String::new(), String::new(), true);
    let mut rest = text_of(node)?.chars();
    while let Some(sign) = rest.next() {
        if let '*' | '?' = sign {
            source.push_str(if sign == '*' { ".*" } else { "." });
            is_literal = false;
            continue;
        }
        let literal = if sign == '\\' { rest.next().unwrap_or(sign) } else { sign };
        push_literal(&mut source, literal);
        start.extend(is_literal.then_some(literal));
    }
    compile(&source, start, node)
}

pub fn regular(node: &Node) -> Result<Pattern, Fault> {
    let text = text_of(node)?;
    let malformed = || node.fault(Cause::Pattern);
    let (mut source, mut open, mut rest) = (String::new(), 0usize, text.chars().peekable());
    while let Some(sign) = rest.next() {
        match sign {
            '\\' => push_literal(&mut source, rest.next().ok_or_else(malformed)?),
            '(' if rest.peek() == Some(&'?') => return Err(malformed()),
            '(' => {
                open += 1;
                source.push_str("(?:");
            }
            ')' => {
                open = open.checked_sub(1).ok_or_else(malformed)?;
                source.push(')');
            }
            '.' | '|' => source.push(sign),
            '?' | '*' | '+' | '{' => {
                source.push(sign);
                while sign == '{' && !source.ends_with('}') {
                    let is_allowed = |it: &char| it.is_ascii_digit() || matches!(it, ',' | '}');
                    source.push(rest.next().filter(is_allowed).ok_or_else(malformed)?);
                }
                // For Lucene, `a+?` is `(a+)?` and no lazy repetition.
                if rest.next_if_eq(&'?').is_some() {
                    source.push_str("{0,1}");
                }
            }
            '@' => source.push_str("(?:.*)"),
            '"' => {
                source.push_str("(?:");
                while let Some(literal) = rest.next_if(|it| *it != '"') {
                    push_literal(&mut source, literal);
                }
                rest.next().ok_or_else(malformed)?;
                source.push(')');
            }
            '[' => {
                source.push('[');
                source.extend(rest.next_if_eq(&'^'));
                let mut is_after_member = false;
                while let Some(member) = rest.next_if(|it| *it != ']') {
                    let is_range = member == '-' && is_after_member && rest.peek() != Some(&']');
                    match member {
                        _ if is_range => source.push('-'),
                        '\\' => push_literal(&mut source, rest.next().ok_or_else(malformed)?),
                        _ => push_literal(&mut source, member),
                    }
                    is_after_member = !is_range;
                }
                source.push(rest.next().ok_or_else(malformed)?);
            }
            '~' | '&' | '<' | '#' => return Err(node.fault(Cause::PatternOperator { sign })),
            _ => push_literal(&mut source, sign),
        }
    }
    let plain = text.find(|it: char| !it.is_alphanumeric()).unwrap_or(text.len());
    let mut start = if text.contains('|') { String::new() } else { text[..plain].to_owned() };
    if text[plain..].starts_with(['?', '*', '+', '{']) {
        start.pop();
    }
    compile(&source, start, node)
}

pub fn starting_with(start: &str, node: &Node) -> Result<Pattern, Fault> {
    node.at_most(start.chars().count(), Counted::PatternCharacters)?;
    compile(&format!("{}.*", regex::escape(start)), start.to_owned(), node)
}

fn text_of<'a>(node: &Node<'a>) -> Result<&'a str, Fault> {
    let text = node.text()?;
    node.at_most(text.chars().count(), Counted::PatternCharacters)?;
    Ok(text)
}

fn push_literal(source: &mut String, literal: char) {
    source.push_str(&regex::escape(literal.encode_utf8(&mut [0; 4])));
}

fn compile(source: &str, start: String, node: &Node) -> Result<Pattern, Fault> {
    let mut builder = RegexBuilder::new(&format!("^(?s:{source})$"));
    match builder.size_limit(MOST_BYTES).dfa_size_limit(MOST_BYTES).build() {
        Ok(regex) => Ok(Pattern { regex, start }),
        Err(regex::Error::CompiledTooBig(_)) => Err(node.fault(Cause::PatternTooCostly)),
        Err(_) => Err(node.fault(Cause::Pattern)),
    }
}
