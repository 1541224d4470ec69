// The sliders and lists that change the scenario.

import { find, makeButton, offer, setText } from "./dom";
import { grouped, rounded } from "./numbers";
import type { Catalogue, Overview, Setting } from "./protocol";
import type { Session } from "./session";

const NO_GENERATOR = "none";
/** Round numbers and powers of two by turns, and the two sides of 2^16. */
const RING_SIZES = [1000, 10_000, 16_384, 65_000, 65_535, 65_536, 66_000];
const LEAST_TOP_VMAX = 10;
/** The list cuts off a longer sweep point, which is then written out below it. */
const MOST_LETTERS = 28;

export class Controls {
  private readonly density = find("#density", HTMLInputElement);
  private readonly p = find("#p", HTMLInputElement);
  private readonly vmax = find("#vmax", HTMLInputElement);
  private readonly seed = find("#seed", HTMLInputElement);
  private readonly rule = find("#rule", HTMLSelectElement);
  private readonly point = find("#point", HTMLSelectElement);
  private readonly generators = ["#generator-0", "#generator-1"].map((id) => find(id, HTMLSelectElement));
  private readonly sizes = RING_SIZES.map((vehicles) => ({
    vehicles,
    button: makeButton(grouped(vehicles), () => this.session.set("size", (road) => resized(road, vehicles))),
  }));

  constructor(
    private readonly session: Session,
    private readonly catalogue: Catalogue,
  ) {
    const bind = (input: HTMLInputElement, event: string, key: string): void =>
      input.addEventListener(event, () => {
        const { value } = input;
        session.set(key, () => [[key, value]]);
      });
    bind(this.density, "input", "traffic.density");
    bind(this.p, "input", "traffic.p");
    bind(this.vmax, "input", "traffic.vmax");
    bind(this.seed, "change", "run.seed");
    this.rule.addEventListener("change", () => session.setRule(this.rule.value));
    this.point.addEventListener("change", () => session.showPoint(this.point.selectedIndex));
    this.generators.forEach((select, side) => {
      select.addEventListener("change", () => {
        const name = select.value;
        session.set(select.id, ({ generators }) => [
          ["run.generators", tomlList(withGenerator(generators, side, name))],
        ]);
      });
    });
    find("#sizes", HTMLElement).append(...this.sizes.map(({ button }) => button));
    // Not after each change, which would pull a slider back from under the hand that moves it.
    session.onSettled = () => this.show(session.overview);
    this.show(session.overview);
  }

  private show(road: Overview): void {
    const jamDensity = 1 / road.vehicleLength;
    const step = jamDensity > 0.3 ? 0.01 : 0.001;
    Object.assign(this.density, { step, min: step, max: rounded(Math.floor(jamDensity / step) * step) });
    showSlider(this.density, road.isClosed ? rounded(densityOf(road)) : null, "by arrivals");
    showSlider(this.p, road.p, "no effect");
    this.vmax.max = String(
      Math.min(255, Math.max(LEAST_TOP_VMAX, road.topSpeed, Math.round(5 * road.vehicleLength))),
    );
    showSlider(this.vmax, road.vmax, "by type");
    this.seed.value = road.seed ?? "";

    // With its arguments a rule keeps its place in the list, or the arrow keys would never get past it.
    const isChosen = (rule: string): boolean => rule.split("(")[0] === road.rule?.split("(")[0];
    const rules = this.catalogue.rules.map((rule) => (isChosen(rule) ? (road.rule ?? rule) : rule));
    offer(this.rule, rules, road.rule ?? "set for each type");
    this.rule.disabled = road.rule === null;
    this.generators.forEach((select, side) => {
      const names = side === 0 ? this.catalogue.generators : [NO_GENERATOR, ...this.catalogue.generators];
      offer(select, names, road.generators[side] ?? NO_GENERATOR);
    });

    const describe = (settings: Setting[]): string =>
      settings.map(([key, value]) => `${key.replace(/^(road|traffic)\./, "")} = ${value}`).join(", ");
    this.point.replaceChildren(...road.points.map((settings) => new Option(describe(settings))));
    this.point.selectedIndex = road.point;
    setText(find("#point-text", HTMLElement), this.point.value.length > MOST_LETTERS ? this.point.value : "");
    find("#point-field", HTMLElement).hidden = road.points.length === 1;

    const isSideBySide = road.generators.length > 1;
    find("#size-field", HTMLElement).hidden = !(isSideBySide && road.isClosed && road.vehicles > 0);
    for (const { vehicles, button } of this.sizes) {
      button.setAttribute("aria-pressed", String(vehicles === road.vehicles));
    }
    const fleet = road.vehicles === 1 ? "one vehicle" : `${grouped(road.vehicles)} vehicles`;
    const lanes = road.lanes > 1 ? ` and ${road.lanes} lanes` : "";
    const shape = `${road.isRing ? "A ring" : "An open road"} of ${grouped(road.cells)} cells${lanes}`;
    setText(find("#road-facts", HTMLElement), road.isClosed ? `${shape}, with ${fleet}` : shape);
  }
}

function tomlList(names: string[]): string {
  return `[${names.map((name) => JSON.stringify(name)).join(", ")}]`;
}

function densityOf({ vehicles, cells, lanes }: Overview): number {
  return vehicles / cells / lanes;
}

/** A value may also be a distribution, which the slider replaces once it is moved. */
function showSlider(slider: HTMLInputElement, value: string | null, whyIdle: string): void {
  const isNumber = value !== null && Number.isFinite(Number(value));
  const text = isNumber ? rounded(Number(value), 4) : (value ?? whyIdle);
  slider.disabled = value === null;
  // On a small ring several steps of the slider are one vehicle, and the arrow keys must get past them.
  const isInHand = slider === document.activeElement && slider.id === "density";
  if (isNumber && !isInHand) slider.value = value;
  slider.setAttribute("aria-valuetext", text);
  setText(find(`#${slider.id}-value`, HTMLElement), text);
}

/** The ring with so many vehicles, at the same density. */
function resized(road: Overview, vehicles: number): Setting[] {
  const cells = Math.round((road.cells * vehicles) / road.vehicles);
  return [
    ["road.cells", String(cells)],
    ["traffic.vehicles", String(vehicles)],
  ];
}

/** A generator that is already in the list changes places with the one it replaces. */
function withGenerator(generators: string[], side: number, name: string): string[] {
  if (name === NO_GENERATOR) return generators.slice(0, side);
  const replaced = generators[side];
  const names = generators.map((other) => (other === name ? (replaced ?? other) : other));
  names[side] = name;
  return [...new Set(names)];
}
