//! The French analyser: cuts text into words that ignore case, accents and elisions.
//!
//! The index holds words as they were written, stop words included, so that prefixes work and
//! ingest stems nothing. Singular and plural meet in the query, through [`forms`].

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

const IRREGULAR_PLURALS: [(&str, &str); 13] = [
    ("aieul", "aieux"),
    ("bail", "baux"),
    ("ciel", "cieux"),
    ("corail", "coraux"),
    ("email", "emaux"),
    ("madame", "mesdames"),
    ("mademoiselle", "mesdemoiselles"),
    ("monsieur", "messieurs"),
    ("oeil", "yeux"),
    ("soupirail", "soupiraux"),
    ("travail", "travaux"),
    ("vantail", "vantaux"),
    ("vitrail", "vitraux"),
];

pub fn split(text: &str) -> Vec<String> {
    let mut folded = String::new();
    fold_into(text, &mut folded);
    folded.split_terminator(' ').map(str::to_owned).collect()
}

/// Appends the words of a text, each followed by one space.
pub fn fold_into(text: &str, out: &mut String) {
    let mut start = out.len();
    let mut rest = text.chars();
    while let Some(character) = rest.next() {
        if character == ' ' {
            end_word(out, &mut start);
            continue;
        }
        // Letters and digits make words of their own: `ID0501` is `id 0501`.
        if out.as_bytes().last().is_some_and(u8::is_ascii_digit) != character.is_ascii_digit()
            && !is_apostrophe(character)
        {
            end_word(out, &mut start);
        }
        if character.is_ascii_alphanumeric() {
            out.push(character.to_ascii_lowercase());
            // What follows is most often more of the same word, with nothing to fold.
            let (after, first) =
                (rest.as_str(), if character.is_ascii_digit() { b'0' } else { b'a' });
            let choices = if first == b'0' { 10 } else { 26 };
            let plain = after.bytes().take_while(|byte| byte.wrapping_sub(first) < choices).count();
            out.push_str(&after[..plain]);
            rest = after[plain..].chars();
        } else if is_apostrophe(character) {
            if is_elided(&out[start..]) && rest.as_str().starts_with(char::is_alphanumeric) {
                out.truncate(start);
            }
            end_word(out, &mut start);
        } else if is_ideograph(character) {
            end_word(out, &mut start);
            out.push(character);
            end_word(out, &mut start);
        } else if !character.is_ascii() && is_in_word(character) {
            fold_letter(character, out);
        } else {
            end_word(out, &mut start);
        }
    }
    end_word(out, &mut start);
}

fn end_word(out: &mut String, start: &mut usize) {
    if out.len() > *start {
        out.push(' ');
        *start = out.len();
    }
}

fn is_elided(word: &str) -> bool {
    matches!(word, "c" | "d" | "j" | "l" | "m" | "n" | "s" | "t" | "qu")
        || matches!(word, "jusqu" | "lorsqu" | "puisqu" | "quoiqu")
}

