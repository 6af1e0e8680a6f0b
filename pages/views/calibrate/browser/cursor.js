// Tells the server which single cell is selected, once the selection has come to rest.
const REST_MILLISECONDS = 350;

export default function ({ setStateValue }) {
  const cursor = (window.sdlsCursor ??= {});
  cursor.report = (cell) => setStateValue("cell", cell);
  if (cursor.listener) return;
  cursor.listener = ({ detail }) => {
    clearTimeout(cursor.timer);
    if (String(detail) === cursor.last) return;
    cursor.timer = setTimeout(() => {
      cursor.last = String(detail);
      cursor.report(detail);
    }, REST_MILLISECONDS);
  };
  window.addEventListener("sdls-cursor", cursor.listener);
}
