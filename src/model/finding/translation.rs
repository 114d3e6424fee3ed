//! Puts the messages of findings into Chinese.
//!
//! Reports are stored in English. A message is matched against the templates in `messages.tsv` when it is
//! served, so that the reports of earlier releases are translated too.

use std::sync::LazyLock;

use super::{Finding, Tally};
use crate::model::language::Language;

const PLACEHOLDER: &str = "{}";
/// Each item of a list is one level deeper than the one before it.
const MAX_DEPTH: usize = 40;

struct Template {
    /// The English text around and between the placeholders.
    pieces: Vec<&'static str>,
    chinese: &'static str,
    /// Whether it only joins two parts, with a sign or a short word.
    is_joint: bool,
}

/// Those with most fixed text come first, since they say most about a message that they fit.
static TEMPLATES: LazyLock<Vec<Template>> = LazyLock::new(|| {
    let mut templates = Vec::new();
    for line in include_str!("messages.tsv").lines() {
        if let Some((english, chinese)) = line.split_once('\t') {
            let pieces: Vec<_> = english.split(PLACEHOLDER).collect();
            let is_joint = pieces.concat().trim().len() <= "and".len();
            templates.push(Template { pieces, chinese, is_joint });
        }
    }
    templates.sort_by_key(|template| std::cmp::Reverse(template.pieces.concat().len()));
    templates
});

impl Template {
    /// What stands in `text` for each placeholder. None if the text is not of this form.
    fn arguments<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        let (first, others) = self.pieces.split_first()?;
        let mut rest = text.strip_prefix(first)?;
        let Some((last, middle)) = others.split_last() else {
            return if rest.is_empty() { Some(Vec::new()) } else { None };
        };
        rest = rest.strip_suffix(last)?;
        let mut arguments = Vec::new();
        for piece in middle {
            let (argument, after) = rest.split_once(piece)?;
            arguments.push(argument);
            rest = after;
        }
        arguments.push(rest);
        Some(arguments)
    }

    /// Whether an argument stands in backticks, and so is the upload's own text.
    fn is_quoted(&self, argument: usize) -> bool {
        self.pieces[..=argument].concat().matches('`').count() % 2 == 1
    }

    fn fill(&self, arguments: &[&str], depth: usize) -> String {
        let mut parts = self.chinese.split('{');
        let mut filled = String::from(parts.next().unwrap_or_default());
        for part in parts {
            let (number, after) = part.split_once('}').expect("a test checks the templates");
            let position = number.parse::<usize>().expect("a test checks the templates") - 1;
            if self.is_quoted(position) {
                filled += arguments[position];
            } else {
                filled += &in_chinese(arguments[position], depth + 1);
            }
            filled += after;
        }
        filled
    }
}

/// What no template fits stays as it is.
fn in_chinese(text: &str, depth: usize) -> String {
    let is_quotation = text.len() > 1 && text.starts_with('`') && text[1..].find('`') == Some(text.len() - 2);
    if is_quotation || depth > MAX_DEPTH {
        return text.into();
    }
    let sentences = text.split_once(". ");
    for template in TEMPLATES.iter() {
        // A template that only joins two parts must not cut a run of sentences in the middle of one.
        if template.is_joint && (sentences.is_some() || depth == 0) {
            continue;
        }
        if let Some(arguments) = template.arguments(text) {
            let filled = template.fill(&arguments, depth);
            // Nor must it alter words that are not understood.
            let is_understood =
                !template.is_joint || arguments.last().is_some_and(|last| !filled.ends_with(last));
            return if is_understood { filled } else { text.into() };
        }
    }
    match sentences {
        Some((first, rest)) if depth > 0 => {
            let first = in_chinese(&format!("{first}."), depth + 1);
            let space = if first.ends_with('.') { " " } else { "" };
            format!("{first}{space}{}", in_chinese(rest, depth + 1))
        }
        _ => text.into(),
    }
}

/// A message whose wording is not known keeps its English, after the Chinese title of its code.
pub fn translate(findings: &mut [Finding], summary: &[Tally], language: Language) {
    if language == Language::English {
        return;
    }
    for finding in findings {
        let translated = in_chinese(&finding.message, 0);
        if translated != finding.message {
            finding.message = translated;
        } else if let Some(tally) = summary.iter().find(|tally| tally.code == finding.code) {
            finding.message = format!("{}：{}", tally.title.zh, finding.message);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn source_under(folder: &Path) -> String {
        let mut text = String::new();
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                text += &source_under(&path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                text += &std::fs::read_to_string(path).unwrap();
            }
        }
        text
    }

    #[test]
    fn every_template_is_worded_as_in_the_source_and_uses_each_argument() {
        let source = source_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        let continued: String = source.split("\\\n").map(str::trim_start).collect();
        let source = continued.replace("\\\"", "\"");
        for template in TEMPLATES.iter() {
            for piece in &template.pieces {
                let words = piece.trim_matches([' ', '.']);
                assert!(source.contains(words), "no message has `{words}`");
            }
            let count = template.pieces.len() - 1;
            assert_eq!(template.chinese.matches('{').count(), count, "{}", template.chinese);
            for number in 1..=count {
                assert!(template.chinese.contains(&format!("{{{number}}}")), "{}", template.chinese);
            }
        }
    }

    #[test]
    fn parts_are_translated_and_the_uploads_own_text_is_not() {
        let message = "`do not close`, row 3: `model` runs from 9 up to 2, and has no geometry.";
        assert_eq!(in_chinese(message, 0), "`do not close` 第 3 行：`model` 从 9 向上到 2，没有几何体。");
        let message = "2 cell(s) do not close; the first has IndexNo 7. Add their missing faces.";
        assert_eq!(in_chinese(message, 0), "有 2 个单元未闭合，第一个的 IndexNo 为 7。请补充缺失的面。");
    }

    #[test]
    fn an_unknown_wording_is_left_whole() {
        let message = "Something else, and more. It is new";
        assert_eq!(in_chinese(message, 0), message);
        let repeated = format!("{message}. This is the first of 2 like it, in 1 file(s).");
        assert!(in_chinese(&repeated, 0).starts_with(message));
    }
}
