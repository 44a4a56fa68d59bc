import * as Plot from "@observablehq/plot";
import * as d3 from "d3";
import type { FeatureCollection, Geometry, MultiLineString, Position } from "geojson";
import { feature } from "topojson-client";
import { embedded, svg } from "../dom";
import type { Draw } from "../figure";
import { readable } from "../format";
import { blue, grey, ink, legend, plot, ramp, textWidth, vermilion } from "./theme";

type XY = [number, number];
type Countries = FeatureCollection<Geometry, { name: string }>;

export interface Place {
  at: XY;
  size: number;
  percent: number;
  title: string;
}

export interface Circle {
  at: XY;
  radiusKm: number;
  high: boolean;
  label: string;
}

export interface MapOptions {
  /** Kilometres in a unit of x and y; NaN for longitude and latitude. */
  planeUnitKm: number;
  boundary?: string;
  label: string;
}

const earthRadiusKm = 6371;

/** Every line in any GeoJSON. As lines, rings need not wind the way that d3 expects. */
function linesIn(node: unknown): Position[][] {
  if (typeof node !== "object" || node === null) return [];
  if (!Array.isArray(node)) {
    const { type, features, geometry, geometries, coordinates } = node as Record<string, unknown>;
    return type === "MultiPoint" ? [] : linesIn(features ?? geometry ?? geometries ?? coordinates);
  }
  const isPosition = (item: unknown) =>
    Array.isArray(item) && Number.isFinite(item[0]) && Number.isFinite(item[1]);
  return node.length > 1 && node.every(isPosition) ? [node] : node.flatMap(linesIn);
}

function countries(): Countries["features"] {
  const world = embedded("countries") as Parameters<typeof feature>[0] | undefined;
  if (!world?.objects.countries) return [];
  return (feature(world, world.objects.countries) as Countries).features;
}

