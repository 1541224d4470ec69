// One generator's pictures and its flow.

import { find, setText } from "./dom";
import { grouped } from "./numbers";
import { RoadPicture } from "./pictures/road";
import { SpaceTimePicture } from "./pictures/space-time";
import type { View } from "./pictures/view";
import type { Place, Side } from "./protocol";

export class Panel {
  readonly road: RoadPicture;
  private readonly spaceTime: SpaceTimePicture;
  private step = 0;

  constructor(
    readonly element: HTMLElement,
    view: View,
    onBrake: (near: Place) => void,
  ) {
    const canvas = find(".road", HTMLCanvasElement, element);
    this.road = new RoadPicture(canvas, view);
    this.spaceTime = new SpaceTimePicture(find(".space-time", HTMLCanvasElement, element), view);
    canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      const place = this.road.nearest([offsetX, offsetY]);
      if (place) onBrake(place);
    });
  }

  setView(view: View): void {
    const { start, length } = view.stretch;
    this.road.setView(view);
    this.spaceTime.setView(view);
    this.write(".first-cell", grouped(start));
    this.write(".last-cell", grouped(start + length - 1));
  }

  clear(): void {
    this.road.clear();
    this.spaceTime.clear();
    this.showFlow(undefined);
  }

  show(step: number, { rows, now, mean }: Side): void {
    if (step - rows.length !== this.step) this.spaceTime.clear();
    this.step = step;
    this.spaceTime.add(rows);
    this.road.show(now);
    this.write(".time", `time ↓ from step ${grouped(Math.min(step, step + 1 - this.spaceTime.steps))}`);
    this.showFlow(mean?.flow);
  }

  private showFlow(flow: number | undefined): void {
    this.write(".flow-value", flow?.toFixed(4) ?? "–");
    find(".flow-value", HTMLDataElement, this.element).value = String(flow ?? "");
  }

  private write(selector: string, text: string): void {
    setText(find(selector, HTMLElement, this.element), text);
  }
}