pub(super) fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’' | '‘' | 'ʼ' | '´' | '`')
}

/// Chinese and Japanese put no space between words, so each sign is searched as one.
fn is_ideograph(character: char) -> bool {
    matches!(character, '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}')
}

pub(super) fn is_in_word(character: char) -> bool {
    const SOFT_HYPHEN: char = '\u{ad}';
    // Unicode's tables are slow, and French seldom needs them.
    match character {
        'à'..='ö' | 'ø'..='ÿ' | 'É' | 'œ' | SOFT_HYPHEN => true,
        '°' | '«' | '»' | '\u{a0}' => false,
        _ => character.is_alphanumeric() || is_combining_mark(character),
    }
}

fn fold_letter(letter: char, out: &mut String) {
    match letter {
        'é' | 'è' | 'ê' | 'ë' | 'É' => out.push('e'),
        'à' | 'â' => out.push('a'),
        'î' | 'ï' => out.push('i'),
        'ô' => out.push('o'),
        'ç' => out.push('c'),
        _ => decompose_compatible(letter, |part| {
            for lower in part.to_lowercase() {
                match lower {
                    'œ' => out.push_str("oe"),
                    'æ' => out.push_str("ae"),
                    'ß' => out.push_str("ss"),
                    'ø' => out.push('o'),
                    'ł' => out.push('l'),
                    'đ' => out.push('d'),
                    'ı' => out.push('i'),
                    'ς' => out.push('σ'),
                    '\u{300}'..='\u{36f}' => {}
                    _ if lower.is_alphanumeric() || is_combining_mark(lower) => out.push(lower),
                    _ => {}
                }
            }
        }),
    }
}

/// A folded word in the singular and in the plural. Each of its forms gives the same list.
pub fn forms(word: &str) -> Vec<String> {
    let root = root(word);
    let mut singulars = vec![root.clone()];
    singulars.extend(root.strip_suffix("au").map(|start| format!("{start}al")));
    let irregular = IRREGULAR_PLURALS.iter().filter(|(singular, _)| *singular == root);
    let regular =
        singulars.iter().flat_map(|form| ["", "s", "x"].map(|end| format!("{form}{end}")));
    let candidates = regular.chain(irregular.map(|(_, plural)| (*plural).to_owned()));
    candidates.filter(|form| self::root(form) == root).collect()
}

/// What the forms of a word share: `journal` and `journaux` both give `journau`.
fn root(word: &str) -> String {
    if let Some((singular, _)) = IRREGULAR_PLURALS.iter().find(|(_, plural)| *plural == word) {
        return (*singular).to_owned();
    }
    if word.len() < 3 || !word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return word.to_owned();
    }
    let is_plural = word.ends_with("ux") || (word.ends_with('s') && !word.ends_with("ss"));
    let singular = &word[..word.len() - usize::from(is_plural)];
    match singular.strip_suffix("al") {
        Some(start) if !start.is_empty() => format!("{start}au"),
        _ => singular.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use unicode_normalization::UnicodeNormalization;

    use super::*;

    #[test]
    fn case_accents_ligatures_and_elisions_are_folded() {
        for (text, words) in [
            ("L'ÉTÉ de l’État", "ete de etat"),
            ("e\u{301}le\u{300}ve, CŒUR ﬁn Æ", "eleve coeur fin ae"),
            ("jusqu'à aujourd'hui", "a aujourd hui"),
            ("bâtiment 'D' n°\u{a0}12", "batiment d n 12"),
            ("dossier_1 rapport.final.pdf", "dossier 1 rapport final pdf"),
            ("archi\u{ad}ves Ελλάς", "archives ελλασ"),
            ("ID0501 2è 12cd 公文書", "id 0501 2 e 12 cd 公 文 書"),
            (" – ; ", ""),
        ] {
            assert_eq!(split(text).join(" "), words, "{text}");
        }
    }

    #[test]
    fn singular_and_plural_meet_and_other_words_do_not() {
        let same = "journal/journaux festival/festivals travail/travaux detail/details eau/eaux \
                    tuyau/tuyaux jeu/jeux bijou/bijoux ete/etes an/ans bail/baux oeil/yeux";
        for (singular, plural) in same.split(' ').filter_map(|pair| pair.split_once('/')) {
            assert_eq!(forms(singular), forms(plural), "{singular}");
        }
        for (one, other) in [("port", "porte"), ("bal", "bail"), ("a", "as"), ("12", "12s")] {
            assert!(!forms(one).contains(&other.to_owned()), "{one}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            cases: 2000,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_word_is_among_its_forms(word in "[abeilsux]{1,6}") {
            let all = forms(&word);
            prop_assert!(all.contains(&word));
            prop_assert!(all.iter().all(|form| forms(form) == all));
        }

        #[test]
        fn composition_and_case_change_nothing(text in "[a-zà-öø-ÿœ' .-]{0,20}") {
            prop_assert_eq!(split(&text), split(&text.nfd().collect::<String>()));
            prop_assert_eq!(split(&text), split(&text.to_uppercase()));
        }
    }
}
