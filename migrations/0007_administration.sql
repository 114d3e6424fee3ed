-- Storage format 7: a project remembers its reference system, and changes are recorded.
--
-- `revisions.options` and `jobs.submission` may have the key `defaultCrs`.

-- For uploads that name no usable system.
ALTER TABLE projects ADD crs text;

-- It has no foreign key, so that it outlives what it is about.
CREATE TABLE events (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at       timestamptz NOT NULL DEFAULT clock_timestamp(),
    -- An agency, or `admin`.
    actor    text NOT NULL,
    action   text NOT NULL,
    project  text COLLATE "C",
    revision integer,
    details  json NOT NULL,
    -- Those that may read it: the owner, and one that the project or a token was given to.
    agencies text[] NOT NULL
);

CREATE INDEX events_of_project ON events (project, id);

INSERT INTO events (at, actor, action, project, revision, details, agencies)
SELECT r.uploaded_at, r.uploaded_by, 'upload', r.project, r.number, json_build_object('sha256', r.sha256),
       array_remove(ARRAY[p.owner], NULL)
FROM revisions r JOIN projects p ON p.id = r.project ORDER BY r.uploaded_at;
