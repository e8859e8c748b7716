// Each grammar's tests in the Test Explorer.
import * as vscode from "vscode";
import { isGrammar, suitePatterns } from "./languages";
import type { Test } from "./protocol";
import { messageOf, type Server } from "./server";

/** Also long enough for the server to hear of a change on disk first. */
const DELAY_MS = 500;

function members(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return Array.from(collection, ([, item]) => item);
}

/** Most TDL files have no example, and asking the server would make it check their grammars. */
async function mayHaveExamples(uri: vscode.Uri): Promise<boolean> {
  const bytes = await vscode.workspace.fs.readFile(uri).then(
    (bytes) => Buffer.from(bytes),
    () => undefined,
  );
  return ["<ex>", "<nex>"].some((tag) => bytes?.includes(tag));
}

function report(run: vscode.TestRun, item: vscode.TestItem, test: Test): void {
  const message = new vscode.TestMessage(test.message ?? "The test failed.");
  if (item.uri && item.range) message.location = new vscode.Location(item.uri, item.range);
  if (test.passed) run.passed(item);
  else if (test.passed === false) run.failed(item, message);
  else run.skipped(item);
}

export class TestExplorer {
  private readonly controller = vscode.tests.createTestController("vorfeld", "Vorfeld");
  private readonly subscriptions: { dispose(): unknown }[];
  private timer?: NodeJS.Timeout;
  private search?: NodeJS.Timeout;

  constructor(private readonly server: Server) {
    // Listing a file's tests makes the server read it, so a closed file waits until it is unfolded.
    this.controller.resolveHandler = (file) => (file ? this.list(file) : this.findFiles());
    this.controller.refreshHandler = () => this.findFiles();
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    // A folder that comes or goes is reported as one event, with none for the files in it.
    const watcher = vscode.workspace.createFileSystemWatcher("**/*");
    this.subscriptions = [
      this.controller,
      watcher,
      watcher.onDidCreate((uri) => this.added(uri)),
      watcher.onDidChange((uri) => this.listIfUnfolded(uri)),
      watcher.onDidDelete((uri) => this.removed(uri)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (vscode.workspace.getWorkspaceFolder(uri)) this.listIfUnfolded(uri);
        else this.controller.items.delete(uri.toString());
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        // Any grammar may import this one.
        if (isGrammar(document) && contentChanges.length > 0)
          this.controller.invalidateTestResults();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("vorfeld.tdl")) void this.findFiles();
      }),
      server.onDidChangeFiles(() => {
        this.controller.invalidateTestResults();
      }),
      server.onDidChange(() => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.listOpenFiles(), DELAY_MS);
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.timer);
    clearTimeout(this.search);
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async findFiles(): Promise<void> {
    for (const pattern of ["**/*.vfg", ...suitePatterns()]) {
      for (const uri of await vscode.workspace.findFiles(pattern)) this.file(uri);
    }
    for (const uri of await vscode.workspace.findFiles("**/*.tdl")) {
      if (await mayHaveExamples(uri)) this.file(uri);
    }
  }

  private async added(uri: vscode.Uri): Promise<void> {
    const entry = await vscode.workspace.fs.stat(uri).then(
      (entry) => entry,
      () => undefined,
    );
    if (!entry) return;
    if (uri.path.endsWith(".vfg") && !(entry.type & vscode.FileType.Directory)) {
      this.file(uri);
    } else {
      // A build may make thousands of files and folders, so they are searched together.
      clearTimeout(this.search);
      this.search = setTimeout(() => void this.findFiles(), DELAY_MS);
    }
  }

  private removed(uri: vscode.Uri): void {
    const gone = uri.toString();
    for (const { id } of members(this.controller.items)) {
      if (id === gone || id.startsWith(`${gone}/`)) this.controller.items.delete(id);
    }
  }

  private file(uri: vscode.Uri): vscode.TestItem {
    let file = this.controller.items.get(uri.toString());
    if (!file) {
      file = this.controller.createTestItem(
        uri.toString(),
        vscode.workspace.asRelativePath(uri),
        uri,
      );
      file.canResolveChildren = true;
      this.controller.items.add(file);
    }
    return file;
  }

  private listOpenFiles(): void {
    for (const document of vscode.workspace.textDocuments.filter(isGrammar)) {
      const { languageId, uri } = document;
      if (languageId.startsWith("tdl") && !/<n?ex>/.test(document.getText()))
        this.controller.items.delete(uri.toString());
      else if (uri.scheme === "file" || (uri.scheme === "untitled" && languageId === "vorfeld"))
        void this.list(this.file(uri));
    }
  }

  private listIfUnfolded(uri: vscode.Uri): void {
    const file = this.controller.items.get(uri.toString());
    if (file?.children.size) setTimeout(() => void this.list(file), DELAY_MS);
  }

  private async list(file: vscode.TestItem): Promise<void> {
    try {
      await this.fetch(file, false);
    } catch (error) {
      file.error = messageOf(error);
    }
  }

  /** Brings the file's items up to date, and pairs them with the server's tests. */
  private async fetch(
    file: vscode.TestItem,
    run: boolean,
    token?: vscode.CancellationToken,
  ): Promise<[vscode.TestItem, Test][]> {
    const tests = await this.server.request(
      "vorfeld/tests",
      { textDocument: { uri: file.id }, run },
      token,
    );
    // An id without the line keeps a test's last result when text above it is edited.
    const occurrences = new Map<string, number>();
    const pairs = tests.map((test): [vscode.TestItem, Test] => {
      const occurrence = (occurrences.get(test.label) ?? 0) + 1;
      occurrences.set(test.label, occurrence);
      const id = `${occurrence} ${encodeURIComponent(test.label)}`;
      const item =
        file.children.get(id) ?? this.controller.createTestItem(id, test.label, file.uri);
      const { start, end } = test.range;
      item.range = new vscode.Range(start.line, start.character, end.line, end.character);
      return [item, test];
    });
    file.error = undefined;
    file.children.replace(pairs.map(([item]) => item));
    return pairs;
  }

  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): Promise<void> {
    if (!request.include) await this.findFiles();
    const included = new Set(request.include ?? members(this.controller.items));
    const excluded = new Set(request.exclude);
    const files = new Set(Array.from(included, (item) => item.parent ?? item));
    const run = this.controller.createTestRun(request);
    for (const file of files) {
      if (excluded.has(file)) continue;
      const wanted = (item: vscode.TestItem) =>
        (included.has(file) || included.has(item)) && !excluded.has(item);
      for (const item of members(file.children).filter(wanted)) run.started(item);
      try {
        for (const [item, test] of await this.fetch(file, true, token)) {
          if (wanted(item)) report(run, item, test);
        }
      } catch (error) {
        if (token.isCancellationRequested) break;
        run.errored(file, new vscode.TestMessage(messageOf(error)));
      }
    }
    run.end();
  }
}
