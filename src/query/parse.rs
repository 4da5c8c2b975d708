//! Reads the query syntax of the command line.
//!
//! `NOT` (or `-` before a term) binds tightest, then `AND` (or nothing between two terms), then `OR`.

use super::field::{is_name_character, is_spelled_as_field};
use super::{FieldName, Kind, Query, Scope, Test, searched_span, words};

const MOST_CHARACTERS: usize = 16_384;
const MOST_TERMS: usize = 1024;
const DEEPEST: usize = 32;

const AND: &[&str] = &["AND", "ET"];
const OR: &[&str] = &["OR", "OU"];
const NOT: &[&str] = &["NOT", "NON", "SAUF"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// In characters, from 1.
    pub position: usize,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    TooLong { most: usize },
    TooManyTerms { most: usize },
    TooDeep { most: usize },
    UnclosedQuote,
    UnclosedBracket,
    UnopenedBracket,
    MissingTerm,
    MissingValue { field: String },
    UnknownSystemField { field: String },
    MalformedRange,
    ReversedRange { from: String, to: String },
    MisplacedStar,
    NotADate { value: String },
    NotAnInteger { value: String },
}

type Parsed<T = Query> = Result<T, Fault>;

pub(super) fn parse(text: &str) -> Parsed {
    let text: Vec<char> = text.chars().take(MOST_CHARACTERS + 1).collect();
    if text.len() > MOST_CHARACTERS {
        return fault(MOST_CHARACTERS, Cause::TooLong { most: MOST_CHARACTERS });
    }
    let mut parser = Parser { text: &text, at: 0, depth: 0, terms: 0 };
    if parser.next_visible().is_none() {
        return Ok(Query::All);
    }
    let query = parser.any(None)?;
    match parser.next_visible() {
        None => Ok(query),
        Some(_) => fault(parser.at, Cause::UnopenedBracket),
    }
}

fn fault<T>(at: usize, cause: Cause) -> Parsed<T> {
    Err(Fault { position: at + 1, cause })
}

struct Parser<'a> {
    text: &'a [char],
    at: usize,
    depth: usize,
    terms: usize,
}

