// A picture that the server has drawn, with its caption and export buttons.
import type { Figure } from "../messages";
import type { Format } from "../protocol";
import { button, element, note } from "./dom";

const LEGENDS: Partial<Record<Figure, string>> = {
  tree: "Heavy lines lead to heads",
  chart: "Dots span a gap; filled boxes are part of a reading",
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

export function figure(which: Figure, caption: string, source: string): HTMLElement {
  const svg = readSvg(source);
  if (svg) linkTags(svg);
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
      element("span", { class: "legend" }, LEGENDS[which]),
    ),
    element(
      "div",
      { id: `picture-${which}`, class: "picture" },
      svg ?? note("This picture could not be read."),
    ),
  );
}
