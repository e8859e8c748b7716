// What a user does and sees in a real VS Code. Each `waitFor` is an assertion: it fails on a time-out.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { FrameLocator, Locator } from "playwright-core";
import { repository, Workbench } from "./workbench";

const code = new Workbench();
before(() => code.start());
after(() => code.stop());
afterEach(async (context) => {
  await code.page.screenshot({
    path: join(repository, ".cache/screenshots", `${context.name.replace(/\W+/g, "-")}.png`),
  });
  code.configure({});
  await code.reset();
});

const press = (key: string) => code.page.keyboard.press(key);
const insert = (text: string) => code.page.keyboard.insertText(text);
const holding = (locator: Locator, text: string | RegExp) =>
  locator.filter({ hasText: text }).first().waitFor();
const meaning = (panel: FrameLocator, text: string) => holding(panel.locator(".meaning"), text);
const figure = (panel: FrameLocator, name: string) =>
  panel.getByRole("figure", { name, exact: true });

async function replaceWord(text: string): Promise<void> {
  await press("Control+d");
  await insert(text);
  await press("Escape");
}

async function trySentence(panel: FrameLocator, sentence: string): Promise<void> {
  await panel.getByRole("textbox").fill(sentence);
  await panel.getByRole("textbox").press("Enter");
}

async function contentsOnceWritten(path: string): Promise<string> {
  for (let tries = 0; tries < 300 && !(existsSync(path) && readFileSync(path).length > 0); tries++)
    await sleep(100);
  return readFileSync(path, "utf8");
}

async function exported(panel: FrameLocator, button: string, file: string): Promise<string> {
  await panel.getByRole("button", { name: button }).click();
  const dialog = code.page.locator(".quick-input-widget");
  await dialog.locator(".monaco-list-row", { hasText: "domains" }).waitFor();
  assert.equal(await dialog.locator("input[type=text]").inputValue(), join(code.folder, file));
  await dialog.getByRole("button", { name: "OK" }).click();
  return contentsOnceWritten(join(code.folder, file));
}

test("tests show inline results, and a looping entry gets a squiggle and a quick fix", async () => {
  await code.open("wrapping.vfg", 'test "dat jan slaapt"');
  await holding(code.line('test "dat jan slaapt"'), "✓ 1 reading: that(sleep(john))");
  assert.equal(await code.page.locator(".squiggly-error").count(), 0);

  await press("ArrowUp");
  await insert('word "écht": @lexeme(v, <@clause(right, A)>, A).');
  await press("Escape");
  await code.page.locator(".squiggly-error").first().waitFor();
  await code.command("View: Toggle Problems");
  const problem = code.page.locator(".markers-panel .monaco-list-row", {
    hasText: "termination-sem",
  });
  await problem.waitFor();
  await code.command("View: Focus Active Editor Group");
  await press("Home");
  for (let column = 0; column < 'word "é'.length; column++) await press("ArrowRight");
  const fix = code.page.locator(".action-widget .monaco-list-row.focused", { hasText: "marker" });
  await code.insist(() => press("Control+."), fix);
  await press("Enter");
  await holding(code.line('"écht"'), /^marker\s/);
  await problem.waitFor({ state: "detached" });
  await code.command("View: Toggle Panel Visibility");
});

test("a code lens opens the panel, which follows every edit and the cursor", async () => {
  await code.open("wrapping.vfg", 'test "dat jan slaapt"');
  await code.page
    .locator(".codelens-decoration a", { hasText: /preview|tree/i })
    .first()
    .click();
  await meaning(code.panel, "that(sleep(john))");

  await code.open("wrapping.vfg", 'marie kust" parses');
  await meaning(code.panel, "that(kiss(john, mary))");
  await holding(code.panel.locator(".verdict"), "Test passes");
  await replaceWord("piet");
  await meaning(code.panel, "that(kiss(john, pete))");
  await holding(code.panel.locator("#tree .vf-word"), "piet");
  await holding(code.panel.locator(".verdict"), "Test fails");

  await code.open("wrapping.vfg", 'word "kust"');
  await holding(code.panel.locator("h1"), 'word "kust"');
  await holding(figure(code.panel, "Matrix"), "kiss");
});

