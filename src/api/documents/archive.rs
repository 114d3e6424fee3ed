//! A document as a zip: a file for each part, and the attachments.

use std::io::{self, Write};

use crate::format::geo3dml::write::Part;
use crate::package::pack::member_options;
use crate::store::View;

/// A name that no attachment has.
pub fn file_name(part: Option<Part>, attachments: &[(String, i64)]) -> String {
    let mut name = match part {
        None => "project.xml".into(),
        Some(Part::Model(position)) => format!("model_{}.xml", position + 1),
        Some(Part::Map(position)) => format!("map_{}.xml", position + 1),
        Some(Part::Library(position)) => format!("styles_{}.xml", position + 1),
    };
    while attachments.binary_search_by(|(path, _)| path.cmp(&name)).is_ok() {
        name.insert(0, '_');
    }
    name
}

pub fn write_zip(
    files: impl Iterator<Item = (String, Option<Part>)>,
    write: &mut impl FnMut(Option<Part>, &mut dyn Write) -> io::Result<()>,
    (view, attachments): (&View, &[(String, i64)]),
    sink: &mut dyn Write,
) -> io::Result<()> {
    // A zip writer that is dropped finishes its archive, which would make a failed one look whole.
    let failed = std::cell::Cell::new(false);
    let mut zip = zip::ZipWriter::new_stream(Valve { sink, is_shut: &failed });
    let filled = (|| {
        for (name, part) in files {
            zip.start_file(name, member_options(true))?;
            write(part, &mut zip)?;
        }
        attachments.iter().try_for_each(|(path, _)| {
            zip.start_file(path, member_options(true))
                .map_err(Into::into)
                .and_then(|()| view.read_file(path, &mut zip))
        })
    })();
    filled.inspect_err(|_: &io::Error| failed.set(true))?;
    Ok(zip.finish().map(drop)?)
}

/// Swallows what is written once it is shut.
struct Valve<'a> {
    sink: &'a mut dyn Write,
    is_shut: &'a std::cell::Cell<bool>,
}

impl Write for Valve<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_shut.get() { Ok(bytes.len()) } else { self.sink.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
