// Keeps the address bar and the scenario in step, so that a link or a reload brings it back.

import { find, messageOf, onClick } from "./dom";
import type { Editor } from "./editor";
import { fromFragment, toFragment } from "./link";
import { showNotice } from "./notice";
import type { Session } from "./session";

/** Browsers limit how often a page may change its address. */
const DELAY_MS = 400;

export function setUpAddress(session: Session, editor: Editor): void {
  const field = find("#link", HTMLInputElement);
  const status = find("#link-status", HTMLElement);
  const first = session.overview;
  let timer: number | undefined;
  const address = async (text: string): Promise<string> =>
    new URL(await toFragment({ text, point: session.overview.point }), location.href).href;

  session.listen((overview) => {
    field.hidden = true;
    status.textContent = "";
    clearTimeout(timer);
    if (overview === first) return;
    timer = setTimeout(async () => history.replaceState(null, "", await address(overview.text)), DELAY_MS);
  });

  onClick("#copy-link", async () => {
    field.value = await address(editor.text);
    field.hidden = false;
    try {
      await navigator.clipboard.writeText(field.value);
      status.textContent = "Copied.";
    } catch {
      field.select();
      status.textContent = "Copy the link from this field.";
    }
  });

  const follow = async (url: string): Promise<void> => {
    clearTimeout(timer);
    const linked = await fromFragment(new URL(url).hash).catch(showNotice);
    if (!linked) return;
    session.open(linked.text, linked.point, (error) => {
      editor.showRefused(linked.text, error);
      showNotice(`The scenario of this link was not run. Its text is in the editor.\n\n${messageOf(error)}`);
    });
  };
  addEventListener("hashchange", ({ newURL }) => follow(newURL));
  void follow(location.href);
}
