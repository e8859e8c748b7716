// Decides what the preview shows, as the cursor moves and the grammar changes.
import * as vscode from "vscode";
import { isGrammar } from "./languages";
import type { PageState, Tab } from "./messages";
import type { Format, Preview, PreviewParams } from "./protocol";
import { messageOf, type Server } from "./server";
import { place, type Subject, typedSentence } from "./subject";

const DELAY_MS = 80;

export class Follower {
  private subject?: Subject;
  /** Where the cursor has gone. It becomes the subject if there is something to show there. */
  private cursor?: Subject;
  /** The user typed the subject or followed a link from it, so only another test replaces it. */
  private held = false;
  private title?: string;
  private grammar?: vscode.TextDocument;
  private tab: Tab = "tree";
  private choice: Pick<PreviewParams, "reading" | "node" | "folding"> = {};

  private timer?: NodeJS.Timeout;
  private running?: vscode.CancellationTokenSource;
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly server: Server,
    private readonly page: { busy(): void; show(state: PageState): void },
  ) {
    this.subscriptions = [
      server.onDidChange(() => this.updateSoon()),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) =>
        this.cursorMoved(textEditor),
      ),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        // Coming back from the panel is no reason to drop the sentence that was typed there.
        if (editor?.document !== this.grammar) this.cursorMoved(editor);
      }),
      vscode.workspace.onDidChangeTextDocument((event) => {
        this.subject?.edited(event);
        this.cursor?.edited(event);
      }),
    ];
    this.follow();
  }

  dispose(): void {
    this.stop();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  /** The grammar whose pictures are shown. */
  get document(): vscode.TextDocument | undefined {
    return this.subject?.document;
  }

  /** While a subject is held, the cursor may be in a file that its grammar only imports. */
  private get grammarForTyping(): vscode.TextDocument | undefined {
    return this.held ? this.document : this.grammar;
  }

  follow(): void {
    this.held = false;
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const last = visibleTextEditors.find((editor) => editor.document === this.grammar);
    const editors = [activeTextEditor, last, ...visibleTextEditors];
    this.cursorMoved(editors.find((editor) => isGrammar(editor?.document)));
    this.update();
  }

  hold(): void {
    this.held = true;
  }

  showPlace(document: vscode.TextDocument, position: vscode.Position): void {
    this.held = false;
    this.cursor = place(document, position);
    this.update();
  }

  showSentence(sentence: string, typed: boolean): void {
    const grammar = typed ? this.grammarForTyping : this.document;
    if (!grammar) return;
    this.subject = typedSentence(grammar, sentence);
    this.cursor = undefined;
    this.held = true;
    this.choice = {};
    if (this.tab === "paraphrases") this.tab = "tree";
    this.update();
  }

  showTab(tab: Tab): void {
    this.tab = tab;
    this.update();
  }

  showReading(reading: number): void {
    this.choice = { reading, folding: this.choice.folding };
    this.update();
  }

  showNode(node: number): void {
    this.choice = { ...this.choice, node };
    this.update();
  }

  toggleFold(key: string): void {
    const toggled = new Set(this.choice.folding?.toggled);
    if (!toggled.delete(key)) toggled.add(key);
    this.choice = { ...this.choice, folding: { ...this.choice.folding, toggled: [...toggled] } };
    this.update();
  }

  /** Opens all parts of the matrices, or folds them as they were at first. */
  unfold(all: boolean): void {
    this.choice = { ...this.choice, folding: { unfolded: all } };
    this.update();
  }

  /** What is shown now, with its pictures as they are exported. */
  async pictures(format: Format): Promise<Preview | null> {
    return this.subject ? this.fetch(this.subject, undefined, format) : null;
  }

  update(): void {
    this.stop();
    this.running = new vscode.CancellationTokenSource();
    const { token } = this.running;
    this.page.busy();
    this.load(token).catch((error: unknown) => {
      if (!token.isCancellationRequested) this.show({ problem: messageOf(error) });
    });
  }

  private cursorMoved(editor?: vscode.TextEditor): void {
    if (!editor || !isGrammar(editor.document)) return;
    this.grammar = editor.document;
    this.cursor = place(editor.document, editor.selection.active);
    this.updateSoon();
  }

  private updateSoon(): void {
    this.stop();
    this.timer = setTimeout(() => this.update(), DELAY_MS);
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.running?.cancel();
  }

  private async load(token: vscode.CancellationToken): Promise<void> {
    const preview =
      (await this.adoptCursor(token)) ?? (this.subject && (await this.fetch(this.subject, token)));
    this.title = preview?.title;
    this.show({ preview: preview ?? undefined });
    if (this.tab !== "paraphrases" || !this.subject || !preview?.parse?.reading) return;
    const params = { textDocument: this.subject.params.textDocument, sentence: preview.title };
    const paraphrases = await this.server
      .request("vorfeld/generate", params, token)
      .catch((error: unknown) => ({ sentences: [], complete: false, message: messageOf(error) }));
    if (!token.isCancellationRequested) this.show({ preview, paraphrases });
  }

  /** Makes the cursor's place the subject if it deserves that. Gives its preview if that can be shown as it is. */
  private async adoptCursor(token: vscode.CancellationToken): Promise<Preview | undefined> {
    const cursor = this.cursor;
    if (!cursor) return undefined;
    const preview = await this.fetch(cursor, token);
    this.cursor = undefined;
    if (!preview || (this.held && !preview.test)) return undefined;
    this.subject = cursor;
    this.held = false;
    if (preview.title === this.title || Object.keys(this.choice).length === 0) return preview;
    this.choice = {};
    return undefined;
  }

  private fetch(
    subject: Subject,
    token?: vscode.CancellationToken,
    exported?: Format,
  ): Promise<Preview | null> {
    const params = {
      ...subject.params,
      ...this.choice,
      folding: { ...this.choice.folding, handles: !exported },
      format: exported ?? "svg",
      chart: this.tab === "chart",
    };
    return this.server.request("vorfeld/preview", params, token);
  }

  private show(content: Omit<PageState, "tab" | "held" | "grammar">): void {
    const document = this.grammarForTyping;
    const file = document?.uri.path.split("/").at(-1);
    const grammar = document?.languageId === "vorfeld" ? file : file && `the grammar of ${file}`;
    this.page.show({ tab: this.tab, held: this.held, grammar, ...content });
  }
}