test("a node shows its matrix and leads to its source, while the tree stays", async () => {
  const panel = await code.openPreview("wrapping.vfg", 'test "dat jan marie kust"');
  await holding(figure(panel, "Matrix"), "kiss");
  await panel.getByRole("treeitem", { name: /: marie$/ }).click();
  await holding(figure(panel, "Matrix").filter({ hasNotText: "kiss" }), "mary");
  await holding(figure(panel, "Order domain"), "marie");
  await panel.locator(".phrase .source").click();
  await panel.getByRole("button", { name: "Follow cursor" }).waitFor();

  await code.open("wrapping.vfg", "mary).");
  await replaceWord("maria");
  await meaning(panel, "that(kiss(john, maria))");
  await panel.getByRole("button", { name: "Follow cursor" }).click();
  await holding(panel.locator("h1"), 'word "marie"');
});

test("the panel works by keyboard alone", async () => {
  const panel = await code.openPreview("attachment.vfg", "parses 14");
  await holding(panel.getByRole("status"), "Reading 1 of 14");
  await press("Control+k");
  await press("v");
  await panel.locator("input:focus").waitFor();
  await code.page.keyboard.type("kim sees a dog in a park\n");
  await holding(panel.getByRole("status"), "Reading 1 of 2");
  const first = await panel.locator(".meaning").innerText();

  for (let stops = 0; stops < 15 && (await panel.locator("#tree:focus").count()) === 0; stops++)
    await press("Tab");
  await press("]");
  await holding(panel.getByRole("status"), "Reading 2 of 2");
  assert.notEqual(await panel.locator(".meaning").innerText(), first);
  await press("ArrowDown");
  await holding(panel.locator(".phrase .words"), /^kim$/);
  await press("ArrowRight");
  await holding(panel.locator(".phrase .words"), /^sees a dog in a park$/);
  await press("ArrowLeft");
  await press("Enter");
  const line = readFileSync(join(code.folder, "attachment.vfg"), "utf8")
    .split('word "kim"')[0]
    ?.split("\n").length;
  await holding(code.page.locator(".statusbar"), `Ln ${String(line)},`);
});

test("a sentence without a reading is explained, with links and a chart", async () => {
  const panel = await code.openPreview("attachment.vfg", "start s");
  await trySentence(panel, "the dogs sees kim");
  const cause = panel.locator(".causes > li").first();
  await holding(cause.locator("h3"), "clash");
  assert.match(await cause.locator("p").innerText(), /(?=.*number)(?=.*dogs)(?=.*sees)/s);
  await cause.locator(".source").first().click();
  await code.page.locator(".monaco-editor.focused .selected-text").first().waitFor();
  await panel.getByRole("tab", { name: "Chart" }).click();
  await holding(panel.locator("svg.vf-chart"), "vp");
});

test("paraphrases and generated sentences are listed, and parse when clicked", async () => {
  const panel = await code.openPreview("wrapping.vfg", 'test "dat jan marie kust"');
  await panel.getByRole("tab", { name: "Paraphrases" }).click();
  await panel.getByRole("button", { name: "kust jan marie" }).click();
  await holding(panel.locator("h1"), /^kust jan marie$/);
  await panel.locator("#tree").waitFor();
  await code.open("wrapping.vfg", "test generate");
  await holding(panel.locator(".sentences"), "Generated (2)");
});

