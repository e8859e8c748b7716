// What the built .vsix holds.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import lock from "../package-lock.json";

// It gives the files under their names in lower case.
const { readZip } = createRequire(__filename)("@vscode/vsce/out/zip") as {
  readZip: (path: string, isWanted: (name: string) => boolean) => Promise<Map<string, Buffer>>;
};

test("the package has the licence of each bundled dependency, and of no build tool", async () => {
  const name = "extension/thirdpartynotices.txt";
  const files = await readZip(join(__dirname, "../vorfeld.vsix"), (file) => file === name);
  const notices = files.get(name)?.toString() ?? assert.fail("the notices are not packed");

  // The build asks the bundler, so the lock file is a second opinion.
  const needed = Object.entries(lock.packages)
    .filter(([folder, entry]) => folder !== "" && !("dev" in entry))
    .map(([folder, entry]) => `${folder.replace(/.*node_modules\//, "")} ${entry.version}`);
  const listed = [...notices.matchAll(/^={80}\n(.+)$/gm)].map((match) => match[1]);
  assert.deepEqual(listed.sort(), needed.sort());

  const licence = readFileSync(join(__dirname, "../node_modules/minimatch/LICENSE"), "utf8");
  assert.ok(notices.includes(licence.trim()));
});

test("the package has the licences of the server's crates", async () => {
  const name = "extension/third-party-licenses.txt";
  const files = await readZip(join(__dirname, "../vorfeld.vsix"), (file) => file === name);
  const notices = readFileSync(join(__dirname, "../../../THIRD-PARTY-LICENSES.txt"), "utf8");
  assert.equal(files.get(name)?.toString(), notices);
});
