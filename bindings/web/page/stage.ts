// The panels side by side, and the controls for what part of the road they show.

import { find, setText } from "./dom";
import { Legend } from "./legend";
import { grouped } from "./numbers";
import { Panel } from "./panel";

import { type View, viewOf } from "./pictures/view";
import { type Frame, type Overview, type Place, SIDES } from "./protocol";

export class Stage {
  /** Called when the pictures want the road's cells anew. */
  onViewChange: () => void = () => {};
  onBrake: (side: number, near: Place) => void = () => {};
  view: View;
  private readonly element = find("#panels", HTMLElement);
  private readonly along = find("#along", HTMLInputElement);
  private readonly zoom = find("#zoom", HTMLSelectElement);
  private readonly lane = find("#lane", HTMLSelectElement);
  private readonly legend = new Legend();
  private readonly all: Panel[];

  constructor(private overview: Overview) {
    this.view = this.wishedView();
    const template = find("#panel", HTMLTemplateElement);
    this.all = Array.from({ length: SIDES }, (_, side) => {
      const element = find(".panel", HTMLElement, document.importNode(template.content, true));
      element.classList.add(`side-${side}`);
      this.element.append(element);
      const diagram = find(".space-time", HTMLCanvasElement, element);
      diagram.addEventListener("click", ({ offsetX }) => this.enlarge(offsetX / diagram.clientWidth));
      return new Panel(element, this.view, (near) => this.onBrake(side, near));
    });
    // On a phone, the sliders should lie right under the pictures.
    find("#reading", HTMLDetailsElement).open = !matchMedia("(max-width: 600px)").matches;
    for (const control of [this.along, this.zoom, this.lane]) {
      control.addEventListener("input", () => this.layOut());
    }
    new ResizeObserver(() => this.layOut()).observe(this.element);
  }

  get panels(): Panel[] {
    return this.all.slice(0, this.overview.generators.length);
  }

  /** The middle of the close-up. */
  get focus(): Place {
    const { stretch, closeUp, lane } = this.view;
    return { lane: lane ?? 0, cell: stretch.start + closeUp.start + (closeUp.length >> 1) };
  }

  setScenario(overview: Overview, isNew: boolean): void {
    if (isNew || overview.lanes !== this.overview.lanes) {
      const lanes = Array.from(
        { length: overview.lanes },
        (_, lane) => new Option(`lane ${lane}`, `${lane}`),
      );
      this.lane.replaceChildren(new Option("all lanes", ""), ...lanes);
      find("#lane-field", HTMLElement).hidden = overview.lanes === 1;
    }
    if (isNew) {
      this.zoom.value = "";
      // On an open road, what there is to see lies further on.
      this.along.value = overview.isRing ? "0.16" : "0.6";
    }
    this.overview = overview;
    this.all.forEach(({ element }, side) => {
      element.hidden = side >= overview.generators.length;
      setText(find(".name", HTMLElement, element), overview.generators[side] ?? "");
    });
    this.legend.reset(overview.topSpeed);
    this.clear();
    this.layOut();
  }

  clear(): void {
    for (const panel of this.all) panel.clear();
  }

  show({ step, sides }: Frame): void {
    sides.forEach((side, index) => {
      this.all[index]?.show(step, side);
      this.legend.explain(side.now);
    });
  }

  /** Moves the close-up to a share of the road's length, if all of the road is on show. */
  private enlarge(share: number): void {
    const { stretch, closeUp } = this.view;
    if (stretch.length < this.overview.cells || closeUp.length === stretch.length) return;
    this.along.valueAsNumber =
      (share * stretch.length - closeUp.length / 2) / (stretch.length - closeUp.length);
    this.layOut();
  }

  private wishedView(): View {
    const chosen = ({ value }: HTMLSelectElement): number | undefined => (value ? Number(value) : undefined);
    return viewOf(this.overview, {
      along: this.along.valueAsNumber,
      cells: chosen(this.zoom),
      lane: chosen(this.lane),
      panelPixels: this.element.clientWidth / Math.min(SIDES, this.overview.generators.length),
    });
  }

  private layOut(): void {
    const view = this.wishedView();
    const { start, length } = this.view.stretch;
    if (view.stretch.start === start && view.stretch.length === length) view.stretch = this.view.stretch;
    else this.clear();
    this.view = view;
    for (const panel of this.panels) panel.setView(view);
    const first = view.stretch.start + view.closeUp.start;
    const cells = `cells ${grouped(first)} to ${grouped(first + view.closeUp.length - 1)}`;
    setText(find("#along-value", HTMLElement), cells);
    this.along.setAttribute("aria-valuetext", cells);
    this.onViewChange();
  }
}
