//! Files as they really arrive, and the report.
