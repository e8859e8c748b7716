// Takes the pictures in docs/images. Run `tests/run vscode` first, for the .vsix and VS Code.
import { join } from "node:path";
import { repository, Workbench } from "../test/workbench";

async function save(code: Workbench, name: string): Promise<void> {
  await code.page.mouse.move(0, 0);
  await code.page
    .locator(".part.editor")
    .screenshot({ path: join(repository, "docs/images", name) });
}

async function main(): Promise<void> {
  const code = new Workbench();
  try {
    await code.start(
      {
        "editor.wordWrap": "on",
        "editor.fontSize": 12,
        "editor.codeLens": false,
        "breadcrumbs.enabled": false,
      },
      1.5,
    );
    await code.command("View: Toggle Primary Side Bar Visibility");
    const panel = await code.openPreview("wrapping.vfg", 'test "dat jan piet marie ziet kussen"');
    await panel.getByRole("treeitem", { name: /: marie\W+kussen$/ }).click();
    await panel.locator(".phrase .words", { hasText: /^marie\W+kussen$/ }).waitFor();
    await code.line("✓ 1 reading").waitFor();
    await save(code, "vscode.png");

    await code.reset();
    await code.openPreview("tdl/test_sentences", "watches");
    await panel.getByRole("tab", { name: "MRS" }).click();
    await panel.locator("#picture-mrs").waitFor();
    await code.line("✓ no reading").waitFor();
    await save(code, "vscode-tdl.png");
  } finally {
    await code.stop();
  }
}

void main();
