import type * as vscode from "vscode";
import type { PreviewParams } from "./protocol";

/** What the preview is about: a place in a grammar, or a sentence that the user typed. */
export interface Subject {
  readonly document: vscode.TextDocument;
  /** Moves along with the edits to the document. */
  readonly params: Pick<PreviewParams, "textDocument" | "position" | "sentence">;
  edited(event: vscode.TextDocumentChangeEvent): void;
}

export function typedSentence(document: vscode.TextDocument, sentence: string): Subject {
  return {
    document,
    params: { textDocument: { uri: document.uri.toString() }, sentence },
    edited: () => undefined,
  };
}

export function place(document: vscode.TextDocument, position: vscode.Position): Subject {
  let offset = document.offsetAt(position);
  return {
    document,
    get params() {
      const { line, character } = document.positionAt(offset);
      return { textDocument: { uri: document.uri.toString() }, position: { line, character } };
    },
    edited(event) {
      if (event.document.uri.toString() !== document.uri.toString()) return;
      for (const { rangeOffset, rangeLength, text } of event.contentChanges) {
        if (offset >= rangeOffset + rangeLength) offset += text.length - rangeLength;
        else offset = Math.min(offset, rangeOffset + text.length);
      }
    },
  };
}
