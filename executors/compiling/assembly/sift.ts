// AssemblyScript. Lists the addresses at which a compiled backtracker is worth starting.
import { MAY_PRECEDE, MAY_START } from "../layout";

/** Appends those in [from, to) to the words at `list`, and returns where these end. No branch depends on the text. */
export function sift(from: i32, to: i32, list: i32): i32 {
  let end = list;
  let preceded: i32 = load<u8>(load<u8>(from - 1), MAY_PRECEDE);
  for (let at = from; at < to; at++) {
    const byte = load<u8>(at);
    store<i32>(end, at);
    end += preceded & load<u8>(byte, MAY_START);
    preceded = load<u8>(byte, MAY_PRECEDE);
  }
  return end;
}
