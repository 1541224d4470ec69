// What the page and its workers say to each other. The JSON comes from bindings/web/src.

/** The steps that a space–time diagram shows. */
export const HISTORY = 200;
/** Of a scenario's generators, so many are shown in motion. */
export const SIDES = 2;

export type Setting = [key: string, value: string];

export interface Catalogue {
  gallery: { name: string; text: string }[];
  rules: string[];
  generators: string[];
}

/** A sound scenario, and its road at one sweep point. A setting is null where it has no effect. */
export interface Overview {
  text: string;
  point: number;
  points: Setting[][];
  description: string | null;
  warnings: string[];
  generators: string[];
  reference: string;
  rule: string | null;
  p: string | null;
  vmax: string | null;
  seed: string | null;
  cells: number;
  lanes: number;
  isRing: boolean;
  /** No vehicle enters or leaves. */
  isClosed: boolean;
  topSpeed: number;
  vehicles: number;
  vehicleLength: number;
  warmup: number;
  lastStep: number;
  /** The vehicle updates of a comparison at this point. */
  updates: number;
  /** Equal for roads that lie on one fundamental diagram. */
  family: string;
}

export interface Stretch {
  start: number;
  length: number;
}

export interface Place {
  lane: number;
  cell: number;
}

export interface Reading {
  density: number;
  flow: number;
}

/** The news of one generator's run. */
export interface Side {
  /** The stretch after each of the last steps that were taken. */
  rows: Uint16Array[];
  now: Uint16Array;
  /** Over all measured steps; null in the warm-up. */
  mean: Reading | null;
}

export interface Frame {
  step: number;
  sides: Side[];
}

export interface Finding {
  generator: string;
  verdict: string;
  metric: string;
  differencePct: number | null;
  explanation: string;
}

export interface Conclusion {
  headline: string;
  findings: Finding[];
  warnings: string[];
  files: string[];
}

export interface Calls {
  catalogue(): Catalogue;
  overview(text: string, point: number | undefined): Overview;
  edit(text: string, point: number, settings: Setting[]): Overview;
  editRule(text: string, point: number, rule: string): Overview;
  start(text: string, point: number, sides: number): void;
  /** Goes towards a step for a moment, and so may stop short of it. */
  advance(target: number, stretch: Stretch): Frame;
  brake(side: number, near: Place): Place | null;
  flowAt(text: string, point: number, generator: number, density: number): Reading | null;
  compare(text: string, point: number | undefined): Conclusion;
  csv(name: string): string;
}

export type Request =
  { kind: "load"; wasm: ArrayBuffer } | { kind: "call"; name: keyof Calls; parameters: unknown[] };

/** Each call gets one reply other than progress, in the order of the calls. */
export type Reply =
  | { kind: "progress"; share: number }
  | { kind: "done"; value: unknown }
  | { kind: "refused"; message: string }
  | { kind: "crashed"; cause: string };
