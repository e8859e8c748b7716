// A parsed sentence: its readings or the reasons why it has none, its chart and its paraphrases.
import type { PageState, Tab } from "../messages";
import type { Cause, Parse, Reading } from "../protocol";
import { button, type Child, element, note, sourceLink } from "./dom";
import { figure } from "./figure";
import { sentences } from "./sentences";
import { tree } from "./tree";

function stepper({ count, complete }: Parse, { index }: Reading): Child {
  if (count === "1" && complete) return undefined;
  const total =
    count === "infinite"
      ? "infinitely many"
      : `${complete ? "" : "at least "}${BigInt(count).toLocaleString("en")}`;
  const step = (id: string, label: string, symbol: string, to: number, atEnd: boolean) =>
    button(
      { id, class: "quiet", title: label, "aria-label": label, "aria-disabled": String(atEnd) },
      { kind: "reading", index: to },
      symbol,
    );
  return element(
    "div",
    { class: "stepper" },
    step("previous", "Previous reading ([)", "‹", index - 1, index === 0),
    element("span", { role: "status" }, `Reading ${index + 1} of ${total}`),
    step("next", "Next reading (])", "›", index + 1, String(index + 1) === count),
  );
}

function tabs(names: [Tab, string][], current: Tab): HTMLElement {
  const buttons = names.map(([tab, name]) =>
    button(
      { id: `tab-${tab}`, role: "tab", "aria-selected": String(tab === current) },
      { kind: "tab", tab },
      name,
    ),
  );
  return element("div", { role: "tablist" }, ...buttons);
}

function cause({ kind, message, sites }: Cause): HTMLElement {
  const places = sites.map(({ location, label }) =>
    element("li", {}, sourceLink(location), element("span", {}, label)),
  );
  return element(
    "li",
    {},
    element("h3", {}, kind.replaceAll("-", " ")),
    element("p", {}, message),
    element("ul", {}, ...places),
  );
}

function explanation({ causes, complete }: Parse): Child[] {
  return [
    !complete &&
      note(
        "A limit stopped the search before it found a reading. The settings vorfeld.limits raise the limits.",
      ),
    causes.length > 0
      ? element(
          "ol",
          { class: "causes", "aria-label": "Causes, likeliest first" },
          ...causes.map(cause),
        )
      : complete && note("No single cause was found. The chart shows the phrases that were built."),
  ];
}

function content(parse: Parse, tab: Tab, { paraphrases }: PageState): Child[] {
  switch (tab) {
    case "tree":
      return parse.reading ? tree(parse.reading) : explanation(parse);
    case "chart":
      return [
        parse.chart
          ? figure("chart", "Phrases and their words", parse.chart)
          : note("No phrase was built."),
      ];
    case "paraphrases":
      return paraphrases
        ? sentences(
            paraphrases,
            "With the same meaning",
            "The grammar has no other way to say this.",
          )
        : [note("Generating…")];
  }
}

export function parseView(parse: Parse, state: PageState): Child[] {
  const { reading } = parse;
  const names: [Tab, string][] = [
    ["tree", reading ? "Tree" : "Why no reading?"],
    ["chart", "Chart"],
  ];
  if (reading?.sem) names.push(["paraphrases", "Paraphrases"]);
  const tab = names.some(([name]) => name === state.tab) ? state.tab : "tree";
  return [
    reading?.sem && element("p", { class: "meaning", "aria-label": "Meaning" }, reading.sem),
    element("nav", {}, tabs(names, tab), reading && tab === "tree" && stepper(parse, reading)),
    tab === "tree" && reading?.score && note(`Score ${reading.score}`),
    tab === "tree" && reading?.difference && note(reading.difference),
    element(
      "div",
      { role: "tabpanel", "aria-labelledby": `tab-${tab}` },
      ...content(parse, tab, state),
    ),
  ];
}
