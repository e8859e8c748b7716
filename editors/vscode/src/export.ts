// Saves a picture as SVG or LaTeX.
import * as vscode from "vscode";
import type { Figure } from "./messages";
import type { Format, Preview } from "./protocol";

const FILE_TYPES = {
  svg: { name: "SVG", extension: "svg" },
  latex: { name: "LaTeX", extension: "tex" },
};
const LONGEST_STEM = 50;

function pictureOf(preview: Preview, figure: Figure): string | null | undefined {
  if (typeof figure === "number") return preview.matrices?.[figure];
  if (figure === "hierarchy") return preview.hierarchy?.picture;
  return figure === "chart" ? preview.parse?.chart : preview.parse?.reading?.[figure];
}

function fileStem(title: string, figure: Figure): string {
  const words = title.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const stem = Array.from(words.join("-")).slice(0, LONGEST_STEM).join("");
  return [stem, typeof figure === "number" ? "matrix" : figure].filter(Boolean).join("-");
}

export async function exportFigure(
  preview: Preview | null,
  { figure, format }: { figure: Figure; format: Format },
  grammar?: vscode.Uri,
): Promise<void> {
  const picture = preview && pictureOf(preview, figure);
  if (!picture)
    throw new Error("The grammar has changed, and this picture is no longer there to export.");
  const { name, extension } = FILE_TYPES[format];
  const folder =
    grammar?.scheme === "file"
      ? vscode.Uri.joinPath(grammar, "..")
      : vscode.workspace.workspaceFolders?.[0]?.uri;
  const target = await vscode.window.showSaveDialog({
    defaultUri:
      folder && vscode.Uri.joinPath(folder, `${fileStem(preview.title, figure)}.${extension}`),
    filters: { [name]: [extension] },
    title: `Export as ${name}`,
  });
  if (target) await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(picture));
}
