//! `$setregex`: replaces every match of a regular expression in Java's syntax.

use fancy_regex::{Regex, RegexBuilder};

use super::node::Node;
use super::{Cause, Counted, Fault};

#[derive(Clone, Debug)]
pub struct Replace {
    pattern: Regex,
    pieces: Vec<Piece>,
}

impl PartialEq for Replace {
    fn eq(&self, other: &Replace) -> bool {
        self.pattern.as_str() == other.pattern.as_str() && self.pieces == other.pieces
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Character(char),
    Group(usize),
}

impl Replace {
    pub(super) fn read(node: &Node) -> Result<Replace, Fault> {
        const MOST_BYTES: usize = 2 << 20;
        const MOST_BACKTRACKING: usize = 1_000_000;
        let node = node.with_keys(&["$target", "$controlPattern", "$updatePattern"])?;
        let (control, update) =
            (node.required("$controlPattern")?, node.required("$updatePattern")?);
        control.at_most(control.text()?.chars().count(), Counted::PatternCharacters)?;
        update.at_most(update.text()?.chars().count(), Counted::TextCharacters)?;
        let pattern = RegexBuilder::new(&unquoted(control.text()?))
            .delegate_size_limit(MOST_BYTES)
            .backtrack_limit(MOST_BACKTRACKING)
            .build()
            .map_err(|_| control.fault(Cause::Pattern))?;
        let pieces =
            pieces(update.text()?, &pattern).ok_or_else(|| update.fault(Cause::Replacement))?;
        Ok(Replace { pattern, pieces })
    }

    /// `None` if the search takes too long, or if the text would pass `most_bytes`.
    pub fn apply(&self, text: &str, most_bytes: usize) -> Option<String> {
        let (mut result, mut copied) = (String::new(), 0);
        for found in self.pattern.captures_iter(text) {
            let found = found.ok()?;
            let whole = found.get(0)?;
            result.push_str(text.get(copied..whole.start())?);
            copied = whole.end();
            for piece in &self.pieces {
                match piece {
                    Piece::Character(character) => result.push(*character),
                    Piece::Group(number) => result.extend(found.get(*number).map(|it| it.as_str())),
                }
                if result.len() > most_bytes {
                    return None;
                }
            }
        }
        Some(result + &text[copied..])
    }
}

/// Spells out what stands between `\Q` and `\E`.
fn unquoted(mut rest: &str) -> String {
    let mut source = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        source.push_str(plain);
        rest = match escape.strip_prefix('Q') {
            Some(quoted) => {
                let (literal, after) = quoted.split_once("\\E").unwrap_or((quoted, ""));
                source.push_str(&regex::escape(literal));
                after
            }
            None => {
                let mut characters = escape.chars();
                source.extend(['\\'].into_iter().chain(characters.next()));
                characters.as_str()
            }
        };
    }
    source + rest
}

fn pieces(replacement: &str, pattern: &Regex) -> Option<Vec<Piece>> {
    let (mut pieces, mut rest) = (Vec::new(), replacement.chars().peekable());
    let digit = |it: &char| it.to_digit(10).map(|digit| digit as usize);
    let is_group = |number: &usize| *number < pattern.captures_len();
    while let Some(character) = rest.next() {
        pieces.push(match character {
            '\\' => Piece::Character(rest.next()?),
            '$' if rest.next_if_eq(&'{').is_some() => {
                let name: String = rest.by_ref().take_while(|it| *it != '}').collect();
                Piece::Group(pattern.capture_names().position(|own| own == Some(&name))?)
            }
            '$' => {
                // The number goes on as long as it names a group.
                let mut number = digit(&rest.next()?).filter(is_group)?;
                while let Some(longer) =
                    rest.peek().and_then(digit).map(|it| number * 10 + it).filter(is_group)
                {
                    number = longer;
                    rest.next();
                }
                Piece::Group(number)
            }
            _ => Piece::Character(character),
        });
    }
    Some(pieces)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn replaced(text: &str, pattern: &str, by: &str) -> Result<Option<String>, Cause> {
        let request = json!({"$controlPattern": pattern, "$updatePattern": by});
        Ok(Replace::read(&Node::root(&request)).map_err(|it| it.cause)?.apply(text, 100))
    }

    #[test]
    fn patterns_and_replacements_are_read_as_java_reads_them() {
        let cases = [
            ("1998-12 1999-01", r"(\d+)-(\d+)", "$2/$10", "12/19980 01/19990"),
            ("a.b", r"\Q.\E", r"\$", "a$b"),
            ("été 1, hiver 2", r"(?<=été )(?<n>\d)", "n°${n}", "été n°1, hiver 2"),
        ];
        for (text, pattern, by, expected) in cases {
            assert_eq!(replaced(text, pattern, by), Ok(Some(expected.to_owned())));
        }
        assert_eq!(replaced("a", "(a", ""), Err(Cause::Pattern));
        assert_eq!(replaced("a", "a", "$1"), Err(Cause::Replacement));
        assert_eq!(replaced(&"a".repeat(50), "a", "aaa"), Ok(None));
    }
}
