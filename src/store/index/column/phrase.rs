//! Words that must lie together: in a row, or in the names of one person.

use std::io;

use tantivy::DocSet;
use tantivy::postings::{Postings, TermInfo};
use tantivy::schema::IndexRecordOption;

use super::{Column, Question, Visit};
use crate::store::index::docs::Docs;
use crate::store::index::terms::PERSON_POSITIONS;

/// A position in a phrase, and the terms that may stand there.
type Place = (u32, Vec<TermInfo>);

impl Column {
    /// Visits the terms that may stand at one place of a phrase.
    fn at_place(&self, question: &Question, place: usize, visit: Visit) -> tantivy::Result<()> {
        match (question.words.get(place), &question.last_starts_with) {
            (Some(forms), _) => forms.iter().try_for_each(|form| self.equal_to(form, visit)),
            (None, Some(start)) => self.starting_with(start, visit),
            (None, None) => Ok(()),
        }
    }

    pub(super) fn phrase(&self, question: &Question, found: &mut Docs) -> tantivy::Result<()> {
        if question.length() == 1 {
            let add: Visit = &mut |term| Ok(found.insert_holders(&self.index, term)?);
            return self.at_place(question, 0, add);
        }
        let mut places = Vec::new();
        for place in 0..question.length() {
            let mut terms = Vec::new();
            self.at_place(question, place, &mut |term| {
                terms.push(term.clone());
                Ok(())
            })?;
            if terms.is_empty() {
                return Ok(());
            }
            places.push((place as u32, terms));
        }
        found.add(&self.in_a_row(&places)?);
        Ok(())
    }

    pub(super) fn holders_of_all(&self, places: &[Place]) -> io::Result<Docs> {
        let mut candidates = Docs::all(self.size);
        for (_, terms) in places {
            let mut docs = Docs::none(self.size);
            terms.iter().try_for_each(|term| docs.insert_holders(&self.index, term))?;
            candidates.keep(&docs);
            if candidates.is_empty() {
                break;
            }
        }
        Ok(candidates)
    }

    /// The documents that have a term of each place, at these distances from one another.
    pub(super) fn in_a_row(&self, places: &[Place]) -> io::Result<Docs> {
        let candidates = self.holders_of_all(places)?;
        if places.len() == 1 || candidates.is_empty() {
            return Ok(candidates);
        }
        let candidates: Vec<u32> = candidates.iter().collect();
        let mut starts = Vec::new();
        for (at, (place, terms)) in places.iter().enumerate() {
            let mut here = Vec::new();
            terms.iter().try_for_each(|term| self.starts(term, *place, &candidates, &mut here))?;
            here.sort_unstable();
            if at > 0 {
                here.retain(|start| starts.binary_search(start).is_ok());
            }
            starts = here;
            if starts.is_empty() {
                break;
            }
        }
        let mut found = Docs::none(self.size);
        starts.iter().for_each(|&(doc, _)| found.insert(doc));
        Ok(found)
    }

    /// Where in the candidates a phrase would start, if it had this term at this place.
    fn starts(
        &self,
        term: &TermInfo,
        place: u32,
        mut candidates: &[u32],
        out: &mut Vec<(u32, u32)>,
    ) -> io::Result<()> {
        let record = IndexRecordOption::WithFreqsAndPositions;
        let mut postings = self.index.read_postings_from_terminfo(term, record)?;
        let mut positions = Vec::new();
        while let Some(&doc) = candidates.first() {
            if postings.doc() < doc {
                postings.seek(doc);
            }
            if postings.doc() == doc {
                // A garbled count must not size an allocation.
                if u64::from(postings.term_freq()) > self.index.total_num_tokens() {
                    return Err(io::ErrorKind::InvalidData.into());
                }
                postings.positions(&mut positions);
                out.extend(positions.iter().filter_map(|at| Some((doc, at.checked_sub(place)?))));
            }
            candidates = &candidates[1..];
            if candidates.first().is_some_and(|&next| next < postings.doc()) {
                candidates = &candidates[candidates.partition_point(|&it| it < postings.doc())..];
            }
        }
        Ok(())
    }
}

/// Adds the documents where the names of one person hold all the words, in any order.
pub fn find_person(
    names: &[&Column],
    question: &Question,
    found: &mut Docs,
) -> tantivy::Result<()> {
    let Some(size) = names.first().map(|column| column.size) else { return Ok(()) };
    let mut candidates = Docs::all(size);
    for place in 0..question.length() {
        let mut docs = Docs::none(size);
        for column in names {
            let add: Visit = &mut |term| Ok(docs.insert_holders(&column.index, term)?);
            column.at_place(question, place, add)?;
        }
        candidates.keep(&docs);
        if candidates.is_empty() {
            return Ok(());
        }
    }
    let candidates: Vec<u32> = candidates.iter().collect();
    let mut persons = Vec::new();
    for place in 0..question.length() {
        let mut here = Vec::new();
        for column in names {
            let add: Visit = &mut |term| Ok(column.starts(term, 0, &candidates, &mut here)?);
            column.at_place(question, place, add)?;
        }
        here.iter_mut().for_each(|(_, position)| *position /= PERSON_POSITIONS);
        here.sort_unstable();
        if place > 0 {
            here.retain(|person| persons.binary_search(person).is_ok());
        }
        persons = here;
    }
    persons.iter().for_each(|&(doc, _)| found.insert(doc));
    Ok(())
}
