// Builds elements from data. Strings become text nodes, never markup.
import type { Location } from "vscode-languageclient";
import type { FromPage } from "../messages";
import type { Site } from "../protocol";

const extension = acquireVsCodeApi();

export function send(message: FromPage): void {
  extension.postMessage(message);
}

export type Child = Node | string | false | null | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  for (const child of children) if (child) created.append(child);
  return created;
}

/** Give it an `id` if it should keep the focus when the page is drawn again. */
export function button(
  attributes: Record<string, string>,
  message: FromPage,
  ...children: Child[]
): HTMLButtonElement {
  const created = element("button", { type: "button", ...attributes }, ...children);
  created.addEventListener("click", () => {
    if (created.ariaDisabled !== "true") send(message);
  });
  return created;
}

/** Such as `english.vfg:12`. */
export function placeName({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.split(/[/:]/).at(-1) ?? "")}:${range.start.line + 1}`;
}

export function sourceLink(location: Location): HTMLButtonElement {
  const attributes = { class: "link source", title: "Go to this place in the grammar" };
  return button(attributes, { kind: "reveal", location }, placeName(location));
}

/** A text in which backticks mark names. */
export function prose(text: string): Child[] {
  const parts = text.split("`");
  if (parts.length % 2 === 0) return [text];
  return parts.map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

export function siteList(sites: Site[]): HTMLElement {
  const item = ({ location, label }: Site) =>
    element("li", {}, sourceLink(location), element("span", {}, ...prose(label)));
  return element("ul", { class: "sites" }, ...sites.map(item));
}

export function note(text: string): HTMLElement {
  return element("p", { class: "note" }, text);
}
