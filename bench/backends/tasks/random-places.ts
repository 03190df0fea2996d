/** Returns whole numbers below `bound` that never repeat soon, so that each use finds the caches cold (Lehmer). */
export function randomPlaces(): (bound: number) => number {
  const MODULUS = 2 ** 31 - 1;
  let state = 1;
  return (bound) => {
    state = (state * 48_271) % MODULUS;
    return state % bound;
  };
}
