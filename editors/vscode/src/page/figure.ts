// A picture that the server has drawn, with its caption and export buttons.
import type { Figure } from "../messages";
import type { Format, Source } from "../protocol";
import { button, element, note, placeName, send } from "./dom";

const LEGENDS: Partial<Record<Figure, string>> = {
  tree: "Heavy lines lead to heads",
  chart: "Dots span a gap; filled boxes are part of a reading",
};

const STEPS: Partial<Record<string, number>> = {
  ArrowDown: 1,
  ArrowRight: 1,
  ArrowUp: -1,
  ArrowLeft: -1,
};

/** A wide picture shrinks to fit the panel, but no further than this; then it scrolls. */
const SMALLEST_SCALE = 0.6;

function readSvg(source: string): SVGSVGElement | undefined {
  const root: Element = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  if (!(root instanceof SVGSVGElement)) return undefined;
  const svg = document.importNode(root, true);
  svg.style.minWidth = `${svg.viewBox.baseVal.width * SMALLEST_SCALE}px`;
  return svg;
}

/** Pointing at a numbered tag lights up the others with its number. */
function linkTags(svg: SVGSVGElement): void {
  const tags = [...svg.querySelectorAll<SVGElement>(".vf-tag")];
  const light = (number?: string) => {
    for (const tag of tags) tag.classList.toggle("lit", tag.dataset.tag === number);
  };
  for (const tag of tags) {
    tag.addEventListener("pointerenter", () => light(tag.dataset.tag));
    tag.addEventListener("pointerleave", () => light());
  }
}

/** A click on a value goes to the place that wrote it. So does Enter, after the arrow keys have chosen it. */
function linkValues(svg: SVGSVGElement, sources: Source[]): void {
  const values = [...svg.querySelectorAll<SVGElement>(".vf-value")];
  const byId = new Map(sources.map((source) => [String(source.id), source]));
  for (const [index, value] of values.entries()) {
    const location = byId.get(value.dataset.value ?? "")?.location;
    if (!location) continue;
    const title = document.createElementNS(svg.namespaceURI, "title");
    title.textContent = `Written in ${placeName(location)}`;
    value.prepend(title);
    value.role = "link";
    value.tabIndex = index === 0 ? 0 : -1;
    value.addEventListener("click", (event) => {
      event.stopPropagation();
      send({ kind: "reveal", location });
    });
    value.addEventListener("keydown", (event) => {
      const step = STEPS[event.key];
      if (step) values[index + step]?.focus();
      else if (event.key === "Enter") send({ kind: "reveal", location });
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
  }
}

export function figure(
  which: Figure,
  caption: string,
  source: string,
  sources?: Source[] | null,
): HTMLElement {
  const svg = readSvg(source);
  if (svg) linkTags(svg);
  if (svg && sources) linkValues(svg, sources);
  const exporter = (format: Format, name: string) =>
    button(
      {
        id: `export-${which}-${format}`,
        class: "quiet",
        "aria-label": `Export ${caption} as ${name}`,
        title: `Export as ${name}`,
      },
      { kind: "export", figure: which, format },
      name,
    );
  return element(
    "figure",
    { "aria-label": caption },
    element(
      "figcaption",
      {},
      element("h3", {}, caption),
      exporter("svg", "SVG"),
      exporter("latex", "LaTeX"),
      element(
        "span",
        { class: "legend" },
        sources?.length ? "Click a value for its source" : LEGENDS[which],
      ),
    ),
    element(
      "div",
      { id: `picture-${which}`, class: "picture" },
      svg ?? note("This picture could not be read."),
    ),
  );
}
