// A scenario in the fragment of an address, which a browser never sends to a server.

import { fromBase64, gunzip, gzip, toBase64 } from "./bytes";

/** The engine's limit for a scenario's text. */
const MOST_BYTES = 100_000;
const TOO_LARGE = "This link holds too much text for a scenario, so it was not opened. Ask for the file.";
const DAMAGED = "This link is damaged, so it was not opened. It may have been cut short: copy all of it.";

export interface Linked {
  text: string;
  point: number;
}

/** The checksum of gzip is what reveals a damaged link. */
export async function toFragment({ text, point }: Linked): Promise<string> {
  return `#point=${point}&scenario=${toBase64(await gzip(text))}`;
}

/** Undefined if the fragment is not one of ours. */
export async function fromFragment(fragment: string): Promise<Linked | undefined> {
  if (!fragment.startsWith("#point=")) return undefined;
  if (fragment.length > 2 * MOST_BYTES) throw new Error(TOO_LARGE);
  const [, point, packed] = /^#point=(\d{1,6})&scenario=([\w-]+)$/.exec(fragment) ?? [];
  if (!packed) throw new Error(DAMAGED);
  try {
    const bytes = await gunzip(fromBase64(packed), MOST_BYTES);
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes), point: Number(point) };
  } catch (error) {
    throw new Error(error instanceof RangeError ? TOO_LARGE : DAMAGED);
  }
}
