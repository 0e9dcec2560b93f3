// As much of the zip format as it takes to download several files, and to open them again.

import { MAX_BYTES, piped, Unreadable } from "./formats.js";

const [LOCAL, CENTRAL, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const NAMES_ARE_UTF8 = 0x800;

const REMAINDERS = Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit += 1) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});

function checksum(bytes) {
  return ~bytes.reduce((sum, byte) => REMAINDERS[(sum ^ byte) & 255] ^ (sum >>> 8), -1) >>> 0;
}

const short = (value) => [value & 255, (value >>> 8) & 255];
const long = (value) => [...short(value), ...short(value >>> 16)];

export function zipped(files) {
  const now = new Date();
  const time = (now.getHours() << 11) | (now.getMinutes() << 5);
  const date = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const file of files) {
    const [name, data] = [file.name, file.text].map((text) => new TextEncoder().encode(text));
    const facts = [
      ...[20, NAMES_ARE_UTF8, STORED, time, date].flatMap(short),
      ...[checksum(data), data.length, data.length].flatMap(long),
      ...[name.length, 0].flatMap(short),
    ];
    const header = Uint8Array.from([...long(LOCAL), ...facts, ...name]);
    directory.push(...long(CENTRAL), ...short(20), ...facts, ...Array(10).fill(0));
    directory.push(...long(offset), ...name);
    parts.push(header, data);
    offset += header.length + data.length;
  }
  const counts = [0, 0, files.length, files.length].flatMap(short);
  const end = [...long(END), ...counts, ...long(directory.length), ...long(offset), 0, 0];
  return new Blob([...parts, Uint8Array.from(directory), Uint8Array.from(end)]);
}

/** The `name` of each entry, and a way to `read` it. Only what is read counts towards the limit. */
export function unzipped(bytes) {
  const view = new DataView(bytes.buffer);
  const shortAt = (at) => view.getUint16(at, true);
  const longAt = (at) => view.getUint32(at, true);
  let total = 0;
  const read = async (at) => {
    try {
      const header = longAt(at + 42);
      const start = header + 30 + shortAt(header + 26) + shortAt(header + 28);
      let data = bytes.subarray(start, start + longAt(at + 20));
      if (shortAt(at + 10) === DEFLATED) {
        data = await piped(data, new DecompressionStream("deflate-raw"));
      }
      total += data.length;
      if (total > MAX_BYTES) throw new Unreadable("holds more than 16 MiB");
      if (checksum(data) !== longAt(at + 16)) throw new Unreadable("is damaged");
      return data;
    } catch (problem) {
      throw problem instanceof Unreadable ? problem : new Unreadable("is damaged");
    }
  };
  const entries = [];
  try {
    let end = bytes.length - 22;
    while (longAt(end) !== END) end -= 1;
    for (let at = longAt(end + 16), left = shortAt(end + 10); left > 0; left -= 1) {
      const name = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + shortAt(at + 28)));
      // Some programs on Windows write its own separator.
      entries.push({ name: name.replaceAll("\\", "/"), read: read.bind(null, at) });
      at += 46 + shortAt(at + 28) + shortAt(at + 30) + shortAt(at + 32);
    }
  } catch {
    throw new Unreadable("is damaged");
  }
  return entries;
}
