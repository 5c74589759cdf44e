// What all the scripts of the practice boxes share. Their words are in `Practice.words`.
"use strict";
const Practice = {
  say: (key, values = {}) => Practice.words[key].replace(/\{(\w+)\}/g, (all, x) => values[x] ?? all),

  /** What was typed is not an answer of the kind asked for. The message is for the reader. */
  Unreadable: class extends Error {
    constructor(key, values) {
      super(Practice.say(key, values));
    }
  },

  /** A name as it is compared: letter case and outer spaces do not count. */
  label: (name) => String(name).trim().toLowerCase().normalize("NFC"),

  listed: (names) => names.map((name) => `'${name}'`).join(", "),

  /** An element. Children that are strings become text, and never markup. */
  element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith("on")) made[name] = value;
      else made.setAttribute(name, value);
    }
    made.append(...children);
    return made;
  },
};
