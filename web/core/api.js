/* Requests to the daemon. The token travels in a header and nowhere else. */
import { el } from './dom.js';
import { recall } from './preferences.js';

const API = 'api/v1';
const READ_TIMEOUT_MS = 15000;
/* The browser gives no word when it has saved a download. */
const DOWNLOAD_KEPT_MS = 60000;

/** The daemon's refusal, in its own words. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function request(path, options = {}) {
  const token = recall('token');
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  const response = await fetch(API + path, { ...options, headers }).catch((cause) => {
    throw new Error('The daemon did not answer.', { cause });
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => null);
  throw new ApiError(
    response.status,
    problem?.detail ?? `${response.status} ${response.statusText}`,
  );
}

/**
 * @template Reply
 * @param {string} path
 * @returns {Promise<Reply>}
 */
export async function get(path) {
  return (await request(path, { signal: AbortSignal.timeout(READ_TIMEOUT_MS) })).json();
}

/**
 * A change has no time limit: advancing the clock takes as long as it takes.
 * @template Reply
 * @param {'PUT' | 'POST' | 'DELETE'} method
 * @param {string} path
 * @param {object} [content] A file goes as it is, and anything else as JSON.
 * @returns {Promise<Reply>}
 */
export async function send(method, path, content) {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  return (await request(path, { method, body })).json();
}

/**
 * @param {Blob} content
 * @param {string} fileName
 */
export function saveFile(content, fileName) {
  const url = URL.createObjectURL(content);
  el('a', { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), DOWNLOAD_KEPT_MS);
}

/**
 * A plain link could not carry the token.
 * @param {string} path
 * @param {string} fileName
 */
export async function download(path, fileName) {
  saveFile(await (await request(path)).blob(), fileName);
}

/**
 * Opens one of the daemon's pages in a new tab. A tab could not send a token, so then it is saved.
 * @param {string} path
 * @param {string} fileName
 */
export async function openPage(path, fileName) {
  if (recall('token')) {
    await download(path, fileName);
    return `Saved ${fileName}: open it to print it.`;
  }
  if (!open(API + path)) throw new Error('The browser blocked the new tab. Allow pop-ups here.');
  return '';
}

/**
 * A query string of those that have a value.
 * @param {Record<string, string | number | null | undefined>} values
 */
export function query(values) {
  return new URLSearchParams(
    Object.entries(values)
      .map(([name, value]) => [name, String(value ?? '').trim()])
      .filter(([, value]) => value),
  ).toString();
}

/** Whether the daemon, though it answers, says that its sampling has stopped. */
export async function samplingHasStopped() {
  const response = await fetch('healthz', { signal: AbortSignal.timeout(READ_TIMEOUT_MS) });
  await response.arrayBuffer();
  return !response.ok;
}
