//! The `IndexNo` of each vertex, face or cell, in notes. `5-8` stands for 5 6 7 8.

use crate::geometry::mesh::Numbering;
use crate::model::object::Object;

/// Parsers limit the length of one text, so a long list takes several notes.
const RUNS_PER_NOTE: usize = 50_000;

/// The texts of the notes. None are needed for numbers that run from 0.
pub fn write(numbering: &Numbering) -> Vec<String> {
    let mut notes: Vec<String> = Vec::new();
    let runs = numbering.listed().chunk_by(|&number, &next| number.checked_add(1) == Some(next));
    for (position, run) in runs.enumerate() {
        let text = match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        match notes.last_mut() {
            Some(note) if !position.is_multiple_of(RUNS_PER_NOTE) => {
                note.push(' ');
                note.push_str(&text);
            }
            _ => notes.push(text),
        }
    }
    notes
}

/// Takes the notes with this key. None unless they number just `count` items, as after an edit they may not.
pub fn take(object: &mut Object, key: &str, count: usize) -> Option<Numbering> {
    let notes: Vec<_> = object.notes.extract_if(.., |(known, _)| known == key).collect();
    let mut numbering = Numbering::default();
    let mut position = 0;
    for run in notes.iter().flat_map(|(_, text)| text.split_whitespace()) {
        let (first, last) = run.split_once('-').unwrap_or((run, run));
        for number in first.parse().ok()?..=last.parse().ok()? {
            if position == count || number == u32::MAX {
                return None;
            }
            numbering.push(position, number);
            position += 1;
        }
    }
    if position == count && !notes.is_empty() { Some(numbering) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(texts: &[String], count: usize) -> Option<Numbering> {
        let notes = texts.iter().map(|text| ("k".to_owned(), text.clone())).collect();
        take(&mut Object { notes, ..Object::default() }, "k", count)
    }

    #[test]
    fn runs_are_shortened_and_a_long_list_takes_several_notes() {
        assert_eq!(write(&Numbering::from_listed(vec![5, 6, 7, 2, 9])), ["5-7 2 9"]);
        let sparse = Numbering::from_listed((0..60_000).map(|n| 2 * n + 1).collect());
        let notes = write(&sparse);
        assert_eq!(notes.len(), 2);
        assert_eq!(read(&notes, 60_000), Some(sparse));
    }

    #[test]
    fn a_list_of_another_length_is_not_used() {
        assert_eq!(read(&["1-3".into()], 4), None);
        assert_eq!(read(&["1-4000000000".into()], 4), None);
    }
}
