// Reading the forecasts that src/explorer has packed.

/**
 * A time is given by its place among `times`. `tasks` has two numbers for each task: the change in its round, and its time less its round.
 * `forecasts` has a text for each model, by its place among `models`.
 * @typedef {{ key: string, name: string, step: number, digits: number, longestStep: number, observed: [number, number | null][], tasks: string, forecasts: Record<string, string> }} Series
 * @typedef {{ name: string, intervals: string[] }} Model
 * @typedef {{ units: string, timeName: string, centreName: string, hasTimedRounds: boolean, times: number[], models: Model[], baseline: number | null, firstSeries: number, series: Series[] }} Forecasts
 * @typedef {{ round: number, time: number }} Task
 * The values are the centre, and the ends of the inner interval and of the outer. One that is absent is NaN.
 * @typedef {Task & { values: number[] }} Forecast
 */

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/** Each letter holds five bits, and says whether more follow. The lowest bit is the sign. @type {(text: string) => number[]} */
const numbersIn = (text) => {
  const numbers = [];
  let [bits, weight] = [0, 1];
  for (const letter of text) {
    const place = LETTERS.indexOf(letter);
    [bits, weight] = [bits + weight * (place % 32), weight * 32];
    if (place < 32) {
      numbers.push(bits % 2 ? -(bits + 1) / 2 : bits / 2);
      [bits, weight] = [0, 1];
    }
  }
  return numbers;
};

/** The rounded value that has this number. @type {(index: number, series: Series) => number} */
const valueAt = (index, { step, digits }) => {
  const [size, least] = [Math.abs(index), 10 ** (digits - 1)];
  const droppedDigits = Math.max(0, Math.floor((size - least) / (9 * least)));
  return Math.sign(index) * (size - droppedDigits * 9 * least) * 10 ** droppedDigits * step;
};

/** @type {(data: Forecasts, series: Series) => Task[]} */
export const tasksOf = (data, series) => {
  const [numbers, tasks] = [numbersIn(series.tasks), /** @type {Task[]} */ ([])];
  for (let [next, round] = [0, 0]; next < numbers.length; next += 2) {
    round += numbers[next];
    tasks.push({ round: data.times[round], time: data.times[round + numbers[next + 1]] });
  }
  return tasks;
};

/**
 * Each forecast starts with 32 times the number of tasks skipped, plus a bit for each value that is absent. Then each value is given as its
 * difference from an earlier one: the centre from the last centre, the inner ends from the centre, and the outer ends from the inner.
 * @type {(tasks: Task[], series: Series, model: number) => Forecast[]}
 */
export const forecastsOf = (tasks, series, model) => {
  const [numbers, forecasts] = [numbersIn(series.forecasts[model] ?? ""), /** @type {Forecast[]} */ ([])];
  for (let [next, task, last] = [0, -1, 0]; next < numbers.length; ) {
    const skipped = Math.floor(numbers[next] / 32);
    const [absent, known] = [numbers[next++] - 32 * skipped, Array(5).fill(last)];
    const values = [0, 0, 0, 1, 2].map((from, place) => {
      const isAbsent = (absent >> place) & 1;
      known[place] = known[from] + (isAbsent ? 0 : numbers[next++]);
      return isAbsent ? NaN : valueAt(known[place], series);
    });
    [task, last] = [task + 1 + skipped, known[0]];
    forecasts.push({ ...tasks[task], values });
  }
  return forecasts;
};
