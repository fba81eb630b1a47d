import javascript from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** VS Code finds links or icons in the text that these show. */
const DISPLAYS = [
  "createInputBox",
  "createLanguageStatusItem",
  "createQuickPick",
  "createStatusBarItem",
  "setStatusBarMessage",
  "showErrorMessage",
  "showInformationMessage",
  "showInputBox",
  "showQuickPick",
  "showWarningMessage",
  "withProgress",
  "MarkdownString",
];

export default defineConfig(
  { ignores: ["dist", "eslint.config.mjs"] },
  javascript.configs.recommended,
  typescript.configs.recommendedTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/no-floating-promises": [
        "error",
        { allowForKnownSafeCalls: [{ from: "package", package: "node:test", name: "test" }] },
      ],
    },
  },
  {
    ignores: ["src/display.ts"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...DISPLAYS.map((property) => ({ property, message: "Show text through src/display.ts." })),
      ],
    },
  },
);
