//! Revisions, access, background uploads, faults and several instances.
