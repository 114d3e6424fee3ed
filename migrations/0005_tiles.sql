-- Storage format 5: 3D Tiles, which are derived when they are first asked for. Any tileset's rows may be deleted.
--
-- `feature_classes.definition` may have the key `elementCount`, which programs for earlier formats cannot read.

CREATE TABLE tiles (
    revision bigint NOT NULL,
    -- Names the code's version, the collection or the layer, and the options.
    tileset  text COLLATE "C" NOT NULL,
    -- 0 for the tree of tiles, as JSON. The others are GLB.
    number   integer NOT NULL,
    content  bytea NOT NULL,
    PRIMARY KEY (revision, tileset, number)
);

-- It is compressed already.
ALTER TABLE tiles ALTER content SET STORAGE EXTERNAL;
