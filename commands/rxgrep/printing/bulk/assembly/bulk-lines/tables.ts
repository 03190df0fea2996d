// The index's tables, through a few pages each.
import { PAGE_BYTES, PAGE_NUMBERS, PAGE_SHIFT, PAGES, TABLES } from "../../layout";
import { readPage } from "./env";

/** Drops the pages of table `first` and of those after it. */
export function forgetTables(first: i32): void {
  memory.fill(PAGE_NUMBERS + 8 * first, 0xff, 8 * (TABLES - first));
}

/** The address of a table's byte, which is followed by the rest of its page. */
export function addressIn(table: i32, offset: i32): usize {
  const page = offset >>> PAGE_SHIFT;
  const slot = 2 * table + (page & 1);
  const address = PAGES + slot * PAGE_BYTES;
  if (load<i32>(PAGE_NUMBERS + 4 * slot) !== page) {
    // The read may throw half way.
    store<i32>(PAGE_NUMBERS + 4 * slot, -1);
    readPage(table, page, address);
    store<i32>(PAGE_NUMBERS + 4 * slot, page);
  }
  return address + (offset & (PAGE_BYTES - 1));
}

export function wordIn(table: i32, index: i32): i32 {
  return load<i32>(addressIn(table, index << 2));
}
