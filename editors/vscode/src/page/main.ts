// The page inside the preview panel. It draws the state that the extension sends.
import type { PageState, ToPage } from "../messages";
import type { Preview } from "../protocol";
import { button, type Child, element, note, send } from "./dom";
import { figure } from "./figure";
import { parseView } from "./parse";
import { sentences } from "./sentences";
import { footer } from "./sources";

const NOTHING =
  "Put the cursor on a test, a type, an entry, a rule, a constraint or a template, or type a sentence above.";
const SHORTCUTS: Record<string, string | undefined> = { "[": "previous", "]": "next" };

const input = element("input", {
  type: "text",
  dir: "auto",
  spellcheck: "false",
  "aria-label": "A sentence to parse",
});
const follow = button(
  {
    hidden: "",
    title: "This sentence stays while you edit, until the cursor reaches another test",
  },
  { kind: "follow" },
  "Follow cursor",
);
const main = element("main", {});
let drawn: { title?: string; state?: string } = {};

function heading({ title, test, parse }: Preview): Child[] {
  const verdict =
    test &&
    element(
      "span",
      { class: `verdict ${test.passed ? "passed" : "failed"}` },
      test.passed ? "✓ Test passes" : "✗ Test fails",
    );
  return [
    element(
      "div",
      { class: "heading" },
      element("h1", { class: parse ? "words" : "code", dir: "auto" }, title),
      verdict,
    ),
    // A missing reading is explained below, in full.
    test?.passed === false &&
      (!parse?.causes.length || Boolean(parse.reading)) &&
      element("p", { class: "failure" }, test.message),
  ];
}

function view(state: PageState): Child[] {
  const { preview, problem } = state;
  if (problem) return [element("p", { class: "failure", role: "alert" }, problem)];
  if (!preview) return [note(NOTHING)];
  const { hierarchy } = preview;
  const matrices = (preview.matrices ?? []).map((matrix, index, all) =>
    figure(index, all.length > 1 ? `Alternative ${index + 1}` : "Matrix", matrix, {
      sources: preview.sources?.[index],
      folds: preview.folds?.[index],
    }),
  );
  return [
    ...heading(preview),
    ...(preview.parse ? parseView(preview.parse, state) : []),
    ...(preview.generation
      ? sentences(preview.generation, "Generated", "No sentence has this meaning.")
      : []),
    hierarchy && figure("hierarchy", "Type hierarchy", hierarchy.picture, hierarchy),
    preview.matrices?.length === 0 &&
      note("It has no matrix, because of a mistake in it or in what it uses."),
    element("div", { class: "figures" }, ...matrices),
  ];
}

/** Replaces the content, and keeps the user's place in it while the subject is the same. */
function draw(state: PageState): void {
  follow.hidden = !state.held;
  input.placeholder = state.grammar
    ? `Try a sentence with ${state.grammar}`
    : "Open a grammar to try a sentence";
  const next = {
    title: state.preview?.title,
    state: JSON.stringify({ ...state, held: null, grammar: null }),
  };
  if (next.state === drawn.state) return;
  const focused =
    document.hasFocus() && main.contains(document.activeElement) && document.activeElement?.id;
  const scrolled = [...main.querySelectorAll(".picture")].map(({ id, scrollLeft }) => ({
    id,
    scrollLeft,
  }));
  footer.hidden = true;
  main.replaceChildren(element("article", {}, ...view(state)));
  if (next.title === drawn.title) {
    for (const { id, scrollLeft } of scrolled)
      document.getElementById(id)?.scrollTo({ left: scrollLeft });
  } else {
    window.scrollTo({ top: 0 });
  }
  if (focused !== false)
    (document.getElementById(focused ?? "") ?? input).focus({ preventScroll: true });
  drawn = next;
}

input.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  const sentence = input.value.trim();
  send(sentence ? { kind: "parse", sentence, typed: true } : { kind: "follow" });
});

main.addEventListener("keydown", (event) => {
  document.getElementById(SHORTCUTS[event.key] ?? "")?.click();
});

window.addEventListener("message", ({ data: message }: MessageEvent<ToPage>) => {
  if (message.kind === "focus") input.focus();
  else document.body.ariaBusy = String(message.kind === "busy");
  if (message.kind === "show") draw(message.state);
});

document.body.append(element("header", {}, input, follow), main, footer);
send({ kind: "ready" });
