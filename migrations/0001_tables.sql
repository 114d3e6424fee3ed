-- docs/architecture.md describes these tables.
--
-- The key of every table that holds content starts with the revision, and rows are never updated. Those
-- tables have no foreign keys: an upload writes them all in one transaction, and its revision row last.
-- JSON is stored as `json`, which keeps key order and every digit, where `jsonb` would not.

CREATE TABLE projects (
    id text COLLATE "C" PRIMARY KEY,
    -- The agency whose token made it; null for the admin's.
    owner text,
    private boolean NOT NULL,
    current_revision bigint NOT NULL
);

-- Gives the last three digits of a revision's id. The others are the time, in milliseconds.
CREATE SEQUENCE revision_ids;

CREATE TABLE revisions (
    id bigint PRIMARY KEY,
    -- Null once the project is deleted, until its rows have been removed.
    project text COLLATE "C" REFERENCES projects ON DELETE SET NULL,
    number integer NOT NULL,
    uploaded_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    uploaded_by text NOT NULL,
    sha256 text NOT NULL,
    source_size bigint NOT NULL,
    options json NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    -- The names of the project and its models, for searching.
    keywords text NOT NULL,
    -- Where it lies in longitude and latitude, if it has a reference system.
    footprint box,
    summary json NOT NULL,
    header json NOT NULL,
    report json NOT NULL,
    UNIQUE (project, number)
);

CREATE TABLE models (
    revision bigint NOT NULL,
    position integer NOT NULL,
    id text NOT NULL,
    name text,
    definition json NOT NULL,
    PRIMARY KEY (revision, position)
);

CREATE TABLE maps (LIKE models INCLUDING ALL);

-- `parent` is the position of a class's model, of a layer's map, and of a style's layer.
CREATE TABLE feature_classes (LIKE models INCLUDING ALL, parent integer NOT NULL);
CREATE TABLE layers (LIKE feature_classes INCLUDING ALL);
CREATE TABLE styles (LIKE feature_classes INCLUDING ALL);

CREATE TABLE features (
    revision bigint NOT NULL,
    -- Document order, from 0.
    ordinal integer NOT NULL,
    class integer NOT NULL,
    -- A hash of all its content, by which revisions are compared.
    digest bigint NOT NULL,
    -- The size of its rows in `geometries` and `coverages`.
    bytes_apart bigint NOT NULL,
    min_x float8, min_y float8, min_z float8, max_x float8, max_y float8, max_z float8,
    length float8, area float8, volume float8,
    id text NOT NULL,
    name text,
    -- The fields that have a value.
    properties json NOT NULL,
    kind text,
    shape_id text,
    -- The shape, if it is small and the only one. Points, lines and polygons are ISO WKB.
    shape bytea,
    -- Whatever the other columns do not tell; null for a plain feature.
    detail json,
    PRIMARY KEY (revision, ordinal)
);

CREATE TABLE geometries (
    revision bigint NOT NULL,
    feature integer NOT NULL,
    position integer NOT NULL,
    kind text NOT NULL,
    shape bytea NOT NULL,
    PRIMARY KEY (revision, feature, position)
);

-- One row for each field of each coverage.
CREATE TABLE coverages (
    revision bigint NOT NULL,
    feature integer NOT NULL,
    position integer NOT NULL,
    field text NOT NULL,
    -- Eight little-endian bytes a value: a double, an integer, or a position in `categories`.
    data bytea NOT NULL,
    categories json,
    PRIMARY KEY (revision, feature, position)
);

CREATE TABLE relations (
    revision bigint NOT NULL,
    position integer NOT NULL,
    model integer NOT NULL,
    id text NOT NULL,
    type text NOT NULL,
    definition json NOT NULL,
    PRIMARY KEY (revision, position)
);

CREATE TABLE relation_members (
    revision bigint NOT NULL,
    -- A hash of `feature_id`, which may be too long for an index.
    key bigint NOT NULL,
    relation integer NOT NULL,
    -- 0 for the source; targets count from 1.
    position integer NOT NULL,
    feature integer,
    feature_id text NOT NULL,
    PRIMARY KEY (revision, key, relation, position)
);

-- Each class's index by place, by id and by every field, packed at upload.
CREATE TABLE index_pages (
    revision bigint NOT NULL,
    class integer NOT NULL,
    page integer NOT NULL,
    dimension integer NOT NULL,
    band integer NOT NULL,
    bounds bytea NOT NULL,
    entries bytea NOT NULL,
    PRIMARY KEY (revision, class, page)
);

-- Attachments, and under the empty path the upload as it was sent.
CREATE TABLE files (
    revision bigint NOT NULL,
    path text COLLATE "C" NOT NULL,
    chunk integer NOT NULL,
    -- Of the whole file.
    size bigint NOT NULL,
    -- One zstd frame.
    bytes bytea NOT NULL,
    PRIMARY KEY (revision, path, chunk)
);

CREATE TABLE tokens (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agency text NOT NULL,
    sha256 bytea NOT NULL UNIQUE,
    created_at timestamptz NOT NULL DEFAULT now(),
    revoked_at timestamptz
);

CREATE TABLE jobs (
    id text PRIMARY KEY,
    -- The order in which they were accepted.
    position bigint GENERATED ALWAYS AS IDENTITY,
    -- The upload is in `files` under this number, which becomes its revision's.
    revision bigint NOT NULL UNIQUE,
    project text NOT NULL,
    submission json NOT NULL,
    state text NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'running', 'succeeded', 'failed')),
    progress float8 NOT NULL DEFAULT 0,
    attempts integer NOT NULL DEFAULT 0,
    not_before timestamptz NOT NULL DEFAULT '-infinity',
    outcome json,
    created_at timestamptz NOT NULL DEFAULT now(),
    finished_at timestamptz
);

CREATE INDEX jobs_waiting ON jobs (project, position) WHERE finished_at IS NULL;

-- The default compression, pglz, takes several times as long as the write itself.
ALTER TABLE files ALTER bytes SET STORAGE EXTERNAL;
ALTER TABLE index_pages ALTER entries SET STORAGE EXTERNAL;
DO $$
BEGIN
    EXECUTE 'ALTER TABLE geometries ALTER shape SET COMPRESSION lz4';
    EXECUTE 'ALTER TABLE coverages ALTER data SET COMPRESSION lz4';
EXCEPTION WHEN feature_not_supported OR syntax_error THEN
    ALTER TABLE geometries ALTER shape SET STORAGE EXTERNAL;
    ALTER TABLE coverages ALTER data SET STORAGE EXTERNAL;
END $$;
