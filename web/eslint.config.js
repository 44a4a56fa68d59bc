import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  js.configs.recommended,
  typescript.configs.strict,
  { files: ["*.js", "test/**", "bench/**"], languageOptions: { globals: globals.node } },
  { files: ["test/**", "bench/**"], languageOptions: { globals: globals.browser } },
  {
    // Users' text must stay text, so nothing may parse a string as markup.
    files: ["src/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
);
