// Makes each slider on the page follow its handle. Nothing is worked out here: every figure was written in Python.
// A slider sends "settled" with its ε when the handle is let go, and moves when it is sent "seek" with one.
for (const slider of document.querySelectorAll(".se-slider:not(.se-live)")) {
  const KEY_STEPS = {
    ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: -Infinity, End: Infinity,
  };
  const { stops, start, byStop, byRun } = JSON.parse(slider.dataset.slider);
  const handle = slider.querySelector("input[type=range]");
  const label = slider.querySelector("output");
  const reset = slider.querySelector("button");
  const figures = slider.querySelectorAll(".se-line .se-reading");
  const shares = slider.querySelectorAll(".se-share .se-reading");
  let current = start;

  const nearest = (field, value) => {
    const distance = (stop) => Math.abs(stop[field] - value);
    return stops.reduce((best, stop, index) => (distance(stop) < distance(stops[best]) ? index : best), 0);
  };

  const show = (index) => {
    const stop = stops[index];
    current = index;
    slider.style.setProperty("--place", stop.place);
    slider.dataset.eps = stop.eps;
    label.textContent = stop.label;
    handle.setAttribute("aria-valuetext", stop.label);
    figures.forEach((reading, row) => (reading.textContent = byStop[row][index]));
    shares.forEach((reading, row) => (reading.textContent = byRun[row][stop.run]));
    reset.style.visibility = index === start ? "hidden" : "visible";
  };

  const moveTo = (index) => {
    show(index);
    handle.value = stops[index].place;
  };

  const settle = (index) => {
    moveTo(index);
    slider.dispatchEvent(new CustomEvent("settled", { detail: stops[index].eps }));
  };

  // A key moves by stops, so it reaches both sides of a change that is narrower than a pixel.
  handle.addEventListener("keydown", (event) => {
    if (!(event.key in KEY_STEPS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    settle(Math.min(Math.max(current + KEY_STEPS[event.key], 0), stops.length - 1));
  });
  handle.addEventListener("input", () => show(nearest("place", handle.valueAsNumber)));
  handle.addEventListener("change", () => settle(current));
  reset.addEventListener("click", () => settle(start));
  slider.addEventListener("seek", (event) => moveTo(nearest("eps", event.detail)));

  // On paper the slider must agree with the sentences around it, wherever the handle was left.
  let beforePrinting = start;
  addEventListener("beforeprint", () => {
    beforePrinting = current;
    moveTo(start);
  });
  addEventListener("afterprint", () => moveTo(beforePrinting));

  handle.hidden = reset.hidden = false;
  slider.classList.add("se-live");
  moveTo(start);
}
