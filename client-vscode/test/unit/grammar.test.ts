import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";
import configuration from "../../syntaxes/language-configuration.json";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: (scope) => {
    const file = require.resolve(`../../syntaxes/${scope.replace("source.", "")}.tmLanguage.json`);
    return Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** The text with each run of one scope written as `‹scope text›`, where `scope` is its last word. */
async function highlighted(text: string, language = "turtle"): Promise<string> {
  const grammar = (await registry.loadGrammar(`source.${language}`))!;
  let stack = INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    let previous: string | undefined;
    const pieces = tokens.map(({ startIndex, endIndex, scopes }) => {
      const scope = scopes.length > 1 ? scopes.at(-1)?.split(".").at(-2) : undefined;
      const boundary = scope === previous ? "" : (previous ? "›" : "") + (scope ? `‹${scope} ` : "");
      previous = scope;
      return boundary + line.slice(startIndex, endIndex);
    });
    return pieces.join("") + (previous ? "›" : "");
  });
  return lines.join("\n");
}

for (const expected of [
  "‹directive @prefix› ‹namespace ex:› ‹iri <http://example.org/#>› ‹terminator .› ‹number-sign # a <b>›",
  "‹directive Prefix› ‹namespace :› ‹iri <>›",
  "‹namespace a:›‹local-name a› ‹type a› ‹namespace base:›‹local-name true›‹separator ,› ‹boolean true›",
  "‹namespace ex:›‹local-name v1.2›‹terminator .›",
  "‹namespace é.x:›‹local-name 1\\#%20:名\\.› ‹blank-node _:b.1›‹terminator .›",
  '‹quoted "a # b›‹escape \\"›‹quoted "›‹language-tag @en-GB›',
  "‹quoted '1'›‹datatype ^^›‹namespace xsd:›‹local-name int›",
  '‹triple """one "two"›\n‹triple # three"""› ‹terminator .›',
  '‹quoted "unfinished›\n‹namespace ex:›‹local-name next›',
  "‹numeric -1.5e3› ‹numeric .5› ‹numeric 7›‹terminator .›",
  "‹triple-term <<(› ‹iri <s>› ‹iri <p>› ‹iri <o>› ‹triple-term )>>›",
]) {
  const text = expected.replace(/‹\S+ |›/g, "");
  test(`highlights ${JSON.stringify(text)}`, async () => assert.equal(await highlighted(text), expected));
}

for (const [language, expected] of [
  [
    "trig",
    "‹graph GRAPH› ‹namespace graph:›‹local-name graph› ‹graph {› ‹iri <s>› ‹type a› ‹iri <o>› ‹graph }›",
  ],
  ["trig", "‹graph {› ‹triple-term {|› ‹iri <p>› ‹quoted '}'› ‹triple-term |}›‹graph }›"],
  ["nquads", "‹iri <s>› ‹iri <p>› ‹iri <o>› ‹blank-node _:g› ‹terminator .›"],
] as const) {
  const text = expected.replace(/‹\S+ |›/g, "");
  test(`highlights ${text} in ${language}`, async () =>
    assert.equal(await highlighted(text, language), expected));
}

test("a word is a whole prefixed name, without the dot that ends its statement", () => {
  const word = new RegExp(configuration.wordPattern.pattern, `${configuration.wordPattern.flags}g`);
  assert.deepEqual("ex:a-b ex: :é\\/1, ex:v1.2.".match(word), ["ex:a-b", "ex:", ":é\\/1", "ex:v1.2"]);
});
