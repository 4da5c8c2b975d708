//! The small language of `$search`, which is Elasticsearch's simple query string.
//!
//! Bad syntax is never an error: a sign that makes no sense is passed over.

use super::node::Node;
use super::operators::Reader;
use super::{Check, Counted, Fault, Field, Type, Word, pattern, tokens};
use crate::query::{Query, words};

const MOST_EDITS: usize = 2;
/// Each change between `+` and `|` nests what came before it.
const MOST_CHANGES: usize = 8;

pub fn read(reader: &mut Reader, field: &Field, node: &Node) -> Result<Query, Fault> {
    let text: Vec<char> = node.scalar()?.chars().collect();
    let mut search = Search { reader, field, node, changes: 0 };
    Ok(search.sequence(&text, 0)?.unwrap_or(Query::NOTHING))
}

struct Search<'a> {
    reader: &'a mut Reader,
    field: &'a Field,
    node: &'a Node<'a>,
    changes: usize,
}

impl Search<'_> {
    /// Operators bind from left to right.
    fn sequence(&mut self, mut rest: &[char], level: usize) -> Result<Option<Query>, Fault> {
        self.node.at_most(level, Counted::Levels)?;
        let (mut members, mut are_all_needed) = (Vec::new(), false);
        let (mut operator, mut is_negated) = (None, false);
        while let [sign, after @ ..] = rest {
            let (term, length) = match sign {
                '-' => {
                    (is_negated, rest) = (!is_negated, after);
                    continue;
                }
                '+' | '|' => {
                    operator = operator.or((!members.is_empty()).then_some(*sign));
                    (None, 1)
                }
                '(' => match closing(after, ')') {
                    Some(end) => (self.sequence(&after[..end], level + 1)?, end + 2),
                    None => (None, 1),
                },
                '"' => match closing(after, '"') {
                    Some(end) => {
                        let (slop, length) = tilde(&after[end + 1..]);
                        let slop = slop.flatten().unwrap_or(0);
                        (self.phrase(&unescaped(&after[..end]), slop)?, end + 2 + length)
                    }
                    None => (None, 1),
                },
                _ if *sign == ')' || sign.is_whitespace() => (None, 1),
                _ => self.word(rest)?,
            };
            rest = &rest[length..];
            let is_negated = std::mem::take(&mut is_negated);
            let Some(term) = term else { continue };
            let is_needed = operator.take() == Some('+');
            if members.len() > 1 && is_needed != are_all_needed {
                self.changes += 1;
                self.node.at_most(self.changes.div_ceil(MOST_CHANGES), Counted::Levels)?;
                members = vec![joined(members, are_all_needed)];
            }
            are_all_needed = is_needed;
            members.push(if is_negated { Query::Not(Box::new(term)) } else { term });
        }
        Ok((!members.is_empty()).then(|| joined(members, are_all_needed)))
    }

    /// The term that `text` starts with, and its length.
    fn word(&mut self, text: &[char]) -> Result<(Option<Query>, usize), Fault> {
        let (mut word, mut at, mut is_prefix) = (String::new(), 0, false);
        while let Some(&sign) = text.get(at).filter(|it| !ends_a_word(**it)) {
            if sign == '~' && at > 0 {
                let (edits, length) = tilde(&text[at..]);
                return Ok((self.near(&word, edits.flatten())?, at + length));
            }
            is_prefix = sign == '*' && at > 0;
            at += usize::from(sign == '\\');
            word.extend(text.get(at));
            at += 1;
        }
        let (reader, field, node) = (&mut *self.reader, self.field, self.node);
        let term = match (word.strip_suffix('*').filter(|_| is_prefix), field.kind) {
            (Some(start), Type::Text) => {
                let mut words = tokens::asked(start);
                let folded = words::split(start);
                words.retain(|(position, _)| *position as usize + 1 < folded.len());
                let last = (0..).zip(folded).last();
                words.extend(last.map(|(position, start)| (position, Word::Starting(start))));
                reader.phrase(field, words, 0, node)?
            }
            (Some(start), _) => {
                Some(reader.leaf(field, Check::Fits(pattern::starting_with(start, node)?), node)?)
            }
            (None, _) if text[..at.min(text.len())] == ['*'] => {
                Some(reader.leaf(field, Check::Present, node)?)
            }
            (None, Type::Text) => Some(reader.words(field, &word, Query::Or, node)?)
                .filter(|it| *it != Query::NOTHING),
            (None, _) => self.whole(word)?,
        };
        Ok((term, at.min(text.len())))
    }

    fn phrase(&mut self, text: &str, slop: u32) -> Result<Option<Query>, Fault> {
        match self.field.kind {
            Type::Text => self.reader.phrase(self.field, tokens::asked(text), slop, self.node),
            _ => self.whole(text.to_owned()),
        }
    }

    fn whole(&mut self, value: String) -> Result<Option<Query>, Fault> {
        self.reader.one_of(self.field, &[(value, self.node)], self.node).map(Some)
    }

    fn near(&mut self, word: &str, edits: Option<u32>) -> Result<Option<Query>, Fault> {
        self.node.at_most(word.chars().count(), Counted::PatternCharacters)?;
        let by_length = [0, 0, 0, 1, 1, 1].get(word.chars().count()).copied();
        let edits = edits.map(|it| it as usize).or(by_length).unwrap_or(MOST_EDITS).min(MOST_EDITS);
        let (reader, field, node) = (&mut *self.reader, self.field, self.node);
        Ok(Some(match field.kind {
            Type::Text if edits == 0 => reader.words(field, word, Query::Or, node)?,
            Type::Text => {
                reader.leaf(field, Check::Near(words::split(word).concat(), edits), node)?
            }
            _ => reader.leaf(field, Check::Near(word.to_owned(), edits), node)?,
        }))
    }
}

fn joined(members: Vec<Query>, are_all_needed: bool) -> Query {
    if are_all_needed { Query::And(members) } else { Query::Or(members) }
}

fn ends_a_word(sign: char) -> bool {
    sign.is_whitespace() || matches!(sign, '"' | '|' | '+' | '(' | ')')
}

/// Where the bracket or the quotation mark that is open closes.
fn closing(text: &[char], end: char) -> Option<usize> {
    let (mut open, mut signs) = (1, text.iter().enumerate());
    while let Some((at, &sign)) = signs.next() {
        match sign {
            '\\' => drop(signs.next()),
            '(' if end == ')' => open += 1,
            _ if sign == end && open == 1 => return Some(at),
            _ if sign == end => open -= 1,
            _ => {}
        }
    }
    None
}

/// A leading `~` with its number if it has one, and their length. What is no number counts as 0.
fn tilde(text: &[char]) -> (Option<Option<u32>>, usize) {
    let ['~', after @ ..] = text else { return (None, 0) };
    let digits: String = after.iter().take_while(|it| !ends_a_word(**it)).collect();
    let number = (!digits.is_empty()).then(|| digits.parse().unwrap_or(0));
    (Some(number), 1 + digits.chars().count())
}

fn unescaped(text: &[char]) -> String {
    let mut signs = text.iter();
    std::iter::from_fn(|| {
        signs.next().and_then(|it| if *it == '\\' { signs.next() } else { Some(it) })
    })
    .collect()
}
