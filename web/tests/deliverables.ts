// Small Geo3DML deliverables whose looks and measures follow from arithmetic.

/** Survey coordinates, which single precision holds only to 4 m. */
export const [EAST, NORTH] = [39_500_000, 4_400_000];
export const MARKUP = '<img src="x" onerror="alert(1)">';

const NAMESPACES = `xmlns="http://www.cgs.gov.cn/geo3dml" xmlns:gml="http://www.opengis.net/gml/3.2"
  xmlns:swe="http://www.opengis.net/swe/2.0" xmlns:se="http://www.opengis.net/se" xmlns:ogc="http://www.opengis.net/ogc"
  xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xi="http://www.w3.org/2001/XInclude"`;
const FACES = [
  "0 2 1",
  "1 2 3",
  "4 5 6",
  "5 7 6",
  "0 1 4",
  "1 5 4",
  "2 6 3",
  "3 6 7",
  "0 4 2",
  "2 4 6",
  "1 3 5",
  "3 7 5",
];

/** A closed box, square in plan. */
function slab(id: string, bottom: number, top: number, side = 100): string {
  const vertices = [0, 1, 2, 3, 4, 5, 6, 7].map(
    (corner) =>
      `<Vertex IndexNo="${corner}">${EAST + (corner & 1 ? side : 0)} ${NORTH + (corner & 2 ? side : 0)} ${corner & 4 ? top : bottom}</Vertex>`,
  );
  const triangles = FACES.map(
    (face, index) => `<Triangle IndexNo="${index}"><VertexList>${face}</VertexList></Triangle>`,
  );
  return `<GeoTin gml:id="${id}-shape"><Vertices>${vertices.join("")}</Vertices><Triangles>${triangles.join("")}</Triangles></GeoTin>`;
}

function feature(id: string, name: string, density: string, shape: string): string {
  return `<Feature><GeoFeature gml:id="${id}"><gml:name>${name.replaceAll("<", "&lt;")}</gml:name><Fields>
    <Field Name="lithology"><swe:Text><swe:value>${id}</swe:value></swe:Text></Field>
    <Field Name="density"><swe:Quantity><swe:value>${density}</swe:value></swe:Quantity></Field>
    </Fields><Geometry><Shape>${shape}</Shape></Geometry></GeoFeature></Feature>`;
}

function model(features: string[]): string {
  return `<Geo3DModel ${NAMESPACES}><Name>Quarry</Name><Type>3DModel</Type><FeatureClasses><FeatureClass>
    <GeoFeatureClass gml:id="beds"><gml:name>Beds</gml:name><Schema>
    <swe:field name="lithology"><swe:Text/></swe:field>
    <swe:field name="density"><swe:Quantity><swe:uom code="t/m3"/></swe:Quantity></swe:field>
    </Schema><Features>${features.join("\n")}</Features></GeoFeatureClass></FeatureClass></FeatureClasses></Geo3DModel>`;
}

/** `Transparency` is 1, as exporters write it for opaque. */
function rule(lithology: string, color: string): string {
  return `<se:Rule><ogc:Filter><ogc:PropertyIsEqualTo><ogc:PropertyName>lithology</ogc:PropertyName>
    <ogc:Literal>${lithology}</ogc:Literal></ogc:PropertyIsEqualTo></ogc:Filter><GeoSurfaceSymbolizer><Front><Material>
    <DiffuseColor>${color}</DiffuseColor><Transparency>1</Transparency></Material></Front></GeoSurfaceSymbolizer></se:Rule>`;
}

/** Red sand from 60 to 40 m on blue clay down to 0, under a black light. The clay's density is no number. */
export const QUARRY = {
  "project.xml": `<Geo3DProject ${NAMESPACES}><Name>Quarry ${MARKUP.replaceAll("<", "&lt;")}</Name>
    <Style><GeoSceneStyle><Light><Type>Head</Type><AmbientColor>0 0 0</AmbientColor><DiffuseColor>0 0 0</DiffuseColor></Light></GeoSceneStyle></Style>
    <Models><Model><xi:include href="parts/model.xml"/></Model></Models>
    <Maps><Map><Geo3DMap><Name>Geology</Name><Layers><Layer gml:id="beds-layer"><gml:name>Beds</gml:name>
    <FeatureClass xlink:href="#beds"/><Styles><Style><Geo3DStyle gml:id="beds-style"><se:FeatureTypeStyle>
    ${rule("sand", "1 0 0")}${rule("clay", "0 0 1")}
    </se:FeatureTypeStyle></Geo3DStyle></Style></Styles></Layer></Layers></Geo3DMap></Map></Maps></Geo3DProject>`,
  "parts/model.xml": model([
    feature("sand", `Sand ${MARKUP}`, "1.6", slab("sand", 40, 60)),
    feature("clay", "Clay", "heavy", slab("clay", 0, 40)),
  ]),
};

/** The quarry with other beds, each an id, a bottom and a top. One with no thickness is an open contact. */
export function quarryOf(beds: [id: string, bottom: number, top: number][], side = 100): Record<string, string> {
  const bed = ([id, bottom, top]: (typeof beds)[number]) => {
    const shape = slab(id, bottom, top, side);
    return feature(id, id, "2", top > bottom ? shape : shape.replace(/<Triangle IndexNo="2">.*<\/Triangle>/, ""));
  };
  return { ...QUARRY, "parts/model.xml": model(beds.map(bed)) };
}

