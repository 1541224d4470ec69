// The scrolling space–time diagram: one row of pixels for each step.

import { HISTORY } from "../protocol";
import { isVehicle, Kind, kindOf, speedOf } from "./cells";
import { type Colour, cellColour, PAPER } from "./colours";
import type { View } from "./view";

/** A lone vehicle that is narrower than a pixel counts for up to so much more, or it would fade away. */
const MOST_EMPHASIS = 2.5;
/** On each side of a vehicle, where that leaves no pixel out. Fast ones would otherwise take so long to paint that the page stalls. */
const MOST_STREAK_MARKS = 16;

export class SpaceTimePicture {
  private rows: Uint16Array[] = [];
  private image = new ImageData(1, HISTORY);
  /** By the code of a cell. */
  private colours: Colour[] = [];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private view: View,
  ) {}

  get steps(): number {
    return this.rows.length;
  }

  /** Draws the same rows again, for the canvas's present size. */
  setView(view: View): void {
    const width = Math.max(1, Math.round(this.canvas.clientWidth * devicePixelRatio));
    // Moving the close-up changes nothing here.
    const look = ({ stretch, lanes, lane, topSpeed }: View): string =>
      [stretch.length, lanes, lane, topSpeed].join();
    const isAsBefore = width === this.image.width && look(view) === look(this.view);
    this.view = view;
    if (isAsBefore) return;
    this.colours = [];
    this.canvas.width = width;
    this.canvas.height = HISTORY;
    this.image = new ImageData(this.canvas.width, HISTORY);
    this.add(this.rows.splice(0));
  }

  clear(): void {
    this.rows = [];
    this.image.data.fill(0);
    this.add([]);
  }

  add(rows: Uint16Array[]): void {
    const all = [...this.rows, ...rows];
    this.rows = all.slice(-HISTORY);
    this.image.data.copyWithin(0, 4 * this.image.width * (all.length - this.rows.length));
    const firstNew = Math.max(0, this.rows.length - rows.length);
    this.rows.forEach((row, line) => {
      if (line >= firstNew) this.paint(row, line);
    });
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }

  /** Each pixel is the mean of the cells under it, so that no scale makes patterns of its own. */
  private paint(row: Uint16Array, line: number): void {
    const { width, data } = this.image;
    const { length } = this.view.stretch;
    const cellsAPixel = length / width;
    const ink = this.inkOf(row, cellsAPixel);
    for (let x = 0; x < width; x++) {
      const from = x * cellsAPixel;
      const to = Math.min(from + cellsAPixel, length);
      const sum = (part: number): number => {
        let total = 0;
        for (let cell = Math.floor(from); cell < to; cell++) {
          total += (Math.min(cell + 1, to) - Math.max(cell, from)) * (ink[4 * cell + part] ?? 0);
        }
        return total;
      };
      const weight = sum(3);
      const at = 4 * (line * width + x);
      for (let part = 0; part < 3; part++) data[at + part] = sum(part) / weight;
      data[at + 3] = 255;
    }
  }

  /** For each cell, the weighted sums of red, green and blue over the lanes on show, and the sum of the weights. */
  private inkOf(row: Uint16Array, cellsAPixel: number): Float32Array {
    const { lanes, lane, stretch, topSpeed } = this.view;
    const codes = lane === undefined ? row : row.subarray(lane * stretch.length, (lane + 1) * stretch.length);
    const emphasis = Math.min(MOST_EMPHASIS, Math.max(1, cellsAPixel * (lane === undefined ? lanes : 1)));
    const ink = new Float32Array(4 * stretch.length);
    const add = (cell: number, colour: Colour, weight: number): void => {
      if (cell < 0 || cell >= stretch.length) return;
      for (let part = 0; part < 4; part++) {
        ink[4 * cell + part] = (ink[4 * cell + part] ?? 0) + weight * (colour[part] ?? 1);
      }
    };
    codes.forEach((code, index) => {
      const cell = index % stretch.length;
      this.colours[code] ??= cellColour(code, topSpeed);
      const colour = this.colours[code];
      const speed = kindOf(code) === Kind.front ? speedOf(code) : 0;
      if (speed < 2) {
        add(cell, colour, isVehicle(code) ? emphasis : 1);
        return;
      }
      // A streak joins a vehicle's places. As dots, evenly spaced vehicles would seem to drive backwards.
      add(cell, PAPER, 1);
      const stride = Math.min(Math.ceil(speed / MOST_STREAK_MARKS), Math.max(1, Math.floor(cellsAPixel)));
      for (let away = -stride * Math.floor((speed - 1) / stride); away < speed; away += stride) {
        add(cell + away, colour, stride * emphasis * (1 - Math.abs(away) / speed));
      }
    });
    return ink;
  }
}
