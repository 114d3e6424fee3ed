// Requests to the service: addresses, the token, errors and paging.
import type { Problem } from "./types";

export type Query = Record<string, string | number | undefined>;

const TOKEN = "geo3dml.token";

export class ApiError extends Error {
  /** 0 if no answer came. */
  readonly status: number;

  constructor(readonly problem: Problem) {
    super(problem.detail);
    this.status = problem.status;
  }

  /** A proxy may answer with something other than a problem document. */
  static of(status: number, body: unknown): ApiError {
    return new ApiError({ detail: `HTTP ${status}`, ...(body as Partial<Problem> | null), status });
  }
}

export function token(): string {
  return sessionStorage.getItem(TOKEN) ?? "";
}

export function setToken(text: string): void {
  sessionStorage.setItem(TOKEN, text.trim());
}

export function authorization(): Record<string, string> {
  // A header takes only bytes, so other text goes as UTF-8, to be refused like any wrong token.
  return token() ? { authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token()))}` } : {};
}

/** Relative to the page, since the service may sit under any path. */
export function address(segments: string[], query: Query = {}): URL {
  const url = new URL(`../${segments.map(encodeURIComponent).join("/")}`, location.href);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  return url;
}

export async function request(url: URL, signal?: AbortSignal): Promise<Response> {
  // A project that is deleted and made anew uses its revision numbers again, so the cache must ask each time.
  const send = (headers: Record<string, string>) =>
    fetch(url, { headers, signal, cache: "no-cache" }).catch((error: unknown) => {
      throw signal?.aborted ? error : ApiError.of(0, null);
    });
  let response = await send(authorization());
  // A mistyped token must not hide what anyone may read.
  if (response.status === 401 && token()) response = await send({});
  if (!response.ok) throw ApiError.of(response.status, await response.json().catch(() => null));
  return response;
}

export async function json<T>(url: URL, signal?: AbortSignal): Promise<T> {
  return (await (await request(url, signal)).json()) as T;
}

/** Changes something, with the token. Gives the answer, or null if it is empty. */
export async function change<T>(method: "POST" | "PATCH" | "DELETE", url: URL, body?: object): Promise<T> {
  const headers = { ...authorization(), "content-type": "application/json" };
  const response = await fetch(url, { method, headers, body: body && JSON.stringify(body) }).catch(() => {
    throw ApiError.of(0, null);
  });
  const answer: unknown = await response.json().catch(() => null);
  if (!response.ok) throw ApiError.of(response.status, answer);
  return answer as T;
}

/** `url` with the query of `href`. Behind a proxy the service may not know its own scheme and host. */
export function following(url: URL, href: string | undefined): URL | undefined {
  return href === undefined ? undefined : new URL(new URL(href).search, url);
}

export function nextPage(url: URL, response: Response): URL | undefined {
  return following(url, /<([^>]+)>; rel="next"/.exec(response.headers.get("link") ?? "")?.[1]);
}

/** Follows the `next` links. The pages after the first have `laterLimit` items, if that is given. */
export async function* pages(first: URL, signal: AbortSignal, laterLimit?: number): AsyncGenerator<Response> {
  let url: URL | undefined = first;
  while (url) {
    const response = await request(url, signal);
    yield response;
    url = nextPage(url, response);
    if (laterLimit !== undefined) url?.searchParams.set("limit", String(laterLimit));
  }
}
