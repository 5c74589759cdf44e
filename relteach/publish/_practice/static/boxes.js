// A chapter's practice boxes. Each is on the page already, with its first statement.
"use strict";
(() => {
  const { element, say, fields, marking, progress, slips } = Practice;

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
      // The Back button brings the page back as it was left, and another tab may write at any time.
      for (const event of ["pageshow", "storage"]) addEventListener(event, () => this.showStanding());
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

    get answer() {
      return `<b>${say("answer")}</b> ${this.variant.answer}`;
    }

    get typed() {
      return this.controls.map((control) => control.get());
    }

    remember(changes) {
      progress.update(this.problem.id, { variant: this.index, typed: this.typed, ...changes });
    }

    show(index, typed) {
      const isNew = index !== this.index;
      this.index = index;
      const { form, statement } = this.variant;
      if (isNew) {
        const onPaper = this.root.querySelector(":scope > .practice-answer");
        fields.fill(this.statement, (target) => (target.innerHTML = statement));
        fields.fill(onPaper, (target) => (target.innerHTML = this.answer));
      }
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
      helps.forEach((help, i) => (help.hidden = help.textContent === helps[i - 1]?.textContent));
    }

    edited() {
      this.remember();
      this.report("");
    }

    check() {
      const { typed } = this;
      if (typed.every((x) => x === null || x.length === 0)) return this.report("blank", say("blank"));
      const faults = this.controls.map((control) => control.fault?.());
      if (faults.some(Boolean)) {
        this.controls[faults.findIndex(Boolean)].focus();
        return this.report("unreadable", say("unreadable"), faults.find(Boolean));
      }

      const answer = this.variant.form.fields ? typed : typed[0];
      const { outcome, credits, message, mistake } = marking.judge(this.problem, this.variant, answer);
      const isUnaided = !progress.seenIn(this.record).includes(this.index);
      const solved = Boolean(this.record.solved || (outcome === "right" && isUnaided));
      this.remember({ tried: true, solved });
      if (outcome === "right") this.report(outcome, say(outcome), !solved && say("after_solution"));
      else if (mistake) this.report(outcome, say(outcome), say("mistake", { mistake }), message);
      else this.report(outcome, say(outcome), message, slips.advice(this.problem, this.variant, typed));
      this.controls.forEach(({ element }, i) => {
        if (typed[i] !== null) element.dataset.mark = credits[i] === 1 ? "right" : "wrong";
      });
    }

    report(outcome, headline = "", ...sentences) {
      this.verdict.dataset.outcome = outcome;
      const rest = sentences.filter(Boolean).map((sentence) => ` ${sentence}`);
      this.verdict.replaceChildren(...(headline ? [element("strong", {}, headline), ...rest] : []));
      this.controls.forEach(({ element }) => delete element.dataset.mark);
      this.showStanding();
    }

    showStanding() {
      const { solved } = this.record;
      const numbers = say("numbers", { number: this.index + 1, all: this.problem.variants.length });
      this.root.classList.toggle("practice-solved", Boolean(solved));
      const remarks = [numbers, solved && say("solved"), progress.problem()];
      this.standing.textContent = remarks.filter(Boolean).join(" · ");
    }

    showSolution() {
      const html = `${this.variant.solution}<div class="practice-answer">${this.answer}</div>`;
      fields.fill(this.worked, (target) => (target.innerHTML = html));
      this.remember({ seen: [...new Set([...progress.seenIn(this.record), this.index])] });
    }

    newNumbers() {
      const [size, seen] = [this.problem.variants.length, progress.seenIn(this.record)];
      this.show((this.index + 1) % size);
      // Whoever has read every solution would otherwise have no way left to solve the task.
      this.remember({ seen: seen.length < size ? seen : [] });
      const title = document.getElementById(`${this.problem.id}-title`);
      title.focus({ preventScroll: true });
      title.scrollIntoView({ block: "nearest" });
    }
  }

  document.addEventListener("DOMContentLoaded", () => Practice.problems.forEach((x) => new Box(x)));
})();