test("grammar text stays text in the panel, a hover and the exports", async () => {
  const word = "<script>$`\\&</script>";
  const literal = JSON.stringify(word);
  const grammar = [
    "type sign [sem: any].",
    "start sign.",
    "% Means <b>bold</b> and ```fenced```.",
    `word ${literal}: sign [sem: '<b>x</b>'].`,
    `test ${literal}.`,
  ];
  writeFileSync(join(code.folder, "markup.vfg"), grammar.join("\n"));
  const panel = await code.openPreview("markup.vfg", "test");
  await holding(panel.locator("#tree .vf-word"), word);
  await meaning(panel, "<b>x</b>");
  assert.equal(await panel.locator("h1").innerText(), word);
  assert.equal(await panel.locator("main script, main b").count(), 0);
  const policy = await panel.locator("meta[http-equiv]").getAttribute("content");
  assert.match(policy ?? "", /^default-src 'none';(?!.*unsafe)/);

  const svg = await exported(panel, "Export Derivation as SVG", "script-script-tree.svg");
  assert.match(svg, /^<svg.*&lt;script(>|&gt;)\$`\\&amp;/s);
  const latex = await exported(panel, "Export Derivation as LaTeX", "script-script-tree.tex");
  assert.match(latex, /\\\$.*\\textbackslash.*\\&/);

  await code.open("markup.vfg", "script>");
  const hover = code.page.locator(".monaco-hover:visible");
  await code.insist(
    () => code.command("Show or Focus Hover"),
    hover.filter({ hasText: "Means <b>bold</b> and" }),
  );
  assert.equal(await hover.locator("b, script").count(), 0);
});

test("the Test Explorer lists and runs the tests of a file that is not open", async () => {
  const grammar = ['import "wrapping.vfg".', 'test "dat piet slaapt".', 'test "dat piet kust".'];
  writeFileSync(join(code.folder, "a-suite.vfg"), grammar.join("\n"));
  await code.command("Testing: Focus on Test Explorer View");
  const row = (name: string | RegExp) =>
    code.page.locator(".test-explorer").getByRole("treeitem", { name });
  await row("a-suite.vfg").hover();
  await row("a-suite.vfg").getByRole("button", { name: "Run Test" }).click();
  await row(/a-suite.vfg \(Failed\)/).waitFor();
  if ((await row("a-suite.vfg").getAttribute("aria-expanded")) === "false")
    await row("a-suite.vfg").click();
  await row(/dat piet slaapt.*\(Passed\)/).waitFor();
  await row(/dat piet kust.*\(Failed\)/).waitFor();
});

test("a renamed or deleted folder reaches the diagnostics and the Test Explorer", async () => {
  const [parts, moved] = [join(code.folder, "a-parts"), join(code.folder, "a-moved")];
  mkdirSync(parts);
  writeFileSync(join(parts, "core.vfg"), 'type s.\nstart s.\nword "a": s.\n');
  writeFileSync(join(code.folder, "importer.vfg"), 'import "a-parts/core.vfg".\ntest "a".\n');
  await code.command("Testing: Focus on Test Explorer View");
  const row = (name: string) => code.page.locator(".test-explorer").getByRole("treeitem", { name });
  const squiggle = code.page.locator(".squiggly-error").first();
  await code.open("importer.vfg");
  await holding(code.line('test "a"'), "✓ 1 reading");
  await row("a-parts/core.vfg").waitFor();

  renameSync(parts, moved);
  await squiggle.waitFor();
  await row("a-moved/core.vfg").waitFor();
  await row("a-parts/core.vfg").waitFor({ state: "detached" });
  renameSync(moved, parts);
  await squiggle.waitFor({ state: "detached" });
  await row("a-parts/core.vfg").waitFor();
  rmSync(parts, { recursive: true });
  await squiggle.waitFor();
  await holding(code.line('test "a"'), "✗");
  await row("a-parts/core.vfg").waitFor({ state: "detached" });
});

test("a change to an import outside the workspace reaches the results and the panel", async () => {
  const outside = join(code.home, "outside.vfg");
  const grammar = (meaning: string) =>
    `type s [sem: any].\nstart s.\nword "a": s [sem: ${meaning}].\n`;
  writeFileSync(outside, grammar("before"));
  writeFileSync(join(code.folder, "inside.vfg"), 'import "../outside.vfg".\ntest "a" => before.\n');
  const panel = await code.openPreview("inside.vfg", "test");
  await meaning(panel, "before");
  writeFileSync(outside, grammar("after"));
  await meaning(panel, "after");
  await holding(code.line('test "a"'), "✗");
  await code.page.locator(".squiggly-error").first().waitFor();
});

test("a stem shows its paradigm, and a value in its matrix leads to the constraint that supplied it", async () => {
  const grammar = [
    "type sign [head: pos, sem: any] = lexeme | word.",
    "type pos [number: number] = noun | verb.",
    "type number = sg | pl.",
    "start word.",
    "constraint lexeme => [head: noun].",
    'letters sibilant = "s", "x".',
    'spelling with-s = "~{sibilant}" -> "~{sibilant}es", "~s".',
    'inflection declension: lexeme => word spelled "~" [head.number: sg], with-s [head.number: pl].',
    'stem "fox": lexeme [sem: fox].',
    'test "foxes" => fox.',
  ];
  writeFileSync(join(code.folder, "stems.vfg"), grammar.join("\n"));
  const panel = await code.openPreview("stems.vfg", "stem");
  await figure(panel, "Matrix").getByText("noun").click();
  await holding(code.page.locator(".statusbar"), "Ln 5,");

  await code.open("stems.vfg", "oxes");
  await press("F12");
  await holding(code.page.locator(".statusbar"), "Ln 9,");
  const hover = code.page.locator(".monaco-hover:visible");
  await code.insist(
    () => code.command("Show or Focus Hover"),
    hover.filter({ hasText: "foxes" }).filter({ hasText: "stems.vfg:5" }),
  );
});

test("TDL: a mistake gets a squiggle and a quick fix, and there is no formatter", async () => {
  await code.open("tdl/grammar.tdl", 'ommon-noun & [ STEM < "puppy"');
  await press("Delete");
  const squiggle = code.page.locator(".squiggly-error").first();
  await squiggle.waitFor();
  const fix = code.page.locator(".action-widget .monaco-list-row.focused", {
    hasText: "common-noun",
  });
  await code.insist(() => press("Control+."), fix);
  await press("Enter");
  await squiggle.waitFor({ state: "detached" });
  await press("Control+Shift+I");
  await holding(code.page.locator(".monaco-dialog-box, .notification-list-item"), "no formatter");
});

test("TDL: a suite's lines have results, in the Test Explorer too, and pictures", async () => {
  writeFileSync(join(code.folder, "tdl/a-suite.txt"), "The mice sleep.\nA dogs sleep.\n");
  code.configure({ "vorfeld.tdl.suites": ["a-suite.txt"] });
  await code.open("tdl/a-suite.txt", "mice");
  await holding(code.line("The mice sleep."), "✓ 1 reading");
  await code.command("Testing: Focus on Test Explorer View");
  await code.command("Test: Run Tests in Current File");
  await code.page
    .locator(".test-explorer")
    .getByRole("treeitem", { name: /a-suite.txt \(Failed\)/ })
    .waitFor();

  const panel = await code.openPreview("tdl/a-suite.txt", "mice");
  await holding(figure(panel, "Labelled tree"), "NP");
  await panel.getByRole("tab", { name: "Derivation" }).click();
  await holding(figure(panel, "Derivation"), "plural");
  await panel.getByRole("tab", { name: "MRS" }).click();
  await holding(figure(panel, "MRS"), "qeq");
  await holding(figure(panel, "Dependencies"), "mouse");
  await code.open("tdl/a-suite.txt", "dogs");
  await holding(panel.locator(".causes > li"), "NUM");
});

test("TDL: a matrix unfolds, a value leads to its type, and a type to its neighbours", async () => {
  const panel = await code.openPreview("tdl/types.tdl", "intransitive-verb :=");
  const matrix = figure(panel, "Matrix");
  await matrix.locator('[data-fold="KEY"]').first().click();
  await holding(matrix, "ARG1");
  await matrix.getByRole("button", { name: "Unfold all" }).click();
  await matrix.getByText("noun", { exact: true }).click();
  await holding(panel.locator("footer"), "verb-lexeme");
  await figure(panel, "Type hierarchy").locator('[data-type="verb-lexeme"]').click();
  await holding(panel.locator("h1"), /^type verb-lexeme$/);
});

test("a changed setting reaches the server", async () => {
  await code.open("attachment.vfg", "parses 14");
  await holding(code.line("parses 14"), "✓ 14 readings");
  code.configure({ "vorfeld.limits.edges": 3 });
  await holding(code.line("parses 14"), "limit");
});

test("a missing server is named, with what to do", async () => {
  const panel = await code.openPreview("wrapping.vfg", 'test "dat jan slaapt"');
  code.configure({ "vorfeld.server.path": "no-such-vorfeld" });
  await code.notification('"no-such-vorfeld" does not exist. Correct the setting').waitFor();
  await holding(panel.getByRole("alert"), "The Vorfeld server cannot start");
  code.configure({});
  await meaning(panel, "that(sleep(john))");
});

test("a crashed server is started again, and after three crashes the user is asked", async () => {
  const [wrapper, pidFile] = [join(code.home, "wrapper"), join(code.home, "pid")];
  const server = join(repository, "editors/vscode/server/vorfeld");
  writeFileSync(
    wrapper,
    `#!/bin/sh\n[ "$1" = lsp ] && echo $$ >"${pidFile}"\nexec "${server}" "$@"\n`,
    { mode: 0o755 },
  );
  const panel = await code.openPreview("wrapping.vfg", 'test "dat jan slaapt"');
  code.configure({ "vorfeld.server.path": wrapper });
  for (const name of ["piet", "marie", "jan"]) {
    const pid = Number(await contentsOnceWritten(pidFile));
    await trySentence(panel, `slaapt ${name}`);
    await holding(panel.locator("h1"), `slaapt ${name}`);
    writeFileSync(pidFile, "");
    process.kill(pid, "SIGKILL");
    if (name === "piet") await code.notification("crashed and was started again").waitFor();
  }
  await holding(panel.getByRole("alert"), "crashed 3 times");
  await code.notification("crashed 3 times").getByRole("button", { name: "Restart" }).click();
  await meaning(panel, "that(sleep(john))");
});
