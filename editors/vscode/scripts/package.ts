// Builds vorfeld.vsix, with the server inside.
//   --profile NAME   the cargo profile to build the server with; release unless given
//   --server FILE    a server that is built already
//   --target NAME    VS Code's name for that server's platform; this machine's unless given
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build, type Metafile } from "esbuild";
import { notices } from "./notices";

const extension = resolve(__dirname, "..");
const repository = resolve(extension, "../..");

function buildServer(profile: string): string {
  const output = execFileSync(
    "cargo",
    [
      "build",
      "--locked",
      "--bin=vorfeld",
      `--profile=${profile}`,
      "--message-format=json-render-diagnostics",
    ],
    {
      cwd: repository,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
      maxBuffer: Infinity,
    },
  );
  // Asking cargo where the program is respects CARGO_TARGET_DIR and its like.
  const program = output
    .trim()
    .split("\n")
    .map((line) => (JSON.parse(line) as { executable?: string | null }).executable)
    .findLast(Boolean);
  if (!program) throw new Error("cargo built no program.");
  return program;
}

async function bundle(): Promise<Metafile[]> {
  const common = { absWorkingDir: extension, bundle: true, minify: true, target: "es2022" };
  const host = await build({
    ...common,
    metafile: true,
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.js",
    platform: "node",
    external: ["vscode"],
  });
  const page = await build({
    ...common,
    metafile: true,
    entryPoints: ["src/page/main.ts"],
    outfile: "dist/page.js",
  });
  return [host.metafile, page.metafile];
}

async function main(): Promise<void> {
  const { values: options } = parseArgs({
    options: {
      profile: { type: "string", default: "release" },
      server: { type: "string" },
      target: { type: "string", default: `${process.platform}-${process.arch}` },
    },
  });
  // npm runs scripts in the package's folder; paths are meant from where it was called.
  const built = options.server
    ? resolve(process.env.INIT_CWD ?? ".", options.server)
    : buildServer(options.profile);
  const packed = join(
    extension,
    "server",
    options.target.startsWith("win32") ? "vorfeld.exe" : "vorfeld",
  );
  rmSync(join(extension, "server"), { recursive: true, force: true });
  mkdirSync(join(extension, "server"));
  copyFileSync(built, packed);
  chmodSync(packed, 0o755);
  // The second has the notices of the server's crates; those of the scripts are written next.
  for (const licence of ["LICENSE", "THIRD-PARTY-LICENSES.txt"]) {
    copyFileSync(join(repository, licence), join(extension, licence));
  }
  writeFileSync(join(extension, "ThirdPartyNotices.txt"), notices(extension, await bundle()));
  await createVSIX({
    cwd: extension,
    packagePath: join(extension, "vorfeld.vsix"),
    target: options.target,
    dependencies: false,
    allowMissingRepository: true,
  });
}

main().catch((error: unknown) => {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
});