/// In each rule, `field` is that of an enclosing `Field:( … )`.
impl Parser<'_> {
    fn any(&mut self, field: Option<&FieldName>) -> Parsed {
        let mut members = vec![self.all(field)?];
        while self.take_word(OR) {
            members.push(self.all(field)?);
        }
        Ok(joined(members, Query::Or))
    }

    fn all(&mut self, field: Option<&FieldName>) -> Parsed {
        let mut members = vec![self.term(field)?];
        while !matches!(self.next_visible(), None | Some(')')) && !self.sees_word(OR) {
            self.take_word(AND);
            members.push(self.term(field)?);
        }
        // A pasted title brings its dashes and colons along.
        if !members.iter().all(is_punctuation) {
            members.retain(|member| !is_punctuation(member));
        }
        Ok(joined(members, Query::And))
    }

    fn term(&mut self, field: Option<&FieldName>) -> Parsed {
        let is_over = matches!(self.next_visible(), None | Some(')'));
        if is_over || self.sees_word(AND) || self.sees_word(OR) {
            return fault(self.at, Cause::MissingTerm);
        }
        // Words have no sign, so in `Title:(budget -2020)` the dash can only exclude.
        let may_be_signed = field.is_some_and(|field| field.kind() != Some(Kind::Text));
        let starts_word = self.text[..self.at].last().is_none_or(|&it| is_space(it) || it == '(');
        if self.take_word(NOT) || (starts_word && self.take_minus(may_be_signed)) {
            return Ok(Query::Not(Box::new(self.nested(|parser| parser.term(field))?)));
        }
        match self.field_ahead() {
            Some(name) if field.is_none() => self.field_term(name),
            _ => self.value(field),
        }
    }

    fn field_ahead(&self) -> Option<String> {
        let name = self.run(|next| is_name_character(next) || matches!(next, '.' | '#'));
        let after = &self.text[self.at + name.len()..];
        let name = String::from_iter(name);
        let is_field = match after {
            // `ark:/…` and `https://…` are values.
            [':', '/', ..] => name.starts_with(char::is_uppercase) && name != "ARK",
            [':', ..] => true,
            _ => false,
        };
        (is_field && is_spelled_as_field(&name)).then_some(name)
    }

    fn field_term(&mut self, name: String) -> Parsed {
        let (start, field) = (self.at, FieldName::new(&name));
        if field.is_unknown_system_field() {
            return fault(start, Cause::UnknownSystemField { field: name });
        }
        self.at += name.chars().count() + 1;
        let first = self.peek().filter(|&first| !is_space(first) && first != ')');
        let Some(first) = first else {
            return fault(start, Cause::MissingValue { field: name });
        };
        if field.kind().is_some() && self.take_minus(true) {
            return Ok(Query::Not(Box::new(self.value(Some(&field))?)));
        }
        let query = self.value(Some(&field))?;
        // `urn:uuid:…` may name a field of the producer's, or be an identifier as a whole.
        let whole = match &query {
            _ if field.kind().is_some() || ends_word(first) => return Ok(query),
            Query::Match(_, Test::Is(value)) => Test::Is(format!("{name}:{value}")),
            Query::Match(_, Test::StartsWith(value)) => Test::StartsWith(format!("{name}:{value}")),
            _ => return Ok(query),
        };
        Ok(Query::Or(vec![query, Query::Match(Scope::Identifiers, whole)]))
    }

    fn value(&mut self, field: Option<&FieldName>) -> Parsed {
        let start = self.at;
        if self.take('(') {
            let inner = self.nested(|parser| parser.any(field))?;
            return if self.take(')') { Ok(inner) } else { fault(start, Cause::UnclosedBracket) };
        }
        self.terms += 1;
        if self.terms > MOST_TERMS {
            return fault(start, Cause::TooManyTerms { most: MOST_TERMS });
        }
        let test = if field.is_some() && self.take('[') {
            self.range().map_or_else(|| fault(start, Cause::MalformedRange), Ok)?
        } else if let Some(phrase) = self.quoted()? {
            if self.take('*') { Test::StartsWith(phrase) } else { Test::Is(phrase) }
        } else {
            self.word()?
        };
        match (field, test) {
            (None, Test::Present) => Ok(Query::All),
            (None, test) => Ok(Query::Match(Scope::Anywhere, test)),
            (Some(field), test) => match suited(test, field.kind()) {
                Ok(test) => Ok(Query::Match(Scope::Field(field.clone()), test)),
                Err(cause) => fault(start, cause),
            },
        }
    }

    fn word(&mut self) -> Parsed<Test> {
        let (start, word) = (self.at, self.run(|next| !ends_word(next)));
        let (length, star) = (word.len(), word.iter().position(|&next| next == '*'));
        let text = String::from_iter(&word[..star.unwrap_or(length)]);
        self.at += length;
        match star {
            None => Ok(Test::Is(text)),
            Some(star) if star + 1 < length => fault(start + star, Cause::MisplacedStar),
            Some(0) => Ok(Test::Present),
            Some(_) => Ok(Test::StartsWith(text)),
        }
    }

    /// `None` if no quote opens here.
    fn quoted(&mut self) -> Parsed<Option<String>> {
        let start = self.at;
        let Some(closers) = self.peek().and_then(closing_quotes) else { return Ok(None) };
        self.at += 1;
        let mut text = String::new();
        while let Some(next) = self.peek() {
            self.at += 1;
            match self.peek() {
                _ if closers.contains(&next) => {
                    return Ok(Some(text.trim_matches(is_space).to_owned()));
                }
                Some(escaped)
                    if next == '\\' && (escaped == '\\' || closers.contains(&escaped)) =>
                {
                    text.push(escaped);
                    self.at += 1;
                }
                _ => text.push(next),
            }
        }
        fault(start, Cause::UnclosedQuote)
    }

    fn range(&mut self) -> Option<Test> {
        let from = self.bound()?;
        self.take_word(&["TO", "to"]).then_some(())?;
        let to = self.bound()?;
        self.next_visible();
        self.take(']').then_some(Test::Between(from, to))
    }

    fn bound(&mut self) -> Option<Option<String>> {
        self.next_visible();
        if let Some(text) = self.quoted().ok()? {
            return Some(Some(text));
        }
        let text = String::from_iter(self.run(|next| !is_space(next) && next != ']'));
        self.at += text.chars().count();
        (!text.is_empty()).then(|| (text != "*").then_some(text))
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == DEEPEST {
            return fault(self.at - 1, Cause::TooDeep { most: DEEPEST });
        }
        self.depth += 1;
        let query = rule(self);
        self.depth -= 1;
        query
    }

    fn peek(&self) -> Option<char> {
        self.text.get(self.at).copied()
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn run(&self, belongs: impl Fn(char) -> bool) -> &[char] {
        let rest = &self.text[self.at..];
        &rest[..rest.iter().take_while(|&&next| belongs(next)).count()]
    }

    /// Moves past spaces.
    fn next_visible(&mut self) -> Option<char> {
        self.at += self.run(is_space).len();
        self.peek()
    }

    fn sees_word(&mut self, spellings: &[&str]) -> bool {
        self.next_visible();
        let ahead = self.run(|next| !ends_word(next));
        spellings.iter().any(|word| ahead.iter().copied().eq(word.chars()))
    }

    fn take_word(&mut self, spellings: &[&str]) -> bool {
        let found = self.sees_word(spellings);
        self.at += if found { self.run(|next| !ends_word(next)).len() } else { 0 };
        found
    }

    /// Takes a dash that excludes what it touches.
    fn take_minus(&mut self, may_be_signed: bool) -> bool {
        let excludes = self.text.get(self.at + 1).is_some_and(|&next| match next {
            '0'..='9' => !may_be_signed,
            '(' | '[' | '#' | '_' | '*' => true,
            _ => next.is_alphanumeric() || closing_quotes(next).is_some(),
        });
        excludes && self.take('-')
    }
}

