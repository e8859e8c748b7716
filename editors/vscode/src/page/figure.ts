// A picture that the server has drawn, with its caption and export buttons.
import type { Figure } from "../messages";
import type { Fold, Format, Hierarchy, Source } from "../protocol";
import { button, type Child, element, note } from "./dom";
import { linkFolds, linkTags, linkTypes, linkValues } from "./links";

const LEGENDS: Partial<Record<Figure, string>> = {
  hierarchy: "Click a type to go there",
  chart: "Dots span a gap; filled boxes are part of a reading",
};

/** A wide picture shrinks to fit the panel, but no further than this; then it scrolls. */
const SMALLEST_SCALE = 0.6;
/** A sign of a TDL grammar is nearly always too wide, and must stay easy to read. */
const SMALLEST_SCALE_IF_FOLDING = 0.85;

function readSvg(source: string, smallestScale: number): SVGSVGElement | undefined {
  const root: Element = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  if (!(root instanceof SVGSVGElement)) return undefined;
  const svg = document.importNode(root, true);
  svg.style.minWidth = `${svg.viewBox.baseVal.width * smallestScale}px`;
  return svg;
}

/** What can be clicked in a picture. */
interface Parts {
  sources?: Source[] | null;
  folds?: Fold[] | null;
  types?: Hierarchy["types"];
}

function foldButtons(which: Figure, folds: Fold[]): Child[] {
  const unfold = (all: boolean, name: string, title: string) =>
    button({ id: `unfold-${which}-${all}`, class: "quiet", title }, { kind: "unfold", all }, name);
  return folds.length > 0
    ? [
        unfold(true, "Unfold all", "Show the whole matrix"),
        unfold(false, "Fold", "Fold the empty and inherited parts"),
      ]
    : [];
}

export function figure(
  which: Figure,
  caption: string,
  source: string,
  { sources, folds, types }: Parts = {},
): HTMLElement {
  const svg = readSvg(source, folds?.length ? SMALLEST_SCALE_IF_FOLDING : SMALLEST_SCALE);
  if (svg) {
    linkTags(svg);
    linkValues(svg, sources ?? []);
    linkFolds(svg, folds ?? []);
    linkTypes(svg, types ?? []);
  }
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
      ...foldButtons(which, folds ?? []),
      element(
        "span",
        { class: "legend" },
        sources?.length
          ? "Click a value for its source"
          : svg?.querySelector(".vf-head") && which === "tree"
            ? "Heavy lines lead to heads"
            : LEGENDS[which],
      ),
    ),
    element(
      "div",
      { id: `picture-${which}`, class: "picture" },
      svg ?? note("This picture could not be read."),
    ),
  );
}
