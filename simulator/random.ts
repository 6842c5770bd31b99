/** Numbers from 0 to 1 that the seed decides: a linear congruential generator. */
export function createRandom(seed: number): () => number {
  let state = BigInt(Math.trunc(seed));
  return () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 53;
  };
}