/** One blue pixel. */
const BLUE_PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgYPgPAAEDAQAIicLsAAAAAElFTkSuQmCC";

/** The sand has a blue texture on a white material, and the clay no rule. */
export const TEXTURED = {
  ...QUARRY,
  "project.xml": QUARRY["project.xml"]
    .replace(
      /<Material>[^]*?<\/Material>/,
      "<PBRMaterial><BaseTexture><ParameterizedTexture><Image><URI>rock.png</URI></Image></ParameterizedTexture></BaseTexture></PBRMaterial>",
    )
    .replace(">clay<", ">coal<"),
  "rock.png": Uint8Array.from(Buffer.from(BLUE_PNG, "base64")),
};

/** Two holes in the quarry's ground, 10 m and 40 m north of its middle. */
export const DRILLING = {
  "collars.csv": `hole,easting,northing,elevation\nZK1,${EAST + 20},${NORTH + 60},60\nZK2,${EAST + 80},${NORTH + 90},60\n`,
  "rocks.csv": "hole,from,to,lithology\nZK1,0,22,砂岩\nZK1,22,50,泥岩\nZK2,0,30,砂岩\n",
  "top.asc": `ncols 2\nnrows 2\nxllcenter ${EAST}\nyllcenter ${NORTH}\ncellsize 100\n41 41\n41 41\n`,
};

/** 3 × 3 × 3 cells of 30 m. Only the middle one has a high value, and is ore. */
export function cube(): string {
  const values = (outer: string, middle: string) =>
    Array.from({ length: 27 }, (_, cell) => (cell === 13 ? middle : outer)).join(" ");
  const coverage = (
    name: string,
    type: string,
    list: string,
  ) => `<GeoDiscreteCoverage><gml:rangeSet>${list}</gml:rangeSet>
    <gmlcov:rangeType xmlns:gmlcov="http://www.opengis.net/gmlcov/1.0"><swe:DataRecord><swe:field name="${name}">${type}</swe:field></swe:DataRecord></gmlcov:rangeType>
    <DomainSetExt><SamplingTarget>VOXEL</SamplingTarget></DomainSetExt></GeoDiscreteCoverage>`;
  const grid = `<GeoUniformGrid><Origin>${EAST} ${NORTH} 0</Origin><Steps>30 30 30</Steps><Dimension>3 3 3</Dimension></GeoUniformGrid>`;
  const grade = coverage(
    "grade",
    '<swe:Quantity><swe:uom code="%"/></swe:Quantity>',
    `<gml:QuantityList uom="%">${values("1", "9")}</gml:QuantityList>`,
  );
  const rock = coverage("rock", "<swe:Category/>", `<gml:CategoryList>${values("waste", "ore")}</gml:CategoryList>`);
  return model([
    feature("cube", "Cube", "2", grid).replace("</Shape>", `</Shape><ShapeProperty>${grade}${rock}</ShapeProperty>`),
  ]);
}

/** A triangle names a vertex that does not exist. */
export const BROKEN = model([feature("sand", "Sand", "1.6", slab("sand", 0, 1).replace("3 7 5", "3 7 99"))]);

/** Vertical holes in rows of 50, with no map. */
export function boreholes(count: number): string {
  const hole = (_: unknown, index: number) => {
    const at = `${EAST + 10 * (index % 50)} ${NORTH + 10 * Math.floor(index / 50)}`;
    const line = `<gml:LineString gml:id="line${index}"><gml:posList srsDimension="3">${at} 0 ${at} -100</gml:posList></gml:LineString>`;
    return feature(`hole${index}`, `Hole ${index}`, "2", line);
  };
  return model(Array.from({ length: count }, hole));
}

/** Rough red sand over rough blue clay, as two horizons of `side` by `side` squares of 1 m. */
export function horizons(side: number): Record<string, string> {
  const horizon = (id: string, level: number) => {
    const vertices: string[] = [];
    const triangles: string[] = [];
    for (let vertex = 0; vertex < (side + 1) ** 2; vertex++) {
      const column = vertex % (side + 1);
      const row = Math.floor(vertex / (side + 1));
      const height = level + 3 * Math.sin(column / 3) * Math.cos(row / 4);
      vertices.push(`<Vertex IndexNo="${vertex}">${EAST + column} ${NORTH + row} ${height.toFixed(3)}</Vertex>`);
      if (column === side || row === side) continue;
      for (const corners of [`${vertex + 1} ${vertex + side + 2}`, `${vertex + side + 2} ${vertex + side + 1}`]) {
        triangles.push(
          `<Triangle IndexNo="${triangles.length}"><VertexList>${vertex} ${corners}</VertexList></Triangle>`,
        );
      }
    }
    const shape = `<GeoTin><Vertices>${vertices.join("")}</Vertices><Triangles>${triangles.join("")}</Triangles></GeoTin>`;
    return feature(id, id, "2", shape);
  };
  return { ...QUARRY, "parts/model.xml": model([horizon("sand", 200), horizon("clay", 0)]) };
}
