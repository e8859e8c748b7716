// A parsed sentence: its readings or the reasons why it has none, its chart and its paraphrases.
import type { PageState, Tab } from "../messages";
import type { Cause, Parse, Reading } from "../protocol";
import { button, type Child, element, note, prose, siteList } from "./dom";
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
  return element(
    "li",
    {},
    element("h3", {}, kind.replaceAll("-", " ")),
    element("p", {}, ...prose(message)),
    siteList(sites),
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

function meaning({ sem }: Reading): Child {
  return sem && element("p", { class: "meaning", "aria-label": "Meaning" }, sem);
}

function mrs(reading: Reading): Child[] {
  return [
    reading.dependencies && figure("dependencies", "Dependencies", reading.dependencies),
    reading.mrs && figure("mrs", "MRS", reading.mrs),
    element("h3", {}, "SimpleMRS"),
    meaning(reading),
  ];
}

function content(parse: Parse, tab: Tab, { paraphrases }: PageState): Child[] {
  switch (tab) {
    case "tree":
    case "derivation":
      if (!parse.reading) return explanation(parse);
      // A sentence that should have no reading has causes too.
      return [
        ...(parse.causes.length > 0 ? explanation({ ...parse, complete: true }) : []),
        ...tree(parse.reading, tab),
      ];
    case "mrs":
      return parse.reading ? mrs(parse.reading) : [];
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
  const names: [Tab, string][] = [["tree", reading ? "Tree" : "Why no reading?"]];
  if (reading?.derivation) names.push(["derivation", "Derivation"]);
  if (reading?.mrs) names.push(["mrs", "MRS"]);
  names.push(["chart", "Chart"]);
  if (reading?.sem) names.push(["paraphrases", "Paraphrases"]);
  const tab = names.some(([name]) => name === state.tab) ? state.tab : "tree";
  const shown = tab === "chart" || tab === "paraphrases" ? undefined : reading;
  return [
    reading && !reading.mrs && meaning(reading),
    element("nav", {}, tabs(names, tab), shown && stepper(parse, shown)),
    shown?.score && note(`Score ${shown.score}`),
    shown?.difference && note(shown.difference),
    element(
      "div",
      { role: "tabpanel", "aria-labelledby": `tab-${tab}` },
      ...content(parse, tab, state),
    ),
  ];
}
