//! A delivered borehole as CSV: a row for each interval and contact.

use std::io;

use foldhash::HashSet;

use crate::api::access::ProjectContext;
use crate::api::analysis::log_content::Piece;
use crate::format::csv;
use crate::format::output::Output;
use crate::model::field::Value;

const OWN_COLUMNS: [&str; 10] =
    ["hole", "source", "collection", "feature", "label", "from", "to", "thickness", "top", "bottom"];
/// The fields of imported logs that the first columns repeat.
const REPEATED_FIELDS: [&str; 3] = ["hole", "from", "to"];

pub fn write(
    project: &ProjectContext,
    hole: &str,
    logged: &[Piece],
    predicted: &[Piece],
    out: &mut Output,
) -> io::Result<()> {
    let mut fields: Vec<&str> = Vec::new();
    let mut classes = HashSet::default();
    for Piece { feature, .. } in logged.iter().chain(predicted) {
        if !classes.insert(feature.class_index) {
            continue;
        }
        for field in &feature.class(project).fields {
            if !fields.contains(&&*field.name) && !REPEATED_FIELDS.contains(&&*field.name) {
                fields.push(&field.name);
            }
        }
    }
    let text = |text: &str| Value::Text(text.into());
    let mut header = OWN_COLUMNS.map(text).to_vec();
    for &name in &fields {
        header.push(if OWN_COLUMNS.contains(&name) {
            Value::Text(format!("field_{name}"))
        } else {
            text(name)
        });
    }
    csv::start(out);
    csv::plain_row(&header, out);

    for (source, pieces) in [("log", logged), ("model", predicted)] {
        for piece @ Piece { feature, from, to, .. } in pieces {
            let class = feature.class(project);
            let mut row =
                [hole, source, &class.object.id, feature.id(), &feature.look.name.label].map(text).to_vec();
            // The difference of two decimals has noise in its last digits.
            let thickness = ((to - from) * 1e6).round() / 1e6;
            row.extend([*from, *to, thickness, piece.top(), piece.bottom()].map(Value::Number));
            for name in &fields {
                let value = class.field(name).and_then(|position| feature.record.feature.value(position));
                row.push(value.cloned().unwrap_or_default());
            }
            csv::plain_row(&row, out);
        }
    }
    out.finish()
}
