/**
 * Copies `length` bytes of UTF-8, with each character replaced by the first of its cases, which is never longer.
 * `deltas` has a word for each code point below `codes`: what to subtract. If `places` is not 0, it gets a word for each
 * byte written and one more: the offset at which its character began. Returns the number of bytes written.
 */
export function fold(source: i32, length: i32, target: i32, deltas: i32, codes: i32, places: i32): i32 {
  let written = 0;
  for (let at = 0; at < length; ) {
    const lead = load<u8>(source + at) as i32;
    if (places !== 0) store<i32>(places + (written << 2), at);
    if (lead < 0x80) {
      store<u8>(target + written++, lead - load<i32>(deltas + (lead << 2)));
      at++;
      continue;
    }
    const size = clz(~lead << 24);
    const code = size <= length - at ? decode(source + at, size) : -1;
    if (code < 0 || code >= codes) {
      store<u8>(target + written++, lead);
      at++;
      continue;
    }
    const end = written + encode(code - load<i32>(deltas + (code << 2)), target + written);
    for (; written < end; written++) if (places !== 0) store<i32>(places + (written << 2), at);
    at += size;
  }
  if (places !== 0) store<i32>(places + (written << 2), length);
  return written;
}

function sizeOf(code: i32): i32 {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** -1 unless the `size` bytes at `at` are one character, in its shortest form. */
function decode(at: i32, size: i32): i32 {
  if (size < 2 || size > 4) return -1;
  let code = (load<u8>(at) as i32) & (0x7f >> size);
  for (let next = 1; next < size; next++) {
    const byte = load<u8>(at + next) as i32;
    if ((byte & 0xc0) !== 0x80) return -1;
    code = (code << 6) | (byte & 0x3f);
  }
  return sizeOf(code) === size ? code : -1;
}

function encode(code: i32, at: i32): i32 {
  const size = sizeOf(code);
  store<u8>(at, size === 1 ? code : (0xff00 >> size) | (code >> (6 * size - 6)));
  for (let next = 1; next < size; next++) store<u8>(at + next, 0x80 | ((code >> (6 * (size - 1 - next))) & 0x3f));
  return size;
}
