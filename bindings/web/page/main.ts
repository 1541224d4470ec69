// Starts the playground. Each kind of work has a worker of its own, so that none waits for another.

import { setUpAddress } from "./address";
import { fromBase64, gunzip } from "./bytes";
import { Controls } from "./controls";
import { find, messageOf } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { FundamentalDiagram } from "./fundamental";
import { FIRST_SCENARIO, setUpGallery } from "./gallery";
import { setUpKeys } from "./keys";
import { Player } from "./player";
import { Session } from "./session";
import { Stage } from "./stage";
import { VerdictCard } from "./verdict";

async function main(): Promise<void> {
  const wasm = await gunzip(fromBase64(find("#engine", HTMLScriptElement).text));
  if (!WebAssembly.validate(wasm)) throw new Error("this browser lacks WebAssembly's vector instructions");
  const reader = new Engine(wasm);
  const catalogue = await reader.call("catalogue");
  const { gallery } = catalogue;
  const first = gallery.find(({ name }) => name === FIRST_SCENARIO) ?? gallery[0];
  const overview = await reader.call("overview", first?.text ?? "", undefined);
  find("main", HTMLElement).hidden = false;

  const session = new Session(reader, overview);
  const stage = new Stage(overview);
  const player = new Player(new Engine(wasm), stage, overview);
  const diagram = new FundamentalDiagram(new Engine(wasm), overview);
  const verdict = new VerdictCard(new Engine(wasm), overview);
  player.onFrame = (frame) => diagram.observe(frame);
  for (const part of [stage, player, diagram, verdict]) {
    session.listen((overview, isNew) => part.setScenario(overview, isNew));
  }
  new Controls(session, catalogue);
  setUpGallery(session, catalogue);
  setUpKeys(player);
  setUpAddress(session, new Editor(session, catalogue));
}

const loading = find("#loading", HTMLElement);
main().then(
  () => loading.remove(),
  (error) => {
    loading.textContent = `The playground could not start: ${messageOf(error)}. Try a current browser.`;
  },
);
