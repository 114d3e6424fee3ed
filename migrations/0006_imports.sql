-- Storage format 6: a revision's source may be another program's files, and its options may have the key `z`.
-- Programs for earlier formats could neither rebuild such a revision nor run such a job.

COMMENT ON COLUMN revisions.options IS 'What decides how the source is read: strict, crs, root and z.';
