// A real VS Code (code-server in Chromium) with the built .vsix installed, on a scratch copy of the samples.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import {
  type Browser,
  chromium,
  type FrameLocator,
  type Locator,
  type Page,
} from "playwright-core";

export const repository = resolve(__dirname, "../../..");
const codeServer = join(repository, ".cache/code-server");
const TIMEOUT_MS = 60_000;
const ATTEMPTS = 6;

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "git.enabled": false,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "editor.minimap.enabled": false,
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "files.autoSave": "off",
  "files.hotExit": "off",
};

const BROWSER_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

async function listeningAddress(process: ChildProcess): Promise<string> {
  if (!process.stdout) throw new Error("code-server has no output.");
  for await (const line of createInterface(process.stdout)) {
    const address = /listening on http:\/\/([\d.:]+)/.exec(line)?.[1];
    if (address) return address;
  }
  throw new Error("code-server ended before it listened.");
}

export class Workbench {
  readonly home = mkdtempSync(join(tmpdir(), "vorfeld-vscode-"));
  readonly folder = join(this.home, "Übung 1");
  page!: Page;
  private browser?: Browser;
  private process?: ChildProcess;

  async start(settings: object = {}, deviceScaleFactor = 1): Promise<void> {
    cpSync(join(repository, "grammars"), this.folder, { recursive: true });
    for (const scope of ["User", "Machine"])
      mkdirSync(join(this.home, "data", scope), { recursive: true });
    writeFileSync(
      join(this.home, "data/User/settings.json"),
      JSON.stringify({ ...SETTINGS, ...settings }),
    );
    this.configure({});
    writeFileSync(join(this.home, "config.yaml"), "auth: none\n");

    const node = join(codeServer, "node/bin/node");
    const args = [
      join(codeServer, "out/node/entry.js"),
      `--config=${join(this.home, "config.yaml")}`,
      `--user-data-dir=${join(this.home, "data")}`,
      `--extensions-dir=${join(this.home, "extensions")}`,
    ];
    // No other `vorfeld` is on this PATH, so the extension must bring its own.
    const options = {
      cwd: this.home,
      env: { HOME: this.home, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}" },
    };
    execFileSync(
      node,
      [...args, "--install-extension", resolve(__dirname, "../vorfeld.vsix")],
      options,
    );
    const offline = [
      "--disable-telemetry",
      "--disable-update-check",
      "--disable-workspace-trust",
      "--disable-proxy",
    ];
    this.process = spawn(node, [...args, "--bind-addr=127.0.0.1:0", ...offline], {
      ...options,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const address = await listeningAddress(this.process);
    this.process.stdout?.resume();

    this.browser = await chromium.launch({
      executablePath: process.env.VORFELD_CHROMIUM,
      args: BROWSER_FLAGS,
    });
    this.page = await this.browser.newPage({
      viewport: { width: 1500, height: 900 },
      deviceScaleFactor,
    });
    this.page.setDefaultTimeout(TIMEOUT_MS);
    await this.page.goto(`http://${address}/?folder=${encodeURIComponent(this.folder)}`);
    // This view appears once the extension is active.
    await this.page.getByRole("tab", { name: "Testing" }).waitFor();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.process?.pid && this.process.exitCode === null) {
      process.kill(-this.process.pid, "SIGKILL");
      await once(this.process, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Replaces the settings of the machine, which the workbench watches. */
  configure(settings: object): void {
    writeFileSync(join(this.home, "data/Machine/settings.json"), JSON.stringify(settings));
  }

  /**
   * Repeats a gesture until `result` appears, as a user would. VS Code drops a menu that it is
   * preparing when diagnostics arrive, and its file search may miss a file that is brand new.
   */
  async insist(gesture: () => Promise<void>, result: Locator): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      await gesture();
      try {
        return await result.waitFor({ timeout: TIMEOUT_MS / ATTEMPTS });
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }

  /** Types into the quick-open box and picks the row that holds `text`. */
  private async pick(query: string, text: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    const row = widget.locator(".monaco-list-row", { hasText: text }).first();
    await this.insist(async () => {
      await this.page.locator(".command-center-center").click();
      await widget.locator("input[type=text]").fill(query);
    }, row);
    await row.click();
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  /** Opens a grammar of the folder with the cursor at the start of `text`. */
  async open(file: string, text = ""): Promise<void> {
    const before = readFileSync(join(this.folder, file), "utf8").split(text || "\0");
    const lines = (before.length > 1 ? (before[0] ?? "") : "").split("\n");
    const [line, column] = [lines.length, (lines.at(-1)?.length ?? 0) + 1];
    await this.pick(`${file}:${line}:${column}`, basename(file));
    await this.page.locator(`.monaco-editor.focused[data-uri$="${file}"]`).waitFor();
    await this.page.locator(".statusbar").getByText(`Ln ${line}, Col ${column}`).waitFor();
  }

  /** Drops unsaved edits, and closes every editor and notification. */
  async reset(): Promise<void> {
    await this.page.keyboard.press("Escape");
    const unsaved = this.page.locator(".tabs-container .tab.dirty");
    if ((await unsaved.count()) > 0) {
      await unsaved.click();
      await this.command("File: Revert File");
      await unsaved.waitFor({ state: "detached" });
    }
    await this.command("View: Close All Editor Groups");
    await this.page.locator(".tabs-container .tab").first().waitFor({ state: "detached" });
    await this.command("Notifications: Clear All Notifications");
  }

  /** A line of the editor, with its inlay hints. */
  line(text: string): Locator {
    return this.page.locator(".view-line", { hasText: text }).first();
  }

  notification(text: string): Locator {
    return this.page.locator(".notification-list-item", { hasText: text }).first();
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  async openPreview(file: string, text: string): Promise<FrameLocator> {
    await this.open(file, text);
    await this.command("Vorfeld: Open Preview");
    await this.panel.locator("article").waitFor();
    return this.panel;
  }
}
