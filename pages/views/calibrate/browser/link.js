// The one channel from this tab to the server. It brings the key to the tab's work after a reload, and the acts
// that the sheet and the rules announce. Streamlit may merge quick reports, so an act is repeated until it is received.
const STORED = "sdls work";
const link = (window.sdlsLink ??= { page: Math.random().toString(36).slice(2), count: 0, waiting: [] });

function stored(change) {
  try {
    return change(window.sessionStorage);
  } catch {
    return null; // storage is switched off, and the work lasts as long as the page
  }
}

export default function ({ data, setStateValue }) {
  link.waiting = link.waiting.filter((act) => act.number > (data.received[link.page] ?? 0));
  link.send = () => setStateValue("acts", link.waiting);
  if (!link.listener) {
    link.listener = ({ detail }) => {
      link.waiting = [...link.waiting, { ...detail, page: link.page, number: ++link.count }];
      link.send();
    };
    window.addEventListener("sdls-act", link.listener);
  }

  const earlier = stored((storage) => storage.getItem(STORED));
  if (earlier && earlier !== data.key && !data.spent.includes(earlier)) {
    setStateValue("key", earlier);
  } else {
    stored((storage) => (data.isKept ? storage.setItem(STORED, data.key) : storage.removeItem(STORED)));
  }
}
