// A chapter's practice boxes. Each is on the page already, with its first statement.
"use strict";
(() => {
  const { element, say, fields, marking, progress } = Practice;

  class Box {
    constructor(problem) {
      this.problem = problem;
      this.root = document.getElementById(problem.id);
      this.statement = this.root.querySelector(".practice-statement");
      this.standing = element("p", { class: "practice-standing" });
      this.inputs = element("div", { class: "practice-fields", oninput: () => this.edited() });
      this.verdict = element("div", { class: "practice-verdict", role: "status" });
      this.worked = element("div");
      this.solution = element(
        "details",
        { class: "practice-solution", ontoggle: () => this.solution.open && this.showSolution() },
        element("summary", {}, say("solution")),
        this.worked,
      );
      const check = (event) => {
        event.preventDefault();
        this.check();
      };
      this.statement.before(this.standing);
      this.statement.after(
        element(
          "form",
          { onsubmit: check, "aria-labelledby": `${problem.id}-title` },
          this.inputs,
          element("button", { class: "practice-check" }, say("check")),
          this.verdict,
          this.solution,
          element("button", { type: "button", onclick: () => this.newNumbers() }, say("new_numbers")),
        ),
      );
      const { variant, typed } = this.record;
      this.index = 0;
      this.show(Number.isInteger(variant) && problem.variants[variant] ? variant : 0, typed);
    }

    get record() {
      return progress.all()[this.problem.id] ?? {};
    }

    get variant() {
      return this.problem.variants[this.index];
    }

    remember(changes) {
      progress.update(this.problem.id, { variant: this.index, ...changes });
    }

    show(index, typed) {
      const isNew = index !== this.index;
      this.index = index;
      const { form, statement } = this.variant;
      if (isNew) fields.fill(this.statement, (target) => (target.innerHTML = statement));
      const titleOf = ({ spelt }) => (form.named ? spelt : say("entry", { number: spelt }));
      this.controls = (form.fields ?? [form]).map((field, i) =>
        fields.make(field, form.fields ? titleOf(field) : say("your_answer"), `${this.problem.id}-${i}`),
      );
      this.inputs.replaceChildren(...this.controls.map((control) => control.element));
      this.hideRepeatedHelp();
      this.controls.forEach((control, i) => (typed?.[i] ?? null) !== null && control.set(typed[i]));
      this.solution.open = false;
      fields.fill(this.worked, (target) => target.replaceChildren());
      this.report("");
    }

    hideRepeatedHelp() {
      const helps = [...this.inputs.querySelectorAll(".practice-help")];
      helps.forEach((help, i) => (help.hidden = help.textContent === helps[i + 1]?.textContent));
    }

    edited() {
      this.remember({ typed: this.controls.map((control) => control.get()) });
      this.report("");
    }

    check() {
      const typed = this.controls.map((control) => control.get());
      if (typed.every((x) => x === null || x.length === 0)) return this.report("blank", say("blank"));
      const faults = this.controls.map((control) => control.fault?.());
      if (faults.some(Boolean)) return this.report("unreadable", say("unreadable"), faults.find(Boolean));

      const answer = this.variant.form.fields ? typed : typed[0];
      const { outcome, credits, message, mistake } = marking.judge(this.problem, this.variant, answer);
      const { shown, solved } = this.record;
      this.remember({ tried: true, solved: Boolean(solved || (outcome === "right" && !shown)) });
      const advice = outcome === "right" ? (this.record.solved ? "" : say("after_solution")) : message;
      this.report(outcome, say(outcome), mistake && say("mistake", { mistake }), advice);
      this.controls.forEach(({ element }, i) => {
        if (typed[i] !== null) element.dataset.mark = credits[i] === 1 ? "right" : "wrong";
      });
    }

    report(outcome, headline = "", ...sentences) {
      this.verdict.dataset.outcome = outcome;
      const rest = sentences.filter(Boolean).map((sentence) => ` ${sentence}`);
      this.verdict.replaceChildren(...(headline ? [element("strong", {}, headline), ...rest] : []));
      this.controls.forEach(({ element }) => delete element.dataset.mark);
      const { solved } = this.record;
      const numbers = say("numbers", { number: this.index + 1, all: this.problem.variants.length });
      this.root.classList.toggle("practice-solved", Boolean(solved));
      this.standing.textContent = [numbers, solved && say("solved"), progress.problem()].filter(Boolean).join(" · ");
    }

    showSolution() {
      const { solution, answer } = this.variant;
      const html = `${solution}<div class="practice-answer"><b>${say("answer")}</b> ${answer}</div>`;
      fields.fill(this.worked, (target) => (target.innerHTML = html));
      this.remember({ shown: true });
    }

    newNumbers() {
      this.show((this.index + 1) % this.problem.variants.length);
      this.remember({ typed: null, shown: false });
      const title = document.getElementById(`${this.problem.id}-title`);
      title.focus({ preventScroll: true });
      title.scrollIntoView({ block: "nearest" });
    }
  }

  document.addEventListener("DOMContentLoaded", () => Practice.problems.forEach((x) => new Box(x)));
})();
