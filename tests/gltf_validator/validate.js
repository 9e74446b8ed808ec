// Prints the report of Khronos' validator on one GLB file, as JSON. Usage: node validate.js FILE
const { readFileSync } = require("node:fs");
const { validateBytes } = require("gltf-validator");

validateBytes(new Uint8Array(readFileSync(process.argv[2])), { format: "glb", maxIssues: 0 }).then((report) =>
  console.log(JSON.stringify(report)),
);
