// The scenario that the page shows, and the one way to change it.

import { type Engine, Stopped } from "./engine";
import { clearNotice, showNotice } from "./notice";
import type { Overview, Setting } from "./protocol";

/** A sweep of millions of points is read in full before it can be refused. */
const PATIENCE_MS = 20_000;
/** For a text that another has replaced meanwhile. Stopping sooner would cost more than it saves. */
const GRACE_MS = 1000;
const TOO_SLOW = "This is too large for a browser: it takes too long even to read. Try a smaller sweep.";

/** `isNew` tells another scenario from a change to this one. */
type Listener = (overview: Overview, isNew: boolean) => void;

interface Task {
  run(): Promise<Overview>;
  isNew?: boolean;
  onRefusal?: (error: unknown) => void;
}

export class Session {
  /** Called when no change is left to make, whether or not the last was refused. */
  onSettled: () => void = () => {};
  private readonly listeners: Listener[] = [];
  /** By control: of a slider's many changes, only the latest waits. */
  private readonly tasks = new Map<string, Task>();
  private isWorking = false;
  /** They end the task under way. */
  private readonly deadlines: number[] = [];

  constructor(
    private readonly engine: Engine,
    public overview: Overview,
  ) {}

  /** The listener hears of the present scenario at once. */
  listen(listener: Listener): void {
    this.listeners.push(listener);
    listener(this.overview, true);
  }

  open(text: string, point?: number, onRefusal?: (error: unknown) => void): void {
    this.tasks.clear();
    this.outdate();
    this.submit("open", { run: () => this.engine.call("overview", text, point), isNew: true, onRefusal });
  }

  rewrite(text: string, onRefusal: (error: unknown) => void): void {
    this.outdate();
    this.submit("text", { run: () => this.engine.call("overview", text, this.overview.point), onRefusal });
  }

  showPoint(point: number): void {
    this.submit("point", { run: () => this.engine.call("overview", this.overview.text, point) });
  }

  /** The settings are made when their turn comes, from the scenario as it is then. */
  set(control: string, settings: (overview: Overview) => Setting[]): void {
    this.submit(control, {
      run: () => this.engine.call("edit", this.overview.text, this.overview.point, settings(this.overview)),
    });
  }

  setRule(rule: string): void {
    this.submit("rule", {
      run: () => this.engine.call("editRule", this.overview.text, this.overview.point, rule),
    });
  }

  /** What the task under way would give is about to be replaced. */
  private outdate(): void {
    if (this.isWorking) this.deadlines.push(setTimeout(() => this.engine.stop(), GRACE_MS));
  }

  private submit(control: string, task: Task): void {
    clearNotice();
    this.tasks.delete(control);
    this.tasks.set(control, task);
    if (!this.isWorking) void this.work();
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    for (const [control, { run, isNew = false, onRefusal = showNotice }] of this.tasks) {
      this.tasks.delete(control);
      this.deadlines.push(setTimeout(() => this.engine.stop(new Error(TOO_SLOW)), PATIENCE_MS));
      try {
        this.overview = await run();
        for (const listener of this.listeners) listener(this.overview, isNew);
      } catch (error) {
        if (!(error instanceof Stopped)) onRefusal(error);
      }
      for (const deadline of this.deadlines.splice(0)) clearTimeout(deadline);
    }
    this.isWorking = false;
    this.onSettled();
  }
}
