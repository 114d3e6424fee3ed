// Sends a deliverable to be stored or only checked, and follows its progress.
import { address, ApiError, authorization, json, type Query } from "./client";
import type { Findings, Problem, Project } from "./types";

export interface NamedFile {
  /** Includes are resolved by this path. */
  path: string;
  file: File;
}

export interface Submission {
  files: NamedFile[];
  query: Query;
  /** `share` is missing when it is not known. */
  onProgress: (phase: "sending" | "checking", share?: number) => void;
  signal: AbortSignal;
}

export type Uploaded = Project & Findings & { unchanged: boolean };

interface Job {
  id: string;
  state: "queued" | "running" | "succeeded" | "failed";
  progress: number;
  result: Uploaded | null;
  error: Problem | null;
}

/** `fetch` cannot tell how much of a body has gone. */
function send<T>(
  method: string,
  path: string[],
  { files, query, onProgress, signal }: Submission,
  headers: Record<string, string> = {},
): Promise<T> {
  const [body, exchange] = [new FormData(), new XMLHttpRequest()];
  for (const { path, file } of files) body.append("file", file, path);
  exchange.open(method, address(path, query));
  exchange.responseType = "json";
  for (const [name, value] of Object.entries({ ...authorization(), ...headers }))
    exchange.setRequestHeader(name, value);
  exchange.upload.onprogress = ({ loaded, total }) => onProgress("sending", loaded / (total || 1));
  exchange.upload.onload = () => onProgress("checking");
  signal.addEventListener("abort", () => exchange.abort());
  return new Promise((resolve, reject) => {
    exchange.onloadend = () => {
      if (exchange.status >= 200 && exchange.status < 300) resolve(exchange.response as T);
      else reject(ApiError.of(exchange.status, exchange.response));
    };
    exchange.send(body);
  });
}

export function validate(submission: Submission): Promise<Findings & { valid: boolean }> {
  return send("POST", ["validate"], submission);
}

/** With no `id` the service chooses one. */
export async function upload(id: string, submission: Submission): Promise<Uploaded> {
  let job = await send<Job>(id ? "PUT" : "POST", id ? ["projects", id] : ["projects"], submission, {
    prefer: "respond-async",
  });
  while (job.state === "queued" || job.state === "running") {
    submission.onProgress("checking", job.progress || undefined);
    await new Promise((resolve) => setTimeout(resolve, 300));
    job = await json<Job>(address(["jobs", job.id], { lang: submission.query.lang }));
  }
  if (!job.result) throw ApiError.of(job.error?.status ?? 404, job.error);
  return job.result;
}
