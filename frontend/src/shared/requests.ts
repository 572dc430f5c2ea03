import { say } from "./language";

const PATIENCE_MILLISECONDS = 30_000;

export class RequestError extends Error {
  /** `status` is 0 when no answer came, and 401 when the login has expired. */
  constructor(
    readonly status: number,
    readonly body: Record<string, unknown> = {},
  ) {
    super(String(body.detail ?? body.error ?? describe(status)));
  }
}

export function getJson<T>(url: string): Promise<T> {
  return request(url, { headers: { Accept: "application/json" } });
}

export function postJson<T>(url: string, body: unknown = {}, options: RequestInit = {}): Promise<T> {
  const headers = { Accept: "application/json", "Content-Type": "application/json", "X-CSRFToken": csrfToken() };
  return request(url, { method: "POST", headers, body: JSON.stringify(body), ...options });
}

/** Read for every request, because signing in again in another tab replaces it. */
export function csrfToken(): string {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
}

async function request<T>(url: string, options: RequestInit): Promise<T> {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const response = await fetch(url, { signal, redirect: "manual", ...options }).catch(() => null);
  if (!response) throw new RequestError(0);
  if (response.type === "opaqueredirect") throw new RequestError(401);
  if (response.status === 204) return undefined as T;
  const body = await response.json().catch(() => null);
  if (!response.ok) throw new RequestError(response.status, body ?? {});
  // A proxy's page or a cut-off answer must not pass for success.
  if (body === null) throw new RequestError(0);
  return body;
}

function describe(status: number): string {
  if (status === 0) return say("The site cannot be reached.", "サイトに接続できません。");
  if (status === 401) return say("Please sign in again.", "もう一度ログインしてください。");
  return say(`The site answered with error ${status}.`, `サイトでエラーが発生しました（${status}）。`);
}
