// The mouse: dragging over cells and labels, and jumping by the overview.
const SCROLL_MILLISECONDS = 50; // between steps, while a drag is held beyond the edge

function listenToPointer(sheet) {
  const { canvas, overview, scroller } = sheet;
  const pointOf = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  let drag = null;

  function press(event) {
    const { layout, model, selection } = sheet;
    const [x, y] = pointOf(event);
    const [row, column] = layout.cellAt(x, y);
    const adding = event.ctrlKey || event.metaKey;
    const [isLeft, isAbove] = [x < layout.left, y < layout.top];
    const line = isLeft ? row : column;
    const group = (isLeft ? x : y) < layout.band && model.runs.find((run) => run.start <= line && line < run.stop);
    if (isLeft && isAbove) selection.set(span(0, model.size - 1), span(0, model.size - 1));
    else if (group) selection.set(span(group.start, group.stop - 1), span(group.start, group.stop - 1));
    else if (event.shiftKey) selection.extend([row, column]);
    else selection.start([row, column], { adding, whole: isLeft ? "rows" : isAbove ? "columns" : null });
    sheet.selected();
    return !(isLeft && isAbove) && !group;
  }

  function follow() {
    const { layout, selection } = sheet;
    const [x, y] = drag.point;
    const beyond = (at, least, most) => (at < least ? at - least : Math.max(at - most, 0));
    scroller.scrollBy(
      selection.whole === "rows" ? 0 : beyond(x, layout.left, layout.width),
      selection.whole === "columns" ? 0 : beyond(y, layout.top, layout.height),
    );
    selection.extend(layout.cellAt(Math.max(x, layout.left), Math.max(y, layout.top)));
    sheet.selected();
  }

  function release() {
    clearInterval(drag?.timer);
    drag = null;
  }

  canvas.onpointerdown = (event) => {
    if (event.button) return;
    sheet.commit();
    if (!press(event) || event.pointerType === "touch") return; // a finger scrolls
    canvas.setPointerCapture(event.pointerId);
    release();
    drag = { point: pointOf(event), timer: setInterval(follow, SCROLL_MILLISECONDS) };
  };
  canvas.onmousedown = (event) => {
    event.preventDefault(); // which would take the focus away again
    sheet.focus();
  };
  canvas.onpointermove = (event) => {
    if (!drag) return;
    drag.point = pointOf(event);
    follow();
  };
  canvas.onpointerup = canvas.onpointercancel = release;
  canvas.ondblclick = (event) => {
    const [x, y] = pointOf(event);
    if (y < sheet.layout.top || x < sheet.layout.band) return;
    if (x < sheet.layout.left) sheet.editLabel();
    else sheet.editCell();
  };

  overview.onpointerdown = overview.onpointermove = (event) => {
    if (!event.buttons) return;
    overview.setPointerCapture(event.pointerId);
    const [box, { layout }] = [overview.getBoundingClientRect(), sheet];
    scroller.scrollTo(
      ((event.clientX - box.left) / box.width) * layout.size * layout.cellWidth - (layout.width - layout.left) / 2,
      ((event.clientY - box.top) / box.height) * layout.size * layout.cellHeight - (layout.height - layout.top) / 2,
    );
  };
}

