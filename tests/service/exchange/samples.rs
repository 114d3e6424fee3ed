//! Small files of each format, whose contents follow from arithmetic, and ways to look at what they become.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::harness::documents::zip;
use crate::harness::{App, output, repository};

/// A square of 3 by 4 at a depth of 10 feet, with ids that neither count up nor start at 1.
pub const SURFACE: &str = r#"GOCAD TSurf 1
HEADER {
name: Top of sand
*solid*color: 1 0.5 0 1
}
GOCAD_ORIGINAL_COORDINATE_SYSTEM
NAME Default
AXIS_UNIT "m" "m" "ft"
ZPOSITIVE Depth
END_ORIGINAL_COORDINATE_SYSTEM
GEOLOGICAL_TYPE top
PROPERTIES "net pay" normal
NO_DATA_VALUES -99999 -99999
ESIZES 1 3
UNITS m none
TRGL_PROPERTIES zone
PVRTX 40 0 0 10 0.1 0 0 1 CNXYZ
pvrtx 7 3 0 10 -99999 0 0 1
VRTX 0 3 4 10
PVRTX 12 0 4 10 0.30000000000000004 0 0 1
ATOM 13 40
TRGL 40 7 0 1
TRGL 13 0 12 2
END
"#;

/// Two tetrahedra of volume 1, in two regions, with the face between them.
pub const SOLID: &str = "GOCAD LightTSolid 1\nHDR name: pair\nVRTX 1 0 0 0\nVRTX 2 2 0 0\nVRTX 3 0 3 0\nVRTX 4 0 0 1\n\
    VRTX 5 0 0 -1\nTETRA 1 2 3 4\n# CTETRA upper none none none none\nTETRA 1 2 3 5\n# CTETRA lower none none none none\n\
    MODEL\nSURFACE contact\nTFACE 1\nKEYVERTICES 1 2 3\nTRGL 1 2 3\nEND\n";

pub const GROUP: &str = "GOCAD HeterogeneousGroup 1\nHEADER {name: survey}\nBEGIN_MEMBERS\n\
    GOCAD Well 1\nHEADER {\nname: W1\n}\nWREF 10 20 5\nPATH 0 5 0 0\nPATH 50 -35 30 0\nMRKR coal 1 25\nEND\n\
    GOCAD PLine 1\nHEADER {\nname: trace\n*line*color: light_steel_blue\n}\nILINE\nVRTX 1 0 0 0\nVRTX 2 0 2 0\nSEG 1 2\n\
    ILINE\nVRTX 3 5 0 0\nVRTX 4 5 0 7\nSEG 3 4\nEND\n\
    GOCAD VSet 1\nHEADER {\nname: picks\n}\nPROPERTIES grade\nPVRTX 1 1 1 1 0.5\nPVRTX 2 2 2 2 0.75\nEND\nEND_MEMBERS\nEND\n";

/// One tetrahedron of volume 1, with a fault that ends inside it.
pub const MODEL: &str = "GOCAD Model3d 1\nHEADER {\nname: sealed\n}\nTSURF shell\nTSURF tip\n\
    TFACE 1 boundary shell\n 0 0 0\n 2 0 0\n 0 3 0\nTFACE 2 boundary shell\nTFACE 3 fault tip\n\
    REGION 4 Universe\n -1 -2 0\nREGION 5 Core\n +1 +2 +3\n -3 0\nLAYER Basement\n Core 0\nEND\n\
    GOCAD TSurf 1\nHEADER {\nname: shell\n}\nTFACE\nVRTX 1 0 0 0\nVRTX 2 2 0 0\nVRTX 3 0 3 0\nTRGL 1 3 2\n\
    TFACE\nVRTX 4 0 0 1\nTRGL 1 2 4\nTRGL 2 3 4\nTRGL 3 1 4\nEND\n\
    GOCAD TSurf 1\nHEADER {\nname: tip\n}\nVRTX 1 .1 .1 .1\nVRTX 2 .3 .1 .1\nVRTX 3 .1 .3 .2\nTRGL 1 2 3\nEND\n";

/// 3 by 2 by 2 nodes from (100, 200, 0) to (120, 170, -4).
pub const VOXET: &str = "GOCAD Voxet 1\nHEADER {\nname: cube\n}\nZPOSITIVE Depth\nAXIS_O 90 200 0\nAXIS_U 10 0 0\n\
    AXIS_V 0 -30 0\nAXIS_W 0 0 4\nAXIS_MIN 1 0 0\nAXIS_MAX 3 1 1\nAXIS_N 3 2 2\nFLAGS_ESIZE 2\nFLAGS_FILE flags@@\n\
    REGION ore 9\nPROPERTY 1 \"density\"\nPROP_UNIT 1 g/cm3\nPROP_NO_DATA_VALUE 1 1e-30\nPROP_ESIZE 1 4\n\
    PROP_FILE 1 density@@\nEND\n";

pub fn voxet_files() -> Vec<(&'static str, Vec<u8>)> {
    let density = (0..12_u8).flat_map(|node| if node == 1 { 1e-30 } else { f32::from(node) }.to_be_bytes());
    let flags = (0..12).flat_map(|node| [0x3F, if node < 3 { 2 } else { 0 }]);
    vec![("cube.vo", VOXET.into()), ("density@@", density.collect()), ("flags@@", flags.collect())]
}

