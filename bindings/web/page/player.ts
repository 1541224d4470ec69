// Keeps the road moving: asks the worker for steps at the chosen pace, and draws between its answers.

import { find, onClick, setText } from "./dom";
import type { Engine } from "./engine";
import { showNotice } from "./notice";
import { clamp, grouped } from "./numbers";
import { type Frame, HISTORY, type Overview, type Place } from "./protocol";
import type { Stage } from "./stage";

/** Time in a hidden tab, or behind a slow step, is not made up for. */
const MOST_OWED_SECONDS = 0.1;
/** At a faster pace there is no frame between two steps. */
const SMOOTH_PACE = 30;
/** A new run waits no longer for a step of the old one. */
const PATIENCE_MS = 1000;
/** A slider that is still moving would only start the run again. */
const STILL_MS = 200;

export class Player {
  onFrame: (frame: Frame) => void = () => {};
  private readonly playButton = onClick("#play", () => this.toggle());
  private readonly skipButton = onClick("#skip", () => this.skip());
  private readonly pace = find("#pace", HTMLSelectElement);
  private readonly clock = find("#clock", HTMLElement);
  private readonly news = find("#news", HTMLElement);
  private isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  /** Counts the starts, so that an answer about an earlier run is known as such. */
  private run = 0;
  private step = 0;
  private target = 0;
  /** Steps, or a fraction of one, that the pace has made due. */
  private owed = 0;
  private lastTick = 0;
  /** When the frame that is on its way was asked for. */
  private askedAt: number | undefined;
  private hasFailed = false;
  private wasBraked = false;
  private needsFrame = false;
  private needsDrawing = false;
  /** Of the road, as the space–time diagram has it. */
  private stretch: unknown;
  private refilling: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly stage: Stage,
    private overview: Overview,
  ) {
    onClick("#step", () => this.stepOnce());
    onClick("#restart", () => this.restart());
    onClick("#brake", () => this.brakeInView());
    stage.onBrake = (side, near) => void this.brake(side, near);
    stage.onViewChange = () => {
      this.needsFrame = true;
      this.needsDrawing = true;
    };
    requestAnimationFrame((now) => this.tick(now));
  }

  /** Opens after the warm-up, with the space–time diagram full. */
  setScenario(overview: Overview, isNew: boolean): void {
    this.overview = overview;
    if (isNew) this.pace.value = overview.topSpeed <= 1.5 * overview.vehicleLength ? "30" : "10";
    this.start(Math.min(overview.warmup + HISTORY, overview.lastStep));
  }

  toggle(): void {
    if (this.hasFailed) this.restart();
    this.isPlaying = !this.isPlaying;
    this.target = this.step;
    this.needsDrawing = true;
  }

  stepOnce(): void {
    this.isPlaying = false;
    this.target = 1 + (this.isSkipping ? this.step : Math.max(this.target, this.step));
  }

  restart(): void {
    this.start(0);
  }

  brakeInView(): void {
    for (const side of this.stage.panels.keys()) void this.brake(side, this.stage.focus);
  }

  private get isSkipping(): boolean {
    return this.target - this.step > HISTORY;
  }

  /** Goes to the scenario's last step, where the flow is the one that the program gives. */
  private skip(): void {
    if (this.isSkipping) {
      this.target = this.step;
      return;
    }
    this.isPlaying = false;
    this.start(this.overview.lastStep);
  }

  private start(target: number): void {
    const run = ++this.run;
    if (this.askedAt !== undefined && performance.now() - this.askedAt > PATIENCE_MS) this.engine.stop();
    this.step = 0;
    this.target = target;
    this.hasFailed = false;
    this.wasBraked = false;
    this.needsFrame = true;
    this.news.textContent = "";
    clearTimeout(this.refilling);
    this.stretch = this.stage.view.stretch;
    this.stage.clear();
    const { text, point } = this.overview;
    this.engine.call("start", text, point, this.stage.panels.length).catch((error) => this.fail(run, error));
  }

  private async brake(side: number, near: Place): Promise<void> {
    const { run } = this;
    try {
      const place = await this.engine.call("brake", side, near);
      if (run !== this.run) return;
      this.news.textContent = place
        ? `Braked the vehicle on cell ${grouped(place.cell)}.`
        : "The road is empty.";
      if (!place) return;
      this.stage.panels[side]?.road.markPlace(place);
      this.wasBraked = true;
      this.needsFrame = true;
    } catch (error) {
      this.fail(run, error);
    }
  }

  private fail(run: number, error: unknown): void {
    if (run !== this.run || this.hasFailed) return;
    this.hasFailed = true;
    this.isPlaying = false;
    this.target = this.step;
    showNotice(error);
  }

  /** Another stretch empties the diagram. A road that stands where it opened drives there again to fill it. */
  private refill(): void {
    if (this.stretch === this.stage.view.stretch) return;
    this.stretch = this.stage.view.stretch;
    clearTimeout(this.refilling);
    this.refilling = setTimeout(() => this.replay(), STILL_MS);
  }

  private replay(): void {
    const isAsOpened = !this.wasBraked && !this.hasFailed && this.target <= this.overview.warmup + HISTORY;
    if (!this.isPlaying && isAsOpened) this.start(this.target);
  }

  private tick(now: number): void {
    requestAnimationFrame((next) => this.tick(next));
    this.refill();
    const pace = Number(this.pace.value);
    const isDue = this.isPlaying && this.target <= this.step;
    const elapsed = this.isPlaying ? (now - this.lastTick) / 1000 : 0;
    this.lastTick = now;
    this.owed = Math.min(this.owed + pace * elapsed, 1 + pace * MOST_OWED_SECONDS);
    if (isDue && this.owed >= 1) {
      this.target = this.step + Math.floor(this.owed);
      this.owed %= 1;
    }
    const wantsFrame = !this.hasFailed && (this.needsFrame || this.target > this.step);
    if (wantsFrame && this.askedAt === undefined) void this.ask();

    // While the next step is on its way, the vehicles rest where the last one left them.
    const glides = this.isPlaying && pace < SMOOTH_PACE;
    const lag = glides && this.target <= this.step ? clamp(1 - this.owed, 0, 1) : 0;
    for (const { road } of this.stage.panels) {
      if (this.needsDrawing || glides || road.isMarking) road.draw(lag);
    }
    this.needsDrawing = false;
    this.showState();
  }

  private async ask(): Promise<void> {
    const { run } = this;
    const { stretch } = this.stage.view;
    this.askedAt = performance.now();
    this.needsFrame = false;
    try {
      const frame = await this.engine.call("advance", this.target, stretch);
      if (run !== this.run) return;
      this.step = frame.step;
      if (stretch === this.stage.view.stretch) this.stage.show(frame);
      this.needsDrawing = true;
      this.onFrame(frame);
    } catch (error) {
      this.fail(run, error);
    } finally {
      this.askedAt = undefined;
    }
  }

  private showState(): void {
    setText(this.playButton, this.isPlaying ? "Pause" : "Play");
    setText(this.skipButton, this.isSkipping ? "Stop skipping" : "Skip to the end");
    setText(this.clock, `Step ${grouped(this.step)}${this.remark()}`);
  }

  private remark(): string {
    const { warmup, lastStep } = this.overview;
    if (this.hasFailed) return ", stopped";
    if (this.isSkipping) return `, skipping to ${grouped(this.target)}`;
    if (this.wasBraked) return ", braked by you";
    if (this.step < warmup) return `, warming up until ${grouped(warmup)}`;
    return this.step === lastStep && !this.isPlaying ? ", the end" : "";
  }
}
