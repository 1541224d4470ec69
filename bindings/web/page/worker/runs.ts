// The runs that are shown side by side, kept at the same step.

import { Live } from "../../generated/engine.js";
import { type Frame, HISTORY, type Place, type Reading, type Stretch } from "../protocol";

/** After about so long the page gets a picture, and a say in what comes next. */
const TURN_MS = 40;
const MOST_STEPS_AT_ONCE = 1 << 16;

export class Runs {
  private lives: Live[] = [];
  private step = 0;

  start(text: string, point: number, sides: number): void {
    for (const live of this.lives.splice(0)) live.free();
    this.step = 0;
    for (let side = 0; side < sides; side++) this.lives.push(new Live(text, point, side));
  }

  advance(target: number, { start, length }: Stretch): Frame {
    const deadline = performance.now() + TURN_MS;
    const hasTime = (): boolean => performance.now() < deadline;
    // Steps that would have scrolled out of the diagram by the end need no picture.
    for (let steps = 1; this.step < target - HISTORY && hasTime(); steps *= 2) {
      this.take(Math.min(steps, MOST_STEPS_AT_ONCE, target - HISTORY - this.step));
    }
    const sides = this.lives.map((live) => ({ live, rows: [] as Uint16Array[] }));
    while (this.step < target && hasTime()) {
      this.take(1);
      for (const { live, rows } of sides) rows.push(live.cells(start, length));
    }
    return {
      step: this.step,
      sides: sides.map(({ live, rows }) => ({
        rows,
        now: rows.at(-1) ?? live.cells(start, length),
        mean: meanOf(live),
      })),
    };
  }

  brake(side: number, near: Place): Place | null {
    const [lane, cell] = this.lives[side]?.brake(near.lane, near.cell) ?? [];
    return lane === undefined || cell === undefined ? null : { lane, cell };
  }

  private take(steps: number): void {
    for (const live of this.lives) live.step(steps);
    this.step += steps;
  }
}

function meanOf(live: Live): Reading | null {
  const density = live.metric("density");
  const flow = live.metric("flow");
  return density === undefined || flow === undefined ? null : { density, flow };
}
