import * as vscode from "vscode";
import type { Position } from "vscode-languageclient";
import { markSuites } from "./languages";
import { PreviewPanel } from "./panel";
import { Server } from "./server";
import { TestExplorer } from "./tests";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const started = (server = new Server(context.extensionUri));
  let panel: PreviewPanel | undefined;

  /** A code lens gives the URI as a string, with a position. The title bar's button gives a `Uri`. */
  const openPreview = async (uri?: unknown, at?: Position): Promise<void> => {
    const wasOpen = panel !== undefined;
    panel ??= new PreviewPanel(context.extensionUri, started, () => (panel = undefined));
    if (typeof uri === "string" && at) {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      panel.show(document, new vscode.Position(at.line, at.character));
    } else if (wasOpen) {
      panel.focus();
    }
  };

  context.subscriptions.push(
    markSuites(),
    new TestExplorer(started),
    vscode.commands.registerCommand("vorfeld.preview", openPreview),
    vscode.commands.registerCommand("vorfeld.restart", () => started.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("vorfeld.server")) void started.restart();
      else if (change.affectsConfiguration("vorfeld")) void started.sendSettings();
    }),
    { dispose: () => panel?.dispose() },
  );
}

export async function deactivate(): Promise<void> {
  await server?.dispose();
}
