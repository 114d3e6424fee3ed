-- Storage format 4: a revision keeps the vertical part of a compound system.
--
-- The placement in `revisions.summary` may have the key `vertical`, and the condition in `jobs.submission` may
-- be `noneOf`. Programs for earlier formats cannot read those.

COMMENT ON COLUMN revisions.footprint IS 'In longitude and latitude. Across the antimeridian it runs on past 180.';
