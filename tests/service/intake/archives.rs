//! Archives of every kind: whole, damaged, encrypted, and with more in them than the deliverable.

use super::checking::{assert_clean, assert_finds, codes, report};
use super::packing::{
    Files, every_kind, gbk, gzip, including, one_point, rar4, rar5, seven_zip, tar, windows_zip, zip_with,
};
use crate::harness::documents::{class, feature, map, model, project, zip};
use crate::harness::{App, encode};

#[test]
fn every_kind_of_archive_gives_its_project_and_attachments_but_not_its_litter() {
    let app = App::start();
    let root = including("数据/模型.xml");
    let model = one_point();
    let files: Files = &[
        ("工区/工程.xml".as_bytes(), root.as_bytes()),
        ("工区/数据/模型.xml".as_bytes(), model.as_bytes()),
        ("工区/说明.txt".as_bytes(), b"notes"),
        ("工区/Thumbs.db".as_bytes(), b"litter"),
        ("__MACOSX/工区/._工程.xml".as_bytes(), b"litter"),
    ];
    for (n, (kind, archive)) in every_kind(files).into_iter().enumerate() {
        assert_clean(&app.upload(&n.to_string(), &archive), 1);
        assert_eq!(app.get(&format!("/projects/{n}/files/{}", encode("说明.txt"))).text(), "notes", "{kind}");
        app.get(&format!("/projects/{n}/files/Thumbs.db")).expect(404);
        assert_eq!(app.get(&format!("/projects/{n}/source")).body, archive, "{kind}");
    }
}

#[test]
fn names_from_chinese_windows_are_read() {
    // The second byte of 乗 in GBK is a backslash.
    let root = including("数据/乗.xml");
    let model = one_point();
    let [project_name, model_name] = ["工区\\工程.xml", "工区\\数据\\乗.xml"].map(gbk);
    let files: Files = &[(&project_name, root.as_bytes()), (&model_name, model.as_bytes())];
    for archive in [windows_zip(files), rar4(0, 0, files), tar(files)] {
        assert_clean(&report(archive, &[]), 1);
    }
}

#[test]
fn gzip_may_come_in_several_streams_be_padded_or_hold_another_archive() {
    let model = one_point().into_bytes();
    let (start, end) = model.split_at(100);
    let nested = gzip(&zip(&[("site.rar", &rar5(0, &[(b"m.xml", &model)]))]));
    for upload in
        [gzip(&model), [gzip(start), gzip(end)].concat(), [gzip(&model), vec![0; 999]].concat(), nested]
    {
        assert_clean(&report(upload, &[]), 1);
    }
}

#[test]
fn an_archive_that_is_cut_off_or_has_a_changed_byte_is_refused() {
    let model = one_point();
    let files: Files = &[(b"a.xml", model.as_bytes()), (b"b.xml", model.as_bytes())];
    for (kind, mut archive) in every_kind(files) {
        assert_finds(
            &report(&archive[..archive.len() / 2], &[]),
            "archive.damaged",
            "`upload` cannot be unpacked",
        );
        // Only its headers have checksums in a tar.
        let place = if kind == "tar" { 1 } else { archive.len() / 4 };
        archive[place] ^= 0x55;
        assert_eq!(codes(&report(archive, &[])), ["archive.damaged"], "{kind}");
    }
}

#[test]
fn an_archive_that_stops_between_two_files_is_not_taken_for_whole() {
    let model = one_point();
    let files: Files = &[(b"a.xml", model.as_bytes())];
    for (archive, end_mark) in [(rar4(0, 0, files), 7), (rar5(0, files), 8), (tar(files), 1024)] {
        assert_finds(&report(&archive[..archive.len() - end_mark], &[]), "archive.damaged", "cut off");
    }
    for volume in [rar4(1, 0, files), rar5(1, files)] {
        assert_finds(&report(volume, &[]), "archive.damaged", "one volume of several");
    }
}

#[test]
fn an_encrypted_archive_is_refused_as_such() {
    let model = one_point();
    let files: Files = &[(b"a.xml", model.as_bytes())];
    let aes = zip::write::SimpleFileOptions::default().with_aes_encryption(zip::AesMode::Aes256, "secret");
    for archive in
        [zip_with(aes, files), seven_zip(Some("secret"), files), rar4(0, 4, files), rar4(0x80, 0, files)]
    {
        assert_finds(&report(archive, &[]), "archive.encrypted", "no password");
    }
}

#[test]
fn two_files_with_one_path_are_refused_and_neither_is_chosen() {
    let model = one_point();
    let files: Files = &[(b"a.xml", model.as_bytes()), (b"a.xml", b"<Geo3DMap/>")];
    for archive in [windows_zip(files), rar4(0, 0, files), seven_zip(None, files), tar(files)] {
        assert_eq!(codes(&report(archive, &[])), ["package.repeated-file"]);
    }
}

#[test]
fn models_and_maps_with_no_project_file_become_one_project() {
    let app = App::start();
    let plan = map("c", "");
    let plan = plan.trim_start_matches("<Map>").trim_end_matches("</Map>");
    let other = model(&class("d", &[], &feature("g", &[], "")), "");
    let stored = app.upload(
        "p",
        zip(&[("a.xml", plan.as_bytes()), ("b.xml", one_point().as_bytes()), ("c.xml", other.as_bytes())]),
    );
    assert_eq!([&stored["counts"]["models"], &stored["counts"]["maps"]], [2, 1]);
    assert_eq!(app.feature_ids("/projects/p/layers/l/items"), ["f0"]);
}

#[test]
fn root_picks_one_of_several_project_files() {
    let draft = project(&[], "");
    let last = project(&[&one_point()], "");
    let upload = zip(&[("site/draft.xml", draft.as_bytes()), ("site/final.xml", last.as_bytes())]);
    assert_finds(&report(&upload, &[]), "package.several-projects", "draft.xml, final.xml");
    assert_finds(&report(&upload, &["--root", "other.xml"]), "package.several-projects", "`other.xml`");
    for root in ["final.xml", "site/final.xml"] {
        assert_clean(&report(&upload, &["--root", root]), 1);
    }
}

#[test]
fn a_file_that_may_have_been_meant_to_be_read_is_not_passed_over_in_silence() {
    let model = one_point();
    let inner = zip(&[("m.xml", one_point().as_bytes())]);
    for (name, content, cause) in
        [("b.xml", &[0; 9][..], "not XML"), ("b.xml", &[], "empty"), ("more.zip", &inner, "an archive")]
    {
        assert_finds(
            &report(zip(&[("a.xml", model.as_bytes()), (name, content)]), &[]),
            "package.file-unused",
            cause,
        );
    }
}

#[test]
fn what_is_no_geo3dml_is_refused_by_its_cause() {
    for (upload, cause) in
        [(&b""[..], "is empty"), (b"%PDF-1.7", "neither XML"), (b"<kml/>", "`kml`"), (&zip(&[]), "no files")]
    {
        assert_finds(&report(upload, &[]), "package.no-geo3dml", cause);
    }
}
