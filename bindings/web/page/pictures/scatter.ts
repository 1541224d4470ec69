// The plot of flow against density, in SVG.

import { rounded } from "../numbers";
import type { Reading } from "../protocol";

const LEFT = 54;
const RIGHT = 306;
const TOP = 10;
const BOTTOM = 186;

export interface Series {
  /** Short readings from the road in motion. */
  dots: Reading[];
  curve: Reading[];
  now: Reading | null;
}

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** From 0 to at least `most`, in round steps. */
function ticks(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * ([1, 2, 5].find((factor) => 6 * factor * power >= most) ?? 10);
  return Array.from({ length: Math.ceil(most / step - 1e-9) + 1 }, (_, index) => index * step);
}

export function drawScatter(svg: SVGSVGElement, all: Series[], jamDensity: number): void {
  const readings = all.flatMap(({ dots, curve, now }) => [...dots, ...curve, ...(now ? [now] : [])]);
  const densities = ticks(readings.reduce((most, { density }) => Math.max(most, density), jamDensity));
  const flows = ticks(readings.reduce((most, { flow }) => Math.max(most, 1.05 * flow), 0.15));
  const x = (density: number): number => LEFT + ((RIGHT - LEFT) * density) / (densities.at(-1) ?? 1);
  const y = (flow: number): number => BOTTOM - ((BOTTOM - TOP) * flow) / (flows.at(-1) ?? 1);
  const at = ({ density, flow }: Reading): string => `${x(density).toFixed(1)} ${y(flow).toFixed(1)}`;
  const marks = (points: Reading[]): string => points.map((point) => `M${at(point)}h.01`).join("");

  const grid = [
    ...densities.map((density) => `M${x(density)} ${TOP}V${BOTTOM}`),
    ...flows.map((flow) => `M${LEFT} ${y(flow)}H${RIGHT}`),
  ];
  const middle = (TOP + BOTTOM) / 2;
  const drawSeries = ({ dots, curve, now }: Series, side: number): SVGElement => {
    const group = shape("g", { class: `series side-${side}` });
    group.append(
      shape("path", { class: "dots", d: marks(dots) }),
      shape("polyline", { class: "curve", points: curve.map(at).join(" ") }),
      shape("path", { class: "knots", d: marks(curve) }),
      shape("path", { class: "now", d: marks(now ? [now] : []) }),
      shape("path", { class: "now-hole", d: marks(now ? [now] : []) }),
    );
    return group;
  };
  svg.replaceChildren(
    shape("path", { class: "grid", d: grid.join("") }),
    ...densities.map((density) => shape("text", { x: x(density), y: BOTTOM + 16 }, rounded(density))),
    ...flows.map((flow) => shape("text", { class: "flow", x: LEFT - 6, y: y(flow) + 4 }, rounded(flow))),
    shape("text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 34 }, "density (vehicles a cell)"),
    shape("text", { transform: `translate(11 ${middle}) rotate(-90)` }, "flow (vehicles a step and lane)"),
    // The first generator lies on top.
    ...all.map(drawSeries).reverse(),
  );
}