/// Two cells of 1 by 2 by 3.
pub fn sgrid_files() -> Vec<(&'static str, Vec<u8>)> {
    let header = "GOCAD SGrid 1\nHEADER {\nname: cells\n}\nAXIS_N 3 2 2\nPROP_ALIGNMENT CELLS\nASCII_DATA_FILE rows@@\n\
                  PROPERTY 1 facies\nEND\n";
    let row = |node: usize| {
        let [i, j, k] = [node % 3, node / 3 % 2, node / 6];
        format!("{i} {} {} {} {i} {j} {k}\n", 2 * j, 3 * k, 10 + node)
    };
    vec![
        ("cells.sg", header.into()),
        ("rows@@", format!("* X Y Z\n{}", (0..12).rev().map(row).collect::<String>()).into()),
    ]
}

/// Two cells of 100 by 50 by 10 feet, of which the second is inactive, on a map in metres that is turned a quarter.
pub const GRDECL: &str = "NOECHO\nGRIDUNIT\n'FEET' /\nSPECGRID\n2 1 1 1 F /\nCOORD\n\
    0 0 0 0 0 1D+02  100 0 0 100 0 100  200 0 0 200 0 100 -- the first row / of pillars\n\
    0 50 0 0 50 100  100 50 0 100 50 100  200 50 0 200 50 100/\nZCORN\n8*20\n8*30 / the rest is a comment\n\
    PORO\n0.25 /\nACTNUM\n1 0 /\nFAULTS\nF1 1 1 1 1 1 1 X /\n/\n\
    MAPUNITS\nMETRES /\nMAPAXES\n900 2000 1000 2000 1000 2100 /\n";

pub fn deck_files() -> Vec<(&'static str, Vec<u8>)> {
    let deck = "RUNSPEC\nTITLE\nGRID\nDIMENS\n2 2 2 /\nMETRIC\nGRID\nDXV\n10 20 /\nDY\n4*5 /\nDZ\n4*1 4*2 /\nTOPS\n4*100 /\n\
                INCLUDE\n include/rock.inc /\nPROPS\nSWOF\n0 1 2 /\n";
    let rock = "EQUALS\n PERMX 10 /\n 'PERMX' 50 1 1 2* 2 2 /\n/\nINCLUDE\n'more.inc' /\n";
    let more = "COPY\n PERMX PERMZ /\n/\nBOX\n2 2 1 2 1 1 /\nMULTIPLY\n PERMZ 0.5 /\n/\nENDBOX\n";
    vec![("case.DATA", deck.into()), ("include/rock.inc", rock.into()), ("include/more.inc", more.into())]
}

pub const ESRI: &str = "NCOLS 3\nnrows 3\nxllcorner 500000\nyllcorner 4400000\ndx 10\ndy 20\nNODATA_value -1\n\
                        -1 2.5 3\n4 5 6\n7 8 9\n";
pub const COLLARS: &str =
    "Hole ID,Easting,Northing,RL,Max Depth,Rig\nDH 1,1000,2000,100,120,007\nDH2,1050,2000,90,,12\n";
pub const SURVEY: &str = "BHID;AT;AZ;DIP\ndh1;0;30;-60\ndh1;40,5;55;-48\ndh1;100;100;-20\n";
pub const LITHOLOGY: &str = "hole\tfrom\tto\tLithology\tCu (%)\nDH 1\t0\t40.5\tsand\t0.5\nDH 1\t40.5\t120\tclay\t<0.01\n\
                             DH2\t0\t30\tsand\t\n";

pub fn table_files() -> Vec<(&'static str, Vec<u8>)> {
    vec![("collars.csv", COLLARS.into()), ("survey.txt", SURVEY.into()), ("rocks.tsv", LITHOLOGY.into())]
}

pub fn packed(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    zip(&files.iter().map(|(name, content)| (*name, content.as_slice())).collect::<Vec<_>>())
}

/// One of each format, side by side.
pub fn all_files() -> Vec<(&'static str, Vec<u8>)> {
    let texts = [
        ("a.ts", SURFACE),
        ("b.lso", SOLID),
        ("c.gp", GROUP),
        ("d.ml", MODEL),
        ("e.grdecl", GRDECL),
        ("f.asc", ESRI),
    ];
    let mut files: Vec<_> = texts.into_iter().map(|(name, text)| (name, text.into())).collect();
    files.extend([voxet_files(), sgrid_files(), deck_files(), table_files()].into_iter().flatten());
    files
}

pub fn write_all(folder: &Path, files: &[(&str, Vec<u8>)]) {
    for (name, content) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), content).unwrap();
    }
}

/// The features of a collection of the project `p`.
pub fn items(app: &App, collection: &str) -> Vec<Value> {
    let path = format!("/projects/p/collections/{}/items?crs=native", crate::harness::encode(collection));
    app.json(&path)["features"].as_array().unwrap().clone()
}

/// The values of each property field of a feature of `p`, by name.
pub fn values(app: &App, collection: &str, feature: &str) -> Value {
    let path = format!("/projects/p/collections/{collection}/items/{feature}/coverages");
    let mut all = serde_json::Map::new();
    for position in 0..app.json(&path)["coverages"].as_array().unwrap().len() {
        for field in app.json(&format!("{path}/{position}"))["fields"].as_array().unwrap() {
            all.insert(field["name"].as_str().unwrap().into(), field["values"].clone());
        }
    }
    all.into()
}

/// The messages of the findings with this code.
pub fn messages(answer: &Value, code: &str) -> String {
    let own = answer["findings"].as_array().unwrap().iter().filter(|finding| finding["code"] == code);
    own.map(|finding| finding["message"].as_str().unwrap()).collect::<Vec<_>>().join("\n")
}

/// Runs a script in a folder, and gives what it prints.
pub fn python(folder: &Path, script: &str) -> String {
    output(
        Command::new(repository().join("target/tools/bin/python")).current_dir(folder).args(["-c", script]),
    )
}
