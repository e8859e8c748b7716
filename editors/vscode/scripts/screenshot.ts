// Takes the README's picture, docs/images/vscode.png. Run `tests/run vscode` first, for the .vsix and VS Code.
import { join } from "node:path";
import { repository, Workbench } from "../test/workbench";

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
    await code.page
      .locator(".part.editor")
      .screenshot({ path: join(repository, "docs/images/vscode.png") });
  } finally {
    await code.stop();
  }
}

void main();
