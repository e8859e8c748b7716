// The licence notices of the npm packages that have code in the bundles.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Metafile } from "esbuild";

const LICENCE = /^(licen[cs]e|copying)/i;
const FURTHER_NOTICES = /^(third-?party-?)?notice/i;
const INTRODUCTION = "The scripts of this extension contain code from the following packages.";

/** The paths in `bundles` count from `root`. */
export function notices(root: string, bundles: Metafile[]): string {
  const folders = bundles
    .flatMap((bundle) => Object.values(bundle.outputs))
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, input]) => input.bytesInOutput > 0)
    // The last node_modules in a path, since a package may have its own copy of another.
    .flatMap(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const sections = new Set([...new Set(folders)].map((folder) => notice(join(root, folder))));
  return [INTRODUCTION, ...[...sections].sort()].join(`\n\n${"=".repeat(80)}\n`) + "\n";
}

function notice(folder: string): string {
  const read = (file: string) =>
    readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n").trim();
  const { name, version } = JSON.parse(read("package.json")) as { name: string; version: string };
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const named = (pattern: RegExp) =>
    files
      .map((file) => file.name)
      .filter((file) => pattern.test(file))
      .sort();
  const licences = named(LICENCE);
  if (licences.length === 0) throw new Error(`${name} is bundled, but has no licence file.`);
  return [`${name} ${version}`, ...[...licences, ...named(FURTHER_NOTICES)].map(read)].join("\n\n");
}
