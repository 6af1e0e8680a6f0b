// The page: the list of lessons, and one lesson's words, figure and controls. Nothing here asks a server.

const ADDRESS_DELAY = 150; // milliseconds: browsers refuse to rewrite the address at the rate of a drag

// Only for the lessons' own words, which are HTML. No line ends beside an operator.
function prose(tag, markup) {
  return Object.assign(html(tag), { innerHTML: markup.replace(/ ([=≥≤+−]) /g, "&nbsp;$1&nbsp;") });
}

// The task's goals, and what to notice, which unfolds when they are all reached.
class Task {
  constructor(lesson, done) {
    this.done = done;
    const item = (goal) => html("li", {}, goal, html("span", { class: "reached", role: "status" }));
    this.items = Object.entries(lesson.goals).map(([key, goal]) => [key, item(goal)]);
    const goals = html("ul", { class: "goals" }, ...this.items.map(([, element]) => element));
    this.element = html("section", { class: "task" }, prose("p", `<b>Try.</b> ${lesson.task}`), goals);
    this.hint = html("span", { class: "aside" }, " (try the task first)");
    const summary = html("summary", {}, html("b", {}, "Notice"), this.hint);
    this.notice = html("details", { class: "notice" }, summary, prose("p", lesson.notice));
    this.record({});
  }

  record(reached) {
    for (const [key, element] of this.items) {
      if (reached[key]) this.done.add(key);
      if (this.done.has(key) && !element.classList.contains("done")) {
        element.classList.add("done");
        element.lastChild.textContent = " Reached.";
      }
    }
    if (this.done.size === this.items.length && !this.hint.hidden) this.notice.open = this.hint.hidden = true;
  }
}

// A lesson's figure, its caption and its controls.
class Stage {
  // onChange: takes the new scene, after the reader has changed a setting.
  constructor(lesson, state, onChange) {
    Object.assign(this, { lesson, state, onChange, panels: [] });
    this.figure = html("div", { class: "panels" });
    this.caption = html("p", { class: "caption", role: "status" });
    this.controls = lesson.settings.map((setting) => ({
      key: setting.key,
      ...CONTROLS[setting.kind](setting, (value) => this.change({ [setting.key]: value })),
    }));
    const controls = html("div", { class: "controls" }, ...this.controls.map((control) => control.element));
    this.element = html("section", { class: "stage", "aria-label": "Figure" }, this.figure, this.caption, controls);
    this.resizing = new ResizeObserver(() => this.draw());
    this.resizing.observe(this.figure);
  }

  change = (wanted) => {
    const changes = this.lesson.settings
      .filter(({ key }) => key in wanted)
      .map((setting) => [setting.key, settled(setting, wanted[setting.key])])
      .filter(([key, value]) => value !== this.state[key]);
    if (!changes.length) return false;
    Object.assign(this.state, Object.fromEntries(changes));
    this.onChange(this.draw());
    return true;
  };

  draw() {
    const scene = FIGURES[this.lesson.script](this.state, this.lesson.numbers);
    const names = scene.panels.map((figure) => figure.name).join();
    if (names !== this.names) {
      this.names = names;
      this.panels = scene.panels.map(({ name, rows }) => (rows ? new MatrixTable(name) : new Panel(name, this.change)));
      this.figure.replaceChildren(...this.panels.map((panel) => panel.element));
      this.figure.dataset.layout = scene.layout ?? (this.panels.length === 1 ? "one" : "two");
    }
    this.panels.forEach((panel, at) => panel.draw(scene.panels[at]));
    this.caption.replaceChildren(...scene.caption.map((part) => (Array.isArray(part) ? html("b", {}, ...part) : part)));
    for (const control of this.controls) {
      control.element.hidden = scene.hidden?.includes(control.key) ?? false;
      if (control.element.hidden) control.pause?.();
      else control.show(this.state[control.key], scene);
    }
    return scene;
  }

  close() {
    this.resizing.disconnect();
    for (const control of this.controls) control.pause?.();
  }
}

class Course {
  // ask: tells the app whether the open lesson needs numbers from it. Without it, such lessons are left out.
  constructor(root, lessons, ask = null) {
    Object.assign(this, { root, ask, path: location.pathname });
    const numbered = lessons.map((lesson, at) => ({ ...lesson, number: at + 1, isInApp: !lesson.numbers, done: new Set() }));
    this.lessons = numbered.filter((lesson) => ask || !lesson.isInApp);
    this.leftOut = numbered.filter((lesson) => !this.lessons.includes(lesson));
    addEventListener("popstate", this.followAddress);
    this.followAddress();
  }

