// The fundamental diagram. The road in motion leaves dots, and a worker of its own fills in the curve.

import { find, make, onClick, setText } from "./dom";
import { type Engine, Refused } from "./engine";
import { showNotice } from "./notice";
import { rounded } from "./numbers";
import { drawScatter, type Series } from "./pictures/scatter";
import { type Frame, type Overview, type Reading, SIDES } from "./protocol";

const STEPS_A_DOT = 20;
const MOST_DOTS = 1500;
const CURVE_INTERVALS = 40;

export class FundamentalDiagram {
  private readonly svg = find("#fundamental", SVGSVGElement);
  private readonly button = onClick("#fill", () => (this.isFilling ? this.engine.stop() : void this.fill()));
  private series: Series[] = [];
  /** The measured steps at the last dot. */
  private measured = 0;
  private isFilling = false;

  constructor(
    private readonly engine: Engine,
    private overview: Overview,
  ) {}

  setScenario(overview: Overview, isNew: boolean): void {
    if (isNew || overview.family !== this.overview.family) {
      this.engine.stop();
      this.series = overview.generators.slice(0, SIDES).map(() => ({ dots: [], curve: [], now: null }));
    }
    this.overview = overview;
    this.button.hidden = !overview.isClosed;
    const key = overview.generators
      .slice(0, SIDES)
      .map((name, side) => make("span", `key side-${side}`, name));
    find("#fundamental-key", HTMLElement).replaceChildren(...key);
    this.beginRun();
  }

  observe({ step, sides }: Frame): void {
    const measured = Math.max(0, step - this.overview.warmup);
    if (measured < this.measured) this.beginRun();
    const steps = measured - this.measured;
    if (steps < STEPS_A_DOT) return;
    this.series.forEach((series, side) => {
      const mean = sides[side]?.mean;
      if (!mean) return;
      // The engine gives means since the warm-up. Two of them give the mean of the steps between.
      const since = (name: keyof Reading): number =>
        (mean[name] * measured - (series.now?.[name] ?? 0) * this.measured) / steps;
      addDot(series.dots, { density: since("density"), flow: since("flow") });
      series.now = mean;
    });
    this.measured = measured;
    this.draw();
  }

  private beginRun(): void {
    this.measured = 0;
    for (const series of this.series) series.now = null;
    this.draw();
  }

  private async fill(): Promise<void> {
    const { text, point, vehicleLength, cells, lanes } = this.overview;
    const all = this.series;
    this.setFilling(true);
    for (const series of all) series.curve = [];
    try {
      for (let index = 1; index < CURVE_INTERVALS; index++) {
        const density = index / CURVE_INTERVALS / vehicleLength;
        if (density * cells * lanes < 1) continue;
        for (const [side, { curve }] of all.entries()) {
          const reading = await this.engine.call("flowAt", text, point, side, density);
          if (reading) curve.push(reading);
        }
        this.draw();
      }
    } catch (error) {
      // Near the jam density the vehicles may not fit, and there the curve ends.
      const isAtItsEnd = (all[0]?.curve.length ?? 0) > CURVE_INTERVALS / 2 && error instanceof Refused;
      if (!isAtItsEnd) showNotice(error);
    }
    this.setFilling(false);
  }

  private setFilling(isFilling: boolean): void {
    this.isFilling = isFilling;
    setText(this.button, isFilling ? "Stop" : "Fill in the curve");
  }

  private draw(): void {
    drawScatter(this.svg, this.series, 1 / this.overview.vehicleLength);
    const peaks = this.series.flatMap(({ curve }, side) => {
      const peak = curve.toSorted((a, b) => b.flow - a.flow)[0];
      const name = this.overview.generators[side];
      return peak
        ? [`${name} peaks at a flow of ${rounded(peak.flow)}, at density ${rounded(peak.density)}.`]
        : [];
    });
    this.svg.setAttribute("aria-label", ["Flow against density.", ...peaks].join(" "));
  }
}

/** When there are too many, every other one goes, so that densities tried long ago still show. */
function addDot(dots: Reading[], dot: Reading): void {
  if (dots.push(dot) > MOST_DOTS) dots.splice(0, dots.length, ...dots.filter((_, index) => index % 2 === 0));
}
