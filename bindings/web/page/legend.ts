// What the colours of the pictures mean. It names only the kinds of road that have been on show.

import { find, make, setText } from "./dom";
import { kindOf } from "./pictures/cells";
import { cellColour, css, GROUND_NAMES, SPEED_GRADIENT } from "./pictures/colours";

export class Legend {
  private readonly ground = find("#ground", HTMLElement);
  private readonly seen = new Set<number>();

  reset(topSpeed: number): void {
    find("#speed-scale", HTMLElement).style.background = SPEED_GRADIENT;
    setText(find("#top-speed", HTMLElement), `speed ${topSpeed}`);
    this.seen.clear();
    this.ground.replaceChildren();
  }

  explain(row: Uint16Array): void {
    for (const code of row) {
      const name = GROUND_NAMES[kindOf(code)];
      if (!name || this.seen.has(code)) continue;
      this.seen.add(code);
      const swatch = make("span", "swatch");
      swatch.style.background = css(cellColour(code, 0));
      this.ground.append(swatch, name);
    }
  }
}
