// The packages are found through NODE_PATH.
const globals = require("globals");

module.exports = [
  require("@eslint/js").configs.recommended,
  { files: ["src/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
