// The two stored formats: saved work, and the link. docs/playground.md describes both.

const VERSION = 1;
export const MAX_BYTES = 16 * 1024 * 1024;

/** Its message completes a sentence about the thing that cannot be read. */
export class Unreadable extends Error {}

const damaged = () => new Unreadable("is damaged or cut short");
const isText = (value) => typeof value === "string";

function checkVersion(version) {
  if (Number.isInteger(version) && version > VERSION) {
    throw new Unreadable("was made by a newer version of the playground");
  }
  if (version !== VERSION) throw damaged();
}

function parsed(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    throw damaged();
  }
}

/** The editor and lfpy must count the same characters, so each line ends in LF. */
export const withPlainLineEnds = (text) => text.replace(/\r\n?/g, "\n");

/** What the two formats share. */
function contentOf({ title, files, extended = false, example = null }) {
  const isFile = (file) => isText(file?.name) && file.name && isText(file.text);
  const hasFiles = Array.isArray(files) && files.length > 0 && files.every(isFile);
  if (!hasFiles || new Set(files.map((file) => file.name)).size < files.length) throw damaged();
  if (!isText(title) || typeof extended !== "boolean") throw damaged();
  if (example !== null && !isText(example)) throw damaged();
  const copies = files.map(({ name, text }) => ({ name, text: withPlainLineEnds(text) }));
  return { title, files: copies, extended, example };
}

export function toRecord({ title, files, extended, example, base }) {
  const saved = Date.now();
  return JSON.stringify({ version: VERSION, title, files, extended, example, base, saved });
}

export function fromRecord(text) {
  const record = parsed(text);
  checkVersion(record.version);
  const base = isText(record.base) ? record.base : null;
  return { ...contentOf(record), base, saved: Number(record.saved) || 0 };
}

/** What follows `#share=`. */
export async function toLink(work, open) {
  const bytes = new TextEncoder().encode(JSON.stringify({ ...contentOf(work), open }));
  const packed = await piped(bytes, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return `${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export async function fromLink(text) {
  const [, version, data] = text.match(/^(\d+)\.(.*)$/s) ?? [];
  checkVersion(Number(version));
  let bytes;
  try {
    const packed = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    const stream = new DecompressionStream("deflate");
    bytes = await piped(Uint8Array.from(packed, (byte) => byte.charCodeAt(0)), stream);
  } catch (problem) {
    throw problem instanceof Unreadable ? problem : damaged();
  }
  const link = parsed(new TextDecoder().decode(bytes));
  return { ...contentOf(link), open: link.open };
}

/** A little data may unpack to more than a page can hold, so there is a limit. */
export async function piped(bytes, transform) {
  const reader = new Blob([bytes]).stream().pipeThrough(transform).getReader();
  const chunks = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MAX_BYTES) throw new Unreadable("holds more than 16 MiB");
    chunks.push(next.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
