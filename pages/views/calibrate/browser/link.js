// The one channel from this tab to the server. It brings the key to the tab's work after a reload, and the acts
// that the sheet and the rules announce. Streamlit may merge quick reports, so an act is repeated until it is received.
const STORED = "sdls work";
const LONGEST_HOLD_MILLISECONDS = 15000;
const REPEAT_MILLISECONDS = 2000; // what is sent while the connection is down is lost
const link = (window.sdlsLink ??= { page: Math.random().toString(36).slice(2), count: 0, waiting: [] });

function stored(change) {
  try {
    return change(window.sessionStorage);
  } catch {
    return null; // storage is switched off, and the work lasts as long as the page
  }
}

const act = (detail) => window.dispatchEvent(new CustomEvent("sdls-act", { detail }));
const isOnPage = () => document.querySelector(".st-key-hidden-link");
const isSettled = () => !link.waiting.length && document.querySelector('[data-test-script-state="notRunning"]');

// A click on a download also ends an entry that was being typed. The file must wait for the answer to that.
function holdDownload(event) {
  const button = event.target.closest?.('[data-testid="stDownloadButton"] button');
  if (!button || !isOnPage() || isSettled()) return;
  event.stopPropagation();
  clearInterval(link.holding);
  const [label, deadline] = [button.innerText, performance.now() + LONGEST_HOLD_MILLISECONDS];
  link.holding = setInterval(() => {
    const buttons = [...document.querySelectorAll('[data-testid="stDownloadButton"] button')];
    const again = isSettled() && buttons.find((each) => each.innerText === label);
    if (again || performance.now() > deadline) clearInterval(link.holding);
    if (again) again.click();
  }, 100);
}

// Wherever the focus is, but in a field of text, which has an undo of its own.
function undoByKeys(event) {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  const isInText = event.composedPath()[0].matches?.("textarea, input:not([type=checkbox])");
  if (!["z", "y"].includes(key) || isInText || !isOnPage()) return;
  event.preventDefault();
  act({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
}

export default function ({ data, setStateValue }) {
  link.waiting = link.waiting.filter((act) => act.number > (data.received[link.page] ?? 0));
  link.send = () => {
    // With the time, since Streamlit passes on only a value that has changed.
    setStateValue("acts", link.waiting.map((each) => ({ ...each, sent: performance.now() })));
    clearTimeout(link.repeat);
    link.repeat = setTimeout(() => link.waiting.length && isOnPage() && link.send(), REPEAT_MILLISECONDS);
  };
  if (!link.listener) {
    link.listener = ({ detail }) => {
      link.waiting = [...link.waiting, { ...detail, page: link.page, number: ++link.count }];
      clearInterval(link.holding);
      link.send();
    };
    window.addEventListener("sdls-act", link.listener);
    window.addEventListener("click", holdDownload, true);
    window.addEventListener("keydown", undoByKeys);
  }

  const earlier = stored((storage) => storage.getItem(STORED));
  if (earlier && earlier !== data.key && !data.spent.includes(earlier)) {
    setStateValue("key", earlier);
  } else {
    stored((storage) => (data.isKept ? storage.setItem(STORED, data.key) : storage.removeItem(STORED)));
  }
}