  followAddress = () => {
    if (location.pathname !== this.path) return; // on the way to another page of the app
    const query = new URLSearchParams(location.search), wanted = query.get("lesson") ?? "1";
    const found = this.lessons.find((each) => each.number === Number(wanted)), lesson = found ?? this.lessons[0];
    const { state, problems } = linkedSettings(lesson, query);
    if (!found) problems.unshift(`The link asks for lesson ${wanted}, but these pages have lessons 1 to ${this.lessons.length}.`);
    lesson.state = state;
    this.open(lesson, problems);
    if (problems.length) this.writeAddress();
  };

  writeAddress = () => {
    const { number, state } = this.lesson;
    if (location.pathname === this.path) history.replaceState(history.state, "", addressOf(number, this.lesson, state));
  };

  // The numbers of the lesson that needs the app, or null while there are none.
  supply(numbers) {
    const lesson = this.lessons.find((each) => each.isInApp);
    if (JSON.stringify(numbers) === JSON.stringify(lesson.numbers)) return;
    lesson.numbers = numbers;
    if (lesson === this.lesson) this.showStage();
  }

  link(lesson, text, attributes) {
    const link = html("a", { href: addressOf(lesson.number, lesson, lesson.state), ...attributes }, ...text);
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.writeAddress();
      lesson.state ??= linkedSettings(lesson, new URLSearchParams()).state;
      history.pushState(history.state, "", addressOf(lesson.number, lesson, lesson.state));
      this.open(lesson, []);
      this.root.querySelector("h1").focus({ preventScroll: true });
      this.root.scrollIntoView();
    };
    return link;
  }

  navigation() {
    const links = this.lessons.map((lesson) => {
      const current = lesson === this.lesson ? "page" : undefined;
      return this.link(lesson, [html("b", {}, lesson.number), ` ${lesson.name}`], { "aria-current": current });
    });
    return html("nav", { "aria-label": "Lessons" }, ...links);
  }

  ending() {
    const next = this.lessons[this.lessons.indexOf(this.lesson) + 1];
    if (next) return this.link(next, [`Next: ${next.name} →`], { class: "next" });
    const more = this.leftOut.map(({ number, name }) => ` Lesson ${number}, “${name}”, is in the SDLS app.`);
    return html("p", {}, "That is the last lesson here.", ...more);
  }

  open(lesson, problems) {
    this.lesson = lesson;
    this.task = new Task(lesson, lesson.done);
    const terms = lesson.terms.map((paragraph) => prose("p", paragraph));
    const answer = html("details", {}, html("summary", {}, "Show the answer"), prose("p", lesson.answer));
    const afterwards = [
      this.task.notice,
      html("p", { class: "formula" }, ...lesson.formula.map((part) => prose("span", part))),
      prose("p", `<b>Question.</b> ${lesson.question}`),
      answer,
      this.ending(),
      html("p", { class: "aside" }, "The address of this page holds the lesson and its settings. Copy it to hand them out."),
    ];
    this.root.replaceChildren(
      this.navigation(),
      html("h1", { tabindex: -1 }, `${lesson.number}. ${lesson.title}`),
      ...problems.map((problem) => html("p", { class: "problem", role: "alert" }, problem)),
      html("article", {},
        html("section", { class: "words" }, prose("p", lesson.why), ...terms),
        this.task.element,
        html("section", { class: "stage" }),
        html("section", { class: "afterwards" }, ...afterwards)),
    );
    if (!this.ask) document.title = `${lesson.number}. ${lesson.title}`;
    this.showStage();
    this.ask?.(lesson.isInApp);
  }

  showStage() {
    const place = this.root.querySelector(".stage"), { lesson } = this;
    this.stage?.close();
    if (!lesson.numbers) return place.replaceChildren(html("p", {}, "The solver has no iterations to show yet."));
    this.stage = new Stage(lesson, lesson.state, (scene) => {
      this.task.record(scene.reached);
      clearTimeout(this.timer);
      this.timer = setTimeout(this.writeAddress, ADDRESS_DELAY);
    });
    place.replaceWith(this.stage.element);
    this.stage.draw();
  }

  close() {
    removeEventListener("popstate", this.followAddress);
    clearTimeout(this.timer);
    this.stage?.close();
  }
}
