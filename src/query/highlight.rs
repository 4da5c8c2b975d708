//! Finds in a text the words that a query asked for.

use std::collections::HashSet;

use super::{Query, Scope, Test, words};

#[derive(Default)]
pub struct Highlighter {
    whole: HashSet<String>,
    starts: Vec<String>,
}

impl Highlighter {
    pub fn of(query: &Query) -> Highlighter {
        let mut highlighter = Highlighter::default();
        highlighter.add(query);
        highlighter
    }

    fn add(&mut self, query: &Query) {
        match query {
            Query::And(all) | Query::Or(all) => all.iter().for_each(|it| self.add(it)),
            Query::Match(Scope::Path(_), _) => {}
            Query::Match(_, test @ (Test::Is(text) | Test::StartsWith(text))) => {
                let mut whole = words::split(text);
                self.starts.extend(whole.pop_if(|_| matches!(test, Test::StartsWith(_))));
                self.whole.extend(whole.iter().flat_map(|word| words::forms(word)));
            }
            _ => {}
        }
    }

    /// The whole text in pieces, each with whether it was asked for.
    pub fn pieces<'t>(&self, mut text: &'t str) -> Vec<(&'t str, bool)> {
        let is_asked = |word: &String| {
            self.whole.contains(word) || self.starts.iter().any(|start| word.starts_with(start))
        };
        let mut pieces = Vec::new();
        while let Some(is_a_word) = text.chars().next().map(words::is_in_word) {
            let length = text.find(|it| words::is_in_word(it) != is_a_word).unwrap_or(text.len());
            let (piece, rest) = text.split_at(length);
            pieces.push((piece, is_a_word && words::split(piece).iter().any(is_asked)));
            text = rest;
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_as_a_search_finds_them_and_no_text_is_lost() {
        let text = "Travaux de l'École, <b>voirie</b> et égouts";
        let pieces =
            Highlighter::of(&Query::parse("travail ecole voi* -egouts").unwrap()).pieces(text);
        let marked: Vec<_> = pieces.iter().filter(|it| it.1).map(|it| it.0).collect();
        assert_eq!(marked, ["Travaux", "École", "voirie"]);
        assert_eq!(pieces.iter().map(|it| it.0).collect::<String>(), text);
    }
}
