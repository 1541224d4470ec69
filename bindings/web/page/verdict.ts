// The comparison with the reference, its verdicts and its CSV files.

import { download, find, make, makeButton, messageOf, onClick, setText } from "./dom";
import { type Engine, Stopped } from "./engine";

import { rounded } from "./numbers";
import type { Conclusion, Finding, Overview } from "./protocol";

/** A comparison of more vehicle updates waits to be asked for. */
const MOST_UPDATES_UNASKED = 1.5e9;
/** A slider that is still moving would only end the work again. */
const DELAY_MS = 400;

export class VerdictCard {
  private readonly card = find("#verdict", HTMLElement);
  private readonly headline = find("#headline", HTMLElement);
  private readonly progress = find("#progress", HTMLProgressElement);
  private readonly results = find("#results", HTMLElement);
  private readonly compareButton = onClick("#compare", () => void this.compare(this.overview.point));
  private readonly sweepButton = onClick("#compare-sweep", () => void this.compare(undefined));
  private readonly cancelButton = onClick("#cancel", () => this.cancel());
  private timer: number | undefined;

  constructor(
    private readonly engine: Engine,
    private overview: Overview,
  ) {
    engine.onProgress = (share) => {
      this.progress.value = share;
    };
  }

  setScenario(overview: Overview): void {
    this.overview = overview;
    this.stop();
    setText(find("#reference", HTMLElement), overview.reference);
    this.showBadges([]);
    if (overview.updates > MOST_UPDATES_UNASKED) {
      this.showState("This comparison takes a while, so it waits for you.", false);
    } else {
      this.showState("Comparing…", true);
      this.timer = setTimeout(() => void this.compare(overview.point), DELAY_MS);
    }
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.engine.stop();
  }

  private cancel(): void {
    this.stop();
    this.showState("Cancelled.", false);
  }

  /** At one sweep point, or at all. */
  private async compare(point: number | undefined): Promise<void> {
    this.stop();
    this.showState("Comparing…", true);
    const { overview } = this;
    try {
      const conclusion = await this.engine.call("compare", overview.text, point);
      this.showState(conclusion.headline, false);
      this.showConclusion(conclusion, point);
      if (point !== undefined) this.showBadges(conclusion.findings);
      this.retire(point === undefined ? this.sweepButton : this.compareButton);
    } catch (error) {
      this.showFailure(error);
    }
  }

  private showFailure(error: unknown): void {
    if (!(error instanceof Stopped)) this.showState(messageOf(error), false);
  }

  private showState(headline: string, isBusy: boolean): void {
    const isSwept = this.overview.points.length > 1;
    const buttons: (Element | null)[] = [this.compareButton, this.sweepButton, this.cancelButton];
    const hadFocus = buttons.includes(document.activeElement);
    // The editor lies below, and should not jump at every change.
    this.card.style.minHeight = isBusy ? `${this.card.offsetHeight}px` : "";
    setText(this.headline, headline);
    this.results.replaceChildren();
    this.progress.value = 0;
    this.progress.hidden = !isBusy;
    this.cancelButton.hidden = !isBusy;
    this.compareButton.hidden = isBusy;
    this.sweepButton.hidden = isBusy || !isSwept;
    setText(this.compareButton, isSwept ? "Compare at this point" : "Compare");
    if (hadFocus) (isBusy ? this.cancelButton : this.compareButton).focus({ preventScroll: true });
  }

  /** The same comparison would give the same numbers. */
  private retire(button: HTMLButtonElement): void {
    if (button === document.activeElement) this.headline.focus({ preventScroll: true });
    button.hidden = true;
  }

  private showConclusion({ findings, warnings, files }: Conclusion, point: number | undefined): void {
    const describe = (finding: Finding): HTMLElement =>
      make("li", "", badge(finding), " ", make("b", "", finding.generator), " ", finding.explanation);
    const save = (name: string): void => {
      this.engine.call("csv", name).then(
        (text) => download(name, text),
        (error) => this.showFailure(error),
      );
    };
    const settings = point === undefined ? [] : (this.overview.points[point] ?? []);
    const flags = settings.map(([key, value]) => ` --set ${quoted(`${key}=${value}`)}`);
    this.results.replaceChildren(
      ...this.scope(point).map((scope) => make("p", "scope", scope)),
      make("ul", "findings", ...findings.map(describe)),
      ...warnings.map((warning) => make("p", "warning", warning)),
      make("p", "buttons", "Download", ...files.map((name) => makeButton(name, () => save(name)))),
      make(
        "p",
        "hint",
        "The same files come from ",
        make("code", "", `nasch compare scenario.toml${flags.join("")}`),
      ),
    );
  }

  /** What a verdict holds for, where there is a sweep. */
  private scope(point: number | undefined): string[] {
    const { points } = this.overview;
    if (points.length === 1) return [];
    if (point === undefined)
      return [
        `This is over all ${points.length} sweep points. The verdicts beside the roads are for the point on show.`,
      ];
    const place = points[point]?.map(([key, value]) => `${key} = ${value}`).join(", ");
    return [`This is for ${place} alone, one of ${points.length} sweep points.`];
  }

  /** Beside each road in motion. */
  private showBadges(findings: Finding[]): void {
    document.querySelectorAll(".panel .outcome").forEach((place, side) => {
      const finding = findings[side];
      place.replaceChildren(...(finding ? [badge(finding), difference(finding)] : []));
    });
  }
}

function badge({ verdict }: Finding): HTMLElement {
  return make("span", `verdict ${verdict}`, verdict);
}

function difference({ verdict, metric, differencePct }: Finding): string {
  if (verdict !== "biased" || differencePct === null) return "";
  return ` ${metric} ${differencePct < 0 ? "−" : "+"}${rounded(Math.abs(differencePct), 2)}%`;
}

/** For a POSIX shell. */
function quoted(word: string): string {
  return /^[\w.=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
