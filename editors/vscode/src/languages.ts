// Which documents the server is told about.
import * as vscode from "vscode";

const SUITE = "vorfeld-suite";
export const LANGUAGES = ["vorfeld", "tdl", "tdl-table", SUITE];

/** Whether it is a part of a grammar, or a list of its test sentences. */
export function isGrammar(document?: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document?.languageId ?? "");
}

/** The globs for the files of test sentences. */
export function suitePatterns(): string[] {
  const named = vscode.workspace.getConfiguration("vorfeld").get<unknown>("tdl.suites");
  const patterns = Array.isArray(named) ? named.filter((name) => typeof name === "string") : [];
  return ["test_sentences", ...patterns].map((pattern) => `**/${pattern.replace(/^\.?\//, "")}`);
}

/** Gives the files that the setting names their language, and takes it back when it no longer names them. */
export function markSuites(): vscode.Disposable {
  const formerLanguages = new Map<string, string>();
  const mark = (document: vscode.TextDocument) => {
    const uri = document.uri.toString();
    const former = formerLanguages.get(uri);
    const isSuite = suitePatterns().some((pattern) =>
      vscode.languages.match({ pattern }, document),
    );
    if (isSuite && !isGrammar(document)) {
      formerLanguages.set(uri, document.languageId);
      void vscode.languages.setTextDocumentLanguage(document, SUITE);
    } else if (!isSuite && former) {
      formerLanguages.delete(uri);
      void vscode.languages.setTextDocumentLanguage(document, former);
    }
  };
  vscode.workspace.textDocuments.forEach(mark);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(mark),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("vorfeld.tdl.suites"))
        vscode.workspace.textDocuments.forEach(mark);
    }),
  );
}
