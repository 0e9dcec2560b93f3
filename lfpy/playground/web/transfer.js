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

async function decoded({ name, read }) {
  const bytes = await read();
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

const isList = ({ name }) => /\.cfg$/i.test(name);
const lastPart = (name) => name.split("/").pop();

/**
 * The content of a work, from what the user has picked: sources, a `.cfg`, or an archive.
 * `unlisted` names the sources that its configuration leaves out.
 */
export async function opened(picked) {
  const entries = [];
  for (const file of picked) {
    if (file.size > MAX_BYTES) throw new Unreadable("is larger than 16 MiB");
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (/\.zip$/i.test(file.name)) entries.push(...unzipped(bytes));
    else entries.push({ name: file.name, read: () => bytes, isLoose: true });
  }
  const isSource = (name) => /\.(elf|thm|lf|cfg)$/i.test(name) && !name.startsWith("__MACOSX/");
  const wanted = entries.filter(({ name, isLoose }) => isLoose || isSource(name));
  const sources = wanted.filter((entry) => !isList(entry));
  if (new Set(sources.map(({ name }) => name)).size < sources.length) {
    throw new Unreadable("holds two files of one name");
  }
  sources.sort((one, other) => one.name.localeCompare(other.name));
  const [list] = wanted.filter(isList).sort(outermostFirst);
  const { members, extended } = list
    ? await configured(list, entries)
    : { members: sources, extended: false };
  if (!members.length) throw new Unreadable("holds no source file");
  const files = [];
  for (const member of members) files.push(await decoded(member));
  const title = (picked.length > 1 ? files.at(-1) : picked[0]).name.replace(/(.)\.\w+$/, "$1");
  const unlisted = sources.filter((entry) => !members.includes(entry)).map(({ name }) => name);
  return { title, files, extended, unlisted };
}

function outermostFirst(one, other) {
  const rank = ({ name }) => 2 * name.split("/").length + (lastPart(name) !== CONFIGURATION);
  return rank(one) - rank(other) || one.name.length - other.name.length;
}

/** What `lfpy check` would load, in its order. With less, the verdict could be another. */
async function configured(list, entries) {
  const [seen, used, pending] = [new Set(), new Set(), [list.name]];
  let extended = false;
  while (pending.length) {
    const name = pending.pop();
    if (seen.has(name)) continue;
    seen.add(name);
    // The browser does not say which folder a picked file is in.
    const matches = (entry) => entry.name === (entry.isLoose ? lastPart(name) : name);
    const entry = entries.find((each) => matches(each) && !used.has(each));
    if (!entry) throw new Unreadable(`lacks \`${name}\`, which its configuration lists`);
    used.add(entry);
    if (isList(entry)) {
      const { text } = await decoded(entry);
      extended ||= EXTENDED.test(text);
      pending.push(...listed({ name, text }).reverse());
    }
  }
  return { members: [...used].filter((entry) => !isList(entry)), extended };
}

/** The names in a configuration, as from the top of the archive. */
function listed({ name, text }) {
  return (text.match(/^[ \t]*[^%\s]\S*/gm) ?? []).map((word) => {
    const parts = name.split("/").slice(0, -1);
    for (const part of word.trim().split(/[/\\]/)) {
      if (part === "..") parts.pop();
      else if (part && part !== ".") parts.push(part);
    }
    return parts.join("/");
  });
}
