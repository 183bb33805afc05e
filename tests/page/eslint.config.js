// ESLint sees only what is below its working folder, so it is run from the repository's root.

import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["bindings/js/dist"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "write"].map((property) => ({
          property,
          message: "Names come from the data; add them as text.",
        })),
      ],
    },
  },
  {
    files: ["tests/page/*.js", "tests/released/*/*.mjs", "bindings/js/{bin,scripts}/*.js"],
    languageOptions: { globals: globals.node },
    rules: { "no-restricted-properties": "off" },
  },
];
