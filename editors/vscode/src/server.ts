// The language server's life, and the one way to ask it something.
import * as vscode from "vscode";
import {
  CloseAction,
  type CloseHandlerResult,
  DidChangeConfigurationNotification,
  ErrorAction,
  type InitializeParams,
  LanguageClient,
  type LanguageClientOptions,
  LSPErrorCodes,
  ResponseError,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";
import { LANGUAGES } from "./languages";
import { findProgram } from "./program";
import type { Requests } from "./protocol";

const CRASHES_BEFORE_GIVING_UP = 3;
const CRASH_WINDOW_MS = 3 * 60_000;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function serverSettings(): object {
  const settings = vscode.workspace.getConfiguration("vorfeld");
  return Object.fromEntries(
    ["limits", "hints", "tdl"].map((key) => [key, settings.get<object>(key)]),
  );
}

class Client extends LanguageClient {
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { vorfeldPreview: true };
  }
}

export class Server {
  private readonly log = vscode.window.createOutputChannel("Vorfeld");
  private readonly changed = new vscode.EventEmitter<void>();
  /** Any answer may now be different: the server has heard of an edit, a file or a setting, or has started or stopped. */
  readonly onDidChange = this.changed.event;
  private readonly filesChanged = new vscode.EventEmitter<void>();
  /** The server has found that grammar files have changed on disk, perhaps outside the workspace. */
  readonly onDidChangeFiles = this.filesChanged.event;

  /** The client, or why there is none. */
  private client: Promise<Client | Error>;
  private crashes: number[] = [];

  constructor(private readonly extension: vscode.Uri) {
    this.client = this.start();
  }

  async restart(): Promise<void> {
    this.crashes = [];
    this.client = this.stop().then(() => this.start());
    await this.client;
  }

  async sendSettings(): Promise<void> {
    const client = await this.client;
    if (client instanceof Error) return;
    await client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { vorfeld: serverSettings() },
    });
  }

  async dispose(): Promise<void> {
    await this.stop();
    this.changed.dispose();
    this.filesChanged.dispose();
    this.log.dispose();
  }

  /** Asks again when an edit overtakes the request. Throws if there is no server, or if `token` is cancelled. */
  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    token?: vscode.CancellationToken,
  ): Promise<Requests[Method]["result"]> {
    for (;;) {
      const client = await this.client;
      if (client instanceof Error) throw client;
      try {
        const result = await (token
          ? client.sendRequest<Requests[Method]["result"]>(method, params, token)
          : client.sendRequest<Requests[Method]["result"]>(method, params));
        if (!token?.isCancellationRequested) return result;
      } catch (error) {
        if (!(error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified))
          throw error;
      }
      if (token?.isCancellationRequested) throw new vscode.CancellationError();
    }
  }

  private async start(): Promise<Client | Error> {
    try {
      const command = await findProgram(this.extension);
      const client = new Client(
        "vorfeld",
        "Vorfeld",
        { command, args: ["lsp"] },
        this.clientOptions(),
      );
      client.onDidChangeState(({ newState }) => {
        if (newState === State.Running) this.changed.fire();
      });
      client.onNotification("vorfeld/filesChanged", () => {
        this.filesChanged.fire();
        this.changed.fire();
      });
      await client.start();
      return client;
    } catch (error) {
      return this.giveUp(messageOf(error));
    }
  }

  private async stop(): Promise<void> {
    const client = await this.client;
    if (client instanceof Error) return;
    await client.dispose().catch((error: unknown) => this.log.appendLine(messageOf(error)));
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: [
        ...LANGUAGES.map((language) => ({ scheme: "file", language })),
        // Without a name, a TDL file could be part of no grammar.
        { scheme: "untitled", language: "vorfeld" },
      ],
      initializationOptions: serverSettings,
      markdown: { isTrusted: false, supportHtml: false },
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => this.crashed(),
      },
      middleware: {
        sendNotification: async (type, next, params) => {
          await next(type, params);
          this.changed.fire();
        },
      },
    };
  }

  private crashed(): CloseHandlerResult {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((time) => now - time < CRASH_WINDOW_MS), now];
    if (this.crashes.length < CRASHES_BEFORE_GIVING_UP) {
      void this.offer(
        vscode.window.showWarningMessage(
          "The Vorfeld server crashed and was started again.",
          "Show Log",
        ),
      );
      return { action: CloseAction.Restart, handled: true };
    }
    const message = `The Vorfeld server crashed ${this.crashes.length} times and stays stopped, so grammars are not being checked.`;
    this.client = Promise.resolve(this.giveUp(message));
    return { action: CloseAction.DoNotRestart, handled: true };
  }

  private giveUp(message: string): Error {
    this.log.appendLine(message);
    void this.offer(
      vscode.window.showErrorMessage(message, "Restart", "Open Settings", "Show Log"),
    );
    this.changed.fire();
    return new Error(message);
  }

  private async offer(
    choice: Thenable<"Restart" | "Open Settings" | "Show Log" | undefined>,
  ): Promise<void> {
    switch (await choice) {
      case "Restart":
        return this.restart();
      case "Open Settings":
        return vscode.commands.executeCommand("workbench.action.openSettings", "vorfeld.server");
      case "Show Log":
        return this.log.show();
    }
  }
}
