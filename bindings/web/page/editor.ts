// The scenario as text. What is typed takes effect as soon as it is sound.

import { download, find, make, messageOf, onClick } from "./dom";
import { OwnTexts } from "./own-texts";
import type { Catalogue } from "./protocol";
import type { Session } from "./session";

const DELAY_MS = 500;

export class Editor {
  private readonly area = find("#toml", HTMLTextAreaElement);
  private readonly errors = find("#errors", HTMLElement);
  private readonly undoButton = onClick("#undo", () => {
    this.setAside();
    this.showText(this.session.overview.text);
    this.area.focus();
  });
  private readonly restoreButton = onClick("#restore", () => {
    this.area.value = this.ownTexts.exchange(this.text, this.isOwn);
    this.area.focus();
    this.onInput();
  });
  private timer: number | undefined;
  /** Whether the area holds text that the scenario does not have. */
  private isAhead = false;
  /** Whether the text was typed or came from a link, and so cannot be had from the gallery. */
  private isOwn = false;
  /** Whether no control has changed it since. */
  private isAsWritten = true;
  private readonly ownTexts = new OwnTexts();

  constructor(
    private readonly session: Session,
    { gallery }: Catalogue,
  ) {
    this.area.addEventListener("input", () => this.onInput());
    // A control that is used next must find what was typed.
    this.area.addEventListener("blur", () => this.timer !== undefined && this.submit());
    onClick("#save", () => download("scenario.toml", this.area.value));
    session.listen(({ text, warnings }, isNew) => {
      // A control may have to write the whole text anew, so the user's wording is kept before the first.
      const isByControl = !isNew && !this.isAhead && text !== this.text;
      if (isNew || (isByControl && this.isAsWritten)) this.setAside();
      if (isNew) this.isOwn = gallery.every((entry) => entry.text !== text);
      if (isNew || isByControl) this.isAsWritten = isNew;
      if (isNew || !this.isAhead || text === this.text) this.showText(text);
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
    this.isOwn = true;
    this.offerOwnTexts();
    this.showErrors(messageOf(error));
  }

  private onInput(): void {
    this.isAhead = true;
    this.isOwn = true;
    this.isAsWritten = true;
    this.ownTexts.keepDraft(this.text);
    this.offerOwnTexts();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.submit(), DELAY_MS);
  }

  /** Keeps the text that is about to be replaced, if it is the user's work. */
  private setAside(): void {
    if (this.isOwn) this.ownTexts.keep(this.text);
  }

  private offerOwnTexts(): void {
    this.restoreButton.hidden = !this.ownTexts.hasOther(this.text);
  }

  private stopWaiting(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private submit(): void {
    this.stopWaiting();
    const text = this.area.value;
    this.session.rewrite(text, (error) => {
      if (text === this.area.value) this.showErrors(messageOf(error));
    });
  }

  private showText(text: string): void {
    this.stopWaiting();
    // Assigning even the same text would move the caret.
    if (this.area.value !== text) this.area.value = text;
    this.isAhead = false;
    this.offerOwnTexts();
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
