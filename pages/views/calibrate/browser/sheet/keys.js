// The keyboard and the clipboard. One input always has the focus, and shows itself over the cell when typed in.
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const DECIMAL_MARK = (0.5).toLocaleString().includes(",") ? "," : "."; // as this user's spreadsheet expects

function stepOf(event, { layout, model }) {
  const [far, back, page] = [event.ctrlKey || event.metaKey, event.shiftKey ? -1 : 1, layout.visible[0].length - 1];
  if (ARROWS[event.key]) return ARROWS[event.key].map((step) => step * (far ? model.size : 1));
  return {
    Enter: [back, 0],
    Tab: [0, back],
    PageDown: [page, 0],
    PageUp: [-page, 0],
    Home: [far ? -model.size : 0, -model.size],
    End: [far ? model.size : 0, model.size],
  }[event.key];
}

function move(sheet, event, step) {
  const { selection } = sheet;
  const extending = event.shiftKey && !["Enter", "Tab"].includes(event.key);
  const cell = (extending ? selection.reach : selection.anchor).map((line, axis) => line + step[axis]);
  if (event.key === "Tab" && selection.within(cell)[1] !== cell[1]) return; // at the edge it leaves the sheet
  event.preventDefault();
  if (extending) selection.extend(cell);
  else selection.start(cell);
  sheet.layout.reveal(selection.reach);
  sheet.selected();
}

function asText({ model, selection }) {
  const text = (i, j) => (Number.isNaN(model.value(i, j)) ? "" : String(model.value(i, j)).replace(".", DECIMAL_MARK));
  const line = (row) => selection.columns.map((column) => text(model.variables[row], model.variables[column])).join("\t");
  if (!selection.whole) return selection.rows.map(line).join("\n") + "\n";
  // Selected by their labels, so with them. The apostrophe keeps a spreadsheet from running one as a formula.
  const label = (at) => model.titles[model.variables[at]].replace(/\s+/g, " ").replace(/^(?=\s*[=+\-@"])/, "'");
  const header = ["", ...selection.columns.map(label)].join("\t");
  return [header, ...selection.rows.map((row) => `${label(row)}\t${line(row)}`)].join("\n") + "\n";
}

function listenToKeys(sheet) {
  const { entry } = sheet;
  entry.oninput = () => sheet.editing ?? sheet.open({ kind: "typed" });
  entry.onblur = () => sheet.commit();
  entry.onkeydown = (event) => {
    if (event.isComposing) return;
    const step = stepOf(event, sheet);
    const shortcut = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (sheet.editing) {
      // As in a spreadsheet: arrows end an entry that was begun by typing, and move within one that was opened.
      const ends = ["Enter", "Tab"].includes(event.key) || (step && sheet.editing.kind === "typed");
      if (event.key === "Escape") sheet.close();
      if (!ends) return;
      if (shortcut === "enter" && sheet.editing.kind !== "label") return sheet.fill();
      sheet.commit();
    }
    if (step) return move(sheet, event, step);
    if (shortcut === "a") sheet.selection.set(span(0, sheet.model.size - 1), span(0, sheet.model.size - 1));
    else if (shortcut === "z") sheet.act({ do: event.shiftKey ? "redo" : "undo" });
    else if (shortcut === "y") sheet.act({ do: "redo" });
    else if (event.key === "F2") sheet.editCell();
    else if (["Delete", "Backspace"].includes(event.key)) sheet.act({ do: "clear", ...sheet.cells() });
    else return;
    event.preventDefault();
    sheet.selected();
  };
  entry.oncopy = (event) => {
    if (sheet.editing) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", asText(sheet));
  };
  entry.onpaste = (event) => {
    if (sheet.editing) return;
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    if (text) sheet.paste(text);
  };
}

