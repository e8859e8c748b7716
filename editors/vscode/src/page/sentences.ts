// Generated sentences. Each is a button that parses it.
import type { Generation } from "../protocol";
import { button, type Child, element, note } from "./dom";

function list(heading: string, sentences: string[] | null | undefined, kind = ""): Child {
  if (!sentences?.length) return undefined;
  const item = (sentence: string) =>
    element(
      "li",
      {},
      button(
        { class: "link words", dir: "auto", title: "Parse this sentence" },
        { kind: "parse", sentence, typed: false },
        sentence,
      ),
    );
  return element(
    "section",
    { class: `sentences ${kind}` },
    element("h3", {}, `${heading} (${sentences.length})`),
    element("ol", {}, ...sentences.map(item)),
  );
}

export function sentences(generation: Generation, heading: string, whenNone: string): Child[] {
  const { complete, message } = generation;
  const remark =
    message ?? (complete ? generation.sentences.length === 0 && whenNone : "There may be more.");
  return [
    list("Expected, but not generated", generation.missing, "failed"),
    list("Generated, but not expected", generation.surplus, "failed"),
    list(heading, generation.sentences),
    remark && note(remark),
  ];
}
