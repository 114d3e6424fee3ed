//! OGC API Features, filters, reference systems, layers and formats.
