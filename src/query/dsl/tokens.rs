//! Vitam's analyser, over the words that the index holds.
//!
//! A token is a word stemmed twice. The index keeps words whole, so a query finds those that give
//! its tokens by reading the few that start like them.

use frostem::{Algorithm, Stemmer};
use unicode_normalization::UnicodeNormalization;

use super::Word;
use crate::query::words;

/// Snowball's French list (BSD licence), as Lucene 8.7 has it.
const STOP_WORDS: &str = "ai aie aient aies ait as au aura aurai auraient aurais aurait auras \
    aurez auriez aurions aurons auront aux avaient avais avait avec avez aviez avions avons ayant \
    ayez ayons c ce ceci cela celà ces cet cette d dans de des du elle en es est et eu eue eues \
    eurent eus eusse eussent eusses eussiez eussions eut eux eûmes eût eûtes furent fus fusse \
    fussent fusses fussiez fussions fut fûmes fût fûtes ici il ils j je l la le les leur leurs lui \
    m ma mais me mes moi mon même n ne nos notre nous on ont ou par pas pour qu que quel quelle \
    quelles quels qui s sa sans se sera serai seraient serais serait seras serez seriez serions \
    serons seront ses soi soient sois soit sommes son sont soyez soyons suis sur t ta te tes toi \
    ton tu un une vos votre vous y à étaient étais était étant étiez étions été étée étées étés \
    êtes";

fn is_stop_word(word: &str) -> bool {
    use std::collections::HashSet;
    use std::sync::LazyLock;
    static ALL: LazyLock<HashSet<&str>> = LazyLock::new(|| STOP_WORDS.split(' ').collect());
    ALL.contains(word)
}

fn stem(word: &str) -> String {
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        return word.to_owned();
    }
    let stemmer = Stemmer::new(Algorithm::French);
    stemmer.stem(&stemmer.stem(word)).into_owned()
}

/// The token of a folded word. A stop word has none.
pub fn token(word: &str) -> Option<String> {
    (!word.is_empty() && !is_stop_word(word)).then(|| stem(word))
}

/// The words that a text asks for, each with its position. Stop words leave theirs empty.
pub fn asked(text: &str) -> Vec<(u32, Word)> {
    let text: String = text.nfc().collect();
    let (mut asked, mut position) = (Vec::new(), 0);
    for run in text.split(|it| !words::is_in_word(it) && !words::is_apostrophe(it)) {
        // Accents count here, and so does all that is joined: `né`, `AU14` and `l'été` stay.
        let is_dropped = is_stop_word(&run.trim_matches(words::is_apostrophe).to_lowercase());
        for written in words::split(run) {
            if !is_dropped {
                asked.push((position, Word::Like { token: stem(&written), written }));
            }
            position += 1;
        }
    }
    asked
}

/// What every word starts with whose token starts so. Stemming cuts a word, and may then respell
/// its end: `journaux` gives `journal`, `publication` gives `publiqu`, `prudemment` gives `prudent`.
pub fn common_start(token: &str) -> &str {
    let respelled = ["qu", "nt", "q", "n", "l", "x", "i"];
    let start = respelled.iter().find_map(|end| token.strip_suffix(end));
    start.filter(|start| !start.is_empty()).unwrap_or(token)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn analysed(text: &str) -> String {
        let mut places = Vec::new();
        for (position, word) in asked(text) {
            places.resize(position as usize, "·".to_owned());
            let Word::Like { token, .. } = word else { panic!("{word:?}") };
            places.push(token);
        }
        places.join(" ")
    }

    #[test]
    fn tokens_are_those_of_vitams_analyser() {
        for (text, tokens) in [
            ("archivage archivages archiver archivons", "archivag archivag archiv archivon"),
            ("archiverez archivent archivistique", "archiv archivent archivist"),
            ("numérique numériser", "num numer"),
            ("archive archives archivé archivée", "archiv archiv archiv archiv"),
            ("Délibération DELIBERATIONS délibérer", "delib delib delib"),
            ("journal journaux cheval chevaux", "journal journal cheval cheval"),
            ("Porte de la Chapelle", "port · · chapel"),
            ("d'autres données", "autr don"),
            ("L'école de l’État", "ecol · etat"),
            ("été ete à a même meme", "· ete · a · mem"),
            ("Saint-Étienne", "saint etien"),
            ("dossier_1 rapport.final.pdf", "doss 1 rapport final pdf"),
            ("ID0501 AB12cd AU14", "id 0501 ab 12 cd au 14"),
            ("2024-03-15 3,14", "2024 03 15 3 14"),
            ("œuvre cœur", "oeuvr coeur"),
        ] {
            assert_eq!(analysed(text), tokens, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            cases: 20_000,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_word_starts_as_its_token_says(
            word in "[abcdeilnoprstuy]{0,7}(aux|eaux|oux|euse|ic|ica|ence|emment|amment|logie|\
                     usion|ier|abl|iv|y|enn|ell){0,2}(ation|ateur|ement|ite|if|e|er|ait|s){0,2}",
        ) {
            let token = stem(&word);
            for end in 1..=token.len() {
                prop_assert!(word.starts_with(common_start(&token[..end])), "{token}");
            }
        }
    }
}
