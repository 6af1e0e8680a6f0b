
// Streamlit calls this again after each run of the page. The course is made once, and then only given new numbers.
export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".course");
  if (!root.course) {
    let asks = data.asks;
    const ask = (isNeeded) => {
      if (isNeeded !== asks) setStateValue("asks", (asks = isNeeded));
    };
    root.course = new Course(root, JSON.parse(data.lessons), ask);
  }
  root.course.supply(data.ownMatrix);
  return () => {
    root.course?.close();
    root.course = null;
  };
}
