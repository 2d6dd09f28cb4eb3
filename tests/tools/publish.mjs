// Passes the Markdown on standard input through Liquid and CommonMark, as a site generator does, and
// prints as JSON the formulas that a page's MathJax would then find.
import { readFileSync } from "node:fs";
import { HtmlRenderer, Parser } from "commonmark";
import { Liquid } from "liquidjs";

const markdown = readFileSync(0, "utf8");
if ((await new Liquid().parseAndRender(markdown)) !== markdown) throw new Error("Liquid changed the text");
const html = new HtmlRenderer().render(new Parser({ smart: true }).parse(markdown));
const entities = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&amp;": "&" };
// MathJax does not look for a formula across an element.
const found = html.matchAll(/<p>\$\$([^<]*)\$\$<\/p>|<code class="language-math">([^<]*)<\/code>/g);
const formulas = [...found].map(([, dollars, fenced]) => (dollars ?? fenced).replace(/&\w+;/g, (name) => entities[name]));
console.log(JSON.stringify(formulas));
