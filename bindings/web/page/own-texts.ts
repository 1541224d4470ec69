// The user's own texts that others have taken the place of. They outlive a reload, where the browser allows that.

const STORED = "nasch own texts";
const MOST_TEXTS = 20;

export class OwnTexts {
  /** The latest last. */
  private texts = recall();

  hasOther(than: string): boolean {
    return this.texts.some((text) => text !== than);
  }

  keep(text: string): void {
    this.texts = this.with(text);
    store(this.texts);
  }

  /** For a text that is still being typed, and so is kept only for a reload. */
  keepDraft(text: string): void {
    store(this.with(text));
  }

  /** Gives the text before the one on show, or else the latest, so that all come round. */
  exchange(shown: string, isWorthKeeping: boolean): string {
    if (isWorthKeeping && !this.texts.includes(shown)) this.keep(shown);
    return this.texts.at(Math.max(0, this.texts.indexOf(shown)) - 1) ?? shown;
  }

  private with(latest: string): string[] {
    return [...this.texts.filter((text) => text !== latest), latest].slice(-MOST_TEXTS);
  }
}

function store(texts: string[]): void {
  try {
    sessionStorage.setItem(STORED, JSON.stringify(texts));
  } catch {
    // The address still has the last sound text.
  }
}

function recall(): string[] {
  try {
    return JSON.parse(sessionStorage.getItem(STORED) ?? "[]").map(String);
  } catch {
    return [];
  }
}
