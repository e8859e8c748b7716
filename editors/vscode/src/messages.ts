// What the extension and the page inside the preview panel say to each other.
import type { Location } from "vscode-languageclient";
import type { Format, Generation, Preview } from "./protocol";

export type Tab = "tree" | "derivation" | "mrs" | "chart" | "paraphrases";

/** A picture in a preview: one of a parse, or the matrix of an alternative, from 0. */
export type Figure =
  | "tree"
  | "derivation"
  | "mrs"
  | "dependencies"
  | "chart"
  | "matrix"
  | "domain"
  | "hierarchy"
  | number;

/** Everything that the page shows. It keeps no state of its own but focus and scrolling. */
export interface PageState {
  tab: Tab;
  /** The subject stays although the cursor is elsewhere. */
  held: boolean;
  /** The name of the grammar that will parse a typed sentence. */
  grammar?: string;
  preview?: Preview;
  /** Absent while they are being generated. */
  paraphrases?: Generation;
  problem?: string;
}

export type ToPage = { kind: "show"; state: PageState } | { kind: "busy" } | { kind: "focus" };

export type FromPage =
  | { kind: "ready" }
  | { kind: "follow" }
  | { kind: "parse"; sentence: string; typed: boolean }
  | { kind: "tab"; tab: Tab }
  | { kind: "reading"; index: number }
  | { kind: "node"; id: number }
  | { kind: "fold"; key: string }
  | { kind: "unfold"; all: boolean }
  | { kind: "reveal"; location: Location }
  | { kind: "visit"; location: Location }
  | { kind: "export"; figure: Figure; format: Format };
