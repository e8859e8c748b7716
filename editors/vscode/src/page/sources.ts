// Says below the matrices where the value that was last clicked comes from.
import type { Source } from "../protocol";
import { element, siteList } from "./dom";

export const footer = element("footer", { hidden: "", "aria-label": "Where the value comes from" });

export function showSources({ path, sites }: Source): void {
  footer.hidden = !sites?.length;
  footer.replaceChildren(element("p", { class: "code" }, path), siteList(sites ?? []));
}
