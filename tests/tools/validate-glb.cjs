// Prints, for each GLB file named, the errors and warnings of the Khronos validator.
const { readFileSync } = require("node:fs");
const { validateBytes } = require("gltf-validator");

const faults = async (file) => {
  const report = await validateBytes(new Uint8Array(readFileSync(file)));
  return report.issues.messages.filter((message) => message.severity < 2);
};

Promise.all(process.argv.slice(2).map(faults)).then((all) => console.log(JSON.stringify(all)));
