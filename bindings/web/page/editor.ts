// The scenario as text. What is typed takes effect as soon as it is sound.

import { download, find, make, messageOf, onClick } from "./dom";
import type { Session } from "./session";

const DELAY_MS = 500;
const STORED = "nasch own text";

export class Editor {
  private readonly area = find("#toml", HTMLTextAreaElement);
  private readonly errors = find("#errors", HTMLElement);
  private readonly undoButton = onClick("#undo", () => {
    this.showText(this.session.overview.text);
    this.area.focus();
  });
  private readonly restoreButton = onClick("#restore", () => {
    // What was typed since is the user's work too, so the two change places.
    [this.area.value, this.replaced] = [this.replaced, this.hasTyped ? this.text : ""];
    this.restoreButton.hidden = this.replaced === "";
    this.area.focus();
    this.onInput();
  });
  private timer: number | undefined;
  /** Whether the area holds text that the scenario does not have. */
  private isAhead = false;
  /** Whether the user has typed since the scenario was opened. */
  private hasTyped = false;
  /** The user's own text, where another has taken its place. */
  private replaced = recall();

  constructor(private readonly session: Session) {
    this.area.addEventListener("input", () => this.onInput());
    onClick("#save", () => download("scenario.toml", this.area.value));
    session.listen(({ text, warnings }, isNew) => {
      if (isNew || (!this.isAhead && losesComments(this.text, text))) this.setAside();
      if (isNew || !this.isAhead || text === this.text) this.showText(text);
      this.restoreButton.hidden = ["", this.text].includes(this.replaced);
      const notes = warnings.map((warning) => make("p", "warning", warning));
      find("#warnings", HTMLElement).replaceChildren(...notes);
    });
  }

  get text(): string {
    return this.area.value;
  }

  /** Shows text that the engine would not take, so that it can be mended or downloaded. */
  showRefused(text: string, error: unknown): void {
    this.setAside();
    this.area.value = text;
    this.isAhead = true;
    this.showErrors(messageOf(error));
  }

  private onInput(): void {
    this.isAhead = true;
    this.hasTyped = true;
    remember(this.text);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.submit(), DELAY_MS);
  }

  /** Keeps the text that is about to be replaced, if it is the user's work. */
  private setAside(): void {
    if (!this.hasTyped) return;
    this.replaced = this.text;
    remember(this.text);
    this.hasTyped = false;
    this.restoreButton.hidden = false;
  }

  private submit(): void {
    const text = this.area.value;
    this.session.rewrite(text, (error) => {
      if (text === this.area.value) this.showErrors(messageOf(error));
    });
  }

  private showText(text: string): void {
    clearTimeout(this.timer);
    // Assigning even the same text would move the caret.
    if (this.area.value !== text) this.area.value = text;
    this.isAhead = false;
    this.showErrors("");
  }

  /** The controls rest while there are errors, since they would change a text that is no longer on show. */
  private showErrors(errors: string): void {
    const hasErrors = errors !== "";
    this.errors.textContent = errors;
    this.area.setAttribute("aria-invalid", String(hasErrors));
    this.undoButton.hidden = !hasErrors;
    document.body.classList.toggle("has-errors", hasErrors);
    for (const fields of document.querySelectorAll("fieldset")) fields.disabled = hasErrors;
  }
}

/** The user's own text outlives a reload, where the browser allows that. */
function remember(text: string): void {
  try {
    sessionStorage.setItem(STORED, text);
  } catch {
    // The address still has the last sound text.
  }
}

function recall(): string {
  try {
    return sessionStorage.getItem(STORED) ?? "";
  } catch {
    return "";
  }
}

function losesComments(before: string, after: string): boolean {
  return before.match(/#.*/g)?.some((comment) => !after.includes(comment)) ?? false;
}
