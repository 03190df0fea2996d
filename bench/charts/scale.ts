export interface Scale {
  /** Round values, ascending. The first and the last are the ends of the axis. */
  readonly ticks: readonly number[];
  /** Where `value` lies, from 0 at the first tick to 1 at the last. */
  place(value: number): number;
}

const LINEAR_STEPS = 5;

/** From zero to a round number that no value exceeds. */
export function linearScale(values: readonly number[]): Scale {
  const greatest = Math.max(...values, 0) || 1;
  const power = 10 ** Math.floor(Math.log10(greatest / LINEAR_STEPS));
  const step = ([1, 2, 5].find((digit) => digit * power * LINEAR_STEPS >= greatest) ?? 10) * power;
  const ticks = Array.from({ length: Math.ceil(greatest / step) + 1 }, (_, at) => Number((at * step).toPrecision(6)));
  return { ticks, place: (value) => value / ticks[ticks.length - 1] };
}

/** The whole powers of ten around the values, which must be positive. */
export function logScale(values: readonly number[]): Scale {
  if (!values.every((value) => value > 0)) throw new RangeError("a logarithmic axis takes only positive values");
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...values))));
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, at) => Number(`1e${low + at}`)),
    place: (value) => (Math.log10(value) - low) / (high - low),
  };
}
