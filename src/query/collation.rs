//! The order in which a French reader expects titles: `É` with `E`, and 2 before 10.

use super::words;

/// Titles that agree this far stay in their order of arrival.
const LONGEST: usize = 120;

/// Its bytes sort as the text should.
pub fn sort_key(text: &str) -> Vec<u8> {
    let start = &text[..text.floor_char_boundary(2 * LONGEST)];
    let room = start.len() + 8;
    let (mut folded, mut key) = (String::with_capacity(room), Vec::with_capacity(room));
    // A search drops the article of `l'école`, but a list files it under L.
    start.split(words::is_apostrophe).for_each(|part| words::fold_into(part, &mut folded));
    for word in folded.split_terminator(' ') {
        let is_number = word.starts_with(|first: char| first.is_ascii_digit());
        let word = if is_number { word.trim_start_matches('0') } else { word };
        key.extend(is_number.then(|| b'!' + word.len().min(60) as u8));
        key.extend(word.bytes().chain([b' ']));
    }
    key.truncate(LONGEST);
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_and_case_are_passed_over_and_numbers_go_by_value() {
        let titles = [
            "",
            "9 mars",
            "10 mars",
            "eau",
            "École",
            "Ecoles",
            "Église",
            "L'usine",
            "La mairie",
            "Lot",
            "lot 2",
            "Lot 003",
            "Lot 10",
            "Lot A",
            "Œuvres",
            "Zèbre",
        ];
        for pair in titles.windows(2) {
            assert!(sort_key(pair[0]) < sort_key(pair[1]), "{pair:?}");
        }
    }
}
