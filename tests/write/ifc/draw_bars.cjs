// node draw_bars.cjs WEB_IFC_FOLDER FILE...
// Prints, for each file, what web-ifc draws of each bar: its element's GlobalId, its surface area and its box.
const fs = require("fs");
const { IfcAPI, IFCREINFORCINGBAR } = require(process.argv[2]);

function measured(api, model, placed) {
  const geometry = api.GetGeometry(model, placed.geometryExpressID);
  const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  const m = placed.flatTransformation;
  const points = Array.from(indices, (index) => {
    const [x, y, z] = vertices.subarray(6 * index, 6 * index + 3);
    const [east, up, south] = [0, 1, 2].map((row) => m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row]);
    return [east, -south, up];
  });
  let area = 0;
  for (let i = 0; i < points.length; i += 3) {
    const [u, v] = [1, 2].map((corner) => points[i + corner].map((value, axis) => value - points[i][axis]));
    area += Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]) / 2;
  }
  const box = [Math.min, Math.max].flatMap((most) => [0, 1, 2].map((axis) => most(...points.map((p) => p[axis]))));
  return { area, box, colour: [placed.color.x, placed.color.y, placed.color.z] };
}

(async () => {
  const api = new IfcAPI();
  await api.Init();
  const files = process.argv.slice(3).map((path) => {
    const model = api.OpenModel(fs.readFileSync(path));
    const bars = [];
    api.StreamAllMeshesWithTypes(model, [IFCREINFORCINGBAR], (mesh) => {
      const id = api.GetLine(model, mesh.expressID).GlobalId.value;
      for (let i = 0; i < mesh.geometries.size(); i++) bars.push({ id, ...measured(api, model, mesh.geometries.get(i)) });
    });
    api.CloseModel(model);
    return bars;
  });
  console.log(JSON.stringify(files));
})();
