// Shortcuts. They work only while the focus is among the pictures and their buttons, so that they take no key
// from a field or a screen reader.

import { find } from "./dom";
import type { Player } from "./player";

export function setUpKeys(player: Player): void {
  const actions: Record<string, () => void> = {
    p: () => player.toggle(),
    s: () => player.stepOnce(),
    r: () => player.restart(),
    b: () => player.brakeInView(),
  };
  find("#stage", HTMLElement).addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLSelectElement;
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    actions[event.key.toLowerCase()]?.();
  });
}
