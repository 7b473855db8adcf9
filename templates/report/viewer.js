// The 3D view. Plotly draws it; this only turns a cap's data, in millimetres, into Plotly's traces.

const TUBE_SIDES = 8;
const VIEW_TURN = -0.92, VIEW_TILT = 0.42; // radians
const DASHES = 9;
const MOST_FORCES_LABELLED = 12;
const GHOSTS = { concrete: "#7d8894", pile: "#a08c6e", column: "#5d7c9c", pocket: "#5d7c9c" };

// One plot, and so one WebGL context, moves from cap to cap.
const plot = document.createElement("div");
let webGl, libraryLoaded, shownViewer;

async function showCage(viewer, librarySource) {
  const stage = viewer.querySelector(".stage");
  if (!(webGl ??= hasWebGl())) return stage.classList.add("unavailable");
  shownViewer = viewer;
  await (libraryLoaded ??= librarySource().then(runScript));
  if (shownViewer !== viewer) return;
  const scene = JSON.parse(viewer.querySelector("script").textContent);
  const ranked = scene.truss.sort((a, b) => Math.abs(b.force) - Math.abs(a.force));
  const [greatest, lesser] = [ranked.slice(0, MOST_FORCES_LABELLED), ranked.slice(MOST_FORCES_LABELLED)];
  const traces = [...scene.marks.map(markTrace), ...solidTraces(scene.solids), ...trussTraces(greatest, lesser)];
  const layout = sceneLayout(scene.solids, viewer.closest("article").id);
  viewer.onchange = () => {
    const shown = [...viewer.querySelectorAll("input:checked")].map((box) => box.value);
    const data = traces.map((trace) => ({ ...trace, visible: shown.includes(trace.name) }));
    layout.scene.annotations = shown.includes("truss") ? greatest.map(forceLabel) : [];
    return Plotly.react(plot, data, layout, { displayModeBar: false, responsive: true });
  };
  stage.append(plot);
  await viewer.onchange();
  viewer.classList.add("drawn");
}

function hasWebGl() {
  const context = document.createElement("canvas").getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

function runScript(source) {
  document.head.append(Object.assign(document.createElement("script"), { textContent: source }));
}

// The axes span a fixed cube about the solids, so the view holds still while roles are hidden.
function sceneLayout(solids, revision) {
  const corners = solids.flatMap((solid) => rings(solid).flat());
  const span = (direction) => {
    const along = corners.map((corner) => corner.reduce((sum, part, n) => sum + part * direction[n], 0));
    const [low, high] = [Math.min(...along), Math.max(...along)];
    return { middle: (low + high) / 2, size: high - low };
  };
  const [cos, sin] = [Math.cos(VIEW_TURN), Math.sin(VIEW_TURN)];
  const eye = [cos * Math.cos(VIEW_TILT), sin * Math.cos(VIEW_TILT), Math.sin(VIEW_TILT)];
  const up = [-cos * Math.sin(VIEW_TILT), -sin * Math.sin(VIEW_TILT), Math.cos(VIEW_TILT)];
  const box = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(span);
  box[2].middle += (span(up).middle - up.reduce((sum, part, n) => sum + part * box[n].middle, 0)) / up[2];
  const side = 2000 + Math.max(...box.map(({ size }) => size)); // with room for starter bars
  const ranges = box.map(({ middle }) => [middle - side / 2, middle + side / 2]);
  const [xaxis, yaxis, zaxis] = ranges.map((range) => ({ range, visible: false, showspikes: false }));
  // Plotly's orthographic view is two units high.
  const [x, y, z] = Array(3).fill(side * Math.min(1.85 / span(up).size, 2.6 / span([-sin, cos, 0]).size));
  const camera = { eye: { x: 3 * eye[0], y: 3 * eye[1], z: 3 * eye[2] }, projection: { type: "orthographic" } };
  return {
    scene: { xaxis, yaxis, zaxis, camera, aspectmode: "manual", aspectratio: { x, y, z }, dragmode: "turntable" },
    margin: { l: 0, r: 0, t: 0, b: 0 },
    showlegend: false,
    uirevision: revision,
  };
}

function coordinates(points) {
  const [x, y, z] = [0, 1, 2].map((axis) => points.map((point) => point?.[axis] ?? null));
  return { x, y, z };
}

// The surface through each series of rings of points.
function skin(tubes) {
  const points = [], i = [], j = [], k = [];
  for (const rings of tubes) {
    rings.forEach((ring, number) => {
      const first = points.length, count = ring.length;
      points.push(...ring);
      for (let side = 0; number > 0 && side < count; side++) {
        const here = first + side, next = first + ((side + 1) % count);
        i.push(here - count, here - count);
        j.push(next - count, next);
        k.push(next, here);
      }
    });
  }
  return { type: "mesh3d", ...coordinates(points), i, j, k, hoverinfo: "skip" };
}

function lines(paths, line) {
  return { type: "scatter3d", mode: "lines", ...coordinates(paths.flatMap((path) => [...path, null])), line, hoverinfo: "skip" };
}

function markTrace(mark) {
  const tubes = mark.sets.flatMap((bars) => {
    const flat = flatTube(bars.axis, bars.diameter / 2);
    return bars.planes.map((plane) => placed(flat, plane));
  });
  const lighting = { ambient: 0.75, diffuse: 0.55, specular: 0.15 };
  return { ...skin(tubes), name: mark.role, color: mark.colour, lighting };
}

// A ring about each point of a bar's axis, in the bar's own plane.
function flatTube(axis, radius) {
  const points = axis.filter((point, n) => n === 0 || String(point) !== String(axis[n - 1]));
  const heading = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);
  return points.map((point, n) => {
    const after = n + 1 < points.length ? heading(point, points[n + 1]) : heading(points[n - 1], point);
    const before = n > 0 ? heading(points[n - 1], point) : after;
    const along = Math.atan2(Math.sin(before) + Math.sin(after), Math.cos(before) + Math.cos(after));
    return Array.from({ length: TUBE_SIDES }, (_, side) => {
      const angle = (2 * Math.PI * side) / TUBE_SIDES, out = radius * Math.cos(angle);
      return [point[0] - out * Math.sin(along), point[1] + out * Math.cos(along), radius * Math.sin(angle)];
    });
  });
}

