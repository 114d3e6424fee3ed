-- Storage format 2: a revision says which code derived its bodies, measures and index, and can be rebuilt.
--
-- A rebuild writes all the rows again under a new id, and puts that id in the old one's place.
-- `features.detail` may also have the key `has_gaps`, which programs for format 1 cannot read.

ALTER TABLE revisions
    ADD derived_version integer NOT NULL DEFAULT 1,
    -- The name that the upload came under. Null if format 1 did not record it.
    ADD file_name text,
    -- The ids that it had before it was rebuilt, which `If-Match` may still name.
    ADD former_ids bigint[] NOT NULL DEFAULT '{}',
    -- Takes the place of `project` once a rebuild has replaced this row, for as long as reads that began
    -- before may go on. The rows are removed when both are null.
    ADD former_project text COLLATE "C" REFERENCES projects ON DELETE SET NULL,
    ADD replaced_at timestamptz,
    -- The version that a rebuild was last tried for. The three columns after it are about that version.
    ADD rebuild_version integer NOT NULL DEFAULT 0,
    ADD rebuild_attempts integer NOT NULL DEFAULT 0,
    ADD rebuild_not_before timestamptz NOT NULL DEFAULT '-infinity',
    -- Why the revision stays as it is.
    ADD rebuild_obstacle text;

ALTER TABLE revisions ALTER derived_version DROP DEFAULT;

CREATE INDEX revisions_replaced ON revisions (former_project) WHERE former_project IS NOT NULL;

-- PostgreSQL cannot look into JSON that has a NUL.
UPDATE revisions SET file_name = jobs.submission->>'fileName'
FROM jobs WHERE jobs.revision = revisions.id AND strpos(jobs.submission::text, E'\\u0000') = 0;
