// Builds dist/ from the .proto files and src/. npm runs it to install or pack this folder.
import { execSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";

/** @param {string} command */
function run(command) {
  execSync(command, { stdio: "inherit" });
}

// npm does not fetch the build tools of a folder that another project installs.
if (!existsSync("node_modules/@bufbuild/protoc-gen-es")) {
  run("npm ci --prefix . --include=dev --ignore-scripts --global=false --dry-run=false");
}
run("buf generate");
const modules = readdirSync("src/gen/lonja/v1").map((file) => file.replace(/ts$/, "js"));
writeFileSync("src/gen/api.ts", modules.map((m) => `export * from "./lonja/v1/${m}";\n`).join(""));
rmSync("dist", { recursive: true, force: true });
run("tsc");