function placed(tube, [origin, ...axes]) {
  const [u, v] = axes.map((axis) => axis.map((part) => part / 1000));
  const w = [0, 1, 2].map((n) => u[(n + 1) % 3] * v[(n + 2) % 3] - u[(n + 2) % 3] * v[(n + 1) % 3]);
  return tube.map((ring) => ring.map(([a, b, c]) => origin.map((start, n) => start + a * u[n] + b * v[n] + c * w[n])));
}

function rings({ lower, upper = lower, levels }) {
  return [lower, upper].map((outline, n) => outline.map((corner) => [...corner, levels[n]]));
}

function solidTraces(solids) {
  return Object.entries(GHOSTS).flatMap(([part, color]) => {
    const bodies = solids.filter((solid) => solid.part === part).map(rings);
    const edges = bodies.flatMap(([lower, upper]) => [
      [...lower, lower[0]],
      [...upper, upper[0]],
      ...(lower.length > 20 ? [] : lower.map((corner, n) => [corner, upper[n]])),
    ]);
    const sides = { ...skin(bodies), color, opacity: part === "concrete" ? 0.07 : 0.16, lighting: { ambient: 1, diffuse: 0 } };
    return bodies.length ? [sides, lines(edges, { color, width: 2 })].map((trace) => ({ ...trace, name: "solids" })) : [];
  });
}

function between([from, to], share) {
  return from.map((start, n) => start + share * (to[n] - start));
}

// Plotly's own dashes differ in length from one line to the next.
function dashes(ends) {
  return Array.from({ length: DASHES }, (_, n) => [n, n + 0.6].map((at) => between(ends, at / (DASHES - 0.4))));
}

function trussTraces(greatest, lesser) {
  const paths = (members) => members.flatMap(({ ends, force }) => (force > 0 ? [ends] : dashes(ends)));
  const traces = [lines(paths(greatest), { color: "#111", width: 7 }), lines(paths(lesser), { color: "#111", width: 3 })];
  return traces.map((trace) => ({ ...trace, name: "truss" }));
}

function forceLabel({ ends, force }) {
  const [x, y, z] = between(ends, 0.5);
  const text = String(force).replace("-", "−");
  return { x, y, z, text, showarrow: false, bgcolor: "rgba(255,255,255,0.85)", font: { size: 12, color: "#111" } };
}
