// Which part of the road the pictures show.

import type { Overview, Stretch } from "../protocol";

/** In lengths of a vehicle: a road up to this long is shown whole, and of a longer one so much. */
const LONGEST_WHOLE = 1200;
const PART = 360;
const NARROW_PIXELS = 260;
/** What a vehicle gets of a panel's width in the close-up, which holds at least so many. */
const CLOSE_UP_PIXELS = 15;
const LEAST_CLOSE_UP = 16;
/** In all lanes together. */
const MOST_CELLS = 20_000;

export interface View {
  /** What the road and the space–time diagram show. */
  stretch: Stretch;
  /** The part of it that is enlarged, counted from the stretch's start. */
  closeUp: Stretch;
  /** Whether the stretch is a whole ring. */
  wraps: boolean;
  lanes: number;
  /** The lane of the space–time diagram; undefined for all at once. */
  lane: number | undefined;
  topSpeed: number;
}

export interface Wishes {
  /** From 0 at the road's start to 1 at its end. */
  along: number;
  cells: number | undefined;
  lane: number | undefined;
  panelPixels: number;
}

export function viewOf(road: Overview, wishes: Wishes): View {
  const inCells = (vehicles: number): number => Math.round(vehicles * road.vehicleLength);
  const shrink = wishes.panelPixels < NARROW_PIXELS ? 0.5 : 1;
  const fitting = road.cells <= inCells(LONGEST_WHOLE) ? road.cells : inCells(PART * shrink);
  const length = Math.min(wishes.cells ?? fitting, road.cells, Math.floor(MOST_CELLS / road.lanes));
  const closeLength = Math.min(
    length,
    inCells(Math.max(LEAST_CLOSE_UP, wishes.panelPixels / CLOSE_UP_PIXELS)),
  );
  return {
    stretch: { start: Math.round(wishes.along * (road.cells - length)), length },
    closeUp: { start: Math.round(wishes.along * (length - closeLength)), length: closeLength },
    wraps: road.isRing && length === road.cells,
    lanes: road.lanes,
    lane: wishes.lane,
    topSpeed: road.topSpeed,
  };
}
