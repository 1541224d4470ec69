// The scenarios to start from, and what to look for in each.

import { find, makeButton, setText } from "./dom";
import type { Catalogue, Overview } from "./protocol";
import type { Session } from "./session";

export const FIRST_SCENARIO = "phantom-jam";
const OWN = "your own";
/** Where the middle of a sweep does not show what its scenario is about. */
const OPENING_POINTS: Record<string, number> = { hysteresis: 15, "lane-closure": 2 };

const LESSONS = [
  {
    name: FIRST_SCENARIO,
    title: "1. Jams from nowhere",
    task: "Vehicles drive forwards, but the dark jams travel backwards. Slide p to 0 and they are gone. Then click a vehicle to brake it.",
  },
  {
    name: "fundamental-diagram",
    title: "2. How much a road carries",
    task: "Slide the density, and watch the dots in the fundamental diagram. More vehicles carry more traffic only up to a point.",
  },
  {
    name: "resonance",
    title: "3. When the dice matter",
    task: "The same ring twice, with two sources of random numbers. Step the number of vehicles up to 65,536, and watch numerical-recipes.",
  },
];

export function setUpGallery(session: Session, { gallery }: Catalogue): void {
  const select = find("#gallery", HTMLSelectElement);
  const open = (name: string): void => {
    const entry = gallery.find((entry) => entry.name === name);
    if (entry) session.open(entry.text, OPENING_POINTS[name]);
  };
  const lessons = LESSONS.map((lesson) => ({
    ...lesson,
    button: makeButton(lesson.title, () => open(lesson.name)),
  }));
  find("#lessons", HTMLElement).append(...lessons.map(({ button }) => button));
  const own = new Option(OWN);
  own.disabled = true;
  select.append(...gallery.map(({ name }) => new Option(name)), own);
  select.addEventListener("change", () => open(select.value));

  session.listen((overview) => {
    // The controls leave a scenario's opening comment alone, so it tells where a changed one came from.
    const notes = notesOf(overview.text);
    const name = gallery.find(({ text }) => notesOf(text) === notes)?.name;
    select.value = name ?? OWN;
    for (const lesson of lessons) lesson.button.setAttribute("aria-pressed", String(lesson.name === name));
    showIntroduction(overview, notes, lessons.find((lesson) => lesson.name === name)?.task);
  });
}

function showIntroduction({ description }: Overview, notes: string, task: string | undefined): void {
  setText(find("#task", HTMLElement), task ?? description ?? "");
  setText(find("#notes-text", HTMLElement), notes);
  find("#notes", HTMLElement).hidden = notes === "";
}

/** The comment at the top of a scenario, with each paragraph on one line. */
function notesOf(text: string): string {
  const comment = /^(?:#.*\r?\n)*/.exec(text)?.[0] ?? "";
  return comment
    .replace(/^# ?/gm, "")
    .replace(/(\S)\r?\n(?=\S)/g, "$1 ")
    .trim();
}
