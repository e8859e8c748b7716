// The server's own requests, as docs/protocol.md describes them.
import type { Location, Position, Range, TextDocumentIdentifier } from "vscode-languageclient";

export type Format = "svg" | "latex";

export interface PreviewParams {
  textDocument: TextDocumentIdentifier;
  format: Format;
  position?: Position;
  sentence?: string;
  reading?: number;
  node?: number;
  chart?: boolean;
  folding?: Folding;
}

export interface Folding {
  unfolded?: boolean;
  /** The keys of the parts that are the other way than at first. */
  toggled?: string[];
  handles?: boolean;
}

export interface Preview {
  title: string;
  test?: { passed: boolean; message: string } | null;
  parse?: Parse | null;
  generation?: Generation | null;
  matrices?: string[] | null;
  /** For each matrix, where its values were written. */
  sources?: Source[][] | null;
  folds?: Fold[][] | null;
  hierarchy?: Hierarchy | null;
}

/** A type among its parents and subtypes. */
export interface Hierarchy {
  picture: string;
  /** Each name is a `data-type` in the picture. */
  types: { name: string; location: Location }[];
}

export interface Parse {
  /** A decimal number of any size, or "infinite". */
  count: string;
  complete: boolean;
  reading?: Reading | null;
  causes: Cause[];
  chart?: string | null;
}

export interface Reading {
  index: number;
  sem?: string | null;
  score?: string | null;
  tree: string;
  difference?: string | null;
  nodes: TreeNode[];
  /** The node that `matrix` and `domain` show. */
  node: number;
  matrix: string;
  sources?: Source[] | null;
  folds?: Fold[] | null;
  domain?: string | null;
  /** These three come only from a TDL grammar. */
  derivation?: string | null;
  mrs?: string | null;
  dependencies?: string | null;
}

export interface Source {
  /** The value's `data-value` in the picture. */
  id: number;
  path: string;
  location: Location;
  /** All that has made the value what it is, the decisive place first. */
  sites?: Site[] | null;
}

/** A part of a matrix that can be opened and closed. */
export interface Fold {
  /** Its `data-fold` in the picture. */
  key: string;
  folded: boolean;
}

export interface TreeNode {
  id: number;
  parent?: number | null;
  label: string;
  words: string;
  /** Of its rule or entry, in TDL. */
  name?: string | null;
  location?: Location | null;
}

export interface Cause {
  kind: string;
  message: string;
  sites: Site[];
}

export interface Site {
  location: Location;
  label: string;
}

export interface Generation {
  sentences: string[];
  complete: boolean;
  message?: string | null;
  missing?: string[] | null;
  surplus?: string[] | null;
}

export interface Test {
  range: Range;
  label: string;
  passed?: boolean | null;
  message?: string | null;
}

export interface Requests {
  "vorfeld/preview": { params: PreviewParams; result: Preview | null };
  "vorfeld/generate": {
    params: { textDocument: TextDocumentIdentifier; sentence: string };
    result: Generation;
  };
  "vorfeld/tests": {
    params: { textDocument: TextDocumentIdentifier; run: boolean };
    result: Test[];
  };
}
