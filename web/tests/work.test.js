// Nothing that a person types is lost, and every field takes signs in the same way.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, addressed, button, concludes, hasFocus, open, program, sees, settled, textOf, write } from "./site.js";

const answers = (page) => page.locator("#sheet input").evaluateAll((all) => all.map(({ value }) => value).join());
const editor = (page, name) => page.locator(`#${name} .cm-content`);

test("undo takes back only what was typed", async () => {
  const page = await open("#program=1+2");
  await concludes(page, /⇒ 3$/);
  await editor(page, "program").press("End");
  await page.keyboard.type("0");
  await concludes(page, /⇒ 21$/);
  for (let times = 0; times < 3; times += 1) await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await textOf(page, "program"), "1+2");
  await button(page, "Edit rules").click();
  await page.getByLabel("System").selectOption("stlc");
  await editor(page, "rules").press("ControlOrMeta+z");
  assert.match(await textOf(page, "rules"), /^# The simply typed/);
});

test("answers come back after a keystroke in the program, by undo and by Back", async () => {
  const page = await open("#program=1+2&view=practise&answer.0-2=1&answer.1-2=2&answer.2-2=3");
  for (const restore of [() => page.keyboard.press("ControlOrMeta+z"), () => page.goBack()]) {
    await sees(page, "#remarks .right", "Every step is right");
    await editor(page, "program").press("End");
    await page.keyboard.type("0");
    await sees(page, "#remarks", "3 of 3 blanks");
    await restore();
  }
  await sees(page, "#remarks .right", "Every step is right");
});

test("other blanks keep the answers, and Back undoes clearing them", async () => {
  const page = await open("#program=1+2&view=practise&answer.0-2=1&answer.1-2=2");
  await button(page, "Other blanks").click();
  await addressed(page, "seed=1");
  await settled(page);
  assert.equal(await answers(page).then((all) => all.split(",").sort().join()), ",1,2");
  await button(page, "Clear answers").click();
  await sees(page, "#remarks", "3 of 3 blanks");
  await page.goBack();
  await sees(page, "#remarks", "1 of 3 blanks");
});

test("a reload just after a keystroke keeps it", async () => {
  const page = await open("#program=1+2&view=practise");
  await sees(page, "#remarks", "3 of 3 blanks");
  await page.waitForTimeout(200);
  // No change of the address that is put off can come in time.
  await page.evaluate(() => void (window.setTimeout = () => 1));
  await page.locator("#sheet input").first().pressSequentially("7");
  await page.reload();
  await sees(page, "#remarks", "2 of 3 blanks");
  await addressed(page, "=7");
});

test("a name that is typed into Go to rule stays there", async () => {
  const page = await open();
  await concludes(page, /⇒ 1$/);
  await button(page, "Edit rules").click();
  await page.getByLabel("Go to rule").focus();
  await page.keyboard.type("Letr");
  assert(await button(page, "Undo my changes").isDisabled());
  await sees(page, "#rules .cm-line", "─ Letrec");
  await page.keyboard.press("Enter");
  assert(await hasFocus(editor(page, "rules")));
});

test("arrowing through the systems keeps the program and the edited rules, and is one entry of the history", async () => {
  const page = await open("#system=rcfae&program=1+2");
  await button(page, "Edit rules").click();
  await editor(page, "rules").press("ControlOrMeta+Home");
  await page.keyboard.insertText("# mine\n");
  const entries = () => page.evaluate(() => history.length);
  const before = await entries();
  await page.getByLabel("System").focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp"]) await page.keyboard.press(key);
  assert.deepEqual([await textOf(page, "program"), await entries()], ["1+2", before + 1]);
  assert.match(await textOf(page, "rules"), /^# mine/);
  await button(page, "Example").click();
  await concludes(page, /\) 1 ⇒ 1$/);
});

test("Tab indents an outline, and Esc lets it leave", async () => {
  const page = await open("#view=check");
  await write(page, "Derivation to check", "|- -1 => -1");
  for (const key of ["Enter", "Tab", "x"]) await page.keyboard.press(key);
  assert.equal(await textOf(page, "derivation"), "|- -1 => -1\n  x");
  for (const key of ["Escape", "Tab"]) await page.keyboard.press(key);
  assert(await hasFocus(page.getByLabel("It must derive")));
});

/** Types `word` as a phone's keyboard does. */
async function compose(page, word) {
  const session = await page.context().newCDPSession(page);
  for (let length = 1; length <= word.length; length += 1) {
    await session.send("Input.imeSetComposition", { text: word.slice(0, length), selectionStart: length, selectionEnd: length });
  }
  await session.send("Input.insertText", { text: word });
  await page.waitForTimeout(100);
}

for (const [kind, selector] of [["an editor", "#program .cm-content"], ["a blank", "#sheet input"]]) {
  test(`in ${kind}, a command becomes its sign however it ends`, async () => {
    const page = await open("#program=1&view=practise");
    await sees(page, "#remarks", "1 of 1 blanks");
    const field = page.locator(selector);
    const typed = async (text, then) => {
      await field.press("ControlOrMeta+a");
      await page.keyboard.type(text);
      await then?.();
      return (kind === "a blank" ? await field.inputValue() : await textOf(page, "program")).trimEnd();
    };
    const key = (name) => () => page.keyboard.press(name);
    assert.deepEqual(
      [await typed("\\tau | unit"), await typed("\\tau", key("Enter")), await typed("\\tau", key("ArrowLeft")), await typed("\\tau", key("Tab"))],
      ["τ | unit", "τ", "τ", "τ"],
    );
    assert.deepEqual([await typed("\\emptyset\\mapsto\\x.\\taus."), await typed("\\", () => compose(page, "lambda"))], ["∅↦\\x.\\taus.", "λ"]);
  });
}

test("the row has the signs of the system that the field can take, and a tap puts one in", async () => {
  const page = await open("#program=1&view=practise", PHONE);
  await sees(page, "#remarks", "1 of 1 blanks");
  const signs = async () => (await page.locator("#signs button").allTextContents()).map((text) => text[0]).join("");
  assert.doesNotMatch(await page.locator("main").innerText(), /vdash/);
  assert.equal(await signs(), "λμ×≠≤≥");
  await page.locator("#sheet input").tap();
  for (const name of [/^∅ \\/, /^↦ \\mapsto/]) await page.getByRole("button", { name }).tap();
  assert.equal(await answers(page), "∅↦");
  assert(await hasFocus(page.locator("#sheet input")));
  await page.getByLabel("System").selectOption("deduction");
  await program(page, "p");
  for (const name of [/^⊢/, /^⊤/]) await page.getByRole("button", { name }).tap();
  assert.equal(await textOf(page, "program"), "p⊢⊤");
});
