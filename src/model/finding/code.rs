//! Every kind of finding, with its stable name, its severity and its titles.

use super::report::{Severity, Title};

/// Declares [`Code`] from one table, so that a code cannot lack a name, a severity or a title.
macro_rules! codes {
    ($($variant:ident $code:literal $severity:ident $english:literal $chinese:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code { $($variant),* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $code),* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity),* }
            }

            pub fn title(self) -> Title {
                match self { $(Self::$variant => Title { en: $english.into(), zh: $chinese.into() }),* }
            }
        }
    };
}

codes! {
    ArchiveDamaged "archive.damaged" Error
        "The archive cannot be unpacked" "压缩包无法解压",
    ArchiveEncrypted "archive.encrypted" Error
        "The archive is encrypted" "压缩包已加密",
    NoGeo3dml "package.no-geo3dml" Error
        "Nothing in the upload can be read" "上传内容中没有可读取的文件",
    SeveralProjects "package.several-projects" Error
        "It is not clear which project file to read" "无法确定应读取的工程文件",
    RepeatedFile "package.repeated-file" Error
        "Two files have the same path" "两个文件的路径相同",
    FileUnused "package.file-unused" Warning
        "A file is not part of the project" "文件未被工程引用",
    LimitUpload "limit.upload" Error
        "The upload is too large" "上传内容过大",
    LimitUnpacked "limit.unpacked" Error
        "The upload unpacks to too much" "解压后的内容过大",
    LimitFiles "limit.files" Error
        "The upload has too many files" "文件数量过多",
    LimitDepth "limit.depth" Error
        "Elements or includes nest too deep" "元素或包含的嵌套过深",
    LimitGeometry "limit.geometry" Error
        "A geometry or property field is too large" "单个几何体或属性场过大",
    LimitText "limit.text" Error
        "A text value is too long" "文本值过长",
    EncodingWrong "encoding.misdeclared" Warning
        "The file is not in the encoding that it declares" "文件的实际编码与声明不符",
    EncodingInvalid "encoding.invalid" Error
        "The file's text cannot be decoded" "文件文本无法解码",
    XmlMalformed "xml.malformed" Error
        "The XML is not well formed" "XML 格式错误",
    XmlCutOff "xml.cut-off" Error
        "The file is cut off" "文件不完整",
    XmlEntity "xml.entity" Error
        "Entities and DTDs are not read" "不支持实体和 DTD",
    XmlRepeatedEndTag "xml.repeated-end-tag" Warning
        "An element is closed twice" "元素被重复关闭",
    XmlUndeclaredPrefix "xml.undeclared-prefix" Warning
        "A namespace prefix is not declared" "名字空间前缀未声明",
    XmlCharacter "xml.character" Warning
        "A character is not allowed here in XML" "XML 中含有不允许的字符",
    IncludeMissing "include.missing" Error
        "An included file is missing" "被包含的文件缺失",
    IncludeAmbiguous "include.ambiguous" Error
        "Several files fit an include" "多个文件与包含路径匹配",
    IncludeCycle "include.cycle" Error
        "A file includes itself" "文件循环包含",
    IncludeInexact "include.inexact" Warning
        "An include's path is not exactly the file's" "包含路径与文件路径不完全一致",
    ImportMalformed "import.malformed" Error
        "The file does not follow its format" "文件不符合其格式",
    ImportAmbiguous "import.ambiguous" Error
        "It is not clear how to read a table" "无法确定表格的读取方式",
    ImportAssumed "import.assumed" Warning
        "Something that a file does not say was assumed" "文件未说明的内容已按推断读取",
    ImportReading "import.reading" Info
        "How a file was read" "文件的读取方式",
    ImportHeights "import.heights" Info
        "z is read as an elevation" "z 已按高程读取",
    BoreholeCollars "borehole.collars" Error
        "Collars are missing or contradict each other" "孔口数据缺失或相互矛盾",
    BoreholeUnknown "borehole.unknown" Warning
        "A row names a hole that has no collar" "数据行引用的钻孔没有孔口数据",
    BoreholeInterval "borehole.interval" Warning
        "A depth is missing, reversed, overlapping or too great" "深度缺失、颠倒、重叠或超出孔深",
ContentKept "content.kept" Info
        "Content is kept but not interpreted" "内容已保留但未解析",
    ContentDropped "content.dropped" Warning
        "Content has no place and is only in the source" "内容无处存放，仅保留在原始文件中",
    ElementMissing "structure.missing" Warning
        "A required element is missing" "缺少必需的元素",
    ValueEnumeration "value.enumeration" Warning
        "A value is not one of those allowed" "取值不在允许的列表中",
    ValueRange "value.range" Warning
        "A value is out of range" "取值超出范围",
    ValueUnreadable "value.unreadable" Warning
        "A value cannot be read" "取值无法读取",
    ValueSentinel "value.sentinel" Warning
        "A number probably means no data" "数值疑似未声明的无效值",
    IdEmpty "id.empty" Warning
        "An id is empty or missing" "标识为空或缺失",
    IdRepeated "id.repeated" Warning
        "An id is used twice" "标识重复",
    IdInvalid "id.invalid" Info
        "An id is not one that XML allows" "标识不符合 XML 规则",
    ReferenceUnresolved "reference.unresolved" Warning
        "A reference leads nowhere" "引用的对象不存在",
    ReferenceAmbiguous "reference.ambiguous" Warning
        "A reference fits several objects" "引用与多个对象匹配",
    FieldUndeclared "field.undeclared" Warning
        "A field is not in the schema" "字段未在模式中定义",
    FieldUntyped "field.untyped" Info
        "A field has no type" "字段没有类型",
    FieldType "field.type" Warning
        "A value is not of its field's type" "字段值与字段类型不符",
    FieldRepeated "field.repeated" Warning
        "A field is given twice" "字段重复",
    GeometryNumber "geometry.number" Error
        "A coordinate or index is no number" "坐标或索引不是数值",
    GeometryCount "geometry.count" Error
        "A shape has the wrong number of parts" "几何体的组成数量不正确",
    GeometryIndex "geometry.index" Error
        "A vertex or face index does not exist or is not unique" "顶点或面的索引不存在或不唯一",
    GeometryReference "geometry.reference" Error
        "A shape refers to one that does not exist" "几何体引用的对象不存在",
    GeometryWkb "geometry.wkb" Error
        "Binary geometry cannot be read" "二进制几何数据无法读取",
    GeometryAssumed "geometry.assumed" Warning
        "A shape departs from the standard" "几何体不符合标准，已按推断读取",
    GeometryUninterpreted "geometry.uninterpreted" Warning
        "A shape is kept but not interpreted" "几何体已保留但未解析",
    GeometryEmpty "geometry.empty" Warning
        "A shape is empty" "几何体为空",
    GeometryDegenerate "geometry.degenerate" Warning
        "Cells have no area or volume" "单元的面积或体积为零",
    GeometryRepeatedCell "geometry.repeated-cell" Warning
        "Cells are repeated" "单元重复",
    GeometryNonManifold "geometry.non-manifold" Warning
        "More than two cells meet at an edge or face" "两个以上的单元共用同一条边或面",
    GeometryOrientation "geometry.orientation" Warning
        "Triangles wind in different directions" "三角形的绕向不一致",
    GeometryNeighbours "geometry.neighbours" Warning
        "Neighbour lists contradict the mesh" "邻接表与网格不符",
    GeometryInverted "geometry.inverted" Warning
        "Cells are inside out" "单元翻转",
    GeometryRingOpen "geometry.ring-open" Warning
        "A ring does not close" "环未闭合",
    GeometrySolidOpen "geometry.solid-open" Warning
        "A solid does not close" "体未封闭",
    GeometryOverlap "geometry.overlap" Warning
        "Shells or cells overlap" "壳或单元相互重叠",
    GeometrySelfCrossing "geometry.self-crossing" Warning
        "A shape crosses itself" "几何体自相交",
    CoverageLength "coverage.length" Warning
        "A property field has too many or too few values" "属性场的取值数量不符",
    CoverageValue "coverage.value" Warning
        "A property field's values disagree with each other or with the field"
        "属性场的取值彼此不一致或与字段不符",
    BoundaryOpen "relation.boundary-open" Warning
        "A boundary does not close" "边界未闭合",
    BoundaryCompleted "relation.boundary-completed" Warning
        "A boundary lacks contacts that name its unit" "边界遗漏了标有该单元的界面",
    StyleUnknownField "style.unknown-field" Warning
        "A style filter cannot be applied to its features" "样式过滤条件无法应用于要素",
    StyleTransparent "style.transparent" Warning
        "A material is wholly transparent" "材质完全透明",
    StyleTexture "style.texture-missing" Warning
        "A texture's image is missing" "纹理图片缺失",
    CrsUnknown "crs.unknown" Warning
        "The reference system is not recognised" "无法识别参照系",
    CrsMismatch "crs.mismatch" Warning
        "The coordinates do not fit the reference system" "坐标与参照系不符",
    CrsAssumed "crs.assumed" Warning
        "The coordinates are read with another axis order or zone prefix" "坐标已按其他轴序或带号读取",
    CrsApproximate "crs.approximate" Warning
        "Other programs may place the model elsewhere" "其他软件的定位可能不同",
    CrsUnshifted "crs.unshifted" Info
        "The datum has no known shift to WGS 84" "该基准没有已知的 WGS 84 转换参数",
CrsLost "crs.lost" Warning
        "The project no longer has a reference system" "工程不再具有参照系",
CrsDepth "crs.depth" Warning
        "The vertical system is a depth, and z is read as a height" "垂向参照系为深度，z 仍按高程读取",
}

