// A reader's progress. It stays in their browser, and can be carried to another in a file.
// Format 1 is {format, tasks: {id of a box: {variant, typed, seen, tried, solved}}}, where `seen`
// lists the variants whose solutions have been opened.
"use strict";
Practice.progress = (() => {
  const { Unreadable } = Practice;
  const KEY = "relteach-progress";
  const FORMAT = 1;
  const isRecord = (x) => typeof x === "object" && x !== null && !Array.isArray(x);

  let tasks = {};
  let problem = ""; // why progress lasts only while this page is open

  function tasksIn(text) {
    let stored = null;
    try {
      stored = JSON.parse(text);
    } catch {
      // reported below
    }
    if (stored?.format > FORMAT) throw new Unreadable("progress_newer");
    const isSound = isRecord(stored?.tasks) && Object.values(stored.tasks).every(isRecord);
    if (stored?.format !== FORMAT || !isSound) throw new Unreadable("progress_unreadable");
    return stored.tasks;
  }

  const seenIn = ({ seen }) => (Array.isArray(seen) ? seen : []);
  const asText = () => JSON.stringify({ format: FORMAT, tasks });

  /** What cannot be read is never written over, so a later book may still open it. */
  function withStorage(work) {
    if (problem) return;
    try {
      work(localStorage);
    } catch (error) {
      const cause = error instanceof Unreadable ? error.message : Practice.say("no_storage");
      problem = `${cause} ${Practice.say("not_kept")}`;
    }
  }

  /** Read afresh each time, since another tab may have written. */
  function all() {
    withStorage((storage) => (tasks = storage.getItem(KEY) ? tasksIn(storage.getItem(KEY)) : {}));
    return tasks;
  }

  function update(id, changes) {
    const before = all()[id];
    tasks[id] = { ...before, ...changes };
    withStorage((storage) => storage.setItem(KEY, asText()));
  }

  /** Add what a saved file holds. A task that is solved in either place stays solved. */
  function merge(text) {
    for (const [id, theirs] of Object.entries(tasksIn(text))) {
      const ours = all()[id] ?? {};
      const { variant, typed } = "variant" in ours ? ours : theirs;
      const [tried, solved] = ["tried", "solved"].map((x) => Boolean(ours[x] || theirs[x]));
      const seen = [...new Set([...seenIn(ours), ...seenIn(theirs)])];
      update(id, { variant, typed, seen, tried, solved });
    }
  }

  function clear() {
    [tasks, problem] = [{}, ""];
    withStorage((storage) => storage.removeItem(KEY));
  }

  return { all, update, merge, clear, seenIn, asText, problem: () => problem };
})();
