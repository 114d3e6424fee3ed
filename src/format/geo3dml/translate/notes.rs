//! The keys of notes: values that a GML object has no place for.
//!
//! A note is written as a `gml:name` or a `gml:identifier` whose `codeSpace` is [`NOTE_SPACE`] and then its
//! key. Exported documents and stored objects have these keys, and docs/format.md lists them: rename none.

/// The prefix of a note's `codeSpace`.
pub const NOTE_SPACE: &str = "urn:geo3dml:";
/// The `xlink:role` of a `swe:field` whose `xlink:title` is the field's name as it was submitted.
pub const ORIGINAL_NAME_ROLE: &str = "urn:geo3dml:name";

/// The id as it was submitted, where XML forbids it or another object has it.
pub const ORIGINAL_ID: &str = crate::format::input::PUBLIC_ID_NOTE;

/// The second value of a field that a feature gave twice.
pub const REPEATED_FIELD: &str = "repeated-field";

/// On a feature in a document of one area: its shape was made from one that is partly a guess.
pub const APPROXIMATE: &str = "approximate";
/// On such a feature: the property fields that it has lost.
pub const OMITTED_FIELDS: &str = "omitted-fields";

/// The `Name` of a feature's only geometry.
pub const GEOMETRY_NAME: &str = "geometry-name";
/// The `LOD` of a feature's only geometry.
pub const GEOMETRY_LOD: &str = "lod";
/// What a geometry said of its property models.
pub const PROPERTY_MODELS: &str = "property-models";
/// The `IndexNo` of each prism of a mesh, or of each cell of one that is numbered from 0 for the SDK.
pub const CELL_NUMBERS: &str = "cell-numbers";
/// The same for its vertices.
pub const VERTEX_NUMBERS: &str = "vertex-numbers";
/// The same for its faces.
pub const FACE_NUMBERS: &str = "face-numbers";
/// The object's name once more, at its end, since the SDK keeps the last. A reader drops it.
pub const LAST_NAME: &str = "last-name";
/// I, J and K of each invalid cell of a grid.
pub const BLANK_CELLS: &str = "blank-cells";
/// A grid's matrix, then its origin and axes before the matrix was applied.
pub const GRID_MATRIX: &str = "grid-matrix";
/// The ids, names and attributes of the rings, curves and points that were merged into a shape's positions.
pub const MERGED: &str = "merged";

/// The text of a coverage's `Version`.
pub const COVERAGE_VERSION: &str = "version";
/// The `Timestamp` of that version.
pub const COVERAGE_TIMESTAMP: &str = "timestamp";
/// A coverage's sampling target, where the schema does not allow it.
pub const SAMPLING_TARGET: &str = "target";

/// A relation's type, where the version has no element for it.
pub const RELATION_TYPE: &str = "relation-type";

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_keys_are_those_that_the_manual_publishes() {
        assert_eq!(NOTE_SPACE, "urn:geo3dml:");
        assert_eq!(ORIGINAL_NAME_ROLE, "urn:geo3dml:name");
        assert_eq!(ORIGINAL_ID, "id");
        assert_eq!(REPEATED_FIELD, "repeated-field");
        assert_eq!(APPROXIMATE, "approximate");
        assert_eq!(OMITTED_FIELDS, "omitted-fields");
        assert_eq!(GEOMETRY_NAME, "geometry-name");
        assert_eq!(GEOMETRY_LOD, "lod");
        assert_eq!(PROPERTY_MODELS, "property-models");
        assert_eq!(CELL_NUMBERS, "cell-numbers");
        assert_eq!(VERTEX_NUMBERS, "vertex-numbers");
        assert_eq!(FACE_NUMBERS, "face-numbers");
        assert_eq!(LAST_NAME, "last-name");
        assert_eq!(BLANK_CELLS, "blank-cells");
        assert_eq!(GRID_MATRIX, "grid-matrix");
        assert_eq!(MERGED, "merged");
        assert_eq!(COVERAGE_VERSION, "version");
        assert_eq!(COVERAGE_TIMESTAMP, "timestamp");
        assert_eq!(SAMPLING_TARGET, "target");
        assert_eq!(RELATION_TYPE, "relation-type");
    }
}
