// Sets each formula of a JSON list on standard input in strict KaTeX and in MathJax, and prints how many.
import { readFileSync } from "node:fs";
import katex from "katex";
import { liteAdaptor } from "mathjax-full/js/adaptors/liteAdaptor.js";
import { RegisterHTMLHandler } from "mathjax-full/js/handlers/html.js";
import { TeX } from "mathjax-full/js/input/tex.js";
import "mathjax-full/js/input/tex/ams/AmsConfiguration.js";
import "mathjax-full/js/input/tex/boldsymbol/BoldsymbolConfiguration.js";
import { mathjax } from "mathjax-full/js/mathjax.js";
import { SVG } from "mathjax-full/js/output/svg.js";

RegisterHTMLHandler(liteAdaptor());
const formatError = (_, error) => {
  throw new Error(`MathJax: ${error.message}`);
};
const page = mathjax.document("", { InputJax: new TeX({ packages: ["base", "ams", "boldsymbol"], formatError }), OutputJax: new SVG() });

const formulas = JSON.parse(readFileSync(0, "utf8"));
for (const formula of formulas) {
  try {
    katex.renderToString(formula, { displayMode: true, strict: "error", throwOnError: true });
    page.convert(formula, { display: true });
  } catch (error) {
    console.error(`${error.message}\n${formula}`);
    process.exit(1);
  }
}
console.log(formulas.length);
