// The preview's webview: its shell, and what the messages of its page do.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient";
import { exportFigure } from "./export";
import { Follower } from "./follower";
import { isGrammar } from "./languages";
import type { FromPage, ToPage } from "./messages";
import { messageOf, type Server } from "./server";

/** Holds no text from a grammar: that reaches the page only as data. */
function shell(webview: vscode.Webview, extension: vscode.Uri): string {
  const resource = (path: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(extension, path)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${resource("media/page.css")}">
    <link rel="stylesheet" href="${resource("media/pictures.css")}">
    <title>Vorfeld Preview</title>
  </head>
  <body><script nonce="${nonce}" src="${resource("dist/page.js")}"></script></body>
</html>`;
}

export class PreviewPanel {
  private readonly panel: vscode.WebviewPanel;
  private readonly follower: Follower;

  constructor(extension: vscode.Uri, server: Server, onClose: () => void) {
    this.panel = vscode.window.createWebviewPanel(
      "vorfeld.preview",
      "Vorfeld Preview",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: false,
        localResourceRoots: ["dist", "media"].map((folder) =>
          vscode.Uri.joinPath(extension, folder),
        ),
      },
    );
    this.follower = new Follower(server, {
      busy: () => this.post({ kind: "busy" }),
      show: (state) => this.post({ kind: "show", state }),
    });
    this.panel.webview.html = shell(this.panel.webview, extension);
    this.panel.webview.onDidReceiveMessage((message: FromPage) => {
      this.receive(message).catch((error: unknown) =>
        vscode.window.showErrorMessage(messageOf(error)),
      );
    });
    this.panel.onDidDispose(() => {
      this.follower.dispose();
      onClose();
    });
  }

  dispose(): void {
    this.panel.dispose();
  }

  show(document: vscode.TextDocument, position: vscode.Position): void {
    this.panel.reveal(undefined, true);
    this.follower.showPlace(document, position);
  }

  focus(): void {
    this.panel.reveal();
    this.post({ kind: "focus" });
  }

  private post(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      case "ready":
        return this.follower.update();
      case "follow":
        return this.follower.follow();
      case "parse":
        return this.follower.showSentence(message.sentence, message.typed);
      case "tab":
        return this.follower.showTab(message.tab);
      case "reading":
        return this.follower.showReading(message.index);
      case "node":
        return this.follower.showNode(message.id);
      case "fold":
        return this.follower.toggleFold(message.key);
      case "unfold":
        return this.follower.unfold(message.all);
      case "reveal":
        this.follower.hold();
        return this.reveal(message.location);
      case "visit":
        await this.reveal(message.location);
        return this.follower.follow();
      case "export":
        return exportFigure(
          await this.follower.pictures(message.format),
          message,
          this.follower.document?.uri,
        );
    }
  }

  private async reveal({ uri, range: { start, end } }: Location): Promise<void> {
    const editor = vscode.window.visibleTextEditors.find(({ document }) => isGrammar(document));
    await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
      viewColumn: editor?.viewColumn ?? vscode.ViewColumn.Beside,
      selection: new vscode.Range(start.line, start.character, end.line, end.character),
    });
  }
}