impl Code {
    /// Whether it is a harmless habit of an exporter, which is reported once for an upload, with its count.
    pub fn is_reported_once(self) -> bool {
        matches!(
            self,
            Self::ImportHeights
                | Self::StyleTransparent
                | Self::IdEmpty
                | Self::IdInvalid
                | Self::FieldUntyped
        )
    }

    /// Whether it is only about how the upload is written or drawn, and leaves its shapes, its values and its
    /// place on the Earth in no doubt. Such findings come last among those of their severity.
    pub fn is_minor(self) -> bool {
        matches!(
            self,
            Self::EncodingWrong
                | Self::XmlRepeatedEndTag
                | Self::XmlUndeclaredPrefix
                | Self::XmlCharacter
                | Self::IncludeInexact
                | Self::ValueEnumeration
                | Self::ValueRange
                | Self::IdEmpty
                | Self::FieldUndeclared
                | Self::StyleUnknownField
                | Self::StyleTransparent
                | Self::StyleTexture
        )
    }

    /// Whether the code of this name says that a limit was passed.
    pub fn is_limit(name: &str) -> bool {
        name.starts_with("limit.")
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn every_code_has_a_fixture_and_an_entry_in_the_manual() {
        let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
        let manual = std::fs::read_to_string(repository.join("docs/findings.md")).unwrap();
        for code in Code::ALL {
            let name = code.name();
            let Title { en, zh } = code.title();
            let severity = format!("{:?}", code.severity()).to_lowercase();
            let entry = format!("| `{name}` | {severity} | {en}<br>{zh} | ");
            assert!(manual.contains(&entry), "docs/findings.md lacks {entry}");
            let fixture =
                |ending| repository.join(format!("tests/fixtures/findings/{name}{ending}")).exists();
            // That one takes an earlier revision, and has a test of its own.
            assert!(
                *code == Code::CrsLost || ["", ".xml", ".zip", ".gz"].into_iter().any(fixture),
                "{name} has no fixture"
            );
        }
        assert_eq!(manual.matches("<br>").count(), Code::ALL.len(), "the manual has a code that is gone");
    }
}
