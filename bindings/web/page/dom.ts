// Small helpers for the document. Text only ever enters it as text.

export function find<T extends Element>(
  selector: string,
  type: new () => T,
  within: ParentNode = document,
): T {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page lacks ${selector}`);
  return element;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function makeButton(label: string, action: () => void): HTMLButtonElement {
  const button = make("button", "", label);
  button.addEventListener("click", action);
  return button;
}

export function onClick(selector: string, action: () => void): HTMLButtonElement {
  const button = find(selector, HTMLButtonElement);
  button.addEventListener("click", action);
  return button;
}

/** Writing the same text again would make a screen reader repeat it. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Offers the names, and the chosen one too if it is not among them. */
export function offer(select: HTMLSelectElement, names: string[], chosen: string): void {
  const all = names.includes(chosen) ? names : [chosen, ...names];
  select.replaceChildren(...all.map((name) => new Option(name)));
  select.selectedIndex = all.indexOf(chosen);
}

export function download(name: string, text: string): void {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
