/** Counts the changes to money and paid time that this process has made, so that a read can tell that it is stale. */
export function changeCounter() {
  let count = 0;
  return {
    count: (): number => count,
    counting:
      <Args extends unknown[], Result>(write: (...args: Args) => Promise<Result>) =>
      (...args: Args): Promise<Result> =>
        write(...args).finally(() => (count += 1)),
  };
}