/// Refuses a value that a date or a number could never match.
fn suited(test: Test, kind: Option<Kind>) -> Result<Test, Cause> {
    let check = |value: &str| match kind {
        Some(Kind::Date) if searched_span(value).is_none() => {
            Err(Cause::NotADate { value: value.to_owned() })
        }
        Some(Kind::Integer) if value.parse::<i64>().is_err() => {
            Err(Cause::NotAnInteger { value: value.to_owned() })
        }
        _ => Ok(()),
    };
    match &test {
        // SEDA allows a day with no year, `--07-14`, which is matched as it is written.
        Test::Is(value) if kind == Some(Kind::Date) && value.starts_with("--") => {}
        Test::Is(value) => check(value)?,
        Test::StartsWith(start) if kind == Some(Kind::Date) => {
            return suited(Test::Is(start.trim_end_matches(['-', 'T']).to_owned()), kind);
        }
        Test::StartsWith(start) => check(&format!("{start}*"))?,
        Test::Between(from, to) => {
            from.iter().chain(to).try_for_each(|bound| check(bound))?;
            if let (Some(from), Some(to)) = (from, to)
                && is_reversed(from, to)
            {
                return Err(Cause::ReversedRange { from: from.clone(), to: to.clone() });
            }
        }
        Test::Present => {}
    }
    Ok(test)
}

fn is_reversed(from: &str, to: &str) -> bool {
    if let (Ok(from), Ok(to)) = (from.parse::<i64>(), to.parse::<i64>()) {
        return to < from;
    }
    match searched_span(from).zip(searched_span(to)) {
        Some((from, to)) => to.ends_before(&from),
        // Codes are compared as they are written, and words once folded.
        None => to < from && words::split(to) < words::split(from),
    }
}

fn joined(members: Vec<Query>, join: fn(Vec<Query>) -> Query) -> Query {
    <[Query; 1]>::try_from(members).map_or_else(join, |[only]| only)
}

fn is_punctuation(query: &Query) -> bool {
    matches!(query, Query::Match(Scope::Anywhere, Test::Is(text)) if words::split(text).is_empty())
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

fn ends_word(character: char) -> bool {
    is_space(character) || matches!(character, '(' | ')') || closing_quotes(character).is_some()
}

fn closing_quotes(opening: char) -> Option<&'static [char]> {
    match opening {
        '"' | '“' | '”' | '„' => Some(&['"', '“', '”']),
        '«' => Some(&['»']),
        _ => None,
    }
}

#[cfg(test)]
mod tests;
