// Blue and black are kept for the generators, and green, red and amber for verdicts and signals.

import { isVehicle, Kind, kindOf, speedOf } from "./cells";

export type Colour = readonly [red: number, green: number, blue: number];

export const PAPER: Colour = [255, 255, 255];
export const ASPHALT = "#e9ebef";

const STOPPED: Colour = [58, 12, 84];
const SLOW: Colour = [176, 56, 160];
const FAST: Colour = [38, 176, 204];

const GROUND: Record<number, Colour> = {
  [Kind.zone]: [248, 240, 214],
  [Kind.ramp]: [219, 229, 252],
  [Kind.closed]: [184, 188, 197],
  [Kind.green]: [30, 160, 80],
  [Kind.red]: [220, 40, 40],
};

export const GROUND_NAMES: Record<number, string> = {
  [Kind.zone]: "zone",
  [Kind.ramp]: "ramp",
  [Kind.closed]: "closed",
  [Kind.green]: "green light",
  [Kind.red]: "red light",
};

function mix(from: Colour, to: Colour, share: number): Colour {
  const part = (index: 0 | 1 | 2): number => Math.round(from[index] + share * (to[index] - from[index]));
  return [part(0), part(1), part(2)];
}

export function speedColour(speed: number, topSpeed: number): Colour {
  const share = Math.min(1, speed / Math.max(1, topSpeed));
  return share < 0.5 ? mix(STOPPED, SLOW, 2 * share) : mix(SLOW, FAST, 2 * share - 1);
}

export function cellColour(code: number, topSpeed: number): Colour {
  return isVehicle(code) ? speedColour(speedOf(code), topSpeed) : (GROUND[kindOf(code)] ?? PAPER);
}

export const css = (colour: Colour): string => `rgb(${colour.join(" ")})`;

export const SPEED_GRADIENT = `linear-gradient(to right, ${[STOPPED, SLOW, FAST].map(css).join(", ")})`;