function ring([x, y]: XY, km: number, planeUnitKm: number): Position[] {
  if (Number.isNaN(planeUnitKm)) {
    const degrees = ((km / earthRadiusKm) * 180) / Math.PI;
    return d3.geoCircle().center([x, y]).radius(degrees).precision(3)().coordinates.flat();
  }
  const radius = km / planeUnitKm;
  const angles = d3.range(121).map((i) => (i * Math.PI) / 60);
  return angles.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

const asLines = (coordinates: Position[][]): MultiLineString => ({
  type: "MultiLineString",
  coordinates,
});

/** Each name goes where it fits inside its country, clear of the places if it can be. */
function countryNames(land: Countries["features"], path: d3.GeoPath, places: XY[]): SVGElement[] {
  const tester = document.createElement("canvas").getContext("2d");
  const nearby = d3.quadtree(places);
  const clearance = ([x, y]: XY) => {
    const [placeX, placeY] = nearby.find(x, y) ?? [Infinity, Infinity];
    return Math.min(20, Math.hypot(placeX - x, placeY - y));
  };
  return land.flatMap((country) => {
    const outline = path(country);
    if (!outline) return [];
    const shape = new Path2D(outline);
    const name = country.properties.name.toUpperCase();
    const half = textWidth(name, "11px") / 2 + 8;
    const box = ([x, y]: XY) => d3.cross([x - half, x, x + half], [y - 16, y + 8]);
    const [[left, top], [right, bottom]] = path.bounds(country);
    const [middleX, middleY] = path.centroid(country);
    const spots = d3
      .cross(d3.range(left, right, 20), d3.range(top, bottom, 20))
      .filter((spot) => box(spot).every(([x, y]) => tester?.isPointInPath(shape, x, y)));
    const merit = ([x, y]: XY) =>
      Math.min(...[-1, -0.5, 0, 0.5, 1].map((along) => clearance([x + along * half, y - 4]))) -
      Math.hypot(x - middleX, y - middleY) / 100;
    const best = d3.greatest(spots, merit);
    return best ? svg("text", { x: best[0], y: best[1], fill: grey, "font-size": 11 }, name) : [];
  });
}

function scaleBar(kmPerPixel: number, width: number, height: number): SVGElement {
  const km = d3.tickStep(0, kmPerPixel * width, 8);
  const d = `M14,${height - 18}v4h${km / kmPerPixel}v-4`;
  return svg(
    "g",
    {},
    svg("path", { d, fill: "none", stroke: ink }),
    svg("text", { x: 18, y: height - 20, "text-anchor": "start" }, `${readable(km)} km`),
  );
}

export function placeMap(places: Place[], circles: Circle[], options: MapOptions): Draw {
  const { planeUnitKm } = options;
  const onGlobe = Number.isNaN(planeUnitKm);
  const land = countries();
  const boundary = asLines(linesIn(JSON.parse(options.boundary ?? "null")));
  const outline = (circle: Circle) => asLines([ring(circle.at, circle.radiusKm, planeUnitKm)]);
  const coordinates = places.map(({ at }) => at);
  // The small ring gives a map of one spot some extent.
  const shown = asLines([
    ...coordinates.map((at) => [at, at]),
    ...circles.flatMap((circle) => outline(circle).coordinates),
    ring(coordinates[0] ?? [0, 0], 0.01, planeUnitKm),
  ]);
  const [lon, lat] = d3.geoCentroid({ type: "MultiPoint", coordinates });
  const domain = [0, d3.max(places, ({ percent }) => percent) || 1];
  const interpolate = (t: number) => d3.interpolateYlOrBr(0.04 + 0.96 * t);
  const color = { type: "linear", interpolate, domain, label: options.label } as const;
  const kinds = new Map([
    ["High cluster", vermilion],
    ["Low cluster (dashed)", blue],
  ]);
  const at = { x: (item: { at: XY }) => item.at[0], y: (item: { at: XY }) => item.at[1] };
  const halo = { stroke: "white", strokeWidth: 3 };

  return (width) => {
    const height = Math.round(Math.min(600, width * 1.15));
    const frame = (inset: number): [XY, XY] => [
      [inset, inset],
      [width - inset, height - inset],
    ];
    const projection = onGlobe
      ? d3.geoAzimuthalEqualArea().rotate([-lon || 0, -lat || 0])
      : d3.geoIdentity().reflectY(true);
    projection.fitExtent(frame(30), shown).clipExtent(frame(0));
    const pixels = coordinates.map((point) => projection(point) ?? point);
    const names = countryNames(land, d3.geoPath(projection), pixels);
    const rings = (high: boolean, style: Plot.GeoOptions) =>
      Plot.geo(circles.filter((c) => c.high === high).map(outline), { strokeWidth: 2, ...style });
    const top = (circle: Circle) => ({
      ...circle,
      at: d3.greatest(outline(circle).coordinates.flat(), (point) => point[1]),
    });
    const marks = [
      Plot.frame({ fill: land.length > 0 ? "#e9f1f7" : "#fafaf8" }),
      Plot.geo(land, { fill: "#fafaf8", stroke: "#a9b1b9" }),
      Plot.geo(boundary, { stroke: grey }),
      Plot.dot(places, { ...at, r: "size", fill: "percent", stroke: ink, strokeWidth: 0.4 }),
      () => svg("g", { stroke: "#fafaf8", "stroke-width": 3, "paint-order": "stroke" }, ...names),
      rings(true, { stroke: vermilion }),
      rings(false, { stroke: blue, strokeDasharray: "6 3" }),
      Plot.text(circles.map(top), { ...at, text: "label", dy: -9, fill: ink, ...halo }),
      () => scaleBar((onGlobe ? earthRadiusKm : planeUnitKm) / projection.scale(), width, height),
      Plot.frame({ stroke: "#d5dae0" }),
      Plot.tip(places, Plot.pointer({ ...at, title: "title" })),
    ];
    const margins = { marginTop: 0, marginRight: 0, marginBottom: 0, marginLeft: 0 };
    const radius = Math.max(2, Math.min(7, width / Math.sqrt(places.length) / 5));
    return [
      ramp(color, width),
      ...(circles.length > 0 ? legend(kinds, width) : []),
      plot(width, {
        ...margins,
        height,
        projection: () => projection,
        r: { range: [1, radius] },
        color,
        marks,
      }),
    ];
  };
}
