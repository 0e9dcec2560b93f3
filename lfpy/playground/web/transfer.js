// Work as files on the user's device: one source, or an archive that `lfpy check` can load.

import { element } from "./dom.js";
import { MAX_BYTES, Unreadable, withPlainLineEnds } from "./formats.js";
import { unzipped, zipped } from "./zip.js";

const CONFIGURATION = "sources.cfg";
const EXTENDED = /^[ \t]*%+[ \t]+lfpy:[ \t]*extended[ \t]*$/m;

export function saveAs(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A name that stays inside its folder on any system, and that a configuration can list. */
function safeName(name) {
  const parts = name.split("/").map((part) => part.replace(/[^\p{L}\p{N}_.+'-]|^\.|\.$/gu, "_"));
  return parts.map((part) => part || "_").join("/");
}

const sourceName = (name) => safeName(name) + (/\.(elf|thm|lf)$/i.test(name) ? "" : ".elf");

export function download({ title, files, extended }) {
  if (files.length === 1 && !extended) {
    return saveAs(sourceName(files[0].name).split("/").pop(), files[0].text);
  }
  const taken = new Set();
  const entries = files.map((file) => {
    let name = sourceName(file.name);
    while (taken.has(name.toLowerCase())) name = `_${name}`;
    taken.add(name.toLowerCase());
    return { name, text: file.text };
  });
  const lines = [...(extended ? ["% lfpy: extended"] : []), ...entries.map(({ name }) => name)];
  entries.push({ name: CONFIGURATION, text: `${lines.join("\n")}\n` });
  return saveAs(`${safeName(title).replaceAll("/", "-")}.zip`, zipped(entries));
}

function decoded({ name, bytes }) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  let text;
  try {
    text = new TextDecoder(encoding ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("latin1").decode(bytes);
  }
  if (text.includes("\0")) throw new Unreadable("holds binary data, not Twelf source");
  return { name, text: withPlainLineEnds(text) };
}

/** The content of a work, from what the user has picked: sources, a `.cfg`, or an archive. */
export async function opened(picked) {
  const isSource = (name) => /\.(elf|thm|lf|cfg)$/i.test(name) && !name.startsWith("__MACOSX/");
  const entries = [];
  for (const file of picked) {
    if (file.size > MAX_BYTES) throw new Unreadable("is larger than 16 MiB");
    const bytes = new Uint8Array(await file.arrayBuffer());
    const isArchive = /\.zip$/i.test(file.name);
    entries.push(...(isArchive ? await unzipped(bytes, isSource) : [{ name: file.name, bytes }]));
  }
  const all = entries.map(decoded);
  const isList = (file) => /\.cfg$/i.test(file.name);
  const [list] = all.filter(isList).sort((one, other) => one.name.length - other.name.length);
  const files = all.filter((file) => !isList(file));
  if (!files.length) throw new Unreadable("holds no source file");
  if (new Set(files.map((file) => file.name)).size < files.length) {
    throw new Unreadable("holds two files of one name");
  }
  const order = list ? listed(list) : [];
  const rank = (file) => (order.includes(file.name) ? order.indexOf(file.name) : order.length);
  files.sort((one, other) => rank(one) - rank(other) || one.name.localeCompare(other.name));
  const title = (picked.length > 1 ? files.at(-1) : picked[0]).name.replace(/(.)\.\w+$/, "$1");
  return { title, files, extended: EXTENDED.test(list?.text ?? "") };
}

/** The names in a configuration, as from the top of the archive. */
function listed({ name, text }) {
  return (text.match(/^[ \t]*[^%\s]\S*/gm) ?? []).map((word) => {
    const parts = name.split("/").slice(0, -1);
    for (const part of word.trim().split(/[/\\]/)) {
      if (part === "..") parts.pop();
      else if (part !== ".") parts.push(part);
    }
    return parts.join("/");
  });
}
