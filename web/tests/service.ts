// Runs the binary that GEO3DML_BINARY names, with the sample, on a free port and a scratch data directory.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

export const TOKEN = "browser-test-token";

export interface Service {
  url: string;
  scratch: string;
  put: (path: string, files: Record<string, string | Uint8Array<ArrayBuffer>>) => Promise<void>;
  stop: () => Promise<void>;
}

/** `flags` go to `geo3dml serve`. */
export async function startService(...flags: string[]): Promise<Service> {
  const binary = process.env.GEO3DML_BINARY;
  assert.ok(binary, "Set GEO3DML_BINARY to the path of a built geo3dml.");
  const scratch = await mkdtemp(join(tmpdir(), "geo3dml-web-"));
  // Under root, PostgreSQL runs as another user, who must reach its directory.
  await chmod(scratch, 0o755);
  // The developer's own settings could point the tests at a real database.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.startsWith("GEO3DML_") && name !== "DATABASE_URL",
  );
  const child = spawn(
    binary,
    ["serve", "--demo", "--listen", "127.0.0.1:0", "--data-dir", join(scratch, "data"), ...flags],
    {
      env: { ...Object.fromEntries(inherited), GEO3DML_ADMIN_TOKEN: TOKEN },
    },
  );
  let log = "";
  child.stderr.on("data", (chunk: Buffer) => (log += chunk.toString()));
  const exited = once(child, "exit");
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      const found = /serving at (\S+)/.exec(line)?.[1];
      if (found) resolve(found);
    });
    exited.then(() => reject(new Error(`The service did not start:\n${log}`)), reject);
  });
  return {
    url,
    scratch,
    async put(path, files) {
      const body = new FormData();
      for (const [name, text] of Object.entries(files)) body.append("file", new Blob([text]), name);
      const response = await fetch(`${url}/projects/${path}`, {
        method: "PUT",
        body,
        headers: { authorization: `Bearer ${TOKEN}` },
      });
      assert.ok(response.ok, await response.text());
    },
    async stop() {
      child.kill();
      await exited;
      await rm(scratch, { recursive: true });
    },
  };
}
