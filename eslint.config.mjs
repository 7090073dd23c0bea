import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/btrw-explorer.js", "**/btrw-scroll.js"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // A reader's rule is parsed, and never run.
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
    },
  },
  // A page loads these as they are, so they cannot import.
  { files: ["btrw_site/static/**"], languageOptions: { sourceType: "script" } },
];
