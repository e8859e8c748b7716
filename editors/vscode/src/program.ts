// Finds the `vorfeld` program, and makes sure that it runs before the client depends on it.
import { execFile } from "node:child_process";
import { chmod } from "node:fs/promises";
import { homedir } from "node:os";
import { promisify } from "node:util";
import * as vscode from "vscode";

const PROBE_TIMEOUT_MS = 20_000;

async function bundledProgram(extension: vscode.Uri): Promise<string> {
  const name = process.platform === "win32" ? "vorfeld.exe" : "vorfeld";
  const path = vscode.Uri.joinPath(extension, "server", name).fsPath;
  // An archive made on Windows has no executable bits. If this fails, the probe says why.
  await chmod(path, 0o755).catch(() => undefined);
  return path;
}

/** What is wrong with the program, if anything. */
async function probe(program: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(program, ["--version"], {
      timeout: PROBE_TIMEOUT_MS,
    });
    return stdout.startsWith("vorfeld ") ? undefined : "is some other program";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return "does not exist";
    return code === "EACCES" ? "may not be run" : "does not run on this computer";
  }
}

/** Throws an error whose message tells the user what to do. */
export async function findProgram(extension: vscode.Uri): Promise<string> {
  const setting = vscode.workspace.getConfiguration("vorfeld").get("server.path", "").trim();
  const program = setting
    ? setting.replace(/^~(?=[\\/])/, homedir)
    : await bundledProgram(extension);
  const fault = await probe(program);
  if (!fault) return program;
  const advice = setting
    ? "Correct the setting vorfeld.server.path, or empty it to use the server that comes with the extension."
    : "Install the extension that was built for this platform, or name a vorfeld program in the setting vorfeld.server.path.";
  throw new Error(`The Vorfeld server cannot start: "${program}" ${fault}. ${advice}`);
}
