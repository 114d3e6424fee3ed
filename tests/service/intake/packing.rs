//! Small deliverables, and archives of every kind to put them in.

use std::io::{Cursor, Write};

use crate::harness::documents::{point, project, shapes};

/// Each has a name as the archive holds it, and its content.
pub type Files<'a> = &'a [(&'a [u8], &'a [u8])];

/// It has one feature.
pub fn one_point() -> String {
    shapes(&[point("1 2 3")])
}

pub fn including(href: &str) -> String {
    project(&[&format!(r#"<xi:include href="{href}"/>"#)], "")
}

pub fn gbk(text: &str) -> Vec<u8> {
    encoding_rs::GBK.encode(text).0.into()
}

fn crc(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn size(bytes: &[u8]) -> [u8; 4] {
    u32::try_from(bytes.len()).unwrap().to_le_bytes()
}

/// Stored, with no mark of the names' encoding, as Windows writes it (PKWARE's APPNOTE, 4.3).
pub fn windows_zip(files: Files) -> Vec<u8> {
    let mut members = Vec::new();
    let mut directory = Vec::new();
    for (name, content) in files {
        let sizes = [crc(content), size(content), size(content), size(name)].concat();
        let fields = [&[20, 0, 0, 0, 0, 0, 0, 0, 0x21, 0], &sizes[..]].concat();
        directory.extend([b"PK\x01\x02\x14\0", &fields[..], &[0; 10], &size(&members), name].concat());
        members.extend([b"PK\x03\x04", &fields[..], name, content].concat());
    }
    let count = u16::try_from(files.len()).unwrap().to_le_bytes();
    let end =
        [&b"PK\x05\x06\0\0\0\0"[..], &count, &count, &size(&directory), &size(&members), &[0; 2]].concat();
    [members, directory, end].concat()
}

pub fn zip_with(options: zip::write::FileOptions<()>, files: Files) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(String::from_utf8_lossy(name), options).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Stored, in the format of RAR 3 and 4. Its end mark is the last seven bytes.
pub fn rar4(archive_flags: u8, file_flags: u8, files: Files) -> Vec<u8> {
    let block = |kind: u8, flags: [u8; 2], fields: &[u8]| {
        let header =
            [&[kind][..], &flags, &u16::try_from(fields.len() + 7).unwrap().to_le_bytes(), fields].concat();
        [&crc(&header)[..2], &header].concat()
    };
    let mut archive = [b"Rar!\x1A\x07\0", &block(0x73, [archive_flags, 0], &[0; 6])[..]].concat();
    for (name, content) in files {
        let length = size(content);
        let time = [0, 0, 0x21, 0];
        let attributes = [0x20, 0, 0, 0];
        let fields = [
            &length[..],
            &length,
            &[2],
            &crc(content),
            &time,
            &[29, 0x30],
            &size(name)[..2],
            &attributes,
            name,
        ];
        archive.extend(block(0x74, [file_flags, 0x80], &fields.concat()).iter().chain(*content));
    }
    [archive, block(0x7B, [0, 0x40], &[])].concat()
}

/// Stored, in the format of RAR 5. Its end mark is the last eight bytes.
pub fn rar5(archive_flags: u8, files: Files) -> Vec<u8> {
    fn number(value: usize) -> Vec<u8> {
        let low = u8::try_from(value % 128).unwrap();
        if value < 128 { vec![low] } else { [vec![low | 128], number(value / 128)].concat() }
    }
    let block = |fields: &[u8]| {
        let header = [&number(fields.len()), fields].concat();
        [&crc(&header), &header[..]].concat()
    };
    let mut archive = [b"Rar!\x1A\x07\x01\0", &block(&[1, 0, archive_flags])[..]].concat();
    for (name, content) in files {
        let length = number(content.len());
        let fields =
            [&[2, 2][..], &length, &[4], &length, &[0x20], &crc(content), &[0, 0], &number(name.len()), name];
        archive.extend(block(&fields.concat()).iter().chain(*content));
    }
    [archive, block(&[5, 0, 0])].concat()
}

pub fn seven_zip(password: Option<&str>, files: Files) -> Vec<u8> {
    use sevenz_rust2::encoder_options::{AesEncoderOptions, Lzma2Options};
    let mut archive = sevenz_rust2::ArchiveWriter::new(Cursor::new(Vec::new())).unwrap();
    let cipher = password.map(|password| AesEncoderOptions::new(password.into()).into());
    archive.set_content_methods(cipher.into_iter().chain([Lzma2Options::from_level(0).into()]).collect());
    for (name, content) in files {
        let entry = sevenz_rust2::ArchiveEntry::new_file(&String::from_utf8_lossy(name));
        archive.push_archive_entry(entry, Some(*content)).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Its end mark is the last 1024 bytes.
pub fn tar(files: Files) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        let name = std::os::unix::ffi::OsStrExt::from_bytes(name);
        header.set_size(content.len() as u64);
        archive.append_data::<&std::ffi::OsStr, _>(&mut header, name, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

pub fn every_kind(files: Files) -> [(&'static str, Vec<u8>); 7] {
    [
        ("zip", windows_zip(files)),
        ("zip64", zip_with(zip::write::SimpleFileOptions::default().large_file(true), files)),
        ("RAR 4", rar4(0, 0, files)),
        ("RAR 5", rar5(0, files)),
        ("7z", seven_zip(None, files)),
        ("tar", tar(files)),
        ("tar.gz", gzip(&tar(files))),
    ]
}
