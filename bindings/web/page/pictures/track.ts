// The shapes on which a stretch of road is laid out, in CSS pixels.

import type { Stretch } from "../protocol";

export type Point = readonly [x: number, y: number];

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Track {
  /** The cells that it shows. */
  cells: Stretch;
  cellPixels: number;
  laneWidth: number;
  isLoop: boolean;
  /** The middle of a lane, so many cells along. Both may be fractions. */
  at(cell: number, lane: number): Point;
}

/** Traffic goes to the right, so lane 0 is at the bottom. */
export function straight(box: Box, cells: Stretch, lanes: number): Track {
  const cellPixels = box.width / cells.length;
  const laneWidth = box.height / lanes;
  return {
    cells,
    cellPixels,
    laneWidth,
    isLoop: false,
    at: (cell, lane) => [
      box.left + (cell - cells.start) * cellPixels,
      box.top + box.height - (lane + 0.5) * laneWidth,
    ],
  };
}

/** A running track, driven anticlockwise from its lower left, so lane 0 is the outer one. */
export function loop(box: Box, cells: Stretch, lanes: number, roadWidth: number): Track {
  const laneWidth = roadWidth / lanes;
  const outerRadius = Math.min(box.height, box.width) / 2;
  const radius = outerRadius - roadWidth / 2;
  const side = box.width - 2 * outerRadius;
  const half = side + Math.PI * radius;
  const cellPixels = (2 * half) / cells.length;
  const at = (cell: number, lane: number): Point => {
    const along = ((cell + cells.length) % cells.length) * cellPixels;
    const reach = outerRadius - (lane + 0.5) * laneWidth;
    // The second half is the first, turned about the centre.
    const turn = along < half ? 1 : -1;
    const within = along % half;
    const angle = Math.max(0, within - side) / radius;
    const x = Math.min(within, side) - side / 2 + reach * Math.sin(angle);
    return [box.left + box.width / 2 + turn * x, box.top + box.height / 2 + turn * reach * Math.cos(angle)];
  };
  return { cells, cellPixels, laneWidth, isLoop: true, at };
}
