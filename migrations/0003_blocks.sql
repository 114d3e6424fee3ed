-- Storage format 3: large shapes and long property fields are stored in parts.
--
-- Their rows in `geometries` and `coverages` then only say how to find those parts. Rows that hold a whole
-- shape or field stay valid, so nothing is rewritten here.

-- A large shape's pages, which have what was submitted in its order, and its spatial blocks, which are derived.
CREATE TABLE shape_blocks (
    revision bigint NOT NULL,
    feature  integer NOT NULL,
    -- As in `geometries`.
    position integer NOT NULL,
    -- Which of the shape's lists of pages or of blocks, and the place in that list.
    list     integer NOT NULL,
    number   integer NOT NULL,
    -- One zstd frame.
    data     bytea NOT NULL,
    PRIMARY KEY (revision, feature, position, list, number)
);

-- The values of a long property field, in the submitted order.
CREATE TABLE value_pages (
    revision bigint NOT NULL,
    feature  integer NOT NULL,
    -- As in `coverages`.
    position integer NOT NULL,
    page     integer NOT NULL,
    -- Up to 1,000 values, in the form that a whole field has in `coverages`.
    data     bytea NOT NULL,
    PRIMARY KEY (revision, feature, position, page)
);

-- It is compressed already.
ALTER TABLE shape_blocks ALTER data SET STORAGE EXTERNAL;
-- A page stays in its row, so that one value costs one lookup.
DO $$
BEGIN
    EXECUTE 'ALTER TABLE value_pages ALTER data SET COMPRESSION lz4';
    ALTER TABLE value_pages ALTER data SET STORAGE MAIN;
EXCEPTION WHEN feature_not_supported OR syntax_error THEN
    ALTER TABLE value_pages ALTER data SET STORAGE PLAIN;
END $$;
