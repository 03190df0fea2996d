/**
 * LZ77 for one block, laid out so that unpacking takes hardly a branch that depends on the data.
 *
 *   u16      the number of tokens
 *   tokens   three bytes each: 4 bits of literal count, 6 of match length, 14 of distance, from the lowest bit up
 *   literals those of all tokens, then the rest of the block
 *
 * A token copies its literals, then its match, which is no longer than its distance. So both are a few
 * vector moves, which overshoot. With the literals apart, the next token's address does not wait for this one.
 * A block that would not shrink is stored as it is, which its length shows.
 */
const MAX_LITERALS: usize = 15;
const MAX_MATCH: usize = 63;
const MAX_DISTANCE: usize = (1 << 14) - 1;
/** A match of four bytes would save one, and cost a token's time. */
const MIN_MATCH: usize = 5;
const HASH_BITS = 13;

/** Where in the table the first five bytes at `address` belong. */
function slotOf(address: usize): usize {
  return (<usize>(((load<u64>(address) << 24) * 0x9e3779b185) >>> (64 - HASH_BITS))) << 1;
}

/** How many bytes agree, up to 64. */
function agreement(one: usize, other: usize): usize {
  const low =
    <u32>i8x16.bitmask(i8x16.eq(v128.load(one), v128.load(other))) |
    ((<u32>i8x16.bitmask(i8x16.eq(v128.load(one, 16), v128.load(other, 16)))) << 16);
  if (low !== <u32>-1) return <usize>ctz(~low);
  const high =
    <u32>i8x16.bitmask(i8x16.eq(v128.load(one, 32), v128.load(other, 32))) |
    ((<u32>i8x16.bitmask(i8x16.eq(v128.load(one, 48), v128.load(other, 48)))) << 16);
  return 32 + <usize>ctz(~high);
}

/** The length of the match that a token can express. */
function usableLength(at: usize, source: usize, end: usize): usize {
  return min(min(agreement(at, source), MAX_MATCH), min(at - source, end - at));
}

/**
 * Packs `length` bytes to `target`, and returns their size there. It reads 64 bytes past the text, and needs room for
 * twice the length at `target`, and for the length and 17 KB at `work`.
 */
export function pack(text: usize, length: usize, target: usize, work: usize): usize {
  const table = work;
  const literals = work + (2 << HASH_BITS);
  const end = text + length;
  memory.fill(table, 0, 2 << HASH_BITS);
  let token = target + 2;
  let literal = literals;
  let pending = text;
  for (let at = text + 1; at + MIN_MATCH <= end; ) {
    const slot = table + slotOf(at);
    let source = text + <usize>load<u16>(slot);
    store<u16>(slot, <u16>(at - text));
    const distance = at - source;
    if ((load<u64>(at) ^ load<u64>(source)) << 24 !== 0 || distance > MAX_DISTANCE) {
      at++;
      continue;
    }
    const found = at;
    while (at > pending && source > text && load<u8>(at - 1) === load<u8>(source - 1)) {
      at--;
      source--;
    }
    let matched = usableLength(at, source, end);
    if (matched < MIN_MATCH) {
      // A short period. The table keeps its start, so that the distance grows until a match pays.
      store<u16>(slot, <u16>(source - text));
      at = found + 1;
      continue;
    }
    for (; at - pending > MAX_LITERALS; pending += MAX_LITERALS, literal += MAX_LITERALS, token += 3) {
      v128.store(literal, v128.load(pending));
      store<u32>(token, <u32>MAX_LITERALS);
    }
    v128.store(literal, v128.load(pending));
    literal += at - pending;
    store<u16>(table + slotOf(at + 1), <u16>(at + 1 - text));
    do {
      store<u32>(token, <u32>((at - pending) | (matched << 4) | ((at - source) << 10)));
      token += 3;
      const wasCut = matched === MAX_MATCH || matched === at - source;
      at += matched;
      pending = at;
      if (!wasCut) break;
      // It may go on: at the same distance or, in a short period, at twice that.
      if (matched === MAX_MATCH) source += matched;
      matched = usableLength(at, source, end);
    } while (matched >= MIN_MATCH);
    store<u16>(table + slotOf(at - 2), <u16>(at - 2 - text));
    store<u16>(table + slotOf(at - 1), <u16>(at - 1 - text));
  }
  const size = token - target + (literal - literals) + (end - pending);
  if (size >= length) {
    memory.copy(target, text, length);
    return length;
  }
  store<u16>(target, <u16>((token - target - 2) / 3));
  memory.copy(token, literals, literal - literals);
  memory.copy(token + (literal - literals), pending, end - pending);
  return size;
}

function copy32(target: usize, source: usize): void {
  const first = v128.load(source);
  const second = v128.load(source, 16);
  v128.store(target, first);
  v128.store(target, second, 16);
}

/**
 * Unpacks `size` bytes into `length` at `target`. False if they are not a packed block of that length. Whatever they
 * are, it writes at most 80 bytes past the end, and reads at most the length past the input or 16 KB before `target`.
 */
export function unpack(packed: usize, size: usize, target: usize, length: usize): bool {
  if (size === length) {
    memory.copy(target, packed, length);
    return true;
  }
  const packedEnd = packed + size;
  const tokensEnd = packed + 2 + 3 * <usize>load<u16>(packed);
  if (size > length || tokensEnd > packedEnd) return false;
  const end = target + length;
  let literal = tokensEnd;
  let next = target;
  /** Negative once a match has started before the block, or has overlapped itself. */
  let faults: usize = 0;
  for (let at = packed + 2; at < tokensEnd; at += 3) {
    if (next > end) return false;
    const token = <usize>load<u32>(at);
    const count = token & MAX_LITERALS;
    const matched = (token >>> 4) & MAX_MATCH;
    const distance = (token >>> 10) & MAX_DISTANCE;
    v128.store(next, v128.load(literal));
    literal += count;
    next += count;
    const source = next - distance;
    faults |= (source - target) | (distance - matched);
    inline.always(copy32(next, source));
    if (matched > 32) inline.always(copy32(next + 32, source + 32));
    next += matched;
  }
  if (<i32>faults < 0 || next > end || packedEnd - literal !== end - next) return false;
  memory.copy(next, literal, end - next);
  return true;
}

/**
 * Lists, as 16-bit words, the offsets in a block that `pack` has just packed, less those whose four bytes lie within a
 * match and so have occurred before. Returns the end of the list, past which it writes up to 48 bytes.
 */
export function listFresh(packed: usize, size: usize, length: usize, list: usize): usize {
  const steps = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  const eights = i16x8.splat(8);
  const tokensEnd = size === length ? packed : packed + 2 + 3 * <usize>load<u16>(packed);
  let fresh: usize = 0;
  for (let at = packed + 2, next: usize = 0; at < tokensEnd; at += 3) {
    const token = <usize>load<u32>(at);
    const matched = (token >>> 4) & MAX_MATCH;
    const offsets = i16x8.add(i16x8.splat(<i16>fresh), steps);
    v128.store(list, offsets);
    v128.store(list, i16x8.add(offsets, eights), 16);
    v128.store(list, i16x8.add(offsets, i16x8.add(eights, eights)), 32);
    next += token & MAX_LITERALS;
    list += (next - fresh) << 1;
    next += matched;
    fresh = next - min<usize>(matched, 3);
  }
  for (; fresh < length; fresh++, list += 2) store<u16>(list, <u16>fresh);
  return list;
}
