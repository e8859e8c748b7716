// A reading's tree, whose nodes are chosen by mouse or arrow keys, and the chosen node's pictures.
import type { Reading, TreeNode } from "../protocol";
import { element, send, sourceLink } from "./dom";
import { figure } from "./figure";

function neighbour(nodes: TreeNode[], from: TreeNode, key: string): TreeNode | undefined {
  const sisters = nodes.filter((node) => node.parent === from.parent);
  switch (key) {
    case "ArrowUp":
      return nodes.find((node) => node.id === from.parent);
    case "ArrowDown":
      return nodes.find((node) => node.parent === from.id);
    case "ArrowLeft":
      return sisters[sisters.indexOf(from) - 1];
    case "ArrowRight":
      return sisters[sisters.indexOf(from) + 1];
    case "Home":
      return nodes[0];
    default:
      return undefined;
  }
}

function reveal({ location }: TreeNode): void {
  if (location) send({ kind: "reveal", location });
}

/** The ids of a node and of all below it. In preorder a mother comes before her daughters. */
function dominated(nodes: TreeNode[], top: TreeNode): Set<number> {
  const ids = new Set([top.id]);
  for (const node of nodes) if (ids.has(node.parent ?? -1)) ids.add(node.id);
  return ids;
}

function makeInteractive(svg: SVGSVGElement, nodes: TreeNode[], initial: TreeNode): void {
  const shapes = [...svg.querySelectorAll<SVGElement>("[data-node]")].flatMap((shape) => {
    const node = nodes.find(({ id }) => String(id) === shape.dataset.node);
    return node ? [{ shape, node }] : [];
  });
  let selected = initial;

  const mark = () => {
    const below = dominated(nodes, selected);
    for (const { shape, node } of shapes) {
      if (shape.matches(".vf-node")) shape.setAttribute("aria-selected", String(node === selected));
      else shape.classList.toggle("outside", !below.has(node.id));
    }
    svg.setAttribute("aria-activedescendant", `node-${selected.id}`);
  };
  // Marked at once, so that the next key starts from here even if the server has not answered.
  const select = (node: TreeNode) => {
    if (node === selected) return;
    selected = node;
    mark();
    send({ kind: "node", id: node.id });
  };

  for (const { shape, node } of shapes) {
    if (shape.matches(".vf-node")) {
      shape.id = `node-${node.id}`;
      shape.setAttribute("role", "treeitem");
      shape.setAttribute("aria-label", `${node.label}: ${node.words || "no words"}`);
    }
    shape.addEventListener("click", (event) => (event.detail > 1 ? reveal(node) : select(node)));
  }
  svg.id = "tree";
  svg.tabIndex = 0;
  svg.setAttribute("role", "tree");
  svg.setAttribute(
    "aria-label",
    "Derivation. Arrow keys choose a phrase, and Enter goes to its source.",
  );
  svg.addEventListener("keydown", (event) => {
    const next = neighbour(nodes, selected, event.key);
    if (event.key === "Enter") reveal(selected);
    if (next) select(next);
    if (next || event.key.startsWith("Arrow")) event.preventDefault();
  });
  mark();
}

/** A TDL grammar has two trees over the same nodes: one of labels, and one of rules and entries. */
export function tree(reading: Reading, which: "tree" | "derivation"): HTMLElement[] {
  const caption = which === "tree" && reading.derivation ? "Labelled tree" : "Derivation";
  const picture = figure(which, caption, reading[which] ?? reading.tree);
  const svg = picture.querySelector("svg");
  const node = reading.nodes.find(({ id }) => id === reading.node);
  if (!svg || !node) return [picture];
  makeInteractive(svg, reading.nodes, node);
  const phrase = element(
    "section",
    { class: "phrase", "aria-label": "The chosen phrase" },
    element(
      "h2",
      {},
      element("span", { class: "category" }, node.label),
      element("span", { class: "words", dir: "auto" }, node.words || "∅"),
      node.name && element("code", {}, node.name),
      node.location && sourceLink(node.location),
    ),
    element(
      "div",
      { class: "figures" },
      reading.domain && figure("domain", "Order domain", reading.domain),
      figure("matrix", "Matrix", reading.matrix, reading),
    ),
  );
  return [picture, phrase];
}
