// Highlighting, through VS Code's own tokenizer, and the snippets, through the checker.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import manifest from "../package.json";
import snippets from "../snippets.json";

const server = join(__dirname, "../server/vorfeld");
const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(
    () => ({ createOnigScanner, createOnigString }),
  ),
  loadGrammar: (scope) => {
    const grammar = manifest.contributes.grammars.find(({ scopeName }) => scopeName === scope);
    const file = join(__dirname, "..", grammar?.path ?? "");
    return Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** The text with each scoped token written as ‹token:last part of its scope›. */
async function highlighted(text: string, scope = "source.vorfeld"): Promise<string> {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  let state = INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => {
      const scope = scopes.at(-1)?.split(".").at(-2) ?? "";
      const token = line.slice(startIndex, endIndex);
      return ["source", "name"].includes(scope) ? token : `‹${token}:${scope}›`;
    });
  });
  return lines.map((tokens) => tokens.join("")).join("\n");
}

for (const [text, expected] of [
  ["head head, word.type.", "‹head:control› ‹head:property›, ‹word:property›.‹type:property›."],
  ["start [order: <+, ->].", "‹start:control› [‹order:property›: <‹+:boolean›, ‹-:boolean›>]."],
  [
    "rule self-made: s -> ^Ärger.cat.",
    "‹rule:control› ‹self-made:function›: s ‹->:operator› ‹^:head›‹Ärger:parameter›.‹cat:property›.",
  ],
  [
    "start @np(3sg) where self < X. % c",
    "‹start:control› ‹@np:template›(3sg) ‹where:control› ‹self:language› < ‹X:parameter›. ‹% c:percentage›",
  ],
  [
    'test *"%" as test parses 2.',
    '‹test:control› ‹*:star›‹":double›‹%:double›‹":double› ‹as:control› test ‹parses:control› ‹2:numeric›.',
  ],
  [
    "start [a: b.\ntype t = word",
    "‹start:control› [‹a:property›: b.\n‹type:control› ‹t:type› ‹=:operator› word",
  ],
  ["start s\nstart s.", "‹start:control› s\n‹start:control› s."],
  [
    "start s\nparse-only. headless rule r: headless -> s.",
    "‹start:control› s\n‹parse-only:control›. ‹headless rule:control› ‹r:function›: headless ‹->:operator› s.",
  ],
  [
    "principle p: a [f: /!b] -> ...Ds, {...L}.",
    "‹principle:control› ‹p:function›: a [‹f:property›: ‹/:operator›‹!:operator›b] ‹->:operator› ‹...:operator›‹Ds:parameter›, {‹...:operator›‹L:parameter›}.",
  ],
  [
    'inflection i weight 0.5: a => b spelled "~{v}s".',
    '‹inflection:control› ‹i:function› ‹weight:control› ‹0.5:numeric›: a ‹=>:operator› b ‹spelled:control› ‹":double›‹~:placeholder›‹{v}:placeholder›‹s:double›‹":double›.',
  ],
  [
    "exact-capitals. bag restr. constraint a => b. stem x: a except past",
    "‹exact-capitals:control›. ‹bag:control› ‹restr:property›. ‹constraint:control› a ‹=>:operator› b. ‹stem:control› x: a ‹except:control› past",
  ],
] as const) {
  test(`highlights ${JSON.stringify(text)}`, async () => {
    assert.equal(await highlighted(text), expected);
  });
}

for (const [text, expected] of [
  [
    "a := b & [ F.+G #x, H < c, ... > ].",
    "‹a:function› ‹:=:operator› ‹b:type› ‹&:operator› [ ‹F:property›.‹+G:property› ‹#x:parameter›, ‹H:property› < ‹c:type›, ‹...:operator› > ].",
  ],
  [
    'a := %suffix (; ") *b*. ; c',
    '‹a:function› ‹:=:operator› ‹%suffix:control› ‹(; "):affix› ‹*b*:type›. ‹; c:semicolon›',
  ],
  [
    'a := [ F < b\nc :+ """<ex>d""".',
    '‹a:function› ‹:=:operator› [ ‹F:property› < ‹b:type›\n‹c:function› ‹:+:operator› ‹""":documentation›‹<ex>:example›‹d:documentation›‹""":documentation›.',
  ],
] as const) {
  test(`highlights the TDL ${JSON.stringify(text)}`, async () => {
    assert.equal(await highlighted(text, "source.tdl"), expected);
  });
}

function expand(body: string[]): string {
  const defaults = new Map<string, string>();
  return body
    .join("\n")
    .replace(
      /\$\{(\d):([^}]*)\}/g,
      (_, stop: string, text: string) => defaults.set(stop, text).get(stop) ?? "",
    )
    .replace(/\$(\d)/g, (_, stop: string) => defaults.get(stop) ?? "");
}

test("the snippets together make a grammar that checks and passes its test", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "vorfeld-snippets-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "snippets.vfg");
  const { "A rule that selects one argument": rule, ...others } = snippets;
  const grammar = Object.values(others)
    .map(({ body }) => expand(body))
    .join("\n");
  // A second rule for the same job would double the readings that the test counts.
  for (const [command, text] of [
    ["test", grammar],
    ["check", `${grammar}\n${expand(rule.body)}`],
  ] as const) {
    writeFileSync(file, text);
    const { status, stdout, stderr } = spawnSync(server, [command, file], { encoding: "utf8" });
    assert.equal(status, 0, stdout + stderr);
    assert.doesNotMatch(stdout + stderr, /warning\[/i);
  }
});

test("the extension has the version of its server", () => {
  assert.equal(
    spawnSync(server, ["--version"], { encoding: "utf8" }).stdout.trim(),
    `vorfeld ${manifest.version}`,
  );
});
