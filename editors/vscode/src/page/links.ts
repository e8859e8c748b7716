// Makes the parts of a picture react to the mouse and the keyboard.
import type { Fold, Hierarchy, Source } from "../protocol";
import { placeName, send } from "./dom";
import { showSources } from "./sources";

const STEPS: Partial<Record<string, number>> = {
  ArrowDown: 1,
  ArrowRight: 1,
  ArrowUp: -1,
  ArrowLeft: -1,
};

interface Link {
  title: string;
  run: () => void;
  /** The element's id, if it should keep the focus when the page is drawn again. */
  id?: string;
}

/** A click on a part follows its link. So does Enter, after the arrow keys have chosen it. */
function link(svg: SVGSVGElement, kind: string, role: string, links: Map<string, Link>): void {
  const parts = [...svg.querySelectorAll<SVGElement>(`.vf-${kind}`)].flatMap((part) => {
    const link = links.get(part.dataset[kind] ?? "");
    return link ? [{ part, ...link }] : [];
  });
  for (const [index, { part, title, run, id }] of parts.entries()) {
    const tooltip = document.createElementNS(svg.namespaceURI, "title");
    tooltip.textContent = title;
    part.prepend(tooltip);
    part.role = role;
    part.tabIndex = index === 0 ? 0 : -1;
    if (id) part.id = id;
    part.addEventListener("click", (event) => {
      event.stopPropagation();
      run();
    });
    part.addEventListener("keydown", (event) => {
      const step = STEPS[event.key];
      if (step) parts[index + step]?.part.focus();
      else if (event.key === "Enter") run();
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
  }
}

export function linkValues(svg: SVGSVGElement, sources: Source[]): void {
  const links = sources.map((source): [string, Link] => {
    const { id, location, sites } = source;
    const reasons = sites?.map((site) => `${placeName(site.location)}: ${site.label}`);
    const run = () => {
      showSources(source);
      send({ kind: "reveal", location });
    };
    return [String(id), { title: reasons?.join("\n") ?? `Written in ${placeName(location)}`, run }];
  });
  link(svg, "value", "link", new Map(links));
}

export function linkFolds(svg: SVGSVGElement, folds: Fold[]): void {
  const links = folds.map(({ key, folded }): [string, Link] => {
    const title = `${folded ? "Unfold" : "Fold"} ${key}`.trim();
    return [key, { title, run: () => send({ kind: "fold", key }), id: `fold-${key}` }];
  });
  link(svg, "fold", "button", new Map(links));
}

export function linkTypes(svg: SVGSVGElement, types: Hierarchy["types"]): void {
  const links = types.map(({ name, location }): [string, Link] => [
    name,
    {
      title: `Go to ${name}, ${placeName(location)}`,
      run: () => send({ kind: "visit", location }),
    },
  ]);
  link(svg, "type", "link", new Map(links));
}

/** Pointing at a numbered tag lights up the others with its number. */
export function linkTags(svg: SVGSVGElement): void {
  const tags = [...svg.querySelectorAll<SVGElement>(".vf-tag")];
  const light = (number?: string) => {
    for (const tag of tags) tag.classList.toggle("lit", tag.dataset.tag === number);
  };
  for (const tag of tags) {
    tag.addEventListener("pointerenter", () => light(tag.dataset.tag));
    tag.addEventListener("pointerleave", () => light());
  }
}
