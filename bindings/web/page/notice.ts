// The message at the edge of the window, for what goes wrong outside the editor.

import { find, messageOf, onClick } from "./dom";
import { Stopped } from "./engine";

const box = find("#notice", HTMLElement);
const text = find("#notice-text", HTMLElement);
onClick("#notice-close", clearNotice);

export function showNotice(error: unknown): void {
  if (error instanceof Stopped) return;
  box.hidden = false;
  text.textContent = messageOf(error);
}

export function clearNotice(): void {
  box.hidden = true;
  text.textContent = "";
}
