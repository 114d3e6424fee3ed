//! Uploads that are finished in the background.

use nix::sys::signal::Signal;
use serde_json::json;

use super::site::points;
use super::stage::Lock;
use crate::harness::{ADMIN, App, eventually};

#[test]
fn a_job_shows_its_progress_and_then_what_an_upload_would_answer() {
    let app = App::start();
    let lock = Lock::mid_upload(&app);
    let job = app.enqueue(ADMIN, "p", points(2000, 1));
    let running = eventually("the job made progress", || {
        Some(app.send("GET", &job, "").json()).filter(|job| job["progress"].as_f64() > Some(0.0))
    });
    assert_eq!(running["state"], "running");
    app.get("/projects/p").expect(404);
    drop(lock);
    let done = app.outcome(&job);
    assert_eq!(json!([done["state"], done["progress"], done["revision"]]), json!(["succeeded", 1.0, 1]));
    let mut again = app.send("PUT", "/projects/p", points(2000, 1)).expect(200).json();
    assert_eq!(std::mem::replace(&mut again["unchanged"], json!(false)), true);
    assert_eq!(done["result"], again);
    app.assert_points("p", 2000, 1);
}

#[test]
fn the_jobs_of_a_project_take_effect_in_their_order() {
    let app = App::start();
    let (lock, cut_off) = (Lock::mid_upload(&app), points(9, 9).replace("</Geo3DModel>", ""));
    let jobs = [points(1, 1), points(1, 1), cut_off, points(2, 2)].map(|body| app.enqueue(ADMIN, "p", body));
    let late = app.enqueue(&app.token(&["create", "north"]), "p", points(3, 3));
    drop(lock);
    let told = |job: &String| {
        let job = app.outcome(job);
        json!([job["state"], job["revision"], job["error"]["status"], job["error"]["findings"][0]["code"]])
    };
    assert_eq!(
        jobs.iter().chain([&late]).map(told).collect::<Vec<_>>(),
        [
            json!(["succeeded", 1, null, null]),
            json!(["succeeded", 1, null, null]),
            json!(["failed", null, 422, "xml.cut-off"]),
            json!(["succeeded", 2, null, null]),
            json!(["failed", null, 403, null]),
        ]
    );
    app.assert_points("p", 2, 2);
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn a_job_is_finished_after_a_restart() {
    let mut app = App::start();
    for (signal, height) in [(Signal::SIGKILL, 1), (Signal::SIGTERM, 2)] {
        let lock = Lock::mid_upload(&app);
        let job = app.enqueue(ADMIN, "p", points(50, height));
        app.wait_for_blocked(1);
        app.restart(signal);
        drop(lock);
        assert_eq!(app.outcome(&job)["revision"], height);
        app.assert_points("p", 50, height);
    }
}

#[test]
fn a_job_that_always_fails_holds_up_no_other_and_is_given_up() {
    let app = App::start();
    app.value("ALTER TABLE projects ADD CHECK (id <> 'doomed'); SELECT 1");
    let doomed = app.enqueue(ADMIN, "doomed", points(1, 1));
    assert_eq!(app.outcome(&app.enqueue(ADMIN, "p", points(1, 1)))["state"], "succeeded");
    app.value("UPDATE jobs SET attempts = 100, not_before = now() RETURNING 1");
    let failed = app.outcome(&doomed);
    assert_eq!(json!([failed["state"], failed["error"]["status"]]), json!(["failed", 500]));
    assert_eq!(app.stray_rows(), 0);
}
